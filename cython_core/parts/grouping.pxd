# Cutting a set of vertices into groups: components, or components of the complement.

from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.adjacency cimport Adjacency, neighbours_among
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport Control, stopped_after
from cython_core.common.memory cimport reserve, reserve_raw


cdef struct Grouping:
    Adjacency graph
    Control* control
    int64_t work
    bint is_stopped
    # The outcome: group g is grouped[cuts[g]:cuts[g + 1]].
    vertex_t* grouped
    int* cuts
    word_t* unseen  # Empty between two calls, like `marked`.
    word_t* marked
    vertex_t* hits
    vertex_t* rest


cdef inline int reserve_grouping(Grouping* state, list memory) except -1:
    cdef size_t n = state.graph.n + 1
    state.grouped = <vertex_t*>reserve_raw(memory, 4 * n, sizeof(vertex_t))
    state.cuts, state.hits = state.grouped + n, state.grouped + 2 * n
    state.rest = state.grouped + 3 * n
    state.unseen = <word_t*>reserve(memory, 2 * b.words_for(n), sizeof(word_t))
    state.marked = state.unseen + b.words_for(n)
    return 0


cdef inline int unseen_neighbours(Grouping* state, int v) noexcept nogil:
    state.is_stopped |= stopped_after(state.control, &state.work, 8)
    return neighbours_among(&state.graph, v, state.unseen, state.hits, &state.work)


cdef inline int components(Grouping* state, const vertex_t* vertices, int size) noexcept nogil:
    """Each group is in breadth-first order. Returns their number."""
    cdef int i, root = 0, head = 0, tail = 0, count = 0
    for i in range(size):
        b.insert(state.unseen, vertices[i])
    while tail < size and not state.is_stopped:
        if head == tail:
            while not b.contains(state.unseen, vertices[root]):
                root += 1
            b.discard(state.unseen, vertices[root])
            state.grouped[tail], state.cuts[count] = vertices[root], tail
            tail += 1
            count += 1
        for i in range(unseen_neighbours(state, state.grouped[head])):
            b.discard(state.unseen, state.hits[i])
            state.grouped[tail] = state.hits[i]
            tail += 1
        head += 1
    state.cuts[count] = size
    return count


cdef inline int queue_missed(Grouping* state, int n_hits, int* n_rest, int tail) noexcept nogil:
    """Move the unseen vertices of `rest` that are not among the hits to the end of `grouped`."""
    cdef int i, v, kept = 0
    for i in range(n_hits):
        b.insert(state.marked, state.hits[i])
    for i in range(n_rest[0]):
        v = state.rest[i]
        if b.contains(state.marked, v):
            state.rest[kept] = v
            kept += 1
        elif b.contains(state.unseen, v):
            b.discard(state.unseen, v)
            state.grouped[tail] = v
            tail += 1
    for i in range(n_hits):
        b.discard(state.marked, state.hits[i])
    n_rest[0] = kept
    return tail


cdef inline int co_components(Grouping* state, const vertex_t* vertices, int size) noexcept nogil:
    """The components of the complement, in time linear in the graph itself."""
    cdef int i, n_hits, n_rest = size, head = 0, tail = 0, count = 0
    for i in range(size):
        b.insert(state.unseen, vertices[i])
        state.rest[i] = vertices[i]
    while n_rest and not state.is_stopped:
        if head == tail:
            n_rest -= 1
            b.discard(state.unseen, state.rest[n_rest])
            state.grouped[tail], state.cuts[count] = state.rest[n_rest], tail
            tail += 1
            count += 1
        n_hits = unseen_neighbours(state, state.grouped[head])
        if n_hits < n_rest:
            tail = queue_missed(state, n_hits, &n_rest, tail)
        head += 1
    state.cuts[count] = size
    return count
