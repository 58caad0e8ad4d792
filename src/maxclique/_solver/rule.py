"""What a rule is, and what it makes of a part."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeAlias

from maxclique._solver.part import Part, View
from maxclique._solver.policy import Budget
from maxclique._solver.protocols import Entry

USEFUL_SHRINKING = 0.9
"""A proof under way is given up only for parts that are at most this share of its size."""


class Split(ABC):
    """Smaller parts, and the way back from their answers."""

    can_hide_structure = False
    """Whether its parts can be harder than the parent, for engines that outlast reductions."""
    reads_parent = True
    """Whether it still needs the parent's edges."""
    has_work = False
    """Whether it needs a turn, to solve small parts itself or to open more."""

    def __init__(self, parent: Part, largest: int) -> None:
        self.parent = parent
        self.largest = largest
        """The vertices of its largest part."""
        self.opened: list[Part] = []
        """New parts, until the scheduler takes them."""
        self.saved: Entry = {}
        """What a checkpoint keeps of it, beside the name of its rule."""

    def describe(self) -> str:
        n = self.parent.storage.n_vertices
        return f"removed {n - self.largest:,} of {n:,} vertices"

    def advance(self, budget: Budget) -> int:
        """Returns the work used."""
        return 0

    @abstractmethod
    def pass_down_floor(self, child: Part) -> bool:
        """Tell the child what it must beat and may stop at. False if it is no longer needed."""

    @abstractmethod
    def collect(self, children: list[Part]) -> None:
        """Pass the solutions and bounds of these children, and its own, to the parent."""


RuleSteps: TypeAlias = Generator[tuple[int, int], None, Split | None]
"""A rule that can pause. It yields its work since it last did so, and the vertices left."""


class Rule(NamedTuple):
    name: str
    price: Callable[[Part], float | None]
    """The work that it takes. None if the rule does not apply to such a problem."""
    apply: Callable[[Part], Split | RuleSteps | None]
    """None if it gains nothing, or if the search is over."""
    views: tuple[View, ...] = ()
    is_dear: bool = False
    """Even at no price, it begins with a copy of the conflicts, and may take long."""
    overtakes: bool = False
    """It is short, and is tried out of turn if a dear rule stalls."""
    keeps_alternatives: bool = False
    keeps_rows: bool = False
    certifies: bool = False
    """All three are as for an `Engine`."""
