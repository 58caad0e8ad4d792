"""The prover as an engine: its turns, its checkpoints and its move to a cluster."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from maxclique._common.types import Subproblem
from maxclique._solver.engine import Engine, Report
from maxclique._solver.engines.prover.orbital import OrbitalProof
from maxclique._solver.engines.prover.planner import Planner, node_cost
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.engines.prover.redrawing import Redrawer
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import MATRIX, Part
from maxclique._solver.policy import Budget
from maxclique._solver.pruning import by_weight_too, core_order
from maxclique._solver.saved_proof import PROOF, SavedProof
from maxclique._solver.task import NO_VERTICES
from maxclique._solver.team import team_size

if TYPE_CHECKING:
    from maxclique._solver.protocols import Entry, OpenProof, RemoteProof

CLUSTER_ROUND = Knob("cluster_round", 1_000_000)
"""A proof that ends before its rounds are this long is not worth sending to a cluster."""
LONG_ROUND = Knob("long_round", 100_000, 2_000)
"""Shorter rounds are not worth planning beside the helper threads, or refining the bound."""
PROMISE = 400_000
"""Dives do not foresee what orbits, a tight partition or a better one save."""
OUTLASTING = Knob("outlasting", 2.0, 1e-9)
"""A proof by classes tries other partitions after this many times the nodes that it promised."""
_ORBITAL_LOOK = 4_000_000
"""A proof by orbits is estimated only in rounds of this length."""
_QUICKLY_ESTIMATED = 2048
"""Up to this size, even a short turn takes a new look if the incumbent has improved."""
_BOUND_RATIO = 16
"""The proof gets this many times the work of bounding its open subproblems."""
_FREE_COPYING = 200_000
"""Up to this much, the proof starts at once."""
_MATRICES = 6
"""The copies that it keeps, with those of the planner."""


def price_of_descent(part: Part) -> float:
    """The work of a few passes from the root to a leaf, for an engine that needs the matrix."""
    n = part.storage.n_vertices
    if n <= 512 or not part.is_independent:
        return 0
    return n * min(3 * max(part.solution_size, 1), n) * (1 + n // 512) // 8


class BranchAndBound(Engine):
    name = "prover"
    views = (MATRIX,)
    uses_threads = True
    keeps_alternatives = True  # Against a fixed floor, it cuts off no set above that.

    _remote: RemoteProof | None = None
    _planner: Planner | None = None
    _has_better_order = _is_over = _is_symmetric = _is_redrawing = False
    _turns = _granted = _next_bound = _work = _booked = _wide_cost = 0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._task, self._control = part.clique_task(), part.control
        if part.unsearched:
            saved: SavedProof | None = SavedProof(part.unsearched)
        else:
            saved = SavedProof.recall(part) if part.page else None
        if saved is None:
            if part.order is None:
                part.order = core_order(self._task)
            if part.order is not None:
                part.order = by_weight_too(self._task, part.order)
            saved = SavedProof([] if part.order is None else [(NO_VERTICES, part.order, None)])
            self._is_over = part.order is None
        self._proof = self._start_proof(saved)
        self._redrawer = Redrawer(self._task)
        self._was_settled = saved.is_settled
        if saved.n_held_back >= 0:
            self._go_by_orbits(saved.subproblems, saved.n_held_back, saved.nodes)
        if saved.nodes:
            self._work = saved.nodes * node_cost(part)
            self.resumed_work = self._work, saved.searched
        if part.page and not self._is_over:
            part.page.keep(PROOF, self._describe)

    def _start_proof(self, saved: SavedProof) -> Proof:
        return Proof(self._task, saved.subproblems, saved.by_classes, saved.nodes)

    def _start_planner(self) -> Planner:
        return Planner(self.part, self._proof, self._was_settled)

    @staticmethod
    def price(part: Part) -> float:
        if part.page and part.recall(PROOF):
            return 0
        # Each level of the first descent copies a neighbourhood, until the bound is near.
        # In a sparse graph those on the way to a large clique are wider than the mean.
        n, gap = part.storage.n_vertices, 1 - part.control.best / max(part.control.bound, 1)
        width = min(part.solution_size + 2 * (1 - part.density) * n, n)
        copying = gap * part.solution_size * width**2 / 5_000
        return max(price_of_descent(part), copying - _FREE_COPYING)

    @staticmethod
    def memory(part: Part) -> int:
        return _MATRICES * part.storage.n_vertices**2 // 8

    def prospects(self) -> Prospects:
        return Prospects(warm_up=100_000 + self.part.storage.n_vertices**2 // 4)

    @property
    def _open(self) -> OpenProof:
        return self._remote or self._proof

    @property
    def has_found_structure(self) -> bool:
        return self._proof.by_classes

    def _node_cost(self) -> int:
        return node_cost(self.part, self._planner.node_size if self._planner else 0)

    def _describe(self) -> Entry:
        proof, searched = self._open, self.part.ledger.searched
        subproblems = [] if self._control.proven else proof.subproblems()
        is_settled = self._planner.is_settled if self._planner else self._was_settled
        n_held_back = len(self._proof.held_back) if self._is_symmetric else -1
        state = proof.by_classes, proof.nodes, searched, is_settled, n_held_back
        return SavedProof(subproblems, *state).as_entry()

    def advance(self, budget: Budget) -> Report:
        if self._is_over:  # The search was stopped before there was an order.
            return Report(0, is_done=True)
        task, planner = self._task, self._planner
        self._granted += budget.work
        is_long = planner is not None and budget.round >= LONG_ROUND.under(task.tuning)
        if task.cluster and planner and not self._remote:  # noqa: SIM102
            if budget.round >= CLUSTER_ROUND.under(task.tuning):
                # The last chance to find symmetry, however small the prover's share has been.
                planner.dearest_step = math.inf
                self._follow(planner)
                self._remote = task.cluster.take_over(task, self._proof)
                planner.settle()
        size = team_size(task, budget.threads) if planner else 1
        # With helpers at work, planning overlaps the proof and so is one round late.
        overlaps = size > 1 and is_long and not task.cluster
        nodes, cost, wide_work = self._open.nodes, self._node_cost(), self._proof.wide_work
        searched = 0
        if self._remote:
            searched = self._remote.advance(min(budget.search_share, 0.95))
        else:
            meanwhile = partial(self._work_beside, budget) if overlaps else budget.meanwhile
            self._search(max(budget.work // (cost + self._wide_cost), 1), size, meanwhile)
        nodes, wide_work = self._open.nodes - nodes, self._proof.wide_work - wide_work
        used, self._wide_cost = nodes * cost, wide_work // max(nodes, 1)
        self._work, self._turns = self._work + used + wide_work, self._turns + 1
        if self._control.must_stop():
            return Report(used, searched=searched)
        if planner:
            planner.work_left = max(planner.work_left - used, planner.work_left / 2)
        if is_long and self._granted >= self._next_bound and self._is_worth_a_look(budget):
            wide_work = self._proof.wide_work
            self._tighten(wide_work + self._granted)
            self._next_bound = self._granted + _BOUND_RATIO * (self._proof.wide_work - wide_work)
        if not overlaps:
            self._plan(budget)
        assert self._planner is not None
        if not self._control.must_stop():
            self._follow(self._planner)
        return self._report(used, searched, self._planner)

    def _search(self, quota: int, size: int, meanwhile: Callable[[], None] | None) -> None:
        proof, redrawer, cost = self._proof, self._redrawer, self._node_cost() + self._wide_cost
        if not self._is_redrawing:
            proof.advance(quota, size, meanwhile)
            return
        while quota > 0 and not self._control.must_stop():
            if redrawer.due <= 0:
                redrawer.redraw(proof)
            nodes = min(quota, redrawer.due // cost + 1)
            proof.advance(nodes, size, meanwhile)
            quota, redrawer.due, meanwhile = quota - nodes, redrawer.due - nodes * cost, None

    def _report(self, used: int, searched: int, planner: Planner) -> Report:
        unbooked = planner.work + self._redrawer.work + self._proof.wide_work - self._booked
        self._booked += unbooked
        is_hopeful = self._is_symmetric or self._is_redrawing or planner.is_tight
        promise = PROMISE if is_hopeful else max(planner.rival_work, PROMISE)
        # Dives can miss the bulk of a tree again and again, so a long proof is never about to end.
        left = max(planner.work_left, self._work / 8)
        return Report(used + unbooked, left, promise=promise, searched=searched)

    def _work_beside(self, budget: Budget) -> None:
        self._plan(budget)
        if budget.meanwhile:
            budget.meanwhile()

    def _is_worth_a_look(self, budget: Budget) -> bool:
        """Dives and bounds start at the root, which is slow on a wide graph and blind to orbits."""
        if self._is_symmetric:
            return budget.round >= _ORBITAL_LOOK and self._turns % 4 == 0
        is_narrow = self.part.storage.n_vertices <= _QUICKLY_ESTIMATED
        if is_narrow and self._planner and self._planner.is_stale:
            return True
        return budget.granted >= budget.round // 8 or self._turns % 8 == 0

    def _plan(self, budget: Budget) -> None:
        is_first = self._planner is None
        planner = self._planner = self._planner or self._start_planner()
        planner.proof_work = self._work
        planner.dearest_step = budget.dearest_step
        if not is_first and not self._is_worth_a_look(budget):
            return
        # Dives sort large nodes again and again, and no choice of order depends on them any more.
        is_long = budget.round > LONG_ROUND.under(self._task.tuning)
        if not (planner.effort and planner.is_settled and is_long and self._turns % 4):
            planner.effort = min(budget.round // 8, 20_000)
            planner.estimate(self._open)
        self._has_better_order = not self._is_symmetric and planner.finds_better_order(self._open)

    def _follow(self, planner: Planner) -> None:
        """What must wait until the helper threads have returned."""
        if self._has_better_order and planner.order is not None:
            self._proof.restart([(NO_VERTICES, planner.order, None)], planner.by_classes)
            self._has_better_order = False
        if not (self._remote or self._is_symmetric) and planner.finds_symmetry():
            self._proof.by_classes |= planner.takes_leading_rival()
            assert planner.order is not None
            self._go_by_orbits([(NO_VERTICES, planner.order, None)], 1, 0)
        nodes = self._proof.nodes + planner.nodes_left / 100  # One wild dive should not count.
        self._is_redrawing |= nodes > OUTLASTING.under(self._task.tuning) * planner.promised_nodes

    def _go_by_orbits(self, subproblems: list[Subproblem], n_held_back: int, nodes: int) -> None:
        proof = OrbitalProof(self._task, self._proof.by_classes, self._node_cost)
        proof.resume(subproblems, n_held_back, nodes)
        self._booked -= self._proof.wide_work
        self._proof, self._is_symmetric = proof, True

    def _tighten(self, last_work: int) -> None:
        control, prover = self._control, self._proof.prover(0)
        bound, subproblems = control.best, self._open.subproblems()
        if len(subproblems) > 256:
            return
        for subproblem in subproblems:
            if bound >= control.bound or self._proof.wide_work > last_work:
                return
            bound = prover.bound(subproblem, bound, control.bound)
        control.tighten(bound)

    def close(self) -> None:
        if self._remote:
            self._remote.close()
