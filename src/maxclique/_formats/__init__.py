"""Reading and writing graph files."""

from __future__ import annotations

import codecs
import os
from collections.abc import Sequence
from importlib import import_module
from typing import IO, Any

from maxclique import _checks
from maxclique._atomic import replacing
from maxclique._formats import registry
from maxclique._formats.opening import open_stream
from maxclique._formats.source import Options, Source
from maxclique._graphs.adjacency import Directed, DirectionError, check_directed
from maxclique._graphs.storage import MAX_VERTICES
from maxclique._interop import as_graph
from maxclique.graph import Graph

_DEFAULTS = Options()


def read(
    file: str | os.PathLike[str] | IO[Any],
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[int | str] | None = None,
    encoding: str | None = None,
    directed: Directed = None,
    max_vertices: int = _DEFAULTS.max_vertices,
    max_edges: int = _DEFAULTS.max_edges,
    max_line_length: int = _DEFAULTS.max_line_length,
) -> Graph:
    """Read a graph from a path or an open file, plain or compressed.

    Everything is found from the content. Where a file can be read in two ways, the error names
    the option that decides.

    Parameters
    ----------
    format
        One of the names in docs/formats.md.
    header
        Whether the first row of a table is a header.
    columns
        The two columns that hold an edge's ends, by name or by position from 0.
    encoding
        Needed only for text that is not UTF-8, UTF-16 or Windows-1252.
    directed
        For one-way links: whether an edge needs "either" direction or "both".
    max_vertices, max_edges, max_line_length
        Input past these limits is refused before memory is taken.

    Raises
    ------
    GraphFormatError
        With the file, the line and the cause.
    MemoryError
        With the size needed, if the graph does not fit.
    """
    from maxclique._formats.detection import detect

    chosen = None if format is None else registry.by_name(format)
    check_directed(directed)
    if header not in (None, True, False):
        raise TypeError(f"header must be True, False or None, not {header!r}")
    options = Options(
        header=header,
        columns=_check_columns(columns),
        encoding=_check_encoding(encoding),
        directed=directed,
        max_vertices=min(_checks.integer("max_vertices", max_vertices), MAX_VERTICES),
        max_edges=_checks.integer("max_edges", max_edges),
        max_line_length=_checks.integer("max_line_length", max_line_length, least=1),
    )
    with open_stream(file) as stream:
        source = Source(stream, options)
        chosen = chosen or registry.FORMATS[detect(source)]
        try:
            graph: Graph = chosen.function(chosen.reader)(source)
        except DirectionError as error:
            raise source.error(
                f"{error.subject}; set the option directed to either or both, "
                'as in as_graph(..., directed="either")'
            ) from None
        except MemoryError as error:
            raise MemoryError(f"{source.name}: {str(error) or 'out of memory'}") from None
    source.issue_warnings()
    return graph


def _check_columns(columns: Sequence[int | str] | None) -> tuple[int | str, ...] | None:
    if columns is None:
        return None
    if isinstance(columns, str) or len(columns) != 2:
        raise ValueError(f"columns must be two names or positions, not {columns!r}")
    return tuple(
        c if isinstance(c, str) else _checks.integer("columns", c, 0, 2**20) for c in columns
    )


def _check_encoding(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        "".encode(encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    return codecs.lookup(encoding).name


def write(graph: Any, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Save a graph. The file is replaced all at once, or not at all.

    Without `format`, the suffix decides; a further .gz, .bz2 or .xz compresses. Formats that
    number their vertices drop labels, and only some keep weights: npz keeps everything.
    """
    path = _checks.path("path", path)
    chosen, compressor = registry.for_writing(path, format)
    blocks = chosen.function(chosen.writer)(as_graph(graph))
    with replacing(path) as stream:
        if compressor is None:
            stream.writelines(blocks)
            return
        # An empty name keeps the temporary one out of the gzip header.
        module = import_module(compressor)
        is_gzip = compressor == "gzip"
        with (
            module.GzipFile("", "wb", 6, stream, 0)
            if is_gzip
            else module.open(stream, "wb") as packed
        ):
            packed.writelines(blocks)
