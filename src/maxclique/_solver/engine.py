"""What an engine is given, and what it reports."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import ClassVar, NamedTuple, Protocol, TypeAlias, TypeVar

from maxclique._solver.ledger import Prospects
from maxclique._solver.part import Part, View
from maxclique._solver.policy import Budget

_Outcome = TypeVar("_Outcome")
Steps: TypeAlias = Generator[int, None, _Outcome]
"""A long step that can pause. It yields the work done since it last did so."""

_SLICE = 2_000
"""The work between two chances to pause a kernel."""


class Report(NamedTuple):
    used: int
    """The work of all threads. It may exceed the budget, and is then taken from later ones."""
    left: float = math.inf
    """An estimate of the work that it needs to finish the proof."""
    reached: int | None = None
    """The best value that a search has found by itself in this turn."""
    promise: float = math.inf
    """The work in which such proofs tend to end, if it has reason to doubt its estimate."""
    is_done: bool = False
    searched: int = 0
    """The work of a cluster's searches beside it."""


class Engine(ABC):
    """A search, a bound or a proof that keeps its state from turn to turn."""

    name: ClassVar[str]
    views: ClassVar[tuple[View, ...]]
    """They are made before it starts, and that is added to its price."""
    is_search: ClassVar[bool] = False
    """It seeks better solutions, and proves nothing."""
    uses_threads: ClassVar[bool] = False
    outlasts_reductions: ClassVar[bool] = False
    """It relies on structure that reductions can destroy, and so runs on beside their kernel."""
    keeps_alternatives: ClassVar[bool] = False
    """It can cut off no set above the floor, be that optimal or not."""
    keeps_rows: ClassVar[bool] = False
    """Its solutions fit into the control's knapsacks, and its bounds hold for all sets that do."""
    certifies: ClassVar[bool] = False
    """It writes down a proof of each bound that is to count, or claims none."""

    resumed_work = (0, 0)
    """What earlier calls have put into its proof, and into searches beside that."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @staticmethod
    @abstractmethod
    def price(part: Part) -> float | None:
        """The work that it takes to start. None if the method does not apply to such a problem."""

    @staticmethod
    def memory(part: Part) -> int:
        """About the bytes that it needs, apart from its views."""
        return 100 * part.storage.n_vertices

    @property
    def has_found_structure(self) -> bool:
        """Whether it has found something by luck that it might not find again on a kernel."""
        return False

    def prospects(self) -> Prospects:
        return Prospects()

    @abstractmethod
    def advance(self, budget: Budget) -> Report:
        """Offer solutions and bounds to the part's control."""

    def close(self) -> None:  # noqa: B027
        """Give back what it holds outside this process."""


class SteppedEngine(Engine):
    """An engine that is written as one long step."""

    left = promise = math.inf
    reached: int | None = None
    budget: Budget
    """What remains of the present turn's."""
    _steps: Steps[None] | None = None

    @abstractmethod
    def course(self) -> Steps[None]: ...

    def advance(self, budget: Budget) -> Report:
        self._steps = self._steps or self.course()
        self.budget, used = budget, 0
        for work in self._steps:
            used += work
            if used >= budget.work or self.part.control.must_stop():
                return Report(used, self.left, self.reached, self.promise)
            self.budget = budget.after(used)
        return Report(used, is_done=True)

    def close(self) -> None:
        self._steps = None  # They refer to the engine, which would then wait for the collector.


class _Counting(Protocol):
    @property
    def work(self) -> int: ...


def paced(kernel: _Counting, run: Callable[[int], bool], steps_a_unit: int) -> Steps[None]:
    """Call `run`, a method of the kernel that takes a number of its steps, until it says True."""
    has_ended = False
    while not has_ended:
        before = kernel.work
        has_ended = run(_SLICE * steps_a_unit)
        yield (kernel.work - before) // steps_a_unit + 1


def finish(steps: Steps[_Outcome]) -> _Outcome:
    """Take a long step without a pause."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        outcome: _Outcome = end.value
        return outcome
