"""Random graphs under random plans, against independent answers, after CaDiCaL's mobical.

A seed draws a graph, some rules and engines, a policy, knobs and a call. Many draws have a debug
solution, limits or a certificate. A failure is shrunk, and printed as the line that replays it:

    python -m bench.tester 0:20000
    python -m bench.tester --replay '{"seed": 7, "without": ["tabu search"], ...}'
"""

from __future__ import annotations

import argparse
import json
import math
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

import maxclique as mc
from bench.draws import Drawn, draw_graph, family_of, oracle
from maxclique._solver import knobs, plans
from maxclique._solver.agenda import Plan
from maxclique._solver.engines.limited.knapsack_branching import KnapsackBranching
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.part import Part
from maxclique._solver.policy import Policy
from maxclique._system import kernels
from maxclique.algorithms import Auto

_Item = TypeVar("_Item")

_POLICY_TRIALS: dict[str, tuple[float, ...]] = {
    "first_round": (20, 50, 400),
    "longest_turn": (3_000, 100_000),
    "shortest_turn": (1,),
    "shared_round": (0,),
    "free_price": (1e5, 1e18, 1e18),
    "rule_warm_up": (0,),
    "least_weight": (1,),
    "in_sight": (0,),
    "rival_factor": (1, 1e9),
    "side_share": (1,),
}
_SUITED = {
    "circulant": ("symmetry", "symmetry", "eigenvalues"),
    "permutation": ("eigenvalues", "chains"),
    "packing": ("branch and cut",),
    "sparse": ("branch and cut", "eigenvalues"),
}
"""Engines whose bounds are tight in few families. By chance alone they would seldom meet them."""
_CUT_A_SOLO_SHORT = ("max_iterations", "opening", "certified")
SEEDS_OF_THE_TESTS = range(1200)
_LARGEST_LIMITED = 32
"""HiGHS is slow on larger graphs with many conflicts."""
_PROVER_WAITS = 100_000
_SECONDS = 60
"""No draw needs a tenth of this, so one that is still unproven has hung."""

HURRIED = plans.AUTO._replace(
    policy=Policy(first_round=50, shortest_turn=1, shared_round=0, free_price=1e18, side_share=0.1),
    tuning={"solo_seconds": 0, "long_round": 2_000, "most_partitions": 2, "planning_share": 1}
    | {"piece_nodes": 2, "orbital_work": 0, "few_orbits": 0.95, "conflicts_in_blocks": 0},
    opening=None,
)
"""Small graphs would end within the first turn, before threads, rules and engines start."""


@dataclass(frozen=True, kw_only=True)
class Planned(Auto):
    """`auto` with a plan of the caller's."""

    plan: Plan = plans.AUTO

    def _plan(self) -> Plan:
        return self.plan if self.local_search else plans.without_searches(self.plan)


class Trial(NamedTuple):
    """All that differs from a plain call of `auto` on the graph that `seed` draws."""

    seed: int
    without: tuple[str, ...] = ()
    settings: tuple[tuple[str, Any], ...] = ()
    """Of the policy, the knobs and the call."""
    dropped: tuple[int, ...] = ()
    """Vertices."""

    def line(self) -> str:
        return f"python -m bench.tester --replay '{json.dumps(self._asdict())}'"

    @classmethod
    def parse(cls, text: str) -> Trial:
        fields = json.loads(text)
        settings = tuple(map(tuple, fields.get("settings", ())))
        lists = (tuple(fields.get(name, ())) for name in ("without", "dropped"))
        return cls(fields["seed"], next(lists), settings, next(lists))


def draw_trial(seed: int, whole: Plan = plans.AUTO) -> Trial:
    rng = np.random.default_rng([seed, 1])

    def one_of(values: tuple[_Item, ...]) -> _Item:
        return values[rng.integers(len(values))]

    share = one_of((0, 0.2, 0.5, 0.8))
    without = [name for name in whole.names if rng.random() < share]
    # Something must be able to finish. The prover alone is slow on a deep nest of modules.
    needed = {BranchAndBound.name}
    checks = {"debug": 0.6, "certified": 0.25, "held_back": 0.5}
    if draw_graph(seed).needs_modules:
        needed, checks = {BranchAndBound.name, "modules"}, {"held_back": 0.5}
    calls: dict[str, tuple[Any, ...]] = {
        "threads": (2, 2, 16),
        "max_iterations": (int(2 ** rng.uniform(0, 11)),),
        "is_independent": (True,),
        "as_lists": (True,),
        "opening": (True, False),
        "isa": kernels.RUNNABLE,
    }
    settings = [(name, one_of(values)) for name, values in calls.items() if rng.random() < 0.4]
    settings += [(name, True) for name, chance in checks.items() if rng.random() < chance]
    if rng.random() < 0.5 and len(needed) == 1:  # Otherwise the prover would end most proofs.
        suited = _SUITED.get(family_of(seed), ()) if rng.random() < 0.6 else ()
        soloist = one_of(suited or tuple(whole.names))
        without = [name for name in whole.names if name != soloist and rng.random() < 0.9]
        if suited:
            settings = [each for each in settings if each[0] not in _CUT_A_SOLO_SHORT]
        settings += [("free_price", 1e18), ("late_prover", True)]
    share = one_of((0.3, 0.8))
    turned = {name: knob.trials for name, knob in sorted(knobs.KNOBS.items())}
    for name, values in (_POLICY_TRIALS | turned).items():
        if values and rng.random() < share and name not in dict(settings):
            settings.append((name, one_of(values)))
    is_small = len(needed) == 1 and len(draw_graph(seed).matrix) <= _LARGEST_LIMITED
    if is_small and "late_prover" not in dict(settings) and rng.random() < 0.25:
        settings.append(("limited", True))
    return Trial(seed, tuple(name for name in without if name not in needed), tuple(settings))


def _plan_of(trial: Trial, whole: Plan) -> Plan:
    settings = dict(trial.settings)

    def kept(steps: tuple[Any, ...]) -> tuple[Any, ...]:
        steps = tuple(step for step in steps if step.name not in trial.without)
        if settings.get("held_back"):
            steps = tuple(step for step in steps if not getattr(step, "is_search", False))
        return tuple(map(_late, steps)) if settings.get("late_prover") else steps

    policy = {name: value for name, value in trial.settings if name in _POLICY_TRIALS}
    tuning = {name: value for name, value in trial.settings if name in knobs.KNOBS}
    steps = whole.rules, whole.engines, whole.later_rules, whole.later_engines
    rules, engines, later_rules, later_engines = map(kept, steps)
    opening = whole.opening if settings.get("opening") else None
    rest = (
        whole.policy._replace(**policy),
        tuning,
        opening,
        oracle if settings.get("debug") else None,
    )
    for_limits = [x for x in whole.for_limits if not (x.is_search and settings.get("held_back"))]
    if settings.get("limited"):
        for_limits = [*map(_late, for_limits)] if trial.seed % 3 else for_limits
    return Plan(rules, engines, later_rules, later_engines, *rest, tuple(for_limits))


def _late(step: Any) -> Any:
    """The prover, once the others have had their chance."""
    if step.name not in (BranchAndBound.name, KnapsackBranching.name):
        return step

    def price(part: Part) -> float:
        return math.inf if part.ledger.proof_work + part.ledger.searched < _PROVER_WAITS else 0

    return type(step.__name__, (step,), {"price": staticmethod(price)})


def _solve(trial: Trial, drawn: Drawn, whole: Plan) -> mc.Result:
    settings, solve, graph = dict(trial.settings), mc.max_clique, mc.as_graph(drawn.matrix)
    if settings.get("is_independent"):
        solve, graph = mc.max_independent_set, graph.complement()
    if settings.get("as_lists"):
        graph = mc.Graph._of(graph._storage.as_lists())
    rows = zip(*drawn.limits, strict=True) if drawn.limits else ()
    limits = [mc.Limit(int(capacity), cost=costs) for costs, capacity in rows]
    before = kernels.isa()
    kernels.switch(settings.get("isa", before))
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof") if settings.get("certified") else None
            result = solve(
                graph,
                weight=drawn.weights,
                algorithm=Planned(plan=_plan_of(trial, whole)),
                threads=settings.get("threads", 1),
                seed=trial.seed,
                max_iterations=settings.get("max_iterations"),
                progress=lambda progress: progress.seconds > _SECONDS,
                certificate=path,
                limits=limits or None,
            )
            verdict = path and mc.verify_certificate(graph, path, weight=drawn.weights)
    finally:
        kernels.switch(before)
    if verdict and not drawn.optimum <= verdict.bound <= result.upper_bound:
        raise AssertionError(f"the certificate shows {verdict.bound}")
    return result


def fault(trial: Trial, whole: Plan = plans.AUTO, seen: set[str] | None = None) -> str | None:
    """What is wrong with the answer. The rules and engines that gained are added to `seen`."""
    drawn = draw_graph(trial.seed)
    drawn = drawn.with_limits(trial.seed) if "limited" in dict(trial.settings) else drawn
    drawn = drawn.without(trial.dropped)
    try:
        result = _solve(trial, drawn, whole)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    if seen is not None:
        seen |= {name for name, x in result.stats.engines.items() if x.solutions or x.bounds}
    is_limited = "max_iterations" in dict(trial.settings) and result.status == "iteration_limit"
    if result.lower_bound <= drawn.optimum <= result.upper_bound and (result.optimal or is_limited):
        return None
    return f"{result.status}, {result.lower_bound} to {result.upper_bound}, not {drawn.optimum}"


def _simpler(trial: Trial, whole: Plan) -> Iterator[Trial]:
    for setting in trial.settings:
        yield trial._replace(settings=tuple(x for x in trial.settings if x != setting))
    for name in whole.names:
        if name not in (*trial.without, BranchAndBound.name):
            yield trial._replace(without=(*trial.without, name))
    drawn = draw_graph(trial.seed)
    left = [v for v in range(len(drawn.matrix)) if v not in trial.dropped]
    size = len(left) // 2
    while size:
        for start in range(0, len(left), size):
            yield trial._replace(dropped=(*trial.dropped, *left[start : start + size]))
        size //= 2


def shrink(trial: Trial, fails: Callable[[Trial], object], whole: Plan = plans.AUTO) -> Trial:
    """Drop settings, rules, engines and vertices for as long as it still fails."""
    while simpler := next(filter(fails, _simpler(trial, whole)), None):
        trial = simpler
    return trial


def failures(
    seeds: Iterable[int], whole: Plan = plans.AUTO, seen: set[str] | None = None
) -> Iterator[str]:
    for seed in seeds:
        if problem := fault(trial := draw_trial(seed, whole), whole, seen):
            small = shrink(trial, lambda each: fault(each, whole), whole)
            yield f"{fault(small, whole) or problem}\n{small.line()}"


def main() -> None:
    parser = argparse.ArgumentParser("python -m bench.tester", description=__doc__)
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("seeds", nargs="?", metavar="FIRST:END")
    given.add_argument("--replay", type=Trial.parse, metavar="TRIAL")
    arguments = parser.parse_args()
    if arguments.replay:
        sys.exit(fault(arguments.replay))
    seeds, count = range(*map(int, arguments.seeds.split(":"))), 0
    for failure in failures(seeds):
        print(failure, flush=True)
        count += 1
    print(f"{count} of {len(seeds)} draws failed")
    sys.exit(count > 0)


if __name__ == "__main__":
    main()
