"""The local search of `auto` and `local`: several heuristics that share the incumbent."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from maxclique._common.types import Rows
from maxclique._core.control import SearchControl
from maxclique._solver.task import UNLIMITED, Task
from maxclique._solver.team import run_round
from maxclique._system import kernels

Heuristic: TypeAlias = Callable[[int], int]
"""Makes about this many moves, and returns the best value that it met."""


class Member(NamedTuple):
    start: Callable[[Rows, SearchControl, int], Heuristic]
    cost: int
    """The time of one move, in units of work: about 0.1 microseconds."""
    tolerance: float
    """How far its cliques may trail the leader's before it loses most of its time."""


def _deep_amts(rows: Rows, control: SearchControl, seed: int) -> Heuristic:
    return kernels.amts.Amts(rows, control, seed, kernels.amts.DEEP).run


def _weighted_tabu(rows: Rows, control: SearchControl, seed: int, depth: int) -> Heuristic:
    return kernels.weighted.WeightedTabu(rows, control, seed, depth).run


def _ils(rows: Rows, control: SearchControl, seed: int) -> Heuristic:
    return partial(kernels.ils.Ils(rows, control, seed).run, counts_long_moves=True)


MEMBERS = (
    Member(lambda *given: kernels.swaps.Swaps(*given).run, cost=1, tolerance=1),
    Member(_ils, cost=2, tolerance=1),
    # It avoids the cliques that the others find, to reach one that they miss.
    Member(lambda *given: kernels.penalties.Penalties(*given).run, cost=1, tolerance=2),
    Member(_deep_amts, cost=3, tolerance=1),
)
WEIGHTED_MEMBERS = (
    Member(partial(_weighted_tabu, depth=4000), cost=3, tolerance=math.inf),
    Member(partial(_weighted_tabu, depth=40), cost=3, tolerance=math.inf),
)

_LONGEST_TURN = 100_000
_LAGGARD_PERIOD = 8


class _Squad:
    """One thread's members. They take turns, and a laggard gets only one turn in eight."""

    def __init__(self, task: Task, worker: int) -> None:
        self._task = task
        self._worker = worker
        self._members = MEMBERS if task.control.weights is None else WEIGHTED_MEMBERS
        self._turn = worker
        self._length = 2 * task.storage.n_vertices
        self._running: dict[int, Heuristic] = {}
        self._scores: dict[int, float] = {}
        self.used = self.reached = 0

    def work(self, work: int) -> None:
        control = self._task.control
        while work > 0 and not control.must_stop() and not control.paused:
            cycle, index = divmod(self._turn, len(self._members))
            self._turn += 1
            member = self._members[index]
            leader = max(self._scores.values(), default=0)
            score = self._scores.get(index)
            if score is not None and score < leader - member.tolerance and cycle % _LAGGARD_PERIOD:
                continue
            peak = self._heuristic(index)(self._length // member.cost + 1)
            self._scores[index] = peak if score is None else (score + peak) / 2
            self.used, self.reached = self.used + self._length, max(self.reached, peak)
            work -= self._length
            self._length = min(self._length + self._length // 4 + 1, _LONGEST_TURN)

    def _heuristic(self, index: int) -> Heuristic:
        if index not in self._running:
            task = self._task
            seed = (task.seed + ((self._worker * len(self._members) + index) << 44)) % 2**64
            self._running[index] = self._members[index].start(
                task.storage.as_rows(), task.control, seed
            )
        return self._running[index]


class Portfolio:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._squads: dict[int, _Squad] = {}

    @property
    def used(self) -> int:
        return sum([squad.used for squad in self._squads.values()])

    @property
    def reached(self) -> int:
        """The best value that a member has come to by its own moves."""
        return max([squad.reached for squad in self._squads.values()], default=0)

    def advance(self, work: int, size: int, meanwhile: Callable[[], None] | None = None) -> None:
        """Search on `size` threads until the calling one has run `meanwhile` and done `work`."""

        def job(worker: int) -> None:
            if meanwhile and not worker:
                meanwhile()
            if worker not in self._squads:
                self._squads[worker] = _Squad(self._task, worker)
            self._squads[worker].work(UNLIMITED if worker else work)

        run_round(self._task.control, size, job)
