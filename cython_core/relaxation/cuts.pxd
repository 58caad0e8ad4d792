# Inequalities that every independent set obeys, and the search for those that a point violates.
#
# A set takes at most one vertex of a clique, and at most k of a cycle of length 2k + 1.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from cython_core.certifying.notes cimport ROW, Notes, note, note_row
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport BY_CUT, Control, report_loss
from cython_core.common.heap cimport Heap, empty, open_heap, pop, set_key
from cython_core.common.lists cimport Lists, around, degree, hub_degree
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.common.rng cimport Rng, below, scramble
from cython_core.common.vector cimport Vector, make_room, push

cdef struct Row:
    int start
    int size
    int limit
    double price  # Its dual value.
    double anchor  # That at the last restart.
    double next
    uint64_t key
    const double* factors  # NULL if each member counts 1.

cdef struct Cuts:
    Lists graph
    const double* point
    Row* rows
    int n_rows, most_rows, most_members
    Vector members
    double* factors  # Beside the members, if any row may have some.
    uint64_t* keys  # An open hash table of the rows, at most half full.
    uint64_t key_mask
    Rng rng
    int64_t work, stamp
    int64_t* mark
    int64_t* cycled  # The last round that put the vertex in a cycle.
    vertex_t* found
    vertex_t* candidates
    Heap heap
    int* parent
    int* depth  # -1 until the vertex is settled.
    Control* control
    Notes* notes  # If given, each row is noted as it is added.


cdef inline double factor_of(const Row* row, int i) noexcept nogil:
    return 1 if row.factors == NULL else row.factors[i]


cdef inline bint remember(Cuts* cuts, uint64_t key) noexcept nogil:
    """False if the key is known."""
    cdef uint64_t slot = key >> 1 & cuts.key_mask
    while cuts.keys[slot] and cuts.keys[slot] != key:
        slot = slot + 1 & cuts.key_mask
    if cuts.keys[slot]:
        return False
    cuts.keys[slot] = key
    return True


cdef inline int open_cuts(Cuts* cuts, Lists graph, Control* control, const double* point,
                          int most_rows, int most_members, list memory) except -1:
    cdef size_t n = graph.n
    cuts.graph, cuts.control, cuts.point = graph, control, point
    cuts.most_rows, cuts.most_members = most_rows, most_members
    cuts.rows = <Row*>reserve_raw(memory, most_rows, sizeof(Row))
    cuts.key_mask = (1 << (2 * <object>most_rows).bit_length()) - 1
    cuts.keys = <uint64_t*>reserve(memory, cuts.key_mask + 1, sizeof(uint64_t))
    cuts.mark = <int64_t*>reserve(memory, 2 * n, sizeof(int64_t))
    cuts.found = <vertex_t*>reserve(memory, 4 * n, sizeof(vertex_t))
    cuts.cycled, cuts.candidates = cuts.mark + n, cuts.found + n
    cuts.parent, cuts.depth = cuts.candidates + n, cuts.candidates + 2 * n
    return open_heap(&cuts.heap, n, memory)


cdef inline bint store_weighted_row(Cuts* cuts, const vertex_t* members, const double* factors,
                                    int size, int limit) noexcept nogil:
    """Any factors must be small integers. False if the row is known, or if there is no room."""
    cdef uint64_t key = limit
    cdef int i, held = 0
    for i in range(size if cuts.control.debug != NULL else 0):
        held += cuts.control.debug[members[i]] * (1 if factors == NULL else <int>factors[i])
    if held > limit:
        report_loss(cuts.control, BY_CUT)
    for i in range(size):
        key += scramble(members[i] + 1) * (1 if factors == NULL else <int>factors[i])
    if (cuts.n_rows == cuts.most_rows or size > cuts.most_members - cuts.members.size
            or not make_room(&cuts.members, size) or not remember(cuts, key | 1)):
        return False
    cuts.rows[cuts.n_rows] = Row(cuts.members.size, size, limit, 0, 0, 0, key | 1, NULL)
    if factors != NULL:
        cuts.rows[cuts.n_rows].factors = cuts.factors + cuts.members.size
        memcpy(cuts.factors + cuts.members.size, factors, size * sizeof(double))
    cuts.n_rows += 1
    for i in range(size):
        push(&cuts.members, members[i])
    return True


cdef inline bint store_row(Cuts* cuts, const vertex_t* members, int size, int limit) noexcept nogil:
    return store_weighted_row(cuts, members, NULL, size, limit)


cdef inline bint add_row(Cuts* cuts, const vertex_t* members, int size, int limit) noexcept nogil:
    """`store_row` for a clique or an odd cycle."""
    if not store_row(cuts, members, size, limit):
        return False
    if cuts.notes != NULL:
        note(cuts.notes, ROW)
        note_row(cuts.notes, members, size, limit)
    return True


cdef inline bint add_if_violated(Cuts* cuts, int size, int limit, double margin) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(size):
        total += cuts.point[cuts.found[i]]
    return total > limit + margin and add_row(cuts, cuts.found, size, limit)


cdef inline bint find_clique(Cuts* cuts, int v, double noise) noexcept nogil:
    """Grow a clique from v by the highest values, blurred by up to `noise`."""
    cdef int i, u = v, kept, size = 1, left = degree(&cuts.graph, v)
    cdef double score, best
    cuts.found[0] = v
    for i in range(left):
        cuts.candidates[i] = around(&cuts.graph, v)[i]
    while left:
        best = -1
        for i in range(left):
            score = cuts.point[cuts.candidates[i]] + noise / 1024 * below(&cuts.rng, 1024)
            if score > best:
                best, u = score, cuts.candidates[i]
        cuts.found[size], kept = u, 0
        size += 1
        cuts.stamp += 1
        cuts.work += 4 * left + 8
        if degree(&cuts.graph, u) > 50 * left + 200:  # Not worth reading.
            break
        for i in range(degree(&cuts.graph, u)):
            cuts.mark[around(&cuts.graph, u)[i]] = cuts.stamp
        cuts.work += degree(&cuts.graph, u)
        for i in range(left):
            cuts.candidates[kept] = cuts.candidates[i]
            kept += cuts.mark[cuts.candidates[i]] == cuts.stamp
        left = kept
    return add_if_violated(cuts, size, 1, 0.002)


cdef inline bint close_cycle(Cuts* cuts, int one, int other, int64_t round) noexcept nogil:
    """The two vertices are adjacent, and their depths in the tree have the same parity."""
    cdef int i, size = 0, n_other = 0
    while one != other:  # The row goes up from one to where they meet, and down to the other.
        if cuts.depth[one] >= cuts.depth[other]:
            cuts.found[size], one, size = one, cuts.parent[one], size + 1
        else:
            cuts.candidates[n_other], other, n_other = other, cuts.parent[other], n_other + 1
    cuts.found[size] = one
    for i in range(n_other):
        size += 1
        cuts.found[size] = cuts.candidates[n_other - 1 - i]
    cuts.work += 2 * size
    if not add_if_violated(cuts, size + 1, size // 2, 0.01):
        return False
    for i in range(size + 1):
        cuts.cycled[cuts.found[i]] = round
    return True


cdef inline bint find_odd_cycle(Cuts* cuts, int root, int reach, int64_t round) noexcept nogil:
    """Grow a tree of shortest paths to `reach` vertices, with an edge as long as its slack.

    A cycle is violated if the slacks of its edges add up to less than 1.
    """
    cdef Heap* heap = &cuts.heap
    cdef const double* point = cuts.point
    cdef int i, u, v
    cdef double distance
    cuts.stamp += 1
    empty(heap)
    cuts.mark[root], cuts.parent[root] = cuts.stamp, -1
    set_key(heap, root, 0)
    while heap.size and reach > 0:
        v = pop(heap)
        cuts.depth[v] = 0 if v == root else cuts.depth[cuts.parent[v]] + 1
        if v != root and degree(&cuts.graph, v) > hub_degree(&cuts.graph):
            continue
        cuts.work += 2 * degree(&cuts.graph, v) + 16
        reach -= 1 + degree(&cuts.graph, v) // 16
        for i in range(degree(&cuts.graph, v)):
            u = around(&cuts.graph, v)[i]
            distance = heap.key[v] + max(1 - point[u] - point[v], 0.0) + 0.004
            if cuts.mark[u] == cuts.stamp and cuts.depth[u] >= 0:
                if (not (cuts.depth[u] ^ cuts.depth[v]) & 1 and distance + heap.key[u] < 1
                        and close_cycle(cuts, u, v, round)):
                    return True
            elif distance < 0.5 and point[u] > 0.01 and (cuts.mark[u] != cuts.stamp
                                                         or distance < heap.key[u]):
                cuts.mark[u], cuts.parent[u], cuts.depth[u] = cuts.stamp, v, -1
                set_key(heap, u, distance)
                cuts.work += 8
    return False
