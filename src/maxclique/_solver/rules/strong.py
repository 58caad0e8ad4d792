"""The costlier reductions: unconfined vertices, twins, desks, the critical set and structions."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core import strong
from maxclique._solver import reducing
from maxclique._solver.engine import Steps
from maxclique._solver.part import LARGEST_PROMISED, LISTS, Part
from maxclique._solver.rule import USEFUL_SHRINKING, Rule, RuleSteps, Split
from maxclique._solver.rules.kernel import Kernel
from maxclique._solver.rules.pieces import CONTRACTION
from maxclique._solver.rules.reductions import REDUCTIONS
from maxclique._solver.task import NO_VERTICES

_EARLY_FLOW = 20_000
"""A thin graph up to this size gets the flow first: structions can spoil a tight relaxation."""
_THIN_EDGES_A_VERTEX = 2
_GROWTHS = (0, 4, 16, 48)
"""The vertices that a struction may add on trial. Cheap trials go first."""
_USEFUL_STRUCTION = 0.5
"""Structions that add weights or edges are kept only if they leave this share of the vertices."""
_USEFUL_BLOW_UP = 0.97
"""If trials leave more than this share of the vertices, larger ones are not made."""


class _Graph(NamedTuple):
    """A kernel as the reducer takes it."""

    offsets: Array
    neighbours: Indices
    weights: Array

    @classmethod
    def of(cls, kernel: Kernel) -> _Graph:
        lists, weights = kernel.lists, kernel.weights
        weights = np.ones(lists.n_vertices, np.int64) if weights is None else weights
        return cls(lists.offsets, lists.neighbours, weights)

    @property
    def size(self) -> int:
        return len(self.offsets) + len(self.neighbours)


class _StrongKernel(Kernel):
    make: Callable[..., strong.StrongReducer]


def _reducer(
    kernel: _StrongKernel, certain: Indices, keeps_units: bool
) -> Steps[strong.StrongReducer]:
    graph, control = _Graph.of(kernel), kernel.parent.control
    reducer = kernel.make(*graph, control, keeps_units, reducing.EDGES_A_VERTEX)
    kernel.reducer = reducer
    yield from reducing.apply_rules(reducer, certain, reducing.RULE_STEPS * (graph.size + 10_000))
    return reducer


def _push(kernel: Kernel, reducer: strong.StrongReducer, most: float) -> bool:
    """Only if it leaves fewer than this share of the vertices."""
    kernel.reducer = None
    if reducer.n_left >= most * kernel.largest:
        return False
    kernel.push_outcome(reducer)
    return True


def _critical_set(kernel: Kernel) -> Steps[Indices]:
    control = kernel.parent.control
    certain, bound = yield from reducing.critical_set(*_Graph.of(kernel), control)
    control.cap_optimum(kernel.gained + bound)
    return certain


def _blow_up(kernel: _StrongKernel) -> Steps[bool]:
    """Whether it gained enough to be worth another round."""
    before, has_weights = kernel.largest, kernel.weights is not None
    reducer = yield from _reducer(kernel, NO_VERTICES, False)
    for growth in _GROWTHS:
        if not (n := reducer.n_left) or kernel.is_over:
            break
        yield from reducing.make_trials(reducer, growth, reducing.TRIAL_STEPS * (n + 500))
        is_stuck = reducer.n_left > _USEFUL_BLOW_UP * n
        if is_stuck and (growth or not has_weights):
            break
    # New weights or more edges make the other engines weaker, so they must buy a real gain.
    is_harmless = has_weights and reducer.edges_left <= kernel.lists.n_edges
    is_kept = _push(kernel, reducer, 1 if is_harmless else _USEFUL_STRUCTION)
    return is_kept and kernel.largest < USEFUL_SHRINKING * before


def reduce(
    part: Part, make: Callable[..., strong.StrongReducer] = strong.StrongReducer
) -> RuleSteps:
    kernel = _StrongKernel(part)
    kernel.make = make
    return kernel.reporting(_course(kernel))


def _course(kernel: _StrongKernel) -> Steps[Split | None]:
    part, n = kernel.parent, kernel.largest
    # Flow is slow on a large graph, which the other rules will often finish without it.
    is_early = n <= _EARLY_FLOW and kernel.lists.n_edges <= _THIN_EDGES_A_VERTEX * n
    goes_on = True
    while goes_on and not kernel.is_over:
        has_weights, certain = kernel.weights is not None, NO_VERTICES
        if has_weights and (is_early or kernel.largest < n):
            certain = yield from _critical_set(kernel)
        if (len(certain) or not has_weights) and not kernel.is_over:
            reducer = yield from _reducer(kernel, certain, not has_weights)
            # Within the prover's reach, a slightly smaller but denser graph is often harder.
            is_harmless = n > LARGEST_PROMISED or reducer.edges_left <= kernel.lists.n_edges
            _push(kernel, reducer, 1 if is_harmless else CONTRACTION)
        goes_on = not kernel.is_over and (yield from _blow_up(kernel))
    if kernel.weights is not None and not is_early and not kernel.is_over:
        certain = yield from _critical_set(kernel)
        if not kernel.is_over:
            _push(kernel, (yield from _reducer(kernel, certain, False)), 1)
    # A tight partition can be lost with a few vertices, but only parts without weights use one.
    kernel.can_hide_structure = (
        part.control.weights is None or kernel.largest < USEFUL_SHRINKING * n
    )
    is_useful = kernel.largest < (n if part.is_independent else USEFUL_SHRINKING * n)
    return kernel.open((REDUCTIONS.name, STRONG.name)) if is_useful else None


def _price(part: Part) -> float:
    # On a matrix it seldom gains, so it is priced at five times what it takes.
    return 0 if part.is_independent else 150_000 + 25 * part.n_conflicts


STRONG = Rule("strong reductions", _price, reduce, (LISTS,), is_dear=True)
