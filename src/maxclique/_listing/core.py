"""A graph as the listing and counting kernels read it: each vertex with its earlier neighbours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxclique._call.constraints import Remainder
from maxclique._call.watching import Supervisor
from maxclique._common.types import Indices, Offsets, Rows
from maxclique._core import cores
from maxclique._graphs.storage import BitMatrix
from maxclique._system import kernels, memory


class Core(NamedTuple):
    rows: Rows | None
    earlier: tuple[Offsets, Indices] | None
    """In place of `rows`, for a sparse graph."""
    order: Indices
    """Each vertex's number in the remainder."""
    ids: Indices
    """And in the caller's graph."""
    widest: int
    """No vertex has more earlier neighbours."""


def peel(rest: Remainder, size: int, watch: Supervisor, falling: bool = False) -> Core:
    """The core in which each vertex has `size - 1` neighbours, in degeneracy or `falling` order.

    A vertex that extends a clique of that size is in it too, so maximality is not affected.
    """
    storage, control = rest.storage, watch.side(rest.storage.n_vertices)
    if isinstance(storage, BitMatrix):
        peeled = kernels.ordering.smallest_last(storage.rows, control)
    else:
        peeled = cores.smallest_last(storage.offsets, storage.neighbours, control)
    order, core_numbers = peeled or (np.empty(0, np.int32), np.empty(0, np.int32))
    order = order[: np.count_nonzero(core_numbers >= size - 1)] if size > 1 else order
    widest = int(core_numbers[0]) if len(core_numbers) else 0
    if falling:
        order, widest = np.sort(order)[::-1].copy(), len(order)
    rows = earlier = None
    if isinstance(storage, BitMatrix):
        rows = kernels.matrix.subgraph(storage.rows, order)
    else:
        earlier = cores.subgraph(storage.offsets, storage.neighbours, order, control, True)
    watch.check()
    if falling and earlier:
        offsets, neighbours = earlier
        degrees = np.diff(offsets)
        keys = np.arange(len(order)).repeat(degrees) << 32 | neighbours
        earlier, widest = (offsets, np.sort(keys).astype(np.int32)), int(degrees.max(initial=0))
    if widest * widest // 4 > memory.NEGLIGIBLE:
        memory.require(widest * widest // 4, f"a neighbourhood of {widest:,} vertices")
    return Core(rows, earlier, order, rest.ids.take(order), widest)
