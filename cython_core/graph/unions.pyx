"""Adjacency lists in which each of some groups is a clique."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t

import numpy as np

cdef enum:
    BETWEEN_SIGNALS = 1 << 22


cdef class Unions:
    """A vertex's neighbours are the union of its groups, whose members come one after another.

    With `pack`, each group is also held as the words of a bit set that are not zero. A group that
    brings no new neighbour then costs only those.
    """

    cdef int n
    cdef const vertex_t[::1] members
    cdef const int64_t[::1] starts, groups, n_groups, word_starts, places
    cdef const word_t[::1] words
    cdef word_t[::1] reached
    cdef bint is_packed

    def __init__(self, int n, sizes, members):
        self.n, self.members = n, members
        self.starts = np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))
        owners = np.repeat(np.arange(len(sizes), dtype=np.int64), sizes)
        self.groups = owners[np.argsort(members, kind="stable")]
        self.n_groups = np.bincount(members, minlength=n).astype(np.int64)

    def pack(self):
        """Returns the number of arcs."""
        members, sizes = np.asarray(self.members), np.diff(self.starts)
        # Vertices that share their groups have the same load, and so come to share words.
        loads = np.bincount(members, np.repeat(sizes + np.linspace(0, 0.5, len(sizes)), sizes))
        ranks = np.argsort(np.argsort(loads))
        keys = np.sort(np.repeat(np.arange(len(sizes), dtype=np.int64) << 32, sizes)
                       | ranks[members])
        firsts = np.flatnonzero(np.diff(keys >> 6, prepend=-1))
        self.words = np.bitwise_or.reduceat(np.uint64(1) << (keys & 63).astype(np.uint64), firsts)
        self.places = (keys[firsts] & 0xFFFFFFFF) >> 6
        self.word_starts = np.searchsorted(
            keys[firsts] >> 32, np.arange(len(sizes) + 1)).astype(np.int64)
        self.reached, self.is_packed = np.zeros(b.words_for(self.n), np.uint64), True
        cdef int64_t i, first = 0, n_arcs = 0, work = 0
        cdef int v
        with nogil:
            for v in range(self.n):
                for i in range(first, first + self.n_groups[v]):
                    n_arcs += self.reach(self.groups[i])
                work = poll(work + self.forget(first, first + self.n_groups[v]))
                first += self.n_groups[v]
        return n_arcs - self.n

    cdef int reach(self, int64_t group) noexcept nogil:
        """Returns how many of its members are new."""
        cdef int n_new = 0
        cdef int64_t at
        cdef word_t fresh
        for at in range(self.word_starts[group], self.word_starts[group + 1]):
            fresh = self.words[at] & ~self.reached[self.places[at]]
            if fresh:
                n_new += b.popcount(fresh)
                self.reached[self.places[at]] |= fresh
        return n_new

    cdef int64_t forget(self, int64_t first, int64_t end) noexcept nogil:
        """What these places in `groups` have reached. Returns the work."""
        cdef int64_t i, at, work = 0
        for i in range(first, end):
            for at in range(self.word_starts[self.groups[i]], self.word_starts[self.groups[i] + 1]):
                self.reached[self.places[at]] = 0
                work += 1
        return work

    def lists(self, int64_t most_arcs):
        offsets, neighbours = np.zeros(self.n + 1, np.int64), np.empty(most_arcs + 1, np.int32)
        cdef int64_t[::1] start = offsets
        cdef vertex_t[::1] out = neighbours, seen_by = np.full(self.n, -1, np.int32)
        cdef const vertex_t[::1] members = self.members
        cdef int64_t i, at, group, first = 0, size = 0, work = 0
        cdef int v
        with nogil:
            for v in range(self.n):
                seen_by[v] = v
                for i in range(first, first + self.n_groups[v]):
                    group = self.groups[i]
                    if self.is_packed and not self.reach(group):
                        continue
                    for at in range(self.starts[group], self.starts[group + 1]):
                        out[size] = members[at]
                        size += seen_by[members[at]] != v
                        seen_by[members[at]] = v
                    work = poll(work + self.starts[group + 1] - self.starts[group])
                if self.is_packed:
                    work = poll(work + self.forget(first, first + self.n_groups[v]))
                first, start[v + 1] = first + self.n_groups[v], size
        return offsets, neighbours[:size]


cdef inline int64_t poll(int64_t work) except -1 nogil:
    """Looks at Ctrl-C after enough work. Returns the work since the last look."""
    if work < BETWEEN_SIGNALS:
        return work
    with gil:
        PyErr_CheckSignals()
    return 0
