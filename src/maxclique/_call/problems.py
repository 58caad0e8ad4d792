"""The three problems. A vertex cover is searched as the independent set that it leaves out."""

from __future__ import annotations

import math

import numpy as np

from maxclique._call.constraints import (
    CLIQUE,
    INDEPENDENT_SET,
    VERTEX_COVER,
    Remainder,
    is_feasible,
)
from maxclique._common.types import Array, Indices
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, complement_of
from maxclique._graphs.weights import Units, check_sum, exact_sum, to_cover_units, to_units
from maxclique._solver.agenda import Opening
from maxclique._solver.ledger import Totals, add
from maxclique._solver.log import Log
from maxclique._solver.part import Part, suits_lists
from maxclique._solver.rules.weightless import without_weightless
from maxclique._solver.scheduler import Scheduler
from maxclique._solver.task import NO_VERTICES, Task
from maxclique.algorithms import Algorithm, Auto
from maxclique.graph import Graph

NOUNS = {CLIQUE: "a clique", INDEPENDENT_SET: "an independent set", VERTEX_COVER: "a vertex cover"}


class Problem:
    """Translates between the caller's terms and a search for the heaviest `found` set.

    That is a set of `graph`, which is what the caller's constraints leave of `whole`.
    """

    log: Log | None = None

    def __init__(
        self,
        name: str,
        whole: Graph,
        is_weighted: bool,
        target: float | None = None,
        clock: SearchControl | None = None,
        cutoff: float | None = None,
        rest: Remainder | None = None,
    ) -> None:
        """Preparing the weights stops at the deadline of `clock`."""
        self.name = name
        self.totals: Totals = {}
        """What each rule and engine has cost and gained."""
        self.whole = self.graph = graph = whole
        self.is_cover = name == VERTEX_COVER
        self.cutoff = cutoff
        self.target = target if target is None or self.reaches(target, cutoff, True) else cutoff
        self.weights = weights = whole.weights if is_weighted else None
        self.units: Units | None = None
        self._rest = rest
        self._certain = NO_VERTICES
        """The vertices outside `graph` that are in every solution."""
        if rest is not None:
            self.graph = graph = Graph._of(rest.storage)
            self._certain = rest.fixed
            if self.is_cover:
                self._certain = _all_but(whole.n_vertices, np.concatenate((rest.ids, rest.fixed)))
        self._all_units = graph.n_vertices
        self._offset: float = len(self._certain)
        """What every solution is worth beyond its units."""
        self._is_capped: Array | None = None
        if weights is not None:
            self._weigh(weights, clock)
        self.floor = 0 if cutoff is None else self._target_units(cutoff) - 1
        """A found set of no more units than this falls short of the cutoff."""

    def _weigh(self, weights: Array, clock: SearchControl | None) -> None:
        constant = weights[self._certain]
        if self._rest is not None:
            check_sum(weights)
            weights = weights[self._rest.ids]
        if self.is_cover:
            constant = np.concatenate((constant, weights[weights < 0]))
        if self.is_cover and weights.dtype.kind == "f":
            own = clock or SearchControl()
            self.units, self._is_capped = to_cover_units(self.graph._storage, weights, own)
            if own is not clock and own.error:
                raise own.error
        else:
            self.units = to_units(weights)
        self._offset = exact_sum(constant)
        self._all_units = int(self.units.integers.sum())

    def solution_of(self, found: Indices) -> Indices:
        """In ascending order."""
        own = _all_but(self.graph.n_vertices, found) if self.is_cover else found.copy()
        if not self.is_cover:
            own.sort()
        if self._rest is None:
            return own
        return np.sort(np.concatenate((self._rest.ids[own], self._certain)), kind="stable")

    def found_in(self, solution: Indices) -> Indices | None:
        """The reverse. None if the solution breaks a constraint."""
        found = _all_but(self.whole.n_vertices, solution) if self.is_cover else np.sort(solution)
        if self._rest is None:
            return found
        inside = np.flatnonzero(np.isin(self._rest.ids, found)).astype(np.int32)
        return inside if np.array_equal(self.solution_of(inside), np.sort(solution)) else None

    def is_feasible(self, found: Indices) -> bool:
        return is_feasible(self.graph._storage, self.name, found)

    def is_solution(self, solution: Indices) -> bool:
        """Of the whole graph, whatever the constraints."""
        found = _all_but(self.whole.n_vertices, solution) if self.is_cover else solution
        return is_feasible(self.whole._storage, self.name, found)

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

    def reaches(self, weight: float, mark: float | None, if_unset: bool = False) -> bool:
        if mark is None:
            return if_unset
        return weight <= mark if self.is_cover else weight >= mark

    def weight_of(self, solution: Indices) -> float:
        return len(solution) if self.weights is None else exact_sum(self.weights[solution])

    def value(self, found_units: int) -> float:
        units = self._all_units - found_units if self.is_cover else found_units
        return (units if self.units is None else self.units.to_value(units)) + self._offset

    def bound(self, found_units: int) -> float:
        """Like `value`, with every rounding of floats going the safe way."""
        if self.units is None or self.units.shift is None:
            return self.value(found_units)
        if not self.is_cover:
            positives = self.units.to_value(found_units)
            margin = 4 * math.ulp(max(positives, abs(self._offset))) if self._offset else 0
            return math.nextafter(positives + self._offset + margin, math.inf)
        positives = self.units.to_value(
            max(self._all_units - found_units - self.graph.n_vertices, 0)
        )
        lowest = positives + self._offset - 4 * math.ulp(max(positives, abs(self._offset)))
        return lowest if self._offset < 0 else max(lowest, 0.0)

    def _target_units(self, target: float) -> int:
        """The fewest units that may meet the target. With floats they may also fall just short."""
        units = self.units or Units(np.empty(0), None)
        if units.shift is None:
            if self.is_cover:
                return self._all_units - units.at_most(target) + int(self._offset)
            return units.at_least(target) - int(self._offset)
        from fractions import Fraction

        wanted, offset = Fraction(target), Fraction(self._offset)
        blur = (abs(wanted) + abs(offset)) / 2**50
        if self.is_cover:  # Each of its vertices was rounded up by less than a unit.
            most = units.at_most(wanted - offset + blur) + self.graph.n_vertices
            return self._all_units - most
        return units.at_least(wanted - offset - blur)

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
        return not self.reaches(self.weight_of(self.solution_of(found)), self.target)

    def _solve(self, task: Task, method: Algorithm) -> None:
        if self.floor > task.control.best:
            if self.floor >= task.control.bound:
                return
            # The caller's control keeps a true solution and a true bound, for the checkpoint too.
            everything = np.arange(task.storage.n_vertices, dtype=np.int32)
            task = task.restrict(task.storage, everything, covers=True)
            task.control.raise_floor(self.floor)
        if (positive := without_weightless(task)) is None:
            return
        task, storage = positive, positive.storage
        is_independent = self.name != CLIQUE
        if is_independent and isinstance(storage, BitMatrix):
            is_sparse = suits_lists(storage.n_vertices, storage.n_edges)
            is_independent = is_sparse and isinstance(method, Auto)
            storage = storage.as_lists() if is_independent else complement_of(storage)
            task = task._replace(storage=storage)
        plan = method._plan()
        part = Part(task._replace(tuning=plan.tuning) if plan.tuning else task, is_independent)
        if not (plan.opening and self._ends_in(plan.opening, part)):
            Scheduler(part, plan, self.totals, self.log).run()

    def _ends_in(self, opening: Opening, part: Part) -> bool:
        before = part.control.reading()
        if (work := opening.run(part)) is not None:
            after = part.control.reading()
            gains = after[1] - before[1], after[3] - before[3]
            add(self.totals, opening.name, after[0] - before[0], work, *gains)
            part.ledger.proof_work += work
            if self.log:
                self.log.credit(0, opening.name, before, after)
        return work is not None and part.control.must_stop()


def _all_but(n_vertices: int, indices: Indices) -> Indices:
    flags = np.ones(n_vertices, np.bool_)
    flags[indices] = False
    return np.flatnonzero(flags).astype(np.int32)


def leave_time_to_answer(name: str, graph: Graph, control: SearchControl) -> None:
    """An independent set or a cover is most of the graph: checking and labelling it take time."""
    if name != CLIQUE:
        n_listed = graph.n_edges if isinstance(graph._storage, AdjacencyLists) else 0
        # Only the chosen vertices' lists are read, and long ones stream through the cache.
        seconds = 2e-7 * graph.n_vertices + 1e-8 * min(n_listed, 10 * graph.n_vertices)
        seconds += 1e-9 * n_listed
        control.hold_back(min(seconds, max(control.seconds_left, 0) / 2))
