# The caller's limits as rows of the fractional cover. They never leave it, and their entries are
# kept by vertex, so that a long row is worked on in stretches too.
#
# A row is scaled as in branch and cut, with its factors rounded down, so that it stays valid.

from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport LIMIT, STORED_ROW, Notes, note, note_price, note_step
from cython_core.common.knapsacks cimport Knapsacks
from cython_core.common.memory cimport reserve

cdef struct LimitRow:
    int64_t scale  # Its limit.
    double per_cost
    double length  # The sum of its factors.
    double usage  # By the point of this iteration.
    double price, anchor, next

cdef struct LimitRows:
    const Knapsacks* entries
    LimitRow* rows
    int size


cdef inline int open_limit_rows(LimitRows* k, const Knapsacks* entries, given,
                                list memory) except -1:
    if given is None:
        return 0
    cdef const int64_t[::1] scales = given.scales
    cdef const double[::1] per_cost = given.factors_per_cost, totals = given.total_costs
    cdef int i
    k.entries, k.size = entries, entries.n_rows
    k.rows = <LimitRow*>reserve(memory, k.size, sizeof(LimitRow))
    for i in range(k.size):
        k.rows[i] = LimitRow(scales[i], per_cost[i], max(per_cost[i] * totals[i], 1.0), 0, 0, 0, 0)
    return 0


cdef inline double sum_of_factors(const LimitRows* k, int v) noexcept nogil:
    cdef int64_t at
    cdef double total = 0
    for at in range(k.entries.starts[v], k.entries.starts[v + 1]):
        total += k.entries.costs[at] * k.rows[k.entries.rows[at]].per_cost
    return total


cdef inline double paid_by_limits(const LimitRows* k, int v) noexcept nogil:
    cdef const LimitRow* row
    cdef int64_t at
    cdef double total = 0
    for at in range(k.entries.starts[v], k.entries.starts[v + 1]):
        row = k.rows + k.entries.rows[at]
        total += k.entries.costs[at] * row.per_cost * row.price
    return total


cdef inline void use_limits(LimitRows* k, int v, double value) noexcept nogil:
    cdef LimitRow* row
    cdef int64_t at
    for at in range(k.entries.starts[v], k.entries.starts[v + 1]):
        row = k.rows + k.entries.rows[at]
        row.usage += k.entries.costs[at] * row.per_cost * value


cdef inline void step_limits(LimitRows* k, double balance, double pull) noexcept nogil:
    cdef LimitRow* row
    cdef int i
    for i in range(k.size):
        row = k.rows + i
        row.next = max(row.price + balance * (row.usage - row.scale) / row.length, 0.0)
        row.price, row.usage = (1 - pull) * (2 * row.next - row.price) + pull * row.anchor, 0


cdef inline double settle_limits(LimitRows* k, double* total, double* magnitude) noexcept nogil:
    """End a round: add the rows' worth to the bound. Returns how far their prices have moved."""
    cdef LimitRow* row
    cdef int i
    cdef double moved = 0
    for i in range(k.size):
        row = k.rows + i
        moved += (row.next - row.anchor) * (row.next - row.anchor) * row.length
        row.price = row.anchor = row.next
        total[0] += row.scale * row.price
        magnitude[0] += 2 * (row.scale + row.length) * row.price
    return moved


cdef inline void note_limits(const LimitRows* k, Notes* notes) noexcept nogil:
    cdef int i
    for i in range(k.size):
        note_step(notes, LIMIT, i)
        note(notes, k.rows[i].scale)


cdef inline void note_limit_prices(const LimitRows* k, Notes* notes, int shift) noexcept nogil:
    cdef int i
    for i in range(k.size):
        if k.rows[i].price > 0:
            note_price(notes, k.rows[i].price, shift)
            note(notes, STORED_ROW + i)
