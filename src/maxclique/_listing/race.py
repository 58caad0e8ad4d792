"""Listing the maximal sets above a floor, by whichever way proves quickest.

The ways are engines of one part, so the policy starts them by their prices and shares the time by
their estimates. Each goes through all the sets by itself. Here weights are positive integers, and a
floor is for a set without its fixed vertices.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from maxclique._call.constraints import CLIQUE
from maxclique._call.model import first_part
from maxclique._core import maximal_sets
from maxclique._graphs.storage import BitMatrix, Storage
from maxclique._listing import by_prover, by_relaxation, by_solving, by_symmetry, listers
from maxclique._listing.listers import STEPS_A_UNIT, Batches, Found, HeavyLister, Lister, Quest
from maxclique._solver import plans
from maxclique._solver.agenda import Agenda, Plan
from maxclique._solver.engine import Engine, SteppedEngine, Steps, finish
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, MATRIX, Part, View
from maxclique._solver.policy import Policy
from maxclique._solver.task import Task

SMALL = 64
"""If no vertex goes with more others, a plain colouring ends sooner than a race can start."""
_LEAST_STEPS, _MOST_STEPS = 4_000, 1_000_000
"""Between two looks at the floor: few while it rises, and many once it has settled."""
_POLICY = Policy(start_share=0.25)
"""The ways know little of how long they will take, so the others start sooner."""
_HELD_SETS, _HELD_MEMBERS = 16, 20_000
_HELD_WORK = 200_000
"""A listing holds sets back until a way has found this much, or this long after the first."""


class _QuestPart(Part):
    quest: Quest


class Racer(SteppedEngine):
    """A way to list, as an engine."""

    way: Way

    def __init__(self, part: Part) -> None:
        assert isinstance(part, _QuestPart)
        self.part, self.quest = part, part.quest

    def prospects(self) -> Prospects:
        return Prospects(warm_up=_HELD_WORK)

    def course(self) -> Steps[None]:
        return self.way.course(self)

    def drive(self, lister: HeavyLister, most: float = math.inf) -> Steps[None]:
        for work in _drive(lister, self.quest, most):
            if self.quest.sink.winner:
                self.part.control.set_target(0)
            self.left = getattr(lister, "left", math.inf)
            yield work


class Way(NamedTuple):
    name: str
    views: tuple[View, ...]
    price: Callable[[Part], float | None]
    course: Callable[[Racer], Steps[None]]
    memory: Callable[[Part], int] = Engine.memory


def _drive(lister: HeavyLister, quest: Quest, most: float = math.inf) -> Steps[None]:
    """Pass the lister's sets to the sink, for at most this much work."""
    sink, steps = quest.sink, _LEAST_STEPS
    while most > 0 and not sink.winner:
        lister.raise_floor(sink.floor)
        batch = [] if lister.finished else lister.advance(steps, quest.numbers)
        work = getattr(lister, "last_work", steps // STEPS_A_UNIT)
        has_risen = sink.take(lister, batch, work)
        steps = max(steps // 2, _LEAST_STEPS) if has_risen else min(2 * steps, _MOST_STEPS)
        quest.watch.check()
        most -= work
        yield work


def _on_lists(racer: Racer) -> Steps[None]:
    """It has only a weak bound, which is enough where the sets are few or the floor is low."""
    rest, lists = racer.quest.rest, racer.part.conflicts()
    lister = maximal_sets.SetLister(lists.offsets, lists.neighbours, rest.ids, 1, rest.fixed)
    lister.weigh(racer.quest.weights, racer.quest.sink.floor)
    return racer.drive(lister)


_WAYS = (
    Way("lists", (LISTS,), lambda part: 0 if part.is_independent else None, _on_lists),
    Way(BranchAndBound.name, (MATRIX,), BranchAndBound.price, by_symmetry.course),
    Way("solving", (LISTS,), by_solving.price, by_solving.course),
    Way(
        BranchAndCut.name,
        (MATRIX, LISTS),
        by_relaxation.price,
        by_relaxation.course,
        BranchAndCut.memory,
    ),
)


@cache
def _engine_of(way: Way) -> type[Engine]:
    methods = {"price": staticmethod(way.price), "memory": staticmethod(way.memory)}
    return type(way.name, (Racer,), {"name": way.name, "views": way.views, "way": way, **methods})


def _plan(quest: Quest, part: Part) -> Plan:
    """An engine of `auto` takes part only if it declares that it can keep all alternatives."""
    engines = plans.AUTO.engines + plans.AUTO.later_engines
    barred = {kind.name for kind in engines if not kind.keeps_alternatives}
    ways: tuple[Way, ...] = tuple(way for way in _WAYS if way.name not in barred)
    if quest.optimum is not None and part.is_independent and not quest.sink.may_rise:
        # Only solving finds each optimum with one search. Another way could lead and then stall.
        ways = tuple(way for way in ways if way.course is by_solving.course) or ways
    return Plan((), tuple(map(_engine_of, ways)), policy=_POLICY)


def _is_plain(storage: Storage, problem: str) -> bool:
    if (n := storage.n_vertices) <= SMALL or not isinstance(storage, BitMatrix):
        return n <= SMALL or problem == CLIQUE
    degrees = storage.degrees()
    return bool((degrees.max() if problem == CLIQUE else n - 1 - degrees.min()) < SMALL)


def run(quest: Quest) -> None:
    """Until the sink has a winner."""
    storage, weights, sink = quest.rest.storage, quest.weights, quest.sink
    if not storage.n_vertices or (quest.optimum is None and sink.floor >= weights.sum()):
        is_wanted = len(quest.rest.fixed) > 0 and sink.floor < 0
        sink.winner = listers.OneOrNone(quest.rest.fixed, is_wanted)
    elif _is_plain(storage, quest.problem):
        rest = quest.rest if quest.problem == CLIQUE else listers.complemented(quest.rest)
        heaviest = weights.item(weights.argmax())
        lister, order = listers.enumerator(rest, max(sink.floor, 0) // heaviest + 1, quest.watch)
        if sink.may_rise or weights.item(weights.argmin()) < heaviest:
            lister.weigh(weights[order], sink.floor)
        if sink.may_rise:
            finish(_drive(lister, quest))
        sink.winner = lister
    else:
        expected = by_prover.guess_floor(quest) if sink.may_rise else max(sink.floor, 0)
        control = quest.watch.control.side_search(len(weights), weights, None, expected)
        plain = first_part(Task(storage, control), quest.problem)
        part = _QuestPart(plain.task, plain.is_independent)
        part.quest = quest
        agenda = Agenda(part, _plan(quest, part))
        try:
            while not sink.winner:
                if not agenda.has_work:
                    raise MemoryError("no way to list these sets fits into the free memory")
                agenda.take_turn(1, True)
                quest.watch.check()
        finally:
            agenda.close({})


class Buffers:
    """Holds each way's sets back. The first way that ends, or has enough to show, goes on alone."""

    may_rise, k = False, 0
    winner: Lister | None = None

    def __init__(self, floor: int) -> None:
        self.floor = floor
        self.held: dict[Lister, list[Found]] = {}
        self._members: dict[Lister, int] = {}
        self._waited = 0

    def take(self, lister: Lister, batch: list[Found], work: int) -> bool:
        if batch:
            self.held.setdefault(lister, []).extend(batch)
            self._members[lister] = self._members.get(lister, 0) + sum(map(len, batch))
        self._waited += work * bool(self.held)
        has_many = len(self.held.get(lister, ())) >= _HELD_SETS
        if lister.finished or (has_many and self._members[lister] >= _HELD_MEMBERS):
            self.winner = lister
        elif self._waited > _HELD_WORK:
            self.winner = max(self._members, key=self._members.__getitem__)
        return False

    def forget(self, lister: Lister) -> None:
        self.held.pop(lister, None)
        self._members.pop(lister, None)


def above(quest: Quest, labels: Found | None) -> Batches:
    """The quest's sink must be `Buffers`."""
    run(quest)
    sink = quest.sink
    assert isinstance(sink, Buffers)
    assert sink.winner is not None
    lister, held = sink.winner, sink.held.pop(sink.winner, [])
    sink.held.clear()
    yield lister.count, listers.labelled(held, labels)
    yield from listers.batches(lister, labels, quest.watch)
