"""This installation against another release, in alternating runs."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

import maxclique as mc
from bench.baseline import Installation
from bench.context import Context, Instance
from bench.report import Figure, Report
from bench.suites import exact, real_work
from maxclique import _kernels

_RANDOM_LIKE = ("brock", "sanr", "DSJC", "C", "p_hat")
_FROM_FILE = {"from_file": True, "threads": 1}

Case = tuple[str, Instance, dict[str, Any]]


def _dense_cases(context: Context) -> Iterator[Case]:
    for instance in exact.fresh_instances(context):
        yield "fresh", instance.shuffled(), _FROM_FILE
    for instance in context.instances(problem="weighted-clique"):
        yield "weighted", instance.shuffled(), {"threads": 1, "weight": True}
    for instance in context.instances(exact.QUICK + exact.LONG):
        kind = "random-like" if instance.name.startswith(_RANDOM_LIKE) else "structured"
        yield kind, instance.shuffled(), _FROM_FILE


def _cases(context: Context) -> Iterator[Case]:
    yield from _dense_cases(context)
    for instance in real_work.sparse_instances(context):
        yield "sparse", instance, {"threads": 1}
    for seed in range(5):
        if context.wants(name := f"small call {seed}"):
            yield "small", Instance(name, mc.generate.gnp(50, 0.5, seed=seed)), {"calls": 500}


def _alternate(context: Context, cases: Iterable[Case], sides: dict[str, Installation]) -> Report:
    """Each side's median time over that of the first."""
    report, first = Report(), next(iter(sides))
    with ExitStack() as stack:
        for side in sides.values():
            stack.enter_context(side)
        for index, (suite, instance, keywords) in enumerate(cases):
            file = context.scratch / f"{index}.{'clq' if 'from_file' in keywords else 'npz'}"
            mc.write(instance.graph, file)
            times: dict[str, list[float]] = {name: [] for name in sides}
            while not times[first] or (
                len(times[first]) < 21 and sum(times[first]) < context.limit(3)
            ):
                for name, side in sides.items():
                    seconds, *bounds = side.solve(file, instance.solver().__name__, **keywords)
                    instance.check(bounds[0], bounds[1], "maxclique")
                    times[name].append(seconds)
            file.unlink()
            medians = {name: statistics.median(each) for name, each in times.items()}
            ratios = {
                f"{name} / {first}": Figure(medians[name] / medians[first])
                for name in list(sides)[1:]
            }
            report.add({"suite": suite, "graph": instance.name} | medians | ratios)
    for suite in dict.fromkeys(row["suite"] for row in report.rows):
        for name in list(sides)[1:]:
            members = Report([row for row in report.rows if row["suite"] == suite], report.summary)
            members.summarise(f"{name} / {first}", scope=f", {suite}")
    return report


def regression(context: Context) -> Report:
    """The main suites against `--peer release=PYTHON`, an interpreter that has another release."""
    if "release" not in context.peers:
        raise SystemExit("this suite needs --peer release=PYTHON")
    python, isa = context.peers["release"], _kernels.isa()
    sides = {"ours": Installation(), "release": Installation(python)}
    if isa != _kernels.RUNNABLE[-1]:  # A release may choose the widest build.
        sides[f"release on {isa}"] = Installation(python, isa)
    return _alternate(context, _cases(context), sides)


def builds(context: Context) -> Report:
    """Every kernel build on the fresh graphs, against the one that is chosen."""
    names = dict.fromkeys((_kernels.isa(), *_kernels.RUNNABLE))
    cases = (("fresh", instance, _FROM_FILE) for instance in exact.fresh_instances(context))
    return _alternate(context, cases, {name: Installation(isa=name) for name in names})
