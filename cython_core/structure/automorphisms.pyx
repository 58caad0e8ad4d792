"""Automorphisms by refinement and individualisation (McKay, 1981).

A first path singles out vertices until all cells are single. Then, from its end upwards, each
other choice is followed to a leaf that matches. Every match is checked against the graph, so a
search that is cut short only finds a smaller group.

Where refinement tells little apart, as in designs, that tree is large. Then random paths take
over, after Anders and Schweitzer (2021): two that end in leaves of the same trace give a random
automorphism, and by the birthday paradox that takes only the square root of the leaves.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport control_of
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.matrix cimport Matrix, induce, matrix_of, row
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.common.rng cimport Rng, below, scramble
from cython_core.structure.equitable cimport (
    Cells, Course, degree_in, open_cells, pay, refine, single_out, split_cell, wait)

import numpy as np

cdef enum:
    KEPT_LEAVES = 512
    # After this many random automorphisms in a row that join no orbits, they are likely complete.
    IDLE_MATCHES = 4

cdef struct Choice:
    int start, end  # The cell.
    vertex_t first, latest  # Its vertex on the first path, and on the present one.
    uint64_t trace
    Course course


@cython.final
cdef class Group:
    """The automorphisms that keep the colours, as far as `steps` reach. Colours are 0 to n.

    With `patience`, random paths take over once the search has cost that many first paths. They
    add to the orbits, and not to the order. The first rows of `generators`, if given, receive the
    automorphisms that joined orbits, as far as they have room. The graph is a bit matrix, or a pair
    of offsets and neighbours.
    """

    cdef Cells cells
    cdef Choice* path
    cdef int n, length, n_joins
    cdef const int[::1] colours
    cdef vertex_t* first_leaf
    cdef vertex_t* image
    cdef int[::1] leader
    cdef int* failed_at
    cdef Matrix mapped
    cdef word_t* columns
    cdef word_t* cell
    cdef readonly object orbits  # The lowest vertex of each vertex's orbit.
    cdef readonly object order
    cdef vertex_t* generators
    cdef int most_generators
    cdef readonly int n_generators
    cdef readonly bint is_complete  # The generators give the whole group.
    cdef readonly int base
    cdef readonly object suborbits  # If so, these are the orbits of all that fixes the base.
    cdef readonly int64_t work

    def __cinit__(self, graph, colours, search_control, int64_t steps,
                  int64_t patience=0, vertex_t[:, ::1] generators=None):
        memory = []
        self.generators = NULL if generators is None else &generators[0, 0]
        self.most_generators = 0 if generators is None else generators.shape[0]
        self.n, self.colours, self.cells.steps_left = len(colours), colours, steps
        self.cells.control = control_of(search_control)
        self.cells.graph = self.mapped = Matrix(NULL, self.n, b.words_for(self.n))
        if isinstance(graph, tuple):
            self.cells.lists = lists_of(graph[0], graph[1])
        else:
            self.cells.graph = matrix_of(graph)
            self.mapped.bits = <word_t*>reserve_raw(memory, <size_t>self.n * self.mapped.words, 8)
        self.columns = <word_t*>reserve(memory, 64 * self.cells.graph.words, sizeof(word_t))
        self.cell = <word_t*>reserve(memory, self.mapped.words, sizeof(word_t))
        open_cells(&self.cells, memory)
        self.path = <Choice*>reserve(memory, self.n, sizeof(Choice))
        self.first_leaf = <vertex_t*>reserve(memory, 3 * self.n, sizeof(vertex_t))
        self.image, self.failed_at = self.first_leaf + self.n, self.first_leaf + 2 * self.n
        self.leader = self.orbits = np.arange(self.n, dtype=np.int32)
        self.order = 1
        cdef int depth, size
        with nogil:
            self.follow_first_path()
        cdef int64_t left = self.cells.steps_left, saved = 0
        if patience and steps - left < left // patience:
            saved = left - patience * (steps - left)
        self.cells.steps_left -= saved
        for depth in range(self.length - 1, -1, -1):
            if not depth and generators is not None:
                self.base, self.suborbits = self.path.first, self.flattened().copy()
            with nogil:
                size = self.complete_orbit(depth)
            self.order *= size
        cdef bint was_cut_short = self.cells.steps_left < 0
        self.is_complete = not was_cut_short and self.n_generators < self.most_generators
        self.cells.steps_left += saved
        cdef vertex_t* leaves
        if was_cut_short and self.cells.steps_left > 0:
            leaves = <vertex_t*>reserve_raw(memory, <size_t>KEPT_LEAVES * self.n, sizeof(vertex_t))
            with nogil:
                self.match_random_leaves(leaves)
        self.flattened()
        self.work = steps - self.cells.steps_left

    cdef flattened(self):
        cdef int v
        for v in range(self.n):
            self.leader[v] = self.find(v)
        return self.orbits

    cdef inline int find(self, int v) noexcept nogil:
        while self.leader[v] != v:
            self.leader[v] = self.leader[self.leader[v]]
            v = self.leader[v]
        return v

    cdef void follow_first_path(self) noexcept nogil:
        cdef Cells* cells = &self.cells
        cdef Choice* choice
        cdef Course first_course
        first_course.is_known = False
        memcpy(cells.keys, &self.colours[0], self.n * sizeof(int))
        wait(cells, 0)
        split_cell(cells, 0, 0)
        refine(cells, 0, &first_course)
        while cells.n_cells < self.n and cells.steps_left >= 0:
            choice = self.path + self.length
            self.choose_cell(choice)
            choice.first = cells.members[choice.start]
            single_out(cells, choice.start, choice.first, self.length, &choice.course)
            choice.trace = cells.trace
            self.length += 1
        memcpy(self.first_leaf, cells.members, self.n * sizeof(vertex_t))
        if cells.steps_left < 0:
            self.length = 0

    cdef void choose_cell(self, Choice* choice) noexcept nogil:
        """A vertex that splits many others makes the path short. Of such cells, the largest."""
        cdef Cells* cells = &self.cells
        cdef int size, rank, most = -1, start = 0
        while start < self.n:
            size = cells.end[start] - start
            if size > 1:
                rank = degree_in(cells, cells.members[start])
                rank = b.highest(1 + min(rank, self.n - 1 - rank))  # Only its order counts.
                if rank > most or rank == most and size > choice.end - choice.start:
                    most, choice.start, choice.end = rank, start, start + size
                cells.steps_left -= 4 if cells.graph.bits == NULL else cells.graph.words
            start += size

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
        cdef int i, v, size = 0
        cdef word_t* cell = self.cell
        b.clear(cell, self.mapped.words)
        for i in range(choice.start, choice.end):
            b.insert(cell, self.cells.members[i])
        for v in range(self.n if pay(&self.cells, self.n) else 0):
            i = self.find(v)
            if (b.contains(cell, v) and i != self.find(choice.first) and self.cells.steps_left >= 0
                    and self.failed_at[i] != depth + 1 and not self.find_match(depth, v)):
                self.failed_at[i] = depth + 1
        for i in range(self.n):
            size += self.find(i) == self.find(choice.first)
        return size

    cdef bint find_match(self, int top, int v) noexcept nogil:
        cdef int depth = top
        cdef Choice* choice = self.path + depth
        choice.latest = v
        while self.cells.steps_left >= 0:
            if (single_out(&self.cells, choice.start, choice.latest, depth, &choice.course)
                    and self.cells.trace == choice.trace and self.is_like_first_path(depth + 1)):
                if depth + 1 < self.length:
                    depth, choice = depth + 1, choice + 1
                    choice.latest = self.next_in(choice, -1)
                    continue
                if self.adopt_leaf(self.first_leaf):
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

    cdef uint64_t follow_random_path(self, Rng* rng) noexcept nogil:
        """Returns a hash of its traces."""
        cdef Cells* cells = &self.cells
        cdef Choice choice = self.path[0]
        cdef uint64_t traces = 0
        cdef int depth = 0, v
        while True:
            choice.course.is_known = False
            v = cells.members[choice.start + below(rng, choice.end - choice.start)]
            single_out(cells, choice.start, v, depth, &choice.course)
            traces, depth = scramble(traces + cells.trace), depth + 1
            if cells.n_cells == self.n or cells.steps_left < 0:
                return traces
            self.choose_cell(&choice)

    cdef void match_random_leaves(self, vertex_t* leaves) noexcept nogil:
        cdef uint64_t hashes[KEPT_LEAVES]
        cdef uint64_t traces
        cdef int i, joins, n_kept = 0, idle = 0
        cdef Rng rng = 0
        while self.length and idle < IDLE_MATCHES:
            traces = self.follow_random_path(&rng)
            if not pay(&self.cells, n_kept):
                return
            i, joins = 0, self.n_joins
            while i < n_kept and hashes[i] != traces:
                i += 1
            if i < n_kept:
                self.adopt_leaf(leaves + <size_t>i * self.n)
                idle = idle + 1 if self.n_joins == joins else 0
            elif i < KEPT_LEAVES:
                memcpy(leaves + <size_t>i * self.n, self.cells.members, self.n * sizeof(vertex_t))
                hashes[i], n_kept = traces, i + 1

    cdef bint keeps_graph(self) noexcept nogil:
        """Whether `image` is an automorphism."""
        cdef const Lists* lists = &self.cells.lists
        cdef int* marks = self.cells.tally
        cdef int i, v, missing = 0
        for v in range(self.n):
            marks[v] = -1
            if self.colours[v] != self.colours[self.image[v]]:
                return False
        if self.mapped.bits != NULL:
            if not pay(&self.cells, 4 * <int64_t>self.n * self.mapped.words):
                return False
            induce(&self.cells.graph, self.image, &self.mapped, self.columns)
            for v in range(self.n):
                if memcmp(row(&self.mapped, v), row(&self.cells.graph, v), 8 * self.mapped.words):
                    return False
            return True
        for v in range(self.n):
            for i in range(degree(lists, self.image[v])):
                marks[around(lists, self.image[v])[i]] = v
            for i in range(degree(lists, v)):
                missing |= marks[self.image[around(lists, v)[i]]] ^ v
            if missing or not pay(&self.cells, 2 * degree(lists, v) + 8):
                return False
        return True

    cdef bint adopt_leaf(self, const vertex_t* earlier) noexcept nogil:
        """If the map from an earlier leaf to this one is an automorphism, join its orbits."""
        cdef int v, one, other, joins = self.n_joins
        for v in range(self.n):
            self.image[earlier[v]] = self.cells.members[v]
        if not self.keeps_graph():
            return False
        for v in range(self.n):
            one, other = self.find(v), self.find(self.image[v])
            self.leader[max(one, other)] = min(one, other)
            self.n_joins += one != other
        if self.n_generators < self.most_generators and self.n_joins > joins:
            memcpy(self.generators + <size_t>self.n_generators * self.n, self.image,
                   self.n * sizeof(vertex_t))
            self.n_generators += 1
        return True
