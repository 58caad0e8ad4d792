"""Hidden solutions and codes, from the bare graph. One thread, vertices shuffled."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import maxclique as mc
from bench.context import Context, Instance
from bench.report import Figure, Report
from bench.runner import Contender, Run, Runner, release

_SEEDS = 10
CODES = (
    *((4, 7, 3, None), (3, 8, 3, None), (2, 15, 4, 5), (2, 16, 4, 5), (2, 14, 4, 6)),
    *((4, 6, 3, None), (3, 8, 4, None), (2, 16, 6, 6), (4, 8, 3, None)),
    *((2, 11, 3, None), (2, 12, 3, None), (2, 13, 3, None), (2, 10, 4, None), (2, 14, 5, None)),
)
"""The alphabet, the length, the distance, and the weight if it is constant."""


def code_conflicts(alphabet: int, length: int, distance: int, weight: int | None) -> mc.Graph:
    """The pairs of words that are closer than the distance."""
    powers = alphabet ** np.arange(length)
    words = np.arange(alphabet**length)[:, None] // powers % alphabet
    differences = np.count_nonzero(words, axis=1)
    kept = np.arange(len(words)) if weight is None else np.flatnonzero(differences == weight)
    number = np.full(len(words), -1, np.int32)
    number[kept] = own = np.arange(len(kept), dtype=np.int32)
    pairs, letters = [], words[kept]
    for error in words[(differences > 0) & (differences < distance)]:
        at = np.flatnonzero(error)
        other = number[
            kept + ((letters[:, at] + error[at]) % alphabet - letters[:, at]) @ powers[at]
        ]
        pairs.append(np.column_stack((own, other))[own < other])
    return mc.Graph.from_edges(np.concatenate(pairs), len(kept))


def _latin_square(order: int, holes: int, rng: np.random.Generator) -> Instance:
    """A shuffled cyclic square with holes. A vertex is a hole with a symbol that still fits."""
    rows, columns, symbols = (rng.permutation(order) for _ in range(3))
    square = symbols[(rows[:, None] + columns) % order]
    square.ravel()[rng.permutation(order**2)[:holes]] = -1
    choices = np.array(
        [
            (i, j, symbol)
            for i, j, symbol in product(range(order), repeat=3)
            if square[i, j] < 0 and symbol not in square[i] and symbol not in square[:, j]
        ]
    )
    is_rival = (choices[:, None] == choices).sum(2) == 2
    return Instance(f"latin-{order}", mc.as_graph(is_rival), "independent-set", holes, True)


def _colouring(n: int, colours: int, degree: float, rng: np.random.Generator) -> Instance:
    """A graph with a hidden colouring. A vertex is a vertex of it with a colour."""
    hidden = rng.integers(colours, size=n)
    edges = np.triu(rng.random((n, n)) < degree / n / (1 - 1 / colours)) & (
        hidden[:, None] != hidden
    )
    same = np.eye(colours, dtype=np.bool_)
    is_rival = np.kron(edges | edges.T, same) | np.kron(np.eye(n, dtype=np.bool_), ~same)
    return Instance(f"colouring-{n}-{colours}", mc.as_graph(is_rival), "independent-set", n, True)


def _hidden(context: Context) -> Iterator[Instance]:
    if context.folder:
        yield from context.instances(under="bhoslib/")
        return
    rng = np.random.default_rng(0)
    made = [_latin_square(order, int(0.42 * order**2), rng) for order in (22, 26, 30)]
    made += [_colouring(*terms, rng) for terms in ((400, 3, 5), (200, 5, 14), (120, 9, 36))]
    yield from (instance for instance in made if context.wants(instance.name))


def _mean_time(runs: list[Run], best: int | None) -> Figure:
    times = [run.found_at if run.value == best else run.seconds for run in runs]
    return Figure(statistics.geometric_mean(times), ">" * any(run.value != best for run in runs))


def hidden(context: Context) -> Report:
    """The time to the hidden solution over ten seeds: BHOSLIB, or Latin squares and colourings."""
    report, give_up = Report(), {"give_up_after": context.limit(60)}
    sides = [Contender("ours", give_up)]
    sides += [release(context, **give_up)] if "release" in context.peers else []
    with Runner(context.scratch) as runner:
        for instance in _hidden(context):
            runs: dict[str, list[Run]] = {side.name: [] for side in sides}
            for seed in range(_SEEDS):
                shuffled = instance.shuffled(seed)
                for side in sides:
                    runs[side.name].append(runner.run(side, shuffled, seed))
            row: dict[str, Any] = {"graph": instance.name}
            row |= {name: _mean_time(each, instance.best) for name, each in runs.items()}
            row["solved"] = sum(run.value == instance.best for run in runs["ours"])
            row["slowest"] = max(run.seconds for run in runs["ours"])
            if "release" in row:
                row["release / ours"] = row["release"].over(row["ours"])
            report.add(row)
    report.summarise("release / ours")
    return report


def codes(context: Context) -> Report:
    """The size of each code and its bound after twenty seconds."""
    report = Report()
    for terms in CODES:
        if context.wants(name := "-".join(str(x) for x in terms if x)):
            instance = Instance(name, code_conflicts(*terms), "independent-set").shuffled()
            result = instance.solve(threads=1, time_limit=context.limit(20))
            row = {"graph": name, "found": result.size, "found at": result.stats.history[-1][0]}
            report.add(row | {"bound": result.upper_bound, "seconds": result.seconds})
    return report
