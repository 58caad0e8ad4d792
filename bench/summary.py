"""Statistics of a study's rows. A run that misses its goal is never dropped."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence

from bench.context import beats
from bench.report import Exact, Figure, Report, geometric_mean
from bench.study import Row

_SHORTEST = 1e-6
"""No time is less, so that every ratio exists."""


def best_of(problem: str, values: Iterable[float | None]) -> float | None:
    choose = min if problem.endswith("vertex-cover") else max
    return choose((value for value in values if value is not None), default=None)


def mean_and_median(times: Sequence[float], limit: float) -> tuple[Figure, Figure]:
    """An infinite time counts as the limit. A figure that it could raise is marked as a bound."""
    counted = [limit if time == math.inf else time for time in times]
    median = statistics.median(counted)
    return (
        Figure(statistics.fmean(counted), ">" * (math.inf in times)),
        Figure(float(median), ">" * (median != statistics.median(times))),
    )


class Summary:
    """The goal of a run is a "proof", or the "target": the best value known or found by any run."""

    def __init__(self, rows: Sequence[Row], goal: str) -> None:
        self.rows, self.goal = rows, goal
        self.labels = list(dict.fromkeys(row.label for row in rows))
        self.runs: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        """By graph, and then by algorithm."""
        self.targets: dict[str, float | None] = {}
        for row in rows:
            self.runs[row.graph][row.label].append(row)
            values = self.targets.get(row.graph), row.known, row.value
            self.targets[row.graph] = best_of(row.problem, values)

    def time(self, row: Row) -> float:
        """The seconds to its goal, or infinity."""
        target = self.targets[row.graph]
        if row.value is None or target is None or beats(row.problem, target, row.value):
            return math.inf
        if self.goal == "target":
            return max(row.seconds_to_best or 0, _SHORTEST)
        return max(row.seconds or 0, _SHORTEST) if row.status == "optimal" else math.inf

    def contradictions(self) -> list[str]:
        return [
            f"{row.label} bounds {row.graph} by {row.bound} with seed {row.seed}, "
            f"but {target} is attained"
            for row in self.rows
            if row.bound is not None
            and (target := self.targets[row.graph]) is not None
            and beats(row.problem, target, row.bound)
        ]

    def ratios(self) -> dict[str, list[float]]:
        """Dolan and Moré's: each time over the least on the same graph and seed.

        A miss has an infinite ratio, also where all miss. A pair that some algorithm has not been
        given yet is left out.
        """
        times: dict[tuple[str, int], dict[str, float]] = defaultdict(dict)
        for row in self.rows:
            times[row.graph, row.seed][row.label] = self.time(row)
        ratios: dict[str, list[float]] = {label: [] for label in self.labels}
        for each in times.values():
            for label, time in each.items() if len(each) == len(self.labels) else ():
                ratios[label].append(time if time == math.inf else time / min(each.values()))
        return ratios

    def _line(self, runs: list[Row]) -> dict[str, object]:
        first, times = runs[0], [self.time(run) for run in runs]
        values = [run.value for run in runs if run.value is not None]
        misses, failures = times.count(math.inf), sum(run.status == "failed" for run in runs)
        mean_time, median_time = mean_and_median(times, first.time_limit)
        return {
            "graph": first.graph,
            "algorithm": first.label,
            "target": _in_full(self.targets[first.graph]),
            "runs": len(runs),
            "success, %": 100 * (len(runs) - misses) / len(runs),
            "best": _in_full(best_of(first.problem, values)),
            "mean": _in_full(statistics.fmean(values)) if len(values) == len(runs) else None,
            "mean s": mean_time,
            "median s": median_time,
            "timed out": misses - failures,
            "failed": failures,
            "proven": sum(run.status == "optimal" for run in runs),
            "bound": _in_full(_tightest(runs)),
        }

    def table(self) -> Report:
        report = Report([self._line(x) for each in self.runs.values() for x in each.values()])
        goal = "a proof" if self.goal == "proof" else "the target"
        report.summary.append(
            f"Success and times are those to {goal}. The target is the best value known or found. "
            "A miss counts as the time limit, and > marks what is then a lower bound."
        )
        for label in self.labels:
            times = [self.time(row) for row in self.rows if row.label == label]
            successes = len(times) - times.count(math.inf)
            report.summary.append(f"{label} reaches {goal} in {successes} of {len(times)} runs.")
        medians = {(row["graph"], row["algorithm"]): row["median s"] for row in report.rows}
        for label in self.labels[1:]:
            column = f"Median time of {label} / {self.labels[0]}"
            ratios = [
                time.over(medians[graph, self.labels[0]])
                for (graph, own), time in medians.items()
                if own == label and (graph, self.labels[0]) in medians
            ]
            if ratios and geometric_mean(ratios).mark != "?":  # Time-outs on both sides.
                report.summary.append(f"{column}: geometric mean {geometric_mean(ratios)}.")
        report.summary += [f"Contradiction: {text}." for text in self.contradictions()]
        return report


def profile(ratios: Sequence[float], factor: float) -> float:
    """The share of the problems that are solved within this factor of the fastest."""
    return sum(ratio <= factor for ratio in ratios) / len(ratios)


def value_at(row: Row, seconds: float) -> float | None:
    return best_of(row.problem, (value for time, value in row.history if time <= seconds))


def _in_full(value: float | None) -> float | None:
    return Exact(value) if isinstance(value, float) else value


def _tightest(runs: list[Row]) -> float | None:
    choose = max if runs[0].problem.endswith("vertex-cover") else min
    return choose((run.bound for run in runs if run.bound is not None), default=None)
