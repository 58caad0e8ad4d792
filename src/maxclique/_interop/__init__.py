"""Accepting the graph objects of other libraries. None of them is imported here."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from maxclique._graphs.adjacency import Directed, check_directed
from maxclique._interop import containers
from maxclique._interop.libraries import LIBRARIES, Library
from maxclique._interop.weights import as_array
from maxclique.graph import Graph


def as_graph(source: Any, *, directed: Directed = None, weight: Any = None) -> Graph:
    """Convert another library's graph or a matrix to a `Graph`, keeping its labels.

    Parameters
    ----------
    source
        A NetworkX, igraph, rustworkx or NetworKit graph, a pandas edge table, a SciPy sparse
        matrix, a square NumPy array or nested list, a dictionary of neighbours, a list of pairs,
        or a `Graph`.
    directed
        Needed for a directed graph, or a matrix that is neither symmetric nor triangular.
        "either" joins two vertices linked in any direction, "both" only those linked in both.
    weight
        Vertex weights to attach: the name of a vertex attribute, a mapping from labels, or an
        array by index. True keeps a `Graph`'s own, or takes the attribute "weight".
    """
    if isinstance(source, Graph) and weight is None and directed is None:
        return source
    check_directed(directed)
    library = None if isinstance(source, Graph) else _library_of(source)
    graph = library.convert(source, directed) if library else _convert(source, directed)
    if weight is None or weight is False:
        return graph
    if weight is True and graph.weights is not None:
        return graph
    if weight is True or isinstance(weight, str):
        if library is None or library.attribute is None:
            lack = "weights" if weight is True else f"vertex attribute {weight!r}"
            raise ValueError(f"the graph has no {lack}; pass weight as a mapping or an array")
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


def _convert(source: Any, directed: Directed) -> Graph:
    if isinstance(source, Graph):
        return source
    sparse = sys.modules.get("scipy.sparse")
    if isinstance(source, np.ndarray) or (sparse and sparse.issparse(source)):
        return Graph.from_adjacency(source, directed=directed)
    if isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a graph, not a path; load it with read({os.fspath(source)!r})")
    if isinstance(source, Mapping):
        return containers.from_neighbours(source, directed)
    if isinstance(source, list | tuple | Set):
        return containers.from_rows(source, directed)
    raise TypeError(
        f"cannot make a graph from {type(source).__name__}; "
        "use Graph.from_edges for pairs of vertices, or Graph.from_adjacency for a matrix"
    )
