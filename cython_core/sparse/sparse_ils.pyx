"""Iterated local search for a heavy independent set, on adjacency lists.

It has the moves of Andrade, Resende and Werneck, and accepts or undoes each iteration on its own:
on a large graph losses in one place would otherwise swamp the gains in another.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport (
    MOVES, Control, Meter, control_of, must_stop, open_meter, settle, step, stopped_after)
from cython_core.common.lists cimport Lists, around, degree, hub_degree, lists_of
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.common.rng cimport Rng, below, scramble

import numpy as np

cdef struct Vertex:
    int64_t blocked_by  # The weight of its neighbours in the set.
    int tightness  # Their number.
    vertex_t owner  # The exclusive or of their numbers: the neighbour itself, if there is one.


def greedy_set(const int64_t[::1] offsets, const vertex_t[::1] neighbours, search_control):
    """Take vertices by rising degree. If the search is stopped, the set may not be maximal."""
    cdef Lists graph = lists_of(offsets, neighbours)
    cdef Control* control = control_of(search_control)
    # Small keys get a linear-time sort.
    keys = np.minimum(np.diff(offsets), 255).astype(np.uint8)
    cdef const Py_ssize_t[::1] order = np.argsort(keys, kind="stable")
    found = np.empty(graph.n, np.int32)
    cdef vertex_t[::1] members = found
    cdef uint8_t[::1] blocked = np.zeros(graph.n, np.uint8)
    cdef int i, j, v, size = 0
    cdef int64_t work = 0
    with nogil:
        for i in range(graph.n):
            v = <int>order[i]
            if not blocked[v]:
                members[size] = v
                size += 1
                for j in range(degree(&graph, v)):
                    blocked[around(&graph, v)[j]] = True
                if stopped_after(control, &work, degree(&graph, v)):
                    break
    return found[:size]


@cython.final
cdef class SparseIls:
    cdef Lists graph
    cdef Control* control
    cdef list memory
    cdef Rng rng
    cdef const int64_t[::1] weight
    cdef uint8_t[::1] inside
    cdef readonly object flags  # 1 for each vertex of the set.
    cdef Vertex* state
    cdef readonly int64_t value, work
    cdef int64_t next_poll, longest
    cdef int n_waiting, n_flips, forced, cursor
    cdef vertex_t* waiting
    cdef vertex_t* flips  # Since the last accepted set.
    cdef uint8_t* is_waiting
    cdef uint8_t* is_near

    def __cinit__(self, offsets, neighbours, weights, search_control, uint64_t seed):
        self.memory = memory = [offsets, neighbours, search_control]
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.rng, self.weight, self.forced = scramble(seed), weights, -1
        cdef size_t n = self.graph.n
        self.longest = hub_degree(&self.graph)
        self.flags = np.zeros(n, np.uint8)
        self.inside = self.flags
        self.state = <Vertex*>reserve(memory, n, sizeof(Vertex))
        self.waiting = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.flips = <vertex_t*>reserve_raw(memory, 3 * n + 4, sizeof(vertex_t))
        self.is_waiting = <uint8_t*>reserve(memory, n, 1)
        self.is_near = <uint8_t*>reserve(memory, n, 1)

    def start_from(self, const vertex_t[::1] independent):
        """Force these vertices in, and improve the set until no move helps."""
        cdef int i
        with nogil:
            for i in range(independent.shape[0]):
                if self.has_stopped():
                    break
                if not self.inside[independent[i]]:
                    self.n_flips = 0
                    self.force(independent[i])
            self.forced, self.next_poll = -1, 0
            for i in range(self.graph.n):
                self.revisit(i)
            while self.n_waiting and not self.has_stopped():
                self.n_flips = 0
                self.improve_next()

    def run(self, int64_t steps, double temperature=0, const float[::1] luck=None):
        """Perturb one vertex after another, until `work` has grown by this many steps.

        A loss is kept if it is below `temperature` times a random entry of `luck`.
        """
        cdef Meter meter = open_meter(self.control, MOVES, INT64_MAX)
        cdef int64_t loss, last_work = self.work + steps
        with nogil:
            while self.work < last_work and step(&meter):
                self.forced = self.cursor = self.cursor + 1 if self.cursor + 1 < self.graph.n else 0
                self.work += 2
                if self.inside[self.forced] or below(&self.rng, self.odds_against(self.forced)) > 1:
                    continue
                if self.work > self.next_poll:  # Moves at hubs are far longer than the others.
                    self.next_poll = self.work + (1 << 17)
                    settle(&meter)
                loss = self.perturb()
                if loss > 0 and not (
                        temperature and loss < temperature * luck[below(&self.rng, luck.shape[0])]):
                    while self.n_flips:
                        self.n_flips -= 1
                        self.flip(self.flips[self.n_flips])
            settle(&meter)

    cdef inline int odds_against(self, int v) noexcept nogil:
        """A vertex that evicts several heavier ones takes long to try, and rarely pays."""
        if self.state[v].blocked_by >> 9 > self.weight[v]:  # Such as a leaf of a hub.
            return <int>min(self.state[v].blocked_by // max(self.weight[v], 1), 1 << 30)
        # Where lists are long, moves are slow, and many vertices offer nearly the same one.
        cdef int odds = 1 + min(degree(&self.graph, v) >> 5, 1 << 16)
        if self.state[v].tightness > 2 or self.state[v].blocked_by >> 1 >= self.weight[v]:
            odds *= min(odds, 5)
        if self.state[v].tightness <= 2:
            return 4 * odds
        return odds * (32 if self.state[v].blocked_by // 3 < self.weight[v] else 256)

    cdef inline bint has_stopped(self) noexcept nogil:
        self.work += 4
        if self.work < self.next_poll:
            return False
        self.next_poll = self.work + (1 << 15)
        return must_stop(self.control)

    cdef inline int64_t perturb(self) noexcept nogil:
        """Force a vertex in and improve the set around it. Returns the weight lost."""
        cdef int64_t before = self.value, last_work = self.work + (1 << 22)
        self.n_flips = 0
        self.force(self.forced)
        while self.n_waiting and self.n_flips <= self.graph.n and self.work < last_work:
            self.improve_next()
        while self.n_waiting:
            self.n_waiting -= 1
            self.is_waiting[self.waiting[self.n_waiting]] = False
        return before - self.value

    cdef inline void revisit(self, int v) noexcept nogil:
        if not self.is_waiting[v] and (self.state[v].tightness <= 1
                                       or self.state[v].blocked_by < self.weight[v]):
            self.is_waiting[v] = True
            self.waiting[self.n_waiting] = v
            self.n_waiting += 1

    cdef inline void flip(self, int v) noexcept nogil:
        cdef int i, sign = -1 if self.inside[v] else 1
        cdef int64_t change = sign * self.weight[v]
        cdef Vertex* other
        self.inside[v] = sign > 0
        self.value += change
        self.work += degree(&self.graph, v)
        for i in range(degree(&self.graph, v)):
            other = self.state + around(&self.graph, v)[i]
            other.blocked_by += change
            other.tightness += sign
            other.owner ^= v

    cdef inline void change(self, int v) noexcept nogil:
        self.flips[self.n_flips] = v
        self.n_flips += 1
        self.flip(v)

    cdef void force(self, int v) noexcept nogil:
        """Insert v and evict its neighbours."""
        cdef int i, j, u, first = self.n_flips
        for i in range(degree(&self.graph, v) if self.state[v].tightness else 0):
            if self.inside[around(&self.graph, v)[i]]:
                self.change(around(&self.graph, v)[i])
        self.change(v)
        for i in range(first, self.n_flips - 1):
            u = self.flips[i]
            for j in range(degree(&self.graph, u)):
                self.revisit(around(&self.graph, u)[j])

    cdef void improve_next(self) noexcept nogil:
        """Insert a vertex that outweighs those that block it, alone or with a partner."""
        self.n_waiting -= 1
        cdef int partner, v = self.waiting[self.n_waiting]
        self.is_waiting[v] = False
        if self.inside[v]:
            return
        if self.weight[v] > self.state[v].blocked_by:
            self.force(v)
        elif self.state[v].tightness == 1 and self.state[v].owner != self.forced:
            partner = self.find_partner(v, self.state[v].owner)
            if partner >= 0:
                self.force(v)
                self.force(partner)

    cdef int find_partner(self, int v, int owner) noexcept nogil:
        """Another vertex that only `owner` blocks, for a (1,2)-swap; or -1."""
        cdef int i, j, u, found = -1, first = 0, size = degree(&self.graph, owner)
        cdef bint marked = False
        if size > self.longest:  # Each neighbour of a hub looks at a few of the others.
            first, size = below(&self.rng, size - 31), 32
        self.work += size
        for i in range(first, first + size):
            u = around(&self.graph, owner)[i]
            if u != v and self.state[u].tightness == 1 and (
                    self.weight[u] + self.weight[v] > self.weight[owner]):
                for j in range(0 if marked else degree(&self.graph, v)):
                    self.is_near[around(&self.graph, v)[j]] = True
                marked = True
                if not self.is_near[u]:
                    found = u
                    break
        for j in range(degree(&self.graph, v) if marked else 0):
            self.is_near[around(&self.graph, v)[j]] = False
        return found
