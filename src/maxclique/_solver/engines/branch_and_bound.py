"""The prover as an engine: its turns, its estimates, and the choice of its order."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from maxclique._graphs.storage import BitMatrix
from maxclique._solver import thresholds
from maxclique._solver.orders import Orders
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.proof import Proof
from maxclique._solver.pruning import core_order
from maxclique._solver.saved_proof import PROOF, SavedProof
from maxclique._solver.task import NO_VERTICES
from maxclique._solver.team import team_size
from maxclique._types import Subproblem

if TYPE_CHECKING:
    from maxclique._solver.protocols import Entry, OpenProof, RemoteProof


def price_of_matrix(part: Part) -> float | None:
    n = part.storage.n_vertices
    if not part.is_independent:
        return 0 if isinstance(part.storage, BitMatrix) else None
    if n > thresholds.LARGEST_COMPLEMENT:
        return None
    return 0 if n <= 512 or part.recall(PROOF) else n * n * (1 + n // 512) // 8


class BranchAndBound(Engine):
    price = staticmethod(price_of_matrix)

    _remote: RemoteProof | None = None
    _orders: Orders | None = None
    _better_root: list[Subproblem] | None = None
    _spent_on_orders = _estimates = 0
    _work = 0
    """The length of the coming round, which sets the effort of an estimate."""
    _nodes_left = _nodes_a_second = 0.0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._task, self._control = part.clique_task(), part.control
        # The nodes of a sparse part stay wide all the way down.
        self._width = 1 + part.storage.n_vertices // 256 if part.is_independent else 1
        if (saved := SavedProof.recall(part) if part.page else None) is None:
            if part.order is None:
                part.order = core_order(self._task)
            # Without an order the search is over, and the engine never gets a turn.
            saved = SavedProof([] if part.order is None else [(NO_VERTICES, part.order, None)])
            self.is_done = part.order is None
        self._proof = Proof(self._task, saved.subproblems, saved.by_classes, saved.nodes)
        self._is_settled = saved.is_settled
        if saved.nodes:
            part.outlook.resumed_nodes = saved.nodes
            part.outlook.proved += saved.nodes * self._node_cost
            part.outlook.searched += saved.searched
        if part.page and not self.is_done:
            part.page.keep(PROOF, self._describe)

    @property
    def _open(self) -> OpenProof:
        return self._remote or self._proof

    @property
    def _node_cost(self) -> int:
        control = self._control
        size = control.best if control.weights is None else control.size
        return (1 + min(size, 120) // 2) * self._width

    def _describe(self) -> Entry:
        proof, searched = self._open, self.part.outlook.searched
        subproblems = [] if self._control.proven else proof.subproblems()
        saved = SavedProof(subproblems, proof.by_classes, proof.nodes, searched, self._is_settled)
        return saved.as_entry()

    def claim(self, turn: Turn) -> int:
        if self.is_done:
            return 0
        outlook = self.part.outlook
        is_far = self.part.is_independent and outlook.left > thresholds.FAR_FROM_PROOF
        if self._work and (is_far or outlook.is_sure):
            return turn.work // 16
        return turn.work // 8 if outlook.is_hopeless else turn.work

    def advance(self, work: int, turn: Turn) -> None:
        control, cluster = self._control, self._task.cluster
        is_first = not self._work
        self._work = min(2 * turn.work, thresholds.LONGEST_ROUND)
        if cluster and turn.work >= thresholds.CLUSTER_ROUND and not self._remote and not is_first:
            self._remote = cluster.take_over(self._task, self._proof)
            self._is_settled = self.part.outlook.is_remote = True
        size = 1 if is_first else team_size(control, turn.threads)
        # With helpers at work, planning overlaps the proof and so is one round late.
        overlaps = size > 1 and turn.work >= thresholds.SHARED_ROUND and not cluster
        started, nodes, cost = control.seconds, self._open.nodes, self._node_cost
        if self._remote:
            self._delegate(self._remote)
        else:
            self._proof.advance(
                max(work // cost, 1), size, partial(self._plan, True) if overlaps else None
            )
        nodes = self._open.nodes - nodes
        self.part.outlook.proved += nodes * cost
        if control.must_stop():
            return
        self._nodes_a_second = nodes / max(control.seconds - started, 1e-6)
        if self._better_root:
            self._proof.restart(self._better_root, by_classes=True)
            self._better_root = None
        if self._width > 2 and work < turn.work // 8:  # Even one dive would outlast the turn.
            return
        if turn.work >= thresholds.SHARED_ROUND:
            self._tighten()
        if not overlaps:
            self._plan()
        self._judge()

    def _delegate(self, remote: RemoteProof) -> None:
        outlook, share = self.part.outlook, 0.0
        if outlook.is_hopeless:
            share = 0.95
        elif outlook.has_search and outlook.search_due > thresholds.LONGEST_ROUND:
            share = 0.5
        outlook.searched += remote.advance(share)

    def _judge(self) -> None:
        """Whether the proof cannot end in time. With a checkpoint, it can end in a later call."""
        outlook, seconds_left = self.part.outlook, self._control.seconds_left
        reach = thresholds.HOPELESS_FACTOR * self._nodes_a_second * seconds_left
        may_yield = outlook.has_search and not self._task.journal
        is_late = self._control.seconds > seconds_left
        outlook.is_hopeless = may_yield and is_late and self._nodes_left > reach > 0

    def _plan(self, is_overlapped: bool = False) -> None:
        self._estimate()
        if self._is_settled:
            return
        if self._orders is None:
            order = self.part.order
            if (order := core_order(self._task) if order is None else order) is None:
                return
            self._orders = Orders(self._task, order)
        self._try_orders(self._orders, is_overlapped)
        outlook = self.part.outlook
        outlook.is_within_reach = self._orders.is_within_reach
        self._is_settled = not self._orders.worthwhile or outlook.proved > thresholds.SETTLED_WORK

    def _sample(self, subproblems: list[Subproblem], by_classes: bool, work: float) -> float:
        """Estimate the nodes of the shallowest subproblems, which dwarf the others."""
        top = min((len(chosen) for chosen, _, _ in subproblems), default=0)
        large = [subproblem for subproblem in subproblems if len(subproblem[0]) <= top + 1]
        sampled = large[:: len(large) // 32 + 1]
        quota = int(work) // self._node_cost // max(len(sampled), 1) + 1
        self._estimates += 1
        prover = self._proof.prover(0)
        nodes = sum(prover.estimate(each, quota, by_classes, self._estimates) for each in sampled)
        return nodes * len(large) / max(len(sampled), 1)

    def _expect(self, nodes: float) -> None:
        self._nodes_left, self.part.outlook.left = nodes, nodes * self._node_cost

    def _estimate(self, work: float | None = None) -> None:
        proof = self._open
        work = work or min(self._work // 16, 20_000)
        self._expect(self._sample(proof.subproblems(), proof.by_classes, work))
        if not self._control.must_stop():  # A stop cuts the dives short.
            self._control.estimate_share_done(proof.nodes / (proof.nodes + self._nodes_left + 1))

    def _try_orders(self, orders: Orders, is_overlapped: bool) -> None:
        """Start the proof again if another order promises a much smaller tree."""
        outlook = self.part.outlook
        while orders.worthwhile and not self._control.must_stop():
            cost = self._spent_on_orders + orders.next_cost
            if cost > thresholds.SIDE_STEP_SHARE * outlook.left or not outlook.can_afford(cost):
                return
            self._spent_on_orders = cost
            if (order := orders.attempt()) is None:
                continue
            root: list[Subproblem] = [(NO_VERTICES, order, None)]
            nodes = self._sample(root, True, min(self._work // 16, 20_000))
            if 2 * nodes >= self._nodes_left:
                continue
            # Small samples are wild, and a wrong choice is for good.
            work = min(max(nodes, self._nodes_left / 100) * self._node_cost / 50, 50_000) + 2_000
            self._estimate(work)
            if 2 * (nodes := self._sample(root, True, work)) < self._nodes_left:
                self._expect(nodes)
                if is_overlapped:  # The switch must wait until the helpers have returned.
                    self._better_root = root
                    return
                self._proof.restart(root, by_classes=True)

    def _tighten(self) -> None:
        control, prover = self._control, self._proof.prover(0)
        bound, subproblems = control.best, self._open.subproblems()
        if len(subproblems) > 256:
            return
        for subproblem in subproblems:
            if bound >= control.bound:
                return
            bound = prover.bound(subproblem, bound, control.bound)
        control.tighten(bound)

    def close(self) -> None:
        if self._remote:
            self._remote.close()
