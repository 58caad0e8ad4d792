# Reading the numbers of a certificate. Nothing in this folder uses any code of the solver.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint8_t

cdef enum:
    END = 0
    COLOUR_TREE = 11
    BRANCH = 13
    COLOUR, LEAVE, JOIN, CONFLICT, SIMPLICIAL, REORDER, ROW, PRICES, FIX, DIVIDE
    LIMIT, COVER, CROWD, LIFT

cdef struct Cursor:
    const uint8_t* at
    const uint8_t* end
    void* reader  # Its `refill` gets the next block of the file.


cdef inline Cursor* cursor_of(object reader) except NULL:
    return <Cursor*>PyCapsule_GetPointer(reader.capsule, "maxclique.cursor")


cdef inline int refuse(str cause) except -1:
    raise ValueError(cause)


cdef inline int64_t number(Cursor* cursor) except -1:
    """Seven bits a byte, lowest first. All bytes but the last have their top bit set."""
    cdef int64_t value = 0, byte
    cdef int shift
    for shift in range(0, 63, 7):
        if cursor.at == cursor.end:
            (<object>cursor.reader).refill()
        byte = cursor.at[0]
        cursor.at += 1
        value |= (byte & 127) << shift
        if byte < 128:
            return value
    return refuse("a number has more than 63 bits")


cdef inline int below(Cursor* cursor, int64_t limit) except -1:
    """A vertex, a class or a length."""
    cdef int64_t value = number(cursor)
    if value >= limit:
        refuse(f"{value} is out of range, which ends at {limit}")
    return <int>value
