"""What a host program feels: latency, small calls, memory and import time."""

from __future__ import annotations

import os
import signal
import statistics
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import maxclique as mc
from bench import peers
from bench.context import Context, timed
from bench.report import Report
from bench.suites.real_work import power_law_pairs
from maxclique._formats.pairs import format_rows
from maxclique.algorithms import Auto

_IMPORT = (
    "import time, numpy; t = time.perf_counter(); import maxclique; print(time.perf_counter() - t)"
)


def ctrl_c_delay(action: Callable[[], object], after: float) -> float:
    """A timer signal stands in for the key, so that sending it needs no thread."""
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    due = time.perf_counter() + after
    try:
        signal.setitimer(signal.ITIMER_REAL, after)
        action()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return time.perf_counter() - due
    finally:
        signal.signal(signal.SIGALRM, previous)
    return 0.0


def overrun(search: Callable[..., object], limit: float) -> float:
    started = time.perf_counter()
    search(time_limit=limit)
    return max(0.0, time.perf_counter() - started - limit)


def _resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def _latencies(context: Context, report: Report) -> None:
    pairs = np.concatenate([*power_law_pairs(10**6, 10**7, 1)])
    file = context.scratch / "network.txt"
    file.write_bytes(b"".join(format_rows("%d %d\n", pairs)))
    network, dense = mc.Graph.from_edges(pairs), mc.generate.gnp(2000, 0.9)
    reading = timed(partial(mc.read, file))[0]
    phases: tuple[tuple[str, Callable[..., object], float, bool], ...] = (
        ("reading 10 million edges", partial(mc.read, file), reading, False),
        (
            "ordering 20,000 dense vertices",
            partial(mc.max_clique, mc.generate.gnp(20_000, 0.5)),
            0.4,
            True,
        ),
        (
            "ordering 10 million sparse edges",
            partial(mc.max_clique, mc.generate.gnp(10**6, 2e-5)),
            1.0,
            True,
        ),
        ("local search", partial(mc.max_clique, dense, algorithm="local"), 0.4, True),
        ("proof", partial(mc.max_clique, dense, algorithm=Auto(local_search=False)), 0.4, True),
        ("listing, dense", lambda: deque(mc.maximal_cliques(dense), 0), 0.4, False),
        ("listing, sparse", partial(mc.count_maximal_cliques, network), 1.5, False),
    )
    for name, action, span, has_deadline in phases:
        moments = [span * step / 8 for step in range(1, 9)]
        report.add(
            {
                "phase": name,
                "worst delay of Ctrl-C, ms": 1000 * max(ctrl_c_delay(action, m) for m in moments),
                "worst overrun of a deadline, ms": 1000 * max(overrun(action, m) for m in moments)
                if has_deadline
                else None,
            }
        )


def _short_deadline() -> str:
    graph = mc.generate.gnp(2000, 0.9)
    times, sizes = [], []
    for seed in range(200):
        started = time.perf_counter()
        sizes.append(mc.max_clique(graph, time_limit=0.01, seed=seed).size)
        times.append(1000 * (time.perf_counter() - started))
    return (
        "A limit of 10 ms on G(2000, 0.9) returns after a median of "
        f"{statistics.median(times):.1f} ms; {sum(t <= 15 for t in times)} of {len(times)} calls "
        f"take at most 15 ms, and the worst {max(times):.1f} ms. The median clique is "
        f"{statistics.median(sizes):.0f}; one second gives "
        f"{mc.max_clique(graph, time_limit=1).size}."
    )


def _small_calls(context: Context) -> list[str]:
    graphs = [mc.generate.gnp(50, 0.5, seed=seed) for seed in range(100)]
    ours = timed(lambda: [mc.max_clique(graph) for graph in graphs])[0] / len(graphs)
    lines = [f"A call on a built G(50, 0.5) takes {1e6 * ours:.0f} µs."]
    if "networkx" in context.peers:
        import networkx as nx

        converted = list(map(peers.as_networkx, graphs))
        theirs = timed(lambda: [nx.max_weight_clique(g, None) for g in converted])[0] / len(graphs)
        lines.append(
            f"networkx.max_weight_clique takes {1e6 * theirs:,.0f} µs, {theirs / ours:.0f} times "
            f"as long."
        )
    before = _resident_megabytes()
    for call in range(100_000):
        mc.max_clique(graphs[call % 100])
    return [
        *lines,
        f"100,000 such calls change resident memory by {_resident_megabytes() - before:+.1f} MB.",
    ]


def embedding(context: Context) -> Report:
    """Ctrl-C and deadlines in each phase, small calls, memory and import time."""
    report = Report()
    imports = [float(subprocess.check_output([sys.executable, "-c", _IMPORT])) for _ in range(9)]
    report.summary += [
        _short_deadline(),
        *_small_calls(context),
        f"import maxclique adds {1000 * statistics.median(imports):.0f} ms to import numpy.",
    ]
    _latencies(context, report)
    return report
