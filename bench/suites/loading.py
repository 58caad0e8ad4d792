"""From tables, matrices and other libraries' graphs to a `Graph`, beside their own speed."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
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

_N_NAMES, _N_EDGES = 300_000, 3_000_000
_STYLES = {
    "names": "user{}",
    "quoted names": '"Doe, Jo {}"',
    "names outside ASCII": "Zoë·Юля{}",
    "names with a long prefix": "urn:example:people:department:research:members:{}",
}
_READ = """
import json, re, sys, time
import maxclique as mc
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6
before, started = peak(), time.perf_counter()
graph = mc.read(sys.argv[1])
print(json.dumps([time.perf_counter() - started, peak() - before]))
"""
_CONVERT = """
import sys, time, networkx as nx, numpy as np, maxclique as mc
name = {"int": int, "str": "user{}".format}[sys.argv[2]]
graph, times = nx.Graph((name(u), name(v)) for u, v in np.load(sys.argv[1]).tolist()), []
for _ in range(3):
    started = time.perf_counter()
    mc.as_graph(graph)
    times.append(time.perf_counter() - started)
print(sorted(times)[1])
"""


def _pairs(n: int, m: int) -> Array:
    return np.random.default_rng(0).integers(n, size=(m, 2))


def _table_file(context: Context, style: str, n: int, m: int) -> Path:
    names = np.array([style.format(i) for i in range(n)], object)
    with open(path := context.scratch / "edges.csv", "wb") as file:
        file.write(b"source,target\n")
        file.writelines(format_rows("%s,%s\n", _pairs(n, m), names))
    return path


def _races(context: Context) -> Iterator[tuple[str, Callable[[], Any], str, Callable[[], Any]]]:
    import igraph
    import pandas as pd
    import scipy.sparse

    for name, style in _STYLES.items():
        if context.wants(name := f"CSV of {name}"):
            file = _table_file(context, style, _N_NAMES, _N_EDGES)
            # With pyarrow, pandas 3.1 only copies the bytes, on all cores, and makes no objects.
            for step, kind in (("read_csv", None), ("read_csv as object", "object")):
                yield name, partial(mc.read, file), step, partial(pd.read_csv, file, dtype=kind)
    for kind in ("str", "object"):
        if context.wants(name := f"pandas table of {kind}"):
            table = pd.read_csv(_table_file(context, "user{}", _N_NAMES, _N_EDGES), dtype=kind)
            both = pd.concat([table.source, table.target])
            yield name, partial(mc.as_graph, table), "factorize", partial(pd.factorize, both)
    pairs = _pairs(_N_NAMES, _N_EDGES)
    half = scipy.sparse.csr_array((np.ones(_N_EDGES), pairs.T), shape=(_N_NAMES, _N_NAMES))
    order = np.random.default_rng(0).permutation(_N_NAMES)
    whole = (half + half.T).tocsr()
    matrices = {"CSR": whole, "CSR, unsorted": whole[order][:, order]}
    for name, matrix in (
        matrices | {"CSR, triangular": scipy.sparse.triu(whole, format="csr")}
    ).items():
        if context.wants(name):
            yield name, partial(mc.as_graph, matrix), "transpose", matrix.T.tocsr
    if context.wants("igraph"):
        graph = igraph.Graph(_N_NAMES, pairs)
        yield "igraph", partial(mc.as_graph, graph), "get_edgelist", graph.get_edgelist


def loading(context: Context) -> Report:
    """3 million edges on 300,000 vertices. NetworkX gets a third, against `--peer release`."""
    report = Report()

    def add(name: str, ours: float, step: str, theirs: float) -> None:
        row = {"from": name, "seconds": ours, "beside": step, "its seconds": theirs}
        report.add(row | {"ours / its": ours / theirs})

    for name, ours, step, theirs in _races(context):
        add(name, timed(ours)[0], step, timed(theirs)[0])
    np.save(file := context.scratch / "pairs.npy", _pairs(_N_NAMES, _N_EDGES // 3))
    for kind in ("int", "str") if "release" in context.peers else ():
        if context.wants(name := f"NetworkX of {kind}"):
            pythons = sys.executable, context.peers["release"]
            times = [
                float(subprocess.check_output([x, "-c", _CONVERT, file, kind])) for x in pythons
            ]
            add(name, times[0], "the release", times[1])
    for name in ("names", "names with a long prefix") if context.wants("tenfold") else ():
        costs = []
        for tenths in (1, 10):
            file = _table_file(context, _STYLES[name], tenths * 10**5, tenths * 10**6)
            runs = (subprocess.check_output([sys.executable, "-c", _READ, file]) for _ in range(3))
            costs.append(np.median([json.loads(run) for run in runs], axis=0))
        report.summary.append(
            "From 1 to 10 million rows of {}, time grows {:.1f} times and memory {:.1f}.".format(
                name, *costs[1] / costs[0]
            )
        )
    return report


def from_csr(context: Context) -> Report:
    """From a SciPy matrix to a proven maximum clique on the folder's networks, against MC-BRB."""
    import scipy.sparse

    report = Report()
    for network in context.instances(under="networks/"):
        instance = Instance(network.name, network.shuffled().graph)
        pairs, n = instance.graph.edge_indices(), instance.graph.n_vertices
        half = scipy.sparse.csr_array((np.ones(len(pairs)), pairs.T), shape=(n, n))
        seconds, result = timed(partial(mc.max_clique, (half + half.T).tocsr(), threads=1))
        row: dict[str, Any] = {"graph": instance.name, "value": result.size, "seconds": seconds}
        if "mcbrb" in context.peers:
            theirs = peers.prove("mcbrb", instance, context, context.limit(30), result.size)
            row |= {
                "mcbrb": theirs or "fails",
                "mcbrb / ours": theirs and theirs.over(Figure(seconds)),
            }
        report.add(row)
    report.summarise("mcbrb / ours")
    return report
