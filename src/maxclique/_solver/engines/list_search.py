"""Local search for an independent set, on adjacency lists."""

from __future__ import annotations

import numpy as np

from maxclique._core import sparse_ils
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn

_MOVE_COST = 2


class ListSearch(Engine):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        lists, control = part.conflicts(), part.control
        self._weights = part.weights()
        self._vertices = np.arange(lists.n_vertices, dtype=np.int32)
        self._search = sparse_ils.SparseIls(
            lists.offsets, lists.neighbours, self._weights, control, part.task.seed
        )
        self._search.start_from(control.solution())
        self._offer()

    @staticmethod
    def price(part: Part) -> float | None:
        return 0 if part.is_independent else None

    def claim(self, turn: Turn) -> int:
        outlook = self.part.outlook
        return int(min(outlook.search_due, turn.work)) if outlook.proved else 0

    def advance(self, work: int, turn: Turn) -> None:
        try:
            self._search.run(self._vertices, work // _MOVE_COST)
        finally:
            self._offer()
        self.part.outlook.searched += work

    def _offer(self) -> None:
        self.part.control.offer(np.flatnonzero(self._search.flags).astype(np.int32))


class StandInSearch(ListSearch):
    """For the components that are too large for a named algorithm."""

    @staticmethod
    def price(part: Part) -> float | None:
        is_large = part.storage.n_vertices > thresholds.LARGEST_PROMISED
        return 0 if part.is_independent and is_large else None

    def claim(self, turn: Turn) -> int:
        return turn.work

    def advance(self, work: int, turn: Turn) -> None:
        super().advance(work, turn)
        part = self.part
        budget = _MOVE_COST * thresholds.LIST_MOVES_A_VERTEX * part.storage.n_vertices
        self.is_done = not part.task.has_limit and part.outlook.searched >= budget
