"""Prices on the limits, and the first bound that they give.

For any prices, a set that keeps the limits weighs at most what their capacities are worth, plus the
weight by which each vertex exceeds its priced costs.
"""

from __future__ import annotations

import math

import numpy as np

from maxclique._common.types import Array
from maxclique._core.control import SearchControl
from maxclique._graphs.weights import LARGEST_SUM

_BOUNDED_ALONE = 3


def prices_of(control: SearchControl, prices: Array | None) -> Array:
    """With a little more on every limit, so that some are positive. Good for their ratios alone."""
    knapsacks = control.knapsacks
    assert knapsacks is not None
    even = (knapsacks.capacities > 0) / np.maximum(knapsacks.capacities, 1)
    if prices is None or not (worth := float((prices * knapsacks.capacities).sum())):
        return np.asarray(even)
    return np.asarray(prices + 1e-9 * worth / len(even) * even)


def _lagrangian_bound(control: SearchControl, prices: Array) -> int:
    knapsacks, weights = control.knapsacks, _weights(control)
    assert knapsacks is not None
    worth = math.fsum((prices * knapsacks.capacities).tolist())
    scale = 2.0 ** (40 - math.frexp(float(weights.sum()) + worth)[1])
    # With 40 bits, one more unit on each term outweighs all rounding of the floats.
    excess = np.ceil(scale * (weights - (1 - 1e-12) * knapsacks.priced_costs(prices))) + 1
    total = int(excess[excess > 0].astype(np.int64).sum())
    return min(math.floor((total + scale * worth + 2) / scale), LARGEST_SUM)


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
    return _lagrangian_bound(control, prices / ratios[order[at]] if at < len(order) else 0 * prices)
