"""Whether rows list each vertex's neighbours, as in METIS, LAD, SIF and NetworkX's lists."""

from __future__ import annotations

import re

from maxclique._formats import cells
from maxclique._formats.cells import BLANKS
from maxclique._formats.guessing.table import Table, sample_table
from maxclique._formats.metis import Header, parse_header
from maxclique._formats.source import Source

_INTERACTION = re.compile(
    rb"pp|pd|pr|rc|cr|gl|pm|mp|ppi|interacts[-_ ]with|in-complex-with|neighbor-of"
    rb"|(controls|catalysis|consumption)(-[a-z]++)++"
)


def split_names(line: bytes, delimiter: bytes) -> list[bytes]:
    """These formats know no quotes."""
    return [name for cell in line.split(delimiter or None) if (name := cell.strip())]


def adjacency_delimiter(source: Source, lines: list[bytes]) -> bytes:
    """In a whole file, the one under which every neighbour has a row of its own."""
    for delimiter in (BLANKS, b"\t", b",", b";", b"|") if source.is_short else ():
        rows = [row for line in lines if (row := split_names(line, delimiter))]
        if (named := {name for row in rows for name in row[1:]}) and named <= {r[0] for r in rows}:
            return delimiter
    # Most rows may be lone vertices.
    is_whole, found, text = source.is_short, sample_table(source).delimiter, b"".join(lines)
    if found or is_whole or re.search(rb"[ \t]", text):
        return found
    return next((delimiter for delimiter in (b",", b";") if delimiter in text), BLANKS)


def fits_adjlist(source: Source) -> bool:
    """Whether, in the whole file, each name has one row and lists others at most once."""
    if not source.is_short or source.delimiter or source.options.threshold:
        return False
    lines = [line.partition(b"#")[0] for line in source.sample().split(b"\n")]
    delimiter = adjacency_delimiter(source, lines)
    rows = [row for line in lines if (row := split_names(line, delimiter))]
    heads = {row[0] for row in rows}
    is_closed = len(heads) == len(rows) and all(map(heads.issuperset, rows))
    return is_closed and all(len({*row}) == len(row) for row in rows)


def is_multiline(lines: list[bytes]) -> bool:
    """Those have a row with the vertex and its degree, then each neighbour with its attributes."""
    has_attributes = any(re.search(rb".\{(\}|'.*\})$", line[-300:]) for line in lines)
    is_edgeless = all(re.search(rb"\W0$", line) for line in lines)
    return is_edgeless or (has_attributes and lines[0][-1:].isdigit())


def sif_delimiter(source: Source) -> bytes:
    return b"\t" if b"\t" in source.sample() else BLANKS


def fits_sif(source: Source, table: Table) -> bool:
    """Whether the second column holds nothing but SIF's customary kinds of interaction."""
    links = [row.cells for row in table.rows if any(row.cells[1:])]
    if not links or table.delimiter != sif_delimiter(source):
        return False
    return all(
        len(row) > 2
        and _INTERACTION.fullmatch(row[1])
        and not any(cells.is_number(x) != cells.is_number(row[2]) or b"." in x for x in row[3:])
        for row in links
    )


def fits_lad(table: Table) -> bool:
    """A count of vertices, then for each a row of its degree and its neighbours, from 0."""
    rows = [row.cells for row in table.rows]
    if not rows or len(rows[0]) != 1 or not all(map(cells.is_count, (c for r in rows for c in r))):
        return False
    n, lists = int(rows[0][0]), [list(map(int, row)) for row in rows[1:]]
    if len(lists) > n or (table.is_complete and len(lists) < n):
        return False
    if not lists or any(row[0] != len(row) - 1 or max(row[1:], default=0) >= n for row in lists):
        return False
    # Rows of one length could be a star's edges, but those would not agree with each other.
    return len({len(row) for row in lists}) > 1 or all(
        head >= len(lists) or tail in lists[head][1:]
        for tail, row in enumerate(lists[:50])
        for head in row[1:]
    )


def _is_list(header: Header, words: list[bytes]) -> bool:
    whole = words[: header.lead] + words[header.lead :: header.step]
    return all(map(cells.is_count, whole)) and (
        header.step == 1 or all(map(cells.is_number, words))
    )


def fits_metis(source: Source) -> bool:
    """Whether the start of the file is consistent as METIS."""
    lines = [line.split() for line in source.sample().split(b"\n") if not line.startswith(b"%")]
    if not (source.is_short and lines and lines[-1]):
        del lines[-1:]
    if not lines or (header := parse_header(lines[0])) is None:
        return False
    n, lists = header.n_vertices, lines[1:]
    if any(lists[n:]) or not all(_is_list(header, words) for words in lists):
        return False
    arcs = {
        (v, int(word))
        for v, words in enumerate(lists, 1)
        for word in words[header.lead :: header.step]
    }
    if not all(0 < u <= n and u != v and (u > len(lists) or (u, v) in arcs) for v, u in arcs):
        return False
    if source.is_short:
        return len(arcs) == 2 * header.n_edges and len(lists) >= max(n - 1, min(n, 1))
    widths = {len(words) for words in lists}
    return (
        len(widths) > 1 or n * (widths.pop() - header.lead) == 2 * header.step * header.n_edges
        if lists
        else False
    )
