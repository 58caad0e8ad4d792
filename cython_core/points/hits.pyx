"""From the hits of a search, which are by position in its order, to a graph."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport Matrix, matrix_of, row
from cython_core.common.memory cimport reserve
from cython_core.common.simd cimport transpose
from cython_core.points.sink cimport Hit


def add_degrees(const word_t[:, ::1] found, int64_t[::1] degrees):
    cdef Py_ssize_t i
    cdef Hit hit
    with nogil:
        for i in range(found.shape[0]):
            hit = (<const Hit*>&found[i, 0])[0]
            degrees[hit.position] += b.popcount(hit.bits)
            while hit.bits:
                degrees[64 * hit.word + b.lowest(hit.bits)] += 1
                hit.bits &= hit.bits - 1


def add_arcs(const word_t[:, ::1] found, const vertex_t[::1] order, int64_t[::1] ends,
             vertex_t[::1] neighbours):
    """`ends` has where the list of each position ends so far."""
    cdef Py_ssize_t i, other
    cdef int64_t end
    cdef vertex_t v
    cdef Hit hit
    with nogil:
        for i in range(found.shape[0]):
            hit = (<const Hit*>&found[i, 0])[0]
            b.prefetch(&neighbours[0] + ends[min(hit.position + 16, ends.shape[0] - 1)])
            v, end = order[hit.position], ends[hit.position]
            while hit.bits:
                other = 64 * hit.word + b.lowest(hit.bits)
                neighbours[end], neighbours[ends[other]] = order[other], v
                end += 1
                ends[other] += 1
                hit.bits &= hit.bits - 1
            ends[hit.position] = end


def renumber_columns(word_t[:, ::1] rows, const vertex_t[::1] order):
    """Move column i to `order[i]`, in place. In a transposed strip of rows, a column is a word."""
    cdef Matrix matrix = matrix_of(rows)
    cdef int i, w, top, height, used = b.words_for(matrix.n)
    memory = []
    cdef word_t* old = <word_t*>reserve(memory, 64 * used, sizeof(word_t))
    cdef word_t* new = <word_t*>reserve(memory, 64 * used, sizeof(word_t))
    for top in range(0, matrix.n, 64):
        with nogil:
            height = min(64, matrix.n - top)
            for w in range(used):
                for i in range(height):
                    old[64 * w + i] = row(&matrix, top + i)[w]
                transpose(old + 64 * w)
            b.clear(new + 64 * (used - 1), 64)
            for i in range(matrix.n):
                new[order[i]] = old[i]
            for w in range(used):
                transpose(new + 64 * w)
                for i in range(height):
                    row(&matrix, top + i)[w] = new[64 * w + i]
        PyErr_CheckSignals()
