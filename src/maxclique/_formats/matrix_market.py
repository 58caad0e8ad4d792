"""Matrix Market files. Each non-zero entry is an edge, and vertices count from 1."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from maxclique._core import integers
from maxclique._formats.cells import is_number
from maxclique._formats.pairs import PairBuffer, format_rows
from maxclique._formats.source import Source, quote
from maxclique._graphs import adjacency
from maxclique._types import Indices
from maxclique.graph import Graph

_VALUES_AN_ENTRY = {b"pattern": 0, b"integer": 1, b"real": 1, b"double": 1, b"complex": 2}
_SYMMETRIES = (b"general", b"symmetric", b"skew-symmetric", b"hermitian")


def read(source: Source) -> Graph:
    chunks = source.chunks()
    _, banner, chunks = source.take_line(chunks)
    words = banner.lower().split()
    if not (
        len(words) >= 5
        and words[1] == b"matrix"
        and words[2] in (b"coordinate", b"array")
        and words[3] in _VALUES_AN_ENTRY
        and words[4] in _SYMMETRIES
    ):
        raise source.error(f"not a Matrix Market banner that we know: {quote(banner[14:])}", 1)
    is_dense, n_values, symmetry = words[2] == b"array", _VALUES_AN_ENTRY[words[3]], words[4]
    line, text, chunks = source.take_line(chunks, skip=(b"%",))
    sizes = text.split()
    if len(sizes) != 3 - is_dense or not all(s.isdigit() and len(s) < 40 for s in sizes):
        raise source.error(f"expected the size of the matrix, not {quote(text)}", line)
    n = int(sizes[0])
    if n != int(sizes[1]):
        raise source.error(f"the matrix must be square, not {n} by {int(sizes[1])}", line)
    source.check_vertices(n, line)
    if is_dense:
        arcs = _read_array(source, chunks, n, symmetry)
    else:
        source.check_edges(int(sizes[2]), line)
        arcs = _read_entries(source, chunks, n, n_values, int(sizes[2]))
    directed = source.options.directed if symmetry == b"general" else "either"
    return Graph._of(adjacency.from_entries(n, arcs, directed), range(1, n + 1))


def _read_entries(
    source: Source, chunks: Iterator[tuple[int, bytes]], n: int, n_values: int, declared: int
) -> Indices:
    buffer, zeros = PairBuffer(source), 0
    for line, chunk in chunks:
        position, lines, pairs, skipped = integers.scan_entries(chunk, 0, n, n_values)
        buffer.extend(pairs, line + lines - 1)
        zeros += skipped
        if position < len(chunk):
            text = chunk[position : chunk.index(b"\n", position)]
            expected = f"a row and a column from 1 to {n}" + " and a number" * n_values
            raise source.error(f"expected {expected}, not {quote(text)}", line + lines)
    if (listed := buffer.count + zeros) != declared:
        raise source.error(f"the header declares {declared} entries, but {listed} follow")
    return buffer.finish()


def _read_array(
    source: Source, chunks: Iterator[tuple[int, bytes]], n: int, symmetry: bytes
) -> Indices:
    """Column after column; a symmetric matrix lists only its lower triangle."""
    skew = symmetry == b"skew-symmetric"
    places = chain.from_iterable(
        ((row, column) for row in range(0 if symmetry == b"general" else column + skew, n))
        for column in range(n)
    )
    arcs = []
    for line, text in source.split_lines(chunks):
        if not (values := text.replace(b",", b"?").split()) or text.startswith(b"%"):
            continue
        if len(values) > 2 or not all(map(is_number, values)):
            raise source.error(f"expected one entry of the matrix, not {quote(text)}", line)
        if (place := next(places, None)) is None:
            raise source.error(f"too many entries for a matrix of {n} by {n}", line)
        if any(map(float, values)):
            arcs.append(place)
            source.check_edges(len(arcs), line)
    if next(places, None) is not None:
        raise source.error("the matrix ends early")
    return np.array(arcs, np.int32).reshape(-1, 2)


def write(graph: Graph) -> Iterator[bytes]:
    yield b"%%MatrixMarket matrix coordinate pattern symmetric\n"
    yield b"%d %d %d\n" % (graph.n_vertices, graph.n_vertices, graph.n_edges)
    yield from format_rows("%d %d\n", graph.edge_indices()[:, ::-1] + 1)
