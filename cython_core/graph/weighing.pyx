"""Passes over float weights: their exact sum, and the vertices that outweigh their neighbours."""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from cython_core.common cimport bitset as b
from cython_core.common.adjacency cimport Adjacency, adjacency_of
from cython_core.common.bitset cimport word_t
from cython_core.common.control cimport Control, control_of, now, out_of_time
from cython_core.common.lists cimport around, degree
from cython_core.common.matrix cimport row

import numpy as np


cdef inline bint outweighs(const Adjacency* graph, const double* weights, int v, double limit,
                           int64_t* work) noexcept nogil:
    """Whether v's neighbours weigh at most `limit`. Most vertices fail after one or two."""
    cdef int i
    cdef word_t rest
    for i in range(graph.matrix.words if graph.is_matrix else degree(&graph.lists, v)):
        if graph.is_matrix:
            rest = row(&graph.matrix, v)[i]
            while rest:
                limit -= max(weights[64 * i + b.lowest(rest)], 0.0)
                rest &= rest - 1
                work[0] += 1
        else:
            limit -= max(weights[around(&graph.lists, v)[i]], 0.0)
        work[0] += 1
        if limit < 0:
            return False
    return True


def heavy_vertices(storage, const double[::1] weights, double share, search_control):
    """Those whose neighbours weigh at most this share of them. Some are missed after a stop."""
    cdef Adjacency graph = adjacency_of(storage)
    cdef Control* control = control_of(search_control)
    found = np.zeros(graph.n, np.uint8)
    cdef uint8_t[::1] is_heavy = found
    cdef int64_t work = 0
    cdef int i, v
    with nogil:
        for v in range(graph.n):
            work += 1
            if work > 1 << 15:
                work = 0
                if out_of_time(control.limits, now()):
                    break
            if not graph.is_matrix and v + 16 < graph.n:
                for i in range(min(degree(&graph.lists, v + 16), 2)):
                    b.prefetch(&weights[around(&graph.lists, v + 16)[i]])
            if weights[v] > 0:
                is_heavy[v] = outweighs(&graph, &weights[0], v, share * weights[v], &work)
    return np.flatnonzero(found).astype(np.int32)


def exact_sum(const double[::1] values):
    """The sum of finite floats, rounded once like `math.fsum`."""
    # For each exponent, the sums of the low and the high half of the mantissas.
    table = np.zeros((2048, 2), np.int64)
    cdef int64_t[:, ::1] sums = table
    cdef Py_ssize_t i
    cdef uint64_t bits
    cdef int64_t mantissa, sign
    cdef int exponent
    with nogil:
        for i in range(values.shape[0]):
            memcpy(&bits, &values[i], 8)
            exponent, sign = (bits >> 52) & 2047, 1 - 2 * <int64_t>(bits >> 63)
            mantissa = bits & b.low_bits(52) | <uint64_t>(exponent > 0) << 52
            sums[max(exponent, 1), 0] += sign * (mantissa & 0x3ffffff)
            sums[max(exponent, 1), 1] += sign * (mantissa >> 26)
    cdef object place, total = 0
    for place, (low, high) in enumerate(table.tolist()):
        total += ((high << 26) + low) << place
    return total / (<object>1 << 1075)
