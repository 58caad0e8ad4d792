"""The k best maximal sets. The k-th value so far is the floor of the search.

Where the conflicts fall into components, each is ranked alone and the rankings are merged.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET, Remainder
from maxclique._call.model import Model, Scale
from maxclique._call.run import run
from maxclique._call.watching import Supervisor
from maxclique._common.types import Indices
from maxclique._graphs.storage import BitMatrix, complement_of
from maxclique._listing import race
from maxclique._listing.listers import Lister, Quest
from maxclique._solver.components import components_of
from maxclique._solver.task import UNLIMITED
from maxclique.graph import Graph


class Ranked(NamedTuple):
    value: int
    members: tuple[int, ...]


class _Best:
    """The k best sets of one component, as a sink."""

    floor, may_rise = 0, True
    winner: Lister | None = None

    def __init__(self, k: int, scale: Scale, ids: Indices, watch: Supervisor) -> None:
        self.k, self._scale, self._number = k, scale, ids.tolist().__getitem__
        self._watch = watch
        self.kept: list[Ranked] = []
        self._seen: set[tuple[int, ...]] = set()

    def take(self, lister: Lister, batch: list[Any], work: int) -> bool:
        kept, scale = self.kept, self._scale
        for own in batch:
            value = scale.value_of(members := tuple(map(self._number, own)))
            if (len(kept) < self.k or value > kept[0].value) and members not in self._seen:
                self._seen.add(members)
                heapq.heappush(kept, Ranked(value, members))
                if self._watch.watcher:
                    self._watch.best = max(self._watch.best, scale.weight_of(members))
                if len(kept) > self.k:
                    self._seen.remove(heapq.heappop(kept).members)
        if batch and len(kept) == self.k:
            self.floor = kept[0].value if scale.is_plain else scale.floor_below(kept[0].value)
        self.winner = lister if lister.finished else None
        return len(batch) > self.k

    def forget(self, lister: Lister) -> None:
        """Its sets stay."""


def optimum_of(model: Model, watch: Supervisor, threads: int | None) -> Indices:
    """In the numbers of the model's remainder."""
    units, offset = model.units, model.weight_of(model.rest.fixed)

    def report(progress: Any) -> bool:
        value = units.to_value if units else float
        watch.best, watch.bound = offset + value(progress.best), offset + value(progress.bound)
        return watch.report()

    # A call without a limit may give up on a large sparse graph.
    may_give_up = model.problem != CLIQUE and len(model.rest.ids) > race.SMALL
    terms: dict[str, Any] = {"max_iterations": UNLIMITED} if may_give_up else {}
    terms |= {"weight": units and units.integers, "progress": watch.watcher and report}
    result = run(model.problem, Graph._of(model.rest.storage), {**terms, "threads": threads})  # type: ignore[typeddict-item]
    watch.check()
    return result.indices


def best(model: Model, k: int, watch: Supervisor) -> list[tuple[int, ...]]:
    """Each as the caller's indices. Ties ascend by those."""
    model = model.without_weightless()
    rest, scale = model.rest, Scale(model)
    sets: list[Any]
    if k == 1 and scale.is_plain:
        sets = [rest.ids[optimum_of(model, watch, 1)].tolist()]
    else:
        sets = _merged(rest, model.problem, k, scale, watch)
    whole = (tuple(sorted((*members, *rest.fixed.tolist()))) for members in sets)
    return sorted(filter(None, whole), key=lambda members: (-scale.value_of(members), members))


def _rank(rest: Remainder, problem: str, k: int, scale: Scale, watch: Supervisor) -> list[Ranked]:
    """Best first. The race numbers the vertices from 0."""

    def rank(inside: Remainder) -> list[tuple[int, ...]]:
        place = dict(zip(rest.ids[inside.ids].tolist(), inside.ids.tolist(), strict=True))
        sets = _merged(inside._replace(ids=rest.ids[inside.ids]), INDEPENDENT_SET, k, scale, watch)
        return [tuple(map(place.__getitem__, members)) for members in sets]

    sink, own = _Best(k, scale, rest.ids, watch), np.arange(len(rest.ids), dtype=np.int32)
    terms = problem, scale.integers[rest.ids], sink, watch, tuple(range(len(own)))
    race.run(Quest(Remainder(rest.storage, own), *terms, rank=rank))
    return sorted(sink.kept, reverse=True)


def _merged(
    rest: Remainder, problem: str, k: int, scale: Scale, watch: Supervisor
) -> list[tuple[int, ...]]:
    """Without the fixed vertices."""
    lone, parts = _components(rest, problem, watch)
    common, open_ones = [rest.ids[lone].tolist()], list[list[Ranked]]()
    for part, kind in parts:
        ranking = _rank(part._replace(ids=rest.ids[part.ids]), kind, k, scale, watch)
        if len(ranking) == 1:
            common.append(list(ranking[0].members))
        else:
            open_ones.append(ranking)
        if len(open_ones) > 2 * k:
            common += _keep_closest(open_ones, k)
    common += _keep_closest(open_ones, k)
    base, sets = tuple(chain.from_iterable(common)), []
    for choices in _best_sums(open_ones, k):
        picks = (ranking[choices.get(i, 0)].members for i, ranking in enumerate(open_ones))
        sets.append(base + tuple(chain.from_iterable(picks)))
        watch.check()
    return sets


def _keep_closest(rankings: list[list[Ranked]], k: int) -> list[list[int]]:
    """Only the k whose second set loses least can vary. Returns the best sets of the others."""
    rankings.sort(key=lambda ranking: ranking[0].value - ranking[1].value)
    settled = [list(ranking[0].members) for ranking in rankings[k:]]
    del rankings[k:]
    return settled


def _best_sums(rankings: list[list[Ranked]], k: int) -> Iterator[dict[int, int]]:
    """The k best choices of one set from each, as the places that are not the first.

    The rankings ascend by the loss of their second set. A choice leads to three: its last change
    goes one place down, or moves to the next ranking, or is joined by a change there.
    """

    def loss(i: int, place: int) -> int:
        return rankings[i][0].value - rankings[i][place].value

    def push(before: int, earlier: dict[int, int], i: int, place: int) -> None:
        if i < len(rankings) and place < len(rankings[i]):
            entry = before + loss(i, place), next(serial), earlier, i, place
            heapq.heappush(waiting, entry)

    yield {}
    waiting: list[tuple[int, int, dict[int, int], int, int]] = []
    serial = count()
    push(0, {}, 0, 1)
    for _ in range(k - 1):
        if not waiting:
            return
        total, _, earlier, i, place = heapq.heappop(waiting)
        yield (choices := {**earlier, i: place})
        push(total - loss(i, place), earlier, i, place + 1)
        push(total, choices, i + 1, 1)
        if place == 1:
            push(total - loss(i, 1), earlier, i + 1, 1)


def _components(
    rest: Remainder, problem: str, watch: Supervisor
) -> tuple[Indices, Iterator[tuple[Remainder, str]]]:
    """The vertices without conflicts, and the other components of the conflicts as problems."""
    storage, n = rest.storage, rest.storage.n_vertices
    everything = np.arange(n, dtype=np.int32)
    whole = everything[:0], iter([(Remainder(storage, everything), problem)] * bool(n))
    # A join has a vertex that is adjacent to half of all, and lists have too many conflicts.
    may_split = problem != CLIQUE or (
        isinstance(storage, BitMatrix) and 2 * storage.degrees().max(initial=0) >= n - 1
    )
    if not n or not may_split:
        return whole
    lists = (complement_of(storage) if problem == CLIQUE else storage).as_lists()
    found = components_of(lists, watch.side(n))
    watch.check()
    if found is None:
        return whole
    return found.lone, ((Remainder(*piece), INDEPENDENT_SET) for piece in found.others)
