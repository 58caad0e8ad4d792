"""The prover's parts on their own, where no heuristic can hide a fault."""

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    border_case,
    brute_force,
    complement,
    dense_case,
    is_clique,
    joined,
    networkx_optimum,
    random_matrix,
    small_matrices,
    spy,
    turn,
)

import maxclique as mc
from maxclique._cluster.backlog import widen
from maxclique._core.control import SearchControl
from maxclique._solver.engines.prover.orders import Orders
from maxclique._solver.engines.prover.planner import Planner
from maxclique._solver.engines.prover.proof import split
from maxclique._solver.task import Task
from maxclique._system import kernels

NONE = np.empty(0, np.int32)


def prover_for(matrix, to_beat, weights=None, use_pext=True):
    control = SearchControl()
    control.open(len(matrix), weights, None, to_beat)
    rows = mc.as_graph(matrix)._storage.as_rows()
    return kernels.prover.Prover(rows, control, use_pext), control


def whole(matrix, seed=0):
    return NONE, np.random.default_rng(seed).permutation(len(matrix)).astype(np.int32), None


def test_no_better_clique_avoids_the_pivots(isa):
    for seed in range(120):
        rng = np.random.default_rng(seed)
        matrix = random_matrix(int(rng.integers(15, 36)), rng.uniform(0.4, 0.9), seed)
        weights = rng.integers(1, 10 ** (1 + seed % 3), len(matrix)) if seed % 2 else None
        optimum = networkx_optimum(matrix, weights)
        for room in {optimum - 1, 4 * optimum // 5, optimum // 2}:
            _, [(_, candidates, pivots)] = prover_for(matrix, room, weights)[0].run(
                whole(matrix), 0, False
            )
            rest = candidates[pivots == 0]
            assert (
                networkx_optimum(
                    matrix[np.ix_(rest, rest)], None if weights is None else weights[rest]
                )
                <= room
            )


@pytest.mark.parametrize("n", [*BORDERS, 192, 257, 384, 512])
def test_root_bound_at_every_width(isa, n):
    """Joins of small blocks make the bound tight, so one unsound step shows."""
    for seed in range(6):
        rng = np.random.default_rng([n, seed])
        size = (5, 9, 14)[seed % 3]
        blocks = [
            random_matrix(min(size, n - start), rng.uniform(0.1, 0.6), seed + start)
            for start in range(0, n, size)
        ]
        weights = rng.integers(1, 6, n) if seed >= 3 else None
        parts = [
            None if weights is None else weights[start : start + size]
            for start in range(0, n, size)
        ]
        optimum = sum(map(brute_force, blocks, parts))
        matrix, order = joined(blocks, seed)
        prover, _ = prover_for(matrix, 0, None if weights is None else weights[order])
        assert optimum <= prover.bound(whole(matrix), optimum - 1, 10 * n) < 10 * n


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("by_classes", [False, True])
def test_proof_finds_the_optimum_from_just_below(isa, n, by_classes):
    for matrix, optimum in (border_case(n, 0), border_case(n, 1), dense_case(n, 0)):
        counts = set()
        for use_pext in (True, False):
            prover, control = prover_for(matrix, optimum - 1, use_pext=use_pext)
            control.tighten(optimum)
            rows = mc.as_graph(matrix)._storage.rows
            order = kernels.ordering.smallest_last(rows, prover_for(matrix, 0)[1])[0]
            counts.add(prover.run((NONE, order, None), 10**9, by_classes)[0])
            assert control.best == optimum
        assert len(counts) == 1


@pytest.mark.parametrize("by_classes", [False, True])
def test_cutting_and_splitting_lose_no_clique(isa, by_classes):
    for seed in range(25):
        matrix = random_matrix(45, 0.5 + seed / 60, seed)
        optimum = networkx_optimum(matrix)
        prover, control = prover_for(matrix, optimum - 1)
        waiting = [whole(matrix, seed)]
        while waiting:
            _, remains = prover.run(waiting.pop(), 1 + seed % 4, by_classes)
            for stack in widen([remains], 3) if remains else ():
                waiting += [part for subproblem in stack for part in split(subproblem, 3)]
        assert control.best == optimum


def test_degeneracy_order_and_colour_bound(isa):
    for matrix in [*small_matrices(30), *(random_matrix(n, 0.3, 0) for n in BORDERS)][2:]:
        rows = mc.as_graph(matrix)._storage.rows
        control = prover_for(matrix, 0)[1]
        control.forget_goal()
        order, cores = kernels.ordering.smallest_last(rows, control)
        graph = nx.from_numpy_array(matrix)
        assert dict(zip(order.tolist(), cores.tolist(), strict=True)) == nx.core_number(graph)
        colours = nx.greedy_color(graph, lambda *_, order=order: order.tolist())
        assert kernels.ordering.count_colours(rows, order, control) == max(colours.values()) + 1


@pytest.mark.parametrize("n", BORDERS)
def test_partitions_are_proper_and_find_a_hidden_one(isa, n):
    hidden = np.random.default_rng(n).permutation(n) % 8
    matrix = random_matrix(n, 0.9, 0) & (hidden[:, None] != hidden)
    rows = mc.as_graph(matrix).complement()._storage.rows
    classes = kernels.partition.Partitioner(rows, prover_for(matrix, 0)[1], 0).attempt(20, 50)
    assert not (matrix & (classes[:, None] == classes)).any()
    assert classes.max() + 1 == 8


def test_the_estimate_of_a_proof_is_of_the_right_size():
    matrix = random_matrix(300, 0.5, 0)
    prover, _ = prover_for(matrix, mc.max_clique(matrix).size)
    nodes, _ = prover.run(whole(matrix), 10**9, False)
    assert 0.7 < prover.estimate(whole(matrix), 500_000, False, 1) / nodes < 1.4


@pytest.mark.parametrize("n", [160, 192, 257, 513])
def test_simplicial_vertices_are_taken_as_they_appear(isa, n):
    """The complement is cycles and one random piece. Opening a cycle sets off a chain."""
    for seed in range(4):
        piece = random_matrix(14, 0.75, seed)
        sizes = [n - 14 - 10, 5, 5] if seed % 2 else [(n - 14) // 2, (n - 13) // 2]
        rings = [complement(nx.to_numpy_array(nx.cycle_graph(size), dtype=bool)) for size in sizes]
        matrix, _ = joined([piece, *rings], seed)
        prover, control = prover_for(
            matrix, optimum := brute_force(piece) + sum(x // 2 for x in sizes) - 1
        )
        _, remains = prover.run(whole(matrix, seed), 10**7, False)
        assert (control.best, remains, is_clique(matrix, control.solution())) == (
            optimum + 1,
            [],
            True,
        )


def test_the_order_by_weight_removes_the_lightest_neighbourhood(isa):
    for n in BORDERS[:5]:
        matrix, weights = random_matrix(n, 0.5, 0), np.random.default_rng(n).integers(1, 99, n)
        order = kernels.ordering.lightest_last(
            mc.as_graph(matrix)._storage.rows, whole(matrix)[1], weights
        )
        assert sorted(order) == list(range(n))
        for size in range(1, n + 1):
            around = weights[kept := order[:size]] + matrix[np.ix_(kept, kept)] @ weights[kept]
            assert around[-1] == around.min()


@pytest.mark.parametrize("n", [6, *BORDERS[:-1], 192, 250])
def test_recolouring_moves_two_neighbours_at_once(isa, n):
    """Vertex 5 has two neighbours in each greedy class, so propagation alone cannot close it."""
    trap = nx.to_numpy_array(
        nx.Graph([(0, 3), (0, 4), (5, 1), (5, 2), (5, 3), (5, 4)]), range(6), dtype=bool
    )
    for seed in range(10):
        places = np.sort(np.random.default_rng([n, seed]).choice(n, 6, replace=False))
        parts = np.full(n, -1)
        parts[np.setdiff1d(range(n), places)] = np.arange(n - 6) // 4
        matrix = parts[:, None] != parts
        matrix[np.ix_(places, places)] = trap
        optimum = brute_force(trap) + parts.max() + 1
        root = NONE, np.arange(n, dtype=np.int32), None
        assert prover_for(matrix, optimum)[0].run(root, 0, False)[1] == []
        assert prover_for(matrix, optimum - 1)[0].run(root, 0, False)[1] != []


@pytest.mark.parametrize("n", BORDERS)
def test_the_most_uneven_partition_loses_no_weight(isa, n):
    rng = np.random.default_rng(n)
    parts = rng.integers(0, 4, n)
    matrix = random_matrix(n, min(0.6, 40 / n), n) & (parts[:, None] != parts)
    weights = 1000 + rng.integers(0, 4, n)
    optimum = networkx_optimum(matrix, weights)
    prover, control = prover_for(matrix, optimum - 1, weights)
    orders = Orders(Task(mc.as_graph(matrix)._storage, control), whole(matrix)[1])
    orders.attempt()
    first = orders.n_classes
    order = orders.most_uneven()
    assert sorted(order) == list(range(n))
    assert orders.n_classes <= first
    prover.run((NONE, order, None), 10**9, True)
    assert control.best == optimum <= control.bound


@pytest.mark.parametrize("n", [*BORDERS, 192, 257, 384, 600])
def test_the_bound_by_leaders_at_every_width(isa, n):
    """Its pivots are the heaviest vertices, which those of the other bounds never are."""
    rng = np.random.default_rng(n)
    matrix = random_matrix(n, 0.5 if n < 130 else 0.25 if n < 300 else 0.1, 0)
    for most in (3, 200, 2**50):
        weights = rng.integers(1, most + 1, n)
        root = NONE, np.argsort(-weights, kind="stable").astype(np.int32), None
        optimum = networkx_optimum(matrix, weights)
        prover, control = prover_for(matrix, optimum - 1, weights)
        _, [(_, candidates, pivots)] = prover.run(root, 0, False)
        rest = candidates[pivots == 0]
        assert (pivots[0], pivots[-1], (np.diff(pivots.astype(int)) <= 0).all()) == (1, 0, True)
        assert networkx_optimum(matrix[np.ix_(rest, rest)], weights[rest]) < optimum
        waiting = split((NONE, candidates, pivots), 2, weights)
        while waiting:
            waiting += prover.run(waiting.pop(), 50, False)[1]
        assert (control.best, is_clique(matrix, control.solution())) == (optimum, True)


def test_more_classes_than_there_are_leaders(isa):
    matrix = random_matrix(128, 0.2, 0)
    matrix[:45, :45] = ~np.eye(45, dtype=bool)
    weights = np.random.default_rng(0).integers(1, 50, 128)
    prover, control = prover_for(matrix, 0, weights)
    prover.run((NONE, np.argsort(-weights, kind="stable").astype(np.int32), None), 10**7, False)
    assert control.best == networkx_optimum(matrix, weights)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_order_by_weight_is_taken_where_it_pays(monkeypatch, threads):
    graph, weights = mc.generate.gnp(500, 0.4), np.random.default_rng(0).integers(1, 201, 500)
    taken = spy(monkeypatch, Planner, "_takes_order_by_weight")
    quick = mc.max_clique(graph, weight=weights, threads=threads)
    assert taken.count(True) == 1
    left = spy(monkeypatch, Planner, "_leaves_order_by_weight")
    turn(monkeypatch, weight_order_trial=0.0)
    assert mc.max_clique(graph, weight=weights, threads=threads).weight == quick.weight
    assert taken.count(True) == 2
    assert left.count(True) == 1 or threads > 1  # Helpers may finish before the next look.
    turn(monkeypatch, weight_order_nodes=0.0)
    assert mc.max_clique(graph, weight=weights, threads=threads).weight == quick.weight
    assert taken.count(True) == 2
