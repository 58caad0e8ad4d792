"""Adaptive multistart tabu search (Wu and Hao, 2011).

The paper maximises the edges inside a set S of k vertices. This counts the missing ones,
`conflicts`, so its d(v) is k - misses(v).
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memset

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, best_value, control_of, count_restart, must_stop, offer, open_meter,
    settle, step)
from cython_core.common.matrix cimport row
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below
from cython_core.local cimport sets
from cython_core.local cimport walk as s
from cython_core.local.checks cimport check_tabu, check_walk
from cython_core.local.tenure cimport TabuList, forbid, open_tabu, pardon_all, tick

# Special values of the depth L.
cpdef enum:
    ALTERNATING = 0
    SHALLOW = -1  # 4k
    DEEP = -2  # nk

cdef struct Move:
    int leaving
    int joining
    int gain


@cython.final
cdef class Amts:
    """Looks for a clique of `k` vertices, or with k = 0 for one more than the incumbent."""

    cdef s.Walk walk
    cdef TabuList tabu
    cdef Meter meter
    cdef Control* control
    cdef list memory
    cdef int fixed_k, k, frequent
    cdef int64_t depth, conflicts, fewest_conflicts, stalled, rounds, shallow_debt
    cdef bint check, shallow
    cdef int64_t* frequency
    cdef word_t* worst  # The paper's A.
    cdef word_t* fittest  # The paper's B.
    cdef word_t* scratch
    cdef vertex_t* listed

    def __cinit__(self, const word_t[:, ::1] rows, search_control, uint64_t seed,
                  int64_t depth=ALTERNATING, int k=0, bint check=False):
        self.memory = memory = [search_control]
        self.control = control_of(search_control)
        s.open_walk(&self.walk, rows, memory, seed)
        cdef int n = self.walk.n
        open_tabu(&self.tabu, n, self.walk.words, 10 + max(n // 40, 6), 2, memory)
        self.fixed_k, self.depth, self.check = min(k, n), depth, check
        self.frequency = <int64_t*>reserve(memory, n, sizeof(int64_t))
        self.listed = <vertex_t*>reserve(memory, n, sizeof(vertex_t))
        self.worst = s.new_set(&self.walk, memory)
        self.fittest = s.new_set(&self.walk, memory)
        self.scratch = s.new_set(&self.walk, memory)

    def run(self, int64_t moves):
        """Continue for at most this many moves. Returns a clique size that it came across."""
        cdef int64_t peak = 0
        with nogil:
            self.meter = open_meter(self.control, MOVES, moves)
            while self.prepare() and step(&self.meter):
                self.move()
                peak = max(peak, self.k - self.conflicts)
                if self.check:
                    check_walk(&self.walk, self.conflicts)
                    check_tabu(&self.tabu, self.walk.n)
            settle(&self.meter)
        return peak

    cdef bint prepare(self) noexcept nogil:
        """Bring S to k vertices with a conflict to repair. False if the search is over."""
        cdef int64_t best
        while True:
            best = best_value(self.control)
            if best >= (self.fixed_k or self.walk.n):
                return False
            self.k = self.fixed_k or <int>best + 1
            if self.walk.size == self.k:
                if self.stalled < self.round_depth():
                    return self.k < self.walk.n
                self.restart()
            if not self.grow():
                return False

    cdef inline int64_t round_depth(self) noexcept nogil:
        if self.depth > 0:
            return self.depth
        if self.depth == SHALLOW or self.shallow:
            return 4 * <int64_t>self.k
        return <int64_t>self.walk.n * self.k

    cdef void restart(self) noexcept nogil:
        self.salvage()
        if self.depth == ALTERNATING:
            # Shallow rounds follow a deep one until they have had as many moves.
            self.shallow_debt += -self.stalled if self.shallow else self.stalled
            self.shallow = self.shallow_debt > 0
        s.empty_walk(&self.walk)
        pardon_all(&self.tabu, self.walk.n, self.walk.words)
        self.conflicts = 0
        self.rounds += 1
        count_restart(&self.meter)

    cdef bint grow(self) noexcept nogil:
        """Greedy construction: the outsider with most neighbours in S, then the least moved."""
        cdef int level
        while self.walk.size < self.k:
            if self.walk.size % 256 == 255 and must_stop(self.control):
                return False
            level = s.best_outside(&self.walk, self.walk.outside, self.fittest)
            if level and not self.conflicts:
                offer(&self.meter, self.walk.members, self.walk.size)
            s.add(&self.walk, self.least_moved() if self.rounds
                  else sets.pick(&self.walk, self.fittest))
            self.conflicts += level
        self.fewest_conflicts = INT64_MAX
        self.take_stock()
        return True

    cdef int least_moved(self) noexcept nogil:
        cdef int i, v, ties = 0
        cdef int64_t least = INT64_MAX
        for i in range(sets.collect(&self.walk, self.fittest, self.listed)):
            v = self.listed[i]
            if self.frequency[v] < least:
                least = self.frequency[v]
                ties = 0
            self.listed[ties] = v
            ties += self.frequency[v] == least
        return self.listed[below(&self.walk.rng, ties)]

    cdef inline void take_stock(self) noexcept nogil:
        self.stalled += 1
        if self.conflicts < self.fewest_conflicts:
            self.fewest_conflicts = self.conflicts
            self.stalled = 0
            if self.k - self.conflicts > best_value(self.control):
                self.salvage()

    cdef void salvage(self) noexcept nogil:
        """Offer a clique inside S, taking members without conflicts first."""
        cdef int i, v, size = 0, conflicted
        if self.fixed_k == 0 and self.conflicts:
            return
        b.copy(self.scratch, self.walk.inside, self.walk.words)
        for conflicted in range(3):
            for i in range(self.walk.size):
                v = self.walk.members[i]
                if b.contains(self.scratch, v) and (
                        conflicted == 2 or s.misses(&self.walk, v) == conflicted + 1):
                    self.listed[size] = v
                    size += 1
                    b.intersect(self.scratch, self.scratch, row(&self.walk.graph, v),
                                self.walk.words)
        offer(&self.meter, self.listed, size)

    cdef inline Move best_swap(self, int most, int fewest) noexcept nogil:
        """A random non-adjacent pair from A and B (the set T), or else any pair."""
        cdef Move move = Move(0, 0, 0)
        cdef int i, pairs, total = 0, size = sets.collect(&self.walk, self.worst, self.listed)
        for i in range(size):
            if sets.apart_from(&self.walk, self.listed[i], self.fittest, self.scratch):
                pairs = b.count(self.scratch, self.walk.words)
                total += pairs
                if below(&self.walk.rng, total) < pairs:
                    move.leaving = self.listed[i]
        if total:
            sets.apart_from(&self.walk, move.leaving, self.fittest, self.scratch)
            move.joining = sets.pick(&self.walk, self.scratch)
        else:
            move.leaving = self.listed[below(&self.walk.rng, size)]
            move.joining = sets.pick(&self.walk, self.fittest)
        move.gain = most - fewest - (total == 0)
        return move

    cdef inline bint aspire(self, Move* move) noexcept nogil:
        """Find the best swap regardless of tabu, if it beats the best S of this round."""
        cdef int64_t needed = self.conflicts - self.fewest_conflicts + 1
        cdef int fewest, most = s.worst_inside(&self.walk, self.walk.inside, self.worst)
        if most - 1 < needed:
            return False
        fewest = s.best_outside(&self.walk, self.walk.outside, self.fittest)
        if most - fewest < needed:
            return False
        move[0] = self.best_swap(most, fewest)
        return move.gain >= needed

    cdef inline Move allowed_swap(self) noexcept nogil:
        # On a small graph every vertex of one side can be tabu; that side then ignores tabu.
        cdef int most = s.worst_inside(&self.walk, self.tabu.free, self.worst)
        cdef int fewest = s.best_outside(&self.walk, self.tabu.free, self.fittest)
        if most < 0:
            most = s.worst_inside(&self.walk, self.walk.inside, self.worst)
        if fewest < 0:
            fewest = s.best_outside(&self.walk, self.walk.outside, self.fittest)
        return self.best_swap(most, fewest)

    cdef void diversify(self, Move* move) noexcept nogil:
        """Swap a random member for a poorly connected outsider, if there is one."""
        cdef int floor = <int>(self.k * self.walk.density)
        if s.missing_more(&self.walk, self.k - floor, self.scratch):
            move.joining = sets.pick(&self.walk, self.scratch)
            move.leaving = self.walk.members[below(&self.walk.rng, self.k)]
            move.gain = (s.misses(&self.walk, move.leaving) - s.misses(&self.walk, move.joining)
                         - b.contains(row(&self.walk.graph, move.leaving), move.joining))

    cdef inline void move(self) noexcept nogil:
        cdef Move move
        cdef int spread = max(self.k // 40, 6), base
        if not self.aspire(&move):
            move = self.allowed_swap()
            # P = min((l + 2) / n, 0.1), in integers so that every platform agrees.
            if move.gain <= 0 and below(&self.walk.rng, 10 * self.walk.n) < min(
                    10 * (self.conflicts + 2), self.walk.n):
                self.diversify(&move)
        s.swap(&self.walk, move.leaving, move.joining)
        self.conflicts -= move.gain
        base = <int>min(self.conflicts, 10)
        forbid(&self.tabu, move.leaving, base + below(&self.walk.rng, spread))
        forbid(&self.tabu, move.joining, 3 * base // 5 + below(&self.walk.rng, 3 * spread // 5))
        tick(&self.tabu)
        self.count_move(move.leaving)
        self.count_move(move.joining)
        self.take_stock()

    cdef inline void count_move(self, int v) noexcept nogil:
        """The long-term memory, forgotten once every vertex has moved more than k times."""
        self.frequency[v] += 1
        if self.frequency[v] == self.k + 1:
            self.frequent += 1
            if self.frequent >= self.walk.n:
                self.forget_if_all_frequent()

    cdef void forget_if_all_frequent(self) noexcept nogil:
        # k may have grown since some vertices were counted.
        cdef int v
        self.frequent = 0
        for v in range(self.walk.n):
            self.frequent += self.frequency[v] > self.k
        if self.frequent == self.walk.n:
            memset(self.frequency, 0, self.walk.n * sizeof(int64_t))
            self.frequent = 0
