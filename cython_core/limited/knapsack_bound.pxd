# The knapsack prover's bound.
#
# Given prices, the limits add up to one knapsack. A node's vertices are in order of their weight
# for that cost, and are covered twice with cliques of conflicts:
#
# 1. By their weights, until the cliques fill the knapsack (Bettinelli, Cacchiani and Malaguti,
#    2017). The last one tells what capacity is worth here.
# 2. By what their weights exceed that worth of their costs. With the worth of the free capacity,
#    this bounds the node (as the multiple-choice bound of Coniglio, Furini and San Segundo, 2021),
#    and rules out the vertices that cost too much.
#
# The second cover is a valid bound whatever the first has found, and is what a certificate gets.

from libc.math cimport ldexp
from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport (
    FIX, PRICES, STORED_ROW, Notes, note, note_price, note_row, note_step, shift_for)
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.knapsacks cimport Knapsacks
from cython_core.common.matrix cimport Matrix, row
from cython_core.packing.safe_bound cimport rounded_down

cdef enum:
    CLOSED = -1  # The node's bound is not above what is enough.
    EMPTIED = -2  # All its items were dropped.

cdef struct Item:
    double weight, cost
    double ratio  # At most the cost over the weight, and never less than an earlier item's.

cdef struct Frame:
    word_t* candidates
    int words  # Later ones are empty, whatever they hold.
    int size
    int64_t value
    double room  # The priced capacity that is left.
    double bound  # On the weight of its candidates.

cdef struct Cover:
    const Knapsacks* limits
    const double* prices
    const int64_t* scales
    Notes* notes
    Item* items
    vertex_t* ids
    Matrix conflicts  # Of the items.
    int* rows  # The limits that have an item. The others cannot help the bound.
    int n_rows, shift
    double weights, whole_room, error, injected_fault
    double* unpaid
    word_t* owing
    word_t* members
    vertex_t* listed
    int64_t work


cdef inline void pay(Cover* c, int leader, int words) noexcept nogil:
    """A greedy clique of the first owing item pays that one's debt to each of its members."""
    cdef double share = c.unpaid[leader]
    cdef word_t* members = c.members
    cdef word_t* owing = c.owing
    cdef const word_t* near = row(&c.conflicts, leader)
    cdef int v, w, later, size = 1
    b.discard(owing, leader)
    for w in range(leader >> 6, words):
        members[w] = owing[w] & near[w]
    for w in range(leader >> 6, words):
        while members[w]:
            v = 64 * w + b.lowest(members[w])
            c.unpaid[v] -= share
            owing[w] ^= <word_t>(c.unpaid[v] <= 0) << (v & 63)
            c.listed[size], size, near = v, size + 1, row(&c.conflicts, v)
            for later in range(w, words):
                members[later] &= near[later]
    c.work += size * (6 + (words - (leader >> 6)) // 2)
    if c.shift >= 0 and size > 1:
        c.listed[0] = leader
        for v in range(size):
            c.listed[v] = c.ids[c.listed[v]]
        note_price(c.notes, share, c.shift)
        note_row(c.notes, c.listed, size, 1)


cdef inline int next_owing(Cover* c, int w, int words) noexcept nogil:
    while w < words and not c.owing[w]:
        w += 1
    return 64 * w + b.lowest(c.owing[w]) if w < words else -1


cdef inline double begin_notes(Cover* c, double* worth) noexcept nogil:
    """Returns what the rounding of the noted prices can add to the bound."""
    cdef double highest = c.weights, limits = c.conflicts.n * (c.n_rows + 1.0)
    cdef double price
    cdef int i
    for i in c.rows[:c.n_rows]:
        price = worth[0] * c.prices[i] * c.limits.capacities[i] / c.scales[i]
        worth[0] *= price < 4e18
        highest, limits = max(highest, min(price, 4e18)), limits + c.scales[i]
    c.shift = shift_for(highest, limits)
    note_step(c.notes, PRICES, c.shift)
    for i in c.rows[:c.n_rows]:
        price = worth[0] * c.prices[i] * c.limits.capacities[i] / c.scales[i]
        if price > 0:
            note_price(c.notes, price, c.shift)
            note(c.notes, STORED_ROW + i)
    return ldexp(limits, -c.shift)


cdef inline double cover_excess(Cover* c, Frame* frame, double worth, int* last) noexcept nogil:
    cdef int v, w, words = 0
    cdef word_t rest
    cdef double total = worth * frame.room
    for w in range(frame.words):
        rest, c.owing[w] = frame.candidates[w], 0
        c.work += 6 * b.popcount(rest)
        while rest:
            v, rest = 64 * w + b.lowest(rest), rest & (rest - 1)
            c.unpaid[v] = c.items[v].weight - worth * c.items[v].cost
            c.owing[w] |= <word_t>(c.unpaid[v] > 0) << (v & 63)
        words = w + 1 if c.owing[w] else words
    v = next_owing(c, 0, words)
    while v >= 0:
        total, last[0] = total + c.unpaid[v], v
        pay(c, v, words)
        v = next_owing(c, v >> 6, words)
    if c.notes != NULL:
        note(c.notes, 0)
    return total


cdef inline int bound_node(Cover* c, Frame* frame, int64_t enough) noexcept nogil:
    """Drops the items that cannot help. Returns one to branch on, or else why there is none."""
    cdef int i, v, words = frame.words, last = -1
    cdef double total = 0, worth = 0, room = frame.room, margin, excess
    cdef word_t rest
    cdef Item* items = c.items
    c.shift = -1
    b.copy(c.owing, frame.candidates, words)
    for i in range(words):
        rest = c.owing[i]
        c.work += 4 * b.popcount(rest)
        while rest:
            v, rest = 64 * i + b.lowest(rest), rest & (rest - 1)
            c.unpaid[v] = items[v].weight
    v = next_owing(c, 0, words)
    while v >= 0:
        if c.unpaid[v] * items[v].ratio > max(room, 0.0):
            worth, total = items[v].weight / items[v].cost, total + room / items[v].ratio
            break
        total, room, last = total + c.unpaid[v], room - c.unpaid[v] * items[v].ratio, v
        pay(c, v, words)
        v = next_owing(c, v >> 6, words)
    c.work += 40
    margin = c.error * (c.weights + worth * c.whole_room) - c.injected_fault
    frame.bound = total + margin
    if c.notes != NULL:
        margin = begin_notes(c, &worth)
        margin += c.error * (c.weights + worth * c.whole_room)
    elif rounded_down(frame.bound) <= enough:
        return CLOSED
    elif not worth:
        return last if last >= 0 else CLOSED
    frame.bound = cover_excess(c, frame, worth, &last) + margin
    if rounded_down(frame.bound) <= enough or not words:
        return CLOSED
    excess = frame.bound + c.error * frame.bound - enough - 1 + margin
    for i in range(words):
        rest = frame.candidates[i]
        while rest:
            v, rest = 64 * i + b.lowest(rest), rest & (rest - 1)
            if (1 - c.error) * worth * items[v].cost - items[v].weight > excess:
                b.discard(frame.candidates, v)
                if c.notes != NULL:
                    note_step(c.notes, FIX, c.ids[v])
                    note(c.notes, 0)
    v = b.first(frame.candidates, words) if worth or last < 0 else last
    return v if v >= 0 else EMPTIED
