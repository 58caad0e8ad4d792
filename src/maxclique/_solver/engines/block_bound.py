"""The block bound, and a search that uses it at every node when it is nearly tight."""

from __future__ import annotations

import math

from maxclique import _kernels
from maxclique._solver import thresholds
from maxclique._solver.blocks import Blocks
from maxclique._solver.engines.branch_and_bound import price_of_matrix
from maxclique._solver.part import Engine, Part, Turn
from maxclique._types import Indices

_STEPS_A_UNIT = 30


class BlockBound(Engine):
    outlasts_reductions = True

    _labels: Indices | None = None
    _search: _kernels.block_search.BlockSearch | None = None
    _total = math.inf
    _attempts = _budget = 0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._blocks = Blocks(part)

    @staticmethod
    def price(part: Part) -> float | None:
        n = part.storage.n_vertices
        if (
            n > thresholds.LARGEST_IN_BLOCKS
            or 2 * part.n_conflicts > thresholds.BLOCK_CONFLICTS * n * n
        ):
            return None
        if not part.is_independent and price_of_matrix(part) is None:
            return None
        return (10_000 + 4 * part.n_conflicts + n * n // 64) * part.step_cost

    def claim(self, turn: Turn) -> int:
        if self._labels is None:
            return turn.work
        if not self._is_near():
            has_attempts = self._attempts < len(thresholds.BLOCK_DENSITIES)
            return min(turn.work * has_attempts, self.part.outlook.side_share(self._blocks.work))
        return turn.work // 8 if self.part.outlook.is_sure else 2 * turn.work

    def _is_near(self) -> bool:
        control = self.part.control
        step = control.best / max(self.part.solution_size, 1)
        return self._total - control.best <= thresholds.NEAR_BLOCKS * max(step, 1)

    def advance(self, work: int, turn: Turn) -> None:
        control, densities = self.part.control, thresholds.BLOCK_DENSITIES
        self._budget += work
        self.part.outlook.proved += work
        while self._attempts < len(densities) and self._blocks.work < self._budget:
            self._attempts += 1
            self._attempt(densities[self._attempts - 1], work)
            is_far = self._total > thresholds.PROMISING_BLOCKS * control.best + 2
            if (is_far and (self._labels is None or self._attempts > 1)) or control.must_stop():
                self.is_done = True
                return
        if self._attempts == len(densities) and self._is_near():
            self._search_by_blocks(work)

    def _attempt(self, excess: float, work: int) -> None:
        blocks, control = self._blocks, self.part.control
        if (labels := blocks.communities(excess, self.part.task.seed)) is None:
            return
        if blocks.total(labels) <= thresholds.PROMISING_BLOCKS * control.best + 2:
            blocks.improve(labels, max(work, 20 * len(labels) ** 2 // 100))
        if (total := blocks.total(labels)) < self._total:
            self._labels, self._total = labels, total
            control.tighten(total)

    def _search_by_blocks(self, work: int) -> None:
        assert self._labels is not None
        control = self.part.control
        if self._search is None:
            blocks = Blocks.members(self._labels)
            if max(map(len, blocks)) > 64:
                self.is_done = True
                return
            rows = self.part.clique_task().storage.as_rows()
            self._search = _kernels.block_search.BlockSearch(rows, blocks, len(rows), control)
        if self._search.run(work * _STEPS_A_UNIT):
            control.tighten(0)
