"""The three problems. A vertex cover is searched as the independent set that it leaves out."""

from __future__ import annotations

import math

import numpy as np

from maxclique._call.constraints import (
    CLIQUE,
    CONFLICTS,
    INDEPENDENT_SET,
    VERTEX_COVER,
    find_conflict,
    is_feasible,
)
from maxclique._call.model import Model, first_part
from maxclique._common.types import Indices
from maxclique._core.control import Contradiction, SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._graphs.weights import Units, exact_sum
from maxclique._solver.agenda import Opening, Plan
from maxclique._solver.engines.limited.prices import bound_without_conflicts
from maxclique._solver.ledger import Totals, add
from maxclique._solver.log import Log
from maxclique._solver.part import Part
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
    preferred: Indices | None = None
    """The set of the greatest priority so far."""
    is_unsettled = False
    """A set as heavy as the best may have a greater priority."""

    def __init__(
        self, model: Model, target: float | None = None, cutoff: float | None = None
    ) -> None:
        self.model, self.name, self.whole = model, model.problem, model.whole
        self.weights, self.units = weights, units = model.weights, model.units
        self.totals: Totals = {}
        """What each rule and engine has cost and gained."""
        self.is_cover = self.name == VERTEX_COVER
        self.cutoff = cutoff
        self.target = target if target is None or self.reaches(target, cutoff, True) else cutoff
        self._rest = rest = None if model.is_whole else model.rest
        self.graph, self._certain = self.whole, NO_VERTICES
        """The latter are the vertices outside `graph` that are in every solution."""
        if rest is not None:
            self.graph, self._certain = Graph._of(rest.storage), rest.fixed
            if self.is_cover:
                searched = np.concatenate((rest.ids, rest.fixed))
                self._certain = _all_but(self.whole.n_vertices, searched)
        self._all_units = int(units.integers.sum()) if units else self.graph.n_vertices
        self._offset: float = len(self._certain)
        """What every solution is worth beyond its units."""
        self._is_capped = units.is_capped if units else None
        if weights is not None:
            constant = weights[self._certain]
            if self.is_cover and (own := model.rest_weights) is not None:
                constant = np.concatenate((constant, own[own < 0]))
            self._offset = exact_sum(constant)
        self.floor = 0 if cutoff is None else self._target_units(cutoff) - 1
        """A found set of no more units than this falls short of the cutoff."""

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

    def found_from(self, initial: Indices) -> Indices:
        """The same for a solution of the caller's, whose fault is named if it has one."""
        label, storage = self.whole._labels_of, self.whole._storage
        found = _all_but(self.whole.n_vertices, initial) if self.is_cover else initial
        if not is_feasible(storage, self.name, found):
            u, v = label(find_conflict(storage, self.name, found))
            fault = f"it {'lacks both' if self.is_cover else 'holds'} {u!r} and {v!r}"
            raise ValueError(
                f"initial is not {NOUNS[self.name]} of the graph: {fault}, {CONFLICTS[self.name]}"
            )
        if self.model.rows:
            self.model.rows.require(initial, "initial")
        if (inside := self.found_in(initial)) is not None:
            return inside
        rest = self.model.rest
        missing = np.setdiff1d(rest.fixed, found)
        stray = np.setdiff1d(found, np.concatenate((rest.ids, rest.fixed)))
        verb = "holds" if (len(missing) > 0) == self.is_cover else "lacks"
        raise ValueError(
            "initial is not in keeping with containing, excluding and loops: "
            f"it {verb} {label(missing if len(missing) else stray)[0]!r}"
        )

    def is_feasible(self, found: Indices) -> bool:
        if (knapsacks := self.model.knapsacks) and knapsacks.left_by(found).min() < 0:
            return False
        return is_feasible(self.graph._storage, self.name, found)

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
        if self.preferred is not None and control.offer(self.preferred) == control.best:
            return self.preferred
        if self._is_capped is not None:
            control.offer(self.improved(control.solution()))
        return control.solution()

    def reaches(self, weight: float, mark: float | None, if_unset: bool = False) -> bool:
        if mark is None:
            return if_unset
        return weight <= mark if self.is_cover else weight >= mark

    def has_reached(self, weight: float, found_units: int, mark: float | None) -> bool:
        """Decimals count as typed: 0.1 and 0.7 reach 0.8, although their float sum is less."""
        if mark is not None and self.units is not None and self.units.kind == "decimal":
            return found_units >= self._target_units(mark)
        return self.reaches(weight, mark)

    def value(self, found_units: int) -> float:
        units = self._all_units - found_units if self.is_cover else found_units
        return (units if self.units is None else self.units.to_value(units)) + self._offset

    def bound(self, found_units: int) -> float:
        """Like `value`, with every rounding of floats going the safe way."""
        units, offset = self.units, self._offset
        if (
            units is None
            or not units.is_float
            or (units.kind in ("whole", "binary") and not offset)
        ):
            return self.value(found_units)
        if not self.is_cover:
            positives = units.to_value(found_units)
            is_blurred = offset or units.kind == "decimal"
            margin = 4 * math.ulp(max(positives, abs(offset))) if is_blurred else 0
            return math.nextafter(positives + offset + margin, math.inf)
        positives = units.to_value(max(self._all_units - found_units - self._rounding(), 0))
        lowest = positives + offset - 4 * math.ulp(max(positives, abs(offset)))
        return lowest if offset < 0 else max(lowest, 0.0)

    def _rounding(self) -> int:
        """A set has fewer than this many units too many."""
        return self.graph.n_vertices if self.units and self.units.kind == "rounded" else 0

    def _target_units(self, target: float) -> int:
        """The fewest units that may meet the target. With floats they may also fall just short."""
        units = self.units or Units(NO_VERTICES)
        if self.is_cover:
            most = -units.fewest_reaching(-target, -self._offset) + self._rounding()
            return self._all_units - most
        return units.fewest_reaching(target, self._offset)

    def open(self, control: SearchControl) -> None:
        integers = None if self.units is None or self.units.are_ones else self.units.integers
        target = None if self.target is None else self._target_units(self.target)
        control.open(self.graph.n_vertices, integers, target)
        if self.model.knapsacks:
            control.limit(self.model.knapsacks)

    def solve(self, task: Task, method: Algorithm) -> None:
        self._solve(task, method)
        control = task.control
        while self._is_near_miss(control):
            control.set_target(control.best + 1)
            if not control.must_stop():
                self._solve(task, method)

    def _is_near_miss(self, control: SearchControl) -> bool:
        """Whether the search has reached the target in units, but not in the caller's weights."""
        if self.units is None or not self.units.is_float:
            return False
        found = self.best_found(control)
        if self.target is None or control.best < control.target:
            return False
        weight = self.model.weight_of(self.solution_of(found))
        return not self.has_reached(weight, control.best, self.target)

    def _solve(self, task: Task, method: Algorithm) -> None:
        if self.floor > task.control.best:
            if self.floor >= task.control.bound:
                return
            # The caller's control keeps a true solution and a true bound, for the checkpoint too.
            everything = np.arange(task.storage.n_vertices, dtype=np.int32)
            task = task.restrict(task.storage, everything, covers=True)
            task.control.raise_floor(self.floor)
        self.search(task, method)

    def search(self, task: Task, method: Algorithm) -> None:
        """For the weights and knapsacks of the task's control."""
        if (positive := without_weightless(task)) is None:
            return
        task, plan = positive, method._plan()
        if plan.tuning or plan.oracle:
            task = task._replace(tuning=plan.tuning, oracle=plan.oracle)
        if (control := task.control).knapsacks:
            control.cap_optimum(most := bound_without_conflicts(control))
            # Limits that do not bind cost nothing: all steps run, until a solution breaks one.
            everything = np.arange(task.storage.n_vertices, dtype=np.int32)
            relaxed = control.restrict(everything, NO_VERTICES, True, is_relaxed=True)
            relaxed.set_target(min(relaxed.target, most))
            self._follow(task._replace(control=relaxed), plan, method)
            is_bound = relaxed.has_overrun or relaxed.best >= most
            if not is_bound or (control.must_stop() and control.size):
                return
            plan = plan.under_limits()
        self._follow(task, plan, method)

    def _follow(self, task: Task, plan: Plan, method: Algorithm) -> None:
        part = first_part(task, self.name, isinstance(method, Auto))
        if task.oracle:
            part.consult_oracle()
        if task.certificate:
            plan = task.certificate.begin(part, plan)
        if not (plan.opening and self._ends_in(plan.opening, part)):
            Scheduler(part, plan, self.totals, self.log).run()

    def _ends_in(self, opening: Opening, part: Part) -> bool:
        before = part.control.reading()
        try:
            work = opening.run(part)
        except Contradiction as error:
            error.author = opening.name
            raise
        if work is not None:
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
