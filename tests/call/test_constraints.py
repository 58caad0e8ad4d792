"""`containing`, `excluding`, `cutoff` and `loops`, against brute force and NetworkX."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    ROOT,
    as_lists,
    border_case,
    complement,
    networkx_optimum,
    random_matrix,
)

import maxclique as mc
from maxclique.algorithms import REGISTRY

SOLVERS = (mc.max_clique, mc.max_independent_set, mc.min_vertex_cover)


def allowed_values(matrix, solve, weights, containing, excluding):
    """Of every solution, by its vertices. A cover must hold each vertex with a loop."""
    n, values = len(matrix), {}
    for subset in range(2**n):
        inside = np.array([subset >> v & 1 for v in range(n)], bool)
        found = ~inside if solve is mc.min_vertex_cover else inside
        conflicts = complement(matrix) if solve is mc.max_clique else matrix
        is_allowed = inside[containing].all() and not inside[excluding].any()
        if is_allowed and not conflicts[np.ix_(found, found)].any():
            values[tuple(np.flatnonzero(inside).tolist())] = math.fsum(weights[inside])
    return values


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("kind", ["plain", "integers", "floats"])
def test_all_four_against_brute_force(isa, solve, kind):
    rng, statuses = np.random.default_rng(len(kind)), set()
    for seed in range(60):
        n = int(rng.integers(1, 9))
        matrix = random_matrix(n, rng.random(), seed) | np.diag(rng.random(n) < 0.2)
        weights = {"integers": rng.integers(-3, 9, n), "floats": rng.normal(1, 1, n)}.get(kind)
        containing, excluding = (np.flatnonzero(rng.random(n) < 0.15).tolist() for _ in range(2))
        loops = "conflict" if seed % 2 else "ignore"
        counted = matrix if seed % 2 else matrix & ~np.eye(n, dtype=bool)
        own = np.ones(n) if weights is None else weights
        values = allowed_values(counted, solve, own, containing, excluding)
        given = {
            "containing": containing,
            "excluding": excluding,
            "loops": loops,
            "weight": weights,
        }
        if not values:
            with pytest.raises(ValueError, match=r"(containing|excluding) .*holds? \d"):
                solve(matrix, **given)
            statuses.add("impossible")
            continue
        sign = -1 if solve is mc.min_vertex_cover else 1
        best = sign * max(sign * value for value in values.values())
        for cutoff in (None, best, best - sign, best + sign, math.nextafter(best, sign * math.inf)):
            if weights is None and (cutoff or 0) < 0:
                continue
            result = solve(matrix, cutoff=cutoff, **given)
            statuses.add(result.status)
            assert values[result.vertices] == result.weight
            assert result.lower_bound <= best <= result.upper_bound
            assert result.optimal == (result.lower_bound == result.upper_bound)
            if cutoff is None or sign * best >= sign * cutoff:
                assert (result.status, result.weight) == ("optimal", best)
            else:
                bound = result.upper_bound if sign > 0 else result.lower_bound
                assert (result.status, sign * bound < sign * cutoff) == ("cutoff", True)
    assert statuses == {"optimal", "cutoff", "impossible"}


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("threads", [1, 2])
def test_word_borders(isa, n, threads):
    matrix, optimum = border_case(n, 1)
    near = np.flatnonzero(matrix[n - 1])
    expected = 1 + networkx_optimum(matrix[np.ix_(near[1:], near[1:])])
    for graph in (mc.as_graph(matrix), as_lists(mc.as_graph(matrix))):
        fixed = mc.max_clique(graph, containing=[n - 1], excluding=near[:1], threads=threads)
        assert (fixed.size, fixed.vertices[-1], fixed.optimal) == (expected, n - 1, True)
    for solve, graph in ((mc.max_clique, matrix), (mc.max_independent_set, complement(matrix))):
        assert solve(graph, cutoff=optimum, threads=threads).size == optimum
        beyond = solve(graph, cutoff=optimum + 1, threads=threads)
        assert (beyond.status, beyond.upper_bound) == ("cutoff", optimum)


@pytest.mark.parametrize("name", REGISTRY)
def test_every_algorithm(name):
    for seed, (solve, p) in enumerate([(mc.max_clique, 0.5), (mc.max_independent_set, 0.1)] * 3):
        matrix = random_matrix(30, p, seed)
        sought = matrix if solve is mc.max_clique else complement(matrix)
        near = np.flatnonzero(sought[0])[1:]
        optimum = 1 + networkx_optimum(sought[np.ix_(near, near)])
        given = {"containing": [0], "excluding": np.flatnonzero(sought[0])[:1], "algorithm": name}
        given["max_iterations"] = None if REGISTRY[name].exact else 20_000
        for graph in (mc.as_graph(matrix), as_lists(mc.as_graph(matrix))):
            reached, beyond = (solve(graph, cutoff=optimum + extra, **given) for extra in (0, 1))
            assert (0 in reached.vertices, reached.status != "cutoff") == (True, True)
            assert beyond.size <= optimum <= min(beyond.upper_bound, reached.upper_bound)
            if REGISTRY[name].exact:
                assert (reached.size, beyond.status) == (optimum, "cutoff")


@pytest.mark.parametrize("seed", range(12))
def test_a_cutoff_passes_through_reductions_and_parts(seed):
    graph = mc.generate.gnp(n := 150 + 100 * (seed % 2), (2 + seed // 2 * 0.5) / n, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 50, graph.n_vertices) if seed % 3 else None
    for solve, sign in ((mc.max_independent_set, 1), (mc.min_vertex_cover, -1)):
        best = solve(graph, weight=weights).weight
        assert solve(graph, weight=weights, cutoff=best).weight == best
        assert solve(graph, weight=weights, cutoff=best + sign).status == "cutoff"


def test_a_cutoff_prunes_and_decides():
    graph = mc.generate.gnp(200, 0.8)
    whole = mc.max_clique(graph, threads=1)
    assert (
        10 * mc.max_clique(graph, cutoff=whole.size + 6, threads=1).stats.nodes < whole.stats.nodes
    )
    for target in (3, 20):
        found = mc.max_clique(graph, cutoff=20, target=target)
        assert (found.status, found.size >= 20) == ("target_reached", True)
    kept = mc.max_clique(graph, cutoff=whole.size + 1, initial=whole.vertices)
    assert (kept.status, kept.vertices, kept.optimal) == ("cutoff", whole.vertices, True)


def test_a_checkpoint_is_trusted_only_as_far_as_it_goes(tmp_path):
    graph = mc.generate.gnp(200, 0.8)
    optimum, prove = mc.max_clique(graph).size, mc.algorithms.Auto(local_search=False)
    for index, limit in enumerate((300, 3000, None)):
        given = {"checkpoint": tmp_path / str(index), "algorithm": prove, "threads": 1}
        mc.max_clique(graph, cutoff=optimum + 2, max_iterations=limit, **given)
        assert (
            mc.max_clique(graph, cutoff=optimum, max_iterations=limit, **given).status != "cutoff"
        )
        assert (mc.max_clique(graph, **given).size, limit) == (optimum, limit)
        assert mc.max_clique(graph, cutoff=optimum + 1, **given).stats.nodes == 0
    for setting in ({"containing": [0]}, {"excluding": [0]}):
        with pytest.raises(mc.CheckpointError, match="containing, excluding"):
            mc.max_clique(graph, **given, **setting)


def test_errors_name_the_vertices():
    path = [("a", "b"), ("b", "c")]
    for solve, given, message in (
        (mc.max_clique, {"containing": ["a", "b", "c"]}, "'a' and 'c', which are not adjacent"),
        (mc.max_independent_set, {"containing": ["b", "c"]}, "'b' and 'c', which are adjacent"),
        (mc.min_vertex_cover, {"excluding": ["a", "b"]}, "'a' and 'b', so the edge"),
        (mc.max_clique, {"containing": ["a"], "initial": ["b"]}, "initial is not in keeping"),
        (mc.max_clique, {"excluding": ["z"]}, "'z' is not a vertex"),
        (mc.max_clique, {"loops": "count"}, "loops must"),
        (mc.max_clique, {"cutoff": math.inf}, "cutoff must"),
    ):
        with pytest.raises(ValueError, match=message):
            solve(path, **given)
    with pytest.raises(TypeError, match="collection of labels"):
        mc.max_clique(path, containing="a")


def test_loops_are_remembered(tmp_path):
    graph = mc.Graph.from_edges([(1, 1), (1, 2), (3, 3), (3, 4)])
    mc.write(graph, tmp_path / "g.npz")
    for back in (graph, pickle.loads(pickle.dumps(graph)), mc.read(tmp_path / "g.npz")):
        assert mc.min_vertex_cover(back, loops="conflict").vertices == (1, 3)


def test_flags(cli):
    command = ("solve", ROOT / "tests/inputs/loop-cover.txt", "--problem", "vertex-cover")
    assert "--loops conflict" in cli(*command).stderr
    assert cli(*command, "--loops", "ignore").stderr == cli(*command[:2]).stderr == ""
    assert "vertex-cover: 3 (proven optimal)" in cli(*command, "--loops", "conflict").stdout

    def solve(*flags):
        return cli("solve", "-", *flags, stdin="1 2\n2 3\n1 3\n3 4\n4 5\n").output

    assert "vertices: 4 5" in solve("--containing", "4", "--excluding", "3")
    assert "nothing reaches the cutoff" in solve("--cutoff", 4)
    assert "error: --containing holds 1 and 4" in solve("--containing", "1,4")
    assert "--containing and --excluding both" in solve("--containing", 1, "--excluding", 1)


@pytest.mark.parametrize(
    ("solve", "given", "fault"),
    [
        (mc.max_clique, {"initial": "ac"}, "it holds 'a' and 'c', which are not adjacent"),
        (mc.max_independent_set, {"initial": "abd"}, "it holds 'a' and 'b', which are adjacent"),
        (mc.min_vertex_cover, {"initial": "b"}, "it lacks both 'c' and 'd'"),
        (mc.max_clique, {"initial": "bc", "excluding": ["c"]}, "it holds 'c'"),
        (mc.max_clique, {"initial": "b", "containing": ["c"]}, "it lacks 'c'"),
        (mc.min_vertex_cover, {"initial": "bc", "excluding": ["c"]}, "it holds 'c'"),
        (mc.min_vertex_cover, {"initial": "bc", "containing": ["a"]}, "it lacks 'a'"),
    ],
)
def test_a_faulty_initial_solution_has_its_vertex_named(solve, given, fault):
    with pytest.raises(ValueError, match=fault):
        solve(nx.path_graph("abcd"), **given | {"initial": list(given["initial"])})
