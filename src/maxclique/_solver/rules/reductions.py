"""The cheap reductions of an independent set problem: low degrees, domination and crowns.

Checkpoints name the parts of what they leave, so that must stay the same from release to release.
"""

from __future__ import annotations

from maxclique._core import covers, reductions, sparse_ils
from maxclique._graphs.storage import BitMatrix
from maxclique._solver import thresholds
from maxclique._solver.part import Part, Rule, Split, suits_lists
from maxclique._solver.rules.kernel import Kernel
from maxclique._solver.task import NO_VERTICES
from maxclique._types import Indices

_NAME = "reductions"


def _reduce(kernel: Kernel, crown: Indices) -> None:
    lists, control = kernel.lists, kernel.parent.control
    reducer = reductions.Reducer(lists.offsets, lists.neighbours, kernel.weights, control)
    is_complete = reducer.reduce(crown)
    if len(reducer.kernel_vertices) < lists.n_vertices:
        rest = reducer.kernel() if is_complete else None
        kernel.push(reducer, rest, reducer.weights[reducer.kernel_vertices])


def _find_crown(kernel: Kernel) -> Indices:
    lists, control = kernel.lists, kernel.parent.control
    matched, crown = covers.double_cover_matching(lists.offsets, lists.neighbours, control)
    control.tighten(kernel.gained + lists.n_vertices - (int(matched.sum()) + 1) // 2)
    return crown


def _first_answers(part: Part) -> None:
    """In case the reductions do not finish."""
    lists, control = part.conflicts(), part.control
    control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
    if part.task.has_limit and not control.must_stop():
        paid = covers.clique_cover(lists.offsets, lists.neighbours, part.weights(), control)
        control.tighten(int(paid.sum()))


def _apply(part: Part) -> Split | None:
    if part.is_independent:
        _first_answers(part)
    if part.control.must_stop():
        return None
    kernel, crown, n = Kernel(part), NO_VERTICES, part.storage.n_vertices
    for _ in range(thresholds.MOST_CROWNS):
        _reduce(kernel, crown)
        if kernel.is_over or kernel.weights is not None or not len(crown := _find_crown(kernel)):
            break
    if part.is_independent:
        is_useful = kernel.largest < n
    else:  # Even unreduced, a sparse complement opens the way to the rules and engines for lists.
        is_sparse = suits_lists(kernel.largest, kernel.lists.n_edges)
        is_useful = is_sparse or kernel.largest <= thresholds.USEFUL_SHRINKING * n
    return kernel.open((_NAME,)) if is_useful else None


def _price_on_lists(part: Part) -> float | None:
    return 0 if part.is_independent else None


def _price(part: Part) -> float | None:
    if isinstance(part.storage, BitMatrix) and part.storage.n_edges >= 2 * part.n_conflicts:
        n = part.storage.n_vertices
        if n > thresholds.WIDEST_PIECE and suits_lists(n, part.n_conflicts):
            return 1  # The prover's wide nodes take far longer than they are booked at.
        return 2_000 + part.n_conflicts // 2
    return _price_on_lists(part)


REDUCTIONS = Rule(_NAME, _price, _apply)
LIST_REDUCTIONS = Rule(_NAME, _price_on_lists, _apply)
