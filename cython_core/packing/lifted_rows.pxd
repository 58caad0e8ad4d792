# Cuts for a limit that has room for few vertices, where covers leave most of the gap.
#
# The limit's members are split into groups that are pairwise in conflict. A facet for a few of
# them, the core, is lifted to the others one after another (Zemel, 1989): first to those that the
# point holds, which frees their room, and then to the rest. Whatever the factors are, a last pass
# of dynamic programming finds the most that they sum to, and the row is valid by that alone.

from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport LIFT, note, note_step
from cython_core.common.bitset cimport vertex_t
from cython_core.common.heap cimport empty, pop, set_key
from cython_core.common.lists cimport around, degree
from cython_core.common.memory cimport reserve, reserve_room
from cython_core.common.rng cimport below
from cython_core.packing.basis cimport OUT, Program, members_of
from cython_core.packing.knapsack_facet cimport CORE, Core, find_facet
from cython_core.relaxation.cuts cimport Cuts, Row, store_weighted_row

cdef enum:
    LONGEST_TABLE = 256  # A row whose limit would reach this is given up.
    MOST_HELD = 64  # So is one with more vertices of some value.

cdef struct Item:
    vertex_t vertex
    int64_t cost
    int factor  # -1 until it is lifted.
    int group
    int next  # In its group, or -1.

cdef struct Lifter:
    Core core
    int64_t cheapest[LONGEST_TABLE + 1]  # The least cost at which the factors sum to this much.
    int length  # The last place of that table.
    int64_t capacity
    Item* items  # The likeliest first.
    int n_items, n_groups
    int* firsts  # Of each group.
    int* sizes
    int* links
    int* place  # One above a vertex's place among the items.
    double* factors


cdef inline Lifter* open_lifter(size_t n, list memory) except NULL:
    cdef Lifter* f = <Lifter*>reserve(memory, 1, sizeof(Lifter))
    f.items = <Item*>reserve_room(memory, n, sizeof(Item))
    f.factors = <double*>reserve_room(memory, n, sizeof(double))
    f.firsts = <int*>reserve(memory, 4 * n, sizeof(int))
    f.sizes, f.links, f.place = f.firsts + n, f.firsts + 2 * n, f.firsts + 3 * n
    return f


cdef inline void list_items(Lifter* f, Program* lp, const Row* row, const int64_t* costs,
                            int first, bint are_held) noexcept nogil:
    """Put the members of some value, or the others, after the first so many."""
    cdef Cuts* pool = lp.pool
    cdef int i, v
    empty(&pool.heap)
    for i in range(row.size):
        v = members_of(lp, row)[i]
        if (lp.now.x[v] > 1e-4) == are_held:
            set_key(&pool.heap, i, below(&pool.rng, 1024) * 1e-9 + (
                -lp.now.x[v] if are_held else 1000 * (lp.now.fixed[v] == OUT) - lp.now.gain[v]))
    lp.work += 4 * row.size + 60 * pool.heap.size
    f.n_items = first + pool.heap.size
    for v in range(first, f.n_items):
        i = pop(&pool.heap)
        f.items[v] = Item(members_of(lp, row)[i], costs[i], -1, -1, -1)


cdef inline void group_items(Lifter* f, Program* lp, int first) noexcept nogil:
    """From this one on, each joins the earliest group with all of which it is in conflict."""
    cdef Item* item
    cdef const vertex_t* near
    cdef int i, j, group, n_near
    for i in range(first):
        f.place[f.items[i].vertex] = i + 1
    for i in range(first, f.n_items):
        item = f.items + i
        near, n_near = around(&lp.pool.graph, item.vertex), degree(&lp.pool.graph, item.vertex)
        item.group = f.n_groups
        for j in range(n_near):
            if f.place[near[j]]:
                group = f.items[f.place[near[j]] - 1].group
                f.links[group] += 1
                if f.links[group] == f.sizes[group]:
                    item.group = min(item.group, group)
        for j in range(n_near):
            if f.place[near[j]]:
                f.links[f.items[f.place[near[j]] - 1].group] = 0
        if item.group == f.n_groups:
            f.firsts[f.n_groups], f.sizes[f.n_groups], f.n_groups = -1, 0, f.n_groups + 1
        item.next, f.firsts[item.group] = f.firsts[item.group], i
        f.sizes[item.group] += 1
        f.place[item.vertex] = i + 1
        lp.work += 4 * n_near + 10
    for i in range(f.n_items):
        f.place[f.items[i].vertex] = 0


cdef inline void add_items(Lifter* f, Program* lp, int first, bint is_alone) noexcept nogil:
    """Let the table take one of a group, or just this item."""
    cdef int64_t before[LONGEST_TABLE + 1]
    cdef const Item* item
    cdef int total, i = first
    cdef bint is_copied = False
    while i >= 0:
        item = f.items + i
        i = -1 if is_alone else item.next
        if item.factor <= 0:
            continue
        for total in range(0 if is_copied else f.length + 1):
            before[total] = f.cheapest[total]
        is_copied = True
        for total in range(1, min(item.factor, f.length + 1)):
            f.cheapest[total] = min(f.cheapest[total], item.cost)
        for total in range(item.factor, f.length + 1):
            f.cheapest[total] = min(f.cheapest[total], before[total - item.factor] + item.cost)
        lp.work += 2 * f.length + 10


cdef inline void fill_table(Lifter* f, Program* lp, int length, int n_groups,
                            int left_out) noexcept nogil:
    cdef int i
    f.length, f.cheapest[0] = length, 0
    for i in range(1, length + 1):
        f.cheapest[i] = f.capacity + 1
    for i in range(n_groups):
        if i != left_out:
            add_items(f, lp, f.firsts[i], False)


cdef inline int most_within(const Lifter* f, int64_t room) noexcept nogil:
    """The highest sum of factors, up to the table's length."""
    cdef int middle, low = 0, high = f.length
    while low < high:
        middle = (low + high + 1) // 2
        if f.cheapest[middle] <= room:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline bint lift_core(Lifter* f, Program* lp) noexcept nogil:
    """The core is the fractional items, and as many whole ones as it has room for."""
    cdef Core* core = &f.core
    cdef int places[CORE]
    cdef int i, n_whole = 0
    while n_whole < f.n_items and lp.now.x[f.items[n_whole].vertex] > 1 - 1e-4:
        n_whole += 1
    if n_whole == f.n_items:
        return False
    cdef int first = min(max(f.n_items - CORE, 0), n_whole)
    core.room, core.size, core.work = f.capacity, 0, 0
    for i in range(first):
        core.room -= f.items[i].cost
        if core.room < 0:
            return False
    for i in range(first, f.n_items):
        if core.size < CORE and f.items[i].cost <= core.room:
            core.costs[core.size], core.groups[core.size] = f.items[i].cost, f.items[i].group
            core.x[core.size], places[core.size] = lp.now.x[f.items[i].vertex], i
            core.size += 1
    cdef bint is_found = find_facet(core)
    lp.work += core.work
    if not is_found:
        return False
    for i in range(core.size):
        f.items[places[i]].factor = core.factors[i]
    fill_table(f, lp, LONGEST_TABLE, f.n_groups, -1)
    for i in range(first):
        f.items[i].factor = -most_within(f, core.room)
        core.room += f.items[i].cost
        f.items[i].factor += most_within(f, core.room)
        add_items(f, lp, i, True)
    return True


cdef inline void lift_group(Lifter* f, int group, int limit) noexcept nogil:
    """The table must be of the other groups."""
    cdef int i = f.firsts[group]
    while i >= 0:
        if f.items[i].factor < 0:
            f.items[i].factor = limit - most_within(f, f.capacity - f.items[i].cost)
        i = f.items[i].next


cdef inline bint is_lifted(const Lifter* f, int group) noexcept nogil:
    cdef int i = f.firsts[group]
    while i >= 0 and f.items[i].factor >= 0:
        i = f.items[i].next
    return i < 0


cdef inline void note_lifted_row(const Lifter* f, Cuts* pool, int number, int limit) noexcept nogil:
    cdef int group, i
    note_step(pool.notes, LIFT, number)
    note_step(pool.notes, limit, f.n_groups)
    for group in range(f.n_groups):
        note(pool.notes, f.sizes[group])
        i = f.firsts[group]
        while i >= 0:
            note(pool.notes, f.items[i].vertex)
            i = f.items[i].next
        i = f.firsts[group]
        while i >= 0:
            note(pool.notes, f.items[i].factor)
            i = f.items[i].next


cdef inline void separate_lifted_row(Lifter* f, Program* lp, int number, const int64_t* costs,
                                     int64_t capacity, int injected_fault) noexcept nogil:
    """From the limit with this number, which is also its row's."""
    cdef Cuts* pool = lp.pool
    cdef const Row* row = pool.rows + number
    cdef int i, size = 0
    cdef double value = 0
    f.capacity, f.n_groups = capacity, 0
    list_items(f, lp, row, costs, 0, True)
    if f.n_items > MOST_HELD:
        return
    group_items(f, lp, 0)
    if not lift_core(f, lp):
        return
    cdef int limit = most_within(f, capacity), n_held = f.n_items, n_held_groups = f.n_groups
    if not 0 < limit < LONGEST_TABLE:
        return
    list_items(f, lp, row, costs, n_held, False)
    group_items(f, lp, n_held)
    for i in range(n_held_groups):
        if not is_lifted(f, i):
            fill_table(f, lp, limit, n_held_groups, i)
            lift_group(f, i, limit)
    fill_table(f, lp, limit + 1, n_held_groups, -1)
    for i in range(n_held_groups, f.n_groups):
        lift_group(f, i, limit)
        add_items(f, lp, f.firsts[i], False)
    if most_within(f, capacity) > limit:  # The table now holds every group with its final factors.
        return
    for i in range(f.n_items):
        if f.items[i].factor:
            pool.found[size], f.factors[size], size = f.items[i].vertex, f.items[i].factor, size + 1
            value += f.items[i].factor * lp.now.x[f.items[i].vertex]
    limit -= injected_fault
    if (value > limit + 0.02 and store_weighted_row(pool, pool.found, f.factors, size, limit)
            and pool.notes != NULL):
        note_lifted_row(f, pool, number, limit)
