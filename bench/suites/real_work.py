"""Large sparse networks and point-matching graphs."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import maxclique as mc
from bench import peers
from bench.context import Context, Instance, timed
from bench.report import Figure, Report
from maxclique._common.types import Array
from maxclique._formats.pairs import format_rows

MATCHING = ((1000, 50), (2000, 10), (2000, 70), (5000, 95))

_MEASURED_RUN = """
import json, re, sys, time
import maxclique as mc
started = time.perf_counter()
graph = mc.read(sys.argv[1])
read = time.perf_counter() - started
result = getattr(mc, sys.argv[2])(graph, threads=1, time_limit=json.loads(sys.argv[3]))
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6
print(json.dumps({"edges": graph.n_edges, "read": read, "solve": result.seconds, "peak MB": peak,
                  "found": result.size, "bound": result.upper_bound}))
"""


def power_law_pairs(n: int, n_pairs: int, seed: int) -> Iterator[Array]:
    """A Chung-Lu graph whose degrees have exponent 2.3, in blocks."""
    rng = np.random.default_rng(seed)
    weights = (np.arange(n) + 10.0) ** (-1 / 1.3)
    cumulative, labels = np.cumsum(weights / weights.sum()), rng.permutation(n)
    for start in range(0, n_pairs, 1 << 23):
        draws = rng.random(2 * min(1 << 23, n_pairs - start))
        order = np.argsort((draws * 65536).astype(np.uint16), kind="stable")  # For the cache.
        ends = np.empty(len(draws), np.int64)
        ends[order] = np.searchsorted(cumulative, draws[order])
        yield labels[np.minimum(ends, n - 1)].reshape(-1, 2)


def _matching_graph(n: int, wrong_percent: int, seed: int) -> mc.Graph:
    rng = np.random.default_rng(seed)
    points = rng.random((n, 3))
    moved = points @ np.linalg.qr(rng.normal(size=(3, 3)))[0] + rng.uniform(-0.01, 0.01, (n, 3))
    wrong = rng.permutation(n)[: n * wrong_percent // 100]
    moved[wrong] = rng.random((len(wrong), 3))
    return mc.consistency_graph(points, moved, 0.02)


def sparse_instances(context: Context) -> Iterator[Instance]:
    names = ["email-Enron", *(f"match-{n}-{wrong}" for n, wrong in MATCHING)]
    yield from context.instances(names, optional=True)
    for name, seed in (("power law", 1), ("fresh power law", 2)):
        if context.wants(name):
            yield Instance(
                name,
                mc.Graph.from_edges(np.concatenate([*power_law_pairs(10**6, 10**7, seed)]), 10**6),
            )
    for n, wrong in MATCHING:
        if context.wants(name := f"fresh match-{n}-{wrong}"):
            yield Instance(name, _matching_graph(n, wrong, seed=n + wrong))


def sparse(context: Context) -> Report:
    """From a built `Graph` to the proof on one thread, against MC-BRB."""
    report = Report()
    for instance in sparse_instances(context):
        seconds, result = timed(partial(instance.solve, threads=1))
        row: dict[str, Any] = {
            "graph": instance.name,
            "edges": instance.graph.n_edges,
            "value": result.size,
            "seconds": seconds,
        }
        if "mcbrb" in context.peers:
            theirs = peers.prove("mcbrb", instance, context, context.limit(30), result.size)
            row |= {
                "mcbrb": theirs or "fails",
                "mcbrb / ours": theirs and theirs.over(Figure(seconds)),
            }
        report.add(row)
    for is_fresh, scope in ((False, ""), (True, ", fresh seeds")):
        names = tuple(
            row["graph"] for row in report.rows if row["graph"].startswith("fresh") == is_fresh
        )
        report.summarise("mcbrb / ours", names, scope)
    return report


def _measure(file: Path, function: str, time_limit: float | None = None) -> dict[str, Any]:
    command = [sys.executable, "-c", _MEASURED_RUN, str(file), function, json.dumps(time_limit)]
    return dict(json.loads(subprocess.check_output(command)))


def _power_law_file(context: Context, millions: int) -> Path:
    path = context.scratch / "power-law.txt"
    with open(path, "wb") as file:
        for pairs in power_law_pairs(millions * 10**5, millions * 10**6, 1):
            file.writelines(format_rows("%d %d\n", pairs))
    os.sync()  # Or the write-back would run beside the measurement.
    return path


def scale(context: Context) -> Report:
    """From a text file to the answer in a fresh process, with its peak memory."""
    report = Report()
    for instance in context.instances(["email-Enron"], optional=True):
        path = next(entry.path for entry in context.entries if entry.name == instance.name)
        report.add(
            {"task": "email-Enron, independent set", **_measure(path, "max_independent_set")}
        )
    file = _power_law_file(context, 10)
    report.add(
        {"task": "power law, independent set in 10 s", **_measure(file, "max_independent_set", 10)}
    )
    report.add(small := {"task": "power law, clique", **_measure(file, "max_clique")})
    total = small["read"] + small["solve"]
    if "igraph" in context.peers:
        import igraph

        started = time.perf_counter()
        igraph.Graph.Read_Edgelist(str(file), directed=False).simplify()
        theirs = time.perf_counter() - started
        report.summary.append(
            f"igraph reads and simplifies the power-law file in {theirs:.1f} s: "
            f"{theirs / total:.1f} times our time from file to proof."
        )
    if context.wants("tenfold"):
        report.add(
            large := {
                "task": "tenfold power law, clique",
                **_measure(_power_law_file(context, 100), "max_clique"),
            }
        )
        growth = (large["read"] + large["solve"]) / total, large["peak MB"] / small["peak MB"]
        report.summary.append(
            "At ten times the edges, time grows {:.1f} times and memory {:.1f} times.".format(
                *growth
            )
        )
    return report
