# Where a search for near rows puts what it finds.
#
# A search sorts the rows in its own way, and compares each with those before it. A hit is a word
# of that triangle which is not zero.

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from cython_core.common.bitset cimport popcount, vertex_t, word_t
from cython_core.common.matrix cimport Matrix, matrix_of, row

# Steps of about a nanosecond between two returns to Python, for Ctrl-C.
cdef enum:
    STEPS_A_TURN = 1 << 24

cdef struct Hit:
    word_t bits
    int position, word

cdef struct Sink:
    Matrix matrix  # If it has bits, hits go straight to the row of their vertex.
    const vertex_t* order
    Hit* hits
    int size, capacity
    int64_t edges, work
    PyObject* batch


cdef inline Sink open_sink(batch, const vertex_t[::1] order) except *:
    """`batch` is a `_points.search.Batch`, and must outlive the sink."""
    cdef word_t[:, ::1] buffer = batch.buffer
    cdef Matrix matrix = Matrix(NULL, 0, 0) if batch.rows is None else matrix_of(batch.rows)
    return Sink(matrix, &order[0], <Hit*>&buffer[0, 0], 0, <int>buffer.shape[0], 0, 0,
                <PyObject*>batch)


cdef inline int flush(Sink* sink) except -1 with gil:
    (<object>sink.batch).take(sink.size, sink.edges)
    sink.size = sink.edges = sink.work = 0
    return 0


cdef inline int spend(Sink* sink, int64_t work) except -1 nogil:
    sink.work += work
    return flush(sink) if sink.work > STEPS_A_TURN else 0


cdef inline int put(Sink* sink, int position, int word, word_t bits) except -1 nogil:
    if not bits:
        return 0
    sink.edges += popcount(bits)
    if sink.matrix.bits != NULL:
        row(&sink.matrix, sink.order[position])[word] = bits
        return 0
    sink.hits[sink.size] = Hit(bits, position, word)
    sink.size += 1
    return flush(sink) if sink.size == sink.capacity else 0
