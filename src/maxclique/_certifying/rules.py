"""The rules that can be written down. Each proof is its own steps around those of its parts."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from maxclique._certifying.drafts import Draft, Sum, best_of, encoded, written_for
from maxclique._common.types import Indices
from maxclique._core import cores, reductions
from maxclique._core.notebook import END, PEEL, PIECE, RENUMBER, SPLIT, Notebook
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.components import Components, components_of
from maxclique._solver.part import Part
from maxclique._solver.protocols import WrittenBound
from maxclique._solver.rule import Split
from maxclique._solver.rules import reductions as cheap
from maxclique._solver.rules.cores import CORES
from maxclique._solver.rules.kernel import Reducer
from maxclique._solver.rules.neighbourhoods import Neighbourhoods
from maxclique._solver.rules.pieces import COMPONENTS
from maxclique._solver.task import NO_VERTICES, Task
from maxclique._system import kernels


class _Piece(NamedTuple):
    vertices: Indices
    proofs: list[WrittenBound]


class _Reduced:
    gained = 0

    def __init__(self, part: Part) -> None:
        self.draft = Draft(part)
        self.rest: list[WrittenBound] = written_for(part)[:1]
        written_for(part).append(self)

    @property
    def bound(self) -> int:
        return self.gained + best_of(self.rest).bound

    def steps(self) -> Iterator[bytes]:
        yield from self.draft.steps()
        yield from best_of(self.rest).steps()


class _WrittenKernel(cheap.CheapKernel):
    is_written = True

    def __init__(self, parent: Part) -> None:
        super().__init__(parent)
        self._proof = _Reduced(parent)

    def start_reducer(self, crown: Indices) -> reductions.Reducer:
        reducer = super().start_reducer(crown)
        if len(crown):
            self._proof.draft.notes.add_crown(crown, self.mates)
        reducer.take_notes(self._proof.draft.notes)
        return reducer

    def push_outcome(self, reducer: Reducer) -> None:
        assert isinstance(reducer, reductions.Reducer)
        super().push_outcome(reducer)
        if self.largest:  # Otherwise nothing is left, or the search has stopped.
            self._proof.draft.notes.add(RENUMBER, reducer.aliases[reducer.kernel_vertices])
        self._proof.draft.store()
        self._proof.gained = self.gained
        self._proof.rest = [Sum(int(reducer.kernel_weights.sum()))]

    def open(self, tried: tuple[str, ...]) -> Split | None:
        if split := super().open(tried):
            self._proof.rest = written_for(self.opened[0])
        return split


class _Added(NamedTuple):
    lone_weight: int
    pieces: list[_Piece]

    @property
    def bound(self) -> int:
        return self.lone_weight + sum(best_of(piece.proofs).bound for piece in self.pieces)

    def steps(self) -> Iterator[bytes]:
        yield encoded(SPLIT, len(self.pieces))
        for vertices, proofs in self.pieces:
            yield encoded(vertices)
            yield from best_of(proofs).steps()


class _WrittenComponents(Split):
    """Each is a part, however small, since the compiled loop for small ones takes no notes."""

    def __init__(self, parent: Part, components: Components) -> None:
        super().__init__(parent, 0)
        self._weights, self._flags = parent.weights(), np.zeros(parent.storage.n_vertices, np.bool_)
        self._flags[parent.control.solution()] = self._flags[components.lone] = True
        proof = _Added(int(self._weights[components.lone].sum()), [])
        self._value = self._bound = proof.lone_weight
        self._ids: dict[Part, Indices] = {}
        self._shares: dict[Part, tuple[int, int]] = {}
        """What each open part has in the value and in the bound."""
        for lists, ids in components.others:
            weights = None if parent.control.weights is None else self._weights[ids]
            control = parent.control.side_search(len(ids), weights)
            control.offer(np.flatnonzero(self._flags[ids]).astype(np.int32))
            task = parent.task._replace(storage=lists, control=control, shares_target=True)
            part = Part(task, True, (*parent.tried, COMPONENTS.name))
            self._ids[part], self._shares[part] = ids, (control.best, control.bound)
            self._value, self._bound = self._value + control.best, self._bound + control.bound
            self.opened.append(part)
            proof.pieces.append(_Piece(ids, written_for(part)))
            self.largest = max(self.largest, len(ids))
        written_for(parent).append(proof)
        parent.widest_component = self.largest
        self.collect([])

    def describe(self) -> str:
        return f"split it into {len(self._ids):,} pieces of up to {self.largest:,} vertices"

    def pass_down_floor(self, child: Part) -> bool:
        (value, bound), control = self._shares[child], self.parent.control
        child.control.raise_floor(max(control.best - (self._bound - bound), 0))
        child.control.set_target(control.target - (self._value - value))
        return True

    def collect(self, children: list[Part]) -> None:
        for child in filter(self._ids.__contains__, children):
            (value, bound), ids = self._shares[child], self._ids[child]
            chosen = ids[child.control.solution()]
            self._flags[ids], self._flags[chosen] = False, True
            new = int(self._weights[chosen].sum()), min(bound, child.control.bound)
            self._value, self._bound = self._value + new[0] - value, self._bound + new[1] - bound
            self._shares[child] = new
            if child.control.proven:
                del self._ids[child], self._shares[child]
        if self._value > self.parent.control.best:
            self.parent.control.offer(np.flatnonzero(self._flags).astype(np.int32))
        self.parent.control.cap_optimum(self._bound, is_written=True)


def _split_components(part: Part) -> Split | None:
    components = components_of(part.conflicts(), part.control)
    return components and _WrittenComponents(part, components)


class _WrittenNeighbourhoods(Neighbourhoods):
    is_written = True

    def __init__(self, parent: Part, ordered: Task, order: Indices) -> None:
        lists, weights = ordered.storage.as_lists(), parent.weights()[order]
        sums = np.concatenate(([0], np.cumsum(weights[lists.neighbours])))  # Overflows cancel out.
        self._order, self._scans = order, Draft(parent)
        self._notebooks: dict[int, Notebook] = {}
        self._lock = threading.Lock()
        self._pieces: list[tuple[Indices, _Piece]] = []
        super().__init__(parent, ordered, weights + np.diff(sums[lists.offsets]))
        written_for(parent).append(self)

    def _small_search(self, worker: int) -> kernels.prover.SmallSearch:
        notes = self._notebooks[worker] = Notebook()
        return kernels.prover.SmallSearch(self.largest, self._control, kernels.FAST_PEXT, notes)

    def _scan(self, worker: int, batch: Indices) -> None:
        super()._scan(worker, batch)
        with self._lock:
            self._scans.store(self._notebooks[worker])

    def _open_part(self, vertices: Indices, chosen: Indices) -> Part:
        part = super()._open_part(vertices, chosen)
        self._pieces.append((chosen, _Piece(vertices, written_for(part))))
        return part

    @property
    def bound(self) -> int:
        bounds, weights = np.where(self._closed, 0, self._bounds), self.parent.weights()
        for chosen, (vertices, proofs) in self._pieces:
            own = int(weights[self._order[chosen]].sum()) + best_of(proofs).bound
            ends = chosen if len(chosen) else vertices
            bounds[ends] = np.minimum(bounds[ends], own)
        return max(int(bounds.max(initial=0)), self._control.best)

    def steps(self) -> Iterator[bytes]:
        (_, head), *others = self._pieces
        yield encoded(RENUMBER, self._order, PEEL, len(head.vertices))
        yield from best_of(head.proofs).steps()
        yield from self._scans.steps()
        for chosen, (vertices, proofs) in others:
            yield encoded(PIECE, int(chosen[0]), vertices)
            yield from best_of(proofs).steps()
        yield encoded(END)


def _peel(part: Part) -> Split | None:
    lists, control = part.storage.as_lists(), part.control
    graph = lists.offsets, lists.neighbours
    control.offer(cores.greedy_clique(*graph, int(lists.degrees().argmax())))
    if (peeled := cores.smallest_last(*graph, control)) is None:
        return None
    control.offer(cores.clique_in_order(*graph, order := peeled[0]))
    if (earlier := cores.subgraph(*graph, order, control, True)) is None:
        return None
    ordered = part.task.restrict(AdjacencyLists(*earlier), order, NO_VERTICES, covers=True)
    return _WrittenNeighbourhoods(part, ordered, order)


def _price_on_lists(part: Part, is_independent: bool) -> float | None:
    has_lists = isinstance(part.storage, AdjacencyLists) and part.storage.n_vertices
    return 0 if has_lists and part.is_independent == is_independent else None


RULES = (
    CORES._replace(
        price=partial(_price_on_lists, is_independent=False), apply=_peel, certifies=True
    ),
    cheap.REDUCTIONS._replace(apply=partial(cheap.reduce, kind=_WrittenKernel), certifies=True),
    COMPONENTS._replace(
        price=partial(_price_on_lists, is_independent=True), apply=_split_components, certifies=True
    ),
)
