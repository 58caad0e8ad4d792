"""The starting order of a bit matrix, and the cheap bounds that come with it."""

from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    Control, control_of, must_stop, record, stopped_after, value_of)
from cython_core.common.matrix cimport Matrix, invert_row, matrix_of, row
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.exact.degeneracy cimport PEEL_SCRATCH_ROWS, Peeling, peel, start_peeling

import numpy as np


cdef void offer_greedy(const Matrix* graph, const vertex_t* order, Control* control,
                       word_t* fitting, vertex_t* clique) noexcept nogil:
    """Offer the clique that takes each vertex of `order` that fits."""
    cdef int i, size = 0
    b.fill(fitting, graph.n, graph.words)
    for i in range(graph.n):
        if b.contains(fitting, order[i]):
            clique[size] = order[i]
            size += 1
            b.intersect(fitting, fitting, row(graph, order[i]), graph.words)
    record(control, clique, size, value_of(control, clique, size))


def smallest_last(const word_t[:, ::1] rows, search_control):
    """The degeneracy order, densest part first, and each position's core number.

    Offers a greedy clique on the way. None if the search was stopped meanwhile.
    """
    cdef Matrix graph = matrix_of(rows), apart = graph
    cdef Control* control = control_of(search_control)
    if graph.n == 0:
        return None
    ordered, cores = np.arange(graph.n, dtype=np.int32), np.empty(graph.n, np.int32)
    cdef vertex_t[::1] order = ordered, core = cores
    memory = []
    apart.words = b.words_for(graph.n)
    apart.bits = <word_t*>reserve_raw(memory, <size_t>graph.n * apart.words, sizeof(word_t))
    cdef word_t* scratch = <word_t*>reserve_raw(
        memory, (PEEL_SCRATCH_ROWS + 1) * graph.words, sizeof(word_t))
    cdef vertex_t* clique = <vertex_t*>reserve_raw(memory, graph.n, sizeof(vertex_t))
    cdef Peeling peeling
    cdef int64_t work = 0
    cdef int v = 0, position = graph.n, misses, level = 0
    with nogil:
        if graph.n > 1024 or must_stop(control):
            offer_greedy(&graph, &order[0], control, scratch, clique)
        while v < graph.n and not stopped_after(control, &work, apart.words):
            b.copy(row(&apart, v), row(&graph, v), apart.words)
            invert_row(&apart, v)
            v += 1
        if not must_stop(control):
            b.fill(scratch, graph.n, graph.words)
            peeling = start_peeling(&apart, scratch, scratch + graph.words)
            while position and not (position % 256 == 0 and must_stop(control)):
                position -= 1
                order[position] = peel(&peeling, &misses)
                level = max(level, position - misses)
                core[position] = level
            if not position:
                offer_greedy(&graph, &order[0], control, scratch, clique)
    return None if position else (ordered, cores)


def count_colours(const word_t[:, ::1] rows, const vertex_t[::1] order, search_control):
    """The colours that first-fit needs on `order`: an upper bound on its cliques.

    If the search is stopped meanwhile, each vertex left counts as a colour.
    """
    cdef Matrix matrix = matrix_of(rows)
    cdef Control* control = control_of(search_control)
    cdef int64_t work = -(1 << 20)  # The first millisecond is always worth a better bound.
    memory = []
    cdef word_t* blocked = <word_t*>reserve(memory, matrix.words, sizeof(word_t))
    cdef vertex_t* left = <vertex_t*>reserve_raw(memory, order.shape[0], sizeof(vertex_t))
    cdef int i, kept, size = order.shape[0], colours = 0
    with nogil:
        for i in range(size):
            left[i] = order[i]
        while size and not stopped_after(control, &work, size):
            colours += 1
            kept = 0
            b.clear(blocked, matrix.words)
            for i in range(size):
                if b.contains(blocked, left[i]):
                    left[kept] = left[i]
                    kept += 1
                else:
                    b.unite(blocked, blocked, row(&matrix, left[i]), matrix.words)
            size = kept
    return colours + size


cdef inline int64_t pass_weight(const Matrix* graph, int v, const word_t* among, int64_t* around,
                                const int64_t* weights, int sign) noexcept nogil:
    """Add or subtract v's weight at its neighbours among a set. Returns the sum of theirs."""
    cdef int64_t total = 0, change = sign * weights[v]
    cdef word_t rest
    cdef int w
    for w in range(b.words_for(graph.n)):
        rest = row(graph, v)[w] & among[w]
        while rest:
            around[64 * w + b.lowest(rest)] += change
            total += weights[64 * w + b.lowest(rest)]
            rest &= rest - 1
    return total


def lightest_last(const word_t[:, ::1] rows, const vertex_t[::1] vertices,
                  const int64_t[::1] weights):
    """`smallest_last` by the weight of each vertex with its neighbours. It takes n * n steps."""
    cdef Matrix graph = matrix_of(rows)
    cdef int i, j, lightest, n = vertices.shape[0]
    cdef int64_t least
    ordered, memory = np.array(vertices), []
    cdef vertex_t[::1] order = ordered
    cdef int64_t* around = <int64_t*>reserve_raw(memory, graph.n, sizeof(int64_t))
    cdef word_t* left = <word_t*>reserve(memory, graph.words, sizeof(word_t))
    with nogil:
        for i in range(n):
            around[order[i]] = weights[order[i]]
            around[order[i]] += pass_weight(&graph, order[i], left, around, &weights[0], 1)
            b.insert(left, order[i])
        for i in range(n - 1, 0, -1):
            lightest, least = i, around[order[i]]
            for j in range(i - 1, -1, -1):
                if around[order[j]] < least:
                    lightest, least = j, around[order[j]]
            order[lightest], order[i] = order[i], order[lightest]
            b.discard(left, order[i])
            pass_weight(&graph, order[i], left, around, &weights[0], -1)
    return ordered
