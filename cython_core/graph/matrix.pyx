"""Building and querying bit matrices."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t, uintptr_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport Matrix, induce, invert, matrix_of, row
from cython_core.common.memory cimport reserve
from cython_core.common.simd cimport transpose

import numpy as np


def bytes_needed(n):
    # Rows are whole cache lines, so vector code needs no tail loop.
    return n * max(1, (n + 511) // 512) * 64


def blank(n):
    """The matrix of an edgeless graph."""
    size = bytes_needed(n) // 8
    try:
        flat = np.zeros(size + 8, np.uint64)
    except (MemoryError, ValueError):
        raise MemoryError(
            f"a bit matrix of {n:,} vertices needs {8 * size:,} bytes") from None
    cdef word_t[::1] view = flat
    skip = (-<uintptr_t>&view[0] & 63) // 8
    return flat[skip:skip + size].reshape(n, size // n if n else 8)


def from_pairs(n, const vertex_t[:, ::1] pairs):
    """Ends must lie in range. Loops are dropped."""
    rows = blank(n)
    cdef Matrix matrix = matrix_of(rows)
    cdef Py_ssize_t i
    with nogil:
        for i in range(pairs.shape[0]):
            if pairs[i, 0] != pairs[i, 1]:
                b.insert(row(&matrix, pairs[i, 0]), pairs[i, 1])
                b.insert(row(&matrix, pairs[i, 1]), pairs[i, 0])
    return rows


def from_groups(n, const int[::1] sizes, const vertex_t[::1] members):
    """Each group becomes a clique. Its members come one group after another."""
    rows = blank(n)
    cdef Matrix matrix = matrix_of(rows)
    cdef word_t[::1] group = np.zeros(matrix.words, np.uint64)
    cdef Py_ssize_t i, j, k, end = 0
    with nogil:
        for i in range(sizes.shape[0]):
            end += sizes[i]
            for j in range(end - sizes[i], end):
                b.insert(&group[0], members[j])
            for j in range(end - sizes[i], end):
                if sizes[i] > matrix.words:
                    b.unite(row(&matrix, members[j]), row(&matrix, members[j]), &group[0],
                            matrix.words)
                else:
                    for k in range(end - sizes[i], end):
                        b.insert(row(&matrix, members[j]), members[k])
                b.discard(row(&matrix, members[j]), members[j])
                if j % 4096 == 4095:
                    with gil:
                        PyErr_CheckSignals()
            for j in range(end - sizes[i], end):
                b.discard(&group[0], members[j])
    return rows


def symmetrise(word_t[:, ::1] rows, bint need_both=False):
    """Make an edge of each pair that is linked in either direction, or in both. Drops loops."""
    cdef Matrix matrix = matrix_of(rows)
    cdef word_t tile[64]
    cdef word_t* mirror
    cdef int across, down, i, band, used = b.words_for(matrix.n)
    with nogil:
        # Eight tiles above each other have their mirror images in the same cache lines.
        for band in range(0, used, 8):
            for across in range(used):
                for down in range(band, min(band + 8, used)):
                    b.clear(tile, 64)
                    for i in range(min(64, matrix.n - 64 * down)):
                        tile[i] = row(&matrix, 64 * down + i)[across]
                    transpose(tile)
                    for i in range(min(64, matrix.n - 64 * across)):
                        mirror = row(&matrix, 64 * across + i) + down
                        mirror[0] = mirror[0] & tile[i] if need_both else mirror[0] | tile[i]
            if used > 256:
                with gil:
                    PyErr_CheckSignals()
        for i in range(matrix.n):
            b.discard(row(&matrix, i), i)


def count_halves(const word_t[:, ::1] rows):
    """The set bits above and below the diagonal."""
    cdef Matrix matrix = matrix_of(rows)
    cdef int64_t total = 0, below = 0
    cdef const word_t* bits
    cdef int v
    with nogil:
        for v in range(matrix.n):
            bits = row(&matrix, v)
            total += b.count(bits, matrix.words) - b.contains(bits, v)
            below += b.count(bits, v >> 6) + b.popcount(bits[v >> 6] & (b.bit(v) - 1))
    return total - below, below


def from_triangle(int n, const uint8_t[::1] packed):
    """Unpack the lower triangle of the DIMACS binary format. Also lists its loops."""
    rows = blank(n)
    cdef Matrix matrix = matrix_of(rows)
    cdef Py_ssize_t position = 0
    cdef int v, i
    is_looped = np.zeros(n, np.uint8)
    cdef uint8_t[::1] looped = is_looped
    cdef word_t byte
    with nogil:
        for v in range(n):
            for i in range(v // 8 + 1):
                byte = packed[position + i]
                byte = (byte & 0x0f) << 4 | byte >> 4
                byte = (byte & 0x33) << 2 | (byte >> 2) & 0x33
                byte = (byte & 0x55) << 1 | (byte >> 1) & 0x55
                row(&matrix, v)[i >> 3] |= byte << 8 * (i & 7)
            position += v // 8 + 1
            looped[v] = b.contains(row(&matrix, v), v)
            row(&matrix, v)[v >> 6] &= b.bit(v) - 1
    symmetrise(rows)
    return rows, np.flatnonzero(is_looped).astype(np.int32)


def degrees(const word_t[:, ::1] rows):
    cdef Matrix matrix = matrix_of(rows)
    result = np.empty(matrix.n, np.int32)
    cdef vertex_t[::1] degree = result
    cdef int v
    with nogil:
        for v in range(matrix.n):
            degree[v] = b.count(row(&matrix, v), matrix.words)
    return result


def count_edges(const word_t[:, ::1] rows):
    cdef Matrix matrix = matrix_of(rows)
    cdef int64_t ends = 0
    cdef int v
    with nogil:
        for v in range(matrix.n):
            ends += b.count(row(&matrix, v), matrix.words)
    return ends // 2


def complement(const word_t[:, ::1] rows):
    result = blank(rows.shape[0])
    cdef Matrix source = matrix_of(rows), target = matrix_of(result)
    if source.n:
        with nogil:
            b.copy(target.bits, source.bits, <Py_ssize_t>source.n * source.words)
            invert(&target)
    return result


def subgraph(const word_t[:, ::1] rows, const vertex_t[::1] vertices):
    """The graph induced by `vertices`, numbered in their order."""
    result = blank(vertices.shape[0])
    cdef Matrix source = matrix_of(rows), target = matrix_of(result)
    memory = []
    cdef word_t* columns = <word_t*>reserve(memory, 64 * source.words, sizeof(word_t))
    if target.n:
        with nogil:
            induce(&source, &vertices[0], &target, columns)
    return result


def to_csr(const word_t[:, ::1] rows):
    cdef Matrix matrix = matrix_of(rows)
    offsets = np.zeros(matrix.n + 1, np.int64)
    cdef int64_t[::1] start = offsets
    cdef int v
    with nogil:
        for v in range(matrix.n):
            start[v + 1] = start[v] + b.count(row(&matrix, v), matrix.words)
    neighbours = np.empty(start[matrix.n], np.int32)
    cdef vertex_t[::1] out = neighbours
    with nogil:
        for v in range(matrix.n):
            if start[v] < start[v + 1]:
                b.list_members(row(&matrix, v), matrix.words, &out[start[v]])
    return offsets, neighbours


def count_inner_edges(const word_t[:, ::1] rows, const vertex_t[::1] vertices):
    """The edges with both ends among some distinct vertices."""
    cdef Matrix matrix = matrix_of(rows)
    memory = []
    cdef word_t* earlier = <word_t*>reserve(memory, matrix.words, sizeof(word_t))
    cdef int64_t i, edges = 0
    for i in range(vertices.shape[0]):
        edges += b.count_common(earlier, row(&matrix, vertices[i]), matrix.words)
        b.insert(earlier, vertices[i])
    return edges
