"""Seeded small graphs whose heaviest clique is known by other means."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bench.nested import heaviest_clique, nested_graph, random_matrix
from maxclique._common.types import Array, Indices
from maxclique._solver.part import Part

FAMILIES: tuple[str, ...] = (
    "random",
    "planted",
    "near-complete",
    "union",
    "join",
    "nested",
    "sparse",
    "packing",
)
FAMILIES += ("partition", "permutation", "circulant")
_BORDERS = (63, 64, 65, 128, 129)


class Limits(NamedTuple):
    costs: Array
    """A row for each limit."""
    capacities: Array


class Drawn(NamedTuple):
    matrix: Array
    """The pairs that a clique can hold."""
    weights: Array | None
    optimum: int
    needs_modules: bool = False
    limits: Limits | None = None

    def without(self, dropped: tuple[int, ...]) -> Drawn:
        if not dropped:
            return self
        kept = np.setdiff1d(np.arange(len(self.matrix)), dropped)
        weights = None if self.weights is None else self.weights[kept]
        limits = self.limits and self.limits._replace(costs=self.limits.costs[:, kept])
        return _solved(self.matrix[np.ix_(kept, kept)], weights, limits)

    def with_limits(self, seed: int) -> Drawn:
        """Counts and budgets, each on some of the vertices, with room for a few of them."""
        rng = np.random.default_rng([seed, 2])
        shape = int(rng.integers(1, 5)), len(self.matrix)
        dearest = rng.choice([1, 9, 100], shape[0])
        costs = rng.integers(1, dearest[:, None] + 1, shape) * (rng.random(shape) < 0.7)
        capacities = (dearest * rng.uniform(0.5, 3, shape[0])).astype(np.int64)
        return _solved(self.matrix, self.weights, Limits(costs, capacities))


def _solved(matrix: Array, weights: Array | None, limits: Limits | None = None) -> Drawn:
    values = np.ones(len(matrix), np.int64) if weights is None else weights
    if len(matrix) <= 24 and not (limits and len(matrix)):
        return Drawn(matrix, weights, heaviest_clique(matrix, values.tolist()))
    optimum = int(values[best_clique(matrix, values, limits)].sum())
    return Drawn(matrix, weights, optimum, limits=limits)


def best_clique(matrix: Array, values: Array, limits: Limits | None = None) -> Indices:
    """By NetworkX where cliques are small, or else by HiGHS."""
    n = len(matrix)
    if not limits and (n <= 32 or (n <= 48 and matrix.mean() < 0.85) or matrix.mean() < 0.72):
        import networkx as nx

        graph = nx.from_numpy_array(matrix)
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), "weight")
        return np.array(nx.max_weight_clique(graph)[0], np.int32)
    from scipy.optimize import Bounds, LinearConstraint, milp

    conflicts = np.argwhere(np.triu(~matrix, 1))
    rows = np.zeros((len(conflicts) + 1, n))
    rows[np.arange(len(conflicts))[:, None], conflicts] = 1
    constraints = [LinearConstraint(rows, ub=1)]
    if limits:
        constraints.append(LinearConstraint(limits.costs, ub=limits.capacities))
    model = {"constraints": constraints, "integrality": 1, "bounds": Bounds(0, 1)}
    point = milp(-values, **model, options={"mip_rel_gap": 0}).x
    return np.flatnonzero(point > 0.5).astype(np.int32)


def oracle(part: Part) -> Indices:
    """An optimum of one of the solver's parts."""
    lists, n = part.storage.as_lists(), part.storage.n_vertices
    matrix = np.zeros((n, n), np.bool_)
    matrix[np.repeat(np.arange(n), lists.degrees()), lists.neighbours] = True
    matrix ^= part.is_independent
    np.fill_diagonal(matrix, False)
    limits = None
    if knapsacks := part.control.knapsacks:
        limits = Limits(np.zeros((len(knapsacks), n), np.int64), knapsacks.capacities)
        limits.costs[knapsacks.rows, knapsacks.vertices] = knapsacks.costs
    return best_clique(matrix, part.weights(), limits) if n else np.empty(0, np.int32)


def _matrix(rng: np.random.Generator, family: str) -> Array:
    n = int(rng.choice(_BORDERS)) if rng.random() < 0.12 else int(rng.integers(1, 46))
    if family == "near-complete":
        return random_matrix(rng, n, 1 - rng.uniform(0, 4) / n)
    if family == "sparse":
        return ~random_matrix(rng, n := min(n, 45), rng.uniform(3, 9) / n)
    if family == "packing":
        n = min(n, 65)
        uses = (rng.random((n, n // 2 + 1)) < rng.uniform(3, 6) / n).astype(int)
        return np.asarray(uses @ uses.T == 0)
    if family == "partition":  # A constraint problem, which may or may not have a full solution.
        groups = np.arange(n := min(n, 45)) // rng.integers(2, 5)
        return np.asarray(
            (groups[:, None] != groups) & ~random_matrix(rng, n, rng.uniform(1, 5) / n)
        )
    if family == "permutation":
        first, second = rng.random((2, min(n, 45)))
        return np.asarray((first[:, None] < first) == (second[:, None] < second))
    if family == "circulant":
        is_step, places = rng.random(n := min(n, 45)) < rng.uniform(0.3, 0.8), np.arange(n)
        return np.asarray(
            is_step[np.minimum((places[:, None] - places) % n, (places - places[:, None]) % n)]
        )
    if family in ("random", "planted"):
        matrix = random_matrix(rng, n, rng.uniform(0.05, 0.9 if n < 60 else 0.5))
        hidden = rng.permutation(n)[: rng.integers(n // 3 + 1) if family == "planted" else 0]
        matrix[np.ix_(hidden, hidden)] = True
        return matrix
    n = min(n, 45) if family == "join" else n
    parts = rng.integers(rng.integers(2, 5), size=n)
    inside = random_matrix(rng, n, rng.uniform(0.2, 0.8))
    return np.asarray(np.where(parts[:, None] == parts, inside, family == "join"))


def family_of(seed: int) -> str:
    return FAMILIES[seed % len(FAMILIES)]


@lru_cache(1)
def draw_graph(seed: int) -> Drawn:
    rng, family = np.random.default_rng(seed), family_of(seed)
    is_weighted = bool(rng.random() < (0.2 if family == "circulant" else 0.5))
    if family == "nested":
        return Drawn(*nested_graph(rng, int(rng.integers(1, 200)), is_weighted), True)
    matrix = _matrix(rng, family)
    np.fill_diagonal(matrix, False)
    weights = rng.integers(5, rng.choice([8, 100]), len(matrix)) if is_weighted else None
    return _solved(matrix, weights)
