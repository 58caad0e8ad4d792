# The bound of conflicts.pxd, without groups, for any width and any number of classes.
#
# It follows the few vertices that each forced vertex rules out, and keeps a count for each
# class, which beats scanning when classes are many. Rows are of the complement.

from libc.string cimport memcpy

from cython_core.certifying.notes cimport CONFLICT, Notes, note, note_step
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport Matrix, row
from cython_core.common.memory cimport reserve_raw

# After this many failures in a row, the remaining vertices are not worth testing.
cdef enum:
    PATIENCE = 32

cdef struct WideClasses:
    int k
    vertex_t* members  # Class after class.
    int* start
    int* size
    int* colour_of
    word_t* active  # The vertices of the classes that no conflict has used.
    # Unit propagation.
    word_t* alive
    int* live_count
    int* removed_by  # The class whose forced vertex ruled this vertex out, or -1.
    int* queue
    Notes* notes


cdef inline int reserve_wide(WideClasses* classes, list memory, int n) except -1:
    cdef int words = b.words_for(n) + 8
    cdef int* block = <int*>reserve_raw(memory, 7 * (<size_t>n + 1), sizeof(int))
    n += 1
    classes.members, classes.start, classes.size = block, block + n, block + 2 * n
    classes.colour_of, classes.live_count = block + 3 * n, block + 4 * n
    classes.removed_by, classes.queue = block + 5 * n, block + 6 * n
    classes.active = <word_t*>reserve_raw(memory, 2 * words, sizeof(word_t))
    classes.alive = classes.active + words
    return 0


cdef inline bint colour_wide(const Matrix* apart, word_t* left, int k,
                             WideClasses* classes) noexcept nogil:
    """Take k greedy colour classes out of `left`. False if that empties it."""
    cdef int words = apart.words, low = 0, placed = 0, colour, w, v
    cdef word_t* free = classes.alive
    cdef const word_t* others
    cdef word_t rest
    for colour in range(k + 1):
        while low < words and not left[low]:
            low += 1
        classes.k = colour
        if low == words:
            return False
        if colour == k:
            break
        classes.start[colour] = placed
        # The first vertex's row stands in for a copy of `left`.
        others = left
        for w in range(low, words):
            rest = left[w] & others[w]
            while rest:
                v = 64 * w + b.lowest(rest)
                left[w] ^= b.bit(v)
                classes.members[placed] = v
                classes.colour_of[v] = colour
                placed += 1
                rest &= row(apart, v)[w]
                if others == left:
                    others = row(apart, v)
                else:
                    b.intersect(free + w, others + w, row(apart, v) + w, words - w)
                    others = free
        classes.size[colour] = placed - classes.start[colour]
    return True


cdef inline void largest_class_first(const Matrix* apart, word_t* vertices, vertex_t* order,
                                     WideClasses* classes) noexcept nogil:
    """List the vertices by greedy colour classes of falling size. Empties the set."""
    cdef int colour, i, place, placed = 0
    cdef int* ranked = classes.queue
    colour_wide(apart, vertices, apart.n, classes)
    for colour in range(classes.k):
        place = colour
        while place and classes.size[ranked[place - 1]] < classes.size[colour]:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = colour
    for i in range(classes.k):
        colour = ranked[i]
        memcpy(order + placed, classes.members + classes.start[colour],
               classes.size[colour] * sizeof(vertex_t))
        placed += classes.size[colour]


cdef inline int propagate_wide(const Matrix* apart, WideClasses* classes, int v,
                               int singles) noexcept nogil:
    """Force v and all that follows from it. Returns a class that this empties, or -1."""
    cdef int head = 0, tail = singles, cause = -1, w, u, colour, i
    cdef word_t removed
    cdef const word_t* others
    b.copy(classes.alive, classes.active, apart.words)
    memcpy(classes.live_count, classes.size, classes.k * sizeof(int))
    while True:
        others = row(apart, v)
        for w in range(apart.words):
            removed = classes.alive[w] & others[w]
            classes.alive[w] ^= removed
            while removed:
                u = 64 * w + b.lowest(removed)
                removed &= removed - 1
                colour = classes.colour_of[u]
                classes.removed_by[u] = cause
                classes.live_count[colour] -= 1
                if classes.live_count[colour] == 0:
                    return colour
                classes.queue[tail] = colour
                tail += classes.live_count[colour] == 1
        if head == tail:
            return -1
        cause = classes.queue[head]
        head += 1
        i = classes.start[cause]
        while not b.contains(classes.alive, classes.members[i]):
            i += 1
        v = classes.members[i]
        classes.removed_by[v] = -1


cdef inline void retire_culprits(WideClasses* classes, int emptied) noexcept nogil:
    """Retire the emptied class and, in turn, each class that ruled out a retired vertex."""
    cdef int pending = 1, colour, i, u, cause
    classes.queue[0] = emptied
    classes.live_count[emptied] = -1
    while pending:
        pending -= 1
        colour = classes.queue[pending]
        for i in range(classes.start[colour], classes.start[colour] + classes.size[colour]):
            u = classes.members[i]
            b.discard(classes.active, u)
            cause = classes.removed_by[u]
            if cause >= 0 and classes.live_count[cause] >= 0:
                classes.live_count[cause] = -1
                classes.queue[pending] = cause
                pending += 1
        classes.size[colour] = 0
        if classes.notes != NULL:
            note(classes.notes, colour + 1)


cdef inline int queue_singles(WideClasses* classes) noexcept nogil:
    cdef int colour, singles = 0
    for colour in range(classes.k):
        classes.queue[singles] = colour
        singles += classes.size[colour] == 1
    return singles


cdef inline bint wide_pivots(const Matrix* apart, const word_t* candidates, int k, word_t* pivots,
                             WideClasses* classes) noexcept nogil:
    """Find the vertices to branch on: without them no clique of the candidates exceeds k."""
    cdef int w, v, emptied, singles
    cdef bint found = False
    cdef int patience = PATIENCE
    cdef word_t rest
    b.copy(pivots, candidates, apart.words)
    if not colour_wide(apart, pivots, k, classes):
        return False
    b.subtract(classes.active, candidates, pivots, apart.words)
    singles = queue_singles(classes)
    for w in range(apart.words):
        rest = pivots[w]
        while rest:
            v = 64 * w + b.lowest(rest)
            rest &= rest - 1
            emptied = propagate_wide(apart, classes, v, singles)
            if emptied >= 0:
                if classes.notes != NULL:
                    note_step(classes.notes, CONFLICT, v)
                    note(classes.notes, 1)
                retire_culprits(classes, emptied)
                if classes.notes != NULL:
                    note(classes.notes, 0)
                singles = queue_singles(classes)
                pivots[w] ^= b.bit(v)
                patience = PATIENCE
            elif patience == 0:
                return True
            else:
                patience -= 1
                found = True
    return found
