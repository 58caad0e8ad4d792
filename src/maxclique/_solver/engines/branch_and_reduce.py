"""Branch and reduce on lists. It needs no matrix, so it can prove a part of any size."""

from __future__ import annotations

import math

from maxclique._core import branching
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn

_STEPS_A_UNIT = 20


class BranchAndReduce(Engine):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        lists, control = part.conflicts(), part.control
        graph = lists.offsets, lists.neighbours, part.weights()
        self._search = branching.Brancher(
            *graph, control, control.weights is None, thresholds.EDGES_A_VERTEX
        )
        self._budget = 0

    @staticmethod
    def price(part: Part) -> float | None:
        return 10_000 + 10 * part.storage.n_edges if part.is_independent else None

    def claim(self, turn: Turn) -> int:
        part, outlook, done = self.part, self.part.outlook, self._search.share_done
        left = self._budget / done if done else math.inf
        is_thin = part.storage.n_edges <= thresholds.BRANCHING_EDGES * part.storage.n_vertices
        if is_thin and left < thresholds.FAR_FROM_PROOF and not outlook.is_sure:
            return turn.work
        return min(turn.work // 8, outlook.side_share(self._budget))

    def advance(self, work: int, turn: Turn) -> None:
        self._budget += work
        self.part.outlook.proved += work
        if self._search.run(self._budget * _STEPS_A_UNIT - self._search.work):
            self.part.control.tighten(0)
            self.is_done = True
