"""One call of a solver: from checked arguments to a checked `Result`."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from maxclique._call import keywords, reports
from maxclique._call.constraints import VERTEX_COVER
from maxclique._call.keywords import Keywords
from maxclique._call.model import Model, model_of
from maxclique._call.problems import Problem, leave_time_to_answer
from maxclique._call.watching import Watcher, watch
from maxclique._core import tiny
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import BitMatrix
from maxclique._interop import as_graph
from maxclique._interop.weights import as_array
from maxclique._solver import log
from maxclique._solver.task import Task
from maxclique._solver.team import ctrl_c_as_a_stop
from maxclique._system import kernels
from maxclique._system.cgroups import usable_cpus
from maxclique.algorithms import _AUTO as AUTO
from maxclique.algorithms import Algorithm, _resolve
from maxclique.errors import CheckpointError, ClusterError, Interrupted
from maxclique.graph import Graph
from maxclique.result import Result

_TINY = int(tiny.MOST_VERTICES)


def run(name: str, source: Any, given: Keywords) -> Result:
    weight = given.get("weight")
    is_ready = type(source) is Graph and (weight is None or weight is True)
    if is_ready and (result := _if_tiny(name, source, given, 0.0)):
        return result
    return run_checked(name, source, given, checked_method(given))


def _if_tiny(name: str, graph: Graph, given: Keywords, seconds: float) -> Result | None:
    storage = graph._storage
    if (
        storage.n_vertices > _TINY
        or type(storage) is not BitMatrix
        or not tiny.is_plain(given, AUTO)
    ):
        return None
    weights = graph._weights if (is_weighted := keywords.is_weighted(given)) else None
    if is_weighted and weights is None:
        return None
    result = tiny.solve(storage.rows, graph.labels, weights, name, kernels.isa(), seconds)
    if result and log.is_wanted():
        log.tell_of_tiny(graph.n_vertices, graph.n_edges, result)
    return result


def checked_method(given: Keywords) -> Algorithm:
    method = _resolve(given.get("algorithm", "auto"))
    keywords.check(given, method)
    return method


def run_checked(name: str, source: Any, given: Keywords, method: Algorithm) -> Result:
    time_limit, max_iterations = given.get("time_limit"), given.get("max_iterations")
    control = SearchControl(time_limit, max_iterations)
    graph = as_graph(source, weight=given.get("weight"))
    if answer := _if_tiny(name, graph, given, control.seconds):
        return answer
    path = given.get("checkpoint")
    if time_limit is not None:
        leave_time_to_answer(name, graph, control)
    constraints = given.get("containing"), given.get("excluding"), given.get("loops", "ignore")
    # A checkpoint keeps its first units, which should not depend on how far their preparation came.
    clock = control if path is None else None
    is_weighted, is_certified = keywords.is_weighted(given), given.get("certificate") is not None
    if is_certified:  # They are read twice, and may be iterators.
        constraints = tuple(list(x) if isinstance(x, Iterator) else x for x in constraints)  # type: ignore[assignment]
    model, journal = model_of(name, graph, is_weighted, *constraints, clock, not is_certified), None
    if given.get("limits") is not None:
        model = _with_limits(model, source, given["limits"])
    if path is not None:
        from maxclique._checkpoint.journal import Journal

        interval = float(given.get("checkpoint_interval", 60))
        journal = Journal(os.fsdecode(path), interval, model.rest.storage, name)
        covered = model.rest.storage if name == VERTEX_COVER else None
        model = model._replace(units=journal.units_for(model.rest_weights, model.units, covered))
    if given.get("priority") is not None:
        model = _with_priorities(model, source, given["priority"])
    if journal:
        journal.require_terms(model.knapsacks, model.priorities and model.priorities.combined)
    problem = Problem(model, _plain(given.get("target")), _plain(given.get("cutoff")))
    problem.open(control)
    if (initial := given.get("initial")) is not None:
        control.offer(problem.improved(problem.found_from(np.unique(graph._indices_of(initial)))))
    task = Task(
        problem.graph._storage,
        control,
        seed=int(given.get("seed", 0)) % 2**64,
        threads=int(given.get("threads") or (1 if is_certified else usable_cpus())),
        has_limit=max_iterations is not None or (time_limit is not None and time_limit < math.inf),
        journal=journal,
    )
    if journal:
        journal.open(control, problem.is_feasible)
    if log.is_wanted():
        _open_log(problem, task, method)
    if is_certified:
        failure = _search_certified(problem, task, method, given, constraints)
    elif given.get("client") is None and path is None:
        failure = _search(problem, task, method, given.get("progress"))
    else:
        failure = _search_long(problem, task, method, given)
    if failure is not None and not isinstance(failure, KeyboardInterrupt | ClusterError):
        raise failure
    try:
        result = reports.result(problem, control, method.name)
    except KeyboardInterrupt as error:
        result, failure = reports.result(problem, control, method.name), error
    if problem.log:
        bounds = f"the optimum is from {result.lower_bound:,} to {result.upper_bound:,}"
        problem.log.close(problem.totals, f"{result.status}: {bounds}")
    if isinstance(failure, ClusterError):
        failure.result = result
        raise failure
    if failure is not None:
        raise Interrupted(result)
    return result


def _with_limits(model: Model, source: Any, given: Any) -> Model:
    from maxclique._call import limits

    if model.problem == VERTEX_COVER:
        raise ValueError("min_vertex_cover does not take limits; max_independent_set does")
    if (rows := limits.rows_of(source, model.whole, given)) is None:
        return model
    rows, knapsacks = limits.binding(rows, model.rest.ids, model.rest.fixed)
    return model._replace(rows=rows, knapsacks=knapsacks)


def _with_priorities(model: Model, source: Any, given: Any) -> Model:
    from maxclique._call import limits, priorities

    if given is False:
        return model
    values = as_array(
        model.whole, limits.resolved(source, model.whole, given, "priority"), "priority"
    )
    return model._replace(priorities=priorities.priorities_of(model, values))


def _open_log(problem: Problem, task: Task, method: Algorithm) -> None:
    problem.log = log.Log(task.control, problem.value, problem.bound)
    kind = f"{'weighted ' if problem.weights is not None else ''}{problem.name}"
    size = f"{problem.whole.n_vertices:,} vertices, {problem.whole.n_edges:,} edges"
    problem.log.say(f"{kind} by {method.name}: {size}, threads={task.threads}")


def _search_long(
    problem: Problem, task: Task, method: Algorithm, given: Keywords
) -> BaseException | None:
    """`_search` with a checkpoint, a cluster or both."""
    from maxclique._checkpoint import sigterm

    with ExitStack() as stack:
        if (client := given.get("client")) is not None:
            from maxclique._cluster.connection import Cluster

            task = task._replace(cluster=Cluster(client))
        if task.journal:
            stack.enter_context(sigterm.deferred(task.control))
            task.journal.save()  # So that a path that cannot be written is reported now.
        failure = _search(problem, task, method, given.get("progress"))
        if task.journal and not isinstance(failure, CheckpointError):
            task.journal.save()
        return failure


def _search_certified(
    problem: Problem, task: Task, method: Algorithm, given: Keywords, constraints: Any
) -> BaseException | None:
    from maxclique._certifying.writer import writing

    control, path = task.control, os.fsdecode(given["certificate"] or "")
    control.is_certified = True
    with writing(path, problem.model) as writer:
        with ctrl_c_as_a_stop(control):  # An exception could leave a proof between two steps.
            failure = _search(
                problem, task._replace(certificate=writer), method, given.get("progress")
            )
        if failure is None or isinstance(failure, KeyboardInterrupt):
            control.tighten(writer.best_proof(0).bound, is_written=True)
            writer.save(problem.solution_of(problem.best_found(control)), *constraints)
    return failure


def _search(
    problem: Problem, task: Task, method: Algorithm, progress: bool | Watcher | None
) -> BaseException | None:
    snapshot = partial(reports.snapshot, problem, task.control)
    job = partial(problem.solve, task, method)
    if problem.model.priorities:
        from maxclique._call import priorities

        job = partial(priorities.solve, problem, task, method)
    return watch(job, task.control, snapshot, progress)


def _plain(mark: float | None) -> float | None:
    """NumPy's scalars would wrap around."""
    if mark is None:
        return None
    return int(mark) if isinstance(mark, Integral) else float(mark)
