"""The trees of one proof by branch and cut: one for each thread, which share out their nodes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maxclique._common.types import Array, Flags, Indices, Subproblem
from maxclique._core.notebook import Notebook
from maxclique._graphs.storage import induced
from maxclique._solver.engines.limited.knapsack_branching import STEPS_A_UNIT as PROVER_STEPS_A_UNIT
from maxclique._solver.engines.limited.knapsack_branching import Provers
from maxclique._solver.engines.limited.prices import prices_of
from maxclique._solver.engines.prover.first_attempt import attempt
from maxclique._solver.knobs import Knob
from maxclique._solver.part import Cover, Part
from maxclique._solver.protocols import Entry
from maxclique._solver.task import UNLIMITED
from maxclique._solver.team import run_round
from maxclique._system import kernels

STEPS_A_UNIT = 150
MOST_BASIC = Knob("most_basic", 3_000, 6)
"""The inverse is dense, so beyond this the fractional cover is the quicker way to the bound."""
NODE_BYTES = Knob("node_bytes", 128 << 20, 100)
"""Once a tree's open nodes take this much, it goes on depth first."""
SMALL_NODE = Knob("small_node", 60, 0, 4)
"""The prover gets the nodes with about this many free vertices; more while it ends them soon."""
INJECTED_FAULTS = Knob("injected_faults", 0, 1, 2)
"""For tests: 1 spoils the relaxation's prices, 2 withholds them, and 3 makes false cuts."""
_ATTEMPT_COST = 1_500


def plant(
    part: Part, cover: Cover, seed: int, notebook: Notebook | None = None
) -> kernels.tree.Tree:
    """A tree with the cover's rows, and no nodes."""
    lists, tuning = part.conflicts(), part.task.tuning
    n = lists.n_vertices
    most_nodes = min(NODE_BYTES.under(tuning) // (n // 4 + 64), 200 * n) + 1
    graph = lists.offsets, lists.neighbours, part.weights(), part.control
    rows, entries = room_for(n)
    if knapsacks := part.control.knapsacks:
        rows, entries = rows + len(knapsacks), entries + len(knapsacks.costs)
    room = rows, entries, MOST_BASIC.under(tuning), 0 if notebook else most_nodes
    tree = kernels.tree.Tree(*graph, seed, *room, notebook)
    tree.small_node, tree.injected_faults = SMALL_NODE.under(tuning), INJECTED_FAULTS.under(tuning)
    tree.add_rows(cover.sizes, cover.members, np.ones(len(cover.sizes), np.int32))
    return tree


def widest_hand_over(part: Part) -> int:
    return 8 * SMALL_NODE.under(part.task.tuning) + 1


def room_for(n: int) -> tuple[int, int]:
    """The most rows and entries of a tree's pool."""
    return min(12 * n + 2_000, 2**28), min(200 * n + 200_000, 2**29)


class Forest:
    """Every set that could beat the incumbent lies in an open node."""

    is_too_large = False
    notebook: Notebook | None = None
    _side_work = 0
    _share_before = 0.0

    def __init__(self, part: Part, cover: Cover) -> None:
        self._part, self._cover = part, cover
        self._trees: list[kernels.tree.Tree] = []
        self._waiting: tuple[Array, Flags] | None = None
        """Saved nodes that no tree has had room for yet."""
        self._knapsack_provers: dict[int, kernels.knapsack_prover.KnapsackProver] = {}
        self.first = self._plant()

    def _plant(self) -> kernels.tree.Tree:
        tree = plant(
            self._part,
            self._cover,
            (self._part.task.seed + len(self._trees)) % 2**64,
            self.notebook,
        )
        if self._trees:
            tree.add_rows(*self.first.rows(0))
            tree.histories()[:] = self.first.histories()
        self._trees.append(tree)
        return tree

    @property
    def work(self) -> int:
        return sum([tree.work for tree in self._trees]) // STEPS_A_UNIT + self._side_work

    @property
    def share_done(self) -> float:
        return min(self._share_before + sum([tree.share_done for tree in self._trees]), 1)

    def bound(self) -> int:
        """-1 once no node is open."""
        if self._waiting is not None:
            return self._part.control.bound
        return max([tree.bound() for tree in self._trees])

    def advance(self, work: int, size: int, meanwhile: Callable[[], None] | None) -> None:
        """Search on `size` threads, until the calling one has run `meanwhile` and done `work`."""
        if self._waiting is not None:
            marks, states = self._waiting
            taken = self.first.add_nodes(marks, states)
            self._waiting = (marks[taken:], states[taken:]) if taken < len(marks) else None
        size = 1 if self.first.is_at_root else min(size, sum([x.n_open for x in self._trees]))
        while len(self._trees) < size:
            self._plant()
        self._share_out(size := max(size, 1))
        busy = sorted(self._trees, key=lambda tree: -tree.bound())[:size]

        def job(worker: int) -> None:
            if meanwhile and not worker:
                meanwhile()
            self._search(busy[worker], UNLIMITED // STEPS_A_UNIT // 2 if worker else work)

        run_round(self._part.control, size, job)

    def _share_out(self, size: int) -> None:
        """Trees that have run dry, or hold only poor nodes, get some of the best."""
        best = max(self._trees, key=lambda tree: (tree.n_open > 1, tree.bound()))
        for tree in self._trees[:size]:
            if tree is not best:
                best.give(tree, min(best.n_open // 2, 8 + (best.n_open - tree.n_open) // 4))

    def _search(self, tree: kernels.tree.Tree, work: int) -> None:
        last_step = tree.work + work * STEPS_A_UNIT
        while (outcome := tree.run(last_step - tree.work)) == kernels.tree.SMALL_NODE:
            last_step -= STEPS_A_UNIT * self._prove_remainder(tree)
        self.is_too_large |= outcome == kernels.tree.TOO_LARGE

    def _prove_remainder(self, tree: kernels.tree.Tree) -> int:
        """It may take as long as a few nodes of the tree. Returns the work."""
        chosen, free = tree.remainder()
        allowance = 3 * (tree.work - tree.root_work) // STEPS_A_UNIT // (tree.nodes + 1) + 2_000
        work, is_proven = self._hand_over(tree, chosen, free, allowance)
        if is_proven:
            tree.close_remainder()
            tree.small_node = min(tree.small_node + 2, widest_hand_over(self._part))
        else:
            tree.small_node = min(tree.small_node, len(free) * 9 // 10)
        self._side_work += work
        return work

    def _hand_over(
        self, tree: kernels.tree.Tree, chosen: Indices, free: Indices, work: int
    ) -> tuple[int, bool]:
        part = self._part
        if part.control.knapsacks:
            return self._hand_over_within_limits(tree, (chosen, free, None), work)
        if (inside := induced(part.conflicts(), free, part.control)) is None:
            return 0, False
        rest = Part(part.task.restrict(inside, free, chosen, covers=False), is_independent=True)
        return self._attempt(rest, free, work) + _ATTEMPT_COST, rest.control.proven

    def _hand_over_within_limits(
        self, tree: kernels.tree.Tree, node: Subproblem, work: int
    ) -> tuple[int, bool]:
        """Its steps go on in the same tree of a certificate."""
        if (prover := self._knapsack_provers.get(id(tree))) is None:
            provers = Provers(self._part, widest_hand_over(self._part))
            prover = self._knapsack_provers[id(tree)] = provers.make(self.notebook)
        before, noted = prover.work, len(self.notebook or ())
        prover.set_prices(prices_of(self._part.control, self.prices_in(tree)))
        _, remains = prover.run(node, work // (2 + len(node[1]) // 16))
        if self.notebook:  # The tree ends the node itself.
            is_kept = not (remains or tree.is_diving)
            self.notebook.take_back(len(self.notebook) - 1 if is_kept else noted)
        return (prover.work - before) // PROVER_STEPS_A_UNIT + _ATTEMPT_COST // 4, not remains

    def prices_in(self, tree: kernels.tree.Tree) -> Array:
        knapsacks = self._part.control.knapsacks
        assert knapsacks is not None
        return np.asarray(tree.knapsack_prices() * knapsacks.factors_per_cost)

    def _attempt(self, rest: Part, free: Indices, work: int) -> int:
        return attempt(rest, work)

    def describe(self) -> Entry:
        sizes, members, limits = self.first.rows(len(self._cover.sizes))
        entry = {"sizes": sizes, "members": members, "limits": limits}
        if self.first.is_at_root:
            return entry
        nodes = [tree.open_nodes() for tree in self._trees] + [*filter(None, [self._waiting])]
        marks, states = (np.concatenate(arrays).ravel() for arrays in zip(*nodes, strict=True))
        histories = self.first.histories()
        seen = np.flatnonzero(histories)
        # The format holds integers alone, so floats go by their bits.
        floats = {"marks": marks, "histories": histories[seen]}
        entry |= {name: values.view(np.int64) for name, values in floats.items()}
        return entry | {"states": states, "seen": seen.astype(np.int64)}

    def resume(self, entry: Entry) -> None:
        """The checkpoint has checked the entry against the size of the graph."""
        self.first.add_rows(entry["sizes"], entry["members"], entry["limits"])
        if "states" not in entry:
            self.first.plant_root()
            return
        histories = self.first.histories()
        is_known = entry["seen"] < len(histories)
        histories[entry["seen"][is_known]] = entry["histories"].view(np.float64)[is_known]
        marks = entry["marks"].view(np.float64).reshape(-1, 2)
        if len(marks):
            self._waiting = marks, entry["states"].reshape(len(marks), -1)
        self._share_before = 1 - float(marks[:, 1].sum())
