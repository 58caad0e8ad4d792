"""What an algorithm is given."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._core.control import SearchControl
from maxclique._graphs.storage import Storage
from maxclique._types import Indices

if TYPE_CHECKING:
    from maxclique._checkpoint.journal import Journal
    from maxclique._cluster.connection import Cluster

NO_VERTICES: Indices = np.empty(0, np.int32)
UNLIMITED = 2**62


class Task(NamedTuple):
    """Find a maximum clique of `storage`. Cliques and bounds are reported to `control`."""

    storage: Storage
    control: SearchControl
    seed: int = 0
    threads: int = 1
    has_limit: bool = False
    """Whether the caller set a time or iteration limit."""
    max_work: int = UNLIMITED
    """`auto` and `local` give up after this much, so that other parts of a graph get a turn."""
    is_kernel: bool = False
    """The reductions have been applied already."""
    shares_target: bool = False
    """Other parts of the graph may make up what this one lacks of its target."""
    journal: Journal | None = None
    cluster: Cluster | None = None

    def part(
        self, storage: Storage, ids: Indices, chosen: Indices = NO_VERTICES, *, covers: bool
    ) -> Task:
        """The task for the subgraph `ids`. See `SearchControl.restrict`."""
        return self._replace(storage=storage, control=self.control.restrict(ids, chosen, covers))
