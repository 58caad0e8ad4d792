"""`auto` against plain searches on many seeded graphs, with every rule and engine forced on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import product
from unittest.mock import patch

import numpy as np

import maxclique as mc
from bench.context import Context
from bench.nested import heaviest_clique, nested_graph, random_matrix
from bench.report import Report
from maxclique import _kernels
from maxclique._solver import thresholds
from maxclique._solver.part import Outlook
from maxclique._types import Array
from maxclique.algorithms import Auto, Mcs

GRAPHS = 100_000
FAMILIES = (
    "random",
    "planted",
    "near-complete",
    "union",
    "join",
    "nested",
    "nested weighted",
    "sparse",
    "sparse weighted",
)


def _flat_matrix(rng: np.random.Generator, family: str) -> Array:
    n = int(rng.integers(1, 90))
    if family == "near-complete":
        return random_matrix(rng, n, 1 - rng.uniform(0, 6) / n)
    if family in ("random", "planted"):
        n = n + 60 if rng.random() < 0.15 else n
        matrix = random_matrix(rng, n, rng.uniform(0.05, 0.9 if n < 90 else 0.75))
        hidden = rng.permutation(n)[: rng.integers(n // 3 + 1) if family == "planted" else 0]
        matrix[np.ix_(hidden, hidden)] = True
        return matrix
    n = min(n, 66) if family == "join" else n
    parts = rng.integers(rng.integers(2, 5), size=n)
    inside = random_matrix(rng, n, rng.uniform(0.2, 0.9))
    return np.asarray(np.where(parts[:, None] == parts, inside, family == "join"))


def make_case(seed: int) -> tuple[mc.Graph, int]:
    """A graph, and the value of its best clique."""
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    if family.startswith("nested"):
        n = int(rng.integers(1, 200))
        matrix, weights, optimum = nested_graph(rng, n, family.endswith("weighted"))
        return mc.as_graph(matrix, weight=weights), optimum
    if family.startswith("sparse"):
        n = int(rng.integers(1, 46))
        matrix = ~random_matrix(rng, n, rng.uniform(3, 9) / n) & ~np.eye(n, dtype=np.bool_)
        given = rng.integers(5, rng.choice([8, 100]), n) if family.endswith("weighted") else None
        values = [1] * n if given is None else given.tolist()
        return mc.as_graph(matrix, weight=given), heaviest_clique(matrix, values)
    graph = mc.as_graph(_flat_matrix(rng, family))
    return graph, mc.max_clique(graph, algorithm=Mcs(ils=False)).size


@contextmanager
def hurried(is_eager: bool = True, piece_nodes: int = 2) -> Iterator[None]:
    """Small graphs would end within the first turn, before threads, rules and engines start."""
    settings: dict[str, float] = {
        "SOLO_SECONDS": 0,
        "FIRST_ROUND": 50,
        "SHARED_ROUND": 2000,
        "MOST_PARTITIONS": 2,
    }
    if is_eager:
        settings |= {"SIDE_STEP_SHARE": 1, "SIDE_ENGINE_SHARE": 0.1, "ORBITAL_WORK": 0}
        settings |= {"SPECTRUM_PAYS": 0, "FEW_ORBITS": 0.95, "CONFLICTS_IN_BLOCKS": 0}
    with ExitStack() as stack:
        for name, value in (settings | {"PIECE_NODES": piece_nodes}).items():
            stack.enter_context(patch.object(thresholds, name, value))
        if is_eager:
            stack.enter_context(patch.object(Outlook, "can_afford", lambda *_: True))
        yield


def _faults(seed: int) -> Iterator[str]:
    graph, optimum = make_case(seed)
    rng = np.random.default_rng([seed, 1])
    weight = graph.weights is not None
    solve = mc.max_clique
    if rng.random() < 0.4:
        solve, graph = mc.max_independent_set, graph.complement()
    if rng.random() < 0.4:
        graph = mc.Graph._of(graph._storage.as_lists(), None, graph.weights)
    budgets = [None, None, int(2 ** rng.uniform(0, 10))]
    with hurried(rng.random() < 0.6, int(rng.choice([1, 4, 2000]))):
        for local_search, threads in product((True, False), (1, 2, 16)):
            budget = budgets[rng.integers(3)]
            result = solve(
                graph,
                weight=weight,
                algorithm=Auto(local_search=local_search),
                threads=threads,
                seed=seed,
                max_iterations=budget,
            )
            lower, upper = result.lower_bound, result.upper_bound
            if not lower <= optimum <= upper or not (result.optimal or budget):
                setting = f"seed {seed}, {local_search=}, {threads=}, {budget=}"
                yield f"{setting}: {lower} to {upper}, not {optimum}"


def disagreements(seeds: Iterable[int]) -> list[str]:
    found: list[str] = []
    before = _kernels.isa()
    for seed in seeds:
        _kernels.switch(_kernels.RUNNABLE[seed // len(FAMILIES) % len(_kernels.RUNNABLE)])
        found += _faults(seed)
    _kernels.switch(before)
    return found


def soak(context: Context) -> Report:
    """100,000 graphs in either storage, on 1, 2 and 16 threads. A third of the runs stop early."""
    report = Report()
    for index, family in enumerate(FAMILIES):
        if context.wants(family):
            seeds = range(index, GRAPHS, len(FAMILIES))
            if found := disagreements(seeds):
                raise SystemExit("\n".join(found))
            report.add({"family": family, "graphs": len(seeds), "disagreements": len(found)})
    return report
