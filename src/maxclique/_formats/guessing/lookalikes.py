"""Tables that split into columns well enough, but not into the ends of edges."""

from __future__ import annotations

import re
from operator import ne

from maxclique._formats.cells import BLANKS, as_score, is_number, is_whole
from maxclique._formats.guessing.advice import fault_as
from maxclique._formats.guessing.lists import fits_adjlist
from maxclique._formats.guessing.table import Row, Table, is_numbering
from maxclique._formats.source import Source, quote
from maxclique._interop.headings import named_ends, plain
from maxclique._interop.lookalikes import are_coordinates

TRANSPOSE_ADVICE = "if each column is an edge, transpose the array before you save it"
VERTEX_HEADINGS = ("id", "nodeid", "vertexid", "node", "vertex", "name", "label")
TOTALS = ("total", "grandtotal", "sum")

_VERTEX_ATTRIBUTES = ("label", "name", "weight")
_MATRIX_CELL = re.compile(rb"[01](\.0*+)?|na|nan|inf|-", re.IGNORECASE)
_FRACTION = re.compile(rb"[-+]?\d*+[.,]0*+[1-9]\d*+([eE]-\d++)?")


def adjacency_advice(source: Source) -> str:
    advice = "; if each row lists a vertex and its neighbours, set the option format to adjlist"
    return advice if fits_adjlist(source) else ""


def refuse_footnotes(source: Source, lone: dict[bytes, int], names: list[bytes]) -> None:
    """Among rows with one end: a sum, a rule, or a phrase where other names are single words."""
    has_phrases = any(b" " in name for name in names if name not in lone)
    for name, line in lone.items():
        is_note = plain(name) in ("", *TOTALS) or re.search(rb": |^\(.*\)$", name)
        if is_note or (b" " in name and not has_phrases):
            raise source.error(f"{quote(name)} has no other end, and looks like a note", line)


def refuse_transposed(source: Source, table: Table) -> None:
    """Two rows with an edge in each column, as arrays of shape (2, m) are saved."""
    rows = [row.cells for row in table.rows]
    if not table.is_complete or len(rows) not in (2, 3) or len({*map(len, rows)}) > 1:
        return
    if len(rows) == 3:  # Only under the numbers that pandas gives its columns.
        if not is_numbering([cell for cell in rows[0] if cell]) or len(rows[0]) < 6:
            return
        rows = [row[not rows[0][0] :] for row in rows[1:]]
    (top, bottom), line = rows, table.rows[0].line
    ids = set(map(float, top + bottom)) if all(map(is_whole, top + bottom)) else set()
    is_named = named_ends([top[0], bottom[0]]) and len(top[0]) > 2 and not named_ends(top)
    recurs = len({*top[2:], *bottom[2:]} & {*top[:2], *bottom[:2]}) > 1
    are_ends = ids or (recurs and not any(map(is_number, top + bottom)))
    are_small = len(top) > 4 and max(ids, default=0) <= 2 * len(top)
    if (are_ends and (len(top) > 7 or are_small)) or (is_named and len(top) > 2):
        cause = f"two rows of {len(top):,} cells; {TRANSPOSE_ADVICE}"
        raise source.error(f"{cause}; if each row is one, set the option columns", line)
    are_all_used = ids and min(ids) <= 1 and max(ids) - min(ids) < len(ids)
    if ids and all(map(ne, top, bottom)) and len(top) > (2 if are_all_used else 4):
        source.warn(f"each of the two rows was read as one edge; {TRANSPOSE_ADVICE}")


def refuse_joined_pairs(source: Source, table: Table) -> None:
    """For a table of one column."""
    cells = [row.cells[0] for row in table.rows]
    for mark, name in ((b"->", "an arrow"), (b"--", "two hyphens"), (b"-", "a hyphen")):
        if 2 * sum(mark in cell[1:-1] for cell in cells) > len(cells):
            raise source.error(
                f"each line is one word, such as {quote(cells[-1])}; if {name} joins the two ends, "
                "put a comma or a blank in its place",
                table.rows[0].line,
            )


def refuse_vertex_table(source: Source, rows: list[Row]) -> None:
    """One row for each vertex, as Gephi exports beside its table of edges."""
    names = list(map(plain, rows[0].cells))
    if names[0] not in VERTEX_HEADINGS or named_ends(names) or source.options.header is False:
        return
    ids = [row.cells[0] for row in rows[1:]]
    links = {row.cells[1] for row in rows[1:] if row.cells[1:2] not in ([], row.cells[:1])}
    is_described = names[1:2] != names[:1] and any(x in _VERTEX_ATTRIBUTES for x in names[1:2])
    are_apart = links.isdisjoint(ids) or names[1:2] == ["weight"]
    if is_described and are_apart and len(set(ids)) == len(ids):
        raise source.error(
            "this is a table of vertices; read the table of edges, and give this one as the "
            "option vertices (or if it does list edges, set the option columns)",
            rows[0].line,
        )


def refuse_other_shapes(source: Source, table: Table, body: list[Row]) -> None:
    """Rows that are not one edge each, whichever columns are taken."""
    rows = [row.cells for row in body]
    if table.delimiter == BLANKS:
        for row in body:
            if len(row.cells) > 3 and re.fullmatch(rb"\{('.*)?\}", row.cells[-1]):
                cause = "more than two names come before the attributes; do names hold blanks?"
                raise source.error(f"{cause} Save the file with commas or tabs", row.line)
    if len(rows) > 2 and _are_neighbour_lists(rows):
        line = body[0].line
        raise source.error("the rows do not look like edges" + adjacency_advice(source), line)


def refuse_broken_matrix(source: Source, header: list[bytes], body: list[Row]) -> None:
    """Labels along the top and the side, in a table that is no sound matrix."""
    side = {row.cells[0] for row in body}
    n_shared = sum(cell in side and not is_number(cell) for cell in header)
    if n_shared < 3 or 2 * n_shared < min(len(header), len(side)) or named_ends(header):
        return
    cells = ((row.line, cell) for row in body if row.cells[0] in header for cell in row.cells[1:])
    line, odd = next(((n, x) for n, x in cells if as_score(x) is None), (body[0].line, None))
    fault = differing_pair([row.cells[0] for row in body], header[1:]) or "it is not square"
    fault = f"{quote(odd)} is not a number" if odd else fault
    if any(as_score(cell) is None and cell in side for row in body for cell in row.cells[1:2]):
        fault += "; if it lists edges, set the option columns"
    raise source.error(f"this looks like an adjacency matrix, but {fault}", line)


def differing_pair(side: list[bytes], top: list[bytes]) -> str | None:
    pairs = ((x, y) for x, y in zip(side, top, strict=False) if x != y)
    return next((f"the row {quote(x)} has the column {quote(y)}" for x, y in pairs), None)


def _are_neighbour_lists(rows: list[list[bytes]]) -> bool:
    lists = {row[0]: set(row[1:]) for row in rows}
    is_wide = max(map(len, rows)) > 2 and len(lists) == len(rows)
    return is_wide and all(v in lists.get(u, ()) and u != v for v in lists for u in lists[v])


def refuse_other_ends(
    source: Source,
    table: Table,
    body: list[Row],
    columns: tuple[int, int],
    header: list[bytes] | None,
) -> None:
    ends = [[row.cells[i] for i in columns] for row in body if len(row.cells) > max(columns)]
    if not ends:
        return
    is_detected = source.options.format is None and not header
    n_fractions = sum(bool(_FRACTION.fullmatch(cell)) for pair in ends for cell in pair)
    if header and are_coordinates([x for i in columns for x in header[i : i + 1]], n_fractions > 0):
        cause = "the columns hold coordinates, and not the ends of edges; list the pairs to join"
    elif is_detected and _is_one_lgl_group(table, body):
        cause = "this may be LGL, which is not supported; if not, set the option format to edgelist"
    elif len(ends) < 2:
        return
    elif all(u.count(b"(") + u.count(b"[") > u.count(b")") + u.count(b"]") for u, _ in ends):
        cause = "the rows are in brackets, or their names are tuples; remove or quote them"
    elif any(v == b"{}" or v.startswith(b"{'") for _, v in ends):
        cause = "this is a multi-line adjacency list, which is not supported"
    elif (
        len(body[0].cells) > 3
        and len(ends) > 3
        and all(_MATRIX_CELL.fullmatch(c) for e in ends for c in e)
    ):
        cause = "this looks like an adjacency matrix with cells that are not numbers"
    elif source.options.format is None and _are_measurements(ends):
        cause = "the columns look like measurements, and not like the ends of edges"
        if not fault_as(source, "edgelist"):
            cause += "; if they are names, set the option format to edgelist"
    else:
        if source.options.format is None and n_fractions > max(len(ends), 8):
            source.warn("the ends are mostly fractions; are they coordinates or measurements?")
        return
    raise source.error(cause, body[0].line)


def _is_one_lgl_group(table: Table, body: list[Row]) -> bool:
    """A vertex behind #, then each of its neighbours with a weight."""
    if not table.comments or not all(re.fullmatch(rb"# \S++", c) for c in table.comments):
        return False
    rows = [row.cells for row in body]
    if table.delimiter != BLANKS or any(len(row) != 2 or not is_number(row[1]) for row in rows):
        return False
    names = {row[0] for row in rows}
    is_alike = all(map(is_number, names)) == is_number(table.comments[-1][2:])
    return len(names) == len(rows) and is_alike


def _are_measurements(ends: list[list[bytes]]) -> bool:
    """A column of fractions, none of which is also at the other end of a row."""
    first, second = map(set, zip(*ends, strict=True))
    return any(
        2 * sum(cell not in other and bool(_FRACTION.fullmatch(cell)) for cell in one) > len(one)
        and all(map(is_number, one))
        and len(one) > 2
        for one, other in ((first, second), (second, first))
    )
