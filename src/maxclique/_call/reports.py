"""The state of a search in the caller's terms: a `Progress`, or a checked `Result`."""

from __future__ import annotations

import math
from typing import TypeVar

from maxclique._call.problems import Problem
from maxclique._core.control import SearchControl
from maxclique._solver.ledger import add
from maxclique._system import kernels
from maxclique.result import Progress, Result, Stats, Status

_Record = TypeVar("_Record", Result, Stats)


def snapshot(problem: Problem, control: SearchControl) -> Progress:
    return Progress(
        best=problem.value(control.best),
        bound=problem.bound(max(control.bound, control.best)),
        seconds=control.seconds,
        nodes=control.nodes,
        moves=control.moves,
        estimated_share_done=1.0 if control.proven else control.share_done,
    )


def _assembled(kind: type[_Record], **fields: object) -> _Record:
    """A frozen dataclass sets each field by a slow call, which is a tenth of a small search."""
    record = object.__new__(kind)
    vars(record).update(fields)
    return record


def _status(problem: Problem, control: SearchControl, weight: float) -> Status:
    cutoff = problem.cutoff
    is_short = cutoff is not None and not problem.has_reached(weight, control.best, cutoff)
    if is_short and (control.proven or control.bound <= problem.floor):
        return "cutoff"
    if (control.proven or problem.bound(control.bound) == weight) and not problem.is_unsettled:
        return "optimal"
    if problem.has_reached(weight, control.best, problem.target):
        return "target_reached"
    return control.reason or "iteration_limit"


def result(problem: Problem, control: SearchControl, algorithm: str) -> Result:
    started, found = control.seconds, problem.best_found(control)
    control.check_claims(None)
    if not (problem.is_feasible(found) and control.offer(found) == control.best <= control.bound):
        raise RuntimeError(f"{algorithm} gave an invalid answer; this is a bug in maxclique")
    indices = problem.solution_of(found)
    indices.flags.writeable = False
    weight = problem.model.weight_of(indices)
    bound = weight if control.proven else problem.bound(control.bound)
    status = _status(problem, control, weight)
    if status == "cutoff" and problem.cutoff is not None and problem.reaches(bound, problem.cutoff):
        # The margin for rounding floats is wider than what the search has shown.
        bound = math.nextafter(problem.cutoff, math.inf if problem.is_cover else -math.inf)
    nodes, moves = control.nodes, control.moves
    vertices, seconds, totals = problem.whole._labels_of(indices), control.seconds, problem.totals
    unbooked = seconds - sum([effort["seconds"] for effort in totals.values()])
    add(totals, "answer", checked := seconds - started)
    add(totals, "preparation", max(unbooked - checked, 0))
    return _assembled(
        Result,
        vertices=vertices,
        indices=indices,
        size=len(indices),
        weight=weight,
        lower_bound=min(weight, bound),
        upper_bound=max(weight, bound),
        optimal=bool(bound == weight) and not problem.is_unsettled,
        status=status,
        problem=problem.name,
        algorithm=algorithm,
        seconds=seconds,
        stats=_assembled(
            Stats,
            nodes=nodes,
            moves=moves,
            iterations=nodes + moves,
            restarts=control.restarts,
            isa=kernels.isa(),
            history=tuple([(time, problem.value(units)) for time, units in control.history()]),
            bound_history=tuple([(time, problem.value(units)) for time, units in control.bounds]),
            engines=totals,
            moves_to_best=control.moves_to_best,
        ),
    )
