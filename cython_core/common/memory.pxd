# Working memory that is freed with the Python list that owns it.

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport uintptr_t
from libc.stdlib cimport calloc, free, malloc


cdef extern from "pages.h" nogil:
    void prefer_huge_pages "mc_prefer_huge_pages"(void* block, size_t size) noexcept


cdef inline void _release(object capsule) noexcept:
    free(PyCapsule_GetPointer(capsule, NULL))


cdef inline void* _adopt(list owner, void* block, size_t size, bint is_dense) except NULL:
    if block == NULL:
        raise MemoryError(f"the search needs a block of {size:,} bytes and could not get it")
    if is_dense:
        prefer_huge_pages(block, size)
    owner.append(PyCapsule_New(block, NULL, _release))
    return <void*>((<uintptr_t>block + 63) & ~(<uintptr_t>63))


cdef inline void* reserve(list owner, size_t items, size_t item_size) except NULL:
    """Zeroed memory on a cache-line border."""
    return _adopt(owner, calloc(items * item_size + 128, 1), items * item_size, True)


cdef inline void* allocate(size_t items, size_t item_size) except NULL:
    """Zeroed memory that a `__dealloc__` reads, and then frees.

    The collector of cycles may have emptied the list by then, so that cannot own it.
    """
    cdef void* block = calloc(items + 1, item_size)
    if block == NULL:
        raise MemoryError(f"the search needs {items * item_size:,} bytes and could not get them")
    prefer_huge_pages(block, items * item_size)
    return block


cdef inline void* reserve_raw(list owner, size_t items, size_t item_size) except NULL:
    """Like reserve, but not zeroed: a deep stack costs nothing until it is used."""
    return _adopt(owner, malloc(items * item_size + 128), items * item_size, True)


cdef inline void* reserve_room(list owner, size_t items, size_t item_size) except NULL:
    """Like reserve_raw, for room that mostly stays unused. A huge page would be paid for whole."""
    return _adopt(owner, malloc(items * item_size + 128), items * item_size, False)
