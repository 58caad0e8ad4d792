"""The exact search of a large sparse graph, in memory linear in its edges."""

from __future__ import annotations

import numpy as np

from maxclique import _kernels
from maxclique._core import cores
from maxclique._graphs.storage import AdjacencyLists, BitMatrix
from maxclique._search import dense
from maxclique._search.pruning import prune_lists
from maxclique._search.task import NO_VERTICES, Task
from maxclique._search.team import run_round, team_size
from maxclique._types import Indices, Offsets

# The densest vertices are searched first as one matrix: they nearly always hold the optimum.
_HEAD = 256
# A neighbourhood that needs more nodes gets the whole dense solver.
_ALLOWANCE = 20_000
_BATCH = 256


def solve(task: Task, local_search: bool) -> None:
    if (pruned := prune_lists(task)) is None:
        return
    task, order = pruned
    lists = task.storage.as_lists()
    if backward := cores.subgraph(lists.offsets, lists.neighbours, order, task.control, True):
        ordered = task.part(AdjacencyLists(*backward), order, covers=True)
        if not ordered.control.must_stop():
            _Neighbourhoods(ordered, *backward, local_search).solve()


class _Neighbourhoods:
    """Each clique is searched among the earlier neighbours of its last vertex."""

    def __init__(self, task: Task, offsets: Offsets, earlier: Indices, local_search: bool) -> None:
        self.task = task
        self.control = task.control
        self.offsets = offsets
        self.earlier = earlier
        self.local_search = local_search
        self.closed = np.zeros(len(offsets) - 1, np.uint8)
        self.widest = int(np.diff(offsets).max())
        self.scanner = self._new_scanner()

    def _new_scanner(self) -> _kernels.neighbourhoods.Scanner:
        return _kernels.neighbourhoods.Scanner(
            self.offsets, self.earlier, self.widest, self.control, _kernels.FAST_PEXT
        )

    def solve(self) -> None:
        if (bounds := cores.colour(self.offsets, self.earlier, self.control)) is None:
            return
        self.bounds = bounds
        journal = self.task.journal
        if journal is None:
            self._search()
            return
        key = journal.key(self.offsets, self.earlier, self.control.weights)
        saved = (journal.find(key, self.control) or {}).get("closed", NO_VERTICES)
        if len(saved) == len(self.closed):
            self.closed[:] = saved
        journal.follow(key, self.control, lambda: {"closed": self.closed.copy()})
        try:
            self._search()
        finally:
            journal.leave(key)

    def _search(self) -> None:
        self._open_vertices()
        head = np.arange(min(len(self.bounds), _HEAD), dtype=np.int32)
        if not self.closed[head].all():
            self.closed[head] = self._solve_part(head, NO_VERTICES)
        self._scan(self._open_vertices())
        for v in self._open_vertices().tolist():
            if self.control.must_stop():
                break
            near = self.earlier[self.offsets[v] : self.offsets[v + 1]]
            self.closed[v] = self._solve_part(near, np.array([v], np.int32))
        self._open_vertices()

    def _open_vertices(self) -> Indices:
        """Those that may still end a better clique. Updates the upper bound too."""
        vertices = np.flatnonzero((self.closed == 0) & (self.bounds > self.control.best))
        self.control.tighten(int(self.bounds[vertices].max(initial=0)))
        return vertices.astype(np.int32)

    def _solve_part(self, vertices: Indices, chosen: Indices) -> bool:
        rows = _kernels.matrix.blank(len(vertices))
        self.scanner.fill(vertices, rows)
        part = self.task.part(BitMatrix(rows), vertices, chosen, covers=False)
        dense.solve(part, self.local_search)
        return part.control.proven

    def _scan(self, vertices: Indices) -> None:
        # Popping from a list is atomic, so threads can share it.
        batches = [vertices[start : start + _BATCH] for start in range(0, len(vertices), _BATCH)]
        batches.reverse()

        def work(worker: int, most_batches: int = len(batches)) -> None:
            scanner = self._new_scanner() if worker else self.scanner
            for _ in range(most_batches):
                try:
                    batch = batches.pop()
                except IndexError:
                    return
                scanner.scan(batch, self.bounds, self.closed, _ALLOWANCE)
                if self.control.must_stop():
                    return
                if not worker and self.task.journal:
                    self.task.journal.save_if_due()

        while batches and not self.control.must_stop():
            size = min(team_size(self.control, self.task.threads), len(batches))
            if size > 1:
                run_round(self.control, size, work, pause_helpers=False)
            else:
                work(0, 1)
