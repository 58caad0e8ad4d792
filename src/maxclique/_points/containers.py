"""Taking the rows and their labels out of a table, a column, a mapping or a list."""

from __future__ import annotations

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from maxclique._common.types import Array, Labels
from maxclique._graphs.labels import is_missing
from maxclique._graphs.outcome import warn

_PLACE_WORDS = ("lat|latitude?", "lon|lng|long|longitude?")
_UNITS = r"(decimal|dd|deg|degrees?|wgs84|[ne])*"


def place_columns(headings: Iterable[object]) -> tuple[list[int], list[int]]:
    """Those that are named as latitude, and as longitude. Failing that, as in stop_lat."""
    names = list(map(str, headings))
    plain = [re.sub(r"[\W_]", "", name.lower()) for name in names]
    words = [re.split(r"[\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", x).lower()) for x in names]
    north, east = (
        [i for i, name in enumerate(plain) if re.fullmatch(f"{_UNITS}({pattern}){_UNITS}", name)]
        or [i for i, parts in enumerate(words) if re.fullmatch(pattern, parts[-1])]
        for pattern in _PLACE_WORDS
    )
    return north, east


def latitude_first(headings: Sequence[object]) -> list[int]:
    """The two columns of places: by their names, or else in their order."""
    north, east = place_columns(headings)
    if len(north) == len(east) == 1:
        return north + east
    if len(headings) != 2 or len(north) > 1 or len(east) > 1:
        listing = ", ".join(repr(name)[:40] for name in headings[:20])
        raise ValueError(f"cannot tell which of {listing} are the latitude and the longitude")
    if [str(name).lower() for name in headings] == ["x", "y"]:
        warn("the column x was read as the latitude; if it is the longitude, put y first")
    return [1, 0] if north == [1] or east == [0] else [0, 1]


def unpack(points: Any, labels: Any, metric: str) -> tuple[Array | list[Any], Labels | None]:
    if isinstance(points, str | bytes | os.PathLike | Set) or not (
        isinstance(points, Iterable) or hasattr(points, "__array__") or _is_table(points)
    ):
        raise TypeError(f"points must be rows in a list or a table, not {type(points).__name__}")
    if hasattr(type(points), "toarray"):
        raise TypeError("points must not be a sparse matrix; pass points.toarray()")
    pandas, rows, own = sys.modules.get("pandas"), points, None
    if pandas and isinstance(points, pandas.DataFrame | pandas.Series):
        index = points.index
        is_range = isinstance(index, pandas.RangeIndex)
        own = range(index.start, index.stop, index.step) if is_range else index
    if _is_table(points):
        rows, labels = _from_table(points, labels, metric)
    elif isinstance(labels, str):
        raise TypeError(f"labels names the column {labels!r}, but points is not a table")
    elif isinstance(points, Mapping):
        rows, own = list(points.values()), list(points)
    elif isinstance(points, np.ma.MaskedArray) and np.ma.is_masked(points):
        rows = np.where(points.mask, np.array(None), points.data)
    else:
        rows = np.asarray(points) if hasattr(points, "__array__") else list(points)
    if isinstance(rows, np.ndarray) and not rows.ndim:
        raise TypeError("points must be rows in a list or a table, not a single value")
    return rows, _checked(own if labels is None else labels, len(rows))


def _is_table(points: Any) -> bool:
    is_stream = hasattr(points, "__arrow_c_stream__") and not hasattr(points, "__array__")
    return is_stream or hasattr(type(points), "columns")


def _from_table(table: Any, labels: Any, metric: str) -> tuple[Array, Any]:
    if hasattr(type(table), "collect"):
        raise TypeError("points must not be a lazy table; pass points.collect()")
    if not hasattr(table, "__array__"):
        import pyarrow

        table = pyarrow.table(table)
    headings = list(table.column_names if hasattr(table, "column_names") else table.columns)
    if len(set(headings)) < len(headings):
        raise ValueError(f"two columns are named {Counter(headings).most_common(1)[0][0]!r}")
    if isinstance(labels, str):
        if labels not in headings:
            raise ValueError(f"labels names the column {labels!r}, which the table lacks")
        headings.remove(labels)
        labels = table[labels]
    if metric == "haversine":
        headings = [headings[i] for i in latitude_first(headings)]
    if not headings:
        raise ValueError("the table has no column of coordinates")
    columns = [np.asarray(table[name]) for name in headings]
    if len(columns) == 1:
        return columns[0], labels
    for name, column in zip(headings, columns, strict=True):
        if column.dtype.kind not in "biufO" or any(isinstance(x, str) for x in column[:100]):
            raise TypeError(
                f"the column {name!r} does not hold numbers; leave it out, or name it in labels"
            )
    return np.column_stack(columns), labels


def _checked(labels: Any, n: int) -> Labels | None:
    if labels is None:
        return None
    if isinstance(labels, Mapping | Set) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be a sequence or a name, not {type(labels).__name__}")
    for method in ("to_pylist", "to_list", "tolist"):
        labels = getattr(labels, method)() if hasattr(labels, method) else labels
    names: Labels = labels if isinstance(labels, range) else tuple(labels)
    if len(names) != n:
        raise ValueError(f"labels must have one for each of the {n:,} rows, not {len(names):,}")
    if isinstance(names, range):
        return names
    if any(gaps := list(map(is_missing, names))):
        raise ValueError(f"row {gaps.index(True)} has no label")
    if len(set(names)) < n:
        twice = Counter(names).most_common(1)[0][0]
        raise ValueError(
            f"several rows have the label {twice!r}; labels=range({n}) numbers them instead"
        )
    return names
