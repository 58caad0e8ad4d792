"""Searches that visit the neighbourhood of every vertex, on all threads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import reduce
from math import comb
from typing import Protocol, TypeVar

import numpy as np

from maxclique._call.constraints import Remainder
from maxclique._call.watching import Supervisor
from maxclique._common.types import Array
from maxclique._core.control import SearchControl
from maxclique._listing.core import Core, peel
from maxclique._solver.task import UNLIMITED
from maxclique._solver.team import run_round
from maxclique._system import kernels, memory
from maxclique._system.cgroups import usable_cpus
from maxclique.result import Progress

# A search that ends within these is not worth a thread.
_SOLO_NODES = 20_000


class _Searcher(Protocol):
    largest: int

    def run(self, roots_taken: Array, quota: int) -> bool: ...


_Kind = TypeVar("_Kind", bound=_Searcher)


def _search(
    core: Core,
    n_fixed: int,
    start: Callable[[SearchControl], _Kind],
    threads: int | None,
    watch: Supervisor,
) -> list[_Kind]:
    n = len(core.ids)
    control, roots_taken = watch.side(n), np.zeros(1, np.int64)
    searchers = {0: start(control)}

    def finish(worker: int) -> None:
        searcher = searchers[worker] = searchers.get(worker) or start(control)
        searcher.run(roots_taken, UNLIMITED)

    def snapshot() -> Progress:
        return Progress(
            best=n_fixed + max(searcher.largest for searcher in list(searchers.values())),
            bound=n_fixed + core.widest + 1,
            seconds=control.seconds,
            nodes=control.nodes,
            moves=0,
            estimated_share_done=min(int(roots_taken[0]) / max(n, 1), 1.0),
        )

    watch.snapshot = snapshot
    if not searchers[0].run(roots_taken, _SOLO_NODES) and not control.must_stop():
        run_round(control, int(threads or usable_cpus()), finish, pause_helpers=False)
    watch.check()
    return list(searchers.values())


def count(
    rest: Remainder, size: int | None, threads: int | None, watch: Supervisor
) -> Counter[int]:
    """By size. Given one, only that entry is right."""
    n_fixed = len(rest.fixed)
    lacking = 0 if size is None else size - n_fixed
    is_out_of_range = size is not None and not 0 < lacking <= rest.storage.n_vertices
    core = peel(rest, rest.storage.n_vertices + 1 if is_out_of_range else lacking, watch)
    lacking *= not is_out_of_range

    def start(control: SearchControl) -> kernels.pivoter.Counter:
        return kernels.pivoter.Counter(core, control, lacking)

    leaves: Counter[tuple[int, int]] = Counter()
    for counter in _search(core, n_fixed, start, threads, watch):
        held, optional = (tally := counter.tally()).nonzero()
        kinds = zip(optional.tolist(), (held + n_fixed).tolist(), strict=True)
        leaves.update(dict(zip(kinds, tally[held, optional].tolist(), strict=True)))
    counts = Counter({n_fixed: 1} if n_fixed else {})
    if size is None:
        counts.update(_expanded(leaves))
    else:
        counts[size] += sum(n * comb(p, size - h) for (p, h), n in leaves.items() if h <= size)
    return counts


def count_by_vertex(
    rest: Remainder, n: int, size: int, threads: int | None, watch: Supervisor
) -> list[int]:
    """For each of the caller's n vertices."""
    lacking, counts = size - len(rest.fixed), np.zeros(n, object)
    is_possible = 0 < lacking <= rest.storage.n_vertices
    core = peel(rest, lacking if is_possible else rest.storage.n_vertices + 1, watch)
    needed = min(max(lacking, 1), core.widest + 1)
    most = len(core.ids) * comb(core.widest, min(needed - 1, core.widest // 2))
    n_limbs = most.bit_length() // 32 + 2
    memory.require(4 * len(core.ids) * n_limbs, f"counts of {32 * n_limbs:,} bits for each vertex")

    def start(control: SearchControl) -> kernels.pivoter.Counter:
        counter = kernels.pivoter.Counter(core, control, needed)
        counter.count_by_vertex(n_limbs)
        return counter

    counters = _search(core, len(rest.fixed), start, threads, watch)
    limbs: Array = reduce(np.add, (counter.limbs().astype(np.uint64) for counter in counters))
    if most < 2**63:
        found = (limbs[:, 0] + (limbs[:, 1] << np.uint64(32))).astype(object)
    else:
        found = limbs.astype(object) @ np.array([1 << 32 * i for i in range(n_limbs)], object)
    counts[core.ids] = found
    if len(rest.fixed):
        counts[rest.fixed] = sum(found) // lacking if is_possible else int(lacking == 0)
    return list(counts)


def _expanded(leaves: Counter[tuple[int, int]]) -> dict[int, int]:
    """The coefficients of the sum of x^held (1 + x)^optional, by Horner's rule."""
    by_optional: dict[int, list[tuple[int, int]]] = {}
    for (optional, held), n in leaves.items():
        by_optional.setdefault(optional, []).append((held, n))
    sums = np.zeros(max(map(sum, leaves), default=0) + 1, object)
    for optional in range(max(by_optional, default=0), -1, -1):
        sums[1:] = sums[1:] + sums[:-1]
        for held, n in by_optional.get(optional, ()):
            sums[held] += n
    return {size: n for size, n in enumerate(sums.tolist()) if n}


def numbers(rest: Remainder, threads: int | None, watch: Supervisor) -> Array:
    core = peel(rest, 0, watch)
    found = np.ones(len(core.ids), np.int64)

    def start(control: SearchControl) -> kernels.clique_numbers.Raiser:
        return kernels.clique_numbers.Raiser(core, control, found)

    _search(core, 0, start, threads, watch)
    by_index = np.empty_like(found)
    by_index[core.order] = found
    return by_index
