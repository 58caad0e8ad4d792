"""Where the edges of a table start, and which two columns hold their ends."""

from __future__ import annotations

import re
from typing import NamedTuple

from maxclique._common.types import Indices, Labels
from maxclique._formats.cells import BLANKS, is_number
from maxclique._formats.guessing.columns import find_columns
from maxclique._formats.guessing.counts import Counts, find_counts
from maxclique._formats.guessing.lookalikes import (
    refuse_broken_matrix,
    refuse_joined_pairs,
    refuse_other_ends,
    refuse_other_shapes,
    refuse_transposed,
    refuse_vertex_table,
)
from maxclique._formats.guessing.scores import ScoreColumn, find_score
from maxclique._formats.guessing.short_header import completed_header
from maxclique._formats.guessing.table import Row, Table, safe_split
from maxclique._formats.source import Source, quote
from maxclique._interop.headings import named_ends, plain
from maxclique._interop.people import family_columns

_MOST_TITLE_ROWS = 12


class Layout(NamedTuple):
    first_line: int
    columns: tuple[int, int]
    width: int
    """The number of cells that each row must have, or 0 for any."""
    is_numeric: bool
    may_be_header: bool
    """Nothing but the rest of the file can tell whether the first row is an edge."""
    header: list[bytes] | None = None
    counts: Counts | None = None
    further: tuple[int, int] | None = None
    """Two more columns of names, such as the families of the ends."""
    lone: int | None = None
    """The column in which a row without ends names a vertex."""
    score: ScoreColumn | None = None
    headings: list[bytes] | None = None
    """The header, or the comment that serves as one."""

    def lone_vertex(self, row: list[bytes]) -> bytes | None:
        """Under a header, a row with one end names a vertex too."""
        is_shaped = self.width in (0, len(row)) if len(row) > 1 else self.header
        if not self.headings or self.further or not is_shaped:
            return None
        ends = [row[end] for end in self.columns if end < len(row) and row[end]]
        if self.lone is not None and not ends and len(row) > max(self.lone, *self.columns):
            return row[self.lone]
        return ends[0] if len(ends) == 1 and (is_number(ends[0]) or not self.is_numeric) else None


def _comment_header(table: Table) -> list[bytes] | None:
    headers = (re.split(rb"[\s,;|]+", comment.lstrip(b"#% \t")) for comment in table.comments[::-1])
    return next((cells for cells in headers if named_ends(cells)), None)


def is_declared_edge_list(table: Table) -> bool:
    """Whether a comment names the columns, as in SNAP's files and ours."""
    return _comment_header(table) is not None


def find_layout(source: Source, table: Table) -> Layout:
    # KONECT leaves out a weight or a time where it has none.
    is_konect = any(re.match(rb"% *+a?sym\b", comment) for comment in table.comments)
    is_ragged = is_konect or source.options.columns is not None
    if not source.options.columns:
        refuse_transposed(source, table)
    rows, counts = _without_titles(source, table.rows, is_ragged)
    if not rows:
        if counts:
            return Layout(counts.line + counts.n_rows, (0, 1), 0, True, False, None, counts)
        if table.rows or not is_declared_edge_list(table):
            refuse_joined_pairs(source, table)
            line = table.rows[0].line if table.rows else None
            raise source.error("no known format: no line holds the two ends of an edge", line)
        return Layout(1, (0, 1), 0, True, False)
    hidden = _header_behind_mark(source, table, rows)
    is_counted = bool(counts and counts.n_rows)
    is_ours = table.lines[0] == b"# source target" and source.options.header is None
    start = 0 if is_counted or hidden or is_ours else _first_edge_row(source, rows)
    header, body = rows[start - 1].cells if start else hidden, rows[start:]
    first_line = body[0].line if body else rows[-1].line + 1
    if header and body:
        above = rows[start - 1].line + b"".join(header).count(b"\n") if start else first_line
        first_line = above + 1 if any(table.lines[above : first_line - 1]) else first_line
        body = [row for row in body if sum(map(bool, row.cells)) > 1] or body
    if header and body and len(header) + 1 == len(body[0].cells):
        header = completed_header(source, table, header, body)
    if not source.options.columns:
        refuse_vertex_table(source, rows)
        refuse_other_shapes(source, table, body)
        if header:
            refuse_broken_matrix(source, header, body)
    names = header or _comment_header(table)
    columns = find_columns(source, table, names, body, rows[0].line)
    if not source.options.columns:
        refuse_other_ends(source, table, body, columns, names)
    may_be_header = not (start or is_counted or names) and source.options.header is None
    is_in_doubt = may_be_header and columns == (0, 1)
    if may_be_header and table.comments and not source.options.columns:
        _warn_if_edge(source, table, body[0])
    width = len(body[0].cells) if body else 0
    names = names if names and width in (0, len(names)) else None
    layout = Layout(
        first_line=first_line,
        columns=columns,
        width=0 if is_ragged else width,
        is_numeric=False,
        may_be_header=may_be_header,
        header=header,
        counts=counts if (is_counted and max(columns) == 1) or is_in_doubt else None,
        further=family_columns(names or (), columns, source.options.columns is not None),
        # Neo4j exports nodes and relationships in one table.
        lone=names.index(b"_id") if names and {b"_id", b"_start", b"_end"} <= {*names} else None,
        headings=names,
    )
    edges = [row for row in body if not layout.lone_vertex(row.cells)]
    if threshold := source.options.threshold:
        taken = (*columns, *(layout.further or ()))
        score = find_score(source, threshold, table.delimiter, names, edges, taken)
        layout = layout._replace(score=score)
    is_numeric = all(_has_numeric_ends(row, columns) for row in edges)
    return layout._replace(is_numeric=is_numeric and (bool(edges) or not body))


def check_first_row(
    source: Source, table: Table, layout: Layout, pairs: Indices, labels: Labels
) -> None:
    """For a first row that was read as an edge, once the whole table is known."""
    first_row = [labels[end] for end in pairs[0].tolist()]
    if first_row == [0, 1] and len(pairs) > 8 and table.delimiter == b"," and pairs[1:].min() > 0:
        source.warn("line 1 was read as an edge, but pandas numbers its columns so (option header)")
    if isinstance(first_row[0], str) and not any((pairs[1:] == end).any() for end in pairs[0]):
        raise source.error(
            "the first row may be an edge or a header, since its names appear nowhere else; "
            "say which with the option header",
            layout.first_line,
        )


def _without_titles(
    source: Source, rows: list[Row], is_ragged: bool
) -> tuple[list[Row], Counts | None]:
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if counts := find_counts(source, rows[index:], is_ragged):
            return rows[index + counts.n_rows :], counts
        # A lone number further down is not a title, but a row with an end missing.
        is_lone_number = is_number(row.cells[0]) and (index or source.options.header)
        if sum(map(bool, row.cells)) > 1 or is_lone_number:
            return rows[index:], None
    return [], None


def _header_behind_mark(source: Source, table: Table, rows: list[Row]) -> list[bytes] | None:
    """The last comment, if the options ask for a header and it is the likelier one."""
    wanted = {plain(name.encode()) for name in source.options.headings}
    if not table.comments or not (wanted or source.options.header):
        return None
    comment, first = table.comments[-1], rows[0].cells
    names = safe_split(comment.lstrip(b"#% "), table.delimiter)
    if wanted:
        is_below = any(wanted <= set(map(plain, row.cells)) for row in rows[:_MOST_TITLE_ROWS])
        is_listing = len(names) == len(first) and _is_data(rows) and bool(source.options.columns)
        return names if not is_below and (wanted <= set(map(plain, names)) or is_listing) else None
    if len(names) != len(first) or named_ends(first) or _heads_numbers(rows):
        return None
    is_like_header = bool(table.delimiter != BLANKS or comment[1:2].strip())
    return names if named_ends(names) or (is_like_header and _is_data(rows)) else None


def _warn_if_edge(source: Source, table: Table, first: Row) -> None:
    """The comment above a table of names may be an edge from a name such as #tag."""
    cells = safe_split(comment := table.comments[-1], table.delimiter)
    is_shaped_alike = list(map(is_number, cells)) == list(map(is_number, first.cells))
    if is_shaped_alike and cells[0][1:2].isalnum() and not _has_numeric_ends(first):
        source.warn(f"{quote(comment)} was skipped as a comment; if it is an edge, quote its names")


def _is_data(rows: list[Row]) -> bool:
    """Whether the first row has a number or a name in common with the others, as no header has."""
    first = rows[0].cells
    return any(map(is_number, first)) or any({*first} & {*row.cells} for row in rows[1:])


def _has_numeric_ends(row: Row, columns: tuple[int, int] = (0, 1)) -> bool:
    return all(i < len(row.cells) and is_number(row.cells[i]) for i in columns)


def _first_edge_row(source: Source, rows: list[Row]) -> int:
    wanted = source.options.header
    if wanted is False:
        return 0
    has_attributes = rows[0].cells[-1].startswith(b"{")  # Then a score's name is in each row.
    names = [] if has_attributes else [plain(name.encode()) for name in source.options.headings]
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if names and set(names) <= set(map(plain, row.cells)):
            return index + 1
        if (ends := named_ends(row.cells)) and not names:
            others = {cell for other in rows if other.cells != row.cells for cell in other.cells}
            is_plain_word = all(len(row.cells[i]) > 2 for i in ends)
            recurs = any(row.cells[i] in others for i in ends)
            if not recurs and (
                index == 0 or (is_plain_word and _are_titles(rows[:index], rows[index:]))
            ):
                return index + 1
            if recurs and index == 0 and is_plain_word and wanted is None:
                # Both ends by their usual names is a header even if a vertex has such a name.
                if [plain(cell) for cell in row.cells] == ["source", "target"]:
                    return 1
                raise source.error(
                    "the first row may be a header or an edge (option header)", row.line
                )
    words = 0
    while words < min(len(rows), _MOST_TITLE_ROWS) and not _has_numeric_ends(rows[words]):
        words += 1
    above, below = rows[:words], rows[words:]
    if (
        above
        and below
        and all(map(_has_numeric_ends, below))
        and not any(map(is_number, above[-1].cells[:2]))
    ):
        return words if _are_titles(above[:-1], rows[words - 1 :]) else 0
    return int(bool(wanted or names) or _heads_numbers(rows) or not rows[0].cells[0])


def _are_titles(above: list[Row], below: list[Row]) -> bool:
    """Rows above a header are titles unless they look like edges."""
    names = {cell for row in below for cell in row.cells[:2]}
    ends = [cell for row in above for cell in row.cells[:2] if cell]
    return len(set(ends)) == len(ends) and not any(c in names and not is_number(c) for c in ends)


def _heads_numbers(rows: list[Row]) -> bool:
    """Whether the first row has a word above a further column of numbers."""
    first, body = rows[0].cells, rows[1:]
    recurs = any({*first[:2]} & {*row.cells[:2]} for row in body)
    return (
        bool(body)
        and not recurs
        and any(
            cell and not is_number(cell) and all(_has_numeric_ends(row, (i, i)) for row in body)
            for i, cell in enumerate(first[2:], 2)
        )
    )
