"""A second search, whose weights are the first one's times a factor, plus the priorities."""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._call.constraints import VERTEX_COVER, unlimited_control
from maxclique._common.types import Array, Indices
from maxclique._core.control import SearchControl
from maxclique._core.sparse_ils import SparseIls
from maxclique._graphs.knapsacks import Knapsacks
from maxclique._graphs.storage import AdjacencyLists
from maxclique._graphs.weights import LARGEST_SUM, exact_sum, to_units
from maxclique._solver.engine import finish
from maxclique._solver.engines.search.annealing import mixture
from maxclique._solver.part import LARGEST_PROMISED, Part
from maxclique._solver.task import Task

if TYPE_CHECKING:
    from maxclique._call.model import Model
    from maxclique._call.problems import Problem
    from maxclique.algorithms import Algorithm

_SECOND_SHARE = 0.2
"""Of a time limit, at least. Users want a fair priority also where the size stays unproven."""
_MIXING_SHARE = 0.02
_FEWEST_BITS = 30
"""Floats are rounded to the bits that the weights leave free, but their total gets this many."""
_MOST_REJECTED = 100


class Priorities(NamedTuple):
    integers: Array
    """For all of the caller's vertices, with their signs."""
    unit: tuple[int, int]
    factor: int
    combined: Array
    """The second search's weights, for the vertices of `rest`."""
    signed: Array
    """What each of those adds to a found set's priority."""


def priorities_of(model: Model, values: Array) -> Priorities:
    if values.dtype.kind == "f" and np.abs(values).sum() < 2**62 and (values % 1 == 0).all():
        values = values.astype(np.int64)
    try:
        weights, units = model.integers(), to_units(np.abs(values))
    except ValueError as error:
        raise ValueError(str(error).replace("weights", "priorities")) from None
    total, integers, numerator = exact_sum(weights), units.integers, units.numerator
    if not units.is_exact:
        bits = max(62 - int(total).bit_length(), _FEWEST_BITS)
        if (shift := int(exact_sum(integers)).bit_length() - bits) > 0:
            integers, numerator = (integers + (1 << shift - 1)) >> shift, numerator << shift
    integers = np.where(values < 0, -integers, integers)
    signed = integers[model.rest.ids] * (weights > 0) * (-1 if model.problem == VERTEX_COVER else 1)
    spread = int(exact_sum(np.abs(signed)))
    factor = min(spread + 1, (LARGEST_SUM - spread - len(weights)) // max(int(total), 1))
    if not factor:
        raise ValueError("the weights and priorities together overflow 64 bits; use smaller ones")
    combined = np.maximum(weights * factor + signed, weights > 0)
    return Priorities(integers, (numerator, units.denominator), factor, combined, signed)


def solve(problem: Problem, task: Task, method: Algorithm) -> None:
    control, left = task.control, max(task.control.seconds_left, 0)
    second, mixing = (x * left if left < math.inf else 0 for x in (_SECOND_SHARE, _MIXING_SHARE))
    problem.is_unsettled = True
    control.hold_back(second)
    problem.solve(task, method)
    is_enough = control.best >= control.target and not control.proven
    if is_enough or control.best <= problem.floor > 0:
        return
    control.give_back(second - mixing)
    if control.reason or control.error:
        return
    if task.certificate:
        task.certificate.begin_second_level()
    knapsacks = control.knapsacks
    for _ in range(_MOST_REJECTED):
        if (rejected := _search(problem, task, method, knapsacks)) is None:
            return
        # A best set may hold it, unless every vertex weighs more than it lacks.
        weights = problem.model.integers()
        is_in_none = 0 < control.best - weights[rejected].sum() < weights[weights > 0].min()
        if task.certificate or task.cluster or not (is_in_none and len(rejected)):
            break
        # The factor is too small to keep this lighter set from winning, so it is ruled out.
        entries = rejected, 0 * rejected, np.ones(len(rejected), np.int64)
        row = Knapsacks(control.n_vertices, np.array([len(rejected) - 1]), *entries)
        knapsacks = knapsacks.joined(row) if knapsacks else row
    message = "the priority is not proven: beside these weights it does not fit into 64 bits"
    warnings.warn(f"{message}; use smaller or rounder numbers", RuntimeWarning, stacklevel=2)


def _search(
    problem: Problem, task: Task, method: Algorithm, knapsacks: Knapsacks | None
) -> Indices | None:
    """Returns the optimum if that is lighter than the first search's."""
    control, priorities, weights = task.control, problem.model.priorities, problem.model.integers()
    assert priorities is not None
    side, first = (
        control.side_search(len(weights), priorities.combined),
        problem.best_found(control),
    )
    if knapsacks:
        side.limit(knapsacks)
    # Over many parts, a better set shows only once every part has matched the first search.
    can_mix = (
        isinstance(task.storage, AdjacencyLists) and problem.name != "clique" and not knapsacks
    )
    if not (can_mix and len(weights) > LARGEST_PROMISED):
        side.offer(first)
    problem.search(task._replace(control=side), method)
    side.check_claims(None)
    found = side.solution()
    if can_mix and not side.proven:
        found = _mixed(task, side, first, found)

    def rank(vertices: Indices) -> tuple[int, int]:
        return int(weights[vertices].sum()), int(priorities.signed[vertices].sum())

    control.offer(best := max(first, problem.improved(found), key=rank))
    problem.preferred = best
    losses = int(np.maximum(-priorities.signed, 0).sum())
    control.cap_optimum(max((side.bound + losses) // priorities.factor, control.best))
    weight, priority = rank(best)
    problem.is_unsettled = side.bound > weight * priorities.factor + priority
    return found if problem.is_unsettled and side.proven and control.proven else None


def _mixed(task: Task, side: SearchControl, one: Indices, other: Indices) -> Indices:
    """The best set within two, improved until no swap of one vertex raises its priority."""
    control = unlimited_control(side.n_vertices).side_search(side.n_vertices, side.weights)
    flags = np.zeros((2, side.n_vertices), np.uint8)
    flags[0, one] = flags[1, other] = 1
    part = Part(task._replace(control=control), is_independent=True)
    lists = part.conflicts()
    descent = SparseIls(lists.offsets, lists.neighbours, part.weights(), control, 0)
    descent.start_from(np.flatnonzero(finish(mixture(part, *flags))).astype(np.int32))
    return np.flatnonzero(descent.flags).astype(np.int32)
