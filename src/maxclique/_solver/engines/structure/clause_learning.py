"""Asking for one vertex from each clique of a partition, by clause learning.

That either finds a set that meets the bound, or lowers the bound.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from maxclique._core import cdcl, clique_partition, walk
from maxclique._solver.engine import SteppedEngine, Steps, paced
from maxclique._solver.engines.structure.encoding import Encoding
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.team import run_round, team_size

_STEPS_A_UNIT = 14
_REGROUPINGS = 6
_CLAUSES_AT_ONCE = 20_000
_CLAUSES_A_VERTEX = 8
"""With more conflicts than this, local search tends to find the set first."""
_LONGEST_BOUT = 400_000
"""The work after which learning and the walk change places."""
NEAR_PARTITION = Knob("near_partition", 0.93, 0.0)
"""It goes on if the incumbent is within three of this share of the cliques."""


class ClauseLearning(SteppedEngine):
    name = "clause learning"
    views = (LISTS,)
    outlasts_reductions = uses_threads = True

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        lists = part.conflicts()
        self._partition = clique_partition.Partition(
            lists.offsets, lists.neighbours, part.control, part.task.seed
        )

    @staticmethod
    def price(part: Part) -> float | None:
        return part.n_conflicts + 1 if part.control.weights is None else None

    @staticmethod
    def memory(part: Part) -> int:
        return 200 * part.storage.n_vertices + 80 * part.n_conflicts

    def prospects(self) -> Prospects:
        n, n_conflicts = self.part.storage.n_vertices, self.part.n_conflicts
        fit = min(_CLAUSES_A_VERTEX * n / (n_conflicts + 1), 1)
        # It gains nothing until the very end, however well it is doing.
        return Prospects(3 * fit, 100_000_000 + 2_000 * n_conflicts)

    def course(self) -> Steps[None]:
        yield from self._find_partition()
        if not self._is_tight():
            return
        encoding, control = Encoding(self._partition.owners), self.part.control
        yield from encoding.build(self.part.conflicts())
        solver = cdcl.Solver(encoding.n_variables, control)
        for start in range(0, len(encoding.starts), _CLAUSES_AT_ONCE):
            starts = encoding.starts[start : start + _CLAUSES_AT_ONCE + 1]
            solver.add_clauses(starts, encoding.literals)
            yield len(starts)
        solver.prefer(encoding.values_of(control.solution()))
        yield from self._decide(encoding, solver)

    def _find_partition(self) -> Steps[None]:
        partition, rng = self._partition, np.random.default_rng(self.part.task.seed)
        yield from paced(partition, partial(partition.build, 3), _STEPS_A_UNIT)
        for attempt in range(_REGROUPINGS):
            sizes = np.bincount(partition.owners)
            keys = rng.random(len(sizes)) + sizes * (attempt % 3 - 1)
            order = np.argsort(keys[partition.owners]).astype(np.int32)
            yield from paced(partition, partial(partition.regroup, order), _STEPS_A_UNIT)
            if attempt >= 1 and partition.n_cliques == len(sizes):
                break
        self.claim(partition)

    def claim(self, partition: clique_partition.Partition) -> None:
        self.part.control.cap_optimum(partition.n_cliques)

    def _is_tight(self) -> bool:
        """Whether a set may meet the partition. Local search often ends a little short of one."""
        n_cliques, control = self._partition.n_cliques, self.part.control
        is_near = control.best + 3 >= NEAR_PARTITION.under(self.part.task.tuning) * n_cliques
        return is_near and n_cliques <= control.bound

    def _decide(self, encoding: Encoding, solver: cdcl.Solver) -> Steps[None]:
        """Random formulas yield to a walk long before they yield to learning."""
        part, control, outcome = self.part, self.part.control, -1
        walks = list[walk.Walk]()

        def wander(work: int) -> None:
            walks[0].run(work * _STEPS_A_UNIT)
            if not walks[0].n_false:
                control.offer(encoding.solution_of(walks[0].values))

        def learn(work: int) -> None:
            nonlocal outcome
            if (outcome := solver.run(work * _STEPS_A_UNIT)) == cdcl.SATISFIED:
                control.offer(encoding.solution_of(solver.values()))

        def side_by_side(worker: int) -> None:
            if not worker and self.budget.meanwhile:
                self.budget.meanwhile()
            (learn if worker else wander)(work if worker else work // 2)

        while self._partition.n_cliques <= control.bound:
            work = min(self.budget.work, _LONGEST_BOUT) + 4
            if walks and team_size(part.task, self.budget.threads) > 1:
                run_round(control, 2, side_by_side, pause_helpers=False)
            else:
                learn(work - work // 4)
                if outcome != cdcl.REFUTED and not control.must_stop():
                    formula = encoding.starts, encoding.literals
                    walks = walks or [walk.Walk(*formula, solver.values(), control, part.task.seed)]
                    wander(work // 4)
            if outcome == cdcl.REFUTED:
                control.cap_optimum(self._partition.n_cliques - 1)
                yield work
                return
            yield work
