"""What an algorithm is given."""

from __future__ import annotations

from collections.abc import Callable
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._common.types import Indices
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import Storage

if TYPE_CHECKING:
    from maxclique._solver.knobs import Tuning
    from maxclique._solver.part import Part
    from maxclique._solver.protocols import Certificate, Cluster, Journal

NO_VERTICES: Indices = np.empty(0, np.int32)
UNLIMITED = 2**62


class Task(NamedTuple):
    """A graph and the caller's settings. Solutions and bounds are reported to `control`."""

    storage: Storage
    control: SearchControl
    seed: int = 0
    threads: int = 1
    has_limit: bool = False
    """Whether the caller set a time or iteration limit."""
    shares_target: bool = False
    """Other parts of the graph may make up what this one lacks of its target."""
    journal: Journal | None = None
    cluster: Cluster | None = None
    tuning: Tuning = MappingProxyType({})
    certificate: Certificate | None = None
    oracle: Callable[[Part], Indices] | None = None
    """For testing: it finds an optimum of each part by other means, as its debug solution."""

    def restrict(
        self, storage: Storage, ids: Indices, chosen: Indices = NO_VERTICES, *, covers: bool
    ) -> Task:
        """The task for the subgraph `ids`. See `SearchControl.restrict`."""
        return self._replace(storage=storage, control=self.control.restrict(ids, chosen, covers))
