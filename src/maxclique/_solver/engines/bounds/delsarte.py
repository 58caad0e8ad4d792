"""Delsarte's linear programme (1973), on the orbitals of a transitive group.

An orbital is an orbit of pairs. Take any vector x on the vertices, and let f(i) be the mean of
x(u) x(v) over the pairs of orbital i. The matrix of those means is a sum of squares, so its entries
among the vertices of a solution add up to zero or more. The same holds for a sum of such matrices.
If that is at most -c on all pairs that a solution can hold, and d on the diagonal, then no solution
has more than 1 + d / c vertices.

The programme only suggests the vectors and their multiples. They are rounded to integers, and the
bound is worked out in fractions. Where the orbitals commute, their common eigenvectors are all that
it needs. Otherwise violated vectors are added, which tends to Schrijver's bound (1979).
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from maxclique._common.types import Array
from maxclique._solver.engine import Steps

_MOST_ROUNDS = 30
_PRECISION = 2**30


def count_triples(generators: Array, base: int, classes: Array) -> Steps[Array]:
    """Entry i, j, k counts the pairs of orbital i from one vertex of class j into class k.

    The classes are the orbits of all that fixes the base, numbered from 0.
    """
    n, rank = len(classes), int(classes.max()) + 1
    inverses = np.argsort(generators, axis=1)
    # A breadth-first tree of generators, from the base to every vertex.
    reached_by, frontier = np.full(n, -1), np.array([base])
    reached_by[base], leaders = len(generators), {int(classes[base]): base}
    while len(leaders) < rank:
        layer = []
        for number, generator in enumerate(generators):
            layer.append(new := (images := generator[frontier])[reached_by[images] < 0])
            reached_by[new] = number
        frontier = np.concatenate(layer)
        kinds, firsts = np.unique(classes[frontier], return_index=True)
        leaders = dict(zip(kinds.tolist(), frontier[firsts].tolist(), strict=True)) | leaders
        yield 100 * len(generators) + len(frontier)
    counts = np.zeros((rank, rank, rank), np.int64)
    for j, leader in leaders.items():
        back, work = np.arange(n), 100  # It will take the leader to the base.
        while back[leader] != base:
            back, work = inverses[reached_by[back[leader]]][back], work + 20 + n // 40
        counts[:, j] = np.bincount(classes[back] * rank + classes, None, rank**2).reshape(
            rank, rank
        )
        yield work
    return counts


def _prices(rows: Array) -> tuple[Array, Array] | None:
    """The point of the greatest sum, none negative and each row at most 1, and the prices."""
    m, n = rows.shape
    table = np.block([[rows, np.eye(m), np.ones((m, 1))], [-np.ones((1, n)), np.zeros((1, m + 1))]])
    basis = np.arange(n, n + m)
    for _ in range(50 * (m + n)):
        if table[-1, entering := int(table[-1, :-1].argmin())] > -1e-9:
            point = np.zeros(n + m)
            point[basis] = table[:-1, -1]
            return point[:n], table[-1, n:-1]
        column = table[:-1, entering]
        if not len(able := np.flatnonzero(column > 1e-11)):
            break
        leaving = able[((table[able, -1] + 1e-12) / column[able]).argmin()]
        pivot = table[leaving] / table[leaving, entering]
        table -= table[:, entering, None] * pivot
        table[leaving], basis[leaving] = pivot, entering
    return None


def bounds(counts: Array, diagonal: int, is_allowed: Array) -> Steps[tuple[int, bool] | None]:
    """The bound, and whether the programme has converged. The flags are for the orbitals."""
    sizes, allowed = counts[:, diagonal].sum(1), np.flatnonzero(is_allowed)
    pairs = counts * sizes[:, None]  # Of an orbital, between two classes.
    roots = np.sqrt(sizes)
    forms = (pairs + pairs.transpose(0, 2, 1)) / (2 * sizes[:, None, None] * np.outer(roots, roots))
    blend = np.random.default_rng(0).normal(size=len(sizes)) * roots
    vectors = np.linalg.eigh(np.tensordot(blend, forms, 1))[1].T
    for _ in range(_MOST_ROUNDS):
        means = np.einsum("xj,ijx->xi", vectors, forms[allowed] @ vectors.T)
        # The last row says that a solution has no more than all vertices, and keeps it finite.
        solved = _prices(np.vstack((-means, np.full(len(allowed), 1 / sizes.sum()))))
        yield 2_000 + len(vectors) * len(sizes) ** 3 // 50
        if solved is None:
            return None
        point, prices = solved
        used = vectors
        values, found = np.linalg.eigh(forms[diagonal] + np.tensordot(point, forms[allowed], 1))
        if has_converged := bool(values[0] > -1e-6):
            break
        vectors = np.vstack((vectors, found.T[values < -1e-6][:4]))
    is_used = prices[:-1] > 1e-12
    scaled = used[is_used] / roots * np.sqrt(prices[:-1][is_used, None] / prices.max())
    integers = np.rint(scaled * _PRECISION).astype(np.int64).astype(object)
    bound = exact_bound(pairs, sizes, diagonal, allowed, integers)
    return None if bound is None else (bound, has_converged)


def exact_bound(
    pairs: Array, sizes: Array, diagonal: int, allowed: Array, vectors: Array
) -> int | None:
    """It holds for any vectors of Python's integers, with an entry for each class."""
    squares = vectors.T @ vectors

    def mean(i: int) -> Fraction:
        return Fraction(int((pairs[i].astype(object) * squares).sum()), int(sizes[i]))

    highest = max(map(mean, allowed.tolist()))
    return 1 + mean(diagonal) // -highest if highest < 0 else None
