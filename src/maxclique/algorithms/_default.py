"""The solvers that need no tuning."""

from __future__ import annotations

from dataclasses import dataclass

from maxclique._graphs.storage import BitMatrix
from maxclique._search import dense, local, sparse
from maxclique._search.task import Task
from maxclique.algorithms._base import Algorithm


@dataclass(frozen=True, kw_only=True)
class Auto(Algorithm):
    """Exact and anytime: branch and bound, interleaved with local search."""

    name = "auto"
    exact = True

    local_search: bool = True
    """False leaves finding cliques to the proof."""

    def _run(self, task: Task) -> None:
        solve = dense.solve if isinstance(task.storage, BitMatrix) else sparse.solve
        solve(task, self.local_search)


@dataclass(frozen=True, kw_only=True)
class Local(Algorithm):
    """The local search of `Auto` on its own: the best clique in the time given, without proof."""

    name = "local"
    exact = False

    def _run(self, task: Task) -> None:
        local.solve(task)
