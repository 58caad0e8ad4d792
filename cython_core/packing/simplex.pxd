# The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb, 1992).
#
# Every vertex has two bounds, so any basis can be made dual feasible by flipping. A search can
# therefore go from any node to any other without storing a basis. Nothing here needs to be exact:
# the prices only suggest a bound, which `safe_bound.pxd` then works out.

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from cython_core.common.control cimport Control, stopped_after
from cython_core.packing.basis cimport (
    FREE, IN, OUT, Basis, Constraint, Program, add_multiple, dot, forget_basis, inverse_row,
    list_columns, row_of, spread_row)
from cython_core.packing.ratio_test cimport choose_entering
from cython_core.packing.tableau cimport (
    Pivot, clear_column, find_rates, find_row, move_along_column, scatter, solve_column)
from cython_core.relaxation.cuts cimport Row

cdef enum Outcome:
    SOLVED, CUT_OFF, UNFINISHED, UNSTABLE, TOO_LARGE


cdef inline bint _refresh(Program* lp, Pivot* p) noexcept nogil:
    """False if the errors in the inverse have grown too large."""
    cdef Basis* now = &lp.now
    cdef const Row* row
    cdef double price, error = 0
    cdef int i, v
    memcpy(now.gain, lp.cost, lp.n * sizeof(double))
    memset(p.row, 0, now.size * sizeof(double))
    for i in range(now.size):
        add_multiple(p.row, lp.cost[now.basic[i]], inverse_row(lp, i), now.size)
    for i in range(now.size):
        price = now.constraints[now.tight[i]].price = p.row[i]
        error, row = max(error, -price / 100), row_of(lp, now.tight[i])
        spread_row(lp, row, -price, now.gain)
        lp.work += 3 * row.size + now.size // 2
    clear_column(lp, p)
    lp.n_movable = lp.n_movable_entries = 0
    now.objective = 0
    for v in range(lp.n):
        if now.fixed[v] == FREE:
            lp.movable[lp.n_movable] = v
            lp.n_movable += 1
            lp.n_movable_entries += lp.column_starts[v + 1] - lp.column_starts[v]
        if now.place[v] >= 0:
            error, now.gain[v], now.x[v] = max(error, fabs(now.gain[v])), 0, 0
        elif now.fixed[v] == FREE:
            now.x[v] = now.gain[v] > (-1e-8 if now.x[v] == 1 else 1e-8)
        else:
            now.x[v] = now.fixed[v] == IN
        if now.x[v]:
            scatter(lp, v, 1, p.slack_column)
            now.objective += lp.cost[v]
    for i in range(lp.n_constraints):
        p.slack_column[i] -= row_of(lp, i).limit
        now.constraints[i].slack = 0
    solve_column(lp, p)
    move_along_column(lp, p, 1)
    for i in range(now.size):
        error = max(error, fabs(now.constraints[now.tight[i]].slack))
        now.objective += lp.cost[now.basic[i]] * now.x[now.basic[i]]
    lp.work += 8 * lp.n
    return error < 1e-6


cdef inline void refresh(Program* lp, Pivot* p) noexcept nogil:
    """Work the prices and the point out anew, after vertices were fixed or rows have changed."""
    if not lp.has_columns:
        list_columns(lp)
    if not _refresh(lp, p):
        forget_basis(lp)
        _refresh(lp, p)


cdef inline bint choose_leaving(Program* lp, Pivot* p) noexcept nogil:
    cdef Basis* now = &lp.now
    cdef Constraint* each
    cdef double excess, best = 0
    cdef int i, v
    for i in range(now.size):
        v = now.basic[i]
        excess = (min(now.x[v] - (now.fixed[v] == IN), 0.0)
                  + max(now.x[v] - (now.fixed[v] != OUT), 0.0))
        if excess * excess > best * now.norms[i] and fabs(excess) > 1e-7:
            best, p.leaving, p.excess = excess * excess / now.norms[i], v, excess
    for i in range(lp.n_constraints):
        each = now.constraints + i
        if each.slack < -1e-7 and each.place < 0 and each.slack * each.slack > best * each.norm:
            best, p.leaving, p.excess = each.slack * each.slack / each.norm, ~i, each.slack
    lp.work += 6 * now.size + 3 * lp.n_constraints
    return best > 0


cdef inline void flip_bounds(Program* lp, Pivot* p) noexcept nogil:
    cdef Basis* now = &lp.now
    cdef double change
    cdef int i, v
    clear_column(lp, p)
    for i in range(p.n_flips):
        v = p.breakpoints[i].variable
        change = 1 - 2 * now.x[v]
        now.x[v] += change
        now.objective += change * now.gain[v]
        p.excess -= change * p.rates[v]
        scatter(lp, v, change, p.slack_column)
    solve_column(lp, p)
    move_along_column(lp, p, 1)


cdef inline void eliminate(Program* lp, Pivot* p) noexcept nogil:
    """Take the pivot's row from the others. While each is in the cache, `overlap` is found too."""
    cdef int i, j, size = lp.now.size
    cdef bint is_dense = 6 * p.n_row_places > size
    cdef double* row
    cdef double factor, total
    for i in range(size):
        row, factor, total = inverse_row(lp, i), -p.column[i] / p.element, 0
        if is_dense:
            total = dot(row, p.row, size)
            if factor:
                add_multiple(row, factor, p.row, size)
        else:
            for j in range(p.n_row_places):
                total += row[p.row_places[j]] * p.row[p.row_places[j]]
                row[p.row_places[j]] += factor * p.row[p.row_places[j]]
        p.overlap[i], row[size] = total, factor  # The last is the column of a leaving slack.
    lp.work += size * (min(size // 2, 4 * p.n_row_places) + 12)


cdef inline double update_norms(Program* lp, Pivot* p) noexcept nogil:
    """After `eliminate`. Returns the norm of the entering variable."""
    cdef Basis* now = &lp.now
    cdef double ratio, norm = dot(p.row, p.row, now.size) + (p.leaving < 0)
    cdef Constraint* each
    cdef int i
    memset(p.slack_overlap, 0, lp.n_constraints * sizeof(double))
    for i in range(now.size):
        if fabs(p.overlap[i]) > 1e-11:
            scatter(lp, now.basic[i], -p.overlap[i], p.slack_overlap)
        ratio = p.column[i] / p.element
        now.norms[i] = max(now.norms[i] + ratio * (ratio * norm - 2 * p.overlap[i]), 1e-4)
    for i in range(lp.n_constraints):
        each, ratio = now.constraints + i, p.slack_column[i] / p.element
        each.norm = max(each.norm + ratio * (ratio * norm - 2 * p.slack_overlap[i]), 1.0)
    lp.work += 6 * (now.size + lp.n_constraints)
    return norm / (p.element * p.element)


cdef inline void rearrange(Program* lp, Pivot* p, double norm) noexcept nogil:
    """The kernel gains a row and a column, loses one of each, or exchanges one."""
    cdef Basis* now = &lp.now
    cdef int i, j, place, height = now.size, width = now.size
    cdef double* row
    cdef double factor
    if p.leaving < 0:
        p.row[width], now.tight[width], now.constraints[~p.leaving].place = 1, ~p.leaving, width
        width += 1
    place = height
    if p.leaving >= 0:
        place, now.place[p.leaving] = now.place[p.leaving], -1
    if p.entering >= 0:
        now.basic[place], now.place[p.entering], now.norms[place] = p.entering, place, norm
        row, factor, now.size = inverse_row(lp, place), 1 / p.element, width
        for j in range(width):
            row[j] = factor * p.row[j]
        return
    now.size = width - 1
    if place < now.size:  # The last row fills the gap, and then the last column does.
        memcpy(inverse_row(lp, place), inverse_row(lp, now.size), width * sizeof(double))
        now.basic[place], now.norms[place] = now.basic[now.size], now.norms[now.size]
        now.place[now.basic[place]] = place
    place = now.constraints[~p.entering].place
    for i in range(now.size):
        inverse_row(lp, i)[place] = inverse_row(lp, i)[now.size]
    now.tight[place] = now.tight[now.size]
    now.constraints[now.tight[place]].place = place
    now.constraints[~p.entering].place, now.constraints[~p.entering].norm = -1, max(norm, 1.0)


cdef inline bint exchange(Program* lp, Pivot* p) noexcept nogil:
    """False if the row and the column disagree about the pivot."""
    cdef Basis* now = &lp.now
    cdef double gain, length, step, check
    cdef int i
    if p.n_flips:
        flip_bounds(lp, p)
    clear_column(lp, p)
    if p.entering >= 0:
        p.element, gain = p.rates[p.entering], now.gain[p.entering]
        scatter(lp, p.entering, 1, p.slack_column)
    else:
        p.element = p.row[now.constraints[~p.entering].place]
        gain, p.slack_column[~p.entering] = -now.constraints[~p.entering].price, 1
    solve_column(lp, p)
    check = p.column[now.place[p.leaving]] if p.leaving >= 0 else p.slack_column[~p.leaving]
    if not fabs(check - p.element) < 1e-4 * fabs(p.element):
        return False
    length, step = p.excess / p.element, gain / p.element
    step = step if step * p.excess < 0 else 0
    move_along_column(lp, p, length)
    now.objective += length * gain
    for i in range(lp.n_movable):
        now.gain[lp.movable[i]] -= step * p.rates[lp.movable[i]]
    for i in range(p.n_row_places):
        now.constraints[now.tight[p.row_places[i]]].price += step * p.row[p.row_places[i]]
    if p.leaving >= 0:
        now.gain[p.leaving], now.x[p.leaving] = -step, now.x[p.leaving] > 0.5
    else:
        now.constraints[~p.leaving].price, now.constraints[~p.leaving].slack = step, 0
    if p.entering >= 0:
        now.gain[p.entering], now.x[p.entering] = 0, now.x[p.entering] + length
    else:
        now.constraints[~p.entering].price, now.constraints[~p.entering].slack = 0, length
    eliminate(lp, p)
    rearrange(lp, p, update_norms(lp, p))
    lp.work += 3 * lp.n_movable + 200
    return True


cdef inline Outcome iterate(Program* lp, Pivot* p, double cutoff, int64_t* pivots_left,
                            int64_t last_work, Control* control) noexcept nogil:
    """Pivot until the point is feasible or the objective is below `cutoff`."""
    cdef int64_t before, unpolled = 0
    while lp.now.objective >= cutoff:
        before = lp.work
        if not choose_leaving(lp, p):
            return SOLVED
        if pivots_left[0] <= 0 or before >= last_work:
            return UNFINISHED
        pivots_left[0] -= 1
        if p.leaving < 0 and lp.now.size == lp.most_basic < lp.n:
            return TOO_LARGE
        find_row(lp, p)
        find_rates(lp, p)
        if not choose_entering(lp, p) or not exchange(lp, p):
            return UNSTABLE
        if stopped_after(control, &unpolled, (lp.work - before) // 16):
            return UNFINISHED
    return CUT_OFF
