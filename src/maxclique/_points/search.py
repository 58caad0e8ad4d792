"""Running a search for near pairs on threads, and storing its hits as a graph."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, TypeAlias

import numpy as np

from maxclique._common.types import Array, Indices, Rows
from maxclique._graphs.storage import AdjacencyLists, BitMatrix, Storage, suits_matrix
from maxclique._system import kernels, memory

_HITS_A_BUFFER = 1 << 14
_BUFFERS_A_LOOK = 256
_MOST_BATCHES = 128
_FEWEST_BLOCKS = 8
"""Of 64 rows, in a batch."""


class Search(Protocol):
    order: Indices
    """The row at each position."""

    def search(self, first: int, end: int, batch: object) -> None: ...


Prepare: TypeAlias = Callable[[slice | Array], Search]
"""Makes the search among the chosen rows."""


class _StoppedError(Exception):
    pass


class Batch:
    """What the kernel sees of one call. With `rows` it fills that matrix, and not the buffer."""

    def __init__(self, rows: Rows | None, check: Callable[[int], None]) -> None:
        self.rows, self._check = rows, check
        self.buffer = np.empty((_HITS_A_BUFFER, 2), np.uint64)
        self.hits: list[Rows] = []
        self.n_edges = 0

    def take(self, n_hits: int, n_edges: int) -> None:
        """Called every few hundredths of a second, which lets Python see Ctrl-C."""
        if n_hits:
            self.hits.append(self.buffer[:n_hits].copy())
        self.n_edges += n_edges
        self._check(n_hits)


def _run(
    search: Search, rows: Rows | None, threads: int, report: Callable[[float], None]
) -> list[Batch]:
    """The batches and their order do not depend on the threads, so neither does the graph."""
    n_blocks = -(-len(search.order) // 64)
    size = max(n_blocks // _MOST_BATCHES, _FEWEST_BLOCKS)
    waiting = list(range(0, n_blocks, size))  # The last have the most rows before them.
    done: dict[int, Batch] = {}
    errors: list[BaseException] = []
    caller = threading.current_thread()
    full_buffers = itertools.count(1)

    def check(n_hits: int) -> None:
        if errors:
            raise _StoppedError
        if n_hits == _HITS_A_BUFFER and not (count := next(full_buffers)) % _BUFFERS_A_LOOK:
            # The estimate cannot tell how many hits there are. Each is an edge or more.
            least = count * _HITS_A_BUFFER
            room = 8 * least + 16 * _HITS_A_BUFFER * _BUFFERS_A_LOOK
            memory.require(room, f"a graph of over {least:,} edges")
        if threading.current_thread() is caller:
            report(len(done) * size / (n_blocks + size))

    def work() -> None:
        try:
            while (first := _pop(waiting)) is not None:
                search.search(first, min(first + size, n_blocks), batch := Batch(rows, check))
                done[first] = batch
                del batch.buffer
        except BaseException as error:
            errors.append(error)

    helpers = []
    try:
        with suppress(RuntimeError):  # The system allows no more threads.
            for _ in range(min(threads, len(waiting)) - 1):
                helpers.append(helper := threading.Thread(target=work, name="maxclique"))
                helper.start()
        report(0)
        work()
        for helper in helpers:
            while helper.is_alive():
                helper.join(0.02)  # On Windows, a wait without end would not see Ctrl-C.
    except BaseException as error:
        errors.append(error)
        for helper in filter(threading.Thread.is_alive, helpers):
            helper.join()
    if errors:
        raise errors[0]
    return [done[first] for first in sorted(done)]


def _pop(waiting: list[int]) -> int | None:
    """It is atomic, so threads can share the list."""
    try:
        return waiting.pop()
    except IndexError:
        return None


def _estimate(n: int, prepare: Prepare, threads: int) -> int:
    """The edges, from a sample that has 32 pairs for each row: 32 times the mean degree."""
    size = 8 * math.isqrt(n)
    chosen = np.random.default_rng(0).choice(n, size, replace=False, shuffle=False)
    found = sum(batch.n_edges for batch in _run(prepare(chosen), None, threads, lambda _: None))
    return found * n * (n - 1) // (size * (size - 1))


def near_pairs(n: int, prepare: Prepare, threads: int, report: Callable[[float], None]) -> Storage:
    expected = 0 if suits_matrix(n, 0) else _estimate(n, prepare, threads)
    is_dense = suits_matrix(n, expected)
    # Lists take 8 bytes an edge. The hits come on top, but most hold several edges.
    needed = kernels.matrix.bytes_needed(n) if is_dense else 8 * expected + 28 * n
    memory.require(needed, f"a graph of {n:,} vertices and about {expected:,} edges")
    search = prepare(slice(None))
    order, rows = search.order, _touched(kernels.matrix.blank(n)) if is_dense else None
    batches = _run(search, rows, threads, report)
    del search
    n_edges = sum(batch.n_edges for batch in batches)
    if rows is not None:
        kernels.hits.renumber_columns(rows, order)
        kernels.matrix.symmetrise(rows)
        matrix = BitMatrix(rows, n_edges)
        return matrix if suits_matrix(n, n_edges) else matrix.as_lists()
    memory.require(8 * n_edges + 28 * n, f"a graph of {n:,} vertices and {n_edges:,} edges")
    return _as_lists([part for batch in batches for part in batch.hits], order)


def _touched(array: Array) -> Array:
    """Written out of order, all pages would be faulted in at once, beyond Ctrl-C."""
    pages = array.reshape(-1)[:: 4096 // array.itemsize]
    for start in range(0, len(pages), 4096):
        pages[start : start + 4096] = 0
    return array


def _as_lists(hits: list[Rows], order: Indices) -> AdjacencyLists:
    degrees, offsets = np.zeros(len(order), np.int64), np.zeros(len(order) + 1, np.int64)
    for part in hits:
        kernels.hits.add_degrees(part, degrees)
    offsets[1:][order] = degrees
    ends = np.cumsum(offsets, out=offsets).take(order, out=degrees, mode="clip")
    neighbours = _touched(np.empty(offsets[-1], np.int32))
    for part in hits:
        kernels.hits.add_arcs(part, order, ends, neighbours)
    return AdjacencyLists(offsets, neighbours)
