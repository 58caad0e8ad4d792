"""Solving comparability graphs, such as permutation graphs and the complements of intervals."""

from __future__ import annotations

import math

import numpy as np

from maxclique._core import chains
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.engines.prover.branch_and_bound import price_of_descent
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import MATRIX, Part

_MOST_SWEEPS = 16
"""Searches for a transitive order. Four are nearly always enough."""


class ChainBound(SteppedEngine):
    name = "chains"
    views = (MATRIX,)

    @staticmethod
    def price(part: Part) -> float:
        # A quarter of its sweeps: only a graph that it is likely to settle gets more.
        return price_of_descent(part) + 2_000 + part.storage.n_vertices**2 // 256

    def prospects(self) -> Prospects:
        return Prospects(8, math.inf)  # It gives up by itself.

    def course(self) -> Steps[None]:
        rows, control = self.part.clique_task().storage.as_rows(), self.part.control
        order = np.arange(len(rows), dtype=np.int32)
        for sweep in range(_MOST_SWEEPS):
            order = chains.search_again(rows, order, control)
            yield 100 + len(rows) ** 2 // 160
            if sweep % 4 == 3:
                if (bound := chains.heaviest_chain(rows, order, control)) is None:
                    return
                control.cap_optimum(bound)
                if control.proven or bound > 2 * control.best:
                    return
