# Greedy colouring of a narrow subproblem, one word of vertices at a time.
#
# A greedy class takes its vertices in order, so those of one word do not depend on later words.
# Each step then works on a single word and has no jump to mispredict, whatever the width.

from cython_core.common.bitset cimport if_any, or_next, trailing_zeros, word_t
from cython_core.common.simd cimport LANE, differ, load, spread, store
from cython_core.exact.classes cimport NARROW_CLASSES, NARROW_WORDS, Classes, any_member, set_t


cdef struct Colouring:
    # Entry c of a word holds its vertices that are in none of the first c classes.
    word_t left[NARROW_WORDS][NARROW_CLASSES + 8]
    # For each class, a set of the vertices that could join it. Then a spare one, and a full one.
    word_t fits[(NARROW_CLASSES + 2) * NARROW_WORDS]


cdef inline word_t colour_word(const set_t* apart, size_t w, word_t rest, size_t k,
                               Colouring* state, bint is_first, bint tracks_fits) noexcept nogil:
    """Returns the vertices of the word that are left over."""
    cdef set_t* fits = <set_t*>state.fits
    cdef const set_t* rows = apart + 64 * w
    cdef const set_t* row
    cdef set_t narrowed, allowed
    cdef size_t other, colour = 0
    cdef word_t free = rest & fits[0].w[w]
    state.left[w][0] = rest
    while rest and colour < k:
        # A class can have nothing free in a later word. Then any row serves, and has no effect.
        row = rows + (trailing_zeros(free) & (~(<word_t>0) if is_first else 63))
        rest ^= free & (0 - free)
        state.left[w][colour + 1] = rest
        if tracks_fits:
            narrowed = fits[colour]
            allowed = (row if is_first else <const set_t*>if_any(
                free, row, fits + NARROW_CLASSES + 1))[0]
            for other in range(sizeof(set_t) // 8):
                narrowed.w[other] &= allowed.w[other]
            fits[colour] = narrowed
        free = or_next(
            free & row.w[w], rest if is_first else rest & fits[colour + 1].w[w], &colour)
    return rest


cdef inline bint colour_greedily(const set_t* apart, const set_t* candidates, size_t k, set_t* left,
                                 Colouring* state, Classes* classes,
                                 set_t* movable) noexcept nogil:
    """Take k classes out of the candidates, and leave the rest. False if there is no rest.

    `movable`, if given, gets the vertices that could join a class other than their own.
    """
    cdef set_t* fits = <set_t*>state.fits
    cdef set_t rest
    cdef size_t w, colour, last = sizeof(set_t) // 8 - 1
    colour = 0
    while colour < k:
        for w in range(last + 1):
            store(&state.left[w][colour + 1], spread(0))
            store(state.fits + colour * (last + 1) + w * LANE, spread(~(<word_t>0)))
        colour += LANE
    for w in range(last + 1):
        fits[NARROW_CLASSES + 1].w[w] = ~(<word_t>0)
    if last:
        rest.w[0] = colour_word(apart, 0, candidates.w[0], k, state, True, True)
    # Written out, because a loop over the words leaves too few registers for the one inside.
    if last > 1:
        rest.w[1] = colour_word(apart, 1, candidates.w[1], k, state, False, True)
    if last > 2:
        rest.w[2] = colour_word(apart, 2, candidates.w[2], k, state, False, True)
    if last > 3:
        rest.w[3] = colour_word(apart, 3, candidates.w[3], k, state, False, True)
        rest.w[4] = colour_word(apart, 4, candidates.w[4], k, state, False, True)
    if last > 5:
        rest.w[5] = colour_word(apart, 5, candidates.w[5], k, state, False, True)
        rest.w[6] = colour_word(apart, 6, candidates.w[6], k, state, False, True)
    if movable == NULL:
        rest.w[last] = colour_word(apart, last, candidates.w[last], k, state, last == 0, False)
    else:
        rest.w[last] = colour_word(apart, last, candidates.w[last], k, state, last == 0, True)
    if not any_member(&rest):
        return False
    left[0], colour = rest, 0
    while colour < k:
        for w in range(last + 1):
            store(&classes.w[w][colour],
                  differ(load(&state.left[w][colour]), load(&state.left[w][colour + 1])))
        colour += LANE
    if movable != NULL:
        rest = fits[0]
        for colour in range(1, k):
            for w in range(last + 1):
                rest.w[w] |= fits[colour].w[w]
        movable[0] = rest
    return True
