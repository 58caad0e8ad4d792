"""The k best maximal sets. The k-th value so far is the floor of the search.

Where the conflicts fall into components, each is ranked alone and the rankings are merged.
"""

from __future__ import annotations

import heapq
import time
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, count
from typing import NamedTuple, cast

import numpy as np

from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET, Remainder, unlimited_control
from maxclique._call.progress_line import ProgressLine
from maxclique._call.watching import Watcher, asks_to_stop
from maxclique._common.types import Array, Indices
from maxclique._core import locality
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, complement_of
from maxclique._listing import heavy
from maxclique._listing.weighed import Weighed
from maxclique._solver.task import UNLIMITED
from maxclique.result import Progress

_LEAST_WORK, _MOST_WORK = 4_000, 1_000_000
"""Between two looks at the floor: little while it rises, and much once it has settled."""
_REPORT_SECONDS = 0.025


class Ranked(NamedTuple):
    value: int
    members: tuple[int, ...]


class _Reporter:
    """Reports the weight of the best sets so far, one from each component."""

    def __init__(self, weighed: Weighed, watcher: Watcher | None) -> None:
        self._weighed, self._watcher = weighed, watcher
        self._started = self._reported = time.monotonic()
        self.found, self.possible = 0, int(weighed.units.integers.sum())

    def report(self, more: int = 0, is_last: bool = False) -> None:
        if not self._watcher or not (
            is_last or time.monotonic() > self._reported + _REPORT_SECONDS
        ):
            return
        weighed, self._reported = self._weighed, time.monotonic()
        fixed, value = weighed.weight_of(weighed.rest.fixed), weighed.units.to_value
        best, bound = fixed + value(self.found + more), fixed + value(self.possible)
        seconds = self._reported - self._started
        state = Progress(best=best, bound=bound, seconds=seconds, nodes=0, moves=0)
        if asks_to_stop(self._watcher(state)) and not is_last:
            raise InterruptedError(
                "the progress callback stopped the search, so there is no answer"
            )


def best(
    weighed: Weighed, problem: str, k: int, progress: bool | Watcher | None
) -> list[tuple[int, ...]]:
    """Each as the caller's indices. Ties ascend by those."""
    with ExitStack() as stack:
        if progress is True:
            stack.callback((progress := ProgressLine()).wipe)
        reporter = _Reporter(weighed, progress or None)
        sets = _merged(weighed, problem, k, reporter)
        reporter.report(is_last=True)
    return sorted(filter(None, sets), key=lambda members: (-weighed.weight_of(members), members))


def _merged(weighed: Weighed, problem: str, k: int, reporter: _Reporter) -> list[tuple[int, ...]]:
    rest, units = weighed.rest, weighed.units.integers
    lone, parts = _components(rest, problem)
    reporter.found = int(units[lone].sum())
    common, open_ones = [lone.tolist()], list[list[Ranked]]()
    for part, kind in parts:
        own = units[part.ids]
        whole = Remainder(part.storage, np.arange(len(own), dtype=np.int32))
        ranking = _rank(heavy.above(whole, kind, own, None), own, part.ids, k, reporter)
        reporter.found += ranking[0].value
        reporter.possible -= int(own.sum()) - ranking[0].value
        if len(ranking) == 1:
            common.append(list(ranking[0].members))
        else:
            open_ones.append(ranking)
        if len(open_ones) > 2 * k:
            common += _keep_closest(open_ones, k)
    common += _keep_closest(open_ones, k)
    base = np.fromiter(chain.from_iterable(common), np.int32)
    sets = []
    for choices in _best_sums(open_ones, k):
        picks = (ranking[choices.get(i, 0)].members for i, ranking in enumerate(open_ones))
        own = np.concatenate((base, np.fromiter(chain.from_iterable(picks), np.int32)))
        sets.append(tuple(np.sort(np.concatenate((rest.ids[own], rest.fixed))).tolist()))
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


def _rank(
    lister: heavy.HeavyLister, units: Array, ids: Indices, k: int, reporter: _Reporter
) -> list[Ranked]:
    """Best first, with members from `ids`."""
    kept: list[Ranked] = []
    weight, numbers = units.tolist().__getitem__, tuple(range(len(units)))
    work, highest = _LEAST_WORK, 0
    while not lister.finished:
        batch = cast("list[tuple[int, ...]]", lister.advance(work, numbers))
        for members in batch:
            highest = max(highest, value := sum(map(weight, members)))
            if len(kept) < k:
                heapq.heappush(kept, Ranked(value, members))
            elif value > kept[0].value:
                heapq.heapreplace(kept, Ranked(value, members))
        if len(kept) == k and batch:
            lister.raise_floor(kept[0].value)
        work = max(work // 2, _LEAST_WORK) if len(batch) > k else min(2 * work, _MOST_WORK)
        reporter.report(highest)
    number = ids.tolist().__getitem__
    kept.sort(reverse=True)
    return [Ranked(value, tuple(map(number, members))) for value, members in kept]


def _components(rest: Remainder, problem: str) -> tuple[Indices, Iterator[tuple[Remainder, str]]]:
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
    search = locality.BreadthFirst(lists.offsets, lists.neighbours, control := unlimited_control(n))
    search.run(UNLIMITED)
    if (found := search.outcome()) is None:
        raise control.error or KeyboardInterrupt
    order, offsets, neighbours = found
    is_linked = np.diff(offsets) > 0
    least = everything.copy()
    if is_linked.any():
        least[is_linked] = np.minimum.reduceat(neighbours, offsets[:-1][is_linked])
    starts = np.flatnonzero(least >= everything)
    if len(starts) == 1 and n > 1:
        return whole

    def parts() -> Iterator[tuple[Remainder, str]]:
        for start, end in np.column_stack((starts, np.append(starts[1:], n)))[
            is_linked[starts]
        ].tolist():
            own = neighbours[offsets[start] : offsets[end]] - np.int32(start)
            piece = AdjacencyLists(offsets[start : end + 1] - offsets[start], own)
            yield Remainder(piece, order[start:end]), INDEPENDENT_SET

    return order[~is_linked], parts()
