"""Proofs on dense graphs. Our time runs from the text file to the answer, on one thread."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import maxclique as mc
from bench import peers
from bench.context import Context, Instance, timed
from bench.report import Figure, Report

QUICK = (
    "brock200_1",
    "DSJC500.5",
    "sanr200_0.9",
    "sanr400_0.7",
    "p_hat500-3",
    "p_hat1000-2",
    "p_hat1500-1",
    "brock400_4",
    "p_hat700-2",
    "san1000",
    "gen400_p0.9_55",
    "MANN_a45",
    "frb35-17-1",
    "frb40-19-1",
    "evil-N138-p98-myc23x6",
)
LONG = ("C250.9", "DSJC1000.5", "brock400_1", "keller5", "p_hat700-3")
RANDOM_WEIGHTED = (
    *((4500, 0.1), (2500, 0.2), (1400, 0.3), (950, 0.4), (680, 0.5), (580, 0.55)),
    *((400, 0.65), (300, 0.75), (230, 0.85), (190, 0.93)),
)
FRESH = (
    (1500, 0.3),
    (900, 0.4),
    (600, 0.5),
    (420, 0.6),
    (300, 0.7),
    (220, 0.8),
    (200, 0.9),
    (190, 0.95),
)


def _ours(
    instance: Instance, file: Path, limit: float, threads: int = 1
) -> tuple[Figure, mc.Result]:
    weight = instance.is_weighted
    seconds, result = timed(
        lambda: instance.solver()(
            mc.read(file), threads=threads, weight=weight, progress=lambda p: p.seconds > limit
        )
    )
    instance.check(result.lower_bound, result.upper_bound, "maxclique")
    return Figure(seconds, "" if result.optimal else ">"), result


def _compare(
    context: Context,
    instances: Iterable[Instance],
    limit: float,
    rivals: tuple[str, ...] = ("momc", "cliquer", "networkx", "igraph"),
    two_threads: bool = False,
) -> Report:
    report, limit = Report(), context.limit(limit)
    names = [name for name in rivals if name in context.peers]
    for instance in instances:
        run = partial(_ours, instance, context.dimacs_file(instance.graph), limit)
        ours, result = run()
        nodes = result.stats.nodes
        row: dict[str, Any] = {
            "graph": instance.name,
            "value": result.weight,
            "seconds": ours,
            "nodes": nodes,
            "µs a node": 1e6 * result.seconds / nodes if nodes > 10_000 else None,
        }
        for name in names:
            theirs = peers.prove(
                name, instance, context, limit, result.weight if result.optimal else None
            )
            row |= {name: theirs or "fails", f"{name} / ours": theirs and theirs.over(ours)}
        if two_threads:
            row["two threads"] = paired = run(2)[0]
            row["one / two"] = ours.over(paired)
        report.add(row)
    for column in dict.fromkeys(c for row in report.rows for c in row if " / " in c):
        report.summarise(column)
    return report


def generated(context: Context) -> Report:
    """Random and classic graphs that need no outside files."""
    make = mc.generate
    instances = (
        Instance("gnp-500-0.5", make.gnp(500, 0.5)),
        Instance("gnp-200-0.9", make.gnp(200, 0.9)),
        Instance("planted-400-0.7-35", make.planted(400, 0.7, 35)[0], best=35),
        Instance("hamming8-4", make.hamming(8, 4), best=16, proven=True),
        Instance("johnson16-2-4", make.johnson(16, 2, 4), best=8, proven=True),
        Instance("keller4", make.keller(4), best=11, proven=True),
    )
    return _compare(context, (i for i in instances if context.wants(i.name)), 60)


def quick(context: Context) -> Report:
    """Fifteen graphs that MoMC proves in about a minute, in their own vertex order."""
    return _compare(context, context.instances(QUICK), 60, ("momc",))


def shuffled(context: Context) -> Report:
    """The quick suite in five random vertex orders: of each graph, the run of median ratio."""
    report = Report()
    for instance in context.instances(QUICK):
        runs = _compare(context, map(instance.shuffled, range(1, 6)), 60, ("momc",)).rows
        column = "momc / ours" if all(run.get("momc / ours") for run in runs) else "seconds"
        report.add(sorted(runs, key=lambda run: run[column].value)[2])
    report.summarise("momc / ours")
    if "momc" in context.peers:
        from bench.plots import plot_solved

        plot_solved(report, context.out / "solved.png")
    return report


def fresh_instances(context: Context) -> Iterable[Instance]:
    for n, p in FRESH:
        if context.wants(name := f"gnp-{n}-{p}"):
            yield Instance(name, mc.generate.gnp(n, p, seed=n))


def fresh(context: Context) -> Report:
    """G(n, p) graphs with p from 0.3 to 0.95."""
    return _compare(context, fresh_instances(context), 60, ("momc",))


def threads(context: Context) -> Report:
    """Five proofs of about ten seconds, on one thread and on two."""
    return _compare(
        context, map(Instance.shuffled, context.instances(LONG)), 300, (), two_threads=True
    )


def weighted(context: Context) -> Report:
    """Vertex weights, against Cliquer, HiGHS and CP-SAT, and on the auctions against NetworkX."""
    instances = [i.shuffled() for i in context.instances(problem="weighted-clique")]
    report = _compare(context, instances, 30, ("cliquer", "highs", "cpsat"))
    slow = tuple(
        row["graph"] for row in report.rows if getattr(row.get("cliquer"), "value", 0) > 0.1
    )
    report.summarise("cliquer / ours", slow, ", where Cliquer takes over 0.1 s")
    for instance, row in zip(instances, report.rows, strict=True):
        if instance.name in ("in201", "in501") and "networkx" in context.peers:
            theirs = peers.prove("networkx", instance, context, 90, instance.best)
            report.summary.append(
                f"{instance.name}: NetworkX takes {theirs} s, "
                f"{theirs and theirs.over(row['seconds'])} times ours."
            )
    return report


def random_weighted_instances(context: Context) -> Iterable[Instance]:
    for n, p in RANDOM_WEIGHTED:
        if context.wants(name := f"gnp-{n}-{p}-w"):
            weights = np.random.default_rng(n).integers(1, 201, n)
            graph = mc.as_graph(mc.generate.gnp(n, p, seed=n), weight=weights)
            yield Instance(name, graph, "weighted-clique")


def random_weighted(context: Context) -> Report:
    """G(n, p) with weights from 1 to 200, against Cliquer."""
    instances = (each.shuffled() for each in random_weighted_instances(context))
    return _compare(context, instances, 30, ("cliquer",))


def hardest(context: Context) -> Report:
    """p_hat1000-3 on all cores for half an hour, with a checkpoint beside the results."""
    report, seen = Report(), deque[mc.Progress](maxlen=1)
    for instance in context.instances(["p_hat1000-3"]):
        checkpoint = context.out / f"{instance.name}.ckpt"
        result = instance.shuffled().solve(
            time_limit=context.limit(1800), checkpoint=checkpoint, progress=seen.append
        )
        report.add(
            {
                "graph": instance.name,
                "value": result.size,
                "bound": result.upper_bound,
                "status": result.status,
                "seconds": result.seconds,
                "nodes": result.stats.nodes,
                "estimated share done": seen[0].estimated_share_done,
            }
        )
    return report
