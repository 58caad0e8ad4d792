"""Whether a table is an adjacency matrix, and where its labels are."""

from __future__ import annotations

import re
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Array
from maxclique._formats import cells
from maxclique._formats.guessing.advice import ambiguous
from maxclique._formats.guessing.table import Row, Table, is_numbering
from maxclique._formats.source import Source
from maxclique._interop.headings import named_ends
from maxclique._interop.lookalikes import may_be_matrix

MARKS = {
    **dict.fromkeys((b"x", b"y", b"yes", "\N{CHECK MARK}".encode()), b"1"),
    **dict.fromkeys((b"n", b"no"), b"0"),
}
_TRUTHS = {b"": b"0", b"false": b"0", b"true": b"1"}
_UNKNOWNS = {b"na", b"nan", b"-nan", b"inf", b"-", b"null"}
_PANDAS_NUMBERING = ([b"", b"0", b"1"], [b"", b"0", b"1", b"2"])


class Shape(NamedTuple):
    size: int
    first_line: int
    has_header: bool
    has_side: bool
    values: list[list[bytes]]
    """The sampled rows, without labels."""
    is_certain: bool = False
    has_trailer: bool = False
    """Each line ends in a delimiter."""
    has_marks: bool = False
    """An edge is ticked, as with x."""
    is_triangle: bool = False
    """Each row ends before the diagonal, or on it."""


def _is_value(cell: bytes) -> bool:
    return cells.is_number(cell) or cell.lower() in _TRUTHS or cell.lower() in _UNKNOWNS


def _is_binary(cell: bytes) -> bool:
    return cell.lower() in _TRUTHS or re.fullmatch(rb"[01]([.,]0*(e\+00)?)?", cell) is not None


def _certain_shape(rows: list[Row], header: bool | None) -> Shape | None:
    """A square block of 0 and 1, or a symmetric one, whatever labels surround it."""
    if not rows[0].cells[0]:  # An empty corner means labels on both sides.
        header = True if header is None else header
    for has_header, has_side in product(
        (False, True) if header is None else (header,), (False, True)
    ):
        block = [row.cells[has_side:] for row in rows[has_header:]]
        size = len(block[0]) if block else 0
        if (
            size < 3
            or (not rows[0].cells[0] and not has_side)
            or len(block) != size
            or not (has_side or has_header or _is_value(block[0][0]))
            or any(len(row) != size for row in block)
        ):
            continue
        corner = range(min(len(block), 40))
        pairs = [(block[i][j], block[j][i]) for i in corner for j in corner if i != j]
        is_symmetric = size > 3 and all(a == b and _is_value(a) for a, b in pairs)
        if is_symmetric or all(_is_binary(a) for a, _ in pairs):
            return Shape(size, rows[0].line, has_header, has_side, block, True)
    return None


def _has_trailer(rows: list[Row]) -> bool:
    """An empty last column, which is not that of a vertex without edges."""
    wide = [row.cells for row in rows if sum(map(bool, row.cells)) > 1 or len(row.cells) > 3]
    if len(wide) < 3 or any(len(row) < 4 or row[-1] for row in wide):
        return False
    is_headed = not _is_value(wide[0][-2])
    return is_headed or all(all(row[1:-1]) for row in wide)


def _counted_shape(table: Table) -> Shape | None:
    """As PHYLIP and FastANI write it: the count of rows, then a triangle or a square."""
    top, *rows = ([cell for cell in row.cells if cell] for row in table.rows)
    if len(top) != 1 or not cells.is_count(top[0]) or len(rows) < 3:
        return None
    n, values = int(top[0]), [row[1:] for row in rows]
    is_triangle = list(map(len, values)) in ([*range(i, len(rows) + i)] for i in (0, 1))
    if not is_triangle and ({*map(len, values)} != {n} or _is_value(rows[0][0])):
        return None
    is_sound = all(_is_value(cell) for row in values[:20] for cell in row) and len(rows) <= n
    return (
        Shape(n, table.rows[1].line, False, True, [], True, is_triangle=is_triangle)
        if is_sound
        else None
    )


def find_shape(table: Table, header: bool | None) -> Shape | None:
    """How the table would be laid out as a matrix; None if its cells are not numbers."""
    rows = table.rows
    if rows and (counted := _counted_shape(table)):
        return counted
    if _has_trailer(rows):
        rows = [Row(x.line, x.cells[:-1] or x.cells) for x in rows]
        shape = find_shape(table._replace(rows=rows), header)
        return shape and shape._replace(has_trailer=True)
    while len(rows) > 2 and sum(map(bool, rows[0].cells)) < 2 < len(rows[-1].cells):
        rows = rows[1:]
    if not rows:
        return None
    if table.is_complete and (certain := _certain_shape(rows, header)):
        return certain
    top, body = rows[0].cells, rows[1:]
    width = len(body[0].cells) if body else len(top)
    side = [row.cells[0] for row in body]
    names = top[len(top) - width + 1 :] if width - len(top) in (0, 1) else []
    is_numbered = width > 17 and is_numbering(side)
    is_framed = (
        bool(body)
        and (names[: len(side)] == side or is_numbered)
        and len(set(names)) == len(names) > 0
    )
    if is_framed and (not top[0] or not all(map(_is_value, top)) or len(top) < width or header):
        has_header = has_side = True
    else:
        has_side = not all(map(_is_value, side))
        has_header = not all(map(_is_value, top[has_side:])) if header is None else header
        if header is None and not has_side and top == [b"%d" % i for i in range(width)]:
            has_header = len(body) == width or not table.is_complete  # As pandas numbers them.
    values = [row.cells[has_side:] for row in rows[has_header:]]
    if names[: len(side)] == side and is_framed and has_side and width > 3:
        seen = {cell.lower() for row in values for cell in row}
        if not seen.isdisjoint(MARKS) and seen <= {*MARKS, b"", b"0", b"1"}:
            return Shape(width - 1, rows[0].line, has_header, True, values, has_marks=True)
    if not values or not all(_is_value(cell) for row in values[:20] for cell in row[:100]):
        return None
    return Shape(width - has_side, rows[0].line, has_header, has_side, values)


def numbers(row: list[bytes]) -> Array:
    try:
        return np.array(row, np.float64)
    except ValueError:
        return np.array([_TRUTHS.get(c.lower(), c).replace(b",", b".") for c in row], np.float64)


def is_matrix(source: Source, table: Table) -> bool:
    shape = find_shape(table, source.options.header)
    if shape is None:
        return False
    if shape.is_certain or shape.has_marks:
        return True
    top = next(row.cells for row in table.rows if row.line == shape.first_line)
    top = top[: len(top) - shape.has_trailer]
    is_square = {len(row) for row in shape.values} == {len(shape.values)}
    doubt = partial(ambiguous, source, table.rows[0].line, "an adjacency matrix", "matrix")
    first_label = table.rows[-len(shape.values)].cells[0]
    if shape.has_header and shape.has_side and top[-shape.size :][:1] == [first_label]:
        if top in _PANDAS_NUMBERING and is_square and not _is_symmetric(shape.values):
            raise doubt()
        return True
    if shape.has_header and (ends := named_ends(top)):
        k = min(len(shape.values), shape.size)
        is_lettered = all(len(top[end]) < 3 for end in ends)
        fits = is_square if table.is_complete else k < shape.size
        corner = [[cells.as_score(x) for x in row[:k]] for row in shape.values[:k] if row[k - 1 :]]
        if not (
            is_lettered and fits and len(corner) == k > 2 and may_be_matrix(np.array(corner, float))
        ):
            return False
        if table.is_complete:
            raise doubt()
    is_binary = all(map(_is_binary, set().union(*shape.values)))
    if shape.size > 16 or (shape.size > 2 and is_binary and len(shape.values) > 1):
        return True
    if not is_square or shape.size < 2:
        return False
    try:
        links = np.array([numbers(row) for row in shape.values]) != 0
    except ValueError:
        return False
    is_undirected = (
        (links == links.T).all() or not np.triu(links, 1).any() or not np.tril(links, -1).any()
    )
    is_loopless = not links.diagonal().any()
    if is_undirected and is_loopless and shape.size > 3:
        return True
    if shape.size == 2 and is_binary and is_loopless and links[0, 1] and not shape.has_side:
        return False  # Both readings give the edge between 0 and 1.
    if shape.size > 3 or is_binary or (is_undirected and is_loopless) or shape.has_side:
        raise doubt()
    return False


def _is_symmetric(values: list[list[bytes]]) -> bool:
    """And without a diagonal that could be a vertex id."""
    is_mirrored = values == [list(column) for column in zip(*values, strict=True)]
    first, *others = {row[i] for i, row in enumerate(values)}
    return is_mirrored and _is_binary(first) and not others
