"""Renumbering a large independent set problem, whose later passes then stay in the cache."""

from __future__ import annotations

from maxclique._core import locality, sparse_ils
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver import thresholds
from maxclique._solver.part import Part, Rule, Split
from maxclique._solver.rules.subgraph import Subgraph


def _price(part: Part) -> float | None:
    # The parts in a checkpoint of version 1 come from reducing the graph in its own numbers.
    is_large = part.is_independent and part.storage.n_vertices > thresholds.CACHED_VERTICES
    return 0 if is_large and not part.tried and not part.task.journal else None


def _apply(part: Part) -> Split | None:
    lists, control = part.conflicts(), part.control
    if part.task.has_limit:  # In case even this does not finish.
        control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
    if (renumbered := locality.breadth_first(lists.offsets, lists.neighbours, control)) is None:
        return None
    order, offsets, neighbours = renumbered
    task = part.task.restrict(AdjacencyLists(offsets, neighbours), order, covers=True)
    return Subgraph(part, Part(task, is_independent=True, tried=(LOCALITY.name,)))


LOCALITY = Rule("locality", _price, _apply)
