import math
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    GRAPHS,
    border_case,
    brute_force,
    complement,
    known_rows,
    needs_graphs,
    networkx_optimum,
    padded,
    small_matrices,
    turn,
)

import maxclique as mc
from bench import planning
from maxclique._graphs.weights import exact_sum, to_units
from maxclique.algorithms import REGISTRY, Auto

KINDS = {
    "small": lambda rng, n: rng.integers(1, 5, n),
    "signed": lambda rng, n: rng.integers(-3, 9, n),
    "huge": lambda rng, n: 2**58 + rng.integers(0, 3, n),
    "float": lambda rng, n: rng.normal(1, 1, n),
    "wide floats": lambda rng, n: 10.0 ** rng.uniform(-200, 200, n),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("local_search", [True, False])
def test_all_problems_against_brute_force(isa, kind, local_search):
    keywords = {"algorithm": Auto(local_search=local_search)}
    for seed, matrix in enumerate(small_matrices(50)):
        weights = KINDS[kind](np.random.default_rng(seed), len(matrix))
        numbers = weights.tolist()
        free = brute_force(complement(matrix), numbers)
        optima = {
            mc.max_clique: brute_force(matrix, numbers),
            mc.max_independent_set: free,
            mc.min_vertex_cover: sum(numbers) - free,
        }
        slack = 1e-12 * sum(map(abs, numbers)) if "float" in kind else 0
        for graph in (matrix, padded(matrix)):
            given = weights if graph is matrix else np.pad(weights, (0, 3000 - len(matrix)))
            for solve, optimum in optima.items():
                result = solve(graph, weight=given, **keywords)
                assert abs(result.weight - optimum) <= slack
                assert result.optimal
                assert result.lower_bound == result.upper_bound == result.weight


@pytest.mark.parametrize("n", BORDERS)
def test_word_borders_threads_and_lists(isa, n, monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    matrix = border_case(n, 0)[0]
    weights = np.random.default_rng(n).integers(1, 200, n)
    optimum = networkx_optimum(matrix, weights)
    for graph, given in (
        (matrix, weights),
        (padded(matrix), np.pad(weights, (0, 3000 - n), constant_values=1)),
    ):
        for threads in (1, 3):
            result = mc.max_clique(
                graph, weight=given, algorithm=Auto(local_search=threads > 1), threads=threads
            )
            assert (result.weight, result.optimal) == (optimum, True)
        for budget in (0, 30, 300):
            stopped = mc.max_clique(graph, weight=given, max_iterations=budget)
            assert stopped.weight <= optimum <= stopped.upper_bound
        assert (
            mc.max_clique(
                graph, weight=given, algorithm="local", threads=1, max_iterations=50_000
            ).weight
            == optimum
        )


def test_the_sparse_path_finds_a_heavy_clique_of_low_degree(isa):
    graph, _ = mc.generate.planted(20_000, 0.0008, 12)
    weights = np.random.default_rng(0).integers(1, 10, 20_000)
    u, v = graph.edge_indices()[-1]
    weights[[u, v]] = 1000
    result = mc.max_clique(graph, weight=weights)
    assert ({u, v} <= set(result.vertices), result.optimal) == (True, True)


def test_ways_to_give_weights():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 1, "b": 2, "c": 5}, "weight")
    for source, weight in (
        (graph, "weight"),
        (graph, True),
        (graph, {"c": 5, "a": 1, "b": 2}),
        (graph, [1, 2, 5]),
        (graph, np.array([1, 2, 5], np.uint8)),
        (mc.as_graph(graph, weight="weight"), True),
    ):
        result = mc.max_clique(source, weight=weight)
        assert (result.vertices, result.weight, type(result.weight)) == (("b", "c"), 7, int)
    assert mc.max_clique(mc.as_graph(graph, weight="weight")).weight == 2


def test_weights_of_zero_or_less():
    triangle = np.ones((3, 3))
    assert mc.max_clique(triangle, weight=[0, 4, -1], initial=[0, 1, 2]).vertices == (1,)
    assert mc.max_clique(triangle, weight=[0, -4, -1]).vertices == ()
    assert mc.min_vertex_cover(np.zeros((3, 3)), weight=[0, 4, -1]).vertices == (0, 2)


def test_float_targets_and_bounds():
    graph = mc.generate.gnp(300, 0.9)
    weights = np.random.default_rng(0).random(300)
    result = mc.max_clique(graph, weight=weights, target=20.5)
    assert result.status == "target_reached"
    assert 20.5 <= result.weight == math.fsum(weights[result.indices]) < result.upper_bound


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        ([1, float("nan"), 1], "vertex 'b' is NaN"),
        ([1, float("inf"), 1], "vertex 'b' is infinite"),
        ({"a": 1, "c": 1}, "vertex 'b' has no weight"),
        ("mass", "vertex 'a' has no weight: no vertex has the attribute 'mass'"),
        ({1, 2, 3}, "a mapping or an array"),
        ([1, "2", 1], "vertex 'b' is not a number"),
        ([1, 2], "each of the 3 vertices"),
        ([2**62, 2**62, 1], "overflow"),
        ([1, 2**64, 1], "vertex 'b' overflows"),
        ([1e308, 1e308, 1.0], "overflows"),
    ],
)
def test_bad_weights(weight, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mc.max_clique(nx.path_graph("abc"), weight=weight)


@pytest.mark.parametrize("name", sorted(REGISTRY.keys() - {"auto", "local"}))
def test_published_algorithms_refuse_weights(name):
    with pytest.raises(ValueError, match="does not take weights"):
        mc.max_clique(np.ones((2, 2)), weight=[1, 2], algorithm=name)


@needs_graphs
def test_published_weighted_graphs():
    for row in known_rows("weighted-clique"):
        result = mc.max_clique(mc.read(GRAPHS / row["file"]), weight=True)
        assert (result.weight, result.optimal) == (int(row["best"]), True), row


def test_one_huge_float_leaves_a_cover_exact():
    for seed, matrix in enumerate(small_matrices(60)):
        weights = np.random.default_rng(seed).random(len(matrix))
        weights[:1] = 10.0 ** (seed % 30)
        exact = list(map(Fraction, weights))
        optimum = sum(exact) - brute_force(complement(matrix), exact)
        assert mc.min_vertex_cover(matrix, weight=weights).weight == pytest.approx(optimum, 1e-12)
        stopped = mc.min_vertex_cover(matrix, weight=weights, max_iterations=0)
        assert stopped.optimal or stopped.lower_bound <= optimum


@pytest.mark.parametrize("kind", [np.int64, np.uint8, np.float32])
def test_numpy_scalars_as_targets(kind):
    graph, weights = mc.generate.gnp(300, 0.9), np.random.default_rng(0).random(300)
    assert mc.max_clique(graph, weight=weights, target=kind(14)).weight >= 14
    assert mc.min_vertex_cover(graph.complement(), weight=weights, target=kind(140)).weight <= 140


@pytest.mark.parametrize("kind", ["float", "wide floats", "signed"])
def test_a_target_changes_no_optimum_and_is_reported_truly(kind):
    for seed, matrix in enumerate(small_matrices(60)):
        weights = KINDS[kind](np.random.default_rng(seed), len(matrix))
        for solve, side in ((mc.max_clique, 1), (mc.min_vertex_cover, -1)):
            optimum = solve(matrix, weight=weights).weight
            beyond = math.nextafter(optimum, side * math.inf)
            for target in (optimum, beyond, optimum / 2, 2 * optimum, *weights[:3].tolist()):
                for algorithm in ("auto", "local"):
                    result = solve(matrix, weight=weights, target=target, algorithm=algorithm)
                    if result.optimal:
                        assert result.weight == pytest.approx(optimum, 1e-12)
                    elif result.status == "target_reached":
                        assert side * result.weight >= side * target
                    else:
                        assert algorithm == "local"


def test_a_huge_target_leaves_a_cover_exact():
    result = mc.min_vertex_cover(
        nx.Graph([(0, 1), (2, 3)]), weight=[1.0, 1e20, 5.0, 1.0], target=1e20
    )
    assert result.lower_bound <= 2 <= result.weight <= 1e20


@pytest.mark.parametrize("seed", range(8))
def test_a_reported_weight_serves_as_a_target(seed):
    graph, weights = mc.generate.gnp(300, 0.9), np.random.default_rng(seed).normal(1, 1, 300) / 3
    for solve, given, side in (
        (mc.max_clique, graph, 1),
        (mc.min_vertex_cover, graph.complement(), -1),
    ):
        first = solve(given, weight=weights, max_iterations=2000, threads=1)
        again = {"weight": weights, "initial": first.vertices, "threads": 1}
        same = solve(given, target=first.weight, **again)
        assert (same.status, same.stats.iterations) == ("target_reached", 0)
        better = solve(given, target=math.nextafter(first.weight, side * math.inf), **again)
        assert better.optimal or side * better.weight > side * first.weight


def test_a_stopped_cover_has_no_negative_bound():
    result = mc.min_vertex_cover(nx.cycle_graph(5), weight=[0.5] * 5, time_limit=0)
    assert result.lower_bound >= 0


def test_a_search_stops_at_a_target_after_a_near_miss():
    graph = mc.generate.gnp(120, 0.7, seed=7)
    weights = np.random.default_rng(7).choice([0.1, 0.2, 0.3], 120)
    result = mc.max_clique(
        graph, weight=weights, algorithm="local", target=3.7, max_iterations=10**6, threads=1
    )
    assert (result.weight >= 3.7 - 1e-9, result.stats.iterations < 10**6) == (True, True)


def test_a_capped_weight_is_not_reported():
    seen = []
    mc.min_vertex_cover(
        nx.path_graph(2), weight=[1 / 3, 1e9], initial=[1], time_limit=0, progress=seen.append
    )
    assert seen[-1].best == pytest.approx(1 / 3)


def test_a_target_beyond_64_bits():
    assert mc.max_clique(np.ones((2, 2)), weight=[2**62, 2**62 - 1], target=2**70).optimal


@pytest.mark.parametrize("kind", KINDS)
def test_bulk_sums_are_exact(kind):
    values = KINDS[kind](np.random.default_rng(0), 30_000)
    values[:2] = (5e-324, -0.0) if "float" in kind else (0, -1)
    assert exact_sum(values) == (math.fsum if "float" in kind else sum)(values.tolist())


@pytest.mark.parametrize(
    ("weights", "kind", "integers"),
    [
        ([6, 9, -3], "integer", [2, 3, 0]),
        ([6.0, 9.0, 0.0], "whole", [2, 3, 0]),
        ([0.1, 0.3, 0.2], "decimal", [1, 3, 2]),
        ([19.99, 0.5, 3], "decimal", [1999, 50, 300]),
        ([2e-9, 6e-9], "decimal", [1, 3]),
        ([2e18, 6e18], "binary", [1, 3]),
        ([5e-324, 1e-323], "binary", [1, 2]),
        ([1 / 3] * 1000, "binary", [1] * 1000),
    ],
)
def test_weights_become_small_integers_where_that_is_exact(weights, kind, integers):
    units = to_units(np.array(weights))
    assert (units.kind, units.integers.tolist()) == (kind, integers)
    assert [units.to_value(each) for each in integers] == [max(w, 0) for w in weights]


def test_one_long_float_far_down_is_noticed():
    weights = np.append(np.full(5000, 0.25), math.pi / 1000)
    assert to_units(weights).kind == "rounded"


@pytest.mark.parametrize("scaled", [lambda w: w * 1.0, lambda w: w / 100, lambda w: w * 10**9])
def test_the_form_of_the_weights_changes_no_search(scaled):
    graph = planning.auction(np.random.default_rng(0), 150)
    weights = graph.weights % 5 + 1
    for solve in (mc.max_independent_set, mc.min_vertex_cover):
        plain, other = (solve(graph, weight=w, threads=1) for w in (weights, scaled(weights)))
        assert (other.vertices, other.stats.nodes) == (plain.vertices, plain.stats.nodes)
        assert other.weight == other.upper_bound == math.fsum(scaled(weights)[other.indices])


def test_decimals_reach_a_mark_as_typed():
    path = nx.path_graph(3)
    for weights, mark in (([0.1, 0.8, 0.7], 0.8), ([0.1, 0.3, 0.2], 0.1 + 0.2)):
        for order in (weights, weights[::-1]):
            assert mc.max_independent_set(path, weight=order, cutoff=mark).status == "optimal"
            assert mc.max_independent_set(path, weight=order, cutoff=mark + 0.01).status == "cutoff"


@pytest.mark.parametrize("unit", [1, 1.0, 0.01, 1 / 3, 5e-324, 1e300])
def test_stopped_bounds_hold_and_equal_bounds_mean_optimal(unit):
    for seed, matrix in enumerate(small_matrices(40)):
        counts = np.random.default_rng(seed).integers(1, 9, len(matrix))
        weights = np.round(counts * unit, 2) if unit == 0.01 else counts * unit
        for solve, side in ((mc.max_clique, 1), (mc.min_vertex_cover, -1)):
            optimum = solve(matrix, weight=weights).weight
            beyond = math.nextafter(optimum, side * math.inf)
            for cutoff, most in product((None, optimum, beyond), (0, None)):
                result = solve(matrix, weight=weights, cutoff=cutoff, max_iterations=most)
                assert result.optimal == (result.lower_bound == result.upper_bound)
                if result.optimal:
                    assert result.weight == pytest.approx(optimum, rel=1e-14, abs=0)
                else:
                    assert result.lower_bound <= optimum <= result.upper_bound
