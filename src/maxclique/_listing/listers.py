"""Choosing and driving the kernel that lists the solutions of a remainder."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from maxclique._call.constraints import CLIQUE, Remainder
from maxclique._call.watching import Supervisor
from maxclique._common.types import Array, Indices, Label
from maxclique._core import maximal_sets
from maxclique._graphs.storage import AdjacencyLists, complement_of, induced
from maxclique._listing.core import peel
from maxclique._solver.part import suits_lists
from maxclique._system import kernels

Found: TypeAlias = tuple[Label, ...]
Batches: TypeAlias = Iterator[tuple[int, list[Found]]]
"""The number of sets so far, and the latest of them."""

# Between two batches Python sees Ctrl-C. This is a few milliseconds.
_BATCH_WORK = 1_000_000
STEPS_A_UNIT = 25
"""Of a lister, in one unit of the solver's work."""


class Lister(Protocol):
    @property
    def count(self) -> int: ...
    @property
    def finished(self) -> bool: ...

    def advance(self, work: int, labels: Found | None = None) -> list[Found]: ...


class HeavyLister(Lister, Protocol):
    """It may also have `last_work`, if it cannot keep to a budget, and an estimate `left`."""

    def raise_floor(self, floor: int) -> None: ...


class Sink(Protocol):
    """Takes the sets above its floor, from several listers at once."""

    floor: int
    may_rise: bool
    k: int
    """How many sets it keeps, if its floor may rise."""
    winner: Lister | None
    """The lister that has ended, or that is to go on alone."""

    def take(self, lister: Lister, batch: list[Any], work: int) -> bool:
        """Whether the floor is rising fast."""

    def forget(self, lister: Lister) -> None:
        """It gives way to another, which starts afresh."""


class Quest(NamedTuple):
    rest: Remainder
    problem: str
    weights: Array
    sink: Sink
    watch: Supervisor
    numbers: Found
    """The labels that give a set as indices."""
    optimum: Indices | None = None
    """A best set, if one is known."""
    rank: Callable[[Remainder], list[tuple[int, ...]]] | None = None
    """If the floor may rise, this ranks the independent sets of a subgraph."""


class OneOrNone:
    def __init__(self, members: Indices, is_wanted: bool) -> None:
        self._members = members.tolist()
        self.count, self.finished = 0, not is_wanted

    def advance(self, work: int, labels: Found | None = None) -> list[Found]:
        self.count, self.finished = 1, True
        return labelled([self._members], labels)


def complemented(rest: Remainder) -> Remainder:
    return rest._replace(storage=complement_of(rest.storage))


def maximal(rest: Remainder, problem: str, min_size: int, watch: Supervisor) -> Lister:
    storage = rest.storage
    if not storage.n_vertices:
        return OneOrNone(rest.fixed, len(rest.fixed) >= max(min_size, 1))
    lacking = min(max(min_size - len(rest.fixed), 1), storage.n_vertices + 1)
    if problem != CLIQUE:
        if not suits_lists(storage.n_vertices, storage.n_edges):
            return maximal(complemented(rest), CLIQUE, min_size, watch)
        lists = storage.as_lists()
        return maximal_sets.SetLister(
            lists.offsets, lists.neighbours, rest.ids, lacking, rest.fixed
        )
    return enumerator(rest, lacking, watch)[0]


def enumerator(
    rest: Remainder, lacking: int, watch: Supervisor
) -> tuple[kernels.enumeration.Enumerator, Indices]:
    """For the maximal cliques of at least this size. Also gives its order of the vertices."""
    storage, core, both_ways = rest.storage, peel(rest, lacking, watch), None
    if isinstance(storage, AdjacencyLists):
        lists = induced(storage, core.order, watch.side(0))
        watch.check()
        assert isinstance(lists, AdjacencyLists)
        both_ways = lists.offsets, lists.neighbours
    widths = core.widest, int(storage.degrees().max()) if both_ways else len(core.ids)
    graph = core.rows, both_ways, core.earlier, core.ids
    return kernels.enumeration.Enumerator(*graph, *widths, lacking, rest.fixed), core.order


def of_size(rest: Remainder, size: int, watch: Supervisor, in_order: bool = False) -> Lister:
    """`in_order` is lexicographic by index, at some cost in time."""
    lacking = size - len(rest.fixed)
    if not 0 < lacking <= rest.storage.n_vertices:
        return OneOrNone(rest.fixed, lacking == 0)
    core = peel(rest, lacking, watch, in_order)
    return kernels.by_size.SizeLister(core, lacking, in_order, rest.fixed)


def batches(lister: Lister, labels: Found | None, watch: Supervisor) -> Batches:
    """One every few milliseconds, even if it is empty. Without labels the lister only counts."""
    while not lister.finished:
        batch = lister.advance(_BATCH_WORK, labels)
        watch.check()
        yield lister.count, batch


def labelled(sets: Iterable[Sequence[Any]], labels: Found | None) -> list[Found]:
    return [] if labels is None else [tuple(map(labels.__getitem__, each)) for each in sets]
