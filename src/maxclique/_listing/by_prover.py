"""Listing the maximal cliques of a matrix above a floor, with the prover's bound and orders."""

from __future__ import annotations

from maxclique._call.constraints import CLIQUE, Remainder, unlimited_control
from maxclique._call.run import run
from maxclique._common.types import Array, Indices, Subproblem
from maxclique._core.control import SearchControl
from maxclique._listing.listers import Found
from maxclique._solver.engines.prover.orders import Orders
from maxclique._solver.pruning import by_falling_weight, by_weight_too
from maxclique._solver.task import NO_VERTICES, Task
from maxclique._system import kernels
from maxclique.graph import Graph

_WORK_A_NODE = 200
"""In the steps of the other listers."""
_DIVING_WORK = 30_000
_GUESSING_STEPS = 3_000
"""Of the solver, to learn where a rising floor will end."""
_PARTITIONS = 3
_FEW_NODES = 30_000
_HOPELESS_NODES = 1e8


class ProverLister:
    is_hopeless = _has_chosen = False
    expected_floor = 0

    def __init__(self, rest: Remainder, weights: Array, floor: int | None) -> None:
        self.rest, self.weights, self._floor = rest, weights, floor
        self.unit = int(weights[0]) if weights.min() == weights.max() else 0
        """The weight of every vertex, if they are alike. The bound is then stronger."""
        self.root = unlimited_control(0)
        self.control = self.new_control(floor or 0)
        rows = rest.storage.as_rows()
        peeled = kernels.ordering.smallest_last(rows, self.new_control(0))  # It offers a clique.
        self.check()
        assert peeled is not None
        self.order = by_weight_too(Task(rest.storage, self.control), peeled[0])
        self.by_classes = False
        self.open: list[Subproblem] = [(NO_VERTICES, self.order, None)]
        self._prover = kernels.prover.Prover(rows, self.control, kernels.FAST_PEXT)
        self.collect_as(rest.ids, rest.fixed)

    def collect_as(self, ids: Indices, fixed: Indices) -> None:
        """From now on, cliques come in these numbers and with these further members."""
        self.collector = kernels.maximality.Collector(self.rest.storage.as_rows(), ids, fixed)
        self._prover.report_to(self.collector)

    def new_control(self, floor: int) -> SearchControl:
        weights, n = None if self.unit else self.weights, len(self.weights)
        control = self.root.side_search(n, weights, None, floor // (self.unit or 1))
        control.forget_goal()
        return control

    def check(self) -> None:
        """Raise what Ctrl-C has left in the control."""
        if self.root.error is not None:
            raise self.root.error

    @property
    def count(self) -> int:
        return self.collector.count

    @property
    def finished(self) -> bool:
        return not self.open

    def raise_floor(self, floor: int) -> None:
        self.control.raise_floor(floor // (self.unit or 1))

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        self.search(work // _WORK_A_NODE + 1)
        return self.collector.take(labels)

    def search(self, quota: int) -> int:
        """Returns the nodes. It also stops once something was found, to keep the batch short."""
        nodes, before = 0, self.count
        while self.open and nodes < quota and self.count == before:
            used, self.open[-1:] = self._prover.run(self.open[-1], quota - nodes, self.by_classes)
            nodes += used + 1
            self.check()
        return nodes

    def is_easy(self, nodes: int) -> bool:
        """Whether a proof near the floor ends within this many nodes. Estimates are too wild."""
        self.expected_floor = self._guess_floor() if self._floor is None else self._floor
        rows, control = self.rest.storage.as_rows(), self.new_control(self.expected_floor)
        trial = kernels.prover.Prover(rows, control, kernels.FAST_PEXT)
        left = trial.run(self.open[0], nodes, False)[1]
        self.check()
        return not left

    def choose_order(self) -> None:
        if self._has_chosen:
            return
        self._has_chosen = True
        nodes = self.estimate(self.order, False)
        if nodes > _FEW_NODES:
            orders = Orders(task := Task(self.rest.storage, self.new_control(0)), self.order)
            if (order := by_falling_weight(task, self.order)) is not None:
                rival = self.estimate(order, False) / kernels.prover.LEADERS_SPEEDUP
                nodes, self.order = (rival, order) if rival < nodes else (nodes, self.order)
            for order in [orders.attempt() for _ in range(_PARTITIONS)]:
                if order is not None and 3 * (rival := self.estimate(order, True)) < nodes:
                    nodes, self.order, self.by_classes = rival, order, True
            self.open = [(NO_VERTICES, self.order, None)]
        self.is_hopeless = nodes > _HOPELESS_NODES

    def _guess_floor(self) -> int:
        graph, weight = Graph._of(self.rest.storage), None if self.unit else self.weights
        good = run(
            CLIQUE, graph, {"weight": weight, "max_iterations": _GUESSING_STEPS, "threads": 1}
        )
        return int(self.weights[good.indices].sum()) - 1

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
