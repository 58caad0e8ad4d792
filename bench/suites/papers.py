"""The tables of the five publications, run again."""

from __future__ import annotations

import dataclasses
import math
import re
import statistics
from collections import Counter, defaultdict
from typing import Any, Literal

import maxclique as mc
from bench.catalogue import BenchError, published
from bench.context import Context, Instance
from bench.report import Exact, Figure, Report
from maxclique.algorithms import Amts, Mcs

COMPARED = ("carraghan-pardalos", "mcp", "dcl", "balas-yu", "tabaris")
_SWITCHES = {
    "no clique vertices": "clique_vertices",
    "no first colouring": "greedy_first_colouring",
    "no Re-NUMBER": "renumber",
}


def comparison(context: Context) -> Report:
    """Hansen and Mladenović's Tables 1 to 3: mean milliseconds over ten graphs a cell."""
    report, limit = Report(), context.limit(0.15)
    deviations: list[float] = []
    for cell in published("comparison.csv"):
        n, density = int(cell["n"]), float(cell["density"])
        if not context.wants(f"{n}-{density}"):
            continue
        graphs = [
            mc.generate.gnp(n, density, seed=1000 * n + 10 * round(100 * density) + s)
            for s in range(10)
        ]
        sizes = [mc.max_clique(graph).size for graph in graphs]
        times = {}
        for name in COMPARED:
            runs = [mc.max_clique(graph, algorithm=name, time_limit=limit) for graph in graphs]
            if any(
                not run.size <= size <= run.upper_bound
                for run, size in zip(runs, sizes, strict=True)
            ):
                raise BenchError(f"{name} is wrong on G({n}, {density})")
            times[name] = Figure(
                1000 * statistics.mean(run.seconds for run in runs),
                "" if all(run.optimal for run in runs) else ">",
            )
        # Both means are of ten graphs. Ten equal sizes still leave the spread of one odd graph.
        error = max(statistics.stdev(sizes), math.sqrt(0.1)) * math.sqrt(2 / 10)
        deviations.append((statistics.mean(sizes) - float(cell["mean"])) / error)
        finished = [name for name in times if not times[name].mark]
        fastest = min(finished, key=lambda name: times[name].value, default="none in time")
        report.add(
            {
                "n": n,
                "density": density,
                **times,
                "fastest": fastest,
                "mean size": float(statistics.mean(sizes)),
                "paper": float(cell["mean"]),
            }
        )
    if not deviations:
        return report
    within = [sum(abs(z) <= width for z in deviations) for width in (2, 3)]
    report.summary = [
        f"Of {len(deviations)} mean sizes, {within[0]} are within two standard errors of the "
        f"paper's and {within[1]} within three; the mean deviation is "
        f"{statistics.mean(deviations):+.2f} standard errors.",
        "Fastest: "
        + ", ".join(
            f"{name} in {count} cells"
            for name, count in Counter(row["fastest"] for row in report.rows).most_common()
        )
        + ".",
    ]
    return report


def _nodes(instance: Instance, options: Mcs, start: Any, limit: float) -> Figure:
    result = instance.solve(algorithm=options, initial=start, time_limit=limit)
    return Figure(result.stats.nodes, "" if result.optimal else ">")


def mcs(context: Context) -> Report:
    """Maslov et al.'s Table 1: the nodes of `mcs`, with all enhancements, none, and all but one.

    It starts from a clique of the size that their ILS found, or on other graphs from that of ours.
    """
    report, limit, base = Report(), context.limit(60), Mcs(ils=False)
    paper = {row["graph"]: row for row in published("mcs.csv")}
    plain = dataclasses.replace(base, clique_vertices=False, greedy_first_colouring=False)
    for instance in context.instances(paper):
        theirs = {k: int(x) for k, x in paper.get(instance.name, {}).items() if x.isdecimal()}
        size = theirs.get("start")
        terms = {"target": size, "threads": 1} if size else {"algorithm": "ils"}
        start = instance.solve(time_limit=limit if size else None, **terms).vertices[:size]
        row: dict[str, Any] = {"graph": instance.name, "start": len(start)}
        row |= {"paper": theirs.get("nodes"), "ours": _nodes(instance, base, start, limit)}
        row["ours / paper"] = row["paper"] and row["ours"].over(Figure(row["paper"]))
        row["paper's MCS"] = theirs.get("MCS nodes")
        row["our MCS"] = _nodes(instance, plain, None, limit)
        row["no start"] = _nodes(instance, base, None, limit)
        for column, switch in _SWITCHES.items():
            row[column] = _nodes(
                instance, dataclasses.replace(base, **{switch: False}), start, limit
            )
        report.add(row)
    report.summary.append(f"A search that was stopped after {limit:g} s is marked with >.")
    return report


def _best_known(instance: Instance, context: Context) -> int:
    if instance.best is None:
        context.note("Where no value is known, that of one second of `auto` serves.")
    return int(instance.best or instance.solve(time_limit=1).size)


def amts(context: Context) -> Report:
    """Wu and Hao's Table 1: 100 runs of `amts` with their k, L and 10^8 moves."""
    report, paper = Report(), {row["graph"]: row for row in published("amts.csv")}
    for instance in context.instances(under="dimacs/"):
        depth: Literal["4k", "nk"] = "4k" if re.match(r"brock|san(?!r)", instance.name) else "nk"
        k, theirs = _best_known(instance, context), paper.get(instance.name, {})
        terms = {"target": k, "max_iterations": 10**8, "time_limit": context.time_limit}
        runs = [
            instance.solve(algorithm=Amts(depth=depth), seed=seed, **terms)
            for seed in context.seeds(100)
        ]
        gaps = Counter(min(max(k - run.size, 0), 2) for run in runs)
        successes = [run for run in runs if run.size >= k]
        rate = sum(run.stats.moves for run in runs) / sum(run.seconds for run in runs)
        ours = {
            "quality": "-".join(str(gaps[gap]) for gap in range(3)),
            "mean size": Exact(statistics.fmean(run.size for run in runs)),
            "seconds": statistics.fmean(run.seconds for run in successes) if successes else None,
            "moves a second": round(rate),
        }
        row: dict[str, Any] = {
            "graph": instance.name,
            "vertices": instance.graph.n_vertices,
            "k": k,
        }
        for column, value in ours.items():
            text = theirs.get(column, "")
            row |= {column: value, f"paper's {column}": int(text) if text.isdecimal() else text}
        report.add(row)
    reached = sum(row["seconds"] is not None for row in report.rows)
    report.summary += [
        "Quality counts the runs that reach k, k - 1 and less. Seconds are the mean of a success.",
        f"k is reached on {reached} of {len(report.rows)} graphs.",
    ]
    return report


def columns(context: Context) -> Report:
    """McCaffrey's searches with their default budget: per cent below the best known sizes."""
    report = Report()
    gaps: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for instance in context.instances(under="dimacs/"):
        family, best = re.split(r"\d|_a", instance.name)[0], _best_known(instance, context)
        for name in ("greedy", "tabu"):
            sizes = [instance.solve(algorithm=name, seed=seed).size for seed in range(3)]
            gaps[family][name].append(100 - 100 * statistics.median(sizes) / (best or 1))
        if instance.name == "C2000.9":
            runs = [
                instance.solve(algorithm="tabu", target=76, seed=s, time_limit=60) for s in range(5)
            ]
            seconds = statistics.median(run.seconds for run in runs)
            report.summary.append(
                f"tabu reaches 76 on C2000.9 in {sum(run.size >= 76 for run in runs)} of 5 runs, "
                f"after a median of {seconds:.2f} s."
            )
    for family, by_name in gaps.items():
        row: dict[str, Any] = {"family": family, "graphs": len(by_name["greedy"])}
        for name, values in by_name.items():
            row |= {
                f"{name}, mean": round(statistics.mean(values), 1),
                f"{name}, worst": round(max(values), 1),
            }
        report.add(row)
    every = [gap for by_name in gaps.values() for gap in by_name["greedy"]]
    report.summary.append(
        f"greedy is within 5 per cent on {sum(gap <= 5 for gap in every)} of {len(every)} graphs."
    )
    return report
