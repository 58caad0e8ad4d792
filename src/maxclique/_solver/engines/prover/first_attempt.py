"""One short turn of the prover, which ends most small searches before a scheduler could start."""

from __future__ import annotations

from maxclique._graphs.storage import BitMatrix
from maxclique._solver.part import Part
from maxclique._solver.pruning import by_weight_too, core_order
from maxclique._solver.task import NO_VERTICES
from maxclique._system import kernels

_LARGEST = 128
"""Above this, the proof needs a good first clique from local search. With weights that search is
slower by `step_cost`, and the limit is higher by as much."""
_WORK = 4_000


def first_attempt(part: Part) -> int | None:
    """Returns its work, or None if it does not apply."""
    storage = part.storage
    if not isinstance(storage, BitMatrix) or part.task.journal:
        return None
    return attempt(part, _WORK) if storage.n_vertices <= _LARGEST * part.step_cost else None


def cost_of_early_node(part: Part) -> int:
    is_weighted = part.control.weights is not None
    return 4 + part.storage.n_vertices // 8 if is_weighted else 1 + part.solution_size // 2


def attempt(part: Part, work: int) -> int:
    """Returns the work used. The part keeps what is left of the proof."""
    task, control, n = part.clique_task(), part.control, part.storage.n_vertices
    if (order := core_order(task)) is None:
        return n
    part.order = order = by_weight_too(task, order)
    cost = cost_of_early_node(part)
    prover = kernels.prover.Prover(task.storage.as_rows(), control, kernels.FAST_PEXT)
    nodes, part.unsearched = prover.run((NO_VERTICES, order, None), work // cost, False)
    if not part.unsearched:
        control.mark_optimal()
    return n + nodes * cost
