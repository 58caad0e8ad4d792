"""Graphs built to find cliffs of degree and size."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

import maxclique as mc
from bench.catalogue import BenchError
from bench.context import Context, timed
from bench.report import Figure, Report
from maxclique._common.types import Array


def _around_hubs(hub_weights: list[int], n: int, leaf_weight: int) -> tuple[Array, Array, int]:
    hubs = len(hub_weights)
    pairs = np.column_stack((np.tile(np.arange(hubs), n), np.repeat(hubs + np.arange(n), hubs)))
    weights = np.concatenate((hub_weights, np.full(n, leaf_weight)))
    return pairs, weights, max(sum(hub_weights), n * leaf_weight)


def _paths_between_hubs(n: int) -> tuple[Array, None, int]:
    firsts = 2 + 2 * np.arange(n)
    ends = (0 * firsts, firsts), (firsts, firsts + 1), (firsts + 1, 0 * firsts + 1)
    return np.concatenate([np.column_stack(pair) for pair in ends]), None, n + 1


HUB_CASES: dict[str, tuple[int, Callable[[int], tuple[Array, Array | None, int]]]] = {
    "a star with a heavy hub": (100_000, lambda n: _around_hubs([n + 5], n, 1)),
    "two hubs joined by paths": (40_000, _paths_between_hubs),
    "K(2, n) weighted by degree": (80_000, lambda n: _around_hubs([n, n], n, 2)),
    "three hubs that share leaves": (150_000, lambda n: _around_hubs([n] * 3, n, 2)),
}
"""The usual size, and for a size the edges, the weights and the heaviest independent set."""


def hub_graph(name: str, n: int) -> tuple[mc.Graph, int]:
    pairs, weights, optimum = HUB_CASES[name][1](n)
    places = np.random.default_rng(n).permutation(pairs.max() + 1)
    graph = mc.Graph.from_edges(places[pairs], len(places))
    return mc.as_graph(
        graph, weight=None if weights is None else weights[places.argsort()]
    ), optimum


def hubs(context: Context) -> Report:
    """Vertices with very many neighbours, at once, twice and ten times the usual size."""
    report = Report()
    for name, (n, _) in HUB_CASES.items():
        for limit in (None, 30) if context.wants(name) else ():
            row: dict[str, object] = {"graph": name, "n": n, "limit": limit}
            for factor in (1, 2, 10):
                graph, optimum = hub_graph(name, factor * n)
                solve = partial(mc.max_independent_set, graph, threads=1, time_limit=limit)
                seconds, result = timed(partial(solve, weight=graph.weights is not None))
                if not result.weight <= optimum <= result.upper_bound:
                    raise BenchError(f"maxclique is wrong on {name}")
                row[f"{factor}n"] = Figure(seconds, "" if result.optimal else ">")
            report.add(row)
    return report
