"""A proof in progress: the open subproblems, and the threads that work them off."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from maxclique._common.types import Array, Subproblem
from maxclique._solver.pruning import is_by_weight
from maxclique._solver.task import UNLIMITED, Task
from maxclique._solver.team import run_round
from maxclique._system import kernels


def split(subproblem: Subproblem, parts: int, weights: Array | None = None) -> list[Subproblem]:
    """Cut off the share 1/parts of the pivots that would be searched first; it comes last."""
    chosen, candidates, pivots = subproblem
    if pivots is None or len(places := np.flatnonzero(pivots)) < 2:
        return [subproblem]
    taken = np.zeros_like(pivots)
    if is_by_weight(weights, candidates):
        places = places[::-1]
    taken[places[-max(1, len(places) // parts) :]] = 1
    kept = taken == 0
    return [(chosen, candidates[kept], pivots[kept]), (chosen, candidates, taken)]


class Proof:
    """Every clique that could beat the incumbent lies in one of `subproblems()`.

    A subproblem is removed only after its remains have been added, so that holds even when
    Ctrl-C strikes between two statements.
    """

    def __init__(
        self, task: Task, subproblems: list[Subproblem], by_classes: bool, nodes: int = 0
    ) -> None:
        self.by_classes = by_classes
        self.nodes = nodes
        self._storage = task.storage
        self._control = task.control
        self._provers: dict[int, kernels.prover.Prover] = {}
        self._open = subproblems
        self._running: dict[int, Subproblem] = {}
        self.held_back: list[Subproblem] = []
        """Subproblems that are not ready for the prover."""

    def subproblems(self) -> list[Subproblem]:
        return [*self.held_back, *self._open, *self._running.values()]

    def restart(self, subproblems: list[Subproblem], by_classes: bool) -> None:
        """Drop the work so far. The new subproblems must cover the whole graph."""
        self._open, self.by_classes, self.nodes = subproblems, by_classes, 0

    @property
    def stack(self) -> list[Subproblem]:
        """Those that wait for the prover, deepest last. Each may give way to one that covers it."""
        return self._open

    def ready(self, wanted: int) -> list[Subproblem]:
        """The stack itself, for a cluster to copy and then clear."""
        return self._open

    @property
    def wide_work(self) -> int:
        """The work beyond that of ordinary nodes."""
        return sum([prover.wide_work for prover in self._provers.values()])

    @property
    def _is_idle(self) -> bool:
        return not self._open and not self._running

    @property
    def complete(self) -> bool:
        return self._is_idle and not self.held_back

    def advance(self, quota: int, size: int, meanwhile: Callable[[], None] | None = None) -> None:
        """Search until the calling thread has visited `quota` nodes.

        With helpers, the calling thread first runs `meanwhile` while they start on the search.
        """
        if size == 1:
            self._work_alone(quota)
        else:
            # A bare lock is taken and released in C, where no exception can strike.
            self._lock = threading.Lock()
            self._changed = threading.Condition(self._lock)
            self._round_over = False
            run_round(
                self._control, size, lambda worker: self._work(worker, quota, size, meanwhile)
            )
            self._control.set_hungry(False)
        if self.complete:
            self._control.mark_optimal()

    def prover(self, worker: int) -> kernels.prover.Prover:
        if worker not in self._provers:
            self._provers[worker] = self.make_prover()
        return self._provers[worker]

    def make_prover(self) -> kernels.prover.Prover:
        return kernels.prover.Prover(self._storage.as_rows(), self._control, kernels.FAST_PEXT)

    def _work_alone(self, quota: int) -> None:
        while self._open and quota > 0 and not self._control.must_stop():
            nodes, remains = self.prover(0).run(self._open[-1], quota, self.by_classes)
            self._open[-1:] = remains
            self.nodes += nodes
            quota -= nodes

    def _work(
        self, worker: int, quota: int, size: int, meanwhile: Callable[[], None] | None
    ) -> None:
        if worker:
            quota = UNLIMITED
        try:
            if meanwhile and not worker:
                meanwhile()
            while quota > 0 and (subproblem := self._take(worker, size)) is not None:
                nodes, remains = self.prover(worker).run(subproblem, quota, self.by_classes)
                quota -= nodes
                with self._lock:
                    self._open += remains
                    del self._running[worker]
                    self.nodes += nodes
                    if remains:
                        self._control.set_hungry(False)
                    elif self.complete:
                        self._control.mark_optimal()
                    self._changed.notify_all()
        finally:
            with self._lock:
                self._round_over = True
                self._changed.notify_all()

    def _take(self, worker: int, size: int) -> Subproblem | None:
        while not self._control.must_stop():
            with self._lock:
                if self._round_over or self._is_idle:
                    break
                if self._open:
                    if len(self._open) < size:
                        self._open[-1:] = split(self._open[-1], 2 * size, self._control.weights)
                    self._running[worker] = self._open[-1]
                    return self._open.pop()
                # Asks a busy thread to hand its stack back.
                self._control.set_hungry(True)
                self._changed.wait(0.02)
        return None
