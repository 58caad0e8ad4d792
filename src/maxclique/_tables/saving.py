"""Writing some rows of a table as text, as Parquet or as a workbook."""

from __future__ import annotations

import csv
import datetime
import io
import math
import os
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from maxclique._common.types import Indices
from maxclique._formats.registry import COMPRESSORS
from maxclique._tables.table import Table
from maxclique._tables.text import TextTable
from maxclique._tables.typed import ParquetTable, SheetTable, as_text

_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 1 << 20, 1 << 14, (1 << 15) - 1
_NOT_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def encoder(path: str) -> Callable[[Table, Indices], bytes]:
    """By the suffix. What cannot be written is refused now, and not after the search."""
    stem, suffix = os.path.splitext(path.lower())
    if suffix in COMPRESSORS:
        inner, module = encoder(stem), import_module(COMPRESSORS[suffix])
        return lambda table, kept: bytes(module.compress(inner(table, kept)))
    if suffix in (".xls", ".xlsb", ".xlsm", ".ods", ".json", ".zip", ".feather"):
        raise ValueError(f"{path}: rows can be saved as .csv, .tsv, .parquet or .xlsx")
    if suffix not in _LIBRARIES:
        return partial(_as_text_file, suffix)
    encode, library, extra = _LIBRARIES[suffix]
    if find_spec(library) is None:
        raise ImportError(
            f"{path}: writing this needs {library}; save it as CSV, or install the extra with: "
            f"pip install 'maxclique[{extra}]'"
        )
    return encode


def as_delimited(table: Table, kept: Indices, delimiter: str | None = None) -> bytes:
    if delimiter is None and isinstance(table, TextTable):
        return table.copied(kept)
    # With CRLF as the line end, a cell that holds either half of it is quoted.
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter or ",")
    writer.writerows([table.headings] * table.has_header)
    writer.writerows(zip(*table.columns(kept, False), strict=True))
    return text.getvalue().encode()


def _as_text_file(suffix: str, table: Table, kept: Indices) -> bytes:
    """A .csv may have any delimiter but the tab."""
    delimiter = {".csv": ",", ".tsv": "\t", ".tab": "\t"}.get(suffix)
    if isinstance(table, TextTable) and (
        delimiter is None or (delimiter == "\t") == (table.delimiter == ord("\t"))
    ):
        return table.in_own_encoding(table.copied(kept))
    return as_delimited(table, kept, delimiter)


def _as_parquet(table: Table, kept: Indices) -> bytes:
    import pyarrow.parquet

    def as_column(values: list[Any]) -> Any:
        kinds = set(map(type, values)) - {type(None)}
        is_mixed = len(kinds) > 1 and kinds != {int, float}
        return pyarrow.array([x if x is None else str(x) for x in values] if is_mixed else values)

    if isinstance(table, ParquetTable):
        rows = table.arrow.take(kept)
    else:
        rows = pyarrow.table(list(map(as_column, table.columns(kept, True))), table.headings)
    pyarrow.parquet.write_table(rows, content := io.BytesIO())
    return content.getvalue()


def _as_workbook(table: Table, kept: Indices) -> bytes:
    openpyxl = import_module("openpyxl")
    if len(kept) + table.has_header > _MOST_ROWS or len(table.headings) > _MOST_COLUMNS:
        raise ValueError(f"a sheet holds {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns at most")
    rows = [table.headings] * table.has_header
    rows += zip(*table.columns(kept, True), strict=True)  # type: ignore[arg-type]
    for text in (value for row in rows for value in row if isinstance(value, str)):
        if len(text) > _MOST_LETTERS or _NOT_XML.search(text):
            fault = f"over {_MOST_LETTERS:,} letters or a control character"
            raise ValueError(f"a workbook cannot hold {text[:40]!r}, which has {fault}")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet(table.name if isinstance(table, SheetTable) else None)

    def as_cell(value: Any) -> Any:
        """Left to itself, openpyxl takes =1+1 for a formula, and cuts a float to 16 digits."""
        if _is_plain(value):
            return value
        cell = openpyxl.cell.WriteOnlyCell(sheet, as_text(value))
        is_number = isinstance(value, float) and math.isfinite(value)
        is_number |= isinstance(value, int | Decimal) and len(str(value).lstrip("-")) <= 15
        cell.data_type = "n" if is_number else "s"
        return cell

    for row in rows:
        sheet.append(list(map(as_cell, row)))
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def _is_plain(value: Any) -> bool:
    """Whether openpyxl stores it as it is. A workbook has no time zones."""
    if isinstance(value, str):
        return not value.startswith(("=", "#"))
    if isinstance(value, int | float):
        return abs(value) < 1e15 and float(f"{value:.16g}") == value
    is_time = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
    return value is None or (is_time and getattr(value, "tzinfo", None) is None)


_LIBRARIES = {
    ".parquet": (_as_parquet, "pyarrow", "parquet"),
    ".xlsx": (_as_workbook, "openpyxl", "spreadsheets"),
}
