"""`auto` against its own parts: by a deadline, and with a step left out."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np

import maxclique as mc
from bench.context import Context, Instance, timed
from bench.points import conflicts_among, draw_points
from bench.report import Figure, Report
from bench.runner import Contender, Run, Runner, release
from maxclique._solver import plans

_AUTO = Contender("auto")
_ENGINES = plans.AUTO.engines + plans.AUTO.later_engines
_POINTS = 20_000
_LEAST_SECONDS = 0.005
"""A smaller saving is within the noise."""


def _instances(context: Context) -> Iterator[Instance]:
    """The folder's graphs, shuffled. Without a folder, drawn points."""
    if context.folder:
        yield from (instance.shuffled() for instance in context.instances())
        return
    for is_clustered, dimensions, neighbours in product((False, True), (2, 6), (50, 250, 1000)):
        name = f"{'clustered' if is_clustered else 'uniform'}-{dimensions}d-{neighbours}"
        if context.wants(name):
            rng = np.random.default_rng([is_clustered, dimensions, neighbours])
            graph = conflicts_among(draw_points(rng, _POINTS, dimensions, is_clustered), neighbours)
            yield Instance(name, graph, "independent-set")


def _searches(context: Context) -> Iterator[Contender]:
    for kind in _ENGINES:
        if kind.is_search:
            yield Contender(kind.name, without=tuple(x.name for x in _ENGINES if x is not kind))
    yield Contender("local", {"algorithm": "local"}, without=("reductions", "components"))
    if "release" in context.peers:
        yield release(context, "released local", algorithm="local")


def regret(context: Context) -> Report:
    """On unproven graphs, `auto` in 0.1, 1 and 10 s against each search alone in a third of that.

    No search is run where `auto` has the optimum. The best one is run again for half of the limit.
    """
    report, longest, searches = Report(), context.limit(10), list(_searches(context))
    limits = longest, longest / 10, longest / 100
    with Runner(context.scratch) as runner:
        for instance in _instances(context):
            for limit in limits:
                auto = runner.run(_AUTO, instance, limit=limit)
                if limit == longest and auto.is_proven and (instance.proven or not instance.best):
                    break
                row: dict[str, Any] = {"graph": instance.name, "limit": limit, "auto": auto.value}
                row |= {"bound": auto.bound, "overrun": max(auto.seconds - limit, 0.0)}
                third = half = auto.value
                if not (auto.is_proven or (instance.proven and auto.value == instance.best)):
                    runs = [runner.run(each, instance, limit=limit / 3) for each in searches]
                    row |= {run.algorithm: run.value for run in runs}
                    third = max(run.value for run in runs)
                    best = searches[[run.value for run in runs].index(third)]
                    half = runner.run(best, instance, limit=limit / 2).value
                report.add(
                    row
                    | {"regret": max(third - auto.value, 0), "at half": max(half - auto.value, 0)}
                )
    for limit in limits:
        rows = [row for row in report.rows if row["limit"] == limit]
        lost = [row["graph"] for row in rows if row["regret"]]
        report.summary.append(
            f"In {limit:g} s, `auto` keeps up on {len(rows) - len(lost)} of {len(rows)}, and on "
            f"{sum(not row['at half'] for row in rows)} against half of the limit. "
            f"It is behind on: {', '.join(lost) or 'none'}."
        )
    overrun = max((row["overrun"] for row in report.rows), default=0)
    report.summary.append(f"The longest overrun is {overrun:.3f} s.")
    return report


def _loss(whole: Run, lacking: Run) -> str | None:
    """What is lost without the step, if that is beyond doubt."""
    if whole.is_proven:
        slower = lacking.time_to_proof.over(whole.time_to_proof)
        is_slower = slower.value >= 2 and lacking.seconds - whole.seconds >= _LEAST_SECONDS
        return f"{slower} times the time" if is_slower else None
    if lacking.is_proven:
        return None
    if lacking.value < whole.value:
        return f"value {lacking.value:,} for {whole.value:,}"
    is_wider = lacking.bound - whole.value > 1.1 * (whole.bound - whole.value)
    return f"bound {lacking.bound:,} for {whole.bound:,}" if is_wider else None


def ablation(context: Context) -> Report:
    """Each graph for two seconds without each rule and engine that took part, one at a time."""
    report, limit = Report(), context.limit(2)
    rules = {rule.name for rule in plans.AUTO.rules + plans.AUTO.later_rules}
    with Runner(context.scratch) as runner:
        for instance in _instances(context):
            whole = runner.run(_AUTO, instance, limit=limit)
            enough = min(4 * whole.seconds + 2 * _LEAST_SECONDS, limit)
            for name, effort in whole.efforts.items():
                has_gained = effort["solutions"] or effort["bounds"] or name in rules
                if name in plans.AUTO.names and has_gained:
                    # It keeps the limit, since a shorter one would change the policy.
                    step = Contender(name, {"give_up_after": enough}, (name,))
                    loss = _loss(whole, runner.run(step, instance, limit=limit))
                    if loss:
                        report.add({"step": name, "graph": instance.name, "without it": loss})
    for name in plans.AUTO.names:
        won = [row["graph"] for row in report.rows if row["step"] == name]
        report.summary.append(f"{name} wins {len(won)}: {', '.join(won[:8]) or 'none'}.")
    return report


def _rates(runs: Iterable[Run]) -> dict[str, list[float]]:
    rates = defaultdict(list)
    for run in runs:
        for kind in _ENGINES:
            effort = run.efforts.get(kind.name)
            if effort and effort["seconds"] > _LEAST_SECONDS:
                rates[kind.name].append(effort["work"] / effort["seconds"] / 1e6)
    return rates


def work_rates(context: Context) -> Report:
    """Each engine's millions of units of work a second, over runs of one second."""
    report = Report()
    with Runner(context.scratch) as runner:
        runs = (runner.run(_AUTO, each, limit=context.limit(1)) for each in _instances(context))
        for name, rates in _rates(runs).items():
            row = {"engine": name, "graphs": len(rates), "median": statistics.median(rates)}
            report.add(row | {"least": min(rates), "most": max(rates)})
    if medians := [row["median"] for row in report.rows]:
        factor = max(medians) / min(medians)
        report.summary.append(f"The medians lie within a factor of {factor:.2f}; it should be 2.")
    return report


def wide_code(context: Context) -> Report:
    """The time to 256 words of length 16 at distance 6, by `auto` and `local`, over five seeds."""
    report, (building, graph) = Report(), timed(lambda: mc.generate.hamming(16, 6))
    instance = Instance("hamming16-6", graph, best=256, proven=True).shuffled()
    for seed in range(5):
        row: dict[str, Any] = {"graph": f"seed {seed}"}
        for name in ("auto", "local"):
            terms = {"threads": 1, "seed": seed, "time_limit": context.limit(20)}
            result = instance.solve(algorithm=name, progress=lambda p: p.best >= 256, **terms)
            row[name] = Figure(result.seconds, "" if result.size == 256 else ">")
        report.add(row | {"local / auto": row["local"].over(row["auto"])})
    report.summarise("local / auto")
    report.summary.append(f"The graph is built in {building:.2f} s.")
    return report
