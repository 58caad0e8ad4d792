"""A named algorithm as an engine. It runs once, to its own end."""

from __future__ import annotations

from collections.abc import Callable

from maxclique._solver.engine import Engine, Report
from maxclique._solver.part import LARGEST_PROMISED, Part
from maxclique._solver.policy import Budget
from maxclique._solver.task import Task


def named_engine(algorithm: str, run: Callable[[Task], None]) -> type[Engine]:
    class Named(Engine):
        name = algorithm
        views = ()  # It first cuts a sparse graph down to the core that matters.

        @staticmethod
        def price(part: Part) -> float | None:
            is_large = part.storage.n_vertices > LARGEST_PROMISED
            return None if part.is_independent and is_large else 0

        def advance(self, budget: Budget) -> Report:
            part, control = self.part, self.part.control
            task = part.clique_task() if part.is_independent else part.task
            before = control.nodes + control.moves
            # A heuristic would spend the caller's whole limit on the first component.
            run(task._replace(threads=budget.threads, has_limit=task.has_limit and budget.is_alone))
            return Report(control.nodes + control.moves - before + 1, is_done=True)

    return Named
