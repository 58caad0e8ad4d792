"""Splitting a part into its components, or along its whole tree of modules.

The tree also covers components of the complement and twins. What it leaves to search are
quotients: graphs in which each module is one vertex, as heavy as the module's best solution.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Indices
from maxclique._core.control import SearchControl
from maxclique._core.decomposition import Decomposition
from maxclique._core.pieces import PieceSolver
from maxclique._graphs.storage import AdjacencyLists, Storage, induced
from maxclique._solver.knobs import Knob
from maxclique._solver.part import LARGEST_PROMISED, Part
from maxclique._solver.policy import Budget
from maxclique._solver.protocols import Entry
from maxclique._solver.rule import Rule, Split
from maxclique._solver.rules.locality import LOCALITY
from maxclique._solver.task import NO_VERTICES
from maxclique._solver.team import Batches
from maxclique._system import kernels

WIDEST_PIECE = Knob("widest_piece", 256, 10)
"""Larger pieces are rarely easy enough for the compiled loop."""
TINY_PIECE = 32
"""Solving such a piece again is quicker than looking it up in a checkpoint."""
PIECE_NODES = Knob("piece_nodes", 2_000, 1, 4)
"""A piece that needs more nodes becomes a part..."""
_PART_COST = 4_000
"""...which takes about this much work to open."""
CONTRACTION = 0.75
"""Weights slow the prover down, so an unweighted part gets them only to shrink to this share."""


class _Quotient(NamedTuple):
    node: int
    unit: int
    """The value of one unit of the part's weights."""
    modules: Indices
    """For each vertex of the part, the rank of its module."""


class _Pieces(Split):
    """Small quotients are solved in one compiled loop. Each of the others becomes a part."""

    def __init__(
        self, parent: Part, tree: Decomposition, widest: int, tried: tuple[str, ...]
    ) -> None:
        super().__init__(parent, tree.widest_quotient())
        self._tree = tree
        self._widest = min(widest, self.largest)
        self._tried = tried
        self._solvers: dict[int, PieceSolver] = {}
        self._untried = Batches(NO_VERTICES, 1)
        self._unsolved: list[int] = []
        self._hard: set[int] = set()
        """The nodes that the compiled loop has failed on."""
        self._quotients: dict[Part, _Quotient] = {}
        self._part_of: dict[int, Part] = {}
        self._shares: dict[int, float] = {}
        self._shares_target = parent.task.shares_target or self.largest < parent.storage.n_vertices
        tree.start_from(parent.control.solution())
        if parent.page:
            self._resume()
        self._evaluate()

    def _resume(self) -> None:
        import hashlib

        tree, page = self._tree, self.parent.page
        assert page is not None
        shape = tree.order.astype("<i4").tobytes() + tree.state()[0].astype("<i4").tobytes()
        name = f"pieces {hashlib.sha256(shape).hexdigest()}"
        saved = page.recall(name) or {}
        picked, bounds = saved.get("picked", NO_VERTICES), saved.get("bounds", NO_VERTICES)
        if len(picked) == len(bounds) == tree.n_nodes:
            tree.restore(picked.astype(np.uint8), bounds.astype(np.int64))
        self._hard = set(saved.get("hard", NO_VERTICES).tolist())
        page.keep(name, self._describe)

    def _describe(self) -> Entry:
        _, picked, bounds = self._tree.state()
        return {"picked": picked, "bounds": bounds, "hard": np.array(sorted(self._hard), np.int32)}

    def _evaluate(self) -> None:
        control, tree = self.parent.control, self._tree
        value, bound = tree.evaluate(control.best, control.target)
        if value > control.best:
            control.offer(tree.solution())
        control.cap_optimum(bound)
        self._terms = control.best, control.target
        self._is_stale = False
        if not self._untried and not self._unsolved and not control.must_stop():
            self._untried = Batches(tree.untried(), 64)
        self.has_work = bool(self._untried or self._unsolved)

    def describe(self) -> str:
        n = self.parent.storage.n_vertices
        if self.largest == n:
            return "found it in one piece, and renumbered the vertices"
        return f"split {n:,} vertices into pieces of up to {self.largest:,}"

    def advance(self, budget: Budget) -> int:
        control = self.parent.control
        self._is_stale = True
        work = budget.work
        used = self._untried.work_off(self.parent.task, budget, self._attempt)
        if not self._widest:
            self._unsolved.sort(key=self._rank_for_named, reverse=True)
        while self._unsolved and work > 0 and not control.must_stop():
            work -= _PART_COST
            self._open_part(self._unsolved.pop())
        return used

    def _rank_for_named(self, node: int) -> int:
        """A named algorithm may spend its whole limit on one part, so the largest goes last.

        Those too large for it go first, since their turns are short.
        """
        width = self._tree.width(node)
        return 0 if width > LARGEST_PROMISED else width

    def _attempt(self, worker: int, nodes: Indices) -> None:
        if self._part_of:  # Their weights are about to change.
            for node in nodes.tolist():
                if outdated := self._part_of.pop(node, None):
                    del self._quotients[outdated]
        if self._hard:
            is_hard = np.array([node in self._hard for node in nodes.tolist()], np.bool_)
            self._unsolved += nodes[is_hard].tolist()
            nodes = nodes[~is_hard]
        solved = np.zeros(len(nodes), np.uint8)
        if self._widest:
            if worker not in self._solvers:
                parent, widest = self.parent, self._widest
                control = parent.control.side_search(widest)
                control.forget_goal()
                search = kernels.prover.SmallSearch(widest, control, kernels.FAST_PEXT)
                self._solvers[worker] = PieceSolver(
                    self._tree, parent.storage, parent.is_independent, widest, control, search
                )
            # The loop saves little on a single piece, and its nodes are lost if it fails.
            is_single = self.largest == self.parent.storage.n_vertices
            most = PIECE_NODES.under(self.parent.task.tuning)
            allowance = most // 20 + 1 if is_single else most
            self._solvers[worker].solve(nodes, solved, allowance)
        if failed := nodes[solved == 0].tolist():
            self._unsolved += failed
            self._hard.update(failed[:1] if self.parent.control.must_stop() else failed)

    def _open_part(self, node: int) -> None:
        parent, tree = self.parent, self._tree
        vertices, values = tree.quotient(node)
        if tree.terms(node) is None:
            return
        modules, unit, weights = np.arange(len(vertices), dtype=np.int32), 1, None
        if values.min() == values.max():
            unit = int(values[0])
        elif parent.control.weights is None and len(values) > CONTRACTION * values.sum():
            vertices, modules = tree.solution(node, True), np.repeat(modules, values)
        else:
            weights = values
        if (storage := induced(parent.storage, vertices, parent.control)) is None:
            return
        control = parent.control.side_search(len(vertices), weights)
        is_picked = np.zeros(len(values), np.bool_)
        is_picked[tree.picks(node)] = True
        control.offer(np.flatnonzero(is_picked[modules]).astype(np.int32))
        task = parent.task._replace(
            storage=storage, control=control, shares_target=self._shares_target
        )
        part = self._part_of[node] = Part(task, parent.is_independent, self._tried)
        self._quotients[part] = _Quotient(node, unit, modules)
        self._shares[node] = 0.0
        self.opened.append(part)

    def pass_down_floor(self, child: Part) -> bool:
        if self._terms != (self.parent.control.best, self.parent.control.target):
            self._evaluate()
        quotient = self._quotients.get(child)
        if quotient is None or (terms := self._tree.terms(quotient.node)) is None:
            return False
        (floor, goal, bound), unit = terms, quotient.unit
        child.control.raise_floor(floor // unit)
        child.control.set_target(-(-goal // unit))
        child.control.tighten(bound // unit)
        return True

    def collect(self, children: list[Part]) -> None:
        for child in children:
            if quotient := self._quotients.get(child):
                self._record(child, quotient)
        if self._is_stale:
            self._evaluate()
        if 0 < len(self._shares) <= 1000:
            self.parent.control.estimate_share_done(sum(self._shares.values()) / len(self._shares))

    def _record(self, child: Part, quotient: _Quotient) -> None:
        control, node = child.control, quotient.node
        bound, is_proven = control.bound, control.proven
        ranks = quotient.modules[control.solution()]
        if len(quotient.modules) > self._tree.width(node):
            ranks = np.unique(ranks)
        self._is_stale |= self._tree.record(node, ranks, min(bound * quotient.unit, 2**63 - 1))
        self._shares[node] = 1.0 if is_proven else control.share_done or 0.0
        if is_proven:
            del self._quotients[child], self._part_of[node]


def is_connected(storage: Storage, control: SearchControl) -> bool:
    tree = Decomposition()
    return tree.build(storage, False, False, control) and tree.width(0) == 1


def split_components(part: Part, widest: int | None = None, if_tiny: bool = False) -> Split | None:
    """It applies to a connected graph too: breadth-first numbers keep neighbours in the cache."""
    tree = Decomposition()
    if not tree.build(part.storage, part.is_independent, False, part.control):
        return None
    part.widest_component = tree.widest_quotient()
    if if_tiny and part.widest_component > TINY_PIECE:
        return None
    if part.widest_component == part.storage.n_vertices and LOCALITY.name in part.tried:
        return None  # It has such numbers already.
    tried = tuple(name for name in part.tried if name != "cores")
    widest = WIDEST_PIECE.under(part.task.tuning) if widest is None else widest
    return _Pieces(part, tree, widest, (*tried, COMPONENTS.name))


def _split_modules(part: Part) -> Split | None:
    tree, weights = Decomposition(), part.control.weights
    if not tree.build(part.storage, part.is_independent, True, part.control):
        return None
    is_prime = tree.widest_quotient() == part.storage.n_vertices
    if is_prime and (weights is None or weights.min() < weights.max()):
        return None
    widest = WIDEST_PIECE.under(part.task.tuning)
    return _Pieces(part, tree, widest, (COMPONENTS.name, MODULES.name))


def _price_of_components(part: Part) -> float | None:
    return 0 if isinstance(part.storage, AdjacencyLists) and part.storage.n_vertices else None


def _price_of_modules(part: Part) -> float:
    n = part.storage.n_vertices
    if isinstance(part.storage, AdjacencyLists):
        return 1_000 + 2 * n + part.storage.n_edges
    return 1_000 + n * n // 1024


COMPONENTS = Rule("components", _price_of_components, split_components, overtakes=True)
TINY_COMPONENTS = Rule(
    "tiny components",
    lambda part: (
        _price_of_components(part)
        if part.is_independent and COMPONENTS.name not in part.tried
        else None
    ),
    partial(split_components, if_tiny=True),
)
"""Applies only if all are tiny. Solving those is quicker than reducing them."""
WHOLE_COMPONENTS = Rule(
    "components",
    lambda part: _price_of_components(part) if part.is_independent else None,
    partial(split_components, widest=0),
)
"""Leaves even the smallest components to the engines."""
MODULES = Rule("modules", _price_of_modules, _split_modules)
