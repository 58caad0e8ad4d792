"""Annealing under limits, as an engine. Its prices guide the other engines too."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Indices
from maxclique._core.priced_annealing import PricedAnnealing
from maxclique._solver.engine import Engine, Report
from maxclique._solver.engines.search.annealing import luck
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.policy import Budget
from maxclique._solver.task import UNLIMITED
from maxclique._solver.team import run_round, team_size

_STEPS_A_UNIT = 25
_FIRST_RUN = 200
"""In steps a vertex. Runs then grow by half..."""
_LONGEST_RUN = 20_000
"""...up to this."""
_HOT = 0.2
"""Every other run starts at this share of the mean weight in the set..."""
_MILD, _COLD = 0.2, 0.012
"""...and the others, from the incumbent, at this share of the mean excess. All end at that."""


class _Annealer:
    def __init__(self, part: Part, seed: int, start: Indices) -> None:
        lists, self._control = part.conflicts(), part.control
        assert self._control.knapsacks is not None
        prices = np.zeros(len(self._control.knapsacks)) if part.prices is None else part.prices
        graph = lists.offsets, lists.neighbours, part.weights()
        self.search = PricedAnnealing(*graph, prices, luck(), part.control, seed % 2**64)
        self.search.start_from(start)
        self.n_runs, self._n = 0, lists.n_vertices

    def heat(self, is_hot: bool, steps: int) -> None:
        excess, weight = self.search.mean_excess()
        excess = max(excess, weight / 200, 1e-3)
        first = max(_HOT * weight * is_hot, _MILD * excess)
        # Rounded, so that every platform agrees.
        self.search.heat(first, round((_COLD * excess / first) ** (1 / 28), 4), steps)

    def work(self, steps: int) -> None:
        search, control = self.search, self._control
        last_step = search.work + steps
        while search.work < last_step and not (control.must_stop() or control.paused):
            if search.run(last_step - search.work):
                if is_mild := self.n_runs % 2 == 1:
                    search.start_from(control.solution())
                length = min(int(_FIRST_RUN * 1.5 ** min(self.n_runs, 40)), _LONGEST_RUN)
                self.heat(not is_mild, length * self._n)
                self.n_runs += 1


def polish_within_limits(part: Part, likely: Indices, work: int) -> int:
    """A short, mild run from a set that a relaxation has suggested. Returns the work."""
    annealer = _Annealer(part, part.task.seed + work, likely)
    annealer.heat(False, _STEPS_A_UNIT * work)
    annealer.search.run(UNLIMITED)
    return 500 + annealer.search.work // _STEPS_A_UNIT


class PricedSearch(Engine):
    name = "priced annealing"
    views = (LISTS,)
    is_search = uses_threads = certifies = True  # It claims no bound.
    keeps_rows = True  # Each move evicts until its vertex fits.

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        knapsacks = part.control.knapsacks
        assert knapsacks is not None
        shares = knapsacks.priced_costs(1 / np.maximum(knapsacks.capacities, 1))
        rivals = 1 + part.conflicts().degrees()
        loss = (shares + rivals / max(len(rivals), 1)) / part.weights()
        self._greedy = np.argsort(loss, kind="stable").astype(np.int32)
        self._annealers = {0: _Annealer(part, part.task.seed, self._greedy)}

    @staticmethod
    def price(part: Part) -> float:
        return 0

    def prospects(self) -> Prospects:
        return Prospects(4, 1_000 * self.part.storage.n_vertices)

    def advance(self, budget: Budget) -> Report:
        part, annealers = self.part, self._annealers

        def job(worker: int) -> None:
            if budget.meanwhile and not worker:
                budget.meanwhile()
            if worker not in annealers:
                annealers[worker] = _Annealer(part, part.task.seed + (worker << 44), self._greedy)
            annealers[worker].work(UNLIMITED if worker else _STEPS_A_UNIT * budget.work)

        before = sum([each.search.work for each in annealers.values()])
        size = team_size(part.task, budget.threads) if budget.work > 1 or budget.meanwhile else 1
        run_round(part.control, size, job)
        if annealers[0].n_runs > 2 and not part.has_dual_prices:
            part.prices = annealers[0].search.prices.copy()
        steps = sum([each.search.work for each in annealers.values()]) - before
        reached = max([each.search.reached for each in annealers.values()])
        return Report(steps // _STEPS_A_UNIT + 1, reached=reached)
