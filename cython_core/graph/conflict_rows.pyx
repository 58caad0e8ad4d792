"""Completing a cover of the conflicts by cliques, in time that is linear in their number.

A row starts from a vertex, and takes those of its later neighbours whose conflict with it is still
open. Each conflict that a row closes pays for a fixed number of lookups, and the row ends when they
are spent. So no conflict is left out, and no graph takes long.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.lists cimport Lists, lists_of
from cython_core.common.memory cimport reserve

import numpy as np

cdef enum:
    LOOKUPS_A_CONFLICT = 48
    BETWEEN_SIGNALS = 1 << 20


@cython.final
cdef class OpenConflicts:
    """Each conflict is listed at its lower end, and each list ascends."""

    cdef Lists later
    cdef list memory
    cdef uint8_t* is_closed
    cdef int64_t* waiting  # The places of one vertex's open conflicts, the next one last.
    cdef int64_t* places  # Those of a candidate's conflicts with the members of a row.
    cdef int64_t n_open, unpolled

    def __cinit__(self, offsets, neighbours):
        self.memory = memory = [offsets, neighbours]
        self.later, self.n_open = lists_of(offsets, neighbours), len(neighbours)
        self.is_closed = <uint8_t*>reserve(memory, self.n_open, 1)
        self.waiting = <int64_t*>reserve(memory, 2 * <size_t>self.later.n, sizeof(int64_t))
        self.places = self.waiting + self.later.n

    cdef int poll(self, int64_t work) except -1 nogil:
        self.unpolled += work
        if self.unpolled >= BETWEEN_SIGNALS:
            self.unpolled = 0
            with gil:
                PyErr_CheckSignals()
        return 0

    cdef int64_t find(self, int u, int v, int64_t low) noexcept nogil:
        """The place of v in u's list, from `low` on, or -1. It is quickest near `low`."""
        cdef const vertex_t* listed = self.later.neighbours
        cdef int64_t middle, high = low, step = 1, end = self.later.offsets[u + 1]
        while high < end and listed[high] < v:
            low, high, step = high + 1, min(high + step, end), 4 * step
        while low < high:
            middle = (low + high) // 2
            if listed[middle] < v:
                low = middle + 1
            else:
                high = middle
        return low if low < end and listed[low] == v else -1

    cdef bint close_one(self, int64_t place) noexcept nogil:
        cdef bint was_open = not self.is_closed[place]
        self.is_closed[place] = True
        self.n_open -= was_open
        return was_open

    def close(self, const int[::1] sizes, const vertex_t[::1] members):
        """The conflicts within these cliques. The members of each must ascend."""
        cdef int64_t row, i, j, place, end = 0
        with nogil:
            for row in range(sizes.shape[0]):
                end += sizes[row]
                for i in range(end - sizes[row], end):
                    place = self.later.offsets[members[i]] - 1
                    for j in range(i + 1, end):
                        place = self.find(members[i], members[j], place + 1)
                        if place < 0:
                            with gil:
                                raise AssertionError("a row is no clique of conflicts")
                        self.close_one(place)
                    self.poll(end - i)

    cdef int grow_row(self, vertex_t* row, int* n_waiting) except -1 nogil:
        """From the vertex in `row`. Returns its size, and removes its members from `waiting`."""
        cdef int i, v, size = 1, top = n_waiting[0], at = top
        cdef int64_t credit = 1
        while at and credit > 0:
            at -= 1
            v, i = self.later.neighbours[self.waiting[at]], 1
            self.places[0] = self.waiting[at]
            while i < size:
                self.places[i] = self.find(row[i], v, self.later.offsets[row[i]])
                if self.places[i] < 0:
                    break
                i += 1
            credit -= i
            self.poll(i)
            if i == size:
                for i in range(size):
                    credit += LOOKUPS_A_CONFLICT * self.close_one(self.places[i])
                row[size] = v
                size += 1
        n_waiting[0] = at
        for i in range(at, top):
            if not self.is_closed[self.waiting[i]]:
                self.waiting[n_waiting[0]] = self.waiting[i]
                n_waiting[0] += 1
        return size

    def cover(self):
        """Cliques that close all: their sizes, and their members one clique after another."""
        sizes, members = np.empty(self.n_open, np.int32), np.empty(2 * self.n_open, np.int32)
        cdef int[::1] size = sizes
        cdef vertex_t[::1] member = members
        cdef int64_t place, n_rows = 0, used = 0
        cdef int v, n_waiting = 0
        with nogil:
            for v in range(self.later.n):
                for place in range(self.later.offsets[v + 1] - 1, self.later.offsets[v] - 1, -1):
                    self.waiting[n_waiting] = place
                    n_waiting += not self.is_closed[place]
                while n_waiting:
                    member[used] = v
                    size[n_rows] = self.grow_row(&member[used], &n_waiting)
                    used += size[n_rows]
                    n_rows += 1
        return sizes[:n_rows], members[:used]
