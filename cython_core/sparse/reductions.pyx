"""Reductions for the maximum-weight independent set, and the way back from their kernel.

Each rule keeps some optimum: optimum of the graph = `gained` + optimum of the kernel.
With unit weights the kernel has unit weights too.

The rules are the classic ones: a vertex of degree up to two is taken or folded with its neighbours,
and a vertex is dropped if a neighbour can always stand in for it (domination).
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from cython_core.certifying cimport notes as c
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, must_stop
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.memory cimport reserve, reserve_raw, reserve_room
from cython_core.common.rng cimport scramble
from cython_core.reduce.editable cimport IMPLIES, UNLESS, Step

import numpy as np

cpdef enum:
    LOW_DEGREE = 1
    FOLDING = 2
    DOMINATION = 4
    ALL_RULES = 7

cdef enum:
    HUB = 256  # A longer list is never read on behalf of a single neighbour.
    CACHE_MISS = 16  # In steps.

# Whether two hubs are adjacent.
cdef struct HubPair:
    uint64_t names
    bint is_edge


@cython.final
cdef class Reducer:
    """A folded vertex owns a chain of the original lists. A list is copied once half is stale.

    Its pauses do not change the kernel.
    """

    cdef Control* control
    cdef list memory, scratch
    cdef int n, rules, n_waiting
    cdef int cursor, changes, n_tried  # Of the present pass over all vertices.
    cdef int64_t stamp, next_poll
    cdef bint is_stopped
    cdef readonly int n_left
    cdef readonly int64_t gained, work
    cdef readonly object weights
    cdef object kept
    cdef const vertex_t** listed
    cdef vertex_t* room  # For the next copy. Each is at most half of the one before.
    cdef vertex_t* witness  # The neighbour that last kept a vertex from replacing another.
    cdef int64_t[::1] weight
    cdef uint8_t[::1] alive
    cdef int* length
    cdef int* degree
    cdef vertex_t* next_list
    cdef vertex_t* last_list
    cdef int stamped  # The vertex whose neighbours have the latest stamp.
    cdef bint spares_hubs
    cdef uint32_t* name  # A hub keeps it when a small vertex is folded into it.
    cdef uint32_t next_name
    cdef HubPair* hub_pairs
    cdef uint64_t pair_mask
    cdef vertex_t* merged_into
    cdef int64_t* seen
    cdef vertex_t* waiting
    cdef uint8_t* is_waiting
    cdef vertex_t* near
    cdef vertex_t* far
    cdef int* steps  # See `lifting.pyx`.
    cdef int64_t n_logged
    cdef c.Notes* notes
    cdef vertex_t[::1] alias  # In the notes, a fold keeps the number of its larger vertex.
    cdef readonly object aliases

    def __cinit__(self, offsets, neighbours, weights, search_control, int rules=ALL_RULES,
                  bint spares_hubs=True):
        """Without `spares_hubs` it can take quadratic time, and leave another kernel."""
        cdef Lists graph = lists_of(offsets, neighbours)
        self.memory, self.scratch = [search_control], [neighbours]
        memory = self.scratch
        self.control, self.rules = control_of(search_control), rules
        self.n = self.n_left = self.cursor = self.changes = self.n_tried = n = graph.n
        self.listed = <const vertex_t**>reserve_raw(memory, n, sizeof(vertex_t*))
        self.room = <vertex_t*>reserve_room(memory, len(neighbours), sizeof(vertex_t))
        self.witness = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.weights = np.ones(n, np.int64) if weights is None else weights.copy()
        self.weight, self.alive = self.weights, np.ones(n, np.uint8)
        self.length = <int*>reserve_raw(memory, n, sizeof(int))
        self.degree = <int*>reserve_raw(memory, n, sizeof(int))
        self.next_list = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.last_list = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.spares_hubs, self.next_name = spares_hubs, n
        self.name = <uint32_t*>reserve_raw(memory, n, sizeof(uint32_t))
        self.pair_mask = (1 << (len(neighbours) // 32).bit_length()) - 1
        self.hub_pairs = <HubPair*>reserve(memory, self.pair_mask + 1, sizeof(HubPair))
        self.merged_into = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.seen = <int64_t*>reserve(memory, n, sizeof(int64_t))
        self.waiting = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.is_waiting = <uint8_t*>reserve(memory, n, 1)
        self.near = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.far = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
        self.steps = <int*>reserve_room(self.memory, 5 * <size_t>n + 5, sizeof(int))
        cdef int v
        for v in range(self.n):
            self.length[v] = self.degree[v] = degree(&graph, v)
            self.listed[v] = around(&graph, v)
            self.next_list[v] = -1
            self.last_list[v] = self.merged_into[v] = self.name[v] = self.witness[v] = v

    def take_notes(self, notebook):
        """Of all steps after `begin`."""
        self.memory.append(notebook)
        self.notes = c.notes_of(notebook)
        self.alias = self.aliases = np.arange(self.n, dtype=np.int32)

    cdef inline void note(self, int step, int v, int other) noexcept nogil:
        if self.notes != NULL:
            c.note_step(self.notes, step, self.alias[v])
            if other >= 0:
                c.note(self.notes, self.alias[other])

    cdef inline int resolve(self, int v) noexcept nogil:
        while self.merged_into[v] != v:
            self.merged_into[v] = self.merged_into[self.merged_into[v]]
            v = self.merged_into[v]
        return v

    cdef int gather(self, int v, vertex_t* out) noexcept nogil:
        """List v's neighbours and stamp them, dropping stale entries on the way."""
        cdef int i, u, kept, size = 0, part = v, previous = v
        cdef const vertex_t* listed
        cdef const uint8_t* alive = &self.alive[0]
        cdef int64_t* seen = self.seen
        cdef int64_t stamp = self.stamp + 1
        self.stamp, self.stamped = stamp, v
        while part >= 0:
            listed, kept = self.listed[part], 0
            self.work += self.length[part]
            for i in range(self.length[part]):
                u = listed[i]
                if not alive[u]:
                    u = self.resolve(u)
                if alive[u] and seen[u] != stamp:
                    seen[u], out[size + kept] = stamp, u
                    kept += 1
            if 2 * kept <= self.length[part] and alive[v]:
                memcpy(self.room, out + size, kept * sizeof(vertex_t))
                self.listed[part], self.length[part] = self.room, kept
                self.room += kept
            size += kept
            if kept or part == v:
                previous = part
            else:
                self.next_list[previous] = self.next_list[part]
            part = self.next_list[part]
        self.last_list[v] = previous
        return size

    cdef inline uint64_t names_of(self, int u, int w) noexcept nogil:
        return <uint64_t>min(self.name[u], self.name[w]) << 32 | max(self.name[u], self.name[w])

    cdef inline HubPair* slot_of(self, uint64_t names) noexcept nogil:
        return self.hub_pairs + (scramble(names) & self.pair_mask)

    cdef bint are_adjacent(self, int u, int w) noexcept nogil:
        """It reads no hub's list, except the shorter of two, and that only once."""
        cdef uint64_t names = self.names_of(u, w)
        cdef bint are_hubs = min(self.degree[u], self.degree[w]) > HUB
        if are_hubs and self.slot_of(names).names == names:
            return self.slot_of(names).is_edge
        if self.degree[u] > max(self.degree[w], <int>HUB):
            u, w = w, u
        self.gather(u, self.far)
        if are_hubs:
            self.slot_of(names)[0] = HubPair(names, self.seen[w] == self.stamp)
        return self.seen[w] == self.stamp

    cdef inline void revisit(self, int v) noexcept nogil:
        if self.degree[v] <= 2 and not self.is_waiting[v]:
            self.is_waiting[v] = True
            self.waiting[self.n_waiting] = v
            self.n_waiting += 1

    cdef void remove(self, int v) noexcept nogil:
        cdef int i
        self.alive[v], self.n_left = False, self.n_left - 1
        for i in range(self.gather(v, self.far)):
            self.degree[self.far[i]] -= 1
            self.revisit(self.far[i])

    cdef inline void log_step(self, Step kind, int v, const vertex_t* others,
                              int size) noexcept nogil:
        cdef int* end = self.steps + self.n_logged + size
        cdef int i
        for i in range(size):
            end[i - size] = others[i]
        end[0], end[1], end[2] = size, v, kind
        self.n_logged += size + 3
        self.gained += self.weight[v] if kind == UNLESS else 0

    cdef void take(self, int v) noexcept nogil:
        cdef int i
        self.log_step(UNLESS, v, NULL, 0)
        self.note(c.TAKE, v, -1)
        self.alive[v], self.n_left = False, self.n_left - 1
        for i in range(self.gather(v, self.near)):
            self.remove(self.near[i])

    cdef void transfer(self, int v, int size) noexcept nogil:
        """v's one or two neighbours form a clique with it: count v, and charge it to them."""
        cdef int i, u
        self.log_step(UNLESS, v, self.near, size)
        self.note(c.TRANSFER, v, -1)
        self.remove(v)
        for i in range(size):
            u = self.near[i]
            self.weight[u] -= self.weight[v]
            if self.weight[u] <= 0:
                self.remove(u)

    cdef void fold(self, int v, int u, int w) noexcept nogil:
        """Some optimum holds v or both u and w; one vertex, u, now stands for the second choice."""
        cdef int large = u if self.degree[u] >= self.degree[w] else w, small = u ^ w ^ large
        cdef int tail
        self.log_step(UNLESS, v, &u, 1)
        self.log_step(IMPLIES, u, &w, 1)
        self.note(c.FOLD, v, large)
        if self.notes != NULL:
            self.alias[u] = self.alias[large]
        self.weight[u] += self.weight[w] - self.weight[v]
        self.alive[v], self.n_left = False, self.n_left - 2
        if self.spares_hubs and self.degree[large] > HUB + 16 * <int64_t>self.degree[small]:
            self.degree[u] = self.degree[large] - 1 + self.add_to_hub(small, large)
            self.name[u] = self.name[large]
        else:
            self.degree[u] += self.count_new_neighbours(u, w) - 1
            self.name[u] = self.next_name
            self.next_name += 1
        self.alive[w], self.merged_into[w], tail = False, u, self.last_list[w]
        if self.next_list[u] < 0:
            self.last_list[u] = tail
        self.next_list[tail], self.next_list[u] = self.next_list[u], w
        self.revisit(u)

    cdef inline void lose_edge(self, int x) noexcept nogil:
        self.degree[x] -= 1
        self.revisit(x)

    cdef int count_new_neighbours(self, int u, int w) noexcept nogil:
        """Those of w that u lacks. The common ones lose an edge."""
        cdef int i, x, part = w, n_new = 0
        if self.stamped != u:
            self.gather(u, self.far)
        cdef int64_t shared = self.stamp
        while part >= 0:
            self.work += self.length[part]
            for i in range(self.length[part]):
                x = self.resolve(self.listed[part][i])
                if self.alive[x] and self.seen[x] <= shared:
                    if self.seen[x] == shared:
                        self.lose_edge(x)
                    else:
                        n_new += 1
                    self.seen[x] = shared + 1
            part = self.next_list[part]
        self.stamp, self.stamped = shared + 1, -1
        return n_new

    cdef int add_to_hub(self, int small, int hub) noexcept nogil:
        """The same, without reading the hub's list."""
        cdef int i, n_new = 0
        cdef uint64_t names
        for i in range(self.gather(small, self.near)):
            if self.are_adjacent(self.near[i], hub):
                self.lose_edge(self.near[i])
                continue
            n_new += 1
            names = self.names_of(self.near[i], hub)
            if self.slot_of(names).names == names:
                self.slot_of(names).is_edge = True
        return n_new

    cdef void reduce_low_degree(self, int v) noexcept nogil:
        cdef int size = self.gather(v, self.near), u = self.near[0], w = self.near[size == 2]
        cdef int64_t nearby = (self.weight[u] if size else 0) + (self.weight[w] if size > 1 else 0)
        if size > 2:
            return
        if self.weight[v] >= nearby or size == 1:
            if self.rules & LOW_DEGREE:
                if self.weight[v] >= nearby:
                    self.take(v)
                else:
                    self.transfer(v, 1)
            return
        if self.are_adjacent(u, w):
            if self.rules & LOW_DEGREE:
                self.transfer(v, 2)
        elif self.rules & FOLDING and self.weight[v] >= max(self.weight[u], self.weight[w]):
            self.fold(v, u, w)

    cdef bint is_covered(self, int u, int v) noexcept nogil:
        """Whether each neighbour of u is v or is stamped."""
        cdef int i, x = self.witness[u], part = u
        if self.seen[x] != self.stamp and self.alive[x] and x != v:
            return False
        self.work += CACHE_MISS
        while part >= 0:
            for i in range(self.length[part]):
                x = self.resolve(self.listed[part][i])
                self.work += 1
                if self.alive[x] and self.seen[x] != self.stamp and x != v:
                    self.witness[u] = x
                    return False
            part = self.next_list[part]
        return True

    cdef bint reduce_any_degree(self, int v) noexcept nogil:
        """Take v if it outweighs its neighbours, and drop it if one can always replace it."""
        cdef int i, u, size = self.gather(v, self.near)
        cdef int64_t nearby = 0
        for i in range(size):
            u = self.near[i]
            nearby += self.weight[u]
            if (self.degree[u] <= size and self.weight[u] >= self.weight[v]
                    and self.is_covered(u, v)):
                self.note(c.DROP, v, u)
                self.remove(v)
                return True
        if self.weight[v] >= nearby:
            self.take(v)
        return not self.alive[v]

    cdef inline bint has_stopped(self) noexcept nogil:
        self.work += CACHE_MISS
        if self.work >= self.next_poll:
            self.next_poll, self.is_stopped = self.work + (1 << 15), must_stop(self.control)
        return self.is_stopped

    cdef bint take_step(self) noexcept nogil:
        """False if no rule applies any more."""
        cdef int v
        if self.n_waiting:
            self.n_waiting -= 1
            v = self.waiting[self.n_waiting]
            self.is_waiting[v] = False
            if self.alive[v] and self.degree[v] <= 2:
                self.reduce_low_degree(v)
            return True
        while self.cursor < self.n and not self.alive[self.cursor]:
            self.cursor += 1
        if self.cursor < self.n:
            self.changes += self.reduce_any_degree(self.cursor)
            self.cursor, self.n_tried = self.cursor + 1, self.n_tried + 1
            return True
        # On a large graph, a pass that changed little is not worth repeating.
        v = (self.n_tried > 50000) * self.n_tried // 20
        if self.changes <= v or not self.rules & DOMINATION:
            return False
        self.cursor = self.changes = self.n_tried = 0
        return True

    def begin(self, const vertex_t[::1] certain):
        """Take the vertices `certain`, and queue the others."""
        cdef int v, wanted
        with nogil:
            for v in range(certain.shape[0]):
                if not self.has_stopped():
                    self.take(certain[v])
            # Leaves go first: they remove hubs, which would make folding slow.
            for wanted in range(2, -1, -1):
                for v in range(self.n):
                    if self.degree[v] == wanted:
                        self.revisit(v)

    def run(self, int64_t steps):
        """Go on for about this many steps. True once the rules have ended or the search stopped."""
        cdef int64_t pause = self.work + steps
        cdef bint has_ended = False
        with nogil:
            while self.work < pause and not has_ended:
                has_ended = self.has_stopped() or not self.take_step()
        return has_ended

    @property
    def kernel_vertices(self):
        """Once the rules have ended."""
        if self.kept is None:
            self.kept = np.flatnonzero(self.alive).astype(np.int32)
        return self.kept

    def kernel(self):
        """The lists of what is left, or None if stopped. No rule may follow."""
        if self.is_stopped:
            return None
        cdef const vertex_t[::1] vertices = self.kernel_vertices
        cdef int i, j, n = vertices.shape[0]
        offsets = np.zeros(n + 1, np.int64)
        cdef int64_t[::1] start = offsets
        cdef vertex_t* number = self.waiting
        for i in range(n):
            number[vertices[i]] = i
            start[i + 1] = start[i] + self.degree[vertices[i]]
        neighbours = np.empty(start[n], np.int32)
        cdef vertex_t[::1] out = neighbours
        i = 0
        with nogil:
            while i < n and not self.has_stopped():
                for j in range(self.gather(vertices[i], self.near)):
                    out[start[i] + j] = number[self.near[j]]
                i += 1
        self.scratch.clear()
        return (offsets, neighbours) if i == n else None

    @property
    def kernel_weights(self):
        return self.weights[self.kernel_vertices]

    @property
    def n_ever(self):
        return self.n

    @property
    def log(self):
        """The steps that lift a solution of the kernel."""
        return np.array(<int[:self.n_logged + 1]>self.steps)[:self.n_logged]
