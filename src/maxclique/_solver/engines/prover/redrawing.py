"""New partitions for the open subproblems of a proof by classes that has outlasted its estimate.

The size of such a tree has a heavy tail (Gomes, Selman and Kautz, 1998), which dives do not see: a
partition that suits the whole graph can be poor below one vertex. Ordering an open subproblem
afresh loses nothing. If one branch of the root still holds out, it is put back and the root is
ordered afresh. That loses only this branch, and the next one may take longer.
"""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Subproblem
from maxclique._graphs.storage import BitMatrix
from maxclique._solver.engines.prover.orders import Orders
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.knobs import Knob
from maxclique._solver.task import NO_VERTICES, Task
from maxclique._system import kernels

_EFFORTS = (0, 1, 0, 2, 0)
"""Quick partitions keep large even classes, where thorough ones save a class and leave scraps."""
_DIVING = 25_000
"""The work of one estimate."""
_PATIENCE = 3
"""The proof gets this many times the work of drawing partitions."""
LEAST_REDRAWN = Knob("least_redrawn", 300, 0)
"""A subproblem that promises fewer nodes keeps its order."""


class Redrawer:
    work = 0
    due = 0
    """The work that the proof is to have before the next attempt."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._branch: tuple[int, int] | None = None
        """The root's present vertex, and the proof's nodes when it was first seen."""
        self._longest_branch = 0

    def redraw(self, proof: Proof) -> None:
        """No helper thread may be at work."""
        stack, before = proof.stack, self.work
        for place, subproblem in enumerate([] if self._gives_up_branch(proof) else stack):
            nodes = self._estimate(proof, subproblem)
            if nodes <= LEAST_REDRAWN.under(self._task.tuning) or self._task.control.must_stop():
                break  # The rest lie deeper.
            stack[place] = self._better_order(proof, subproblem, nodes) or subproblem
        self.due = _PATIENCE * (self.work - before)

    def _gives_up_branch(self, proof: Proof) -> bool:
        stack = proof.stack
        if proof.held_back or len(stack) < 2 or len(stack[0][0]) or not len(stack[-1][0]):
            return False
        self._longest_branch = self._longest_branch or proof.nodes // 10 + 1
        if self._branch is None or self._branch[0] != stack[-1][0][0]:
            self._branch = int(stack[-1][0][0]), proof.nodes
        if (nodes := proof.nodes - self._branch[1]) <= self._longest_branch:
            return False
        vertices = np.unique(np.concatenate([part for each in stack for part in each[:2]]))
        if (root := self._better_order(proof, (NO_VERTICES, vertices, None), nodes)) is None:
            return False
        stack[:], self._branch = [root], None
        self._longest_branch += self._longest_branch // 8 + 1
        return True

    def _estimate(self, proof: Proof, subproblem: Subproblem) -> float:
        self.work += _DIVING
        return proof.prover(0).estimate(subproblem, _DIVING, True, self.work)

    def _better_order(self, proof: Proof, given: Subproblem, nodes: float) -> Subproblem | None:
        task, (chosen, candidates, _), weights = self._task, given, self._task.control.weights
        side = task.control.side_search(
            len(candidates), None if weights is None else weights[candidates]
        )
        side.forget_goal()
        inside = BitMatrix(kernels.matrix.subgraph(task.storage.as_rows(), candidates))
        everyone = np.arange(len(candidates), dtype=np.int32)
        orders = Orders(Task(inside, side, (task.seed + self.work) % 2**64), everyone)
        best: Subproblem | None = None
        for effort in _EFFORTS:
            self.work += orders.cost_of(effort) // 2
            if (order := orders.draw(effort)) is None:
                return None
            rival: Subproblem = chosen, candidates[order], None
            # A few dives can miss the bulk of a tree, so a winner is looked at again.
            if (promised := self._estimate(proof, rival)) < nodes:
                promised = max(promised, self._estimate(proof, rival))
            if promised < nodes:
                nodes, best = promised, rival
        return best
