# What to branch on: pseudo-costs, which trials of both branches make reliable (Achterberg, Koch and
# Martin, 2005).
#
# A choice is a clique: a vertex, or all that two rows share (Ryan and Foster, 1981). A set either
# avoids the clique, or meets it and then avoids all its common neighbours.

from libc.stdint cimport int64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, must_stop
from cython_core.common.lists cimport around, degree
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport scramble
from cython_core.packing.basis cimport FREE, OUT, Program, copy_basis, members_of
from cython_core.packing.safe_bound cimport take
from cython_core.packing.simplex cimport TOO_LARGE, UNSTABLE, iterate, refresh
from cython_core.packing.tableau cimport Pivot
from cython_core.relaxation.cuts cimport Cuts, Row

cdef enum:
    PAIR_SLOTS = 1 << 14
    MOST_ROWS_PAIRED = 6
    RELIABLE = 2  # A choice is tried until each side has been seen this often.
    MOST_TRIALS = 12
    TRIAL_PIVOTS = 30
    PATIENCE = 6  # The search for a choice ends after this many that are no better.

# The falls of the objective for each unit of value moved, when avoiding and when meeting.
cdef struct History:
    double falls[2]
    double counts[2]

cdef struct Choice:
    int history
    int vertex
    int rows[2]  # In the pool; -1 for a single vertex.
    int n_fractional
    double value
    double score
    double falls[2]

cdef struct Chooser:
    History* histories  # For each vertex, each slot of a pair of rows, and then the two kinds.
    int* listed_at  # For each slot, one above its place among the choices.
    Choice* choices
    int n_choices
    int* counts
    int64_t trial_work
    bint may_try
    bint avoids_pairs  # The two sides of a pair of rows share some sets.


cdef inline int open_chooser(Chooser* c, const Program* lp, list memory) except -1:
    c.histories = <History*>reserve(memory, lp.n + PAIR_SLOTS + 2, sizeof(History))
    c.listed_at = <int*>reserve(memory, PAIR_SLOTS + lp.n, sizeof(int))
    c.counts = c.listed_at + PAIR_SLOTS
    c.choices = <Choice*>reserve(memory, lp.most_basic + PAIR_SLOTS + 1, sizeof(Choice))
    return 0


cdef inline void list_pairs(Program* lp, Chooser* c, int v) noexcept nogil:
    cdef int rows[MOST_ROWS_PAIRED]
    cdef int i, j, slot, row, size = 0
    cdef Choice* choice
    for i in range(lp.column_starts[v], lp.column_starts[v + 1]):
        row = lp.now.constraints[lp.column_entries[i]].row
        if (size < MOST_ROWS_PAIRED and lp.now.constraints[lp.column_entries[i]].slack < 1e-6
                and lp.pool.rows[row].limit == 1):
            rows[size], size = row, size + 1
    for i in range(size):
        for j in range(i):
            slot = (scramble(rows[i] + 1) + scramble(rows[j] + 1)) % PAIR_SLOTS
            if not c.listed_at[slot]:
                choice, c.n_choices = c.choices + c.n_choices, c.n_choices + 1
                c.listed_at[slot], choice.history, choice.vertex = c.n_choices, lp.n + slot, v
                choice.rows[0], choice.rows[1] = rows[i], rows[j]
                choice.value = choice.n_fractional = 0
            choice = c.choices + c.listed_at[slot] - 1
            if choice.rows[0] + choice.rows[1] == rows[i] + rows[j]:
                choice.value += lp.now.x[v]
                choice.n_fractional += 1
    lp.work += 20 * size * size


cdef inline History* kind_of(const Program* lp, Chooser* c, int history) noexcept nogil:
    return c.histories + lp.n + PAIR_SLOTS + (history >= lp.n)


cdef inline double score_of(const Choice* choice) noexcept nogil:
    return max(choice.falls[0], 1e-6) * max(choice.falls[1], 1e-6)


cdef inline void list_choices(Program* lp, Chooser* c) noexcept nogil:
    """With the falls that their histories predict."""
    cdef Choice* choice
    cdef History* known
    cdef int i, v, side, kept = 0
    c.n_choices = 0
    for i in range(lp.now.size):
        v = lp.now.basic[i]
        if lp.now.fixed[v] == FREE and 1e-5 < lp.now.x[v] < 1 - 1e-5:
            choice, c.n_choices = c.choices + c.n_choices, c.n_choices + 1
            choice.history, choice.vertex, choice.value = v, v, lp.now.x[v]
            choice.rows[0], choice.n_fractional = -1, 2
            if not c.avoids_pairs:
                list_pairs(lp, c, v)
    for i in range(c.n_choices):
        choice = c.choices + kept
        choice[0] = c.choices[i]
        if choice.rows[0] >= 0:
            c.listed_at[choice.history - lp.n] = 0
        for side in range(2):
            known = c.histories + choice.history
            known = known if known.counts[side] else kind_of(lp, c, choice.history)
            choice.falls[side] = (known.falls[side] + 1e-3) / (known.counts[side] + 1e-3) * (
                1 - choice.value if side else choice.value)
        choice.score = score_of(choice)
        kept += choice.n_fractional > 1 and (choice.rows[0] < 0 or choice.value < 0.99)
    lp.work += 60 * c.n_choices
    c.n_choices = kept


cdef inline void learn(const Program* lp, Chooser* c, int history, int side,
                       double fall) noexcept nogil:
    cdef History* known = c.histories + history
    cdef int _
    for _ in range(2):
        known.falls[side] += max(fall, 0.0)
        known.counts[side] += 1
        known = kind_of(lp, c, history)


cdef inline int list_clique(Program* lp, const Choice* choice, vertex_t* out) noexcept nogil:
    """Its free vertices. Each row has the limit 1, so a set holds at most one of them."""
    cdef Cuts* pool = lp.pool
    cdef const Row* row
    cdef int i, v, size = 0
    if choice.rows[0] < 0:
        out[0] = choice.vertex
        return 1
    pool.stamp += 1
    row = pool.rows + choice.rows[0]
    for i in range(row.size):
        pool.mark[members_of(lp, row)[i]] = pool.stamp
    row = pool.rows + choice.rows[1]
    for i in range(row.size):
        v = members_of(lp, row)[i]
        if pool.mark[v] == pool.stamp and lp.now.fixed[v] == FREE:
            out[size], pool.mark[v], size = v, 0, size + 1
    return size


cdef inline int decide(Program* lp, Chooser* c, const Choice* choice, bint meets) noexcept nogil:
    """Fix what that side of the choice implies. Returns a count that is 0 if nothing changed."""
    cdef Cuts* pool = lp.pool
    cdef int i, j, v, n_fixed = 0, size = list_clique(lp, choice, pool.found)
    if not meets:
        for i in range(size):
            lp.now.fixed[pool.found[i]] = OUT
        return size
    if size == 1:
        take(&pool.graph, lp.now.fixed, pool.found[0])
        return 1
    for i in range(size):
        v = pool.found[i]
        lp.work += 4 * degree(&pool.graph, v)
        for j in range(degree(&pool.graph, v)):
            c.counts[around(&pool.graph, v)[j]] += 1
    for i in range(size):
        for j in range(degree(&pool.graph, pool.found[i])):
            v = around(&pool.graph, pool.found[i])[j]
            if c.counts[v] == size and lp.now.fixed[v] == FREE:
                lp.now.fixed[v], n_fixed = OUT, n_fixed + 1
            c.counts[v] = 0
    return n_fixed


cdef inline void try_both(Program* lp, Pivot* p, Chooser* c, Choice* choice, double cutoff,
                          Control* control) noexcept nogil:
    """The basis must have been saved."""
    cdef int64_t pivots
    cdef int side, outcome
    cdef double fall
    for side in range(2):
        decide(lp, c, choice, side)
        refresh(lp, p)
        pivots = TRIAL_PIVOTS
        outcome = iterate(lp, p, cutoff, &pivots, 1LL << 62, control)
        fall = lp.saved.objective - max(lp.now.objective, cutoff)
        fall = max(fall, 0.0) if outcome != UNSTABLE and outcome != TOO_LARGE else 0
        learn(lp, c, choice.history, side, fall / (1 - choice.value if side else choice.value))
        # A side that closes at once leaves a single child, which is worth more than any fall.
        choice.falls[side] = 10 * fall if lp.now.objective < cutoff else fall
        copy_basis(lp, &lp.now, &lp.saved)
    choice.score = score_of(choice)


cdef inline Choice* choose(Program* lp, Pivot* p, Chooser* c, double cutoff,
                           Control* control) noexcept nogil:
    """NULL if the point is integral."""
    cdef Choice* best = NULL
    cdef Choice* choice
    cdef History* known
    cdef int i, j, n_trials = 0, n_in_vain = 0
    cdef int64_t before = lp.work
    list_choices(lp, c)
    for i in range(c.n_choices):
        choice = c.choices + i
        for j in range(i + 1, c.n_choices):
            if c.choices[j].score > choice.score:
                choice[0], c.choices[j] = c.choices[j], choice[0]
        lp.work += 2 * c.n_choices
        known = c.histories + choice.history
        if min(known.counts[0], known.counts[1]) < RELIABLE and c.may_try:
            if not n_trials:
                copy_basis(lp, &lp.saved, &lp.now)
            try_both(lp, p, c, choice, cutoff, control)
            n_trials += 1
        n_in_vain += 1
        if best == NULL or choice.score > best.score:
            best, n_in_vain = choice, 0
        if n_in_vain >= PATIENCE or n_trials >= MOST_TRIALS or not c.may_try:
            break
        if must_stop(control):
            break
    c.trial_work += lp.work - before
    return best
