"""The one form of every question: a graph, and its weights and limits as integers.

Labels, constraints and floats are settled here. Solving and listing both start from it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from maxclique._call.constraints import (
    CLIQUE,
    VERTEX_COVER,
    Loops,
    Remainder,
    Vertices,
    remainder,
    subgraph,
)
from maxclique._common.types import Array, Indices
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import BitMatrix, complement_of
from maxclique._graphs.weights import Units, check_sum, exact_integers, exact_sum, to_units
from maxclique._solver.part import Part, suits_lists
from maxclique._solver.task import Task
from maxclique.graph import Graph

if TYPE_CHECKING:
    from maxclique._call.limits import Rows
    from maxclique._call.priorities import Priorities
    from maxclique._graphs.knapsacks import Knapsacks


class Model(NamedTuple):
    problem: str
    whole: Graph
    rest: Remainder
    """What the constraints leave of `whole`."""
    weights: Array | None = None
    """The caller's, for all vertices."""
    units: Units | None = None
    """For the vertices of `rest`."""
    rows: Rows | None = None
    """The caller's limits, for all vertices."""
    knapsacks: Knapsacks | None = None
    """Those that can bind, for the vertices of `rest`."""
    priorities: Priorities | None = None

    @property
    def is_whole(self) -> bool:
        return self.rest.storage is self.whole._storage

    @property
    def rest_weights(self) -> Array | None:
        weights = self.weights
        return weights if weights is None or self.is_whole else weights[self.rest.ids]

    def integers(self) -> Array:
        return self.units.integers if self.units else np.ones(len(self.rest.ids), np.int64)

    def weight_of(self, members: Indices) -> float:
        """As the caller sees it: their correctly rounded sum."""
        return len(members) if self.weights is None else exact_sum(self.weights[members])

    def without_weightless(self) -> Model:
        if self.units is None or self.units.integers.all():
            return self
        kept, rest = np.flatnonzero(self.units.integers).astype(np.int32), self.rest
        rest = Remainder(subgraph(rest.storage, kept), rest.ids[kept], rest.fixed)
        units = self.units._replace(integers=self.units.integers[kept])
        return self._replace(rest=rest, units=units)


class Scale:
    """The exact value of each of the caller's vertices, by which sets are ranked."""

    def __init__(self, model: Model) -> None:
        self._units, n = model.units, model.whole.n_vertices
        self.integers = np.zeros(n, np.int64)
        self.integers[model.rest.ids] = model.integers()
        self.values, self._denominator = self.integers.tolist(), 1
        # Equal units are exact too, and are then worth far more than a margin.
        self.is_plain = not self._units or self._units.is_exact or self.integers.max(initial=0) <= 1
        if not self.is_plain and model.weights is not None:
            self.values, self._denominator = exact_integers(model.weights * (self.integers > 0))

    def value_of(self, members: Iterable[Any]) -> int:
        return sum(map(self.values.__getitem__, members))

    def weight_of(self, members: tuple[int, ...]) -> float:
        """Near enough for a report."""
        value = self.value_of(members)
        if not self.is_plain:
            return value / self._denominator
        return self._units.to_value(value) if self._units else value

    def floor_below(self, value: int) -> int:
        """Each set of this value has more units. A decimal is within an ulp of its float."""
        assert self._units is not None
        return self._units.at_least(value * (2**52 - 1), self._denominator << 52) - 1


def model_of(
    problem: str,
    graph: Graph,
    is_weighted: bool = False,
    containing: Vertices = None,
    excluding: Vertices = None,
    loops: Loops = "ignore",
    clock: SearchControl | None = None,
    may_cap: bool = True,
) -> Model:
    """Preparing the weights stops at the deadline of `clock`."""
    rest = remainder(graph, problem, containing, excluding, loops)
    rest = rest or Remainder(graph._storage, np.arange(graph.n_vertices, dtype=np.int32))
    if not is_weighted or (weights := graph.weights) is None:
        return Model(problem, graph, rest)
    if rest.storage is not graph._storage:
        check_sum(weights)
    own = weights if rest.storage is graph._storage else weights[rest.ids]
    units = to_units(own, rest.storage if problem == VERTEX_COVER and may_cap else None, clock)
    return Model(problem, graph, rest, weights, units)


def first_part(task: Task, problem: str, may_use_lists: bool = True) -> Part:
    """Dense conflicts are searched as the cliques of the complement."""
    storage = task.storage
    if problem == CLIQUE or not isinstance(storage, BitMatrix):
        return Part(task, problem != CLIQUE)
    if may_use_lists and suits_lists(storage.n_vertices, storage.n_edges):
        return Part(task._replace(storage=storage.as_lists()), is_independent=True)
    return Part(task._replace(storage=complement_of(storage)))
