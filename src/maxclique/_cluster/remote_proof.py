"""A proof whose subproblems are worked off by a cluster."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from maxclique._cluster.backlog import widen
from maxclique._cluster.batch import Outcome, aligned
from maxclique._cluster.tasks import Tasks
from maxclique._search.proof import Proof
from maxclique._search.task import Task
from maxclique._types import Subproblem


class RemoteProof(Proof):
    """A subproblem is always in a waiting stack or in a running task, until its outcome is in."""

    def __init__(self, client: Any, task: Task, local: Proof) -> None:
        super().__init__(task, [], local.by_classes, local.nodes)
        self._waiting = [stack] if (stack := local.subproblems()) else []
        self._tasks = Tasks(client, task)
        self._search_share = 0.0
        self._moves = 0

    def subproblems(self) -> list[Subproblem]:
        running = (batch.subproblems for batch in self._tasks.running.values())
        return [subproblem for stack in (*self._waiting, *running) for subproblem in stack]

    @property
    def complete(self) -> bool:
        return not self._waiting and not self._tasks.running

    def delegate_search(self, share: float) -> int:
        """Have the workers spend this share of their time on local search.

        Returns the work that they have put into it since the last call.
        """
        self._search_share = share
        moves, self._moves = self._moves, 0
        return 2 * moves

    def advance(self, quota: int, size: int, meanwhile: Callable[[], None] | None = None) -> None:
        control, tasks = self._control, self._tasks
        until = control.seconds + 1
        while not self.complete and control.seconds < until and not control.must_stop():
            if self._waiting and tasks.has_room():
                self._waiting = widen(self._waiting, tasks.wanted - len(tasks.running))
            while self._waiting and tasks.has_room():
                tasks.submit(self._waiting[-1], self.by_classes, self._search_share)
                self._waiting.pop()
            tasks.collect(self._accept)
        if self.complete:
            control.tighten(0)

    def _accept(self, outcome: Outcome) -> None:
        if outcome.remains:
            self._waiting.append(aligned(outcome.remains))
        self.nodes += outcome.nodes
        self._moves += outcome.moves

    def close(self) -> None:
        """Give up the running tasks. Their subproblems stay known."""
        self._tasks.close()
