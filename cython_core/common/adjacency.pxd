# A graph in either storage, for passes that only ask for neighbours.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.matrix cimport Matrix, matrix_of, row


cdef struct Adjacency:
    bint is_matrix
    bint is_inverted  # A matrix then stands for its complement.
    int n
    Matrix matrix
    Lists lists


cdef inline Adjacency adjacency_of(object storage) except *:
    cdef Adjacency graph
    memset(&graph, 0, sizeof(graph))
    graph.n = storage.n_vertices
    graph.is_matrix = hasattr(storage, "rows")
    if graph.is_matrix:
        graph.matrix = matrix_of(storage.rows)
    else:
        graph.lists = lists_of(storage.offsets, storage.neighbours)
    return graph


cdef inline int neighbours_among(const Adjacency* graph, int v, const word_t* wanted,
                                 vertex_t* out, int64_t* work) noexcept nogil:
    """List v's neighbours in the set `wanted`. `out` must have room for one more than that."""
    cdef int i, size = 0
    cdef word_t rest, flip = 0 - <word_t>graph.is_inverted
    cdef const vertex_t* listed
    if graph.is_matrix:
        for i in range(b.words_for(graph.n)):
            rest = (row(&graph.matrix, v)[i] ^ flip) & wanted[i]
            while rest:
                out[size] = 64 * i + b.lowest(rest)
                size += out[size] != v
                rest &= rest - 1
        work[0] += size + graph.matrix.words
        return size
    listed = around(&graph.lists, v)
    for i in range(degree(&graph.lists, v)):
        out[size] = listed[i]
        size += b.contains(wanted, listed[i])
    work[0] += degree(&graph.lists, v)
    return size
