"""Checks reductions. After each, the old optimum is at most `gained` plus the new one."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from maxclique._checker.graphs import Lists
from maxclique._common.types import Indices
from maxclique._core.step_reader import StepReader

TAKE, TRANSFER, DROP, FOLD, CROWN = range(1, 6)


def require(condition: object, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


class Reduced:
    """A vertex that is gone has the weight 0, and may linger in the sets of others."""

    def __init__(self, graph: Lists, reader: StepReader) -> None:
        self._graph, self._reader = graph.listing(conflicts=True), reader
        self.weights: list[int] = graph.weights.tolist()
        self.gained = 0
        self._sets: dict[int, set[int]] = {}
        self._folded: set[int] = set()
        """The vertices that have gained conflicts."""

    def _conflicts(self, v: int) -> set[int]:
        if v not in self._sets:
            self._sets[v] = set(self._graph.of(v).tolist())
        return self._sets[v]

    def _rivals(self, v: int) -> set[int]:
        """Its conflicts among the vertices that are left."""
        self._sets[v] = {u for u in self._conflicts(v) if self.weights[u]}
        return self._sets[v]

    def _vertex(self) -> int:
        v = self._reader.below(self._graph.n)
        require(self.weights[v], f"vertex {v} is gone")
        return v

    def _remove(self, *vertices: int) -> None:
        for v in vertices:
            self.weights[v] = 0
            self._sets.pop(v, None)

    def apply(self, step: int) -> None:
        if step == CROWN:
            count = self._reader.below(self._graph.n + 1)
            self._crown(count)
            return
        v, weights = self._vertex(), self.weights
        if step == DROP:  # Whoever holds v can hold u instead.
            u, around = self._vertex(), self._conflicts(v)
            is_dominated = u in around and self._rivals(u) - {v} <= around
            require(is_dominated and weights[u] >= weights[v], f"vertex {u} cannot replace {v}")
            self._remove(v)
            return
        own, rivals = weights[v], self._rivals(v)
        if step == TAKE:
            require(own >= sum(weights[u] for u in rivals), f"the rivals of {v} outweigh it")
            self._remove(*rivals)
        elif step == TRANSFER:  # A solution holds v or just one of its rivals.
            is_clique = all(b in self._conflicts(a) for a, b in combinations(rivals, 2))
            require(is_clique, f"the rivals of vertex {v} are not all in conflict")
            for u in rivals:
                weights[u] = max(weights[u] - own, 0)
        else:
            self._fold(v, rivals)
        self._remove(v)
        self.gained += own

    def _fold(self, v: int, rivals: set[int]) -> None:
        """Some optimum holds v or both rivals. One of those stands for the second choice."""
        kept, weights = self._vertex(), self.weights
        require(len(rivals) == 2 and kept in rivals, f"vertex {v} does not have these two rivals")
        (other,) = rivals - {kept}
        is_between = (
            max(weights[kept], weights[other]) <= weights[v] < weights[kept] + weights[other]
        )
        require(is_between and other not in self._conflicts(kept), f"vertex {v} cannot be folded")
        weights[kept] += weights[other] - weights[v]
        for u in self._rivals(other):
            self._conflicts(kept).add(u)
            self._conflicts(u).add(kept)
            self._conflicts(u).discard(other)
        self._folded.add(kept)
        self._remove(other)

    def _crown(self, count: int) -> None:
        """Each vertex of the crown can replace the rivals that it pays for. All are paid for."""
        crown, paid, weights = set[int](), set[int](), self.weights
        for _ in range(count):
            crown.add(v := self._vertex())
            payees = self._reader.vertices(self._graph.n).tolist()
            is_paid = sum(weights[u] for u in payees) <= weights[v]
            require(is_paid and self._conflicts(v).issuperset(payees), f"vertex {v} cannot pay")
            paid.update(payees)
        require(len(crown) == count and not crown & paid, "a vertex is in a crown twice")
        require(all(self._rivals(v) <= paid for v in crown), "a rival of a crown is not paid for")
        self.gained += sum(weights[v] for v in crown)
        self._remove(*crown, *paid)

    def renumbered(self, vertices: Indices) -> Lists:
        """The vertices must be distinct."""
        graph, weights = self._graph, np.array(self.weights, np.int64)
        is_all = weights[vertices].all() and len(vertices) == np.count_nonzero(weights)
        require(is_all, "a new numbering does not list just the vertices that are left")
        folded = [v for v in self._folded if weights[v]]
        added = np.array([(v, u) for v in folded for u in self._rivals(v)], np.int32).reshape(-1, 2)
        number = np.full(graph.n, -1, np.int32)
        number[vertices] = np.arange(len(vertices))
        tails = number[np.concatenate((graph.tails(), added[:, 0], added[:, 1]))]
        heads = number[np.concatenate((graph.neighbours, added[:, 1], added[:, 0]))]
        pairs = np.sort((tails.astype(np.int64) << 32 | heads)[(tails >= 0) & (heads >= 0)])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        return graph.with_pairs(pairs >> 32, pairs & 0xFFFFFFFF, weights[vertices])
