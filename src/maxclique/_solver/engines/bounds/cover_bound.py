"""A linear-time bound on an independent set, from greedy cliques."""

from __future__ import annotations

import math

from maxclique._core import covers
from maxclique._core.notebook import Notebook
from maxclique._solver.engine import Engine, Report
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.policy import Budget

_STEPS_A_UNIT = 24


class CoverBound(Engine):
    name = "greedy cover"
    views = (LISTS,)

    def __init__(self, part: Part, notebook: Notebook | None = None) -> None:
        super().__init__(part)
        lists = part.conflicts()
        graph = lists.offsets, lists.neighbours, part.weights()
        self._cover = covers.CliqueCover(*graph, part.control, notebook)

    @staticmethod
    def price(part: Part) -> float | None:
        # The colouring that orders a clique problem has given this bound already.
        return 0 if part.is_independent else None

    def prospects(self) -> Prospects:
        # The bound is weak until the pass is through.
        size = self.part.storage.n_vertices + self.part.n_conflicts
        return Prospects(8, math.inf, size * self.part.step_cost)

    def advance(self, budget: Budget) -> Report:
        cover, before = self._cover, self._cover.work
        is_done = cover.run(budget.work * _STEPS_A_UNIT)
        self.claim(int(cover.payments.sum()))
        return Report((cover.work - before) // _STEPS_A_UNIT + 1, is_done=is_done)

    def claim(self, bound: int) -> None:
        self.part.control.cap_optimum(bound)
