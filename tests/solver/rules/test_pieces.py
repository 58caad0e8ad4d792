"""Components, twins and modules."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    SHARED,
    as_lists,
    complement,
    hurried,
    joined,
    needs_graphs,
    networkx_optimum,
    opened_control,
    random_matrix,
    rows_of,
    spy,
    turn,
)

import maxclique as mc
from bench.nested import nested_graph
from bench.suites.structure import petersen_graphs
from maxclique._core.decomposition import Decomposition
from maxclique._solver.rules import pieces
from maxclique.algorithms import Mcs


def strong_modules(matrix):
    """By the definition: the modules that overlap no other."""
    everyone = range(len(matrix))
    modules = [
        set(inside)
        for size in range(1, len(matrix) + 1)
        for inside in combinations(everyone, size)
        if all(len(set(matrix[v, list(inside)])) == 1 for v in everyone if v not in inside)
    ]
    return {frozenset(a) for a in modules if all(a <= b or b <= a or not a & b for b in modules)}


def modules_of(storage, finds_modules=True):
    tree = Decomposition()
    assert tree.build(storage, False, finds_modules, opened_control(storage.n_vertices))
    widths, leaves = tree.state()[0].tolist(), {}
    ends = np.cumsum([1, *widths])
    for node in reversed(range(tree.n_nodes)):
        below = [leaves[child] for child in range(ends[node], ends[node + 1])]
        leaves[node] = frozenset().union(*below) or frozenset(tree.solution(node).tolist())
    return set(leaves.values())


def test_the_tree_holds_exactly_the_strong_modules():
    proper = 0
    for seed in range(250):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(1, 10))
        matrix = nested_graph(rng, n, False)[0] if seed % 3 else random_matrix(n, 0.4, seed)
        expected = strong_modules(matrix)
        graph = mc.as_graph(matrix)
        assert modules_of(graph._storage) == modules_of(as_lists(graph)._storage) == expected
        proper += len(expected) > n + 1
    assert proper > 100


def test_components_agree_with_networkx():
    for seed in range(50):
        matrix = random_matrix(80, 0.02, seed)
        expected = set(map(frozenset, nx.connected_components(nx.from_numpy_array(matrix))))
        found = modules_of(as_lists(mc.as_graph(matrix))._storage, False)
        assert {m for m in found if 1 < len(m) < 80} == {m for m in expected if 1 < len(m) < 80}


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("piece_nodes", [1, 2000])
def test_nested_graphs(isa, n, piece_nodes, monkeypatch):
    splits = spy(monkeypatch, pieces._Pieces, "__init__")
    for seed in (0, 1, 2, 5, 6):
        matrix, weights, optimum = nested_graph(np.random.default_rng([n, seed]), n, seed % 2)
        graph = mc.as_graph(matrix, weight=weights)
        algorithm = hurried(
            seed < 4, without=["strong reductions"] * (seed > 1), piece_nodes=piece_nodes
        )
        given = {"weight": weights is not None, "algorithm": algorithm}
        for solve, each in ((mc.max_clique, graph), (mc.max_independent_set, graph.complement())):
            for stored in (each, as_lists(each)):
                result = solve(stored, threads=1 + seed % 3, **given)
                stopped = solve(stored, max_iterations=3 * seed, **given)
                reached = solve(stored, target=optimum - 1, **given)
                assert (result.weight, result.optimal) == (optimum, True)
                assert stopped.lower_bound <= optimum <= stopped.upper_bound
                assert optimum - 1 <= reached.weight <= optimum <= reached.upper_bound
    assert splits


@pytest.mark.parametrize("n", BORDERS)
def test_one_piece_of_each_width_in_the_compiled_loop(isa, n, monkeypatch):
    turn(monkeypatch, widest_piece=600)
    parts = spy(monkeypatch, pieces._Pieces, "_open_part")
    matrix = random_matrix(n, 0.4 if n < 200 else 0.1, 0)
    for weights in (None, np.random.default_rng(n).integers(1, 50, n)):
        graph = as_lists(mc.as_graph(complement(matrix), weight=weights))
        algorithm = hurried(piece_nodes=10**9)
        result = mc.max_independent_set(graph, weight=weights is not None, algorithm=algorithm)
        assert (result.weight, result.optimal) == (networkx_optimum(matrix, weights), True)
    assert not parts


def test_a_join_costs_the_sum_of_its_parts_and_not_the_product():
    blocks = [random_matrix(200, 0.5, seed) for seed in range(4)]
    optimum = sum(mc.max_clique(block, algorithm=Mcs(ils=False)).size for block in blocks)
    result = mc.max_clique(joined(blocks, 0)[0], max_iterations=500_000, threads=1)
    assert (result.size, result.optimal) == (optimum, True)


def test_hard_modules_of_a_hard_quotient_still_give_a_good_answer():
    """Neither is proven in this budget, so the quotient must be searched on provisional weights."""
    outer, inner = random_matrix(300, 0.9, 0), random_matrix(300, 0.9, 1)
    owners = np.concatenate([np.zeros(299, int), np.arange(300)])
    matrix = outer[np.ix_(owners, owners)]
    matrix[:300, :300] = inner
    result = mc.max_clique(matrix, max_iterations=2_000_000, threads=1)
    assert (result.size >= 85, result.optimal) == (True, False)


@pytest.mark.parametrize("threads", [1, 3])
def test_many_components_need_no_part_of_their_own(threads, monkeypatch):
    parts = spy(monkeypatch, pieces._Pieces, "_open_part")
    result = mc.max_independent_set(petersen_graphs(10_000), threads=threads)
    assert (result.size, result.optimal, len(parts)) == (40_000, True, 0)


def test_a_tree_as_deep_as_the_graph():
    n = 1200
    is_universal = np.arange(n) % 2 == 1
    later = np.maximum.outer(np.arange(n), np.arange(n))
    matrix = is_universal[later] & ~np.eye(n, dtype=bool)
    assert len(modules_of(mc.as_graph(matrix)._storage)) == 2 * n - 1


@needs_graphs
@pytest.mark.parametrize("row", rows_of("structured", "split-"), ids=lambda row: row["file"])
def test_generated_structures(row):
    graph = mc.read(SHARED / "structured" / row["file"])
    result = mc.max_clique(graph, weight="weighted" in row["problem"], max_iterations=3_000_000)
    assert (result.weight, result.optimal) == (int(row["best"]), True)
