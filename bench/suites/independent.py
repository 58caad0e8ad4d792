"""Independent sets from real work: shuffled, on one thread, from a text file to the answer."""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path
from typing import Any

import maxclique as mc
from bench import peers
from bench.context import Context, Instance, timed
from bench.report import Figure, Report
from bench.runner import Runner, release
from bench.suites.structure import within


def _solve(instance: Instance, file: Path, limit: float) -> mc.Result:
    graph = mc.read(file)
    return instance.solver()(graph, weight=instance.is_weighted, threads=1, time_limit=limit)


def _gap_of_release(instance: Instance, context: Context, limit: float) -> float:
    with Runner(context.scratch) as runner:
        run = runner.run(release(context), instance, limit=limit)
    return run.bound - run.value


def _compare(
    context: Context, under: str, problem: str, limit: float, rival: str | None = None
) -> Report:
    report, limit, file = Report(), context.limit(limit), context.scratch / "ours.graph"
    for instance in (each.shuffled() for each in context.instances(under=under, posed=problem)):
        mc.write(instance.graph, file, "metis")
        seconds, result = timed(partial(_solve, instance, file, limit))
        instance.check(result.lower_bound, result.upper_bound, "maxclique")
        ours = Figure(seconds, "" if result.optimal else ">")
        row: dict[str, Any] = {"graph": instance.name, "known": instance.best}
        row |= {"found": result.weight, "bound": result.upper_bound, "seconds": ours}
        if rival in context.peers and rival and (instance.proven or rival == "highs"):
            expected = result.weight if result.optimal else None
            theirs = peers.prove(rival, instance, context, limit, expected)
            row |= {rival: theirs or "fails", f"{rival} / ours": theirs and theirs.over(ours)}
        if "release" in context.peers and not result.optimal:
            gap = result.upper_bound - result.weight
            row["gap / release's"] = gap / (_gap_of_release(instance, context, limit) or math.nan)
        report.add(row)
    report.summary.append(within(report, (2, limit)))
    if rival:
        report.summarise(f"{rival} / ours")
    return report


def pace(context: Context) -> Report:
    """The public vertex covers of PACE 2019, for 30 seconds each."""
    return _compare(context, "pace/", "independent-set", 30)


def networks(context: Context) -> Report:
    """Roads, social networks and meshes, against WeGotYouCovered."""
    return _compare(context, "networks/", "independent-set", 10, "wegotyoucovered")


def weighted_networks(context: Context) -> Report:
    """Such graphs with vertex weights, against the struction solver of KaMIS."""
    return _compare(context, "weighted/", "weighted-independent-set", 10, "kamis")


def inference(context: Context) -> Report:
    """Probabilistic inference as weighted independent sets, against HiGHS."""
    return _compare(context, "inference/", "weighted-independent-set", 10, "highs")
