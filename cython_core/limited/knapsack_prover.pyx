"""Branch and bound under limits, on bitsets, with a bound that knows the capacity.

Given prices, the limits add up to one knapsack. A node's vertices are in order of their weight for
that cost, and are covered twice with cliques of conflicts:

1. By their weights, until the cliques fill the knapsack (Bettinelli, Cacchiani and Malaguti, 2017).
   The last one tells what capacity is worth here.
2. By what their weights exceed that worth of their costs. With the worth of the free capacity, this
   bounds the node (as the multiple-choice bound of Coniglio, Furini and San Segundo, 2021), and
   rules out the vertices that cost too much.

The second cover is a valid bound whatever the first has found, and is what a certificate gets.
"""

cimport cython
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from cython_core.certifying.notes cimport (
    CROWD, DIVIDE, END, FIX, PRICES, STORED_ROW, Notes, note, note_list, note_price, note_row,
    note_step, notes_of, shift_for)
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    BY_BOUND, NODES, Control, Meter, best_value, control_of, must_keep_debug, offer_weighted,
    open_meter, read, report_loss, settle, step, weight_of)
from cython_core.common.heap cimport Heap, open_heap, pop, set_key
from cython_core.common.knapsacks cimport Knapsacks, charge, empty_all, fits, pack, priced_cost
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.matrix cimport Matrix, induce, invert, matrix_of, row
from cython_core.common.memory cimport reserve, reserve_room
from cython_core.common.rng cimport Rng, below, scramble
from cython_core.packing.safe_bound cimport rounded_down

import numpy as np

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


@cython.final
cdef class KnapsackProver:
    cdef Matrix compatible, conflicts  # Of the whole graph, if it is a matrix; of the items.
    cdef Lists lists
    cdef bint lists_conflicts
    cdef const Knapsacks* limits
    cdef Control* control
    cdef Meter meter
    cdef list memory
    cdef Notes* notes
    cdef const double[::1] prices, ties
    cdef const int64_t[::1] dearest, scales
    cdef int64_t* left
    cdef Item* items
    cdef double* unpaid
    cdef Frame* frames
    cdef vertex_t* ids
    cdef vertex_t* chosen
    cdef vertex_t* listed
    cdef int* place  # One above a vertex's number among the items.
    cdef word_t* owing
    cdef word_t* members
    cdef word_t* columns
    cdef Heap heap
    cdef int* rows  # The limits that have an item. The others cannot help the bound.
    cdef uint8_t* has_item
    cdef int depth, shift, n_rows, n_charged
    cdef double weights, whole_room, error
    cdef Rng rng
    cdef public double injected_fault
    cdef readonly int64_t work

    def __cinit__(self, graph, bint lists_conflicts, const double[::1] ties, int widest,
                  search_control, notebook=None):
        """`graph` is a matrix of the pairs that can go together, or offsets and neighbours.

        Lists may have a pair at one end only. Of equally good vertices, the one with the higher
        entry of `ties`, from 0 to 1, comes first. No subproblem has over `widest` candidates.
        """
        self.memory = memory = [graph, search_control, notebook]
        self.control, self.notes = control_of(search_control), notes_of(notebook)
        self.limits, knapsacks = &self.control.knapsacks, search_control.knapsacks
        self.dearest, self.scales = knapsacks.dearest, knapsacks.scales
        self.ties, self.lists_conflicts = ties, lists_conflicts
        cdef size_t n = len(ties), words = b.words_for(widest)
        if isinstance(graph, tuple):
            self.lists = lists_of(graph[0], graph[1])
        else:
            self.compatible = matrix_of(graph)
            self.columns = <word_t*>reserve(memory, 64 * self.compatible.words, sizeof(word_t))
        self.conflicts.bits = <word_t*>reserve_room(memory, widest * words, sizeof(word_t))
        self.owing = <word_t*>reserve_room(memory, (widest + 5) * words, sizeof(word_t))
        self.members = self.owing + words
        self.frames = <Frame*>reserve_room(memory, widest + 2, sizeof(Frame))
        self.frames.candidates = self.members + words
        self.items = <Item*>reserve_room(memory, widest, sizeof(Item))
        self.unpaid = <double*>reserve_room(memory, widest, sizeof(double))
        self.ids = <vertex_t*>reserve(memory, 4 * n + 1, sizeof(vertex_t))
        self.chosen, self.listed, self.place = self.ids + n, self.ids + 2 * n, self.ids + 3 * n
        self.left = <int64_t*>reserve(memory, self.limits.n_rows, sizeof(int64_t))
        self.rows = <int*>reserve(memory, self.limits.n_rows, sizeof(int))
        self.has_item = <uint8_t*>reserve(memory, self.limits.n_rows, 1)
        empty_all(self.limits, self.left)
        open_heap(&self.heap, n, memory)

    def set_prices(self, const double[::1] prices):
        """For a unit of each limit's capacity. Only their ratios matter."""
        self.prices = prices

    def run(self, subproblem, int64_t quota, bint _by_classes=False):
        """Returns the nodes, and the subproblems that are left, deepest last.

        With pivots, a subproblem has the sets of one of those and some of its list.
        """
        cdef const vertex_t[::1] chosen, candidates
        cdef const uint8_t[::1] pivots
        chosen, candidates, pivots = subproblem
        cdef int64_t nodes = 0
        cdef int v, at = len(candidates)
        self.meter, self.depth = open_meter(self.control, NODES, quota), -1
        with nogil:
            if pivots is None:
                self.load(&chosen[0] if chosen.shape[0] else NULL, chosen.shape[0],
                          &candidates[0] if at else NULL, at)
                nodes = self.explore(0)
            while pivots is not None and self.depth < 0 and at:
                at -= 1
                v = candidates[at]
                if pivots[at]:
                    self.load(&v, 1, around(&self.lists, v), degree(&self.lists, v))
                    nodes += self.explore(nodes) + 1
                    if not step(&self.meter):
                        break
            settle(&self.meter)
        remains = [self.describe(v) for v in range(self.depth + 1)]
        if pivots is not None and subproblem[2][:at].any():
            remains.insert(0, (subproblem[0], subproblem[1][:at], subproblem[2][:at]))
        return nodes, remains

    cdef describe(self, int depth):
        cdef Frame* frame = self.frames + depth
        cdef int i, size = b.list_members(frame.candidates, frame.words, self.listed)
        for i in range(size):
            self.listed[i] = self.ids[self.listed[i]]
        chosen = np.array(<vertex_t[:frame.size + 1]>self.chosen)[:frame.size]
        return chosen, np.array(<vertex_t[:size + 1]>self.listed)[:size], None

    cdef open(self, subproblem):
        cdef const vertex_t[::1] chosen = subproblem[0], candidates = subproblem[1]
        self.meter = open_meter(self.control, NODES, INT64_MAX)
        with nogil:
            self.load(&chosen[0] if chosen.shape[0] else NULL, chosen.shape[0],
                      &candidates[0] if candidates.shape[0] else NULL, candidates.shape[0])

    def bound(self, subproblem):
        """On its sets that beat the incumbent. It has no pivots. The notes close it."""
        self.open(subproblem)
        if self.depth < 0:
            return 0
        self.judge(self.frames)
        if self.notes != NULL:
            note(self.notes, END)
        return <object>self.frames.value + rounded_down(self.frames.bound)

    def estimate(self, subproblem, int64_t steps, uint64_t seed):
        """Its steps, by Knuth's random dives (1975). Infinite if no dive ends within these."""
        cdef Notes* notes = self.notes
        cdef double total = 0, found = 0
        cdef int64_t first_step
        cdef int dives = 0
        self.notes, self.rng = NULL, scramble(seed)
        try:
            self.open(subproblem)
            first_step = self.work
            with nogil:
                while self.depth == 0 and self.work < first_step + steps and found < INFINITY:
                    found = self.dive(first_step + 4 * steps)
                    if found < INFINITY:
                        total, dives = total + found, dives + 1
                settle(&self.meter)
        finally:
            self.notes = notes
        return total / dives if dives else 0.0 if self.depth < 0 else INFINITY

    cdef double dive(self, int64_t last_step) noexcept nogil:
        """It works on a copy of the first frame, and tries every branch of each node on its way."""
        cdef Frame* frame = self.frames + 1
        cdef double steps = 0, nodes = 1
        cdef int64_t before
        cdef int v, picked, branches
        frame[0], frame.candidates = self.frames[0], self.frames.candidates + self.conflicts.words
        b.copy(frame.candidates, self.frames.candidates, frame.words)
        while nodes:
            before, branches, v = self.work, 0, self.judge(frame)
            while v >= 0 and self.work < last_step and not read(&self.control.limits.reason):
                b.discard(frame.candidates, v)
                branches += 1
                if not below(&self.rng, branches):
                    picked = v
                    self.make_child(frame, v)
                v = self.judge(frame)
            if v >= 0:
                steps = INFINITY
                break
            steps, nodes = steps + nodes * (self.work - before), nodes * branches
            if branches:
                frame += 1
                self.take(frame, picked)
        while self.n_charged > self.frames.size:
            self.give_back()
        return steps

    cdef void load(self, const vertex_t* chosen, int n_chosen, const vertex_t* candidates,
                   int n_candidates) noexcept nogil:
        """Make the first frame, unless no set of these can beat the incumbent."""
        cdef Frame* frame = self.frames
        cdef Item* item
        cdef int i, v, n
        cdef int64_t reach = 0
        self.depth, frame.size, frame.value, frame.room, self.weights = -1, n_chosen, 0, 0, 0
        self.work += 200 + 4 * n_candidates
        while self.n_charged:
            self.give_back()
        for i in range(n_chosen):
            if not pack(self.limits, self.left, chosen[i]):
                return
            self.chosen[i], self.n_charged = chosen[i], i + 1
            frame.value += weight_of(self.control, chosen[i])
        for i in range(n_candidates):
            reach += weight_of(self.control, candidates[i])
        if frame.value + reach <= best_value(self.control) and self.notes == NULL:
            return
        for i in range(n_candidates):
            v = candidates[i]
            if fits(self.limits, self.left, v):
                set_key(&self.heap, v, self.rank_of(v))
        n = self.heap.size
        if self.notes != NULL and n < n_candidates:
            note(self.notes, CROWD)
        for i in range(n):
            item, v = self.items + i, pop(&self.heap)
            self.ids[i], item.weight = v, weight_of(self.control, v)
            item.cost = priced_cost(self.limits, &self.prices[0], v)
            item.ratio, self.weights = max(self.heap.key[v], 0.0), self.weights + item.weight
        self.conflicts.n, self.conflicts.words = n, b.words_for(n)
        frame.room = self.list_rows()
        self.fill_conflicts()
        frame.words, self.depth = self.conflicts.words, 0
        b.fill(frame.candidates, n, frame.words)
        self.error = 4.6e-16 * (n + self.n_rows + 16)

    cdef inline void give_back(self) noexcept nogil:
        self.n_charged -= 1
        charge(self.limits, self.left, self.chosen[self.n_charged], -1)

    cdef double list_rows(self) noexcept nogil:
        """Returns their priced capacity that is left."""
        cdef int i, limit
        cdef int64_t at
        cdef double room = 0
        for i in range(self.n_rows):
            self.has_item[self.rows[i]] = False
        self.n_rows, self.whole_room = 0, 0
        for i in range(self.conflicts.n):
            for at in range(self.limits.starts[self.ids[i]], self.limits.starts[self.ids[i] + 1]):
                limit = self.limits.rows[at]
                if not self.has_item[limit]:
                    self.has_item[limit], self.rows[self.n_rows] = True, limit
                    self.n_rows += 1
                    room += self.prices[limit] * self.left[limit]
                    self.whole_room += self.prices[limit] * self.limits.capacities[limit]
        return room

    cdef inline double rank_of(self, int v) noexcept nogil:
        """At most its cost over its weight. The free ones are negative, heaviest first."""
        cdef double cost = priced_cost(self.limits, &self.prices[0], v)
        cdef double weight = weight_of(self.control, v) * (1 + 1e-9 * self.ties[v])
        return cost / weight if cost else -weight

    cdef void fill_conflicts(self) noexcept nogil:
        cdef int i, j, u, n = self.conflicts.n
        self.work += <int64_t>n * (100 + 3 * self.conflicts.words + 2 * self.compatible.words)
        if self.compatible.bits != NULL:
            induce(&self.compatible, self.ids, &self.conflicts, self.columns)
        else:
            b.clear(self.conflicts.bits, <Py_ssize_t>n * self.conflicts.words)
            for i in range(n):
                self.place[self.ids[i]] = i + 1
            for i in range(n):
                self.work += 2 * degree(&self.lists, self.ids[i])
                for j in range(degree(&self.lists, self.ids[i])):
                    u = self.place[around(&self.lists, self.ids[i])[j]] - 1
                    if u >= 0:
                        b.insert(row(&self.conflicts, i), u)
                        b.insert(row(&self.conflicts, u), i)
            for i in range(n):
                self.place[self.ids[i]] = 0
        if not self.lists_conflicts:
            invert(&self.conflicts)

    cdef inline void pay(self, int leader, int words) noexcept nogil:
        """A greedy clique of the first owing item pays that one's debt to each of its members."""
        cdef double share = self.unpaid[leader]
        cdef word_t* members = self.members
        cdef word_t* owing = self.owing
        cdef const word_t* near = row(&self.conflicts, leader)
        cdef int v, w, later, size = 1
        b.discard(owing, leader)
        for w in range(leader >> 6, words):
            members[w] = owing[w] & near[w]
        for w in range(leader >> 6, words):
            while members[w]:
                v = 64 * w + b.lowest(members[w])
                self.unpaid[v] -= share
                owing[w] ^= <word_t>(self.unpaid[v] <= 0) << (v & 63)
                self.listed[size], size, near = v, size + 1, row(&self.conflicts, v)
                for later in range(w, words):
                    members[later] &= near[later]
        self.work += size * (6 + (words - (leader >> 6)) // 2)
        if self.shift >= 0 and size > 1:
            self.listed[0] = leader
            for v in range(size):
                self.listed[v] = self.ids[self.listed[v]]
            note_price(self.notes, share, self.shift)
            note_row(self.notes, self.listed, size, 1)

    cdef inline int next_owing(self, int w, int words) noexcept nogil:
        while w < words and not self.owing[w]:
            w += 1
        return 64 * w + b.lowest(self.owing[w]) if w < words else -1

    cdef double begin_notes(self, double* worth) noexcept nogil:
        """Returns what the rounding of the noted prices can add to the bound."""
        cdef double highest = self.weights, limits = self.conflicts.n * (self.n_rows + 1.0)
        cdef double price
        cdef int i
        for i in self.rows[:self.n_rows]:
            price = worth[0] * self.prices[i] * self.limits.capacities[i] / self.scales[i]
            worth[0] *= price < 4e18
            highest, limits = max(highest, min(price, 4e18)), limits + self.scales[i]
        self.shift = shift_for(highest, limits)
        note_step(self.notes, PRICES, self.shift)
        for i in self.rows[:self.n_rows]:
            price = worth[0] * self.prices[i] * self.limits.capacities[i] / self.scales[i]
            if price > 0:
                note_price(self.notes, price, self.shift)
                note(self.notes, STORED_ROW + i)
        return ldexp(limits, -self.shift)

    cdef int judge(self, Frame* frame) noexcept nogil:
        """Bound the node, and drop what cannot help. Returns the item to branch on, or -1."""
        cdef int i, v, words, last = -1
        cdef double total = 0, worth = 0, room = frame.room, margin, excess
        cdef word_t rest
        cdef Item* items = self.items
        while frame.words and not frame.candidates[frame.words - 1]:
            frame.words -= 1
        words, self.shift = frame.words, -1
        if not words:
            offer_weighted(&self.meter, self.chosen, frame.size, frame.value)
        cdef int64_t enough = best_value(self.control) - frame.value
        b.copy(self.owing, frame.candidates, words)
        for i in range(words):
            rest = self.owing[i]
            self.work += 4 * b.popcount(rest)
            while rest:
                v, rest = 64 * i + b.lowest(rest), rest & (rest - 1)
                self.unpaid[v] = items[v].weight
        v = self.next_owing(0, words)
        while v >= 0:
            if self.unpaid[v] * items[v].ratio > max(room, 0.0):
                worth, total = items[v].weight / items[v].cost, total + room / items[v].ratio
                break
            total, room, last = total + self.unpaid[v], room - self.unpaid[v] * items[v].ratio, v
            self.pay(v, words)
            v = self.next_owing(v >> 6, words)
        self.work += 40
        margin = self.error * (self.weights + worth * self.whole_room) - self.injected_fault
        frame.bound = total + margin
        if self.notes != NULL:
            margin = self.begin_notes(&worth)
            margin += self.error * (self.weights + worth * self.whole_room)
        elif rounded_down(frame.bound) <= enough:
            return -1
        elif not worth:
            return last
        frame.bound = self.cover_excess(frame, worth, &last) + margin
        if rounded_down(frame.bound) <= enough or not words:
            return -1
        excess = frame.bound + self.error * frame.bound - enough - 1 + margin
        for i in range(words):
            rest = frame.candidates[i]
            while rest:
                v, rest = 64 * i + b.lowest(rest), rest & (rest - 1)
                if (1 - self.error) * worth * items[v].cost - items[v].weight > excess:
                    b.discard(frame.candidates, v)
                    if self.notes != NULL:
                        note_step(self.notes, FIX, self.ids[v])
                        note(self.notes, 0)
        v = b.first(frame.candidates, words) if worth or last < 0 else last
        return v if v >= 0 else self.judge_empty(frame)

    cdef int judge_empty(self, Frame* frame) noexcept nogil:
        offer_weighted(&self.meter, self.chosen, frame.size, frame.value)
        if self.notes != NULL:
            note_step(self.notes, PRICES, 0)
            note(self.notes, 0)
        frame.bound = 0
        return -1

    cdef double cover_excess(self, Frame* frame, double worth, int* last) noexcept nogil:
        cdef int v, w, words = 0
        cdef word_t rest
        cdef double total = worth * frame.room
        for w in range(frame.words):
            rest, self.owing[w] = frame.candidates[w], 0
            self.work += 6 * b.popcount(rest)
            while rest:
                v, rest = 64 * w + b.lowest(rest), rest & (rest - 1)
                self.unpaid[v] = self.items[v].weight - worth * self.items[v].cost
                self.owing[w] |= <word_t>(self.unpaid[v] > 0) << (v & 63)
            words = w + 1 if self.owing[w] else words
        v = self.next_owing(0, words)
        while v >= 0:
            total, last[0] = total + self.unpaid[v], v
            self.pay(v, words)
            v = self.next_owing(v >> 6, words)
        if self.notes != NULL:
            note(self.notes, 0)
        return total

    cdef inline void make_child(self, Frame* frame, int v) noexcept nogil:
        frame[1] = Frame(frame.candidates + self.conflicts.words, frame.words, frame.size + 1,
                         frame.value + weight_of(self.control, self.ids[v]),
                         frame.room - self.items[v].cost, INFINITY)
        b.subtract(frame[1].candidates, frame.candidates, row(&self.conflicts, v), frame.words)

    cdef void take(self, Frame* child, int item) noexcept nogil:
        """Charge the item that the child has chosen, and drop those that no longer fit."""
        cdef int w, v = self.ids[item]
        cdef int64_t at
        cdef word_t rest
        cdef bint is_tight = False, has_dropped = False
        self.chosen[child.size - 1], self.n_charged = v, child.size
        charge(self.limits, self.left, v, 1)
        for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
            is_tight |= self.left[self.limits.rows[at]] < self.dearest[self.limits.rows[at]]
        for w in range(child.words if is_tight else 0):
            rest = child.candidates[w]
            self.work += 5 * b.popcount(rest)
            while rest:
                v, rest = 64 * w + b.lowest(rest), rest & (rest - 1)
                if not fits(self.limits, self.left, self.ids[v]):
                    b.discard(child.candidates, v)
                    has_dropped = True
        if has_dropped and self.notes != NULL:
            note(self.notes, CROWD)

    cdef bint holds_debug(self, const Frame* frame) noexcept nogil:
        cdef int i, held = 0
        if not must_keep_debug(self.control):
            return False
        for i in range(frame.size):
            held += 1 if self.control.debug[self.chosen[i]] else -self.control.debug_size - 1
        for i in range(min(64 * frame.words, self.conflicts.n)):
            held += b.contains(frame.candidates, i) * self.control.debug[self.ids[i]]
        return held == self.control.debug_size

    cdef int64_t explore(self, int64_t earlier) noexcept nogil:
        """Until the stack is empty, the meter stops, or another thread is out of work."""
        cdef Frame* frame
        cdef int64_t nodes = 0
        cdef int v
        cdef bint has_held
        while self.depth >= 0:
            if nodes + earlier > 64 and read(&self.control.hungry) or not step(&self.meter):
                break
            frame, nodes = self.frames + self.depth, nodes + 1
            has_held = self.holds_debug(frame)
            v = self.judge(frame)
            if has_held and must_keep_debug(self.control) and not (
                    v >= 0 and self.holds_debug(frame)):
                report_loss(self.control, BY_BOUND)
            if v < 0:
                if self.depth:
                    self.give_back()
                if self.notes != NULL:
                    note(self.notes, END)
                self.depth -= 1
                continue
            if self.notes != NULL:
                note_step(self.notes, DIVIDE, 1)
                note_list(self.notes, self.ids + v, 1)
            b.discard(frame.candidates, v)
            self.make_child(frame, v)
            self.take(frame + 1, v)
            self.depth += 1
        return nodes
