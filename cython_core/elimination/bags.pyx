"""Elimination orders. Eliminating a vertex joins all its remaining neighbours, its bag.

The largest bag is the order's width, and dynamic programming is exponential in it (Bertelè and
Brioschi, 1972). Orders are greedy, by degree or by the edges that they add, or sweep along a
breadth-first search. A hub's list is not read for each neighbour.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.heap cimport Heap, open_heap, pop, set_key
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.memory cimport allocate, reserve
from cython_core.common.rng cimport Rng, below
from cython_core.common.vector cimport Vector, make_room, push, release

import numpy as np

cpdef enum:
    LEAST_DEGREE, LEAST_FILL, SWEEP

cdef double TOO_WIDE = 1e18

# A longer list is tidied only now and then. Until then it holds repeats and eliminated vertices.
cdef enum:
    HUB = 512


@cython.final
cdef class Ordering:
    """Seeks an order whose bags hold at most `widest` vertices.

    A sweep crosses the graph from one end, which suits grids.
    """

    cdef Lists graph
    cdef Control* control
    cdef int n, widest, method, n_copied, n_ranked, n_eliminated
    cdef vertex_t[::1] order
    cdef int* junk  # An upper limit on the entries of a hub's list that tidying would drop.
    cdef Vector* lists  # An eliminated vertex keeps its bag here.
    cdef int64_t* mark
    cdef int* level  # In a sweep, the distance from where it starts.
    cdef bint is_sweep, has_failed
    cdef int64_t stamp
    cdef readonly int64_t work
    cdef Heap heap
    cdef Rng rng
    cdef list memory

    def __cinit__(self, offsets, neighbours, int widest, int method, uint64_t seed, search_control):
        self.memory = [offsets, neighbours, search_control]
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.widest, self.method, self.rng = widest, method, seed
        cdef int n = self.graph.n
        self.order = np.empty(n, np.int32)
        self.junk = <int*>reserve(self.memory, n, sizeof(int))
        self.lists = <Vector*>allocate(n, sizeof(Vector))
        self.n = n
        self.mark = <int64_t*>reserve(self.memory, n, sizeof(int64_t))
        self.level = <int*>reserve(self.memory, n, sizeof(int))
        open_heap(&self.heap, n, self.memory)

    def __dealloc__(self):
        cdef int v
        for v in range(self.n):
            release(self.lists + v)
        free(self.lists)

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
        elif self.method == LEAST_FILL:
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
            if other.size > HUB:
                if not self.add_to_hub(bag, bag.items[i]):
                    return False
                continue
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

    cdef bint add_to_hub(self, const Vector* bag, int hub) noexcept nogil:
        cdef Vector* listed = self.lists + hub
        cdef int i, u, kept = 0
        if not make_room(listed, bag.size):
            return False
        for i in range(bag.size):
            if bag.items[i] != hub:
                push(listed, bag.items[i])
        self.junk[hub] += bag.size
        self.work += bag.size
        if 2 * <int64_t>self.junk[hub] > listed.size:
            self.stamp += 1
            for i in range(listed.size):
                u = listed.items[kept] = listed.items[i]
                kept += self.heap.place[u] > 0 and self.mark[u] != self.stamp
                self.mark[u] = self.stamp
            listed.size, self.junk[hub] = kept, 0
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
                if self.mark[u] != self.stamp and self.heap.place[u]:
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

    cdef bint take_step(self) noexcept nogil:
        """Each vertex is copied, then each is ranked, then each is eliminated. False on failure."""
        cdef int i, v = self.n_copied
        self.work += 33
        if v < self.n:
            if not make_room(self.lists + v, degree(&self.graph, v)):
                return False
            for i in range(degree(&self.graph, v)):
                push(self.lists + v, around(&self.graph, v)[i])
            self.n_copied += 1
        elif self.n_ranked < self.n:
            self.rank(self.n_ranked)
            self.n_ranked += 1
        else:
            if (self.method == SWEEP and not self.is_sweep
                    and self.heap.key[self.heap.items[0]] >= 0):
                self.start_sweep(&self.order[self.n_eliminated])
            v = self.order[self.n_eliminated] = pop(&self.heap)
            self.n_eliminated += 1
            return self.lists[v].size <= self.widest and self.eliminate(v)
        return True

    def run(self, int64_t steps):
        """Go on for about this many steps. True once it has ended, for whatever reason."""
        cdef int64_t before, unpolled = 0, pause = self.work + steps
        with nogil:
            while self.n_eliminated < self.n and not self.has_failed and self.work < pause:
                before = self.work
                self.has_failed = (not self.take_step()
                                   or stopped_after(self.control, &unpolled, self.work - before))
        return self.has_failed or self.n_eliminated == self.n

    def bags(self):
        """The order, and its bags as lists by position. None if it has failed."""
        if self.has_failed or self.n_eliminated < self.n:
            return None
        starts = np.zeros(self.n + 1, np.int64)
        cdef int64_t[::1] start = starts
        cdef int i, position
        for position in range(self.n):
            start[position + 1] = start[position] + self.lists[self.order[position]].size
        members = np.empty(start[self.n], np.int32)
        cdef vertex_t[::1] out = members
        with nogil:
            for position in range(self.n):
                for i in range(self.lists[self.order[position]].size):
                    out[start[position] + i] = self.lists[self.order[position]].items[i]
        return np.asarray(self.order), starts, members
