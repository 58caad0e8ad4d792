"""The exact search of a bit matrix: rounds of local search and proof, on growing budgets.

Budgets are in units of work, about 0.1 microseconds each, and come from counts rather than the
clock. So one thread without a time limit always takes the same steps.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from maxclique import _kernels
from maxclique._graphs.storage import BitMatrix
from maxclique._search import independent, resuming
from maxclique._search.orders import Orders
from maxclique._search.portfolio import Portfolio
from maxclique._search.proof import Proof
from maxclique._search.pruning import prune_matrix
from maxclique._search.reduction import Kernel
from maxclique._search.task import NO_VERTICES, Task
from maxclique._search.team import team_size
from maxclique._types import Indices, Subproblem

if TYPE_CHECKING:
    from maxclique._cluster.remote_proof import RemoteProof

_FIRST_ROUND = 4_000
# Shorter rounds neither overlap their planning nor refine the bound.
_SHARED_ROUND = 100_000
_LONGEST_ROUND = 4_000_000
# Local search gets this share of the expected proof, up front, but no more than the cap.
_SEARCH_SHARE = 0.04
_SEARCH_CAP = 300_000_000
# A proof that has had this much work keeps its order.
_SETTLED = 100_000_000
# A shorter proof is not worth sending to a cluster.
_LOCAL_WORK = 1_000_000


def solve(task: Task, local_search: bool) -> None:
    page = resuming.Page(task) if task.journal else None
    if page and (saved := page.restore()):
        if not task.control.must_stop():
            _Rounds(task, local_search, page, saved).run(None)
    elif pruned := prune_matrix(task):
        core, order = pruned
        fresh = resuming.State([(NO_VERTICES, order, None)])
        _Rounds(core, local_search, page, fresh).run(order)


class _Rounds:
    def __init__(
        self, task: Task, local_search: bool, page: resuming.Page | None, state: resuming.State
    ) -> None:
        self.task = task
        self.control = task.control
        self.page = page
        self.portfolio = (
            Portfolio(task._replace(seed=task.seed + state.nodes)) if local_search else None
        )
        self.proof = Proof(task, state.subproblems, state.by_classes, state.nodes)
        self.remote: RemoteProof | None = None
        self.searched = state.searched
        self.proved = state.nodes * self.node_cost
        self.is_settled = state.is_settled
        self.work = _FIRST_ROUND
        self.spent = self.spent_on_orders = self.estimates = 0
        self.nodes_left = self.nodes_a_second = 0.0
        self.better_root: list[Subproblem] | None = None
        self.may_reduce = not task.is_kernel

    @property
    def node_cost(self) -> int:
        control = self.control
        return (
            1 + min(control.best if control.weights is None else len(control.solution()), 120) // 2
        )

    def state(self) -> resuming.State:
        proof = self.proof
        return resuming.State(
            proof.subproblems(), proof.by_classes, proof.nodes, self.searched, self.is_settled
        )

    def run(self, degeneracy_order: Indices | None) -> None:
        if self.portfolio:
            self.portfolio.advance(1, 1)
        self._prove(self.work)
        if self.control.proven:
            return
        if self.page:
            self.page.follow(self.control, self.state)
        try:
            self._run_rounds(degeneracy_order)
        finally:
            if self.remote:
                self.remote.close()
            if self.page:
                self.page.leave()

    def _run_rounds(self, order: Indices | None) -> None:
        control, task = self.control, self.task
        if order is None and not self.is_settled:
            peeled = _kernels.ordering.smallest_last(task.storage.as_rows(), control)
            order = peeled[0] if peeled else None
        orders = None if order is None else Orders(task, order)
        while not control.must_stop() and self.spent < task.max_work:
            self.work = min(2 * self.work, _LONGEST_ROUND)
            # With helpers at work, planning overlaps the proof and so is one round late.
            overlaps = task.threads > 1 and self.work >= _SHARED_ROUND and not task.cluster
            overlaps = overlaps and team_size(control, task.threads) > 1
            if not overlaps:
                self._plan(orders)
            if self.may_reduce and self._solved_by_reduction():
                return
            if task.cluster and self.work >= _LOCAL_WORK and not self.remote:
                self.proof = self.remote = task.cluster.take_over(task, self.proof)
                self.is_settled = True
            is_hopeless = self.portfolio is not None and self._is_hopeless()
            if self.portfolio:
                self._search(self.portfolio, is_hopeless, bool(orders and orders.is_within_reach))
            self._prove(
                self.work // 8 if is_hopeless else self.work,
                partial(self._plan, orders, True) if overlaps else None,
            )
            if self.work >= _SHARED_ROUND and not control.must_stop():
                self._tighten()
            if task.journal:
                task.journal.save_if_due()

    def _plan(self, orders: Orders | None, is_overlapped: bool = False) -> None:
        self._estimate()
        if orders and not self.is_settled:
            self._try_orders(orders, is_overlapped)
            self.is_settled = not orders.worthwhile or self.proved > _SETTLED

    def _prove(self, work: int, meanwhile: Callable[[], None] | None = None) -> None:
        control, proof = self.control, self.proof
        started, nodes, cost = control.seconds, proof.nodes, self.node_cost
        proof.advance(work // cost, team_size(control, self.task.threads), meanwhile)
        self.proved += (proof.nodes - nodes) * cost
        self.spent += work
        self.nodes_a_second = (proof.nodes - nodes) / max(control.seconds - started, 1e-6)
        if self.better_root:
            proof.restart(self.better_root, by_classes=True)
            self.better_root = None

    def _search(self, portfolio: Portfolio, is_hopeless: bool, is_within_reach: bool) -> None:
        expected = self.proved + self.nodes_left * self.node_cost
        due = min(_SEARCH_SHARE * expected, _SEARCH_CAP) + self.proved // 100 - self.searched
        if self.remote:
            share = 0.95 if is_hopeless else 0.5 if due > _LONGEST_ROUND else 0.0
            self.searched += self.remote.delegate_search(share)
            return
        size = team_size(self.control, self.task.threads)
        if is_within_reach:
            due = max(due, 4 * self.work * size)
        work = 8 * self.work if is_hopeless else int(min(due / size, 8 * self.work))
        if work > 0:
            portfolio.advance(work, size)
            self.searched += work * size
            self.spent += work

    def _is_hopeless(self) -> bool:
        """Whether the proof cannot end in time. With a checkpoint, it can end in a later call."""
        reach = 10 * self.nodes_a_second * self.control.seconds_left
        return self.nodes_left > reach > 0 and not self.task.journal

    def _sample(self, subproblems: list[Subproblem], by_classes: bool, work: float) -> float:
        """Estimate the nodes of the shallowest subproblems, which dwarf the others."""
        top = min((len(chosen) for chosen, _, _ in subproblems), default=0)
        large = [subproblem for subproblem in subproblems if len(subproblem[0]) <= top + 1]
        sampled = large[:: len(large) // 32 + 1]
        quota = int(work) // self.node_cost // max(len(sampled), 1) + 1
        self.estimates += 1
        prover = self.proof.prover(0)
        nodes = sum(prover.estimate(each, quota, by_classes, self.estimates) for each in sampled)
        return nodes * len(large) / max(len(sampled), 1)

    def _estimate(self, work: float | None = None) -> None:
        proof = self.proof
        work = work or min(self.work // 16, 20_000)
        self.nodes_left = self._sample(proof.subproblems(), proof.by_classes, work)
        if not self.control.must_stop():  # A stop cuts the dives short.
            self.control.estimate_share_done(proof.nodes / (proof.nodes + self.nodes_left + 1))

    def _can_afford(self, work: float) -> bool:
        """A side step must be small beside both the work done and the work expected."""
        return work <= min(self.nodes_left * self.node_cost / 20, self.proved + self.searched / 8)

    def _try_orders(self, orders: Orders, is_overlapped: bool) -> None:
        """Start the proof again if another order promises a much smaller tree."""
        while orders.worthwhile and not self.control.must_stop():
            if not self._can_afford(self.spent_on_orders + orders.next_cost):
                return
            self.spent_on_orders += orders.next_cost
            if (order := orders.attempt()) is None:
                continue
            root: list[Subproblem] = [(NO_VERTICES, order, None)]
            nodes = self._sample(root, True, min(self.work // 16, 20_000))
            if 2 * nodes >= self.nodes_left:
                continue
            # Small samples are wild, and a wrong choice is for good.
            work = min(max(nodes, self.nodes_left / 100) * self.node_cost / 50, 50_000) + 2_000
            self._estimate(work)
            if 2 * (nodes := self._sample(root, True, work)) < self.nodes_left:
                self.nodes_left = nodes
                if is_overlapped:  # The switch must wait until the helpers have returned.
                    self.better_root = root
                    return
                self.proof.restart(root, by_classes=True)

    def _solved_by_reduction(self) -> bool:
        """Treat a nearly complete graph as an independent set problem on its complement."""
        task = self.task
        n, n_edges = task.storage.n_vertices, task.storage.n_edges
        missing = n * (n - 1) // 2 - n_edges
        if n_edges < 2 * missing or not self._can_afford(2_000 + missing // 2):
            return False
        self.may_reduce = False
        lists = BitMatrix(_kernels.matrix.complement(task.storage.as_rows())).as_lists()
        kernel = Kernel(task._replace(storage=lists))
        if not 0 <= kernel.largest_component() <= min(0.9 * n, independent.LARGEST_EXACT):
            return False
        independent.solve_kernel(
            kernel, partial(solve, local_search=self.portfolio is not None), True
        )
        return True

    def _tighten(self) -> None:
        bound, prover = self.control.best, self.proof.prover(0)
        subproblems = self.proof.subproblems()
        if len(subproblems) > 256:
            return
        for subproblem in subproblems:
            if bound >= self.control.bound:
                return
            bound = prover.bound(subproblem, bound, self.control.bound)
        self.control.tighten(bound)
