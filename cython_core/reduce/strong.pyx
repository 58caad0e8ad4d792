"""The costlier reductions for the maximum-weight independent set, and the way back.

Each rule removes vertices and keeps some optimum. The rules and their sources are in
`surroundings.pxd`, `distant.pxd` and `struction.pxd`. Last, structions that add vertices are tried,
and undone unless the graph then shrinks.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport control_of
from cython_core.common.lists cimport Lists, lists_of
from cython_core.common.memory cimport reserve
from cython_core.reduce cimport editable as e
from cython_core.reduce cimport rules as r
from cython_core.reduce.struction cimport MOST_SETS, apply_struction, find_heavy_sets
from cython_core.reduce.surroundings cimport find_edges, list_neighbours

import numpy as np

RULES = {
    "removal": r.REMOVAL, "transfer": r.TRANSFER, "replacement": r.REPLACEMENT, "common": r.COMMON,
    "struction": r.STRUCTION, "twins": r.TWINS, "unconfined": r.UNCONFINED, "desks": r.DESKS}

# The steps that the rules get to make up for a struction that adds vertices.
cdef enum:
    TRIAL_WORK = 200000


@cython.final
cdef class StrongReducer:
    """With `keeps_units`, a graph without weights stays so.

    A pass is begun, and then `run` until it ends. Its pauses do not change the kernel.
    """

    cdef r.Reduction* state
    cdef e.Editable* graph
    cdef list memory
    cdef readonly int n_ever
    cdef int growth  # Of the present pass; -1 if that makes no trials.
    cdef int64_t last_work, patience, reward
    cdef readonly int64_t gained, work
    cdef readonly object kernel_weights, kernel_vertices, log

    def __cinit__(self, offsets, neighbours, const int64_t[::1] weights, search_control,
                  bint keeps_units, int edges_a_vertex, int rules=-1, bint spares_hubs=True):
        cdef Lists lists = lists_of(offsets, neighbours)
        self.memory = [search_control]
        self.state = <r.Reduction*>reserve(self.memory, 1, sizeof(r.Reduction))
        self.graph = &self.state.graph
        e.open_editable(self.graph, &lists, &weights[0], self.memory)
        if not spares_hubs:
            self.graph.longest_read = INT32_MAX
        r.open_reduction(self.state, control_of(search_control), rules, keeps_units, edges_a_vertex)

    @property
    def n_left(self):
        return self.graph.n_alive

    @property
    def edges_left(self):
        return self.graph.n_edges

    def begin_rules(self, const vertex_t[::1] certain, int64_t work):
        """Take the vertices `certain`, and queue all others for this much work by the rules."""
        cdef int v
        with nogil:
            for v in range(certain.shape[0]):
                if not r.has_stopped(self.state):
                    e.take(self.graph, certain[v])
            for v in range(self.graph.n):
                if self.graph.vertices[v].is_alive:
                    e.touch(self.graph, v)
        self.growth, self.last_work = -1, self.graph.work + work

    def begin_trials(self, int growth, int64_t patience):
        """Try each struction that adds up to `growth` vertices, and keep it if the rules then
        leave a smaller graph. Each vertex removed earns back some of the work `patience`.
        """
        cdef e.Editable* g = self.graph
        cdef int v
        self.growth, self.patience, self.last_work = growth, patience, g.work + patience
        self.reward = patience // max(g.n_alive, 1) * 20
        with nogil:
            for v in range(g.n):
                if g.vertices[v].is_alive:
                    e.enqueue(g, e.TRIAL_QUEUE, v)

    def run(self, int64_t steps):
        """Go on for about this many steps. True once the pass has ended or the search stopped."""
        cdef e.Editable* g = self.graph
        cdef int64_t pause = g.work + steps
        cdef bint has_ended
        with nogil:
            if self.growth < 0:
                has_ended = r.exhaust(self.state, min(self.last_work, pause))
                has_ended |= g.work > self.last_work
            else:
                has_ended = self.make_trials(pause)
        self.gained, self.work = g.gained, g.work
        return has_ended or self.state.is_stopped

    cdef bint make_trials(self, int64_t pause) noexcept nogil:
        cdef e.Editable* g = self.graph
        cdef int v, before
        while g.work < self.last_work and not r.has_stopped(self.state):
            if g.work >= pause:
                return False
            v, before = e.dequeue(g, e.TRIAL_QUEUE), g.n_alive
            if v < 0:
                break
            self.try_struction(v, self.growth)
            self.last_work = min(self.last_work + self.reward * (before - g.n_alive),
                                 g.work + self.patience)
        return True

    cdef void try_struction(self, int v, int growth) noexcept nogil:
        cdef r.Reduction* state = self.state
        cdef e.Editable* g = self.graph
        cdef e.Snapshot before = e.snapshot(g)
        g.work += 16
        if not (list_neighbours(g, v, &state.near) and find_edges(g, &state.near)
                and find_heavy_sets(g, &state.near, &state.plan,
                                    min(state.near.size + 1 + growth, <int>MOST_SETS))):
            return
        g.is_tentative = True
        if apply_struction(g, &state.near, &state.plan, INT64_MAX):
            r.exhaust(state, g.work + TRIAL_WORK)
        if g.n_alive < before.n_alive and (
                g.n_edges - before.n_edges <= state.edges_a_vertex * (before.n_alive - g.n_alive)):
            self.retry_changed()
            g.is_tentative, g.n_undo = False, 0
            r.exhaust(state, g.work + TRIAL_WORK)
        else:
            e.roll_back(g, &before)
            g.is_tentative = False

    cdef void retry_changed(self) noexcept nogil:
        cdef e.Editable* g = self.graph
        cdef e.Vertex* vertex
        cdef int64_t i
        cdef int j
        for i in range(g.n_undo):
            if g.undo[i].change == e.APPENDED or g.undo[i].change == e.MOVED:
                continue
            vertex = g.vertices + g.undo[i].v
            if vertex.is_alive:
                e.enqueue(g, e.TRIAL_QUEUE, g.undo[i].v)
            for j in range(vertex.length if vertex.length <= g.longest_read else 0):
                if g.vertices[vertex.listed[j]].is_alive:
                    e.enqueue(g, e.TRIAL_QUEUE, vertex.listed[j])

    def kernel(self):
        """The lists of what is left, or None if stopped. No rule may follow."""
        cdef e.Editable* g = self.graph
        self.kernel_vertices = np.empty(g.n_alive, np.int32)
        self.kernel_weights = np.empty(g.n_alive, np.int64)
        offsets = np.zeros(g.n_alive + 1, np.int64)
        neighbours = np.empty(2 * g.n_edges + 1, np.int32)
        cdef vertex_t[::1] vertices = self.kernel_vertices, out = neighbours
        cdef int64_t[::1] weights = self.kernel_weights, start = offsets
        cdef int v, i = 0
        cdef int64_t at
        with nogil:
            for v in range(g.n):
                if g.vertices[v].is_alive:
                    vertices[i], weights[i], g.vertices[v].slot = v, g.vertices[v].weight, i
                    i += 1
            i = 0
            while i < g.n_alive and not r.has_stopped(self.state):
                start[i + 1] = start[i] + e.gather(g, vertices[i], &out[start[i]])
                for at in range(start[i], start[i + 1]):
                    out[at] = g.vertices[out[at]].slot
                i += 1
        self.log = np.empty(g.n_logged, np.int32)
        cdef int[::1] log = self.log
        for at in range(g.n_logged):
            log[at] = g.log[at]
        is_whole, self.n_ever = i == g.n_alive, g.n
        self.memory, self.state, self.graph = [], NULL, NULL
        return (offsets, neighbours[:start[i]]) if is_whole else None
