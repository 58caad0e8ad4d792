"""Walks a proof, and works out the bound that it shows."""

from __future__ import annotations

from typing import Any

import numpy as np

from maxclique._checker.graphs import Lists
from maxclique._checker.reductions import CROWN, TAKE, Reduced, require
from maxclique._common.types import Indices
from maxclique._core.colour_tree import ColourTree
from maxclique._core.price_tree import PriceTree
from maxclique._core.step_reader import StepReader
from maxclique._system import memory

END = 0
RENUMBER, SUM, SPLIT, PEEL, PIECE, COLOUR_TREE, PRICE_TREE = range(6, 13)
_DEEPEST = 16


def bound_of(
    graph: Lists, reader: StepReader, depth: int = 0, limits: list[Any] | None = None
) -> int:
    """Reads one proof. No solution of the graph weighs more than this.

    Only a price tree of the very graph sees the limits. Any other proof holds without them.
    """
    require(depth <= _DEEPEST, f"proofs are nested more than {_DEEPEST} deep")
    gained, step = 0, reader.number()
    while TAKE <= step <= RENUMBER:
        limits = None
        if step == RENUMBER:
            graph = graph.subgraph(_all_vertices(graph, reader))
        else:
            reduced = Reduced(graph, reader)
            while TAKE <= step <= CROWN:
                reduced.apply(step)
                step = reader.number()
            gained += reduced.gained
            if step == SUM:
                return gained + sum(reduced.weights)
            require(step == RENUMBER, "reductions must be followed by RENUMBER or SUM")
            graph = reduced.renumbered(_distinct(reader.vertices(graph.n)))
        step = reader.number()
    return gained + _ending(graph, reader, step, depth, limits or [])


def _ending(graph: Lists, reader: StepReader, step: int, depth: int, limits: list[Any]) -> int:
    if step == SUM:
        return int(graph.weights.sum())
    if step == SPLIT:
        return _split(graph, reader, depth)
    if step == PEEL:
        return _peel(graph.listing(conflicts=False), reader, depth)
    colour_tree = ColourTree(reader, graph, memory.require)
    if step == COLOUR_TREE:
        return colour_tree.check(_all_vertices(graph, reader))
    require(step == PRICE_TREE, f"a proof has no step {step}")
    return PriceTree(reader, graph.listing(conflicts=True), colour_tree, limits).check()


def _distinct(vertices: Indices) -> Indices:
    require(np.diff(np.sort(vertices)).all(), "a vertex is listed twice")
    return vertices


def _all_vertices(graph: Lists, reader: StepReader) -> Indices:
    vertices = _distinct(reader.vertices(graph.n))
    require(len(vertices) == graph.n, "a list leaves a vertex out")
    return vertices


def _split(graph: Lists, reader: StepReader, depth: int) -> int:
    """The bounds of the pieces add up, whatever joins them. A vertex in none counts in full."""
    is_left, total = np.ones(graph.n, np.bool_), 0
    for _ in range(reader.below(graph.n + 1)):
        vertices = _distinct(reader.vertices(graph.n))
        require(is_left[vertices].all(), "two pieces share a vertex")
        is_left[vertices] = False
        total += bound_of(graph.subgraph(vertices), reader, depth + 1)
    return total + int(graph.weights[is_left].sum())


def _peel(graph: Lists, reader: StepReader, depth: int) -> int:
    """A solution is its highest vertex, with some of the lower ones that this can go with."""
    tails = graph.tails()
    is_lower = graph.neighbours < tails
    lower = graph.with_pairs(tails[is_lower], graph.neighbours[is_lower])
    bounds = graph.weights.copy()
    np.add.at(bounds, lower.tails(), graph.weights[lower.neighbours])

    def bound_among(vertices: Indices) -> int:
        piece = lower.subgraph(vertices).at_both_ends()
        return min(bound_of(piece, reader, depth + 1), int(piece.weights.sum()))

    head = np.arange(reader.below(graph.n + 1), dtype=np.int32)
    bounds[head] = np.minimum(bounds[head], bound_among(head))
    colour_tree = ColourTree(reader, lower, memory.require)
    while (step := reader.number()) != END:
        require(step in (PIECE, COLOUR_TREE), f"PEEL has no entry {step}")
        v, vertices = reader.below(graph.n), reader.vertices(graph.n)
        is_whole = sorted(vertices.tolist()) == sorted(lower.of(v).tolist())
        require(is_whole, f"these are not the lower vertices that go with {v}")
        bound = bound_among(vertices) if step == PIECE else colour_tree.check(vertices)
        bounds[v] = min(int(bounds[v]), int(graph.weights[v]) + bound)
    return int(bounds.max(initial=0))
