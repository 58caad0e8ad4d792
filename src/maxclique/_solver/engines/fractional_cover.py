"""The linear relaxation with cliques and odd cycles, as a bound and as a guide for the search."""

from __future__ import annotations

import math

import numpy as np

from maxclique._core import fractional, sparse_ils
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn

_STEPS_A_UNIT = 25
_CLIQUE_ROUNDS = 5


class FractionalCover(Engine):
    """Rounds of iterations alternate with a search for violated rows. Both grow longer."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        lists = part.conflicts()
        self._relaxation = fractional.Relaxation(
            lists.offsets, lists.neighbours, part.weights(), part.control, part.task.seed
        )
        self._rounds = self._iterations_left = 0
        self._bounds: list[float] = []
        self._last_step = 0

    @staticmethod
    def price(part: Part) -> float | None:
        n_edges = part.storage.n_edges
        if not part.is_independent or n_edges > thresholds.LARGEST_RELAXED:
            return None
        return 20_000 + n_edges

    def claim(self, turn: Turn) -> int:
        outlook = self.part.outlook
        control = self.part.control
        gap = (
            (control.bound - control.best) * max(self.part.solution_size, 1) / max(control.best, 1)
        )
        work = 2 * turn.work if gap < thresholds.WIDE_GAP else 2 * turn.work // 3
        if outlook.is_sure or not self._is_closing():
            work = turn.work // 8
        return min(work, outlook.side_share(self._last_step // _STEPS_A_UNIT))

    def _is_closing(self) -> bool:
        if len(bounds := self._bounds) < 5 * _CLIQUE_ROUNDS:
            return True
        progress = min(bounds[: 2 * len(bounds) // 3]) - min(bounds)
        return progress > thresholds.USEFUL_PROGRESS * (min(bounds) - self.part.control.best - 1)

    def advance(self, work: int, turn: Turn) -> None:
        relaxation, control = self._relaxation, self.part.control
        self._last_step += work * _STEPS_A_UNIT
        rounds = self._rounds
        while relaxation.work < self._last_step and not control.must_stop():
            if not self._iterations_left:
                relaxation.renew_rows(min(8 * max(self._rounds - _CLIQUE_ROUNDS, 0), 1_000))
                self._iterations_left = min(10 + 3 * self._rounds, 500)
                self._rounds += 1
            steps = self._last_step - relaxation.work
            self._iterations_left -= relaxation.iterate(self._iterations_left, steps)
            if not self._iterations_left:
                self._bounds.append(bound := relaxation.bound())
                if bound < control.bound:
                    control.tighten(math.floor(bound))
        self.part.outlook.proved += work
        if self._rounds > max(rounds, _CLIQUE_ROUNDS) and not control.must_stop():
            self._round_off()

    def _round_off(self) -> None:
        part, point = self.part, self._relaxation.point
        lists, likely = part.conflicts(), np.flatnonzero(point > 0.4).astype(np.int32)
        search = sparse_ils.SparseIls(
            lists.offsets, lists.neighbours, part.weights(), part.control, part.task.seed
        )
        search.start_from(likely[np.argsort(point[likely], kind="stable")])
        search.run(min(self._last_step // 200, 100 * lists.n_vertices))
        part.control.offer(np.flatnonzero(search.flags).astype(np.int32))
        part.hint = search.flags
