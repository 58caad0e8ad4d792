"""Edge lists: one edge a row, with ids or names, separated by blanks or as CSV."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np

from maxclique._common.types import Array, Indices, Labels
from maxclique._core import integers
from maxclique._core.names import renumber
from maxclique._formats import cells
from maxclique._formats.guessing.counts import apply_counts, apply_stated_counts
from maxclique._formats.guessing.layout import Layout, check_first_row, find_layout
from maxclique._formats.guessing.lookalikes import adjacency_advice, refuse_footnotes
from maxclique._formats.guessing.scores import sample_scores
from maxclique._formats.guessing.table import Table, sample_table
from maxclique._formats.pairs import PairBuffer, format_rows
from maxclique._formats.rows import Body
from maxclique._formats.source import Chunks, Source, quote
from maxclique._graphs import adjacency, outcome
from maxclique._graphs.labels import number_integers, sort_integers
from maxclique._graphs.outcome import Evidence
from maxclique._interop import people
from maxclique._interop.headings import named_ends
from maxclique.graph import Graph

_MOST_FOR_ADVICE = 1 << 23
"""Ragged rows may be adjacency lists, which only the whole file can show."""


def read(source: Source, delimiter: bytes | None = None) -> Graph:
    table, threshold = sample_table(source, delimiter), source.options.threshold
    if not source.options.columns and any(c.split()[1:2] == [b"bip"] for c in table.comments[:1]):
        raise source.error(
            "this is a bipartite KONECT network, whose two columns number different vertices; "
            "set the option columns to read them as one set",
            1,
        )
    layout = find_layout(source, table)
    is_ragged = layout.width and any(len(row.cells) != layout.width for row in table.rows[12:])
    while is_ragged and len(source.stream.head) < _MOST_FOR_ADVICE and source.widen_sample():
        pass
    pairs, labels, scores = _read_body(source, table, layout)
    source.check_vertices(len(labels))
    if layout.may_be_header and len(pairs) > 1:
        check_first_row(source, table, layout, pairs, labels)
    if layout.counts:
        pairs, labels = apply_counts(source, layout.counts, pairs, labels)
    elif above := table.lines[: layout.first_line - 1]:
        pairs, labels = apply_stated_counts(source, above, pairs, labels)
    if threshold:
        scores = scores[len(scores) - len(pairs) :]  # Less a first row of counts.
        graph = _as_graph(source, threshold.select(pairs, scores), labels)
        evidence = Evidence(lambda: scores)
    else:
        graph = _as_graph(source, pairs, labels)
        evidence = _evidence(source, table, layout, pairs, graph)
    outcome.check(graph._storage, evidence, threshold, source.warn)
    return graph


def _evidence(
    source: Source, table: Table, layout: Layout, pairs: Indices, graph: Graph
) -> Evidence:
    body = [row for row in table.rows if row.line >= layout.first_line]
    taken = (*layout.columns, *(layout.further or ()))
    sample = partial(sample_scores, source, table.delimiter, layout.headings, body, taken)
    evidence = Evidence(lambda: np.array(sample()))
    is_chosen = source.options.columns is not None
    if not graph.n_edges:
        n_loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
        # We write isolated vertices as loops, under such a header.
        is_declared = is_chosen or (layout.width == 2 and named_ends(layout.headings or ()))
        if n_loops < len(pairs) or not is_declared:
            evidence = evidence._replace(n_rows=len(pairs), n_loops=n_loops)
    if layout.width > 4 and not is_chosen and not layout.headings:
        ends = {row.cells[end] for row in body for end in layout.columns}
        columns = zip(*(row.cells for row in body), strict=False)
        n_alike = sum(len({*column}) > 3 and {*column} <= ends for column in columns)
        advice = adjacency_advice(source) if n_alike > 4 else ""
        evidence = evidence._replace(unused_share=1 - 2 / max(n_alike, 2), advice=advice)
    return evidence


def as_named_graph(source: Source, pairs: Indices, names: list[bytes]) -> Graph:
    return _as_graph(source, *_labelled(source, pairs, names))


def _as_graph(source: Source, pairs: Indices, labels: Labels) -> Graph:
    directed = source.options.directed or "either"
    return Graph._of(adjacency.from_arcs(len(labels), pairs, directed), labels)


def _read_body(source: Source, table: Table, layout: Layout) -> tuple[Indices, Labels, Array]:
    """The ends of each edge, their labels, and the scores if there are limits."""
    body, chunks = Body(source, table.delimiter, layout), source.chunks(layout.first_line)
    if not layout.score and not layout.further and layout.lone is None:
        ids, rest = _read_ids(source, table.delimiter, layout, chunks)
        pairs, labels = number_integers(ids, overwrite=True)
        if rest is None:
            return pairs, labels, np.empty(0)
        for label in np.asarray(labels).tolist():
            body.names.number_one(b"%d" % label)
        body.add(pairs, layout.first_line)
        chunks = rest
        del ids, pairs
    for line, text in enumerate(() if layout.headings else table.lines[: layout.first_line - 1], 1):
        if table.delimiter and text.startswith((b"#", b"%")):
            body.keep_remark(line, text)
    body.read(chunks, partial(_check_row, source, table, layout))
    (pairs, scores), names = body.finish(), body.names.listed()
    if b"." in names and people.are_variants(layout.headings or (), layout.columns):
        raise source.error(people.UNNAMED_VARIANTS)
    if body.lone_names or layout.lone is not None:
        refuse_footnotes(source, body.lone_names, names)
        if not (is_edge := pairs[:, 1] >= 0).any() and layout.lone is None:
            source.warn("no row has both ends, so there are no edges")
        pairs, scores = pairs[is_edge], scores[is_edge[: len(scores)]] if layout.score else scores
    elif layout.further:
        pairs, names = _as_people(source, pairs[:, :2].copy(), pairs[:, 2:], names)
    return *_labelled(source, pairs, names), scores


def _read_ids(
    source: Source, delimiter: bytes, layout: Layout, chunks: Chunks
) -> tuple[Array, Chunks | None]:
    """Scan plain integers for as long as they last. Also returns the text left, if any."""
    buffer = PairBuffer(source)
    for line, chunk in chunks:
        position, lines, pairs = integers.scan_table(
            chunk, 0, ord(delimiter or b"\0"), *layout.columns, layout.width
        )
        buffer.extend(pairs, line + lines - 1)
        if position < len(chunk):
            return buffer.finish(), chain([(line + lines, chunk[position:])], chunks)
    return buffer.finish(), None


def _as_people(
    source: Source, pairs: Indices, families: Indices, names: list[bytes]
) -> tuple[Indices, list[bytes]]:
    """They go by their ids, or by family and id if some id is in two families."""
    source.families, texts = {}, np.array(names, object)
    if (family := people.family_of_each(pairs, families)) is None:
        pairs, ids, owners = people.number_people(pairs, families)
        return pairs, (texts[owners] + b" " + texts[ids]).tolist()
    order = renumber(pairs.reshape(-1), len(names))
    source.families = dict(zip(texts[order], texts[family[order]], strict=True))
    return pairs, list(source.families)


def _labelled(source: Source, pairs: Indices, typed: list[bytes]) -> tuple[Indices, Labels]:
    names = cells.as_labels(source, typed)
    if not names or (isinstance(names[0], str) and b"\n'" not in b"\n".join([b"", *typed])):
        return pairs, tuple(names)
    # Two spellings, such as 1 and 1.0, may have become one label.
    distinct = {label: i for i, label in enumerate(dict.fromkeys(names))}
    pairs = np.array([distinct[name] for name in names], np.int32)[pairs]
    if isinstance(names[0], int):
        return sort_integers(pairs, list(distinct))
    return pairs, tuple(distinct)


def _check_row(source: Source, table: Table, layout: Layout, line: int, row: list[bytes]) -> None:
    first, second = layout.columns
    if max(first, second) >= len(row) or not row[first] or not row[second]:
        cause = f"an edge needs two vertices: {quote(b' '.join(row))}"
        raise source.error(cause + adjacency_advice(source), line)
    if layout.width not in (0, len(row)):
        cause = f"the row has {len(row)} columns but the first has {layout.width}"
        if all(len(x.cells) > 1 for x in table.rows if x.line >= layout.first_line):
            cause += "; if each is one edge, name its ends with the option columns"
        raise source.error(cause + adjacency_advice(source), line)
    ends = row[first], row[second]
    if row == layout.header and ends[0] != ends[1]:
        raise source.error("a second header; were two files joined?", line)
    is_words = layout.is_numeric and not any(map(cells.is_number, ends))
    if is_words and source.options.header is None:
        cause = f"words among numeric ids: {quote(b' '.join(row))}; to keep them, say whether"
        raise source.error(f"{cause} the first row is a header, with the option header", line)
    if not all(row[column] for column in layout.further or ()):
        raise source.error(f"a family is missing: {quote(b' '.join(row))}", line)


def _write(delimiter: str, header: str, graph: Graph) -> Iterator[bytes]:
    yield header.encode()
    # A loop keeps an isolated vertex in the list.
    isolated = np.flatnonzero(graph.degrees() == 0)
    pairs = np.concatenate((graph.edge_indices(), np.column_stack((isolated, isolated))))
    names = np.array(cells.as_cells(graph.labels), dtype=object)
    is_like_header = (names == "source")[pairs[:, 0]] & (names == "target")[pairs[:, 1]]
    pairs[is_like_header] = pairs[is_like_header, ::-1]
    yield from format_rows(f"%s{delimiter}%s\n", pairs, names)


write_blanks = partial(_write, " ", "# source target\n")
write_csv = partial(_write, ",", "source,target\n")
write_tsv = partial(_write, "\t", "source\ttarget\n")


def read_csv(source: Source) -> Graph:
    found = sample_table(source).delimiter
    return read(source, found if found in (b";", b"|", b"\t") else b",")


def read_tsv(source: Source) -> Graph:
    return read(source, b"\t")
