"""The columns of any table that offers Arrow's C stream interface, as polars and pyarrow do.

The three structures and the formats are those of Arrow's specification of that interface.
"""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_int64, c_void_p
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from maxclique._common.types import Array
from maxclique._core.names import Names
from maxclique._interop.tables import Coded, Column, as_objects

_NUMBERS = {
    **{"c": "i1", "s": "i2", "i": "i4", "l": "i8", "C": "u1", "S": "u2", "I": "u4", "L": "u8"},
    **{"e": "f2", "f": "f4", "g": "f8"},
}
_OFFSETS = {"u": "i4", "U": "i8"}
_LONGEST_INLINE = 12


class _Schema(ctypes.Structure):
    pass


class _Array(ctypes.Structure):
    pass


class _Stream(ctypes.Structure):
    _fields_ = (
        ("get_schema", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_next", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)),
    )


_Schema._fields_ = (
    ("format", c_char_p),
    ("name", c_char_p),
    ("metadata", c_void_p),
    ("flags", c_int64),
    ("n_children", c_int64),
    ("children", POINTER(POINTER(_Schema))),
    ("dictionary", POINTER(_Schema)),
    ("release", CFUNCTYPE(None, c_void_p)),
    ("private_data", c_void_p),
)
_Array._fields_ = (
    *((name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")),
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(_Array))),
    ("dictionary", POINTER(_Array)),
    ("release", CFUNCTYPE(None, c_void_p)),
    ("private_data", c_void_p),
)
_open_capsule = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class _Slice(NamedTuple):
    """One column of one batch of rows."""

    array: Any
    start: int
    end: int

    def buffer(self, index: int, dtype: str, count: int) -> Array:
        if not (size := count * np.dtype(dtype).itemsize):
            return np.empty(0, dtype)
        content: Any = (ctypes.c_char * size).from_address(self.array.buffers[index])
        return np.frombuffer(content, dtype)

    def bits(self, index: int) -> Array:
        packed = self.buffer(index, "u1", (self.end + 7) // 8)
        return np.unpackbits(packed, bitorder="little")[self.start : self.end].view(np.bool_)

    def missing(self) -> Array:
        """The rows without a value."""
        has_none = not self.array.null_count or not self.array.buffers[0]
        return np.empty(0, np.intp) if has_none else np.flatnonzero(~self.bits(0))

    def numbers(self, kind: str) -> Array:
        return (
            self.bits(1) if kind == "b" else self.buffer(1, _NUMBERS[kind], self.end)[self.start :]
        )

    def decimals(self, kind: str) -> list[Any]:
        """`kind` is d:PRECISION,SCALE and perhaps the bits of each, which are 128 otherwise."""
        _, scale, bits, *_ = *map(int, kind[2:].split(",")), 128
        cells = self.buffer(1, f"V{bits // 8}", self.end)[self.start :].tolist()
        whole = (int.from_bytes(cell, sys.byteorder, signed=True) for cell in cells)
        values = np.array([Decimal(f"{number}E{-scale}") for number in whole], object)
        values[self.missing()] = None
        return list(values)

    def texts(self, kind: str, names: Names) -> Array:
        """The number of each, and -1 for a missing one."""
        if kind in _OFFSETS:
            offsets = self.buffer(1, _OFFSETS[kind], self.end + 1)[self.start :]
            sizes = np.diff(offsets).astype(np.int32, copy=False)
            # Empty texts need no buffer, but do need an address.
            base = self.array.buffers[2] or self.array.buffers[1]
            addresses = offsets[:-1].astype(np.uint64) + np.uint64(base)
        else:
            views = self.buffer(1, "i4", 4 * self.end).reshape(-1, 4)[self.start :]
            sizes, first = views[:, 0].copy(), views.ctypes.data + 4
            sizes[self.missing()] = 0
            addresses = np.arange(first, first + 16 * len(views), 16, dtype=np.uint64)
            bases = [self.array.buffers[i] or 0 for i in range(2, self.array.n_buffers)]
            long = np.flatnonzero(sizes > _LONGEST_INLINE)
            places = views[long, 3].astype(np.uint64)
            addresses[long] = np.array(bases, np.uint64)[views[long, 2]] + places
        missing = self.missing()
        addresses[missing] = sizes[missing] = 0
        return names.number_spans(addresses, sizes)


def _whole(array: Any) -> _Slice:
    return _Slice(array, array.offset, array.offset + array.length)


class ArrowTable:
    """Valid within `opened`. What it returns are copies."""

    def __init__(self, schema: _Schema, batches: list[_Array]) -> None:
        self._fields = [schema.children[i].contents for i in range(schema.n_children)]
        self._batches = [batch for batch in batches if batch.length]
        self.headings = [(field.name or b"").decode() for field in self._fields]
        self.n_rows = sum(batch.length for batch in batches)

    def _kind(self, column: int) -> str:
        return str(self._fields[column].format.decode())

    def is_numeric(self, column: int) -> bool:
        return self._kind(column) in (*_NUMBERS, "b") and not self._fields[column].dictionary

    def _slices(self, column: int) -> Iterator[_Slice]:
        left = self.n_rows
        for batch in self._batches:
            array, size = batch.children[column].contents, min(batch.length, left)
            if size:
                yield _Slice(array, start := array.offset + batch.offset, start + size)
            left -= size

    def values(self, column: int, most: int) -> list[Any]:
        """Of the first rows. Any type that we do not read gives the name of its format."""
        top, kind = copy(self), self._kind(column)
        top.n_rows = min(most, self.n_rows)
        if kind.startswith("d:"):
            return [value for part in top._slices(column) for value in part.decimals(kind)]
        try:
            return as_objects(top.labels(column, names := Names()), names)
        except TypeError:
            return [None if kind == "n" else f"<{kind}>"] * top.n_rows

    def numbers(self, column: int) -> Array:
        """With NaN for a missing one."""
        parts = []
        for part in self._slices(column):
            values = part.numbers(self._kind(column))
            if (missing := part.missing()).size:
                values = values.astype(values.dtype if values.dtype.kind == "f" else np.float64)
                values[missing] = np.nan
            parts.append(values)
        return np.concatenate(parts) if parts else np.empty(0, np.int64)

    def labels(self, column: int, names: Names) -> Column:
        if self.is_numeric(column) or not self.n_rows:
            return self.numbers(column)
        kind, coding = self._kind(column), self._fields[column].dictionary
        inner = coding.contents.format.decode() if coding else kind
        if inner not in (*_OFFSETS, "vu") and not (coding and inner in _NUMBERS):
            raise TypeError(
                f"the column {self.headings[column]!r} must hold texts or numbers, "
                f"and has Arrow's format {inner!r}"
            )
        if not coding:
            return Coded(np.concatenate([x.texts(kind, names) for x in self._slices(column)]))
        parts: list[Array] = []
        for part in self._slices(column):
            words, codes = (
                _whole(part.array.dictionary.contents),
                part.numbers(kind).astype(np.intp),
            )
            codes[missing := part.missing()] = -1
            if inner not in _NUMBERS:
                values = words.texts(inner, names) if words.array.length else codes[:0]
                parts.append(np.append(values, -1).astype(np.int32)[codes])
            elif missing.size or words.missing().size:
                values = np.append(words.numbers(inner), np.nan)
                values[words.missing()] = np.nan
                parts.append(values[codes])
            else:
                parts.append(words.numbers(inner)[codes])
        return np.concatenate(parts) if inner in _NUMBERS else Coded(np.concatenate(parts))


@contextmanager
def opened(source: Any) -> Iterator[ArrowTable]:
    capsule = source.__arrow_c_stream__()  # It releases the stream when it is dropped.
    address = _open_capsule(capsule, b"arrow_array_stream")
    stream = _Stream.from_address(address)
    with ExitStack() as stack:

        def fetch(function: Any, into: Any) -> bool:
            if function(address, byref(into)):
                cause = (stream.get_last_error(address) or b"").decode(errors="replace")
                raise ValueError(f"the table cannot be read through Arrow: {cause}")
            if into.release:
                stack.callback(into.release, byref(into))
            return bool(into.release)

        fetch(stream.get_schema, schema := _Schema())
        if schema.format != b"+s":
            raise TypeError(f"a {type(source).__name__} is one column, and a graph needs a table")
        batches = []
        while fetch(stream.get_next, batch := _Array()):
            batches.append(batch)
        yield ArrowTable(schema, batches)
