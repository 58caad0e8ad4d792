"""What reductions leave of an independent set problem, and the way back from it."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from maxclique._common.types import Array, Indices, Offsets
from maxclique._core import sparse_ils
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.engine import Steps
from maxclique._solver.part import Part
from maxclique._solver.rule import RuleSteps, Split
from maxclique._solver.task import NO_VERTICES


class Stage(Protocol):
    """Optimum of its input = `gained` + optimum of its output."""

    @property
    def gained(self) -> int: ...

    @property
    def kernel_vertices(self) -> Indices:
        """Each one's number in the input. A higher number is a vertex that the stage has added."""

    def lift(self, kernel_solution: Indices) -> Indices: ...


class _Reducing(Protocol):
    @property
    def n_left(self) -> int: ...


class Kernel(Split):
    """The outcome of some stages, one after another."""

    reads_parent = False
    reducer: _Reducing | None = None
    """The stage that is at work."""

    def __init__(self, parent: Part) -> None:
        self.lists = parent.conflicts()
        super().__init__(parent, self.lists.n_vertices)
        self.weights = parent.control.weights
        self.gained = 0
        self._stages: list[Stage] = []

    def answer_first(self) -> None:
        """In case the stages do not finish."""
        lists, control = self.lists, self.parent.control
        if not control.size:
            control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))

    def reporting(self, steps: Steps[Split | None]) -> RuleSteps:
        try:
            while True:
                yield next(steps), self.reducer.n_left if self.reducer else self.largest
        except StopIteration as end:
            split: Split | None = end.value
            return split

    def push(self, stage: Stage, lists: tuple[Offsets, Indices] | None, weights: Array) -> None:
        """Without lists the search has stopped, and what the stage has taken is all there is."""
        self._stages.append(stage)
        self.reducer = None
        self.gained += stage.gained
        self.parent.control.tighten(self.gained + int(weights.sum()))
        if lists is None or not len(weights):
            self.largest = 0
            self._lift(NO_VERTICES)
        else:
            self.lists, self.largest = AdjacencyLists(*lists), len(weights)
            self.weights = None if self.weights is None and weights.max() == 1 else weights

    @property
    def spares_hubs(self) -> bool:
        journal = self.parent.task.journal
        return journal is None or journal.spares_hubs

    @property
    def is_over(self) -> bool:
        return not self.largest or self.parent.control.must_stop()

    def open(self, tried: tuple[str, ...]) -> Split | None:
        if self.is_over:
            return None
        lists = self.lists
        control = self.parent.control.side_search(lists.n_vertices, self.weights)
        control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
        if self.parent.ledger.searched:
            self._carry_over(control)
        task = self.parent.task._replace(storage=lists, control=control)
        self.opened = [Part(task, is_independent=True, tried=tried)]
        self.collect(self.opened)
        del self.lists  # The child may be done with them before this is.
        return self

    def _carry_over(self, control: SearchControl) -> None:
        """Start from what the searches found while the rule was paused, and fill its gaps."""
        solution, lists = self.parent.control.solution(), self.lists
        for stage in self._stages:
            solution = np.flatnonzero(np.isin(stage.kernel_vertices, solution)).astype(np.int32)
        weights = np.ones(lists.n_vertices, np.int64) if self.weights is None else self.weights
        search = sparse_ils.SparseIls(lists.offsets, lists.neighbours, weights, control, 0)
        search.start_from(solution)
        control.offer(np.flatnonzero(search.flags).astype(np.int32))

    def _lift(self, solution: Indices) -> None:
        for stage in reversed(self._stages):
            solution = stage.lift(solution)
        self.parent.control.offer(solution)

    def pass_down_floor(self, child: Part) -> bool:
        child.control.inherit(self.parent.control, self.gained)
        return True

    def collect(self, children: list[Part]) -> None:
        for child in children:
            if self.gained + child.control.best > self.parent.control.best:
                self._lift(child.control.solution())
            self.parent.control.tighten(self.gained + child.control.bound)
            self.parent.control.estimate_share_done(child.control.share_done)
