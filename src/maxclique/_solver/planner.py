"""Estimating what is left of a proof, and choosing how it should start."""

from __future__ import annotations

from maxclique._solver import thresholds
from maxclique._solver.orbital import has_few_orbits
from maxclique._solver.orders import Orders
from maxclique._solver.part import Part
from maxclique._solver.proof import Proof
from maxclique._solver.protocols import OpenProof
from maxclique._solver.pruning import core_order
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Indices, Subproblem


def node_cost(part: Part) -> int:
    # The nodes of a sparse part stay wide all the way down.
    width = 1 + part.storage.n_vertices // 256 if part.is_independent else 1
    return (1 + min(part.solution_size, 120) // 2) * width


class Planner:
    """Its estimates come from random dives by the first prover of `local`."""

    nodes_left = 0.0
    effort = 0
    """The work of one estimate."""
    _orders: Orders | None = None
    _spent_on_orders = _estimates = 0

    def __init__(self, part: Part, local: Proof, is_settled: bool) -> None:
        self._part, self._control = part, part.control
        self._prover = local.prover(0)
        self.is_settled = is_settled
        """No other starting order will be tried."""
        self.order = part.order
        self._symmetry_price: int | None = 10_000 + part.storage.n_vertices**2 // 50

    def estimate(self, proof: OpenProof, work: float | None = None) -> None:
        self._expect(self._sample(proof.subproblems(), proof.by_classes, work or self.effort))
        if not self._control.must_stop():  # A stop cuts the dives short.
            self._control.estimate_share_done(proof.nodes / (proof.nodes + self.nodes_left + 1))

    def _sample(self, subproblems: list[Subproblem], by_classes: bool, work: float) -> float:
        """Estimate the nodes of the shallowest subproblems, which dwarf the others."""
        top = min((len(chosen) for chosen, _, _ in subproblems), default=0)
        large = [subproblem for subproblem in subproblems if len(subproblem[0]) <= top + 1]
        sampled = large[:: len(large) // 32 + 1]
        quota = int(work) // node_cost(self._part) // max(len(sampled), 1) + 1
        self._estimates += 1
        nodes = sum(
            self._prover.estimate(each, quota, by_classes, self._estimates) for each in sampled
        )
        return nodes * len(large) / max(len(sampled), 1)

    def _expect(self, nodes: float) -> None:
        self.nodes_left, self._part.outlook.left = nodes, nodes * node_cost(self._part)

    def _first_order(self) -> Indices | None:
        if self.order is None:  # The proof was resumed.
            self.order = core_order(self._part.clique_task())
        return self.order

    def finds_better_order(self, proof: OpenProof) -> bool:
        """Whether `order` is now one by classes that promises a much smaller tree."""
        if self.is_settled or (order := self._first_order()) is None:
            return False
        orders = self._orders = self._orders or Orders(self._part.clique_task(), order)
        outlook, is_better = self._part.outlook, False
        while orders.worthwhile and not is_better and not self._control.must_stop():
            cost = self._spent_on_orders + orders.next_cost
            if cost > thresholds.SIDE_STEP_SHARE * outlook.left or not outlook.can_afford(cost):
                break
            self._spent_on_orders = cost
            if (order := orders.attempt()) is not None and self._is_better(order, proof):
                self.order, is_better = order, True
        outlook.is_within_reach = orders.is_within_reach
        self.is_settled = not orders.worthwhile or outlook.proved > thresholds.SETTLED_WORK
        return is_better

    def _is_better(self, order: Indices, proof: OpenProof) -> bool:
        root: list[Subproblem] = [(NO_VERTICES, order, None)]
        if 2 * (nodes := self._sample(root, True, self.effort)) >= self.nodes_left:
            return False
        # Small samples are wild, and a wrong choice is for good.
        work = min(max(nodes, self.nodes_left / 100) * node_cost(self._part) / 50, 50_000) + 2_000
        self.estimate(proof, work)
        if 2 * (nodes := self._sample(root, True, work)) >= self.nodes_left:
            return False
        self._expect(nodes)
        return True

    def finds_symmetry(self) -> bool:
        """Whether the proof should start again, by orbits."""
        outlook, price = self._part.outlook, self._symmetry_price
        if price is None or not outlook.can_afford(price):
            return False
        if outlook.resumed_nodes > thresholds.SIDE_STEP_SHARE * self.nodes_left:
            return False
        most = min(50 * price, thresholds.SIDE_STEP_SHARE * outlook.left)
        answer = has_few_orbits(self._part.clique_task(), price, most)
        self._symmetry_price = 50 * price if answer is None else None
        return bool(answer) and self._first_order() is not None
