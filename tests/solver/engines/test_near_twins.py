"""The search on a stand-in of near-twins."""

import numpy as np
import pytest
from independent_cases import border_case, lists_of, part_of, run_engine, value_of
from support import BORDERS, opened_control, random_matrix, turn

import maxclique as mc
from bench.points import conflicts_among, draw_points
from bench.suites.applications import HUB_CASES, hub_graph
from bench.tester import Planned
from maxclique._core import near_twins
from maxclique._solver import plans
from maxclique._solver.agenda import Plan
from maxclique._solver.engines.search.near_twin_search import NearTwinSearch
from maxclique._solver.policy import Policy


def kept(lists, weights, landmarks):
    control = opened_control(lists.n_vertices)
    flags = near_twins.representatives(
        lists.offsets, lists.neighbours, weights, landmarks, 1, control
    )
    return np.flatnonzero(flags)


@pytest.mark.parametrize("n", BORDERS)
def test_with_every_landmark_it_keeps_the_heaviest_of_each_set_of_twins(n):
    rng = np.random.default_rng(n)
    kinds, weights = rng.integers(n // 4, size=n), rng.permutation(n) + 1
    closed = (random_matrix(n // 4, 0.3, 0) | np.eye(n // 4, dtype=bool))[np.ix_(kinds, kinds)]
    twins = np.unique(closed, axis=0, return_inverse=True)[1].ravel()
    heaviest = {max(np.flatnonzero(twins == x), key=weights.__getitem__) for x in set(twins)}
    assert set(kept(lists_of(closed & ~np.eye(n, dtype=bool)), weights, n)) == heaviest


def test_close_points_shrink_and_a_random_graph_does_not():
    points = conflicts_among(np.random.default_rng(0).random((5000, 2)), 200)
    ones = np.ones(5000, np.int64)
    assert len(kept(points._storage.as_lists(), ones, 4)) < 1500
    assert len(kept(mc.generate.gnp(5000, 0.04)._storage.as_lists(), ones, 8)) > 4500


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("n", BORDERS)
def test_its_solutions_hold_and_it_claims_no_bound(monkeypatch, n, is_weighted):
    turn(monkeypatch, largest_stand_in=1.0)
    matrix, weights, optimum = border_case(n, 0, is_weighted)
    copies = np.arange(2 * n) % n  # A twin that conflicts with its vertex changes no optimum.
    matrix = (matrix | np.eye(n, dtype=bool))[np.ix_(copies, copies)] & ~np.eye(2 * n, dtype=bool)
    weights = None if weights is None else weights[copies]
    part = part_of(matrix, weights)
    bound, control = part.control.bound, run_engine(NearTwinSearch, part, 50, 20_000)
    assert 0.9 * optimum <= value_of(matrix, weights, control.solution()) <= optimum
    assert control.bound == bound


def test_auto_uses_it_on_crowded_points():
    graph = conflicts_among(draw_points(np.random.default_rng(0), 20_000, 2, True), 300)
    plan = plans.AUTO._replace(rules=())
    terms = {"algorithm": Planned(plan=plan), "max_iterations": 200_000, "threads": 1}
    assert mc.max_independent_set(graph, **terms).stats.engines["near-twins"].solutions > 0


@pytest.mark.parametrize("name", HUB_CASES)
def test_hubs_take_linear_work(monkeypatch, name):
    turn(monkeypatch, largest_stand_in=1.0)
    graph, optimum = hub_graph(name, HUB_CASES[name][0])
    plan = Plan((), (NearTwinSearch,), policy=Policy(free_price=1e18))
    weights = None if graph.weights is None else graph.weights / 3
    result = mc.max_independent_set(
        graph, weight=weights, algorithm=Planned(plan=plan), max_iterations=500_000
    )
    assert result.weight <= optimum
    assert result.stats.engines["near-twins"].work < 200 * graph.n_vertices
