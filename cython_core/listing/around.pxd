# One vertex's earlier neighbours as a matrix, with a stack of sets to search them.
#
# Each clique is its last vertex plus some of these, so a search of every vertex meets it once.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.matrix cimport Matrix, induce, invert, matrix_of, row
from cython_core.common.memory cimport reserve_raw
from cython_core.exact.wide cimport WideClasses, reserve_wide, wide_pivots
from cython_core.sparse.extraction cimport Extraction, extract, reserve_extraction


cdef struct Around:
    int n  # The graph is in `graph`, or else in `earlier`.
    Matrix graph
    Lists earlier
    Extraction extraction
    Matrix apart  # The complement of the neighbourhood.
    const vertex_t* local  # Its vertices' numbers in the graph.
    vertex_t* listed
    word_t* columns
    word_t* stack
    WideClasses classes


cdef inline int reserve_around(Around* near, core, list memory) except -1:
    """`core` has `rows` or `earlier`, and the most earlier neighbours of a vertex as `widest`."""
    cdef size_t widest = core.widest, words = b.words_for(widest) + 1
    memory.append(core)
    if core.rows is None:
        near.earlier = lists_of(core.earlier[0], core.earlier[1])
        reserve_extraction(&near.extraction, near.earlier.n, memory)
    else:
        near.graph = matrix_of(core.rows)
        near.listed = <vertex_t*>reserve_raw(memory, near.graph.n, sizeof(vertex_t))
        near.columns = <word_t*>reserve_raw(memory, 64 * near.graph.words, sizeof(word_t))
    near.n = max(near.graph.n, near.earlier.n)
    near.apart.bits = <word_t*>reserve_raw(memory, widest * words, sizeof(word_t))
    near.stack = <word_t*>reserve_raw(memory, 2 * (widest + 3) * words, sizeof(word_t))
    return reserve_wide(&near.classes, memory, widest)


cdef inline int gather(Around* near, int v) noexcept nogil:
    """List v's earlier neighbours in `local`, and return their number."""
    if near.graph.n:
        near.local = near.listed
        near.apart.n = b.list_members(row(&near.graph, v), (v >> 6) + 1, near.listed)
        while near.apart.n and near.listed[near.apart.n - 1] > v:
            near.apart.n -= 1
    else:
        near.local, near.apart.n = around(&near.earlier, v), degree(&near.earlier, v)
    return near.apart.n


cdef inline void load(Around* near) noexcept nogil:
    """Build the matrix of what was gathered, and make all of it the candidates at depth 0."""
    near.apart.words = max(b.words_for(near.apart.n), 1)
    if near.graph.n:
        induce(&near.graph, near.local, &near.apart, near.columns)
    else:
        b.clear(near.apart.bits, <Py_ssize_t>near.apart.n * near.apart.words)
        extract(&near.extraction, &near.earlier, near.local, &near.apart)
    invert(&near.apart)
    b.fill(near.stack, near.apart.n, near.apart.words)


cdef inline word_t* candidates_at(const Around* near, int depth) noexcept nogil:
    return near.stack + 2 * <Py_ssize_t>depth * near.apart.words


cdef inline word_t* branches_at(const Around* near, int depth) noexcept nogil:
    return candidates_at(near, depth) + near.apart.words


cdef inline void descend(Around* near, int depth, int v) noexcept nogil:
    """Strike v off at this depth, and give the next one its neighbours as candidates."""
    b.discard(branches_at(near, depth), v)
    b.discard(candidates_at(near, depth), v)
    b.subtract(candidates_at(near, depth + 1), candidates_at(near, depth), row(&near.apart, v),
               near.apart.words)


cdef inline bint branch_beyond(Around* near, int depth, int k) noexcept nogil:
    """Choose branches without which no clique of the candidates exceeds k. False if none."""
    if k < 2:
        b.copy(branches_at(near, depth), candidates_at(near, depth), near.apart.words)
        return True
    return wide_pivots(
        &near.apart, candidates_at(near, depth), k, branches_at(near, depth), &near.classes)
