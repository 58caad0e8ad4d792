# The row and the column of the tableau that a pivot needs, worked out from the basis's inverse.

from libc.math cimport fabs
from libc.string cimport memcpy, memset

from cython_core.common.memory cimport reserve
from cython_core.packing.basis cimport (
    Basis, Program, add_multiple, dot, inverse_row, members_of, row_of, spread_row)
from cython_core.relaxation.cuts cimport Row, factor_of

# A variable is a vertex, or the complement (~) of a constraint for that constraint's slack.
cdef struct Breakpoint:
    int variable
    double rate  # How fast its reduced cost moves towards zero.
    double distance

cdef struct Pivot:
    int leaving, entering
    double excess  # The leaving variable less the bound that it breaks.
    double element
    double* row  # The leaving variable's row of the inverse.
    int* row_places  # Where that is not zero.
    int n_row_places
    double* rates  # The row of the tableau, for each free vertex.
    double* spread  # `row` by constraint.
    Breakpoint* breakpoints
    int n_flips  # The first breakpoints.
    double* column  # The column of the tableau, for the basic vertices...
    double* slack_column  # ...and for the constraints.
    double* overlap  # The products of `row` with the other rows of the inverse.
    double* slack_overlap
    double* gathered
    int* places


cdef inline int open_pivot(Pivot* p, const Program* lp, list memory) except -1:
    cdef size_t most = lp.most_basic + 8, rows = lp.most_constraints
    p.row = <double*>reserve(memory, 4 * most + 3 * rows + lp.n, sizeof(double))
    p.column, p.overlap, p.gathered = p.row + most, p.row + 2 * most, p.row + 3 * most
    p.spread = p.row + 4 * most
    p.slack_column, p.slack_overlap = p.spread + rows, p.spread + 2 * rows
    p.rates = p.spread + 3 * rows
    p.row_places = <int*>reserve(memory, 2 * most, sizeof(int))
    p.places = p.row_places + most
    p.breakpoints = <Breakpoint*>reserve(memory, lp.n + most, sizeof(Breakpoint))
    return 0


cdef inline void scatter(Program* lp, int v, double amount, double* by_constraint) noexcept nogil:
    cdef int at
    if lp.column_factors == NULL:
        for at in range(lp.column_starts[v], lp.column_starts[v + 1]):
            by_constraint[lp.column_entries[at]] += amount
    else:
        for at in range(lp.column_starts[v], lp.column_starts[v + 1]):
            by_constraint[lp.column_entries[at]] += amount * lp.column_factors[at]
    lp.work += 3 * (lp.column_starts[v + 1] - lp.column_starts[v]) + 4


cdef inline void multiply(Program* lp, const double* vector, const int* places, int n_places,
                          double* product) noexcept nogil:
    """The inverse times a vector that is zero outside `places`."""
    cdef const double* row
    cdef double total
    cdef int i, j, size = lp.now.size
    if 8 * n_places > size:
        for i in range(size):
            product[i] = dot(inverse_row(lp, i), vector, size)
        lp.work += size * (size // 2 + 8)
        return
    for i in range(size):
        row, total = inverse_row(lp, i), 0
        for j in range(n_places):
            total += row[places[j]] * vector[places[j]]
        product[i] = total
    lp.work += size * (4 * n_places + 2)


cdef inline void solve_column(Program* lp, Pivot* p) noexcept nogil:
    """Turn a change of the rows' sums in `slack_column` into the falls of all basic variables."""
    cdef Basis* now = &lp.now
    cdef int i, n_places = 0
    for i in range(now.size):
        p.gathered[i], p.places[n_places] = p.slack_column[now.tight[i]], i
        n_places += p.gathered[i] != 0
    multiply(lp, p.gathered, p.places, n_places, p.column)
    for i in range(now.size):
        if fabs(p.column[i]) > 1e-11:
            scatter(lp, now.basic[i], -p.column[i], p.slack_column)
        else:
            p.column[i] = 0


cdef inline void clear_column(Program* lp, Pivot* p) noexcept nogil:
    memset(p.slack_column, 0, lp.n_constraints * sizeof(double))


cdef inline void move_along_column(Program* lp, Pivot* p, double length) noexcept nogil:
    cdef int i
    for i in range(lp.now.size):
        lp.now.x[lp.now.basic[i]] -= length * p.column[i]
    for i in range(lp.n_constraints):
        lp.now.constraints[i].slack -= length * p.slack_column[i]
    lp.work += 2 * (lp.now.size + lp.n_constraints)


cdef inline void find_row(Program* lp, Pivot* p) noexcept nogil:
    cdef Basis* now = &lp.now
    cdef const Row* row
    cdef int i, place
    if p.leaving >= 0:
        memcpy(p.row, inverse_row(lp, now.place[p.leaving]), now.size * sizeof(double))
    else:
        memset(p.row, 0, now.size * sizeof(double))
        row = row_of(lp, ~p.leaving)
        for i in range(row.size):
            place = now.place[members_of(lp, row)[i]]
            if place >= 0:
                add_multiple(p.row, -factor_of(row, i), inverse_row(lp, place), now.size)
                lp.work += now.size // 2
        lp.work += 2 * row.size
    p.n_row_places = 0
    for i in range(now.size):
        p.row[i] = p.row[i] if fabs(p.row[i]) > 1e-11 else 0
        p.row_places[p.n_row_places] = i
        p.n_row_places += p.row[i] != 0


cdef inline void find_rates(Program* lp, Pivot* p) noexcept nogil:
    """By rows or by columns, whichever reads less: deep in a tree, few vertices are free."""
    cdef Basis* now = &lp.now
    cdef const Row* row
    cdef double amount
    cdef int i, j, v, entries = lp.n // 4
    for i in range(p.n_row_places):
        entries += row_of(lp, now.tight[p.row_places[i]]).size
    if entries < lp.n_movable_entries + 4 * lp.n_movable:
        memset(p.rates, 0, lp.n * sizeof(double))
        for i in range(-(p.leaving < 0), p.n_row_places):
            row = row_of(lp, ~p.leaving if i < 0 else now.tight[p.row_places[i]])
            spread_row(lp, row, 1 if i < 0 else p.row[p.row_places[i]], p.rates)
        lp.work += 3 * entries
        return
    memset(p.spread, 0, lp.n_constraints * sizeof(double))
    for i in range(p.n_row_places):
        p.spread[now.tight[p.row_places[i]]] = p.row[p.row_places[i]]
    if p.leaving < 0:
        p.spread[~p.leaving] = 1
    for i in range(lp.n_movable):
        v, amount = lp.movable[i], 0
        if lp.column_factors == NULL:
            for j in range(lp.column_starts[v], lp.column_starts[v + 1]):
                amount += p.spread[lp.column_entries[j]]
        else:
            for j in range(lp.column_starts[v], lp.column_starts[v + 1]):
                amount += p.spread[lp.column_entries[j]] * lp.column_factors[j]
        p.rates[v] = amount
    lp.work += 3 * (lp.n_movable_entries + 4 * lp.n_movable)
