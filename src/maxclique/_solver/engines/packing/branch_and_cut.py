"""Branch and cut as an engine: its price, its outlook, its checkpoints and its hand-overs."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from maxclique._solver.cover import cover_of
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.engines.limited.priced_search import polish_within_limits
from maxclique._solver.engines.packing.forest import MOST_BASIC, STEPS_A_UNIT, Forest, room_for
from maxclique._solver.engines.search.polishing import polish
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.saved_proof import TREE
from maxclique._solver.team import team_size

_CONFLICTS_A_RESOURCE = 5
"""A cover with this many conflicts for each clique..."""
_RESOURCES_A_VERTEX = 1.6
"""...and at most this many cliques a vertex, has found the resources of a packing problem."""
PROMISE = 3_000_000
"""Such a problem tends to take about this much work..."""
_HOPELESS = 6e9
"""...unless a tree that has had time to settle expects more than this."""
WIDEST_GAP = 1.15
"""A relaxation that is further above the incumbent says so at once."""
_LONGEST_BOUT = 300_000
"""The work after which it looks at its bound, and shares its nodes out again."""
_POLISHING_SHARE = 1 / 20


class BranchAndCut(SteppedEngine):
    name = "branch and cut"
    views = (LISTS,)
    uses_threads = True
    keeps_alternatives = True  # Its rows hold for every set, and prices cut off only light ones.
    keeps_rows = True  # The limits are rows like the others, and its roundings keep them.

    forest_kind = Forest
    _polished_at = 0

    @staticmethod
    def price(part: Part) -> float:
        if part.page and part.recall(TREE):
            return 0
        # The basis has about a row for each vertex of the solution, and its inverse is dense.
        # The root takes a few pivots for each row.
        size = part.solution_size
        return 4_000 + part.n_conflicts // 32 + size**2 // 4 + size**3 // 100

    @staticmethod
    def memory(part: Part) -> int:
        n, (rows, entries) = part.storage.n_vertices, room_for(part.storage.n_vertices)
        return 16 * min(n, MOST_BASIC.value) ** 2 + n * n // 4 + 170 * rows + 8 * entries

    def prospects(self) -> Prospects:
        warm_up = 82_000 + self.part.n_conflicts // 4 + 2 * self.part.solution_size**2
        # Under limits its dives beat the annealing, which cannot fill a budget exactly.
        is_limited = bool(self.part.control.knapsacks)
        return Prospects(3, warm_up, 2 * int(self.price(self.part)), finds_solutions=is_limited)

    def course(self) -> Steps[None]:
        part, control = self.part, self.part.control
        saved = part.recall(TREE)
        if saved and part.page:
            part.page.keep(TREE, saved.copy)
        cover = yield from cover_of(part, self._expect_rows)
        # Limits keep the relaxation small and tight even where conflicts have no structure.
        if not (cover.is_whole or saved or control.knapsacks):
            return
        self._expect_rows(len(cover.sizes))
        self._gaps: list[tuple[int, int]] = []
        forest = self.forest_kind(part, cover)
        if saved:
            forest.resume(saved)
        else:
            forest.first.plant_root()
        if part.page:
            part.page.keep(TREE, forest.describe)
        while not forest.is_too_large:
            before, budget = forest.work, self.budget
            size = team_size(part.task, budget.threads)
            forest.advance(min(budget.work, _LONGEST_BOUT), size, budget.meanwhile)
            control.tighten(max(bound := forest.bound(), 0))
            if control.knapsacks and forest.first.is_at_root and forest.first.has_all_rows:
                part.prices, part.has_dual_prices = forest.prices_in(forest.first), True
            if not control.must_stop():
                self._look_ahead(forest, bound)
            yield forest.work - before + self._polish(forest) + 50

    def _expect_rows(self, n_rows: float) -> None:
        part = self.part
        self._is_packing = (
            0 < _CONFLICTS_A_RESOURCE * n_rows <= part.n_conflicts
            and n_rows <= _RESOURCES_A_VERTEX * part.storage.n_vertices
        )
        self._promise_if(True)

    def _promise_if(self, is_hopeful: bool) -> None:
        self.promise = PROMISE if self._is_packing and is_hopeful else math.inf

    def _polish(self, forest: Forest) -> int:
        since = forest.work - self._polished_at
        is_due = since * _POLISHING_SHARE > 2_000 + self.part.n_conflicts // 16
        if not is_due or self.part.control.must_stop() or not forest.first.rounded.any():
            return 0
        self._polished_at = forest.work
        likely = np.flatnonzero(forest.first.rounded).astype(np.int32)
        improve = polish_within_limits if self.part.control.knapsacks else polish
        return improve(self.part, likely, int(since * _POLISHING_SHARE / 2))

    def _look_ahead(self, forest: Forest, bound: int) -> None:
        """By the share of the tree that is closed, or the pace of the bound if that is sooner."""
        work, control = forest.work, self.part.control
        root_work = forest.first.root_work // STEPS_A_UNIT
        is_near = bound <= WIDEST_GAP * control.best or not forest.first.has_all_rows
        if forest.first.is_at_root:
            self._promise_if(is_near)
            return
        grown, done = work - root_work, forest.share_done
        self._gaps.append((grown, bound))
        self.left = grown * (1 - done) / done if done else math.inf
        # Each doubling of a tree lowers its bound by about the same amount.
        fall = self._gaps[bisect_left(self._gaps, (grown // 4, 0))][1] - bound
        if fall > 1:
            doublings = min(2 * (bound - control.best) / fall, 200)
            self.left = min(self.left, grown * (2**doublings - 1))
        self.left = max(self.left, grown / 8)
        is_young = grown < 3 * root_work + PROMISE
        self._promise_if(is_near and (is_young or self.left < _HOPELESS))
        control.estimate_share_done(done)
