# Rows that the relaxed point violates: cliques, odd cycles, and zero-half cuts.
#
# Half the sum of some rows, rounded down, holds for every set (Caprara and Fischetti, 1996). For an
# odd cycle of cliques that is the cycle's row with many more members. Sums that lose little in the
# rounding are found by elimination modulo two, after Koster, Zymolka and Kutschka (2009).

from libc.math cimport sqrt
from libc.stdint cimport int64_t

from cython_core.certifying.notes cimport HALF_SUM_ROW, ROW, note, note_list, note_step
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport Control, must_stop
from cython_core.common.heap cimport empty, pop, set_key
from cython_core.common.lists cimport around, degree, hub_degree
from cython_core.common.memory cimport reserve, reserve_room
from cython_core.common.rng cimport below
from cython_core.packing.basis cimport OUT, Program, activate, members_of, row_of
from cython_core.relaxation.cuts cimport Cuts, Row, add_row, find_odd_cycle, store_row

cdef enum:
    MOST_SUPPORT = 2048
    MOST_SUMMED = 2048
    SUM_WORDS = 65  # A bit for each vertex of the support, each summed row, and the limit's parity.
    MOST_ZERO_HALF = 60

cdef struct Separator:
    vertex_t support[MOST_SUPPORT]  # The fractional vertices, in the order that a search needs.
    int n_support
    int* slot  # One above a vertex's place in the support.
    word_t* bits  # The support's conflicts, or the rows modulo two.
    int summed[MOST_SUMMED]
    double loss[MOST_SUMMED]
    bint is_used[MOST_SUMMED]
    int* counts
    vertex_t* members
    int n_rounded_up  # The vertices whose own limit of 1 went into the last sum.
    int64_t round


cdef inline int open_separator(Separator* s, size_t n, list memory) except -1:
    s.slot = <int*>reserve(memory, 6 * n + 8, sizeof(int))
    s.counts, s.members = s.slot + n, s.slot + 2 * n
    s.bits = <word_t*>reserve_room(memory, (MOST_SUMMED + 1) * SUM_WORDS, sizeof(word_t))
    return 0


cdef inline void list_support(Program* lp, Separator* s, bint by_fraction) noexcept nogil:
    """The highest values first, or roughly those nearest a half: each search then differs."""
    cdef Cuts* pool = lp.pool
    cdef double x
    cdef int i
    for i in range(s.n_support):
        s.slot[s.support[i]] = 0
    empty(&pool.heap)
    for i in range(lp.n):
        x = lp.now.x[i]
        if x > 1e-4 and not (by_fraction and x > 1 - 1e-4):
            set_key(&pool.heap, i, -x if not by_fraction
                    else -min(x, 1 - x) * (1 + below(&pool.rng, 1024) / 1024.0))
    s.n_support = min(pool.heap.size, <int>MOST_SUPPORT)
    for i in range(s.n_support):
        s.support[i] = pop(&pool.heap)
        s.slot[s.support[i]] = i + 1
    lp.work += 2 * lp.n + 100 * s.n_support


cdef inline int extend_clique(Program* lp, Separator* s, int size) noexcept nogil:
    """Make the clique in `members` maximal, first by the vertices that are nearest to entering."""
    cdef Cuts* pool = lp.pool
    cdef int i, u, v, kept, done = 1, left = degree(&pool.graph, s.members[0])
    cdef double score, best
    for i in range(left):
        pool.candidates[i] = around(&pool.graph, s.members[0])[i]
    while left:
        if done == size:
            best = -1e300
            for i in range(left):
                u = pool.candidates[i]
                score = lp.now.gain[u] - 1000 * (lp.now.fixed[u] == OUT)
                if not i or score > best:
                    best, s.members[size] = score, u
            size += 1
        v, kept = s.members[done], 0
        done += 1
        if degree(&pool.graph, v) > hub_degree(&pool.graph):
            break
        pool.stamp += 1
        for i in range(degree(&pool.graph, v)):
            pool.mark[around(&pool.graph, v)[i]] = pool.stamp
        for i in range(left):
            pool.candidates[kept] = pool.candidates[i]
            kept += pool.mark[pool.candidates[i]] == pool.stamp
        lp.work += 2 * degree(&pool.graph, v) + 6 * left
        left = kept
    return size


cdef inline void separate_cliques(Program* lp, Separator* s, Control* control) noexcept nogil:
    """Greedy cliques within the support, from each of its vertices."""
    cdef Cuts* pool = lp.pool
    cdef int i, j, v, size, attempt, words
    cdef double total
    list_support(lp, s, False)
    words = b.words_for(s.n_support)
    cdef word_t* left = s.bits + s.n_support * words
    b.clear(s.bits, s.n_support * words)
    for i in range(s.n_support):
        v, s.is_used[i] = s.support[i], False
        for j in range(degree(&pool.graph, v)):
            if s.slot[around(&pool.graph, v)[j]]:
                b.insert(s.bits + i * words, s.slot[around(&pool.graph, v)[j]] - 1)
        lp.work += 3 * degree(&pool.graph, v)
    for i in range(s.n_support):
        for attempt in range(4):
            if s.is_used[i] or b.is_empty(s.bits + i * words, words):
                break
            b.copy(left, s.bits + i * words, words)
            s.members[0], size, total = s.support[i], 1, lp.now.x[s.support[i]]
            j = b.first(left, words)
            if attempt:  # Later attempts start from a random edge.
                j = pool.candidates[below(&pool.rng, b.list_members(left, words, pool.candidates))]
            while j >= 0:
                s.members[size], size = s.support[j], size + 1
                total += lp.now.x[s.support[j]]
                b.intersect(left, left, s.bits + j * words, words)
                j = b.first(left, words)
            lp.work += 4 * size * (words + 4) + 40
            if total > 1.02:
                for j in range(size):
                    s.is_used[s.slot[s.members[j]] - 1] = True
                add_row(pool, s.members, extend_clique(lp, s, size), 1)
                if must_stop(control):
                    return


cdef inline void separate_cycles(Program* lp, Separator* s, Control* control) noexcept nogil:
    cdef Cuts* pool = lp.pool
    cdef int i, v
    cdef int64_t before = pool.work
    s.round += 1
    for i in range(s.n_support):
        v = s.support[i]
        if 0.2 < lp.now.x[v] < 0.8 and pool.cycled[v] != s.round and not must_stop(control):
            find_odd_cycle(pool, v, 100, s.round)
    lp.work += 6 * (pool.work - before)


cdef inline int list_parities(Program* lp, Separator* s, int words, int width) noexcept nogil:
    """The nearly tight rows modulo two. A vertex above a half counts from its upper bound."""
    cdef const Row* row
    cdef word_t* bits
    cdef int i, j, v, size = 0
    for i in range(lp.n_constraints):
        if lp.now.constraints[i].slack > 0.4 or size == MOST_SUMMED or row_of(lp, i).factors:
            continue
        row, bits = row_of(lp, i), s.bits + size * width
        b.clear(bits, width)
        bits[width - 1] = row.limit & 1
        for j in range(row.size):
            v = members_of(lp, row)[j]
            bits[width - 1] ^= lp.now.x[v] > 0.5
            if s.slot[v]:
                bits[(s.slot[v] - 1) >> 6] ^= b.bit(s.slot[v] - 1)
        lp.work += 4 * row.size
        if not b.is_empty(bits, words):
            b.insert(bits + words, size)
            s.summed[size], s.is_used[size] = i, False
            # Short rows make sparse sums.
            s.loss[size] = max(lp.now.constraints[i].slack, 0.0) + row.limit * (
                1e-3 + 1e-6 * below(&lp.pool.rng, 1024))
            size += 1
    return size


cdef inline double zero_half_cut(Program* lp, Separator* s, const word_t* origins, int words,
                                 int* size, int* limit) noexcept nogil:
    """Write the row into `members`. Returns how far the point is from obeying it."""
    cdef const Row* row
    cdef word_t rest
    cdef int i, j, v, _, times, n_touched = 0
    cdef int64_t total = 0, squares = 0
    cdef double value = 0
    cdef vertex_t* touched = lp.pool.candidates
    for i in range(words):
        rest = origins[i]
        while rest:
            row = row_of(lp, s.summed[64 * i + b.lowest(rest)])
            rest &= rest - 1
            total += row.limit
            lp.work += 16 * row.size
            for j in range(row.size):
                v = members_of(lp, row)[j]
                if not s.counts[v]:
                    touched[n_touched], n_touched = v, n_touched + 1
                s.counts[v] += 1
    size[0] = s.n_rounded_up = 0
    for i in range(n_touched):
        v = touched[i]
        times, s.counts[v] = s.counts[v], 0
        if times & 1 and lp.now.x[v] > 0.5:  # Add the row that says x <= 1.
            times, total = times + 1, total + 1
            touched[s.n_rounded_up], s.n_rounded_up = v, s.n_rounded_up + 1
        times //= 2
        value, squares = value + times * lp.now.x[v], squares + <int64_t>times * times
        # Leaving members out only weakens the row.
        for _ in range(min(times, 4 * lp.n - size[0])):
            s.members[size[0]] = v
            size[0] += 1
    limit[0] = <int>min(total // 2, 1 << 30)
    return (value - limit[0]) / sqrt(squares + 1.0) if limit[0] <= 4 * lp.n else 0


cdef inline void note_half_sum(Program* lp, Separator* s, const word_t* origins,
                               int words) noexcept nogil:
    """Right after `zero_half_cut`."""
    cdef int i
    note_step(lp.pool.notes, ROW, HALF_SUM_ROW)
    note(lp.pool.notes, b.count(origins, words))
    for i in range(64 * words):
        if b.contains(origins, i):
            note(lp.pool.notes, lp.now.constraints[s.summed[i]].row)
    note_list(lp.pool.notes, lp.pool.candidates, s.n_rounded_up)


cdef inline bint loses_little(Program* lp, Separator* s, const word_t* bits, int words,
                              int width) noexcept nogil:
    """Halving an odd limit gains a half. Slack loses some of that, and so does each odd vertex."""
    cdef double x, loss = 0 if bits[width - 1] else 1
    cdef word_t rest
    cdef int j, w
    for w in range(width - 1):
        rest = bits[w]
        while rest and loss < 0.8:
            j, rest = 64 * w + b.lowest(rest), rest & (rest - 1)
            if w < words:
                x = lp.now.x[s.support[j]]
                loss += min(x, 1 - x)
            else:
                loss += lp.now.constraints[s.summed[j - 64 * words]].slack
        if loss >= 0.8:
            return False
    return True


cdef inline void separate_zero_half(Program* lp, Separator* s, double least,
                                    Control* control) noexcept nogil:
    """Only rows that are at least this far from the point are kept."""
    cdef int i, j, w, pivot, size = 0, limit = 0, n_added = 0, n_tried = 0
    cdef word_t* bits
    list_support(lp, s, True)
    cdef int words = b.words_for(s.n_support)
    cdef int row_words = b.words_for(min(lp.n_constraints, <int>MOST_SUMMED))
    cdef int width = words + row_words + 1, n_rows = list_parities(lp, s, words, width)
    for j in range(s.n_support):
        pivot = -1
        for i in range(n_rows):
            if not s.is_used[i] and b.contains(s.bits + i * width, j) and (
                    pivot < 0 or s.loss[i] < s.loss[pivot]):
                pivot = i
        lp.work += 20 * n_rows
        if n_added >= MOST_ZERO_HALF or n_tried >= 8 * MOST_ZERO_HALF or must_stop(control):
            return
        for i in range(n_rows if pivot >= 0 else 0):
            bits = s.bits + i * width
            if i == pivot or s.is_used[i] or not b.contains(bits, j):
                continue
            for w in range(width):
                bits[w] ^= s.bits[pivot * width + w]
            s.loss[i] += s.loss[pivot]
            lp.work += 2 * width + 100
            if loses_little(lp, s, bits, words, width):
                n_tried += 1
                if zero_half_cut(lp, s, bits + words, row_words, &size, &limit) > least:
                    if store_row(lp.pool, s.members, size, limit):
                        n_added += 1
                        if lp.pool.notes != NULL:
                            note_half_sum(lp, s, bits + words, row_words)
                    s.is_used[i] = True
        if pivot >= 0:
            s.is_used[pivot] = True


cdef inline int activate_violated(Program* lp, int first) noexcept nogil:
    """Move the violated rows of the pool, from this one on, into the program."""
    cdef const Row* row
    cdef const int* members
    cdef int i, j, n_added = 0
    cdef double total
    for i in range(first, lp.pool.n_rows):
        if not lp.is_active[i]:
            row, total = lp.pool.rows + i, 0
            members = members_of(lp, row)
            if row.factors == NULL:
                for j in range(row.size):
                    total += lp.now.x[members[j]]
            else:
                for j in range(row.size):
                    total += row.factors[j] * lp.now.x[members[j]]
            lp.work += 3 * row.size + 8
            if total > row.limit + 0.01:
                activate(lp, i)
                n_added += 1
    return n_added
