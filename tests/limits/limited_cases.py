"""Seeded problems with limits, their optima by other means, and plans with a single engine."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

import maxclique as mc
from bench.tester import HURRIED, Planned
from maxclique._solver import plans
from maxclique._solver.agenda import Plan
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.task import NO_VERTICES

SEARCH, PROVER = plans.AUTO.for_limits
SOLOISTS = {
    "knapsack prover": ((PROVER,), (), {}),
    "by neighbourhoods": ((PROVER,), (), {"sparse_cliques": 1}),
    "branch and cut": ((), (BranchAndCut,), {"small_node": 0}),
    "hand-overs": ((), (BranchAndCut,), {"small_node": 8}),
    "spoiled prices": ((), (BranchAndCut,), {"small_node": 0, "injected_faults": 1}),
    "all": (plans.AUTO.for_limits, (BranchAndCut,), {}),
}


def alone(name, monkeypatch, debug_solution=None):
    """The relaxed first phase is left as it is, and ends at its first solution that overruns."""
    engines, later, tuning = SOLOISTS[name] if isinstance(name, str) else name

    def under_limits(plan):
        return plan._replace(
            rules=(), later_rules=(), engines=engines + later, later_engines=(), opening=None
        )

    def oracle(part):
        return debug_solution if part.control.knapsacks else NO_VERTICES

    monkeypatch.setattr(Plan, "under_limits", under_limits)
    plan = HURRIED._replace(tuning={**HURRIED.tuning, **tuning})
    if debug_solution is not None:
        plan = plan._replace(rules=(), later_rules=(), oracle=oracle)
    return Planned(plan=plan)


class Case(NamedTuple):
    conflicts: np.ndarray
    weights: np.ndarray
    limits: list
    rows: list
    """The same limits: integer costs for all vertices, and a capacity."""

    def solve(self, as_clique=False, **keywords):
        graph = mc.as_graph(self.conflicts)
        solve, graph = (
            (mc.max_clique, graph.complement()) if as_clique else (mc.max_independent_set, graph)
        )
        keywords = {"weight": self.weights, "limits": self.limits, "threads": 1} | keywords
        result = solve(graph, **keywords)
        assert self.allows(result.indices)
        return result

    def allows(self, chosen):
        fits = all(sum(costs[chosen].tolist()) <= capacity for costs, capacity in self.rows)
        return fits and not self.conflicts[np.ix_(chosen, chosen)].any()


def random_conflicts(rng, n, density):
    upper = np.triu(rng.random((n, n)) < density, 1)
    return upper | upper.T


def draw_limit(rng, n, size):
    """`size` is about the number of vertices that a tight limit has room for."""
    costs, given = np.ones(n, np.int64), {}
    divisor = rng.choice([1, 1, 10, 100, 3])
    if rng.random() < 0.6:
        costs = rng.integers(0, rng.choice([3, 20, 1000]), n)
        given["cost"] = costs if divisor == 1 else costs / divisor
    else:
        divisor = 1
    if rng.random() < 0.3:
        given["among"] = np.flatnonzero(is_among := rng.random(n) < 0.6).tolist()
        costs = costs * is_among
    groups = rng.integers(rng.choice([2, 5]) if rng.random() < 0.4 else 1, size=n)
    slackness = rng.choice([0, 0.5, 1, 1, 1, 2, n], groups.max() + 1, p=[0.04, *[0.16] * 6])
    room = (slackness * size * costs.mean() / len(slackness) + rng.random()).astype(int).tolist()
    stated = room if divisor == 1 else [each / divisor for each in room]
    if len(room) > 1:
        given["per"] = [f"group {group}" for group in groups]
        stated = [{f"group {group}": each for group, each in enumerate(stated)}]
    rows = [(costs * (groups == group), each) for group, each in enumerate(room)]
    return mc.Limit(stated[0], **given), rows


def draw_case(seed, n=None, density=None, size=None):
    rng = np.random.default_rng([seed, n or 0])
    n = n or int(rng.integers(1, 22))
    conflicts = random_conflicts(rng, n, density or rng.choice([0.03, 0.15, 0.4, 0.7]))
    weights = rng.integers(1, rng.choice([2, 10, 1000]), n)
    drawn = [draw_limit(rng, n, size or rng.integers(1, 7)) for _ in range(rng.integers(1, 6))]
    limits, rows = [limit for limit, _ in drawn], [row for _, rows in drawn for row in rows]
    return Case(conflicts, weights, limits, rows)


def all_sets(case):
    def extensions(chosen):
        yield chosen
        for v in range(chosen[-1] + 1 if chosen else 0, len(case.weights)):
            if case.allows([*chosen, v]):
                yield from extensions([*chosen, v])

    return extensions([])


def exact_total(values, chosen):
    return sum(map(Fraction, values[chosen].tolist()))


def brute_force(case):
    return max(math.fsum(case.weights[chosen]) for chosen in all_sets(case))


def by_highs(case):
    """An optimal set."""
    optimize, sparse = pytest.importorskip("scipy.optimize"), pytest.importorskip("scipy.sparse")
    edges, n = np.argwhere(np.triu(case.conflicts)), len(case.weights)
    places = np.arange(len(edges)).repeat(2), edges.ravel()
    pairs = sparse.csr_array((np.ones(edges.size), places), (len(edges), n))
    rows = [optimize.LinearConstraint(costs[None], ub=capacity) for costs, capacity in case.rows]
    found = optimize.milp(
        -case.weights,
        constraints=[optimize.LinearConstraint(pairs, ub=1), *rows],
        integrality=np.ones(n),
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    chosen = np.flatnonzero(found.x > 0.5).astype(np.int32)
    assert case.allows(chosen)
    return chosen
