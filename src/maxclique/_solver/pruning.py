"""Cheap first cliques, and dropping the vertices that cannot be in a better one."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core import cores
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, Storage, require_matrix
from maxclique._solver.task import Task
from maxclique._system import kernels

_GREEDY_STARTS = 3
_LARGEST_ORDERED_BY_WEIGHT = 400
"""That order takes quadratic time, and on larger graphs it saves no nodes."""


def _least_degree(control: SearchControl) -> int:
    """The neighbours that a vertex needs, to be in a clique that beats the incumbent."""
    if control.weights is None:
        return control.best
    return int(np.searchsorted(np.sort(control.weights)[::-1].cumsum(), control.best, "right"))


def _limit_size(control: SearchControl, size: int) -> None:
    """Record that no better clique has more than `size` vertices."""
    weights = control.weights
    control.tighten(size if weights is None else int(np.sort(weights)[::-1][:size].sum()))


def _drop_low_degrees(task: Task) -> Task | None:
    lists = task.storage.as_lists()
    degrees = lists.degrees()
    for _ in range(min(_GREEDY_STARTS, len(degrees))):
        start = int(degrees.argmax())
        task.control.offer(cores.greedy_clique(lists.offsets, lists.neighbours, start))
        degrees[start] = 0
        if task.control.must_stop():
            break
    while True:
        degrees = lists.degrees()
        _limit_size(task.control, int(degrees.max(initial=0)) + 1)
        kept = np.flatnonzero(degrees >= _least_degree(task.control)).astype(np.int32)
        if task.control.must_stop():
            return None
        if 4 * len(kept) > 3 * lists.n_vertices:
            return task
        if (smaller := cores.subgraph(lists.offsets, lists.neighbours, kept, task.control)) is None:
            return None
        lists = AdjacencyLists(*smaller)
        task = task.restrict(lists, kept, covers=True)


def prune_lists(task: Task) -> tuple[Task, Indices] | None:
    """Like `core_order`, with a task on fewer vertices, whose numbers the order uses."""
    if (smaller := _drop_low_degrees(task)) is None:
        return None
    lists, control = smaller.storage.as_lists(), smaller.control
    if (peeled := cores.smallest_last(lists.offsets, lists.neighbours, control)) is None:
        return None
    order, core_numbers = peeled
    control.offer(cores.clique_in_order(lists.offsets, lists.neighbours, order))
    _limit_size(control, int(core_numbers.max(initial=-1)) + 1)
    if control.must_stop():
        return None
    return smaller, order[: np.count_nonzero(core_numbers >= _least_degree(control))]


def core_order(task: Task) -> Indices | None:
    """The degeneracy order of the core that could hold a better clique. None if the search ends."""
    rows, control = task.storage.as_rows(), task.control
    if (peeled := kernels.ordering.smallest_last(rows, control)) is None:
        return None
    order, core_numbers = peeled
    order = order[: np.count_nonzero(core_numbers >= _least_degree(control))]
    if not len(order):
        control.mark_optimal()
        return None
    _limit_size(control, kernels.ordering.count_colours(rows, order, control))
    return None if control.must_stop() else order


def by_weight_too(task: Task, order: Indices) -> Indices:
    """A degeneracy order that counts each neighbour by its weight, where that pays."""
    weights = task.control.weights
    if weights is None or len(order) > _LARGEST_ORDERED_BY_WEIGHT:
        return order
    return kernels.ordering.lightest_last(task.storage.as_rows(), order, weights)


def by_falling_weight(task: Task, order: Indices) -> Indices | None:
    """The order for the prover's cheap bound with weights. None where that does not apply."""
    weights, storage = task.control.weights, task.storage
    if weights is None or 2 * storage.n_edges > 0.77 * storage.n_vertices**2:
        return None
    order = order[np.argsort(-weights[order], kind="stable")]
    return order if is_by_weight(weights, order) else None


def is_by_weight(weights: Array | None, order: Indices) -> bool:
    if weights is None or len(order) < 2 or weights[order[0]] <= weights[order[-1]]:
        return False
    return bool((np.diff(weights[order]) <= 0).all())


def is_worth_copying(matrix: Storage, core: Indices) -> bool:
    return matrix.n_vertices > 128 and 8 * len(core) <= 7 * matrix.n_vertices


def renumber(task: Task, vertices: Indices) -> Task:
    """The task on these vertices of a matrix, in this order. They must hold every better clique."""
    rows = kernels.matrix.subgraph(task.storage.as_rows(), vertices)
    return task.restrict(BitMatrix(rows), vertices, covers=True)


def colour_bound(task: Task) -> int:
    order = np.argsort(-task.storage.degrees(), kind="stable").astype(np.int32)
    return kernels.ordering.count_colours(task.storage.as_rows(), order, task.control)


def as_matrix(task: Task) -> Task | None:
    """The task on a bit matrix. A sparse graph is first cut down to the core that matters.

    None if the search is over. Raises MemoryError if even that core is too large.
    """
    if isinstance(task.storage, BitMatrix):
        return task
    if (pruned := prune_lists(task)) is None:
        return None
    task, core = pruned
    require_matrix(len(core), copies=4)
    lists = task.storage.as_lists()
    if (inside := cores.subgraph(lists.offsets, lists.neighbours, core, task.control)) is None:
        return None
    return task.restrict(BitMatrix(AdjacencyLists(*inside).as_rows()), core, covers=True)
