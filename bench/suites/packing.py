"""Planners' graphs against HiGHS and CP-SAT, from a built graph, shuffled and on one thread."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import maxclique as mc
from bench import mip, planning
from bench.catalogue import BenchError
from bench.context import Context, Instance, timed
from bench.report import Figure, Report

_NOT_PACKING = ("colouring-100-3", "wdp-in103")


def _rivals(context: Context) -> list[str]:
    return [name for name in mip.SOLVERS if name in context.peers]


def _ours(instance: Instance, limit: float) -> tuple[Figure, mc.Result]:
    seconds, result = timed(lambda: instance.solve(threads=1, time_limit=limit))
    return Figure(seconds, "" if result.optimal else ">"), result


def _theirs(name: str, instance: Instance, limit: float, ours: mc.Result) -> Figure:
    seconds, value, bound = mip.solve(name, instance, limit)
    if value > ours.upper_bound or bound < ours.lower_bound:
        raise BenchError(f"{name} has {value} to {bound} on {instance.name}, and we have {ours}")
    return Figure(seconds, "" if value == bound else ">")


def packing_rows(context: Context) -> Iterator[Instance]:
    """Those with a known optimum, or with no known value at all."""
    instances = context.instances(posed="independent-set")
    return (x for x in instances if (x.proven or x.best is None) and x.name not in _NOT_PACKING)


def packing(context: Context) -> Report:
    """The packing problems with a known optimum. Auctions and tracks also run with floats."""
    report, limit = Report(), context.limit(10)
    for instance in (each.shuffled() for each in packing_rows(context)):
        ours, result = _ours(instance, limit)
        row: dict[str, Any] = {"graph": instance.name, "value": result.weight, "seconds": ours}
        has_prices = instance.proven and instance.name.startswith(("auction", "tracks"))
        if has_prices and instance.graph.weights is not None:
            cents = mc.as_graph(instance.graph, weight=instance.graph.weights / 100)
            row["with floats"], rounded = _ours(Instance("", cents, instance.problem), limit)
            if rounded.optimal and round(100 * rounded.weight) != instance.best:
                raise BenchError(f"maxclique is wrong on {instance.name} with floats")
        theirs = {name: _theirs(name, instance, limit, result) for name in _rivals(context)}
        if theirs:
            fastest = min(theirs.values(), key=lambda figure: (figure.mark, figure.value))
            row |= {**theirs, "faster peer / ours": fastest.over(ours)}
        report.add(row)
    report.summarise("faster peer / ours")
    return report


def open_packing(context: Context) -> Report:
    """The graphs without a known optimum: each solver's value and bound after ten seconds."""
    report, limit = Report(), context.limit(10)
    instances = context.instances(posed="independent-set")
    for instance in (each.shuffled() for each in instances if not each.proven):
        result = instance.solve(threads=1, time_limit=limit)
        row: dict[str, Any] = {"graph": instance.name, "found": result.weight}
        row |= {"bound": result.upper_bound, "unbeaten": True}
        for name in _rivals(context):
            _, value, bound = mip.solve(name, instance, limit)
            row |= {f"{name} found": value, f"{name} bound": bound}
            row["unbeaten"] &= value <= result.weight and bound >= result.upper_bound
        report.add(row)
    unbeaten = sum(row["unbeaten"] for row in report.rows)
    report.summary.append(
        f"No peer has a better value or bound on {unbeaten} of {len(report.rows)}."
    )
    return report


def fresh_packing(context: Context) -> Report:
    """New graphs of sixteen families, each grown until HiGHS needs a tenth of the limit."""
    report, limit = Report(), context.limit(10)
    for make, size in planning.FAMILIES.items():
        for attempt in range(10) if context.wants(make.__name__) else ():
            graph = make(np.random.default_rng([size, attempt]), size)
            problem = f"{'' if graph.weights is None else 'weighted-'}independent-set"
            instance = Instance(f"{make.__name__}-{size}", graph, problem).shuffled()
            seconds, value, bound = mip.solve("highs", instance, limit)
            if value < bound or seconds < limit / 10:
                size = round(
                    size * (0.8 if value < bound else 1.15 if seconds > limit / 50 else 1.4)
                )
                continue
            known = Instance(instance.name, instance.graph, problem, int(value), proven=True)
            ours, theirs = _ours(known, limit)[0], Figure(seconds)
            row = {"graph": instance.name, "vertices": graph.n_vertices, "seconds": ours}
            report.add(row | {"highs": theirs, "highs / ours": theirs.over(ours)})
            break
    won = sum(x["highs / ours"].value > 1 and not x["seconds"].mark for x in report.rows)
    report.summary.append(f"Proven within HiGHS's time: {won} of {len(report.rows)}.")
    report.summarise("highs / ours")
    return report
