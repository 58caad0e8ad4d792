"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).

If a best clique of some candidates meets an orbit of their automorphisms, another holds any one
vertex of that orbit. So it is enough to take one vertex, and then to leave the whole orbit out.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maxclique._common.types import Indices, Rows, Subproblem
from maxclique._graphs.storage import BitMatrix
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.knobs import Knob
from maxclique._solver.task import Task
from maxclique._system import kernels

_STEPS_A_UNIT = 50
PATIENCE = 32
"""A systematic search for automorphisms may cost this many paths, before random ones take over."""
FEW_ORBITS = Knob("few_orbits", 0.3, 0.95)
"""The proof starts again by orbits if there are at most this many a vertex."""
ORBITAL_WORK = Knob("orbital_work", 50_000, 0)
"""A subproblem that needs less is not worth a search for automorphisms."""
LEAST_LOOK = Knob("least_look", 4_000, 1_000_000)
"""That search gets a quarter of the subproblem's work, but at least this..."""
_LONGEST_LOOK = 4_000_000
"""...and at most this."""
_WORK_FOR_A_CLUSTER = 100_000
"""Spent on orbits each time that a cluster asks for subproblems."""


def find_orbits(task: Task, rows: Rows, vertices: Indices, work: float) -> tuple[Indices, int]:
    """For each vertex of the subgraph `rows` the lowest of its orbit, and the work that took."""
    weights, colours = task.control.weights, np.zeros(len(rows), np.int32)
    if weights is not None:
        colours = np.unique(weights[vertices], return_inverse=True)[1].astype(np.int32)
    steps = int(min(work * _STEPS_A_UNIT, 2**62))
    group = kernels.automorphisms.Group(rows, colours, task.control, steps, PATIENCE)
    return group.orbits, group.work // _STEPS_A_UNIT


def has_few_orbits(task: Task, price: int, most: float) -> bool | None:
    """Refinement dismisses nearly every graph within `price`. Regular ones get up to `most`.

    None if even that was not enough to tell.
    """
    rows = task.storage.as_rows()
    everyone = np.arange(len(rows), dtype=np.int32)
    for budget in (price, max(price, int(most))):
        orbits, work = find_orbits(task, rows, everyone, budget)
        if np.count_nonzero(orbits == everyone) <= FEW_ORBITS.under(task.tuning) * len(rows):
            return True
        if work < budget:
            return False
    return None


def _branching_vertex(rows: Rows, orbits: Indices) -> int | None:
    """One of the largest orbit. Taking one with few conflicts would break symmetry for little."""
    sizes = np.bincount(orbits, minlength=len(rows))
    conflicts = (len(rows) - BitMatrix(rows).degrees()) * (sizes > 1)
    if not conflicts.any():
        return None
    return int((sizes * (4 * conflicts >= conflicts.max())).argmax())


class OrbitalProof(Proof):
    """It holds each subproblem back until that is easy, or has no symmetry left."""

    def __init__(self, task: Task, by_classes: bool, node_cost: Callable[[], int]) -> None:
        super().__init__(task, [], by_classes)
        self._task = task
        self._node_cost = node_cost
        self._work_on_orbits = self._looks = 0

    def resume(self, subproblems: list[Subproblem], n_held_back: int, nodes: int) -> None:
        self.held_back, self._open = subproblems[:n_held_back], subproblems[n_held_back:]
        self.nodes = nodes

    def advance(self, quota: int, size: int, meanwhile: Callable[[], None] | None = None) -> None:
        last_node = self.nodes + quota
        while self.nodes < last_node and not self._control.must_stop():
            self._prepare(4 * size * size, (last_node - self.nodes) * self._node_cost())
            super().advance(max(last_node - self.nodes, 1), size, meanwhile)
            meanwhile = None

    def ready(self, wanted: int) -> list[Subproblem]:
        self._prepare(wanted, _WORK_FOR_A_CLUSTER)
        return self._open

    def _prepare(self, wanted: int, work: int) -> None:
        """The work counts as nodes, so that turns and estimates allow for it."""
        self._work_on_orbits = 0
        while self.held_back and len(self._open) < wanted and self._work_on_orbits < work:
            if self._control.must_stop():
                break
            self._look_at_next()
        self.nodes += -(-self._work_on_orbits // self._node_cost())

    def _look_at_next(self) -> None:
        chosen, candidates, _ = self.held_back[-1]
        rows = kernels.matrix.subgraph(self._storage.as_rows(), candidates)
        self._work_on_orbits += 1_500 + len(candidates) ** 2 // 200
        self._looks += 1
        ordered = candidates if self.by_classes else candidates[self._degeneracy_order(rows)]
        whole: Subproblem = chosen, ordered, None
        work = self._node_cost() * self.prover(0).estimate(
            whole, 1_000, self.by_classes, self._looks
        )
        if len(rows) > 1 and work >= ORBITAL_WORK.under(self._task.tuning):
            budget = min(max(work / 4, LEAST_LOOK.under(self._task.tuning)), _LONGEST_LOOK)
            orbits, spent = find_orbits(self._task, rows, candidates, budget)
            self._work_on_orbits += spent
            if (v := _branching_vertex(rows, orbits)) is not None:
                near = np.unpackbits(rows[v].view(np.uint8), count=len(rows), bitorder="little")
                taken = np.append(chosen, candidates[v]), candidates[near > 0], None
                self.held_back[-1:] = [(chosen, candidates[orbits != v], None), taken]
                return
        self._open.insert(0, whole)
        self.held_back.pop()

    def _degeneracy_order(self, rows: Rows) -> Indices:
        side = self._control.side_search(len(rows))
        side.forget_goal()
        peeled = kernels.ordering.smallest_last(rows, side)
        return np.arange(len(rows), dtype=np.int32) if peeled is None else peeled[0]
