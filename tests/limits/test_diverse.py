"""Answers that differ."""

import pytest
from limited_cases import all_sets, draw_case

import maxclique as mc


@pytest.mark.parametrize("tenths", [0, 3, 5, 9])
def test_each_answer_is_the_best_that_overlaps_little(tenths):
    for seed in range(30):
        case = draw_case(seed, 13)
        case = case if seed % 3 == 0 else case._replace(limits=[], rows=[])
        graph, sets = mc.as_graph(case.conflicts), [{*chosen} for chosen in all_sets(case)]
        find = mc.diverse_cliques if seed % 2 else mc.diverse_independent_sets
        given = {"max_overlap": tenths / 10, "weight": case.weights, "limits": case.limits}
        results = find(graph.complement() if seed % 2 else graph, 5, **given)
        for result in results:
            found = {*result.vertices}
            assert found in sets
            assert result.optimal
            assert result.weight == max(case.weights[[*x]].sum() for x in sets)
            sets = [x for x in sets if len(x & found) <= tenths * len(found) // 10]
        if len(results) < 5:
            top = max(case.weights[[*x]].sum() for x in sets)
            best = [x for x in sets if case.weights[[*x]].sum() == top]
            assert any(not x or x <= {*y.vertices} for x in best for y in results or [None])


def test_the_fraction_is_taken_as_typed():
    shared, others = list(range(29)), list(range(100, 160))
    graph = mc.Graph.from_groups([list(range(100)), shared + others])
    assert [x.size for x in mc.diverse_cliques(graph, 2, max_overlap=0.29)] == [100, 89]
    assert [x.size for x in mc.diverse_cliques(graph, 2, max_overlap=0.28)] == [100, 88]


def test_one_time_limit_serves_all_and_progress_can_end_the_list():
    graph = mc.generate.gnp(600, 0.9)
    assert len(mc.diverse_cliques(graph, 10**6, time_limit=0)) <= 1
    results = mc.diverse_cliques(graph, 3, progress=lambda progress: progress.best > 0)
    assert [result.status for result in results] == ["interrupted"]


@pytest.mark.parametrize("overlap", [1, 1.5, -0.1, "half"])
def test_a_bad_overlap_is_refused(overlap):
    with pytest.raises((TypeError, ValueError), match="max_overlap"):
        mc.diverse_cliques([(1, 2)], 2, max_overlap=overlap)
