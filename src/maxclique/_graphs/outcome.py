"""The last check of every reader and converter: does the graph fit the data that it came from?

Each guess about a layout has a blind spot, and a wrong one tends to end in one of a few ways.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from maxclique._common.types import Array
from maxclique._graphs.scores import Threshold
from maxclique._graphs.storage import Storage
from maxclique.errors import GraphFormatWarning

Warn: TypeAlias = Callable[[str], None]

_NEARLY_ALL = 0.9
"""Rounding leaves a few zeros in a matrix of correlations."""


def warn(message: str) -> None:
    """It points at the caller's line, however deep in the package it is raised."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("maxclique."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GraphFormatWarning, stacklevel=level)


class Evidence(NamedTuple):
    scores: Callable[[], Array] | None = None
    """Of the pairs, or of a sample of them. Asked for only if the graph is in doubt."""
    scores_each_vertex: bool = False
    """A matrix has no zero on its diagonal, as one of similarities."""
    n_rows: int = 0
    """Of a table whose columns were guessed."""
    n_loops: int = 0
    """Among those rows. Counted only if there is no edge."""
    unused_share: float = 0
    """Of the cells that name vertices, the share that is in other columns than the ends."""
    advice: str = ""
    """What else they may be."""


def check(
    storage: Storage, evidence: Evidence, threshold: Threshold | None, report: Warn = warn
) -> None:
    if doubt := _of_rows(storage, evidence, threshold) or _of_scores(storage, evidence, threshold):
        report(doubt)


def _of_rows(storage: Storage, evidence: Evidence, threshold: Threshold | None) -> str | None:
    if evidence.n_loops == evidence.n_rows > 1:
        return (
            "every row joins a vertex to itself, so there are no edges; "
            "if the ends are in other columns, set the option columns"
        )
    if evidence.n_loops < evidence.n_rows and not storage.n_edges and threshold is None:
        return "no pair is listed in both directions, so no edges are left (option directed)"
    if evidence.unused_share > 0.5:
        return (
            "most names stand in columns that were not read; if each row is one edge, "
            f"name its ends with the option columns{evidence.advice}"
        )
    return None


def _of_scores(storage: Storage, evidence: Evidence, threshold: Threshold | None) -> str | None:
    n, n_edges = storage.n_vertices, storage.n_edges
    n_pairs = n * (n - 1) // 2
    if threshold is not None:
        is_extreme = not n_edges
    elif evidence.scores_each_vertex:
        is_extreme = n > 2 and n_edges >= _NEARLY_ALL * n_pairs
    else:  # A triangle with weights is nothing unusual.
        is_extreme = n > 3 and n_edges == n_pairs
    if not is_extreme or evidence.scores is None:
        return None
    scores = np.asarray(evidence.scores(), np.float64)
    if not (scores := scores[~np.isnan(scores)]).size:
        return None
    scores = np.abs(scores) if threshold and threshold.absolute else scores
    low, high = scores.min(), scores.max()
    if threshold is not None:
        limit = "at_most" if threshold.at_least is None else "at_least"
        kind = "absolute scores" if threshold.absolute else "scores"
        return f"no edges are left by the option {limit}: the {kind} run from {low:g} to {high:g}"
    if low == high != 0:
        return None
    return (
        f"{'every' if n_edges == n_pairs else 'nearly every'} pair became an edge, whatever its "
        f"score ({low:g} to {high:g}); to keep only some, set the option at_least or option at_most"
    )
