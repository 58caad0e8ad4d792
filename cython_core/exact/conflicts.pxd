# The conflict bound for narrow subproblems: unit propagation over colour classes.
#
# A clique takes at most one vertex from a class. Classes are plain or belong to a group, and
# every clique misses at least as many classes of a group as were added to it, which is its slack.
# So the classes less all slack number k, and no clique of their vertices exceeds k.
#
# The idea is Li and Quan's MaxSAT bound (2010): force a vertex, drop its non-neighbours from each
# class, and force any vertex that is then alone in one. A class that runs empty shows that the
# classes involved cannot all be met. They set those classes aside; we keep them as a group.

from cython_core.certifying.notes cimport CONFLICT, JOIN, LEAVE, Notes, note, note_step
from cython_core.common.bitset cimport bit, count, low_bits, lowest, popcount, word_t
from cython_core.exact.classes cimport (
    NARROW_CLASSES, NARROW_WORDS, NONE, SEVERAL, Classes, Scan, neighbours_of, recolour,
    scan_classes, set_t, sole_member)
from cython_core.exact.colouring cimport Colouring, colour_greedily

# After this many failures in a row, the remaining vertices are not worth testing.
cdef enum:
    NARROW_PATIENCE = 6

cdef struct Conflicts:
    Classes classes
    Colouring colouring
    int n_classes
    word_t plain
    word_t grouped
    word_t added  # The classes from k upwards, each of one vertex.
    word_t group[NARROW_CLASSES]  # Of an added class, as it was then. Later ones may swallow it.
    # The trail: the classes whose last vertex was forced, and what each of those ruled out.
    int forced[NARROW_CLASSES]
    word_t ruled_out[NARROW_CLASSES][NARROW_WORDS]
    Notes* notes


cdef inline word_t group_of(const Conflicts* state, word_t classes) noexcept nogil:
    """The group of one of these classes, which must all be grouped."""
    cdef const word_t* group = state.group + state.n_classes - 1
    while not group[0] & classes:
        group -= 1
    return group[0]


cdef inline word_t blame(const Conflicts* state, int steps, word_t emptied, word_t spent,
                         set_t* needed) noexcept nogil:
    """The emptied classes, and the classes and whole groups that it took to empty them."""
    cdef word_t hit, used, culprits = emptied, unexplained = emptied
    cdef size_t w
    cdef int colour
    for w in range(sizeof(set_t) // 8):
        needed.w[w] = 0
    if emptied & state.grouped:
        culprits = group_of(state, emptied)
        unexplained |= culprits & spent
    while steps:
        while unexplained:
            for w in range(sizeof(set_t) // 8):
                needed.w[w] |= state.classes.w[w][lowest(unexplained)]
            unexplained &= unexplained - 1
        steps -= 1
        colour = state.forced[steps]
        hit = 0
        for w in range(sizeof(set_t) // 8):
            hit |= needed.w[w] & state.ruled_out[steps][w]
        used = 0 - <word_t>(hit != 0)
        if used & bit(colour) & state.grouped & ~culprits:
            unexplained = group_of(state, bit(colour))
            culprits |= unexplained
            unexplained &= spent
        culprits |= used & bit(colour)
        for w in range(sizeof(set_t) // 8):
            needed.w[w] |= used & state.classes.w[w][colour]
    return culprits


cdef inline word_t find_conflict(const set_t* apart, Conflicts* state, int v,
                                 bint explain) noexcept nogil:
    """Suppose that a clique holds v and misses no more classes than the slacks demand.

    Returns the classes that make this impossible, or 0 if propagation finds no contradiction.
    Without `explain`, 1 stands for those classes.
    """
    cdef set_t alive, scratch
    cdef Scan scan
    cdef word_t required = state.plain, dormant = state.grouped, spent = 0, units, lost, gone, group
    cdef size_t w
    cdef int colour, u, excess, steps = 0
    neighbours_of(apart, v, &alive)
    while True:
        scan = scan_classes(&state.classes, state.n_classes, &alive)
        if scan.empty & required:
            gone = bit(lowest(scan.empty & required))
            return blame(state, steps, gone, spent, &scratch) if explain else 1
        lost = scan.empty & dormant
        while lost:
            group = group_of(state, lost)
            gone = lost & group
            lost ^= gone
            excess = popcount(gone) - popcount(group & state.added)
            if excess > 0:
                return blame(state, steps, gone, spent, &scratch) if explain else 1
            if excess == 0:  # The group's slack is spent: its other classes must all be hit.
                spent |= gone
                required |= group ^ gone
                dormant ^= group
        units = scan.tight & required
        if not units:
            return 0
        required ^= units
        while units:
            colour = lowest(units)
            units &= units - 1
            u = sole_member(&state.classes, colour, &alive)
            if u == SEVERAL:
                continue
            if u == NONE:
                return blame(state, steps, bit(colour), spent, &scratch) if explain else 1
            state.forced[steps] = colour
            for w in range(sizeof(set_t) // 8):
                state.ruled_out[steps][w] = alive.w[w] & apart[u].w[w]
                alive.w[w] &= ~apart[u].w[w]
            steps += 1


cdef inline void absorb(Conflicts* state, word_t culprits, int v, size_t words) noexcept nogil:
    """Add the class {v}, and merge it with the culprits into a group with one more slack."""
    cdef size_t w
    cdef int colour = state.n_classes
    state.plain &= ~culprits
    if colour == NARROW_CLASSES:  # No room: the group still counts, but is never used again.
        state.grouped &= ~culprits
        return
    for w in range(words):
        state.classes.w[w][colour] = bit(v) if <int>w == v >> 6 else 0
    state.n_classes += 1
    state.group[colour] = culprits | bit(colour)
    state.grouped |= state.group[colour]


cdef inline void note_moves(Conflicts* state, int k, int words) noexcept nogil:
    """How the classes differ from the greedy ones: all who leave, and then all who join."""
    cdef int step, w, colour
    cdef word_t greedy, moved
    for step in range(LEAVE, JOIN + 1):
        for w in range(words):
            for colour in range(k):
                greedy = state.colouring.left[w][colour] ^ state.colouring.left[w][colour + 1]
                moved = greedy ^ state.classes.w[w][colour]
                moved &= greedy if step == LEAVE else ~greedy
                while moved:
                    note_step(state.notes, step, 64 * w + lowest(moved))
                    if step == JOIN:
                        note(state.notes, colour)
                    moved &= moved - 1


cdef inline void note_conflict(Notes* notes, int v, word_t culprits) noexcept nogil:
    """No culprits stand for all classes."""
    note_step(notes, CONFLICT, v)
    note(notes, 1)
    while culprits:
        note(notes, lowest(culprits) + 1)
        culprits &= culprits - 1
    note(notes, 0)


cdef inline bint narrow_pivots(const set_t* apart, const set_t* candidates, int k, set_t* pivots,
                               Conflicts* state) noexcept nogil:
    """Find the vertices to branch on: without them no clique of the candidates exceeds k."""
    cdef size_t w, words = sizeof(set_t) // 8
    cdef set_t movable
    cdef word_t rest, culprits
    cdef bint found = False
    cdef int v, untested, failures = 0
    # Recolouring pays only while classes are small.
    cdef bint recolours = count(candidates.w, words) <= 5 * k
    if not colour_greedily(apart, candidates, k, pivots, &state.colouring, &state.classes,
                           &movable if recolours else NULL):
        return False
    state.n_classes, state.plain, state.grouped = k, low_bits(k), 0
    state.added = ~state.plain
    for w in range(words if recolours else 0):
        rest = pivots.w[w]
        while rest:
            v = 64 * <int>w + lowest(rest)
            rest &= rest - 1
            if recolour(apart, &state.classes, k, state.plain, v, &movable):
                pivots.w[w] ^= bit(v)
    if state.notes != NULL and recolours:
        note_moves(state, k, words)
    untested = count(pivots.w, words)
    for w in range(words):
        rest = pivots.w[w]
        while rest:
            v = 64 * <int>w + lowest(rest)
            rest &= rest - 1
            untested -= 1
            culprits = find_conflict(apart, state, v, untested)
            if not culprits:
                found = True
                failures += 1
                if failures == NARROW_PATIENCE:
                    return True
                continue
            if state.notes != NULL:
                note_conflict(state.notes, v, culprits if untested else 0)
            if untested:
                absorb(state, culprits, v, words)
            pivots.w[w] ^= bit(v)
            failures = 0
    return found
