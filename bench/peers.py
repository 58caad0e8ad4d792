"""Timing other solvers. A native one is a ready executable; its whole process is timed."""

from __future__ import annotations

import math
import multiprocessing
import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import maxclique as mc
from bench import mip
from bench.catalogue import BenchError
from bench.context import Context, Instance, timed
from bench.report import Figure
from maxclique._common.types import Array
from maxclique._formats.pairs import format_rows

NATIVE = ("momc", "cliquer", "mcbrb", "numvc", "wegotyoucovered", "kamis", "release")
_PACKAGES = {
    **{"networkx": "networkx", "igraph": "igraph", "highs": "highspy", "cpsat": "ortools"},
    **{"chils": "chszlablib", "redumis": "chszlablib"},
}
NAMES = (*NATIVE, *_PACKAGES)
_WITH_WEIGHTS = ("cliquer", "kamis", "networkx", "highs", "cpsat", "chils")

_ANSWERS = {
    "momc": r"Max_CLQ (\d+)",
    "cliquer": r"weight=(\d+)",
    "mcbrb": r"Maximum Clique Size: (\d+)",
    "wegotyoucovered": r"VC size:\s*(\d+)",
    "kamis": r"(?m)^[^,]*,\d+,\d+,(\d+),",
}


class Answer(NamedTuple):
    seconds: float
    value: float | None = None
    """None if it had no solution to show when the time was up."""
    bound: float = math.inf


def locate(requests: Iterable[str]) -> dict[str, str]:
    found = {}
    for request in requests:
        name, _, path = request.partition("=")
        if name not in NAMES:
            raise BenchError(f"unknown peer {name}; choose from {', '.join(NAMES)}")
        if name in NATIVE and not (path := shutil.which(path or name) or ""):
            raise BenchError(f"no executable for {name}: pass --peer {name}=PATH")
        if name in _PACKAGES and not find_spec(_PACKAGES[name]):
            raise BenchError(f"the peer {name} needs: pip install {_PACKAGES[name]}")
        found[name] = os.path.abspath(path) if path else name
    return found


def _sorted_neighbours(graph: mc.Graph) -> Array:
    owners = np.repeat(np.arange(graph.n_vertices, dtype=np.int64), graph.degrees())
    return np.sort(owners << 32 | graph._storage.as_lists().neighbours).astype(np.int32)


def _arguments(name: str, instance: Instance, context: Context) -> list[str | Path]:
    file = context.scratch / "peer.graph"
    if name == "kamis":
        mc.write(instance.as_conflict_graph(), file, "metis")
        return [file]
    if name == "wegotyoucovered":
        graph = instance.as_conflict_graph()
        header = b"p td %d %d\n" % (graph.n_vertices, graph.n_edges)
        file.write_bytes(b"".join([header, *format_rows("%d %d\n", graph.edge_indices() + 1)]))
        return [file]
    graph = instance.as_clique_graph()
    if name == "mcbrb":
        sizes = [4, graph.n_vertices, 2 * graph.n_edges]
        np.concatenate((sizes, graph.degrees())).astype(np.int32).tofile(
            context.scratch / "b_degree.bin"
        )
        _sorted_neighbours(graph).tofile(context.scratch / "b_adj.bin")
        return ["MC-BRB", context.scratch]
    file = context.dimacs_file(graph, "peer.clq")
    return ["-q", "-q", file] if name == "cliquer" else [file]


def require_suitable(name: str, instance: Instance) -> None:
    weights = instance.graph.weights
    if instance.is_weighted and name not in _WITH_WEIGHTS:
        raise BenchError(f"{name} takes no weights")
    if weights is not None and weights.dtype.kind == "f":
        raise BenchError(f"{name} needs whole weights, and {instance.name} has floats")


def solve(name: str, instance: Instance, context: Context, limit: float, seed: int = 0) -> Answer:
    """One checked run. For a cover, the peer seeks the independent set that is left."""
    require_suitable(name, instance)
    if instance.is_cover:
        problem = instance.problem.replace("vertex-cover", "independent-set")
        rest = solve(name, Instance(instance.name, instance.graph, problem), context, limit, seed)
        total = instance.weight_of(np.arange(instance.graph.n_vertices))
        value = None if rest.value is None else total - rest.value
        answer = Answer(rest.seconds, value, total - rest.bound)
    elif name in mip.SOLVERS:
        answer = Answer(*mip.solve(name, instance, limit))
    elif name in _PACKAGES:
        answer = _in_child(name, instance, limit, seed)
    elif name == "numvc":
        answer = _numvc(instance, context, math.ceil(limit))
    else:
        answer = _native(name, instance, context, limit)
    if answer.value is not None:
        instance.check(answer.value, answer.bound, name)
    return answer


def prove(
    name: str, instance: Instance, context: Context, limit: float, expected: float | None
) -> Figure | None:
    """The peer's seconds, or None if it fails on this graph."""
    try:
        seconds, value, bound = solve(name, instance, context, limit)
    except BenchError as error:
        context.note(str(error))
        return None
    if value != bound:
        return Figure(limit, ">")
    if expected is not None and value != expected:
        raise BenchError(f"{name} finds {value} on {instance.name}, and we find {expected}")
    return Figure(seconds)


def _run(command: list[str | Path], limit: float, folder: Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=limit, cwd=folder)
    return done.stdout


def _native(name: str, instance: Instance, context: Context, limit: float) -> Answer:
    command = [context.peers[name], *_arguments(name, instance, context)]
    try:
        seconds, printed = timed(lambda: _run(command, limit, context.scratch))
    except subprocess.TimeoutExpired:
        return Answer(limit)
    if (found := re.search(_ANSWERS[name], printed)) is None:
        raise BenchError(f"{name} gave no answer on {instance.name}")
    value = int(found[1])
    if name == "wegotyoucovered":
        value = instance.graph.n_vertices - value
    return Answer(seconds, value, value)


def _numvc(instance: Instance, context: Context, seconds: int) -> Answer:
    """It may stop at the known value."""
    graph = instance.as_conflict_graph()
    stop_at = graph.n_vertices - (instance.best or graph.n_vertices)
    arguments = context.dimacs_file(graph, "peer.clq"), str(stop_at), str(seconds)
    started = time.perf_counter()
    try:
        printed = _run([context.peers["numvc"], *arguments], seconds + 60, context.scratch)
    except subprocess.TimeoutExpired:
        return Answer(seconds)
    taken = time.perf_counter() - started
    if not (members := printed.partition("c independent set:\n")[2].partition("\n")[0].split()):
        raise BenchError(f"numvc gave no answer on {instance.name}")
    return Answer(taken, instance.value_of([int(v) - 1 for v in members], "numvc"))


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


def _call(name: str, instance: Instance, limit: float, seed: int) -> Callable[[], Any]:
    """An exact peer's call returns the optimum, and a heuristic one's its vertices."""
    if name == "igraph":
        return as_igraph(instance.as_clique_graph()).clique_number  # type: ignore[no-any-return]
    if name == "networkx":
        import networkx as nx

        converted = as_networkx(instance.as_clique_graph())
        weight = "weight" if instance.is_weighted else None
        return lambda: nx.max_weight_clique(converted, weight)[1]
    os.environ["OMP_NUM_THREADS"] = "1"
    from chszlablib import Graph, IndependenceProblems

    graph = instance.as_conflict_graph()
    lists = Graph.from_csr(
        graph._storage.as_lists().offsets, _sorted_neighbours(graph), graph.weights
    )
    if name == "chils":
        return lambda: IndependenceProblems.chils(lists, limit, 1, seed).vertices
    return lambda: IndependenceProblems.redumis(lists, limit, seed).vertices


def _in_child(name: str, instance: Instance, limit: float, seed: int) -> Answer:
    """Only the solve call is timed. It runs in a fork, since it cannot be interrupted."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    is_exact = name in ("igraph", "networkx")

    def work() -> None:
        call = _call(name, instance, limit, seed)
        sender.send(started := time.perf_counter())
        found = call()
        sender.send((time.perf_counter() - started, found))

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        receiver.recv()
        # A heuristic answers only after its limit.
        if not receiver.poll(limit if is_exact else 1.5 * limit + 1):
            return Answer(limit)
        seconds, found = receiver.recv()
    except EOFError:
        raise BenchError(f"{name} crashed on {instance.name}") from None
    finally:
        child.kill()
        child.join()
    return (
        Answer(seconds, found, found)
        if is_exact
        else Answer(seconds, instance.value_of(found, name))
    )
