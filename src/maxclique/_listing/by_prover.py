"""Listing the maximal cliques of a matrix above a floor, with the prover's bound and orders."""

from __future__ import annotations

import math

from maxclique._call.run import run
from maxclique._common.types import Indices, Subproblem
from maxclique._core.control import SearchControl
from maxclique._listing.listers import STEPS_A_UNIT, Found, Quest
from maxclique._solver.engines.prover.orders import Orders
from maxclique._solver.part import Part
from maxclique._solver.pruning import by_falling_weight, by_weight_too
from maxclique._solver.task import NO_VERTICES, Task
from maxclique._system import kernels
from maxclique.graph import Graph

_WORK_A_NODE = 8
_DIVING_WORK = 30_000
_GUESSING_STEPS = 3_000
"""Of the solver, to learn where a rising floor will end."""
_PARTITIONS, _OVERDUE = 3, 4
_FEW_NODES = 30_000


def guess_floor(quest: Quest) -> int:
    terms = {"weight": quest.weights, "max_iterations": _GUESSING_STEPS, "threads": 1}
    progress = quest.watch.watcher and quest.watch.report
    good = run(quest.problem, Graph._of(quest.rest.storage), {**terms, "progress": progress})  # type: ignore[typeddict-item]
    quest.watch.check()
    return max(int(good.weight) - 1, 0)


class ProverLister:
    _expected = math.inf
    last_work = _work = 0

    def __init__(self, quest: Quest, part: Part) -> None:
        self.rest = rest = quest.rest._replace(storage=part.clique_task().storage)
        self.weights, self.check, self._watch = quest.weights, quest.watch.check, quest.watch
        self.expected_floor, weights = part.control.best, quest.weights
        self.unit = int(weights[0]) if weights.min() == weights.max() else 0
        """The weight of every vertex, if they are alike. The bound is then stronger."""
        self.control = self.new_control(quest.sink.floor)
        rows = rest.storage.as_rows()
        peeled = kernels.ordering.smallest_last(rows, self.new_control(0))  # It offers a clique.
        self.check()
        assert peeled is not None
        self.order = by_weight_too(Task(rest.storage, self.control), peeled[0])
        self.by_classes = False
        # With few conflicts, a node keeps most of the vertices.
        self.node_work = _WORK_A_NODE + int(len(weights) * max(0.25 - part.density, 0))
        self.open: list[Subproblem] = [(NO_VERTICES, self.order, None)]
        self._prover = kernels.prover.Prover(rows, self.control, kernels.FAST_PEXT)
        self.collect_as(rest.ids, rest.fixed)

    def collect_as(self, ids: Indices, fixed: Indices) -> None:
        """From now on, cliques come in these numbers and with these further members."""
        self.collector = kernels.maximality.Collector(self.rest.storage.as_rows(), ids, fixed)
        self._prover.report_to(self.collector)

    def new_control(self, floor: int) -> SearchControl:
        weights, n = None if self.unit else self.weights, len(self.weights)
        return self._watch.side(n, weights, floor // (self.unit or 1))

    @property
    def count(self) -> int:
        return self.collector.count

    @property
    def finished(self) -> bool:
        return not self.open

    @property
    def left(self) -> float:
        """The estimate is for the floor that it expects. While that is lower, it can be far off."""
        is_overdue = self._work > _OVERDUE * self._expected
        return math.inf if is_overdue else max(self._expected - self._work, self._work / 4)

    def raise_floor(self, floor: int) -> None:
        self.control.raise_floor(floor // (self.unit or 1))

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        self.last_work = self.node_work * self.search(work // (self.node_work * STEPS_A_UNIT) + 1)
        self._work += self.last_work
        return self.collector.take(labels)

    def search(self, quota: int) -> int:
        """Returns the nodes. It also stops once something was found, to keep the batch short."""
        nodes, before = 0, self.count
        while self.open and nodes < quota and self.count == before:
            used, self.open[-1:] = self._prover.run(self.open[-1], quota - nodes, self.by_classes)
            nodes += used + 1
            self.check()
        return nodes

    def choose_order(self) -> None:
        nodes = self.estimate(self.order, False)
        if nodes > _FEW_NODES:
            orders = Orders(task := Task(self.rest.storage, self.new_control(0)), self.order)
            if (order := by_falling_weight(task, self.order)) is not None:
                rival = self.estimate(order, False) / kernels.prover.LEADERS_SPEEDUP
                nodes, self.order = (rival, order) if rival < nodes else (nodes, self.order)
            for order in [orders.attempt() for _ in range(_PARTITIONS)]:
                if order is not None and 3 * (rival := self.estimate(order, True)) < nodes:
                    nodes, self.order, self.by_classes = rival, order, True
        self.open, self._expected = [(NO_VERTICES, self.order, None)], nodes * self.node_work

    def estimate(
        self,
        order: Indices,
        by_classes: bool,
        chosen: Indices = NO_VERTICES,
        work: int = _DIVING_WORK,
    ) -> float:
        """Each dive may raise its own control, so the prover is a new one."""
        control = self.new_control(self.expected_floor)
        prover = kernels.prover.Prover(self.rest.storage.as_rows(), control, kernels.FAST_PEXT)
        nodes = prover.estimate((chosen, order, None), work, by_classes, 1)
        self.check()
        return nodes
