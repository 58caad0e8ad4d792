"""Splitting a large sparse clique problem into neighbourhoods, in memory linear in its edges."""

from __future__ import annotations

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core import cores
from maxclique._core.neighbourhoods import Scanner
from maxclique._graphs.storage import BitMatrix
from maxclique._solver.knobs import Knob
from maxclique._solver.part import Part
from maxclique._solver.policy import Budget
from maxclique._solver.rule import Split
from maxclique._solver.task import NO_VERTICES, Task
from maxclique._solver.team import Batches
from maxclique._system import kernels

CLOSED = "closed"
HEAD = Knob("head", 256, 4)
"""The densest vertices of a sparse graph go first, as one matrix: they mostly hold the optimum."""
_HEAD_TURNS = 6
"""The other neighbourhoods wait this long for the head's clique, which closes most of them."""
NEIGHBOURHOOD_NODES = Knob("neighbourhood_nodes", 20_000, 1)
"""A neighbourhood that needs more nodes becomes a part."""
_MOST_OPEN = 16
"""Each holds a matrix, and those that wait profit from a better incumbent."""


def scan_neighbourhoods(parent: Part, ordered: Task) -> Split | None:
    """`ordered` lists each vertex's earlier neighbours in a degeneracy order."""
    lists = ordered.storage.as_lists()
    bounds = cores.colour(lists.offsets, lists.neighbours, ordered.control)
    return None if bounds is None else Neighbourhoods(parent, ordered, bounds)


class Neighbourhoods(Split):
    """Each clique is searched among the earlier neighbours of its last vertex."""

    is_written = False
    """Whether a certificate has its searches."""

    def __init__(self, parent: Part, ordered: Task, bounds: Array) -> None:
        self._lists = ordered.storage.as_lists()
        super().__init__(parent, int(self._lists.degrees().max()))
        self._task = ordered
        self._control = ordered.control
        self._bounds = bounds
        self._closed = np.zeros(len(bounds), np.uint8)
        self._scanners: dict[int, Scanner] = {}
        self._open: dict[Part, Indices] = {}
        """For each open part, the vertices whose cliques it holds."""
        self._unscanned: Batches | None = None
        self._hard = NO_VERTICES
        self._head_turns = 0
        self.has_work = True
        if ordered.journal:
            page = ordered.journal.page(ordered.storage, ordered.control)
            saved = (page.recall(CLOSED) or {}).get(CLOSED, NO_VERTICES)
            if len(saved) == len(bounds):
                self._closed[:] = saved
            page.keep(CLOSED, lambda: {CLOSED: self._closed.copy()})
        head = np.arange(min(len(bounds), HEAD.under(ordered.tuning)), dtype=np.int32)
        self._head = None if self._closed[head].all() else self._open_part(head, NO_VERTICES)
        self._tighten(np.arange(len(bounds), dtype=np.int32))

    def _scanner(self, worker: int) -> Scanner:
        if worker not in self._scanners:
            lists = self._lists
            search = self._small_search(worker)
            self._scanners[worker] = Scanner(
                lists.offsets, lists.neighbours, self.largest, self._control, search
            )
        return self._scanners[worker]

    def _small_search(self, worker: int) -> kernels.prover.SmallSearch:
        return kernels.prover.SmallSearch(self.largest, self._control, kernels.FAST_PEXT)

    def _open_part(self, vertices: Indices, chosen: Indices) -> Part:
        rows = kernels.matrix.blank(len(vertices))
        self._scanner(0).fill(vertices, rows)
        part = Part(self._task.restrict(BitMatrix(rows), vertices, chosen, covers=False))
        self._open[part] = chosen if len(chosen) else vertices
        self.opened.append(part)
        return part

    def _still_open(self, vertices: Indices) -> Indices:
        is_open = (self._closed[vertices] == 0) & (self._bounds[vertices] > self._control.best)
        return vertices.compress(is_open)

    def _waits_for_head(self) -> bool:
        return self._head in self._open and self._head_turns < _HEAD_TURNS

    def describe(self) -> str:
        return f"left {len(self._bounds):,} neighbourhoods of up to {self.largest:,} vertices"

    def advance(self, budget: Budget) -> int:
        work = 0
        self._control.inherit(self.parent.control, 0)
        if self._waits_for_head():
            return work
        if self._unscanned is None:
            rest = np.arange(HEAD.under(self._task.tuning), len(self._bounds), dtype=np.int32)
            self._hard = self._still_open(rest)
            self._unscanned = Batches(self._hard, 256)
        if self._unscanned:
            work = self._unscanned.work_off(self._task, budget, self._scan)
            self._hard = self._still_open(self._hard)
        while self._can_open() and not self._control.must_stop():
            if len(v := self._still_open(self._hard[:1])):
                start, end = self._lists.offsets[v[0] : v[0] + 2]
                self._open_part(self._lists.neighbours[start:end], v)
            self._hard = self._hard[1:]  # Only now, or Ctrl-C could drop it from the bound.
        return work

    def _scan(self, worker: int, batch: Indices) -> None:
        allowance = NEIGHBOURHOOD_NODES.under(self._task.tuning)
        self._scanner(worker).scan(batch, self._bounds, self._closed, allowance)

    def _can_open(self) -> bool:
        has_room = len(self._open) < _MOST_OPEN
        return has_room and not self._unscanned and len(self._hard) > 0

    def pass_down_floor(self, child: Part) -> bool:
        self._control.inherit(self.parent.control, 0)
        child.control.inherit(self._control, child.control.chosen_value)
        return True

    def collect(self, children: list[Part]) -> None:
        for child in children:
            self._head_turns += child is self._head
            if child in self._open:
                ends, control = self._open[child], child.control
                bound = control.bound + control.chosen_value
                self._bounds[ends] = np.minimum(self._bounds[ends], bound)
                if control.proven:
                    self._closed[self._open.pop(child)] = True
        if self._unscanned is None:
            self.has_work = not self._waits_for_head()
        else:
            self.has_work = bool(self._unscanned) or self._can_open()
            self._tighten(np.concatenate([self._hard, *self._open.values()]))

    def _tighten(self, vertices: Indices) -> None:
        bound = int(self._bounds[self._still_open(vertices)].max(initial=0))
        self._control.tighten(bound, self.is_written)
