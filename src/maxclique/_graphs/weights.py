"""Vertex weights as the integers that the kernels search on."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._types import Array
from maxclique.graph import Graph

if TYPE_CHECKING:
    from fractions import Fraction

LARGEST_SUM = 2**63 - 1
# Float weights are scaled so that their total fills this many bits.
_FLOAT_BITS = 61


def exact_sum(values: Array) -> float:
    return math.fsum(values.tolist()) if values.dtype.kind == "f" else sum(values.tolist())


class Units(NamedTuple):
    """Weights as integers. Those of zero or less become 0: such a vertex never adds anything."""

    integers: Array
    shift: int | None
    """A float weight w becomes w * 2**shift, rounded up. None for integer weights."""

    def to_value(self, units: int) -> float:
        return units if self.shift is None else math.ldexp(units, -self.shift)

    def at_least(self, value: float | Fraction) -> int:
        """The fewest units that reach `value`."""
        return -self.at_most(-value)

    def at_most(self, value: float | Fraction) -> int:
        numerator, denominator = value.as_integer_ratio()
        shift = self.shift or 0
        return (numerator << max(shift, 0)) // (denominator << max(-shift, 0))


def to_cover_units(graph: Graph, weights: Array) -> tuple[Units, Array]:
    """Like `to_units` for floats, but one huge weight cannot use up the precision of a cover.

    A vertex that outweighs its neighbours is in no lightest cover, and stays so when it is capped.
    Also returns the flags of the capped vertices.
    """
    _check_float_sum(weights)
    lists = graph._storage.as_lists()
    degrees = lists.degrees()
    caps = np.zeros(len(weights))
    with np.errstate(over="ignore"):
        caps[degrees > 0] = 2 * np.add.reduceat(
            np.maximum(weights, 0).take(lists.neighbours), lists.offsets[:-1][degrees > 0]
        )
    is_capped = weights > caps
    units = to_units(np.where(is_capped, caps, weights))
    # Its neighbours were rounded up, and it must still outweigh them.
    units.integers[is_capped] += degrees[is_capped] + 1
    return units, is_capped


def _check_float_sum(weights: Array) -> None:
    with np.errstate(over="ignore"):
        if not math.isfinite(np.abs(weights).sum()):
            raise ValueError("the sum of the weights overflows a float; use smaller ones")


def to_units(weights: Array) -> Units:
    positive = np.maximum(weights, 0)
    if weights.dtype.kind != "f":
        is_close = np.abs(weights.astype(np.float64)).sum() > LARGEST_SUM / 2
        if is_close and sum(map(abs, weights.tolist())) > LARGEST_SUM:
            raise ValueError(
                "the sum of the weights could overflow 64 bits; use smaller ones, or floats"
            )
        return Units(positive, None)
    _check_float_sum(weights)
    shift = _FLOAT_BITS - math.frexp(positive.sum())[1]
    scaled = np.ceil(np.ldexp(positive, shift)).astype(np.int64)
    return Units(np.maximum(scaled, weights > 0), shift)
