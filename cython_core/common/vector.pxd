# Growing arrays of integers, for kernels whose memory cannot be known up front.

from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc


cdef struct Vector:
    int* items
    int size
    int capacity


cdef inline bint make_room(Vector* vector, int64_t more) noexcept nogil:
    """False if there is no memory for this many more items."""
    cdef int64_t capacity = vector.size + more
    cdef void* moved
    if capacity <= vector.capacity:
        return True
    capacity += capacity // 2 + 4
    moved = realloc(vector.items, capacity * sizeof(int)) if capacity < 2000000000 else NULL
    if moved == NULL:
        return False
    vector.items, vector.capacity = <int*>moved, <int>capacity
    return True


cdef inline void push(Vector* vector, int item) noexcept nogil:
    """There must be room."""
    vector.items[vector.size] = item
    vector.size += 1


cdef inline void release(Vector* vector) noexcept nogil:
    free(vector.items)
    vector[0] = Vector(NULL, 0, 0)
