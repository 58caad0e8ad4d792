"""HiGHS and CP-SAT as a planner would use them: one row for each clique of an edge cover."""

from __future__ import annotations

import math
import multiprocessing
import time
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from bench.context import Instance
from maxclique._common.types import Array
from maxclique._core.control import SearchControl
from maxclique._system import kernels

Knapsack: TypeAlias = tuple[Array, Array, int]
"""Its members, their integer costs, and its capacity."""


class Outcome(NamedTuple):
    seconds: float
    value: float
    bound: float


def clique_rows(instance: Instance) -> list[Array]:
    """Our own cover, and a row of two for each edge that it leaves out."""
    graph = instance.graph if instance.is_independent else instance.graph.complement()
    lists, n, control = graph._storage.as_lists(), graph.n_vertices, SearchControl()
    control.open(n)
    maker = kernels.edge_cover.EdgeCover(lists.offsets, lists.neighbours, control, 2**30, 2**30)
    maker.run(2**60)
    sizes, members = maker.cliques()
    rows = np.split(members, np.cumsum(sizes)[:-1]) if len(sizes) else []
    covered = [(row[:, None].astype(np.int64) * n + row).ravel() for row in rows]
    pairs = lists.pairs()
    keys = pairs[:, 0].astype(np.int64) * n + pairs[:, 1]
    return [*rows, *pairs[~np.isin(keys, np.concatenate([keys[:0], *covered]))]]


def _highs(rows: list[Array], weights: Array, limit: float, limits: Sequence[Knapsack]) -> Outcome:
    import highspy

    model, n = highspy.Highs(), len(weights)  # type: ignore[no-untyped-call, unused-ignore]
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": limit}
    for name, value in options.items():
        model.setOptionValue(name, value)
    everyone = np.arange(n, dtype=np.int32)
    model.addVars(n, np.zeros(n), np.ones(n))
    model.changeColsCost(n, everyone, -weights.astype(float))
    model.changeColsIntegrality(n, everyone, np.ones(n, np.uint8))
    for row in rows:
        model.addRow(-highspy.kHighsInf, 1, len(row), row, np.ones(len(row)))
    for members, costs, capacity in limits:
        model.addRow(-highspy.kHighsInf, capacity, len(members), members, costs.astype(float))
    started = time.perf_counter()
    model.run()
    seconds, info = time.perf_counter() - started, model.getInfo()
    return Outcome(seconds, max(-info.objective_function_value, 0), -info.mip_dual_bound)


def _cp_sat(rows: list[Array], weights: Array, limit: float, limits: Sequence[Knapsack]) -> Outcome:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    chosen = [model.new_bool_var("") for _ in weights]
    for row in rows:
        model.add_at_most_one([chosen[v] for v in row.tolist()])
    for members, costs, capacity in limits:
        terms = [chosen[v] for v in members.tolist()]
        model.add(cp_model.LinearExpr.weighted_sum(terms, costs.tolist()) <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(chosen, weights.tolist()))
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = limit
    started = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - started
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(seconds, 0, math.inf)
    return Outcome(seconds, solver.objective_value, solver.best_objective_bound)


SOLVERS = {"highs": _highs, "cpsat": _cp_sat}


def solve(name: str, instance: Instance, limit: float, limits: Sequence[Knapsack] = ()) -> Outcome:
    """Only the solve call is timed. It runs in a fork, so that no solver sees another's library."""
    graph, rows = instance.graph, clique_rows(instance)
    weights = graph.weights if instance.is_weighted else np.ones(graph.n_vertices, np.int64)
    assert weights is not None
    with multiprocessing.get_context("fork").Pool(1) as pool:
        job = pool.apply_async(SOLVERS[name], (rows, weights, float(limit), limits))
        try:  # HiGHS can overrun its limit by minutes, before it has any answer.
            seconds, value, bound = job.get(1.3 * limit + 2 + len(rows) / 20_000)
        except multiprocessing.TimeoutError:
            seconds, value, bound = limit, 0, math.inf
    value = round(value)
    return Outcome(seconds, value, max(math.floor(bound + 1e-4), value) if bound < 1e30 else bound)
