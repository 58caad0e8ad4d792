"""From groups of vertices to the graph in which each group is a clique."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from maxclique._common.types import Indices, Label, Labels
from maxclique._core.unions import Unions
from maxclique._graphs.labels import in_order, is_missing
from maxclique._graphs.storage import AdjacencyLists, Storage, from_rows, suits_matrix
from maxclique._system import kernels, memory

_PAIRS_A_MEMBER = 32
"""With more, repeated pairs could cost far more than the input, so the edges are counted first."""


def from_groups(groups: Iterable[Iterable[Label]]) -> tuple[Storage, Labels]:
    sizes, members, labels = _number_groups(groups)
    n, n_pairs = len(labels), sum([size * (size - 1) // 2 for size in sizes.tolist()])
    as_matrix = seems_dense = suits_matrix(n, min(n_pairs, n * n // 2))
    unions = None
    is_surely_dense = suits_matrix(n, int(sizes.max(initial=0)) ** 2 // 2)
    if n_pairs > _PAIRS_A_MEMBER * len(members) and not is_surely_dense:
        n_pairs = (unions := Unions(n, sizes, members)).pack() // 2
        as_matrix = suits_matrix(n, n_pairs)
    needed = kernels.matrix.bytes_needed(n) if as_matrix else 8 * n_pairs + 32 * n
    largest = f"the largest has {sizes.max(initial=0):,} members"
    memory.require(needed, f"a graph of these groups, of which {largest},")
    if as_matrix:
        return from_rows(kernels.matrix.from_groups(n, sizes, members)), labels
    offsets, neighbours = (unions or Unions(n, sizes, members)).lists(2 * n_pairs)
    if seems_dense:  # Stored checkpoints know such a graph by the ascending lists of a matrix.
        owners = np.repeat(np.arange(n, dtype=np.int64) << 32, np.diff(offsets))
        owners |= neighbours
        owners.sort()
        neighbours[:] = owners
    return AdjacencyLists(offsets, neighbours), labels


def _number_groups(groups: Any) -> tuple[Indices, Indices, Labels]:
    """Each group's size, the members one group after another, and their labels."""
    if isinstance(groups, str | bytes):
        raise TypeError(f"groups must be collections of labels, not the text {groups!r}")
    if isinstance(groups, Mapping):
        raise TypeError("groups must be collections of labels; for a mapping pass its .values()")
    if hasattr(groups, "columns"):
        raise TypeError(
            "groups must be collections of labels; for a table pass "
            "table.groupby(GROUP_COLUMN)[MEMBER_COLUMN].agg(list)"
        )
    listed: dict[tuple[Label, ...], None] = {}
    for position, group in enumerate(groups):
        if isinstance(group, str | bytes):
            raise TypeError(
                f"group {position} is the text {group!r}, not a collection of labels; "
                f"a group of one is written [{group!r}]"
            )
        try:
            given = group.tolist() if hasattr(group, "tolist") else group
            listed[tuple(dict.fromkeys(given))] = None
        except TypeError as error:
            raise TypeError(f"group {position} is not a collection of labels ({error})") from None
    flat = list(chain.from_iterable(listed))
    numbers = {label: number for number, label in enumerate(dict.fromkeys(flat))}
    if any(map(is_missing, numbers)):
        raise ValueError("a group has a missing member (None or NaN)")
    members = np.fromiter(map(numbers.__getitem__, flat), np.int32, len(flat))
    return np.fromiter(map(len, listed), np.int32, len(listed)), *in_order(members, list(numbers))
