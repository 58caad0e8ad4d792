"""Budgets come from the policy alone."""

import ast
from pathlib import Path

import numpy as np
import pytest

import maxclique as mc
from bench import planning
from bench.points import conflicts_among
from bench.tester import Planned
from maxclique._solver import plans
from maxclique._solver.policy import Policy

SOLVER = Path(plans.__file__).parent
ENGINES = plans.AUTO.engines + plans.AUTO.later_engines


def steering(source):
    """The lines that make or alter a budget, or write to a ledger or an account's grant."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            called = ast.unparse(node.func)
            if called.endswith(("Budget", "Budget._make", "budget._replace")):
                yield "budget", node.lineno
        is_stored = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if is_stored and ("ledger." in ast.unparse(node) or node.attr == "granted"):
            yield "ledger", node.lineno


def test_only_the_policy_makes_budgets_and_no_step_writes_the_ledger():
    for path in SOLVER.rglob("*.py"):
        found = {kind for kind, _ in steering(path.read_text(encoding="utf-8"))}
        allowed = {"budget"} if path.name == "policy.py" else set()
        if path.name in ("agenda.py", "roster.py"):
            allowed = {"ledger"}
        assert found <= allowed, path


@pytest.mark.parametrize(
    "line", ["budget = budget._replace(work=9)", "Budget(9)", "part.ledger.searched += 9"]
)
def test_steering_is_noticed(line):
    assert list(steering(line))


@pytest.mark.parametrize("threads", [1, 2])
def test_every_turn_gets_what_the_policy_made(monkeypatch, threads):
    made, seen = [], set()

    class Recording(Policy):
        def budget(self, *given):
            made.append(super().budget(*given))
            return made[-1]

    for kind in ENGINES:

        def advance(engine, budget, original=kind.advance):
            assert any(budget is each for each in reversed(made))
            seen.add(engine.name)
            return original(engine, budget)

        monkeypatch.setattr(kind, "advance", advance)
    solver = Planned(plan=plans.AUTO._replace(rules=(), policy=Recording(free_price=1e18)))
    graph = conflicts_among(np.random.default_rng(0).random((600, 2)), 60)
    mc.max_independent_set(
        mc.Graph._of(graph._storage.as_lists()),
        algorithm=solver,
        threads=threads,
        max_iterations=300_000,
    )
    mc.max_independent_set(mc.generate.gnp(400, 0.02), algorithm=solver, max_iterations=99_000)
    assert seen == {kind.name for kind in ENGINES}


@pytest.mark.parametrize("kind", ENGINES, ids=lambda kind: kind.name)
def test_an_engine_that_the_policy_starves_does_little(kind):
    """It may finish one step that cannot pause, for each time that it is due."""

    class Starving(Policy):
        def weights(self, ledger, running, standing):
            return [1 if account.name == "other" else 0.001 for account in running]

    other = type("Other", (plans.ListSearch,), {"name": "other"})
    plan = plans.Plan((), (other, kind), policy=Starving(free_price=1e18))
    graph = planning.kings(np.random.default_rng(0), 30)
    result = mc.max_independent_set(
        mc.Graph._of(graph._storage.as_lists()),
        algorithm=Planned(plan=plan),
        threads=1,
        max_iterations=3_000_000,
    )
    efforts = result.stats.engines
    assert efforts[kind.name].work < 0.05 * efforts["other"].work


@pytest.mark.parametrize("seed", range(6))
def test_a_proof_in_sight_does_not_stall_the_chains(seed):
    points = np.random.default_rng(seed).random((3000, 2))
    below = (points[:, None] < points).all(axis=2)
    result = mc.max_clique(below | below.T, threads=1, seed=seed)
    assert result.optimal
    assert result.stats.engines["prover"]["work"] < 2_000_000
