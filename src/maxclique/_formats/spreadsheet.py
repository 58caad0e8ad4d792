"""Workbooks. A sheet becomes CSV text, and is then read by the rules for tables."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple

from maxclique._formats import edge_list, faulty_cells, matrix_text
from maxclique._formats.faulty_cells import Fault
from maxclique._formats.guessing.detection import detect_table
from maxclique._formats.guessing.layout import find_layout
from maxclique._formats.guessing.matrix import find_shape
from maxclique._formats.guessing.table import sample_table
from maxclique._formats.opening import Stream
from maxclique._formats.source import Source, quote
from maxclique.errors import GraphFormatError
from maxclique.graph import Graph

_EDGE_SHEETS = ("edges", "edge", "links", "edgelist", "edge list", "ties")
VERTEX_SHEETS = ("nodes", "node", "vertices", "nodelist", "node list")


class Sheet(NamedTuple):
    text: Source
    first_column: int
    faults: list[Fault]

    def refuse(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            raise self.text.error(str(fault))


def read(source: Source) -> Graph:
    if source.options.format == "spreadsheet":
        source.options = source.options._replace(format=None)
    sheet = load(source, _EDGE_SHEETS)
    try:
        is_matrix = (source.options.format or detect_table(sheet.text)) == "matrix"
        graph = matrix_text.read(sheet.text) if is_matrix else edge_list.read(sheet.text)
    except GraphFormatError:
        sheet.refuse(sheet.faults)  # The likelier cause.
        raise
    if sheet.faults:
        sheet.refuse((_faults_in_matrix if is_matrix else _faults_in_edges)(sheet))
    return graph


def _faults_in_matrix(sheet: Sheet) -> Iterator[Fault]:
    """The diagonal may hold anything."""
    shape = find_shape(sample_table(sheet.text), sheet.text.options.header)
    assert shape is not None
    top, left = shape.first_line - 1 + shape.has_header, sheet.first_column + shape.has_side
    for fault in sheet.faults:
        if fault.row >= shape.first_line - 1 and fault.row - top != fault.column - left:
            yield fault


def _faults_in_edges(sheet: Sheet) -> Iterator[Fault]:
    layout = find_layout(sheet.text, sample_table(sheet.text))
    used = {*layout.columns, *(layout.score or ())[:1]}
    return (fault for fault in sheet.faults if fault.column - sheet.first_column in used)


def read_cells(
    source: Source, usual_names: tuple[str, ...]
) -> tuple[str, list[list[Any]], tuple[int, int], list[Fault]]:
    """The sheet's name, its rows, the row and column at which they start, and its faults."""
    try:
        import python_calamine
    except ImportError:
        raise ImportError(
            f"{source.name}: reading a spreadsheet needs python-calamine; save it as CSV, or "
            "install the extra with: pip install 'maxclique[spreadsheets]'"
        ) from None
    lead = "this is no spreadsheet that we can open; save it as CSV: "
    with ExitStack() as stack, source.blaming_the_file(lead, (Exception,)):
        try:
            workbook = python_calamine.load_workbook(content := source.stream.spooled(stack))
            sheets = {name: _sheet_of(workbook, name) for name in workbook.sheet_names}
            if (name := _named(source, list(sheets))) is None:
                filled = [name for name in sheets if sheets[name].height]
                name = _choose(source, filled or list(sheets)[:1], usual_names)
            sheet, faults = sheets[name], faulty_cells.find(content, name)
            rows = sheet.to_python()
        except BaseException as error:
            # A panic in the reader's Rust code is no Exception, and cannot be imported.
            raise ValueError(error) if type(error).__name__ == "PanicException" else error from None
    return name, rows, sheet.start or (0, 0), faults


def _sheet_of(workbook: Any, name: str) -> Any:
    """From 0.12 on, python-calamine warns unless it is told whether to load merged ranges."""
    try:
        return workbook.get_sheet_by_name(name, load_merged_cells=False)
    except TypeError:  # An earlier version lacks the keyword.
        return workbook.get_sheet_by_name(name)


def load(source: Source, usual_names: tuple[str, ...]) -> Sheet:
    name, rows, (above, left), faults = read_cells(source, usual_names)
    text = "\n" * above + "".join(map(_as_line, rows))
    table = source.with_stream(Stream(source.name, io.BytesIO(text.encode()).read, True))
    table.delimiter = b","
    for column in range(min(2, len(rows[0])) if rows else 0):
        dates = [row[column] for row in rows[1:] if isinstance(row[column], datetime.date)]
        if 0 < len(dates) < len(rows) - 1:
            table.warn(f"{dates[0]} is a date among names; did the spreadsheet convert a name?")
    if not rows and not faults:
        raise source.error(f"the sheet {quote(name)} of this spreadsheet is empty")
    return Sheet(table, left, faults)


def _named(source: Source, names: list[str]) -> str | None:
    """The sheet that the option names. A number is a position from 0, unless it is a name."""
    if (wanted := source.options.sheet) is None:
        return None
    for name in names:
        if name.casefold() == str(wanted).casefold():
            return name
    if isinstance(wanted, int) and wanted < len(names):
        return names[wanted]
    listing = ", ".join(map(quote, names[:20]))
    raise source.error(f"there is no sheet {wanted!r} (option sheet); the workbook has {listing}")


def _choose(source: Source, names: list[str], usual_names: tuple[str, ...]) -> str:
    if len(names) == 1:
        return names[0]
    named = [name for name in names if name.lower() in usual_names]
    if len(named) != 1:
        listing = ", ".join(map(quote, names[:5])) or "none"
        advice = "; choose one with the option sheet" if usual_names != VERTEX_SHEETS else ""
        other = f" or one named {usual_names[0].title()}," if usual_names else ""
        raise source.error(
            f"a spreadsheet must have one filled sheet,{other} and this has {listing}{advice}"
        )
    if usual_names == _EDGE_SHEETS and source.options.vertices is None:
        source.warn(
            f"only the sheet {quote(named[0])} was read, so vertices without edges are left out; "
            "to add a sheet named Nodes, give the workbook as the option vertices too"
        )
    return named[0]


def _as_line(row: list[Any]) -> str:
    """A workbook has no comments, but a note in one cell is skipped as one."""
    first, *rest = map(_as_cell, row or [""])
    first = f'"{first}"' if first.startswith(("#", "%")) and any(rest) else first
    return ",".join([first, *rest]) + "\n"


def _as_cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        # A spreadsheet keeps 15 digits. In this spelling, a longer id is seen to have lost some.
        return str(int(value)) if abs(value) < 1e15 else f"{value:.13e}"
    text = str(value).strip(" \t")
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text
