"""Choosing how to list the maximal sets above a floor, which may rise meanwhile.

Each way has a bound of its own: a plain colouring, the prover's, a linear relaxation, or a whole
solve. Here weights are positive integers, and a floor is for a set without its fixed vertices.
"""

from __future__ import annotations

from typing import Protocol

from maxclique._call.constraints import CLIQUE, Remainder
from maxclique._common.types import Array
from maxclique._core import maximal_sets
from maxclique._graphs.storage import BitMatrix
from maxclique._listing import by_relaxation, by_symmetry, listers
from maxclique._listing.by_prover import ProverLister
from maxclique._listing.by_solving import SolvingLister
from maxclique._listing.listers import Lister
from maxclique._solver.part import suits_lists

SMALL = 64
"""On so few vertices, a plain colouring prunes well enough."""
EASY_NODES = 3_000
"""No other way is considered for a graph that the prover solves within this many nodes."""
LARGEST_MATRIX = 8_000
"""Sparse conflicts among more vertices are never complemented."""
_TRIAL_PASSES = 100


class HeavyLister(Lister, Protocol):
    def raise_floor(self, floor: int) -> None: ...


def above(rest: Remainder, problem: str, weights: Array, floor: int | None) -> HeavyLister:
    """None is for a floor that starts at 0, and will rise to nearly the optimum."""
    storage, n = rest.storage, rest.storage.n_vertices
    if not n:
        return listers.OneOrNone(rest.fixed, len(rest.fixed) > 0 and (floor is None or floor < 0))
    if n <= SMALL or (problem == CLIQUE and not isinstance(storage, BitMatrix)):
        lister, order = listers.enumerator(
            rest if problem == CLIQUE else listers.complemented(rest), 1
        )
        lister.weigh(weights[order], floor or 0)
        return lister
    is_sparse = problem != CLIQUE and suits_lists(n, storage.n_edges)
    if is_sparse and floor is not None and floor < _greedy_weight(rest, weights):
        # So many sets are above this floor that bounds matter little.
        return _on_lists(rest, weights, floor)
    if is_sparse and n > LARGEST_MATRIX:
        return _by_solving(rest, weights, floor)
    prover = ProverLister(rest if problem == CLIQUE else listers.complemented(rest), weights, floor)
    if prover.is_easy(EASY_NODES):
        return prover
    if group := by_symmetry.large_group(prover):
        prover.choose_order()
    if (not group or prover.is_hopeless) and (relaxed := by_relaxation.if_tight(prover)):
        return relaxed
    prover.choose_order()
    if is_sparse and prover.is_hopeless:
        return _by_solving(rest, weights, floor)
    return by_symmetry.SymmetricLister(prover, group) if group else prover


def _by_solving(rest: Remainder, weights: Array, floor: int | None) -> HeavyLister:
    """That takes a solve for each member of a set, so first see if there are few sets anyway."""
    trial = _on_lists(rest, weights, floor or 0)
    trial.advance(_TRIAL_PASSES * (len(weights) + rest.storage.n_edges))
    if trial.finished:
        return _on_lists(rest, weights, floor or 0)
    return SolvingLister(rest, weights, floor)


def _on_lists(rest: Remainder, weights: Array, floor: int) -> maximal_sets.SetLister:
    lists = rest.storage.as_lists()
    lister = maximal_sets.SetLister(lists.offsets, lists.neighbours, rest.ids, 1, rest.fixed)
    lister.weigh(weights, floor)
    return lister


def _greedy_weight(rest: Remainder, weights: Array) -> float:
    """Some independent set weighs this much (Caro and Wei)."""
    return float((weights / (rest.storage.degrees() + 1.0)).sum())
