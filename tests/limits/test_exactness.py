"""Each engine under limits against brute force and HiGHS, with a debug solution and faults."""

from functools import cache

import numpy as np
import pytest
from limited_cases import (
    PROVER,
    SEARCH,
    SOLOISTS,
    Case,
    alone,
    brute_force,
    by_highs,
    draw_case,
    random_conflicts,
)

import maxclique as mc
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.engines.limited import knapsack_branching

FRACTIONAL = (SEARCH, FractionalCover), (), {}
BORDERS = 63, 64, 65, 128, 129, 513


@cache
def small(seed):
    return (case := draw_case(seed)), brute_force(case)


@cache
def at_border(n):
    case = next(
        case
        for case in (draw_case(seed, n, density=6 / n, size=8) for seed in range(100))
        if case.weights.max() > 10 and len(by_highs(case)) > 3
    )
    return case, by_highs(case)


@pytest.mark.parametrize("name", SOLOISTS)
def test_small_cases_agree_with_brute_force(name, isa, monkeypatch):
    algorithm, n_gains = alone(name, monkeypatch), 0
    for seed in range(120):
        case, optimum = small(seed)
        result = case.solve(seed % 2, algorithm=algorithm, threads=1 + seed % 3 // 2)
        assert (result.weight, result.optimal) == (optimum, True), seed
        efforts = map(result.stats.engines.get, ("knapsack prover", "branch and cut"))
        n_gains += any(effort and effort.bounds for effort in efforts)
    assert n_gains > 20


@pytest.mark.parametrize("n", BORDERS)
@pytest.mark.parametrize("name", sorted({*SOLOISTS} - {"spoiled prices"}))
def test_word_borders_agree_with_highs_and_keep_the_debug_solution(name, n, isa, monkeypatch):
    case, best = at_border(n)
    algorithm = alone(name, monkeypatch, best)
    result = case.solve(name == "by neighbourhoods", algorithm=algorithm, max_iterations=300_000)
    assert result.weight <= case.weights[best].sum() <= result.upper_bound
    assert result.optimal or (n > 128 and name in ("knapsack prover", "by neighbourhoods"))


@pytest.mark.parametrize("name", ["knapsack prover", "by neighbourhoods", "branch and cut", "all"])
def test_a_stop_at_any_moment_has_a_true_bound(name, monkeypatch):
    algorithm, rng = alone(name, monkeypatch), np.random.default_rng(0)
    for n in BORDERS[:5] * 6:
        case, best = at_border(n)
        result = case.solve(n % 2, algorithm=algorithm, max_iterations=int(2 ** rng.uniform(0, 11)))
        assert result.weight <= case.weights[best].sum() <= result.upper_bound


def test_float_weights_and_weightless_vertices():
    for seed in range(60):
        case, rng = draw_case(seed), np.random.default_rng(seed)
        case = case._replace(weights=rng.normal(1, 1, len(case.weights)))
        result = case.solve(seed % 2)
        assert result.optimal
        assert result.weight == pytest.approx(brute_force(case), rel=1e-14)


def caught(name, monkeypatch, spoil=lambda case: case):
    n_caught = 0
    for seed in range(40):
        case = draw_case(seed, 30, density=0.15, size=5)
        try:
            spoil(case).solve(
                algorithm=alone(name, monkeypatch, by_highs(case)), max_iterations=9999
            )
        except RuntimeError as error:
            n_caught += "this is a bug" in str(error)
    return n_caught


def test_a_prover_that_prunes_one_too_much_is_caught(monkeypatch):
    assert not caught("knapsack prover", monkeypatch)
    make = knapsack_branching.Provers.make

    def faulty(*given):
        (prover := make(*given)).injected_fault = 1
        return prover

    monkeypatch.setattr(knapsack_branching.Provers, "make", faulty)
    assert caught("knapsack prover", monkeypatch) > 3


def test_a_fractional_cover_that_claims_one_too_much_is_caught(monkeypatch):
    def claim(engine, relaxation):
        engine.part.control.cap_optimum(int(relaxation.bound()) - 1)

    assert not caught(FRACTIONAL, monkeypatch)
    monkeypatch.setattr(FractionalCover, "claim", claim)
    assert caught(FRACTIONAL, monkeypatch) > 3


def test_rows_that_are_one_too_tight_are_caught(monkeypatch):
    def tightened(case):
        limits = [mc.Limit(max(capacity - 1, 0), cost=costs) for costs, capacity in case.rows]
        return case._replace(limits=limits)

    assert caught("branch and cut", monkeypatch, tightened) > 3


def test_the_fractional_cover_knows_both_the_conflicts_and_the_budget(monkeypatch):
    rng = np.random.default_rng(0)
    costs, conflicts = rng.integers(1, 100, 300), random_conflicts(rng, 300, 0.01)
    case = Case(conflicts, rng.integers(1, 100, 300), [mc.Limit(3000, cost=costs)], [(costs, 3000)])
    result = case.solve(algorithm=alone(FRACTIONAL, monkeypatch), max_iterations=10**5)
    optimum = case.weights[by_highs(case)].sum()
    assert 0.995 * optimum <= result.weight <= optimum <= result.upper_bound <= 1.02 * optimum
    assert result.stats.engines["fractional cover"].bounds


@pytest.mark.parametrize("n", BORDERS)
def test_the_fractional_cover_certifies_a_close_bound_under_limits(n, monkeypatch, tmp_path):
    (case, best), path = at_border(n), tmp_path / "proof"
    algorithm = alone(FRACTIONAL, monkeypatch)
    result = case.solve(algorithm=algorithm, certificate=path, max_iterations=30_000)
    verdict = mc.verify_certificate(case.conflicts, path, weight=case.weights)
    optimum = case.weights[best].sum()
    assert result.weight <= optimum <= verdict.bound <= result.upper_bound <= 1.1 * optimum
    assert result.stats.engines["fractional cover"].bounds


def test_a_cover_cut_that_uses_the_conflicts_closes_the_root(monkeypatch):
    """Any three cost too much, but two and a half fit. The pairs are in conflict."""
    costs, pairs = np.array([10, 11] * 6), np.kron(np.eye(6), [[0, 1], [1, 0]]) > 0
    case = Case(pairs, 100 * costs, [mc.Limit(29, cost=costs)], [(costs, 29)])
    result = case.solve(algorithm=alone("branch and cut", monkeypatch))
    assert (result.weight, result.optimal) == (2200, True)
    assert result.stats.nodes < 40


def test_a_solution_that_breaks_a_limit_is_an_error_that_names_the_engine(monkeypatch):
    class Careless(PROVER):
        name = "careless"

        def advance(self, budget):
            self.part.control.offer(np.arange(3, dtype=np.int32))
            return super().advance(budget)

    algorithm, empty = alone(((Careless,), (), {}), monkeypatch), np.zeros((4, 4), bool)
    with pytest.raises(RuntimeError, match="careless: a solution breaks a limit"):
        mc.max_independent_set(empty, limits=mc.Limit(2), algorithm=algorithm)


@pytest.mark.parametrize("name", SOLOISTS)
def test_certificates_show_the_optimum_or_the_bound_of_a_stop(name, monkeypatch, tmp_path):
    algorithm, path = alone(name, monkeypatch), tmp_path / "proof"
    cases = [small(seed) for seed in range(60)]
    cases += [(case, case.weights[best].sum()) for case, best in map(at_border, BORDERS[:5])] * 2
    for seed, (case, optimum) in enumerate(cases):
        stop = 10 + seed if seed % 2 else 20_000  # At a border, some need millions of nodes.
        result = case.solve(algorithm=algorithm, certificate=path, max_iterations=stop)
        verdict = mc.verify_certificate(case.conflicts, path, weight=case.weights)
        assert verdict.weight == result.weight <= optimum <= verdict.bound <= result.upper_bound
        assert verdict.optimal or result.status == "iteration_limit"
        assert verdict.optimal or seed % 2 or seed >= 60
        if not seed % 2:  # What it states is the same problem.
            assert case.solve(limits=verdict.limits).weight == optimum


@pytest.mark.parametrize("name", ["knapsack prover", "by neighbourhoods", "branch and cut"])
def test_a_checkpoint_carries_the_proof_from_slice_to_slice(name, monkeypatch, tmp_path):
    rng = np.random.default_rng(3)
    costs, conflicts = rng.integers(20, 100, 70), random_conflicts(rng, 70, 0.15)
    case = Case(conflicts, costs + 10, [mc.Limit(600, cost=costs)], [(costs, 600)])
    keywords = {"as_clique": name == "by neighbourhoods", "algorithm": alone(name, monkeypatch)}
    whole, path = case.solve(**keywords), tmp_path / "saved"
    steps = whole.stats.iterations // 4 + 100
    slices = (case.solve(checkpoint=path, max_iterations=steps, **keywords) for _ in range(60))
    n_slices, last = next((i, result) for i, result in enumerate(slices) if result.optimal)
    assert n_slices > 0
    assert last.weight == whole.weight == case.weights[by_highs(case)].sum()
    for other in ([], mc.Limit(500, cost=costs)):
        with pytest.raises(mc.CheckpointError, match="other limits"):
            case.solve(checkpoint=path, limits=other, **keywords)
