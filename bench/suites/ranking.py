"""Listing by weight, the best k and the counts at each vertex. One thread, vertices shuffled."""

from __future__ import annotations

import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import maxclique as mc
from bench.catalogue import BenchError
from bench.context import Context, timed
from bench.report import Figure, Report
from bench.suites import exact

_MOST_LISTED = 3_000_000


def _count(file: Path, least: int | None) -> int:
    graph = mc.read(file)
    if least is None:
        return sum(1 for _ in mc.maximum_cliques(graph, weight=True))
    listed = mc.maximal_cliques(graph, weight=True, min_weight=least)
    return sum(1 for _ in islice(listed, _MOST_LISTED))


def _cliquer(context: Context, file: Path, least: int | None, best: int, count: int) -> Figure:
    limits = [] if least is None else ["-x", "-m", str(least), "-M", str(best)]
    command = [context.peers["cliquer"], "-q", "-q", "-a", *limits, str(file)]
    limit = context.limit(20)
    try:
        seconds, printed = timed(
            partial(subprocess.check_output, command, timeout=limit, text=True)
        )
    except subprocess.TimeoutExpired:
        return Figure(limit, ">")
    if printed.count("size=") != count:
        raise BenchError(f"cliquer lists {printed.count('size=')} cliques, and we list {count}")
    return Figure(seconds)


def weighted_listing(context: Context) -> Report:
    """The optima, and the maximal cliques within a tenth of them, against Cliquer."""
    report = Report()
    for instance in (x.shuffled() for x in context.instances(problem="weighted-clique")):
        assert instance.graph.weights is not None
        if instance.graph.weights.sum() >= 2**31:  # Cliquer's weights have 32 bits.
            continue
        file = context.dimacs_file(instance.graph)
        best: Any = instance.best if instance.proven else instance.solve().weight
        for task, least in (("optima", None), ("within 10%", -(-9 * best // 10))):
            seconds, count = timed(partial(_count, file, least))
            ours = Figure(seconds, ">" * (count == _MOST_LISTED))
            row: dict[str, Any] = {"graph": f"{instance.name}, {task}", "cliques": count}
            row["seconds"] = ours
            if "cliquer" in context.peers and not ours.mark:
                theirs = _cliquer(context, file, least, best, count)
                row |= {"cliquer": theirs, "cliquer / ours": theirs.over(ours)}
            report.add(row)
    report.summarise("cliquer / ours")
    return report


def top(context: Context) -> Report:
    """The best 100 cliques of the fresh graphs against one proof, with weights and without."""
    report = Report()
    for instance in (each.shuffled() for each in exact.fresh_instances(context)):
        graph = instance.graph
        for weight in (None, np.random.default_rng(0).integers(1, 201, graph.n_vertices)):
            proof, _ = timed(partial(mc.max_clique, graph, weight=weight, threads=1))
            seconds, _ = timed(partial(mc.top_cliques, graph, 100, weight))
            name = instance.name + ("" if weight is None else ", weighted")
            row = {"graph": name, "proof": proof, "best 100": seconds}
            report.add(row | {"best 100 / proof": Figure(seconds).over(Figure(proof))})
    for is_weighted, scope in ((False, ", without weights"), (True, ", with weights")):
        names = tuple(x["graph"] for x in report.rows if ("weighted" in x["graph"]) == is_weighted)
        report.summarise("best 100 / proof", names, scope)
    return report


def _questions(context: Context) -> Iterator[tuple[str, Callable[[], Any]]]:
    best = partial(mc.top_independent_sets, k=100, weight=True)
    for instance in context.instances(
        ["tracks-30", "tracks-100", "auction-2000-100"], optional=True
    ):
        yield f"best 100 of {instance.name}", partial(best, instance.shuffled().graph)
    for instance in context.instances(["email-Enron"], optional=True):
        yield "email-Enron: cliques of 5", partial(mc.count_cliques, instance.graph, 5, threads=1)
        each = partial(mc.vertex_clique_counts, instance.graph, 5, threads=1)
        yield "email-Enron: those at each vertex", each
    for n in (5_000, 50_000):
        rng = np.random.default_rng(n)
        places = rng.permutation(n).reshape(-1, 5)
        rings = mc.Graph.from_edges(np.stack((places, np.roll(places, 1, 1)), 2).reshape(-1, 2))
        weighted = mc.as_graph(rings, weight=rng.integers(1, 201, n))
        yield f"best 100 of {n // 5:,} five-cycles", partial(best, weighted)
    complete = mc.generate.gnp(200, 1)
    yield "K200: cliques of 100 at each vertex", partial(mc.vertex_clique_counts, complete, 100)


def alternatives(context: Context) -> Report:
    """The best independent sets of planners' graphs and of components, and counts by vertex."""
    report = Report()
    for name, action in _questions(context):
        report.add({"task": name, "seconds": timed(action)[0]})
    return report
