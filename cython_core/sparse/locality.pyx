"""Breadth-first numbers, which keep neighbours close in memory."""

cimport cython
from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, must_stop, stopped_after
from cython_core.common.lists cimport Lists, around, degree, lists_of

import numpy as np

cdef enum:
    AHEAD = 8  # How far the search looks ahead, in its queue and among the next roots.
    STEPS_A_VERTEX = 24  # Finding its list misses the cache.


cdef inline void prefetch_neighbours(const Lists* graph, const vertex_t* number,
                                     int v) noexcept nogil:
    cdef int i
    for i in range(min(degree(graph, v), 16)):
        b.prefetch(number + around(graph, v)[i])
        b.prefetch(graph.offsets + around(graph, v)[i])


@cython.final
cdef class BreadthFirst:
    cdef Lists graph
    cdef Control* control
    cdef tuple inputs, outputs
    cdef vertex_t[::1] number
    cdef int root, head, tail
    cdef readonly int64_t work

    def __cinit__(self, offsets, neighbours, search_control):
        self.inputs = offsets, neighbours, search_control
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.outputs = (np.empty(self.graph.n, np.int32), np.zeros(self.graph.n + 1, np.int64),
                        np.empty(len(neighbours), np.int32))
        self.number = np.full(self.graph.n, -1, np.int32)

    def run(self, int64_t steps):
        """Go on for about this many steps. True once it has ended or the search has stopped."""
        cdef Lists graph = self.graph
        cdef vertex_t[::1] queue = self.outputs[0], out = self.outputs[2], number = self.number
        cdef int64_t[::1] start = self.outputs[1]
        cdef int i, u, v, scout, root = self.root, head = self.head, tail = self.tail
        cdef int64_t work = 0, unpolled = 0
        cdef bint is_stopped = must_stop(self.control)
        with nogil:
            while head < graph.n and work < steps and not is_stopped:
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
                work += STEPS_A_VERTEX + degree(&graph, v)
                is_stopped = stopped_after(self.control, &unpolled, 8 + degree(&graph, v))
                head += 1
        self.root, self.head, self.tail, self.work = root, head, tail, self.work + work
        return head == graph.n or is_stopped

    def outcome(self):
        """The vertices in breadth-first order, and the lists in those numbers. None if stopped."""
        return self.outputs if self.head == self.graph.n else None
