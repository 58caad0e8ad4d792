# Which variable enters the basis: a ratio test that flips bounds on its way (Fourer, 1994).

from libc.math cimport INFINITY, fabs

from cython_core.packing.basis cimport Basis, Program
from cython_core.packing.tableau cimport Breakpoint, Pivot

cdef enum:
    FEW_GROUPS = 8  # Of breakpoints. Passing each reads all that are left.


cdef inline int list_breakpoints(Program* lp, Pivot* p) noexcept nogil:
    cdef Basis* now = &lp.now
    cdef double side, sign = 1 if p.excess > 0 else -1
    cdef Breakpoint* point = p.breakpoints
    cdef int i, v
    for i in range(lp.n_movable):
        v = lp.movable[i]
        side = 1 - 2 * now.x[v]
        point.variable, point.rate = v, sign * side * p.rates[v]
        point.distance = -side * now.gain[v]
        point += (point.rate > 1e-7) & (now.place[v] < 0)
    for i in range(p.n_row_places):
        v = now.tight[p.row_places[i]]
        point[0] = Breakpoint(~v, sign * p.row[p.row_places[i]], now.constraints[v].price)
        point += point.rate > 1e-7
    lp.work += 8 * lp.n_movable
    return <int>(point - p.breakpoints)


cdef inline int skip_breakpoints(Program* lp, Breakpoint* points, int first, int size,
                                 double* slope) noexcept nogil:
    """Flip nearly as many as the slope allows, by weighted selection. Returns the new `first`.

    A limit's row can flip most of the graph in one pivot, which would take quadratic time.
    """
    cdef int i, end
    cdef double ratio, fall
    while size - first > FEW_GROUPS:
        i = (first + size) // 2
        ratio, end, fall = (points[i].distance - 1e-9) / points[i].rate, first, 0
        for i in range(first, size):
            if points[i].distance + 1e-9 < ratio * points[i].rate:
                points[i], points[end] = points[end], points[i]
                fall += points[end].rate if points[end].variable >= 0 else INFINITY
                end += 1
        lp.work += 4 * (size - first)
        if end == first or end == size:
            break
        if slope[0] - fall > 1e-6:
            first, slope[0] = end, slope[0] - fall
        else:
            size = end
    return first


cdef inline bint choose_entering(Program* lp, Pivot* p) noexcept nogil:
    """Pass groups of near ties (Harris, 1973) for as long as flipping them is not enough."""
    cdef Breakpoint* points = p.breakpoints
    cdef int i, end, best, n_groups = 0, first = 0, size = list_breakpoints(lp, p)
    cdef double reach, largest = 0, slope = fabs(p.excess)
    while first < size and slope > 1e-9:
        reach, end, best = INFINITY, first, first
        for i in range(first, size):
            if points[i].distance + 1e-9 < reach * points[i].rate:
                reach = max(points[i].distance + 1e-9, 1e-12) / points[i].rate
        for i in range(first, size):
            if points[i].distance <= reach * points[i].rate:
                points[i], points[end] = points[end], points[i]
                slope -= points[end].rate if points[end].variable >= 0 else INFINITY
                best = end if points[end].rate > points[best].rate else best
                end += 1
        lp.work += 4 * (size - first)
        if end == first:
            break
        # A shorter step is better than a tiny pivot.
        if points[best].rate > min(largest / 100, 1e-3):
            largest = max(largest, points[best].rate)
            p.entering, p.n_flips = points[best].variable, first
        first, n_groups = end, n_groups + 1
        if not n_groups % FEW_GROUPS and slope > 1e-6:
            first = skip_breakpoints(lp, points, first, size, &slope)
    return largest > 0
