"""What reductions leave of an independent set problem, and the way back from it."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from maxclique._common.types import Array, Indices, Offsets
from maxclique._core import lifting, sparse_ils
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, induced
from maxclique._solver.engine import Steps
from maxclique._solver.part import Part
from maxclique._solver.protocols import Entry
from maxclique._solver.rule import RuleSteps, Split
from maxclique._solver.task import NO_VERTICES


class Stage(NamedTuple):
    """Optimum of its input = `gained` + optimum of its output."""

    n_input: int
    kernel_vertices: Indices
    """Each one's number in the input. A higher number is a vertex that the stage has added."""
    gained: int = 0
    log: Indices = NO_VERTICES
    n_ever: int = 0
    """The vertices with those that were added."""

    def lift(self, kernel_solution: Indices) -> Indices:
        n_ever, chosen = max(self.n_ever, self.n_input), self.kernel_vertices[kernel_solution]
        return lifting.lift(self.log, self.n_input, n_ever, chosen)


class Reducer(Protocol):
    @property
    def n_left(self) -> int: ...
    @property
    def gained(self) -> int: ...
    @property
    def kernel_vertices(self) -> Indices: ...
    @property
    def kernel_weights(self) -> Array: ...
    @property
    def n_ever(self) -> int: ...
    @property
    def log(self) -> Indices: ...

    def kernel(self) -> tuple[Offsets, Indices] | None: ...


class Kernel(Split):
    """The outcome of some stages, one after another."""

    reads_parent = False
    reducer: Reducer | None = None
    """The stage that is at work."""
    is_written = False
    """Whether a certificate has its stages."""

    def __init__(self, parent: Part) -> None:
        self.lists = parent.conflicts()
        super().__init__(parent, self.lists.n_vertices)
        self.weights = parent.control.weights
        self.gained = 0
        self._stages: list[Stage] = []

    def answer_first(self) -> None:
        """In case the stages do not finish."""
        lists, control = self.lists, self.parent.control
        if not control.size:
            control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))

    def reporting(self, steps: Steps[Split | None]) -> RuleSteps:
        try:
            while True:
                yield next(steps), self.reducer.n_left if self.reducer else self.largest
        except StopIteration as end:
            split: Split | None = end.value
            return split

    def push_outcome(self, reducer: Reducer) -> None:
        lists, n_input = reducer.kernel(), self.lists.n_vertices
        stage = Stage(n_input, reducer.kernel_vertices, reducer.gained, reducer.log, reducer.n_ever)
        self.push(stage, lists, reducer.kernel_weights)

    def push(self, stage: Stage, lists: tuple[Offsets, Indices] | None, weights: Array) -> None:
        """Without lists the search has stopped, and what the stage has taken is all there is."""
        self._stages.append(stage)
        self.reducer = None
        self.gained += stage.gained
        self.parent.control.cap_optimum(self.gained + int(weights.sum()), self.is_written)
        if lists is None or not len(weights):
            self.largest = 0
            self._lift(NO_VERTICES)
        else:
            self.lists, self.largest = AdjacencyLists(*lists), len(weights)
            self.weights = None if self.weights is None and weights.max() == 1 else weights

    @property
    def is_over(self) -> bool:
        return not self.largest or self.parent.control.must_stop()

    def open(self, tried: tuple[str, ...]) -> Split | None:
        if self.is_over:
            return None
        lists = self.lists
        control = self.parent.control.side_search(lists.n_vertices, self.weights)
        control.offer(sparse_ils.greedy_set(lists.offsets, lists.neighbours, control))
        if self.parent.ledger.searched:
            self._carry_over(control)
        task = self.parent.task._replace(storage=lists, control=control)
        self.opened = [Part(task, is_independent=True, tried=tried)]
        self.collect(self.opened)
        if task.journal:
            self.saved = self._as_entry()
        del self.lists  # The child may be done with them before this is.
        return self

    def _as_entry(self) -> Entry:
        """All that `restore` needs, so that a later release may reduce in other ways."""
        stages, (child,) = self._stages, self.opened
        sizes = [
            (x.n_input, x.n_ever, x.gained, len(x.kernel_vertices), len(x.log)) for x in stages
        ]
        entry: Entry = {
            "stages": np.array(sizes, np.int64).ravel(),
            "kept": np.concatenate([NO_VERTICES, *[x.kernel_vertices for x in stages]]),
            "log": np.concatenate([NO_VERTICES, *[x.log for x in stages]]),
            "can_hide_structure": np.array([self.can_hide_structure], np.uint8),
            "tried": np.frombuffer("\n".join(child.tried).encode(), np.uint8),
        }
        if self.weights is not None:
            entry["weights"] = self.weights
        if len(entry["log"]) or len(stages) > 1:  # Otherwise it is a subgraph.
            entry |= {"offsets": self.lists.offsets, "neighbours": self.lists.neighbours}
        return entry

    @classmethod
    def restore(cls, parent: Part, entry: Entry) -> Split | None:
        """The checkpoint has checked the entry."""
        kernel, kept, log = cls(parent), entry["kept"], entry["log"]
        for n_input, n_ever, gained, n_kept, length in entry["stages"].reshape(-1, 5).tolist():
            kernel._stages.append(Stage(n_input, kept[:n_kept], gained, log[:length], n_ever))
            kernel.gained, kept, log = kernel.gained + gained, kept[n_kept:], log[length:]
        if "offsets" in entry:
            kernel.lists = AdjacencyLists(entry["offsets"], entry["neighbours"])
        elif kernel._stages:
            if (inside := induced(kernel.lists, entry["kept"], parent.control)) is None:
                return None
            kernel.lists = inside.as_lists()
        kernel.weights, kernel.largest = entry.get("weights"), kernel.lists.n_vertices
        kernel.can_hide_structure = bool(entry["can_hide_structure"].any())
        return kernel.open(tuple(entry["tried"].tobytes().decode(errors="replace").split("\n")))

    def _carry_over(self, control: SearchControl) -> None:
        """Start from what the searches found while the rule was paused, and fill its gaps."""
        solution, lists = self.parent.control.solution(), self.lists
        for stage in self._stages:
            solution = np.flatnonzero(np.isin(stage.kernel_vertices, solution)).astype(np.int32)
        weights = np.ones(lists.n_vertices, np.int64) if self.weights is None else self.weights
        search = sparse_ils.SparseIls(lists.offsets, lists.neighbours, weights, control, 0)
        search.start_from(solution)
        control.offer(np.flatnonzero(search.flags).astype(np.int32))

    def _lift(self, solution: Indices) -> None:
        for stage in reversed(self._stages):
            solution = stage.lift(solution)
        self.parent.control.offer(solution)

    def pass_down_floor(self, child: Part) -> bool:
        child.control.expect(self.parent.control.attained - self.gained)
        child.control.inherit(self.parent.control, self.gained)
        return True

    def collect(self, children: list[Part]) -> None:
        for child in children:
            if self.gained + child.control.best > self.parent.control.best:
                self._lift(child.control.solution())
            self.parent.control.cap_optimum(self.gained + child.control.bound, self.is_written)
            self.parent.control.estimate_share_done(child.control.share_done)
