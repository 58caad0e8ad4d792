"""Shrinking an independent set problem to its kernel, and lifting solutions back."""

from __future__ import annotations

import numpy as np

from maxclique._core import covers, reductions, sparse_ils
from maxclique._graphs.storage import AdjacencyLists, BitMatrix
from maxclique._solver import thresholds
from maxclique._solver.part import Part, Rule, Split
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Indices

_NAME = "reductions"


class _Kernel(Split):
    """`lists` is None if the search stopped before the reductions ended."""

    def __init__(self, parent: Part) -> None:
        super().__init__(parent, 0)
        control = parent.control
        self.weights = control.weights
        self.gained = 0
        self._reducers: list[reductions.Reducer] = []
        self.lists: AdjacencyLists | None = parent.conflicts()
        crown = NO_VERTICES
        while self.lists is not None:
            self._reduce(self.lists, crown)
            if self.lists is None or self.weights is not None:
                break
            lists = self.lists
            matched, crown = covers.double_cover_matching(lists.offsets, lists.neighbours, control)
            control.tighten(self.gained + lists.n_vertices - (int(matched.sum()) + 1) // 2)
            if not len(crown) or len(self._reducers) == thresholds.MOST_CROWNS:
                break

    def _reduce(self, lists: AdjacencyLists, crown: Indices) -> None:
        control = self.parent.control
        reducer = reductions.Reducer(lists.offsets, lists.neighbours, self.weights, control)
        is_complete = reducer.reduce(crown)
        if is_complete and len(reducer.kernel_vertices) == lists.n_vertices:
            return
        rest = reducer.kernel() if is_complete else None
        self._reducers.append(reducer)
        self.gained += reducer.gained
        self.lists = None if rest is None else AdjacencyLists(*rest)
        left = reducer.weights[reducer.kernel_vertices]
        self.weights = None if self.weights is None else left
        control.tighten(self.gained + int(left.sum()))

    def open(self, lists: AdjacencyLists) -> None:
        self.largest = lists.n_vertices
        control = self.parent.control.side_search(lists.n_vertices, self.weights)
        control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
        task = self.parent.task._replace(storage=lists, control=control)
        self.opened = [Part(task, is_independent=True, tried=(_NAME,))]
        self.collect(self.opened)

    def lift(self, solution: Indices) -> None:
        for reducer in reversed(self._reducers):
            solution = reducer.lift(solution)
        self.parent.control.offer(solution)

    def brief(self, child: Part) -> bool:
        child.control.inherit(self.parent.control, self.gained)
        return True

    def collect(self, children: list[Part]) -> None:
        for child in children:
            if self.gained + child.control.best > self.parent.control.best:
                self.lift(child.control.solution())
            self.parent.control.tighten(self.gained + child.control.bound)
            self.parent.control.estimate_share_done(child.control.share_done)


def _first_answers(part: Part) -> None:
    """In case the reductions do not finish."""
    lists, control = part.conflicts(), part.control
    control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
    if part.task.has_limit and not control.must_stop():
        paid = covers.clique_cover(lists.offsets, lists.neighbours, part.weights(), control)
        control.tighten(int(np.sum(paid)))


def _apply(part: Part) -> Split | None:
    if part.is_independent:
        _first_answers(part)
    if part.control.must_stop():
        return None
    kernel, n = _Kernel(part), part.storage.n_vertices
    if kernel.lists is None or not kernel.lists.n_vertices or part.control.must_stop():
        kernel.lift(NO_VERTICES)
        return None
    most = n - 1 if part.is_independent else thresholds.USEFUL_SHRINKING * n
    if kernel.lists.n_vertices > most:
        return None
    kernel.open(kernel.lists)
    return kernel


def _price_on_lists(part: Part) -> float | None:
    return 0 if part.is_independent else None


def _price(part: Part) -> float | None:
    if isinstance(part.storage, BitMatrix) and part.storage.n_edges >= 2 * part.n_conflicts:
        return 2_000 + part.n_conflicts // 2
    return _price_on_lists(part)


REDUCTIONS = Rule(_NAME, _price, _apply)
LIST_REDUCTIONS = Rule(_NAME, _price_on_lists, _apply)
