"""The Python face of a kernel's notes, and the numbers of the steps that Python notes itself."""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint64_t
from libc.stdlib cimport free

from cython_core.certifying cimport notes as n

END, CROWN, RENUMBER, SUM, SPLIT, PEEL = n.END, n.CROWN, n.RENUMBER, n.SUM, n.SPLIT, n.PEEL
PIECE, COLOUR_TREE, PRICE_TREE, PRICES = n.PIECE, n.COLOUR_TREE, n.PRICE_TREE, n.PRICES
LIMIT = n.LIMIT


cdef class Notebook:
    """For one thread at a time."""

    cdef n.Notes notes
    cdef readonly object capsule

    def __cinit__(self):
        self.capsule = PyCapsule_New(&self.notes, "maxclique.notes", NULL)

    def __dealloc__(self):
        free(self.notes.data)

    def __len__(self):
        return self.notes.size

    def __bool__(self):
        return True

    def add(self, *items):
        """Numbers, and arrays of vertices, which go with their length."""
        cdef const int[::1] listed
        for item in items:
            if isinstance(item, int):
                n.note(&self.notes, <uint64_t>item)
            else:
                listed = item
                n.note_list(&self.notes, &listed[0] if len(listed) else NULL, len(listed))

    def add_cliques(self, const int[::1] sizes, const int[::1] members):
        """As entries of PRICES, each at the price 1."""
        cdef Py_ssize_t i, start = 0
        for i in range(sizes.shape[0]):
            n.note(&self.notes, 1)
            n.note_row(&self.notes, &members[start], sizes[i], 1)
            start += sizes[i]

    def add_crown(self, const int[::1] crown, const int[::1] payees):
        """`payees` has the neighbour that each vertex is matched to, or -1."""
        cdef Py_ssize_t i
        n.note_step(&self.notes, n.CROWN, crown.shape[0])
        for i in range(crown.shape[0]):
            n.note(&self.notes, crown[i])
            n.note_list(&self.notes, &payees[crown[i]], payees[crown[i]] >= 0)

    def take_back(self, size_t size):
        """Keep only so many bytes."""
        self.notes.size = min(size, self.notes.size)

    def tear_out(self):
        """All that has been noted since the last call."""
        if self.notes.has_failed:
            raise MemoryError("there is no memory left for the steps of the certificate")
        size, self.notes.size = self.notes.size, 0
        return (<char*>self.notes.data)[:size] if size else b""
