"""Tables whose cells have types: a sheet of a workbook, and Parquet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._formats import parquet, spreadsheet
from maxclique._formats.source import Source
from maxclique._tables.table import SAMPLE_ROWS, Table, find_top
from maxclique.errors import GraphFormatError


def as_text(value: Any) -> str:
    return "" if value is None else str(value)


def _as_cells(values: list[Any]) -> Array | list[bytes]:
    if set(map(type, values)) <= {int, float, bool}:
        return np.array(values)
    return [as_text(value).strip().encode() for value in values]


def _plain(value: Any) -> Any:
    """A workbook stores every number as a float, and an empty cell as a text."""
    if type(value) is float and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return None if value == "" else value


class SheetTable(Table):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.name, rows, (above, self._left), self._faults = spreadsheet.read_cells(source, ())
        places = [i for i, row in enumerate(rows) if row.count("") < len(row)]
        rows = [list(map(_plain, rows[i])) for i in places]
        if not rows:
            raise source.error(f"the sheet {self.name!r} is empty")
        top = find_top(source, [list(map(as_text, row)) for row in rows[:SAMPLE_ROWS]])[1]
        self._take_headings(list(map(as_text, rows[top])))
        top += self.has_header
        self._rows, self._places = rows[top:], np.array(places[top:], np.int64) + above
        self.n_rows = len(self._rows)

    def _cells(self, columns: Sequence[int]) -> list[Array | list[bytes]]:
        for fault in self._faults:
            if fault.column - self._left in columns and fault.row in self._places:
                raise self.source.error(str(fault))
        return [_as_cells([row[column] for row in self._rows]) for column in columns]

    def error(self, row: int, fault: str) -> GraphFormatError:
        return self.source.error(f"row {self._places[row] + 1} {fault}")

    def columns(self, kept: Indices, are_typed: bool) -> list[list[Any]]:
        places = set(self._places[kept].tolist())
        for fault in [fault for fault in self._faults if fault.row in places][:1]:
            self.source.warn(f"cells without a value were left empty: {fault}")
        return [[self._rows[row][column] for row in kept] for column in range(len(self.headings))]


class ParquetTable(Table):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.arrow = parquet.load(source)
        self.headings, self.n_rows = self.arrow.column_names, self.arrow.num_rows

    def _cells(self, columns: Sequence[int]) -> list[Array | list[bytes]]:
        from pyarrow import types

        # A nested column holds a whole vector in each cell.
        kinds = types.is_integer, types.is_floating, types.is_nested
        return [
            np.asarray(x) if any(holds(x.type) for holds in kinds) else _as_cells(x.to_pylist())
            for x in map(self.arrow.column, columns)
        ]

    def error(self, row: int, fault: str) -> GraphFormatError:
        return self.source.error(f"row {row} (from 0) {fault}")

    def columns(self, kept: Indices, are_typed: bool) -> list[list[Any]]:
        return [column.to_pylist() for column in self.arrow.take(kept).columns]
