"""Listing the maximal sets above a floor by branch and cut. The prover takes its small nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from maxclique._listing.by_prover import ProverLister
from maxclique._listing.listers import Found
from maxclique._solver.cover import cover_of
from maxclique._solver.engine import Steps
from maxclique._solver.engines.packing.branch_and_cut import PROMISE, WIDEST_GAP, BranchAndCut
from maxclique._solver.engines.packing.forest import STEPS_A_UNIT, plant
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.part import Part
from maxclique._solver.task import Task
from maxclique._system import kernels

if TYPE_CHECKING:
    from maxclique._listing.race import Racer

_STEPS_A_WORK = 6
_STEPS_A_SMALL_NODE = 100_000
_STEPS_A_PROVER_NODE = 4_000


class RelaxedLister:
    def __init__(
        self, prover: ProverLister, part: Part, tree: kernels.tree.Tree, outcome: int
    ) -> None:
        self._prover, self._control, self._tree = prover, part.control, tree
        self._rank = np.argsort(prover.order)
        self._is_exhausted = False
        self._pending: int | None = outcome
        """What ended the tree's first run, if that was no mere pause."""
        prover.open = []

    @property
    def count(self) -> int:
        return self._prover.count

    @property
    def left(self) -> float:
        """Its relaxation is close, so unlike a promise this does not fade."""
        return PROMISE + self._tree.work / STEPS_A_UNIT

    @property
    def finished(self) -> bool:
        return self._is_exhausted and not self._prover.open

    def raise_floor(self, floor: int) -> None:
        self._prover.raise_floor(floor)
        self._control.raise_floor(floor // (self._prover.unit or 1))

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        prover, tree, before = self._prover, self._tree, self.count
        steps = work * _STEPS_A_WORK
        while steps > 0 and self.count == before and not self.finished:
            if prover.open:
                steps -= _STEPS_A_PROVER_NODE * prover.search(steps // _STEPS_A_PROVER_NODE + 1)
                continue
            steps += tree.work
            outcome = self._pending or tree.run(steps - tree.work)
            self._pending = None
            steps -= tree.work
            prover.check()
            self._is_exhausted = outcome == kernels.tree.EXHAUSTED
            # A node whose basis has outgrown its room is the prover's too.
            if outcome in (kernels.tree.SMALL_NODE, kernels.tree.TOO_LARGE):
                chosen, free = tree.remainder()
                prover.open = [(chosen, free[np.argsort(self._rank[free])], None)]
                tree.close_remainder()
                steps -= _STEPS_A_SMALL_NODE
        return prover.collector.take(labels)


def price(part: Part) -> float:
    return BranchAndCut.price(part) + BranchAndBound.price(part)


def course(racer: Racer) -> Steps[None]:
    """It ends unless the conflicts have few cliques, whose relaxation is close to a good set."""
    racer.promise = PROMISE
    if not (cover := (yield from cover_of(racer.part))).is_whole:
        return
    prover = ProverLister(racer.quest, racer.part)
    control = prover.new_control(racer.quest.sink.floor)
    part = Part(Task(racer.part.conflicts(), control), is_independent=True)
    tree = plant(part, cover, 0)
    tree.start_listing()
    tree.plant_root()
    good, outcome = prover.expected_floor // (prover.unit or 1), kernels.tree.PAUSED
    while tree.is_at_root and outcome == kernels.tree.PAUSED:
        before, outcome = tree.work, tree.run(_STEPS_A_SMALL_NODE)
        prover.check()
        good = max(good, int(part.weights() @ tree.rounded))
        if tree.has_all_rows and tree.bound() > WIDEST_GAP * good:
            return
        yield (tree.work - before) // STEPS_A_UNIT
    if outcome != kernels.tree.TOO_LARGE:
        yield from racer.drive(RelaxedLister(prover, part, tree, outcome))
