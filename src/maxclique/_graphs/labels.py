"""Turning the ends of edges into vertex numbers and labels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices, Label, Labels
from maxclique._core import csr, names
from maxclique._graphs.storage import MAX_VERTICES

_BLOCK = 1 << 20
_FEW = 500
"""Up to this many labels, a dictionary finds them sooner."""
# Two letters or two keys would unpack.
_NOT_PAIRS = (str, bytes, dict)


def number_edges(edges: Any, n_vertices: int | None) -> tuple[Indices, Labels]:
    """Pairs of vertex numbers, and the label of each number."""
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iuf":
        ends = _integer_pairs(edges)
        return number_integers(ends) if n_vertices is None else _as_indices(ends, n_vertices)
    pairs, labels = number_objects(edges.tolist() if isinstance(edges, np.ndarray) else edges)
    if n_vertices is not None:
        if odd := [label for label in labels if not _is_integer(label)]:
            raise TypeError(f"with n_vertices, vertices must be integers, not {odd[0]!r}")
        return _as_indices(np.array(labels, dtype=object)[pairs], n_vertices)
    return in_order(pairs, labels)


def _is_integer(label: Label) -> bool:
    return isinstance(label, int | np.integer) and not isinstance(label, bool)


def in_order(numbers: Indices, labels: list[Label]) -> tuple[Indices, Labels]:
    """Integer labels ascend. Others stay in order of appearance."""
    are_integers = all(map(_is_integer, labels))
    return sort_integers(numbers, labels) if are_integers else (numbers, tuple(labels))


def number_objects(edges: Iterable[Any]) -> tuple[Indices, list[Label]]:
    """Numbers labels in order of first appearance."""
    numbers: dict[Label, int] = {}
    ends = []
    for position, edge in enumerate(edges):
        try:
            if isinstance(edge, _NOT_PAIRS):
                raise TypeError
            u, v = edge
        except (TypeError, ValueError):
            raise ValueError(f"edge {position} is not a pair of vertices: {edge!r}") from None
        ends.append(numbers.setdefault(u, len(numbers)))
        ends.append(numbers.setdefault(v, len(numbers)))
    if any(map(is_missing, numbers)):
        raise ValueError("an edge has a missing end (None or NaN)")
    return np.array(ends, np.int32).reshape(-1, 2), list(numbers)


def number_column(items: list[Any]) -> tuple[Indices, list[Label]]:
    """The like for single labels, which may be missing."""
    table = names.Names()
    if (numbers := table.number_strings(items)) is not None:
        return numbers, table.listed(True)
    labels = list(dict.fromkeys(items))
    return positions_in(labels, items), labels


def positions_in(labels: list[Label], items: list[Any]) -> Indices:
    """Where each item stands among the distinct labels. All must be there."""
    if len(items) > _FEW:
        ids, table = names.as_integers(labels), names.Names()
        if ids is not None and (ends := names.as_integers(items)) is not None:
            return _positions_of_integers(ids, ends)
        is_text = table.number_strings(labels) is not None
        if is_text and (found := table.number_strings(items)) is not None:
            if len(table) > len(labels):
                raise KeyError(table.listed(True)[-1])
            return found
    position = dict(zip(labels, range(len(labels)), strict=True))
    return np.fromiter(map(position.__getitem__, items), np.int32, len(items))


def _positions_of_integers(ids: Array, ends: Array) -> Indices:
    ranks, distinct = number_integers(np.concatenate((ids, ends)))
    if len(distinct) > len(ids):
        raise KeyError(int(np.setdiff1d(ends, ids)[0]))
    positions = np.empty(len(ids), np.int32)
    positions[ranks[: len(ids)]] = np.arange(len(ids))
    return positions.take(ranks[len(ids) :])


def is_missing(label: Label) -> bool:
    if isinstance(label, float | np.floating):
        return bool(label != label)
    return label is None or type(label).__name__ in ("NAType", "NaTType")  # Those of pandas.


def sort_integers(pairs: Indices, labels: list[Any]) -> tuple[Indices, Labels]:
    """Renumber so that integer labels, of any size, ascend."""
    order = sorted(range(len(labels)), key=labels.__getitem__)
    rank = np.empty(len(labels), np.int32)
    rank[order] = np.arange(len(labels), dtype=np.int32)
    return rank[pairs], tuple(int(labels[i]) for i in order)


def number_integers(ends: Array, overwrite: bool = False) -> tuple[Indices, Labels]:
    """Numbers the distinct integers in ascending order."""
    if not ends.size:
        return np.empty((0, 2), np.int32), range(0)
    low, high = int(ends.min()), int(ends.max())
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(ends), _BLOCK)]
    if low < 0 or high > min(64 * ends.size + 1024, MAX_VERTICES):
        labels = np.unique(ends)
        pairs = np.empty(ends.shape, np.int32)
        for block in blocks:
            pairs[block] = np.searchsorted(labels, ends[block])
        return pairs, labels
    pairs = ends.astype(np.int32, order="C", copy=not overwrite)
    labels = csr.compact_ids(pairs.reshape(-1), high)
    return pairs, range(low, high + 1) if len(labels) == high - low + 1 else labels


def _integer_pairs(edges: Array) -> Array:
    if edges.size == 0:
        return np.empty((0, 2), np.int32)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(f"an array of edges must have shape (m, 2), not {edges.shape}")
    if edges.dtype.kind != "f":
        return edges
    exact = (np.abs(edges) <= 2.0**53) & (edges == np.trunc(edges))
    if not exact.all():
        raise ValueError(f"vertex {edges[~exact][0]} is not an exact integer")
    return edges.astype(np.int64)


def _as_indices(ends: Array, n_vertices: int) -> tuple[Indices, Labels]:
    for vertex in (ends.min(), ends.max()) if ends.size else ():
        if not 0 <= vertex < n_vertices:
            raise ValueError(
                f"vertex {vertex} is out of range: n_vertices={n_vertices} "
                f"means vertices 0 to {n_vertices - 1}"
            )
    return np.ascontiguousarray(ends, np.int32), range(n_vertices)
