"""Elimination orders. Eliminating a vertex joins all its remaining neighbours, its bag."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.heap cimport Heap, open_heap, pop, set_key
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport Rng, below
from cython_core.common.vector cimport Vector, make_room, push, release

import numpy as np

cpdef enum:
    LEAST_DEGREE, LEAST_FILL, SWEEP

cdef double TOO_WIDE = 1e18


@cython.final
cdef class _FillGraph:
    cdef int n, widest
    cdef Vector* lists  # An eliminated vertex keeps its bag here.
    cdef int64_t* mark
    cdef int* level  # In a sweep, the distance from where it starts.
    cdef bint is_sweep, counts_fill
    cdef int64_t stamp, work
    cdef Heap heap
    cdef Rng rng
    cdef list memory

    def __cinit__(self, int n, int widest, uint64_t seed):
        self.memory, self.widest, self.rng = [], widest, seed
        self.lists = <Vector*>reserve(self.memory, n, sizeof(Vector))
        self.n = n
        self.mark = <int64_t*>reserve(self.memory, n, sizeof(int64_t))
        self.level = <int*>reserve(self.memory, n, sizeof(int))
        open_heap(&self.heap, n, self.memory)

    def __dealloc__(self):
        cdef int v
        for v in range(self.n):
            release(self.lists + v)

    cdef void mark_neighbours(self, int v) noexcept nogil:
        cdef int i
        self.stamp += 1
        self.work += self.lists[v].size
        for i in range(self.lists[v].size):
            self.mark[self.lists[v].items[i]] = self.stamp

    cdef void rank(self, int v) noexcept nogil:
        """Long lists are not read: their edges count as fill."""
        cdef Vector* bag = self.lists + v
        cdef Vector* other
        cdef int i, j, missing = bag.size * (bag.size - 1) if bag.size <= self.widest else 0
        cdef double key = bag.size + below(&self.rng, 1024) / 512.0
        if bag.size > self.widest:
            key = TOO_WIDE
        elif bag.size <= 2:
            key = bag.size - 3
        elif self.is_sweep:
            key += 100.0 * self.level[v]
        elif self.counts_fill:
            self.mark_neighbours(v)
            for i in range(bag.size):
                other = self.lists + bag.items[i]
                self.work += min(other.size, 256)
                for j in range(other.size if other.size <= 256 else 0):
                    missing -= self.mark[other.items[j]] == self.stamp
            key += 10.0 * missing
        set_key(&self.heap, v, key)

    cdef bint eliminate(self, int v) noexcept nogil:
        cdef Vector* bag = self.lists + v
        cdef Vector* other
        cdef int i, j
        for i in range(bag.size):
            other, j = self.lists + bag.items[i], 0
            while other.items[j] != v:
                j += 1
            other.size -= 1
            other.items[j] = other.items[other.size]
            self.mark_neighbours(bag.items[i])
            if not make_room(other, bag.size):
                return False
            for j in range(bag.size):
                if j != i and self.mark[bag.items[j]] != self.stamp:
                    push(other, bag.items[j])
        for i in range(bag.size):
            self.rank(bag.items[i])
        return True

    cdef int measure_from(self, int start, vertex_t* queue) noexcept nogil:
        """Set the levels of start's component. Returns a farthest vertex of least degree."""
        cdef int i, u, v, head = 0, tail = 1, farthest = start
        self.stamp += 1
        queue[0], self.level[start], self.mark[start] = start, 1, self.stamp
        while head < tail:
            v = queue[head]
            head += 1
            if (self.level[v] > self.level[farthest]
                    or self.lists[v].size < self.lists[farthest].size):
                farthest = v
            for i in range(self.lists[v].size):
                u = self.lists[v].items[i]
                if self.mark[u] != self.stamp:
                    queue[tail], self.level[u], self.mark[u] = u, self.level[v] + 1, self.stamp
                    tail += 1
        return farthest

    cdef void start_sweep(self, vertex_t* queue) noexcept nogil:
        cdef int v
        self.is_sweep = True
        for v in range(self.n):
            if self.heap.place[v] and not self.level[v]:
                self.measure_from(self.measure_from(self.measure_from(v, queue), queue), queue)
        for v in range(self.n):
            if self.heap.place[v]:
                self.rank(v)


def eliminate(const int64_t[::1] offsets, const vertex_t[::1] neighbours, int widest, int method,
              uint64_t seed, search_control):
    """An order and its bags as lists by position, and the steps that finding them took.

    A sweep crosses the graph from one end, which suits grids.
    The order is None if a bag exceeds `widest`, or if the search is stopped.
    """
    cdef Lists graph = lists_of(offsets, neighbours)
    cdef Control* control = control_of(search_control)
    cdef _FillGraph fill = _FillGraph(graph.n, widest, seed)
    ordered, starts = np.empty(graph.n, np.int32), np.zeros(graph.n + 1, np.int64)
    cdef vertex_t[::1] order = ordered
    cdef int64_t[::1] start = starts
    cdef int i, v, done = 0
    cdef int64_t polled = 0, work = 0
    cdef bint going = True
    fill.counts_fill = method == LEAST_FILL
    with nogil:
        for v in range(graph.n):
            going = going and not stopped_after(control, &work, 32)
            going = going and make_room(fill.lists + v, degree(&graph, v))
            for i in range(degree(&graph, v) if going else 0):
                push(fill.lists + v, around(&graph, v)[i])
        for v in range(graph.n):
            going = going and not stopped_after(control, &work, 32 + fill.work - polled)
            polled = fill.work
            if going:
                fill.rank(v)
        while going and done < graph.n:
            if method == SWEEP and not fill.is_sweep and fill.heap.key[fill.heap.items[0]] >= 0:
                fill.start_sweep(&order[done])
            v = order[done] = pop(&fill.heap)
            start[done + 1] = start[done] + fill.lists[v].size
            going = (fill.lists[v].size <= widest and fill.eliminate(v)
                     and not stopped_after(control, &work, 32 + fill.work - polled))
            polled = fill.work
            done += 1
    if not going:
        return None, fill.work + 100 * <int64_t>graph.n
    members = np.empty(start[done], np.int32)
    cdef vertex_t[::1] out = members
    for done in range(graph.n):
        for i in range(fill.lists[order[done]].size):
            out[start[done] + i] = fill.lists[order[done]].items[i]
    return (ordered, starts, members), fill.work + 100 * <int64_t>graph.n
