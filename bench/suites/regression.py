"""This installation against another release, build or number of threads, in alternating runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

import maxclique as mc
from bench.context import Context, Instance
from bench.report import Figure, Report
from bench.runner import Contender, Run, Runner, release
from bench.suites import exact, real_work
from maxclique._system import kernels

_REAL_WORK = {
    "pace/": "pace",
    "networks/": "networks",
    "weighted/": "weighted-networks",
    "inference/": "inference",
}
_MOST_RUNS = 15
_ENOUGH_SECONDS = 0.5
_OURS = Contender("ours")


class Case(NamedTuple):
    suite: str
    instance: Instance
    extension: str = "pickle"
    """With any other, the time includes reading the file."""
    limit: float | None = None
    calls: int = 1


def _cases(context: Context) -> Iterator[Case]:
    """Those of the suites whose graphs are in the folder, each timed as in its own suite."""
    limit = context.limit(10)
    if context.holds("dimacs/"):
        yield from (
            Case("shuffled", x.shuffled(), "clq")
            for x in context.instances(exact.QUICK, optional=True)
        )
        yield from (Case("fresh", x.shuffled(), "clq") for x in exact.fresh_instances(context))
        for instance in context.instances(problem="weighted-clique", optional=True):
            yield Case("weighted", instance.shuffled())
        for seed in range(5):
            if context.wants(name := f"small call {seed}"):
                yield Case("small", Instance(name, mc.generate.gnp(50, 0.5, seed=seed)), calls=300)
    elif context.holds("pace/"):
        for folder, suite in _REAL_WORK.items():
            for instance in context.instances(under=folder, optional=True):
                yield Case(suite, instance.shuffled(), "graph", limit)
    else:
        for instance in context.instances():
            assert context.folder is not None
            yield Case(context.folder.name, instance.shuffled(), limit=limit)


def _race(case: Case, runner: Runner, sides: list[Contender]) -> dict[str, Figure]:
    """Each side's median time. Each run has another seed, which the sides share."""
    runs: dict[str, list[Run]] = {side.name: [] for side in sides}
    for seed in range(_MOST_RUNS):
        for side in sides:
            terms: dict[str, Any] = {"extension": case.extension, "calls": case.calls}
            runs[side.name].append(runner.run(side, case.instance, seed, case.limit, **terms))
        spent = min(sum(run.seconds for run in each) for each in runs.values())
        if spent * case.calls > _ENOUGH_SECONDS:
            break
    return {name: median_run(each).time_to_proof for name, each in runs.items()}


def median_run(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]


def _alternate(context: Context, cases: Iterable[Case], sides: list[Contender]) -> Report:
    """Each side's time over that of the first, where either has a proof."""
    report, (first, *others) = Report(), [side.name for side in sides]
    with Runner(context.scratch) as runner:
        for case in cases:
            times = _race(case, runner, sides)
            row: dict[str, Any] = {"suite": case.suite, "graph": case.instance.name, **times}
            for name in others:
                if not (times[name].mark and times[first].mark):
                    row[f"{name} / {first}"] = times[name].over(times[first])
            report.add(row)
    for suite in dict.fromkeys(row["suite"] for row in report.rows):
        for name in others:
            members = Report([row for row in report.rows if row["suite"] == suite], report.summary)
            members.summarise(f"{name} / {first}", scope=f", {suite}")
    return report


def regression(context: Context) -> Report:
    """The folder's suites against `--peer release=PYTHON`, an interpreter with another release."""
    sides = [_OURS, release(context)]
    report = _alternate(context, _cases(context), sides)
    lost = [
        f"{row['graph']} ({row['release']} s)"
        for row in report.rows
        if row["ours"].mark and not row["release"].mark
    ]
    report.summary.append(f"Proven by the release alone: {', '.join(lost) or 'none'}.")
    return report


def weights_regression(context: Context) -> Report:
    """The same for random graphs with weights, and for calls on ten vertices."""
    cases = [
        Case("moderate" if x.graph.density < 0.6 else "dense", x.shuffled())
        for x in exact.random_weighted_instances(context)
    ]
    for seed in range(5) if context.wants("tiny") else ():
        graph, weights = mc.generate.gnp(10, 0.5, seed=seed), np.arange(1, 11)
        cases.append(Case("tiny", Instance(f"tiny {seed}", graph), calls=3000))
        heavy = Instance(
            f"tiny {seed}, weighted", mc.as_graph(graph, weight=weights), "weighted-clique"
        )
        cases.append(Case("tiny weighted", heavy, calls=3000))
    return _alternate(context, cases, [_OURS, release(context)])


def sparse_regression(context: Context) -> Report:
    """The same for the graphs of `sparse`."""
    cases = (Case("sparse", instance) for instance in real_work.sparse_instances(context))
    return _alternate(context, cases, [_OURS, release(context)])


def short_threads(context: Context) -> Report:
    """The folder's proofs of 0.1 to 2 s, from a built graph, on one thread and on two."""

    def is_short(case: Case) -> bool:
        result = case.instance.solve(threads=1, progress=lambda p: p.seconds > 2)
        return result.optimal and result.seconds >= 0.1

    cases = (case._replace(extension="pickle") for case in _cases(context) if is_short(case))
    report = _alternate(context, cases, [Contender("two", {"threads": 2}), Contender("one")])
    report.summarise("one / two", scope=f", all {len(report.rows)}")
    return report


def builds(context: Context) -> Report:
    """Every kernel build on the fresh graphs, against the one that is chosen."""
    names = dict.fromkeys((kernels.isa(), *kernels.RUNNABLE))
    cases = (Case("fresh", instance, "clq") for instance in exact.fresh_instances(context))
    return _alternate(context, cases, [Contender(name, isa=name) for name in names])
