"""Independent sets, vertex covers, and the reductions behind them."""

import independent_cases
import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    GRAPHS,
    brute_force,
    complement,
    dense_case,
    is_clique,
    needs_graphs,
    padded,
    random_matrix,
    small_matrices,
)

import maxclique as mc
from bench.tester import Planned
from maxclique._core import covers, reductions, sparse_ils
from maxclique._core.control import SearchControl
from maxclique._solver import plans
from maxclique._solver.policy import Policy
from maxclique.algorithms import REGISTRY, Mcs

NONE = np.empty(0, np.int32)


def sparse_cases(count):
    for seed in range(count):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(3, 17))
        matrix = random_matrix(n, rng.uniform(1.5, 5) / n, seed)
        yield matrix, rng.integers(1, 2 + seed % 7, n) if seed % 2 else None


def opened(matrix):
    lists = mc.as_graph(matrix)._storage.as_lists()
    control = SearchControl()
    control.open(len(matrix))
    return lists.offsets, lists.neighbours, control


def best_set(matrix, weights):
    sets = nx.find_cliques(nx.from_numpy_array(complement(matrix)))
    return np.array(max(sets, key=lambda s: weights[s].sum(), default=[]), np.int32)


def assert_reduction_is_sound(matrix, weights, rules, certain=NONE):
    offsets, neighbours, control = opened(matrix)
    reducer = reductions.Reducer(offsets, neighbours, weights, control, rules)
    reducer.begin(certain)
    while not reducer.run(1):
        pass
    offsets, neighbours = reducer.kernel()
    kernel = np.zeros((len(offsets) - 1,) * 2, bool)
    kernel[np.repeat(np.arange(len(kernel)), np.diff(offsets)), neighbours] = True
    assert (kernel == kernel.T).all()
    assert (kernel.sum(), len(kernel)) == (len(neighbours), reducer.n_left)
    inner = reducer.weights[reducer.kernel_vertices]
    solution = best_set(kernel, inner)
    lifted = independent_cases.lifted(reducer, len(matrix), solution)
    value = len(lifted) if weights is None else weights[lifted].sum()
    assert is_clique(complement(matrix), lifted)
    assert (
        value == reducer.gained + inner[solution].sum() == brute_force(complement(matrix), weights)
    )
    return len(kernel) < len(matrix)


@pytest.mark.parametrize("rule", ["LOW_DEGREE", "FOLDING", "DOMINATION", "ALL_RULES"])
def test_each_rule_keeps_an_optimum_and_maps_it_back(rule):
    fired = [
        assert_reduction_is_sound(*case, getattr(reductions, rule)) for case in sparse_cases(600)
    ]
    assert sum(fired) > 200


def test_matching_gives_the_lp_bound_and_a_sound_crown():
    crowns = 0
    for matrix, _ in sparse_cases(300):
        matched, crown = covers.double_cover_matching(*opened(matrix))
        n, matched = len(matrix), matched >= 0
        double = nx.Graph([(u, n + v) for u, v in np.argwhere(matrix).tolist()])
        assert matched.sum() == len(nx.max_weight_matching(double))
        assert n - (int(matched.sum()) + 1) // 2 >= brute_force(complement(matrix))
        crowns += assert_reduction_is_sound(matrix, None, 0, crown)
    assert crowns > 100


def test_clique_cover_and_local_search():
    for matrix, weights in sparse_cases(300):
        weights = np.ones(len(matrix), np.int64) if weights is None else weights
        offsets, neighbours, control = opened(matrix)
        optimum = brute_force(complement(matrix), weights)
        cover = covers.CliqueCover(offsets, neighbours, weights, control)
        while not cover.run(1):
            assert cover.payments.sum() >= optimum
        assert cover.payments.sum() >= optimum
        search = sparse_ils.SparseIls(offsets, neighbours, weights, control, 1)
        search.start_from(sparse_ils.greedy_set(offsets, neighbours, control))
        search.run(20_000)
        assert is_clique(complement(matrix), np.flatnonzero(search.flags))
        assert weights @ search.flags >= 0.8 * optimum


@pytest.mark.parametrize("name", [name for name, cls in REGISTRY.items() if cls.exact])
def test_both_problems_against_brute_force(isa, name):
    algorithm = Mcs(ils=False) if name == "mcs" else name
    for matrix in small_matrices(50):
        optimum = brute_force(complement(matrix))
        for graph, extra in ((matrix, 0), (padded(matrix), 3000 - len(matrix))):
            found = mc.max_independent_set(graph, algorithm=algorithm)
            assert (found.size, found.upper_bound) == (optimum + extra,) * 2
            cover = mc.min_vertex_cover(graph, algorithm=algorithm)
            assert (cover.size, cover.lower_bound) == (len(matrix) - optimum,) * 2
            assert not np.delete(np.delete(matrix, cover.indices, 0), cover.indices, 1).any()


@pytest.mark.parametrize("n", BORDERS)
def test_components_at_word_borders(isa, n):
    matrix, optimum = dense_case(n, 1)
    assert mc.max_independent_set(complement(matrix)).upper_bound == optimum
    assert mc.max_independent_set(padded(complement(matrix))).size == optimum + 3000 - n


def test_irreducible_components_are_solved_exactly(isa):
    parts = [nx.random_regular_graph(4 + seed % 3, 40, seed) for seed in range(70)]
    optimum = sum(
        mc.max_clique(nx.complement(part), algorithm=Mcs(ils=False)).size for part in parts
    )
    graph = mc.as_graph(nx.disjoint_union_all(parts))
    result = mc.max_independent_set(graph)
    assert (result.size, result.optimal) == (optimum, True)
    for budget in (0, 100, 3000):
        stopped = mc.min_vertex_cover(graph, max_iterations=budget)
        assert stopped.lower_bound <= 2800 - optimum <= stopped.upper_bound == stopped.size


def test_a_large_kernel_gets_local_search_and_honest_bounds():
    impatient = Planned(plan=plans.AUTO._replace(policy=Policy(patience=0)))
    result = mc.max_independent_set(nx.random_regular_graph(5, 6000, 1), algorithm=impatient)
    assert (result.optimal, result.status) == (False, "iteration_limit")
    assert 2100 < result.size < result.upper_bound <= 3000
    assert mc.max_independent_set(nx.grid_2d_graph(90, 90), algorithm=impatient).optimal


def test_keywords_of_a_cover():
    graph = nx.random_regular_graph(20, 400, 1)
    reached = mc.min_vertex_cover(graph, target=340)
    assert (reached.size <= 340, reached.status) == (True, "target_reached")
    assert (
        mc.min_vertex_cover(graph, initial=reached.vertices, max_iterations=0).size <= reached.size
    )
    with pytest.raises(ValueError, match="not a vertex cover"):
        mc.min_vertex_cover(graph, initial=[0])
    with pytest.raises(TypeError, match="timeout"):
        mc.min_vertex_cover(graph, timeout=1)


@needs_graphs
def test_published_independent_sets():
    assert mc.max_independent_set(mc.read(GRAPHS / "sparse/email-Enron.txt.gz")).optimal
    result = mc.max_independent_set(mc.read(GRAPHS / "bhoslib/frb30-15-1.mis.gz"))
    assert (result.size, result.optimal) == (30, True)


@pytest.mark.parametrize("algorithm", ["auto", "local", "ils", "mcs"])
def test_a_target_stops_a_search_of_several_components(algorithm):
    parts = nx.gnm_random_graph(1000, 6000, seed=1), nx.petersen_graph(), nx.empty_graph(3000)
    result = mc.max_independent_set(
        nx.disjoint_union_all(parts),
        algorithm=algorithm,
        target=3280,
        max_iterations=20_000_000,
        threads=1,
    )
    assert (result.size >= 3280, result.status) == (True, "target_reached")
    assert result.stats.iterations < 2_000_000


def test_amts_does_not_ask_one_component_for_the_whole_target():
    parts = [nx.gnp_random_graph(60, 0.2, seed=seed) for seed in range(4)]
    graph = nx.disjoint_union_all([*parts, nx.empty_graph(2760)])
    optimum = mc.max_independent_set(graph).size
    result = mc.max_independent_set(
        graph, algorithm="amts", target=optimum, max_iterations=5_000_000
    )
    assert result.size == optimum
