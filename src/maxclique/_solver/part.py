"""A part of the problem, and the interfaces of the rules and engines that work on it."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique._graphs.storage import AdjacencyLists, complement_of
from maxclique._solver import thresholds
from maxclique._solver.task import Task
from maxclique._types import Array, Flags, Indices

if TYPE_CHECKING:
    from maxclique._solver.protocols import Entry, Page


class Outlook:
    """The work that a part has had, and what its engines expect."""

    proved = 0
    searched = 0
    left = math.inf
    """The estimated work to the end of the proof."""
    node_size = 0
    """The mean candidates of a node of the proof, once that has been estimated."""
    is_hopeless = False
    is_within_reach = False
    """A slightly better solution would meet a bound, and so end the proof at once."""
    is_sure = False
    """An engine is on a course that must end in a proof."""
    is_symmetric = False
    is_remote = False
    has_search = False
    resumed_nodes = 0
    search_share = thresholds.SEARCH_SHARE

    @property
    def search_due(self) -> float:
        share = min(self.search_share * (self.proved + self.left), thresholds.SEARCH_CAP)
        return share + self.proved // 100 - self.searched

    @property
    def trusts_orbits(self) -> bool:
        return self.is_symmetric and self.proved < thresholds.ORBITAL_TRUST

    def side_share(self, spent: int, share: float = thresholds.SIDE_ENGINE_SHARE) -> int:
        """What an engine that has had this much work may still get beside a proof."""
        stake = max(self.left, self.proved)
        return int(min(share * stake - spent, 2**60))

    def can_afford(self, work: float) -> bool:
        """A side step must be small beside both the work done and the work expected."""
        at_stake = max(self.left, self.proved)
        return work <= min(thresholds.SIDE_STEP_SHARE * at_stake, self.proved + self.searched / 8)


class Patience:
    """The work left for a large sparse component and all its parts, in a call without a limit."""

    def __init__(self, n_vertices: int) -> None:
        self.work = thresholds.PATIENCE + thresholds.PATIENCE_A_VERTEX * n_vertices


class Part:
    """A graph whose best clique is sought, or with `is_independent` its best independent set.

    The second kind is always stored as lists. The value, bound and weights are in `control`.
    """

    page: Page | None = None
    order: Indices | None = None
    """A degeneracy order of the vertices that can be in a better clique, if one is known."""
    hint: Flags | None = None
    """A solution that is good in places, for the local search to mix into its own."""
    patience: Patience | None = None
    is_split = False
    _clique_task: Task | None = None
    _conflicts: AdjacencyLists | None = None

    def __init__(
        self, task: Task, is_independent: bool = False, tried: tuple[str, ...] = ()
    ) -> None:
        self.task = task
        self.storage = task.storage
        self.control = task.control
        self.is_independent = is_independent
        self.tried = tried
        """The rules that are known to have nothing more to give."""
        self.outlook = Outlook()
        if task.has_limit:
            self.outlook.search_share = thresholds.LIMITED_SEARCH_SHARE
        self.widest_component = task.storage.n_vertices
        """An upper limit, until a rule has looked."""

    @property
    def n_conflicts(self) -> int:
        """The pairs of vertices that no solution can hold."""
        n, n_edges = self.storage.n_vertices, self.storage.n_edges
        return n_edges if self.is_independent else n * (n - 1) // 2 - n_edges

    @property
    def solution_size(self) -> int:
        """An estimate, if the value to beat is a floor without a solution."""
        control = self.control
        if control.weights is None or not control.best:
            return control.best
        return control.size or int(control.best / control.weights.mean())

    @property
    def step_cost(self) -> int:
        """How many times as long a step takes as it would without weights."""
        return 1 if self.control.weights is None else thresholds.WEIGHTED_STEP

    def weights(self) -> Array:
        weights = self.control.weights
        return np.ones(self.storage.n_vertices, np.int64) if weights is None else weights

    def clique_task(self) -> Task:
        """The part as a clique problem."""
        if not self.is_independent:
            return self.task
        if self._clique_task is None:
            self._clique_task = self.task._replace(storage=complement_of(self.storage))
        return self._clique_task

    def conflicts(self) -> AdjacencyLists:
        """The part as an independent set problem."""
        if self._conflicts is None:
            storage = self.storage if self.is_independent else complement_of(self.storage)
            self._conflicts = storage.as_lists()
        return self._conflicts

    def recall(self, name: str) -> Entry | None:
        return self.page.recall(name) if self.page else None


class Turn(NamedTuple):
    work: int
    """The length of the part's round. An engine's budget is a share or a multiple of it."""
    threads: int
    is_alone: bool
    """No other part is waiting."""


class Engine(ABC):
    """A search or a bound that keeps its state from turn to turn."""

    is_done = False
    outlasts_reductions = False
    """It relies on structure that reductions can destroy, and so runs on beside their kernel."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @staticmethod
    @abstractmethod
    def price(part: Part) -> float | None:
        """The work that it takes to start. None if the engine does not suit the part."""

    def claim(self, turn: Turn) -> int:
        """The work that it asks for in this turn."""
        return turn.work

    @abstractmethod
    def advance(self, work: int, turn: Turn) -> None:
        """Offer solutions and bounds to the part's control, and book the work in its outlook."""

    def close(self) -> None:  # noqa: B027
        """Give back what it holds outside this process."""


class Split(ABC):
    """What a rule has made of a part: smaller parts, and the way back from their answers."""

    may_obscure = False
    """Whether its parts can be harder than the parent, for engines that outlast reductions."""
    has_work = False
    """Whether it needs a turn, to solve small parts itself or to open more."""

    def __init__(self, parent: Part, largest: int) -> None:
        self.parent = parent
        self.largest = largest
        """The vertices of its largest part."""
        self.opened: list[Part] = []
        """New parts, until the scheduler takes them."""

    def advance(self, turn: Turn) -> None:  # noqa: B027
        pass

    @abstractmethod
    def brief(self, child: Part) -> bool:
        """Tell the child what it must beat and may stop at. False if it is no longer needed."""

    @abstractmethod
    def collect(self, children: list[Part]) -> None:
        """Pass the solutions and bounds of these children, and its own, to the parent."""


class Rule(NamedTuple):
    name: str
    price: Callable[[Part], float | None]
    """The work that it takes. None if the rule does not suit the part."""
    apply: Callable[[Part], Split | None]
    """None if it gains nothing, or if the search is over."""


class Plan(NamedTuple):
    """Rules are tried, and engines take their turns, in this order."""

    rules: tuple[Rule, ...]
    engines: tuple[type[Engine], ...]
    later_rules: tuple[Rule, ...] = ()
    """Not even priced in a part's first turn, which is all that most calls take."""
    later_engines: tuple[type[Engine], ...] = ()


def suits_lists(n_vertices: int, n_conflicts: int) -> bool:
    """Whether an independent set is best sought on lists, however the graph is stored."""
    most = max(thresholds.SPARSE_EDGES_A_VERTEX, thresholds.SPARSE_DENSITY * n_vertices / 2)
    return n_conflicts <= most * n_vertices
