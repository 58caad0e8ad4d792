"""Listing the maximal cliques of a symmetric graph: search at one vertex of an orbit, and copy.

This is orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011) with nothing dropped. An
automorphism that maps v to u maps the cliques at v to those at u. A copy is kept only if u is its
first member in the orbit, so each clique comes once, and none has to be remembered.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._listing.by_prover import ProverLister
from maxclique._listing.listers import Found, labelled
from maxclique._solver.engine import Steps
from maxclique._solver.engines.prover.branch_and_bound import PROMISE
from maxclique._solver.engines.prover.orbital import FEW_ORBITS, PATIENCE
from maxclique._solver.task import NO_VERTICES
from maxclique._system import kernels

if TYPE_CHECKING:
    from maxclique._listing.race import Racer

PLANNING_PRICE = 30_000
"""The prover has this much work in its first order, before others and symmetry are sought."""
LARGEST = 2048
"""The automorphisms of one orbit take a table of up to this size squared."""
FEW_NODES = 1_500
"""A smaller tree is not worth a search for automorphisms."""
_DEEPEST = 8
_STEPS_A_PAIR = 200
"""That search is cut short after this many steps for each pair of vertices."""
_DIVING_WORK = 2_000
_NODES_A_STEP = 2_000
_ENTRIES_A_STEP = 1 << 16


class Group(NamedTuple):
    orbits: Indices
    """The lowest vertex of each vertex's orbit."""
    generators: Array


class _Orbit(NamedTuple):
    maps: Array
    """For each member, an automorphism that takes the lowest member to it."""
    place: Indices
    """Each vertex's row in `maps`; beyond the last for those outside the orbit."""


def _orbit_of(v: int, generators: Array) -> _Orbit:
    """A breadth-first search that composes generators, after Schreier."""
    n = generators.shape[1]
    maps, place = [np.arange(n, dtype=np.int32)], np.full(n, n, np.int32)
    place[v] = 0
    for known in maps:
        for generator in generators[place[generators[:, known[v]]] == n]:
            if place[u := generator[known[v]]] == n:
                place[u] = len(maps)
                maps.append(generator[known])
    return _Orbit(np.array(maps), place)


def _group(prover: ProverLister, chosen: Indices, candidates: Indices) -> Group:
    """Of the whole graph, since vertices that were left out still decide what is maximal."""
    n = len(prover.weights)
    kinds = 3 * np.unique(prover.weights, return_inverse=True)[1]
    kinds[chosen] += 1
    kinds[candidates] += 2
    colours = np.unique(kinds, return_inverse=True)[1].astype(np.int32)
    rows, generators = prover.rest.storage.as_rows(), np.empty((n, n), np.int32)
    found = kernels.automorphisms.Group(
        rows, colours, prover.new_control(0), _STEPS_A_PAIR * n * n, PATIENCE, generators
    )
    prover.check()
    return Group(found.orbits, generators[: found.n_generators].copy())


class SymmetricLister:
    count = 0
    finished = False

    def __init__(self, prover: ProverLister, group: Group) -> None:
        self._prover, self._floor = prover, -1
        self.last_work = _NODES_A_STEP * prover.node_work // 2
        self._numbers = tuple(range(len(prover.weights)))
        prover.collect_as(np.array(self._numbers, np.int32), NO_VERTICES)
        self._steps = self._search(NO_VERTICES, prover.order, (), group)

    def raise_floor(self, floor: int) -> None:
        self._floor = floor
        self._prover.raise_floor(floor)

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        """One step, which takes a few milliseconds."""
        cliques, rest = next(self._steps, None), self._prover.rest
        self.finished = cliques is None
        if cliques is None or not len(cliques):
            return []
        self.count += len(cliques)
        if labels is None:
            return []
        members = np.hstack((rest.ids[cliques], np.tile(rest.fixed, (len(cliques), 1))))
        return labelled(np.sort(members).tolist(), labels)

    def _search(
        self, chosen: Indices, candidates: Indices, above: tuple[_Orbit, ...], group: Group | None
    ) -> Iterator[Array]:
        """Each step gives cliques of one size as rows. `above` has the orbit of each chosen one."""
        prover, rows = self._prover, self._prover.rest.storage.as_rows()
        while len(candidates) and len(above) < _DEEPEST:
            if prover.estimate(candidates, prover.by_classes, chosen, _DIVING_WORK) < FEW_NODES:
                break
            group = group or _group(prover, chosen, candidates)
            sizes = np.bincount(group.orbits[candidates])
            if sizes[v := int(sizes.argmax())] == 1:
                break
            is_near = np.unpackbits(rows[v].view(np.uint8), bitorder="little")[candidates] > 0
            taken, orbit = np.append(chosen, np.int32(v)), _orbit_of(v, group.generators)
            yield NO_VERTICES
            yield from self._search(taken, candidates[is_near], (*above, orbit), None)
            candidates = candidates[group.orbits[candidates] != v]
        prover.open = [(chosen, candidates, None)]
        while prover.open:
            prover.search(_NODES_A_STEP)
            found = sorted(prover.collector.take(self._numbers), key=len)
            yield NO_VERTICES
            for _, alike in groupby(found, len):
                yield from self._copies(np.array(list(alike), np.int32), above)

    def _copies(self, cliques: Array, orbits: tuple[_Orbit, ...]) -> Iterator[Array]:
        if not orbits:
            yield cliques
            return
        maps, place = orbits[-1]
        length = _ENTRIES_A_STEP // (len(maps) * cliques.shape[1]) + 1
        for start in range(0, len(cliques), length):
            some = cliques[start : start + length]
            images = maps[:, some[self._prover.weights[some].sum(1) > self._floor]]
            is_first = place[images].min(2) == np.arange(len(maps))[:, None]
            yield from self._copies(images[is_first], orbits[:-1])


def course(racer: Racer) -> Steps[None]:
    """The prover's way: as it comes, and then in the best order, by orbits if there are few."""
    quest, n = racer.quest, len(racer.quest.weights)
    yield from racer.drive(first := ProverLister(quest, racer.part), PLANNING_PRICE)
    if quest.sink.winner:
        return
    quest.sink.forget(first)
    (prover := ProverLister(quest, racer.part)).choose_order()
    group = _group(prover, NO_VERTICES, prover.order) if n <= LARGEST else None
    if group and np.count_nonzero(group.orbits == np.arange(n)) <= FEW_ORBITS.value * n:
        racer.promise = PROMISE
        yield from racer.drive(SymmetricLister(prover, group))
    else:
        yield from racer.drive(prover)
