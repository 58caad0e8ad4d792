"""Reading and writing graph files."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import IO, Any

from maxclique._common import checks
from maxclique._formats import registry
from maxclique._formats.opening import open_stream
from maxclique._formats.source import Options, Source
from maxclique._graphs.adjacency import Directed, DirectionError, check_directed
from maxclique._graphs.scores import ScoreError, threshold_of
from maxclique._graphs.storage import MAX_VERTICES
from maxclique._system.atomic import replacing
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
    at_least: float | None = None,
    at_most: float | None = None,
    absolute: bool = False,
    score: str | int | None = None,
    vertices: str | os.PathLike[str] | IO[Any] | None = None,
    sheet: str | int | None = None,
    label: str | None = None,
    max_vertices: int = _DEFAULTS.max_vertices,
    max_edges: int = _DEFAULTS.max_edges,
    max_line_length: int = _DEFAULTS.max_line_length,
) -> Graph:
    """Read a graph from a path or an open file, plain or compressed.

    Everything is found from the content. Where a file can be read in two ways, the error names
    the option that decides.

    Parameters
    ----------
    file
        A path, or a file that is open for reading.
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
    at_least, at_most
        A pair is an edge only if its score is within these, zero included. Every vertex stays.
        The diagonal and a missing score make no edge.
    absolute
        Compare each score's absolute value, as suits correlations.
    score
        The column or edge attribute that holds the scores, if there are several.
    vertices
        A table of vertices. It adds those without edges, and weights from a column "weight".
    sheet
        The sheet of a workbook, by name or by position from 0.
    label
        The vertex attribute, or the column of `vertices`, whose values become the labels.
    max_vertices, max_edges, max_line_length
        Input past these limits is refused before memory is taken.

    Returns
    -------
    Graph
        With the file's own labels, and its vertex weights if it has any.

    Raises
    ------
    GraphFormatError
        With the file, the line and the cause.
    MemoryError
        With the size needed, if the graph does not fit.

    Warns
    -----
    GraphFormatWarning
        If the graph is perhaps not the one meant.

    Examples
    --------
    >>> import io
    >>> table = io.StringIO("source,target,score\\nLi,Zoë,0.9\\nZoë,Omar,0.8\\nLi,Omar,0.2\\n")
    >>> read(table, at_least=0.5)
    <Graph with 3 vertices and 2 edges>
    """
    layout = format, header, columns, encoding, directed
    limits = max_vertices, max_edges, max_line_length
    threshold = threshold_of(at_least, at_most, score, absolute)
    options = checked_options(Options(*layout, *limits, threshold, vertices, sheet, label))
    with _opened(file, options) as (source, chosen):
        graph = _read_one(source, chosen)
    source.issue_warnings()
    return graph


def read_all(
    source: str | os.PathLike[str] | IO[Any],
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[int | str] | None = None,
    encoding: str | None = None,
    directed: Directed = None,
    at_least: float | None = None,
    at_most: float | None = None,
    absolute: bool = False,
    score: str | int | None = None,
    vertices: str | os.PathLike[str] | IO[Any] | None = None,
    sheet: str | int | None = None,
    label: str | None = None,
    max_vertices: int = _DEFAULTS.max_vertices,
    max_edges: int = _DEFAULTS.max_edges,
    max_line_length: int = _DEFAULTS.max_line_length,
) -> Iterator[Graph]:
    """Read each graph of a graph6 or sparse6 stream, lazily. Any other file holds one graph.

    Parameters
    ----------
    source
        A path, or a file that is open for reading.
    format, header, columns, encoding, directed, at_least, at_most, absolute, score
        As in `read`.
    vertices, sheet, label, max_vertices, max_edges, max_line_length
        As in `read`, for each graph.

    Yields
    ------
    Graph
        The next one in the file.

    Raises
    ------
    GraphFormatError
        On reaching a fault, after the graphs before it.

    Examples
    --------
    >>> import io
    >>> [graph.n_edges for graph in read_all(io.StringIO("C~\\nCl\\n"))]
    [6, 4]
    """
    layout = format, header, columns, encoding, directed
    limits = max_vertices, max_edges, max_line_length
    threshold = threshold_of(at_least, at_most, score, absolute)
    options = checked_options(Options(*layout, *limits, threshold, vertices, sheet, label))
    return _each_graph(source, options)


def _each_graph(file: Any, options: Options) -> Iterator[Graph]:
    with _opened(file, options) as (source, chosen):
        if (streamer := registry.FORMATS[chosen].streamer) and options.vertices is None:
            yield from registry.load(streamer)(source)
            return
        graph = _read_one(source, chosen)
    source.issue_warnings()
    yield graph


def _read_one(source: Source, format: str) -> Graph:
    options, reader = source.options, registry.load(registry.FORMATS[format].reader)
    if options.vertices is None:
        graph: Graph = reader(source)
        return graph
    from maxclique._formats import vertex_table

    source.options = options._replace(label=None)
    return vertex_table.add_to(reader(source), source, options.label)


def _refuse_idle_options(source: Source, format: str) -> None:
    options = source.options
    if options.threshold and format in registry.WITHOUT_SCORES:
        raise ScoreError.lacking(f"the format {format}", options.threshold)
    if options.sheet is not None and format != "spreadsheet":
        raise source.error("this is no workbook, so the option sheet cannot apply")
    has_attributes = format in registry.WITH_VERTEX_ATTRIBUTES or options.vertices is not None
    if options.label is not None and not has_attributes:
        raise source.error(
            f"the format {format} has no vertex attributes for the option label; "
            "give a table of them as the option vertices"
        )


@contextmanager
def _opened(file: Any, options: Options) -> Iterator[tuple[Source, str]]:
    from maxclique._formats.guessing.detection import detect, detect_container

    with open_stream(file) as stream:
        source = Source(stream, options)
        if stream.is_workbook and options.format not in (None, "spreadsheet", "edgelist", "matrix"):
            raise source.error("this is a spreadsheet; leave out the option format")
        try:
            is_workbook = options.format and detect_container(source) == "spreadsheet"
            format = "spreadsheet" if is_workbook else options.format or detect(source)
            _refuse_idle_options(source, format)
            yield source, format
        except ScoreError as error:
            raise source.error(str(error)) from None
        except DirectionError as error:
            raise source.error(
                f"{error.subject}; set the option directed to either or both, "
                "to say which directions make an edge"
            ) from None
        except MemoryError as error:
            raise MemoryError(f"{source.name}: {str(error) or 'out of memory'}") from None


def checked_options(given: Options) -> Options:
    if given.format is not None:
        registry.by_name(given.format)
    check_directed(given.directed)
    if given.header not in (None, True, False):
        raise TypeError(f"header must be True, False or None, not {given.header!r}")
    if given.label is not None and not isinstance(given.label, str):
        raise TypeError(f"label must be the name of an attribute, not {given.label!r}")
    if given.vertices is not None and not hasattr(given.vertices, "read"):
        checks.path("vertices", given.vertices)
    is_position = given.sheet is not None and not isinstance(given.sheet, str)
    return given._replace(
        sheet=checks.integer("sheet", given.sheet) if is_position else given.sheet,
        header=None if given.header is None else bool(given.header),
        columns=_check_columns(given.columns),
        encoding=_check_encoding(given.encoding),
        max_vertices=min(checks.integer("max_vertices", given.max_vertices), MAX_VERTICES),
        max_edges=checks.integer("max_edges", given.max_edges),
        max_line_length=checks.integer("max_line_length", given.max_line_length, least=1),
    )


def _check_columns(columns: Sequence[int | str] | None) -> tuple[int | str, ...] | None:
    if columns is None:
        return None
    if isinstance(columns, str) or len(columns) != 2:
        raise ValueError(f"columns must be two names or positions, not {columns!r}")
    return tuple(
        c if isinstance(c, str) else checks.integer("columns", c, 0, 2**20) for c in columns
    )


def _check_encoding(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        "".encode(encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    return codecs.lookup(encoding).name


def write(
    graph: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    problem: str | None = None,
    weight: Any = None,
) -> None:
    """Save a graph, or its problem for another solver. The file is replaced whole, or not at all.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    path
        Its suffix chooses the format, and a further .gz, .bz2 or .xz compresses.
    format
        One of the names in docs/formats.md, in place of the suffix. Formats that number their
        vertices drop labels, and only some keep weights: npz keeps everything.
    problem
        For lp, mps and opb: "clique", the default, "independent-set" or "vertex-cover".
    weight
        As in `as_graph`. In lp, mps and opb each vertex counts 1 without it, as in a search.

    Raises
    ------
    ValueError
        If the suffix is unknown, or the format cannot hold a label.
    OSError
        If the file cannot be written or replaced.

    Examples
    --------
    >>> write([("a", "b"), ("b", "c")], "path.npz")
    >>> read("path.npz").labels
    ('a', 'b', 'c')
    """
    path = checks.path("path", path)
    chosen, compressor = registry.for_writing(path, format)
    blocks = registry.encode(chosen, graph, problem, weight)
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
