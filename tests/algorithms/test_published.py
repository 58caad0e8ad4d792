"""Each published algorithm's own rules."""

import dataclasses

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    border_case,
    brute_force,
    complement,
    is_clique,
    padded,
    random_matrix,
    small_matrices,
)

import maxclique as mc
from maxclique._core.control import SearchControl
from maxclique._system import kernels
from maxclique.algorithms import (
    REGISTRY,
    Amts,
    BalasYu,
    CarraghanPardalos,
    Dcl,
    Greedy,
    Ils,
    Mcp,
    Mcs,
    Tabaris,
    Tabu,
)

CHECKED = [
    Greedy(check=True),
    Tabu(check=True),
    Tabu(check=True, plateau=True, restart_factor=5),
    Amts(check=True),
    Amts(check=True, depth=3),
    Ils(check=True),
]


def nodes(graph, algorithm, **keywords):
    result = mc.max_clique(graph, algorithm=algorithm, max_iterations=3_000_000, **keywords)
    return result.stats.nodes if result.optimal else float("inf")


def started(matrix, weights=None):
    control = SearchControl()
    control.open(len(matrix), weights)
    return mc.as_graph(matrix)._storage.rows, control


@pytest.mark.parametrize("algorithm", [*CHECKED, "local"], ids=repr)
def test_heuristics_keep_their_invariants_and_claim_no_false_proof(isa, algorithm):
    cases = [(matrix, brute_force(matrix)) for matrix in small_matrices(40)]
    for matrix, optimum in cases + [border_case(n, 0) for n in BORDERS]:
        result = mc.max_clique(matrix, algorithm=algorithm, max_iterations=600, threads=1)
        assert is_clique(matrix, result.indices)
        assert optimum - 2 <= result.size <= optimum <= result.upper_bound
        assert result.optimal == (result.size == result.upper_bound)


@pytest.mark.parametrize("n", BORDERS)
def test_portfolio_members_keep_their_invariants(isa, n):
    matrix, optimum = border_case(n, 0)
    for member in (kernels.swaps.Swaps, kernels.penalties.Penalties):
        rows, control = started(matrix)
        assert member(rows, control, 1, True).run(500) == control.best >= optimum - 2
    rows, control = started(matrix, np.arange(1, n + 1))
    assert kernels.weighted.WeightedTabu(rows, control, 1, 40, True).run(500) == control.best > n


def test_counters_hold_more_than_255_misses(isa):
    side = np.arange(700) < 400
    matrix = (side[:, None] == side) & random_matrix(700, 0.9995, 0)
    for algorithm in (Amts(check=True), Greedy(check=True)):
        best = max(
            mc.max_clique(matrix, algorithm=algorithm, max_iterations=420, seed=s).size
            for s in range(2)
        )
        assert best > 256


@pytest.mark.parametrize("name", [name for name, cls in REGISTRY.items() if not cls.exact])
def test_heuristics_end_without_a_limit(name):
    result = mc.max_clique(nx.mycielski_graph(5), algorithm=name)
    assert (result.size, result.optimal, result.status) == (2, False, "iteration_limit")
    assert (result.stats.nodes, result.stats.moves > 0) == (0, True)
    assert (
        mc.max_clique(padded(border_case(65, 0)[0]), algorithm=name).size == border_case(65, 0)[1]
    )


def test_a_heuristic_refuses_a_core_that_does_not_fit(monkeypatch):
    graph = mc.generate.gnp(40_000, 0.0005)
    monkeypatch.setattr("maxclique._system.memory.available", lambda: 100 << 20)
    with pytest.raises(MemoryError, match=r"bit matrix of .* needs .* MiB"):
        mc.max_clique(graph, algorithm="amts")


def test_restart_rules():
    matrix = border_case(129, 0)[0]

    def restarts(algorithm):
        return mc.max_clique(matrix, algorithm=algorithm, max_iterations=20_000).stats.restarts

    best = border_case(129, 0)[1]
    assert restarts(Greedy()) == pytest.approx(20_000 / (2 * best + 1), rel=0.1)
    assert restarts(Tabu()) == pytest.approx(20_000 / (100 * best), abs=3)
    assert restarts(Amts(depth="4k")) > 10 * restarts(Amts(depth="nk")) > 0
    assert restarts(Amts(depth="4k")) > restarts(Amts()) > restarts(Amts(depth="nk"))


def test_the_prohibit_period_reacts_to_repeats():
    def longest(matrix):
        search = kernels.reactive.Reactive(*started(matrix), 1, 100, 10, False, False)
        return max(search.run(1) or search.prohibit for _ in range(2000))

    # A walk round a cycle repeats after 10 moves, which counts as soon only in a larger graph.
    assert longest(nx.cycle_graph(5)) == 1 < longest(nx.disjoint_union_all([nx.cycle_graph(5)] * 4))


def test_amts_seeks_k_and_keeps_a_smaller_clique():
    matrix, optimum = border_case(129, 0)
    reached = mc.max_clique(matrix, algorithm="amts", target=optimum)
    assert (reached.size, reached.status) == (optimum, "target_reached")
    missed = mc.max_clique(matrix, algorithm="amts", target=optimum + 1, max_iterations=50_000)
    assert (missed.size, missed.status) == (optimum, "iteration_limit")


def test_carraghan_pardalos_prunes_by_count():
    assert nodes(nx.complete_graph(30), CarraghanPardalos()) == 30


def test_carraghan_pardalos_sorts_only_dense_graphs():
    always, never = CarraghanPardalos(sort_density=0), CarraghanPardalos(sort_density=1)
    dense, sparse = random_matrix(70, 0.7, 0), random_matrix(70, 0.3, 0)
    assert nodes(dense, CarraghanPardalos()) == nodes(dense, always) < nodes(dense, never)
    assert nodes(sparse, CarraghanPardalos()) == nodes(sparse, never) != nodes(sparse, always)


def test_mcp_takes_leaves_of_the_complement():
    graph = nx.complement(nx.path_graph(60))
    assert nodes(graph, Mcp()) == 30
    assert nodes(graph, CarraghanPardalos()) > 1000


def test_dcl_takes_simplicial_vertices_and_branches_on_most_rivals():
    triangles = nx.complement(nx.disjoint_union_all([nx.cycle_graph(3)] * 15))
    assert nodes(triangles, Dcl()) == 15
    assert min(nodes(triangles, Dcl(simplicial_degree=1)), nodes(triangles, Mcp())) > 1000
    # In the complement of a wheel the hub is the only vertex of maximum degree.
    wheel = nx.complement(nx.wheel_graph(8))
    assert mc.max_clique(wheel, algorithm=Dcl(), max_iterations=1).vertices == (0,)


def test_balas_yu_solves_a_triangulated_graph_at_the_root():
    starts = np.random.default_rng(0).random(80)
    intervals = nx.interval_graph(
        [(start, start + 0.3 * (i % 7) / 7) for i, start in enumerate(starts)]
    )
    assert nodes(intervals, BalasYu()) == 0
    # A complete multipartite graph is not triangulated, but the colourable extension covers it.
    assert nodes(nx.complete_multipartite_graph(*[4] * 9), BalasYu()) == 0


def test_tabaris_uses_both_tabu_searches():
    matrix = random_matrix(80, 0.8, 0)
    assert nodes(matrix, Tabaris()) < 0.8 * nodes(matrix, Tabaris(cover_moves=0))
    multipartite = nx.complete_multipartite_graph(*[4] * 9)
    assert nodes(multipartite, Tabaris()) == 0 < nodes(multipartite, Tabaris(clique_moves=0))


def test_each_switch_of_mcs_saves_nodes():
    plain = Mcs(ils=False, clique_vertices=False, greedy_first_colouring=False, renumber=False)
    matrix = random_matrix(90, 0.9, 0)
    for switch in ("ils", "clique_vertices", "renumber"):
        assert nodes(matrix, dataclasses.replace(plain, **{switch: True}, ils_scans=500)) < nodes(
            matrix, plain
        )
    multipartite = nx.complete_multipartite_graph(*[4] * 9)
    assert nodes(multipartite, Mcs()) == 0 < nodes(multipartite, Mcs(greedy_first_colouring=False))
    assert nodes(nx.complete_graph(30), Mcs(ils=False)) == 1
    assert nodes(matrix, plain) < nodes(matrix, Mcp()) / 20


def test_mcs_orders_by_least_degree_then_least_support():
    matrix = random_matrix(40, 0.3, 3)
    order, edgeless = kernels.mcs.initial_order(*started(matrix))
    for size in range(40, edgeless, -1):
        inner = matrix[np.ix_(order[:size], order[:size])].astype(int)
        keys = list(zip(inner.sum(axis=1), inner @ inner.sum(axis=1), strict=True))
        assert keys[-1] == min(keys)
    assert is_clique(complement(matrix), order[:edgeless])


def test_mcs_has_no_fixed_size():
    graph, clique = mc.generate.planted(1800, 0.05, 40)
    assert mc.max_clique(graph, algorithm=Mcs(ils=False)).vertices == clique


@pytest.mark.parametrize("cls", REGISTRY.values())
def test_options_are_frozen_and_checked(cls):
    for field in dataclasses.fields(cls):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(cls(), field.name, 1)
        with pytest.raises((TypeError, ValueError), match=field.name):
            cls(**{field.name: -1})
    assert mc.max_clique(np.ones((2, 2)), algorithm=cls()).algorithm == cls.name


@pytest.mark.parametrize("name", ["greedy", "tabu", "amts", "ils"])
def test_the_moves_to_the_best_clique_are_just_enough_to_find_it(name):
    graph = mc.generate.gnp(200, 0.9, seed=3)
    long = mc.max_clique(graph, algorithm=name, max_iterations=20_000)
    needed = long.stats.moves_to_best
    short, enough = (
        mc.max_clique(graph, algorithm=name, max_iterations=needed + more).size for more in (-1, 0)
    )
    assert short < enough == long.size
