"""Writing and checking certificates, against the plain solve. One thread, vertices shuffled."""

from __future__ import annotations

import statistics
from collections.abc import Iterable
from functools import partial
from typing import Any

import maxclique as mc
from bench.catalogue import BenchError
from bench.context import Context, Instance, timed
from bench.report import Figure, Report
from bench.suites.packing import packing_rows

_TIMED_FROM = 0.02


def _instances(context: Context) -> tuple[Iterable[Instance], float]:
    """With the seconds within which the plain solve must prove one for it to count."""
    if context.holds("dimacs/"):
        return context.instances(under="dimacs/"), 1
    if context.holds("pace/"):
        return context.instances(), 2
    return packing_rows(context), 10


def certificates(context: Context) -> Report:
    """The folder's quick proofs again, each with a certificate that is then checked."""
    report, path, limit = Report(), context.scratch / "proof", context.limit(30)
    instances, most = _instances(context)
    for instance in (each.shuffled() for each in instances):
        solve = partial(instance.solve, threads=1)
        plain, result = timed(partial(solve, progress=lambda p: p.seconds > most))
        if not result.optimal:
            continue
        written, result = timed(
            partial(solve, certificate=path, progress=lambda p: p.seconds > limit)
        )
        row: dict[str, Any] = {"graph": instance.name, "plain": plain}
        row["write"] = Figure(written, "" if result.optimal else ">")
        if result.optimal:
            check = partial(
                mc.verify_certificate, instance.graph, path, weight=instance.is_weighted
            )
            row["check"], verdict = timed(check)
            if not verdict.optimal or verdict.weight != result.weight:
                raise BenchError(f"the certificate of {instance.name} shows only {verdict.bound}")
            row |= {"bytes": (size := path.stat().st_size), "nodes": (nodes := result.stats.nodes)}
            row["bytes a node"] = size / nodes if nodes > 1000 else None
            row["both / plain"] = (written + row["check"]) / plain if plain > _TIMED_FROM else None
        report.add(row)
    ratios = [row["both / plain"] for row in report.rows if row.get("both / plain")]
    lacking = [row["graph"] for row in report.rows if row["write"].mark]
    if ratios:
        mean = statistics.geometric_mean(ratios)
        report.summary.append(f"both / plain: geometric mean {mean:.3g}, worst {max(ratios):.3g}.")
    report.summary.append(
        f"Certified: {len(report.rows) - len(lacking)} of {len(report.rows)}. "
        f"Left out: {', '.join(lacking) or 'none'}."
    )
    return report
