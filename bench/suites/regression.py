"""This installation against another release, in alternating runs."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from typing import Any

import maxclique as mc
from bench.baseline import Installation
from bench.context import Context, Instance
from bench.report import Figure, Report
from bench.suites import exact, real_work


def _cases(context: Context) -> Iterator[tuple[str, Instance, dict[str, Any]]]:
    from_file = {"from_file": True, "threads": 1}
    for instance in context.instances(exact.QUICK):
        yield "quick", instance, from_file
    for instance in exact.fresh_instances(context):
        yield "fresh", instance, from_file
    for instance in context.instances(problem="weighted-clique"):
        yield "weighted", instance, {"threads": 1, "weight": True}
    for instance in real_work.sparse_instances(context):
        yield "sparse", instance, {"threads": 1}
    for seed in range(5):
        if context.wants(name := f"small call {seed}"):
            yield "small", Instance(name, mc.generate.gnp(50, 0.5, seed=seed)), {"calls": 500}
    for instance in context.instances(["keller5"]):
        yield "symmetric", instance.shuffled(), from_file
    for instance in context.instances(exact.LONG):
        yield "threads", instance, {"from_file": True, "threads": 2}


def regression(context: Context) -> Report:
    """The main suites against `--peer release=PYTHON`, an interpreter that has another release."""
    if "release" not in context.peers:
        raise SystemExit("this suite needs --peer release=PYTHON")
    report = Report()
    with Installation() as ours, Installation(context.peers["release"]) as theirs:
        for index, (suite, instance, keywords) in enumerate(_cases(context)):
            file = context.scratch / f"{index}.{'clq' if 'from_file' in keywords else 'npz'}"
            mc.write(instance.graph, file)
            times: dict[Installation, list[float]] = {ours: [], theirs: []}
            while not times[ours] or (
                len(times[ours]) < 21 and sum(times[ours]) < context.limit(3)
            ):
                for side in times:
                    seconds, *bounds = side.solve(file, instance.solver().__name__, **keywords)
                    instance.check(bounds[0], bounds[1], "maxclique")
                    times[side].append(seconds)
            file.unlink()
            new, old = (statistics.median(each) for each in times.values())
            row = {"suite": suite, "graph": instance.name, "seconds": new, "release": old}
            report.add(row | {f"release / ours, {suite}": Figure(old / new)})
    for suite in dict.fromkeys(row["suite"] for row in report.rows):
        report.summarise(f"release / ours, {suite}")
    return report
