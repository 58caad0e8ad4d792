"""What the solver asks of checkpoints, clusters and certificates, none of which it imports."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeAlias

from maxclique._common.types import Array, Subproblem

if TYPE_CHECKING:
    from maxclique._core.control import SearchControl
    from maxclique._graphs.storage import Storage
    from maxclique._solver.agenda import Plan
    from maxclique._solver.part import Part
    from maxclique._solver.rule import Rule
    from maxclique._solver.task import Task

Entry: TypeAlias = "dict[str, Array]"


class Page(Protocol):
    """The saved state of one graph: its solution and bound, and named entries of work."""

    def recall(self, name: str) -> Entry | None:
        """None also if the work relies on a better incumbent than the graph has now."""

    def keep(self, name: str, describe: Callable[[], Entry]) -> None:
        """Include the work in every save. Vertex numbers go under the key `vertices`."""

    def forget(self, name: str) -> None:
        """Drop work that this page keeps. That of another part with the same graph stays."""

    def close(self) -> None:
        """Take the final state."""


class Journal(Protocol):
    def page(self, storage: Storage, control: SearchControl, is_independent: bool = False) -> Page:
        """Restores the solution and the bound into `control`."""

    def first_rules(self, part: Part, rules: Sequence[Rule]) -> tuple[list[Rule], bool]:
        """Those that lead to the parts that it holds, and whether it has one of them on record.

        `rules` are those of the plan.
        """

    def save(self) -> None: ...

    def save_if_due(self) -> None: ...


class OpenProof(Protocol):
    by_classes: bool
    nodes: int

    def subproblems(self) -> list[Subproblem]:
        """Every clique that could beat the incumbent lies in one of them."""


class LocalProof(OpenProof, Protocol):
    @property
    def complete(self) -> bool: ...

    def ready(self, wanted: int) -> list[Subproblem]:
        """Subproblems to take: if possible this many. Clear the list once they are stored."""


class RemoteProof(OpenProof, Protocol):
    def advance(self, search_share: float) -> int:
        """Keep the workers busy for a while, with this share of their time in local search.

        Returns the work that they have put into that search.
        """

    def close(self) -> None: ...


class Cluster(Protocol):
    def take_over(self, task: Task, proof: LocalProof) -> RemoteProof: ...

    def search(self, task: Task, goes_on: Callable[[], bool]) -> None:
        """Local search alone."""


class WrittenBound(Protocol):
    """A proof about one part, in that part's numbers. It is whole at any time."""

    @property
    def bound(self) -> int: ...

    def steps(self) -> Iterator[bytes]: ...


class Certificate(Protocol):
    def begin(self, root: Part, plan: Plan) -> Plan:
        """The steps that can be written down."""

    def begin_second_level(self) -> None:
        """Later proofs are about the weights with their priorities."""
