"""From dense and sparse matrices, of links or of scores, to storage."""

from __future__ import annotations

from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices, Rows
from maxclique._core import compressed
from maxclique._graphs import outcome
from maxclique._graphs.adjacency import (
    Directed,
    DirectionError,
    check_symmetry,
    from_arcs,
    from_entries,
)
from maxclique._graphs.outcome import Evidence, Warn, warn
from maxclique._graphs.scores import Threshold
from maxclique._graphs.storage import (
    MAX_VERTICES,
    AdjacencyLists,
    Storage,
    from_rows,
    require_matrix,
    suits_matrix,
)
from maxclique._system import kernels, memory

_BLOCK_CELLS = 1 << 22


def from_matrix(
    matrix: Any, directed: Directed, threshold: Threshold | None = None, report: Warn = warn
) -> Storage:
    if threshold is not None:
        threshold.require_unnamed("a matrix")
    is_sparse = hasattr(matrix, "tocoo")
    if not is_sparse:
        if hasattr(matrix, "mask"):
            matrix = np.ma.filled(matrix * 1.0, np.nan) if threshold else np.ma.filled(matrix, 0)
        matrix = np.asarray(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; "
            "for a list of edges use Graph.from_edges"
        )
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
    if matrix.shape[0] > MAX_VERTICES:
        raise ValueError(f"a graph can have at most {MAX_VERTICES:,} vertices")
    return (_from_sparse if is_sparse else _from_dense)(matrix, directed, threshold, report)


def from_values(
    n_vertices: int,
    entries: Indices,
    values: Array,
    directed: Directed,
    threshold: Threshold | None,
    report: Warn,
) -> Storage:
    """From the stored entries of a sparse matrix. Those of one position add up."""
    if threshold is None:
        storage = from_entries(n_vertices, _nonzero_sums(entries, values), directed)
    else:
        entries, values = _summed(entries, values)
        arcs = threshold.select(entries, values)
        storage = from_arcs(n_vertices, arcs, directed or "either")
        if directed is None:
            check_symmetry(storage, arcs, entries)
    scores = Evidence(lambda: values[entries[:, 0] != entries[:, 1]].real)
    outcome.check(
        storage, scores._replace(scores_each_vertex=_is_looped(storage)), threshold, report
    )
    return storage


def _is_looped(storage: Storage) -> bool:
    return len(storage.loops) == storage.n_vertices


def _nonzero_sums(entries: Indices, values: Array) -> Indices:
    if values.dtype.kind == "c" or values.min(initial=0) < 0:
        entries, values = _summed(entries, values)
    return entries if values.all() else entries[values != 0]


def _summed(entries: Indices, values: Array) -> tuple[Indices, Array]:
    """Each position once, in ascending order."""
    keys = entries[:, 0].astype(np.int64) << 32 | entries[:, 1]
    if (keys[:-1] < keys[1:]).all():
        return entries, values
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    if len(starts) == len(keys):
        return entries[order], values[order]
    # In wide floats, since a sum of narrow integers could wrap around to zero.
    with np.errstate(all="ignore"):
        sums = np.add.reduceat(values[order].astype(np.result_type(values, np.float64)), starts)
    return entries[order[starts]], sums


def _from_sparse(
    matrix: Any, directed: Directed, threshold: Threshold | None, report: Warn
) -> Storage:
    if threshold is None and (storage := _from_compressed(matrix, directed)):
        scores = Evidence(lambda: _off_diagonal(matrix.tocoo()), _is_looped(storage))
        outcome.check(storage, scores, None, report)
        return storage
    stored = matrix.tocoo()
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1):  # Zeros pad its blocks, and are no scores.
        stored = stored.copy()
        stored.eliminate_zeros()
    if threshold is None and (unknown := np.flatnonzero(~np.isfinite(stored.data))).size:
        raise _nan_error(stored.row[unknown[0]], stored.col[unknown[0]])
    entries = np.column_stack((stored.row, stored.col)).astype(np.int32)
    return from_values(matrix.shape[0], entries, stored.data, directed, threshold, report)


def _off_diagonal(stored: Any) -> Array:
    return np.asarray(stored.data[stored.row != stored.col])


def _from_compressed(matrix: Any, directed: Directed) -> Storage | None:
    """The usual sparse matrix, in one pass. None for any other."""
    if getattr(matrix, "format", "") not in ("csr", "csc") or directed == "both" or not matrix.nnz:
        return None
    n, values = matrix.shape[0], matrix.data
    if not values.min() > 0 or not np.isfinite(values.max()):
        # Entries are put in order before negative ones are added up, and lists follow that order.
        is_in_order = matrix.format == "csr" and matrix.has_canonical_format
        if not (is_in_order and values.all() and np.isfinite(values).all()):
            return None
    memory.require(
        40 * n + 8 * len(values), f"a graph of {n:,} vertices and {len(values):,} entries"
    )
    starts, columns = np.ascontiguousarray(matrix.indptr, np.int64), matrix.indices
    if (found := compressed.to_lists(starts, np.ascontiguousarray(columns, np.int32))) is None:
        return None
    lists = AdjacencyLists(*found[:2])
    lists.loops = found[2]
    return from_rows(lists.as_rows(), lists.loops) if suits_matrix(n, len(values)) else lists


class MatrixRows:
    """Takes the rows of a dense matrix in blocks, and keeps a bit for each cell."""

    def __init__(self, n: int, threshold: Threshold | None) -> None:
        require_matrix(n, copies=2)
        self._threshold = threshold
        self._arcs = kernels.matrix.blank(n)
        self._filled = kernels.matrix.blank(n if threshold else 0)

    def add(self, top: int, block: Array) -> None:
        if self._threshold is None:
            _pack(self._arcs, top, block != 0)
        else:
            _pack(self._arcs, top, self._threshold.admits(block))
            _pack(self._filled, top, (block != 0) & (block == block))

    def finish(self, diagonal: Array, directed: Directed) -> Storage:
        if self._threshold is None:
            return _from_arc_bits(self._arcs, diagonal, directed)
        arcs, n = self._arcs, len(self._arcs)
        above, below = kernels.matrix.count_halves(self._filled)
        if directed is None and bool(above) != bool(below):
            # The zeros in the empty half of a triangular matrix are no scores.
            for top, end in _blocks(n):
                lower = np.tri(end - top, n, top, np.bool_)
                _pack(self._filled, top, lower if below else ~lower)
            arcs &= self._filled
            directed = "either"
        halves = kernels.matrix.count_halves(arcs)
        storage = _from_arc_bits(arcs, diagonal[:0], directed)
        if directed is None and halves != (storage.n_edges, storage.n_edges):
            raise DirectionError("the scores differ between the two directions of a pair")
        return storage


def _pack(rows: Rows, top: int, bits: Array) -> None:
    packed = np.packbits(bits, axis=1, bitorder="little")
    rows.view(np.uint8)[top : top + len(bits), : packed.shape[1]] = packed


def _blocks(n: int) -> list[tuple[int, int]]:
    height = max(1, _BLOCK_CELLS // max(n, 1))
    return [(top, min(top + height, n)) for top in range(0, n, height)]


def _from_dense(
    matrix: Array, directed: Directed, threshold: Threshold | None, report: Warn
) -> Storage:
    rows = MatrixRows(len(matrix), threshold)
    for top, end in _blocks(len(matrix)):
        block = matrix[top:end]
        if block.dtype.kind == "f" and threshold is None and not np.isfinite(block).all():
            for row, column in np.argwhere(~np.isfinite(block)):
                if top + row != column:
                    raise _nan_error(top + row, column)
        rows.add(top, block)
    storage = rows.finish(matrix.diagonal(), directed)
    if matrix.dtype.kind != "b":
        scores = Evidence(lambda: _score_range(matrix, threshold), _is_looped(storage))
        outcome.check(storage, scores, threshold, report)
    return storage


def _score_range(matrix: Array, threshold: Threshold | None) -> Array:
    blocks = (score_range(top, matrix[top:end], threshold) for top, end in _blocks(len(matrix)))
    return np.array([score for extremes in blocks for score in extremes])


def score_range(top: int, block: Array, threshold: Threshold | None) -> tuple[float, ...]:
    """The least and the greatest score off the diagonal. Without limits, zero is no score."""
    is_score = ~np.eye(len(block), block.shape[1], top, dtype=np.bool_) & (block == block)
    scores = block[is_score if threshold else is_score & (block != 0)]
    return (float(scores.min()), float(scores.max())) if scores.size else ()


def _from_arc_bits(arcs: Rows, diagonal: Array, directed: Directed) -> Storage:
    """From a bit matrix that need not be symmetric. It is overwritten."""
    above, below = kernels.matrix.count_halves(arcs)
    kernels.matrix.symmetrise(arcs, directed == "both")
    loops = diagonal.nonzero()[0]
    if len(loops):  # A diagonal is often left missing or infinite, which is no loop.
        loops = loops[np.isfinite(diagonal[loops])]
    storage = from_rows(arcs, loops.astype(np.int32))
    if directed is None and above and below and not above == below == storage.n_edges:
        raise DirectionError("the matrix is neither symmetric nor triangular")
    return storage


def _nan_error(row: int, column: int) -> ValueError:
    return ValueError(f"the adjacency matrix has infinity or NaN in row {row}, column {column}")
