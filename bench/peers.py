"""Timing other solvers. A native one is a ready executable; its whole process is timed."""

from __future__ import annotations

import multiprocessing
import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import maxclique as mc
from bench import mip
from bench.context import Context, Instance, timed
from bench.report import Figure
from maxclique._formats.pairs import format_rows

NATIVE = (
    *("momc", "cliquer", "mcbrb"),
    *("numvc", "wegotyoucovered", "kamis", "release"),
)
NAMES = (*NATIVE, "networkx", "igraph", *mip.SOLVERS)

_ANSWERS = {
    "momc": r"Max_CLQ (\d+)",
    "cliquer": r"weight=(\d+)",
    "mcbrb": r"Maximum Clique Size: (\d+)",
    "wegotyoucovered": r"VC size:\s*(\d+)",
    "kamis": r"(?m)^[^,]*,\d+,\d+,(\d+),",
}


def locate(requests: list[str]) -> dict[str, str]:
    found = {}
    for request in requests:
        name, _, path = request.partition("=")
        if name not in NAMES:
            raise SystemExit(f"unknown peer {name}; choose from {', '.join(NAMES)}")
        if name in NATIVE and not (path := shutil.which(path or name) or ""):
            raise SystemExit(f"no executable for {name}: pass --peer {name}=PATH")
        found[name] = os.path.abspath(path) if path else name
    return found


def _arguments(name: str, instance: Instance, context: Context) -> list[str | Path]:
    graph, file = instance.graph, context.scratch / "peer.graph"
    if name == "kamis":
        mc.write(graph, file, "metis")
        return [file]
    if name == "wegotyoucovered":
        header = b"p td %d %d\n" % (graph.n_vertices, graph.n_edges)
        file.write_bytes(b"".join([header, *format_rows("%d %d\n", graph.edge_indices() + 1)]))
        return [file]
    graph = instance.as_clique_graph()
    if name == "mcbrb":
        lists = graph._storage.as_lists()
        owners = np.repeat(np.arange(graph.n_vertices, dtype=np.int64), graph.degrees())
        sizes = [4, graph.n_vertices, 2 * graph.n_edges]
        np.concatenate((sizes, graph.degrees())).astype(np.int32).tofile(
            context.scratch / "b_degree.bin"
        )
        np.sort(owners << 32 | lists.neighbours).astype(np.int32).tofile(
            context.scratch / "b_adj.bin"
        )
        return ["MC-BRB", context.scratch]
    file = context.dimacs_file(graph, "peer.clq")
    return ["-q", "-q", file] if name == "cliquer" else [file]


def prove(
    name: str, instance: Instance, context: Context, limit: float, expected: float | None
) -> Figure | None:
    """The peer's seconds, or None if it fails on this graph."""
    value: float | None
    if name in mip.SOLVERS:
        seconds, found, bound = mip.solve(name, instance, limit)
        value = found if found == bound else None
    elif name not in NATIVE:
        seconds, value = _in_child(_PYTHON_PEERS[name](instance), limit)
    else:
        command = [context.peers[name], *_arguments(name, instance, context)]
        try:
            seconds, done = timed(lambda: _run(command, limit, context.scratch))
        except subprocess.TimeoutExpired:
            return Figure(limit, ">")
        if (answer := re.search(_ANSWERS[name], done)) is None:
            return None
        value = int(answer[1])
        if name == "wegotyoucovered":
            value = instance.graph.n_vertices - value
    if value is None:
        return Figure(limit, ">")
    if expected is not None and value != expected:
        raise SystemExit(f"{name} finds {value} on {instance.name}, and we find {expected}")
    return Figure(seconds)


def _run(command: list[str | Path], limit: float, folder: Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=limit, cwd=folder)
    return done.stdout


def numvc(instance: Instance, context: Context, seconds: int) -> int:
    """The clique size that NuMVC reaches on the complement. It may stop at the known value."""
    graph = instance.as_clique_graph()
    file = context.dimacs_file(graph.complement(), "peer.clq")
    stop_at = graph.n_vertices - (instance.best or graph.n_vertices)
    output = _run(
        [context.peers["numvc"], file, str(stop_at), str(seconds)], seconds + 60, context.scratch
    )
    members = [
        int(v) - 1 for v in output.partition("c independent set:\n")[2].partition("\n")[0].split()
    ]
    if not members or not mc.is_clique(graph, [graph.labels[v] for v in members]):
        raise SystemExit(f"numvc gave no valid answer on {instance.name}")
    return len(members)


def as_networkx(graph: mc.Graph) -> Any:
    import networkx as nx

    converted = nx.empty_graph(graph.n_vertices)
    converted.add_edges_from(graph.edge_indices().tolist())
    if graph.weights is not None:
        nx.set_node_attributes(converted, dict(enumerate(graph.weights.tolist())), "weight")
    return converted


def as_igraph(graph: mc.Graph) -> Any:
    import igraph

    return igraph.Graph(graph.n_vertices, graph.edge_indices().tolist())


def _networkx(instance: Instance) -> Callable[[], int]:
    import networkx as nx

    graph = as_networkx(instance.as_clique_graph())
    weight = None if instance.graph.weights is None else "weight"
    return lambda: int(nx.max_weight_clique(graph, weight)[1])


def _igraph(instance: Instance) -> Callable[[], int]:
    graph = as_igraph(instance.as_clique_graph())
    return lambda: int(graph.clique_number())


_PYTHON_PEERS = {"networkx": _networkx, "igraph": _igraph}


def _in_child(solve: Callable[[], int], limit: float) -> tuple[float, int | None]:
    """Only the solve call is timed. It runs in a fork, since it cannot be interrupted."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        started = time.perf_counter()
        value = solve()
        sender.send((time.perf_counter() - started, value))

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    outcome: tuple[float, int | None] = receiver.recv() if receiver.poll(limit) else (limit, None)
    child.kill()
    child.join()
    return outcome
