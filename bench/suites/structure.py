"""Graphs that are easy once their structure is seen, and deadlines that must not hide it."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import numpy as np

import maxclique as mc
from bench.context import Context, timed
from bench.report import Figure, Report
from maxclique.algorithms import Auto


def structured(context: Context) -> Report:
    """Every graph of the folder, shuffled, for at most ten seconds on one thread."""
    report = Report()
    for instance in context.instances():
        solve = partial(instance.shuffled().solve, threads=1, time_limit=context.limit(10))
        seconds, result = timed(solve)
        report.add(
            {
                "graph": instance.name,
                "known": instance.best,
                "found": result.weight,
                "bound": result.upper_bound,
                "seconds": Figure(seconds, "" if result.optimal else ">"),
            }
        )
    proven = sum(not row["seconds"].mark for row in report.rows)
    report.summary.append(f"{proven} of {len(report.rows)} are proven.")
    return report


def petersen_graphs(copies: int) -> mc.Graph:
    """Disjoint copies, shuffled. Each has an independent set of four."""
    ring = np.arange(5)
    ends = (ring, (ring + 1) % 5), (ring, ring + 5), (ring + 5, (ring + 2) % 5 + 5)
    edges = np.concatenate([np.column_stack(pair) for pair in ends])
    pairs = (edges + 10 * np.arange(copies)[:, None, None]).reshape(-1, 2)
    places = np.random.default_rng(copies).permutation(10 * copies)
    return mc.Graph.from_edges(places[pairs], 10 * copies)


def _bipartite(side: int) -> mc.Graph:
    matrix = np.zeros((2 * side, 2 * side), np.bool_)
    matrix[:side, side:] = np.random.default_rng(side).integers(2, size=(side, side), dtype=bool)
    return mc.Graph.from_adjacency(matrix)


def _float_weighted(solve: Callable[..., mc.Result], graph: mc.Graph) -> Callable[..., mc.Result]:
    return partial(solve, graph, weight=np.random.default_rng(0).random(graph.n_vertices))


def many_parts(context: Context) -> Report:
    """Disjoint Petersen graphs, and a limit of 0.5 s on inputs whose single steps are long."""
    report = Report()

    def add(task: str, solve: Callable[[], mc.Result]) -> float:
        runs = []
        for _ in range(5):
            started = time.perf_counter()
            status = solve().status
            runs.append(time.perf_counter() - started)
        median = float(np.median(runs))
        report.add({"task": task, "status": status, "median": median, "worst": max(runs)})
        return median

    few, many = (partial(mc.max_independent_set, petersen_graphs(n)) for n in (20_000, 200_000))
    if (few().size, many().size) != (80_000, 800_000):
        raise SystemExit("maxclique is wrong on the Petersen graphs")
    small = add("20,000 Petersen graphs", partial(few, threads=1))
    large = add("200,000 Petersen graphs", partial(many, threads=1))
    report.summary.append(f"Ten times the Petersen graphs take {large / small:.1f} times as long.")
    unaided = partial(mc.max_clique, algorithm=Auto(local_search=False))
    bipartite = _float_weighted(unaided, _bipartite(5000))
    add("float-weighted bipartite clique, no local search", bipartite)
    cover = partial(_float_weighted, mc.min_vertex_cover)
    for task, solve in (
        ("200,000 Petersen graphs", many),
        ("float-weighted bipartite clique, no local search", bipartite),
        ("float-weighted cover of G(10000, 0.9)", cover(mc.generate.gnp(10_000, 0.9))),
        ("float-weighted cover, 10 million edges", cover(mc.generate.gnp(2_000_000, 5e-6))),
    ):
        add(f"{task}, in 0.5 s", partial(solve, time_limit=0.5))
    return report


def quick_proofs(context: Context) -> Report:
    """A graph that is proven in t seconds, from 0.05 to 3, must be proven with a limit of 3t."""
    report, longest = Report(), context.limit(3)
    for instance in context.instances():
        free = instance.solve(threads=1, progress=lambda p: p.seconds > longest)
        if free.optimal and free.seconds >= 0.05:
            limited = instance.solve(threads=1, time_limit=3 * free.seconds)
            row = {"graph": instance.name, "no limit": free.seconds, "limit 3t": limited.seconds}
            report.add(row | {"status": limited.status})
    missed = [row["graph"] for row in report.rows if row["status"] != "optimal"]
    report.summary.append(f"Of {len(report.rows)}, not proven: {', '.join(missed) or 'none'}.")
    return report
