# From the relaxation's point to independent sets: at once, or by the next vertex of a dive.

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libc.string cimport memset

from cython_core.common.bitset cimport vertex_t
from cython_core.common.heap cimport empty, pop, set_key
from cython_core.common.knapsacks cimport empty_all, fits, pack
from cython_core.common.lists cimport around, degree
from cython_core.common.rng cimport below
from cython_core.packing.basis cimport FREE, IN, Program
from cython_core.packing.knapsack_rows cimport KnapsackRows


cdef inline int round_off(Program* lp, KnapsackRows* knapsacks, uint8_t* is_blocked,
                          vertex_t* chosen) noexcept nogil:
    """Take the vertices by falling value, and then those that the prices leave most unpaid.

    Returns the size of `chosen`. `is_blocked` is room for a flag for each vertex.
    """
    cdef int i, v, size = 0, stage
    cdef double x
    cdef bint is_limited = knapsacks.limits.n_rows
    memset(is_blocked, 0, lp.n)
    empty_all(knapsacks.limits, knapsacks.left)
    for stage in range(2):
        empty(&lp.pool.heap)
        for v in range(lp.n):
            x = 2 if lp.now.fixed[v] == IN else lp.now.x[v] * (lp.now.fixed[v] == FREE)
            if not is_blocked[v] and (stage or x > 0.01) and (
                    not is_limited or fits(knapsacks.limits, knapsacks.left, v)):
                set_key(&lp.pool.heap, v, -lp.cost[v] if stage else -x - 1e-4 * lp.cost[v])
        lp.work += 4 * lp.n + 40 * lp.pool.heap.size
        while lp.pool.heap.size:
            v = pop(&lp.pool.heap)
            if not is_blocked[v] and (
                    not is_limited or pack(knapsacks.limits, knapsacks.left, v)):
                chosen[size], is_blocked[v] = v, True
                size += 1
                for i in range(degree(&lp.pool.graph, v)):
                    is_blocked[around(&lp.pool.graph, v)[i]] = True
                lp.work += 2 * degree(&lp.pool.graph, v)
    return size


cdef inline int likeliest(Program* lp, bint is_fractional) noexcept nogil:
    """The free vertex of the highest value, blurred so that no two dives are alike; or -1."""
    cdef double score, best = -INFINITY
    cdef int v, found = -1
    for v in range(lp.n):
        score = lp.now.x[v]
        if lp.now.fixed[v] == FREE and (not is_fractional or 1e-5 < score < 1 - 1e-5):
            score += below(&lp.pool.rng, 1024) / 4096.0
            if found < 0 or score > best:
                best, found = score, v
    return found
