"""Graphs that are easy once their structure is seen, and deadlines that must not hide it."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import maxclique as mc
from bench.catalogue import BenchError
from bench.context import Context, Instance
from bench.nested import noisy_join, random_matrix
from bench.report import Figure, Report
from maxclique._common.types import Array
from maxclique.algorithms import Auto


def within(report: Report, limits: tuple[float, ...]) -> str:
    times = [row["seconds"].value for row in report.rows if not row["seconds"].mark]
    counts = (f"{sum(t <= limit for t in times)} within {limit:g} s" for limit in limits)
    return f"Proven, of {len(report.rows)}: {', '.join(counts)}."


def _pieces(rng: np.random.Generator) -> dict[str, Callable[[], Array]]:
    import networkx as nx

    def fixed(graph: Any) -> Callable[[], Array]:
        return lambda: np.asarray(nx.to_numpy_array(graph, dtype=bool))

    return {
        "C5": fixed(nx.cycle_graph(5)),
        "Petersen": fixed(nx.petersen_graph()),
        "Grötzsch": fixed(nx.mycielski_graph(4)),
        "Chvátal": fixed(nx.chvatal_graph()),
        "Paley 13": fixed(nx.circulant_graph(13, [1, 3, 4])),
        "Paley 17": fixed(nx.circulant_graph(17, [1, 2, 4, 8])),
        "Mycielski 23": fixed(nx.mycielski_graph(5)),
        "random": lambda: random_matrix(rng, int(rng.integers(10, 26)), rng.uniform(0.3, 0.6)),
    }


def joins(context: Context) -> Report:
    """Joins of 10 to 25 small pieces that have lost up to 3% of the joining edges."""
    report, rng = Report(), np.random.default_rng(0)
    for (name, make), count, noise in product(
        _pieces(rng).items(), (10, 18, 25), (0.01, 0.02, 0.03)
    ):
        matrix, optimum = noisy_join(rng, [make() for _ in range(count)], noise)
        if context.wants(title := f"{count} of {name}, {noise:.0%} removed"):
            instance = Instance(title, mc.as_graph(matrix), best=optimum, proven=True)
            result = instance.solve(threads=1, time_limit=context.limit(10))
            seconds = Figure(result.seconds, "" if result.optimal else ">")
            row = {"graph": title, "known": optimum, "found": result.size}
            report.add(row | {"bound": result.upper_bound, "seconds": seconds})
    report.summary.append(within(report, (1, context.limit(10))))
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
        raise BenchError("maxclique is wrong on the Petersen graphs")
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
