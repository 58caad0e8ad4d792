"""An exact search of the heaviest vertices alone. It finds cliques that local search walks past."""

from __future__ import annotations

import numpy as np

from maxclique import _kernels
from maxclique._graphs.storage import BitMatrix
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.planner import node_cost
from maxclique._solver.pruning import by_weight_too
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Subproblem


class HeavyEnd(Engine):
    def __init__(self, part: Part) -> None:
        super().__init__(part)
        task = part.task
        self._prover = _kernels.prover.Prover(
            task.storage.as_rows(), task.control, _kernels.FAST_PEXT
        )
        heaviest = np.argsort(-part.weights(), kind="stable").astype(np.int32)
        self._open: list[Subproblem] = [
            (NO_VERTICES, by_weight_too(task, heaviest[: int(share * len(heaviest))]), None)
            for share in reversed(thresholds.HEAVY_SHARES)
        ]
        self._spent = 0

    @staticmethod
    def price(part: Part) -> float | None:
        weights, storage = part.control.weights, part.storage
        if weights is None or part.is_independent or not isinstance(storage, BitMatrix):
            return None
        # Among nearly equal weights, the heaviest vertices are no better than any others.
        is_uneven = weights.max() > 1.25 * weights.mean()
        return storage.n_vertices**2 // 50 + 20_000 if is_uneven else None

    def claim(self, turn: Turn) -> int:
        share = self.part.outlook.side_share(self._spent, thresholds.SIDE_STEP_SHARE)
        return min(turn.work, share)

    def advance(self, work: int, turn: Turn) -> None:
        quota = 4 * work // node_cost(self.part) + 1  # Its nodes are smaller than the proof's.
        while self._open and quota > 0 and not self.part.control.must_stop():
            nodes, self._open[-1:] = self._prover.run(self._open[-1], quota, False)
            quota -= nodes
        self._spent += work
        self.part.outlook.searched += work
        self.is_done = not self._open
