"""The first rows of a table, from which its delimiter and layout are worked out."""

from __future__ import annotations

import re
from typing import NamedTuple

from maxclique._formats import cells
from maxclique._formats.cells import BLANKS, is_number
from maxclique._formats.source import Source, quote
from maxclique.errors import GraphFormatError

_DELIMITERS = (b"\t", b";", b"|", b",")
_SAMPLE_ROWS = 400
_FEWEST_ROWS = 24
_MOST_LINES = 50_000
_QUOTED_CELL = re.compile(rb'(?<![^,;|\t\n])"(?:[^"]++|"")*+"?')
# Blank-separated rows that happen to hold a comma: attributes, or a decimal comma.
_BLANK_ROW = re.compile(rb"\s*(\S+ +\S+ +\{|[\d.e+-]+\s+[\d.e+-]+(\s|$)|\S+ +\S+ +-?\d+,\d+\s*$)")


class Row(NamedTuple):
    line: int
    cells: list[bytes]


class Table(NamedTuple):
    delimiter: bytes
    rows: list[Row]
    comments: list[bytes]
    """The comment lines above the first row."""
    is_complete: bool
    """Whether these are all the rows of the file."""
    lines: list[bytes]


def sample_table(source: Source, delimiter: bytes | None = None) -> Table:
    """Of whole rows, and enough of them, however long they are."""
    while delimiter not in source.tables:
        lines = source.sample().split(b"\n")
        unfinished = b"" if source.is_short else lines.pop()
        table, is_faulty = _table_of(source, lines, delimiter)
        n_wanted = _FEWEST_ROWS if len(source.stream.head) < 1 << 23 else 3
        is_enough = is_faulty or len(table.rows) >= n_wanted or len(lines) > _MOST_LINES
        if is_enough or not source.widen_sample():
            source.tables[delimiter] = table
        source.check_line(unfinished, len(lines) + 1)
    return source.tables[delimiter]


def _table_of(source: Source, lines: list[bytes], delimiter: bytes | None) -> tuple[Table, bool]:
    """Also returns whether the rows end at a fault, which is left for the reader to report."""
    plain, is_complete, is_faulty = lines, source.is_short, False
    if any(line.count(b'"') % 2 for line in lines[:_SAMPLE_ROWS]):  # A cell may span lines.
        plain = _QUOTED_CELL.sub(lambda x: x[0].replace(b"\n", b""), b"\n".join(lines)).split(b"\n")
    plain = [line for line in plain if line.strip() and not line.lstrip().startswith((b"#", b"%"))]
    delimiter = source.delimiter or delimiter
    if delimiter is None:
        delimiter = _find_delimiter(sample := plain[:_SAMPLE_ROWS] or lines[-2:])
        delimiter = _settle_rivals(source, sample, delimiter)
    rows: list[Row] = []
    numeric = _is_numeric(plain[-20:], delimiter)
    try:
        for row in cells.rows(source, enumerate(lines, 1), delimiter, numeric, warn=False):
            rows.append(Row(*row))
            if len(rows) == _SAMPLE_ROWS:
                is_complete = False
                break
    except GraphFormatError as error:
        is_faulty = error.cause != cells.UNCLOSED_QUOTE
    rows = _without_comment_heads(rows, lines)
    top = lines[: rows[0].line - 1] if rows else lines
    comments = [line.strip() for line in top if line.lstrip().startswith((b"#", b"%"))]
    return Table(delimiter, rows, comments, is_complete, lines), is_faulty


def _without_comment_heads(rows: list[Row], lines: list[bytes]) -> list[Row]:
    """At the top, #a,b is a comment unless its cells, or others like #a, are names further down."""
    top = 0
    while top < len(rows) and lines[rows[top].line - 1].lstrip().startswith((b"#", b"%")):
        top += 1
    if top == len(rows):
        return rows
    below = {cell for row in rows[top:] for cell in row.cells[:2]}
    has_tags = any(cell.startswith((b"#", b"%")) for cell in below)
    for index, row in enumerate(rows[:top]):
        if len(row.cells) == len(rows[top].cells) and (has_tags or below & {*row.cells[:2]}):
            while index and rows[index - 1].cells[0] == row.cells[0]:
                index -= 1
            return rows[index:]
    return rows[top:]


def is_numbering(column: list[bytes]) -> bool:
    """Whether the cells count the rows, from 0 or from 1."""
    return column in ([b"%d" % (i + base) for i in range(len(column))] for base in (0, 1))


def safe_split(line: bytes, delimiter: bytes) -> list[bytes]:
    try:
        return cells.split(line, delimiter)
    except cells.UnclosedQuoteError:
        return line.split(delimiter or None)
    except ValueError:
        return []


def _is_numeric(lines: list[bytes], delimiter: bytes) -> bool:
    rows = [row[:2] for line in lines if any(row := safe_split(line[:1000], delimiter))]
    return 2 * sum(all(map(is_number, row)) for row in rows) > len(rows)


def _find_delimiter(lines: list[bytes]) -> bytes:
    best, most = BLANKS, 0
    for delimiter in _DELIMITERS:
        holding = (line for line in lines if delimiter in re.sub(rb'"[^"]*"', b"", line))
        rows = [(line, safe_split(line, delimiter)) for line in holding]
        split = sum(
            len(row) > 1 and not (b" " in row[0] and _BLANK_ROW.match(line)) for line, row in rows
        )
        if split > most and 2 * split >= len(lines):
            best, most = delimiter, split
    # Tabs that only line up columns of numbers.
    if best == b"\t" and all(
        re.fullmatch(rb"\s*\d+\s+\d+\s*", line) for line in lines[1:] or lines
    ):
        return BLANKS
    return best


def _settle_rivals(source: Source, lines: list[bytes], found: bytes) -> bytes:
    """Names such as gi|123 hold a delimiter. Under the true one, names recur at either end."""
    if found not in (b";", b"|") or _do_ends_recur(_ends(lines, found)):
        return found
    rivals = [d for d in (b",", BLANKS) if len(_ends(lines, d)) == len(lines)]
    rivals = [d for d in rivals if len({len(safe_split(line, d)) for line in lines[1:]}) < 2]
    for rival in rivals:
        if _do_ends_recur(_ends(lines, rival)):
            return rival
    names = b"".join(name for ends in _ends(lines, found) for name in ends)
    for rival in rivals:
        is_plausible = rival == b"," or found == b"|"
        if is_plausible and (rival or b" ") in names and b'"' not in lines[0]:
            other = "a comma" if rival else "a blank"
            source.warn(f"{quote(found)} was taken as the delimiter, and not {other}")
    return found


def _ends(lines: list[bytes], delimiter: bytes) -> list[list[bytes]]:
    return [row[:2] for line in lines if len(row := safe_split(line, delimiter)) > 1]


def _do_ends_recur(ends: list[list[bytes]]) -> bool:
    return not {u for u, v in ends if u != v}.isdisjoint(v for u, v in ends if u != v)
