"""Improving a solution by solving regions of it exactly, with the tables of elimination."""

from __future__ import annotations

import numpy as np

from maxclique._core import bags, cores, locality, tables
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn
from maxclique._types import Indices

_STEPS_A_UNIT = 12


class RegionSearch(Engine):
    """Regions grow while their tables stay small. It pays on graphs that are thin but rugged."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._rng = np.random.default_rng(part.task.seed)
        self._weights = part.weights()
        self._chosen = np.zeros(part.storage.n_vertices, np.uint8)
        self._value = self._spent = self._budget = self._improved_at = 0
        self._size = 100.0

    @staticmethod
    def price(part: Part) -> float | None:
        n, n_edges = part.storage.n_vertices, part.storage.n_edges
        is_thin = part.is_independent and n_edges <= thresholds.THIN_EDGES_A_VERTEX * n
        return 100_000 + 100 * n if is_thin else None

    def claim(self, turn: Turn) -> int:
        if self.part.outlook.is_sure:
            return 0
        is_stale = self._spent > 2 * self._improved_at + 1_000 * self.part.storage.n_vertices
        return int(min(turn.work // (4 if is_stale else 1), max(self.part.outlook.search_due, 0)))

    def advance(self, work: int, turn: Turn) -> None:
        part, control = self.part, self.part.control
        solution = control.solution()
        if (value := int(self._weights[solution].sum())) > self._value:
            self._chosen[:], self._value = 0, value
            self._chosen[solution] = 1
        self._budget += work
        before = self._value
        while self._spent < self._budget and not control.must_stop():
            self._improve_region()
        part.outlook.searched += work
        if self._value > before:
            self._improved_at, part.hint = self._spent, self._chosen.copy()
            control.offer(np.flatnonzero(self._chosen).astype(np.int32))

    def _improve_region(self) -> None:
        lists = self.part.conflicts()
        centre, size = int(self._rng.integers(lists.n_vertices)), int(self._size)
        region = locality.free_region(lists.offsets, lists.neighbours, self._chosen, centre, size)
        self._spent += 1_000 + 10 * size
        if not len(region):
            return
        best = self._solve(region)
        self._size = min(max(self._size * (0.9 if best is None else 1.03), 20), lists.n_vertices)
        if best is not None:
            self._value += int(self._weights[best].sum())
            self._value -= int(self._weights[region] @ self._chosen[region])
            self._chosen[region] = 0
            self._chosen[best] = 1

    def _solve(self, region: Indices) -> Indices | None:
        lists, control = self.part.conflicts(), self.part.control
        if (inside := cores.subgraph(lists.offsets, lists.neighbours, region, control)) is None:
            return None
        seed = int(self._rng.integers(2**63))
        found, steps = bags.eliminate(*inside, 30, bags.LEAST_FILL, seed, control)
        self._spent += steps // _STEPS_A_UNIT
        if found is None:
            return None
        filled = tables.Tables(*inside, self._weights[region], found, control)
        if filled.steps > thresholds.REGION_STEPS + 200 * len(region):
            return None
        self._spent += filled.run(2**62) // _STEPS_A_UNIT
        solution = filled.solution()
        return None if solution is None else region[solution]
