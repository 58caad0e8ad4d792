"""Listing by weight, the best k and the counts at each vertex, against NetworkX."""

import json
import math
import threading
import tracemalloc
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from interrupting import ctrl_c_in_a_kernel
from support import (
    BORDERS,
    complement,
    opened_control,
    padded,
    random_matrix,
    small_matrices,
    spy,
    turn,
)

import maxclique as mc
from maxclique._call.model import first_part, model_of
from maxclique._call.watching import Supervisor
from maxclique._listing import by_prover, by_relaxation, by_solving, by_symmetry, race
from maxclique._listing.listers import Quest
from maxclique._solver.engine import finish
from maxclique._solver.task import Task

WEIGHTS = {
    "ones": lambda rng, n: np.ones(n, np.int64),
    "ties": lambda rng, n: rng.integers(-1, 4, n),
    "wide": lambda rng, n: rng.integers(1, 200, n),
    "huge": lambda rng, n: 2**52 + rng.integers(3, size=n),
    "halves": lambda rng, n: rng.integers(0, 5, n) / 2,
    "floats": lambda rng, n: rng.random(n),
    "cents": lambda rng, n: rng.integers(0, 6, n) / 100,
    "thirds": lambda rng, n: rng.integers(1, 5, n) / 3,
    "spread": lambda rng, n: 10 ** rng.uniform(-10, 20, n),
    "round spread": lambda rng, n: np.array(
        [
            float(f"{a}e{b}")
            for a, b in zip(rng.integers(1, 4, n), rng.choice([-10, -1, 20], n), strict=True)
        ]
    ),
}
CLIQUES = mc.maximum_cliques, mc.maximal_cliques, mc.top_cliques
SETS = mc.maximum_independent_sets, mc.maximal_independent_sets, mc.top_independent_sets


def total(weights, members):
    values = weights[list(members)].tolist()
    return math.fsum(values) if weights.dtype.kind == "f" else sum(values)


def maximal_sets(matrix, weights, fixed=(), barred=()):
    allowed = [v for v in range(len(matrix)) if v not in barred and (weights[v] > 0 or v in fixed)]
    network = nx.from_numpy_array(matrix).subgraph(allowed)
    return {tuple(sorted(c)): total(weights, c) for c in nx.find_cliques(network, list(fixed))}


def check(functions, graph, weights, expected, **terms):
    """Ranks go by exact fractions, and `min_weight` by rounded sums."""
    maximum, maximal, top = functions
    values = sorted(expected.values(), reverse=True)
    for least in (
        {values[0], values[len(values) // 50], values[-1], values[0] + 1} if values else {0}
    ):
        listed = maximal(graph, weight=weights, min_weight=least, **terms)
        assert sorted(listed) == sorted(c for c in expected if expected[c] >= least)
    typed = weights.tolist()
    are_decimals = weights.dtype.kind == "f" and all(float(f"{w:.15g}") == w for w in typed)
    fractions = [Fraction(repr(w) if are_decimals else w) for w in typed]
    unit = math.lcm(*(each.denominator for each in fractions))
    numerators = [int(each * unit) for each in fractions]
    exact = {c: sum(numerators[v] for v in c) for c in expected}
    values = sorted(exact.values(), reverse=True)
    best = sorted(c for c in exact if exact[c] == values[0])
    assert sorted(maximum(graph, weight=weights, **terms)) == best
    for k in (1, 7, 60):
        found = top(graph, k, weights, **terms)
        assert ([exact[c] for c in found], len(set(found))) == (values[:k], len(found))


def only(monkeypatch, way):
    monkeypatch.setattr(race, "SMALL", 0)
    monkeypatch.setattr(race, "_WAYS", [each for each in race._WAYS if each.name == way])


def with_constraints(rng, matrix):
    fixed, barred = rng.permutation(len(matrix))[:2].reshape(2, 1).tolist()
    return {"containing": fixed, "excluding": barred}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_small_graphs_in_both_storages(isa, kind, monkeypatch):
    rng = np.random.default_rng(len(kind))
    for index, matrix in enumerate(small_matrices(12)):
        monkeypatch.setattr(race, "SMALL", 64 * (index % 2))
        weights = WEIGHTS[kind](rng, len(matrix))
        terms = with_constraints(rng, matrix) if index % 3 == 0 and len(matrix) > 1 else {}
        expected = maximal_sets(matrix, weights, *terms.values())
        check(CLIQUES, matrix, weights, expected, **terms)
        check(SETS, complement(matrix), weights, expected, **terms)
        longer = np.append(weights, np.zeros(3000 - len(matrix), weights.dtype))
        check(CLIQUES, padded(matrix), longer, expected, **terms)
        listed = mc.maximal_cliques(matrix, 3, weight=weights, min_weight=4, **terms)
        assert sorted(listed) == sorted(c for c in expected if len(c) >= 3 and expected[c] >= 4)
        assert sorted(mc.maximal_cliques(matrix, weight=weights, **terms)) == sorted(expected)


@pytest.mark.parametrize("n", BORDERS)
def test_word_borders(isa, n, monkeypatch):
    rng, searches = np.random.default_rng(n), spy(monkeypatch, by_prover.ProverLister, "search")
    monkeypatch.setattr(race, "SMALL", 0)
    loose = random_matrix(n, 0.5 if n < 100 else 0.3 if n < 200 else 0.07, 1)
    for matrix in (loose, ~np.eye(n, dtype=bool) & random_matrix(n, 1 - 12 / n**2, 2))[
        : 1 + (n < 200)
    ]:
        for kind in ("ones", "ties", "wide", "floats"):
            weights = WEIGHTS[kind](rng, n)
            expected = maximal_sets(matrix, weights)
            check(CLIQUES, matrix, weights, expected)
            check(SETS, complement(matrix), weights, expected)
    assert searches


@pytest.mark.parametrize("n", BORDERS)
def test_cliques_around_a_hub_in_lists(isa, n):
    matrix = random_matrix(n + 1, 0.3 if n < 200 else 0.05, 3)
    matrix[0, 1:] = matrix[1:, 0] = True
    weights = np.random.default_rng(n).integers(1, 9, 3000)
    expected = maximal_sets(matrix, weights)
    check(CLIQUES, padded(matrix), weights, expected, excluding=range(n + 1, 3000))


@pytest.mark.parametrize("way", ["branch and cut", "solving", "lists", "prover"])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_each_way_for_sparse_conflicts(isa, way, kind, monkeypatch):
    rng = np.random.default_rng([len(way), len(kind)])
    turn(monkeypatch, small_node=4)
    only(monkeypatch, way)
    monkeypatch.setattr(by_solving, "SMALL_REGION", 6)
    monkeypatch.setattr(by_relaxation, "WIDEST_GAP", math.inf)
    used = spy(monkeypatch, race.Racer, "drive")
    for seed in (0, 3):
        conflicts = random_matrix(n := 16 + 2 * seed, 0.16, seed)
        weights, terms = WEIGHTS[kind](rng, n), with_constraints(rng, conflicts) if seed % 2 else {}
        expected = maximal_sets(complement(conflicts), weights, *terms.values())
        check(SETS, conflicts, weights, expected, **terms)
    assert used


@pytest.mark.parametrize("kind", ["ones", "wide", "cents", "floats"])
@pytest.mark.parametrize("n", BORDERS)
def test_the_sieve_keeps_every_vertex_of_a_set_within_the_loss(isa, n, kind):
    """On a path, the best set with each vertex comes from two passes."""
    model = model_of(
        "independent-set",
        mc.as_graph(nx.path_graph(n), weight=WEIGHTS[kind](np.random.default_rng(n), n) + 1),
        True,
    )
    weights = model.integers()
    before, after = ([0, 0], [0, 0])
    for sums, order in ((before, weights.tolist()), (after, weights.tolist()[::-1])):
        for weight in order:
            sums.append(max(sums[-1], sums[-2] + weight))
    losses = np.array(
        [before[-1] - before[v] - int(weights[v]) - after[n - 1 - v] for v in range(n)]
    )
    quest = Quest(model.rest, model.problem, weights, race.Buffers(0), Supervisor(), ())
    lister = by_solving.SolvingLister(
        quest, first_part(Task(model.rest.storage, opened_control(n)), model.problem)
    )
    best = np.zeros(n, bool)
    best[mc.max_independent_set(model.whole, weight=weights).indices] = True
    for loss in np.unique(losses)[:6].tolist():
        kept = finish(lister._sift(best, loss))
        assert kept[losses <= loss].all()
        assert kind == "ones" or loss > 0 or not kept.all()


def test_a_long_weighted_path_is_ranked_with_few_solves(monkeypatch):
    solves, weights = (
        spy(monkeypatch, by_solving, "run"),
        np.random.default_rng(0).integers(1, 10**6, 3000),
    )
    found = mc.top_independent_sets(nx.path_graph(3000), 5, weights)
    # The five best maximal sets that end at each vertex.
    ranked = [[int(weights[0])], [int(weights[1])], [int(weights[0] + weights[2])]]
    for weight in weights[3:].tolist():
        ranked.append([weight + x for x in sorted(ranked[-2] + ranked[-3], reverse=True)[:5]])
    assert [total(weights, c) for c in found] == sorted(ranked[-1] + ranked[-2], reverse=True)[:5]
    assert len(solves) < 60


def test_a_size_prunes_the_sets_of_a_tree():
    tree = nx.random_labeled_tree(200, seed=1)
    size = mc.max_independent_set(tree).size
    found = list(islice(mc.maximal_independent_sets(tree, size - 1), 300))
    assert (len(set(found)), min(map(len, found)) >= size - 1) == (300, True)
    assert all(nx.is_dominating_set(tree, each) for each in found)
    assert not list(mc.maximal_independent_sets(tree, size + 1))


def test_decimals_tie_as_typed_and_a_huge_weight_hides_no_order():
    path = nx.path_graph(3)
    assert sorted(mc.maximum_independent_sets(path, weight=[0.1, 0.3, 0.2])) == [(0, 2), (1,)]
    pairs = mc.Graph.from_edges([(1, 2)], 4)
    assert mc.top_cliques(pairs, 2, [1e20, 1, 1, 60]) == [(0,), (3,)]


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_weight_of_a_result_lists_its_set(kind):
    for seed in range(6):
        matrix = random_matrix(30 + 12 * seed, 0.4, seed)
        weights = WEIGHTS[kind](np.random.default_rng(seed), len(matrix))
        result = mc.max_clique(matrix, weight=weights, containing=[0] * (seed % 2))
        terms = {"min_weight": result.weight, "containing": [0] * (seed % 2)}
        assert result.vertices in mc.maximal_cliques(matrix, weight=weights, **terms)


def rotated(rng, n, order, density):
    """A graph with a rotation of this order, which fixes the last n % order vertices. Shuffled."""
    turned = np.arange(n)
    turned[: n - n % order] = np.roll(turned[: n - n % order].reshape(-1, order), 1, 1).ravel()
    matrix = random_matrix(n, density / order, int(rng.integers(1000)))
    for _ in range(order):
        matrix = matrix | matrix[np.ix_(turned, turned)]
    shuffled = rng.permutation(n)
    return matrix[np.ix_(shuffled, shuffled)], shuffled // order


@pytest.fixture
def orbits_used(monkeypatch):
    turn(monkeypatch, few_orbits=1.0)
    only(monkeypatch, "prover")
    monkeypatch.setattr(by_symmetry, "PLANNING_PRICE", 0)
    monkeypatch.setattr(by_symmetry, "FEW_NODES", 0)
    return spy(monkeypatch, by_symmetry, "_orbit_of")


@pytest.mark.parametrize("n", BORDERS)
def test_orbits_around_word_borders(isa, n, orbits_used):
    rng = np.random.default_rng(n)
    for order, kind in ((4, "wide"), (7, "ones"), (16, "floats"), (n, "ones"), (3, "ties")):
        matrix, orbit = rotated(rng, n, order, 0.6 if n < 100 else 0.3 if n < 200 else 0.05)
        weights = WEIGHTS[kind](rng, n)[orbit]
        check(CLIQUES, matrix, weights, maximal_sets(matrix, weights))
    assert {len(each.maps) for each in orbits_used} >= {4, 7, 16, n}


@pytest.mark.parametrize("kind", ["ones", "ties", "cents", "spread"])
def test_orbits_within_orbits(isa, kind, orbits_used, monkeypatch):
    monkeypatch.setattr(by_symmetry, "_ENTRIES_A_STEP", 50)
    rng = np.random.default_rng(len(kind))
    for network in (nx.hypercube_graph(4), nx.kneser_graph(6, 2), nx.grid_2d_graph(4, 5, True)):
        network.add_edges_from(nx.path_graph("abcde").edges)
        conflicts = nx.to_numpy_array(network, dtype=bool)
        weights = WEIGHTS[kind](rng, 7)[conflicts.sum(1)]
        for terms in ({}, with_constraints(rng, conflicts)):
            expected = maximal_sets(complement(conflicts), weights, *terms.values())
            check(CLIQUES, complement(conflicts), weights, expected, **terms)
            check(SETS, conflicts, weights, expected, **terms)
    assert len({len(each.maps) for each in orbits_used}) > 2


@pytest.mark.parametrize("kind", WEIGHTS)
def test_components_are_merged(kind):
    pieces = [nx.cycle_graph(5), nx.path_graph(4), nx.empty_graph(2), nx.complete_graph(3)] * 2
    conflicts = nx.to_numpy_array(nx.disjoint_union_all(pieces), dtype=bool)
    weights = WEIGHTS[kind](np.random.default_rng(0), len(conflicts))
    expected = maximal_sets(complement(conflicts), weights)
    check(SETS, conflicts, weights, expected)
    check(CLIQUES, complement(conflicts), weights, expected)
    assert len(mc.top_independent_sets(conflicts, 10**9, weights)) == len(expected)


def test_many_components_and_hubs():
    rings = mc.Graph.from_edges([(v, v // 5 * 5 + (v + 1) % 5) for v in range(5000)])
    weights = np.random.default_rng(0).integers(1, 10**6, 5000)
    pairs = np.sort((weights.reshape(-1, 5) + np.roll(weights.reshape(-1, 5), 2, 1)), 1)
    first, second = (total(weights, c) for c in mc.top_independent_sets(rings, 2, weights))
    assert (first, first - second) == (pairs[:, 4].sum(), np.diff(pairs)[:, 3].min())
    star, weights = mc.Graph.from_edges([(0, v) for v in range(1, 100_001)]), np.arange(100_001) + 1
    assert mc.top_cliques(star, 2, weights) == [(0, 100_000), (0, 99_999)]
    assert list(map(len, mc.top_independent_sets(star, 5, weights))) == [100_000, 1]
    assert mc.vertex_clique_counts(star, 2)[0] == 100_000


def test_labels_forms_of_weight_loops_and_the_order_of_ties():
    network = nx.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("d", "d")])
    nx.set_node_attributes(network, weights := {"a": 1, "b": 1, "c": 1, "d": 5}, "w")
    for weight in ("w", weights, [1, 1, 1, 5]):
        assert mc.top_cliques(network, 9, weight) == [("c", "d"), ("a", "b"), ("b", "c")]
        assert list(mc.maximum_cliques(network, weight=weight)) == [("c", "d")]
    weighted = mc.as_graph(network, weight="w")
    assert mc.top_independent_sets(weighted, 1, True, loops="conflict") == [("a", "c")]
    assert len(list(mc.maximum_cliques(weighted))) == 3
    assert mc.top_cliques(mc.Graph.from_edges([]), 3) == []


def test_bad_arguments():
    with pytest.raises(ValueError, match="min_weight needs weights"):
        mc.maximal_cliques([(1, 2)] * 3, min_weight=1)
    with pytest.raises(ValueError, match="min_weight must be a finite"):
        mc.maximal_cliques([(1, 2)] * 3, weight=[1, 1], min_weight=math.nan)
    for k, error in ((0, ValueError), (1.5, TypeError)):
        with pytest.raises(error, match="k must be"):
            mc.top_cliques([(1, 2)] * 3, k)


def test_listing_is_lazy_and_memory_follows_k():
    graph, weights = mc.generate.gnp(300, 0.9), np.arange(300) % 7 + 1
    assert len(list(islice(mc.maximal_cliques(graph, weight=weights, min_weight=90), 5))) == 5
    assert (
        next(mc.maximal_cliques(mc.generate.gnp(300, 1), weight=weights, min_weight=5))[-1] == 299
    )
    tracemalloc.start()
    assert len(mc.top_cliques(mc.generate.gnp(300, 0.5), 10, weights)) == 10
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20


def test_progress_and_ctrl_c():
    hard, seen = mc.generate.gnp(500, 0.9), []
    with pytest.raises(InterruptedError):
        mc.top_cliques(hard, 5, progress=lambda state: seen.append(state) or len(seen) > 2)
    assert 30 < seen[-1].best <= seen[-1].bound
    with ctrl_c_in_a_kernel(), pytest.raises(KeyboardInterrupt):
        mc.top_cliques(hard, 5)


HARD = mc.generate.gnp(500, 0.9)
ENDLESS = {
    "cliques": lambda **given: deque(mc.cliques(HARD, 30, **given), 0),
    "maximal cliques": lambda **given: deque(mc.maximal_cliques(HARD, **given), 0),
    "heavy cliques": lambda **given: list(
        mc.maximal_cliques(HARD, weight=np.ones(500), min_weight=58, **given)
    ),
    "maximum cliques": lambda **given: list(mc.maximum_cliques(HARD, **given)),
    "maximal sets": lambda **given: list(
        mc.maximal_independent_sets(HARD.complement(), 58, **given)
    ),
    "maximum sets": lambda **given: list(mc.maximum_independent_sets(HARD.complement(), **given)),
    "top cliques": lambda **given: mc.top_cliques(HARD, 5, **given),
    "top sets": lambda **given: mc.top_independent_sets(mc.generate.gnp(900, 0.008), 5, **given),
    "count of maximal cliques": lambda **given: mc.count_maximal_cliques(HARD, **given),
    "counts": lambda **given: mc.count_cliques(HARD, **given),
    "counts at each vertex": lambda **given: mc.vertex_clique_counts(HARD, 30, **given),
    "clique numbers": lambda **given: mc.clique_numbers(HARD, **given),
}


@pytest.mark.parametrize("name", ENDLESS)
def test_progress_stops_each_function_in_a_worker_thread(name):
    calls = []
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(
            ENDLESS[name], progress=lambda state: calls.append(state) or len(calls) == 3
        )
        assert isinstance(future.exception(120), InterruptedError)
    assert len(calls) == 3
    with pytest.raises(ZeroDivisionError):
        ENDLESS[name](progress=lambda _: 1 / 0)


def test_a_listing_may_move_between_threads():
    stop = threading.Event()
    listing = mc.maximal_cliques(HARD, progress=lambda _: stop.is_set())
    next(listing)
    stop.set()
    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(deque, listing, 0).exception(120), InterruptedError)


def test_counts_at_each_vertex(isa):
    borders = [random_matrix(n, 0.4 if n < 100 else 0.25 if n < 200 else 0.05, 1) for n in BORDERS]
    for matrix in [*(m for m in small_matrices(40) if len(m) < 15 or m.mean() < 0.6), *borders]:
        cliques = list(nx.enumerate_all_cliques(nx.from_numpy_array(matrix)))
        for size in (1, 2, 3, 4, 6, 999):
            expected = Counter(v for clique in cliques if len(clique) == size for v in clique)
            found = mc.vertex_clique_counts(matrix, size)
            assert found == {v: expected[v] for v in range(len(matrix))}
            if len(matrix) > 1 and size > 1:
                held = [c for c in cliques if len(c) == size and 0 in c and 1 not in c]
                found = mc.vertex_clique_counts(padded(matrix), size, containing=[0], excluding=[1])
                assert +Counter(found) == Counter(v for clique in held for v in clique)


def test_counts_beyond_64_bits():
    counts = mc.vertex_clique_counts(mc.generate.gnp(200, 1), 100)
    assert set(counts.values()) == {math.comb(199, 99)}
    nearly = ~np.eye(150, dtype=bool) & random_matrix(150, 0.998, 1)
    counts = mc.vertex_clique_counts(nearly, 60, threads=2)
    assert [counts[v] for v in range(0, 150, 15)] == [
        mc.count_cliques(nearly, 60, containing=[v]) for v in range(0, 150, 15)
    ]


def test_the_command_line(cli):
    text = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\nn 4 5\n"

    def listed(*flags):
        return cli("list", "-", *flags, stdin=text).stdout.splitlines()

    assert listed("--weighted") == listed("--maximal", "--weighted", "--min-weight", 3.5) == ["3 4"]
    assert listed("--top", 5) == listed("--top", 2, "--weighted")[::-1] == ["1 2 3", "3 4"]
    assert listed("--top", 2, "--weighted", "--json", "--limit", 1) == ["[3, 4]"]
    assert listed("--top", 9, "--count", "--problem", "independent-set") == ["3"]
    assert listed("--size", 3, "--count", "--by-vertex") == ["1 1", "2 1", "3 1", "4 0"]
    assert json.loads(listed("--size", 2, "--count", "--by-vertex", "--json")[2]) == [3, 3]
    for flags in ("--top 0", "--min-weight 1", "--by-vertex", "--top 1 --size 2", "--min-weight x"):
        outcome = cli("list", "-", *flags.split(), stdin=text)
        assert (outcome.exit_code, flags.split()[0] in outcome.stderr) == (2, True)
