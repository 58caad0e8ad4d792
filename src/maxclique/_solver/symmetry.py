"""A part's automorphisms. They are found once, for every engine that starts from the whole part."""

from __future__ import annotations

import numpy as np

from maxclique._graphs.storage import AdjacencyLists, Storage
from maxclique._solver.engine import Steps
from maxclique._solver.part import LISTS, Part, Symmetry
from maxclique._system import kernels

_STEPS_A_UNIT = 60
_MOST_GENERATORS = 128
_PASSES = 1_500
"""The search is cut short after this many passes over a regular graph, fewer over others..."""
_LEAST_STEPS = 3_000_000
"""...but has this many steps."""
_PATIENCE = 500
_FEW_DEGREES = 16
"""A graph with more kinds of vertex, by degree and weight, has too little symmetry to use."""


def _suits_lists(part: Part) -> bool:
    return isinstance(part.storage, AdjacencyLists) or part.density < 1 / 64


def _one_pass(part: Part) -> int:
    n = part.storage.n_vertices
    return 8 * n + (4 * part.n_conflicts if _suits_lists(part) else n * n // 16)


def price_of_symmetry(part: Part) -> float | None:
    """None for the cliques of a sparse graph, whose conflicts are too many."""
    if isinstance(part.storage, AdjacencyLists) and not part.is_independent:
        return None
    return 10_000 + 2 * _one_pass(part) // _STEPS_A_UNIT


def conflicts_of(part: Part) -> tuple[Storage, bool]:
    """The quickest to read, and whether it holds the other pairs instead."""
    return (part.conflicts(), False) if _suits_lists(part) else (part.storage, True)


def symmetry_of(part: Part) -> Steps[Symmetry]:
    if part.symmetry is None:
        n, weights = part.storage.n_vertices, part.weights()
        colours = np.unique(weights, return_inverse=True)[1].astype(np.int32)
        kinds = np.sort(colours.astype(np.int64) * n + part.storage.degrees())
        n_kinds = 1 + int(np.count_nonzero(np.diff(kinds)))
        part.symmetry = Symmetry(np.empty((0, n), np.int32), n)
        if n_kinds > _FEW_DEGREES or (_suits_lists(part) and not part.make((LISTS,))):
            return part.symmetry
        storage = conflicts_of(part)[0]
        graph = (
            (storage.offsets, storage.neighbours)
            if isinstance(storage, AdjacencyLists)
            else storage.rows
        )
        generators = np.empty((_MOST_GENERATORS, n), np.int32)
        steps = max(_PASSES * _one_pass(part) // n_kinds**2, _LEAST_STEPS)
        group = kernels.automorphisms.Group(
            graph, colours, part.control, steps, _PATIENCE, generators
        )
        part.symmetry = Symmetry(
            generators[: group.n_generators].copy(),
            int(np.count_nonzero(group.orbits == np.arange(n))),
            group.base,
            group.suborbits if group.is_complete else None,
        )
        yield group.work // _STEPS_A_UNIT
    return part.symmetry
