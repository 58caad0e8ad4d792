"""The graph that a proof is about."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._system import memory


class Lists:
    """Positive weights, and each vertex's conflicts, or else the vertices that it can go with."""

    def __init__(
        self, offsets: Array, neighbours: Indices, weights: Array, lists_conflicts: bool
    ) -> None:
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights
        self.lists_conflicts, self.n = lists_conflicts, len(weights)
        self._number = np.full(self.n, -1, np.int32)

    def of(self, v: int) -> Indices:
        return self.neighbours[self.offsets[v] : self.offsets[v + 1]]

    def tails(self) -> Indices:
        """The owner of each entry of `neighbours`."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.offsets))

    def with_pairs(self, tails: Array, heads: Array, weights: Array | None = None) -> Lists:
        """A graph of the same kind. The tails must ascend."""
        weights = self.weights if weights is None else weights
        offsets = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=len(weights)))))
        return Lists(offsets, heads.astype(np.int32), weights, self.lists_conflicts)

    def subgraph(self, vertices: Indices) -> Lists:
        """On distinct vertices, numbered in their order. Only their own lists are read."""
        own, starts = np.arange(len(vertices), dtype=np.int32), self.offsets[vertices]
        degrees = self.offsets[vertices + 1] - starts
        places = np.arange(degrees.sum()) + np.repeat(starts - degrees.cumsum() + degrees, degrees)
        self._number[vertices] = own
        heads = self._number[self.neighbours[places]]
        self._number[vertices] = -1
        tails = np.repeat(own, degrees)
        return self.with_pairs(tails[heads >= 0], heads[heads >= 0], self.weights[vertices])

    def at_both_ends(self) -> Lists:
        """For lists that name each pair only once."""
        tails, heads = self.tails(), self.neighbours
        tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
        order = np.argsort(tails, kind="stable")
        return self.with_pairs(tails[order], heads[order])

    def listing(self, conflicts: bool) -> Lists:
        """The same graph, with lists of this kind."""
        if conflicts == self.lists_conflicts:
            return self
        size = self.n**2 + 20 * (self.n**2 - len(self.neighbours))
        memory.require(size, f"the complement of a graph of {self.n:,} vertices")
        is_listed = ~np.eye(self.n, dtype=np.bool_)
        is_listed[self.tails(), self.neighbours] = False
        other = self.with_pairs(*np.nonzero(is_listed))
        other.lists_conflicts = conflicts
        return other
