"""Annealing over independent sets that always keep the limits.

A move drops a vertex, or takes one and evicts its rivals and whatever else it must to fit. It is
judged by weights less priced costs, so that capacity which it frees counts for something. Each
price follows its limit's slack: it rises while the limit is full, and falls while it is not.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, best_value, control_of, offer_weighted, open_meter, settle, step)
from cython_core.common.knapsacks cimport Knapsacks, charge, empty_all, fits, priced_cost
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport Rng, below, next_word, scramble

import numpy as np

cdef enum:
    STAGES = 30  # The last one only descends, by the true weights.
    BLOCK = 64  # Vertices that are looked at between two polls.
    DRAWS = 3  # The vertex to evict is the least useful of this many.

cdef double SLACK = 0.5  # What a price aims at, in mean costs, if there is one limit.
cdef double PACE = 0.5  # A mean cost's price changes by up to this many temperatures.


@cython.final
cdef class PricedAnnealing:
    cdef Lists graph
    cdef const Knapsacks* limits
    cdef Control* control
    cdef Meter meter
    cdef list memory
    cdef Rng rng
    cdef const int64_t[::1] weights, row_starts
    cdef const float[::1] luck
    cdef const double[::1] mean_costs
    cdef double[::1] price_of
    cdef readonly object prices
    cdef double* excess  # Each vertex's weight less its priced costs.
    cdef double* blocked  # That of its chosen rivals.
    cdef double* slack  # Of each limit, summed over the blocks since the prices changed.
    cdef int64_t* left
    cdef int64_t* packed  # The entries of each limit's chosen vertices, from its start on.
    cdef int* n_packed
    cdef int* slot  # Where an entry stands among those.
    cdef vertex_t* owner
    cdef uint8_t* state  # 1 if chosen, and 2 while a move means to evict it.
    cdef vertex_t* members
    cdef int* place
    cdef vertex_t* evicted
    cdef int size, cursor, stage, n_samples
    cdef int64_t stage_length, stage_end, repriced_at, repricing, offered_at, sampled_at
    cdef double temperature, cooling
    cdef readonly int64_t work, value, reached

    def __cinit__(self, offsets, neighbours, weights, prices, luck, search_control, uint64_t seed):
        """`luck` has 4,096 quantiles of the exponential distribution."""
        self.memory = memory = [offsets, neighbours, search_control]
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.limits, self.rng, self.weights = &self.control.knapsacks, scramble(seed), weights
        self.price_of = self.prices = np.array(prices)
        self.luck, self.mean_costs = luck, search_control.knapsacks.mean_costs
        self.row_starts = search_control.knapsacks.by_rows[0]
        cdef size_t v, n = self.graph.n, rows = self.limits.n_rows, entries = self.limits.starts[n]
        cdef int64_t at
        self.excess = <double*>reserve(memory, 2 * n + rows, sizeof(double))
        self.blocked, self.slack = self.excess + n, self.excess + 2 * n
        self.left = <int64_t*>reserve(memory, rows + entries, sizeof(int64_t))
        self.packed, self.state = self.left + rows, <uint8_t*>reserve(memory, n, 1)
        self.slot = <int*>reserve(memory, 2 * entries + rows + 3 * n, sizeof(int))
        self.owner, self.n_packed = self.slot + entries, self.slot + 2 * entries
        self.members = self.n_packed + rows
        self.place, self.evicted = self.members + n, self.members + 2 * n
        for v in range(n):
            for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
                self.owner[at] = v
        empty_all(self.limits, self.left)
        self.stage = STAGES

    def start_from(self, const vertex_t[::1] vertices):
        """Take each of these in turn that is free and fits."""
        cdef int i, v
        self.meter = open_meter(self.control, MOVES, INT64_MAX)
        with nogil:
            while self.size:
                self.drop(self.members[self.size - 1])
            for v in range(self.graph.n):
                self.excess[v], self.blocked[v] = 1, 0
            for i in range(vertices.shape[0]):
                v = vertices[i]
                if not self.blocked[v] and not self.state[v] and fits(self.limits, self.left, v):
                    self.add(v)
            self.offer()
            self.reprice(1)

    def mean_excess(self):
        """Of the chosen vertices. It is the scale of the moves that matter."""
        cdef double total = 0
        cdef int i
        self.reprice(1)
        for i in range(self.size):
            total += fabs(self.excess[self.members[i]])
        return total / max(self.size, 1), self.value / <double>max(self.size, 1)

    def heat(self, double temperature, double cooling, int64_t steps):
        """Begin a run. Each stage is `cooling` times as warm as the last."""
        self.temperature, self.cooling, self.stage = temperature, cooling, 0
        self.stage_length = max(steps // STAGES, 4 * <int64_t>self.graph.n)
        self.stage_end = self.work + self.stage_length

    def run(self, int64_t steps):
        """True once the run has ended."""
        cdef int64_t pause = self.work + steps
        self.meter = open_meter(self.control, MOVES, INT64_MAX)
        with nogil:
            while self.stage < STAGES and self.work < pause and step(&self.meter):
                self.try_block()
                if self.work >= self.stage_end:
                    self.next_stage()
                elif self.stage < STAGES - 1:
                    self.follow_slack()
            self.offer()
            settle(&self.meter)
        return self.stage == STAGES

    cdef void next_stage(self) noexcept nogil:
        self.stage, self.temperature = self.stage + 1, self.temperature * self.cooling
        self.stage_end = self.work + self.stage_length
        if self.stage == STAGES - 1:
            self.temperature = 0
            self.reprice(0)
            self.stage_end = self.work + max(self.stage_length // 4, 16 * <int64_t>self.graph.n)

    cdef void follow_slack(self) noexcept nogil:
        cdef int i, rows = self.limits.n_rows
        cdef double aim = SLACK / sqrt(rows), slack
        if self.work - self.sampled_at < 16 * rows:
            return
        self.sampled_at, self.n_samples = self.work, self.n_samples + 1
        for i in range(rows):
            self.slack[i] += self.left[i]
        if self.work - self.repriced_at < max(3 * self.repricing, self.stage_length // 8):
            return
        for i in range(rows):
            slack, self.slack[i] = self.slack[i] / self.n_samples / self.mean_costs[i], 0
            self.price_of[i] = max(self.price_of[i] + PACE * self.temperature * max(
                1 - slack / aim, -2.0) / self.mean_costs[i], 0.0)
        self.n_samples = 0
        self.reprice(1)

    cdef void reprice(self, double share) noexcept nogil:
        cdef int i, v
        cdef int64_t before = self.work
        for v in range(self.graph.n):
            self.excess[v], self.blocked[v] = self.weights[v], 0
            self.excess[v] -= share * priced_cost(self.limits, &self.price_of[0], v)
        for i in range(self.size):
            self.block(self.members[i], self.excess[self.members[i]])
        self.work += self.graph.n + self.limits.starts[self.graph.n]
        self.repriced_at, self.repricing = self.work, self.work - before

    cdef inline void block(self, int v, double amount) noexcept nogil:
        cdef const vertex_t* near = around(&self.graph, v)
        cdef int i
        for i in range(degree(&self.graph, v)):
            self.blocked[near[i]] += amount
        self.work += 8 + degree(&self.graph, v) // 2

    cdef void add(self, int v) noexcept nogil:
        cdef int64_t at
        cdef int limit
        self.state[v], self.place[v], self.members[self.size] = 1, self.size, v
        self.size, self.value = self.size + 1, self.value + self.weights[v]
        charge(self.limits, self.left, v, 1)
        self.block(v, self.excess[v])
        for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
            limit = self.limits.rows[at]
            self.slot[at] = self.n_packed[limit]
            self.packed[self.row_starts[limit] + self.n_packed[limit]] = at
            self.n_packed[limit] += 1

    cdef void drop(self, int v) noexcept nogil:
        cdef int64_t at
        cdef int64_t* packed
        cdef int limit
        self.size, self.value, self.state[v] = self.size - 1, self.value - self.weights[v], 0
        self.members[self.place[v]] = self.members[self.size]
        self.place[self.members[self.size]] = self.place[v]
        charge(self.limits, self.left, v, -1)
        self.block(v, -self.excess[v])
        for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
            limit = self.limits.rows[at]
            packed = self.packed + self.row_starts[limit]
            self.n_packed[limit] -= 1
            packed[self.slot[at]] = packed[self.n_packed[limit]]
            self.slot[packed[self.slot[at]]] = self.slot[at]

    cdef inline void offer(self) noexcept nogil:
        self.reached = max(self.reached, self.value)
        if self.value > best_value(self.control):
            offer_weighted(&self.meter, self.members, self.size, self.value)
            self.offered_at = self.work

    cdef inline void keep_record(self) noexcept nogil:
        """Before a move. Copying every record of a long climb would take quadratic time."""
        if self.work - self.offered_at >= 4 * self.size:
            self.offer()

    cdef void try_block(self) noexcept nogil:
        cdef int _, v = self.cursor
        cdef uint64_t luck = 0
        cdef double least
        for _ in range(BLOCK):
            luck = luck if luck >> 12 else next_word(&self.rng) | <uint64_t>1 << 63
            least, luck = -self.temperature * self.luck[luck & 4095], luck >> 12
            v = v + 1 if v + 1 < self.graph.n else 0
            if self.state[v]:
                if -self.excess[v] > least:
                    self.keep_record()
                    self.drop(v)
            elif self.excess[v] - self.blocked[v] >= least:
                self.try_to_take(v, self.excess[v] - self.blocked[v] - least)
        self.cursor, self.work = v, self.work + BLOCK

    cdef int least_useful(self, int limit, int64_t needed) noexcept nogil:
        """For the room that it frees. -1 if none is drawn."""
        cdef int _, v, found = -1
        cdef int64_t at
        cdef double score, least = INFINITY
        for _ in range(DRAWS if self.n_packed[limit] else 0):
            at = self.packed[self.row_starts[limit] + below(&self.rng, self.n_packed[limit])]
            v = self.owner[at]
            score = (self.excess[v] + self.temperature) / min(self.limits.costs[at], needed)
            if self.state[v] == 1 and score < least:
                least, found = score, v
        self.work += 3 * DRAWS
        return found

    cdef inline int mark(self, int v, int n_evicted) noexcept nogil:
        self.evicted[n_evicted], self.state[v] = v, 2
        charge(self.limits, self.left, v, -1)
        return n_evicted + 1

    cdef void try_to_take(self, int v, double spare) noexcept nogil:
        """`spare` is what the move may lose beyond the rivals."""
        cdef const vertex_t* near = around(&self.graph, v)
        cdef int i, u, limit, n_evicted = 0
        cdef int64_t at
        for i in range(degree(&self.graph, v)):
            if self.state[near[i]]:
                n_evicted = self.mark(near[i], n_evicted)
        self.work += 6 + degree(&self.graph, v) // 3
        for at in range(self.limits.starts[v], self.limits.starts[v + 1]):
            limit = self.limits.rows[at]
            while spare >= 0 and self.limits.costs[at] > self.left[limit]:
                u = self.least_useful(limit, self.limits.costs[at] - self.left[limit])
                spare = spare - self.excess[u] if u >= 0 else -1
                n_evicted = self.mark(u, n_evicted) if u >= 0 else n_evicted
        for i in range(n_evicted):
            self.state[self.evicted[i]] = 1
            charge(self.limits, self.left, self.evicted[i], 1)
        if spare >= 0:
            self.keep_record()
            for i in range(n_evicted):
                self.drop(self.evicted[i])
            self.add(v)
