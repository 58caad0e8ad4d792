"""Among the best answers, the one with the greatest priority."""

import math

import numpy as np
import pytest
from limited_cases import all_sets, draw_case, exact_total

import maxclique as mc

WEIGHTS = {
    "none": lambda rng, n: None,
    "integers": lambda rng, n: rng.integers(-1, 4, n),
    "quarters": lambda rng, n: rng.integers(1, 4, n) / 4,
    "floats": lambda rng, n: rng.choice([math.pi, math.e / 1000, 1 / 3], n),
    "huge": lambda rng, n: 2**50 + rng.integers(3, size=n),
}
PRIORITIES = {
    "integers": lambda rng, n: rng.integers(-5, 10**6, n),
    "signed": lambda rng, n: rng.integers(-3, 3, n),
    "cents": lambda rng, n: rng.integers(10**4, size=n) / 100,
    "floats": lambda rng, n: rng.normal(0, 1, n),
}


@pytest.mark.parametrize("priorities", PRIORITIES)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_it_agrees_with_brute_force_with_limits_and_certificates(weights, priorities, tmp_path):
    for seed in range(24):
        case, rng = draw_case(seed, 4 + seed // 2), np.random.default_rng(seed)
        case = case if seed % 2 else case._replace(limits=[], rows=[])
        n = len(case.weights)
        weight, priority = WEIGHTS[weights](rng, n), PRIORITIES[priorities](rng, n)
        values = np.ones(n, int) if weight is None else weight
        ranks = [
            (exact_total(values, chosen), priority[chosen].sum())
            for chosen in all_sets(case)
            if (values[chosen] > 0).all()
        ]
        path = tmp_path / "proof" if seed % 3 == 0 and weights != "huge" else None
        result = case.solve(seed % 4 > 1, weight=weight, priority=priority, certificate=path)
        assert result.optimal
        assert exact_total(values, result.indices) == max(ranks)[0]
        assert priority[result.indices].sum() == pytest.approx(max(ranks)[1], abs=1e-6)
        assert result.upper_bound == result.weight
        if path:
            graph = mc.as_graph(case.conflicts)
            graph = graph.complement() if seed % 4 > 1 else graph
            verdict = mc.verify_certificate(graph, path, weight=weight)
            assert (verdict.optimal, verdict.vertices) == (True, result.vertices)
            assert list(verdict.priority.values()) == pytest.approx(priority, abs=1e-6)


def test_a_cover_has_the_greatest_priority_of_its_own(tmp_path):
    path, graph = tmp_path / "proof", [("a", "b"), ("c", "d")]
    cover = mc.min_vertex_cover(graph, priority=[1, 2, 4, 3], certificate=path)
    assert (cover.vertices, cover.optimal) == (("b", "c"), True)
    assert mc.verify_certificate(graph, path).optimal


def test_a_certificate_with_a_lesser_priority_is_not_optimal(tmp_path):
    path = tmp_path / "proof"
    mc.max_independent_set([(0, 1)], priority=[1, 2], certificate=path)
    path.write_bytes(path.read_bytes().replace(b'"solution":[1]', b'"solution":[0]'))
    verdict = mc.verify_certificate([(0, 1)], path)
    assert (verdict.bound, verdict.weight, verdict.optimal) == (1, 1, False)


def test_a_stop_in_the_second_level_keeps_the_size_and_is_not_optimal(tmp_path):
    graph, priority = mc.generate.hamming(6, 4), np.random.default_rng(0).integers(99, size=64)
    first = mc.max_clique(graph, threads=1)
    whole = mc.max_clique(graph, threads=1, priority=priority)
    given = {"threads": 1, "priority": priority}
    stopped = mc.max_clique(graph, max_iterations=first.stats.iterations + 2, **given)
    assert (stopped.size, stopped.upper_bound) == (first.size, first.size)
    assert (stopped.optimal, stopped.status) == (False, "iteration_limit")
    given["checkpoint"] = tmp_path / "saved"
    slices = (mc.max_clique(graph, max_iterations=40 * i, **given) for i in range(1, 200))
    last = next(result for result in slices if result.optimal)
    assert priority[last.indices].sum() == priority[whole.indices].sum()
    with pytest.raises(mc.CheckpointError, match="other priorities"):
        mc.max_clique(graph, checkpoint=given["checkpoint"])


def test_a_size_that_stays_unproven_still_gets_its_priority():
    spatial, rng = pytest.importorskip("scipy.spatial"), np.random.default_rng(0)
    pairs = spatial.KDTree(rng.random((6000, 2))).query_pairs(0.03, output_type="ndarray")
    graph, priority = mc.Graph.from_edges(pairs, 6000), rng.integers(1000, size=6000)
    result = mc.max_independent_set(graph, priority=priority, time_limit=0.5)
    assert 0 < result.size == result.weight <= result.upper_bound
    # However far the searches got, no vertex could take the place of its only rival with a gain.
    others, chosen = np.vstack([pairs, pairs[:, ::-1]]).T
    is_blocked = np.isin(chosen, result.indices)
    others, chosen = others[is_blocked], chosen[is_blocked]
    has_one_rival = np.bincount(others)[others] == 1
    assert has_one_rival.any()
    assert (priority[others] <= priority[chosen])[has_one_rival].all()


def test_bad_priorities_are_named():
    with pytest.raises(ValueError, match="the priority of vertex 2 is NaN"):
        mc.max_clique([(1, 2)], priority=[1, math.nan])
    with pytest.raises(ValueError, match="mcs does not take priority"):
        mc.max_clique([(1, 2)], priority=[1, 2], algorithm="mcs")


def test_whole_floats_are_exact_however_far_apart():
    result = mc.max_independent_set([(1, 2), (3, 4)], priority=[1e15, 0.0, 1.0, 200.0])
    assert (result.vertices, result.optimal) == ((1, 4), True)


def test_a_huge_weight_does_not_blur_a_cover():
    weights = [1e20, math.pi, 1 / 3, math.e]
    cover = mc.min_vertex_cover([(0, 1), (2, 3)], weight=weights, priority=[1, 2, 3, 4])
    assert (cover.vertices, cover.optimal) == ((1, 2), True)


def test_numbers_beyond_64_bits_get_a_warning_and_no_proof():
    given = {"weight": [10**9, 10**9, 1], "priority": [10**11 + 1, 3, -(10**11)]}
    with pytest.warns(RuntimeWarning, match="does not fit into 64 bits"):
        result = mc.max_independent_set({0: [], 1: [], 2: []}, **given)
    assert (result.size, result.optimal) == (3, False)


def test_a_certificate_may_not_add_a_weightless_vertex(tmp_path):
    path, graph = tmp_path / "proof", {0: [], 1: []}
    mc.max_independent_set(graph, weight=[1, 0], priority=[1, -5], certificate=path)
    path.write_bytes(path.read_bytes().replace(b'"solution":[0]', b'"solution":[0,1]'))
    with pytest.raises(mc.CertificateError, match="no weightless vertex"):
        mc.verify_certificate(graph, path, weight=[1, 0])
