# Clauses with watched literals, a trail of assignments, and unit propagation.
#
# Variable x has the literals 2x and 2x + 1, its negation.

from libc.stdint cimport int8_t, int64_t

from cython_core.common.heap cimport Heap, set_key
from cython_core.common.vector cimport Vector, make_room, push

cdef enum:
    # A clause in the arena is its size, its glue, its uses left, and then its literals.
    GLUE = 1
    USES = 2
    HEADER = 3
    # A reason or a watch is a place in the arena, or else one of these.
    DECIDED = -1
    BINARY = -2  # As a reason, less the clause's other literal.

cdef struct Variable:
    int level
    int reason
    int8_t phase  # The sign that it last had.
    int8_t target  # Its sign on the longest trail without a conflict.
    int8_t seen

cdef struct Formula:
    int n_variables
    Variable* variables
    int8_t* value  # By literal: 1, -1, or 0 while open.
    Vector* watches  # By literal: pairs of another literal of a clause, and its place.
    Vector arena
    int* trail
    int* level_starts
    int n_assigned, n_propagated, level
    int clash[2]  # The literals of a binary conflict.
    Heap heap  # By falling activity.
    bint is_refuted, lacks_memory
    int64_t work


cdef inline void assign(Formula* f, int literal, int reason) noexcept nogil:
    f.value[literal], f.value[literal ^ 1] = 1, -1
    f.variables[literal >> 1].level, f.variables[literal >> 1].reason = f.level, reason
    f.trail[f.n_assigned] = literal
    f.n_assigned += 1


cdef inline void open_level(Formula* f) noexcept nogil:
    f.level_starts[f.level] = f.n_assigned
    f.level += 1


cdef inline void backtrack(Formula* f, int level) noexcept nogil:
    cdef int literal
    if f.level <= level:
        return
    while f.n_assigned > f.level_starts[level]:
        f.n_assigned -= 1
        literal = f.trail[f.n_assigned]
        f.value[literal] = f.value[literal ^ 1] = 0
        f.variables[literal >> 1].phase = literal & 1
        if not f.heap.place[literal >> 1]:
            set_key(&f.heap, literal >> 1, f.heap.key[literal >> 1])
            f.work += 4
    f.level, f.n_propagated = level, f.n_assigned


cdef inline void watch(Formula* f, int literal, int other, int clause) noexcept nogil:
    if f.watches[literal].size + 2 <= f.watches[literal].capacity or make_room(
            f.watches + literal, 2):
        push(f.watches + literal, other)
        push(f.watches + literal, clause)
    else:
        f.lacks_memory = True


cdef inline int attach(Formula* f, const int* literals, int size, int glue) noexcept nogil:
    """Store a clause of two or more literals. Returns it as a reason for its first literal."""
    cdef int i, clause = BINARY if size == 2 else f.arena.size
    if size > 2:
        if not make_room(&f.arena, HEADER + size):
            f.lacks_memory = True
            return DECIDED
        push(&f.arena, size)
        push(&f.arena, glue)
        push(&f.arena, 1)
        for i in range(size):
            push(&f.arena, literals[i])
    watch(f, literals[0], literals[1], clause)
    watch(f, literals[1], literals[0], clause)
    return BINARY - literals[1] if size == 2 else clause


cdef inline int visit_watches(Formula* f, int false_literal) noexcept nogil:
    """Returns a clause in conflict, or DECIDED if there is none."""
    cdef Vector* watches = f.watches + false_literal
    cdef int* read = watches.items
    cdef int* write = read
    cdef int* end = read + watches.size
    cdef int* literals
    cdef const int8_t* value = f.value
    cdef int i, other, clause, size, conflict = DECIDED
    f.work += 4 + watches.size // 2
    while read < end:
        other = write[0] = read[0]
        clause = write[1] = read[1]
        read, write = read + 2, write + 2
        if value[other] > 0 or conflict != DECIDED:
            continue
        if clause != BINARY:
            literals, size = f.arena.items + clause + HEADER, f.arena.items[clause]
            other = (write - 2)[0] = literals[0] ^ literals[1] ^ false_literal
            f.work += 2
            if value[other] > 0:
                continue
            i = 2
            while i < size and value[literals[i]] < 0:
                i += 1
            literals[0] = other
            if i < size:
                literals[1], literals[i] = literals[i], false_literal
                watch(f, literals[1], other, clause)
                write -= 2
                continue
            literals[1] = false_literal
        if value[other] < 0:
            conflict, f.clash[0], f.clash[1] = clause, other, false_literal
        else:
            assign(f, other, BINARY - false_literal if clause == BINARY else clause)
    watches.size = <int>(write - watches.items)
    return conflict


cdef inline int propagate(Formula* f) noexcept nogil:
    cdef int conflict = DECIDED
    while conflict == DECIDED and f.n_propagated < f.n_assigned:
        f.n_propagated += 1
        conflict = visit_watches(f, f.trail[f.n_propagated - 1] ^ 1)
    return conflict


cdef inline int causes_of(const Formula* f, int variable, int* single,
                          const int** literals) noexcept nogil:
    """Point at the false literals that forced a variable, and return their number."""
    cdef int reason = f.variables[variable].reason
    if reason >= 0:
        literals[0] = f.arena.items + reason + HEADER + 1
        return f.arena.items[reason] - 1
    single[0], literals[0] = BINARY - reason, single
    return reason != DECIDED
