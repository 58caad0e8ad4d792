"""The immutable graph that every solver takes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from maxclique._common import checks
from maxclique._common.types import Array, Indices, Label, LabelList, Labels
from maxclique._core import csr
from maxclique._graphs import adjacency, matrices
from maxclique._graphs.adjacency import Directed
from maxclique._graphs.labels import number_edges
from maxclique._graphs.scores import threshold_of
from maxclique._graphs.storage import (
    MAX_VERTICES,
    NO_LOOPS,
    AdjacencyLists,
    BitMatrix,
    Storage,
    from_pairs,
    from_rows,
    require_matrix,
)
from maxclique._system import kernels

__all__ = ["Graph"]

_PICKLE_VERSION = 1
_FLAGS = (bool, np.bool_)


class Graph:
    """An undirected graph without repeated edges. Loops count only under `loops="conflict"`.

    It is immutable, picklable and safe to share between threads, and `==` compares identity. Build
    one with `Graph.from_edges`, `from_groups`, `from_adjacency` or `from_points`, or with `read` or
    `as_graph`.

    Attributes
    ----------
    n_vertices, n_edges, density
        Its size.
    labels, weights
        Each vertex's name and weight, by its index from 0.

    Examples
    --------
    >>> graph = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    >>> graph.n_vertices, graph.n_edges, graph.labels
    (4, 4, ('a', 'b', 'c', 'd'))
    """

    __slots__ = ("__weakref__", "_labels", "_positions", "_storage", "_weights")
    _storage: Storage
    _labels: Labels
    _weights: Array | None
    _positions: dict[Label, int] | None

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("build a Graph with Graph.from_edges, from_adjacency, read or as_graph")

    @classmethod
    def _of(
        cls, storage: Storage, labels: Labels | None = None, weights: Array | None = None
    ) -> Graph:
        graph = object.__new__(cls)
        graph._storage = storage
        graph._labels = range(storage.n_vertices) if labels is None else labels
        graph._weights = weights
        graph._positions = None
        if weights is not None:
            weights.flags.writeable = False
        return graph

    @classmethod
    def from_edges(cls, edges: Iterable[Any], n_vertices: int | None = None) -> Graph:
        """Build a graph from pairs of vertices.

        Parameters
        ----------
        edges
            Pairs of labels of any hashable type, or an (m, 2) array.
        n_vertices
            If given, the vertices are the integers from 0 to one less, isolated ones included.

        Returns
        -------
        Graph
            Without `n_vertices` it has just the labels that appear: integers in ascending order,
            and others in order of appearance.

        Examples
        --------
        >>> Graph.from_edges([(7, 2), (2, 5)]).labels
        (2, 5, 7)
        >>> Graph.from_edges([(0, 1), (1, 2)], n_vertices=4)
        <Graph with 4 vertices and 2 edges>
        """
        if n_vertices is not None:
            n_vertices = checks.integer("n_vertices", n_vertices, most=MAX_VERTICES)
        if isinstance(edges, str | bytes):
            raise TypeError("edges must be pairs of vertices; to load a file use read")
        if hasattr(edges, "columns"):
            raise TypeError("edges must be pairs of vertices; for a table use as_graph")
        pairs, labels = number_edges(edges, n_vertices)
        return cls._of(from_pairs(len(labels), pairs), labels)

    @classmethod
    def from_groups(cls, groups: Iterable[Iterable[Label]]) -> Graph:
        """Build a graph in which each group of labels is a clique.

        For an independent set, a group says "at most one of these".

        Parameters
        ----------
        groups
            Collections of labels. A group of one adds a vertex.

        Returns
        -------
        Graph
            Its vertices are ordered as in `from_edges`.

        Raises
        ------
        TypeError
            For a text where a group is expected.
        MemoryError
            If the groups make more edges than fit.

        Examples
        --------
        >>> Graph.from_groups([["a", "b", "c"], ["c", "d"], ["e"]])
        <Graph with 5 vertices and 4 edges>
        """
        from maxclique._graphs.groups import from_groups

        return cls._of(*from_groups(groups))

    @classmethod
    def from_adjacency(
        cls,
        matrix: Any,
        *,
        directed: Directed = None,
        at_least: float | None = None,
        at_most: float | None = None,
        absolute: bool = False,
    ) -> Graph:
        """Build a graph from a square matrix.

        Parameters
        ----------
        matrix
            A NumPy or SciPy matrix, or nested lists. Each non-zero entry is an edge.
        directed
            As in `as_graph`.
        at_least, at_most
            With these, an entry is an edge if it is within them, zero included. The diagonal, NaN
            and what a sparse matrix does not store make none.
        absolute
            Compare each entry's absolute value, as suits correlations.

        Returns
        -------
        Graph
            Its labels are the row numbers, from 0.

        Raises
        ------
        ValueError
            If the edges are neither symmetric nor triangular, and `directed` is not given.

        Examples
        --------
        >>> Graph.from_adjacency([[1, 0.8, 0.1], [0.8, 1, 0.7], [0.1, 0.7, 1]], at_least=0.7)
        <Graph with 3 vertices and 2 edges>
        """
        adjacency.check_directed(directed)
        threshold = threshold_of(at_least, at_most, absolute=absolute)
        return cls._of(matrices.from_matrix(matrix, directed, threshold))

    @classmethod
    def from_points(
        cls,
        points: Any,
        *,
        at_most: float | None = None,
        at_least: float | None = None,
        metric: str = "euclidean",
        labels: Any = None,
        threads: int | None = None,
    ) -> Graph:
        """Build a graph with a vertex for each row, and an edge where a distance is within limits.

        With `at_most`, an independent set is a choice of rows that lie farther apart than that.
        docs/points.md defines the metrics, and says how ties are rounded.

        Parameters
        ----------
        points
            An array or nested lists with a row for each point, a list of words or of RDKit's bit
            vectors, a mapping from labels to those, or a pandas, polars or Arrow table or column.
        at_most, at_least
            The limits, of which one is needed. A distance that equals a limit is within it.
        metric
            "euclidean", "manhattan", "chebyshev" or "cosine" for numbers; "haversine" for latitude
            and longitude in degrees, with limits in kilometres; "jaccard" or "tanimoto" for bits;
            "levenshtein" for words; "hamming" for words of one length, or for integers.
        labels
            A different one for each row, or the name of the table's column that holds them.
        threads
            By default, all usable CPUs. The graph does not depend on it.

        Returns
        -------
        Graph
            Vertex i is row i. Its label is by default from pandas' index, or else i.

        Raises
        ------
        ValueError
            For a row that the metric cannot measure, such as one with a missing value. It is named.
        MemoryError
            If the graph would not fit. That is found out from a sample, before it is built.

        Examples
        --------
        >>> Graph.from_points([(0, 0), (3, 4), (9, 9)], at_most=5).edge_indices().tolist()
        [[0, 1]]
        >>> Graph.from_points(["ACGT", "CGT", "TTTT"], at_most=1, metric="levenshtein")
        <Graph with 3 vertices and 1 edges>
        """
        from maxclique._points import from_points

        return cls._of(*from_points(points, at_most, at_least, metric, labels, threads))

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._storage.n_vertices

    @property
    def n_edges(self) -> int:
        """The number of edges, without loops."""
        return self._storage.n_edges

    @property
    def density(self) -> float:
        """The share of vertex pairs that are edges; 0 with fewer than two vertices."""
        n = self.n_vertices
        return 2 * self.n_edges / (n * (n - 1)) if n > 1 else 0.0

    @property
    def labels(self) -> LabelList:
        """Each vertex's label by index, as a tuple or a `range`."""
        labels = self._labels
        if isinstance(labels, np.ndarray):
            labels = self._labels = tuple(labels.tolist())
        return labels

    @property
    def weights(self) -> Array | None:
        """Each vertex's weight by index, as a read-only array; None if the graph has none."""
        return self._weights

    def degrees(self) -> Indices:
        """Count each vertex's neighbours.

        Returns
        -------
        numpy.ndarray
            The degrees, by vertex index.

        Examples
        --------
        >>> Graph.from_edges([("a", "b"), ("b", "c")]).degrees().tolist()
        [1, 2, 1]
        """
        return self._storage.degrees()

    def edge_indices(self) -> Indices:
        """List the edges by their ends' indices.

        Returns
        -------
        numpy.ndarray
            Sorted, of shape (m, 2), with the lower index first.

        Examples
        --------
        >>> Graph.from_edges([("a", "b"), ("c", "b")]).edge_indices().tolist()
        [[0, 1], [1, 2]]
        """
        pairs = self._storage.as_lists().pairs()
        if isinstance(self._storage, BitMatrix):
            return pairs
        return pairs[np.argsort(pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1])]

    def complement(self) -> Graph:
        """Build the graph with exactly the edges that this one lacks.

        Returns
        -------
        Graph
            It has the same labels and weights.

        Raises
        ------
        MemoryError
            If two matrices of one bit a pair do not fit.

        Examples
        --------
        >>> Graph.from_edges([(1, 2), (2, 3), (3, 4)]).complement().edge_indices().tolist()
        [[0, 2], [0, 3], [1, 3]]
        """
        require_matrix(self.n_vertices, copies=2)
        rows = kernels.matrix.complement(self._storage.as_rows())
        return Graph._of(from_rows(rows), self._labels, self._weights)

    def _labels_of(self, indices: Indices) -> tuple[Label, ...]:
        labels = self._labels
        if isinstance(labels, np.ndarray):
            return tuple(labels[indices].tolist())
        if isinstance(labels, range) and labels.step == 1 and abs(labels.start) < 2**62:
            return csr.as_tuple(indices, labels.start)
        return tuple(map(labels.__getitem__, indices.tolist()))

    def _indices_of(self, vertices: Iterable[Label]) -> Indices:
        labels = self.labels
        if self._positions is None and not isinstance(labels, range):
            self._positions = {label: i for i, label in enumerate(labels)}
        find = labels.index if self._positions is None else self._positions.__getitem__
        indices = []
        for vertex in vertices:
            try:
                indices.append(find(int(vertex) if isinstance(vertex, np.integer) else vertex))
            except (KeyError, ValueError, TypeError):
                raise ValueError(f"{vertex!r} is not a vertex of the graph") from None
            # True equals 1, so a mask would pass for the vertices 0 and 1.
            if isinstance(vertex, _FLAGS) and not isinstance(labels[indices[-1]], _FLAGS):
                raise ValueError(
                    f"{vertex!r} is not a vertex of the graph; give labels, not a mask"
                )
        return np.array(indices, np.int32)

    def __repr__(self) -> str:
        return f"<Graph with {self.n_vertices:,} vertices and {self.n_edges:,} edges>"

    def __getstate__(self) -> dict[str, Any]:
        state = {"version": _PICKLE_VERSION, "labels": self._labels, "weights": self._weights}
        if len(self._storage.loops):
            state["loops"] = self._storage.loops
        if isinstance(self._storage, BitMatrix):
            return {**state, "rows": self._storage.rows}
        return {**state, "offsets": self._storage.offsets, "neighbours": self._storage.neighbours}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError("this Graph was pickled by a newer release of maxclique")
        # An unpickled array may lie at any address.
        state = {
            key: np.require(value, requirements="A") if isinstance(value, np.ndarray) else value
            for key, value in state.items()
        }
        if "rows" in state:
            rows = kernels.matrix.blank(len(state["rows"]))
            rows[:] = state["rows"]
            self._storage = BitMatrix(rows)
        else:
            self._storage = AdjacencyLists(state["offsets"], state["neighbours"])
        self._storage.loops = state.get("loops", NO_LOOPS)
        self._labels, self._weights, self._positions = state["labels"], state["weights"], None
        if self._weights is not None:
            self._weights.flags.writeable = False
