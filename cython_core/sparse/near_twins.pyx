"""Grouping the vertices whose closed neighbourhoods are nearly the same.

Landmarks are drawn so that each vertex is next to about the same few of them, whatever its degree.
Two vertices that are next to the same landmarks are likely to share most of their other neighbours
too, as with Broder's min-hashes (1997). Only the landmarks' lists are read, so the time is linear
in the vertices.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.lists cimport Lists, around, degree, lists_of
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport Rng, below, next_word, scramble

import numpy as np


cdef inline void add_landmark(const Lists* graph, int v, uint64_t name,
                              uint64_t* signature) noexcept nogil:
    cdef int i
    signature[v] += name
    for i in range(degree(graph, v)):
        signature[around(graph, v)[i]] += name


cdef inline double merit(const Lists* graph, const int64_t* weights, int v) noexcept nogil:
    return weights[v] / (degree(graph, v) + 1.0)


def representatives(const int64_t[::1] offsets, const vertex_t[::1] neighbours,
                    const int64_t[::1] weights, int landmarks, uint64_t seed, search_control):
    """Flags for the vertex of each group that has the most weight a conflict. None if stopped.

    More `landmarks` a vertex make smaller groups.
    """
    cdef Lists graph = lists_of(offsets, neighbours)
    cdef Control* control = control_of(search_control)
    cdef Rng rng = scramble(seed)
    flags, memory = np.zeros(graph.n, np.uint8), []
    cdef uint8_t[::1] is_kept = flags
    cdef uint64_t slot, mask = (1 << (2 * len(flags)).bit_length()) - 1
    cdef uint64_t* signature = <uint64_t*>reserve(memory, graph.n, sizeof(uint64_t))
    cdef vertex_t* leader = <vertex_t*>reserve(memory, mask + 1, sizeof(vertex_t))  # From 1.
    cdef int v, rival
    cdef int64_t work = 0
    cdef bint is_stopped = False
    with nogil:
        for v in range(graph.n):
            if not is_stopped and below(&rng, degree(&graph, v) + 1) < landmarks:
                add_landmark(&graph, v, next_word(&rng), signature)
                is_stopped = stopped_after(control, &work, degree(&graph, v))
        for v in range(graph.n):
            if not is_stopped and not signature[v]:
                add_landmark(&graph, v, next_word(&rng), signature)
                is_stopped = stopped_after(control, &work, degree(&graph, v))
        for v in range(graph.n):
            if is_stopped or stopped_after(control, &work, 16):
                is_stopped = True
                break
            slot = signature[v] & mask
            while leader[slot] and signature[leader[slot] - 1] != signature[v]:
                slot = (slot + 1) & mask
            rival = leader[slot] - 1
            if rival < 0 or merit(&graph, &weights[0], v) > merit(&graph, &weights[0], rival):
                is_kept[v if rival < 0 else rival] = False
                leader[slot], is_kept[v] = v + 1, True
    return None if is_stopped else flags
