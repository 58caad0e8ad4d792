"""Dynamic programming over an elimination order, for parts of small width."""

from __future__ import annotations

import math

from maxclique._core import bags, tables
from maxclique._solver.engine import SteppedEngine, Steps, paced
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part

_STEPS_A_UNIT = 16
_METHODS = (bags.LEAST_DEGREE, bags.SWEEP, bags.LEAST_FILL)
TABLE_BYTES = Knob("table_bytes", 256 << 20, 1000)
"""The memory that the tables of one part may hold at a time."""
_STEPS_FOR_AN_ORDER = 3_000
"""For each vertex. Another order is tried for each time that the best tables take this many."""
_MOST_ORDERS = 4 * len(_METHODS)


class Elimination(SteppedEngine):
    """It tries orders while that is cheap beside the best tables, and then fills them."""

    name = "elimination"
    views = (LISTS,)
    outlasts_reductions = True

    @staticmethod
    def price(part: Part) -> float:
        n = part.storage.n_vertices
        # The fill of a large graph outgrows the cache.
        return (25 * n + 2 * part.n_conflicts) * min(1 + n / 10_000, 4)

    @staticmethod
    def memory(part: Part) -> int:
        return 300 * part.storage.n_vertices + 40 * part.n_conflicts

    def prospects(self) -> Prospects:
        return Prospects(warm_up=math.inf)  # It gives up by itself.

    def course(self) -> Steps[None]:
        if (best := (yield from self._best_tables())) is None:
            return
        planned = best.work
        for work in paced(best, best.run, _STEPS_A_UNIT):
            self.left = max(best.steps - (best.work - planned), best.steps / 16) / _STEPS_A_UNIT
            yield work
        solution = best.solution()
        assert solution is not None
        self.part.control.cap_optimum(self.part.control.offer(solution))

    def _best_tables(self) -> Steps[tables.Tables | None]:
        part, lists, control = self.part, self.part.conflicts(), self.part.control
        graph, best = (lists.offsets, lists.neighbours), None
        most_bytes = TABLE_BYTES.under(part.task.tuning)
        attempts, wanted = 0, 1.0
        while attempts < wanted:
            method, seed = _METHODS[attempts % len(_METHODS)], (part.task.seed + attempts) % 2**64
            attempts += 1
            ordering = bags.Ordering(*graph, tables.WIDEST, method, seed, control)
            yield from paced(ordering, ordering.run, _STEPS_A_UNIT)
            if (found := ordering.bags()) is None:
                continue
            new = tables.Tables(*graph, part.weights(), found, control)
            yield from paced(new, new.plan, _STEPS_A_UNIT)
            if new.peak_bytes <= most_bytes and (best is None or new.steps < best.steps):
                best, self.left = new, new.steps / _STEPS_A_UNIT
            wanted = len(_METHODS)
            if best:
                wanted = min(best.steps / lists.n_vertices / _STEPS_FOR_AN_ORDER, _MOST_ORDERS)
        return best
