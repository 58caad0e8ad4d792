# The caller's limits in branch and cut: their rows, what they rule out in a node, and cover cuts.
#
# A cover is some groups, each pairwise in conflict, whose cheapest members together do not fit. A
# set holds at most one vertex of a group, so it must miss a group (Wolsey, 1990). A vertex that is
# as dear as the dearest of those members can stand in for any group, and joins the row too.

from libc.stdint cimport int64_t, uint8_t

from cython_core.certifying.notes cimport COVER, CROWD, LIMIT, Notes, note, note_list, note_step
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport must_stop
from cython_core.common.heap cimport empty, pop, set_key
from cython_core.common.knapsacks cimport Knapsacks, empty_all, fits, pack
from cython_core.common.lists cimport around, degree, hub_degree
from cython_core.common.memory cimport reserve, reserve_room
from cython_core.common.vector cimport make_room, push
from cython_core.packing.basis cimport FREE, IN, OUT, Program, activate, members_of
from cython_core.packing.lifted_rows cimport Lifter, open_lifter, separate_lifted_row
from cython_core.relaxation.cuts cimport Cuts, Row, store_row

cdef struct Group:
    int start, size
    double value

# They are the first rows of the pool.
cdef struct KnapsackRows:
    const Knapsacks* limits
    int64_t* left
    const int64_t* costs  # By row, as the members of the pool are.
    int64_t* cost_of  # In the row that is being covered. 0 for a vertex that is in a group.
    Group* groups
    vertex_t* grouped
    int* taken
    int* links
    Lifter* lifter


cdef inline int open_knapsack_rows(KnapsackRows* k, Program* lp, given, list memory) except -1:
    k.limits = &lp.pool.control.knapsacks
    if given is None:
        return 0
    cdef const int64_t[::1] starts, costs, scales = given.scales
    cdef const int[::1] members
    cdef const double[::1] factors = given.factors
    cdef const uint8_t[::1] is_count = given.is_count
    cdef Cuts* pool = lp.pool
    cdef int64_t i
    starts, members, costs = given.by_rows
    k.left = <int64_t*>reserve(memory, k.limits.n_rows + <size_t>lp.n, sizeof(int64_t))
    k.costs, k.cost_of = &costs[0] if len(costs) else NULL, k.left + k.limits.n_rows
    k.groups = <Group*>reserve_room(memory, lp.n, sizeof(Group))
    k.grouped = <vertex_t*>reserve(memory, 3 * <size_t>lp.n, sizeof(vertex_t))
    k.taken, k.links = k.grouped + lp.n, k.grouped + 2 * <size_t>lp.n
    if not make_room(&pool.members, len(members)):
        raise MemoryError("there is no memory for the rows of the limits")
    for i in range(len(members)):
        push(&pool.members, members[i])
    for i in range(k.limits.n_rows):
        pool.rows[i] = Row(starts[i], starts[i + 1] - starts[i], scales[i], 0, 0, 0, 0, NULL)
        if not is_count[i] and pool.rows[i].size:
            pool.rows[i].factors = &factors[starts[i]]
            if lp.column_factors == NULL:
                lp.column_factors = <double*>reserve_room(memory, lp.most_entries, sizeof(double))
                pool.factors = <double*>reserve_room(memory, pool.most_members, sizeof(double))
                k.lifter = open_lifter(lp.n, memory)
        pool.n_rows += 1
        activate(lp, i)
        if pool.notes != NULL:
            note_step(pool.notes, LIMIT, i)
            note(pool.notes, scales[i])
    return 0


cdef inline bint crowd_out(KnapsackRows* k, Program* lp, Notes* notes) noexcept nogil:
    """Fix out the free vertices that no longer fit. False if those that are in do not."""
    cdef bint is_packed = True, has_changed = False
    cdef int v
    if not k.limits.n_rows:
        return True
    empty_all(k.limits, k.left)
    for v in range(lp.n):
        if lp.now.fixed[v] == IN:
            is_packed &= pack(k.limits, k.left, v)
    for v in range(lp.n if is_packed else 0):
        if lp.now.fixed[v] == FREE and not fits(k.limits, k.left, v):
            lp.now.fixed[v], has_changed = OUT, True
    lp.work += 6 * lp.n + k.limits.n_rows
    if notes != NULL and (has_changed or not is_packed):
        note(notes, CROWD)
    return is_packed


cdef inline void grow_group(KnapsackRows* k, Program* lp, Group* group, int v) noexcept nogil:
    """From its cheapest member, with dearer ones of some value."""
    cdef const Cuts* pool = lp.pool
    cdef vertex_t* members = k.grouped + group.start
    cdef int i, j, u, n_near = degree(&pool.graph, v)
    cdef int64_t least = k.cost_of[v]
    members[0], group.size, group.value, k.cost_of[v] = v, 1, lp.now.x[v], 0
    for i in range(n_near if group.value < 0.999 else 0):
        u = around(&pool.graph, v)[i]
        if (k.cost_of[u] >= least and lp.now.x[u] > 1e-4 and k.links[u] == group.size - 1
                and degree(&pool.graph, u) <= hub_degree(&pool.graph)):
            members[group.size], k.cost_of[u] = u, 0
            group.size, group.value = group.size + 1, group.value + lp.now.x[u]
            for j in range(degree(&pool.graph, u)):
                k.links[around(&pool.graph, u)[j]] += 1
            lp.work += 4 * degree(&pool.graph, u)
    for i in range(1, group.size):
        for j in range(degree(&pool.graph, members[i])):
            k.links[around(&pool.graph, members[i])[j]] = 0
    lp.work += 2 * n_near


cdef inline void separate_cover(KnapsackRows* k, Program* lp, int limit) noexcept nogil:
    cdef Cuts* pool = lp.pool
    cdef const Row* row = pool.rows + limit
    cdef const int64_t* costs = k.costs + row.start
    cdef Group* group = k.groups
    cdef int i, j, v, size = 0, n_groups = 0, n_taken = 0, n_in_groups
    cdef int64_t dearest = 0, left = k.limits.capacities[limit]
    cdef double value = 0
    empty(&pool.heap)
    for i in range(row.size):
        v = members_of(lp, row)[i]
        k.cost_of[v] = costs[i]
        if lp.now.x[v] > 1e-4:
            set_key(&pool.heap, v, costs[i])
    lp.work += 12 * row.size + 200 * pool.heap.size
    while pool.heap.size:
        v = pop(&pool.heap)
        if k.cost_of[v]:
            k.groups[n_groups].start = size
            grow_group(k, lp, k.groups + n_groups, v)
            size, n_groups = size + k.groups[n_groups].size, n_groups + 1
    for i in range(row.size):
        k.cost_of[members_of(lp, row)[i]] = costs[i]
    for i in range(n_groups):
        group = k.groups + i
        set_key(&pool.heap, i, (1.001 - group.value) / k.cost_of[k.grouped[group.start]])
    while pool.heap.size and left >= 0:
        k.taken[n_taken], n_taken = pop(&pool.heap), n_taken + 1
        left -= k.cost_of[k.grouped[k.groups[k.taken[n_taken - 1]].start]]
    size = n_groups = 0
    for i in range(n_taken - 1 if left < 0 else -1, -1, -1):  # Those that it can spare are dropped.
        group = k.groups + k.taken[i]
        v = k.grouped[group.start]
        if left + k.cost_of[v] < 0:
            left, group.size = left + k.cost_of[v], 0
            continue
        dearest, n_groups = max(dearest, k.cost_of[v]), n_groups + 1
        for j in range(group.size):
            v = pool.found[size] = k.grouped[group.start + j]
            size, value, k.cost_of[v] = size + 1, value + lp.now.x[v], 0
    n_in_groups = size
    for i in range(row.size):
        v = members_of(lp, row)[i]
        if k.cost_of[v] >= dearest:
            pool.found[size], size, value = v, size + 1, value + lp.now.x[v]
        k.cost_of[v] = 0
    if (n_groups > 1 and value > n_groups - 0.95 and store_row(pool, pool.found, size, n_groups - 1)
            and pool.notes != NULL):
        note_step(pool.notes, COVER, limit)
        note(pool.notes, n_groups)
        for i in range(n_taken):
            group = k.groups + k.taken[i]
            if group.size:
                note_list(pool.notes, k.grouped + group.start, group.size)
        note_list(pool.notes, pool.found + n_in_groups, size - n_in_groups)


cdef inline void separate_limits(KnapsackRows* k, Program* lp, int injected_fault) noexcept nogil:
    cdef int i, before
    for i in range(k.limits.n_rows):
        if lp.pool.rows[i].factors != NULL and not must_stop(lp.pool.control):
            before = lp.pool.n_rows
            if lp.now.constraints[i].slack < 1:
                separate_lifted_row(k.lifter, lp, i, k.costs + lp.pool.rows[i].start,
                                    k.limits.capacities[i], injected_fault)
            if lp.pool.n_rows == before and lp.now.constraints[i].slack < 0.1:
                separate_cover(k, lp, i)
