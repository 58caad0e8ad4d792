"""The bounds from symmetry, and the searches by orbits and by classes."""

from functools import cache

import numpy as np
import pytest
from independent_cases import part_of, run_engine, value_of
from support import BORDERS, complement, turn

import maxclique as mc
from bench.suites.hidden import code_conflicts
from bench.tester import Planned
from maxclique._core.control import Contradiction
from maxclique._solver import plans
from maxclique._solver.engines.bounds.symmetry_bound import SymmetryBound
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.engines.search.orbit_search import OrbitSearch
from maxclique._solver.engines.search.partition_search import PartitionSearch

PROVER_ALONE = Planned(plan=plans.Plan((), (BranchAndBound,), tuning={"planning_share": 0}))


def shuffled(matrix, rng):
    order = rng.permutation(len(matrix))
    return matrix[np.ix_(order, order)]


def cayley(n, seed):
    """Of a cyclic group, of sums modulo two, or of a dihedral group, which does not commute."""
    rng, g, h = np.random.default_rng([n, seed]), np.arange(n)[:, None], np.arange(n)
    quotients = (g - h) % n
    if seed % 3 == 1 and n & (n - 1) == 0:
        quotients = g ^ h
    elif seed % 3 == 2 and n % 2 == 0:
        quotients = (g // 2 - h // 2) * (1 - 2 * (h % 2)) % (n // 2) * 2 + (g + h) % 2
    matrix = (rng.random(n) < rng.uniform(0.2, 0.6) + (n > 200) * 0.1)[quotients]
    return shuffled((matrix | matrix.T) & ~np.eye(n, dtype=bool), rng)


@cache
def cayley_case(n, seed):
    matrix = cayley(n, seed)
    return matrix, by_prover(matrix)


def by_prover(conflicts):
    result = mc.max_clique(complement(conflicts), algorithm=PROVER_ALONE, threads=1)
    assert result.optimal
    return result.size


def bound_of(conflicts):
    return run_engine(SymmetryBound, part_of(conflicts, None), 200, 100_000).bound


@pytest.mark.parametrize("most_orbitals", [64, 0])
def test_both_bounds_hold_on_small_cayley_graphs_and_are_often_tight(
    monkeypatch, most_orbitals, isa
):
    turn(monkeypatch, most_orbitals=most_orbitals)
    cases = [cayley_case(n, seed) for n in (8, 12, 16, 17, 24, 32) for seed in range(9)]
    gaps = [bound_of(matrix) - optimum for matrix, optimum in cases]
    assert min(gaps) == 0
    assert gaps.count(0) > len(cases) // 3


@pytest.mark.parametrize("most_orbitals", [64, 0])
@pytest.mark.parametrize("n", BORDERS)
def test_both_bounds_fire_and_hold_at_word_borders(monkeypatch, n, most_orbitals, isa):
    turn(monkeypatch, most_orbitals=most_orbitals)
    for seed in range(3 if n < 500 else 1):
        matrix, optimum = cayley_case(n, seed)
        assert optimum <= bound_of(matrix) < n // 2


def test_a_graph_that_is_nearly_symmetric_keeps_a_true_bound():
    n_raised = 0
    for seed in range(60):
        (matrix, optimum), rng = cayley_case(16 + seed % 9, seed), np.random.default_rng(seed)
        matrix, edges = matrix.copy(), np.argwhere(np.triu(matrix))
        (a, b), (c, d) = edges[rng.integers(len(edges), size=2)] if len(edges) else [(0, 0)] * 2
        matrix[[a, b], [b, a]] = False
        if seed % 2 and len({a, b, c, d}) == 4 and not matrix[[a, b], [c, d]].any():
            matrix[[c, d], [d, c]] = False  # Every degree stays as it was.
            matrix[[a, c, b, d], [c, a, d, b]] = True
        n_raised += (changed := by_prover(matrix)) > optimum
        assert bound_of(matrix) >= changed
    assert n_raised > 5


@pytest.mark.parametrize("most_orbitals", [64, 0])
def test_a_bound_that_is_one_too_low_is_caught(monkeypatch, most_orbitals):
    turn(monkeypatch, most_orbitals=most_orbitals)
    part = part_of(adjacency(code_conflicts(2, 7, 3, None)), None)
    part.control.expect(16)
    part.control.injected_fault = 1
    with pytest.raises(Contradiction, match="by 15, but 16"):
        run_engine(SymmetryBound, part, 200, 100_000)


def adjacency(graph):
    matrix, edges = np.zeros((graph.n_vertices,) * 2, bool), graph.edge_indices()
    matrix[edges[:, 0], edges[:, 1]] = True
    return shuffled(matrix | matrix.T, np.random.default_rng(0))


@pytest.mark.parametrize(("code", "bound"), [((2, 10, 4), 42), ((2, 8, 3), 25), ((3, 4, 3), 9)])
def test_codes_get_delsartes_published_bounds(code, bound):
    assert bound_of(adjacency(code_conflicts(*code, None))) == bound


def test_a_bound_that_floats_put_just_below_an_integer_is_that_integer():
    result = mc.max_independent_set(code_conflicts(2, 14, 5, None), threads=1, time_limit=120)
    assert (result.size, result.optimal) == (128, True)


def test_unions_of_orbits_give_a_code_that_plain_search_misses(isa):
    matrix = adjacency(code_conflicts(4, 5, 3, None))
    part = part_of(matrix, None)
    part.control.offer(mc.max_independent_set(matrix, algorithm="greedy").indices.copy())
    part.control.set_target(64)
    control = run_engine(OrbitSearch, part, 300, 100_000)
    assert (value_of(matrix, None, control.solution()), control.bound) == (64, len(matrix))


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("is_solvable", [True, False])
def test_one_of_each_finds_a_hidden_choice_or_its_best_part(monkeypatch, n, is_solvable, isa):
    turn(monkeypatch, fullest_choice=0.0)
    rng, k = np.random.default_rng(n), 7 if n < 500 else 20
    classes, matrix = np.arange(n) % k, np.triu(rng.random((n, n)) < (0.3 if n < 500 else 0.1), 1)
    matrix[:k, :k] = False
    if not is_solvable:  # Two classes cannot both be met.
        matrix |= (classes[:, None] == 0) & (classes == 1)
    matrix = (matrix | matrix.T | (classes[:, None] == classes)) & ~np.eye(n, dtype=bool)
    matrix = shuffled(matrix, rng)
    control = run_engine(PartitionSearch, part_of(matrix, None), 100, 100_000)
    optimum = k - (not is_solvable)
    assert value_of(matrix, None, control.solution()) == optimum <= control.bound
