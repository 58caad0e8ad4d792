"""A named algorithm as an engine. It runs once, to its own end."""

from __future__ import annotations

from collections.abc import Callable

from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.task import Task


def named_engine(run: Callable[[Task], None]) -> type[Engine]:
    class Named(Engine):
        @staticmethod
        def price(part: Part) -> float | None:
            is_large = part.storage.n_vertices > thresholds.LARGEST_PROMISED
            return None if part.is_independent and is_large else 0

        def advance(self, work: int, turn: Turn) -> None:
            task = self.part.clique_task()
            # A heuristic would spend the caller's whole limit on the first component.
            run(task._replace(threads=turn.threads, has_limit=task.has_limit and turn.is_alone))
            self.is_done = True

    return Named
