"""Graphs of rows that are near each other: points, places, bit vectors and words."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from maxclique._common import checks
from maxclique._common.types import Labels
from maxclique._graphs.storage import Storage, from_rows
from maxclique._points import containers, search
from maxclique._points.metrics import METRICS
from maxclique._points.values import RowError
from maxclique._system import kernels
from maxclique._system.cgroups import usable_cpus


def from_points(
    points: Any,
    at_most: float | None,
    at_least: float | None,
    metric: str,
    labels: Any,
    threads: int | None,
    report: Callable[[float], None] = lambda _: None,
) -> tuple[Storage, Labels | None]:
    """`report` is told what share of the search is done."""
    if not isinstance(metric, str) or metric not in METRICS:
        raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
    if at_most is None and at_least is None:
        raise TypeError("from_points needs a limit on the distance: at_most or at_least")
    low = 0.0 if at_least is None else checks.real("at_least", at_least)
    high = math.inf if at_most is None else checks.real("at_most", at_most)
    if low > high:
        raise ValueError(f"at_least must be at most at_most, but {at_least} is above {at_most}")
    threads = usable_cpus() if threads is None else checks.integer("threads", threads, 1, 1024)
    rows, names = containers.unpack(points, labels, metric)
    if not len(rows):
        return from_rows(kernels.matrix.blank(0)), names
    try:
        prepare = METRICS[metric](rows, low, high)
    except RowError as error:
        label = error.row if names is None else names[error.row]
        error.args = (error.describe(label),)
        raise
    return search.near_pairs(len(rows), prepare, threads, report), names
