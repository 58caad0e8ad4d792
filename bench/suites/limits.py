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


def knapsacks(context: Context) -> Report:
    """Knapsacks with random conflicts."""
    return _race(context, (case for case in conflict_knapsacks() if context.wants(case.name)))
