"""`Limit` as people give it: its forms, its arithmetic and its errors."""

import math

import numpy as np
import pytest
from limited_cases import all_sets, draw_case

import maxclique as mc

LONELY = {name: [] for name in "abcd"}


def best(*limits, graph=LONELY, **keywords):
    return mc.max_independent_set(graph, limits=limits, **keywords)


@pytest.mark.parametrize(
    ("costs", "capacity", "size"),
    [
        ([0.1] * 4, 0.3, 3),
        ([0.1] * 4, 0.29999, 2),
        ([0.1, 0.1, 0.1, math.pi], 0.3, 3),
        ([0.1, 0.7, 5, 5], 0.1 + 0.7, 2),
        ([1 / 3] * 4, 1, 3),
        ([1 / 3] * 4, 1 - 1e-14, 2),
        ([1e-300, 1e-300, 1e300, 1], 2e-300, 2),
        ([0, 0.0, 1e-9, 1 / 7], 0, 2),
        ([2**60, 2**60 - 1, 1, 2**62], 2**61 - 1, 2),
        ([2**62] * 4, 5, 0),
        ([1, 1, 1, 1], 2.9, 2),
        (np.full(4, 0.1, np.float32), 0.3, 3),
        ([1e308] * 4, math.inf, 4),
        ([1, 2, 3, 4], math.inf, 4),
        ([1, 2, 3, 4], 10**30, 4),
        (np.array([1, 2, 3, 4], np.float32), np.uint8(6), 3),
    ],
)
def test_costs_are_summed_exactly(costs, capacity, size):
    result = best(mc.Limit(capacity, cost=costs))
    assert (result.size, result.optimal) == (size, True)


def test_costs_and_groups_come_from_attributes_series_and_own_weights():
    networkx, pandas = pytest.importorskip("networkx"), pytest.importorskip("pandas")
    table = pandas.DataFrame({"price": [3, 2, 2, 1], "base": [*"nnss"]}, index=[*"abcd"])
    graph = networkx.Graph()
    graph.add_nodes_from(table.to_dict("index").items())
    by_name = mc.Limit(3, cost="price"), mc.Limit({"n": 1, "s": 0}, per="base")
    by_series = mc.Limit(3, cost=table.price[::-1]), mc.Limit(by_name[1].capacity, per=table.base)
    assert best(*by_name, graph=graph, weight="price").vertices == ("a",)
    assert best(*by_series, weight=table.price).vertices == ("a",)
    assert best(mc.Limit(7, cost=True), weight=[5, 4, 3, 1]).weight == 7
    assert mc.diverse_independent_sets(graph, 1, limits=by_name, weight="price")[0].weight == 3


def test_only_those_among_need_a_cost_and_an_iterator_serves_twice():
    limit = mc.Limit(1, cost={"a": 1, "b": 1}, among=iter("ab"), per={"a": 0, "b": 0})
    assert [best(limit).size, best(limit).size] == [3, 3]


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"capacity": -1}, ValueError, "capacity must be zero or more"),
        ({"capacity": math.nan}, ValueError, "capacity must be zero or more"),
        ({"capacity": "3"}, TypeError, "capacity must be a number"),
        ({"capacity": {"n": 1}}, TypeError, "needs per"),
        ({"among": "ab"}, TypeError, "among must be a collection"),
        ({"among": {"a": True, "b": False}}, TypeError, "must list the labels"),
        ({"among": np.ones(4, bool)}, TypeError, "must list the labels"),
        ({"per": [*np.full(4, np.nan, np.float32)]}, ValueError, "vertex 'a' has no group"),
        ({"among": ["z"]}, ValueError, r"limits\[0\]: .*'z'"),
        ({"cost": [1, -2, 3, 4]}, ValueError, "cost of vertex 'b' is negative"),
        ({"cost": [1, 2, math.nan, 4]}, ValueError, "cost of vertex 'c' is NaN"),
        ({"cost": {"a": 1}}, ValueError, "vertex 'b' has no cost"),
        ({"cost": [1, 2]}, ValueError, "cost must have one value for each of the 4"),
        ({"cost": "price"}, ValueError, "no vertex has the attribute 'price'"),
        ({"per": ["n", None, "s", "s"]}, ValueError, "vertex 'b' has no group"),
        ({"per": np.array([1, 2, np.nan, 2])}, ValueError, "vertex 'c' has no group"),
        ({"capacity": {"n": 1}, "per": [*"nnss"]}, ValueError, "group 's' has no capacity"),
        ({"capacity": 2**62, "cost": [2**62] * 4}, ValueError, "above 2"),
    ],
)
def test_a_bad_limit_is_named(given, error, message):
    with pytest.raises(error, match=message):
        best(mc.Limit(**{"capacity": 2} | given))


@pytest.mark.parametrize("keyword", ["containing", "initial"])
def test_vertices_that_break_a_limit_name_it(keyword):
    with pytest.raises(ValueError, match=rf"{keyword} breaks limits\[1\] in group 's'"):
        best(mc.Limit(3), mc.Limit(1, per=[*"nnss"]), **{keyword: ["c", "d"]})


def test_what_cannot_keep_limits_refuses_them():
    limit = mc.Limit(1)
    for name in {*mc.algorithms.REGISTRY} - {"auto"}:
        with pytest.raises(ValueError, match=f"{name} does not take limits"):
            best(limit, algorithm=name)
    with pytest.raises(ValueError, match="min_vertex_cover does not take limits"):
        mc.min_vertex_cover(LONELY, limits=limit)
    with pytest.raises(ValueError, match="cannot go with client"):
        best(limit, client=object())
    with pytest.raises(TypeError, match="limits"):
        mc.top_cliques(LONELY, 2, limits=limit)
    with pytest.raises(TypeError, match="must be a Limit"):
        mc.max_clique(LONELY, limits=3)


def test_limits_go_with_containing_excluding_initial_and_cutoff(tmp_path):
    for seed in range(80):
        case, rng = draw_case(seed), np.random.default_rng(seed)
        sets, barred = list(all_sets(case)), int(rng.integers(len(case.weights)))
        sets = [chosen for chosen in sets if barred not in chosen]
        start = sets[rng.integers(len(sets))]
        optimum = max(case.weights[x].sum() for x in sets if {*start[:1]} <= {*x})
        given = {"containing": start[:1], "excluding": [barred], "initial": start}
        given["certificate"] = path = tmp_path / "proof" if seed % 2 else None
        result = case.solve(cutoff=optimum, **given)
        assert (result.weight, result.status) == (optimum, "optimal")
        assert not path or mc.verify_certificate(case.conflicts, path, weight=case.weights).optimal
        result = case.solve(cutoff=optimum + 1, **given)
        assert (result.upper_bound, result.status) == (optimum, "cutoff")


def test_a_limit_that_does_not_bind_starts_no_engine_of_its_own():
    graph = mc.generate.gnp(150, 0.7)
    plain, limited = (mc.max_clique(graph, threads=1, limits=x) for x in (None, mc.Limit(100)))
    assert (limited.vertices, limited.stats.nodes) == (plain.vertices, plain.stats.nodes)
    assert limited.stats.engines.keys() == plain.stats.engines.keys()


def test_a_count_that_is_reached_ends_a_search_that_could_not_be_proven():
    result = mc.max_clique(mc.generate.gnp(1000, 0.9), limits=mc.Limit(40), max_iterations=10**5)
    assert (result.size, result.optimal) == (40, True)


@pytest.mark.parametrize("solve", [mc.max_clique, mc.max_independent_set])
def test_two_hubs_of_a_hundred_thousand_neighbours_with_floats_and_many_groups(solve):
    n, rng = 100_002, np.random.default_rng(0)
    leaves = np.arange(2, n)
    ends = [0 * leaves, leaves], [0 * leaves + 1, leaves], [leaves[:-1], leaves[1:]]
    graph, weights = mc.Graph.from_edges(np.hstack(ends).T), rng.random(n)
    costs, groups = rng.random(n), np.arange(n) // 10
    limits = mc.Limit(0.9, cost=costs, per=groups), mc.Limit(2 if solve is mc.max_clique else 9_000)
    result = solve(graph, weight=weights, limits=limits, max_iterations=400_000, threads=1)
    assert np.bincount(groups[result.indices], costs[result.indices]).max() <= 0.9
    assert result.size <= limits[1].capacity
    assert result.weight >= (1 if solve is mc.max_clique else 0.9) * result.upper_bound


@pytest.mark.parametrize("weights", [[1 / 3, 5 / 3] * 50, [10**12 + 1, 7] * 50])
def test_the_best_ten_among_many_ties_of_large_weights_are_proven(weights):
    graph, given = mc.generate.gnp(100, 0.05), {"limits": mc.Limit(10), "max_iterations": 10**5}
    assert mc.max_independent_set(graph, weight=weights, **given).optimal


def test_weights_that_fill_64_bits():
    result = best(mc.Limit(0, among=["a"]), weight=[2**62, 2**62 - 3, 1, 1])
    assert (result.weight, result.optimal) == (2**62 - 1, True)


def test_a_small_budget_over_a_large_graph_takes_work_in_proportion():
    """Its first pivot in branch and cut flips nearly every vertex."""
    n, rng = 20_000, np.random.default_rng(0)
    graph, costs = mc.Graph.from_edges(rng.integers(n, size=(n, 2)), n), rng.integers(1000, 6000, n)
    terms = {"weight": (costs * rng.uniform(1, 3, n)).astype(int), "threads": 1}
    result = mc.max_independent_set(graph, limits=mc.Limit(30_000, cost=costs), **terms)
    assert result.optimal
    assert 0 < result.stats.engines["branch and cut"].work < 100 * n
