"""The search for one vertex in each clique of conflicts, as in timetables and puzzles."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Indices
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import MATRIX, Part
from maxclique._solver.task import UNLIMITED
from maxclique._solver.team import run_round, team_size
from maxclique._system import kernels

FULLEST_CHOICE = Knob("fullest_choice", 0.75, 0.0)
"""It ends at once if the incumbent meets less than this share of the classes."""
_TRIAL_A_VERTEX = 30
"""After this much work it must be near a full choice, or as good as the other searches."""


def _partitioning_work(part: Part) -> int:
    n = part.storage.n_vertices
    return 1_000 + 8 * n + n * n // 256 + n * part.solution_size * (n // 1024) // 64


class PartitionSearch(SteppedEngine):
    name = "one of each"
    views = (MATRIX,)
    is_search = uses_threads = certifies = True  # Its one bound does not count in a certificate.

    @staticmethod
    def price(part: Part) -> float | None:
        control = part.control
        if control.weights is not None:
            return None
        # A partition that can be met is seldom far below the greedy one.
        doubt = max(control.bound / (2 * control.best + 1), 1) ** 4
        return _partitioning_work(part) * doubt

    @staticmethod
    def memory(part: Part) -> int:
        return part.storage.n_vertices**2

    def prospects(self) -> Prospects:
        # It gains little until the very end, and ends by itself where it does not belong. With
        # few choices in a class, clause learning and the other searches do as well.
        n = self.part.storage.n_vertices
        choices = n / max(self.part.solution_size, 1)
        return Prospects(min(choices**2 / 4, 64), 1_000_000 * n)

    def course(self) -> Steps[None]:
        part, control, n = self.part, self.part.control, self.part.storage.n_vertices
        conflicts = kernels.matrix.complement(part.clique_task().storage.as_rows())
        classes = kernels.partition.Partitioner(conflicts, control, part.task.seed).attempt(8, 10)
        if classes is None:
            return
        sizes = np.bincount(classes).astype(np.int32)
        control.cap_optimum(len(sizes))
        if control.best < FULLEST_CHOICE.under(part.task.tuning) * len(sizes) or control.proven:
            return
        yield _partitioning_work(part)
        starts, vertex_at = _slots(classes, sizes)
        searches: dict[int, kernels.one_of_each.OneOfEach] = {}

        def job(worker: int) -> None:
            if self.budget.meanwhile and not worker:
                self.budget.meanwhile()
            if worker not in searches:
                by_slots = kernels.matrix.subgraph(conflicts, vertex_at)
                seed = (part.task.seed + part.resumed_nodes + (worker << 44)) % 2**64
                given = by_slots, vertex_at, starts, sizes, control, seed
                searches[worker] = kernels.one_of_each.OneOfEach(*given)
            searches[worker].run(UNLIMITED if worker else moves)

        cost = 0.8 + len(vertex_at) / 8_000
        trial = _TRIAL_A_VERTEX * n
        while True:
            work = self.budget.work if trial <= 0 else min(self.budget.work, trial)
            moves, size = int(work / cost) + 1, team_size(part.task, self.budget.threads)
            run_round(control, size, job)
            trial -= work
            yield size * work
            reached = max(search.reached for search in searches.values())
            is_near = reached + 2 + len(sizes) // 25 >= len(sizes) == control.bound
            if trial <= 0 and not is_near:
                self.reached = reached
                if reached < control.best:
                    return


def _slots(classes: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """Each class's first slot, and the vertex in each slot. Gaps repeat the vertex 0."""
    starts = np.empty_like(sizes)
    vertex_at = np.zeros(kernels.one_of_each.place(sizes, starts), np.int32)
    gaps = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    vertex_at[np.arange(len(classes)) + gaps] = np.argsort(classes, kind="stable")
    return starts, vertex_at
