"""Listing and counting, and the questions that are easier than a maximum clique. One thread."""

from __future__ import annotations

import subprocess
import sys
from functools import partial
from typing import Any

import maxclique as mc
from bench import peers
from bench.catalogue import BenchError
from bench.context import Context, timed
from bench.report import Report

_FIRST_SET_OF_A_PATH = r"""
import re, time, numpy as np, maxclique as mc
path = mc.Graph.from_edges(np.arange(999_999)[:, None] + [0, 1])
started = time.perf_counter()
next(mc.maximal_independent_sets(path))
seconds = time.perf_counter() - started
print(seconds, re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1])
"""


def _tasks(graph: mc.Graph, context: Context) -> dict[str, tuple[Any, str, Any]]:
    """Our call, and a peer with its call."""
    other = peers.as_igraph(graph) if "igraph" in context.peers else None
    return {
        "list maximal cliques": (
            lambda: list(mc.maximal_cliques(graph)),
            "igraph",
            other and other.maximal_cliques,
        ),
        "count maximal cliques": (partial(mc.count_maximal_cliques, graph), "", None),
        "list cliques of 5": (
            lambda: list(mc.cliques(graph, 5)),
            "igraph",
            other and partial(other.cliques, 5, 5),
        ),
        "count cliques of all sizes": (partial(mc.count_cliques, graph, threads=1), "", None),
        "clique numbers": (
            partial(mc.clique_numbers, graph, threads=1),
            "networkx",
            _node_clique_number(graph, context),
        ),
    }


def _node_clique_number(graph: mc.Graph, context: Context) -> Any:
    if "networkx" not in context.peers:
        return None
    import networkx as nx

    return partial(nx.node_clique_number, peers.as_networkx(graph))


def _total(answer: Any) -> int:
    if isinstance(answer, dict):
        return int(sum(answer.values()))
    return answer if isinstance(answer, int) else len(answer)


def listing(context: Context) -> Report:
    """Cliques of the e-mail networks, against igraph and NetworkX."""
    report = Report()
    for instance in context.instances(under="sparse/"):
        for task, (ours, peer, theirs) in _tasks(instance.graph, context).items():
            seconds, answer = timed(ours)
            row = {
                "graph": instance.name,
                "task": task,
                "total": _total(answer),
                "seconds": seconds,
            }
            if theirs:
                answer = None
                their_seconds, answer = timed(theirs)
                if _total(answer) != row["total"]:
                    raise BenchError(f"{peer} finds {_total(answer)}, and we find {row}")
                row |= {
                    "peer": peer,
                    "its seconds": their_seconds,
                    "its / ours": their_seconds / seconds,
                }
            report.add(row)
    return report


def questions(context: Context) -> Report:
    """A cutoff against a whole proof, a huge count, and the first set of a long path."""
    report, complete = Report(), mc.generate.gnp(200, 1)
    for instance in context.instances(["C250.9"], optional=True):
        shuffled = instance.shuffled()
        for task, cutoff in (("prove the optimum", None), ("show that there is no 50", 50)):
            seconds, result = timed(partial(shuffled.solve, threads=1, cutoff=cutoff))
            report.add(
                {"graph": instance.name, "task": task, "seconds": seconds, "status": result.status}
            )
    seconds, _ = timed(partial(mc.count_cliques, complete, threads=1))
    report.add({"graph": "K200", "task": "count cliques of all sizes", "seconds": seconds})
    first, peak = subprocess.check_output([sys.executable, "-c", _FIRST_SET_OF_A_PATH]).split()
    row = {"graph": "path of a million", "task": "first maximal independent set"}
    report.add(row | {"seconds": float(first), "peak MB": int(peak) / 1000})
    return report
