"""Counts of vertices and edges above a list of edges, which tell of vertices without edges."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Array, Indices, Labels
from maxclique._formats.cells import is_count, is_number
from maxclique._formats.guessing.table import Row
from maxclique._formats.source import Source, quote

_SNAP = re.compile(rb"(?i)(Nodes|Vertices): *(?P<n>\d{1,18})[\s,;#%]++Edges: *(?P<m>\d{1,18})")
_KONECT = re.compile(rb"% *a?sym\b.*\n% *(?P<m>\d{1,18}) (?P<n>\d{1,18}) (?P=n)\b")


class Counts(NamedTuple):
    numbers: tuple[int, ...]
    line: int
    n_rows: int
    """How many rows of the table they take; 0 if they are read as an edge until shown to fit."""
    first_id: int = 1
    """Where the ids start, if the edges do not show it."""


def find_counts(source: Source, rows: list[Row], is_ragged: bool) -> Counts | None:
    """What may be counts at the top of `rows`. Only the whole file can confirm them."""
    if source.options.headings:
        return None
    line, (top, *below) = rows[0].line, ([cell for cell in row.cells if cell] for row in rows)
    if is_networkit_head(top):
        return Counts((int(top[1]), int(top[2])), line, 1, first_id=0)
    if not below or not rows[0].cells[0] or not 1 <= len(top) <= 3 or not all(map(is_count, top)):
        return None
    numbers = tuple(map(int, top))
    if len(top) == len(below[0]) == 1 and is_count(below[0][0]):
        return Counts((*numbers, int(below[0][0])), line, 2) if below[1:] else None
    if not all(map(is_number, below[0][:2])):
        return None
    header = source.options.header
    if header or len(top) == 1:
        return Counts(numbers, line, 1)
    if header is False:
        return None
    widths = set(map(len, below))
    return Counts(numbers, line, int(not is_ragged and len(widths) == 1 and widths != {len(top)}))


def apply_stated_counts(
    source: Source, comments: list[bytes], pairs: Indices, labels: Labels
) -> tuple[Indices, Labels]:
    """The comments of SNAP and KONECT count the vertices and the edges."""
    if found := _SNAP.search(text := b"\n".join(comments)) or _KONECT.match(text):
        counts = Counts((n := int(found["n"]), int(found["m"])), 1, 1, int(found.re is _KONECT))
        if n > len(labels):
            ids = _as_ids(labels)
            if ids is not None and _holds(n, ids) and _counts_edges(counts, len(pairs)):
                return _widened(source, counts, pairs, ids)
            source.warn(f"{quote(found[0])} counts {n:,} vertices, but rows name {len(labels):,}")
    return pairs, labels


def is_networkit_head(cells: list[bytes]) -> bool:
    is_shaped = len(cells) == 6 and cells[0] == b"p" and cells[3] in (b"u", b"d")
    return is_shaped and is_count(cells[1]) and is_count(cells[2])


def apply_counts(
    source: Source, counts: Counts, pairs: Indices, labels: Labels
) -> tuple[Indices, Labels]:
    """The edges, and all the vertices that the counts declare."""
    if counts.n_rows == 0:
        return _settle_first_row(source, counts, pairs, labels)
    n, is_header = counts.numbers[0], source.options.header
    if len(counts.numbers) == 1:
        return _apply_lone_count(source, counts, pairs, labels)
    ids = _as_ids(labels)
    holds_ids = ids is not None and _holds(n, ids)
    if _counts_edges(counts, len(pairs)) and (holds_ids or len(labels) == n):
        return _widened(source, counts, pairs, ids) if holds_ids else (pairs, labels)
    if _is_oblong(counts, pairs, labels) and not source.options.columns:
        raise source.error(
            f"the matrix must be square, not {n} by {counts.numbers[1]}", counts.line
        )
    cause = (
        f"the counts {' '.join(map(str, counts.numbers))} do not match the {len(pairs):,} edges "
        f"on {len(labels):,} vertices that follow"
    )
    if not is_header:
        advice = "to skip them set the option header; if they are an edge, use the option columns"
        raise source.error(f"{cause}; {advice}", counts.line)
    if holds_ids:
        source.warn(f"line {counts.line}: {cause}")
        return _widened(source, counts, pairs, ids)
    return pairs, labels


def _as_ids(labels: Labels) -> Array | None:
    """Integer labels ascend."""
    if len(labels) and (isinstance(labels[0], str) or labels[0] < 0 or labels[-1] >= 2**31):  # type: ignore[operator]
        return None
    if isinstance(labels, range):
        return np.arange(labels.start, labels.stop, dtype=np.int32)
    return np.asarray(labels, np.int32)


def _holds(n: int, ids: Array) -> bool:
    return not ids.size or int(ids.max()) < n + (int(ids.min()) > 0)


def _counts_edges(counts: Counts, listed: int) -> bool:
    """Files count an edge once or twice, however often they list it."""
    n, *rest = counts.numbers
    m = rest[1] if len(rest) == 2 and rest[0] == n and rest[1] > 1 else rest[0]
    return listed in (m, 2 * m, m / 2) or rest == [n, listed]


def _is_oblong(counts: Counts, pairs: Indices, labels: Labels) -> bool:
    """Whether the counts are the rows, columns and entries of a matrix that is not square."""
    if counts.numbers[2:] != (len(pairs),) or (ids := _as_ids(labels)) is None or not len(pairs):
        return False
    is_within = all(ids[pairs[:, side].max()] <= counts.numbers[side] for side in (0, 1))
    return is_within and counts.numbers[0] != counts.numbers[1]


def _widened(
    source: Source, counts: Counts, pairs: Indices, ids: Array | None
) -> tuple[Indices, Labels]:
    assert ids is not None
    n, ends = counts.numbers[0], ids[pairs]
    source.check_vertices(n, counts.line)
    first = counts.first_id
    if ends.size:
        first = 0 if ends.min() == 0 else 1 if ends.max() == n else first
    return ends - np.int32(first), range(first, first + n)


def _settle_first_row(
    source: Source, counts: Counts, pairs: Indices, labels: Labels
) -> tuple[Indices, Labels]:
    """For a first row that has the shape of an edge."""
    n, rest, ids = counts.numbers[0], pairs[1:], _as_ids(labels)
    if ids is None or not len(rest):
        return pairs, labels
    is_fit = int(ids[rest.max()]) <= n and _counts_edges(counts, len(rest))
    if is_fit and counts.numbers == (n, n, len(rest)) and _holds(n, ids[rest]):
        return _widened(source, counts, rest, ids)  # As an edge it would be a loop.
    if is_fit or (_is_oblong(counts, rest, labels) and len(rest) > 3):
        cause = "the first row may be an edge or the counts of vertices and edges"
        raise source.error(f"{cause}; say which with the option header", counts.line)
    return pairs, labels


def _apply_lone_count(
    source: Source, counts: Counts, pairs: Indices, labels: Labels
) -> tuple[Indices, Labels]:
    """One number may count the vertices or the edges, or be a title such as a year."""
    n, ids = counts.numbers[0], _as_ids(labels)
    if ids is not None and (edges := _without_degrees(n, ids[pairs])) is not None:
        return edges, range(n)
    if ids is None or not ids.size or not _holds(n, ids) or len(labels) == n:
        return pairs, labels
    if source.options.header or (len(pairs) != n and 2 * int(ids[-1]) >= n):
        return _widened(source, counts, pairs, ids)
    source.warn(
        f"line {counts.line}: {n} was skipped; if it counts vertices, set the option header"
    )
    return pairs, labels


def _without_degrees(n: int, rows: Array) -> Indices | None:
    """NDE files list each vertex with its degree before the edges."""
    vertices, edges = rows[:n], rows[n:]
    if len(vertices) < n or not np.array_equal(np.sort(vertices[:, 0]), np.arange(n)):
        return None
    if edges.max(initial=0) >= n or vertices[:, 1].sum() != edges.size:
        return None
    degrees = np.bincount(edges.ravel(), minlength=n)
    return edges if np.array_equal(degrees[vertices[:, 0]], vertices[:, 1]) else None
