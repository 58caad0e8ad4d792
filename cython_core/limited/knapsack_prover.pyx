"""Branch and bound under limits, on bitsets, with a bound that knows the capacity."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from cython_core.certifying.notes cimport (
    CROWD, DIVIDE, END, PRICES, Notes, note, note_list, note_step, notes_of)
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
from cython_core.limited.knapsack_bound cimport EMPTIED, Cover, Frame, Item, bound_node
from cython_core.packing.safe_bound cimport rounded_down

import numpy as np


@cython.final
cdef class KnapsackProver:
    cdef Matrix compatible  # The whole graph, if it is a matrix.
    cdef Lists lists
    cdef bint lists_conflicts
    cdef const Knapsacks* limits
    cdef Control* control
    cdef Meter meter
    cdef list memory
    cdef Cover cover
    cdef const double[::1] prices, ties
    cdef const int64_t[::1] dearest, scales
    cdef int64_t* left
    cdef Frame* frames
    cdef vertex_t* chosen
    cdef int* place  # One above a vertex's number among the items.
    cdef word_t* columns
    cdef Heap heap
    cdef uint8_t* has_item
    cdef int depth, n_charged
    cdef Rng rng

    def __cinit__(self, graph, bint lists_conflicts, const double[::1] ties, int widest,
                  search_control, notebook=None):
        """`graph` is a matrix of the pairs that can go together, or offsets and neighbours.

        Lists may have a pair at one end only. Of equally good vertices, the one with the higher
        entry of `ties`, from 0 to 1, comes first. No subproblem has over `widest` candidates.
        """
        self.memory = memory = [graph, search_control, notebook]
        self.control, self.cover.notes = control_of(search_control), notes_of(notebook)
        self.limits, knapsacks = &self.control.knapsacks, search_control.knapsacks
        self.dearest, self.scales = knapsacks.dearest, knapsacks.scales
        self.cover.limits, self.cover.scales = self.limits, &self.scales[0]
        self.ties, self.lists_conflicts = ties, lists_conflicts
        cdef size_t n = len(ties), words = b.words_for(widest)
        if isinstance(graph, tuple):
            self.lists = lists_of(graph[0], graph[1])
        else:
            self.compatible = matrix_of(graph)
            self.columns = <word_t*>reserve(memory, 64 * self.compatible.words, sizeof(word_t))
        self.cover.conflicts.bits = <word_t*>reserve_room(memory, widest * words, sizeof(word_t))
        self.cover.owing = <word_t*>reserve_room(memory, (widest + 5) * words, sizeof(word_t))
        self.cover.members = self.cover.owing + words
        self.frames = <Frame*>reserve_room(memory, widest + 2, sizeof(Frame))
        self.frames.candidates = self.cover.members + words
        self.cover.items = <Item*>reserve_room(memory, widest, sizeof(Item))
        self.cover.unpaid = <double*>reserve_room(memory, widest, sizeof(double))
        self.cover.ids = <vertex_t*>reserve(memory, 4 * n + 1, sizeof(vertex_t))
        self.chosen, self.cover.listed = self.cover.ids + n, self.cover.ids + 2 * n
        self.place = self.cover.ids + 3 * n
        self.left = <int64_t*>reserve(memory, self.limits.n_rows, sizeof(int64_t))
        self.cover.rows = <int*>reserve(memory, self.limits.n_rows, sizeof(int))
        self.has_item = <uint8_t*>reserve(memory, self.limits.n_rows, 1)
        empty_all(self.limits, self.left)
        open_heap(&self.heap, n, memory)

    @property
    def work(self):
        return self.cover.work

    @property
    def injected_fault(self):
        return self.cover.injected_fault

    @injected_fault.setter
    def injected_fault(self, double amount):
        self.cover.injected_fault = amount

    def set_prices(self, const double[::1] prices):
        """For a unit of each limit's capacity. Only their ratios matter."""
        self.prices, self.cover.prices = prices, &prices[0]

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
        cdef int i, size = b.list_members(frame.candidates, frame.words, self.cover.listed)
        for i in range(size):
            self.cover.listed[i] = self.cover.ids[self.cover.listed[i]]
        chosen = np.array(<vertex_t[:frame.size + 1]>self.chosen)[:frame.size]
        return chosen, np.array(<vertex_t[:size + 1]>self.cover.listed)[:size], None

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
        if self.cover.notes != NULL:
            note(self.cover.notes, END)
        return <object>self.frames.value + rounded_down(self.frames.bound)

    def estimate(self, subproblem, int64_t steps, uint64_t seed):
        """Its steps, by Knuth's random dives (1975). Infinite if no dive ends within these."""
        cdef Notes* notes = self.cover.notes
        cdef double total = 0, found = 0
        cdef int64_t first_step
        cdef int dives = 0
        self.cover.notes, self.rng = NULL, scramble(seed)
        try:
            self.open(subproblem)
            first_step = self.cover.work
            with nogil:
                while self.depth == 0 and self.cover.work < first_step + steps and found < INFINITY:
                    found = self.dive(first_step + 4 * steps)
                    if found < INFINITY:
                        total, dives = total + found, dives + 1
                settle(&self.meter)
        finally:
            self.cover.notes = notes
        return total / dives if dives else 0.0 if self.depth < 0 else INFINITY

    cdef double dive(self, int64_t last_step) noexcept nogil:
        """It works on a copy of the first frame, and tries every branch of each node on its way."""
        cdef Frame* frame = self.frames + 1
        cdef double steps = 0, nodes = 1
        cdef int64_t before
        cdef int v, picked, branches
        frame[0] = self.frames[0]
        frame.candidates = self.frames.candidates + self.cover.conflicts.words
        b.copy(frame.candidates, self.frames.candidates, frame.words)
        while nodes:
            before, branches, v = self.cover.work, 0, self.judge(frame)
            while v >= 0 and self.cover.work < last_step and not read(&self.control.limits.reason):
                b.discard(frame.candidates, v)
                branches += 1
                if not below(&self.rng, branches):
                    picked = v
                    self.make_child(frame, v)
                v = self.judge(frame)
            if v >= 0:
                steps = INFINITY
                break
            steps, nodes = steps + nodes * (self.cover.work - before), nodes * branches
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
        self.depth, frame.size, frame.value, frame.room, self.cover.weights = -1, n_chosen, 0, 0, 0
        self.cover.work += 200 + 4 * n_candidates
        while self.n_charged:
            self.give_back()
        for i in range(n_chosen):
            if not pack(self.limits, self.left, chosen[i]):
                return
            self.chosen[i], self.n_charged = chosen[i], i + 1
            frame.value += weight_of(self.control, chosen[i])
        for i in range(n_candidates):
            reach += weight_of(self.control, candidates[i])
        if frame.value + reach <= best_value(self.control) and self.cover.notes == NULL:
            return
        for i in range(n_candidates):
            v = candidates[i]
            if fits(self.limits, self.left, v):
                set_key(&self.heap, v, self.rank_of(v))
        n = self.heap.size
        if self.cover.notes != NULL and n < n_candidates:
            note(self.cover.notes, CROWD)
        for i in range(n):
            item, v = self.cover.items + i, pop(&self.heap)
            self.cover.ids[i], item.weight = v, weight_of(self.control, v)
            item.cost = priced_cost(self.limits, &self.prices[0], v)
            item.ratio = max(self.heap.key[v], 0.0)
            self.cover.weights += item.weight
        self.cover.conflicts.n, self.cover.conflicts.words = n, b.words_for(n)
        frame.room = self.list_rows()
        self.fill_conflicts()
        frame.words, self.depth = self.cover.conflicts.words, 0
        b.fill(frame.candidates, n, frame.words)
        self.cover.error = 4.6e-16 * (n + self.cover.n_rows + 16)

    cdef inline void give_back(self) noexcept nogil:
        self.n_charged -= 1
        charge(self.limits, self.left, self.chosen[self.n_charged], -1)

    cdef double list_rows(self) noexcept nogil:
        """Returns their priced capacity that is left."""
        cdef int i, v, limit
        cdef int64_t at
        cdef double room = 0
        for i in range(self.cover.n_rows):
            self.has_item[self.cover.rows[i]] = False
        self.cover.n_rows, self.cover.whole_room = 0, 0
        for i in range(self.cover.conflicts.n):
            v = self.cover.ids[i]
            for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
                limit = self.limits.rows[at]
                if not self.has_item[limit]:
                    self.has_item[limit], self.cover.rows[self.cover.n_rows] = True, limit
                    self.cover.n_rows += 1
                    room += self.prices[limit] * self.left[limit]
                    self.cover.whole_room += self.prices[limit] * self.limits.capacities[limit]
        return room

    cdef inline double rank_of(self, int v) noexcept nogil:
        """At most its cost over its weight. The free ones are negative, heaviest first."""
        cdef double cost = priced_cost(self.limits, &self.prices[0], v)
        cdef double weight = weight_of(self.control, v) * (1 + 1e-9 * self.ties[v])
        return cost / weight if cost else -weight

    cdef void fill_conflicts(self) noexcept nogil:
        cdef int i, j, u, n = self.cover.conflicts.n
        self.cover.work += <int64_t>n * (
            100 + 3 * self.cover.conflicts.words + 2 * self.compatible.words)
        if self.compatible.bits != NULL:
            induce(&self.compatible, self.cover.ids, &self.cover.conflicts, self.columns)
        else:
            b.clear(self.cover.conflicts.bits, <Py_ssize_t>n * self.cover.conflicts.words)
            for i in range(n):
                self.place[self.cover.ids[i]] = i + 1
            for i in range(n):
                self.cover.work += 2 * degree(&self.lists, self.cover.ids[i])
                for j in range(degree(&self.lists, self.cover.ids[i])):
                    u = self.place[around(&self.lists, self.cover.ids[i])[j]] - 1
                    if u >= 0:
                        b.insert(row(&self.cover.conflicts, i), u)
                        b.insert(row(&self.cover.conflicts, u), i)
            for i in range(n):
                self.place[self.cover.ids[i]] = 0
        if not self.lists_conflicts:
            invert(&self.cover.conflicts)

    cdef int judge(self, Frame* frame) noexcept nogil:
        """Bound the node, and drop what cannot help. Returns the item to branch on, or -1."""
        while frame.words and not frame.candidates[frame.words - 1]:
            frame.words -= 1
        if not frame.words:
            offer_weighted(&self.meter, self.chosen, frame.size, frame.value)
        cdef int v = bound_node(&self.cover, frame, best_value(self.control) - frame.value)
        if v != EMPTIED:
            return v
        offer_weighted(&self.meter, self.chosen, frame.size, frame.value)
        if self.cover.notes != NULL:
            note_step(self.cover.notes, PRICES, 0)
            note(self.cover.notes, 0)
        frame.bound = 0
        return -1

    cdef inline void make_child(self, Frame* frame, int v) noexcept nogil:
        frame[1] = Frame(frame.candidates + self.cover.conflicts.words, frame.words, frame.size + 1,
                         frame.value + weight_of(self.control, self.cover.ids[v]),
                         frame.room - self.cover.items[v].cost, INFINITY)
        b.subtract(frame[1].candidates, frame.candidates, row(&self.cover.conflicts, v),
                   frame.words)

    cdef void take(self, Frame* child, int item) noexcept nogil:
        """Charge the item that the child has chosen, and drop those that no longer fit."""
        cdef int w, v = self.cover.ids[item]
        cdef int64_t at
        cdef word_t rest
        cdef bint is_tight = False, has_dropped = False
        self.chosen[child.size - 1], self.n_charged = v, child.size
        charge(self.limits, self.left, v, 1)
        for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
            is_tight |= self.left[self.limits.rows[at]] < self.dearest[self.limits.rows[at]]
        for w in range(child.words if is_tight else 0):
            rest = child.candidates[w]
            self.cover.work += 5 * b.popcount(rest)
            while rest:
                v, rest = 64 * w + b.lowest(rest), rest & (rest - 1)
                if not fits(self.limits, self.left, self.cover.ids[v]):
                    b.discard(child.candidates, v)
                    has_dropped = True
        if has_dropped and self.cover.notes != NULL:
            note(self.cover.notes, CROWD)

    cdef bint holds_debug(self, const Frame* frame) noexcept nogil:
        cdef int i, held = 0
        if not must_keep_debug(self.control):
            return False
        for i in range(frame.size):
            held += 1 if self.control.debug[self.chosen[i]] else -self.control.debug_size - 1
        for i in range(min(64 * frame.words, self.cover.conflicts.n)):
            held += b.contains(frame.candidates, i) * self.control.debug[self.cover.ids[i]]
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
                if self.cover.notes != NULL:
                    note(self.cover.notes, END)
                self.depth -= 1
                continue
            if self.cover.notes != NULL:
                note_step(self.cover.notes, DIVIDE, 1)
                note_list(self.cover.notes, self.cover.ids + v, 1)
            b.discard(frame.candidates, v)
            self.make_child(frame, v)
            self.take(frame + 1, v)
            self.depth += 1
        return nodes
