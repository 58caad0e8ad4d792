"""Sending batches to Dask, and collecting their outcomes."""

from __future__ import annotations

import os
import queue
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from maxclique._cluster.backlog import Stack, batch_seconds
from maxclique._cluster.batch import Batch, Outcome
from maxclique._solver.task import Task
from maxclique.errors import ClusterError
from maxclique.graph import Graph

_PATIENCE_SECONDS = 10


class Tasks:
    """The Dask tasks in flight for one matrix."""

    def __init__(self, client: Any, task: Task) -> None:
        from maxclique._cluster import worker

        self.running: dict[Any, Batch] = {}
        self._client = client
        self._task = task
        self._work = worker.work
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._name = f"maxclique-{os.urandom(8).hex()}"
        self._submitted = 0
        self._slots, self._counted_at = 0, -1.0
        weights = task.control.weights
        graph = Graph._of(task.storage, None, None if weights is None else weights.copy())
        with self._talking():
            client.register_plugin(worker.GraphHolder(graph), name=self._name)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        from asyncio import CancelledError

        lost = "lost the Dask scheduler"
        try:
            if self._client.status != "running":
                raise ClusterError(f"{lost}: the client is {self._client.status}")
            yield
        except ClusterError:
            raise
        except (Exception, CancelledError) as error:
            is_lost = (
                self._client.status != "running"
                or isinstance(error, OSError)
                or "Cancelled" in type(error).__name__
            )
            cause = lost if is_lost else "a Dask task failed"
            raise ClusterError(f"{cause}: {type(error).__name__}: {error}") from error

    @property
    def wanted(self) -> int:
        """Two tasks for each thread of the cluster, so that none waits for the client."""
        seconds = self._task.control.seconds
        if seconds - self._counted_at >= 1:
            with self._talking():
                threads = self._client.nthreads(callback_timeout=_PATIENCE_SECONDS)
            self._slots, self._counted_at = sum(threads.values()), seconds
        return 2 * max(self._slots, 1)

    def _unreserved_iterations(self) -> int:
        reserved = sum(batch.max_iterations for batch in self.running.values())
        return self._task.control.iterations_left - reserved

    def has_room(self) -> bool:
        is_short = len(self.running) < self.wanted
        return is_short and (
            self._task.control.iterations_left > 2**60
            or self._unreserved_iterations() > 0
            or not self.running
        )

    def submit(self, stack: Stack, by_classes: bool, search_share: float) -> None:
        control = self._task.control
        self._submitted += 1
        seconds = batch_seconds(self._slots, self._submitted)
        seconds = max(0.02, min(seconds, control.seconds_left / 4))
        is_limited = control.iterations_left <= 2**60
        share = (
            self._unreserved_iterations() // max(self.wanted - len(self.running), 1)
            if is_limited
            else 2**60
        )
        batch = Batch(
            subproblems=stack,
            by_classes=by_classes,
            best=control.best,
            goal=min(control.target, control.bound),
            seconds=seconds,
            search_seconds=search_share * seconds,
            max_iterations=max(share, 1),
            seed=(self._task.seed + (self._submitted << 20)) % 2**64,
        )
        with self._talking():
            # Bound to a function, the batch is opaque to Dask, which would search it for futures.
            future = self._client.submit(
                partial(self._work, self._name, batch),
                key=f"{self._name}-{self._submitted}",
                retries=2,
            )
            self.running[future] = batch
            future.add_done_callback(self._finished.put)

    def collect(self, accept: Callable[[Outcome], None]) -> None:
        """Wait briefly for one task. It stays in `running` until its outcome is accepted."""
        with self._talking():
            try:
                future = self._finished.get(timeout=0.02)
            except queue.Empty:
                return
            outcome = self._outcome_of(future)
        if outcome is None:
            return
        self._task.control.offer(outcome.solution.copy())
        accept(outcome)
        del self.running[future]
        self._task.control.charge(outcome.nodes, outcome.moves)

    def _outcome_of(self, future: Any) -> Outcome | None:
        try:
            # Unlike future.result, this also limits the wait for the transfer.
            fetch = partial(self._client.gather, future, asynchronous=True)
            outcome: Outcome = self._client.sync(fetch, callback_timeout=1)
        except TimeoutError:  # Its worker has died since; Dask is running it again.
            self._finished.put(future)
            return None
        return outcome

    def close(self) -> None:
        with suppress(ClusterError), self._talking():
            for future in self.running:
                future.release()
            self._client.sync(
                self._client.scheduler.unregister_worker_plugin, name=self._name, callback_timeout=1
            )
