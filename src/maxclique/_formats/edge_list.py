"""Edge lists: one edge a row, with ids or names, separated by blanks or as CSV."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from maxclique._core import integers
from maxclique._formats import cells
from maxclique._formats.layout import Layout, find_layout
from maxclique._formats.pairs import PairBuffer, format_rows
from maxclique._formats.source import Source, quote
from maxclique._formats.table import sample_table
from maxclique._graphs import adjacency
from maxclique._graphs.labels import number_integers, sort_integers
from maxclique._types import Array, Indices, Labels
from maxclique.graph import Graph


def read(source: Source, delimiter: bytes | None = None) -> Graph:
    table = sample_table(source, delimiter)
    if not source.options.columns and any(c.split()[1:2] == [b"bip"] for c in table.comments[:1]):
        raise source.error(
            "this is a bipartite KONECT network, whose two columns number different vertices; "
            "set the option columns to read them as one set",
            1,
        )
    layout = find_layout(source, table)
    ends, rest = _read_ids(source, table.delimiter, layout)
    if rest is None:
        first_row = ends[:1].tolist()
        pairs, labels = number_integers(ends, overwrite=True)
        del ends
    else:
        pairs, labels = _read_names(source, table.delimiter, layout, ends, rest)
        first_row = [[labels[end] for end in pair] for pair in pairs[:1]]
    source.check_vertices(len(labels))
    if layout.may_be_header and len(pairs) > 1:
        _refuse_if_header(source, layout, first_row[0], pairs, labels, table.delimiter == b",")
    directed = source.options.directed or "either"
    return Graph._of(adjacency.from_arcs(len(labels), pairs, directed), labels)


def _read_ids(
    source: Source, delimiter: bytes, layout: Layout
) -> tuple[Array, Iterator[tuple[int, bytes]] | None]:
    """Scan plain integers for as long as they last. Also returns the lines left, if any."""
    buffer = PairBuffer(source)
    chunks = source.chunks(layout.first_line)
    for line, chunk in chunks:
        position, lines, pairs = integers.scan_table(
            chunk, 0, ord(delimiter or b"\0"), *layout.columns, layout.width
        )
        buffer.extend(pairs, line + lines - 1)
        if position < len(chunk):
            return buffer.finish(), source.split_lines(
                chain([(line + lines, chunk[position:])], chunks)
            )
    return buffer.finish(), None


def _read_names(
    source: Source, delimiter: bytes, layout: Layout, ids: Array, lines: Iterator[tuple[int, bytes]]
) -> tuple[Indices, Labels]:
    buffer = PairBuffer(source)
    earlier, earlier_labels = number_integers(ids, overwrite=True)
    buffer.extend(earlier, layout.first_line)
    numbers = {b"%d" % label: i for i, label in enumerate(np.asarray(earlier_labels).tolist())}
    rows = cells.rows(source, lines, delimiter, layout.is_numeric)
    while batch := list(islice(rows, 65536)):
        ends = [
            numbers.setdefault(name, len(numbers))
            for line, row in batch
            for name in _ends_of(source, layout, line, row)
        ]
        buffer.extend(np.array(ends, np.int32).reshape(-1, 2), batch[-1][0])
        source.check_vertices(len(numbers), batch[-1][0])
    names = cells.as_labels(source, list(numbers))
    # Two spellings, such as 1 and 1.0, may have become one label.
    distinct = {label: i for i, label in enumerate(dict.fromkeys(names))}
    pairs = np.array([distinct[name] for name in names], np.int32)[buffer.finish()]
    if names and isinstance(names[0], int):
        return sort_integers(pairs, list(distinct))
    return pairs, tuple(distinct)


def _ends_of(source: Source, layout: Layout, line: int, row: list[bytes]) -> tuple[bytes, bytes]:
    first, second = layout.columns
    if max(first, second) >= len(row) or not row[first] or not row[second]:
        raise source.error(f"an edge needs two vertices: {quote(b' '.join(row))}", line)
    if layout.width not in (0, len(row)):
        raise source.error(
            f"the row has {len(row)} columns but line {layout.first_line} has {layout.width}; "
            "set the option header, columns or format to say how to read the file",
            line,
        )
    ends = row[first], row[second]
    if row == layout.header and ends[0] != ends[1]:
        raise source.error("a second header; were two files joined?", line)
    is_words = layout.is_numeric and not any(map(cells.is_number, ends))
    if is_words and source.options.header is None:
        cause = (
            f"words among numeric ids: {quote(b' '.join(row))}; to keep them set the option header"
        )
        raise source.error(cause, line)
    return ends


def _refuse_if_header(
    source: Source,
    layout: Layout,
    first_row: list[Any],
    pairs: Indices,
    labels: Labels,
    is_csv: bool,
) -> None:
    vertices, edges = first_row
    if (vertices, edges) == (0, 1) and len(pairs) > 8 and is_csv and pairs[1:].min() > 0:
        source.warn("line 1 was read as an edge, but pandas numbers its columns so (option header)")
    if isinstance(vertices, int):
        # With integer labels in ascending order, the last index has the largest id.
        is_count = len(pairs) - 1 in (edges, 2 * first_row[1])
        largest: Any = labels[int(pairs[1:].max())] if is_count else None
        if largest is None or vertices < largest:
            return
        doubt = "the counts of vertices and edges"
    elif np.isin(pairs[0], pairs[1:]).any():
        return
    else:
        doubt = "a header, since its names appear nowhere else"
    cause = f"the first row may be an edge or {doubt}; say which with the option header"
    raise source.error(cause, layout.first_line)


def _write(graph: Graph, delimiter: str, header: str) -> Iterator[bytes]:
    yield header.encode()
    # A loop keeps an isolated vertex in the list.
    isolated = np.flatnonzero(graph.degrees() == 0)
    pairs = np.concatenate((graph.edge_indices(), np.column_stack((isolated, isolated))))
    names = np.array(cells.as_cells(graph.labels), dtype=object)
    yield from format_rows(f"%s{delimiter}%s\n", pairs, names)


def write_blanks(graph: Graph) -> Iterator[bytes]:
    return _write(graph, " ", "# source target\n")


def write_csv(graph: Graph) -> Iterator[bytes]:
    return _write(graph, ",", "source,target\n")


def write_tsv(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "\t", "source\ttarget\n")


def read_csv(source: Source) -> Graph:
    found = sample_table(source).delimiter
    return read(source, found if found in (b";", b"|", b"\t") else b",")


def read_tsv(source: Source) -> Graph:
    return read(source, b"\t")
