"""Arrays as text, a block at a time: one template takes all the values of a block."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from maxclique._common.types import Array, Indices

_BLOCK = 1 << 16


def filled(template: str, *columns: Array) -> Iterator[str]:
    """`template` once for each place in the columns."""
    for start in range(0, len(columns[0]), _BLOCK):
        block = np.column_stack([x[start : start + _BLOCK].astype(object) for x in columns])
        yield template * len(block) % tuple(block.ravel().tolist())


def sums(
    sizes: Indices, members: Indices, limits: Array, terms: Sequence[str], terms_a_line: int
) -> Iterator[str]:
    """Each row's variables, and then its limit.

    `terms` has the templates of the first variable, of a further one, of one that starts a new
    line, and of the limit.
    """
    ends = np.cumsum(sizes, dtype=np.int64)
    values = np.insert(members + 1, ends, limits)
    ends += np.arange(len(ends))  # Now the places of the limits.
    templates = np.array(terms, object)
    for start in range(0, len(values), _BLOCK):
        places = np.arange(start, min(start + _BLOCK, len(values)))
        rows = np.searchsorted(ends, places)
        ranks = places - ends[rows] + sizes[rows]
        kinds = np.select(
            [places == ends[rows], ranks == 0, ranks % terms_a_line == 0], [3, 0, 2], 1
        )
        yield "".join(templates[kinds].tolist()) % tuple(values[places].tolist())
