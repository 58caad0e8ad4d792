"""Iterated local search (Andrade, Resende and Werneck, 2012).

The paper seeks an independent set, here of the complement: its tightness is our misses.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, control_of, offer, open_meter, settle, step)
from cython_core.common.matrix cimport row
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below, next_word
from cython_core.local cimport sets
from cython_core.local cimport walk as s
from cython_core.local.checks cimport check_level, check_walk, require

cdef enum Phase:
    PERTURB, IMPROVE

cdef enum:
    USUAL_TRIES = 24  # The vertices that an ordinary move may try for a (1,2)-swap.


@cython.final
cdef class Ils:
    """A move is a perturbation, an insertion, a (1,2)-swap or an acceptance."""

    cdef s.Walk walk
    cdef Control* control
    cdef list memory
    cdef bint check
    cdef Phase phase
    cdef int sample, accepted_size, best_size, forced, n_tried
    cdef int64_t iterations, patience
    cdef int64_t* left_at
    cdef word_t* accepted
    cdef word_t* examined  # One-tight vertices known to be in no (1,2)-swap with each other.
    cdef word_t* tight
    cdef word_t* found
    cdef word_t* scratch
    cdef vertex_t* listed

    def __cinit__(self, const word_t[:, ::1] rows, search_control, uint64_t seed, int sample=4,
                  bint check=False):
        self.memory = memory = [search_control]
        self.control = control_of(search_control)
        self.check, self.sample = check, sample
        self.phase, self.forced = IMPROVE, -1
        s.open_walk(&self.walk, rows, memory, seed)
        self.left_at = <int64_t*>reserve(memory, self.walk.n, sizeof(int64_t))
        self.listed = <vertex_t*>reserve(memory, self.walk.n, sizeof(vertex_t))
        self.accepted = s.new_set(&self.walk, memory)
        self.examined = s.new_set(&self.walk, memory)
        self.tight = s.new_set(&self.walk, memory)
        self.found = s.new_set(&self.walk, memory)
        self.scratch = s.new_set(&self.walk, memory)

    def run(self, int64_t moves, int64_t iterations=-1, bint counts_long_moves=False):
        """Continue for at most this many moves, and if given, perturbations.

        With `counts_long_moves`, one that tries very many swaps counts for its time. Returns the
        largest clique size met.
        """
        cdef Meter meter = open_meter(self.control, MOVES, moves)
        cdef int64_t last = self.iterations + iterations if iterations >= 0 else -1
        cdef int peak = 0
        with nogil:
            while (moves > 0 and not (self.phase == PERTURB and self.iterations == last)
                   and step(&meter)):
                self.n_tried = 0
                self.move()
                moves -= 1 + counts_long_moves * max(self.n_tried - USUAL_TRIES, 0) // 6
                offer(&meter, self.walk.members, self.walk.size)
                peak = max(peak, self.walk.size)
                if self.check:
                    check_walk(&self.walk, 0)
            settle(&meter)
        return peak

    cdef inline int move(self) except -1 nogil:
        cdef s.Walk* walk = &self.walk
        if self.phase == PERTURB:
            self.perturb()
            return 0
        cdef bint is_open = s.missing(walk, 0, walk.outside, walk.outside, self.found)
        if self.check:
            check_level(walk, self.found, 0)
        if is_open:
            s.add(walk, sets.pick(walk, self.found))
        elif not self.two_improve():
            if self.check:
                self.check_local_optimum()
            self.decide()
        return 0

    cdef inline void leave(self, int v) noexcept nogil:
        # Whoever misses v gets a new tightness or a new owner.
        b.intersect(self.examined, self.examined, row(&self.walk.graph, v), self.walk.words)
        self.left_at[v] = self.iterations

    cdef bint two_improve(self) noexcept nogil:
        """Replace one member by two adjacent vertices that miss only it."""
        cdef s.Walk* walk = &self.walk
        cdef int i, u, x, size, start, postponed = -1
        s.missing(walk, 1, walk.outside, walk.outside, self.tight)
        b.intersect(self.examined, self.examined, self.tight, walk.words)
        b.subtract(self.found, self.tight, self.examined, walk.words)
        size = sets.collect(walk, self.found, self.listed)
        start = below(&walk.rng, size)
        for i in range(size):
            u = self.listed[start + i - size * (start + i >= size)]
            self.n_tried += 1
            sets.apart_from(walk, u, walk.inside, self.scratch)
            x = sets.sole(walk, self.scratch)
            sets.apart_from(walk, x, self.tight, self.scratch)
            if not sets.common(walk, self.scratch, row(&walk.graph, u), self.found):
                b.insert(self.examined, u)
            elif x == self.forced:
                postponed = u
            else:
                self.exchange(x, u)
                return True
        # The forced vertex goes only when nothing else helps.
        if postponed >= 0:
            sets.apart_from(walk, self.forced, self.tight, self.scratch)
            sets.common(walk, self.scratch, row(&walk.graph, postponed), self.found)
            self.exchange(self.forced, postponed)
        return postponed >= 0

    cdef inline void exchange(self, int x, int u) noexcept nogil:
        """Swap x for u and one vertex of `found`."""
        s.swap(&self.walk, x, u)
        s.add(&self.walk, sets.pick(&self.walk, self.found))
        self.leave(x)

    cdef void perturb(self) noexcept nogil:
        """Force in one vertex, or with probability 1 / 2|S| several that lie close together."""
        cdef s.Walk* walk = &self.walk
        cdef int _, v, extra = 0
        self.iterations += 1
        self.phase = IMPROVE
        if walk.size == walk.n:
            return
        if not below(&walk.rng, 2 * walk.size):
            extra = 1 + b.lowest(next_word(&walk.rng) | b.bit(63))
        self.forced = self.oldest_of_sample(walk.outside)
        self.force(self.forced)
        for _ in range(extra):
            # Two steps from a forced vertex in the complement, and not next to the last one.
            if not sets.apart_from(walk, self.forced, walk.outside, self.scratch):
                break
            v = sets.pick(walk, self.scratch)
            sets.apart_from(walk, v, walk.outside, self.scratch)
            if sets.common(walk, self.scratch, row(&walk.graph, self.forced), self.found):
                self.forced = self.oldest_of_sample(self.found)
                self.force(self.forced)

    cdef inline int oldest_of_sample(self, const word_t* among) noexcept nogil:
        cdef int _, v, oldest = -1
        for _ in range(self.sample):
            v = below(&self.walk.rng, self.walk.n)
            if not b.contains(among, v):
                v = sets.pick(&self.walk, among)
            if oldest < 0 or self.left_at[v] < self.left_at[oldest]:
                oldest = v
        return oldest

    cdef inline void force(self, int v) noexcept nogil:
        cdef int i
        for i in range(sets.force_in(&self.walk, v, self.scratch, self.listed)):
            self.leave(self.listed[i])

    cdef void decide(self) noexcept nogil:
        """Accept the new local optimum, or go back to the last accepted one."""
        cdef s.Walk* walk = &self.walk
        cdef int64_t loss = self.accepted_size - walk.size
        self.phase = PERTURB
        self.best_size = max(self.best_size, walk.size)
        self.patience -= 1
        if loss > 0 and (self.patience > 0 or below(
                &walk.rng, 1 + min(loss * (self.best_size - walk.size), 1 << 30))):
            self.revert()
            return
        if loss:
            self.patience = walk.size
        self.accepted_size = walk.size
        b.copy(self.accepted, walk.inside, walk.words)

    cdef void revert(self) noexcept nogil:
        """Undo the iteration, then take a random (1,1)-swap if there is one."""
        cdef s.Walk* walk = &self.walk
        cdef int i
        b.subtract(self.found, walk.inside, self.accepted, walk.words)
        for i in range(sets.collect(walk, self.found, self.listed)):
            s.drop(walk, self.listed[i])
            self.leave(self.listed[i])
        b.subtract(self.found, self.accepted, walk.inside, walk.words)
        for i in range(sets.collect(walk, self.found, self.listed)):
            s.add(walk, self.listed[i])
        if s.missing(walk, 1, walk.outside, walk.outside, self.found):
            self.force(sets.pick(walk, self.found))
            b.copy(self.accepted, walk.inside, walk.words)

    cdef int check_local_optimum(self) except -1 nogil:
        cdef s.Walk* walk = &self.walk
        cdef int i, u
        check_level(walk, self.tight, 1)
        for i in range(walk.size):
            sets.apart_from(walk, walk.members[i], self.tight, self.scratch)
            for u in range(walk.n):
                require(not (b.contains(self.scratch, u)
                             and b.overlaps(self.scratch, row(&walk.graph, u), walk.words)),
                        "no (1,2)-swap is left at a local optimum")
        return 0
