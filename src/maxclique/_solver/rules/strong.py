"""The costlier reductions: unconfined vertices, twins, desks, the critical set and structions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxclique._core import critical, strong
from maxclique._solver import thresholds
from maxclique._solver.part import Part, Rule, Split
from maxclique._solver.rules.kernel import Kernel
from maxclique._solver.rules.pieces import COMPONENTS
from maxclique._solver.rules.reductions import REDUCTIONS
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Array, Indices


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


def _reducer(kernel: Kernel, certain: Indices, keeps_units: bool) -> strong.StrongReducer:
    graph, control = _Graph.of(kernel), kernel.parent.control
    reducer = strong.StrongReducer(*graph, control, keeps_units, thresholds.EDGES_A_VERTEX)
    reducer.reduce(certain, thresholds.REDUCTION_STEPS * (graph.size + 10_000))
    return reducer


def _push(kernel: Kernel, reducer: strong.StrongReducer, most: float) -> bool:
    """Only if it leaves fewer than this share of the vertices."""
    if reducer.n_left >= most * kernel.largest:
        return False
    kernel.push(reducer, reducer.kernel(), reducer.kernel_weights)
    return True


def _critical_set(kernel: Kernel) -> Indices:
    graph, control = _Graph.of(kernel), kernel.parent.control
    steps = thresholds.FLOW_STEPS * (graph.size + 10_000)
    certain, bound = critical.critical_set(*graph, control, steps)
    control.tighten(kernel.gained + bound)
    return certain


def _blow_up(kernel: Kernel) -> bool:
    """Whether it gained enough to be worth another round."""
    before, has_weights = kernel.largest, kernel.weights is not None
    reducer = _reducer(kernel, NO_VERTICES, False)
    for growth in thresholds.GROWTHS:
        n = reducer.n_left
        if not n or not reducer.blow_up(growth, thresholds.TRIAL_STEPS * (n + 500)):
            break
        is_stuck = reducer.n_left > thresholds.USEFUL_BLOW_UP * n
        if is_stuck and (growth or not has_weights):
            break
    # New weights or more edges make the other engines weaker, so they must buy a real gain.
    is_harmless = has_weights and reducer.edges_left <= kernel.lists.n_edges
    is_kept = _push(kernel, reducer, 1 if is_harmless else thresholds.USEFUL_STRUCTION)
    return is_kept and kernel.largest < thresholds.USEFUL_SHRINKING * before


def _apply(part: Part) -> Split | None:
    kernel, n = Kernel(part), part.storage.n_vertices
    # Flow is slow on a large graph, which the other rules will often finish without it.
    is_early = (
        n <= thresholds.EARLY_FLOW and kernel.lists.n_edges <= thresholds.THIN_EDGES_A_VERTEX * n
    )
    goes_on = True
    while goes_on and not kernel.is_over:
        has_weights = kernel.weights is not None
        is_due = is_early or kernel.largest < n
        certain = _critical_set(kernel) if has_weights and is_due else NO_VERTICES
        if len(certain) or not has_weights:
            reducer = _reducer(kernel, certain, not has_weights)
            # Within the prover's reach, a slightly smaller but denser graph is often harder.
            is_harmless = (
                n > thresholds.LARGEST_PROMISED or reducer.edges_left <= kernel.lists.n_edges
            )
            _push(kernel, reducer, 1 if is_harmless else thresholds.CONTRACTION)
        goes_on = not kernel.is_over and _blow_up(kernel)
    if kernel.weights is not None and not is_early and not kernel.is_over:
        _push(kernel, _reducer(kernel, _critical_set(kernel), False), 1)
    kernel.may_obscure = True
    return kernel.open((REDUCTIONS.name, STRONG.name)) if kernel.largest < n else None


def _price(part: Part) -> float | None:
    journal = part.task.journal
    # The parts in a checkpoint of version 1 are the components of the cheap reductions' kernel.
    if not part.is_independent or (
        journal and journal.is_migrated and COMPONENTS.name not in part.tried
    ):
        return None
    n_edges = part.storage.n_edges
    return 0 if n_edges <= thresholds.PROMPT_EDGES else 20 * n_edges


STRONG = Rule("strong reductions", _price, _apply)
