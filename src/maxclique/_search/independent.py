"""The maximum independent set of a sparse graph, without its complement.

Here a task's storage is the graph itself, and its control collects independent sets. Only small
components of the kernel are ever complemented, and handed to a clique solver.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxclique import _kernels
from maxclique._core import cores, covers, sparse_ils
from maxclique._graphs.storage import AdjacencyLists, BitMatrix
from maxclique._search.reduction import Kernel
from maxclique._search.task import NO_VERTICES, UNLIMITED, Task
from maxclique._types import Indices

LARGEST_EXACT = 4096
"""Larger components get only local search."""

_DEFAULT_MOVES_A_VERTEX = 100
_FIRST_BUDGET = 200_000


@dataclass
class _Component:
    vertices: Indices
    bound: int
    solution: Indices | None = None
    """From the clique solver, in the kernel's numbers."""
    solution_value: int = 0
    is_done: bool = False


def solve(task: Task, solve_clique: Callable[[Task], None], in_turns: bool) -> None:
    """With `in_turns`, `solve_clique` obeys `max_work` and gets ever larger budgets."""
    lists = task.storage.as_lists()
    task.control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, task.control))
    if task.has_limit and not task.control.must_stop():  # In case the reductions do not finish.
        weights = task.control.weights
        weights = np.ones(lists.n_vertices, np.int64) if weights is None else weights
        paid = covers.clique_cover(lists.offsets, lists.neighbours, weights, task.control)
        task.control.tighten(int(paid.sum()))
    if not task.control.must_stop():
        solve_kernel(Kernel(task), solve_clique, in_turns)


def solve_kernel(kernel: Kernel, solve_clique: Callable[[Task], None], in_turns: bool) -> None:
    if kernel.lists is None or not kernel.lists.n_vertices or kernel.task.control.must_stop():
        kernel.offer(NO_VERTICES)
    else:
        _KernelSearch(kernel, kernel.lists, solve_clique).run(in_turns)


class _KernelSearch:
    def __init__(
        self, kernel: Kernel, lists: AdjacencyLists, solve_clique: Callable[[Task], None]
    ) -> None:
        self.kernel = kernel
        self.task = kernel.task
        self.control = kernel.task.control
        self.lists = lists
        self.solve_clique = solve_clique
        n = lists.n_vertices
        self.weights = np.ones(n, np.int64) if kernel.weights is None else kernel.weights
        self.ils = sparse_ils.SparseIls(
            lists.offsets, lists.neighbours, self.weights, self.control, self.task.seed
        )
        self.components: list[_Component] = []
        self.value = 0
        """Of the best sets of all components together."""

    def run(self, in_turns: bool) -> None:
        lists, control = self.lists, self.control
        self.ils.start_from(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
        self._report()
        self._split()
        budget, moves_left = _FIRST_BUDGET, _DEFAULT_MOVES_A_VERTEX * lists.n_vertices
        while not control.must_stop():
            unsolved = [part for part in self.components if not part.is_done]
            small = [part for part in unsolved if len(part.vertices) <= LARGEST_EXACT]
            large = [part.vertices for part in unsolved if len(part.vertices) > LARGEST_EXACT]
            wants_moves = bool(large) and (self.task.has_limit or moves_left > 0)
            if not (small or wants_moves) or budget > self.task.max_work + _FIRST_BUDGET:
                return
            is_alone = len(small) == 1 and not wants_moves and self.task.max_work == UNLIMITED
            try:
                for part in small:
                    self._solve(part, budget if in_turns and not is_alone else UNLIMITED)
                if wants_moves:
                    moves = min(budget, 4 * lists.n_vertices + _FIRST_BUDGET)
                    self.ils.run(np.concatenate(large), moves)
                    moves_left -= moves
            finally:
                self._report()
            if self.task.journal:
                self.task.journal.save_if_due()
            budget = min(4 * budget, UNLIMITED // 8)

    def _split(self) -> None:
        lists, control = self.lists, self.control
        if (found := covers.components(lists.offsets, lists.neighbours, control)) is None:
            return
        order, starts = found
        paid = covers.clique_cover(lists.offsets, lists.neighbours, self.weights, control)
        bounds = np.add.reduceat(paid[order], starts[:-1])
        if self.kernel.matched is not None:
            matched = np.add.reduceat(self.kernel.matched[order].astype(np.int64), starts[:-1])
            bounds = np.minimum(bounds, np.diff(starts) - (matched + 1) // 2)
        self.components = [
            _Component(order[start:end], bound)
            for start, end, bound in zip(starts[:-1], starts[1:], bounds.tolist(), strict=True)
        ]
        self.components.sort(key=lambda part: len(part.vertices))
        self._report()

    def _solve(self, part: _Component, budget: int) -> None:
        lists, vertices = self.lists, part.vertices
        if self.control.must_stop():
            return
        if (
            inside := cores.subgraph(lists.offsets, lists.neighbours, vertices, self.control)
        ) is None:
            return
        matrix = BitMatrix(_kernels.matrix.complement(AdjacencyLists(*inside).as_rows()))
        flags = (
            self.ils.flags[vertices] if part.solution is None else np.isin(vertices, part.solution)
        )
        known = np.flatnonzero(flags).astype(np.int32)
        weights = None if self.kernel.weights is None else self.weights[vertices]
        elsewhere = self.value - int(self.weights[vertices[known]].sum())
        target = self.control.target - self.kernel.gained - elsewhere
        side = self.control.side_search(len(vertices), weights, target)
        side.offer(known)
        side.tighten(part.bound)
        # A heuristic would spend the caller's whole limit on the first component.
        is_last = part is self.components[-1]
        task = self.task._replace(
            storage=matrix,
            control=side,
            max_work=budget,
            is_kernel=True,
            shares_target=len(self.components) > 1,
        )

        def note() -> None:
            part.solution, part.solution_value = vertices[side.solution()], side.best
            part.bound = side.bound

        def publish() -> None:
            if side.best > part.solution_value or side.bound < part.bound:
                note()
                self._report()

        self.control.watchers.append(publish)
        try:
            self.solve_clique(task._replace(has_limit=task.has_limit and is_last))
        finally:
            self.control.watchers.remove(publish)
            note()
            part.is_done = side.proven or budget == UNLIMITED
            self.value = elsewhere + side.best
        if side.best >= target:
            self._report()

    def _report(self) -> None:
        """Offer the best set of each component, and the sum of their bounds."""
        flags = self.ils.flags.copy()
        for part in self.components:
            if part.solution is not None:
                flags[part.vertices] = 0
                flags[part.solution] = 1
            elif not part.is_done:
                part.is_done = int(self.weights[part.vertices] @ flags[part.vertices]) >= part.bound
        self.value = int(self.weights @ flags)
        if self.kernel.gained + self.value > self.control.best:
            self.kernel.offer(np.flatnonzero(flags).astype(np.int32))
        if self.components:
            self.control.tighten(self.kernel.gained + sum(part.bound for part in self.components))
