"""The keywords that every algorithm shares."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from support import border_case, is_clique, padded, turn

import maxclique as mc
from maxclique.algorithms import REGISTRY

HARD, HIDDEN = mc.generate.planted(600, 0.9, 62, seed=3)


@pytest.mark.parametrize("name", REGISTRY)
def test_a_stopped_search_has_valid_bounds(name):
    matrix, optimum = border_case(129, 0)
    for graph in (matrix, padded(matrix)):
        for budget in (0, 1, 7, 60, 400, 2500):
            result = mc.max_clique(graph, algorithm=name, max_iterations=budget, threads=1)
            assert result.size == result.lower_bound <= optimum <= result.upper_bound
            assert is_clique(matrix, result.indices)
            assert result.stats.iterations == result.stats["nodes"] + result.stats.moves <= budget
            assert result.status == ("optimal" if result.optimal else "iteration_limit")


@pytest.mark.parametrize("name", REGISTRY)
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_time_limit(name, seconds):
    result = mc.max_clique(HARD, algorithm=name, time_limit=seconds)
    assert (result.status, result.optimal) == ("time_limit", False)
    assert result.upper_bound >= len(HIDDEN)


@pytest.mark.parametrize("name", REGISTRY)
def test_target_and_initial(name):
    result = mc.max_clique(HARD, algorithm=name, target=20)
    assert (result.size >= 20, result.status) == (True, "target_reached")
    assert mc.max_clique(HARD, algorithm=name, initial=HIDDEN, max_iterations=50).size >= len(
        HIDDEN
    )


@pytest.mark.parametrize("name", REGISTRY)
def test_progress_can_stop_the_search(name):
    seen = []
    result = mc.max_clique(
        HARD, algorithm=name, time_limit=60, progress=lambda p: seen.append(p) or len(seen) == 2
    )
    assert (result.status, len(seen)) == ("interrupted", 2)
    assert seen[0].seconds < seen[1].seconds
    assert seen[1].best <= result.size <= seen[1].bound


def test_threads_share_one_iteration_budget():
    assert 0 < mc.max_clique(HARD, threads=4, max_iterations=300_000).stats.iterations <= 300_000


def test_progress_estimates_the_share_done():
    shares = []
    mc.max_clique(
        mc.generate.gnp(300, 0.7),
        threads=1,
        progress=lambda p: shares.append(p.estimated_share_done),
    )
    assert shares[-1] == 1
    assert all(share is None or 0 <= share <= 1 for share in shares)


def test_only_the_live_line_prints(capfd):
    mc.max_clique(HARD, time_limit=0.05)
    assert capfd.readouterr() == ("", "")
    mc.max_clique(HARD, max_iterations=3_000_000, progress=True)
    out, err = capfd.readouterr()
    assert (out, "best" in err, err.endswith("\r")) == ("", True, True)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"time_limit": "1"}, TypeError, "time_limit"),
        ({"max_iterations": 1.5}, TypeError, "max_iterations"),
        ({"threads": 0}, ValueError, "threads"),
        ({"seed": -1}, ValueError, "seed"),
        ({"target": float("inf")}, ValueError, "target"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"algorithm": "best"}, ValueError, "choose from auto"),
        ({"initial": [0, 2]}, ValueError, "not a clique"),
        ({"initial": [9]}, ValueError, "9 is not a vertex"),
        ({"initial": [True, True]}, ValueError, "not a mask"),
        ({"algorithm": REGISTRY["amts"]}, TypeError, r"such as Amts\(\)"),
        ({"checkpoint": True}, TypeError, "checkpoint must be the name of a file"),
        ({"checkpoint": ""}, ValueError, "checkpoint .* is empty"),
        ({"client": "tcp://127.0.0.1:1"}, TypeError, "Dask"),
    ],
)
def test_bad_arguments(keywords, error, message):
    with pytest.raises(error, match=message):
        mc.max_clique(mc.Graph.from_edges([(0, 1), (1, 2)]), **keywords)


def test_result():
    result = mc.max_clique(HARD, max_iterations=20_000, threads=1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.size = 0
    assert not result.indices.flags.writeable
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(mc.Interrupted(result))).result == result
    assert json.loads(json.dumps(result.to_dict())) == result.to_dict()
    times, values = np.array(result.stats.history).T
    assert (np.diff(times) >= 0).all()
    assert (np.diff(values) > 0).all()
    assert (values[-1], result.stats.bound_history[-1][1]) == (result.size, result.upper_bound)


def test_a_stop_does_not_count_as_a_finished_proof(monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    graph = mc.generate.gnp(500, 0.9)
    for limit in (0.1, 0.2, 0.3):
        seen = []
        mc.max_clique(graph, time_limit=limit, threads=2, progress=seen.append)
        assert (seen[-1].estimated_share_done or 0) < 0.5


def test_local_keeps_near_its_default_budget():
    result = mc.max_clique(mc.generate.keller(4), algorithm="local", threads=1)
    assert 2000 * 171 <= result.stats.moves <= 2000 * 171 + 100_000


def test_numpy_labels_become_plain():
    graph = mc.Graph.from_edges([(np.int64(1), np.str_("a"))])
    assert json.dumps(mc.max_clique(graph).to_dict()["vertices"]) == '[1, "a"]'
