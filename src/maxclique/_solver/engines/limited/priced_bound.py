"""Bounds under limits for a graph of any size, by Lagrangian relaxation.

For any prices, a set that keeps the limits weighs at most what their capacities are worth, plus the
heaviest independent set for the weights less the priced costs. The usual covers bound the latter.
"""

from __future__ import annotations

import math

import numpy as np

from maxclique._common.types import Array
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import induced
from maxclique._graphs.weights import LARGEST_SUM
from maxclique._solver.engine import Engine, SteppedEngine, Steps
from maxclique._solver.engines.bounds.cover_bound import CoverBound
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part

_SLICE = 20_000
_BOUNDED_ALONE = 3


def prices_of(control: SearchControl, prices: Array | None) -> Array:
    """With a little more on every limit, so that some are positive. Good for their ratios alone."""
    knapsacks = control.knapsacks
    assert knapsacks is not None
    even = (knapsacks.capacities > 0) / np.maximum(knapsacks.capacities, 1)
    if prices is None or not (worth := float((prices * knapsacks.capacities).sum())):
        return np.asarray(even)
    return np.asarray(prices + 1e-9 * worth / len(even) * even)


class _Lagrangian:
    """The vertices that are worth their priced costs, with that excess as their weights."""

    def __init__(self, control: SearchControl, prices: Array) -> None:
        knapsacks, weights = control.knapsacks, _weights(control)
        assert knapsacks is not None
        self._worth = math.fsum((prices * knapsacks.capacities).tolist())
        self._scale = 2.0 ** (40 - math.frexp(float(weights.sum()) + self._worth)[1])
        # With 40 bits, one more unit on each term outweighs all rounding of the floats.
        excess = np.ceil(self._scale * (weights - (1 - 1e-12) * knapsacks.priced_costs(prices))) + 1
        self.kept = np.flatnonzero(excess > 0).astype(np.int32)
        self.control = control.side_search(len(self.kept), excess[self.kept].astype(np.int64))
        self.control.is_certified = False

    @property
    def bound(self) -> int:
        bound = math.floor((self.control.bound + self._scale * self._worth + 2) / self._scale)
        return min(bound, LARGEST_SUM)


def _weights(control: SearchControl) -> Array:
    return np.ones(control.n_vertices, np.int64) if control.weights is None else control.weights


def bound_without_conflicts(control: SearchControl) -> int:
    """For all limits together, and for each of the longest alone."""
    knapsacks, even = control.knapsacks, prices_of(control, None)
    assert knapsacks is not None
    longest = np.argsort(-np.bincount(knapsacks.rows), kind="stable")[:_BOUNDED_ALONE]
    counts = [_count_bound(control, row) for row in longest if knapsacks.is_count[row]]
    alone = [even * (np.arange(len(even)) == row) for row in longest if len(even) > 1]
    return min(counts + [_dantzig_bound(control, prices) for prices in (even, *alone)])


def _count_bound(control: SearchControl, row: int) -> int:
    """It has no margin for rounding, and so ends a proof among many ties of large weights."""
    knapsacks, weights = control.knapsacks, _weights(control)
    assert knapsacks is not None
    own = np.sort(weights[knapsacks.vertices[knapsacks.rows == row]])
    return int(weights.sum() - own[: max(len(own) - knapsacks.capacities[row], 0)].sum())


def _dantzig_bound(control: SearchControl, prices: Array) -> int:
    """The prices are scaled to the first vertex that does not fit, from the most useful on."""
    knapsacks = control.knapsacks
    assert knapsacks is not None
    ratios = (costs := knapsacks.priced_costs(prices)) / _weights(control)
    order = np.argsort(ratios, kind="stable")
    at = np.searchsorted(np.cumsum(costs[order]), (prices * knapsacks.capacities).sum(), "right")
    return _Lagrangian(control, prices / ratios[order[at]] if at < len(order) else 0 * prices).bound


class PricedBound(SteppedEngine):
    name = "priced cover"
    views = (LISTS,)
    keeps_rows = True  # It offers no solutions, and the opening has its argument.

    @staticmethod
    def price(part: Part) -> float:
        return FractionalCover.price(part)

    memory = staticmethod(FractionalCover.memory)

    def prospects(self) -> Prospects:
        return Prospects(1, 10 * self.price(self.part))

    def course(self) -> Steps[None]:
        part, work = self.part, int(self.price(self.part))
        while True:  # The prices improve meanwhile, and so it starts again with more work.
            if part.prices is not None:
                yield from self._bound(_Lagrangian(part.control, part.prices), work)
            yield work // 4
            work *= 1 if part.prices is None else 3

    def _bound(self, relaxed: _Lagrangian, work: int) -> Steps[None]:
        part, engines = self.part, list[Engine]()
        if len(relaxed.kept) and (inside := induced(part.conflicts(), relaxed.kept, part.control)):
            side = Part(part.task._replace(storage=inside, control=relaxed.control), True)
            engines += [FractionalCover(side), CoverBound(side)]
        used = part.storage.n_vertices + part.n_conflicts // 16
        while True:
            part.control.cap_optimum(relaxed.bound)
            yield used
            if not engines or relaxed.control.proven or (work := work - used) < 0:
                return
            used, *_, is_done, _ = engines[-1].advance(self.budget.slice(_SLICE))
            if is_done:
                engines.pop()
