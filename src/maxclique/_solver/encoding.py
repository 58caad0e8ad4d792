"""An independent set with one vertex of each clique of a partition, as clauses."""

from __future__ import annotations

import numpy as np

from maxclique._graphs.storage import AdjacencyLists
from maxclique._types import Array, Flags, Indices


class Encoding:
    """A clause for each clique, and one for each edge between two cliques.

    Edges within a clique need none, since any one true member will do. If no clique may be missed,
    a pair is one variable, and a vertex with a single neighbour outside its clique is true whenever
    that is false. A formula that was written as a graph comes back as it was.
    """

    def __init__(self, lists: AdjacencyLists, owners: Indices) -> None:
        n = lists.n_vertices
        self._owners = owners
        members = np.argsort(owners, kind="stable")
        sizes = np.bincount(owners)
        starts = np.concatenate(([0], np.cumsum(sizes)))
        edges = lists.pairs()
        edges = edges[owners[edges[:, 0]] != owners[edges[:, 1]]]
        opposite = np.full(n, -1)
        is_leaf = (np.bincount(edges.ravel(), minlength=n) == 1) & (sizes[owners] > 2)
        for one, other in (edges.T, edges.T[::-1]):
            follows = is_leaf[one] & (opposite[other] < 0)
            opposite[one[follows]] = other[follows]
        firsts, seconds = (members[starts[:-1][sizes == 2] + i] for i in (0, 1))
        opposite[seconds] = firsts
        self._variables = np.flatnonzero(opposite < 0)
        self._literals = literals = np.zeros(n, np.int32)
        literals[self._variables] = 2 * np.arange(len(self._variables))
        literals[seconds] = literals[firsts] ^ 1
        literals[opposite >= 0] = literals[opposite[opposite >= 0]] ^ 1
        pairs = literals[edges] ^ 1
        pairs = pairs[pairs[:, 0] != pairs[:, 1] ^ 1]
        lengths = np.concatenate(([0], sizes[sizes != 2], np.full(len(pairs), 2)))
        self.starts: Array = np.cumsum(lengths)
        in_clauses = members[sizes[owners[members]] != 2]
        self.literals: Indices = np.concatenate((literals[in_clauses], pairs.ravel()))
        self.n_variables = len(self._variables)

    def values_of(self, solution: Indices) -> Flags:
        return np.isin(self._variables, solution).view(np.uint8)

    def solution_of(self, values: Flags) -> Indices:
        """The values must satisfy every clause."""
        true = np.flatnonzero(values[self._literals >> 1] != self._literals & 1).astype(np.int32)
        return true.take(np.unique(self._owners[true], return_index=True)[1])
