"""The client's side of a search on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from maxclique._cluster.remote_proof import RemoteProof
from maxclique._cluster.tasks import Tasks
from maxclique._solver.protocols import LocalProof
from maxclique._solver.task import Task


class Cluster:
    def __init__(self, client: Any) -> None:
        if not all(hasattr(client, name) for name in ("submit", "scheduler", "nthreads")):
            raise TypeError(f"client must be a Dask distributed Client, not {client!r}")
        if client.asynchronous:
            raise ValueError("client must be a synchronous Dask Client")
        self.client = client

    def take_over(self, task: Task, proof: LocalProof) -> RemoteProof:
        return RemoteProof(self.client, task, proof)

    def search(self, task: Task, goes_on: Callable[[], bool]) -> None:
        """Local search, with another seed in every task."""
        tasks = Tasks(self.client, task)
        try:
            while goes_on():
                while tasks.has_room():
                    tasks.submit([], by_classes=False, search_share=1.0)
                tasks.collect(lambda outcome: None)
        finally:
            tasks.close()
