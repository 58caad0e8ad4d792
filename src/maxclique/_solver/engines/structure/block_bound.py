"""The block bound, and a search that uses it at every node when it is nearly tight."""

from __future__ import annotations

import math

from maxclique._common.types import Indices
from maxclique._solver.engine import SteppedEngine, Steps, paced
from maxclique._solver.engines.structure.blocks import DENSITIES, Blocks
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, MATRIX, Part
from maxclique._system import kernels

_STEPS_A_UNIT = 45
_PROMISING = 1.3
"""A partition whose sum is further above the incumbent is not worth improving."""
_NEAR = 3
"""Within this many vertices of the incumbent, the blocks get a search of their own."""
_PROMISE = 400_000
"""That search has no estimate, but mostly ends within about this much work, or not for long."""


class BlockBound(SteppedEngine):
    name = "blocks"
    views = (MATRIX, LISTS)
    outlasts_reductions = True

    _labels: Indices | None = None
    _total = math.inf

    @staticmethod
    def price(part: Part) -> float:
        n = part.storage.n_vertices
        n_blocks = n / (1 + 2 * part.n_conflicts / n)
        steps = 2_000 + 2 * part.n_conflicts + n * n // 128 + n_blocks * (500 + 5 * n_blocks)
        return steps * part.step_cost

    @staticmethod
    def memory(part: Part) -> int:
        """The search keeps a few words for each vertex and block."""
        return 4 * part.storage.n_vertices**2 + 64 * part.n_conflicts

    def prospects(self) -> Prospects:
        # Blocks that matter are dense with conflicts, and stand out within a few rounds.
        # A near-join is mostly settled within twice the price.
        price = int(self.price(self.part))
        return Prospects(4, 100_000 + price, 2 * price)

    def course(self) -> Steps[None]:
        blocks, control = Blocks(self.part), self.part.control
        for attempt, excess in enumerate(DENSITIES):
            yield from self._attempt(blocks, excess)
            if self._total > _PROMISING * control.best + 2 and (self._labels is None or attempt):
                return
        assert self._labels is not None
        if max(map(len, members := Blocks.members(self._labels))) > 64:
            return
        while not self._is_near():
            yield self.budget.work
        rows = self.part.clique_task().storage.as_rows()
        search = kernels.block_search.BlockSearch(rows, members, len(rows), control)
        for work in paced(search, search.run, _STEPS_A_UNIT):
            self.promise = _PROMISE if search.work < 5 * _PROMISE * _STEPS_A_UNIT else math.inf
            yield work
        control.mark_optimal()

    def _is_near(self) -> bool:
        control = self.part.control
        step = control.best / max(self.part.solution_size, 1)
        return self._total - control.best <= _NEAR * max(step, 1)

    def _attempt(self, blocks: Blocks, excess: float) -> Steps[None]:
        control = self.part.control
        labels = blocks.communities(excess, self.part.task.seed)
        yield blocks.take_work()
        if labels is None:
            return
        yield from blocks.solve_each(labels)
        if blocks.total(labels) <= _PROMISING * control.best + 2:
            yield from blocks.improve(labels, max(self.budget.round, len(labels) ** 2 // 5))
        if (total := blocks.total(labels)) < self._total:
            self._labels, self._total = labels, total
            control.cap_optimum(total)
