"""Starting orders and upper bounds from partitions into independent sets."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Indices
from maxclique._solver.knobs import Knob
from maxclique._solver.task import Task
from maxclique._system import kernels

MOST_PARTITIONS = Knob("most_partitions", 48, 2)
"""Attempts at a partition into independent sets. Later ones hardly ever find a better one."""
_TIGHT_PARTITIONS = 4
"""With weights, a class for each vertex of the solution is no proof. This many are compared."""
_STUCK_GAP = 80
"""Stop seeking a partition when failed attempts * (classes - best clique) exceeds this: a wide gap
seldom closes."""


def _choices(classes: Indices) -> tuple[int, float]:
    """The number of classes, and the logarithm of the ways to take at most one vertex of each."""
    sizes = np.bincount(classes)
    return len(sizes), float(np.log1p(sizes).sum())


def _settings(effort: int) -> tuple[int, int]:
    """The moves a vertex, and the regroupings."""
    return min(4 + 4 * effort, 40), min(10 + 30 * effort, 300)


class Orders:
    """A series of ever more thorough attempts, which ends early where they do not help."""

    def __init__(self, task: Task, degeneracy_order: Indices) -> None:
        self._task = task
        self._order = degeneracy_order
        self._attempts = self._stalls = 0
        self._best_bound: int | None = None
        self.n_classes = len(degeneracy_order)
        self._classes: Indices | None = None
        self._partitioner: kernels.partition.Partitioner | None = None

    @property
    def next_cost(self) -> int:
        return self.cost_of(self._attempts)

    def cost_of(self, effort: int) -> int:
        """In units of work."""
        n, (moves, regroupings) = len(self._order), _settings(effort)
        return n * (2 * moves + regroupings * (1 + self.n_classes // 64) // 4) * (1 + n // 2048)

    @property
    def worthwhile(self) -> bool:
        if self._best_bound is None:
            return not self._attempts
        gap = self._best_bound - self._task.control.best
        is_stuck = self._task.control.weights is None and self._stalls * gap > _STUCK_GAP
        return (
            not is_stuck
            and self._attempts < MOST_PARTITIONS.under(self._task.tuning)
            and self._best_bound <= 1.4 * self._task.control.best
        )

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
        self._task.control.cap_optimum(bound)
        self._stalls += self._best_bound is not None and bound >= self._best_bound
        if self._best_bound is not None and bound > self._best_bound:
            return None
        self._best_bound = bound
        self._classes = classes
        return self._order_by(classes)

    def draw(self, effort: int) -> Indices | None:
        """The order by a new partition, however many classes it has. None after a stop."""
        if (classes := self._partition(effort)) is None:
            return None
        self.n_classes = int(classes.max()) + 1
        return self._order_by(classes)

    def most_uneven(self) -> Indices:
        """The order by the last advance or a new partition, whichever offers fewer choices."""
        tries = (self._partition() for _ in range(_TIGHT_PARTITIONS - 1))
        classes = min((each for each in (self._classes, *tries) if each is not None), key=_choices)
        self.n_classes = int(classes.max()) + 1
        return self._order_by(classes)

    def _order_by(self, classes: Indices) -> Indices:
        weights, sizes = self._task.control.weights, np.bincount(classes)
        classes = classes[self._order]
        # The prover pays a class off from its lightest member, and must redo all that follow it.
        within = () if weights is None else (-weights[self._order],)
        return self._order[np.lexsort((*within, classes, -sizes[classes]))]

    def _partition(self, effort: int | None = None) -> Indices | None:
        """By default, the next of the series."""
        task, settings = self._task, _settings(self._attempts if effort is None else effort)
        if self._partitioner is None:
            rows = kernels.matrix.complement(task.storage.as_rows())
            self._partitioner = kernels.partition.Partitioner(rows, task.control, task.seed)
        self._attempts += effort is None
        return self._partitioner.attempt(*settings)
