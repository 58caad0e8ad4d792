"""The portfolio of local searches on a bit matrix, as an engine."""

from __future__ import annotations

from maxclique._solver.engine import Engine, Report
from maxclique._solver.engines.search.portfolio import Portfolio
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import MATRIX, Part
from maxclique._solver.policy import Budget
from maxclique._solver.team import team_size

_SMALL_PART = 64
"""Up to this size, the proof's first turn mostly ends sooner than a search can start."""
_DENSE = 1 / 16
"""From this density of conflicts, it makes far quicker moves than the search on lists."""
_NARROW = 512
"""Up to this size, a row is one cache line and starting costs next to nothing."""


def step_cost(n: int, is_weighted: bool, solution_size: int) -> float:
    """With weights, each candidate for a swap is looked up in a whole row."""
    return 2 + n / 300 + n * solution_size / 45_000 if is_weighted else 1 + n / 1_500


def _step_cost(part: Part) -> float:
    return step_cost(part.storage.n_vertices, part.control.weights is not None, part.solution_size)


class MatrixSearch(Engine):
    name = "tabu search"
    views = (MATRIX,)
    is_search = certifies = True  # It claims no bound.
    uses_threads = True

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        task = part.clique_task()
        if part.resumed_nodes:  # Or every call would make the same moves.
            task = task._replace(seed=task.seed + part.resumed_nodes)
        self._portfolio = Portfolio(task)

    @staticmethod
    def price(part: Part) -> float:
        n = part.storage.n_vertices
        if part.is_independent and n > _NARROW:
            return 4 * n * _step_cost(part)
        return n <= _SMALL_PART

    def prospects(self) -> Prospects:
        # It moves through a whole row at a time, which is wasted where conflicts are few.
        part, n = self.part, self.part.storage.n_vertices
        fit = min(max(part.density / _DENSE, 1 / 3 / part.step_cost), 1)
        return Prospects((8 if part.control.weights is None else 4) * fit, 1_000 * fit * n)

    def advance(self, budget: Budget) -> Report:
        part, portfolio = self.part, self._portfolio
        size = team_size(part.task, budget.threads) if budget.work > 1 or budget.meanwhile else 1
        cost, before = _step_cost(part), portfolio.used
        portfolio.advance(max(int(budget.work / cost), 1), size, budget.meanwhile)
        return Report(int((portfolio.used - before) * cost), reached=portfolio.reached)
