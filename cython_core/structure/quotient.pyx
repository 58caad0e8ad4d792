"""Subgroups of the automorphisms, and the graph of their orbits.

A union of orbits is a solution if no orbit has a conflict inside it or with another. Automorphisms
keep conflicts, so those of one vertex of each orbit tell.
"""

from libc.stdint cimport int64_t, uint64_t

from cython_core.common cimport bitset as b
from cython_core.common.adjacency cimport Adjacency, adjacency_of, neighbours_among
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport Matrix, invert, matrix_of, row
from cython_core.common.rng cimport Rng, below

import numpy as np


def cycle_lengths(const vertex_t[::1] permutation):
    """Those that occur."""
    cdef unsigned char[::1] is_seen = np.zeros(permutation.shape[0], np.uint8)
    cdef int v, start, length
    lengths = set()
    for start in range(permutation.shape[0]):
        v, length = start, 0
        while not is_seen[v]:
            is_seen[v], v, length = True, permutation[v], length + 1
        if length:
            lengths.add(length)
    return lengths


cdef class Orbits:
    """Scratch memory for one graph. `conflicts` is its storage, which may be of the other pairs."""

    cdef Adjacency graph
    cdef object storage
    cdef int[::1] queue, listed
    cdef int64_t[::1] seen
    cdef word_t[::1] everyone
    cdef int64_t stamp
    cdef readonly int64_t work

    def __cinit__(self, storage, bint is_inverted):
        self.storage, self.graph = storage, adjacency_of(storage)
        self.graph.is_inverted = is_inverted
        self.queue, self.listed = np.zeros((2, self.graph.n + 1), np.int32)
        self.seen = np.zeros(self.graph.n, np.int64)
        self.everyone = np.zeros(b.words_for(self.graph.n), np.uint64)
        b.fill(&self.everyone[0], self.graph.n, self.everyone.shape[0])

    cdef int list_conflicts(self, int v) noexcept nogil:
        return neighbours_among(&self.graph, v, &self.everyone[0], &self.listed[0], &self.work)

    cdef int follow(self, const vertex_t[:, ::1] elements, const int[::1] picks, int v,
                    int most) noexcept nogil:
        """Put the orbit of v into the queue, and stamp it. It gives up beyond `most` vertices."""
        cdef int i, u, head = 0, size = 1
        self.stamp += 1
        self.queue[0], self.seen[v] = v, self.stamp
        while head < size <= most:
            for i in range(picks.shape[0]):
                u = elements[picks[i], self.queue[head]]
                if self.seen[u] != self.stamp:
                    self.seen[u], self.queue[size], size = self.stamp, u, size + 1
            head += 1
        self.work += 4 * head * picks.shape[0]
        return size

    cdef bint is_admissible(self, int v) noexcept nogil:
        """Whether the orbit that was followed last has no conflict inside."""
        cdef int i
        for i in range(self.list_conflicts(v)):
            if self.seen[self.listed[i]] == self.stamp:
                return False
        return True

    def partner(self, const vertex_t[:, ::1] elements, picks, int n_elements, int most,
                uint64_t seed):
        """Make the last pick an element with which a random orbit is larger, but still small and
        admissible. False if none does.
        """
        cdef int[::1] chosen = picks
        cdef Rng rng = seed
        cdef int i, v, size, last = chosen.shape[0] - 1, first = below(&rng, n_elements)
        cdef bint is_found = False
        with nogil:
            for i in range(n_elements):
                chosen[last], v = (first + i) % n_elements, below(&rng, self.graph.n)
                size = self.follow(elements, chosen[:last], v, most)
                is_found = (size < self.follow(elements, chosen, v, most) <= most
                            and self.is_admissible(v))
                if is_found:
                    break
        return is_found

    def number(self, const vertex_t[:, ::1] elements, const int[::1] picks):
        """Each vertex's admissible orbit or -1, and one vertex of each of those."""
        numbers, leaders = np.full(self.graph.n, -2, np.int32), np.empty(self.graph.n, np.int32)
        cdef int[::1] number = numbers, leader = leaders
        cdef int i, v, size, own, count = 0
        with nogil:
            for v in range(self.graph.n):
                if number[v] == -2:
                    size = self.follow(elements, picks, v, self.graph.n)
                    own, leader[count] = count if self.is_admissible(v) else -1, v
                    count += own >= 0
                    for i in range(size):
                        number[self.queue[i]] = own
        return numbers, leaders[:count]

    def fill(self, const int[::1] number, const int[::1] leaders, word_t[:, ::1] blank_rows):
        """Write the pairs of orbits that can go together."""
        cdef Matrix matrix = matrix_of(blank_rows)
        cdef int i, own, other
        with nogil:
            for own in range(matrix.n):
                for i in range(self.list_conflicts(leaders[own])):
                    other = number[self.listed[i]]
                    if other >= 0:
                        b.insert(row(&matrix, own), other)
            invert(&matrix)
