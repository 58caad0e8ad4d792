# When a node is cut and with which kinds of row, and when idle rows leave the program.

from libc.stdint cimport int64_t

from cython_core.common.control cimport Control, best_value
from cython_core.common.memory cimport reserve
from cython_core.packing cimport separation
from cython_core.packing.basis cimport Constraint, Program, drop_idle
from cython_core.packing.knapsack_rows cimport KnapsackRows, separate_limits

cdef enum:
    ROOT_WINDOW = 4  # The root is cut until this many rounds have gained little.
    ZERO_HALF_ATTEMPTS = 6
    CUT_RATIO = 100  # The tree's work for each step of separation within it.
    IDLE_SOLVES = 12  # A cut leaves the program after this many solves with slack.
    USEFUL_FALL = 15  # Less than these thousandths of the gap counts as little.
    LEAST_DEPTH = 40  # In thousandths. A zero-half cut that is less deep is too dense to pay.

# Where the tree stands.
cdef struct Stage:
    bint is_at_root, is_diving
    double bound
    int64_t root_work

cdef struct Cutter:
    separation.Separator* separator
    int n_rounds  # At this node.
    int n_lasting  # The first rows, which never leave.
    int64_t next_pool_scan, work
    double recent[ROOT_WINDOW]
    bint has_all_rows


cdef inline int open_cutter(Cutter* c, const Program* lp, list memory) except -1:
    c.n_lasting = lp.pool.n_rows
    c.separator = <separation.Separator*>reserve(memory, 1, sizeof(separation.Separator))
    separation.open_separator(c.separator, lp.n, memory)
    return 0


cdef inline bint is_worth_cutting(Cutter* c, const Program* lp, Stage stage) noexcept nogil:
    cdef double* earlier = c.recent + c.n_rounds % ROOT_WINDOW
    cdef double fall = earlier[0] - stage.bound
    if not stage.is_at_root:
        return c.n_rounds < 2 and c.work * CUT_RATIO < lp.work - stage.root_work
    earlier[0] = stage.bound
    return c.n_rounds < ROOT_WINDOW or fall > USEFUL_FALL / 1000.0 * (
        stage.bound - best_value(lp.pool.control))


cdef inline bint add_cuts(Cutter* c, Program* lp, KnapsackRows* knapsacks, Stage stage,
                          bint overcuts) noexcept nogil:
    """Whether the program has gained a row. `overcuts` is a fault for tests."""
    cdef Control* control = lp.pool.control
    cdef Constraint* each
    cdef int i, _, n_idle = 0, n_added = 0, first = lp.pool.n_rows
    cdef int64_t before = lp.work
    for i in range(lp.n_constraints):
        each = lp.now.constraints + i
        each.idle = each.idle + 1 if each.place < 0 else 0
        n_idle += each.idle >= IDLE_SOLVES and each.row >= c.n_lasting
    if stage.is_at_root or lp.work >= c.next_pool_scan:
        n_added = separation.activate_violated(lp, 0)
        c.has_all_rows |= not n_added
        c.next_pool_scan = lp.work + 3 * (lp.work - before) * (not n_added)
    if not n_added and not stage.is_diving and is_worth_cutting(c, lp, stage):
        c.n_rounds += 1
        separation.separate_cliques(lp, c.separator, control)
        separate_limits(knapsacks, lp, overcuts)
        # Below the root, the other rows cost more pivots than they save.
        if stage.is_at_root and lp.pool.n_rows - first < c.separator.n_support // 16 + 1:
            separation.separate_cycles(lp, c.separator, control)
            for _ in range(ZERO_HALF_ATTEMPTS):
                if lp.pool.n_rows - first < c.separator.n_support // 8 + 1:
                    separation.separate_zero_half(lp, c.separator, LEAST_DEPTH / 1000.0, control)
        n_added = separation.activate_violated(lp, first)
        c.work += 0 if stage.is_at_root else lp.work - before
    if stage.is_at_root and c.n_rounds:
        drop_idle(lp, 3, c.n_lasting)
    elif n_idle > (0 if n_added else lp.n_constraints // 8):
        drop_idle(lp, IDLE_SOLVES, c.n_lasting)
    return n_added > 0
