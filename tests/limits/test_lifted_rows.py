"""The cuts for small budgets: against all sets that fit, against HiGHS, and when they are false."""

from functools import cache

import numpy as np
import pytest
from limited_cases import Case, all_sets, alone, by_highs, random_conflicts

import maxclique as mc
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.engines.packing.forest import Forest

HONEST = (), (BranchAndCut,), {"small_node": 0}
OVERCUTTING = (), (BranchAndCut,), {"small_node": 0, "injected_faults": 3}


@cache
def shelves(seed, n, n_shelves, degree=1.5, unit=1):
    """Each has room for about four items, which are worth about what they take."""
    rng = np.random.default_rng([seed, n])
    costs, shelf = rng.integers(10, 60, n), np.arange(n) % n_shelves
    weights, limit = (costs * rng.uniform(1, 2, n)).astype(int), 130 * unit
    rows = [(costs * (shelf == each), 130) for each in range(n_shelves)]
    limits = [mc.Limit(limit, cost=costs * unit - (unit > 1), per=shelf)]
    case = Case(random_conflicts(rng, n, degree / n), weights, limits, rows)
    return case, by_highs(case)


@pytest.mark.parametrize("unit", [1, 2**50])
def test_no_row_cuts_off_a_set_that_fits(unit, isa, monkeypatch):
    forests, n_with_factors = [], 0

    class Watched(Forest):
        def __init__(self, *given):
            super().__init__(*given)
            forests.append(self)

    monkeypatch.setattr(BranchAndCut, "forest_kind", Watched)
    for seed in range(40):
        case, best = shelves(seed, 14, 1 + seed % 2, 1 + seed % 4, unit)
        forests.clear()
        assert case.solve(algorithm=alone(HONEST, monkeypatch)).weight == case.weights[best].sum()
        if (
            forests
            and forests[-1]._part.control.knapsacks
            and forests[-1]._part.storage.n_vertices == 14
        ):
            sizes, members, limits = forests[-1].first.rows(0)
            factors = np.zeros((len(sizes), 14), int)
            np.add.at(factors, (np.arange(len(sizes)).repeat(sizes), members), 1)
            assert all((factors[:, chosen].sum(1) <= limits).all() for chosen in sets_of(seed))
            n_with_factors += (factors.max(1) > 2).sum()
    assert n_with_factors > 10


@cache
def sets_of(seed):
    return list(all_sets(shelves(seed, 14, 1 + seed % 2, 1 + seed % 4)[0]))


@pytest.mark.parametrize("n", [63, 64, 65, 128, 129, 513])
def test_many_budgets_are_proven_in_few_nodes_and_certified(n, isa, monkeypatch, tmp_path):
    case, best = shelves(0, n, n // 16, 0.5)
    result = case.solve(algorithm=alone(HONEST, monkeypatch, best), max_iterations=100_000)
    assert (result.weight, result.optimal) == (case.weights[best].sum(), True)
    assert result.stats.nodes < 4 * n
    case.solve(algorithm=alone(HONEST, monkeypatch), certificate=tmp_path / "proof")
    verdict = mc.verify_certificate(case.conflicts, tmp_path / "proof", weight=case.weights)
    assert verdict.bound == result.weight


def test_threads_and_checkpoints_carry_the_factors(monkeypatch, tmp_path):
    case, best = shelves(1, 80, 4, 5)
    terms = {"algorithm": alone(HONEST, monkeypatch, best), "threads": 2, "max_iterations": 60}
    slices = (case.solve(checkpoint=tmp_path / "saved", **terms) for _ in range(500))
    n_slices, last = next((i, result) for i, result in enumerate(slices) if result.optimal)
    assert n_slices > 0
    assert last.weight == case.weights[best].sum()


def test_a_row_that_is_one_too_tight_is_caught(monkeypatch):
    case, best = shelves(0, 64, 4, 0.5)
    with pytest.raises(RuntimeError, match="a cut has cut off the debug solution"):
        case.solve(algorithm=alone(OVERCUTTING, monkeypatch, best))


def test_the_checker_refuses_such_a_row(monkeypatch, tmp_path):
    case, _ = shelves(0, 64, 4, 0.5)
    case.solve(algorithm=alone(OVERCUTTING, monkeypatch), certificate=tmp_path / "proof")
    with pytest.raises(mc.CertificateError, match="a set that fits exceeds a lifted row"):
        mc.verify_certificate(case.conflicts, tmp_path / "proof", weight=case.weights)
