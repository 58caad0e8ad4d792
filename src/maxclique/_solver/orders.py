"""Starting orders and upper bounds from partitions into independent sets."""

from __future__ import annotations

import numpy as np

from maxclique import _kernels
from maxclique._solver import thresholds
from maxclique._solver.task import Task
from maxclique._types import Indices


class Orders:
    """A series of ever more thorough attempts, which ends early where they do not help."""

    def __init__(self, task: Task, degeneracy_order: Indices) -> None:
        self._task = task
        self._order = degeneracy_order
        self._attempts = self._stalls = 0
        self._best_bound: int | None = None
        self.n_classes = len(degeneracy_order)
        self._partitioner: _kernels.partition.Partitioner | None = None

    @property
    def next_cost(self) -> int:
        """In units of work."""
        n = len(self._order)
        effort, regroupings = self._settings()
        return n * (2 * effort + regroupings * (1 + self.n_classes // 64) // 4) * (1 + n // 2048)

    @property
    def worthwhile(self) -> bool:
        if self._best_bound is None:
            return not self._attempts
        gap = self._best_bound - self._task.control.best
        is_stuck = self._task.control.weights is None and self._stalls * gap > thresholds.STUCK_GAP
        return (
            not is_stuck
            and self._attempts < thresholds.MOST_PARTITIONS
            and self._best_bound <= 1.4 * self._task.control.best
        )

    @property
    def is_within_reach(self) -> bool:
        """Whether a slightly better clique would meet a partition, and so end the proof at once."""
        return self._best_bound is not None and self._best_bound <= self._task.control.best + 2

    def _settings(self) -> tuple[int, int]:
        return min(4 + 4 * self._attempts, 40), min(10 + 30 * self._attempts, 300)

    def attempt(self) -> Indices | None:
        """The order by the classes of a new partition; None if it is no advance."""
        weights = self._task.control.weights
        classes = self._partition()
        if classes is None:
            return None
        sizes = np.bincount(classes)
        bound = self.n_classes = len(sizes)
        if weights is not None:
            heaviest = np.zeros(len(sizes), np.int64)
            np.maximum.at(heaviest, classes, weights)
            bound = int(heaviest.sum())
        self._task.control.tighten(bound)
        is_advance = self._best_bound is None or bound < self._best_bound
        self._stalls = 0 if is_advance else self._stalls + 1
        if self._best_bound is not None and bound > self._best_bound:
            return None
        self._best_bound = bound
        classes = classes[self._order]
        return self._order[np.lexsort((classes, -sizes[classes]))]

    def _partition(self) -> Indices | None:
        task, settings = self._task, self._settings()
        if self._partitioner is None:
            rows = _kernels.matrix.complement(task.storage.as_rows())
            self._partitioner = _kernels.partition.Partitioner(rows, task.control, task.seed)
        self._attempts += 1
        return self._partitioner.attempt(*settings)
