"""Seeded independent set problems, their optima by other means, and single engines at work."""

from functools import cache

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from support import complement, opened_control, random_matrix, remembered

import maxclique as mc
from bench.nested import heaviest_clique
from maxclique._core import lifting
from maxclique._solver.part import Part
from maxclique._solver.policy import Budget
from maxclique._solver.task import Task


@remembered
def optimum_of(matrix, weights=None):
    """By enumeration while that is quick, and otherwise by HiGHS."""
    n = len(matrix)
    weights = np.ones(n, np.int64) if weights is None else weights
    edges = np.argwhere(np.triu(matrix))
    if n <= 26 or not len(edges):
        return heaviest_clique(complement(matrix), weights.tolist())
    rows = np.arange(edges.size) // 2
    limits = LinearConstraint(
        csr_array((np.ones(edges.size), (rows, edges.ravel())), (len(edges), n)), ub=1
    )
    solved = milp(
        -weights, constraints=limits, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
    )
    return round(-solved.fun)


def small_cases(count, is_weighted):
    """Random, regular and nearly bipartite graphs, some with twins, since rules differ."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        n = 2 * int(rng.integers(3, 10))
        matrix = random_matrix(n, rng.uniform(1.5, 7) / n, seed)
        if seed % 4 == 1:
            regular = nx.random_regular_graph(3 + seed % 3 // 2, n, seed)
            matrix = nx.to_numpy_array(regular, range(n), dtype=bool)
        elif seed % 4 == 2:
            sides = np.arange(n) % 2
            matrix = random_matrix(n, min(7 / n, 1), seed) & (sides[:, None] != sides)
            matrix |= random_matrix(n, 0.04, seed + 1)
        elif seed % 4 == 3:
            copies = np.concatenate([np.arange(n), rng.integers(n, size=2)])
            matrix = matrix[np.ix_(copies, copies)]
        high = (3, 6, 100)[seed % 3]
        yield matrix, rng.integers(1, high, len(matrix)) if is_weighted else None


@cache
def border_case(n, seed, is_weighted):
    """A shuffled band with random edges, which HiGHS solves at once, with weights and optimum."""
    rng = np.random.default_rng([n, seed])
    distance = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    matrix = (distance == 1) | ((distance <= 7) & random_matrix(n, 0.2 + seed % 2 / 10, seed))
    order = rng.permutation(n)
    matrix = matrix[np.ix_(order, order)]
    weights = rng.integers(10, 30, n) if is_weighted else None
    return matrix, weights, optimum_of(matrix, weights)


def lists_of(matrix):
    return mc.as_graph(matrix)._storage.as_lists()


def matrix_of(offsets, neighbours):
    matrix = np.zeros((len(offsets) - 1,) * 2, bool)
    matrix[np.repeat(np.arange(len(matrix)), np.diff(offsets)), neighbours] = True
    assert (matrix == matrix.T).all()
    assert (matrix.sum(), matrix.trace()) == (len(neighbours), 0)
    return matrix


def value_of(matrix, weights, vertices):
    assert not matrix[np.ix_(vertices, vertices)].any()
    assert len(set(vertices.tolist())) == len(vertices)
    return len(vertices) if weights is None else int(weights[vertices].sum())


def lifted(reducer, n, solution):
    return lifting.lift(reducer.log, n, reducer.n_ever, reducer.kernel_vertices[solution])


def part_of(matrix, weights=None, to_beat=0):
    control = opened_control(len(matrix), weights, to_beat)
    return Part(Task(lists_of(matrix), control), is_independent=True)


def run_engine(kind, part, turns, work=3000, threads=1):
    """Many short turns, so that the engine must keep its state."""
    engine = kind(part)
    for _ in range(turns):
        if part.control.proven or engine.advance(Budget(work, threads, work, work, work)).is_done:
            break
    return part.control
