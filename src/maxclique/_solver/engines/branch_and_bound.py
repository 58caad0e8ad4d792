"""The prover as an engine: its turns, its checkpoints and its move to a cluster."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from maxclique._graphs.storage import BitMatrix
from maxclique._solver import thresholds
from maxclique._solver.orbital import OrbitalProof
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.planner import Planner, node_cost
from maxclique._solver.proof import Proof
from maxclique._solver.pruning import by_weight_too, core_order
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
    _planner: Planner | None = None
    _has_better_order = False
    _turns = 0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._task, self._control = part.clique_task(), part.control
        if (saved := SavedProof.recall(part) if part.page else None) is None:
            if part.order is None:
                part.order = core_order(self._task)
            if part.order is not None:
                part.order = by_weight_too(self._task, part.order)
            # Without an order the search is over, and the engine never gets a turn.
            saved = SavedProof([] if part.order is None else [(NO_VERTICES, part.order, None)])
            self.is_done = part.order is None
        self._proof = Proof(self._task, saved.subproblems, saved.by_classes, saved.nodes)
        self._was_settled = saved.is_settled
        if saved.n_held_back >= 0:
            self._go_by_orbits(saved.subproblems, saved.n_held_back, saved.nodes)
        if saved.nodes:
            part.outlook.resumed_nodes = saved.nodes
            part.outlook.proved += saved.nodes * node_cost(part)
            part.outlook.searched += saved.searched
        if part.page and not self.is_done:
            part.page.keep(PROOF, self._describe)

    @property
    def _open(self) -> OpenProof:
        return self._remote or self._proof

    def _describe(self) -> Entry:
        proof, outlook = self._open, self.part.outlook
        subproblems = [] if self._control.proven else proof.subproblems()
        is_settled = self._planner.is_settled if self._planner else self._was_settled
        n_held_back = len(self._proof.held_back) if outlook.is_symmetric else -1
        state = proof.by_classes, proof.nodes, outlook.searched, is_settled, n_held_back
        return SavedProof(subproblems, *state).as_entry()

    def claim(self, turn: Turn) -> int:
        if self.is_done:
            return 0
        outlook = self.part.outlook
        is_far = self.part.is_independent and outlook.left > thresholds.FAR_FROM_PROOF
        if self._turns and (outlook.is_sure or (is_far and not outlook.trusts_orbits)):
            return turn.work // 16
        return turn.work // 8 if outlook.is_hopeless else turn.work

    def advance(self, work: int, turn: Turn) -> None:
        control, cluster, planner = self._control, self._task.cluster, self._planner
        if cluster and planner and turn.work >= thresholds.CLUSTER_ROUND and not self._remote:
            self._remote = cluster.take_over(self._task, self._proof)
            planner.settle()
            self.part.outlook.is_remote = True
        size = team_size(control, turn.threads) if planner else 1
        plan = partial(self._plan, work, turn)
        # With helpers at work, planning overlaps the proof and so is one round late.
        overlaps = size > 1 and turn.work >= thresholds.SHARED_ROUND and not cluster
        started, nodes, cost = control.seconds, self._open.nodes, node_cost(self.part)
        if self._remote:
            self._delegate(self._remote)
        else:
            self._proof.advance(max(work // cost, 1), size, plan if overlaps else None)
        nodes = self._open.nodes - nodes
        outlook = self.part.outlook
        outlook.proved += nodes * cost
        outlook.left = max(outlook.left - nodes * cost, outlook.left / 2)
        self._turns += 1
        if control.must_stop():
            return
        nodes_a_second = nodes / max(control.seconds - started, 1e-6)
        if turn.work >= thresholds.SHARED_ROUND and self._is_worth_a_look(work, turn):
            self._tighten()
        if not overlaps:
            plan()
        if self._planner and not control.must_stop():
            self._follow(self._planner, nodes_a_second)

    def _is_worth_a_look(self, work: int, turn: Turn) -> bool:
        """Dives and bounds start at the root, which is slow on a wide graph and blind to orbits."""
        if self.part.outlook.is_symmetric:
            return turn.work >= thresholds.LONGEST_ROUND and self._turns % 4 == 0
        is_narrow = self.part.storage.n_vertices <= thresholds.QUICKLY_ESTIMATED
        if is_narrow and self._planner and self._planner.is_stale:
            return True
        return not (self.part.is_independent and work < turn.work // 8 and self._turns % 8)

    def _plan(self, work: int, turn: Turn) -> None:
        if self._planner is None:
            self._planner = Planner(self.part, self._proof, self._was_settled)
        elif not self._is_worth_a_look(work, turn):
            return
        planner, outlook = self._planner, self.part.outlook
        # Dives sort large nodes again and again, and no choice of order depends on them any more.
        is_routine = planner.effort and planner.is_settled and turn.work > thresholds.SHARED_ROUND
        if not (is_routine and self._turns % 4):
            planner.effort = min(turn.work // 8, 20_000)
            planner.estimate(self._open)
        self._has_better_order = not outlook.is_symmetric and planner.finds_better_order(self._open)

    def _follow(self, planner: Planner, nodes_a_second: float) -> None:
        """What must wait until the helper threads have returned."""
        outlook, control = self.part.outlook, self._control
        if self._has_better_order and planner.order is not None:
            self._proof.restart([(NO_VERTICES, planner.order, None)], by_classes=True)
            self._has_better_order = False
        if not (self._remote or outlook.is_symmetric) and planner.finds_symmetry():
            self._proof.by_classes |= planner.takes_leading_rival()
            assert planner.order is not None
            self._go_by_orbits([(NO_VERTICES, planner.order, None)], 1, 0)
        # With a checkpoint, a proof that cannot end in time can end in a later call.
        may_yield = outlook.has_search and not self._task.journal
        reach = thresholds.HOPELESS_FACTOR * nodes_a_second * control.seconds_left
        is_late = control.seconds > control.seconds_left
        outlook.is_hopeless = may_yield and is_late and planner.nodes_left > reach > 0

    def _go_by_orbits(self, subproblems: list[Subproblem], n_held_back: int, nodes: int) -> None:
        proof = OrbitalProof(self._task, self._proof.by_classes, partial(node_cost, self.part))
        proof.resume(subproblems, n_held_back, nodes)
        self._proof, self.part.outlook.is_symmetric = proof, True

    def _delegate(self, remote: RemoteProof) -> None:
        outlook, share = self.part.outlook, 0.0
        if outlook.is_hopeless:
            share = 0.95
        elif outlook.has_search and outlook.search_due > thresholds.LONGEST_ROUND:
            share = 0.0 if outlook.trusts_orbits else 0.5
        outlook.searched += remote.advance(share)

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
