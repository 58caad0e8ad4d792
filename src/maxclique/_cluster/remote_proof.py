"""A proof whose subproblems are worked off by a cluster."""

from __future__ import annotations

from typing import Any

from maxclique._cluster.backlog import widen
from maxclique._cluster.batch import Outcome, aligned
from maxclique._cluster.tasks import Tasks
from maxclique._solver.protocols import OpenProof
from maxclique._solver.task import Task
from maxclique._types import Subproblem


class RemoteProof:
    """A subproblem is always in a waiting stack or in a running task, until its outcome is in."""

    def __init__(self, client: Any, task: Task, local: OpenProof) -> None:
        self.by_classes = local.by_classes
        self.nodes = local.nodes
        self._control = task.control
        self._waiting = [stack] if (stack := local.subproblems()) else []
        self._tasks = Tasks(client, task)
        self._moves = 0

    def subproblems(self) -> list[Subproblem]:
        running = (batch.subproblems for batch in self._tasks.running.values())
        return [subproblem for stack in (*self._waiting, *running) for subproblem in stack]

    @property
    def complete(self) -> bool:
        return not self._waiting and not self._tasks.running

    def advance(self, search_share: float) -> int:
        control, tasks = self._control, self._tasks
        until = control.seconds + 1
        while not self.complete and control.seconds < until and not control.must_stop():
            if self._waiting and tasks.has_room():
                self._waiting = widen(self._waiting, tasks.wanted - len(tasks.running))
            while self._waiting and tasks.has_room():
                tasks.submit(self._waiting[-1], self.by_classes, search_share)
                self._waiting.pop()
            tasks.collect(self._accept)
        if self.complete:
            control.tighten(0)
        moves, self._moves = self._moves, 0
        return 2 * moves

    def _accept(self, outcome: Outcome) -> None:
        if outcome.remains:
            self._waiting.append(aligned(outcome.remains))
        self.nodes += outcome.nodes
        self._moves += outcome.moves

    def close(self) -> None:
        """Give up the running tasks. Their subproblems stay known."""
        self._tasks.close()
