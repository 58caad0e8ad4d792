# The colour bound with vertex weights, in which a weight may be split over several classes.
#
# Each class pays one share towards the weight of all its members. A clique meets a class at most
# once, so a clique of fully paid vertices weighs at most the sum of the shares.
#
# Splitting is from Jiang, Li and Manya's WLMC (2017). We open classes only while the shares stay
# within what the incumbent allows, and branch on the vertices that are not paid off.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cython_core.certifying.notes cimport CONFLICT, JOIN, Notes, note, note_step
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport Control, stopped_after
from cython_core.common.matrix cimport row
from cython_core.exact.classes cimport (
    NARROW_CLASSES, Set1, Set2, Set3, Set4, any_member, first_member, neighbours_of, scan_classes,
    set_t)
from cython_core.exact.conflicts cimport Conflicts, find_conflict
from cython_core.exact.repack cimport Level

# A class of more members pays several of them off at once. Paying just the lightest would take
# a pass over the graph for each vertex.
cdef enum:
    LARGE_CLASS = 128
    SAMPLES = 15
    NARROW_WEIGHTED_WORDS = 4

# A member of the class that is being paid. Sums count from the start of the node's spending.
cdef struct Seat:
    word_t free[NARROW_WEIGHTED_WORDS]  # What could join the class before this vertex did.
    word_t taken[NARROW_WEIGHTED_WORDS]  # The members before it.
    int64_t due  # The sum at which it is paid off.
    int64_t soonest  # The least of the room and the dues so far.
    size_t vertex

cdef struct Splitting:
    Seat* seats
    Control* control  # NULL if it may not give up.
    const int64_t* weights  # By number in the whole graph. NULL in an unweighted search.
    int64_t* unpaid
    vertex_t* members
    word_t* free
    int64_t share[NARROW_CLASSES]
    int64_t wide_steps  # A wide node can take a thousand times as long as a narrow one.
    size_t n_opened  # The classes of a narrow node, with those that it has not kept.
    Notes* notes


cdef inline int64_t typical_debt(const Splitting* state, int size) noexcept nogil:
    """About the lower quartile of what the members of a class still owe."""
    cdef int64_t sample[SAMPLES]
    cdef int64_t debt
    cdef int i, j
    for i in range(SAMPLES):
        debt, j = state.unpaid[state.members[i * (size // SAMPLES)]], i
        while j and sample[j - 1] > debt:
            sample[j] = sample[j - 1]
            j -= 1
        sample[j] = debt
    return sample[SAMPLES // 4]


cdef inline bint split_wide(const Level* level, const word_t* candidates, int64_t room,
                            word_t* left, Splitting* state) noexcept nogil:
    """Spend `room` on greedy classes. False if that pays every candidate.

    It gives up when the search stops, which only leaves more vertices unpaid.
    """
    cdef int64_t* unpaid = state.unpaid
    cdef vertex_t* members = state.members
    cdef word_t* free = state.free
    cdef int i, v, w, later, size, words = level.apart.words
    cdef int64_t share, work = 0
    b.copy(left, candidates, words)
    for i in range(b.list_members(left, words, members)):
        unpaid[members[i]] = state.weights[level.ids[members[i]]]
    while room and not b.is_empty(left, words):
        b.copy(free, left, words)
        size, share = 0, room
        for w in range(words):
            while free[w]:
                v = members[size] = 64 * w + b.lowest(free[w])
                size += 1
                share = min(share, unpaid[v])
                for later in range(w, words):
                    free[later] &= row(&level.apart, v)[later]
        state.wide_steps += size * (words + 20) + 3 * words
        if state.control != NULL and stopped_after(state.control, &work, size * words // 4):
            break
        if size > LARGE_CLASS and state.notes == NULL:
            share = min(room, typical_debt(state, size))
        room -= share
        for i in range(size):
            v = members[i]
            unpaid[v] -= share
            left[v >> 6] ^= <word_t>(unpaid[v] <= 0) << (v & 63)
    return not b.is_empty(left, words)


cdef inline bint split_narrow(const Level* level, const set_t* candidates, int64_t room,
                              set_t* left, Splitting* state, Conflicts* kept) noexcept nogil:
    """`split_wide` at a fixed width. `kept` gets the last classes, those of the lowest degrees.

    The members before the first that is paid off would be chosen again, so they keep their seats.
    """
    cdef const set_t* apart = <const set_t*>level.apart.bits
    cdef int64_t* unpaid = state.unpaid
    cdef Seat* seats = state.seats
    cdef set_t rest = candidates[0], free = rest, taken
    cdef size_t w, v, size = 0, colours = 0, words = sizeof(set_t) // 8
    cdef int64_t spent = 0, soonest
    cdef word_t some
    for w in range(words):
        taken.w[w], some = 0, rest.w[w]
        while some:
            v = 64 * w + b.lowest(some)
            unpaid[v] = state.weights[level.ids[v]]
            some &= some - 1
    seats[0].soonest = room  # Members sit from 1.
    while spent < room and any_member(&rest):
        soonest = seats[size].soonest
        while any_member(&free):
            size += 1
            v = seats[size].vertex = first_member(&free)
            seats[size].due = spent + unpaid[v]
            seats[size].soonest = soonest = min(soonest, seats[size].due)
            for w in range(words):
                seats[size].free[w], seats[size].taken[w] = free.w[w], taken.w[w]
                taken.w[w] |= b.bit(v) if v >> 6 == w else 0
                free.w[w] &= apart[v].w[w]
        for w in range(words):
            kept.classes.w[w][colours % NARROW_CLASSES] = taken.w[w]
        state.share[colours % NARROW_CLASSES], spent = soonest - spent, soonest
        colours += 1
        while size and seats[size].soonest == spent:
            v = seats[size].vertex
            unpaid[v] = seats[size].due - spent
            for w in range(words):
                rest.w[w] ^= <word_t>((unpaid[v] == 0) & (v >> 6 == w)) << (v & 63)
            size -= 1
        for w in range(words):
            free.w[w], taken.w[w] = seats[size + 1].free[w] & rest.w[w], seats[size + 1].taken[w]
    kept.n_classes, left[0], state.n_opened = min(colours, <size_t>NARROW_CLASSES), rest, colours
    return any_member(&rest)


cdef inline void note_payment(Splitting* state, int step, int v, int64_t amount,
                              word_t classes) noexcept nogil:
    """A JOIN for each class, or one CONFLICT. A kept class is the last one opened in its place."""
    cdef size_t colour
    if step == CONFLICT:
        note_step(state.notes, CONFLICT, v)
        note(state.notes, amount)
    while classes:
        colour = b.lowest(classes)
        colour += (state.n_opened - 1 - colour) // NARROW_CLASSES * NARROW_CLASSES
        classes &= classes - 1
        if step == JOIN:
            note_step(state.notes, JOIN, v)
        note(state.notes, colour + (step == CONFLICT))
    if step == CONFLICT:
        note(state.notes, 0)


cdef inline bint pay_by_conflicts(const set_t* apart, int v, int64_t owed, word_t* funded,
                                  Splitting* splitting, Conflicts* state) noexcept nogil:
    """Pay for v from classes that it can join, and then from classes that it conflicts with.

    A clique with v misses a class of each conflict, so v may take a share from all of them.
    """
    cdef set_t near
    cdef int64_t before[NARROW_CLASSES]
    cdef int64_t* share = splitting.share
    cdef int64_t amount
    cdef word_t culprits, rest, homes, spent = 0
    cdef size_t noted = 0
    neighbours_of(apart, v, &near)
    rest = homes = scan_classes(&state.classes, state.n_classes, &near).empty & funded[0]
    while rest and owed > 0:
        owed -= share[b.lowest(rest)]
        rest &= rest - 1
    homes ^= rest
    if state.notes != NULL:
        noted = state.notes.size
        note_payment(splitting, JOIN, v, 0, homes)
    memcpy(before, share, state.n_classes * sizeof(int64_t))
    while owed > 0:
        state.plain = funded[0] & ~homes & ~spent
        rest = culprits = find_conflict(apart, state, v, True)
        if not culprits:
            memcpy(share, before, state.n_classes * sizeof(int64_t))
            if state.notes != NULL:
                state.notes.size = noted
            return False
        amount = owed
        while rest:
            amount = min(amount, share[b.lowest(rest)])
            rest &= rest - 1
        owed -= amount
        if state.notes != NULL:
            note_payment(splitting, CONFLICT, v, amount, culprits)
        while culprits:
            share[b.lowest(culprits)] -= amount
            spent |= <word_t>(share[b.lowest(culprits)] == 0) << b.lowest(culprits)
            culprits &= culprits - 1
    funded[0] &= ~spent
    while homes:
        state.classes.w[v >> 6][b.lowest(homes)] |= b.bit(v)
        homes &= homes - 1
    return True


cdef inline bint narrow_weighted_pivots(const Level* level, const word_t* candidates, int64_t room,
                                        set_t* pivots, Splitting* state,
                                        Conflicts* conflicts) noexcept nogil:
    cdef size_t w, words = sizeof(set_t) // 8
    cdef word_t rest, funded
    cdef int v, colour
    if not split_narrow(level, <const set_t*>candidates, room, pivots, state, conflicts):
        return False
    # Partly paid vertices leave their classes, and start again from their whole weight.
    for w in range(words):
        for colour in range(conflicts.n_classes):
            conflicts.classes.w[w][colour] &= ~pivots.w[w]
    funded, conflicts.grouped = b.low_bits(conflicts.n_classes), 0
    for w in range(words):
        rest = pivots.w[w]
        while rest:
            v = 64 * <int>w + b.lowest(rest)
            rest &= rest - 1
            if pay_by_conflicts(<const set_t*>level.apart.bits, v, state.weights[level.ids[v]],
                                &funded, state, conflicts):
                pivots.w[w] ^= b.bit(v)
    return not b.is_empty(pivots.w, words)


cdef inline bint weighted_pivots(const Level* level, const word_t* candidates, int64_t room,
                                 word_t* pivots, Splitting* state,
                                 Conflicts* conflicts) noexcept nogil:
    """Find the vertices to branch on: without them no clique of the candidates outweighs `room`."""
    cdef int words = level.apart.words
    if words == 1:
        return narrow_weighted_pivots(level, candidates, room, <Set1*>pivots, state, conflicts)
    if words == 2:
        return narrow_weighted_pivots(level, candidates, room, <Set2*>pivots, state, conflicts)
    if words == 3:
        return narrow_weighted_pivots(level, candidates, room, <Set3*>pivots, state, conflicts)
    if words == 4:
        return narrow_weighted_pivots(level, candidates, room, <Set4*>pivots, state, conflicts)
    return split_wide(level, candidates, room, pivots, state)
