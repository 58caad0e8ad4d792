"""Parquet files, through pyarrow. They are read by the rules for tables in memory."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

from maxclique._formats.guessing.columns import chosen_columns
from maxclique._formats.source import Source, quote
from maxclique._interop import arrow, doubts, tables
from maxclique._system import memory
from maxclique.graph import Graph


def load(source: Source) -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise ImportError(
            f"{source.name}: reading Parquet needs pyarrow; save it as CSV, or install the extra "
            "with: pip install 'maxclique[parquet]'"
        ) from None
    lead = "this is no Parquet file that we can open: "
    with ExitStack() as stack, source.blaming_the_file(lead, (Exception,)):
        file = pyarrow.parquet.ParquetFile(source.stream.spooled(stack))
        source.check_edges(n_rows := file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        memory.require(size + 8 * n_rows * file.metadata.num_columns, f"{n_rows:,} rows")
        table = file.read()
        table.validate(full=True)  # We follow its offsets without a check of our own.
    return table


def read(source: Source) -> Graph:
    directed, threshold = source.options.directed, source.options.threshold
    with source.blaming_the_file(), arrow.opened(load(source)) as table:
        try:
            if source.options.columns is None:
                graph = tables.from_any_table(table, directed, threshold, source.warn)
            else:
                names = [name.encode() for name in table.headings]
                ends = chosen_columns(source, source.options.columns, names, len(names), None)
                graph = tables.from_edge_table(table, directed, threshold, source.warn, ends)
        except tables.EndsError as error:
            listing = ", ".join(map(quote, table.headings[:20]))
            cause = f"{error.doubt}; to name the ends among {listing}, set the option columns"
            raise source.error(cause) from None
    source.check_vertices(graph.n_vertices)
    doubts.check_labels(graph, source.warn)
    return graph
