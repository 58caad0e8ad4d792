"""A second table, of vertices. It adds those without edges, and gives weights and labels."""

from __future__ import annotations

import io
from collections import Counter
from typing import Any

import numpy as np

from maxclique._common.types import Array, Label
from maxclique._formats import cells, parquet, spreadsheet
from maxclique._formats.decimals import DecimalMarks
from maxclique._formats.guessing.detection import detect_container
from maxclique._formats.guessing.layout import Layout
from maxclique._formats.guessing.lookalikes import TOTALS
from maxclique._formats.guessing.strangers import refuse_binary, refuse_text
from maxclique._formats.guessing.table import sample_table
from maxclique._formats.guessing.vertex_columns import find_column, find_vertex_columns
from maxclique._formats.opening import Stream, open_stream
from maxclique._formats.rows import Body
from maxclique._formats.source import Options, Source, quote
from maxclique._graphs.labels import in_order, positions_in
from maxclique._graphs.storage import from_pairs
from maxclique._interop import as_graph
from maxclique._interop.headings import plain
from maxclique.graph import Graph


def add_to(graph: Graph, edges: Source, label: str | None) -> Graph:
    """`label` is the column whose cells replace the ids."""
    options = edges.options._replace(header=False, sheet=None, threshold=None, label=label)
    with open_stream(edges.options.vertices) as stream:
        source = edges.with_stream(stream, options)
        with source.blaming_the_file():
            return _joined(source, *_read(source, graph))


def column_of(graph: Graph, path: str, options: Options, name: str, is_number: bool) -> Array:
    """Another column's cells, for the vertices of a graph that was read with this table."""
    options = options._replace(header=False, sheet=None, threshold=None)
    with open_stream(path) as stream, (source := Source(stream, options)).blaming_the_file():
        _, ids, texts, labels = _read(source, graph, name)
        assert texts is not None
        keys = ids if labels is None else labels
        rows = _joined(source, graph, keys, np.arange(len(ids)), None).weights
        if is_number:
            return np.asarray(_as_weights(source, ids, texts.tolist(), name)[rows])
        return np.array(source.decode(texts[rows].tolist()), object)


def _read(
    source: Source, graph: Graph, column: str | None = None
) -> tuple[Graph, list[bytes], Array | None, list[bytes] | None]:
    """The graph by the names that the table has, and each row's id, weight and label.

    With `column`, its cells stand in for the weights.
    """
    container, sheet = detect_container(source), None
    if container == "spreadsheet":
        source = (sheet := spreadsheet.load(source, spreadsheet.VERTEX_SHEETS)).text
    elif container == "parquet":
        source = _parquet_as_text(source)
    refuse_binary(source)
    refuse_text(source, source.sample())
    table, are_integers = sample_table(source), all(type(x) is int for x in graph.labels)
    found = find_vertex_columns(source, table, set(map(str, graph.labels)), are_integers)
    if column is not None:
        found = found._replace(weights=find_column(source, found.header, column, ""))
    used = [
        found.ids if x is None else x
        for x in (found.ids, found.weights, found.labels, found.families)
    ]
    if sheet:
        sheet.refuse(fault for fault in sheet.faults if fault.column - sheet.first_column in used)
    if not found.body:
        raise source.error("the table of vertices has no rows")
    width, first_line = len(found.header or found.body[0].cells), found.body[0].line
    if found.header is None and width > 1:
        source.warn("only the first column was read; for weights, head the columns id and weight")

    def check(line: int, row: list[bytes]) -> None:
        if len(row) != width:
            raise source.error(f"the row has {len(row)} columns, and not {width}", line)
        for place, thing in zip(used, ("id", column or "weight", "label", "family"), strict=True):
            if not row[place]:
                raise source.error(f"the {thing} is missing: {quote(b' '.join(row))}", line)

    layout = Layout(first_line, (used[0], used[1]), width, False, False, further=(used[2], used[3]))
    body = Body(source, table.delimiter, layout)
    body.read(source.chunks(first_line), check)
    ids, weights, labels, families = np.array(body.names.listed(), object)[
        body.finish()[0].T
    ].tolist()
    known = source.families or {}
    if found.families is not None and (not known or len(set(ids)) < len(ids)):
        ids = list(map(b" ".join, zip(families, ids, strict=True)))
        if known:  # Only this table shows that some id is in two families.
            typed = [str(label).encode() for label in graph.labels]
            graph = Graph._of(graph._storage, tuple((known[x] + b" " + x).decode() for x in typed))
    elif source.families == {}:
        raise source.error("some ids are in two families, so this table needs columns FID and IID")
    values = None if column is None else np.array(weights, object)
    if values is None and found.weights is not None:
        values = _as_weights(source, ids, weights)
    return graph, ids, values, None if found.labels is None else labels


def _parquet_as_text(source: Source) -> Source:
    table, text = parquet.load(source), io.BytesIO()
    import pyarrow.csv

    pyarrow.csv.write_csv(table, text)
    converted = source.with_stream(Stream(source.name, io.BytesIO(text.getvalue()).read, True))
    converted.delimiter = b","
    return converted


def _as_weights(
    source: Source, ids: list[bytes], texts: list[bytes], noun: str = "weight"
) -> Array:
    if not all(map(cells.is_number, texts)):
        odd = list(map(cells.is_number, texts)).index(False)
        raise source.error(f"the {noun} {quote(texts[odd])} of {quote(ids[odd])} is not a number")
    together = b" ".join(texts)
    if together.translate(None, b" +-").isdigit():
        return np.array(list(map(int, texts)), object)
    marks = DecimalMarks(source)
    for text in texts if b"," in together else ():
        marks.see(text, None)
    marks.check()
    return np.array(together.replace(b",", b".").split(), np.float64)


def _joined(
    source: Source, graph: Graph, ids: list[bytes], weights: Array | None, names: list[bytes] | None
) -> Graph:
    old, listed = _comparable(source, list(graph.labels), ids)
    if len(set(listed)) < len(listed):
        raise source.error(f"the vertex {quote(str(_repeated(listed)))} is listed twice")
    keys = list(dict.fromkeys([*old, *listed]))
    source.check_vertices(len(keys))
    if len(keys) == len(old) + len(listed) >= 2 * len(old) > 0:
        source.warn(f"none of its ids, such as {quote(ids[0])}, is an end of an edge")
    cells.warn_of_lookalikes(source, keys)
    if len(keys) > len(old) and keys[-1] == listed[-1] and plain(ids[-1]) in TOTALS:
        raise source.error(f"the last row, {quote(ids[-1])}, looks like a sum; remove or move it")
    rows = positions_in(keys, listed)
    if len(listed) < len(keys) and (weights is not None or names is not None):
        stray = quote(str(keys[int(np.setdiff1d(np.arange(len(keys)), rows)[0])]))
        cause = f"the vertex {stray} of the edges has no row in this table"
        raise source.error(cause + ("" if stray.isascii() else "; is it encoded alike in both?"))
    if weights is not None:
        weights = weights[np.argsort(rows)]
    elif (weights := graph.weights) is not None and len(keys) > len(old):
        raise source.error(f"the new vertex {quote(str(keys[-1]))} needs a column weight")
    if names is not None:
        keys = cells.as_labels(source, np.array(names, object)[np.argsort(rows)].tolist())
        if len(set(keys)) < len(keys):
            raise source.error(f"{quote(str(_repeated(keys)))} labels two vertices (option label)")
    places, labels = in_order(np.arange(len(keys), dtype=np.int32), keys)
    loops = np.repeat(graph._storage.loops, 2).reshape(-1, 2)
    pairs = places[np.concatenate((graph._storage.as_lists().pairs(), loops))]
    widened = Graph._of(from_pairs(len(keys), pairs), labels)
    return as_graph(widened, weight=None if weights is None else weights[np.argsort(places)])


def _comparable(source: Source, old: list[Label], ids: list[bytes]) -> tuple[list[Any], list[Any]]:
    """As in one file, labels are integers only if all are."""
    listed = cells.as_labels(source, ids)
    kinds = {*map(type, old), *map(type, listed)}
    if len(kinds) < 2:
        return old, listed
    if len(texts := set(map(str, old))) < len(old):
        raise source.error("two labels of the graph have the same text, so no table can name them")
    if kinds <= {int, str}:
        return list(map(str, old)), list(map(str, listed))
    by_text = dict(zip(map(str, old), old, strict=True))
    return old, [by_text[str(x)] if str(x) in texts else x for x in listed]


def _repeated(labels: list[Label]) -> Label:
    return Counter(labels).most_common(1)[0][0]
