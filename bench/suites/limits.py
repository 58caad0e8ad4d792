"""Counts, budgets and quotas against HiGHS and CP-SAT: a built graph, shuffled, on one thread."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import maxclique as mc
from bench import mip
from bench.context import Context, Instance, timed
from bench.report import Figure, Report
from bench.suites.packing import packing_rows
from maxclique._common.types import Array

_GROUPS = 10


class Case(NamedTuple):
    name: str
    instance: Instance
    rows: list[mip.Knapsack]

    def solve(self, **keywords: Any) -> mc.Result:
        limits = []
        for members, costs, capacity in self.rows:
            every = np.zeros(self.instance.graph.n_vertices, np.int64)
            every[members] = costs
            limits.append(mc.Limit(capacity, cost=every))
        return self.instance.solve(limits=limits, **{"threads": 1, **keywords})


def with_limits(instance: Instance) -> Iterator[Case]:
    """Half of what the best set without limits takes. Each quota is a tenth of 0.6 of its size."""
    graph, rng = instance.graph, np.random.default_rng(0)
    everyone, ones = (
        np.arange(graph.n_vertices, dtype=np.int32),
        np.ones(graph.n_vertices, np.int64),
    )
    best = instance.solve(threads=1, max_iterations=2_000_000, time_limit=10).indices
    instance = Instance(instance.name, graph, instance.problem)  # Without its known optimum.
    weights = graph.weights if instance.is_weighted and graph.weights is not None else ones
    yield Case(f"{instance.name} count", instance, [(everyone, ones, len(best) // 2)])
    groups, share = rng.integers(_GROUPS, size=len(ones)), max(round(0.6 * len(best) / _GROUPS), 1)
    quotas = [(everyone[groups == i], ones[groups == i], share) for i in range(_GROUPS)]
    close = 100 * weights / weights.mean() * rng.uniform(0.9, 1.1, len(ones))
    for kind, costs in (("random", rng.integers(1, 101, len(ones))), ("close", np.ceil(close))):
        budget = everyone, costs.astype(np.int64), int(costs[best].sum()) // 2
        yield Case(f"{instance.name} {kind}", instance, [budget])
        yield Case(f"{instance.name} {kind} quotas", instance, [budget, *quotas])


def conflict_knapsacks() -> Iterator[Case]:
    """After Bettinelli, Cacchiani and Malaguti: the costs of bin packing, at 1, 3 or 10 bins."""
    classes = [(n, 20, 100, 150) for n in (120, 250, 500, 1000)]
    classes += [(n, 250, 500, 1000) for n in (60, 120, 249, 501)]
    densities = 0.1, 0.3, 0.5, 0.7, 0.9
    for i, ((n, least, most, size), bins) in enumerate(product(classes, (1, 3, 10))):
        for is_correlated in (False, True):
            rng, density = (
                np.random.default_rng([i, is_correlated]),
                densities[(i + 2 * is_correlated) % 5],
            )
            costs = rng.integers(least, most + 1, n)
            weights = costs + 10 if is_correlated else rng.integers(1, 101, n)
            graph = mc.as_graph(mc.generate.gnp(n, density, seed=i), weight=weights)
            name = f"{'RC'[is_correlated]}{bins}-{n}-{most}-{density}"
            rows = [(np.arange(n, dtype=np.int32), costs, bins * size)]
            yield Case(name, Instance(name, graph, "weighted-independent-set"), rows)


def _with_budgets(name: str, uses: Array, weights: Array, costs: Array, room: int) -> Case:
    """A row of `uses` is an option's budget, and then the resources that it needs to itself."""
    order = np.random.default_rng(0).permutation(len(uses))
    uses, weights, costs = uses[order], weights[order].astype(np.int64), costs[order]
    is_rival = (uses[:, None, 1:] == uses[:, 1:]).any(2) & ~np.eye(len(uses), dtype=np.bool_)
    instance = Instance(name, mc.as_graph(is_rival, weight=weights), "weighted-independent-set")
    members = [
        np.flatnonzero(uses[:, 0] == each).astype(np.int32) for each in np.unique(uses[:, 0])
    ]
    return Case(name, instance, [(own, costs[own], room) for own in members])


def small_budgets() -> Iterator[Case]:
    """Adverts in breaks, jobs on machines, and goods on shelves: each holds a few."""
    rng = np.random.default_rng(0)
    for adverts, breaks, slots in ((1000, 40, 1), (500, 40, 2), (100, 10, 4), (250, 40, 4)):
        advert = np.arange(adverts).repeat(slots)
        at = rng.random((adverts, breaks)).argsort()[:, :slots].ravel()
        lengths = rng.choice([10, 15, 20, 30, 45, 60], adverts)[advert]
        prices = lengths * rng.uniform(4, 10, adverts)[advert] * rng.uniform(0.5, 2, breaks)[at]
        uses = np.column_stack((at, advert, 15 * at + rng.integers(15, size=adverts)[advert]))
        yield _with_budgets(f"adverts-{adverts}-{breaks}", uses, prices, lengths, 180)
    for jobs, machines in ((100, 5), (100, 10), (200, 20)):
        uses = np.argwhere(np.ones((machines, jobs)))
        profits, hours = rng.integers(10, 51, len(uses)), rng.integers(5, 26, len(uses))
        yield _with_budgets(f"jobs-{jobs}-{machines}", uses, profits, hours, 7 * jobs // machines)
    for goods in (300, 1000, 3000):
        uses = rng.integers([goods // 30, goods // 2], size=(goods, 2))
        widths = rng.integers(10, 60, goods)
        margins = widths * rng.uniform(1, 3, goods)
        yield _with_budgets(f"shelves-{goods}", uses, margins, widths, 200)


def _race(context: Context, cases: Iterator[Case]) -> Report:
    report, limit = Report(), context.limit(10)
    for case in cases:
        seconds, ours = timed(lambda: case.solve(time_limit=limit))  # noqa: B023
        row: dict[str, Any] = {"graph": case.name, "found": ours.weight, "bound": ours.upper_bound}
        row["seconds"] = Figure(seconds, "" if ours.optimal else ">")
        peers = [name for name in mip.SOLVERS if name in context.peers]
        for name in peers:
            seconds, value, bound = mip.solve(name, case.instance, limit, case.rows)
            if value > ours.upper_bound or bound < ours.weight:
                raise SystemExit(f"{name} has {value} to {bound} on {case.name}; we have {ours}")
            row |= {name: Figure(seconds, "" if value == bound else ">"), f"{name} found": value}
        if peers:
            fastest = min((row[name] for name in peers), key=lambda x: (x.mark, x.value))
            row["unbeaten"] = all(row[f"{name} found"] <= ours.weight for name in peers)
            if not (fastest.mark and row["seconds"].mark):
                row["faster peer / ours"] = fastest.over(row["seconds"])
        report.add(row)
    proven = sum(not row["seconds"].mark for row in report.rows)
    report.summary.append(f"Proven: {proven} of {len(report.rows)}.")
    report.summarise("faster peer / ours")
    return report


def limits(context: Context) -> Report:
    """The packing problems with a count, with a budget, and with that and ten quotas."""
    return _race(context, (x for row in packing_rows(context) for x in with_limits(row.shuffled())))


def open_limits(context: Context) -> Report:
    """The same limits on the graphs without a known optimum."""
    rows = (each.shuffled() for each in context.instances() if not each.proven)
    return _race(context, (case for row in rows for case in with_limits(row)))


def budgets(context: Context) -> Report:
    """Many small budgets, one for each break, machine or shelf."""
    return _race(context, (case for case in small_budgets() if context.wants(case.name)))


def knapsacks(context: Context) -> Report:
    """Knapsacks with random conflicts."""
    return _race(context, (case for case in conflict_knapsacks() if context.wants(case.name)))
