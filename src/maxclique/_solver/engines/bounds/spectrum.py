"""Matrices whose largest eigenvalue bounds every clique (Lovász, 1979).

Let r hold the square roots of the weights, and let Y be symmetric and zero except on conflicts.
Restricting r to a clique shows that r r' - Y has an eigenvalue of at least the clique's weight.
"""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from maxclique._common.types import Array
from maxclique._solver.part import Part
from maxclique._system import kernels

_LANCZOS_STEPS = 40
_FILTER_DEGREE = 6


class Spectrum:
    """Its methods are generators that yield the work done, so that they can pause anywhere."""

    def __init__(self, part: Part) -> None:
        self._control = part.control
        lists, weights = part.conflicts(), part.weights()
        self._pattern = lists.offsets, lists.neighbours
        self._tails = np.repeat(np.arange(lists.n_vertices, dtype=np.int32), lists.degrees())
        self.unit = float(weights.max())
        """The weight that an eigenvalue of 1 stands for."""
        self._roots = np.sqrt(weights / self.unit)
        self._column = self._roots.astype(np.float32)[:, None]
        self._entries = self._column[self._tails, 0] * self._column[lists.neighbours, 0]
        self._rng = np.random.default_rng(part.task.seed)
        self._cost = 750 + len(lists.neighbours) // 40 + lists.n_vertices // 2
        self.lowest = self.highest = 0.0
        """Estimates of the extreme eigenvalues. They lie inside the spectrum."""

    def _times(self, vectors: Array, scales: Array | float = 1.0) -> Array:
        product = kernels.spectral.multiply(*self._pattern, self._entries, vectors)
        product *= -scales
        product += self._column * np.einsum("ij,ij->j", self._column, vectors)
        return product

    def _random_vectors(self) -> Array:
        shape = len(self._roots), kernels.spectral.COLUMNS
        return self._rng.random(shape, np.float32) - np.float32(0.5)

    def _extremes(self, scales: Array) -> Generator[int, None, Array]:
        """By Lanczos, the lowest and highest eigenvalue for each multiple of Y."""
        steps = min(_LANCZOS_STEPS, len(self._roots))
        small = np.zeros((len(scales), steps + 1, steps + 1))
        vectors = _normalised(self._random_vectors())
        previous = np.zeros_like(vectors)
        for step in range(steps):
            product = self._times(vectors, scales) - previous
            small[:, step, step] = diagonal = np.einsum("ij,ij->j", product, vectors)
            product -= diagonal * vectors
            small[:, step + 1, step] = lengths = _lengths(product)
            previous, vectors = vectors * lengths, product / lengths
            yield self._cost
        return np.linalg.eigvalsh(small[:, :steps, :steps])[:, [0, -1]]

    def rescale(self, spread: float) -> Generator[int, None, None]:
        """Multiply Y by the best of some factors, from 1 / spread to spread."""
        scales = np.geomspace(1 / spread, spread, kernels.spectral.COLUMNS, dtype=np.float32)
        extremes = yield from self._extremes(scales)
        best = int(np.argmin(extremes[:, 1]))
        self._entries *= scales[best]
        self.lowest, self.highest = extremes[best].tolist()

    def start(self) -> Generator[int, None, None]:
        """Find the best multiple of the conflicts themselves."""
        self._entries *= np.float32(2 * len(self._roots) ** 2 / max(len(self._entries), 1))
        for spread in (2.5, 1.13, 1.017):
            yield from self.rescale(spread)

    def descend(self, pace: float) -> Generator[int, None, None]:
        """Lower the highest eigenvalues by about this share, along a sample of their vectors."""
        low, high = self.lowest - 0.1 * (self.highest - self.lowest), 0.5 * self.highest
        centre, radius = np.float32((high + low) / 2), np.float32((high - low) / 2)
        before = self._random_vectors()
        vectors = (self._times(before) - centre * before) / radius
        for _ in range(_FILTER_DEGREE - 1):  # Chebyshev's polynomial stays small from low to high.
            before, vectors = (
                vectors,
                2 * (self._times(vectors) - centre * vectors) / radius - before,
            )
            yield self._cost
        density = len(self._entries) / len(self._roots) ** 2
        length = np.float32(np.sqrt(pace * self.highest / density))
        kernels.spectral.add_products(*self._pattern, self._entries, _normalised(vectors) * length)
        yield 3 * self._cost

    def certify(self, value: float) -> Generator[int, None, float | None]:
        """A bound just above `value` if no eigenvalue exceeds that, and otherwise None.

        If Cholesky's method runs through on a matrix, that is positive definite up to rounding
        errors of (n + 1) ulps of its trace (Demmel, 1989). The margin also covers forming it.
        """
        n, spectral = len(self._roots), kernels.spectral
        offsets, neighbours = self._pattern
        matrix = np.empty((n, n))
        for first in range(0, n, 128):
            rows, span = (
                slice(first, first + 128),
                slice(offsets[first], offsets[min(first + 128, n)]),
            )
            np.multiply(-self._roots[rows, None], self._roots, out=matrix[rows])
            matrix[self._tails[span], neighbours[span]] += self._entries[span]
            yield 5 * n
        matrix[np.diag_indices(n)] += value
        for first in range(0, n, spectral.PANEL):
            if not spectral.factor_panel(matrix, first, self._control):
                return None
            yield (n - first) ** 2 // 32
        return value + 1e-15 * (n + 8) * n * (
            value + 1 + float(np.abs(self._entries).max(initial=0))
        )


def _lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", vectors, vectors)) + np.float32(1e-20))


def _normalised(vectors: Array) -> Array:
    return np.asarray(vectors / _lengths(vectors))
