"""Runs of annealed local search on lists, and mixtures of the sets that they end in."""

from __future__ import annotations

from functools import cache

import numpy as np

from maxclique._core import cores, critical, sparse_ils, strong
from maxclique._solver import thresholds
from maxclique._solver.part import Part
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Array, Flags

STEPS_A_UNIT = 8
_STAGES = 20


@cache
def _luck() -> Array:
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
        self._length = STEPS_A_UNIT * thresholds.FIRST_RUN_A_VERTEX * lists.n_vertices
        self._runs, self._run_start, self._scale = 0, self._search.work, 0.0

    @property
    def value(self) -> int:
        return self._search.value

    def _temperature(self, stage: int) -> float:
        if stage == _STAGES - 1:
            return 0
        hot = thresholds.HOT * (1, 1.25, 0.9)[self._runs % 3]
        cold = thresholds.FROZEN_UNITS if self._part.control.weights is None else 0
        return self._scale * (hot + (cold - hot) * stage / (_STAGES - 1))

    def work(self, work: int) -> None:
        search, control = self._search, self._part.control
        last_step = search.work + STEPS_A_UNIT * work
        while search.work < last_step and not control.must_stop():
            stage = (search.work - self._run_start) * _STAGES // self._length
            if stage >= _STAGES:
                self._end_run()
                continue
            stage_end = self._run_start - (-(stage + 1) * self._length // _STAGES)
            steps = min(stage_end, last_step) - search.work
            search.run(max(steps, 1), self._temperature(stage), _luck())

    def _end_run(self) -> None:
        self.finished.append(self.flags.copy())
        self._runs, self._run_start = self._runs + 1, self._search.work
        self._scale = self.value / max(int(np.count_nonzero(self.flags)), 1)
        longest = STEPS_A_UNIT * thresholds.LONGEST_RUN_A_VERTEX * max(len(self.flags), 5_000)
        self._length = min(2 * self._length, longest)


def mixture(part: Part, one: Flags, other: Flags) -> Flags:
    """The heaviest set within two sets. Where they differ is bipartite, so a flow decides it."""
    lists, weights, control = part.conflicts(), part.weights(), part.control
    differing = np.flatnonzero(one != other).astype(np.int32)
    chosen = NO_VERTICES
    if inside := cores.subgraph(lists.offsets, lists.neighbours, differing, control):
        steps = thresholds.FLOW_STEPS * (len(differing) + len(inside[1]) + 10_000)
        chosen = critical.critical_set(*inside, weights[differing], control, steps)[0]
    if not len(chosen) or control.must_stop():  # The flow was cut short.
        return one if weights @ one >= weights @ other else other
    mixed = one & other
    mixed[differing[chosen]] = 1
    return mixed


def recombination(part: Part, sets: list[Flags], seed: int) -> tuple[Flags, int] | None:
    """Keep what the sets agree on, and reduce and search the rest. Also returns the work.

    The rest is the difference core of Großmann and others' CHILS. None after a stop.
    """
    lists, control = part.conflicts(), part.control
    agreed = np.bitwise_and.reduce(sets)
    core = np.flatnonzero(np.bitwise_or.reduce(sets) != agreed).astype(np.int32)
    inside = cores.subgraph(lists.offsets, lists.neighbours, core, control)
    if inside is None or not len(core):
        return None
    reducer = strong.StrongReducer(
        *inside, part.weights()[core], control, False, thresholds.EDGES_A_VERTEX
    )
    reducer.reduce(NO_VERTICES, thresholds.REDUCTION_STEPS * len(inside[1]))
    reducer.blow_up(4, thresholds.TRIAL_STEPS * reducer.n_left)
    if (kernel := reducer.kernel()) is None:
        return None
    chosen, steps = NO_VERTICES, 400 * len(kernel[1])
    if len(weights := reducer.kernel_weights):
        search = sparse_ils.SparseIls(*kernel, weights, control, seed % 2**64)
        search.start_from(NO_VERTICES)
        for temperature in np.linspace(thresholds.HOT * float(weights.mean()), 0, _STAGES):
            search.run(steps // _STAGES, temperature, _luck())
        chosen = np.flatnonzero(search.flags).astype(np.int32)
    agreed[core[reducer.lift(chosen)]] = 1
    return agreed, (steps + reducer.work) // STEPS_A_UNIT
