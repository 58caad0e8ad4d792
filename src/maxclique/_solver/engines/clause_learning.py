"""Asking for one vertex from each clique of a partition, by clause learning.

That either finds a set that meets the bound, or lowers the bound.
"""

from __future__ import annotations

import numpy as np

from maxclique._core import cdcl, clique_partition, walk
from maxclique._solver import thresholds
from maxclique._solver.encoding import Encoding
from maxclique._solver.part import Engine, Part, Turn

_STEPS_A_UNIT = 10
_REGROUPINGS = 6
_CLAUSES_AT_ONCE = 20_000


class ClauseLearning(Engine):
    outlasts_reductions = True

    _encoding: Encoding | None = None
    _walk: walk.Walk | None = None
    _spent = 0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        lists = part.conflicts()
        self._partition = clique_partition.Partition(
            lists.offsets, lists.neighbours, part.control, part.task.seed
        )

    @staticmethod
    def price(part: Part) -> float | None:
        if not part.is_independent or part.control.weights is not None:
            return None
        n_edges = part.storage.n_edges
        return n_edges if n_edges <= thresholds.LARGEST_ENCODED else None

    def claim(self, turn: Turn) -> int:
        return 4 * turn.work if self.part.outlook.side_share(self._spent) > 0 else 0

    def advance(self, work: int, turn: Turn) -> None:
        control = self.part.control
        if self._encoding is None:
            if self._find_partition() and self._is_tight():
                self._encoding = self._encode()
            if self._encoding is None:
                self.is_done = True
                return
        steps, solver = work * _STEPS_A_UNIT, self._solver
        outcome = solver.run(steps - steps // 4)
        self.part.outlook.proved += work
        self._spent += work
        if outcome == cdcl.REFUTED:
            control.tighten(self._partition.n_cliques - 1)
            self.is_done = True
        elif outcome == cdcl.SATISFIED:
            control.offer(self._encoding.solution_of(solver.values()))
        elif not control.must_stop():
            self._wander(self._encoding, steps // 4)

    def _find_partition(self) -> bool:
        partition, rng = self._partition, np.random.default_rng(self.part.task.seed)
        if not partition.build(3):
            return False
        for attempt in range(_REGROUPINGS):
            sizes = np.bincount(partition.owners)
            keys = rng.random(len(sizes)) + sizes * (attempt % 3 - 1)
            if not partition.regroup(np.argsort(keys[partition.owners]).astype(np.int32)):
                return False
            if attempt >= 1 and partition.n_cliques == len(sizes):
                break
        self.part.control.tighten(partition.n_cliques)
        return not self.part.control.must_stop()

    def _is_tight(self) -> bool:
        """Whether a set may meet the partition. Local search often ends a little short of one."""
        n_cliques, control = self._partition.n_cliques, self.part.control
        is_near = control.best + 3 >= thresholds.NEAR_PARTITION * n_cliques
        return is_near and n_cliques <= control.bound

    def _encode(self) -> Encoding | None:
        encoding, control = Encoding(self._partition.owners), self.part.control
        if not encoding.build(self.part.conflicts(), control):
            return None
        self._solver = cdcl.Solver(encoding.n_variables, control)
        for start in range(0, len(encoding.starts), _CLAUSES_AT_ONCE):
            starts = encoding.starts[start : start + _CLAUSES_AT_ONCE + 1]
            self._solver.add_clauses(starts, encoding.literals)
            if control.must_stop():
                return None
        self._solver.prefer(encoding.values_of(control.solution()))
        return encoding

    def _wander(self, encoding: Encoding, steps: int) -> None:
        """Random formulas yield to a walk long before they yield to learning."""
        control = self.part.control
        if self._walk is None:
            values, seed = self._solver.values(), self.part.task.seed
            self._walk = walk.Walk(encoding.starts, encoding.literals, values, control, seed)
        self._walk.run(steps)
        if not self._walk.n_false:
            control.offer(encoding.solution_of(self._walk.values))
