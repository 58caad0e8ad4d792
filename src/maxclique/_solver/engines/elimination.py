"""Dynamic programming over an elimination order, for parts of small width."""

from __future__ import annotations

from maxclique._core import bags, tables
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn

_STEPS_A_UNIT = 16
_METHODS = (bags.LEAST_DEGREE, bags.SWEEP, bags.LEAST_FILL)


class Elimination(Engine):
    """It tries one order a turn while that is cheap beside the best tables, and then fills them."""

    outlasts_reductions = True

    _tables: tables.Tables | None = None
    _is_narrow = False
    """Some order has had bags that fit a word. If the first has not, no other is tried."""
    _attempts = _debt = _filled = 0

    @staticmethod
    def price(part: Part) -> float | None:
        n, n_edges = part.storage.n_vertices, part.storage.n_edges
        if not part.is_independent or n > thresholds.LARGEST_ELIMINATED or n_edges > 32 * n:
            return None
        if part.is_split and n > thresholds.LARGEST_BESIDE_KERNEL:
            return None
        return 30 * n

    def claim(self, turn: Turn) -> int:
        if self._tables is None:
            return turn.work
        is_quickest = self._tables.steps < 4 * _STEPS_A_UNIT * self.part.outlook.left
        return 8 * turn.work if is_quickest else turn.work // 16

    def advance(self, work: int, turn: Turn) -> None:
        control = self.part.control
        self._debt = max(self._debt, 0) - work
        while self._debt <= 0 and self._wants_another_order() and not control.must_stop():
            self._attempt()
        if self._tables is None:
            self.is_done = not self._wants_another_order()
        elif not self._wants_another_order() and not control.must_stop():
            self._filled += (steps := self._tables.run(work * _STEPS_A_UNIT))
            self.part.outlook.proved += steps // _STEPS_A_UNIT
            self.part.outlook.is_sure = work > turn.work
            if (solution := self._tables.solution()) is not None:
                control.tighten(control.offer(solution))
                self.is_done = True

    def _wants_another_order(self) -> bool:
        if self._filled:
            return False
        if self._tables is None:
            return self._attempts < (len(_METHODS) if self._is_narrow else 1)
        steps = self._tables.steps / self.part.storage.n_vertices
        return self._attempts < min(steps / 3_000, 4 * len(_METHODS))

    def _attempt(self) -> None:
        part = self.part
        lists, control = part.conflicts(), part.control
        method, seed = _METHODS[self._attempts % len(_METHODS)], part.task.seed + self._attempts
        self._attempts += 1
        graph = lists.offsets, lists.neighbours
        found, steps = bags.eliminate(*graph, tables.WIDEST, method, seed % 2**64, control)
        self._debt += steps // _STEPS_A_UNIT
        if found is not None:
            self._is_narrow = True
            new = tables.Tables(*graph, part.weights(), found, control)
            most = self._tables.steps if self._tables else thresholds.TABLE_STEPS
            if new.peak_bytes <= thresholds.TABLE_BYTES and new.steps < most:
                self._tables = new
