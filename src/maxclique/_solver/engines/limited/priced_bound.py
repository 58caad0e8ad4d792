"""Bounds under limits for a graph of any size, by Lagrangian relaxation.

For any prices, a set that keeps the limits weighs at most what their capacities are worth, plus the
heaviest independent set for the weights less the priced costs. The usual covers bound the latter.
"""

from __future__ import annotations

import math

import numpy as np

from maxclique._common.types import Array
from maxclique._graphs.storage import induced
from maxclique._solver.engine import Engine, SteppedEngine, Steps
from maxclique._solver.engines.bounds.cover_bound import CoverBound
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.policy import Budget

_SLICE = 20_000
_FIRST_COVER = 50
"""The first fractional cover gets this work for each vertex. Each later one gets more."""


def prices_of(part: Part, given: Array | None = None) -> Array:
    """These or else the part's, with a little on every limit. Good for their ratios alone."""
    knapsacks = part.control.knapsacks
    assert knapsacks is not None
    even = (knapsacks.capacities > 0) / np.maximum(knapsacks.capacities, 1)
    prices = part.prices if given is None else given
    worth = 0 if prices is None else float((prices * knapsacks.capacities).sum())
    return np.asarray(prices + 1e-9 * worth / len(even) * even if worth else even)


class PricedBound(SteppedEngine):
    name = "priced cover"
    views = ()
    keeps_rows = True  # It offers no solutions, and the opening has its argument.

    @staticmethod
    def price(part: Part) -> float:
        return 0

    def prospects(self) -> Prospects:
        return Prospects(1, 3 * _FIRST_COVER * self.part.storage.n_vertices)

    def course(self) -> Steps[None]:
        part, n = self.part, self.part.storage.n_vertices
        yield from self._bound(self._without_conflicts(), 0)
        work = _FIRST_COVER * n + 100_000
        while True:
            yield work // 4  # The prices improve meanwhile.
            if part.prices is not None and not part.bytes_to_make((LISTS,)):
                yield from self._bound(part.prices, work)
            work *= 3

    def _without_conflicts(self) -> Array:
        """Dantzig's prices: those of the first vertex that does not fit, from the most useful."""
        knapsacks, prices = self.part.control.knapsacks, prices_of(self.part)
        assert knapsacks is not None
        ratios = (costs := knapsacks.priced_costs(prices)) / self.part.weights()
        order = np.argsort(ratios, kind="stable")
        at = np.searchsorted(
            np.cumsum(costs[order]), (prices * knapsacks.capacities).sum(), "right"
        )
        return prices / ratios[order[at]] if at < len(order) else 0 * prices

    def _bound(self, prices: Array, work: int) -> Steps[None]:
        part, knapsacks = self.part, self.part.control.knapsacks
        assert knapsacks is not None
        worth = math.fsum((prices * knapsacks.capacities).tolist())
        scale = 2.0 ** (40 - math.frexp(float(part.weights().sum()) + worth)[1])
        # With 40 bits, one more unit on each term outweighs all rounding of the floats.
        excess = np.ceil(scale * (part.weights() - (1 - 1e-9) * knapsacks.priced_costs(prices))) + 1
        kept = np.flatnonzero(excess > 0).astype(np.int32)
        side = part.control.side_search(len(kept), excess[kept].astype(np.int64))
        side.is_certified, engines = False, list[Engine]()
        if work and len(kept) and (inside := induced(part.conflicts(), kept, part.control)):
            relaxed = Part(part.task._replace(storage=inside, control=side), is_independent=True)
            engines += [FractionalCover(relaxed), CoverBound(relaxed)]
        used = len(excess) + part.n_conflicts // 16 * bool(work)
        while True:
            part.control.cap_optimum(math.floor((side.bound + scale * worth + 2) / scale))
            yield used
            if not engines or side.proven or (work := work - used) < 0:
                return
            used, *_, is_done, _ = engines[-1].advance(Budget(_SLICE))
            if is_done:
                engines.pop()
