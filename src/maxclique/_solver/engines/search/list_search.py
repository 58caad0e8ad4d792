"""Local search for an independent set, on adjacency lists."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Flags
from maxclique._solver.engine import Report, SteppedEngine, Steps
from maxclique._solver.engines.search.annealing import MOST_RUNS, Annealer, mixture, recombination
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LARGEST_PROMISED, LISTS, Part
from maxclique._solver.policy import Budget
from maxclique._solver.task import UNLIMITED
from maxclique._solver.team import run_round, team_size

_SHARED_WORK = 50_000
"""Less is not worth a thread."""
_SPARSE = 1 / 32
"""Up to this density of conflicts, its moves are as quick as those on a matrix."""
_TRIAL_RUNS = 4
"""The first runs are too short to show what the method can reach."""
_SUBSTITUTE_WORK_A_VERTEX = 130
"""Its budget where it substitutes for a named algorithm, in a call without a limit."""


class ListSearch(SteppedEngine):
    """Each thread anneals a set of its own, and every finished run is mixed into the best one."""

    name = "annealing"
    views = (LISTS,)
    is_search = certifies = True  # It claims no bound.
    uses_threads = True

    _value = _record = _spent = _n_runs = _next_recombination = 0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._annealers = {0: Annealer(part, part.task.seed + part.resumed_nodes)}
        self._best = self._annealers[0].flags.copy()
        self._recent: list[Flags] = []
        self._keep(self._best)

    @staticmethod
    def price(part: Part) -> float | None:
        return 0 if part.is_independent else 5_000 + part.n_conflicts // 4

    def prospects(self) -> Prospects:
        # A move goes through the lists of several vertices, which is slow where conflicts are many.
        fit = min(max(_SPARSE / max(self.part.density, 1e-9), self.part.step_cost / 6), 1)
        return Prospects(2 * fit, 1_300 * fit * self.part.storage.n_vertices)

    def course(self) -> Steps[None]:
        part = self.part
        while True:
            if (hint := part.hint) is not None:
                part.hint = None
                yield from self._mix_in(hint)
            yield self._anneal()
            for annealer in list(self._annealers.values()):
                while annealer.finished:
                    yield from self._take_run(annealer.finished.pop())

    def _anneal(self) -> int:
        """It leaves some of the budget for mixing the runs in."""
        part, budget, used = self.part, self.budget, []
        work = max(3 * budget.work // 4, min(budget.work, _SHARED_WORK))
        is_shared = work >= _SHARED_WORK or budget.meanwhile is not None
        size = team_size(part.task, budget.threads) if is_shared else 1

        def job(worker: int) -> None:
            if budget.meanwhile and not worker:
                budget.meanwhile()
            if worker not in self._annealers:
                self._annealers[worker] = Annealer(part, part.task.seed + (worker << 44))
            used.append(self._annealers[worker].work(UNLIMITED // 16 if worker else work))

        try:
            run_round(part.control, size, job)
        finally:
            for annealer in self._annealers.values():
                if annealer.value > self._value:
                    self._keep(annealer.flags.copy())
        self._spent += work
        return sum(used) + 100

    def _take_run(self, flags: Flags) -> Steps[None]:
        self._n_runs += 1
        if self._n_runs >= _TRIAL_RUNS:
            self.reached = max(self.reached or 0, self._record, int(self.part.weights() @ flags))
        yield from self._mix_in(flags)
        self._recent = [flags, *self._recent[: MOST_RUNS - 1]]
        if len(self._recent) > 2 and self._spent >= self._next_recombination:
            seed, self._next_recombination = self.part.task.seed + self._spent, self._spent
            steps = recombination(self.part, [self._best, *self._recent], seed)
            if (found := (yield from self._postponing(steps))) is not None:
                yield from self._mix_in(found)

    def _postponing(self, steps: Steps[Flags | None]) -> Steps[Flags | None]:
        """Recombinations get a fifth of the work: each puts the next off by four times its own."""
        try:
            while True:
                self._next_recombination += 4 * (work := next(steps))
                yield work
        except StopIteration as end:
            found: Flags | None = end.value
            return found

    def _mix_in(self, flags: Flags) -> Steps[None]:
        self._keep((yield from mixture(self.part, self._best, flags)))

    def _keep(self, flags: Flags) -> None:
        before = self.part.control.best
        self._value = self.part.control.offer(np.flatnonzero(flags).astype(np.int32))
        self._best = flags
        if self._value > before:  # Mixtures are its own too, unless they only repeat a record.
            self._record = self._value


class SubstituteSearch(ListSearch):
    """For the components that are too large for a named algorithm."""

    @staticmethod
    def price(part: Part) -> float | None:
        is_large = part.storage.n_vertices > LARGEST_PROMISED
        return 0 if part.is_independent and is_large else None

    def prospects(self) -> Prospects:
        # The named algorithm may use up the limit on another component before the next round.
        return super().prospects()._replace(first_step=self.part.storage.n_vertices)

    def advance(self, budget: Budget) -> Report:
        report, part = super().advance(budget), self.part
        is_spent = self._spent >= _SUBSTITUTE_WORK_A_VERTEX * part.storage.n_vertices
        return report._replace(is_done=is_spent and not part.task.has_limit)
