"""How soon each engine obeys Ctrl-C and a deadline."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import numpy as np

import maxclique as mc
from bench.context import Context
from bench.nested import random_matrix
from bench.report import Report
from bench.suites.embedding import ctrl_c_delay, overrun
from bench.suites.real_work import power_law_pairs
from maxclique._solver import plans, thresholds
from maxclique._solver.engines.block_bound import BlockBound
from maxclique._solver.engines.branch_and_reduce import BranchAndReduce
from maxclique._solver.engines.clause_learning import ClauseLearning
from maxclique._solver.engines.eigenvalue_bound import EigenvalueBound
from maxclique._solver.engines.elimination import Elimination
from maxclique._solver.engines.fractional_cover import FractionalCover
from maxclique._solver.engines.list_search import ListSearch
from maxclique._solver.engines.matrix_search import MatrixSearch
from maxclique._solver.engines.region_search import RegionSearch
from maxclique._solver.part import Engine, Outlook, Plan
from maxclique._solver.rules.strong import STRONG


def _stop_cases() -> Iterator[tuple[str, Plan, Callable[..., object], float]]:
    """Each rule or engine alone, on about the largest graph that it takes."""

    def alone(kind: type[Engine]) -> Plan:
        return Plan((), (kind,))

    def sets_of(graph: mc.Graph) -> Callable[..., object]:
        return partial(mc.max_independent_set, graph, threads=1)

    sparse, rng = sets_of(mc.generate.gnp(300_000, 2e-5)), np.random.default_rng(0)
    cells = np.arange(22 * 400).reshape(22, 400)
    steps = (cells[1:], cells[:-1]), (cells[:, 1:], cells[:, :-1])
    grid = mc.Graph.from_edges(np.concatenate([np.stack(s, 2).reshape(-1, 2) for s in steps]))
    corners = 60_000 + np.arange(360_000).reshape(-1, 3)
    literals = np.column_stack((corners.ravel(), rng.integers(60_000, size=360_000)))
    sides = [corners[:, [i, i - 1]] for i in range(3)]
    formula = mc.Graph.from_edges(np.vstack([np.arange(60_000).reshape(-1, 2), literals, *sides]))
    dense = partial(mc.max_clique, mc.generate.gnp(4096, 0.9), threads=1)
    pieces = [random_matrix(rng, 50, 0.5) for _ in range(40)]
    places = np.repeat(np.arange(40), 50)
    near_join = ~random_matrix(rng, 2000, 0.02)
    for index, piece in enumerate(pieces):
        near_join[np.ix_(places == index, places == index)] = piece
    yield "stronger reductions", Plan((STRONG,), ()), sparse, 1.2
    yield "annealing", alone(ListSearch), sparse, 1.2
    yield "fractional cover", alone(FractionalCover), sparse, 1.2
    yield "branch and reduce", alone(BranchAndReduce), sparse, 1.2
    yield "elimination", alone(Elimination), sets_of(grid), 0.8
    yield "regions", alone(RegionSearch), sets_of(grid), 0.4
    yield "clause learning", alone(ClauseLearning), sets_of(formula), 1.6
    yield "eigenvalues", alone(EigenvalueBound), dense, 2.0
    yield (
        "blocks",
        Plan((), (MatrixSearch, BlockBound)),
        partial(mc.max_clique, mc.as_graph(near_join)),
        0.4,
    )
    yield "orbits", plans.PROOF_ALONE, partial(mc.max_clique, mc.generate.hamming(11, 4)), 0.8
    network = mc.Graph.from_edges(np.concatenate([*power_law_pairs(10**6, 10**7, 1)]))
    yield "all of auto, 10 million edges", plans.AUTO, sets_of(network), 9.0


def stops(context: Context) -> Report:
    """Ctrl-C and deadlines in each engine, at the worst of four moments."""
    report, whole = Report(), plans.AUTO
    for name, plan, action, span in _stop_cases():
        moments = [span * step / 4 for step in range(1, 5)]
        with ExitStack() as stack:
            stack.enter_context(patch.object(plans, "AUTO", plan))
            stack.enter_context(patch.object(thresholds, "NEAR_PARTITION", 0))
            if plan.later_engines != whole.later_engines:
                stack.enter_context(patch.object(Outlook, "can_afford", lambda *_: True))
            if context.wants(name):
                limited = partial(action, time_limit=60)
                delay = max(ctrl_c_delay(limited, moment) for moment in moments)
                late = max(overrun(action, moment) for moment in moments)
                report.add({"in": name, "Ctrl-C, ms": 1000 * delay, "deadline, ms": 1000 * late})
    return report
