# A binary heap of numbered items whose keys can change. The lowest key is on top.

from cython_core.common.memory cimport reserve


cdef struct Heap:
    int size
    int* items
    int* place  # One above an item's position, and 0 if it is absent.
    double* key


cdef inline int open_heap(Heap* heap, size_t n, list memory) except -1:
    heap.size, heap.items = 0, <int*>reserve(memory, 2 * n, sizeof(int))
    heap.place, heap.key = heap.items + n, <double*>reserve(memory, n, sizeof(double))
    return 0


cdef inline void _settle(Heap* heap, int item, int at) noexcept nogil:
    cdef double key = heap.key[item]
    cdef int other
    while at and heap.key[heap.items[(at - 1) >> 1]] > key:
        other = heap.items[at] = heap.items[(at - 1) >> 1]
        heap.place[other], at = at + 1, (at - 1) >> 1
    while 2 * at + 1 < heap.size:
        other = 2 * at + 1
        other += (other + 1 < heap.size
                  and heap.key[heap.items[other + 1]] < heap.key[heap.items[other]])
        if heap.key[heap.items[other]] >= key:
            break
        heap.items[at] = heap.items[other]
        heap.place[heap.items[at]], at = at + 1, other
    heap.items[at], heap.place[item] = item, at + 1


cdef inline void set_key(Heap* heap, int item, double key) noexcept nogil:
    """Adds the item if it is absent."""
    heap.key[item] = key
    if not heap.place[item]:
        heap.size += 1
        heap.place[item] = heap.size
    _settle(heap, item, heap.place[item] - 1)


cdef inline int pop(Heap* heap) noexcept nogil:
    cdef int top = heap.items[0]
    heap.size -= 1
    heap.place[top] = 0
    if heap.size:
        _settle(heap, heap.items[heap.size], 0)
    return top


cdef inline void empty(Heap* heap) noexcept nogil:
    while heap.size:
        heap.size -= 1
        heap.place[heap.items[heap.size]] = 0
