"""The prover for problems with limits, as an engine."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from maxclique._common.types import Indices, Offsets, Rows, Subproblem
from maxclique._core.notebook import Notebook
from maxclique._graphs.storage import BitMatrix
from maxclique._solver.engine import Engine, Report
from maxclique._solver.engines.limited.prices import prices_of
from maxclique._solver.engines.prover.branch_and_bound import price_of_descent
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.knobs import Knob
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import Part
from maxclique._solver.policy import Budget
from maxclique._solver.saved_proof import PROOF, SavedProof
from maxclique._solver.task import NO_VERTICES
from maxclique._solver.team import team_size
from maxclique._system import kernels

STEPS_A_UNIT = 100
SPARSE_CLIQUES = Knob("sparse_cliques", 0.1, 1.0)
"""Up to this density of edges, cliques are sought in one neighbourhood after another."""
_LOOKING_SHARE = 1 / 8
"""Of its work, for estimates and bounds."""
_ESTIMATED = 3
"""So many of the shallowest subproblems, which dwarf the others."""


def _goes_by_neighbourhoods(part: Part) -> bool:
    n, most = part.storage.n_vertices, SPARSE_CLIQUES.under(part.task.tuning)
    is_sparse = not isinstance(part.storage, BitMatrix) or 2 * part.storage.n_edges <= most * n * n
    return is_sparse and not part.is_independent and not part.task.certificate


class Provers:
    """Makes the kernels for one part."""

    def __init__(self, part: Part, widest: int | None = None) -> None:
        """With `widest` it gets only subproblems up to that size, and the part has its lists."""
        self._part, n = part, part.storage.n_vertices
        self._lists_conflicts, degrees = part.is_independent or bool(widest), part.storage.degrees()
        self._ties = np.asarray((n - degrees if part.is_independent else degrees) / (n + 1))
        self._widest, everyone = min(widest or n, n), np.arange(n, dtype=np.int32)
        self.root: Subproblem = NO_VERTICES, everyone, None
        self._graph: Rows | tuple[Offsets, Indices]
        if self._lists_conflicts:
            self._graph = part.conflicts().offsets, part.conflicts().neighbours
        elif _goes_by_neighbourhoods(part):
            # Each clique is sought from its vertex of least degree, so no hub's list is read.
            lists, order = part.storage.as_lists(), np.argsort(degrees, kind="stable")
            ranks = np.empty_like(everyone)
            ranks[order] = everyone
            is_later = ranks[lists.neighbours] > ranks.repeat(degrees)
            offsets = np.concatenate(([0], np.cumsum(is_later)))[lists.offsets]
            self._graph = offsets, lists.neighbours[is_later]
            self._widest = int(np.diff(offsets).max(initial=0))
            self.root = NO_VERTICES, order.astype(np.int32), np.ones(n, np.uint8)
        else:
            self._graph = part.storage.as_rows()

    def make(self, notebook: Notebook | None = None) -> kernels.knapsack_prover.KnapsackProver:
        terms = self._lists_conflicts, self._ties, self._widest, self._part.control, notebook
        prover = kernels.knapsack_prover.KnapsackProver(self._graph, *terms)
        prover.set_prices(prices_of(self._part.control, self._part.prices))
        return prover


class _KnapsackProof(Proof):
    def __init__(self, part: Part, provers: Provers, subproblems: list[Subproblem]) -> None:
        super().__init__(part.task, subproblems, False)
        self._maker = provers

    def make_prover(self) -> Any:
        return self._maker.make()

    def adopt(self, worker: int, prover: Any) -> None:
        self._provers[worker] = prover

    @property
    def kernels(self) -> list[Any]:
        return list(self._provers.values())


class KnapsackBranching(Engine):
    name = "knapsack prover"
    views = ()
    uses_threads = True
    keeps_rows = True  # It branches only on vertices that fit, and its bound prices the rows.

    _next_look = _booked = 0
    _node_steps = 10_000.0

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self.provers = provers = Provers(part)
        saved = SavedProof.recall(part) if part.page else None
        self.proof = _KnapsackProof(part, provers, saved.subproblems if saved else [provers.root])
        self._scout = self.proof.prover(-1)
        self._estimates = list[float]()
        if part.page:
            part.page.keep(PROOF, lambda: SavedProof(self.proof.subproblems()).as_entry())

    @staticmethod
    def price(part: Part) -> float:
        if _goes_by_neighbourhoods(part) or (part.page and part.recall(PROOF)):
            return 0
        return part.storage.n_vertices**2 // 1_000 + price_of_descent(part)

    @staticmethod
    def memory(part: Part) -> int:
        if _goes_by_neighbourhoods(part):
            return 40 * part.storage.n_edges
        return 5 * part.storage.n_vertices**2 // 8

    def prospects(self) -> Prospects:
        return Prospects(2, 300_000 + self.part.storage.n_vertices**2 // 16)

    @property
    def _steps(self) -> int:
        return sum([prover.work for prover in self.proof.kernels])

    def advance(self, budget: Budget) -> Report:
        part, proof = self.part, self.proof
        prices = prices_of(part.control, part.prices)
        for prover in proof.kernels:
            prover.set_prices(prices)
        nodes, steps = proof.nodes, self._steps
        quota = int(budget.work * STEPS_A_UNIT / self._node_steps) + 1
        self.grow(min(quota, 64 + 8 * nodes), team_size(part.task, budget.threads), budget)
        self._node_steps = (self._steps - steps + 100) / max(proof.nodes - nodes, 1)
        if self._steps >= self._next_look and not part.control.must_stop():
            steps = self._steps
            # Without an estimate it soon gets next to nothing, so the first one is worth more.
            share = _LOOKING_SHARE if min(self._estimates, default=math.inf) < math.inf else 1
            self._look(int(steps * share / 4) + 20_000)
            self._next_look = self._steps + int((self._steps - steps) / share)
        work = self._steps // STEPS_A_UNIT
        used, self._booked = work - self._booked + 200, work
        left = (
            sorted(self._estimates)[(len(self._estimates) - 1) // 2]
            if self._estimates
            else math.inf
        )
        return Report(used, max(left, work / 8))

    def grow(self, quota: int, size: int, budget: Budget) -> None:
        self.proof.advance(quota, size, budget.meanwhile)

    def _look(self, steps: int) -> None:
        scout: Any = self._scout
        control, subproblems = self.part.control, self.proof.subproblems()
        subproblems.sort(key=lambda each: len(each[0]))
        if waiting := sum([int(pivots.sum()) for *_, pivots in subproblems if pivots is not None]):
            left = self._steps * waiting / max(self.part.storage.n_vertices - waiting, 1)
        else:
            seed = self.proof.nodes
            left = sum([scout.estimate(each, steps, seed) for each in subproblems[:_ESTIMATED]])
            last_step, bound = scout.work + 4 * steps, control.best
            for each in subproblems:
                is_worthwhile = bound < control.bound and scout.work <= last_step
                bound = max(bound, scout.bound(each)) if is_worthwhile else control.bound
            control.tighten(min(bound, control.bound))
        self._estimates = [*self._estimates[-2:], left / STEPS_A_UNIT]
        control.estimate_share_done(self._steps / (self._steps + left + 1))
