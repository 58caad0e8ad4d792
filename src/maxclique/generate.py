"""Random graphs and the classic benchmark families. Vertices are numbered from 0."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from maxclique._common import checks
from maxclique._common.types import Array, Indices
from maxclique._graphs.storage import (
    MAX_VERTICES,
    from_pairs,
    from_rows,
    require_matrix,
    suits_matrix,
)
from maxclique._system import kernels, memory
from maxclique.graph import Graph

__all__ = ["gnp", "hamming", "johnson", "keller", "planted"]

_BLOCK_CELLS = 1 << 22


def gnp(n: int, p: float, *, seed: int = 0) -> Graph:
    """Draw a random graph in which each pair is an edge with the same probability.

    Parameters
    ----------
    n
        The number of vertices.
    p
        The probability, from 0 to 1.
    seed
        The same seed gives the same graph.

    Returns
    -------
    Graph
        The graph G(n, p).

    References
    ----------
    Gilbert, "Random graphs" (1959).

    Examples
    --------
    >>> gnp(5, 1.0).n_edges
    10
    """
    return planted(n, p, 0, seed=seed)[0]


def planted(n: int, p: float, k: int, *, seed: int = 0) -> tuple[Graph, tuple[int, ...]]:
    """Draw a random graph with a clique hidden in it.

    Parameters
    ----------
    n, p, seed
        As in `gnp`.
    k
        The number of random vertices that are made a clique. A larger one may arise by chance.

    Returns
    -------
    graph : Graph
        The graph.
    clique : tuple
        Those vertices, ascending.

    Examples
    --------
    >>> import maxclique as mc
    >>> graph, clique = planted(200, 0.3, 15)
    >>> mc.max_clique(graph).vertices == clique
    True
    """
    n = checks.integer("n", n, most=MAX_VERTICES)
    p = checks.real("p", p, most=1)
    k = checks.integer("k", k, most=n)
    rng = np.random.default_rng(checks.integer("seed", seed))
    n_edges = int(p * n * n / 2) + k * k // 2
    if is_dense := suits_matrix(n, n_edges):
        require_matrix(n)
    else:
        memory.require(12 * n + 48 * n_edges, f"generating {n:,} vertices and {n_edges:,} edges")
    clique = np.sort(rng.choice(n, k, replace=False)).astype(np.int32)
    if is_dense:
        in_clique = np.zeros(n, np.bool_)
        in_clique[clique] = True

        def adjacent(block: Array) -> Array:
            drawn = (rng.random((len(block), n)) < p) | np.outer(in_clique[block], in_clique)
            return np.asarray(drawn & (block[:, None] < np.arange(n)))

        graph = _from_rule(n, adjacent)
    else:
        inside = clique[np.column_stack(np.triu_indices(k, 1))]
        pairs = np.concatenate((_sparse_pairs(n, p, rng), inside))
        graph = Graph._of(from_pairs(n, pairs))
    return graph, tuple(clique.tolist())


def hamming(length: int, distance: int) -> Graph:
    """Build the graph whose cliques are the binary codes of a length and distance.

    Parameters
    ----------
    length
        The bits of a word. Each word is a vertex.
    distance
        Two words are adjacent when they differ in at least this many places.

    Returns
    -------
    Graph
        `hamming(8, 4)` is the DIMACS graph hamming8-4.

    References
    ----------
    Johnson and Trick (editors), the second DIMACS implementation challenge (1996).

    Examples
    --------
    >>> hamming(8, 4)
    <Graph with 256 vertices and 20,864 edges>
    """
    length = checks.integer("length", length, most=30)
    distance = checks.integer("distance", distance)
    require_matrix(2**length)
    words = np.arange(2**length)
    ones = np.zeros(2**length, np.uint8)
    for position in range(length):
        ones += (words >> position & 1).astype(np.uint8)
    if length < 6:
        return _from_rule(len(words), lambda block: ones[block[:, None] ^ words] >= distance)
    # Adding a word to both ends keeps an edge, so later rows are the first 64 with columns moved.
    is_far = ones[words[:64, None] ^ words] >= max(distance, 1)
    first_rows = np.packbits(is_far, axis=1, bitorder="little").view(np.uint64)
    rows, columns = kernels.matrix.blank(len(words)), words[: len(words) // 64]
    for block in range(len(columns)):
        rows[64 * block : 64 * block + 64, : len(columns)] = first_rows.take(columns ^ block, 1)
    return Graph._of(from_rows(rows))


def johnson(length: int, weight: int, distance: int) -> Graph:
    """Build the graph whose cliques are the binary codes of constant weight.

    Parameters
    ----------
    length, distance
        As in `hamming`.
    weight
        Only the words with exactly this many ones are vertices.

    Returns
    -------
    Graph
        `johnson(8, 4, 4)` is the DIMACS graph johnson8-4-4.

    References
    ----------
    Johnson and Trick (editors), the second DIMACS implementation challenge (1996).

    Examples
    --------
    >>> johnson(8, 4, 4)
    <Graph with 70 vertices and 1,855 edges>
    """
    length = checks.integer("length", length, most=10_000)
    weight = checks.integer("weight", weight, most=length)
    distance = checks.integer("distance", distance)
    n = checks.integer("the number of words", math.comb(length, weight), 0, MAX_VERTICES)
    require_matrix(n)
    memory.require(4 * n * length, f"listing {n:,} words")
    words = np.zeros((n, length), np.float32)
    for word, places in zip(words, combinations(range(length), weight), strict=True):
        word[list(places)] = 1
    return _from_rule(n, lambda block: 2 * (weight - words[block] @ words.T) >= distance)


def keller(dimension: int) -> Graph:
    """Build the neighbourhood of one vertex in the Keller graph.

    Vertices are words over 0 to 3. Two are adjacent when they differ in at least two places, and by
    exactly 2 in one of them.

    Parameters
    ----------
    dimension
        The length of a word, up to 10.

    Returns
    -------
    Graph
        `keller(4)` is the DIMACS graph keller4.

    References
    ----------
    Johnson and Trick (editors), the second DIMACS implementation challenge (1996).

    Examples
    --------
    >>> keller(4)
    <Graph with 171 vertices and 9,435 edges>
    """
    dimension = checks.integer("dimension", dimension, least=1, most=10)

    def adjacent(first: Array, second: Array) -> Array:
        # Two bits hold a digit, and two digits differ by 2 when only their high bits differ.
        low_bits = (4**dimension - 1) // 3
        change = first ^ second
        low, high = change & low_bits, change >> 1 & low_bits
        places = low | high
        return np.asarray((high & ~low != 0) & (places & (places - 1) != 0))

    words = np.arange(4**dimension, dtype=np.int32)
    words = words[adjacent(words, words[:1])]
    require_matrix(len(words))
    return _from_rule(len(words), lambda block: adjacent(words[block, None], words))


def _from_rule(n: int, adjacent: Callable[[Array], Array]) -> Graph:
    """`adjacent` gives the matrix rows of a block of vertices."""
    rows = kernels.matrix.blank(n)
    height = max(1, _BLOCK_CELLS // max(n, 1))
    for top in range(0, n, height):
        block = np.arange(top, min(top + height, n))
        packed = np.packbits(adjacent(block), axis=1, bitorder="little")
        rows.view(np.uint8)[top : top + height, : packed.shape[1]] = packed
    kernels.matrix.symmetrise(rows)
    return Graph._of(from_rows(rows))


def _sparse_pairs(n: int, p: float, rng: np.random.Generator) -> Indices:
    """A binomial number of distinct pairs, without visiting all of them."""
    all_pairs = n * (n - 1) // 2
    ranks = rng.choice(all_pairs, rng.binomial(all_pairs, p), replace=False, shuffle=False)
    # Rank r joins vertex r % n to the one r // n + 1 steps further round a circle.
    steps, first = np.divmod(ranks, n)
    return np.column_stack((first, (first + steps + 1) % n)).astype(np.int32)
