"""The cheap reductions of an independent set problem: low degrees, domination and crowns."""

from __future__ import annotations

from collections.abc import Callable

from maxclique._common.types import Indices
from maxclique._core import covers, reductions
from maxclique._solver.engine import Steps, paced
from maxclique._solver.part import LISTS, Part, suits_lists
from maxclique._solver.rule import USEFUL_SHRINKING, Rule, RuleSteps, Split
from maxclique._solver.rules.kernel import Kernel
from maxclique._solver.task import NO_VERTICES

_NAME = "reductions"
_STEPS_A_UNIT = 24
_MOST_CROWNS = 8
"""Rounds of matching and reduction. Each takes linear time, and later ones remove little."""
_NARROW = 256
"""Up to this size, the prover often ends sooner than the conflicts can be reduced."""


class CheapKernel(Kernel):
    make: Callable[..., reductions.Reducer] = reductions.Reducer

    def start_reducer(self, crown: Indices) -> reductions.Reducer:
        lists = self.lists
        reducer = type(self).make(
            lists.offsets, lists.neighbours, self.weights, self.parent.control
        )
        reducer.begin(crown)
        return reducer

    def find_crown(self) -> Indices:
        lists, control = self.lists, self.parent.control
        self.mates, crown = covers.double_cover_matching(lists.offsets, lists.neighbours, control)
        n_matched = int((self.mates >= 0).sum())
        control.cap_optimum(self.gained + lists.n_vertices - (n_matched + 1) // 2)
        return crown


def _reduce(kernel: CheapKernel, crown: Indices) -> Steps[None]:
    kernel.reducer = reducer = kernel.start_reducer(crown)
    yield from paced(reducer, reducer.run, _STEPS_A_UNIT)
    if reducer.n_left < kernel.lists.n_vertices:
        kernel.push_outcome(reducer)


def reduce(part: Part, kind: type[CheapKernel] = CheapKernel) -> RuleSteps:
    kernel = kind(part)
    return kernel.reporting(_course(kernel))


def _course(kernel: CheapKernel) -> Steps[Split | None]:
    part, crown, n = kernel.parent, NO_VERTICES, kernel.largest
    if part.is_independent:
        kernel.answer_first()
    if part.control.must_stop():
        return None
    for _ in range(_MOST_CROWNS):
        yield from _reduce(kernel, crown)
        if kernel.is_over or kernel.weights is not None or not len(crown := kernel.find_crown()):
            break
    if part.is_independent:
        is_useful = kernel.largest < n
    else:  # Even unreduced, a sparse complement is best split and searched as lists.
        is_sparse = suits_lists(kernel.largest, kernel.lists.n_edges)
        is_useful = is_sparse or kernel.largest <= USEFUL_SHRINKING * n
    return kernel.open((_NAME,)) if is_useful else None


def _price_on_lists(part: Part) -> float | None:
    return 0 if part.is_independent else None


def _price(part: Part) -> float:
    if part.is_independent:
        return 0
    n, n_conflicts = part.storage.n_vertices, part.n_conflicts
    if n > _NARROW and suits_lists(n, n_conflicts):
        return 1
    # The test for domination reads further where more of the pairs are conflicts.
    return 2_000 + n_conflicts // 2 + 4 * n_conflicts**2 // (n * n + 1)


REDUCTIONS = Rule(_NAME, _price, reduce, (LISTS,))
LIST_REDUCTIONS = Rule(_NAME, _price_on_lists, reduce)
