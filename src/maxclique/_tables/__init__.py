"""Files of rows that are read for a few of their columns, and written again with all."""

from __future__ import annotations

from typing import Any

from maxclique._formats.guessing.detection import detect_container
from maxclique._formats.opening import open_stream
from maxclique._formats.source import Options, Source
from maxclique._tables.table import Table
from maxclique._tables.text import TextTable
from maxclique._tables.typed import ParquetTable, SheetTable


def load(file: Any, options: Options) -> Table:
    """The header is the row that has `options.columns`, or else a latitude and a longitude."""
    with open_stream(file) as stream:
        container = detect_container(source := Source(stream, options))
        if container != "spreadsheet" and options.sheet is not None:
            raise source.error("this is no workbook; leave out the option sheet")
        if container not in (None, "spreadsheet", "parquet"):
            raise source.error("this is no table; save it as CSV")
        kind = {"spreadsheet": SheetTable, "parquet": ParquetTable}.get(container or "", TextTable)
        table: Table = kind(source)
        return table
