"""Each engine for independent sets on its own, where no other can hide a fault."""

import networkx as nx
import numpy as np
import pytest
from independent_cases import (
    border_case,
    lists_of,
    optimum_of,
    part_of,
    run_engine,
    small_cases,
    value_of,
)
from support import BORDERS, complement, opened_control, random_matrix, turn

import maxclique as mc
from maxclique._core import bags, tables
from maxclique._solver.engine import finish
from maxclique._solver.engines.bounds.chain_bound import ChainBound
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.engines.search.annealing import mixture, recombination
from maxclique._solver.engines.search.list_search import ListSearch
from maxclique._solver.engines.structure.elimination import Elimination

both_kinds = pytest.mark.parametrize("is_weighted", [False, True])


def assert_solved(control, matrix, weights, optimum):
    assert (value_of(matrix, weights, control.solution()), control.bound) == (optimum, optimum)


@both_kinds
def test_elimination_is_exact(is_weighted):
    cases = [(*case, optimum_of(*case)) for case in small_cases(200, is_weighted)]
    cases += [border_case(n, seed, is_weighted) for n in BORDERS for seed in range(2)]
    for matrix, weights, optimum in cases:
        control = run_engine(Elimination, part_of(matrix, weights), 10**5, 50)
        assert_solved(control, matrix, weights, optimum)


@pytest.mark.parametrize("method", [bags.LEAST_DEGREE, bags.LEAST_FILL, bags.SWEEP])
def test_tables_of_many_blocks(method):
    widest = 0
    for seed in range(12):
        matrix = random_matrix(45, 0.1 + seed / 25, seed)
        weights = np.random.default_rng(seed).integers(1, 50, 45)
        lists, control = lists_of(matrix), opened_control(45, weights)
        graph = lists.offsets, lists.neighbours
        ordering = bags.Ordering(*graph, tables.WIDEST, method, seed, control)
        while not ordering.run(100):
            pass
        filled = tables.Tables(*graph, weights, ordering.bags(), control)
        while not (filled.plan(100) and filled.run(5000)):
            pass
        expected = mc.max_clique(complement(matrix), weight=weights).weight
        assert value_of(matrix, weights, filled.solution()) == expected
        widest = max(widest, filled.steps)
    assert widest > 10**6


@pytest.mark.parametrize("size", [63, 64, 65])
def test_bags_that_fill_a_word(size):
    weights = np.random.default_rng(size).integers(1, 1000, size)
    control = run_engine(Elimination, part_of(~np.eye(size, dtype=bool), weights), 100)
    assert control.best == (weights.max() if size <= 64 else 0)


def test_elimination_keeps_to_its_memory(monkeypatch):
    grid = nx.to_numpy_array(nx.grid_2d_graph(12, 12), dtype=bool)
    assert run_engine(Elimination, part_of(grid), 1000).best == 72
    turn(monkeypatch, table_bytes=1000)
    assert run_engine(Elimination, part_of(grid), 1000).best == 0


@both_kinds
def test_the_fractional_bound_is_valid_at_every_round_and_mostly_tight(is_weighted):
    cases = [(*case, optimum_of(*case)) for case in small_cases(120, is_weighted)]
    cases += [border_case(n, 0, is_weighted) for n in BORDERS]
    tight = 0
    for matrix, weights, optimum in cases:
        control = run_engine(FractionalCover, part_of(matrix, weights), 30, 30 * len(matrix))
        assert min((bound for _, bound in control.bounds), default=optimum) >= optimum
        assert value_of(matrix, weights, control.solution()) <= optimum
        tight += control.bound == optimum
    assert tight > 100


def test_odd_cycles_close_what_cliques_cannot():
    cycles = nx.disjoint_union_all(nx.cycle_graph(size) for size in (5, 7, 9, 21))
    matrix = nx.to_numpy_array(cycles, dtype=bool)
    assert run_engine(FractionalCover, part_of(matrix), 300).bound == 19


def test_the_fractional_bound_allows_for_rounding():
    for matrix, weights in small_cases(40, True):
        weights = weights + 2**57
        control = run_engine(FractionalCover, part_of(matrix, weights), 40)
        assert control.bound >= optimum_of(matrix, weights)


@both_kinds
@pytest.mark.parametrize("n", BORDERS)
def test_chains_solve_comparability_graphs_and_bound_all_others(isa, n, is_weighted):
    rng = np.random.default_rng(n)
    points = rng.random((n, 2 + n % 2))
    below = (points[:, None] < points).all(axis=2)
    weights = rng.integers(1, 50, n) if is_weighted else None
    heights = np.ones(n, np.int64) if weights is None else weights.copy()
    for v in np.argsort(points[:, 0]):
        heights[v] += heights[below[:, v]].max(initial=0)
    matrix = complement(below | below.T)
    assert_solved(
        run_engine(ChainBound, part_of(matrix, weights), 99), matrix, weights, heights.max()
    )
    for matrix, weights in small_cases(40, is_weighted):
        control = run_engine(ChainBound, part_of(matrix, weights), 99)
        optimum = optimum_of(matrix, weights)
        assert value_of(matrix, weights, control.solution()) <= optimum <= control.bound


@both_kinds
@pytest.mark.parametrize("threads", [1, 3])
def test_annealing_reaches_the_optimum_of_thin_graphs(threads, is_weighted, monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    for n in BORDERS:
        matrix, weights, optimum = border_case(n, 0, is_weighted)
        part = part_of(matrix, weights)
        part.control.tighten(optimum)
        assert_solved(run_engine(ListSearch, part, 100, 100_000, threads), matrix, weights, optimum)


def test_a_mixture_is_the_best_set_within_two():
    gains = 0
    for seed, (matrix, weights) in enumerate(small_cases(200, True)):
        graph, flags = nx.from_numpy_array(matrix), np.zeros((2, len(matrix)), np.uint8)
        for i in range(2):
            flags[i, list(nx.maximal_independent_set(graph, seed=2 * seed + i))] = 1
        mixed = np.flatnonzero(finish(mixture(part_of(matrix, weights), *flags)))
        either = np.flatnonzero(flags.any(axis=0))
        best = optimum_of(matrix[np.ix_(either, either)], weights[either])
        assert value_of(matrix, weights, mixed) == best
        gains += best > (flags @ weights).max()
    assert gains > 30


@both_kinds
def test_a_recombination_is_the_best_set_within_several(is_weighted):
    for seed, (matrix, weights) in enumerate(small_cases(100, is_weighted)):
        graph, flags = nx.from_numpy_array(matrix), np.zeros((4, len(matrix)), np.uint8)
        for i in range(4):
            flags[i, list(nx.maximal_independent_set(graph, seed=4 * seed + i))] = 1
        found = finish(recombination(part_of(matrix, weights), list(flags), seed))
        if found is not None:
            either = np.flatnonzero(flags.any(axis=0))
            inside = None if weights is None else weights[either]
            best = optimum_of(matrix[np.ix_(either, either)], inside)
            assert value_of(matrix, weights, np.flatnonzero(found)) == best
        else:
            assert (flags == flags[0]).all()
