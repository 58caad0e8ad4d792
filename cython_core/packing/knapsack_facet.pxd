# The facet of a tiny knapsack that a point violates most (Boyd, 1994). It only suggests factors:
# `lifted_rows.pxd` works out what they can sum to.
#
# The point is written as a sum of sets that fit, with the least total amount. If that exceeds 1,
# the prices of this linear program are the facet. The sets are generated as they are needed.

from libc.math cimport fabs, floor
from libc.stdint cimport int64_t

cdef enum:
    CORE = 16  # The most items.
    MOST_PIVOTS = 80
    MOST_STEPS = 4000  # Of one search for a set.
    FINEST = 24  # The factors are whole multiples of one part in at most this many.

cdef struct Core:
    int size
    int64_t room
    int64_t costs[CORE]  # Each is at most the room.
    int groups[CORE]  # A set has at most one item of each.
    double x[CORE]
    int factors[CORE]
    double prices[CORE]
    double amounts[CORE]
    double inverse[CORE][CORE]
    int64_t work


cdef inline int dearest_set(Core* c) noexcept nogil:
    """A set that fits and is priced above 1, with a bit for each item. 0 if none is found."""
    cdef int order[CORE]
    cdef int rivals[CORE]
    cdef int path[CORE]
    cdef double ratios[CORE]
    cdef double rest[CORE + 1]
    cdef int i, j, _, size = 0, depth = 0, taken = 0, found = 0
    cdef int64_t left = c.room
    cdef double ratio, value = 0, best = 1 + 1e-6
    for i in range(c.size):
        rivals[i] = 0
        for j in range(c.size):
            rivals[i] |= (c.groups[i] == c.groups[j]) << j
        if c.prices[i] > 1e-9:
            ratio, j, size = c.prices[i] / c.costs[i], size, size + 1
            while j and ratios[j - 1] < ratio:
                order[j], ratios[j], j = order[j - 1], ratios[j - 1], j - 1
            order[j], ratios[j] = i, ratio
    rest[size] = 0
    for i in range(size - 1, -1, -1):
        rest[i] = rest[i + 1] + c.prices[order[i]]
    i = 0
    for _ in range(MOST_STEPS):
        c.work += 6
        if i < size and value + min(rest[i], left * ratios[i]) > best:
            j = order[i]
            if c.costs[j] <= left and not rivals[j] & taken:
                path[depth], depth, taken = i, depth + 1, taken | 1 << j
                left, value = left - c.costs[j], value + c.prices[j]
                if value > best:
                    best, found = value, taken
        elif not depth:
            break
        else:
            i, depth = path[depth - 1], depth - 1
            j = order[i]
            left, value, taken = left + c.costs[j], value - c.prices[j], taken ^ 1 << j
        i += 1
    return found


cdef inline bint bring_in(Core* c, int items) noexcept nogil:
    """One pivot of the revised simplex method."""
    cdef double column[CORE]
    cdef double gain = -1
    cdef int i, j, leaving = -1
    for i in range(c.size):
        column[i] = 0
        for j in range(c.size):
            column[i] += c.inverse[i][j] * (items >> j & 1)
        gain += c.prices[i] * (items >> i & 1)
        if column[i] > 1e-7 and (
                leaving < 0 or c.amounts[i] * column[leaving] < c.amounts[leaving] * column[i]):
            leaving = i
    if leaving < 0:
        return False
    c.amounts[leaving] /= column[leaving]
    for j in range(c.size):
        c.inverse[leaving][j] /= column[leaving]
        c.prices[j] -= gain * c.inverse[leaving][j]
    for i in range(c.size):
        if i != leaving:
            c.amounts[i] = max(c.amounts[i] - column[i] * c.amounts[leaving], 0.0)
            for j in range(c.size):
                c.inverse[i][j] -= column[i] * c.inverse[leaving][j]
    c.work += 6 * c.size * c.size
    return True


cdef inline bint find_facet(Core* c) noexcept nogil:
    """Sets `factors`, from 0 to FINEST. False if the point is all but inside the hull."""
    cdef int i, j, _, items, parts
    cdef double total, scaled, error
    for i in range(c.size):
        c.prices[i], c.amounts[i] = 1, c.x[i]
        for j in range(c.size):
            c.inverse[i][j] = i == j
    for _ in range(MOST_PIVOTS):
        total = 0
        for i in range(c.size):
            total += c.amounts[i]
        if total < 1.002:
            return False
        items = dearest_set(c)
        if not items or not bring_in(c, items):
            break
    for parts in range(1, FINEST + 1):
        error = 0
        for i in range(c.size):
            scaled = parts * min(c.prices[i], 1.0) if c.prices[i] > 0 else 0
            c.factors[i] = <int>floor(scaled + 0.5)
            error += fabs(scaled - c.factors[i])
        if error < 1e-3:
            break
    return True
