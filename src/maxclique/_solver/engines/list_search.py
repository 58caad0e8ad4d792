"""Local search for an independent set, on adjacency lists."""

from __future__ import annotations

import numpy as np

from maxclique._solver import thresholds
from maxclique._solver.annealing import Annealer, mixture, recombination
from maxclique._solver.engines.matrix_search import suits_matrix_search
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.team import run_round, team_size
from maxclique._types import Flags


class ListSearch(Engine):
    """Each thread anneals a set of its own, and every finished run is mixed into the best one."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._annealers = {0: Annealer(part, part.task.seed + part.outlook.resumed_nodes)}
        self._best = self._annealers[0].flags.copy()
        self._value = self._spent = self._improved_at = self._next_recombination = 0
        self._recent: list[Flags] = []
        self._keep(self._best)

    @staticmethod
    def price(part: Part) -> float | None:
        return 0 if part.is_independent else None

    def claim(self, turn: Turn) -> int:
        part, outlook = self.part, self.part.outlook
        if outlook.is_sure or suits_matrix_search(part):
            return int(min(outlook.search_due, turn.work // 4))
        patience = thresholds.IDLE_WORK_A_VERTEX * part.storage.n_vertices
        is_stale = self._spent > 3 * self._improved_at + patience
        work = turn.work // 2 if is_stale else 3 * turn.work
        return (
            work if outlook.left > thresholds.FAR_FROM_PROOF else int(min(work, outlook.search_due))
        )

    def advance(self, work: int, turn: Turn) -> None:
        part = self.part
        size = team_size(part.control, turn.threads) if work >= thresholds.SHARED_ROUND else 1

        def job(worker: int) -> None:
            if worker not in self._annealers:
                self._annealers[worker] = Annealer(part, part.task.seed + (worker << 44))
            self._annealers[worker].work(work)

        if part.hint is not None:
            self._mix_in(part.hint)
            part.hint = None
        try:
            run_round(part.control, size, job, pause_helpers=False)
        finally:
            for annealer in self._annealers.values():
                while annealer.finished:
                    self._take_run(annealer.finished.pop())
                if annealer.value > self._value:
                    self._keep(annealer.flags.copy())
        part.outlook.searched += work * size
        self._spent += work

    def _take_run(self, flags: Flags) -> None:
        self._mix_in(flags)
        self._recent = [flags, *self._recent[: thresholds.RECOMBINED_RUNS - 1]]
        if len(self._recent) > 2 and self._spent >= self._next_recombination:
            seed = self.part.task.seed + self._spent
            if found := recombination(self.part, [self._best, *self._recent], seed):
                self._mix_in(found[0])
                self._next_recombination = self._spent + 4 * found[1]

    def _mix_in(self, flags: Flags) -> None:
        self._keep(mixture(self.part, self._best, flags))

    def _keep(self, flags: Flags) -> None:
        value = self.part.control.offer(np.flatnonzero(flags).astype(np.int32))
        if value > self._value:
            self._improved_at = self._spent
        self._best, self._value = flags, value


class StandInSearch(ListSearch):
    """For the components that are too large for a named algorithm."""

    @staticmethod
    def price(part: Part) -> float | None:
        is_large = part.storage.n_vertices > thresholds.LARGEST_PROMISED
        return 0 if part.is_independent and is_large else None

    def claim(self, turn: Turn) -> int:
        return turn.work

    def advance(self, work: int, turn: Turn) -> None:
        super().advance(work, turn)
        part = self.part
        budget = thresholds.LIST_WORK_A_VERTEX * part.storage.n_vertices
        self.is_done = not part.task.has_limit and part.outlook.searched >= budget
