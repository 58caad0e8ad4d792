"""The pictures of a study, and that of the suite `shuffled`."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from bench.report import Report
from bench.study import Row
from bench.summary import Summary, profile, value_at
from maxclique._system.atomic import replacing

_MOST_PANELS = 12
_DASHES = ("-", "--", "-.", ":")


def _style(summary: Summary, label: str) -> dict[str, Any]:
    """Dashes keep equal curves apart, also in print."""
    index = summary.labels.index(label)
    return {"color": colormaps["tab10"](index % 10), "linestyle": _DASHES[index % 4], "lw": 1.8}


def _save(figure: Figure, path: Path, summary: Summary | None = None) -> None:
    if summary:
        lines = [Line2D([], [], label=x, **_style(summary, x)) for x in summary.labels]
        figure.legend(handles=lines, loc="outside right center", frameon=False)
    with replacing(path) as file:
        figure.savefig(file, format="png", dpi=110)


def _use_log_scale(axes: Axes, least: float, most: float) -> None:
    axes.set(xscale="log", xlim=(least, max(most, 10 * least)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)


def _panels(
    figure: Figure, summary: Summary, title: str
) -> Iterator[tuple[Axes, str, dict[str, list[Row]]]]:
    """One for each graph, or for those that took longest."""

    def effort(graph: str) -> float:
        runs = [run for each in summary.runs[graph].values() for run in each]
        return statistics.fmean(min(summary.time(run), run.time_limit) for run in runs)

    slowest = sorted(summary.runs, key=effort)[-_MOST_PANELS:]
    if len(slowest) < len(summary.runs):
        title += f", on the {len(slowest)} slowest of {len(summary.runs)} graphs"
    columns = 2 if len(slowest) == 4 else min(len(slowest), 3)
    rows = math.ceil(len(slowest) / columns)
    figure.set_size_inches(3.2 * max(columns, 1.5) + 1.8, 2.6 * rows + 0.9)
    figure.suptitle(title)
    figure.supxlabel("seconds", size="medium")
    for index, graph in enumerate((x for x in summary.runs if x in slowest), 1):
        axes, target = figure.add_subplot(rows, columns, index), summary.targets[graph]
        caption = graph if target is None else f"{graph}, target {target:,.12g}"
        axes.set_title(caption, size="medium", parse_math=False)
        yield axes, graph, summary.runs[graph]


def time_to_target(summary: Summary) -> Figure:
    """The curve of an algorithm with misses ends below 100%."""
    figure = Figure(layout="constrained")
    for axes, _, runs in _panels(figure, summary, f"Time to {summary.goal}"):
        times = {label: np.sort([summary.time(run) for run in runs[label]]) for label in runs}
        limit = next(iter(runs.values()))[0].time_limit
        finite = [limit, *(t for each in times.values() for t in each if t < math.inf)]
        least, most = min(finite) / 2, max(finite)
        for label, each in times.items():
            edges = np.array([least, *each[each <= most], most])
            shares = np.searchsorted(each, edges, "right") / len(each)
            axes.step(edges, shares, where="post", **_style(summary, label))
        _use_log_scale(axes, least, 1.2 * most)
        axes.set_ylim(-0.04, 1.04)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.supylabel(f"runs that have reached the {summary.goal}", size="medium")
    return figure


def performance_profile(summary: Summary) -> Figure:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes, ratios = figure.subplots(), summary.ratios()
    finite = sorted({1.0, *(x for each in ratios.values() for x in each if x < math.inf)})
    factors = [*finite, max(2 * finite[-1], 10)]
    for label, each in ratios.items():
        if each:
            own = sorted({1.0, *(x for x in each if x < math.inf), factors[-1]})
            axes.step(own, [profile(each, x) for x in own], where="post", **_style(summary, label))
    _use_log_scale(axes, 1, factors[-1])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.0f}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(
        title=f"Performance profile of the time to {summary.goal}",
        xlabel="within this factor of the fastest algorithm",
        ylabel=f"share of {len(ratios[summary.labels[0]]):,} pairs of graph and seed",
        ylim=(-0.04, 1.04),
    )
    return figure


def value_against_time(summary: Summary) -> Figure:
    """A run with no solution yet ranks last, so the median starts when most runs have one."""
    figure = Figure(layout="constrained")
    for axes, graph, runs in _panels(figure, summary, "Best value so far: median and range"):
        every = [run for each in runs.values() for run in each]
        most = max(max(run.time_limit, run.seconds or 0) for run in every)
        least = max(min([most, *(run.history[0][0] for run in every if run.history)]), 1e-6) / 1.5
        moments = np.geomspace(least, 1.2 * most, 300)
        sign = -1 if every[0].problem.endswith("vertex-cover") else 1
        for label, each in runs.items():
            values = np.array([[value_at(run, t) for t in moments] for run in each], float)
            ranked = -sign * np.sort(-sign * values, axis=0)  # The best first, and NaN last.
            style = _style(summary, label)
            axes.step(moments, ranked[len(each) // 2], where="post", **style)
            band = {"color": style["color"], "alpha": 0.15, "lw": 0}
            axes.fill_between(
                moments, ranked[0], np.fmin.reduce(sign * values) * sign, step="post", **band
            )
        if target := summary.targets[graph]:
            axes.axhline(target, color="grey", lw=0.6, zorder=0)
            # The first solutions are so poor that they would flatten all that matters.
            gaps = [abs(target - run.value) for run in every if run.value is not None]
            firsts = [abs(target - run.history[0][1]) for run in every if run.history]
            reach = min(
                max([abs(target) / 4, *(1.5 * gap for gap in gaps)]), max(firsts, default=0)
            )
            reach = reach or abs(target) / 10
            axes.set_ylim(*sorted((target - 1.05 * sign * reach, target + 0.08 * sign * reach)))
        _use_log_scale(axes, least, 1.2 * most)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.supylabel("value", size="medium")
    return figure


def save_all(summary: Summary, folder: Path) -> None:
    for draw in (time_to_target, performance_profile, value_against_time):
        _save(draw(summary), folder / f"{draw.__name__.replace('_', '-')}.png", summary)


def plot_solved(report: Report, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for column, label in (("seconds", "maxclique"), ("momc", "MoMC")):
        times = sorted(
            row[column].value for row in report.rows if not getattr(row[column], "mark", True)
        )
        axes.step(times, range(1, len(times) + 1), where="post", marker="o", label=label)
    axes.set(xscale="log", xlabel="seconds for one graph, one thread", ylabel="graphs proven")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend()
    _save(figure, path)
