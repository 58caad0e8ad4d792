"""Listing heavy independent sets with the solver as the bound, which suits sparse conflicts.

Optima are found one from another. Below them, this is Lawler's partition (1972). A region is some
fixed and some free vertices. Its best set is listed, and the others fall into one region for each
member: that with the earlier members and without it. A sieve first fixes what cannot change.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from itertools import count
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from maxclique._call.constraints import INDEPENDENT_SET, Remainder, subgraph
from maxclique._call.run import run
from maxclique._common.types import Array
from maxclique._graphs.weights import LARGEST_SUM
from maxclique._listing import listers
from maxclique._listing.listers import Found, Quest
from maxclique._solver.engine import Steps
from maxclique._solver.part import Part
from maxclique.graph import Graph

if TYPE_CHECKING:
    from maxclique._listing.race import Racer

_Outcome = TypeVar("_Outcome")
_Finding: TypeAlias = Generator[Array | None, None, _Outcome]
"""It yields the flags of a set, or None after other work."""
_Region: TypeAlias = tuple[Array, Array]

_WORK_A_CALL = 3_000
_MOST_SIFTINGS = 30
_FEW_CONFLICTS = 0.02
"""Above this density the solver has no better bound than the prover, and each call starts anew."""
_DOUBT = 2
"""The number of calls cannot be foreseen, so it expects this many times its work so far."""
SMALL_REGION = 64
"""The optima among so few vertices are listed by colouring."""


def price(part: Part) -> float | None:
    return 0 if part.is_independent or part.density < _FEW_CONFLICTS else None


def course(racer: Racer) -> Steps[None]:
    return racer.drive(SolvingLister(racer.quest, racer.part))


class SolvingLister:
    count = last_work = _work = 0
    finished = False
    _optimum = LARGEST_SUM
    _iterations = 5_000

    def __init__(self, quest: Quest, part: Part) -> None:
        self._quest, self._lists, self._weights = quest, part.conflicts(), quest.weights
        self._floor, self._everyone = quest.sink.floor, np.ones(len(quest.weights), np.bool_)
        self._steps = self._course()

    @property
    def left(self) -> float:
        return _DOUBT * self._work

    def raise_floor(self, floor: int) -> None:
        self._floor = max(self._floor, floor)

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        """One solve or one set, whatever the work."""
        self.last_work = 100 + len(self._weights) // 8
        found, rest = self._floor < self._optimum and next(self._steps, False), self._quest.rest
        self.finished, self._work = found is False, self._work + self.last_work
        if not isinstance(found, np.ndarray):
            return []
        self.count += 1
        members = np.sort(np.concatenate((rest.ids[found], rest.fixed))).tolist()
        return listers.labelled([members], labels)

    def _solve(self, free: Array, weights: Array, **given: Any) -> _Finding[Array | None]:
        """None if nothing reaches the cutoff. Few iterations at first keep the turns short."""
        ids, watch = np.flatnonzero(free).astype(np.int32), self._quest.watch
        graph = Graph._of(self._lists if len(ids) == len(free) else subgraph(self._lists, ids))
        terms = {"weight": weights[ids], "threads": 1, "progress": watch.watcher and watch.report}
        while True:
            terms["max_iterations"] = self._iterations
            result = run(INDEPENDENT_SET, graph, terms | given)  # type: ignore[arg-type]
            watch.check()
            self.last_work += _WORK_A_CALL + sum(x.work for x in result.stats.engines.values())
            yield None
            if result.status != "iteration_limit":
                break
            self._iterations *= 4
        found = np.zeros_like(free)
        found[ids[result.indices]] = True
        return None if result.status == "cutoff" else found

    def _course(self) -> _Finding[None]:
        quest, weights, best = self._quest, self._weights, np.zeros_like(self._everyone)
        if quest.optimum is not None:
            best[quest.optimum] = True
        else:
            cutoff = max(self._floor + 1, 0)
            if (found := (yield from self._solve(self._everyone, weights, cutoff=cutoff))) is None:
                return
            best = found
        yield best
        value, is_ranking = int(weights[best].sum()), quest.sink.may_rise
        self._optimum = value
        if (is_ranking or self._floor == value - 1) and int(weights.sum()) * len(weights) < 2**61:
            yield from self._other_optima(best, value)
            if not is_ranking:
                return
        if is_ranking and (yield from self._rank_nearby(best, value)):
            return
        kept = yield from self._sift(best, value - self._floor - 1)
        fixed = best & ~self._around(kept & ~best)
        yield from self._lawler(fixed, kept & ~fixed, best)

    def _around(self, flags: Array) -> Array:
        near = np.zeros_like(flags)
        near[self._lists.lists_of(np.flatnonzero(flags).astype(np.int32))[1]] = True
        return near

    def _other_optima(self, known: Array, value: int) -> _Finding[None]:
        """If a region has two optima, a vertex that is in only one of them divides it.

        So no search is in vain but a region's last.
        """
        n, regions = len(known), [np.packbits([self._everyone, known])]
        while regions and self._floor < value:
            free, known = np.unpackbits(regions.pop(), count=2 * n).view(np.bool_).reshape(2, n)
            if np.count_nonzero(free) <= SMALL_REGION:
                yield from self._optima_by_colouring(free, known)
                continue
            # With these weights, exactly the other optima outweigh the known one.
            weights = (np.count_nonzero(known & free) + 1) * self._weights - known
            enough = int(weights[known & free].sum()) + 1
            found = yield from self._solve(free, weights, cutoff=enough, target=enough)
            if found is not None:
                yield (other := found | (known & ~free))
                free[divider := np.flatnonzero(known & ~other)[:1].astype(np.int32)] = False
                regions.append(np.packbits([free, other]))
                free[self._lists.lists_of(divider)[1]] = False
                regions.append(np.packbits([free, known]))

    def _optima_by_colouring(self, free: Array, known: Array) -> _Finding[None]:
        if not len(ids := np.flatnonzero(free).astype(np.int32)):
            return
        region = listers.complemented(Remainder(subgraph(self._lists, ids), ids))
        lister, order = listers.enumerator(region, 1, self._quest.watch)
        lister.weigh(self._weights[ids[order]], int(self._weights[known & free].sum()) - 1)
        for _, batch in listers.batches(lister, self._quest.numbers, self._quest.watch):
            for members in batch:
                other = known & ~free
                other[np.array(list(members), np.intp)] = True
                yield other if (other != known).any() else None

    def _sift(self, best: Array, loss: int) -> _Finding[Array]:
        """At least the vertices that are in some set within `loss` of the best.

        Each doubted vertex gets a bonus of more than that. If then nothing beats the best set, none
        of them is in such a set. And a set within `loss` that is maximal without them stays so.
        """
        weights, doubted, n = self._weights, ~best, len(best)
        scale = n + 1 if (int(weights.sum()) + n * loss) * (n + 1) < LARGEST_SUM // 2 else 1
        if int(weights.sum()) + n * (loss + 1) > LARGEST_SUM:
            return self._everyone
        for _ in range(_MOST_SIFTINGS):
            raised = scale * weights + (scale * loss + 1) * doubted
            cutoff = scale * int(weights[best].sum()) + 1
            if (found := (yield from self._solve(self._everyone, raised, cutoff=cutoff))) is None:
                return ~doubted
            doubted &= ~found
        return self._everyone

    def _rank_nearby(self, best: Array, value: int) -> _Finding[bool]:
        """Sift for ever greater losses, and rank the pieces that are left. True if that is all."""
        quest, weights, loss = self._quest, self._weights, -1
        assert quest.rank is not None
        offsets, evicted = self._lists.offsets, (weights * best)[self._lists.neighbours]
        sums = np.concatenate(([0], np.cumsum(evicted)))  # An overflow cancels out.
        swaps = np.sort((sums[offsets[1:]] - sums[offsets[:-1]] - weights)[~best])
        for attempt in count():
            if self._floor >= value - loss - 1 or not len(swaps):
                break
            guess = int(swaps[min(quest.sink.k << attempt, len(swaps)) - 1])
            loss = min(max(guess, 2 * loss + 1), value - self._floor - 1)
            ids = np.flatnonzero((yield from self._sift(best, loss))).astype(np.int32)
            if len(ids) == len(best):
                return False
            for members in quest.rank(Remainder(subgraph(self._lists, ids), ids)):
                flags = np.zeros_like(best)
                flags[list(members)] = True
                yield flags if weights[flags].sum() >= value - loss else None
        return True

    def _parts_of(self, fixed: Array, free: Array, best: Array) -> Iterator[_Region]:
        """The regions that hold the other maximal sets."""
        fixed, free = fixed.copy(), free.copy()
        extending = np.flatnonzero(~(best | self._around(best)))[:1].astype(np.int32)
        # If a vertex could extend the best set, a maximal one holds a neighbour of it instead.
        dividers = self._lists.lists_of(extending)[1] if extending.size else np.flatnonzero(best)
        for v in dividers[free[dividers]].tolist():
            around = self._lists.neighbours[self._lists.offsets[v] : self._lists.offsets[v + 1]]
            free[v] = False
            if extending.size or free[around].any():  # Or v could extend every set without it.
                own_fixed, own_free = fixed.copy(), free.copy()
                if extending.size:
                    own_fixed[v], own_free[around] = True, False
                yield own_fixed, own_free
            if not extending.size:
                fixed[v], free[around] = True, False

    def _lawler(self, fixed: Array, free: Array, best: Array) -> _Finding[None]:
        """Best first if the floor may rise, so that it does so early. Otherwise depth first."""
        weights, serial, may_rise = self._weights, count(0, -1), self._quest.sink.may_rise
        waiting = [(-LARGEST_SUM * may_rise, next(serial), self._parts_of(fixed, free, best))]
        while waiting and (not may_rise or -waiting[0][0] > self._floor):
            if (region := next(waiting[0][2], None)) is None:
                heapq.heappop(waiting)
                continue
            fixed, free = region
            if not (fixed | free | self._around(fixed | free)).all():
                yield None
                continue
            cutoff = max(self._floor + 1 - int(weights[fixed].sum()), 0)
            if (found := (yield from self._solve(free, weights, cutoff=cutoff))) is not None:
                found |= fixed
                yield found if (found | self._around(found)).all() else None
                key = -int(weights[found].sum()) * may_rise, next(serial)
                heapq.heappush(waiting, (*key, self._parts_of(fixed, free, found)))
