"""Each metric checks the rows, and turns the limits into those of one of the three searches."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from maxclique._common.types import Array, Offsets
from maxclique._points import values
from maxclique._points.search import Prepare, Search
from maxclique._points.values import Given
from maxclique._system import kernels

EARTH_RADIUS = 6371.0088

_SQUARES, _SUM, _MAXIMUM = range(3)
_CHORD_ERROR = 4e-15
"""More than rounding can move the chord between two unit vectors. On the Earth it is 25 nm."""


def _tree(points: Array, norm: int, low: float, high: float) -> Prepare:
    return lambda chosen: kernels.kd_tree.KdTree(points[chosen], norm, low, high)


def _by_norm(norm: int, rows: Given, low: float, high: float) -> Prepare:
    if norm == _SQUARES:
        low, high = _last_square(low, -math.inf), _last_square(high, math.inf)
    return _tree(values.reals(rows), norm, low, high)


def _last_square(limit: float, outwards: float) -> float:
    """The outermost float whose rounded root does not pass the limit."""
    square = max(limit * limit, math.ulp(0) if limit and outwards < 0 else 0)
    while 0 <= (further := math.nextafter(square, outwards)) != square:
        if math.sqrt(further) > limit if outwards > 0 else math.sqrt(further) < limit:
            break
        square = further
    return square


def _haversine(rows: Given, low: float, high: float) -> Prepare:
    """Chords have no seam at the date line or the poles, and grow with the distance."""
    places = values.reals(rows)
    if places.shape[1] != 2:
        raise ValueError(f"haversine needs latitude and longitude, not {places.shape[1]} columns")
    north, east = places.T
    fault = "has the latitude {}, which is past 90; are latitude and longitude swapped?"
    values.require(np.abs(north) <= 90, north, fault)
    values.require(np.abs(east) <= 360, east, "has the longitude {}, which is past 360")
    points = np.empty((len(places), 3))
    x, y, z = points.T
    np.sin(np.radians(east, out=x), out=y)
    np.cos(x, out=x)
    points[:, :2] *= np.cos(np.radians(north, out=z))[:, None]
    np.sin(z, out=z)
    half = math.pi * EARTH_RADIUS
    least, most = (2 * math.sin(min(limit, half) / EARTH_RADIUS / 2) for limit in (low, high))
    least = math.inf if low > half * (1 + _CHORD_ERROR) else max(least - _CHORD_ERROR, 0)
    return _tree(points, _SQUARES, least**2, (most + _CHORD_ERROR) ** 2)


def _cosine(rows: Given, low: float, high: float) -> Prepare:
    """Between unit vectors, it is half the square of the Euclidean distance."""
    points = values.reals(rows)
    largest = np.maximum(points.max(axis=1), -points.min(axis=1))
    values.require(largest > 0, largest, "is all zeros, and so has no direction")
    points = points / largest[:, None]  # Or the squares of tiny numbers would vanish.
    points /= np.sqrt(np.einsum("ij,ij->i", points, points))[:, None]
    error = (points.shape[1] + 8) * 2.0**-51
    return _tree(points, _SQUARES, 2 * (low - error), 2 * (high + error))


def _by_bits(rows: Given, low: float, high: float, is_share: bool = True) -> Prepare:
    """For each number of set bits in two rows, finds how many of them may differ."""
    packed = values.bits(rows)
    totals = np.arange(128 * packed.shape[1] + 1)

    def last_differing(holds: Callable[[Array, Array], Array]) -> Array:
        """The most for which this holds of both spellings of the distance, by bisection."""
        found = np.full(len(totals), -1)
        for power in reversed(range(len(totals).bit_length())):
            tried = np.minimum(found + (1 << power), totals)
            union = np.maximum((totals + tried) / 2, 0.5)
            # A limit of 0.3 and one of 1 - 0.7 are different floats, and both mean 3 of 10.
            ways = (tried / union, 1 - (union - tried) / union) if is_share else (tried, tried)
            found = np.where(holds(np.minimum(*ways), np.maximum(*ways)), tried, found)
        return found.astype(np.int32)

    least = last_differing(lambda _, larger: larger < low) + np.int32(1)
    most = last_differing(lambda smaller, _: smaller <= high)
    return lambda chosen: kernels.bit_scan.BitScan(packed[chosen], least, most)


def _hamming(rows: Given, low: float, high: float) -> Prepare:
    if values.are_bits(rows):
        return _by_bits(rows, low, high, is_share=False)
    codes = values.symbols(rows)
    return _by_letters(codes.ravel(), np.full(len(codes), codes.shape[1]), False, low, high)


def _levenshtein(rows: Given, low: float, high: float) -> Prepare:
    letters, lengths = values.letters(rows)
    is_used = np.zeros(int(letters.max(initial=0)) + 1, np.bool_)
    is_used[letters] = True
    return _by_letters(np.cumsum(is_used, dtype=np.uint32)[letters], lengths, True, low, high)


def _by_letters(letters: Array, lengths: Offsets, edits: bool, low: float, high: float) -> Prepare:
    starts, longest = np.cumsum(lengths) - lengths, int(lengths.max())
    least, most = math.ceil(min(low, longest + 1)), -1 if high >= longest else math.floor(high)

    def prepare(chosen: slice | Array) -> Search:
        sizes, orders, parts = lengths[chosen], [], []
        by_size, firsts = np.argsort(sizes, kind="stable"), starts[chosen]
        for group in np.split(by_size, np.flatnonzero(np.diff(sizes[by_size])) + 1):
            size = sizes[group[0]]
            words = sliding_window_view(letters, size)[firsts[group]]
            order = np.argsort(words.view(f"V{4 * size}")[:, 0]) if size else slice(None)
            orders.append(group[order].astype(np.int32))
            parts.append(words[order].ravel())
        together = np.concatenate([*parts, np.zeros(1, np.uint32)])
        return kernels.word_scan.WordScan(
            np.concatenate(orders), together, sizes[by_size], edits, least, most
        )

    return prepare


METRICS: dict[str, Callable[[Given, float, float], Prepare]] = {
    "euclidean": partial(_by_norm, _SQUARES),
    "manhattan": partial(_by_norm, _SUM),
    "chebyshev": partial(_by_norm, _MAXIMUM),
    "haversine": _haversine,
    "cosine": _cosine,
    "jaccard": _by_bits,
    "tanimoto": _by_bits,
    "hamming": _hamming,
    "levenshtein": _levenshtein,
}
