"""Turns, threads and limits across parts."""

import threading

import networkx as nx
import numpy as np
import pytest
from support import border_case, joined, networkx_optimum, padded, random_matrix, spy, turn

import maxclique as mc
from bench.points import conflicts_among
from bench.suites.structure import petersen_graphs
from bench.tester import Planned
from maxclique._solver import plans
from maxclique._solver.agenda import Agenda, Plan
from maxclique._solver.engine import Engine, Report
from maxclique._solver.engines.search.list_search import ListSearch
from maxclique._solver.policy import Policy
from maxclique._solver.rule import Rule
from maxclique._solver.rules import neighbourhoods
from maxclique._solver.rules.kernel import Kernel
from maxclique._solver.rules.pieces import COMPONENTS
from maxclique._solver.rules.reductions import REDUCTIONS
from maxclique.algorithms import Auto, Mcs

NO_HEURISTIC = Auto(local_search=False)


def test_parts_that_take_turns_repeat_no_work(monkeypatch):
    turn(monkeypatch, widest_piece=10)
    blocks = [random_matrix(200, 0.75, seed) for seed in range(3)]
    alone = [mc.max_clique(block, algorithm=NO_HEURISTIC, threads=1) for block in blocks]
    whole = mc.max_clique(joined(blocks, 0)[0], algorithm=NO_HEURISTIC, threads=1)
    assert (whole.size, whole.optimal) == (sum(each.size for each in alone), True)
    assert whole.stats.nodes < 1.3 * sum(each.stats.nodes for each in alone)


def test_threads_work_across_parts(monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    workers, take_turn = set(), Agenda.take_turn
    monkeypatch.setattr(
        Agenda,
        "take_turn",
        lambda *given: (workers.add(threading.current_thread().name), take_turn(*given)),
    )
    blocks = [random_matrix(150, 0.75, seed) for seed in range(12)]
    optimum = sum(mc.max_clique(block, algorithm=Mcs(ils=False)).size for block in blocks)
    assert mc.max_clique(joined(blocks, 0)[0], threads=3).upper_bound == optimum
    assert "maxclique" in workers


def test_an_engine_whose_helpers_idle_keeps_its_share(monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    work = {"host": 0, "guest": 0}

    class Guest(Engine):
        name, views, price = "guest", (), staticmethod(lambda part: 0)

        def advance(self, budget):
            if budget.meanwhile:
                budget.meanwhile()
            work[self.name] += budget.work
            return Report(budget.work, promise=1, is_done=work["guest"] > 10**7)

    class Host(Guest):
        name, uses_threads = "host", True

    solver = Planned(plan=Plan((), (Host, Guest)))
    mc.max_clique(random_matrix(200, 0.5, 0), algorithm=solver, threads=2)
    assert 2 * work["host"] > work["guest"] > 10**7


def test_a_generous_limit_changes_nothing():
    graph = mc.generate.gnp(200, 0.8)
    free, limited = (mc.max_clique(graph, threads=1, time_limit=t) for t in (None, 10_000))
    assert (limited.optimal, limited.stats.iterations) == (True, free.stats.iterations)


@pytest.mark.parametrize("removes", [False, True])
def test_a_long_rule_earns_its_time_by_what_it_removes(removes):
    searched = []

    def long_rule(part):
        for step in range(4_000):
            yield 1_000, 5_000 - removes * step
        searched.append(part.ledger.searched)
        part.control.fail(None)

    plan = Plan((Rule("long", lambda part: 0, long_rule),), (), (), (ListSearch,))
    graph, terms = mc.generate.gnp(5_000, 0.002), {"threads": 1, "max_iterations": 10**9}
    mc.max_independent_set(graph, algorithm=Planned(plan=plan), **terms)
    assert searched == [0] if removes else searched[0] > 2_000_000


def test_a_kernel_starts_from_what_was_found_while_its_rule_was_paused(monkeypatch):
    graph, losses = conflicts_among(np.random.default_rng(0).random((3000, 2)), 40), []
    open_kernel = Kernel.open

    def watched(kernel, tried):
        before, has_searched = kernel.parent.control.best, kernel.parent.ledger.searched
        if (split := open_kernel(kernel, tried)) and has_searched:
            losses.append(1 - (kernel.gained + split.opened[0].control.best) / before)
        return split

    monkeypatch.setattr(Kernel, "open", watched)
    plan = Plan((REDUCTIONS,), (ListSearch,), policy=Policy(rule_warm_up=0, useful_closing=9))
    mc.max_independent_set(graph, algorithm=Planned(plan=plan), max_iterations=3_000_000, threads=1)
    assert losses
    assert max(losses) < 0.02  # The greedy set is a tenth smaller.


def test_components_overtake_a_dear_rule_that_has_stalled():
    def stalled(part):
        while not part.control.must_stop():
            yield 1_000, part.storage.n_vertices

    plan = Plan((Rule("stalled", lambda part: 0, stalled, is_dear=True), COMPONENTS), ())
    solver = Planned(plan=plan._replace(engines=(ListSearch,)))
    result = mc.max_independent_set(petersen_graphs(500), algorithm=solver, max_iterations=10**8)
    assert (result.size, result.optimal) == (2000, True)


def test_progress_shows_what_a_part_has_found():
    seen = []
    graph = joined([random_matrix(400, 0.9, seed) for seed in range(2)], 0)[0]
    result = mc.max_clique(graph, max_iterations=2_000_000, threads=1, progress=seen.append)
    assert [p.best for p in seen] == sorted(p.best for p in seen)
    assert seen[-2].best >= result.size - 2 >= 96
    assert result.vertices == mc.max_clique(graph, max_iterations=2_000_000, threads=1).vertices


def test_a_small_core_of_a_sparse_graph_is_one_matrix(monkeypatch):
    scans = spy(monkeypatch, neighbourhoods.Neighbourhoods, "__init__")
    matrix = random_matrix(400, 0.5, 0)
    assert mc.max_clique(padded(matrix, 9000)).upper_bound == mc.max_clique(matrix).size
    assert not scans


def test_many_dense_components_of_a_sparse_graph_are_searched_whole(monkeypatch):
    scans = spy(monkeypatch, neighbourhoods.Neighbourhoods, "__init__")
    blocks = [random_matrix(150, 0.6, seed) for seed in range(60)]
    edges = np.concatenate([np.argwhere(block) + 150 * i for i, block in enumerate(blocks)])
    optimum = max(mc.max_clique(block, algorithm=Mcs(ils=False)).size for block in blocks)
    assert mc.max_clique(mc.Graph.from_edges(edges)).upper_bound == optimum
    assert not scans


def test_a_renumbered_graph_gives_the_callers_vertices(monkeypatch):
    turn(monkeypatch, cached_vertices=0)
    for n in (63, 64, 65):
        matrix, optimum = border_case(n, 0)
        graph = padded(~matrix & ~np.eye(n, dtype=bool))
        assert mc.max_independent_set(graph).upper_bound == optimum + 3000 - n


@pytest.mark.parametrize("n", [513, 700])
def test_large_classes_with_many_different_weights(isa, n):
    rng = np.random.default_rng(n)
    sides = rng.integers(3, size=n)
    matrix = random_matrix(n, 0.1, 0) & (sides[:, None] != sides)
    weights = rng.integers(1, 10**6, n)
    result = mc.max_clique(matrix, weight=weights, algorithm=NO_HEURISTIC)
    assert result.upper_bound == networkx_optimum(matrix, weights)


def test_a_component_above_4096_vertices_is_proven():
    ring = nx.circulant_graph(4200, [1, 2, 3])
    result = mc.max_independent_set(ring)
    assert (result.size, result.optimal) == (1050, True)


def test_ctrl_c_while_a_neighbourhood_is_opened_leaves_it_in_the_bound(monkeypatch):
    turn(monkeypatch, head=4, neighbourhood_nodes=1)
    open_part, struck = neighbourhoods.Neighbourhoods._open_part, 0

    def strike(split, vertices, chosen):
        if len(chosen):
            raise KeyboardInterrupt
        return open_part(split, vertices, chosen)

    monkeypatch.setattr(neighbourhoods.Neighbourhoods, "_open_part", strike)
    for seed in range(150):
        matrix = random_matrix(25 + seed % 20, 0.6, seed)
        try:
            result = mc.max_clique(padded(matrix), threads=1)
        except mc.Interrupted as error:
            result, struck = error.result, struck + 1
        assert result.upper_bound >= networkx_optimum(matrix)
    assert struck > 50


def test_only_a_large_component_is_ever_given_up():
    plan = plans.AUTO._replace(policy=Policy(patience=-(10**9), worth_waiting=0))
    parts = [nx.gnp_random_graph(140, 0.1, seed=1), *[nx.petersen_graph()] * 500]
    assert mc.max_independent_set(
        nx.disjoint_union_all(parts), algorithm=Planned(plan=plan)
    ).optimal


def test_a_named_algorithm_leaves_time_for_a_large_component():
    large = nx.gnm_random_graph(6000, 30_000, seed=1)
    small = nx.gnp_random_graph(300, 0.04, seed=1)
    keywords = {"algorithm": "mcs", "max_iterations": 100_000}
    alone = mc.max_independent_set(large, **keywords).size
    assert mc.max_independent_set(nx.disjoint_union(large, small), **keywords).size > alone
