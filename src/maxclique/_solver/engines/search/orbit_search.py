"""Searching among the unions of orbits of small groups of automorphisms, as for codes and designs.

Many of the best known codes are such unions (Kramer and Mesner, 1976). A group is drawn, or is made
from one that did well, and its admissible orbits are searched as a weighted graph. Each doubling of
that search must be earned by a value near the best of any group.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core import quotient
from maxclique._graphs.storage import BitMatrix
from maxclique._solver.engine import SteppedEngine, Steps
from maxclique._solver.engines.search.matrix_search import step_cost
from maxclique._solver.engines.search.polishing import polish
from maxclique._solver.engines.search.portfolio import Portfolio
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.symmetry import conflicts_of, price_of_symmetry, symmetry_of
from maxclique._solver.task import Task
from maxclique._system import kernels

_LEAST_ORBIT = 7
"""With smaller ones on average there are few subgroups, such as those of a colouring's colours."""
_POOL = 256
_MOST_ORBITS = 3_000
"""A larger graph of orbits gets another generator, if one fits."""
_MOST_GENERATORS = 12
_ELITE = 6
_FIRST_MOVES = 1_500
_NEARNESS = (0.85, 0.9, 0.93, 0.96, 0.98, 0.99, 0.995, 1.0)
"""The share of the best value that earns each doubling."""
_STEPS_A_UNIT = 60


class _Elements:
    """Random automorphisms, by product replacement (Celler and others, 1995)."""

    def __init__(self, generators: Array, rng: np.random.Generator) -> None:
        self._rng, self._n = rng, generators.shape[1]
        self._mix = [*generators] * (1 + 10 // len(generators))
        self.work = 0
        for _ in range(8 * len(self._mix)):
            self.draw()

    def product(self, one: Indices, other: Indices) -> Indices:
        self.work += 15 + self._n // 80
        return one.take(other)

    def draw(self) -> Indices:
        i = int(self._rng.integers(size := len(self._mix)))
        j = (i + 1 + int(self._rng.integers(size - 1))) % size
        self._mix[i] = element = self.product(self._mix[i], self._mix[j])
        return element

    def order_of(self, element: Indices) -> int:
        self.work += 30 + self._n // 30
        return math.lcm(*quotient.cycle_lengths(element))

    def power(self, element: Indices, exponent: int) -> Indices:
        result = np.arange(self._n, dtype=np.int32)
        for digit in f"{exponent:b}":
            result = self.product(result, result)
            result = self.product(result, element) if digit == "1" else result
        return result

    def small_power(self, element: Indices, most: int) -> Indices:
        """Its order is a random divisor of the element's, with the small ones preferred."""
        order = self.order_of(element)
        divisors = [d for d in range(2, min(order, most) + 1) if order % d == 0] or [1]
        return self.power(
            element, order // divisors[int(len(divisors) * self._rng.random() ** 1.5)]
        )

    def commuting(self, involution: Indices, element: Indices) -> Indices:
        """Bray's way (2000) to make an element that commutes with one of order two."""
        conjugate = np.empty_like(element)
        conjugate[element] = self.product(element, involution)
        commutator = self.product(involution, conjugate)
        half = self.power(commutator, (order := self.order_of(commutator)) // 2)
        return self.product(half, element) if order % 2 else half


class _Group(NamedTuple):
    value: int
    generators: Array


class OrbitSearch(SteppedEngine):
    name = "orbits"
    views = ()
    is_search = certifies = True  # It claims no bound.

    price = staticmethod(price_of_symmetry)

    @staticmethod
    def memory(part: Part) -> int:
        n = part.storage.n_vertices
        return 5_000 * n + min(8 * part.n_conflicts, n * n // 8)

    def prospects(self) -> Prospects:
        return Prospects(16, 20_000 * self.part.storage.n_vertices)

    def course(self) -> Steps[None]:
        part, n = self.part, self.part.storage.n_vertices
        symmetry = yield from symmetry_of(part)
        if _LEAST_ORBIT * symmetry.n_orbits > n or not len(symmetry.generators):
            return
        self._rng = rng = np.random.default_rng([part.task.seed, part.resumed_nodes])
        self._orbits, self._best = quotient.Orbits(*conflicts_of(part)), 0
        elements, elite = _Elements(symmetry.generators, rng), list[_Group]()
        # Its first rows are the generators of the present group.
        self._pool = pool = np.empty((_MOST_GENERATORS + _POOL, n), np.int32)
        self._n_drawn = booked = n_tried = 0
        while True:
            most = max(part.solution_size // 2, 2)
            self._store(first := elements.small_power(elements.draw(), most))
            pool[0], size, wanted = first, 1, 1 + int(rng.integers(3))
            if elite and rng.random() < 0.6:
                parent = rng.permutation(elite[int(len(elite) * rng.random() ** 2)].generators)
                size = max(len(parent) - int(rng.integers(3)), 1)
                pool[:size], wanted = parent[:size], size + int(rng.random() < 0.8)
            while (
                size < wanted
                or len(self._orbits.number(pool, np.arange(size, dtype=np.int32))[1]) > _MOST_ORBITS
            ):
                if size == _MOST_GENERATORS or not self._extend(elements, size, most):
                    break
                size += 1
            value = yield from self._search(np.arange(size, dtype=np.int32))
            if all(value != group.value for group in elite):
                elite = sorted([*elite, _Group(value, pool[:size].copy())], key=lambda x: -x.value)[
                    :_ELITE
                ]
            n_tried, work = n_tried + 1, elements.work + self._orbits.work // _STEPS_A_UNIT
            self.reached = self._best if n_tried > 200 else None
            yield 1_000 + work - booked
            booked = work

    def _store(self, element: Indices) -> None:
        self._pool[_MOST_GENERATORS + self._n_drawn % _POOL] = element
        self._n_drawn += 1

    def _extend(self, elements: _Elements, size: int, most: int) -> bool:
        """Two random elements mostly generate a huge group, but not if they commute."""
        pool, picks = self._pool, np.arange(size + 1, dtype=np.int32)
        orders = [elements.order_of(pool[i]) for i in range(size)]
        involutions = [elements.power(pool[i], x // 2) for i, x in enumerate(orders) if x % 2 == 0]
        for _ in range(8):
            element = elements.draw()
            for involution in involutions:
                element = elements.commuting(involution, element)
            self._store(elements.small_power(element, most))
            n_elements, seed = (
                _MOST_GENERATORS + min(self._n_drawn, _POOL),
                int(self._rng.integers(2**63)),
            )
            pool[size:_MOST_GENERATORS] = pool[0]
            if self._orbits.partner(pool, picks, n_elements, most, seed):
                pool[size] = pool[picks[-1]]
                return True
        return False

    def _search(self, picks: Indices) -> Steps[int]:
        part, (numbers, leaders) = self.part, self._orbits.number(self._pool, picks)
        weights = np.bincount(numbers + 1)[1:] * part.weights()[leaders]
        if not 0 < len(leaders) <= 2 * _MOST_ORBITS or weights.sum() <= self._best:
            return 0
        self._orbits.fill(numbers, leaders, rows := kernels.matrix.blank(len(leaders)))
        unit = int(weights[0]) if weights.min() == weights.max() else 1
        control = part.control.side_search(len(rows), weights if weights.max() > unit else None)
        portfolio = Portfolio(Task(BitMatrix(rows), control, int(self._rng.integers(2**63))))
        for doublings, nearness in enumerate(_NEARNESS):
            before = portfolio.used
            portfolio.advance(_FIRST_MOVES << doublings, 1)
            is_chosen = np.zeros(len(rows) + 1, np.bool_)
            is_chosen[control.solution()] = True
            value = part.control.offer(found := np.flatnonzero(is_chosen[numbers]).astype(np.int32))
            self._best = max(self._best, value)
            cost = step_cost(len(rows), control.weights is not None, control.size)
            yield int((portfolio.used - before) * cost / 2) + 500
            if value < nearness * self._best or len(rows) << 4 < _FIRST_MOVES << doublings >> 4:
                break
        if value >= 0.97 * part.control.best and not part.bytes_to_make((LISTS,)):
            yield polish(part, found, part.n_conflicts // 50)
        return value
