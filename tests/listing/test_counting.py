"""Cliques by size, their counts and each vertex's clique number, against NetworkX."""

import signal
from collections import Counter
from functools import cache
from itertools import islice
from math import comb

import networkx as nx
import numpy as np
import pytest
from support import BORDERS, GRAPHS, as_lists, joined, needs_graphs, random_matrix, small_matrices

import maxclique as mc


@cache
def cases():
    borders = [random_matrix(n, 0.45 if n < 100 else 0.25 if n < 200 else 0.05, 1) for n in BORDERS]
    matrices = [*small_matrices(40, most=12), *borders]
    return [(m, list(nx.enumerate_all_cliques(nx.from_numpy_array(m)))) for m in matrices]


def both_storages(matrix):
    return mc.as_graph(matrix), as_lists(mc.as_graph(matrix))


@pytest.mark.parametrize("is_constrained", [False, True])
def test_cliques_and_their_counts(isa, is_constrained):
    for matrix, cliques in cases():
        given = {}
        if is_constrained and len(matrix) > 2:
            given = {"containing": [1], "excluding": [2]}
            cliques = [clique for clique in cliques if 1 in clique and 2 not in clique]
        counts = Counter(map(len, cliques))
        for graph in both_storages(matrix):
            assert mc.count_cliques(graph, **given) == counts
            for size in range(1, len(counts) + 3):
                wanted = [tuple(clique) for clique in cliques if len(clique) == size]
                assert sorted(mc.cliques(graph, size, **given)) == wanted
                assert mc.count_cliques(graph, size, **given) == len(wanted)


def test_clique_numbers_and_the_order_of_networkx(isa):
    for matrix, cliques in cases():
        expected = {v: len(clique) for clique in cliques for v in clique}
        for graph in both_storages(matrix):
            assert mc.clique_numbers(graph) == expected
        assert (
            list(nx.enumerate_all_cliques(nx.from_numpy_array(matrix), backend="maxclique"))
            == cliques
        )


@pytest.mark.parametrize("n", BORDERS)
def test_neighbourhoods_around_word_borders(isa, n):
    """In a join, the counts of the blocks multiply as polynomials."""
    blocks = [random_matrix(9, 0.5, seed) for seed in range(3)] + [~np.eye(n - 20, dtype=bool)]
    matrix, order = joined(blocks, n)
    counts, numbers = np.array([comb(n - 20, k) for k in range(n - 19)], object), []
    for block in map(nx.from_numpy_array, blocks[:3]):
        sizes = Counter(map(len, nx.enumerate_all_cliques(block)))
        counts = np.convolve(counts, np.array([1, *sizes.values()], object))
        numbers += [size - len(sizes) for _, size in sorted(nx.node_clique_number(block).items())]
    largest = len(counts) - 1
    expected = largest + np.array(numbers + [0] * (n - 20))[order]
    for graph in both_storages(matrix):
        assert mc.count_cliques(graph) == dict(enumerate(counts[1:], 1))
        assert mc.count_cliques(graph, largest - 1) == counts[-2]
        assert len(set(mc.cliques(graph, largest))) == counts[-1]
        assert list(mc.clique_numbers(graph).values()) == expected.tolist()


def test_threads_share_the_work():
    matrix = random_matrix(130, 0.55, 3)
    expected = nx.node_clique_number(nx.from_numpy_array(matrix))
    seen = []
    for threads in (1, 3):
        assert mc.clique_numbers(matrix, threads=threads) == expected
        counts = mc.count_cliques(matrix, threads=threads, progress=seen.append)
        assert counts[8] == sum(1 for _ in mc.cliques(matrix, 8))
    assert (seen[-1].best, seen[-1].estimated_share_done) == (max(expected.values()), 1)
    assert seen[-1].nodes > 20_000


@pytest.mark.parametrize("search", [mc.count_cliques, mc.clique_numbers])
def test_a_stop_gives_no_partial_answer(search):
    graph = mc.generate.gnp(600, 0.9)
    with pytest.raises(InterruptedError):
        search(graph, threads=2, progress=lambda _: True)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            search(graph, threads=2, progress=lambda _: signal.raise_signal(signal.SIGINT))
    finally:
        signal.signal(signal.SIGINT, previous)


def test_huge_counts_and_lazy_lists():
    complete = mc.generate.gnp(200, 1)
    assert mc.count_cliques(complete) == {k: comb(200, k) for k in range(1, 201)}
    assert len(set(islice(mc.cliques(complete, 100), 1000))) == 1000
    assert (mc.count_cliques(complete, 10**30), list(mc.cliques(complete, 10**30))) == (0, [])
    for call in (mc.cliques, mc.count_cliques):
        with pytest.raises(ValueError, match="size must be at least 1"):
            call(complete, 0)


@needs_graphs
def test_published_counts():
    counts = mc.count_cliques(mc.read(GRAPHS / "sparse" / "email-Enron.txt.gz"))
    assert [counts[size] for size in (3, 4, 5)] == [727_044, 2_341_639, 5_809_356]
