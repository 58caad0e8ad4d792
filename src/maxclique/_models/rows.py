"""Cliques that hold every conflict. A row for each is far stronger than a row for each pair."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxclique._common.types import Indices
from maxclique._core.conflict_rows import OpenConflicts
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._system import kernels
from maxclique.graph import Graph

_STEPS_A_CONFLICT = 200
_FREE_STEPS = 200_000_000
_MEMBERS_A_CONFLICT = 4


class Rows(NamedTuple):
    sizes: Indices
    members: Indices
    """One row after another, each ascending."""

    def row_numbers(self) -> Indices:
        """For each member, from 0."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)


def rows_of(conflicts: Graph) -> Rows:
    large, pairs = _large_cliques(conflicts._storage.as_lists()), conflicts.edge_indices()
    offsets = np.searchsorted(pairs[:, 0], np.arange(conflicts.n_vertices + 1)).astype(np.int64)
    left = OpenConflicts(offsets, np.ascontiguousarray(pairs[:, 1]))
    left.close(*large)
    return Rows(*map(np.concatenate, zip(large, left.cover(), strict=True)))


def _large_cliques(lists: AdjacencyLists) -> Rows:
    """The solver's own cover recovers a planner's resources, but skips hubs and can take long."""
    control = SearchControl()
    control.open(lists.n_vertices)
    control.forget_goal()
    room = min(_MEMBERS_A_CONFLICT * lists.n_edges + lists.n_vertices, 2**30)
    maker = kernels.edge_cover.EdgeCover(lists.offsets, lists.neighbours, control, room, room)
    maker.run(_FREE_STEPS + _STEPS_A_CONFLICT * lists.n_edges)
    if control.error is not None:
        raise control.error
    found = Rows(*maker.cliques())
    keys = np.sort(found.row_numbers().astype(np.int64) << 32 | found.members)
    return found._replace(members=keys.astype(np.int32))
