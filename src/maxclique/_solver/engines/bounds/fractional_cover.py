"""The linear relaxation with cliques and odd cycles, as a bound and as a guide for the search."""

from __future__ import annotations

import itertools
import math

import numpy as np

from maxclique._core import fractional
from maxclique._solver.engine import SteppedEngine, Steps, paced
from maxclique._solver.engines.limited.priced_search import polish_within_limits
from maxclique._solver.engines.search.polishing import polish
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part

_STEPS_A_UNIT = 40
_CLIQUE_ROUNDS = 5
"""Odd cycles are sought only after these, once the point means something."""
_ROUNDS_TO_SETTLE = 16
_ROUNDING_SHARE = 8
"""It rounds its point off whenever its work has grown by one part in this many."""


class FractionalCover(SteppedEngine):
    """Rounds of iterations alternate with a search for violated rows. Both grow longer."""

    name = "fractional cover"
    views = (LISTS,)
    keeps_rows = True  # The limits are rows with prices of their own, and its roundings keep them.

    @staticmethod
    def price(part: Part) -> float:
        return 20_000 + part.n_conflicts

    @staticmethod
    def memory(part: Part) -> int:
        rows, entries = fractional.room_for(part.storage.n_vertices)
        return 120 * part.storage.n_vertices + 80 * rows + 6 * entries

    def prospects(self) -> Prospects:
        size = 20 * self.part.storage.n_vertices + self.part.n_conflicts
        return Prospects(3, _ROUNDS_TO_SETTLE * size)

    def course(self) -> Steps[None]:
        part, lists, control = self.part, self.part.conflicts(), self.part.control
        relaxation = fractional.Relaxation(
            lists.offsets, lists.neighbours, part.weights(), control, part.task.seed
        )
        rounded_at, has_cover = 0, False
        for rounds in itertools.count():
            if part.cover and part.cover.is_whole and not has_cover:
                relaxation.add_cliques(part.cover.sizes, part.cover.members)
                has_cover = True
            reach = min(8 * max(rounds - _CLIQUE_ROUNDS, 0), 1_000)
            relaxation.begin_round(reach, min(10 + 3 * rounds, 500))
            yield from paced(relaxation, relaxation.run, _STEPS_A_UNIT)
            if relaxation.bound() < control.bound:
                self.claim(relaxation)
            since = relaxation.work - rounded_at
            if rounds >= _CLIQUE_ROUNDS and since * _ROUNDING_SHARE > rounded_at + 10**6:
                yield self._round_off(relaxation, since // (16 * _STEPS_A_UNIT))
                rounded_at = relaxation.work

    def _round_off(self, relaxation: fractional.Relaxation, work: int) -> int:
        part, knapsacks = self.part, self.part.control.knapsacks
        likely = np.flatnonzero(relaxation.point > (0.01 if knapsacks else 0.4)).astype(np.int32)
        likely = likely[np.argsort(relaxation.point[likely], kind="stable")]
        if not knapsacks:
            return polish(part, likely, work)
        part.prices = relaxation.knapsack_prices() * knapsacks.factors_per_cost
        part.has_dual_prices = True
        return polish_within_limits(part, likely[::-1].copy(), work)

    def claim(self, relaxation: fractional.Relaxation) -> None:
        self.part.control.cap_optimum(math.floor(relaxation.bound()))
