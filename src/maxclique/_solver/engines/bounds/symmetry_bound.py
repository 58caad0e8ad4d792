"""Bounds for a graph whose automorphisms take any vertex to any other, such as that of a code."""

from __future__ import annotations

import math

import numpy as np

from maxclique._common.types import Indices
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, complement_of, induced
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.engines.bounds import delsarte
from maxclique._solver.engines.search.portfolio import Portfolio
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import Part, Symmetry
from maxclique._solver.symmetry import conflicts_of, price_of_symmetry, symmetry_of
from maxclique._solver.task import Task

MOST_ORBITALS = Knob("most_orbitals", 64, 0)
"""The programme's tables grow with the cube of their number."""
_WIDEST_NEIGHBOURHOOD = 16_000
_MOVES_A_VERTEX = 40


class SymmetryBound(SteppedEngine):
    name = "symmetry"
    views = ()

    price = staticmethod(price_of_symmetry)

    @staticmethod
    def memory(part: Part) -> int:
        n = part.storage.n_vertices
        return 3_000 * n + min(8 * part.n_conflicts, n * n // 8)

    def prospects(self) -> Prospects:
        return Prospects(8, math.inf)  # It gives up by itself.

    def course(self) -> Steps[None]:
        part, control = self.part, self.part.control
        if (symmetry := (yield from symmetry_of(part))).n_orbits > 1 or not part.n_conflicts:
            return
        storage, is_inverted = conflicts_of(part)
        is_rival = np.full(storage.n_vertices, is_inverted)
        is_rival[storage.lists_of(np.array([symmetry.base], np.int32))[1]] ^= True
        is_rival[symmetry.base], weight = False, int(part.weights()[0])
        if found := (yield from self._delsarte(symmetry, is_rival)):
            control.cap_optimum(weight * found[0])
            part.has_lovasz_bound = found[1]
        if not part.has_lovasz_bound:
            # Each image of a clique of conflicts meets a solution once at most.
            size = yield from self._clique_among(np.flatnonzero(is_rival).astype(np.int32))
            control.cap_optimum(weight * (storage.n_vertices // (size + 1)))

    def _delsarte(self, symmetry: Symmetry, is_rival: Indices) -> Steps[tuple[int, bool] | None]:
        if symmetry.suborbits is None:
            return None
        leaders, classes = np.unique(symmetry.suborbits, return_inverse=True)
        is_allowed = ~is_rival[leaders] & (leaders != symmetry.base)
        if len(leaders) > MOST_ORBITALS.under(self.part.task.tuning) or not is_allowed.any():
            return None
        counts = yield from delsarte.count_triples(symmetry.generators, symmetry.base, classes)
        return (yield from delsarte.bounds(counts, int(classes[symmetry.base]), is_allowed))

    def _clique_among(self, rivals: Indices) -> Steps[int]:
        part, (storage, is_inverted) = self.part, conflicts_of(self.part)
        if (inside := induced(storage, rivals[:_WIDEST_NEIGHBOURHOOD], part.control)) is None:
            return 0
        if is_inverted:
            inside = complement_of(inside)
        elif isinstance(inside, AdjacencyLists):
            inside = BitMatrix(inside.as_rows())
        control = part.control.side_search(inside.n_vertices)
        portfolio = Portfolio(Task(inside, control, part.task.seed))
        for _ in range(_MOVES_A_VERTEX // 4):
            portfolio.advance(4 * inside.n_vertices, 1)
            yield 4 * inside.n_vertices * (1 + inside.n_vertices // 1_500)
        return control.best
