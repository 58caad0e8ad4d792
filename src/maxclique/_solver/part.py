"""A part of the problem, and its two views."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from maxclique._common.types import Array, Flags, Indices, Subproblem
from maxclique._core import views
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, complement_of
from maxclique._solver.ledger import Ledger
from maxclique._solver.task import Task
from maxclique._system import kernels

if TYPE_CHECKING:
    from maxclique._solver.protocols import Entry, Page, WrittenBound

View: TypeAlias = Literal["matrix", "lists"]
MATRIX: View = "matrix"
"""The pairs that a solution can hold, as a bit matrix: the part as a clique problem."""
LISTS: View = "lists"
"""The conflicts as adjacency lists: the part as an independent set problem."""

LARGEST_PROMISED = 4096
"""A call without a limit is promised to return although a sparse component above this size stays
unproven. The named algorithms, which need a matrix, get only the components up to it."""
WEIGHTED_STEP = 4
"""With weights, a dive or a turn of local search takes this many times as long."""
_SPARSE_CONFLICTS_A_VERTEX = 8
_SPARSE_DENSITY = 0.05
_BYTES_A_UNIT = 100
"""Of a view, written in one unit of work."""
_MODEST_BYTES = 16 << 20
"""A larger view costs more than its time, so that a short call never holds much memory."""


class Cover(NamedTuple):
    """Cliques of conflicts: their sizes, and their members one clique after another."""

    sizes: Indices
    members: Indices
    is_whole: bool


class Symmetry(NamedTuple):
    """The automorphisms that keep the weights, as far as they were found."""

    generators: Array
    n_orbits: int
    base: int = 0
    suborbits: Indices | None = None
    """If the whole group is known, each vertex's orbit under all that fixes the base."""


class Part:
    """A graph whose best clique is sought, or with `is_independent` its best independent set.

    The second kind is always stored as lists. The value, bound and weights are in `control`.
    Data that several engines need is made once and held here.
    """

    page: Page | None = None
    order: Indices | None = None
    """A degeneracy order of the vertices that can be in a better clique, if one is known."""
    unsearched: list[Subproblem] | None = None
    """What a first attempt at the proof has left."""
    hint: Flags | None = None
    """A solution that is good in places, for the local search to mix into its own."""
    cover: Cover | None = None
    symmetry: Symmetry | None = None
    prices: Array | None = None
    """What a unit of each knapsack's capacity seems to be worth. Any prices give true bounds."""
    has_dual_prices = False
    """They come from a relaxation, which knows better than a search."""
    has_lovasz_bound = False
    """Whether its bound is at most the Lovász number, which eigenvalues cannot beat."""
    written: list[WrittenBound] | None = None
    """In a certified run, the proofs that its rules and engines have begun."""
    resumed_nodes = 0
    """Those that earlier calls have spent on its proof."""
    _clique_task: Task | None = None
    _conflicts: AdjacencyLists | None = None

    def __init__(
        self, task: Task, is_independent: bool = False, tried: tuple[str, ...] = ()
    ) -> None:
        self.task = task
        self.storage = storage = task.storage
        self.control = task.control
        self.is_independent = is_independent
        self.tried = tried
        """The rules that are known to have nothing more to give."""
        self.ledger = Ledger()
        self.widest_component = storage.n_vertices
        """An upper limit, until a rule has looked."""
        if is_independent:
            self._conflicts = storage.as_lists()
        elif isinstance(storage, BitMatrix):
            self._clique_task = task

    @property
    def n_conflicts(self) -> int:
        """The pairs of vertices that no solution can hold."""
        n, n_edges = self.storage.n_vertices, self.storage.n_edges
        return n_edges if self.is_independent else n * (n - 1) // 2 - n_edges

    @property
    def density(self) -> float:
        """The share of all pairs that conflict."""
        return 2 * self.n_conflicts / max(self.storage.n_vertices, 1) ** 2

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
        return 1 if self.control.weights is None else WEIGHTED_STEP

    def weights(self) -> Array:
        weights = self.control.weights
        return np.ones(self.storage.n_vertices, np.int64) if weights is None else weights

    def bytes_to_make(self, needed: tuple[View, ...]) -> int:
        """0 if the part has these views already."""
        lacks_lists = self._conflicts is None and LISTS in needed
        size = 8 * self.n_conflicts + 1 if lacks_lists else 0
        if self._clique_task is None and (lacks_lists or MATRIX in needed):
            size += kernels.matrix.bytes_needed(self.storage.n_vertices)
        return size

    def price_of(self, needed: tuple[View, ...]) -> float:
        size = self.bytes_to_make(needed)
        return size and size // (1000 * _BYTES_A_UNIT) * 1000 * (1 + (size / _MODEST_BYTES) ** 2)

    def make(self, needed: tuple[View, ...]) -> bool:
        """False if the search is stopped first."""
        if not self.bytes_to_make(needed):
            return True
        if self._clique_task is None:
            lists, rows = self.storage.as_lists(), kernels.matrix.blank(self.storage.n_vertices)
            graph = lists.offsets, lists.neighbours
            if not views.fill_rows(*graph, rows, self.is_independent, self.control):
                return False
            self._clique_task = self.task._replace(storage=BitMatrix(rows))
        if self._conflicts is None and LISTS in needed:
            rows = self._clique_task.storage.as_rows()
            if (missing := views.list_missing(rows, self.n_conflicts, self.control)) is None:
                return False
            self._conflicts = AdjacencyLists(*missing)
        return True

    def clique_task(self) -> Task:
        """The view `MATRIX`. If it has not been made, that is done now and cannot be stopped."""
        if self._clique_task is None:
            storage = self.storage
            matrix = complement_of(storage) if self.is_independent else BitMatrix(storage.as_rows())
            self._clique_task = self.task._replace(storage=matrix)
        return self._clique_task

    def conflicts(self) -> AdjacencyLists:
        """The same for the view `LISTS`."""
        if self._conflicts is None:
            self._conflicts = complement_of(self.storage).as_lists()
        return self._conflicts

    def drop_graph(self) -> None:
        """Free its edges, once nothing will run on it. Reading them is then an error."""
        husk = AdjacencyLists.__new__(AdjacencyLists)
        husk.n_vertices = self.storage.n_vertices
        self.storage = self._conflicts = husk
        self.task, self._clique_task = self.task._replace(storage=self.storage), None

    def consult_oracle(self) -> int:
        """Take its optimum as the debug solution. Returns the value."""
        assert self.task.oracle is not None
        self.control.set_debug_solution(optimum := self.task.oracle(self))
        return int(self.weights()[optimum].sum())

    def recall(self, name: str) -> Entry | None:
        return self.page.recall(name) if self.page else None


def suits_lists(n_vertices: int, n_conflicts: int) -> bool:
    """Whether an independent set problem starts from its lists, however the graph is stored."""
    most = max(_SPARSE_CONFLICTS_A_VERTEX, _SPARSE_DENSITY * n_vertices / 2)
    return n_conflicts <= most * n_vertices
