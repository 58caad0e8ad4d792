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
"""Searches for a transitive order. Two are usually enough..."""
_FIRST_SWEEPS = 4
"""...and this many nearly always."""


def _sweep_work(part: Part) -> int:
    return 100 + part.storage.n_vertices**2 // 160


class ChainBound(SteppedEngine):
    name = "chains"
    views = (MATRIX,)

    @staticmethod
    def price(part: Part) -> float:
        # A quarter of its sweeps: only a graph that it is likely to settle gets more.
        return price_of_descent(part) + 2_000 + part.storage.n_vertices**2 // 256

    def prospects(self) -> Prospects:
        # It gives up by itself. Its first sweeps gain nothing, so a proof in sight could stall it.
        return Prospects(8, math.inf, _FIRST_SWEEPS * _sweep_work(self.part))

    def course(self) -> Steps[None]:
        rows, control = self.part.clique_task().storage.as_rows(), self.part.control
        order = np.arange(len(rows), dtype=np.int32)
        for sweep in range(1, _MOST_SWEEPS + 1):
            order = chains.search_again(rows, order, control)
            if sweep % 2 == 0:
                if (bound := chains.heaviest_chain(rows, order, control)) is None:
                    return
                control.cap_optimum(bound)
                if control.proven or (sweep >= _FIRST_SWEEPS and bound > 2 * control.best):
                    return
            yield _sweep_work(self.part)
