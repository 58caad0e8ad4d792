"""Renumbering a large independent set problem, whose later passes then stay in the cache."""

from __future__ import annotations

from maxclique._core import locality
from maxclique._solver.engine import Steps, paced
from maxclique._solver.knobs import Knob
from maxclique._solver.part import Part
from maxclique._solver.rule import Rule, RuleSteps, Split
from maxclique._solver.rules.kernel import Kernel, Stage

_STEPS_A_UNIT = 14
CACHED_VERTICES = Knob("cached_vertices", 50_000, 0)
"""Above this, the tables of a sparse graph outgrow the cache, and its numbering matters."""


class _Renumbered(Kernel):
    def describe(self) -> str:
        return "renumbered the vertices"


def _price(part: Part) -> float | None:
    if not part.is_independent or part.tried:
        return None
    return 0 if part.storage.n_vertices > CACHED_VERTICES.under(part.task.tuning) else None


def _renumber(kernel: Kernel) -> Steps[Split | None]:
    part, lists = kernel.parent, kernel.lists
    if part.task.has_limit:
        kernel.answer_first()
    search = locality.BreadthFirst(lists.offsets, lists.neighbours, part.control)
    yield from paced(search, search.run, _STEPS_A_UNIT)
    if (renumbered := search.outcome()) is None:
        return None
    order, offsets, neighbours = renumbered
    kernel.push(Stage(len(order), order), (offsets, neighbours), part.weights()[order])
    return kernel.open((LOCALITY.name,))


def _apply(part: Part) -> RuleSteps:
    kernel = _Renumbered(part)
    return kernel.reporting(_renumber(kernel))


LOCALITY = Rule("locality", _price, _apply)
