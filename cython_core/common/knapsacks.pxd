# The caller's limits: rows of costs, each with a capacity. `_graphs/knapsacks.py` has the terms.
#
# `left` is what each row has still free. No cost is more than one above its capacity, so `left`
# cannot overflow as long as nothing is charged to a row that is overfull.

from libc.stdint cimport int64_t

cdef struct Knapsacks:
    int n_rows
    const int64_t* capacities
    const int64_t* starts  # Of each vertex's entries.
    const int* rows
    const int64_t* costs


cdef inline Knapsacks knapsacks_of(object given) except *:
    cdef const int64_t[::1] capacities = given.capacities, starts = given.starts
    cdef const int64_t[::1] costs = given.costs
    cdef const int[::1] rows = given.rows
    cdef Knapsacks limits
    limits.n_rows, limits.capacities, limits.starts = len(capacities), &capacities[0], &starts[0]
    limits.rows = &rows[0] if rows.shape[0] else NULL
    limits.costs = &costs[0] if rows.shape[0] else NULL
    return limits


cdef inline void empty_all(const Knapsacks* limits, int64_t* left) noexcept nogil:
    cdef int i
    for i in range(limits.n_rows):
        left[i] = limits.capacities[i]


cdef inline bint fits(const Knapsacks* limits, const int64_t* left, int v) noexcept nogil:
    cdef int64_t at
    for at in range(limits.starts[v], limits.starts[v + 1]):
        if limits.costs[at] > left[limits.rows[at]]:
            return False
    return True


cdef inline void charge(const Knapsacks* limits, int64_t* left, int v, int times) noexcept nogil:
    """-1 times gives the vertex's costs back."""
    cdef int64_t at
    for at in range(limits.starts[v], limits.starts[v + 1]):
        left[limits.rows[at]] -= times * limits.costs[at]


cdef inline bint pack(const Knapsacks* limits, int64_t* left, int v) noexcept nogil:
    """Charge it if it fits."""
    if not fits(limits, left, v):
        return False
    charge(limits, left, v, 1)
    return True


cdef inline double priced_cost(const Knapsacks* limits, const double* prices, int v) noexcept nogil:
    cdef int64_t at
    cdef double total = 0
    for at in range(limits.starts[v], limits.starts[v + 1]):
        total += prices[limits.rows[at]] * limits.costs[at]
    return total
