"""Vertex weights as the integers that the kernels search on.

Small integers are worth much: a bound can then be rounded down to the next one. So floats that are
whole, or are decimals as people type them, are taken exactly, and a common divisor is taken out.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from maxclique._common.types import Array
from maxclique._core import weighing
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import Storage

if TYPE_CHECKING:
    from fractions import Fraction

LARGEST_SUM = 2**63 - 1
# Float weights are scaled so that their total fills this many bits.
_FLOAT_BITS = 61
_LARGEST_DECIMAL_SUM = 2**48
"""Up to this many units, the errors of all the floats together stay far below one unit."""
_MOST_PLACES = 22
"""A higher power of ten is no float."""
_SAMPLE = 32
"""So many weights nearly always show that there are no short decimals, or no common divisor."""
_BLOCK_EDGES = 1 << 21
_BULK = 10_000


def exact_sum(values: Array) -> float:
    is_float = values.dtype.kind == "f"
    if len(values) < _BULK:
        return math.fsum(values.tolist()) if is_float else sum(values.tolist())
    if is_float:
        return weighing.exact_sum(np.ascontiguousarray(values))
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


Kind: TypeAlias = Literal["integer", "whole", "decimal", "binary", "rounded"]


class Units(NamedTuple):
    """Weights as integers. Those of zero or less become 0: such a vertex never adds anything."""

    integers: Array
    kind: Kind = "integer"
    """Floats are whole, or stand for decimals, or are exact in binary, or are rounded up."""
    numerator: int = 1
    denominator: int = 1
    """The value of one unit."""
    are_ones: bool = False
    """The search then needs no weights."""
    is_capped: Array | None = None
    """The vertices that have too few units. See `to_cover_units`."""

    @property
    def is_float(self) -> bool:
        return self.kind != "integer"

    @property
    def is_exact(self) -> bool:
        """Whether sets surely rank by their units as they do by `exact_integers`."""
        return self.kind in ("integer", "whole", "decimal")

    def to_value(self, units: int) -> float:
        value = units * self.numerator
        return value / self.denominator if self.is_float else value

    def at_least(self, numerator: int, denominator: int = 1) -> int:
        """The fewest units that reach this fraction."""
        return -(-numerator * self.denominator // (denominator * self.numerator))

    def fewest_reaching(self, mark: float, offset: float = 0) -> int:
        """With fewer units, no set weighs `mark` together with `offset`.

        Float sums are rounded, so a set may reach the mark from just below.
        """
        if not self.is_float:
            if isinstance(mark, int):
                return self.at_least(mark - int(offset))
            return self.at_least(*(_ratio(mark) - _ratio(int(offset))).as_integer_ratio())
        wanted, given = _ratio(mark), _ratio(offset)
        blur = (abs(wanted) + abs(given)) / 2**50
        return self.at_least(*(wanted - given - blur).as_integer_ratio())


def _ratio(number: float) -> Fraction:
    from fractions import Fraction

    return Fraction(number)


def to_units(
    weights: Array, covered: Storage | None = None, clock: SearchControl | None = None
) -> Units:
    """`covered` is the graph, if a cover is sought. Capping its weights ends with the `clock`."""
    check_sum(weights)
    positive = np.maximum(weights, 0)
    if weights.dtype.kind != "f":
        return _reduced(Units(positive))
    if units := as_decimals(positive) or _as_binary(positive):
        return _reduced(units)
    return rounded_units(weights) if covered is None else to_cover_units(covered, weights, clock)


def _reduced(units: Units) -> Units:
    integers = units.integers
    divisor = int(np.gcd.reduce(integers[:_SAMPLE]))
    if divisor != 1 and (divisor := int(np.gcd.reduce(integers))) > 1:
        integers = integers // divisor
        units = units._replace(integers=integers, numerator=units.numerator * divisor)
    is_uniform = len(integers) > 0 and integers[0] == integers[-1] == 1 and (integers == 1).all()
    return units._replace(are_ones=True) if is_uniform else units


def as_decimals(positive: Array) -> Units | None:
    """With the fewest places that give each weight back."""
    total, sample = float(positive.sum()), positive[:_SAMPLE].tolist()
    for places in range(_MOST_PLACES + 1):
        scale = 10.0**places
        if total * scale > _LARGEST_DECIMAL_SUM:
            break
        if all(round(weight * scale) / scale == weight for weight in sample):
            scaled = np.rint(positive * scale)
            if (scaled / scale == positive).all():
                kind: Kind = "decimal" if places else "whole"
                return Units(scaled.astype(np.int64), kind, 1, 10**places)
    return None


def _as_binary(positive: Array) -> Units | None:
    """If they are all alike, or rounding would change none."""
    heaviest = float(positive.max())
    if ((positive == heaviest) | (positive == 0)).all():
        return Units((positive > 0).astype(np.int64), "binary", *heaviest.as_integer_ratio())
    shift = _shift_for(positive)
    scaled = np.ldexp(positive, shift)
    if (scaled != np.ceil(scaled)).any() or np.count_nonzero(scaled) < np.count_nonzero(positive):
        return None
    return Units(scaled.astype(np.int64), "binary", 1 << max(-shift, 0), 1 << max(shift, 0))


def _shift_for(positive: Array) -> int:
    return _FLOAT_BITS - math.frexp(positive.sum())[1]


def rounded_units(weights: Array) -> Units:
    """Each is rounded up by less than a unit, and their total has about 61 bits."""
    positive = np.maximum(weights, 0)
    if (shift := _shift_for(positive)) < 1000:  # Multiplying is several times faster.
        positive *= 2.0**shift
    else:
        positive = np.ldexp(positive, shift)
    scaled = np.ceil(positive, out=positive).astype(np.int64)
    np.maximum(scaled, weights > 0, out=scaled)
    return Units(scaled, "rounded", 1 << max(-shift, 0), 1 << max(shift, 0))


def exact_integers(weights: Array) -> tuple[list[int], int]:
    """Floats as numerators over one denominator, however far apart they are.

    If each has at most 15 digits, they count as those decimals.
    """
    from fractions import Fraction

    values = weights.tolist()
    are_short = all(float(f"{value:.15g}") == value for value in values)
    exact = {value: Fraction(repr(value) if are_short else value) for value in set(values)}
    denominator = math.lcm(*(each.denominator for each in exact.values()))
    numerators = {value: int(each * denominator) for value, each in exact.items()}
    return list(map(numerators.__getitem__, values)), denominator


def to_cover_units(storage: Storage, weights: Array, clock: SearchControl | None) -> Units:
    """Like `rounded_units`, but one huge weight cannot use up the precision of a cover.

    A vertex that outweighs its neighbours is in no lightest cover, and stays so when it is capped.
    After a stop, fewer may be capped.
    """
    control = clock or SearchControl()
    # The margin lets this sum, not the kernel's, decide: checkpoints depend on its rounding.
    heavy = weighing.heavy_vertices(storage, weights, 0.5001, control.side_search(0))
    capped, is_capped = weights.copy(), np.zeros(len(weights), np.bool_)
    extras = np.zeros(len(heavy), np.int64)
    block = max(1, _BLOCK_EDGES * storage.n_vertices // (8 * storage.n_edges + 1))
    for start in range(0, len(heavy), block):
        vertices = heavy[start : start + block]
        offsets, neighbours = storage.lists_of(vertices)
        degrees, caps = np.diff(offsets), np.zeros(len(vertices))
        with np.errstate(over="ignore"):
            around = np.maximum(weights.take(neighbours), 0)
            caps[degrees > 0] = 2 * np.add.reduceat(around, offsets[:-1][degrees > 0])
        is_capped[vertices] = is_over = weights[vertices] > caps
        capped[vertices[is_over]] = caps[is_over]
        # Its neighbours are rounded up, and it must still outweigh them.
        extras[start : start + block] = (degrees + 1) * is_over
        if control.seconds_left < 0:
            break
    if control is not clock and control.error:
        raise control.error
    units = rounded_units(capped)
    units.integers[heavy] += extras
    return units._replace(is_capped=is_capped)


def check_sum(weights: Array) -> None:
    if weights.dtype.kind != "f":
        is_close = np.abs(weights.astype(np.float64)).sum() > LARGEST_SUM / 2
        if is_close and sum(map(abs, weights.tolist())) > LARGEST_SUM:
            raise ValueError(
                "the sum of the weights could overflow 64 bits; use smaller ones, or floats"
            )
        return
    with np.errstate(over="ignore"):
        is_small = max(weights.max(initial=0), -weights.min(initial=0)) < 1e290
        if not is_small and not math.isfinite(np.abs(weights).sum()):
            raise ValueError("the sum of the weights overflows a float; use smaller ones")
