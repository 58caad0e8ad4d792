"""Adjacency matrices as text, with or without labels along the top and the side."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from maxclique._common.types import Array, Labels
from maxclique._formats import cells
from maxclique._formats.decimals import DecimalMarks
from maxclique._formats.guessing.advice import fault_as
from maxclique._formats.guessing.lookalikes import (
    TRANSPOSE_ADVICE,
    differing_pair,
    refuse_transposed,
)
from maxclique._formats.guessing.matrix import MARKS, Shape, find_shape, numbers
from maxclique._formats.guessing.table import Row, is_numbering, sample_table
from maxclique._formats.source import Source, quote
from maxclique._graphs import outcome
from maxclique._graphs.matrices import MatrixRows, score_range
from maxclique._graphs.outcome import Evidence
from maxclique._interop.headings import plain
from maxclique.graph import Graph

_TWO_MODE = (
    "a two-mode table, such as members by groups, is no adjacency matrix: multiply it by its "
    "transpose, or pass each column's members to Graph.from_groups"
)


def read(source: Source) -> Graph:
    table, threshold = sample_table(source), source.options.threshold
    if (shape := find_shape(table, source.options.header)) is None:
        raise source.error("an adjacency matrix must be a table of numbers", 1)
    if threshold:
        threshold.require_unnamed("a matrix")
    if shape.size > 16:
        refuse_transposed(source, table)
    rows, directed = _rows(source, table.delimiter, shape), source.options.directed
    header = next(rows).cells if shape.has_header else []
    matrix, diagonal, n, count = MatrixRows(0, threshold), [], 0, 0
    marks = DecimalMarks(source)
    side: list[bytes] = []
    extremes: list[float] = []
    for count, (line, row) in enumerate(rows, 1):
        if count == 1:
            source.check_vertices(n := len(row) - shape.has_side, line)
            matrix = MatrixRows(n, threshold)
        if count > n or len(row) != n + shape.has_side:
            fault = f"more than {n} rows" if count > n else f"a row of {len(row) - shape.has_side}"
            raise _not_square(source, n, fault, line, _advice(source, header, side, count > n))
        side += row[: shape.has_side]
        source.idle.reset()
        row = (
            [MARKS.get(x.lower(), x) for x in row[1:]] if shape.has_marks else row[shape.has_side :]
        )
        corner = row[count - 1].lower().replace(b",", b".")
        diagonal.append(float(corner) != 0 if cells.is_number(corner) else corner == b"true")
        row[count - 1] = b"0"  # The diagonal is often left missing.
        values = _values(source, row, line, marks)[None]
        matrix.add(count - 1, values)
        extremes += score_range(count - 1, values, threshold)
    if count < n:
        advice = _advice(source, header, side, True, count)
        raise _not_square(source, n, f"only {count} rows", None, advice)
    marks.check()
    labels = _labels(source, header[-n:], side, n, shape.first_line)
    storage = matrix.finish(np.array(diagonal), "either" if shape.is_triangle else directed)
    evidence = Evidence(lambda: np.array(extremes), scores_each_vertex=all(diagonal))
    outcome.check(storage, evidence, threshold, source.warn)
    return Graph._of(storage, labels)


def _rows(source: Source, delimiter: bytes, shape: Shape) -> Iterator[Row]:
    lines = source.split_lines(source.chunks(shape.first_line))
    for count, (line, row) in enumerate(
        cells.rows(source, lines, delimiter, not shape.has_side), 1
    ):
        if shape.is_triangle:
            source.check_vertices(shape.size, line)
            if len(row := [cell for cell in row if cell]) not in (count, count + 1):
                raise source.error(f"row {count} of a triangle has {len(row) - 1} scores", line)
            row += [b"nan" if source.options.threshold else b"0"] * (shape.size + 1 - len(row))
        yield Row(line, row[:-1] if shape.has_trailer and not row[-1] else row)


def _labels(
    source: Source, top: list[bytes], side: list[bytes], n: int, line: int
) -> Labels | None:
    names = top or side
    if side and side != names:  # R writes V1 or X1 above row 1.
        names = side if [name[1:] for name in names] == side else names
        side = [] if is_numbering(side) else side
    if not names:
        return None
    labels = tuple(cells.as_labels(source, names))
    if len(set(labels)) == n and side in ([], names):
        return labels
    cause = "rows and columns must have the same distinct labels, in the same order"
    if odd := differing_pair(side, names):
        is_two_mode = {plain(x).lstrip("x") for x in side}.isdisjoint(
            plain(x).lstrip("x") for x in names
        )
        cause += f", but {odd}" + f"; {_TWO_MODE}" * is_two_mode
    elif twice := [x for x, count in Counter(labels).items() if count > 1]:
        cause += f", but {quote(str(twice[0]))} comes twice"
    raise source.error(cause, line)


def _advice(
    source: Source, top: list[bytes], side: list[bytes], is_oblong: bool, n_rows: int = 0
) -> str:
    if is_oblong and top and side and set(side).isdisjoint(top):
        return f"; {_TWO_MODE}"
    if n_rows == 2:
        return f"; {TRANSPOSE_ADVICE}"
    ends = {cell for row in sample_table(source).rows[bool(top) :] for cell in row.cells[:2]}
    if source.options.format or side or len(ends) < 3 or fault_as(source, "edgelist"):
        return ""
    return "; if it is an edge list, set the option format to edgelist"


def _not_square(source: Source, n: int, fault: str, line: int | None, advice: str) -> ValueError:
    cause = f"an adjacency matrix must be square, but this has {n} columns and {fault}{advice}"
    return source.error(cause, line)


def _values(source: Source, row: list[bytes], line: int, marks: DecimalMarks) -> Array:
    has_limits = source.options.threshold is not None
    with suppress(ValueError):
        values = np.array(row, np.float64) if has_limits else numbers(row)
        if has_limits or np.isfinite(values).all():
            return values
    scores = list(map(cells.as_score, row))
    if has_limits and None not in scores:
        for cell in () if b"," in marks.sure else row:
            marks.see(cell, line)
        return np.array(scores)
    odd = (x for x in zip(row, scores, strict=True) if x[0] and not cells.is_number(x[0]))
    cell, score = next((x for x in odd if x[1] is None or not has_limits), (row[0], None))
    cause = f"{quote(cell)} is not a number"
    if score is not None and math.isnan(score):
        cause += "; if it means no edge, leave such cells empty, or set the option at_least"
    raise source.error(cause, line)


def write(graph: Graph) -> Iterator[bytes]:
    if not graph.n_vertices:
        raise ValueError("a graph without vertices cannot be written as a text matrix")
    names = cells.as_cells(graph.labels)
    yield ",".join(["", *names]).encode() + b"\n"
    line = np.full(2 * len(names), ord(","), np.uint8)
    for name, row in zip(names, graph._storage.as_rows().view(np.uint8), strict=True):
        line[1::2] = np.unpackbits(row, count=len(names), bitorder="little") + ord("0")
        yield name.encode() + line.tobytes() + b"\n"
