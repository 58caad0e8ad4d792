"""The best clique within a deadline. A run is stopped on seeing the known value, never told it."""

from __future__ import annotations

import statistics
from typing import Any

import maxclique as mc
from bench import peers
from bench.context import Context, Instance, published
from bench.report import Report

AGAINST_NUMVC = (
    "C1000.9",
    "C2000.9",
    "brock400_2",
    "brock800_4",
    "keller6",
    "MANN_a45",
    "MANN_a81",
    "san1000",
    "frb45-21-1",
    "frb53-24-1",
    "frb59-26-1",
)


def _race(instance: Instance, short_by: int = 0, **keywords: Any) -> mc.Result:
    enough = (instance.best or 0) - short_by
    return instance.solve(progress=lambda snapshot: snapshot.best >= enough, **keywords)


def _found_at(result: mc.Result) -> float:
    return result.stats.history[-1][0]


def deadline(context: Context) -> Report:
    """`auto` on two threads on the DIMACS graphs: 10 s with three seeds, then 120 s with one.

    With `--time-limit`, only the first runs are made.
    """
    report = Report()
    paper = {row["graph"]: int(row["successes"]) for row in published("amts.csv")}
    short = f"{context.limit(10):g} s"
    limits = (short,) if context.time_limit else (short, "120 s")
    hits = {lead + limit: 0 for lead in ("", "shuffled, ") for limit in limits}
    for original in context.instances(under="dimacs/"):
        row: dict[str, Any] = {
            "graph": original.name,
            "known": original.best,
            "AMTS paper, % of runs": paper[original.name],
        }
        for lead, instance in (("", original), ("shuffled, ", original.shuffled())):
            runs = [
                _race(instance, threads=2, time_limit=context.limit(10), seed=s) for s in range(3)
            ]
            middle = sorted(runs, key=lambda run: (-run.size, _found_at(run)))[1]
            row |= {lead + short: middle.size, f"{lead}found at": _found_at(middle)}
            if context.time_limit:
                continue
            longer = (
                runs[0]
                if runs[0].size == instance.best
                else _race(instance, threads=2, time_limit=120)
            )
            row[f"{lead}120 s"] = longer.size
        for column in hits:
            hits[column] += row[column] >= original.best
        report.add(row)
    report.summary = [
        f"{name}: {count} of {len(report.rows)} reach the best known size."
        for name, count in hits.items()
    ]
    return report


def local(context: Context) -> Report:
    """`local` on one thread for 10 s, five runs, against NuMVC."""
    report, seconds = Report(), int(context.limit(10))
    for instance in context.instances(AGAINST_NUMVC):
        runs = [
            _race(instance, algorithm="local", threads=1, time_limit=seconds, seed=s)
            for s in range(5)
        ]
        sizes = sorted(run.size for run in runs)
        row: dict[str, Any] = {
            "graph": instance.name,
            "known": instance.best,
            "our runs": " ".join(map(str, sizes)),
            "ours": sizes[2],
        }
        if "numvc" in context.peers:
            theirs = [peers.numvc(instance, context, seconds) for _ in range(3)]
            # Three equal runs fix the median of five.
            theirs += [
                peers.numvc(instance, context, seconds) for _ in range(2 * (len({*theirs}) > 1))
            ]
            row |= {
                "NuMVC's runs": " ".join(map(str, sorted(theirs))),
                "NuMVC": int(statistics.median(theirs)),
            }
        report.add(row)
    if "numvc" in context.peers:
        gaps = [row["ours"] - row["NuMVC"] for row in report.rows]
        report.summary.append(
            f"Above NuMVC on {sum(g > 0 for g in gaps)} graphs, below it on "
            f"{sum(g < 0 for g in gaps)}."
        )
    return report
