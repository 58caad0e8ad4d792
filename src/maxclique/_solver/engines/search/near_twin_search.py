"""Annealing on a stand-in that keeps one vertex of each group of near-twins.

Where a vertex has hundreds of neighbours that nearly share its conflicts, as among close points,
a move on the whole graph is slow and mostly swaps like for like. The stand-in is a subgraph, so its
solutions hold for the whole graph and its bounds do not. Each one is drawn afresh, is finer than
the last, and holds the best solution so far. The annealing polishes that on the whole graph.
"""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Flags
from maxclique._core import near_twins
from maxclique._graphs.storage import induced
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.engines.search.annealing import Annealer, mixture
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part

LARGEST_STAND_IN = Knob("largest_stand_in", 0.6, 1.0)
"""It ends once the kept vertices have more than this share of the ends of all conflicts."""
_MANY_CONFLICTS = 32
"""With fewer than this many for each vertex, near-twins are unlikely, and the price rises."""


class NearTwinSearch(SteppedEngine):
    name = "near-twins"
    views = (LISTS,)
    is_search = certifies = True  # It claims no bound.

    @staticmethod
    def price(part: Part) -> float:
        n = part.storage.n_vertices
        # Where most pairs conflict, the landmarks are so few that groups arise by chance.
        by_chance = (16 * part.density) ** 2 * part.n_conflicts
        return n * (_MANY_CONFLICTS * n / (part.n_conflicts + 1)) ** 2 + by_chance

    @staticmethod
    def memory(part: Part) -> int:
        return 100 * part.storage.n_vertices + 4 * part.n_conflicts

    def prospects(self) -> Prospects:
        return Prospects(8, 1_000 * self.part.storage.n_vertices)

    def course(self) -> Steps[None]:
        part, lists, control = self.part, self.part.conflicts(), self.part.control
        graph, degrees = (lists.offsets, lists.neighbours, part.weights()), lists.degrees()
        most_ends = LARGEST_STAND_IN.under(part.task.tuning) * len(lists.neighbours)
        best, landmarks = np.zeros(lists.n_vertices, np.uint8), 4
        while True:
            seed = (part.task.seed + (landmarks << 44)) % 2**64
            is_kept = near_twins.representatives(*graph, landmarks, seed, control)
            yield lists.n_vertices * (4 + landmarks) // 16
            if is_kept is None or (ends := int(degrees[is_kept > 0].sum())) >= most_ends:
                return
            if control.size and part.weights() @ best < control.best:
                best = np.zeros_like(best)
                best[control.solution()] = 1
            yield lists.n_vertices // 4 + ends // 32
            found = yield from self._anneal(is_kept | best, best, seed)
            best = part.hint = yield from mixture(part, best, found)
            self.reached = control.offer(np.flatnonzero(best).astype(np.int32))
            landmarks += landmarks // 8 + 1

    def _anneal(self, is_kept: Flags, start: Flags, seed: int) -> Steps[Flags]:
        part, kept = self.part, np.flatnonzero(is_kept).astype(np.int32)
        if (inside := induced(part.conflicts(), kept, part.control)) is None:
            return start
        weights = None if part.control.weights is None else part.control.weights[kept]
        control = part.control.side_search(len(kept), weights)
        control.forget_goal()
        control.offer(np.flatnonzero(start[kept]).astype(np.int32))
        stand_in = Part(part.task._replace(storage=inside, control=control), is_independent=True)
        annealer = Annealer(stand_in, seed)
        annealer.reheat(5)
        while not annealer.finished and not part.control.must_stop():
            work = annealer.work(min(self.budget.work, len(kept)) + 1)
            if annealer.value > part.control.best:
                part.control.offer(kept[annealer.flags > 0])
            yield work
        found = np.zeros_like(start)
        found[kept] = annealer.finished[0] if annealer.finished else annealer.flags
        return found
