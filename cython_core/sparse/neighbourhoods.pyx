"""Searching a sparse graph one neighbourhood at a time.

The graph is given by backward lists in degeneracy order, so every clique is its last vertex
plus part of that vertex's short list.
"""

from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    NODES, Control, best_value, control_of, offer_weighted, open_meter, settle, step, weight_of)
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.matrix cimport Matrix, invert, matrix_of, row
from cython_core.common.memory cimport reserve_raw
from cython_core.exact.repack cimport level_size, level_width
from cython_core.exact.search cimport Frame, Search, explore, new_search, open_root
from cython_core.sparse.extraction cimport Extraction, extract, reserve_extraction


cdef class Scanner:
    """One thread's memory for neighbourhoods of up to `widest` vertices."""

    cdef Lists graph
    cdef Control* control
    cdef Search* search
    cdef word_t* bits
    cdef Extraction extraction
    cdef list memory

    def __cinit__(self, const int64_t[::1] offsets, const vertex_t[::1] earlier, int widest,
                  search_control, bint use_pext):
        self.memory = memory = [offsets, earlier, search_control]
        self.graph = lists_of(offsets, earlier)
        self.control = control_of(search_control)
        self.search = new_search(widest, self.control, use_pext, memory)
        self.search.frames.size = 1
        self.bits = <word_t*>reserve_raw(memory, level_size(widest), sizeof(word_t))
        reserve_extraction(&self.extraction, self.graph.n, memory)

    cdef bint load(self, int v) noexcept nogil:
        """Make v's neighbourhood the search's first frame. False if a bound closes it."""
        cdef Search* search = self.search
        cdef Frame* frame = search.frames
        cdef Matrix near
        cdef int n
        cdef word_t* kept = frame.candidates
        frame.best = best_value(self.control)
        near.bits, near.n = self.bits, degree(&self.graph, v)
        near.words = level_width(near.n)
        b.clear(near.bits, <Py_ssize_t>near.n * near.words)
        extract(&self.extraction, &self.graph, around(&self.graph, v), &near)
        n = keep_core(&near, frame.best - 1 if self.control.weights == NULL else 0, kept)
        if n == 0:
            return False
        invert(&near)
        return open_root(search, &near, n, around(&self.graph, v))

    def scan(self, const vertex_t[::1] vertices, const int64_t[::1] bounds, uint8_t[::1] closed,
             int64_t allowance):
        """Flag in `closed` each vertex that is searched to the end within `allowance` nodes."""
        cdef Search* search = self.search
        cdef int i, v
        with nogil:
            search.meter = open_meter(self.control, NODES, INT64_MAX)
            for i in range(vertices.shape[0]):
                v = vertices[i]
                if bounds[v] <= best_value(self.control):
                    closed[v] = True
                    continue
                settle(&search.meter)
                search.meter.quota = allowance
                if not step(&search.meter):
                    break
                search.clique[0] = v
                search.frames.value = weight_of(self.control, v)
                offer_weighted(&search.meter, search.clique, 1, search.frames.value)
                if self.load(v):
                    explore(search, INT64_MAX)
                    closed[v] = search.depth < 0
                else:
                    closed[v] = True
            settle(&search.meter)

    def fill(self, const vertex_t[::1] vertices, word_t[:, ::1] blank_rows):
        """Write the graph induced by `vertices` into a blank matrix."""
        cdef Matrix matrix = matrix_of(blank_rows)
        if matrix.n:
            with nogil:
                extract(&self.extraction, &self.graph, &vertices[0], &matrix)


cdef int keep_core(const Matrix* graph, int least_degree, word_t* kept) noexcept nogil:
    """The vertices that survive peeling to `least_degree`, and their number."""
    cdef int w, v, size = graph.n, before = -1
    cdef word_t rest
    b.fill(kept, graph.n, graph.words)
    while size != before and size > least_degree:
        before = size
        for w in range(graph.words):
            rest = kept[w]
            while rest:
                v = 64 * w + b.lowest(rest)
                rest &= rest - 1
                if b.count_common(row(graph, v), kept, graph.words) < least_degree:
                    b.discard(kept, v)
                    size -= 1
    return size if size > least_degree else 0
