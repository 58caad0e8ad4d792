import tracemalloc
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from support import (
    BORDERS,
    GRAPHS,
    as_lists,
    complement,
    needs_graphs,
    padded,
    random_matrix,
    small_matrices,
)

import maxclique as mc


def expected_cliques(matrix):
    return sorted(tuple(sorted(clique)) for clique in nx.find_cliques(nx.from_numpy_array(matrix)))


def test_the_same_sets_as_networkx(isa):
    borders = [random_matrix(n, 0.5 if n < 100 else 0.25 if n < 200 else 0.05, 1) for n in BORDERS]
    nearly_complete = [
        ~np.eye(n, dtype=bool) & random_matrix(n, 1 - 8 / n**2, 2) for n in BORDERS[:5]
    ]
    for matrix in [*small_matrices(60), *borders, *nearly_complete]:
        expected = expected_cliques(matrix)
        largest = max(map(len, expected), default=0)
        assert sorted(mc.maximal_cliques(matrix)) == expected
        assert sorted(mc.maximum_cliques(matrix)) == [c for c in expected if len(c) == largest]
        for min_size in {2, 4, max(largest - 1, 2), largest + 2}:
            wanted = [clique for clique in expected if len(clique) >= min_size]
            for graph in (matrix, padded(matrix)):
                assert sorted(mc.maximal_cliques(graph, min_size)) == wanted
                assert mc.count_maximal_cliques(graph, min_size) == len(wanted)
        assert mc.count_maximal_cliques(padded(matrix)) == len(expected) + 3000 - len(matrix)


def of_largest_size(sets):
    return [each for each in sets if len(each) == max(map(len, sets))]


def test_independent_sets_and_constraints(isa):
    rng = np.random.default_rng(0)
    borders = [random_matrix(n, 0.6 if n < 100 else 0.8 if n < 200 else 0.96, 1) for n in BORDERS]
    for matrix in [*small_matrices(60, most=22), *borders]:
        n = len(matrix)
        looped, excluding = (np.flatnonzero(rng.random(n) < 0.1) for _ in range(2))
        kept = np.setdiff1d(np.arange(n), [*looped, *excluding])
        containing = kept[: rng.integers(2)]
        sets = expected_cliques(complement(matrix)[np.ix_(kept, kept)])
        sets = [tuple(kept[list(each)].tolist()) for each in sets if len(containing) <= (0 in each)]
        graph = mc.as_graph(matrix | np.diag(np.isin(np.arange(n), looped)))
        given = {"containing": containing, "excluding": excluding, "loops": "conflict"}
        as_cliques = {"containing": containing, "excluding": [*looped, *excluding]}
        for own, maximal, maximum, keywords in (
            (graph, mc.maximal_independent_sets, mc.maximum_independent_sets, given),
            (as_lists(graph), mc.maximal_independent_sets, mc.maximum_independent_sets, as_cliques),
            (graph.complement(), mc.maximal_cliques, mc.maximum_cliques, as_cliques),
        ):
            assert sorted(maximum(own, **keywords)) == of_largest_size(sets)
            for least in (1, 3, max(map(len, sets), default=0)):
                assert sorted(maximal(own, least, **keywords)) == [
                    x for x in sets if len(x) >= least
                ]


@pytest.mark.parametrize("n", BORDERS)
def test_largest_independent_sets_of_sparse_graphs(isa, n):
    """Odd paths have one largest set each, so those of the random piece tell them all apart."""
    for seed in range(3):
        piece = random_matrix(16, 0.2, seed)
        graph = nx.disjoint_union_all([nx.from_numpy_array(piece), nx.path_graph((n - 17) | 1)])
        tail = tuple(range(16, len(graph), 2))
        expected = [x + tail for x in of_largest_size(expected_cliques(complement(piece)))]
        assert sorted(mc.maximum_independent_sets(graph)) == expected
    ring = nx.cycle_graph(min(n, 129) | 1)
    assert len(set(found := list(mc.maximum_independent_sets(ring)))) == len(found) == len(ring)


def test_a_long_path_needs_no_complement():
    path = mc.Graph.from_edges(np.arange(300_000)[:, None] + [0, 1])
    for found in islice(mc.maximal_independent_sets(path), 3):
        assert set(np.diff(found).tolist()) <= {2, 3}
    assert list(mc.maximum_independent_sets(path)) == [tuple(range(0, 300_001, 2))]


def test_flags(cli):
    def lines(*flags):
        return sorted(
            cli("list", "-", *flags, stdin="1 2\n2 3\n1 3\n3 4\n4 4\n").stdout.splitlines()
        )

    independent = ("--problem", "independent-set")
    assert lines("--size", 2, "--containing", 3, "--excluding", 1) == ["2 3", "3 4"]
    assert lines("--size", 2, "--count") == ["4"]
    assert lines("--size", 2, "--count", "--limit", 3) == ["3"]
    assert lines(*independent) == lines(*independent, "--size", 2) == ["1 4", "2 4"]
    assert lines(*independent, "--maximal", "--count") == ["3"]
    assert lines(*independent, "--loops", "conflict") == ["1", "2", "3"]
    assert lines("--size", 2, "--maximal") == []


def test_listing_is_lazy_and_its_memory_is_flat():
    endless = nx.complete_multipartite_graph(*[3] * 60)
    cliques = mc.maximal_cliques(endless)
    tracemalloc.start()
    assert sum(len(clique) == 60 for clique in islice(cliques, 50_000)) == 50_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20
    cliques.close()
    assert mc.count_maximal_cliques(endless, limit=10) == 10
    assert len(next(mc.maximum_cliques(endless))) == 60


def test_bad_arguments_fail_at_the_call():
    with pytest.raises(ValueError, match="min_size"):
        mc.maximal_cliques(np.ones((2, 2)), -1)


@needs_graphs
@pytest.mark.parametrize(
    ("name", "counts"), [("email-Enron.txt.gz", (226_859, 6)), ("email-Eu-core.txt", (42_728, 56))]
)
def test_published_counts(name, counts):
    graph = mc.read(GRAPHS / "sparse" / name)
    assert (len(set(mc.maximal_cliques(graph))), len(list(mc.maximum_cliques(graph)))) == counts
