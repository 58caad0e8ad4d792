"""The three problems. A vertex cover is searched as the independent set that it leaves out."""

from __future__ import annotations

import math

import numpy as np

from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, complement_of
from maxclique._graphs.weights import Units, exact_sum, to_cover_units, to_units
from maxclique._solver.part import Part, suits_lists
from maxclique._solver.rules.weightless import without_weightless
from maxclique._solver.scheduler import Scheduler
from maxclique._solver.task import Task
from maxclique._types import Array, Indices
from maxclique.algorithms import Algorithm, Auto
from maxclique.graph import Graph

CLIQUE = "clique"
INDEPENDENT_SET = "independent-set"
VERTEX_COVER = "vertex-cover"
NOUNS = {CLIQUE: "a clique", INDEPENDENT_SET: "an independent set", VERTEX_COVER: "a vertex cover"}


class Problem:
    """Translates between the caller's terms and a search for the heaviest `found` set."""

    def __init__(
        self,
        name: str,
        graph: Graph,
        is_weighted: bool,
        target: float | None = None,
        clock: SearchControl | None = None,
    ) -> None:
        """Preparing the weights stops at the deadline of `clock`."""
        self.name = name
        self.graph = graph
        self.target = target
        self.is_cover = name == VERTEX_COVER
        self.weights = weights = graph.weights if is_weighted else None
        self.units: Units | None = None
        self._all_units = graph.n_vertices
        self._negatives: float = 0
        self._is_capped: Array | None = None
        if weights is not None:
            self._negatives = exact_sum(weights[weights < 0]) if self.is_cover else 0
            if self.is_cover and weights.dtype.kind == "f":
                own = clock or SearchControl()
                self.units, self._is_capped = to_cover_units(graph._storage, weights, own)
                if own is not clock and own.error:
                    raise own.error
            else:
                self.units = to_units(weights)
            self._all_units = int(self.units.integers.sum())

    def flip(self, indices: Indices) -> Indices:
        """From a found set to the solution, or back; in ascending order."""
        if not self.is_cover:
            return np.sort(indices)
        flags = np.ones(self.graph.n_vertices, np.bool_)
        flags[indices] = False
        return np.flatnonzero(flags).astype(np.int32)

    def is_feasible(self, found: Indices) -> bool:
        size = len(found)
        wanted = size * (size - 1) // 2 if self.name == CLIQUE else 0
        return self.graph._storage.count_inner_edges(found) == wanted

    def improved(self, found: Indices) -> Indices:
        """Without weightless vertices, and with the capped ones, whose units are too few."""
        if self.units is None:
            return found
        found, is_capped = found[self.units.integers[found] > 0], self._is_capped
        if is_capped is None or is_capped[found].sum() == is_capped.sum():
            return found
        flags = is_capped.copy()
        flags[found] = False
        missed = np.flatnonzero(flags).astype(np.int32)
        flags[found] = True
        flags[self.graph._storage.lists_of(missed)[1]] = False
        return np.flatnonzero(flags).astype(np.int32)

    def best_found(self, control: SearchControl) -> Indices:
        if self._is_capped is not None:
            control.offer(self.improved(control.solution()))
        return control.solution()

    def meets_target(self, weight: float) -> bool:
        if self.target is None:
            return False
        return weight <= self.target if self.is_cover else weight >= self.target

    def weight_of(self, solution: Indices) -> float:
        return len(solution) if self.weights is None else exact_sum(self.weights[solution])

    def value(self, found_units: int) -> float:
        units = self._all_units - found_units if self.is_cover else found_units
        return units if self.units is None else self.units.to_value(units) + self._negatives

    def bound(self, found_units: int) -> float:
        """Like `value`, with every rounding of floats going the safe way."""
        if self.units is None or self.units.shift is None:
            return self.value(found_units)
        if not self.is_cover:
            return math.nextafter(self.value(found_units), math.inf)
        positives = self.units.to_value(
            max(self._all_units - found_units - self.graph.n_vertices, 0)
        )
        lowest = positives + self._negatives - 4 * math.ulp(max(positives, -self._negatives))
        return lowest if self._negatives else max(lowest, 0.0)

    def _target_units(self, target: float) -> int:
        """The fewest units that may meet the target. With floats they may also fall just short."""
        units = self.units or Units(np.empty(0), None)
        if units.shift is None:
            if self.is_cover:
                return self._all_units - units.at_most(target) + int(self._negatives)
            return units.at_least(target)
        from fractions import Fraction

        wanted, negatives = Fraction(target), Fraction(self._negatives)
        blur = (abs(wanted) - negatives) / 2**50
        if self.is_cover:  # Each of its vertices was rounded up by less than a unit.
            most = units.at_most(wanted - negatives + blur) + self.graph.n_vertices
            return self._all_units - most
        return units.at_least(wanted - blur)

    def open(self, control: SearchControl) -> None:
        integers = None if self.units is None else self.units.integers
        target = None if self.target is None else self._target_units(self.target)
        control.open(self.graph.n_vertices, integers, target)

    def solve(self, task: Task, method: Algorithm) -> None:
        self._solve(task, method)
        control = task.control
        while self._is_near_miss(control):
            control.set_target(control.best + 1)
            if not control.must_stop():
                self._solve(task, method)

    def _is_near_miss(self, control: SearchControl) -> bool:
        """Whether the search has reached the target in units, but not in the caller's weights."""
        if self.units is None or self.units.shift is None:
            return False
        found = self.best_found(control)
        if self.target is None or control.best < control.target:
            return False
        return not self.meets_target(self.weight_of(self.flip(found)))

    def _solve(self, task: Task, method: Algorithm) -> None:
        if (positive := without_weightless(task)) is None:
            return
        task, storage = positive, positive.storage
        is_independent = self.name != CLIQUE
        if is_independent and isinstance(storage, BitMatrix):
            is_sparse = suits_lists(storage.n_vertices, storage.n_edges)
            is_independent = is_sparse and isinstance(method, Auto)
            storage = storage.as_lists() if is_independent else complement_of(storage)
            task = task._replace(storage=storage)
        Scheduler(Part(task, is_independent), method._plan()).run()


def leave_time_to_answer(name: str, graph: Graph, control: SearchControl) -> None:
    """An independent set or a cover is most of the graph: checking and labelling it take time."""
    if name != CLIQUE:
        n_listed = graph.n_edges if isinstance(graph._storage, AdjacencyLists) else 0
        seconds = 2e-7 * graph.n_vertices + 1e-8 * n_listed
        control.hold_back(min(seconds, max(control.seconds_left, 0) / 2))
