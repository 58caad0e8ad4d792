"""Graphs proven against time, for us and for MoMC."""

from __future__ import annotations

from pathlib import Path

from bench.report import Report


def plot_solved(report: Report, path: Path) -> None:
    from matplotlib.figure import Figure as Picture

    picture = Picture(figsize=(7, 4), dpi=110, layout="constrained")
    axes = picture.subplots()
    for column, label in (("seconds", "maxclique"), ("momc", "MoMC")):
        times = sorted(
            row[column].value for row in report.rows if not getattr(row[column], "mark", True)
        )
        axes.step(times, range(1, len(times) + 1), where="post", marker="o", label=label)
    axes.set(
        xscale="log",
        xlabel="seconds for one graph, one thread",
        ylabel="graphs proven",
        yticks=range(0, 16, 3),
    )
    axes.grid(alpha=0.3)
    axes.legend()
    picture.savefig(path)
