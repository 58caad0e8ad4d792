"""Dynamic programming for the heaviest independent set, along an elimination order.

A vertex's table holds, for each independent subset of its bag, the most that it and the vertices
eliminated into it can add. The bag is cut into cliques, and each is one digit of the index: none
of its members, or which one. So an index is a sum of one stride for each chosen vertex.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport calloc, free, malloc

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.lists cimport Lists, around, degree, hub_degree, lists_of
from cython_core.common.memory cimport allocate, reserve
from cython_core.common.vector cimport Vector, make_room, push, release

import numpy as np

cpdef enum:
    WIDEST = 63

# The lowest digits of an index form a block of at most this many entries, filled in one go.
cdef enum:
    BLOCK = 512

cdef struct Bucket:
    int width
    vertex_t* bag
    int* stride
    word_t* adjacent  # Within the bag.
    word_t beside_centre
    word_t digit_starts
    int64_t size
    int first_child, next_sibling
    int64_t* table
    word_t* takes_centre  # One bit an entry, kept for the way back.

# What an entry of a block adds up, apart from the children that depend on the high digits too.
cdef struct Block:
    int size
    int n_low  # The members of the bag that belong to its digits.
    word_t chosen[BLOCK]
    int index[BLOCK]
    int64_t without[BLOCK]
    int64_t within[BLOCK]


@cython.final
cdef class Tables:
    """`plan` is called until it ends, and then `run`."""

    cdef Lists graph
    cdef Lists between_hubs  # For a hub, its neighbours that are hubs too.
    cdef int64_t longest
    cdef int* place  # Each vertex's position in the order.
    cdef double held
    cdef Control* control
    cdef const int64_t[::1] weights
    cdef const vertex_t[::1] order
    cdef Bucket* buckets  # By vertex.
    cdef int* slot  # One above the place in the present bag.
    cdef list memory
    cdef int n, done, n_planned
    cdef int64_t high  # The next block of the present table, by its first index.
    cdef readonly int64_t work
    cdef Block block
    cdef Vector offsets  # For each child that spans low and high digits, those of a block.
    cdef bint lacks_memory
    cdef readonly double steps, peak_bytes

    def __cinit__(self, offsets, neighbours, weights, bags, search_control):
        self.memory = [offsets, neighbours, search_control]
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.weights, self.order = weights, bags[0]
        cdef const int64_t[::1] start = bags[1]
        cdef const vertex_t[::1] members = bags[2]
        cdef int i, position, n = self.graph.n
        cdef Bucket* bucket
        self.buckets = <Bucket*>allocate(n, sizeof(Bucket))
        self.n, self.slot = n, <int*>reserve(self.memory, n, sizeof(int))
        cdef int* ints = <int*>reserve(self.memory, 2 * members.shape[0], sizeof(int))
        cdef word_t* words = <word_t*>reserve(self.memory, members.shape[0], sizeof(word_t))
        self.place = <int*>reserve(self.memory, n, sizeof(int))
        for position in range(n):
            self.place[self.order[position]] = position
            bucket = self.buckets + self.order[position]
            bucket.width = <int>(start[position + 1] - start[position])
            bucket.bag, bucket.adjacent = ints + 2 * start[position], words + start[position]
            bucket.stride, bucket.first_child = bucket.bag + bucket.width, -1
            for i in range(bucket.width):
                bucket.bag[i] = members[start[position] + i]
        self.link_hubs()

    cdef int link_hubs(self) except -1:
        cdef const Lists* g = &self.graph
        cdef int i, v
        self.longest = hub_degree(g)
        cdef int64_t* start = <int64_t*>reserve(self.memory, g.n + 1, sizeof(int64_t))
        cdef int64_t room = 1
        for v in range(g.n):
            room += degree(g, v) if degree(g, v) > self.longest else 0
        cdef vertex_t* hubs = <vertex_t*>reserve(self.memory, room, sizeof(vertex_t))
        for v in range(g.n):
            start[v + 1] = start[v]
            for i in range(degree(g, v) if degree(g, v) > self.longest else 0):
                hubs[start[v + 1]] = around(g, v)[i]
                start[v + 1] += degree(g, around(g, v)[i]) > self.longest
        self.between_hubs = Lists(start, hubs, g.n)
        return 0

    def __dealloc__(self):
        cdef int v
        for v in range(self.n):
            free(self.buckets[v].table)
            free(self.buckets[v].takes_centre)
        free(self.buckets)
        release(&self.offsets)

    def plan(self, int64_t steps):
        """Lay tables out for about this many steps. True once their time and memory are known.

        Both are huge after a stop, or if a table would be too large to index.
        """
        cdef int64_t before, unpolled = 0, pause = self.work + steps
        with nogil:
            while self.n_planned < self.n and self.work < pause:
                before = self.work
                if self.plan_next() and not stopped_after(
                        self.control, &unpolled, self.work - before):
                    self.n_planned += 1
                else:
                    self.n_planned, self.steps, self.peak_bytes = self.n, 1e30, 1e30
        return self.n_planned == self.n

    cdef bint plan_next(self) noexcept nogil:
        cdef int i, parent = -1, v = self.order[self.n_planned]
        cdef Bucket* bucket = self.buckets + v
        cdef int child = bucket.first_child
        self.work += 64
        if not self.lay_out(v):
            return False
        self.held += 8.125 * bucket.size
        self.peak_bytes = max(self.peak_bytes, self.held)
        self.steps += bucket.size + 200
        while child >= 0:
            self.held -= 8.0 * self.buckets[child].size
            self.steps += bucket.size if self.buckets[child].width > 2 else bucket.size // 64
            child = self.buckets[child].next_sibling
        for i in range(bucket.width):
            if parent < 0 or self.place[bucket.bag[i]] < self.place[parent]:
                parent = bucket.bag[i]
        if parent >= 0:
            # Tables over the same vertices are summed as they come, not held side by side.
            if self.fits_into(bucket, self.order[self.n_planned + 1]):
                parent = self.order[self.n_planned + 1]
            bucket.next_sibling = self.buckets[parent].first_child
            self.buckets[parent].first_child = v
        return True

    cdef bint fits_into(self, const Bucket* bucket, int v) noexcept nogil:
        cdef int i, shared = 0
        self.set_slots(self.buckets + v, True)
        for i in range(bucket.width):
            shared += self.slot[bucket.bag[i]] > 0
        self.set_slots(self.buckets + v, False)
        return shared == bucket.width

    cdef void set_slots(self, const Bucket* bucket, bint is_present) noexcept nogil:
        cdef int i
        for i in range(bucket.width):
            self.slot[bucket.bag[i]] = (i + 1) * is_present

    cdef void link_bag(self, Bucket* bucket) noexcept nogil:
        """A hub's edges to other vertices are read from their lists, which are shorter."""
        cdef word_t hubs = 0, rest
        cdef int i
        self.set_slots(bucket, True)
        for i in range(bucket.width):
            hubs |= <word_t>(degree(&self.graph, bucket.bag[i]) > self.longest) << i
            bucket.adjacent[i] = self.neighbours_in_bag(
                &self.between_hubs if hubs >> i else &self.graph, bucket.bag[i])
        for i in range(bucket.width if hubs else 0):
            rest = bucket.adjacent[i] & hubs
            while rest:
                bucket.adjacent[b.lowest(rest)] |= b.bit(i)
                rest &= rest - 1

    cdef word_t neighbours_in_bag(self, const Lists* lists, int v) noexcept nogil:
        cdef word_t found = 0
        cdef int i
        self.work += degree(lists, v)
        for i in range(degree(lists, v)):
            found |= <word_t>1 << self.slot[around(lists, v)[i]]
        return found >> 1

    cdef bint lay_out(self, int v) noexcept nogil:
        """Sort the bag into cliques. False if the table would be too large to index."""
        cdef Bucket* bucket = self.buckets + v
        cdef vertex_t regrouped[WIDEST]
        cdef word_t left = b.low_bits(bucket.width), fitting
        cdef int i, digit, placed = 0
        self.link_bag(bucket)
        bucket.size = 1
        while left and bucket.size < 1 << 25:
            bucket.digit_starts |= b.bit(placed)
            i, fitting, digit = best_connected(bucket, left, -1), left, 0
            while True:
                left ^= b.bit(i)
                fitting &= bucket.adjacent[i]
                digit += 1
                regrouped[placed], bucket.stride[placed] = bucket.bag[i], <int>(digit * bucket.size)
                placed += 1
                if not fitting:
                    break
                i = best_connected(bucket, fitting, 1)
            bucket.size *= digit + 1
        for i in range(0 if left else bucket.width):
            bucket.bag[i] = regrouped[i]
        self.link_bag(bucket)
        bucket.beside_centre = self.neighbours_in_bag(&self.graph, v)
        self.set_slots(bucket, False)
        return not left

    cdef inline int64_t index_in(self, const Bucket* child, word_t chosen) noexcept nogil:
        """Bit 0 of `chosen` is the centre, and the others are the present bag."""
        cdef int64_t index = 0
        cdef int i
        for i in range(child.width):
            index += child.stride[i] * (chosen >> self.slot[child.bag[i]] & 1)
        return index

    cdef inline word_t span_of(self, const Bucket* child) noexcept nogil:
        cdef word_t span = 0
        cdef int i
        for i in range(child.width):
            span |= <word_t>1 << self.slot[child.bag[i]]
        return span >> 1

    cdef void list_block(self, const Bucket* bucket) noexcept nogil:
        cdef Block* block = &self.block
        cdef int i, j, earlier = 1
        block.size, block.chosen[0], block.index[0], block.n_low = 1, 0, 0, 0
        for i in range(1, bucket.width + 1):
            if i == bucket.width or bucket.digit_starts >> i & 1:
                if (bucket.size if i == bucket.width else bucket.stride[i]) <= BLOCK:
                    block.n_low = i
        for i in range(block.n_low):
            earlier = block.size if bucket.digit_starts >> i & 1 else earlier
            for j in range(earlier):
                if not block.chosen[j] & bucket.adjacent[i]:
                    block.chosen[block.size] = block.chosen[j] | b.bit(i)
                    block.index[block.size] = block.index[j] + bucket.stride[i]
                    block.size += 1

    cdef bint open_table(self, int v) noexcept nogil:
        cdef Bucket* bucket = self.buckets + v
        cdef Block* block = &self.block
        cdef Bucket* child
        cdef int j, below = bucket.first_child
        cdef word_t span, low
        bucket.table = <int64_t*>malloc(bucket.size * sizeof(int64_t))
        bucket.takes_centre = <word_t*>calloc(b.words_for(bucket.size), sizeof(word_t))
        self.set_slots(bucket, True)
        self.list_block(bucket)
        low, self.offsets.size = b.low_bits(block.n_low), 0
        for j in range(block.size):
            block.without[j], block.within[j] = 0, self.weights[v]
        while below >= 0:
            child = self.buckets + below
            span, below = self.span_of(child), child.next_sibling
            if not make_room(&self.offsets, block.size):
                return False
            self.work += block.size * child.width // 4
            for j in range(block.size if span & low or not span else 0):
                if span & ~low:
                    push(&self.offsets, <int>self.index_in(child, block.chosen[j] << 1))
                    continue
                block.without[j] += child.table[self.index_in(child, block.chosen[j] << 1)]
                if not block.chosen[j] & bucket.beside_centre:
                    block.within[j] += child.table[self.index_in(child, block.chosen[j] << 1 | 1)]
        return bucket.table != NULL and bucket.takes_centre != NULL

    cdef void fill_block(self, Bucket* bucket, word_t chosen, word_t blocked) noexcept nogil:
        cdef Block* block = &self.block
        cdef int states[BLOCK]  # Those that leave the centre free come first.
        cdef int64_t without[BLOCK]
        cdef int64_t within[BLOCK]
        cdef int64_t base_without = 0, base_within = 0, index
        cdef word_t low = b.low_bits(block.n_low), span, barring = bucket.beside_centre
        cdef int i, j, n_free = 0, n_states, below = bucket.first_child
        cdef const int* offsets = self.offsets.items
        cdef const int64_t* table
        cdef Bucket* child
        for j in range(0 if chosen & barring else block.size):
            states[n_free] = j
            n_free += not block.chosen[j] & (blocked | barring)
        n_states = n_free
        for j in range(block.size if n_free < block.size else 0):
            if not block.chosen[j] & blocked and (block.chosen[j] | chosen) & barring:
                states[n_states] = j
                n_states += 1
        for i in range(n_states):
            without[i], within[i] = block.without[states[i]], block.within[states[i]]
        while below >= 0:
            child = self.buckets + below
            span, below = self.span_of(child), child.next_sibling
            self.work += 8
            if not span & ~low:
                continue
            table = child.table + self.index_in(child, chosen << 1)
            index = self.index_in(child, 1) if n_free else 0
            if not span & low:
                base_without, base_within = base_without + table[0], base_within + table[index]
                continue
            for i in range(n_free):
                without[i] += table[offsets[states[i]]]
                within[i] += table[offsets[states[i]] + index]
            for i in range(n_free, n_states):
                without[i] += table[offsets[states[i]]]
            offsets += block.size
            self.work += n_states
        for i in range(n_states):
            index = self.high + block.index[states[i]]
            without[i] += base_without
            within[i] = within[i] + base_within if i < n_free else -1
            bucket.table[index] = max(without[i], within[i])
            bucket.takes_centre[index >> 6] |= <word_t>(within[i] > without[i]) << (index & 63)
        self.work += block.size

    cdef void fill_next_block(self, Bucket* bucket) noexcept nogil:
        """Skips all the indices that share a conflict among their high digits."""
        cdef int64_t rest = self.high, step = bucket.size
        cdef word_t chosen = 0, blocked = 0
        cdef int i
        cdef bint has_conflict = False
        for i in range(bucket.width - 1, self.block.n_low - 1, -1):
            if rest >= bucket.stride[i]:
                rest -= bucket.stride[i]
                has_conflict = blocked >> i & 1
                chosen |= b.bit(i)
                blocked |= bucket.adjacent[i]
            if bucket.digit_starts >> i & 1:
                step = bucket.stride[i]
                if has_conflict:
                    break
        if not has_conflict:
            self.fill_block(bucket, chosen, blocked)
        self.high += step

    cdef void close_table(self, Bucket* bucket) noexcept nogil:
        cdef int below = bucket.first_child
        while below >= 0:
            free(self.buckets[below].table)
            self.buckets[below].table = NULL
            below = self.buckets[below].next_sibling
        self.set_slots(bucket, False)
        self.done, self.high = self.done + 1, 0

    def run(self, int64_t steps):
        """Go on for about this many steps. True once every table is filled."""
        cdef Bucket* bucket
        cdef int64_t polled = self.work, work = 0, pause = self.work + steps
        with nogil:
            while self.done < self.n and self.work < pause and not self.lacks_memory:
                bucket = self.buckets + self.order[self.done]
                if not self.high and not self.open_table(self.order[self.done]):
                    self.lacks_memory = True
                    break
                self.fill_next_block(bucket)
                self.work += 64
                if self.high >= bucket.size:
                    self.close_table(bucket)
                if stopped_after(self.control, &work, self.work - polled):
                    break
                polled = self.work
        if self.lacks_memory:
            raise MemoryError("the tables of an elimination order did not fit")
        return self.done == self.n

    def solution(self):
        """A heaviest independent set, or None while there are tables to fill."""
        if self.done < self.n:
            return None
        flags = np.zeros(self.n, np.uint8)
        cdef uint8_t[::1] chosen = flags
        cdef Bucket* bucket
        cdef int i, position, index
        for position in range(self.n - 1, -1, -1):
            bucket, index = self.buckets + self.order[position], 0
            for i in range(bucket.width):
                index += bucket.stride[i] * chosen[bucket.bag[i]]
            chosen[self.order[position]] = b.contains(bucket.takes_centre, index)
        return np.flatnonzero(flags).astype(np.int32)


cdef inline int best_connected(const Bucket* bucket, word_t members, int sign) noexcept nogil:
    """The member with the most neighbours among them, or with sign -1 the fewest."""
    cdef word_t rest = members
    cdef int score, best = -1, best_score = -100
    while rest:
        score = sign * b.popcount(bucket.adjacent[b.lowest(rest)] & members)
        if score > best_score:
            best, best_score = b.lowest(rest), score
        rest &= rest - 1
    return best
