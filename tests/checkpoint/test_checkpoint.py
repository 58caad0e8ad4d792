import hashlib
import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pytest
from support import STORED, as_lists, complement, hurried, padded, random_matrix, turn

import maxclique as mc
from bench.nested import nested_graph
from bench.suites.structure import petersen_graphs
from bench.tester import Planned
from maxclique._call import model
from maxclique._checkpoint import file
from maxclique._graphs.weights import rounded_units
from maxclique._solver import plans
from maxclique._system import kernels
from maxclique.algorithms import Auto

MATRIX = random_matrix(220, 0.78, 1)
NO_HEURISTIC = Auto(local_search=False)
# What the first release needs to finish each of its stored checkpoints.
NODES_LEFT_IN_VERSION_1 = {
    "dense": 36_272,
    "weighted": 26_425,
    "sparse": 32_190,
    "sparse-core": 33_521,
    "components": 3_880,
}


def in_slices(solve, graph, path, budget, **keywords):
    results = []
    while not results or not results[-1].optimal:
        assert len(results) < 200
        threads = keywords.get("threads", 1 + len(results) % 3)
        results.append(
            solve(graph, checkpoint=path, max_iterations=budget, **{**keywords, "threads": threads})
        )
    return results


def test_slices_visit_few_more_nodes_than_one_run(tmp_path):
    graph = mc.generate.gnp(300, 0.7)
    whole = mc.max_clique(graph, threads=1)
    results = in_slices(
        mc.max_clique, graph, tmp_path / "c", whole.stats.iterations // 10, threads=1
    )
    assert (len(results) >= 7, results[-1].size) == (True, whole.size)
    assert sum(result.stats.nodes for result in results) <= 1.2 * whole.stats.nodes
    assert mc.max_clique(graph, checkpoint=tmp_path / "c").stats.iterations == 0


@pytest.mark.parametrize(
    "case", ["dense", "pruned", "lists", "weighted", "by classes", "components"]
)
def test_every_path_resumes_with_any_threads(tmp_path, case):
    solve, graph, keywords = mc.max_clique, MATRIX, {"algorithm": NO_HEURISTIC}
    if case in ("pruned", "lists"):
        graph = padded(MATRIX[::-1, ::-1], 400 if case == "pruned" else 9000)
    elif case == "weighted":
        keywords["weight"] = np.arange(220) % 7 + 0.5
    elif case == "by classes":
        graph = mc.generate.johnson(16, 2, 4)
        keywords["algorithm"] = Planned(plan=plans.PROOF_ALONE._replace(later_engines=()))
    elif case == "components":
        parts = [nx.random_regular_graph(12, 130, seed) for seed in range(3)]
        solve, graph = mc.min_vertex_cover, nx.disjoint_union_all([*parts, nx.path_graph(3000)])
    whole = solve(graph, threads=1, **keywords)
    budget = whole.stats.iterations // 4
    results = in_slices(solve, graph, tmp_path / "c", budget, **keywords)
    assert (len(results) > 2, results[-1].weight) == (True, whole.weight)
    assert all(result.lower_bound <= whole.weight <= result.upper_bound for result in results)


def test_a_version_1_checkpoint_resumes_on_every_build(tmp_path, isa):
    shutil.copy(STORED / "checkpoint-v1", tmp_path / "c")
    graph = mc.read(STORED / "checkpoint-v1.clq.b")
    resumed = mc.max_clique(graph, checkpoint=tmp_path / "c", threads=1)
    whole = mc.max_clique(graph, threads=1)
    assert (resumed.size, resumed.optimal, resumed.stats.isa) == (whole.size, True, kernels.isa())
    assert 0 < resumed.stats.nodes < 0.7 * whole.stats.nodes


@pytest.mark.parametrize("name", ["dense", "weighted", "sparse", "sparse-core", "components"])
def test_version_1_keeps_its_finished_work(tmp_path, name):
    """Each file was saved by the first release, seven tenths of the way through its search."""
    shutil.copy(STORED / "checkpoints-v1" / name, tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v1" / f"{name}.npz")
    solve = mc.min_vertex_cover if name == "components" else mc.max_clique
    keywords = {"algorithm": NO_HEURISTIC, "threads": 1, "weight": name == "weighted"}
    whole = solve(graph, **keywords)
    nodes = 0
    for budget in (0, 100, None):  # The work must also survive being saved in the new version.
        resumed = solve(graph, checkpoint=tmp_path / "c", max_iterations=budget, **keywords)
        nodes += resumed.stats.nodes
    assert (resumed.weight, resumed.optimal) == (whole.weight, True)
    assert nodes <= 1.1 * NODES_LEFT_IN_VERSION_1[name] + 100
    assert (tmp_path / "c").read_bytes()[len(file.MAGIC)] == 3


@pytest.mark.parametrize("name", ["sparse-core", "components"])
def test_version_2_keeps_its_finished_work(tmp_path, name):
    shutil.copy(STORED / "checkpoints-v2" / name, tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v1" / f"{name}.npz")
    solve = mc.min_vertex_cover if name == "components" else mc.max_clique
    whole = solve(graph, algorithm=NO_HEURISTIC, threads=1)
    resumed = solve(graph, algorithm=NO_HEURISTIC, threads=1, checkpoint=tmp_path / "c")
    assert (resumed.weight, resumed.optimal) == (whole.weight, True)
    assert 0 < resumed.stats.nodes < 0.5 * whole.stats.nodes


def test_version_2_keeps_its_work_on_a_kernel_with_hubs(tmp_path):
    """Commit 1229a25 saved it, eight tenths of the way through the proof of what it reduced."""
    shutil.copy(STORED / "checkpoints-v2" / "hubs", tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v2" / "hubs.npz")
    keywords = {"algorithm": NO_HEURISTIC, "threads": 1}
    whole, nodes = mc.max_independent_set(graph, **keywords), 0
    for budget in (100, None):
        resumed = mc.max_independent_set(
            graph, checkpoint=tmp_path / "c", max_iterations=budget, **keywords
        )
        nodes += resumed.stats.nodes
    assert (resumed.size, resumed.optimal) == (whole.size, True)
    assert 0 < nodes < 0.5 * whole.stats.nodes


@pytest.mark.parametrize(("name", "nodes_left"), [("tree", 7_054), ("reduced-costs", 330)])
def test_version_2_keeps_a_tree_of_branch_and_cut(tmp_path, name, nodes_left):
    """Commit 3f5c5ee saved them, and needs these nodes to finish. One names a rule that is gone."""
    shutil.copy(STORED / "checkpoints-v2" / name, tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v2" / f"{name}.npz")
    solve = partial(mc.max_independent_set, graph, weight=True, threads=1)
    whole, runs = solve(), [solve(checkpoint=tmp_path / "c", max_iterations=x) for x in (9, None)]
    assert (runs[1].weight, runs[1].optimal) == (whole.weight, True)
    assert ("reduced costs" in runs[1].stats.engines) == (name == "reduced-costs")
    assert sum(run.stats.nodes for run in runs) < 3 * nodes_left


@pytest.mark.parametrize(
    ("name", "factor"), [("common-divisor", 1), ("whole-floats", 1.0), ("cents", 100)]
)
def test_version_2_keeps_its_work_whatever_the_units(tmp_path, name, factor):
    """Commit 3f5c5ee saved them, and needs 1,950 nodes to finish."""
    shutil.copy(STORED / "checkpoints-v2" / name, tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v2" / "prices.npz")
    weights = graph.weights if name == "common-divisor" else graph.weights / factor
    solve = partial(mc.max_clique, graph, weight=weights, threads=1, algorithm=NO_HEURISTIC)
    whole, runs = solve(), [solve(checkpoint=tmp_path / "c", max_iterations=x) for x in (9, None)]
    assert (runs[1].weight, runs[1].optimal) == (whole.weight, True)
    assert sum(run.stats.nodes for run in runs) < 2_500 < whole.stats.nodes / 2


def test_version_3_keeps_its_work_on_a_stored_kernel(tmp_path):
    """It was saved eight tenths of the way through the proof, with weights in tenths."""
    shutil.copy(STORED / "checkpoints-v3" / "kernel", tmp_path / "c")
    graph = mc.read(STORED / "checkpoints-v3" / "kernel.npz")
    solve = partial(mc.max_independent_set, graph, weight=True, threads=1, algorithm=NO_HEURISTIC)
    whole, resumed = solve(), solve(checkpoint=tmp_path / "c")
    assert (resumed.weight, resumed.optimal) == (pytest.approx(whole.weight), True)
    assert 0 < resumed.stats.nodes < 0.5 * whole.stats.nodes


@pytest.mark.parametrize("seed", range(12))
def test_nested_parts_resume(tmp_path, seed):
    matrix, weights, optimum = nested_graph(np.random.default_rng(seed), 400, seed % 2)
    solve, graph = mc.max_clique, mc.as_graph(matrix)
    if seed % 3 == 0:
        solve, graph = mc.max_independent_set, as_lists(graph.complement())
    algorithm = hurried(False, without=["strong reductions"], piece_nodes=1)
    results = in_slices(solve, graph, tmp_path / "c", 120, weight=weights, algorithm=algorithm)
    assert all(result.lower_bound <= optimum <= result.upper_bound for result in results)


def test_solved_components_are_not_solved_again(tmp_path):
    graph = petersen_graphs(2000)
    budget = mc.max_independent_set(graph).stats.iterations // 5
    results = in_slices(mc.max_independent_set, graph, tmp_path / "c", budget, threads=1)
    assert (results[-1].size, 5 <= len(results) <= 7) == (8000, True)


def reducible(seed):
    """A hard core, with paths and pendant triangles that both kinds of reductions shrink."""
    graph, rng = nx.random_regular_graph(12, 130, seed), np.random.default_rng(seed)
    for start in range(130, 3130, 6):
        nx.add_path(graph, [start + 5, *range(start, start + 5)])
        graph.add_edges_from([(start, start + 2), (start + 4, int(rng.integers(130)))])
    return mc.as_graph(graph, weight=rng.integers(20, 30, len(graph)) / 10)


@pytest.mark.parametrize("is_weighted", [False, True])
def test_version_3_resumes_whatever_the_reductions_and_units_have_become(
    tmp_path, monkeypatch, is_weighted
):
    turn(monkeypatch, cached_vertices=0)
    solve = partial(mc.max_independent_set, reducible(0), weight=is_weighted, threads=1)
    whole, given = solve(algorithm=NO_HEURISTIC), {"checkpoint": tmp_path / "c"}
    solve(algorithm=NO_HEURISTIC, max_iterations=whole.stats.iterations * 8 // 10, **given)
    assert any(key.endswith("split by locality") for key in file.load(str(tmp_path / "c")).entries)
    monkeypatch.setattr(model, "to_units", lambda weights, *_: rounded_units(weights))
    rules = tuple(
        x for x in plans.AUTO.rules if "reductions" not in x.name and x.name != "locality"
    )
    resumed = solve(algorithm=Planned(plan=plans.PROOF_ALONE._replace(rules=rules)), **given)
    assert (resumed.weight, resumed.optimal) == (pytest.approx(whole.weight), True)
    assert 0 < resumed.stats.nodes < 0.5 * whole.stats.nodes


def test_a_damaged_kernel_or_unit_is_refused_or_harmless(tmp_path):
    path, graph, rng = str(tmp_path / "c"), reducible(1), np.random.default_rng(0)
    solve = partial(mc.max_independent_set, graph, weight=True, checkpoint=path, max_iterations=500)
    solve()
    good, refusals = file.load(path), 0
    places = [
        (key, name)
        for key, entry in good.entries.items()
        if "stages" in entry or key == "units"
        for name in entry
        if name != "beats"
    ]
    assert {"log", "kept", "neighbours", "integers"} <= {name for _, name in places}
    for (key, name), value in product(places, (-1, 2**30, None)):
        array = good.entries[key][name].copy()
        if value is None:
            array = array[:-1]
        elif name != "weights" or value < 0:
            array[rng.integers(len(array))] = np.int64(value).astype(array.dtype)
        file.save(
            path, good._replace(entries=good.entries | {key: good.entries[key] | {name: array}})
        )
        try:
            solve()
        except (mc.CheckpointError, RuntimeError):
            refusals += 1
    assert refusals > 2 * len(places) // 3


def resigned(body):
    return body + hashlib.sha256(body).digest()


def test_foreign_and_damaged_files_are_refused_and_left_alone(tmp_path):
    path = tmp_path / "c"
    mc.max_clique(MATRIX, checkpoint=path, max_iterations=30_000)
    good = path.read_bytes()
    saved = file.load(str(path))
    for entry in saved.entries.values():
        if "vertices" in entry:
            entry["vertices"][0] = 220
    file.save(str(path), saved)
    version = len(file.MAGIC)
    cases = [
        (path.read_bytes(), mc.max_clique, MATRIX, {}, "unsound"),
        (b"my notes", mc.max_clique, MATRIX, {}, "not a checkpoint"),
        (b"", mc.max_clique, MATRIX, {}, "not a checkpoint"),
        (good[:-1], mc.max_clique, MATRIX, {}, "damaged"),
        (good[:300] + b"?" + good[301:], mc.max_clique, MATRIX, {}, "damaged"),
        (
            resigned(good[:version] + b"\x04" + good[version + 1 : -32]),
            mc.max_clique,
            MATRIX,
            {},
            "newer release",
        ),
        (good, mc.max_clique, MATRIX[::-1, ::-1], {}, "another graph"),
        (good, mc.max_independent_set, MATRIX, {}, "another problem"),
        (good, mc.max_clique, MATRIX, {"weight": [2] * 220}, "other weights"),
    ]
    for content, solve, graph, keywords, message in cases:
        path.write_bytes(content)
        with pytest.raises(mc.CheckpointError, match=message):
            solve(graph, checkpoint=path, **keywords)
        assert path.read_bytes() == content


def test_a_failed_save_warns_and_the_search_goes_on(tmp_path):
    with pytest.warns(RuntimeWarning, match="could not save the checkpoint"):
        assert mc.max_clique(MATRIX, checkpoint=tmp_path / "missing" / "c").optimal


def test_ctrl_c_saves(tmp_path):
    def interrupt(progress):
        if progress.nodes > 5000:
            raise KeyboardInterrupt

    graph = mc.generate.gnp(400, 0.9)
    with pytest.raises(mc.Interrupted) as caught:
        mc.max_clique(graph, checkpoint=tmp_path / "c", progress=interrupt)
    resumed = mc.max_clique(graph, checkpoint=tmp_path / "c", time_limit=0)
    assert resumed.vertices == caught.value.result.vertices


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "interval"), [("SIGTERM", 600), ("SIGKILL", 0)])
def test_signals_leave_a_checkpoint(tmp_path, name, interval):
    graph, path = mc.generate.gnp(400, 0.9), tmp_path / "c"
    code = (
        "import maxclique as mc; mc.max_clique(mc.generate.gnp(400, 0.9), time_limit=60, "
        f"checkpoint={str(path)!r}, checkpoint_interval={interval}, "
        "progress=lambda p: p.nodes > 30_000 and print(flush=True))"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == -getattr(signal, name)
    assert any(key.endswith("/proof") for key in file.load(str(path)).entries)
    assert mc.max_clique(graph, checkpoint=path, time_limit=0).size >= 45


def test_the_target_may_change_between_calls(tmp_path):
    keywords = {"weight": [9.0, 1.5, 1.0], "checkpoint": tmp_path / "c"}
    assert mc.min_vertex_cover(nx.path_graph(3), target=5, **keywords).weight <= 5
    assert mc.min_vertex_cover(nx.path_graph(3), **keywords).vertices == (1,)


@pytest.mark.parametrize("solve", [mc.max_independent_set, mc.max_clique])
def test_a_part_and_its_child_may_be_the_same_graph(tmp_path, solve):
    """Renumbering changes nothing here, and nor does taking the complement's lists."""
    graph = nx.random_regular_graph(14, 130, 1)
    order = [0, *(v for _, v in nx.bfs_edges(graph, 0, sort_neighbors=sorted))]
    matrix = nx.to_numpy_array(graph, order, dtype=bool)
    given = matrix if solve is mc.max_independent_set else complement(matrix)
    whole = solve(given, algorithm=NO_HEURISTIC, threads=1)
    budget = whole.stats.iterations // 3
    results = in_slices(solve, given, tmp_path / "c", budget, algorithm=NO_HEURISTIC, threads=1)
    assert (len(results) <= 6, results[-1].size) == (True, whole.size)
