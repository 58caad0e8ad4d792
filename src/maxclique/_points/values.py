"""Rows as the kernels take them: numbers, packed bits or letters. A bad row is named."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sized
from typing import Any, TypeAlias

import numpy as np

from maxclique._common.types import Array, Label, Offsets, Rows
from maxclique._graphs.labels import is_missing
from maxclique._graphs.scores import is_score
from maxclique._system import memory

Given: TypeAlias = Array | list[Any]

_MISSING = "has a missing value"


class RowError(ValueError):
    def __init__(self, row: int, fault: str) -> None:
        self.row, self.fault = row, fault
        super().__init__(self.describe(row))

    def describe(self, label: Label) -> str:
        name = "" if type(label) is int and label == self.row else f" (label {label!r})"
        return f"row {self.row}{name} {self.fault}"

    def __reduce__(self) -> tuple[type[ValueError], tuple[str]]:
        return ValueError, (str(self),)


def require(is_sound: Array, values: Array, fault: str) -> None:
    """`fault` is told the first value that is not sound."""
    if not is_sound.all():
        place = np.unravel_index(np.argmin(is_sound), is_sound.shape)
        value = values[place].item()
        raise RowError(int(place[0]), _MISSING if value != value else fault.format(value))


def _require_each(rows: Given, is_sound: Callable[[Any], bool], thing: str) -> None:
    """Rows of one type are sound or not together."""
    if not all(map(is_sound, dict(zip(map(type, rows), rows, strict=True)).values())):
        row, value = next((i, x) for i, x in enumerate(rows) if not is_sound(x))
        fault = _MISSING if is_missing(value) else f"is {repr(value)[:40]}, which is not {thing}"
        raise RowError(row, fault)


def _is_word(row: Any) -> bool:
    return isinstance(row, str | bytes)


def _is_bit_vector(row: Any) -> bool:
    return hasattr(row, "GetOnBits")


def _first(rows: Given) -> Any:
    return next((row for row in rows if not is_missing(row)), None)


def are_words(rows: Given) -> bool:
    return _is_word(_first(rows))


def are_bits(rows: Given) -> bool:
    return getattr(rows, "dtype", None) == np.bool_ or _is_bit_vector(_first(rows))


def numbers(rows: Given) -> Array:
    """With two dimensions. Integers and booleans keep their type."""
    if are_words(rows):
        raise TypeError('the rows are words, which need the metric "hamming" or "levenshtein"')
    if _is_bit_vector(_first(rows)):
        raise TypeError('the rows are bit vectors, which need the metric "jaccard" or "hamming"')
    if isinstance(rows, np.ndarray) and rows.dtype.kind == "O":
        rows = rows.tolist()
    try:
        array = np.asarray(rows)
    except ValueError:
        _name_odd_row(rows)
        raise
    if array.ndim > 2 or not array.size:
        raise ValueError(f"points must have the shape (rows, coordinates), not {array.shape}")
    if array.dtype.kind in "OUS":
        _name_odd_row(rows)
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"points must be real numbers, not {array.dtype}")
    return array.reshape(len(array), -1)


def _name_odd_row(rows: Given) -> None:
    width = None
    for position, row in enumerate(rows):
        values = row if isinstance(row, Sized) and not _is_word(row) else [row]
        width = len(values) if width is None else width
        for value in values:  # type: ignore[attr-defined]
            if is_missing(value):
                raise RowError(position, _MISSING)
            if not is_score(value):
                raise RowError(position, f"has {repr(value)[:40]}, which is not a number")
        if len(values) != width:
            raise RowError(position, f"has {len(values)} values, and the first has {width}")


def reals(rows: Given) -> Array:
    array = numbers(rows)
    if array.dtype.kind in "iu":
        is_exact = (array <= 2**53) & (array >= -(2**53))
        require(is_exact, array, "has {}, which a float would round; subtract a common offset")
    array = np.ascontiguousarray(array, np.float64)
    # Squares must not overflow. NaN fails both comparisons.
    if not -1e150 <= array.min() <= array.max() <= 1e150:
        require(np.abs(array) <= 1e150, array, "has {}, which is too large")
    return array


def letters(rows: Given) -> tuple[Array, Offsets]:
    """The code points of all words, one after another, and each word's length."""
    words = rows.tolist() if isinstance(rows, np.ndarray) else rows
    _require_each(words, _is_word, "a word")
    if not all(map(str.__instancecheck__, words)):
        words = [x.decode("latin-1") if isinstance(x, bytes) else x for x in words]
    together = "".join(words).encode("utf-32-le", "surrogatepass")
    return np.frombuffer(together, "<u4"), np.fromiter(map(len, words), np.int64, len(words))


def symbols(rows: Given) -> Array:
    """A row of 32-bit codes for each word, or for each row of integers."""
    if are_words(rows):
        codes, lengths = letters(rows)
        require(lengths == lengths[0], lengths, f"has {{}} letters, and the first has {lengths[0]}")
        return codes.reshape(len(lengths), lengths[0])
    array = numbers(rows)
    if array.dtype.kind == "f":
        require(np.isfinite(array) & (array == np.trunc(array)), array, "has {}, not an integer")
    if not -(2**31) <= int(array.min()) <= int(array.max()) < 2**31:
        array = np.unique(array, return_inverse=True)[1].reshape(array.shape)
    return array.astype(np.int32).view(np.uint32)


def bits(rows: Given) -> Rows:
    """Packed into a multiple of four words."""
    if type(_first(rows)).__module__.startswith("rdkit."):
        packed = _from_rdkit(rows)
    elif are_words(rows):
        codes = symbols(rows)
        require(codes | 1 == ord("1"), codes, "has the letter '{:c}', and bits are 0 or 1")
        packed = np.packbits(codes == ord("1"), axis=1)
    else:
        if (array := numbers(rows)).dtype != np.bool_:
            require((array == 0) | (array == 1), array, "has {}, and bits are 0 or 1")
        packed = np.packbits(array.astype(np.bool_, copy=False), axis=1)
    padded = np.zeros((len(packed), 32 * max(-(-packed.shape[1] // 32), 1)), np.uint8)
    padded[:, : packed.shape[1]] = packed
    return padded.view(np.uint64)


def _from_rdkit(rows: Given) -> Array:
    _require_each(rows, _is_bit_vector, "a bit vector")
    sizes = np.array([row.GetNumBits() for row in rows])
    require(sizes == sizes[0], sizes, f"has {{}} bits, and the first has {sizes[0]}")
    rdkit = sys.modules["rdkit.DataStructs"]
    if set(map(type, rows)) == {rdkit.ExplicitBitVect}:
        content = b"".join(map(rdkit.BitVectToBinaryText, rows))
        return np.frombuffer(content, np.uint8).reshape(len(rows), -1)
    # A sparse vector has billions of places, so those that no row uses are left out.
    places = [np.array(row.GetOnBits(), np.int64) for row in rows]
    used, columns = np.unique(np.concatenate(places), return_inverse=True)
    memory.require(3 * len(rows) * len(used) // 8, f"{len(rows):,} rows of {len(used):,} bits")
    packed = np.zeros((len(rows), len(used) // 8 + 1), np.uint8)
    owners = np.repeat(np.arange(len(rows)), list(map(len, places)))
    np.bitwise_or.at(packed, (owners, columns >> 3), (1 << (columns & 7)).astype(np.uint8))
    return packed
