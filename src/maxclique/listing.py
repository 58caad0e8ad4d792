"""Listing cliques lazily."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from maxclique import _checks, _kernels
from maxclique._core import cores
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import BitMatrix
from maxclique._interop import as_graph
from maxclique._types import Label
from maxclique.graph import Graph
from maxclique.solve import max_clique

__all__ = ["count_maximal_cliques", "maximal_cliques", "maximum_cliques"]

# Between two batches Python sees Ctrl-C. This is a few milliseconds.
_BATCH_WORK = 1_000_000


def maximal_cliques(graph: Any, min_size: int = 1) -> Iterator[tuple[Label, ...]]:
    """Yield each clique of at least `min_size` vertices that no other vertex can extend.

    There can be exponentially many, but memory does not grow with their number. An isolated
    vertex is a maximal clique. The method is Bron and Kerbosch's, with Tomita's pivot and
    Eppstein, Löffler and Strash's degeneracy order.

    >>> import maxclique as mc
    >>> sorted(mc.maximal_cliques(mc.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)])))
    [(1, 2, 3), (3, 4)]
    """
    return _generate(as_graph(graph), _checks.integer("min_size", min_size))


def maximum_cliques(graph: Any) -> Iterator[tuple[Label, ...]]:
    """Yield every largest clique. The first one comes once their size has been proven.

    >>> import maxclique as mc
    >>> sorted(mc.maximum_cliques(mc.Graph.from_edges([(1, 2), (2, 3)])))
    [(1, 2), (2, 3)]
    """
    return _generate(as_graph(graph), None)


def count_maximal_cliques(graph: Any, min_size: int = 1, *, limit: int | None = None) -> int:
    """The number of cliques that `maximal_cliques` would yield, up to `limit`, much faster."""
    most = float("inf") if limit is None else _checks.integer("limit", limit)
    enumerator = _start(as_graph(graph), _checks.integer("min_size", min_size))
    while not enumerator.finished and enumerator.count < most:
        enumerator.advance(_BATCH_WORK)
    return int(min(enumerator.count, most))


def _generate(graph: Graph, min_size: int | None) -> Iterator[tuple[Label, ...]]:
    enumerator = _start(graph, max_clique(graph).size if min_size is None else min_size)
    labels = tuple(graph.labels)
    while not enumerator.finished:
        yield from enumerator.advance(_BATCH_WORK, labels)


def _start(graph: Graph, min_size: int) -> _kernels.enumeration.Enumerator:
    """Only the core in which each vertex has min_size - 1 neighbours is searched.

    A vertex that extends a wanted clique is in that core too, so maximality is not affected.
    """
    storage, n = graph._storage, graph.n_vertices
    min_size = min(min_size, n + 1)
    control = SearchControl()
    control.open(n)
    control.forget_goal()
    if isinstance(storage, BitMatrix):
        peeled = _kernels.ordering.smallest_last(storage.rows, control)
    else:
        peeled = cores.smallest_last(storage.offsets, storage.neighbours, control)
    order, core_numbers = peeled or (np.empty(0, np.int32), np.empty(0, np.int32))
    order = order[: np.count_nonzero(core_numbers >= min_size - 1)]
    rows = lists = earlier = None
    if isinstance(storage, BitMatrix):
        rows = _kernels.matrix.subgraph(storage.rows, order)
    else:
        lists = cores.subgraph(storage.offsets, storage.neighbours, order, control)
        earlier = cores.subgraph(storage.offsets, storage.neighbours, order, control, True)
    if control.error is not None:
        raise control.error
    widths = int(core_numbers.max(initial=0)), int(storage.degrees().max(initial=0))
    return _kernels.enumeration.Enumerator(rows, lists, earlier, order, *widths, min_size)
