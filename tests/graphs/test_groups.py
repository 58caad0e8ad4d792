from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from support import BORDERS, edges, labelled_edges

import maxclique as mc


@pytest.mark.parametrize("n", [*BORDERS, 5000])
def test_each_group_is_a_clique(isa, n):
    rng = np.random.default_rng(n)
    groups = [rng.integers(n, size=rng.integers(0, 14)) for _ in range(n // 2)]
    graph = mc.Graph.from_groups([*groups, *([v] for v in range(n)), groups[0]])
    pairs = {pair for group in groups for pair in combinations(set(group.tolist()), 2)}
    assert (list(graph.labels), labelled_edges(graph)) == (list(range(n)), edges(*pairs))
    assert graph.n_edges == len(edges(*pairs))


def test_labels_keep_their_order_and_any_collection_serves():
    table = pd.DataFrame({"item": [1, 1, 2], "bid": ["x", "y", "z"]})
    graph = mc.Graph.from_groups(table.groupby("item")["bid"].agg(list))
    assert (graph.labels, graph.n_edges) == (("x", "y", "z"), 1)
    assert mc.Graph.from_groups(iter([{"a"}, ("b", "a", "b"), iter("cb")])).n_edges == 2
    assert mc.Graph.from_groups([]).n_vertices == 0


@pytest.mark.parametrize(
    ("groups", "error", "message"),
    [
        ("abc", TypeError, "not the text"),
        ([["a"], "bid 7"], TypeError, r"group 1 is the text 'bid 7'.*\['bid 7'\]"),
        ([1, 2], TypeError, "group 0 is not a collection"),
        ([[[1]]], TypeError, "unhashable"),
        ({(1, 2): [3, 4]}, TypeError, r"\.values\(\)"),
        (pd.DataFrame({0: [1]}), TypeError, "groupby"),
        ([[1, float("nan")]], ValueError, "missing member"),
    ],
)
def test_mistakes_are_named(groups, error, message):
    with pytest.raises(error, match=message):
        mc.Graph.from_groups(groups)


def test_a_huge_group_is_refused_before_it_takes_the_memory(monkeypatch):
    monkeypatch.setattr("maxclique._system.memory.available", lambda: 1 << 30)
    with pytest.raises(MemoryError, match="the largest has 200,000 members"):
        mc.Graph.from_groups([range(200_000), [1, 2]])


@pytest.mark.parametrize("n", [3000, 100_000])
def test_repeated_pairs_take_no_memory(monkeypatch, n):
    monkeypatch.setattr("maxclique._system.memory.available", lambda: 1 << 26)
    rng = np.random.default_rng(n)
    common = rng.permutation(n)[:200]
    groups = [[*rng.permutation(common)[:190], rng.integers(n)] for _ in range(4000)]
    graph = mc.Graph.from_groups([*([v] for v in range(n)), *groups])
    ends = np.array(groups)
    pairs = np.column_stack((np.repeat(ends[:, -1], 190), ends[:, :-1].ravel()))
    expected = mc.Graph.from_edges(np.vstack((pairs, list(combinations(common, 2)))), n)
    assert np.array_equal(graph.edge_indices(), expected.edge_indices())
