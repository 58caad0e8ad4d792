"""Upper bounds on the independent sets of a sparse graph.

An independent set meets a clique at most once, so cliques that pay for all weights bound it. A
matching in the bipartite double of the graph gives the bound of the relaxation with one row an
edge, and by König's theorem also its crowns.
"""

cimport cython
from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport Notes, note, note_row, notes_of
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.lists cimport Lists, around, degree, hub_degree, lists_of
from cython_core.common.memory cimport reserve, reserve_raw

import numpy as np

cdef enum:
    LARGE_CLIQUE = 12


@cython.final
cdef class CliqueCover:
    """Covers the weights with greedy cliques, one vertex after another."""

    cdef Lists graph
    cdef Control* control
    cdef list memory
    cdef int64_t[::1] owed
    cdef int64_t* links  # `base` plus the members of the clique that a vertex is adjacent to.
    cdef vertex_t* clique
    cdef int64_t base, longest, unpolled
    cdef int cursor
    cdef readonly int64_t work
    cdef readonly object payments  # For the cliques that each vertex leads, or else what it owes.
    cdef Notes* notes

    def __cinit__(self, offsets, neighbours, weights, search_control, notebook=None):
        """The notebook gets each payment as an entry of PRICES."""
        self.memory = [offsets, neighbours, search_control, notebook]
        self.notes = notes_of(notebook)
        self.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        self.owed = self.payments = np.array(weights)
        self.links = <int64_t*>reserve(self.memory, self.graph.n, sizeof(int64_t))
        self.clique = <vertex_t*>reserve_raw(self.memory, self.graph.n + 2, sizeof(vertex_t))
        self.longest = hub_degree(&self.graph)

    def run(self, int64_t steps):
        """Go on for about this many steps. True once it has ended or the search has stopped.

        The sum of `payments` is a bound at any time.
        """
        cdef int64_t pause = self.work + steps
        with nogil:
            while self.cursor < self.graph.n and self.work < pause:
                self.cursor = self.cursor + 1 if self.pay(self.cursor) else self.graph.n
        return self.cursor == self.graph.n

    cdef void note_payment(self, int v, int size, int last, int64_t share) noexcept nogil:
        """To the clique of v, so many of `clique`, and `last` unless that is -1."""
        if self.notes != NULL and share and (size or last >= 0):
            self.clique[size], self.clique[size + 1] = v, last
            note(self.notes, share)
            note_row(self.notes, self.clique, size + 1 + (last >= 0), 1)

    cdef bint pay(self, int v) noexcept nogil:
        """False if the search is stopped first."""
        cdef const Lists* graph = &self.graph
        cdef int64_t* owed = &self.owed[0]
        cdef int i, u
        cdef int64_t share, before, left = owed[v]
        self.work += 8
        # A hub's list is read once: it pays in pairs, and joins other cliques last.
        for i in range(degree(graph, v) if degree(graph, v) > self.longest else 0):
            u = around(graph, v)[i]
            share = min(left, owed[u]) if u > v else 0
            left -= share
            owed[u] -= share
            self.note_payment(v, 0, u, share)
        while left:
            before = self.work
            left = self.pay_one_clique(v, left)
            if stopped_after(self.control, &self.unpolled, self.work - before):
                return False
        return True

    cdef int64_t pay_one_clique(self, int v, int64_t left) noexcept nogil:
        """Returns what v still has to pay."""
        cdef const Lists* graph = &self.graph
        cdef int64_t* owed = &self.owed[0]
        cdef int64_t* links = self.links
        cdef const vertex_t* listed
        cdef int i, j, u, n_owing, size = 0, hub = -1
        cdef int64_t paid, base = self.base, share = left
        self.work += degree(graph, v)
        for i in range(degree(graph, v)):
            u = around(graph, v)[i]
            if u > v and owed[u] and (not size or links[u] == base + size):
                if degree(graph, u) > self.longest:
                    hub = u
                    continue
                self.clique[size], listed = u, around(graph, u)
                share = min(share, owed[u])
                self.work += 8 + degree(graph, u)
                for j in range(degree(graph, u)):
                    links[listed[j]] = max(links[listed[j]], base) + 1
                size += 1
        if hub >= 0 and (not size or links[hub] == base + size):
            share = min(share, owed[hub])
            owed[hub] -= share
        else:
            hub = -1
        self.base += size
        # Finding a large clique again for each member that is paid off would be slow.
        while share:
            self.note_payment(v, size, hub, share)
            left -= share
            n_owing, paid, share, hub = 0, share, left, -1
            for i in range(size):
                u = self.clique[i]
                owed[u] -= min(paid, owed[u])
                if owed[u]:
                    n_owing, share = n_owing + 1, min(share, owed[u])
            share *= n_owing >= LARGE_CLIQUE and 2 * n_owing > size
            self.work += size
        return left


def double_cover_matching(const int64_t[::1] offsets, const vertex_t[::1] neighbours,
                          search_control):
    """Match left copies of the vertices to right copies of their neighbours.

    Half its size is the LP bound on a vertex cover. Returns the right copy that each left one is
    matched to or -1, and the crown: vertices that are all in one maximum independent set (Nemhauser
    and Trotter). If the search is stopped, or takes more than linear time on a large graph, the
    matching is smaller and the crown is empty.
    """
    cdef Lists graph = lists_of(offsets, neighbours)
    cdef Control* control = control_of(search_control)
    matched, visits = np.full(graph.n, -1, np.int32), np.zeros((2, graph.n), np.int32)
    cdef vertex_t[::1] mate = matched
    cdef int[::1] left_seen = visits[0], right_seen = visits[1]
    cdef vertex_t[::1] partner = np.full(graph.n, -1, np.int32)  # Of each right copy.
    memory = []
    cdef vertex_t* path = <vertex_t*>reserve_raw(memory, graph.n + 1, sizeof(vertex_t))
    cdef vertex_t* via = <vertex_t*>reserve_raw(memory, graph.n + 1, sizeof(vertex_t))
    cdef int* tried = <int*>reserve_raw(memory, graph.n + 1, sizeof(int))
    cdef int* taken = <int*>reserve(memory, graph.n, sizeof(int))
    cdef int root, depth, i, u, v, size, phase = 0
    cdef bint grew = True, stopped = False
    cdef int64_t work = 0, steps_left = neighbours.shape[0] // 2 + 4000000
    # Pothen and Fan: depth-first augmentation with lookahead, scanning in alternate directions.
    with nogil:
        while grew and not stopped:
            grew = False
            phase += 1
            for root in range(graph.n):
                depth = -1 if mate[root] >= 0 or stopped else 0
                path[0], tried[0] = root, 0
                while depth >= 0 and not stopped:
                    steps_left -= 1
                    stopped = stopped_after(control, &work, 4) or steps_left < 0
                    v = path[depth]
                    left_seen[v], size = phase, degree(&graph, v)
                    while taken[v] < size and partner[around(&graph, v)[taken[v]]] >= 0:
                        taken[v] += 1
                    if taken[v] < size:
                        via[depth] = around(&graph, v)[taken[v]]
                        for i in range(depth + 1):
                            partner[via[i]], mate[path[i]] = path[i], via[i]
                        grew = True
                        break
                    if tried[depth] == size:
                        depth -= 1
                        continue
                    u = around(&graph, v)[tried[depth] if phase & 1 else size - 1 - tried[depth]]
                    tried[depth] += 1
                    if right_seen[u] != phase:
                        right_seen[u], via[depth] = phase, u
                        depth += 1
                        path[depth], tried[depth] = partner[u], 0
    # The last phase reached all that an unmatched left copy can: König's cover is the rest.
    crown = (visits[0] == phase) & (visits[1] != phase) & (not stopped)
    return matched, np.flatnonzero(crown).astype(np.int32)
