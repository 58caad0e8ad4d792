"""Automorphisms by refinement and individualisation (McKay, 1981).

A first path singles out vertices until all cells are single. Then, from its end upwards, each
other choice is followed to a leaf that matches. Every match is checked against the graph, so a
search that is cut short only finds a smaller group.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport control_of
from cython_core.common.matrix cimport Matrix, induce, matrix_of, row
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.structure.equitable cimport (
    Cells, open_cells, pay, refine, single_out, split_cell, wait)

import numpy as np

cdef struct Choice:
    int start, end  # The cell.
    vertex_t first, latest  # Its vertex on the first path, and on the present one.
    uint64_t trace


@cython.final
cdef class Group:
    """The automorphisms that keep the colours, as far as `steps` reach. Colours are 0 to n."""

    cdef Cells cells
    cdef Choice* path
    cdef int n, length
    cdef const int[::1] colours
    cdef vertex_t* first_leaf
    cdef vertex_t* image
    cdef int[::1] leader
    cdef int* failed_at
    cdef Matrix mapped
    cdef word_t* columns
    cdef readonly object orbits  # The lowest vertex of each vertex's orbit.
    cdef readonly object order
    cdef readonly int64_t work

    def __cinit__(self, const word_t[:, ::1] rows, colours, search_control, int64_t steps):
        memory = []
        self.cells.graph, self.cells.control = matrix_of(rows), control_of(search_control)
        self.n, self.colours, self.cells.steps_left = rows.shape[0], colours, steps
        open_cells(&self.cells, memory)
        self.path = <Choice*>reserve(memory, self.n, sizeof(Choice))
        self.first_leaf = <vertex_t*>reserve(memory, 3 * self.n, sizeof(vertex_t))
        self.image, self.failed_at = self.first_leaf + self.n, self.first_leaf + 2 * self.n
        self.mapped = Matrix(NULL, self.n, b.words_for(self.n))
        self.mapped.bits = <word_t*>reserve_raw(memory, <size_t>self.n * self.mapped.words, 8)
        self.columns = <word_t*>reserve_raw(memory, 64 * rows.shape[1], sizeof(word_t))
        self.leader = self.orbits = np.arange(self.n, dtype=np.int32)
        self.order = 1
        cdef int depth, size, v
        with nogil:
            self.follow_first_path()
        for depth in range(self.length - 1, -1, -1):
            with nogil:
                size = self.complete_orbit(depth)
            self.order *= size
        for v in range(self.n):
            self.leader[v] = self.find(v)
        self.work = steps - self.cells.steps_left

    cdef inline int find(self, int v) noexcept nogil:
        while self.leader[v] != v:
            self.leader[v] = self.leader[self.leader[v]]
            v = self.leader[v]
        return v

    cdef void follow_first_path(self) noexcept nogil:
        cdef Cells* cells = &self.cells
        cdef Choice* choice
        cdef int start
        memcpy(cells.keys, &self.colours[0], self.n * sizeof(int))
        wait(cells, 0)
        split_cell(cells, 0, 0)
        refine(cells, 0)
        while cells.n_cells < self.n and cells.steps_left >= 0:
            choice, start = self.path + self.length, 0
            while start < self.n:
                if cells.end[start] - start > choice.end - choice.start:
                    choice.start, choice.end = start, cells.end[start]
                start = cells.end[start]
            choice.first = cells.members[choice.start]
            single_out(cells, choice.start, choice.first, self.length)
            choice.trace = cells.trace
            self.length += 1
        memcpy(self.first_leaf, cells.members, self.n * sizeof(vertex_t))
        if cells.steps_left < 0:
            self.length = 0

    cdef int next_in(self, const Choice* choice, int after) noexcept nogil:
        """The cell's lowest vertex above `after`, or n. Refining only reorders it."""
        cdef int i, lowest = self.n
        for i in range(choice.start, choice.end):
            if after < self.cells.members[i] < lowest:
                lowest = self.cells.members[i]
        return lowest

    cdef int complete_orbit(self, int depth) noexcept nogil:
        """Returns the size of the first path's orbit under what fixes the vertices above it."""
        cdef Choice* choice = self.path + depth
        cdef int i, size = 0, v = self.next_in(choice, -1)
        while v < self.n and pay(&self.cells, (choice.end - choice.start) // 4):
            i = self.find(v)
            if (i != self.find(choice.first) and self.failed_at[i] != depth + 1
                    and not self.find_match(depth, v)):
                self.failed_at[i] = depth + 1
            v = self.next_in(choice, v)
        for i in range(self.n):
            size += self.find(i) == self.find(choice.first)
        return size

    cdef bint find_match(self, int top, int v) noexcept nogil:
        cdef int depth = top
        cdef Choice* choice = self.path + depth
        choice.latest = v
        while self.cells.steps_left >= 0:
            single_out(&self.cells, choice.start, choice.latest, depth)
            if self.cells.trace == choice.trace and self.is_like_first_path(depth + 1):
                if depth + 1 < self.length:
                    depth, choice = depth + 1, choice + 1
                    choice.latest = self.next_in(choice, -1)
                    continue
                if self.adopt_leaf():
                    return True
            while True:
                if depth == top:
                    return False
                choice.latest = self.next_in(choice, choice.latest)
                if choice.latest < self.n:
                    break
                depth, choice = depth - 1, choice - 1
        return False

    cdef inline bint is_like_first_path(self, int depth) noexcept nogil:
        """Equal traces nearly always say so, but they are hashes."""
        if depth == self.length:
            return self.cells.n_cells == self.n
        cdef Choice* choice = self.path + depth
        return (self.cells.opened[choice.start] <= depth
                and self.cells.end[choice.start] == choice.end)

    cdef bint adopt_leaf(self) noexcept nogil:
        """If the map from the first leaf to this one is an automorphism, join its orbits."""
        cdef int v, one, other
        for v in range(self.n):
            self.image[self.first_leaf[v]] = self.cells.members[v]
        if not pay(&self.cells, 4 * <int64_t>self.n * self.mapped.words):
            return False
        induce(&self.cells.graph, self.image, &self.mapped, self.columns)
        for v in range(self.n):
            if self.colours[v] != self.colours[self.image[v]] or memcmp(
                    row(&self.mapped, v), row(&self.cells.graph, v), 8 * self.mapped.words):
                return False
        for v in range(self.n):
            one, other = self.find(v), self.find(self.image[v])
            self.leader[max(one, other)] = min(one, other)
        return True
