"""The published heuristics. They run on one thread, and prove nothing unless a bound is met."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol

from maxclique._common import checks
from maxclique._common.types import Rows
from maxclique._solver.pruning import as_matrix, colour_bound
from maxclique._solver.task import UNLIMITED, Task
from maxclique._system import kernels
from maxclique.algorithms._base import MOST, Named


class _Kernel(Protocol):
    def run(self, moves: int) -> object: ...


@dataclass(frozen=True, kw_only=True)
class _Heuristic(Named):
    exact = False
    _default_moves: ClassVar[int]

    check: bool = False

    @abstractmethod
    def _start(self, rows: Rows, task: Task) -> _Kernel: ...

    def _budget(self, task: Task) -> int:
        return self._default_moves

    def _run(self, task: Task) -> None:
        if (dense := as_matrix(task)) is None:
            return
        rows = dense.storage.as_rows()
        dense.control.cap_optimum(colour_bound(dense))
        if not dense.control.must_stop():
            self._start(rows, dense).run(UNLIMITED if task.has_limit else self._budget(dense))


@dataclass(frozen=True, kw_only=True)
class Greedy(_Heuristic):
    """A heuristic that adds the best-connected vertex, drops one when stuck, and restarts.

    Parameters
    ----------
    check
        Recompute the search's lists, degrees and tabu times after every move, and raise
        AssertionError if one is wrong.
    restart_factor
        Restart when both the last improvement and the last restart are over this many times the
        best size in moves ago.

    References
    ----------
    McCaffrey, "Greedy Algorithms and Maximum Clique", MSDN Magazine, November 2011.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.max_clique(mc.generate.keller(4), algorithm=Greedy()).size
    11
    """

    name = "greedy"
    _default_moves = 100_000

    restart_factor: int = 2

    def _validate(self) -> None:
        checks.integer("restart_factor", self.restart_factor, 1, MOST)

    def _start(self, rows: Rows, task: Task) -> _Kernel:
        return kernels.greedy.Greedy(rows, task.control, task.seed, self.restart_factor, self.check)


@dataclass(frozen=True, kw_only=True)
class Tabu(_Heuristic):
    """`Greedy`, with a prohibit period that reacts to repeated cliques.

    Parameters
    ----------
    check, restart_factor
        As in `Greedy`.
    relax_factor
        Shorten the period after this many times the best size in moves without a change.
    plateau
        Swap a random allowed vertex for a member rather than drop one, as the column proposes at
        its end.

    References
    ----------
    McCaffrey's column in MSDN Magazine, December 2011.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.max_clique(mc.generate.keller(4), algorithm=Tabu(plateau=True)).size
    11
    """

    name = "tabu"
    _default_moves = 100_000

    restart_factor: int = 100
    relax_factor: int = 10
    plateau: bool = False

    def _validate(self) -> None:
        checks.integer("restart_factor", self.restart_factor, 1, MOST)
        checks.integer("relax_factor", self.relax_factor, 1, MOST)

    def _start(self, rows: Rows, task: Task) -> _Kernel:
        factors = self.restart_factor, self.relax_factor
        return kernels.reactive.Reactive(
            rows, task.control, task.seed, *factors, self.plateau, self.check
        )


@dataclass(frozen=True, kw_only=True)
class Amts(_Heuristic):
    """Adaptive multistart tabu search, which removes the missing edges of a set of k vertices.

    With `target=k` it is the paper's search for a k-clique. Without, k rises after each success.

    Parameters
    ----------
    check
        As in `Greedy`.
    depth
        The paper's L: restart after this many moves without progress. A number, "4k" (its choice
        for the graphs brock and san) or "nk". By default these two get equal moves.

    References
    ----------
    Wu and Hao, "An adaptive multistart tabu search approach to solve the maximum clique problem",
    Journal of Combinatorial Optimization (accepted 2011).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.max_clique(mc.generate.keller(4), algorithm=Amts(depth="nk"), target=11).size
    11
    """

    name = "amts"
    _default_moves = 1_000_000

    depth: int | Literal["4k", "nk"] | None = None

    def _validate(self) -> None:
        if isinstance(self.depth, str) and self.depth not in ("4k", "nk"):
            raise ValueError(f'depth must be a number, "4k", "nk" or None, not {self.depth!r}')
        if self.depth not in (None, "4k", "nk"):
            checks.integer("depth", self.depth, 1, UNLIMITED)

    @staticmethod
    def _k(task: Task) -> int:
        """0 makes k rise: the best course if the target is above the bound, or is shared."""
        control = task.control
        return 0 if task.shares_target or control.target > control.bound else control.target

    def _budget(self, task: Task) -> int:
        return 10**8 if self._k(task) else self._default_moves

    def _start(self, rows: Rows, task: Task) -> _Kernel:
        amts = kernels.amts
        named = {None: amts.ALTERNATING, "4k": amts.SHALLOW, "nk": amts.DEEP}
        depth = (
            named[self.depth] if self.depth is None or isinstance(self.depth, str) else self.depth
        )
        return amts.Amts(rows, task.control, task.seed, depth, self._k(task), self.check)


@dataclass(frozen=True, kw_only=True)
class Ils(_Heuristic):
    """Iterated local search by (1,2)-swaps, applied to the complement.

    Parameters
    ----------
    check
        As in `Greedy`.
    sample
        The vertex to force in is the longest absent of this many random ones.

    References
    ----------
    Andrade, Resende and Werneck, "Fast local search for the maximum independent set problem",
    Journal of Heuristics 18 (2012).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.max_clique(mc.generate.keller(4), algorithm=Ils(), target=11).size
    11
    """

    name = "ils"
    _default_moves = 1_000_000

    sample: int = 4

    def _validate(self) -> None:
        checks.integer("sample", self.sample, 1, 10_000)

    def _start(self, rows: Rows, task: Task) -> _Kernel:
        return kernels.ils.Ils(rows, task.control, task.seed, self.sample, self.check)
