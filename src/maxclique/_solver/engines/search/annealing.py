"""Runs of annealed local search on lists, and mixtures of the sets that they end in."""

from __future__ import annotations

from functools import cache

import numpy as np

from maxclique._common.types import Array, Flags
from maxclique._core import cores, lifting, sparse_ils, strong
from maxclique._solver import reducing
from maxclique._solver.engine import Steps
from maxclique._solver.part import Part
from maxclique._solver.task import NO_VERTICES

STEPS_A_UNIT = 12
MOST_RUNS = 16
"""Where this many disagree is searched on its own. With more, that would resist reduction."""
_STAGES = 20
_FIRST_RUN_A_VERTEX = 7
"""The work of the first run. Runs then double..."""
_LONGEST_RUN_A_VERTEX = 100
"""...up to this, beyond which merging several runs gains more than cooling more slowly."""
_HOT = 0.2
"""Runs start at this temperature, as a share of the mean weight in the set."""
_FROZEN_UNITS = 0.1
"""Without weights they end at this one, since every loss is a whole vertex."""
_OVERHEAD = 500
"""The work of setting up a search on a subgraph."""
_SLICE = 50_000
"""The steps between two chances to pause a recombination."""


@cache
def luck() -> Array:
    """Quantiles of the exponential distribution, rounded so that every platform agrees."""
    return np.asarray(np.round(-1024 * np.log((np.arange(4096) + 0.5) / 4096)) / 1024, np.float32)


class Annealer:
    """One thread's search. Each run reheats the last one's set, and cools it more slowly."""

    def __init__(self, part: Part, seed: int) -> None:
        self._part = part
        lists, self._weights = part.conflicts(), part.weights()
        self._search = sparse_ils.SparseIls(
            lists.offsets, lists.neighbours, self._weights, part.control, seed % 2**64
        )
        self._search.start_from(part.control.solution())
        self.flags = self._search.flags
        self.finished: list[Flags] = []
        """The sets that runs have ended in, until they are taken."""
        self._length = STEPS_A_UNIT * _FIRST_RUN_A_VERTEX * lists.n_vertices
        self._runs, self._run_start, self._scale = 0, self._search.work, 0.0

    @property
    def value(self) -> int:
        return self._search.value

    def _temperature(self, stage: int) -> float:
        if stage == _STAGES - 1:
            return 0
        hot = _HOT * (1, 1.25, 0.9)[self._runs % 3]
        cold = _FROZEN_UNITS if self._part.control.weights is None else 0
        return self._scale * (hot + (cold - hot) * stage / (_STAGES - 1))

    def work(self, work: int) -> int:
        """Returns the work done, which is less if the helper threads are paused."""
        search, control = self._search, self._part.control
        first_step = search.work
        last_step = first_step + STEPS_A_UNIT * work
        while search.work < last_step and not control.must_stop() and not control.paused:
            stage = (search.work - self._run_start) * _STAGES // self._length
            if stage >= _STAGES:
                self._end_run()
                continue
            stage_end = self._run_start - (-(stage + 1) * self._length // _STAGES)
            steps = min(stage_end, last_step) - search.work
            search.run(max(steps, 1), self._temperature(stage), luck())
        return (search.work - first_step) // STEPS_A_UNIT

    def _end_run(self) -> None:
        self.finished = [self.flags.copy(), *self.finished[: MOST_RUNS - 1]]
        self._runs += 1
        self.reheat()

    def reheat(self, lengthening: int = 2) -> None:
        """Begin a longer run. The first one only descends."""
        self._run_start = self._search.work
        self._scale = self.value / max(int(np.count_nonzero(self.flags)), 1)
        longest = STEPS_A_UNIT * _LONGEST_RUN_A_VERTEX * max(len(self.flags), 5_000)
        self._length = min(lengthening * self._length, longest)


def mixture(part: Part, one: Flags, other: Flags) -> Steps[Flags]:
    """The heaviest set within two sets. Where they differ is bipartite, so a flow decides it."""
    lists, weights, control = part.conflicts(), part.weights(), part.control
    differing = np.flatnonzero(one != other).astype(np.int32)
    chosen = NO_VERTICES
    if inside := cores.subgraph(lists.offsets, lists.neighbours, differing, control):
        yield _OVERHEAD + len(one) // 16 + len(inside[1]) // 4
        chosen, _ = yield from reducing.critical_set(*inside, weights[differing], control)
    if not len(chosen) or control.must_stop():  # The flow was cut short.
        return one if weights @ one >= weights @ other else other
    mixed = one & other
    mixed[differing[chosen]] = 1
    return mixed


def recombination(part: Part, sets: list[Flags], seed: int) -> Steps[Flags | None]:
    """Keep what the sets agree on, and reduce and search the rest.

    The rest is the difference core of Großmann and others' CHILS. None after a stop.
    """
    lists, control = part.conflicts(), part.control
    agreed: Flags = np.bitwise_and.reduce(sets)
    core = np.flatnonzero(np.bitwise_or.reduce(sets) != agreed).astype(np.int32)
    inside = cores.subgraph(lists.offsets, lists.neighbours, core, control)
    if inside is None or not len(core):
        return None
    reducer = strong.StrongReducer(
        *inside, part.weights()[core], control, False, reducing.EDGES_A_VERTEX
    )
    yield _OVERHEAD + len(agreed) // 4 + len(inside[1]) // 4
    yield from reducing.apply_rules(reducer, NO_VERTICES, reducing.RULE_STEPS * len(inside[1]))
    yield from reducing.make_trials(reducer, 4, reducing.TRIAL_STEPS * reducer.n_left)
    if (kernel := reducer.kernel()) is None:
        return None
    chosen, steps = NO_VERTICES, 400 * len(kernel[1])
    if len(weights := reducer.kernel_weights):
        search = sparse_ils.SparseIls(*kernel, weights, control, seed % 2**64)
        search.start_from(NO_VERTICES)
        for temperature in np.linspace(_HOT * float(weights.mean()), 0, _STAGES):
            for done in range(0, steps // _STAGES, _SLICE):
                search.run(length := min(steps // _STAGES - done, _SLICE), temperature, luck())
                yield length // STEPS_A_UNIT + 20
        chosen = np.flatnonzero(search.flags).astype(np.int32)
    lifted = lifting.lift(reducer.log, len(core), reducer.n_ever, reducer.kernel_vertices[chosen])
    agreed[core[lifted]] = 1
    return agreed
