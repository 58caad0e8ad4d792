"""The provers and branch and cut, each with one tree that goes depth first on one thread."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maxclique._certifying.drafts import Draft, encoded
from maxclique._common.types import Indices, Subproblem
from maxclique._core.notebook import COLOUR_TREE, END, LIMIT, PRICE_TREE
from maxclique._solver.engine import Report
from maxclique._solver.engines.limited.knapsack_branching import KnapsackBranching
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.engines.packing.forest import Forest
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.engines.prover.first_attempt import cost_of_early_node
from maxclique._solver.engines.prover.planner import Planner
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.part import Cover, Part
from maxclique._solver.policy import Budget
from maxclique._solver.pruning import by_weight_too
from maxclique._solver.saved_proof import SavedProof
from maxclique._solver.task import NO_VERTICES
from maxclique._system import kernels

_NODES_AT_ONCE = 100_000
"""Their notes take a few megabytes."""


def _order_of(part: Part) -> Indices:
    """Of all vertices: those outside the core need their share of the proof too."""
    rows, control = part.clique_task().storage.as_rows(), part.control
    peeled = kernels.ordering.smallest_last(rows, control)
    return np.arange(len(rows), dtype=np.int32) if peeled is None else peeled[0]


class _ColourTree:
    def __init__(self, part: Part, root: Subproblem, by_classes: bool) -> None:
        self._part, self._root, self._by_classes = part, root, by_classes
        self._draft = Draft(part, COLOUR_TREE, root[1])
        rows = part.clique_task().storage.as_rows()
        self.prover = kernels.prover.Prover(
            rows, part.control, kernels.FAST_PEXT, self._draft.notes
        )
        self.open = [root]

    @property
    def _has_begun(self) -> bool:
        return not self.open or self.open[0] is not self._root

    def grow(self, quota: int) -> int:
        """Returns the nodes."""
        if self._has_begun:
            nodes, self.open = self.prover.go_on(quota)
        else:
            nodes, self.open = self.prover.run(self._root, quota, self._by_classes)
        self._draft.store()
        if not self.open:
            self.close()
        return nodes

    def close(self) -> None:
        if self._has_begun:
            self._draft.claim(self._part, self.prover.close_stack(self._part.control.best))


class _WrittenProof(Proof):
    """Its stack stays in the kernel. The subproblems are only copies, for the planner's dives."""

    def __init__(self, part: Part, root: Subproblem) -> None:
        super().__init__(part.clique_task(), [], False)
        self._part = part
        self.restart([root], False)

    def restart(self, subproblems: list[Subproblem], by_classes: bool) -> None:
        super().restart(subproblems, by_classes)
        # A tree that is closed at its root gives a first bound.
        first = _ColourTree(self._part, subproblems[0], by_classes)
        if not first.grow(0) and first.open:
            first.close()
        self.tree = _ColourTree(self._part, subproblems[0], by_classes)

    @property
    def wide_work(self) -> int:
        self._most_wide_work = max(self._most_wide_work, self.tree.prover.wide_work)
        return super().wide_work + self._most_wide_work

    _most_wide_work = 0

    def advance(self, quota: int, size: int, meanwhile: Callable[[], None] | None = None) -> None:
        while self._open and quota > 0 and not self._control.must_stop():
            nodes = self.tree.grow(min(quota, _NODES_AT_ONCE))
            self._open, self.nodes, quota = self.tree.open, self.nodes + nodes, quota - nodes - 1


class WrittenProver(BranchAndBound):
    """It goes without symmetry, and without new partitions for a tree under way."""

    certifies = True
    uses_threads = False
    _proof: _WrittenProof

    def __init__(self, part: Part) -> None:
        part.order = _order_of(part)
        super().__init__(part)

    def _start_proof(self, saved: SavedProof) -> Proof:
        return _WrittenProof(self.part, saved.subproblems[0])

    def _start_planner(self) -> Planner:
        planner = super()._start_planner()
        planner.keep_to_orders()
        return planner

    def advance(self, budget: Budget) -> Report:
        return super().advance(budget._replace(threads=1))

    def _follow(self, planner: Planner) -> None:
        super()._follow(planner)
        self._is_redrawing = False

    def _tighten(self, last_work: int) -> None:
        """The bound on its open nodes counts only once they are closed."""

    def close(self) -> None:
        if not self._control.proven:
            self._proof.tree.close()


class _WrittenForest(Forest):
    def __init__(self, part: Part, cover: Cover) -> None:
        self._draft = Draft(part, PRICE_TREE)
        self.notebook = self._draft.notes
        super().__init__(part, cover)

    def advance(self, work: int, size: int, meanwhile: Callable[[], None] | None) -> None:
        super().advance(work, 1, None)
        control = self._part.control
        bound = max(self.bound(), control.best)
        self._draft.claim(self._part, bound, encoded(END) * self.first.n_open)

    def _attempt(self, rest: Part, free: Indices, work: int) -> int:
        notes, task, control = self._draft.notes, rest.clique_task(), rest.control
        order, noted = by_weight_too(task, _order_of(rest)), len(notes)
        notes.add(COLOUR_TREE, free[order])
        prover = kernels.prover.Prover(task.storage.as_rows(), control, kernels.FAST_PEXT, notes)
        cost = cost_of_early_node(rest)
        nodes, remains = prover.run((NO_VERTICES, order, None), work // cost, False)
        if not remains:
            prover.close_stack(control.best)
            control.tighten(0, is_written=True)
        if remains or self.first.is_diving:
            notes.take_back(noted)
        return len(free) + nodes * cost


class WrittenBranchAndCut(BranchAndCut):
    certifies = True
    uses_threads = False
    forest_kind = _WrittenForest


class WrittenKnapsackProver(KnapsackBranching):
    """Its subproblems wait in the order of a walk, so its notes go on from one to the next."""

    certifies = True
    uses_threads = False

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._draft, self._writer = self._plant()
        self.proof.adopt(0, self._writer)
        self._close(*self._plant())  # A tree that is closed at its root gives a first bound.

    def _plant(self) -> tuple[Draft, kernels.knapsack_prover.KnapsackProver]:
        draft, knapsacks = Draft(self.part, PRICE_TREE), self.part.control.knapsacks
        assert knapsacks is not None
        for row, scale in enumerate(knapsacks.scales.tolist()):
            draft.notes.add(LIMIT, row, scale)
        return draft, self.provers.make(draft.notes)

    def grow(self, quota: int, size: int, budget: Budget) -> None:
        while quota > 0 and self.proof.stack and not self.part.control.must_stop():
            self.proof.advance(min(quota, _NODES_AT_ONCE // 20), 1)
            quota -= _NODES_AT_ONCE // 20
            self._draft.store()
        if self.proof.complete:
            self.close()

    def _close(self, draft: Draft, writer: kernels.knapsack_prover.KnapsackProver) -> None:
        bounds = [writer.bound(each) for each in reversed(self.proof.stack)]
        draft.claim(self.part, min(max([*bounds, self.part.control.best]), 2**63 - 1))

    def close(self) -> None:
        if not self.part.control.proven:
            self._close(self._draft, self._writer)
