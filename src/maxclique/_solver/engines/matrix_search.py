"""The portfolio of local searches on a bit matrix, as an engine."""

from __future__ import annotations

from maxclique._solver import thresholds
from maxclique._solver.engines.branch_and_bound import price_of_matrix
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.portfolio import Portfolio
from maxclique._solver.team import team_size


def suits_matrix_search(part: Part) -> bool:
    n = part.storage.n_vertices
    if not part.is_independent:
        return True
    is_dense = 2 * part.storage.n_edges >= thresholds.DENSE_CONFLICTS * n * n
    return is_dense and n <= thresholds.LARGEST_COMPLEMENT


class MatrixSearch(Engine):
    _portfolio: Portfolio | None = None

    @staticmethod
    def price(part: Part) -> float | None:
        if not suits_matrix_search(part):
            return None
        # The proof's first turn finishes most small graphs sooner than a search can start.
        is_small = part.storage.n_vertices <= thresholds.SMALL_PART
        return 1 if is_small and not part.outlook.proved else price_of_matrix(part)

    def claim(self, turn: Turn) -> int:
        outlook = self.part.outlook
        if self._portfolio is None:
            return 1
        if outlook.is_remote:
            return 0
        if outlook.is_hopeless:
            return 8 * turn.work
        if outlook.trusts_orbits:
            return int(min(outlook.search_due, turn.work // 4))
        due = outlook.search_due / team_size(self.part.control, turn.threads)
        return int(min(max(due, 4 * turn.work * outlook.is_within_reach), 8 * turn.work))

    def advance(self, work: int, turn: Turn) -> None:
        part = self.part
        if self._portfolio is None:
            task = part.clique_task()
            if nodes := part.outlook.resumed_nodes:  # Or every call would make the same moves.
                task = task._replace(seed=task.seed + nodes)
            self._portfolio = Portfolio(task)
            part.outlook.has_search = True
        size = team_size(part.control, turn.threads) if work > 1 else 1
        self._portfolio.advance(max(work // part.step_cost, 1), size)
        part.outlook.searched += work * size
