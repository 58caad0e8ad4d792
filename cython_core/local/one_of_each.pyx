"""Holding one vertex of each class, and repairing the conflicts among them: Rosin's ULSA (2014).

A move takes a conflict at random, and gives the one of its two classes that has waited longer its
best other vertex. If that would add conflicts, the second class may move instead, unless it has
just done so. There is no other memory, and no parameter.

Our departures: each vertex's count of conflicts is kept in bit planes, and the set is offered
without the few vertices that cover its conflicts.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, control_of, offer, open_meter, settle, step)
from cython_core.common.matrix cimport Matrix, matrix_of, row
from cython_core.common.memory cimport reserve, reserve_room
from cython_core.common.rng cimport Rng, below, next_word, scramble
from cython_core.common.simd cimport LANE, both, differ, lane_t, load, nonzero, store

# A vertex has a slot. A class that fits into one word lies in one.
cdef struct Class:
    int first, last  # Words.
    word_t mask  # Its slots in the last word. It has all of the earlier ones.
    int held
    int64_t moved_at

cdef struct Pair:
    int one, other

cdef struct Move:
    int slot
    int change  # Of the number of conflicts.


def place(const int[::1] sizes, int[::1] starts):
    """Find the first slot of each class. Returns the number of slots."""
    cdef int i, slot = 0
    for i in range(sizes.shape[0]):
        if slot % 64 + sizes[i] > 64:
            slot += -slot & 63
        starts[i], slot = slot, slot + sizes[i]
    return slot


@cython.final
cdef class OneOfEach:
    cdef Matrix conflicts
    cdef Control* control
    cdef list memory
    cdef Rng rng
    cdef const vertex_t* vertex_at
    cdef Class* classes
    cdef int* class_at
    cdef word_t* held
    cdef word_t* planes  # The counts may wrap around, which only misleads a move.
    cdef Pair* pairs  # The classes whose vertices are in conflict.
    cdef int* degrees
    cdef vertex_t* kept
    cdef int n_classes, n_planes, n_pairs, words, latest
    cdef int64_t time
    cdef readonly int reached

    def __cinit__(self, word_t[:, ::1] conflicts, const vertex_t[::1] vertex_at,
                  const int[::1] starts, const int[::1] sizes, search_control, uint64_t seed):
        """`conflicts` is by slots, and is changed."""
        self.memory = memory = [conflicts, vertex_at, search_control]
        self.conflicts, self.control = matrix_of(conflicts), control_of(search_control)
        self.vertex_at, self.rng, self.n_classes = &vertex_at[0], scramble(seed), sizes.shape[0]
        cdef int c, v, w, degree, most = 0, k = self.n_classes
        cdef int64_t arcs = 0
        cdef Class* own
        self.words = (b.words_for(self.conflicts.n) + LANE - 1) // LANE * LANE
        self.classes = <Class*>reserve(memory, k, sizeof(Class))
        self.class_at = <int*>reserve(memory, self.conflicts.n + 2 * k, sizeof(int))
        self.degrees = self.class_at + self.conflicts.n
        self.kept = self.degrees + k
        with nogil:
            for c in range(k):
                own, v = self.classes + c, starts[c] + sizes[c] - 1
                own[0] = Class(starts[c] >> 6, v >> 6, b.low_bits(v % 64 + 1), -1, 0)
                own.mask &= ~(b.bit(starts[c]) - 1)
                for v in range(starts[c], starts[c] + sizes[c]):
                    self.class_at[v] = c
                    for w in range(own.first, own.last + 1):
                        row(&self.conflicts, v)[w] &= ~own.mask if w == own.last else 0
                    degree = b.count(row(&self.conflicts, v), self.words)
                    most, arcs = max(most, degree), arcs + degree
        most = min(most, k, 8 + 2 * <int64_t>most * k // self.conflicts.n)
        self.n_planes = max((<object>most).bit_length(), 1)
        self.held = <word_t*>reserve(memory, (self.n_planes + 2) * self.words, sizeof(word_t))
        self.planes = self.held + 2 * self.words
        self.pairs = <Pair*>reserve_room(memory, min(<int64_t>k * k, arcs) // 2 + 1, sizeof(Pair))
        with nogil:
            for c in range(k):
                self.hold(c, self.best_move(c).slot)

    cdef inline Move best_move(self, int c) noexcept nogil:
        """The slot is -1 if the class has no other."""
        cdef const Class* own = self.classes + c
        cdef Move move = Move(-1, 1 << 30)
        cdef word_t fewest, lower, plane
        cdef int w, p, count, present = 0, ties = 0, shift = own.held & 63
        for w in range(own.first, own.last + 1):
            fewest, count = own.mask if w == own.last else ~<word_t>0, 0
            fewest &= ~self.held[w]
            for p in range(self.n_planes - 1, -1, -1):
                plane = self.planes[p * self.words + w]
                lower = fewest & ~plane
                count = 2 * count + (lower == 0)
                fewest = lower | fewest & (0 - <word_t>(lower == 0))
                present += (<int>(plane >> shift & 1) & (w == own.held >> 6)) << p
            if fewest and count <= move.change:
                ties = 1 if count < move.change else ties + 1
                if ties == 1 or not below(&self.rng, ties):
                    move = Move(64 * w + self.any_of(fewest), count)
        move.change -= present
        return move

    cdef inline int any_of(self, word_t members) noexcept nogil:
        """Each of the first four is as likely as the others, without a jump."""
        cdef int i, skipped = below(&self.rng, min(b.popcount(members), 4))
        if b.popcount(members) > 4:
            return b.select_bit(members, below(&self.rng, b.popcount(members)))
        for i in range(3):
            members &= members - (i < skipped)
        return b.lowest(members)

    cdef inline void hold(self, int c, int slot) noexcept nogil:
        cdef Class* own = self.classes + c
        cdef const word_t* new = row(&self.conflicts, slot)
        cdef const word_t* old = self.held + self.words
        cdef word_t* planes = self.planes
        cdef Pair* pairs = self.pairs
        cdef int i, p, w, size = 0, words = self.words, n_planes = self.n_planes
        cdef lane_t carry, falls, before
        cdef word_t rivals, hits = 0
        if own.held >= 0:
            old = row(&self.conflicts, own.held)
            b.discard(self.held, own.held)
        for i in range(self.n_pairs):
            pairs[size] = pairs[i]
            size += (pairs[i].one != c) & (pairs[i].other != c)
        for i in range(words // LANE):
            w = i * LANE
            falls = load(old + w)
            carry = differ(falls, load(new + w))
            for p in range(n_planes):
                before = load(planes + p * words + w)
                store(planes + p * words + w, differ(before, carry))
                carry = both(carry, differ(before, falls))
            hits |= <word_t>nonzero(both(load(new + w), load(self.held + w))) << (w & 63)
            if (w + LANE) & 63 == 0 or w + LANE == words:
                while hits:
                    p, hits = (w & ~63) + b.lowest(hits), hits & (hits - 1)
                    rivals = new[p] & self.held[p]
                    while rivals:
                        pairs[size] = Pair(c, self.class_at[64 * p + b.lowest(rivals)])
                        size, rivals = size + 1, rivals & (rivals - 1)
        b.insert(self.held, slot)
        self.time += 1
        own.held, own.moved_at, self.n_pairs, self.latest = slot, self.time, size, c

    cdef void offer_subset(self, Meter* meter) noexcept nogil:
        """Of each conflict that is left, drop the end that has more of them."""
        cdef int* degrees = self.degrees
        cdef int i, one, other, size = self.n_classes
        for i in range(self.n_pairs):
            degrees[self.pairs[i].one] += 1
            degrees[self.pairs[i].other] += 1
        for i in range(self.n_pairs):
            one, other = self.pairs[i].one, self.pairs[i].other
            if degrees[one] and degrees[other]:
                degrees[one if degrees[one] >= degrees[other] else other] = 0
                size -= 1
        if size > self.reached:
            self.reached = size
            for i in range(self.n_classes):
                self.kept[i] = self.vertex_at[self.classes[i].held]
            for i in range(2 * self.n_pairs):
                one = (<int*>self.pairs)[i]
                self.kept[one] = self.kept[one] if degrees[one] else -1
            size = 0
            for i in range(self.n_classes):
                self.kept[size] = self.kept[i]
                size += self.kept[i] >= 0
            offer(meter, self.kept, size)
        for i in range(self.n_pairs):
            degrees[self.pairs[i].one] = degrees[self.pairs[i].other] = 0

    def run(self, int64_t moves):
        """A move among many conflicts counts as several."""
        cdef int64_t steps = 0
        cdef Meter meter = open_meter(self.control, MOVES, moves)
        cdef Move move, rival
        cdef Pair pair
        cdef word_t luck
        cdef int older, newer
        with nogil:
            while steps >> 6 < moves and step(&meter):
                steps += 48 + self.n_pairs
                # Each vertex that is dropped seldom covers more than two conflicts.
                if self.n_pairs <= 2 * (self.n_classes - self.reached - 1) or not self.reached:
                    self.offer_subset(&meter)
                    steps += 3 * self.n_pairs
                if not self.n_pairs:
                    break
                luck = next_word(&self.rng)
                pair = self.pairs[<uint32_t>luck * <uint64_t>self.n_pairs >> 32]
                older = pair.one if (self.classes[pair.one].moved_at
                                     < self.classes[pair.other].moved_at) else pair.other
                newer, move = pair.one ^ pair.other ^ older, self.best_move(older)
                if move.change > 0 and (newer != self.latest or move.slot < 0):
                    rival = self.best_move(newer)
                    if rival.change < move.change + <int>(luck >> 63):
                        older, move = newer, rival
                if move.slot >= 0:
                    self.hold(older, move.slot)
            settle(&meter)
