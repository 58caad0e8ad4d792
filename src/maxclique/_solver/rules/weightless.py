"""Dropping the vertices of weight zero, which all other rules and engines rely on."""

from __future__ import annotations

import numpy as np

from maxclique._graphs.storage import induced
from maxclique._solver.task import Task


def without_weightless(task: Task) -> Task | None:
    """None if the search is over."""
    weights = task.control.weights
    if weights is None or weights.all():
        return task
    kept = np.flatnonzero(weights).astype(np.int32)
    inside = induced(task.storage, kept, task.control)
    return None if inside is None else task.restrict(inside, kept, covers=True)
