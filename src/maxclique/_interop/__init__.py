"""Accepting the graph objects of other libraries. None of them is imported here."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from maxclique._graphs.adjacency import Directed, check_directed
from maxclique._graphs.matrices import from_matrix
from maxclique._graphs.scores import ScoreError, Threshold, threshold_of
from maxclique._interop import containers, doubts
from maxclique._interop.libraries import LIBRARIES, Library
from maxclique._interop.weights import as_array
from maxclique.graph import Graph


def as_graph(
    source: Any,
    *,
    directed: Directed = None,
    weight: Any = None,
    at_least: float | None = None,
    at_most: float | None = None,
    absolute: bool = False,
    score: str | int | None = None,
) -> Graph:
    """Convert another library's graph, a table or a matrix to a `Graph`, keeping its labels.

    Every function that takes a graph calls this on it. docs/api.md has a table of the sources and
    the labels that each gives.

    Parameters
    ----------
    source
        A NetworkX, igraph, rustworkx or NetworKit graph, a pandas, polars or pyarrow table, a SciPy
        sparse matrix, a square NumPy array or nested list, a dictionary of neighbours, a list of
        pairs, or a `Graph`.
    directed
        Needed for a directed graph, or a matrix that is neither symmetric nor triangular. "either"
        joins two vertices linked in any direction, "both" only those linked in both.
    weight
        Vertex weights to attach: the name of a vertex attribute, a mapping from labels, or an array
        by index. True keeps a `Graph`'s own, or takes the attribute "weight".
    at_least, at_most
        A pair is an edge only if its score is within these, zero included. Every vertex stays. The
        diagonal and a missing score make no edge. Scores come from a matrix, a table, edge
        attributes, triples (u, v, score) or a dictionary of dictionaries.
    absolute
        Compare each score's absolute value, as suits correlations.
    score
        The column or edge attribute that holds the scores, if there are several.

    Returns
    -------
    Graph
        The source itself, if it is one and no option is given.

    Raises
    ------
    ValueError
        If the source can be read in two ways, or a weight is NaN, infinite or missing. The message
        names the option that decides, or the vertex.

    Warns
    -----
    GraphFormatWarning
        If the graph is perhaps not the one meant.

    Examples
    --------
    >>> as_graph({"a": ["b", "c"], "d": []})
    <Graph with 4 vertices and 2 edges>
    >>> as_graph([("a", "b", 0.9), ("b", "c", 0.7), ("c", "d", 0.1)], at_least=0.5)
    <Graph with 4 vertices and 2 edges>
    """
    threshold = threshold_of(at_least, at_most, score, absolute)
    if isinstance(source, Graph) and weight is None and directed is None and threshold is None:
        return source
    check_directed(directed)
    library = None if isinstance(source, Graph) else _library_of(source)
    graph = (library.convert if library else _convert)(source, directed, threshold)
    if not isinstance(source, Graph):
        doubts.check_labels(graph)
    if weight is None or weight is False:
        return graph
    if isinstance(source, list | tuple | Set) or _is_table(source):
        doubts.check_weights_of_pairs(graph, weight)
    if weight is True and graph.weights is not None:
        return graph
    if weight is True or isinstance(weight, str):
        if library is None:
            lack = "weights" if weight is True else f"vertex attribute {weight!r}"
            cure = "pass weight as a mapping or an array, or give vertices a column named weight"
            if graph.weights is not None:
                cure = "weight=True uses the weights that it has"
            raise ValueError(f"the graph has no {lack}; {cure}")
        name = "weight" if weight is True else weight
        weight = library.attribute(source, name)
        if weight and all(value is None for value in weight):
            raise ValueError(
                f"vertex {graph.labels[0]!r} has no weight: no vertex has the attribute {name!r}, "
                "and the weights of edges are never used"
            )
    return Graph._of(graph._storage, graph._labels, as_array(graph, weight))


def _library_of(source: Any) -> Library | None:
    for library in LIBRARIES:
        module = sys.modules.get(library.module)
        if any(isinstance(source, getattr(module, name, ())) for name in library.classes):
            return library
    return None


def _is_pandas(source: Any) -> bool:
    return isinstance(source, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def _is_table(source: Any) -> bool:
    return _is_pandas(source) or hasattr(source, "__arrow_c_stream__")


def _convert(source: Any, directed: Directed, threshold: Threshold | None) -> Graph:
    if isinstance(source, Graph):
        if threshold is not None:
            raise ScoreError.lacking("a Graph", threshold)
        return source
    sparse = sys.modules.get("scipy.sparse")
    if isinstance(source, np.ndarray) or (sparse and sparse.issparse(source)):
        return Graph._of(from_matrix(source, directed, threshold))
    if _is_pandas(source):
        from maxclique._interop import pandas_table

        return pandas_table.convert(source, directed, threshold)
    if _is_table(source) and getattr(source, "ndim", 2) == 2:
        from maxclique._interop import arrow, tables

        with arrow.opened(source) as table:
            return tables.from_any_table(table, directed, threshold)
    if isinstance(source, getattr(sys.modules.get("polars"), "LazyFrame", ())):
        raise TypeError("a LazyFrame holds no rows yet; pass frame.collect()")
    if isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a graph, not a path; load it with read({os.fspath(source)!r})")
    # NetworkX's views of edges are mappings too, from each edge to its attributes.
    views = sys.modules.get("networkx.classes.reportviews")
    if views and isinstance(source, views.OutEdgeView | views.OutEdgeDataView):
        if threshold is None:
            return containers.from_pairs([edge[:2] for edge in source], directed)
        edges = source.data() if isinstance(source, views.OutEdgeView) else source
        return containers.from_triples([(*e[:2], *e[2:][-1:]) for e in edges], directed, threshold)
    if views and isinstance(source, views.NodeView | views.NodeDataView):
        raise TypeError("a view of nodes holds no edges; pass the NetworkX graph itself")
    if isinstance(source, Mapping):
        doubts.check_neighbours(source)
        if threshold is not None:
            return containers.from_scored_neighbours(source, directed, threshold)
        return containers.from_neighbours(source, directed)
    if isinstance(source, list | tuple | Set):
        return containers.from_rows(source, directed, threshold)
    raise TypeError(
        f"cannot make a graph from {type(source).__name__}; "
        "use Graph.from_edges for pairs of vertices, or Graph.from_adjacency for a matrix"
    )
