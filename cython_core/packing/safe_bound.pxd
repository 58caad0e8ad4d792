# The bound that prices give, and the vertices that they fix. It holds whatever the simplex did, as
# long as every row is valid: that rests on `edge_cover.pyx`, `separation.pxd`,
# `knapsack_rows.pxd` and `lifted_rows.pxd`.
#
# Take any prices of zero or more. An independent set obeys every row, so it weighs at most what
# the rows' limits cost plus the weight that the prices leave unpaid on its own vertices. That holds
# however poorly the relaxation was solved, so only the rounding of these sums needs a margin.

from libc.math cimport ldexp
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from cython_core.certifying.notes cimport (
    FIX, PRICES, STORED_ROW, Notes, note, note_price, note_step, shift_for)
from cython_core.common.lists cimport Lists, around, degree
from cython_core.packing.basis cimport FREE, IN, OUT, Program, row_of, spread_row
from cython_core.relaxation.cuts cimport Row

cdef struct Priced:
    double bound  # With the margin.
    double margin
    double* unpaid


cdef inline bint counts(double price) noexcept nogil:
    return 0 < price < 9e18


cdef inline void price(Program* lp, const int64_t* weights, const double* prices,
                       Priced* priced) noexcept nogil:
    """`prices` has one for each tight row. Those that are negative or absurd count as zero."""
    cdef double* unpaid = priced.unpaid
    cdef double total = 0, magnitude = 0
    cdef const Row* row
    cdef int i, v
    cdef int64_t terms = lp.n + lp.now.size + 8
    for v in range(lp.n):
        unpaid[v] = weights[v]
        magnitude += unpaid[v]
    for i in range(lp.now.size):
        if counts(prices[i]):
            row = row_of(lp, lp.now.tight[i])
            total += row.limit * prices[i]
            magnitude += (row.limit + row.size) * prices[i]
            for v in range(0 if row.factors == NULL else row.size):
                magnitude += row.factors[v] * prices[i]
            terms += row.size
            spread_row(lp, row, -prices[i], unpaid)
            lp.work += 3 * row.size
    for v in range(lp.n):
        if lp.now.fixed[v] == IN or (lp.now.fixed[v] == FREE and unpaid[v] > 0):
            total += unpaid[v]
    priced.margin = magnitude * 2.3e-16 * terms
    priced.bound = total + priced.margin
    lp.work += 6 * lp.n


cdef inline void note_prices(Program* lp, const double* prices, Priced* priced,
                             Notes* notes) noexcept nogil:
    """They are noted as integers, and the bound rises by what that rounding can cost."""
    cdef double highest = 0, limits = 0
    cdef const Row* row
    cdef int i
    for i in range(lp.now.size):
        if counts(prices[i]):
            row = row_of(lp, lp.now.tight[i])
            highest, limits = max(highest, prices[i]), limits + row.limit
            limits += 0 if row.factors == NULL else row.size  # The checker rounds each product.
    cdef int shift = shift_for(highest, limits)
    note_step(notes, PRICES, shift)
    for i in range(lp.now.size):
        if counts(prices[i]):
            note_price(notes, prices[i], shift)
            note(notes, STORED_ROW + lp.now.constraints[lp.now.tight[i]].row)
    note(notes, 0)
    priced.bound += ldexp(limits, -shift)


cdef inline int64_t rounded_down(double bound) noexcept nogil:
    if not bound < 9.2e18:
        return INT64_MAX
    return <int64_t>bound if bound >= 0 else -1


cdef inline bint take(const Lists* graph, uint8_t* fixed, int v) noexcept nogil:
    """False if that contradicts what is fixed."""
    cdef bint fits = fixed[v] != OUT
    cdef int i
    fixed[v] = IN
    for i in range(degree(graph, v)):
        fits &= fixed[around(graph, v)[i]] != IN
        fixed[around(graph, v)[i]] = OUT
    return fits


cdef inline bint fix_by_prices(const Lists* graph, const Priced* priced, int64_t best,
                               uint8_t* fixed, const uint8_t* was_fixed,
                               Notes* notes) noexcept nogil:
    """Fix each vertex whose other choice would bring the bound down to `best`.

    `was_fixed` is what the bound was priced under. False if no better set is left.
    """
    cdef double unpaid, bound = priced.bound + priced.margin
    cdef int v
    for v in range(graph.n):
        unpaid = priced.unpaid[v]
        if was_fixed[v] != FREE or rounded_down(bound - (unpaid if unpaid > 0 else -unpaid)) > best:
            continue
        if notes != NULL and fixed[v] != (IN if unpaid > 0 else OUT):
            note_step(notes, FIX, v)
            note(notes, unpaid > 0)
        if unpaid > 0:
            if fixed[v] != IN and not take(graph, fixed, v):
                return False
        elif fixed[v] == IN:
            return False
        else:
            fixed[v] = OUT
    return True
