# What a kernel notes down for a certificate: steps and numbers, as docs/certificates.md has them.
#
# A kernel that is given no notes holds NULL, and asks nothing of this file.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport ceil, frexp, ldexp
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport realloc

cdef enum:
    END, TAKE, TRANSFER, DROP, FOLD, CROWN, RENUMBER, SUM, SPLIT, PEEL, PIECE, COLOUR_TREE
    PRICE_TREE, BRANCH, COLOUR, LEAVE, JOIN, CONFLICT, SIMPLICIAL, REORDER, ROW, PRICES, FIX, DIVIDE
    LIMIT, COVER, CROWD, LIFT

# The kinds of row. A stored one is STORED_ROW plus its number.
cdef enum:
    CLIQUE_ROW, CYCLE_ROW, HALF_SUM_ROW, STORED_ROW

cdef struct Notes:
    uint8_t* data
    size_t size  # Lowering it takes the latest steps back.
    size_t capacity
    bint has_failed  # For want of memory.


cdef inline Notes* notes_of(object notebook) except? NULL:
    if notebook is None:
        return NULL
    return <Notes*>PyCapsule_GetPointer(notebook.capsule, "maxclique.notes")


cdef inline bint _grow(Notes* notes) noexcept nogil:
    cdef void* moved = realloc(notes.data, 2 * notes.capacity + 256)
    notes.has_failed |= moved == NULL
    if moved != NULL:
        notes.data, notes.capacity = <uint8_t*>moved, 2 * notes.capacity + 256
    return moved != NULL


cdef inline void note(Notes* notes, uint64_t number) noexcept nogil:
    if notes.size + 10 > notes.capacity and not _grow(notes):
        return
    cdef uint8_t* at = notes.data + notes.size
    while number >= 128:
        at[0], number = <uint8_t>number | 128, number >> 7
        at += 1
    at[0] = <uint8_t>number
    notes.size = at + 1 - notes.data


cdef inline void note_step(Notes* notes, int step, uint64_t number) noexcept nogil:
    note(notes, step)
    note(notes, number)


cdef inline void note_list(Notes* notes, const int* items, int64_t size) noexcept nogil:
    cdef int64_t i
    note(notes, size)
    for i in range(size):
        note(notes, items[i])


cdef inline void note_row(Notes* notes, const int* members, int size, int limit) noexcept nogil:
    """A clique, or with a higher limit an odd cycle in its order."""
    note(notes, CLIQUE_ROW if limit == 1 else CYCLE_ROW)
    note_list(notes, members, size)


cdef inline int shift_for(double highest_price, double limits) noexcept nogil:
    """The bits that prices keep behind the point, when their rows' limits have this sum.

    Rounding them up then adds at most `limits` over two to that power: 1/256, if they have room.
    """
    cdef int needed = 0, taken = 0
    frexp(256 * limits, &needed)
    frexp(highest_price, &taken)
    return max(min(needed, 62 - max(taken, 0)), 0)


cdef inline void note_price(Notes* notes, double price, int shift) noexcept nogil:
    """It must be above zero, and below two to the 63rd."""
    note(notes, <uint64_t>ceil(ldexp(price, shift)))
