"""An independent set with one vertex of each clique of a partition, as clauses."""

from __future__ import annotations

import numpy as np

from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._types import Array, Flags, Indices


class Encoding:
    """A clause for each clique, and one for each edge between two cliques.

    Edges within a clique need none, since any one true member will do. If no clique may be missed,
    a pair is one variable, and a vertex with a single neighbour outside its clique is true whenever
    that is false. A formula that was written as a graph comes back as it was.
    """

    starts: Array
    literals: Indices

    def __init__(self, owners: Indices) -> None:
        self._owners = owners
        self._members = np.argsort(owners, kind="stable")
        self._sizes = np.bincount(owners)

    def build(self, lists: AdjacencyLists, control: SearchControl) -> bool:
        """False if the search was stopped first."""
        owners, members, sizes = self._owners, self._members, self._sizes
        tails, heads = np.repeat(np.arange(len(owners)), lists.degrees()), lists.neighbours
        is_kept = (tails < heads) & (np.repeat(owners, lists.degrees()) != owners.take(heads))
        if control.must_stop():
            return False
        tails, heads = tails[is_kept], heads[is_kept]
        self._choose_literals(tails, heads)
        if control.must_stop():
            return False
        firsts, seconds = self._literals.take(tails) ^ 1, self._literals.take(heads) ^ 1
        is_kept = firsts != seconds ^ 1
        pairs = np.column_stack((firsts[is_kept], seconds[is_kept]))
        self.starts = np.cumsum(np.concatenate(([0], sizes[sizes != 2], np.full(len(pairs), 2))))
        in_clauses = members[sizes[owners[members]] != 2]
        self.literals = np.concatenate((self._literals[in_clauses], pairs.ravel()))
        return not control.must_stop()

    def _choose_literals(self, tails: Array, heads: Array) -> None:
        n, sizes = len(self._owners), self._sizes
        outside = np.bincount(tails, minlength=n) + np.bincount(heads, minlength=n)
        is_leaf = (outside == 1) & (sizes[self._owners] > 2)
        opposite = np.full(n, -1)
        for one, other in ((tails, heads), (heads, tails)):
            follows = is_leaf[one] & (opposite[other] < 0)
            opposite[one[follows]] = other[follows]
        pair_ends = np.cumsum(sizes)[sizes == 2]
        firsts, seconds = self._members[pair_ends - 2], self._members[pair_ends - 1]
        opposite[seconds] = firsts
        self._variables = np.flatnonzero(opposite < 0)
        self.n_variables = len(self._variables)
        self._literals = literals = np.zeros(n, np.int32)
        literals[self._variables] = 2 * np.arange(self.n_variables)
        literals[seconds] = literals[firsts] ^ 1
        literals[opposite >= 0] = literals[opposite[opposite >= 0]] ^ 1

    def values_of(self, solution: Indices) -> Flags:
        return np.isin(self._variables, solution).view(np.uint8)

    def solution_of(self, values: Flags) -> Indices:
        """The values must satisfy every clause."""
        true = np.flatnonzero(values[self._literals >> 1] != self._literals & 1).astype(np.int32)
        return true.take(np.unique(self._owners[true], return_index=True)[1])
