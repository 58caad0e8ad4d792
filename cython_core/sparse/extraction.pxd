# The bit matrix of a few vertices of a graph that is given by backward lists.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.lists cimport Lists, around, degree
from cython_core.common.matrix cimport Matrix, row
from cython_core.common.memory cimport reserve, reserve_raw


cdef struct Extraction:
    word_t* present  # Empty between calls.
    vertex_t* number


cdef inline int reserve_extraction(Extraction* state, int n, list memory) except -1:
    state.present = <word_t*>reserve(memory, b.words_for(n), sizeof(word_t))
    state.number = <vertex_t*>reserve_raw(memory, n, sizeof(vertex_t))
    return 0


cdef inline void extract(Extraction* state, const Lists* graph, const vertex_t* vertices,
                         Matrix* matrix) noexcept nogil:
    """Set the edges among `vertices` in a blank matrix."""
    cdef int i, j, u
    cdef const vertex_t* listed
    for i in range(matrix.n):
        b.insert(state.present, vertices[i])
        state.number[vertices[i]] = i
    for i in range(matrix.n):
        listed = around(graph, vertices[i])
        for j in range(degree(graph, vertices[i])):
            if b.contains(state.present, listed[j]):
                u = state.number[listed[j]]
                b.insert(row(matrix, i), u)
                b.insert(row(matrix, u), i)
    for i in range(matrix.n):
        state.present[vertices[i] >> 6] = 0
