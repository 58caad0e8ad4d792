"""The connected components of the conflicts, one at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Indices
from maxclique._core import locality
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.task import UNLIMITED


class Components(NamedTuple):
    lone: Indices
    """The vertices without conflicts."""
    others: Iterator[tuple[AdjacencyLists, Indices]]
    """Each with the numbers that its vertices have in the whole."""


def components_of(lists: AdjacencyLists, control: SearchControl) -> Components | None:
    """None if two or more vertices are all in one, or if the search is stopped."""
    search = locality.BreadthFirst(lists.offsets, lists.neighbours, control)
    search.run(UNLIMITED)
    if (found := search.outcome()) is None:
        return None
    (order, offsets, neighbours), n = found, lists.n_vertices
    is_linked, least = np.diff(offsets) > 0, np.arange(n)
    if is_linked.any():
        least[is_linked] = np.minimum.reduceat(neighbours, offsets[:-1][is_linked])
    # In breadth-first order, only the first of a component has no earlier neighbour.
    starts = np.flatnonzero(least >= np.arange(n))
    if len(starts) == 1 and n > 1:
        return None

    def others() -> Iterator[tuple[AdjacencyLists, Indices]]:
        spans = np.column_stack((starts, np.append(starts[1:], n)))
        for start, end in spans[is_linked[starts]].tolist():
            own = neighbours[offsets[start] : offsets[end]] - np.int32(start)
            yield AdjacencyLists(offsets[start : end + 1] - offsets[start], own), order[start:end]

    return Components(order[~is_linked], others())
