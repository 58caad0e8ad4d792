"""What all tables share: finding the header and a column, and reading cells as numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from statistics import mode
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core import whole_rows
from maxclique._formats import cells
from maxclique._formats.source import Source, quote
from maxclique._points.containers import place_columns
from maxclique.errors import GraphFormatError

SAMPLE_ROWS = 100


def _matches(headings: Sequence[str], name: str | int) -> list[int]:
    """By the exact name, by the name in any case, or by position."""
    for form in (str, lambda x: str(x).strip().casefold()):
        if found := [i for i, heading in enumerate(headings) if form(heading) == form(name)]:
            return found
    return [int(name)] if str(name).isdecimal() and int(name) < len(headings) else []


def find_top(source: Source, rows: list[list[str]]) -> tuple[tuple[bool, bool, int], int]:
    """How well these read as the first rows of a table, and where its titles end."""
    wanted, usual = source.options.columns, mode(map(len, rows[::-1]))
    names = [name for name in wanted or () if isinstance(name, str)]
    # A title may name the columns too, but is narrower than the rows.
    by_width = sorted(enumerate(rows), key=lambda item: len(item[1]) < usual)
    for top, row in by_width if names or not wanted else ():
        if all(_matches(row, x) for x in names) if names else all(place_columns(row)):
            return (True, len(row) >= usual, len(row)), top
    is_title = [usual > 1 and sum(map(bool, row)) < 2 for row in rows]
    top = 0 if source.options.header is False or all(is_title) else is_title.index(False)
    return (False, usual > 1 and len(rows[top]) == usual, usual), top


class Table(ABC):
    headings: list[str]
    n_rows: int
    has_header = True
    has_semicolons = False
    """As where 1.234 is over a thousand."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._decimal_marks: set[int] = set()

    @abstractmethod
    def error(self, row: int, fault: str) -> GraphFormatError: ...

    @abstractmethod
    def columns(self, kept: Indices, are_typed: bool) -> list[list[Any]]:
        """The values of these rows. With `are_typed`, a column of numerals gives numbers."""

    @abstractmethod
    def _cells(self, columns: Sequence[int]) -> list[Array | list[bytes]]:
        """Of distinct columns: an array if the file says that they are numbers, or else text."""

    def _take_headings(self, first: list[str]) -> None:
        wanted, self.headings = self.source.options.columns or (), first
        if (header := self.source.options.header) is None:
            # Numbers are no headings. Whether a word is one, only its name can tell.
            chosen = [first[i] for i in wanted if isinstance(i, int) and i < len(first)]
            header = not chosen or not all(cells.is_number(x.encode()) for x in chosen)
        if not header:
            self.headings, self.has_header = list(map(str, range(len(first)))), False

    def listing(self) -> str:
        return ", ".join(map(quote, self.headings[:20])) + ", ..." * (len(self.headings) > 20)

    def find(self, name: str | int) -> int:
        if len(found := _matches(self.headings, name)) != 1:
            fault = "several columns are" if found else "no column is"
            raise self.source.error(f"{fault} named {name!r}; the table has {self.listing()}")
        return found[0]

    def values(self, name: str | int, are_numbers: bool = True) -> Array:
        """A whole column, as numbers or as words. A missing value is an error."""
        column = self.find(name)
        return self.numbers([column])[0] if are_numbers else self.words(column)

    def words(self, column: int) -> Array:
        if isinstance(texts := self._cells([column])[0], np.ndarray):
            return self.numbers([column])[0]
        if b"" in texts:
            raise self._missing(texts.index(b""), column)
        return np.array(self.source.decode(texts), object)

    def numbers(self, columns: Sequence[int], are_degrees: bool = False) -> list[Array]:
        found = []
        for column, values in zip(columns, self._cells(columns), strict=True):
            if not isinstance(values, np.ndarray):
                values = self._parse(column, values, are_degrees)
            if values.dtype.kind == "f" and np.isnan(values).any():
                raise self._missing(int(np.argmax(np.isnan(values))), column)
            found.append(values)
        return found

    def _missing(self, row: int, column: int) -> GraphFormatError:
        return self.error(row, f"has no value in the column {quote(self.headings[column])}")

    def _parse(self, column: int, texts: list[bytes], are_degrees: bool) -> Array:
        def refuse(is_faulty: Array, fault: str) -> None:
            if is_faulty.any() and not texts[row := int(np.argmax(is_faulty))]:
                raise self._missing(row, column)
            if is_faulty.any():
                place = f"{quote(texts[row])} in the column {quote(self.headings[column])}"
                raise self.error(row, f"has {place}, {fault}")

        values, marks = whole_rows.numbers(texts)
        refuse(~np.isfinite(values), "which is not a plain number")
        # 1,234 is little more than one only if other numbers show that commas mark decimals.
        marks = np.abs(marks) if are_degrees else marks
        self._decimal_marks |= {mark for mark in b",." if mark in marks}
        doubts_points = ord(",") in self._decimal_marks or (self.has_semicolons and 0 in marks)
        for mark in set(b",." if doubts_points else b",") - self._decimal_marks:
            cure = "save it without separators"
            refuse(marks == -mark, f"whose mark may set apart thousands or decimals; {cure}")
        largest = np.abs(values).max(initial=0)
        if largest < 2**53:
            return values.astype(np.int64) if (values == np.trunc(values)).all() else values
        if largest < 2**63 and b"".join(texts).translate(None, b"+-").isdigit():
            return np.array(list(map(int, texts)), np.int64)
        return values
