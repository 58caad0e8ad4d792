"""Products with a sparse symmetric matrix, and a Cholesky factorisation that can be paused.

Sums run in a fixed order, so every build gives the same bits.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after

import numpy as np


cdef extern from "floats.h" nogil:
    void sum_rows "mc_sum_rows"(float* out, const float* rows, const int* picked,
                                const float* factors, int64_t count) noexcept

cpdef enum:
    COLUMNS = 16
    PANEL = 32


def multiply(const int64_t[::1] offsets, const vertex_t[::1] neighbours, const float[::1] entries,
             const float[:, ::1] vectors):
    """The matrix times a block of COLUMNS vectors. It must have an entry."""
    product = np.empty((vectors.shape[0], COLUMNS), np.float32)
    cdef float[:, ::1] out = product
    cdef int v
    with nogil:
        for v in range(vectors.shape[0]):
            sum_rows(&out[v, 0], &vectors[0, 0], &neighbours[0] + offsets[v],
                     &entries[0] + offsets[v], offsets[v + 1] - offsets[v])
    return product


def add_products(const int64_t[::1] offsets, const vertex_t[::1] neighbours, float[::1] entries,
                 const float[:, ::1] vectors):
    """Add the outer products of the vectors, on the matrix's own pattern."""
    cdef float part[4]
    cdef const float* own
    cdef const float* other
    cdef int v, c
    cdef int64_t at
    with nogil:
        for v in range(vectors.shape[0]):
            own = &vectors[v, 0]
            for at in range(offsets[v], offsets[v + 1]):
                other = &vectors[0, 0] + COLUMNS * neighbours[at]
                for c in range(4):
                    part[c] = (own[c] * other[c] + own[c + 4] * other[c + 4]
                               + (own[c + 8] * other[c + 8] + own[c + 12] * other[c + 12]))
                entries[at] += part[0] + part[1] + (part[2] + part[3])


cdef inline void subtract_eight(double* target, const double* rows, Py_ssize_t stride,
                                Py_ssize_t length) noexcept nogil:
    """Take from the target each of eight rows, times that row's first entry."""
    cdef double factor[8]
    cdef double chunk[256]
    cdef Py_ssize_t j, start = 0, size
    cdef const double* r
    for j in range(8):
        factor[j] = rows[j * stride]
    while start < length:  # A local buffer tells the compiler that nothing overlaps.
        r, size = rows + start, min(length - start, 256)
        for j in range(size):
            chunk[j] = ((factor[0] * r[j] + factor[1] * r[j + stride])
                        + (factor[2] * r[j + 2 * stride] + factor[3] * r[j + 3 * stride])
                        + ((factor[4] * r[j + 4 * stride] + factor[5] * r[j + 5 * stride])
                           + (factor[6] * r[j + 6 * stride] + factor[7] * r[j + 7 * stride])))
        for j in range(size):
            target[start + j] -= chunk[j]
        start += size


def factor_panel(double[:, ::1] matrix, Py_ssize_t first, search_control):
    """Eliminate PANEL rows of the upper triangle, from `first` on.

    False if a pivot is not positive, or if the search is stopped.
    """
    cdef Control* control = control_of(search_control)
    cdef Py_ssize_t i, j, k, n = matrix.shape[0], last = min(first + PANEL, n)
    cdef int64_t work = 0
    cdef double pivot
    cdef bint going = True
    with nogil:
        for k in range(first, last):
            going = matrix[k, k] > 0
            if not going:
                break
            pivot = sqrt(matrix[k, k])
            for j in range(k, n):
                matrix[k, j] /= pivot
            for i in range(k + 1, last):
                pivot = matrix[k, i]
                for j in range(i, n):
                    matrix[i, j] -= pivot * matrix[k, j]
        for i in range(last, n):
            going = going and not stopped_after(control, &work, n)
            if not going:
                break
            for k in range(PANEL // 8):
                subtract_eight(&matrix[i, i], &matrix[first + 8 * k, i], n, n - i)
    return going
