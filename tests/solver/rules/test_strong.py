"""Each of the costlier reductions on its own, and all together."""

import independent_cases
import numpy as np
import pytest
from independent_cases import (
    border_case,
    lists_of,
    matrix_of,
    optimum_of,
    part_of,
    small_cases,
    value_of,
)
from scipy.optimize import linprog
from support import BORDERS, complement, hurried, opened_control, random_matrix, spy

import maxclique as mc
from maxclique._core import critical, strong
from maxclique._solver import reducing
from maxclique._solver.engine import finish
from maxclique._solver.rules import strong as rule
from maxclique._solver.task import NO_VERTICES


def reduce_and_check(matrix, weights, rules, certain=NO_VERTICES, growth=None, optimum=None):
    """Returns the number of vertices left."""
    lists, n = lists_of(matrix), len(matrix)
    given = np.ones(n, np.int64) if weights is None else weights
    keeps_units = weights is None and growth is None
    reducer = strong.StrongReducer(
        lists.offsets, lists.neighbours, given, opened_control(n), keeps_units, 30, rules
    )
    finish(reducing.apply_rules(reducer, certain, 10**9))
    if growth is not None:
        finish(reducing.make_trials(reducer, growth, 10**7))
    kernel = matrix_of(*reducer.kernel())
    inner = reducer.kernel_weights
    assert (inner == 1).all() if keeps_units else (inner > 0).all()
    optimum = optimum_of(matrix, weights) if optimum is None else optimum
    assert reducer.gained + optimum_of(kernel, inner) == optimum
    best = mc.max_clique(complement(kernel), weight=inner).indices if len(kernel) < 40 else None
    for solution in (NO_VERTICES, best if best is not None else np.int32([0])):
        lifted = value_of(matrix, weights, independent_cases.lifted(reducer, len(matrix), solution))
        assert lifted >= reducer.gained + inner[solution].sum()
    return len(kernel)


@pytest.mark.parametrize("name", strong.RULES)
@pytest.mark.parametrize("is_weighted", [False, True])
def test_each_rule_keeps_an_optimum_and_maps_it_back(name, is_weighted):
    fired = sum(
        reduce_and_check(matrix, weights, strong.RULES[name]) < len(matrix)
        for matrix, weights in small_cases(500, is_weighted)
    )
    assert fired == 0 if (name, is_weighted) == ("desks", True) else fired >= 20


@pytest.mark.parametrize("is_weighted", [False, True])
def test_structions_on_trial_are_kept_or_undone(is_weighted):
    few = strong.RULES["replacement"] | strong.RULES["transfer"]
    gains = 0
    for matrix, weights in small_cases(400, is_weighted):
        without = reduce_and_check(matrix, weights, few)
        gains += reduce_and_check(matrix, weights, few, growth=8) < without
        reduce_and_check(matrix, weights, -1, growth=8)
    assert gains >= 20


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("is_weighted", [False, True])
def test_all_rules_at_word_borders(n, is_weighted):
    for seed in range(2):
        matrix, weights, optimum = border_case(n, seed, is_weighted)
        for growth in (None, 4):
            assert reduce_and_check(matrix, weights, -1, growth=growth, optimum=optimum) < n


@pytest.mark.parametrize("degree", [62, 63, 64, 65])
def test_neighbourhoods_that_fill_a_word(degree):
    rng = np.random.default_rng(degree)
    for missing in (0, 1, 5):
        matrix = ~np.eye(degree + 1, dtype=bool)
        for u, v in rng.integers(1, degree + 1, (missing, 2)):
            matrix[u, v] = matrix[v, u] = False
        weights = rng.integers(1, 9, degree + 1)
        reduce_and_check(matrix, weights, -1, growth=4)


def test_the_critical_set_and_its_bound_match_the_linear_relaxation():
    found = 0
    for matrix, weights in small_cases(300, True):
        lists, n = lists_of(matrix), len(matrix)
        graph = lists.offsets, lists.neighbours, weights, opened_control(n, weights)
        certain, bound = finish(reducing.critical_set(*graph))
        ends = np.eye(n)[np.argwhere(np.triu(matrix))].sum(axis=1)
        relaxed = -linprog(-weights, ends, np.ones(len(ends)), bounds=(0, 1)).fun
        assert bound == int(relaxed + 1e-6)
        found += reduce_and_check(matrix, weights, 0, certain) < n
        flow = critical.Flow(*graph, 60)
        flow.run(10**9)
        assert flow.critical_set()[1] >= bound
    assert found > 100


def test_a_bipartite_graph_is_solved_by_the_flow_alone():
    for matrix, weights in small_cases(200, True):
        sides = np.arange(len(matrix)) % 2
        matrix = matrix & (sides[:, None] != sides)
        lists, control = lists_of(matrix), opened_control(len(matrix), weights)
        certain, _ = finish(
            reducing.critical_set(lists.offsets, lists.neighbours, weights, control)
        )
        assert value_of(matrix, weights, certain) == optimum_of(matrix, weights)


def test_structions_cannot_overflow_huge_weights():
    for matrix, weights in small_cases(150, True):
        reduce_and_check(matrix, weights * ((2**63 - 1) // int(weights.sum())), -1, growth=16)


@pytest.mark.parametrize("n", BORDERS)
def test_the_rule_in_the_pipeline(isa, n, monkeypatch):
    rounds = spy(monkeypatch, rule, "_reducer")
    for is_weighted in (False, True):
        matrix, weights, optimum = border_case(n, 1, is_weighted)
        part = part_of(matrix, weights)
        finish(rule.STRONG.apply(part))
        assert part.control.best <= optimum <= part.control.bound
        given = {"weight": weights, "algorithm": hurried()}
        assert mc.max_independent_set(matrix, **given).upper_bound == optimum
        assert mc.max_clique(complement(matrix), **given).upper_bound == optimum
    assert len(rounds) > 2


@pytest.mark.parametrize("n", BORDERS)
def test_pauses_do_not_change_the_kernel(n):
    """Checkpoints know their parts by it."""
    lists, weights = lists_of(random_matrix(n, 5 / n, 0)), np.arange(n) % 9 + 20
    kernels = []
    for steps in (1, 10**12):
        graph = lists.offsets, lists.neighbours, weights, opened_control(n)
        reducer, pauses = strong.StrongReducer(*graph, False, 30), 0
        reducer.begin_rules(NO_VERTICES, 10**9)
        while not reducer.run(steps):
            pauses += 1
        reducer.begin_trials(4, 500 * n)
        while not reducer.run(steps):
            pauses += 1
        assert (pauses > n) == (steps == 1)
        kernels.append([array.tolist() for array in (*reducer.kernel(), reducer.kernel_weights)])
    assert kernels[0] == kernels[1]


def test_desks_with_few_or_too_many_neighbours():
    fired = 0
    for seed in range(400):
        rng = np.random.default_rng(seed)
        matrix = np.pad(random_matrix(8, 0.1, seed), (4, 0))
        for corner in range(4):
            outside = 4 + 4 * (corner % 2) + rng.choice(3 + seed % 2, rng.integers(1, 3), False)
            matrix[corner, [(corner + 1) % 4, *outside]] = True
        fired += reduce_and_check(matrix | matrix.T, None, strong.RULES["desks"]) < 12
    assert 20 < fired < 380
