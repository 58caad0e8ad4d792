"""Shrinking an independent set problem to its kernel, and lifting solutions back."""

from __future__ import annotations

import numpy as np

from maxclique._core import covers, reductions
from maxclique._graphs.storage import AdjacencyLists
from maxclique._search.task import NO_VERTICES, Task
from maxclique._types import Array, Indices

_MOST_CROWNS = 8


class Kernel:
    """What the reductions leave of a graph. `lists` is None if the search stopped first."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.weights = task.control.weights
        self.gained = 0
        self.matched: Array | None = None
        self._reducers: list[reductions.Reducer] = []
        self.lists: AdjacencyLists | None = task.storage.as_lists()
        crown = NO_VERTICES
        while self.lists is not None:
            self._reduce(self.lists, crown)
            if self.lists is None or self.weights is not None:
                break
            self.matched, crown = covers.double_cover_matching(
                self.lists.offsets, self.lists.neighbours, task.control
            )
            if not len(crown) or len(self._reducers) == _MOST_CROWNS:
                break

    def _reduce(self, lists: AdjacencyLists, crown: Indices) -> None:
        control = self.task.control
        reducer = reductions.Reducer(lists.offsets, lists.neighbours, self.weights, control)
        rest = reducer.kernel() if reducer.reduce(crown) else None
        self._reducers.append(reducer)
        self.gained += reducer.gained
        self.lists = None if rest is None else AdjacencyLists(*rest)
        left = reducer.weights[reducer.kernel_vertices]
        self.weights = None if self.weights is None else left
        control.tighten(self.gained + int(left.sum()))

    def largest_component(self) -> int:
        """Its number of vertices, or -1 if the search was stopped."""
        lists = self.lists
        found = lists and covers.components(lists.offsets, lists.neighbours, self.task.control)
        return int(np.diff(found[1]).max(initial=0)) if found else -1

    def offer(self, solution: Indices) -> None:
        for reducer in reversed(self._reducers):
            solution = reducer.lift(solution)
        self.task.control.offer(solution)
