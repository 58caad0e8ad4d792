"""`containing`, `excluding` and `loops`: some vertices are fixed, and a subgraph is left."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from maxclique._common.types import Indices, Label
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import Storage, induced
from maxclique.graph import Graph

CLIQUE = "clique"
INDEPENDENT_SET = "independent-set"
VERTEX_COVER = "vertex-cover"

Loops: TypeAlias = Literal["ignore", "conflict"]
Vertices: TypeAlias = Iterable[Label] | None

_NONE: Indices = np.empty(0, np.int32)
CONFLICTS = {
    CLIQUE: "which are not adjacent",
    INDEPENDENT_SET: "which are adjacent",
    VERTEX_COVER: "so the edge between them cannot be covered",
}


class Remainder(NamedTuple):
    """The allowed cliques or independent sets are `fixed`, plus one of `storage`."""

    storage: Storage
    ids: Indices
    """The caller's index of each vertex of `storage`. Like `fixed`, they ascend."""
    fixed: Indices = _NONE


def is_feasible(storage: Storage, problem: str, found: Indices) -> bool:
    """Whether distinct vertices are a clique; for the other problems, an independent set."""
    size = len(found)
    return storage.count_inner_edges(found) == (size * (size - 1) // 2 if problem == CLIQUE else 0)


def find_conflict(storage: Storage, problem: str, found: Indices) -> Indices:
    """Two vertices that keep the set from being feasible."""

    def is_faulty(vertices: Indices) -> bool:
        return not is_feasible(storage, problem, vertices)

    # The shortest faulty prefix ends in one culprit; likewise for the other.
    last = bisect_left(range(len(found)), True, key=lambda i: is_faulty(found[: i + 1]))
    other = bisect_left(
        range(last), True, key=lambda i: is_faulty(np.append(found[: i + 1], found[last]))
    )
    return found[[other, last]]


def remainder(
    graph: Graph, problem: str, containing: Vertices, excluding: Vertices, loops: Loops
) -> Remainder | None:
    """None if the whole graph is left."""
    if not isinstance(loops, str) or loops not in ("ignore", "conflict"):
        raise ValueError(f'loops must be "ignore" or "conflict", not {loops!r}')
    storage = graph._storage
    looped = storage.loops if loops == "conflict" and problem != CLIQUE else _NONE
    if containing is None and excluding is None and not len(looped):
        return None
    fixed = _indices(graph, "containing", containing)
    barred = _indices(graph, "excluding", excluding)
    if len(both := np.intersect1d(fixed, barred)):
        raise ValueError(f"containing and excluding both hold {graph._labels_of(both)[0]!r}")
    keyword = "containing"
    if problem == VERTEX_COVER:  # It is searched as the independent set that it leaves out.
        fixed, barred, keyword = barred, fixed, "excluding"
    if len(both := np.intersect1d(fixed, looped)):
        label = graph._labels_of(both)[0]
        raise ValueError(f'{keyword} holds {label!r}, which has a loop, under loops="conflict"')
    if not is_feasible(storage, problem, fixed):
        u, v = graph._labels_of(find_conflict(storage, problem, fixed))
        raise ValueError(f"{keyword} holds {u!r} and {v!r}, {CONFLICTS[problem]}")
    if not len(fixed) + len(barred) + len(looped):
        return None
    links = np.bincount(storage.lists_of(fixed)[1], minlength=graph.n_vertices)
    is_left = links == (len(fixed) if problem == CLIQUE else 0)
    is_left[np.concatenate((fixed, barred, looped))] = False
    ids = np.flatnonzero(is_left).astype(np.int32)
    return Remainder(subgraph(storage, ids), ids, fixed)


def _indices(graph: Graph, keyword: str, vertices: Vertices) -> Indices:
    if vertices is None:
        return _NONE
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise TypeError(f"{keyword} must be a collection of labels, such as [{vertices!r}]")
    return np.unique(graph._indices_of(vertices))


def unlimited_control(n_vertices: int) -> SearchControl:
    """For work that only Ctrl-C or a watcher can stop."""
    control = SearchControl()
    control.open(n_vertices)
    control.forget_goal()
    return control


def subgraph(storage: Storage, vertices: Indices) -> Storage:
    control = unlimited_control(storage.n_vertices)
    inside = induced(storage, vertices, control)
    if control.error is not None:
        raise control.error
    assert inside is not None
    return inside
