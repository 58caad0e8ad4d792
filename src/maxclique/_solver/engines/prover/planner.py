"""Estimating what is left of a proof, and choosing how it should start."""

from __future__ import annotations

import math
from typing import NamedTuple

from maxclique._common.types import Indices, Subproblem
from maxclique._solver.engines.prover.orbital import has_few_orbits
from maxclique._solver.engines.prover.orders import Orders
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.knobs import Knob
from maxclique._solver.part import Part
from maxclique._solver.protocols import OpenProof
from maxclique._solver.pruning import by_falling_weight, core_order, is_by_weight
from maxclique._solver.task import NO_VERTICES
from maxclique._system import kernels

_CONFIRMING_DIVES = 40
TRIAL_SHARE = Knob("trial_share", 0.02, 0.0)
"""An order replaces the proof's only after dives that cost this share of the tree it promises..."""
_LONGEST_TRIAL = 4_000_000
"""...or this much."""
_ROUGH_DRAWS = 4
_ROUGH_MARGIN = 1_000
"""Among many quick partitions, one will look a hundred times better by chance."""
PLANNING_SHARE = Knob("planning_share", 0.05, 1.0)
"""Orders and symmetry may each cost this share of the work that they could save."""
_SETTLED_WORK = 100_000_000
"""A proof that has had this much work keeps its order."""
_WORTH_WEIGHING = Knob("worth_weighing", 30_000, 0)
"""For a shorter proof, the order by weight is not tried."""
_WEIGHT_ORDER_NODES = Knob("weight_order_nodes", 6.0, 1e9)
"""It is taken if it promises at most this many times the nodes."""
_EVEN_DEGREES = 0.15
_SURE_DENSITY = 0.725
_WORTH_A_RISK = 100
"""Dives underrate its tree if degrees vary by more than that share of their mean, and above that
density it pays only on large trees. The proof must then be this many times longer."""
_WEIGHT_ORDER_TRIAL = Knob("weight_order_trial", 2.0, 0.0)
"""It is given up after this many times the first order's estimate; with uneven degrees, a quarter
of that."""


def node_cost(part: Part, node_size: int = 0) -> int:
    """`node_size` is the mean number of candidates, if that has been estimated."""
    size = part.solution_size
    # With few conflicts the solution is large, and nodes stay wide all the way down.
    width = 1 + min(part.storage.n_vertices, 3 * size) // 256
    cost = (1 + min(size, 120) // 2) * width
    # With weights, a node colours each of its candidates several times.
    return cost if part.control.weights is None else max(cost, node_size)


class _Fallback(NamedTuple):
    """The order that the one by weight replaced, with its estimate."""

    order: Indices
    nodes: float
    node_size: int
    due: float
    """The `proof_work` at which it returns."""


class Planner:
    """Its estimates come from random dives by the first prover of `local`."""

    nodes_left = 0.0
    work_left = promised_nodes = math.inf
    """The latter is what its order by classes promised at first."""
    node_size = 0
    proof_work = 0
    """What the proof has had."""
    dearest_step = 0.0
    """What the present budget allows."""
    work = 0
    """What planning has taken."""
    effort = 0
    """The work of one estimate."""
    _orders: Orders | None = None
    _rival: Indices | None = None
    """An order by classes that may replace the proof's."""
    _reconsider_at = 0.0
    _rival_wins = 0
    """Trials in a row. Each takes four times the dives of the last."""
    _rival_nodes = 0.0
    _rival_classes = _classes_in_use = math.inf
    _spent_on_orders = _estimates = _estimated_against = 0
    _weighed_against = -1
    _fallback: _Fallback | None = None
    _may_weigh = True

    def __init__(self, part: Part, local: Proof, is_settled: bool) -> None:
        self._part, self._control = part, part.control
        self._prover = local.prover(0)
        self.is_settled = is_settled
        """No other starting order will be tried."""
        self.order = part.order
        self._recent: list[float] = []
        self._share = PLANNING_SHARE.under(part.task.tuning)
        self._symmetry_price: int | None = 10_000 + part.storage.n_vertices**2 // 50

    def _can_afford(self, work: float) -> bool:
        """A step must be small beside both the work done and the work expected."""
        return work <= min(self._share * max(self.work_left, self.proof_work), self.dearest_step)

    def estimate(self, proof: OpenProof, work: float | None = None) -> None:
        nodes = self._sample(proof.subproblems(), proof.by_classes, work or self.effort)
        if self.is_stale:
            self._recent, self._estimated_against = [], self._control.best
        # One deep dive can inflate an estimate a hundredfold, so the last three vote.
        self._recent[:] = [*self._recent[-2:], proof.nodes + nodes]
        total = sorted(self._recent)[(len(self._recent) - 1) // 2]
        self._expect(total - proof.nodes if total > proof.nodes else nodes)
        if not self._control.must_stop():  # A stop cuts the dives short.
            self._control.estimate_share_done(proof.nodes / (proof.nodes + self.nodes_left + 1))

    @property
    def is_stale(self) -> bool:
        """Whether the incumbent has improved since the last estimate."""
        return self._control.best != self._estimated_against

    def _sample(self, subproblems: list[Subproblem], by_classes: bool, work: float) -> float:
        """Estimate the nodes of the shallowest subproblems, which dwarf the others."""
        top = min((len(chosen) for chosen, _, _ in subproblems), default=0)
        large = [subproblem for subproblem in subproblems if len(subproblem[0]) <= top + 1]
        sampled = large[:: len(large) // 32 + 1]
        quota = int(work) // self._part.step_cost // max(len(sampled), 1) + 1
        self._estimates += 1
        nodes = sum(
            self._prover.estimate(each, quota, by_classes, self._estimates) for each in sampled
        )
        self.work += int(work)
        self.node_size = int(self._prover.take_mean_candidates())
        return nodes * len(large) / max(len(sampled), 1)

    def _expect(self, nodes: float) -> None:
        self.nodes_left, self.work_left = nodes, nodes * node_cost(self._part, self.node_size)

    @property
    def is_tight(self) -> bool:
        """Only the weights are left to prove, and dives overrate that by orders of magnitude."""
        return self._classes_in_use <= self._part.solution_size

    @property
    def has_leading_rival(self) -> bool:
        return self._rival is not None and self._rival_wins > 0

    @property
    def rival_work(self) -> float:
        """What the order promises that is winning its trials, if there is one."""
        cost = node_cost(self._part, self.node_size)
        return self._rival_nodes * cost if self.has_leading_rival else math.inf

    def _first_order(self) -> Indices | None:
        if self.order is None:  # The proof was resumed.
            self.order = core_order(self._part.clique_task())
        return self.order

    def finds_better_order(self, proof: OpenProof) -> bool:
        """Whether `order` is now one that promises a much quicker proof."""
        if self._takes_order_by_weight(proof) or self._leaves_order_by_weight(proof):
            return True
        if not (self.is_settled or self.has_leading_rival):
            self._seek_rival()
        is_due = self._rival is not None and proof.nodes >= self._reconsider_at
        # With a class for each vertex of the solution, the order by classes needs no trial.
        is_tight = self._rival is not None and self._rival_classes <= self._part.solution_size
        if is_tight and not self._part.resumed_nodes:
            self._adopt_rival(self.nodes_left)
            return True
        if not is_due or self._confirmation() > 0.1 * max(self.work_left, self.proof_work):
            return False
        if self._rival_wins and self._confirmation() > self.dearest_step:
            return False
        return self._takes_rival(proof)

    def _takes_order_by_weight(self, proof: OpenProof) -> bool:
        """Its nodes are far cheaper. It is tried again whenever the incumbent has risen."""
        weights, best = self._control.weights, self._control.best
        if weights is None or proof.by_classes or self._weighed_against == best:
            return False
        self._weighed_against = best
        tuning = self._part.task.tuning
        worth = _WORTH_WEIGHING.under(tuning)
        if not self._may_weigh or self.work_left <= worth or proof.nodes > self.nodes_left:
            return False
        degrees = self._part.clique_task().storage.degrees()
        is_even = degrees.std() <= _EVEN_DEGREES * degrees.mean()
        is_sure = is_even and degrees.mean() <= _SURE_DENSITY * len(degrees)
        if not (is_sure or self.work_left > _WORTH_A_RISK * worth) or self._is_by_weight(proof):
            return False
        first = self._first_order()
        if first is None or (order := by_falling_weight(self._part.clique_task(), first)) is None:
            return False
        node_size = self.node_size
        nodes = self._sample([(NO_VERTICES, order, None)], False, self.effort)
        if nodes > _WEIGHT_ORDER_NODES.under(tuning) * self.nodes_left:
            self.node_size = node_size
            return False
        patience = _WEIGHT_ORDER_TRIAL.under(tuning) * self.work_left / (1 if is_even else 4)
        self._fallback = _Fallback(first, self.nodes_left, node_size, self.proof_work + patience)
        self._start_over(order, nodes)
        return True

    def _leaves_order_by_weight(self, proof: OpenProof) -> bool:
        fallback = self._fallback
        if fallback is None or self.proof_work <= fallback.due or proof.by_classes:
            return False
        self._fallback, self._may_weigh, self.node_size = None, False, fallback.node_size
        self._start_over(fallback.order, fallback.nodes)
        return True

    def _start_over(self, order: Indices, nodes: float) -> None:
        self.order = order
        self._recent.clear()
        self._expect(nodes)

    def _is_by_weight(self, proof: OpenProof) -> bool:
        widest = max(proof.subproblems(), key=lambda each: len(each[1]), default=None)
        return widest is not None and is_by_weight(self._control.weights, widest[1])

    @property
    def by_classes(self) -> bool:
        """Of `order`."""
        return self._classes_in_use < math.inf

    def _seek_rival(self) -> None:
        if (order := self._first_order()) is None:
            return
        orders = self._orders = self._orders or Orders(self._part.clique_task(), order)
        while orders.worthwhile and not self._control.must_stop():
            cost = self._spent_on_orders + orders.next_cost
            if cost > self._share * self.work_left or not self._can_afford(cost):
                break
            self.work += orders.next_cost
            is_first, self._spent_on_orders = not self._spent_on_orders, cost
            if self._finds_rival(orders, is_first) or self._finds_rough_rival(orders):
                break
        self.is_settled = not orders.worthwhile or self.proof_work > _SETTLED_WORK

    def _finds_rival(self, orders: Orders, is_first: bool) -> bool:
        if (order := orders.attempt()) is None or orders.n_classes >= self._classes_in_use:
            return False
        # The incumbent may still be a vertex short.
        if self._control.weights is not None and orders.n_classes <= self._part.solution_size + 1:
            order = orders.most_uneven()
        root: list[Subproblem] = [(NO_VERTICES, order, None)]
        is_tight = orders.n_classes <= self._part.solution_size
        if is_first or is_tight or 4 * self._sample(root, True, self.effort) < self.nodes_left:
            self._challenge(order, orders.n_classes)
            return True
        return False

    def _finds_rough_rival(self, orders: Orders) -> bool:
        """The fewest classes need not give the smallest tree, so quick partitions get a chance."""
        is_long = self.nodes_left > _ROUGH_MARGIN * self._confirmation()
        for _ in range(
            _ROUGH_DRAWS if is_long and orders.worthwhile and not self.by_classes else 0
        ):
            if (order := orders.draw(0)) is None:
                break
            self.work += orders.cost_of(0)
            nodes = self._sample([(NO_VERTICES, order, None)], True, self.effort)
            if _ROUGH_MARGIN * nodes < self.nodes_left:
                self._challenge(order, orders.n_classes)
                return True
        return False

    def _challenge(self, order: Indices, n_classes: int) -> None:
        self._rival, self._rival_classes = order, n_classes
        self._reconsider_at = self._rival_wins = 0

    def _takes_rival(self, proof: OpenProof) -> bool:
        """If not, the question comes up again should the proof far outlast this estimate."""
        order = self._rival
        assert order is not None
        self._recent.clear()
        self.estimate(proof, self._confirmation())
        nodes = self._sample([(NO_VERTICES, order, None)], True, self._confirmation())
        margin = 4 if proof.by_classes else 2
        margin *= kernels.prover.LEADERS_SPEEDUP if self._is_by_weight(proof) else 1
        if margin * nodes >= self.nodes_left:
            self._reconsider_at, self._rival_wins = 2 * (proof.nodes + self.nodes_left), 0
            return False
        # A few dives can miss the bulk of a tree a hundredfold, and a restart is for good.
        promised = nodes * node_cost(self._part, self.node_size)
        due = min(TRIAL_SHARE.under(self._part.task.tuning) * promised, _LONGEST_TRIAL)
        if self._confirmation() < due and self._rival_classes > self._part.solution_size + 2:
            self._rival_wins, self._rival_nodes = self._rival_wins + 1, nodes
            return False
        self._adopt_rival(nodes)
        return True

    def takes_leading_rival(self) -> bool:
        """For when no further trial can follow. If so, `order` is now one by classes."""
        # One short trial says little, so the partition must also be fairly close to the solution.
        is_close = self._rival_classes <= 2 * self._part.solution_size
        if is_leading := self.has_leading_rival and is_close:
            self._adopt_rival(self._rival_nodes)
        return is_leading

    def _adopt_rival(self, nodes: float) -> None:
        self.order, self._rival, self._classes_in_use = self._rival, None, self._rival_classes
        self.is_settled |= self.is_tight
        self.promised_nodes = nodes
        self._recent.clear()
        self._expect(nodes)

    def keep_to_orders(self) -> None:
        """Try neither symmetry nor the bound that needs an order by weight."""
        self._symmetry_price, self._may_weigh = None, False

    def settle(self) -> None:
        self.is_settled, self._rival = True, None
        self._fallback, self._may_weigh = None, False

    def _confirmation(self) -> int:
        """The work of enough dives to choose an order by."""
        n = self._part.storage.n_vertices
        dives = _CONFIRMING_DIVES << 2 * self._rival_wins
        return dives * n * (3 + n // 64) // 4 * self._part.step_cost

    def finds_symmetry(self) -> bool:
        """Whether the proof should start again, by orbits."""
        price = self._symmetry_price
        if price is None or price > self._share * max(self.work_left, self.proof_work):
            return False
        if price > max(self.dearest_step, self.work):
            return False
        is_far = self._control.bound > 6 * self._control.best
        orders = None if self._spent_on_orders or is_far else self._orders
        if orders and orders.next_cost > self.dearest_step:
            return False  # A proof by orbits keeps its order, so the first rival goes first.
        if self._part.resumed_nodes > self._share * self.nodes_left:
            return False
        most = min(50 * price, self._share * self.work_left)
        self.work += price
        answer = has_few_orbits(self._part.clique_task(), price, most)
        self._symmetry_price = 50 * price if answer is None else None
        return bool(answer) and self._first_order() is not None
