"""The caller's limits as the kernels take them: rows of integer costs, each with a capacity."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from maxclique._common.types import Array, Indices, Offsets

LARGEST_CAPACITY = 2**61 + 2**10
"""A capacity and a cost together then fit into 64 bits."""


class Knapsacks:
    """The entries are kept by vertex. Each cost is from 1 to one above its row's capacity."""

    def __init__(
        self, n_vertices: int, capacities: Array, vertices: Array, rows: Array, costs: Array
    ) -> None:
        order = np.argsort(vertices, kind="stable")
        self.capacities: Array = capacities.astype(np.int64)
        self.vertices: Indices = vertices[order].astype(np.int32)
        self.rows: Indices = rows[order].astype(np.int32)
        self.costs: Array = np.minimum(costs[order], self.capacities[self.rows] + 1)
        self.starts = _starts(self.vertices, n_vertices)

    def __len__(self) -> int:
        return len(self.capacities)

    def left_by(self, chosen: Indices) -> Array:
        """What these vertices leave of each capacity. Negative if they do not fit."""
        is_chosen = np.zeros(len(self.starts), np.bool_)
        is_chosen[chosen] = True
        rows, costs = self.rows[(own := is_chosen[self.vertices])], self.costs[own]
        left = self.capacities.copy()
        np.subtract.at(left, rows, costs)
        # Those that have wrapped around are told by their rough sums.
        return np.where(np.bincount(rows, costs, len(self)) > 2.0**62, -1, left)

    def among(self, ids: Indices, chosen: Indices) -> Knapsacks:
        """For a subgraph, beside vertices that fit. The rows keep their numbers."""
        numbers = np.full(len(self.starts), -1, np.int32)
        numbers[ids] = np.arange(len(ids), dtype=np.int32)
        kept = (vertices := numbers[self.vertices]) >= 0
        entries = vertices[kept], self.rows[kept], self.costs[kept]
        return Knapsacks(len(ids), self.left_by(chosen), *entries)

    def with_rows(self, rows: Array) -> Knapsacks:
        numbers = np.full(len(self), -1, np.int32)
        numbers[rows] = np.arange(len(rows))
        kept = (new := numbers[self.rows]) >= 0
        entries = self.vertices[kept], new[kept], self.costs[kept]
        return Knapsacks(len(self.starts) - 1, self.capacities[rows], *entries)

    def joined(self, other: Knapsacks) -> Knapsacks:
        return Knapsacks(
            len(self.starts) - 1,
            np.concatenate((self.capacities, other.capacities)),
            np.concatenate((self.vertices, other.vertices)),
            np.concatenate((self.rows, other.rows + len(self))),
            np.concatenate((self.costs, other.costs)),
        )

    def priced_costs(self, prices: Array) -> Array:
        return np.bincount(self.vertices, prices[self.rows] * self.costs, len(self.starts) - 1)

    @property
    def arrays(self) -> tuple[Array, ...]:
        """All that defines it."""
        return self.capacities, self.starts, self.rows, self.costs

    @cached_property
    def by_rows(self) -> tuple[Offsets, Indices, Array]:
        """The start of each row, and the members and costs of one row after another."""
        order = np.argsort(self.rows, kind="stable")
        return _starts(self.rows, len(self)), self.vertices[order], self.costs[order]

    @cached_property
    def dearest(self) -> Array:
        dearest = np.zeros(len(self), np.int64)
        np.maximum.at(dearest, self.rows, self.costs)
        return dearest

    @cached_property
    def total_costs(self) -> Array:
        return np.bincount(self.rows, self.costs, len(self)).astype(np.float64)

    @cached_property
    def mean_costs(self) -> Array:
        return np.maximum(self.total_costs / np.maximum(np.diff(self.by_rows[0]), 1), 1)

    @cached_property
    def is_count(self) -> Array:
        is_count = (self.dearest == 1) & (self.capacities > 0) & (self.capacities < 2**30)
        return np.asarray(is_count, np.uint8)

    @cached_property
    def scales(self) -> Array:
        """In a relaxation a row has this limit, and factors near 1. A limit of 1 means a clique."""
        scales = np.clip(np.rint(self.capacities / self.mean_costs), 2, 2**20).astype(np.int64)
        return np.where(self.is_count, self.capacities, scales)

    @cached_property
    def factors_per_cost(self) -> Array:
        """So much too low that a product with a cost is rounded down."""
        return np.asarray((1 - 2.0**-50) * self.scales / np.maximum(self.capacities, 1))

    @cached_property
    def factors(self) -> Array:
        """In the order of `by_rows`."""
        starts, _, costs = self.by_rows
        return np.asarray(costs * self.factors_per_cost.repeat(np.diff(starts)))


def _starts(owners: Indices, size: int) -> Offsets:
    return np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=size)))).astype(np.int64)
