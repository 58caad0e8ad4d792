"""Linear-time bounds on an independent set: greedy cliques, and a matching."""

from __future__ import annotations

from maxclique._core import covers
from maxclique._solver.engine import Budget, Engine, Report
from maxclique._solver.part import LISTS, Part


class CoverBound(Engine):
    name = "greedy cover"
    views = (LISTS,)

    @staticmethod
    def price(part: Part) -> float | None:
        # The colouring that orders a clique problem has given this bound already.
        return 0 if part.is_independent else None

    def advance(self, budget: Budget) -> Report:
        lists, control = self.part.conflicts(), self.part.control
        paid = covers.clique_cover(lists.offsets, lists.neighbours, self.part.weights(), control)
        control.tighten(int(paid.sum()))
        # Near a deadline the searches need the time: the reductions have given this bound already.
        if (
            control.weights is None
            and 2 * control.bound > lists.n_vertices
            and not self.part.is_late
        ):
            matched, _ = covers.double_cover_matching(lists.offsets, lists.neighbours, control)
            control.tighten(lists.n_vertices - (int(matched.sum()) + 1) // 2)
        return Report(lists.n_vertices // 4 + lists.n_edges // 8 + 1, is_done=True)
