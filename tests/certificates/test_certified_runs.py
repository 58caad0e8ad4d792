"""What a certified run writes is accepted, and says what the result says."""

import json
import signal
from fractions import Fraction

import numpy as np
import pytest
from interrupting import default_ctrl_c
from support import (
    BORDERS,
    STORED,
    as_lists,
    border_case,
    brute_force,
    complement,
    dense_case,
    padded,
    random_matrix,
    small_matrices,
)

import maxclique as mc
from bench import planning
from bench.tester import HURRIED, Planned

SOLVERS = (mc.max_clique, mc.max_independent_set, mc.min_vertex_cover)


@pytest.fixture
def certified(tmp_path):
    def solve_and_check(solve, graph, **keywords):
        result = solve(graph, certificate=tmp_path / "proof", **keywords)
        verdict = mc.verify_certificate(graph, tmp_path / "proof", weight=keywords.get("weight"))
        assert (verdict.problem, verdict.vertices) == (result.problem, result.vertices)
        assert verdict.weight == result.weight
        assert verdict.optimal or not result.optimal
        assert [file.name for file in tmp_path.iterdir()] == ["proof"]
        return result, verdict

    return solve_and_check


def only(*names, **tuning):
    steps = (tuple(step for step in each if step.name in names) for each in HURRIED[:4])
    return Planned(plan=HURRIED._make((*steps, *HURRIED[4:]))._replace(tuning=tuning))


@pytest.mark.parametrize("solve", SOLVERS)
def test_small_graphs_with_constraints_agree_with_the_plain_solve(certified, solve):
    rng = np.random.default_rng(1)
    for matrix in small_matrices(60):
        n, terms = len(matrix), {}
        weights = rng.integers(-2, 9, n)
        terms["weight"] = (None, weights, weights / 10, 6 * weights, weights * 1.0)[rng.integers(5)]
        if n > 2 and rng.random() < 0.6:
            terms |= {"containing": iter([0]), "excluding": [1]}
        _, verdict = certified(solve, matrix, **terms)
        terms |= {"containing": [0]} if "containing" in terms else {}
        assert verdict.optimal
        assert verdict.slack == 0
        assert verdict.bound == pytest.approx(solve(matrix, **terms).weight)
        assert verdict.containing == tuple(terms.get("containing", ()))
        assert verdict.excluding == tuple(terms.get("excluding", ()))


@pytest.mark.parametrize("n", BORDERS)
def test_the_prover_at_word_borders(certified, isa, n):
    for matrix, optimum in (border_case(n, 0), dense_case(n, 0)):
        assert certified(mc.max_clique, matrix, algorithm=only("prover"))[1].bound == optimum
    matrix, weights = border_case(n, 0)[0], np.random.default_rng(n).integers(1, 200, n)
    verdict = certified(mc.max_clique, matrix, weight=weights, algorithm=only("prover"))[1]
    assert verdict.bound == mc.max_clique(matrix, weight=weights).weight


def test_a_node_with_more_than_64_weighted_classes(certified):
    matrix, weights = random_matrix(200, 0.8, 1), np.random.default_rng(0).integers(1, 10**6, 200)
    assert certified(mc.max_clique, matrix, weight=weights)[1].optimal


@pytest.mark.parametrize("n", BORDERS[:-1])
@pytest.mark.parametrize("small_node", [0, 20])
def test_branch_and_cut_with_cuts_and_hand_overs(certified, isa, n, small_node):
    matrix, weights = random_matrix(n, 6 / n, 2), np.random.default_rng(n).integers(8, 12, n)
    for weight in (None, weights, weights / 3):
        algorithm = only("branch and cut", small_node=small_node)
        verdict = certified(mc.max_independent_set, matrix, weight=weight, algorithm=algorithm)[1]
        assert verdict.optimal
        assert verdict.weight == pytest.approx(mc.max_independent_set(matrix, weight=weight).weight)


@pytest.mark.parametrize("family", list(planning.FAMILIES)[::3])
def test_planning_graphs(certified, family):
    graph = family(np.random.default_rng(0), max(planning.FAMILIES[family] // 3, 4))
    terms = {"weight": graph.weights is not None, "max_iterations": 50_000}
    result, verdict = certified(mc.max_independent_set, graph, **terms)
    assert verdict.bound <= result.upper_bound


@pytest.mark.parametrize("seed", range(6))
def test_reductions_and_components_of_a_network(certified, seed):
    rng = np.random.default_rng(seed)
    pairs = np.concatenate([rng.integers(60, size=(95, 2)) + 60 * block for block in range(50)])
    graph, weight = mc.Graph.from_edges(pairs, 3000), rng.integers(1, 9, 3000) if seed % 2 else None
    verdict = certified(mc.min_vertex_cover, graph, weight=weight, loops="conflict")[1]
    assert verdict.bound == mc.min_vertex_cover(graph, weight=weight, loops="conflict").weight
    assert (verdict.optimal, verdict.loops) == (True, "conflict")


def test_hubs_of_100_000_neighbours(certified):
    spokes = np.arange(2, 100_002)
    ends = [np.column_stack((np.full_like(spokes, hub), spokes)) for hub in (0, 1)]
    graph = mc.Graph.from_edges(np.concatenate([*ends, [[0, 1]]]))
    assert certified(mc.max_independent_set, graph)[1].bound == 100_000
    assert certified(mc.max_clique, graph)[1].bound == 3


@pytest.mark.parametrize("threads", [1, 2])
def test_the_neighbourhoods_of_a_sparse_graph(certified, threads):
    for seed in range(4):
        graph = padded(matrix := random_matrix(400, 0.15, seed))
        weight = np.random.default_rng(seed).integers(1, 50, 3000) if seed % 2 else None
        plan = only("cores", "prover", head=4, neighbourhood_nodes=3, solo_seconds=0)
        for algorithm in ("auto", plan):
            terms = {"weight": weight, "algorithm": algorithm, "threads": threads}
            verdict = certified(mc.max_clique, graph, **terms)[1]
            assert verdict.bound == mc.max_clique(graph, weight=weight).weight
    assert certified(mc.max_clique, as_lists(mc.as_graph(matrix[:0, :0])))[1].bound == 0


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize(
    "limit",
    [{"max_iterations": 0}, {"max_iterations": 30_000}, {"time_limit": 0}, {"time_limit": 0.2}],
)
def test_a_stopped_run_certifies_its_bound(certified, solve, limit):
    weights = np.random.default_rng(0).integers(1, 99, 3000)
    for graph, weight in (
        (mc.generate.gnp(400, 0.9 if solve is mc.max_clique else 0.1), None),
        (mc.generate.gnp(3000, 0.003), weights),
    ):
        result, verdict = certified(solve, graph, weight=weight, **limit)
        assert verdict.bound == (
            result.lower_bound if solve is mc.min_vertex_cover else result.upper_bound
        )


def test_ctrl_c_leaves_a_certificate(tmp_path):
    graph = mc.generate.gnp(400, 0.9)
    with default_ctrl_c(), pytest.raises(mc.Interrupted) as stop:
        mc.max_clique(
            graph,
            certificate=tmp_path / "proof",
            progress=lambda _: signal.raise_signal(signal.SIGINT),
        )
    assert (
        mc.verify_certificate(graph, tmp_path / "proof").bound
        == stop.value.result.upper_bound
        < 150
    )


def test_a_cutoff_is_certified(certified):
    matrix = random_matrix(14, 0.5, 0)
    size = brute_force(matrix)
    result, verdict = certified(mc.max_clique, matrix, cutoff=size + 2)
    assert result.status == "cutoff"
    assert size <= verdict.bound < size + 2
    assert (
        certified(mc.min_vertex_cover, complement(matrix), cutoff=13 - size)[1].bound == 14 - size
    )


@pytest.mark.parametrize("solve", SOLVERS)
def test_rounded_floats_state_their_scale_and_slack(certified, tmp_path, solve):
    matrix, weights = random_matrix(14, 0.5, 3), np.random.default_rng(0).random(14) ** 9
    verdict = certified(solve, matrix, weight=weights)[1]
    header = json.loads((tmp_path / "proof").read_bytes().split(b"\n")[1])
    assert verdict.optimal
    assert header["slack"] > 0
    assert verdict.slack <= header["slack"] * Fraction(*header["unit"]) < 1e-16
    exact = list(map(Fraction, weights))
    best = brute_force(matrix if solve is mc.max_clique else complement(matrix), exact)
    if solve is mc.min_vertex_cover:  # Like a weight, a bound that is met is correctly rounded.
        assert verdict.bound <= float(sum(exact) - best)
    else:
        assert verdict.bound >= float(best)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"checkpoint": "x"}, "checkpoint"),
        ({"client": object()}, "client"),
        ({"algorithm": "mcs"}, "only auto"),
    ],
)
def test_what_cannot_be_certified_is_refused_first(tmp_path, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        mc.max_clique(mc.generate.gnp(500, 0.9), certificate=tmp_path / "proof", **keywords)
    assert not list(tmp_path.iterdir())


def test_a_bad_path_is_reported_first_and_a_failure_keeps_the_old_file(tmp_path):
    hard, path = mc.generate.gnp(500, 0.9), tmp_path / "proof"
    for bad in (tmp_path / "missing" / "proof", tmp_path):
        with pytest.raises(OSError, match=bad.name):
            mc.max_clique(hard, certificate=bad)
    path.write_text("old")
    with pytest.raises(ZeroDivisionError):
        mc.max_clique(hard, certificate=path, progress=lambda _: 1 / 0)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_stored_certificates_are_accepted():
    files = sorted((STORED / "certificates-v1").glob("*.cert"))
    assert len(files) >= 5
    for file in files:
        graph = mc.read(file.with_suffix(".npz"))
        assert mc.verify_certificate(graph, file, weight=graph.weights is not None).optimal


def test_the_command_line(cli, tmp_path):
    graph, proof, answer = (tmp_path / name for name in ("graph.clq", "proof", "answer.json"))
    mc.write(mc.generate.gnp(300, 0.9), graph)
    cli(
        "solve",
        graph,
        "--certificate",
        proof,
        "--max-iterations",
        100,
        "--excluding",
        7,
        "--output",
        answer,
    )
    stated = json.loads(answer.read_text())
    checked = cli("verify", graph, answer, "--certificate", proof)
    assert checked.exit_code == 0
    assert (
        f"from {stated['size']} to {stated['upper_bound']}\nonly if excluding: 7" in checked.stdout
    )
    assert cli("verify", graph, "--certificate", proof).stdout == checked.stdout
    for edit in ({"optimal": True}, {"upper_bound": stated["upper_bound"] - 1}):
        answer.write_text(json.dumps(stated | edit))
        unchecked, checked = (
            cli("verify", graph, answer),
            cli("verify", graph, answer, "--certificate", proof),
        )
        assert (unchecked.exit_code, checked.exit_code) == (0, 1)
        assert unchecked.stdout == f"valid: a clique of {stated['size']} vertices\n"
        assert "optimality was not checked" in unchecked.stderr
        assert "the answer claims" in checked.stdout
    proof.write_bytes(proof.read_bytes()[:-30])
    checked = cli("verify", graph, "--certificate", proof)
    assert (checked.exit_code, "byte" in checked.stdout) == (1, True)
    assert cli("verify", graph).exit_code == 2
    assert cli("solve", graph, "--certificate", graph).exit_code == 2
    assert cli("solve", graph, "--certificate", proof, "--checkpoint", answer).exit_code == 2
