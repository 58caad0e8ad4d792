"""Breadth-first searches: numbers that keep neighbours close in memory, and regions."""

from libc.stdint cimport int64_t, uint8_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.lists cimport Lists, around, degree, lists_of

import numpy as np

# How far the search looks ahead, in its queue and among the next roots.
cdef enum:
    AHEAD = 8


cdef inline void prefetch_neighbours(const Lists* graph, const vertex_t* number,
                                     int v) noexcept nogil:
    cdef int i
    for i in range(min(degree(graph, v), 16)):
        b.prefetch(number + around(graph, v)[i])
        b.prefetch(graph.offsets + around(graph, v)[i])


def breadth_first(const int64_t[::1] offsets, const vertex_t[::1] neighbours, search_control):
    """The vertices in breadth-first order, and the lists in those numbers. None if stopped."""
    cdef Lists graph = lists_of(offsets, neighbours)
    cdef Control* control = control_of(search_control)
    outcome = (np.empty(graph.n, np.int32), np.zeros(graph.n + 1, np.int64),
               np.empty(neighbours.shape[0], np.int32))
    cdef vertex_t[::1] queue = outcome[0], out = outcome[2], number = np.full(graph.n, -1, np.int32)
    cdef int64_t[::1] start = outcome[1]
    cdef int i, u, v, root = 0, scout = 0, head = 0, tail = 0
    cdef int64_t work = 0
    with nogil:
        while head < graph.n and not stopped_after(control, &work, 8):
            if head == tail:
                while number[root] >= 0:
                    root += 1
                number[root], queue[tail] = tail, root
                tail += 1
                scout = root + 1
                while scout < graph.n and number[scout] >= 0:
                    scout += 1
                if scout < graph.n:
                    prefetch_neighbours(&graph, &number[0], scout)
            v = queue[head]
            if head + AHEAD < tail:
                b.prefetch(around(&graph, queue[min(head + 2 * AHEAD, tail - 1)]))
                prefetch_neighbours(&graph, &number[0], queue[head + AHEAD])
            prefetch_neighbours(&graph, &number[0], v)
            for i in range(degree(&graph, v)):
                u = around(&graph, v)[i]
                if number[u] < 0:
                    number[u], queue[tail] = tail, u
                    tail += 1
                    b.prefetch(around(&graph, u))
                out[start[head] + i] = number[u]
            start[head + 1] = start[head] + degree(&graph, v)
            work += degree(&graph, v)
            head += 1
    return outcome if head == graph.n else None


def free_region(const int64_t[::1] offsets, const vertex_t[::1] neighbours,
                const uint8_t[::1] chosen, int centre, int size):
    """Of the `size` vertices nearest the centre, those with no chosen neighbour further out."""
    cdef Lists graph = lists_of(offsets, neighbours)
    region = np.empty(size, np.int32)
    cdef vertex_t[::1] queue = region
    cdef uint8_t[::1] is_inside = np.zeros(graph.n, np.uint8)
    cdef int i, u, v, head = 0, tail = 1, kept = 0
    cdef bint is_free
    with nogil:
        queue[0], is_inside[centre] = centre, True
        while head < tail:
            v, is_free = queue[head], True
            head += 1
            for i in range(degree(&graph, v)):
                u = around(&graph, v)[i]
                if not is_inside[u] and tail < size:
                    queue[tail], is_inside[u] = u, True
                    tail += 1
                is_free &= is_inside[u] >= chosen[u]
            queue[kept] = v
            kept += is_free
    return region[:kept]
