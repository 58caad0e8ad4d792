"""Vertices with very many neighbours take other paths through the rules and engines."""

import numpy as np
import pytest
from independent_cases import lifted, lists_of, matrix_of, optimum_of, part_of, run_engine, value_of
from support import opened_control

import maxclique as mc
from bench.suites.applications import HUB_CASES, hub_graph
from maxclique._core import covers, reductions
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.engines.search.list_search import ListSearch
from maxclique._solver.engines.structure.clause_learning import ClauseLearning
from maxclique._solver.engines.structure.elimination import Elimination
from maxclique._solver.part import Part
from maxclique._solver.policy import Budget
from maxclique._solver.task import NO_VERTICES, Task


def with_hubs(seed, n, is_weighted):
    """Short paths and cycles, many of whose vertices see one of three hubs, and the optimum."""
    rng = np.random.default_rng([n, seed])
    matrix, rest = np.zeros((n, n), bool), np.arange(3, n - 2)
    matrix[rest, rest + 1] = rng.random(len(rest)) < 0.8
    matrix[rest, rest + 2] = rng.random(len(rest)) < 0.15
    matrix[:3, 3:] = rng.random((3, n - 3)) < np.array([[0.9 if n > 2000 else 0.5], [0.3], [0.25]])
    matrix[0, 1] = seed % 2
    weights = rng.integers(5, 9, n) if is_weighted else None
    if is_weighted:
        weights[:3] = rng.integers(1, 2 * n if seed % 3 else 9, 3)
    order = rng.permutation(n)
    matrix = (matrix | matrix.T)[np.ix_(order, order)]
    weights = weights[order] if is_weighted else None
    return matrix, weights, optimum_of(matrix, weights)


@pytest.mark.parametrize("is_weighted", [False, True])
def test_folding_into_hubs_keeps_an_optimum(is_weighted):
    folded = 0
    for seed in range(6):
        matrix, weights, optimum = with_hubs(seed, 1300, is_weighted)
        lists = lists_of(matrix)
        rules = reductions.FOLDING if seed < 3 else reductions.ALL_RULES
        given = lists.offsets, lists.neighbours, weights, opened_control(1300)
        reducer = reductions.Reducer(*given, rules)
        reducer.begin(NO_VERTICES)
        assert reducer.run(2**60)
        kernel, inner = matrix_of(*reducer.kernel()), reducer.weights[reducer.kernel_vertices]
        best = mc.max_independent_set(kernel, weight=inner)
        assert reducer.gained + best.weight == optimum
        assert value_of(matrix, weights, lifted(reducer, 1300, best.indices)) == optimum
        folded += len(kernel) < 1250
    assert folded == 6


@pytest.mark.parametrize("is_weighted", [False, True])
def test_every_engine_on_lists_is_sound(is_weighted):
    for seed in range(2):
        matrix, weights, optimum = with_hubs(seed, 2400, is_weighted)
        lists, given = lists_of(matrix), np.ones(2400, np.int64) if weights is None else weights
        cover = covers.CliqueCover(lists.offsets, lists.neighbours, given, opened_control(2400))
        assert cover.run(2**60)
        assert optimum <= cover.payments.sum() < 1.5 * optimum
        control = run_engine(Elimination, part_of(matrix, weights), 1000, 100_000)
        assert (value_of(matrix, weights, control.solution()), control.bound) == (optimum,) * 2
        for kind in (FractionalCover, ListSearch, *[ClauseLearning] * (weights is None)):
            control = run_engine(kind, part_of(matrix, weights), 10, 100_000)
            assert value_of(matrix, weights, control.solution()) <= optimum <= control.bound
        assert mc.max_independent_set(matrix, weight=weights).upper_bound == optimum


@pytest.mark.parametrize("name", HUB_CASES)
@pytest.mark.parametrize("limit", [None, 600])
def test_large_hubs_are_proven(name, limit):
    graph, optimum = hub_graph(name, HUB_CASES[name][0])
    result = mc.max_independent_set(graph, weight=graph.weights is not None, time_limit=limit)
    assert (result.weight, result.optimal) == (optimum, True)


@pytest.mark.parametrize("kind", [Elimination, FractionalCover, ClauseLearning])
def test_work_grows_no_faster_than_the_hubs(kind):
    def work(n):
        graph, _ = hub_graph("two hubs joined by paths", n)
        part = Part(Task(graph._storage, opened_control(graph.n_vertices)), is_independent=True)
        engine, used = kind(part), 0
        while part.control.bound > n + 1:
            report = engine.advance(Budget(10_000))
            used += report.used
            if report.is_done:
                break
        return used

    assert work(20_000) < 6 * work(5_000)
