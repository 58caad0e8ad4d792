"""Branch and cut on its own, against enumeration, the prover and HiGHS."""

from functools import cache, partial

import networkx as nx
import numpy as np
import pytest
from independent_cases import matrix_of, optimum_of, part_of, small_cases
from scipy.optimize import linprog
from support import BORDERS, SHARED, complement, random_matrix, rows_of, spy

import maxclique as mc
from bench import planning
from bench.nested import heaviest_clique
from bench.tester import HURRIED, Planned
from maxclique._checkpoint import file
from maxclique._solver.agenda import Plan
from maxclique._solver.cover import cover_of
from maxclique._solver.engine import finish
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.engines.packing.forest import Forest


def forced(**tuning):
    """Unless `small_node` is given, no node goes to the prover."""
    tuning = {"solo_seconds": 0, "small_node": 0, **tuning}
    return Planned(plan=Plan((), (BranchAndCut,), policy=HURRIED.policy, tuning=tuning))


@cache
def bids(n, seed):
    """Each of n bids wants about three items."""
    rng = np.random.default_rng([n, seed])
    items = max(n // 3, 4) if n < 200 else 25
    wants = (rng.random((n, items)) < 3 / items).astype(int)
    return (wants @ wants.T > 0) & ~np.eye(n, dtype=bool)


def weights_of(kind, matrix, seed):
    rng, n = np.random.default_rng(seed), len(matrix)
    if kind == "prices":
        return matrix.sum(axis=1) * 10 + rng.integers(1, 40, n)
    if kind == "nearly equal":
        return 10**6 + rng.integers(3, size=n)
    return None if kind == "none" else 2**53 - rng.integers(5, size=n)


KINDS = ("none", "prices", "nearly equal", "near 2^53")


@cache
def solved(n, seed, kind):
    matrix = bids(n, seed)
    weights = weights_of(kind, matrix, seed)
    if n <= 26:
        values = [1] * n if weights is None else weights.tolist()
        return matrix, weights, heaviest_clique(complement(matrix), values)
    if kind != "near 2^53":
        return matrix, weights, optimum_of(matrix, weights)
    small = weights - (2**53 - 10_000)  # A larger set is still the heavier.
    count = optimum_of(matrix)
    return matrix, weights, optimum_of(matrix, small) + count * (2**53 - 10_000)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [24, *BORDERS])
def test_it_agrees_with_an_independent_answer(isa, n, kind):
    for seed in range(40 if n == 24 else 2 if n < 200 else 1):
        matrix, weights, optimum = solved(n, seed, kind)
        algorithm = forced(small_node=0 if n < 100 else 60)
        result = mc.max_independent_set(
            matrix, weight=weights, algorithm=algorithm, threads=1 + seed % 3, seed=seed
        )
        assert (result.weight, result.optimal) == (optimum, True)
        assert set(result.stats.engines) == {"branch and cut", "preparation", "answer"}


@pytest.mark.parametrize(
    "tuning", [{"injected_faults": 1}, {"injected_faults": 2}, {"node_bytes": 100}], ids=str
)
@pytest.mark.parametrize("kind", KINDS)
def test_spoilt_or_withheld_prices_and_a_full_heap_cost_only_time(isa, kind, tuning):
    nodes = 0
    for seed in range(30):
        matrix, weights, optimum = solved(24, seed, kind)
        result = mc.max_independent_set(matrix, weight=weights, algorithm=forced(**tuning))
        assert (result.weight, result.optimal) == (optimum, True)
        assert min(bound for _, bound in result.stats.bound_history) >= optimum
        nodes += result.stats.nodes
    assert nodes > (100 if tuning.get("injected_faults") == 2 else 0)
    matrix, weights, optimum = solved(65, 0, kind)
    given = {"weight": weights, "algorithm": forced(**tuning), "max_iterations": 3000}
    result = mc.max_independent_set(matrix, **given)
    assert result.lower_bound <= optimum <= result.upper_bound


def test_floats_constraints_cutoffs_and_stops_agree_with_the_prover():
    for seed in range(60):
        rng, matrix = np.random.default_rng(seed), bids(70, seed)
        given = {"weight": np.round(rng.uniform(1, 3, 70), 1 + seed % 3), "threads": 1 + seed % 2}
        given |= {"containing": [0] * (seed % 2), "excluding": range(1, 1 + seed % 5)}
        solve, graph = mc.max_independent_set, matrix
        if seed % 3 == 0:
            solve, graph = mc.max_clique, complement(matrix)
        expected = solve(graph, **given)
        result = solve(graph, algorithm=forced(), **given)
        assert (result.weight, result.optimal) == (pytest.approx(expected.weight, 1e-14), True)
        above = solve(graph, algorithm=forced(), cutoff=expected.weight + 0.001, **given)
        assert above.status == "cutoff"
        stopped = solve(graph, algorithm=forced(), max_iterations=int(rng.integers(40)), **given)
        assert stopped.lower_bound - 1e-9 <= expected.weight <= stopped.upper_bound + 1e-9


def root_of(matrix, weights):
    part = part_of(matrix, weights)
    forest = Forest(part, finish(cover_of(part)))
    forest.first.small_node = 0
    forest.first.plant_root()
    while forest.first.is_at_root and not part.control.proven:
        forest.first.run(1000)
    return part, forest.first


def test_every_row_holds_for_every_set_and_all_kinds_are_found(isa):
    limits_seen, has_repeats = set(), False
    for seed in range(150):
        matrix = bids(22, seed) if seed % 2 else random_matrix(18, 0.35, seed)
        weights = weights_of("prices", matrix, seed)
        sizes, members, limits = root_of(matrix, weights)[1].rows(0)
        sets = list(nx.find_cliques(nx.from_numpy_array(complement(matrix))))
        for row, limit in zip(np.split(members, np.cumsum(sizes)[:-1]), limits, strict=True):
            counts = np.bincount(row, minlength=len(matrix))
            assert max(counts[each].sum() for each in sets) <= limit
            has_repeats |= counts.max() > 1
        limits_seen |= set(limits.tolist())
    assert (limits_seen >= {1, 2, 3}, has_repeats) == (True, True)


@pytest.mark.parametrize("n", BORDERS)
def test_the_root_is_solved_as_well_as_by_highs_and_fixes_soundly(isa, n):
    matrix = bids(n, 5)
    weights = weights_of("prices", matrix, 5)
    part, tree = root_of(matrix, weights)
    sizes, members, limits = tree.rows(0)
    rows = np.zeros((len(sizes), n))
    np.add.at(rows, (np.repeat(np.arange(len(sizes)), sizes), members), 1)
    relaxed = -linprog(-weights, rows, limits, bounds=(0, 1)).fun
    assert relaxed - 1 <= max(tree.bound(), part.control.best) <= 1.002 * relaxed
    optimum = optimum_of(matrix, weights)
    if part.control.best < optimum:
        part.control.raise_floor(optimum - 1)
        kept = tree.survivors()
        assert len(kept) < n
        assert optimum_of(matrix[np.ix_(kept, kept)], weights[kept]) == optimum


@pytest.mark.parametrize("n", BORDERS)
def test_the_cover_is_of_cliques_and_leaves_no_edge_out(isa, n):
    for matrix in (bids(n, 0), random_matrix(n, 4 / n, 0)):
        sizes, members, is_whole = finish(cover_of(part_of(matrix)))
        covered = np.zeros_like(matrix)
        for row in np.split(members, np.cumsum(sizes)[:-1]):
            covered[np.ix_(row, row)] = True
        np.fill_diagonal(covered, False)
        assert (is_whole, (covered == matrix).all()) == (True, True)


def test_the_cover_recovers_resources_and_gives_up_on_noise():
    graph = planning.assignment(np.random.default_rng(0), 20)
    lists = graph._storage.as_lists()
    part = part_of(nx.to_numpy_array(nx.Graph(lists.pairs().tolist()), dtype=bool))
    assert len(finish(cover_of(part)).sizes) <= 70
    noise = finish(cover_of(part_of(random_matrix(600, 0.3, 0))))
    assert (noise.is_whole, len(noise.sizes) < 200) == (False, True)


def test_other_graphs_and_the_hand_overs(monkeypatch):
    remainders = spy(monkeypatch, Forest, "_prove_remainder")
    cases = [(*case, optimum_of(*case)) for case in small_cases(100, True)]
    for seed in range(6):
        graph = planning.matching(np.random.default_rng(seed), 120)
        matrix = matrix_of(graph._storage.as_lists().offsets, graph._storage.as_lists().neighbours)
        cases.append((matrix, graph.weights, mc.max_independent_set(graph, weight=True).weight))
    cases.append(solved(513, 0, "prices"))
    for matrix, weights, optimum in cases:
        algorithm = forced(small_node=8)
        result = mc.max_independent_set(matrix, weight=weights, algorithm=algorithm, threads=1)
        assert (result.weight, result.optimal) == (optimum, True)
    assert len(remainders) > 5


AUCTION = planning.auction(np.random.default_rng(1), 260)


@pytest.mark.parametrize("threads", [1, 2])
def test_ten_slices_take_few_more_nodes(tmp_path, threads):
    given = {"weight": True, "algorithm": forced(), "threads": threads}
    in_one = in_slices = 0
    n_graphs = 8 if threads == 1 else 2  # The size of a single tree is much a matter of luck.
    for seed in range(1, 1 + n_graphs):
        solve = partial(mc.max_independent_set, planning.auction(np.random.default_rng(seed), 260))
        whole, results = solve(**given | {"threads": 1}), []
        terms = {"checkpoint": tmp_path / str(seed), "max_iterations": whole.stats.iterations // 10}
        while not results or not results[-1].optimal:
            assert len(results) < 100  # Only a stall would take so many.
            results.append(solve(**terms, **given))
        assert (len(results) >= 5, results[-1].weight) == (True, whole.weight)
        in_one += whole.stats.nodes
        in_slices += sum(each.stats.nodes for each in results)
    assert threads > 1 or in_slices <= 1.5 * in_one


@pytest.mark.parametrize("name", ["members", "states", "sizes", "seen"])
def test_a_damaged_tree_is_refused(tmp_path, name):
    path = tmp_path / "c"
    given = {"weight": True, "algorithm": forced(), "threads": 1, "checkpoint": path}
    whole = mc.max_independent_set(AUCTION, **given | {"checkpoint": None})
    mc.max_independent_set(AUCTION, max_iterations=whole.stats.iterations // 2, **given)
    saved = file.load(str(path))
    (tree,) = (entry for key, entry in saved.entries.items() if key.endswith("/tree"))
    tree[name][0] = 255 if name == "states" else -1
    file.save(str(path), saved)
    with pytest.raises(mc.CheckpointError, match="unsound"):
        mc.max_independent_set(AUCTION, **given)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the benchmark graphs are not beside this checkout")
@pytest.mark.parametrize(
    "row", rows_of("applications", ("matching", "tracks-30.", "ref", "queens-50", "assignment-50"))
)
def test_auto_finds_it_from_the_bare_graph(row):
    solve = mc.max_clique if row["problem"].endswith("clique") else mc.max_independent_set
    graph = mc.read(SHARED / "applications" / row["file"])
    result = solve(graph, weight="weighted" in row["problem"], threads=1, max_iterations=30_000_000)
    assert (result.weight, result.optimal) == (int(row["best"]), True)
    assert result.stats.engines["branch and cut"].bounds
