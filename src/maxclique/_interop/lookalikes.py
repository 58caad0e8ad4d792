"""Tables that have two columns for the ends, and yet list no edges. For files too."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from maxclique._common.types import Array
from maxclique._interop.headings import plain

_COORDINATE = re.compile(
    r"(decimal)?(lat(itude)?|lon(g|gitude)?|lng)(deg|dd)?|easting|northing|[xy]coord(inate)?"
)


def are_coordinates(headings: Iterable[bytes | str], has_fractions: bool) -> bool:
    """Of the two ends. Whole numbers under x and y may well be vertices."""
    names = set(map(plain, headings))
    n_named = sum(_COORDINATE.fullmatch(name) is not None for name in names)
    return n_named == 2 or (has_fractions and (n_named > 0 or not names.isdisjoint("xy")))


def may_be_matrix(square: Array) -> bool:
    """Whether numbers under headings such as V1 and V2, or u and v, are unlike edges."""
    diagonal, ends = square.diagonal(), square[:, :2]
    is_even = len(np.unique(diagonal)) == 1 and (len(square) > 3 or not diagonal.any())
    is_mirrored = np.allclose(square, square.T, equal_nan=True)
    are_ids = (ends == np.trunc(ends)).all() and not np.isin(ends, (0, 1)).all()
    return bool(is_even or is_mirrored or not are_ids)
