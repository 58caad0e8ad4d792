"""The heaviest chain of an order: a path whose vertices come in that order.

Every clique is a chain, so that is a bound. If the order is transitive, every chain is a clique,
and the graph is solved. Repeated lexicographic searches of the complement find such an order in a
comparability graph (Dusart and Habib, 2017).
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    Control, control_of, record, stopped_after, value_of, weight_of)
from cython_core.common.matrix cimport Matrix, matrix_of, row
from cython_core.common.memory cimport reserve

import numpy as np


cdef inline int put_conflicts_first(const word_t* near, vertex_t* cell, int size,
                                    vertex_t* spare) noexcept nogil:
    cdef int i, v, n_first = 0, n_last = 0
    for i in range(size):
        v = cell[n_first] = spare[n_last] = cell[i]
        n_last += b.contains(near, v)
        n_first = i + 1 - n_last
    memcpy(cell + n_first, spare, n_last * sizeof(vertex_t))
    return n_first


def search_again(const word_t[:, ::1] rows, previous, search_control):
    """A lexicographic breadth-first order of the complement. Ties go to the last of `previous`."""
    cdef Matrix graph = matrix_of(rows)
    cdef Control* control = control_of(search_control)
    ordered = previous[::-1].copy()
    cdef vertex_t[::1] order = ordered, spare = np.empty(graph.n, np.int32)
    # The cells of two or more vertices, as pairs of a start and an end; before and after a pivot.
    cdef int[:, ::1] cells = np.zeros((2, graph.n + 4), np.int32)
    cdef int* old = &cells[0, 0]
    cdef int* new = &cells[1, 0]
    cdef int i, start, middle, end, pivot = 0, n_old = 2, n_new
    cdef int64_t work = 0
    old[1] = graph.n
    with nogil:
        while n_old and not stopped_after(control, &work, graph.n):
            n_new = 0
            for i in range(0, n_old, 2):
                start, end = max(old[i], pivot + 1), old[i + 1]
                middle = start + put_conflicts_first(
                    row(&graph, order[pivot]), &order[0] + start, end - start, &spare[0])
                new[n_new], new[n_new + 1] = start, middle
                n_new += 2 * (middle - start > 1)
                new[n_new], new[n_new + 1] = middle, end
                n_new += 2 * (end - middle > 1)
            old, new, n_old, pivot = new, old, n_new, pivot + 1
    return ordered


def heaviest_chain(const word_t[:, ::1] rows, const vertex_t[::1] order, search_control):
    """Its weight, or None if stopped. The clique that its vertices give is offered."""
    cdef Matrix graph = matrix_of(rows)
    cdef Control* control = control_of(search_control)
    memory = []
    cdef word_t* seen = <word_t*>reserve(memory, graph.words, sizeof(word_t))
    cdef int64_t* height = <int64_t*>reserve(memory, graph.n, sizeof(int64_t))
    cdef vertex_t* below = <vertex_t*>reserve(memory, 2 * graph.n, sizeof(vertex_t))
    cdef vertex_t* clique = below + graph.n
    cdef int w, u, v, top = order[0], size = 0, done = 0
    cdef int64_t highest, work = 0
    cdef word_t rest
    with nogil:
        while done < graph.n and not stopped_after(control, &work, graph.n):
            v, highest = order[done], 0
            below[v] = -1
            for w in range(graph.words):
                rest = row(&graph, v)[w] & seen[w]
                while rest:
                    u = 64 * w + b.lowest(rest)
                    rest &= rest - 1
                    if height[u] > highest:
                        highest, below[v] = height[u], u
            height[v] = highest + weight_of(control, v)
            top = v if height[v] > height[top] else top
            b.insert(seen, v)
            done += 1
        v = top if done else -1
        while v >= 0:
            if b.contains(seen, v):
                clique[size] = v
                size += 1
                b.intersect(seen, seen, row(&graph, v), graph.words)
            v = below[v]
        record(control, clique, size, value_of(control, clique, size))
    return height[top] if done == graph.n else None
