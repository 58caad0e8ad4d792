"""Dynamic local search with vertex penalties, after Pullan and Hoos's DLS-MC.

The penalty delay tunes itself, as in Pullan's PLS, so that half of the vertices are penalised.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t, uint64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, control_of, count_restart, offer, open_meter, settle, step)
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below
from cython_core.local cimport sets
from cython_core.local cimport walk as s
from cython_core.local.checks cimport check_walk, require


@cython.final
cdef class Penalties:
    cdef s.Walk walk
    cdef Control* control
    cdef list memory
    cdef bint check, on_plateau
    cdef int delay, cycles, newest, overlap
    cdef int* penalty
    cdef word_t* unpenalised
    cdef word_t* unused  # Not yet added in this descent.
    cdef word_t* plateau_start
    cdef word_t* found
    cdef word_t* scratch
    cdef vertex_t* listed

    def __cinit__(self, const word_t[:, ::1] rows, search_control, uint64_t seed,
                  bint check=False):
        self.memory = memory = [search_control]
        self.control = control_of(search_control)
        self.check = check
        s.open_walk(&self.walk, rows, memory, seed)
        self.delay = 2
        self.penalty = <int*>reserve(memory, 64 * self.walk.words, sizeof(int))
        self.listed = <vertex_t*>reserve(memory, self.walk.n, sizeof(vertex_t))
        self.unpenalised = s.new_set(&self.walk, memory)
        self.unused = s.new_set(&self.walk, memory)
        self.plateau_start = s.new_set(&self.walk, memory)
        self.found = s.new_set(&self.walk, memory)
        self.scratch = s.new_set(&self.walk, memory)
        b.fill(self.unpenalised, self.walk.n, self.walk.words)
        b.fill(self.unused, self.walk.n, self.walk.words)

    def run(self, int64_t moves):
        """Continue for at most this many moves. Returns the largest clique size met."""
        cdef Meter meter = open_meter(self.control, MOVES, moves)
        cdef int v
        cdef int peak = 0
        with nogil:
            while step(&meter):
                self.move(&meter)
                peak = max(peak, self.walk.size)
                if self.check:
                    check_walk(&self.walk, 0)
                    for v in range(self.walk.n):
                        require(b.contains(self.unpenalised, v) == (self.penalty[v] == 0),
                                "the set of unpenalised vertices")
            settle(&meter)
        return peak

    cdef inline void move(self, Meter* meter) noexcept nogil:
        cdef s.Walk* walk = &self.walk
        if s.missing(walk, 0, walk.outside, self.unused, self.found):
            s.add(walk, self.select())
            offer(meter, walk.members, walk.size)
            self.on_plateau = False
            return
        if not self.on_plateau:
            self.on_plateau = True
            self.overlap = walk.size
            b.copy(self.plateau_start, walk.inside, walk.words)
        if self.overlap and s.missing(walk, 1, walk.outside, self.unused, self.found):
            sets.force_in(walk, self.select(), self.scratch, self.listed)
            self.overlap -= b.contains(self.plateau_start, self.listed[0])
            return
        self.penalise()
        s.empty_walk(walk)
        s.add(walk, self.newest)
        b.fill(self.unused, walk.n, walk.words)
        self.on_plateau = False
        count_restart(meter)

    cdef inline int select(self) noexcept nogil:
        """A random vertex of `found` among those with the least penalty."""
        cdef int i, v, ties = 0, least = INT_MAX
        if sets.common(&self.walk, self.found, self.unpenalised, self.scratch):
            self.newest = sets.pick(&self.walk, self.scratch)
        else:
            for i in range(sets.collect(&self.walk, self.found, self.listed)):
                v = self.listed[i]
                ties = 0 if self.penalty[v] < least else ties
                least = min(least, self.penalty[v])
                self.listed[ties] = v
                ties += self.penalty[v] == least
            self.newest = self.listed[below(&self.walk.rng, ties)]
        b.discard(self.unused, self.newest)
        return self.newest

    cdef void penalise(self) noexcept nogil:
        cdef int i, v, penalised = 0
        cdef int* penalty = self.penalty
        for i in range(self.walk.size):
            penalty[self.walk.members[i]] += 1
            b.discard(self.unpenalised, self.walk.members[i])
        self.cycles += 1
        if self.cycles < self.delay:
            return
        self.cycles = 0
        for v in range(self.walk.n):
            penalty[v] -= penalty[v] > 0
            penalised += penalty[v] > 0
            self.unpenalised[v >> 6] |= <word_t>(penalty[v] == 0) << (v & 63)
        if penalised < self.walk.n // 2:
            self.delay += 1
        else:
            self.delay = max(self.delay - 1, 1)
