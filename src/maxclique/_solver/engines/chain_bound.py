"""Solving comparability graphs, such as permutation graphs and the complements of intervals."""

from __future__ import annotations

import numpy as np

from maxclique._core import chains
from maxclique._solver import thresholds
from maxclique._solver.engines.branch_and_bound import price_of_matrix
from maxclique._solver.part import Engine, Part, Turn


class ChainBound(Engine):
    @staticmethod
    def price(part: Part) -> float | None:
        price = price_of_matrix(part)
        # A quarter of its sweeps: only a graph that it is likely to settle gets more.
        return None if price is None else price + 5_000 + part.storage.n_vertices**2 // 256

    def advance(self, work: int, turn: Turn) -> None:
        self.is_done = True
        rows, control = self.part.clique_task().storage.as_rows(), self.part.control
        order = np.arange(len(rows), dtype=np.int32)
        for sweep in range(thresholds.MOST_SWEEPS):
            order = chains.search_again(rows, order, control)
            if sweep % 4 == 3:
                if (bound := chains.heaviest_chain(rows, order, control)) is None:
                    return
                control.tighten(bound)
                if control.proven or bound > 2 * control.best:
                    return
