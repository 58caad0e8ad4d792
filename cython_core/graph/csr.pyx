"""Building and querying adjacency lists in compressed sparse rows.

Edges come in any order, and tables indexed by vertex outgrow the cache. So the passes here use
bit sets, or work on one bucket of vertices at a time.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SetItem
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memmove
from libc.string cimport memset

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.memory cimport reserve

import numpy as np

# Work between two looks at Ctrl-C.
cdef enum:
    BATCH = 1 << 19


def compact_ids(vertex_t[::1] ends, int largest):
    """Replace ids from 0 to `largest` by their ranks. Returns the distinct ids, ascending."""
    cdef int w, words = b.words_for(<Py_ssize_t>largest + 1), distinct = 0
    memory = []
    cdef word_t* seen = <word_t*>reserve(memory, words, sizeof(word_t))
    cdef int* before = <int*>reserve(memory, words, sizeof(int))
    cdef Py_ssize_t i, done, total = ends.shape[0]
    for done in range(0, total, BATCH):
        with nogil:
            for i in range(done, min(done + BATCH, total)):
                b.insert(seen, ends[i])
        PyErr_CheckSignals()
    for w in range(words):
        before[w] = distinct
        distinct += b.popcount(seen[w])
    for done in range(0, total, BATCH):
        with nogil:
            for i in range(done, min(done + BATCH, total)):
                w = ends[i] >> 6
                ends[i] = before[w] + b.popcount(seen[w] & (b.bit(ends[i]) - 1))
        PyErr_CheckSignals()
    ids = np.empty(distinct + 1, np.int32)
    cdef vertex_t[::1] listed = ids
    b.list_members(seen, words, &listed[0])
    return ids[:distinct]


cdef object fill_buckets(const vertex_t* ends, Py_ssize_t total, int shift, Py_ssize_t n_buckets,
                         vertex_t* heads, uint16_t* tails):
    """Group the arcs by the high bits of their tails. Returns where each bucket starts."""
    starts = np.zeros(n_buckets + 2, np.int64)
    cdef int64_t[::1] start = starts
    cdef Py_ssize_t i, done
    cdef int64_t place
    for done in range(0, total, BATCH):
        with nogil:
            for i in range(done, min(done + BATCH, total)):
                start[(ends[i] >> shift) + 2] += 1
                # Touched out of order, all pages would be faulted in at once, beyond Ctrl-C.
                heads[i] = tails[i] = 0
        PyErr_CheckSignals()
    np.cumsum(starts, out=starts)
    for done in range(0, total, BATCH):
        with nogil:
            for i in range(done, min(done + BATCH, total)):
                place = start[(ends[i] >> shift) + 1]
                start[(ends[i] >> shift) + 1] = place + 1
                heads[place], tails[place] = ends[i ^ 1], ends[i] & ((1 << shift) - 1)
                b.prefetch(heads + min(place + 16, total))
                b.prefetch(tails + min(place + 32, total))
        PyErr_CheckSignals()
    return starts[:n_buckets + 1]


cdef void sort_bucket(const vertex_t* heads, const uint16_t* tails, int64_t size, int width,
                      int64_t* start, vertex_t* out) noexcept nogil:
    """Afterwards the list of the bucket's vertex v is out[start[v]:start[v + 1]]."""
    cdef int64_t i
    memset(start, 0, (width + 2) * sizeof(int64_t))
    for i in range(size):
        start[tails[i] + 2] += 1
    for i in range(width):
        start[i + 2] += start[i + 1]
    for i in range(size):
        out[start[tails[i] + 1]] = heads[i]
        start[tails[i] + 1] += 1


cdef inline int64_t copy_distinct(int v, const vertex_t* listed, int64_t size, vertex_t* out,
                                  word_t* seen, uint8_t* loops) noexcept nogil:
    cdef int64_t i, kept = 0
    for i in range(size):
        out[kept] = listed[i]
        kept += not b.contains(seen, listed[i])
        b.insert(seen, listed[i])
    if b.contains(seen, v):
        loops[v], i = True, 0
        b.discard(seen, v)
        while out[i] != v:
            i += 1
        kept -= 1
        memmove(out + i, out + i + 1, (kept - i) * sizeof(vertex_t))
    for i in range(kept):
        b.discard(seen, out[i])
    return kept


def from_pairs(Py_ssize_t n, const vertex_t[:, ::1] pairs):
    """Ends must lie in range. Loops and repeats are dropped; lists are in no special order.

    Also returns the vertices that had a loop.
    """
    cdef Py_ssize_t bucket, first, total = 2 * pairs.shape[0]
    cdef int v, width, shift = min(max(b.highest(n | 1) - 9, 10), 16)
    offsets, neighbours = np.zeros(n + 1, np.int64), np.empty(total + 1, np.int32)
    cdef int64_t[::1] offset = offsets
    cdef vertex_t[::1] heads = neighbours
    cdef uint16_t[::1] tails = np.empty(total + 1, np.uint16)
    starts = fill_buckets(
        &pairs[0, 0] if total else NULL, total, shift, (n >> shift) + 1, &heads[0], &tails[0])
    cdef const int64_t[::1] start = starts
    memory = []
    cdef vertex_t* lists = <vertex_t*>reserve(memory, np.diff(starts).max(), sizeof(vertex_t))
    cdef int64_t* place = <int64_t*>reserve(memory, (1 << shift) + 2, sizeof(int64_t))
    cdef word_t* seen = <word_t*>reserve(memory, b.words_for(n), sizeof(word_t))
    cdef uint8_t[::1] loops = np.zeros(n + 1, np.uint8)
    cdef int64_t kept = 0
    for bucket in range(start.shape[0] - 1):
        with nogil:
            first = bucket << shift
            width = <int>min(n - first, 1 << shift)
            sort_bucket(&heads[start[bucket]], &tails[start[bucket]],
                        start[bucket + 1] - start[bucket], width, place, lists)
            for v in range(width):
                kept += copy_distinct(<int>first + v, lists + place[v], place[v + 1] - place[v],
                                      &heads[kept], seen, &loops[0])
                offset[first + v + 1] = kept
        PyErr_CheckSignals()
    # Copy only when that frees a good share of the memory.
    neighbours = neighbours[:kept].copy() if kept < 0.75 * total else neighbours[:kept]
    return offsets, neighbours, np.flatnonzero(np.asarray(loops).view(np.bool_)).astype(np.int32)


def count_inner_edges(const int64_t[::1] offsets, const vertex_t[::1] neighbours,
                      const vertex_t[::1] vertices):
    """The edges with both ends among some distinct vertices."""
    memory = []
    cdef word_t* members = <word_t*>reserve(memory, b.words_for(offsets.shape[0]), sizeof(word_t))
    cdef int64_t i, j, ends = 0
    with nogil:
        for i in range(vertices.shape[0]):
            b.insert(members, vertices[i])
        for i in range(vertices.shape[0]):
            for j in range(offsets[vertices[i]], offsets[vertices[i] + 1]):
                ends += b.contains(members, neighbours[j])
    return ends // 2


def as_tuple(const vertex_t[::1] indices, int64_t first):
    """The Python integers `first + index`, without a list in between."""
    cdef Py_ssize_t i
    cdef tuple numbers = PyTuple_New(indices.shape[0])
    for i in range(indices.shape[0]):
        number = <object>(first + indices[i])
        Py_INCREF(number)
        PyTuple_SetItem(numbers, i, number)
    return numbers


def mutual_pairs(const vertex_t[:, ::1] arcs):
    """The distinct pairs that are linked in both directions: sorted, and lower end first."""
    sorted_keys = np.empty(arcs.shape[0], np.uint64)
    cdef uint64_t[::1] keys = sorted_keys
    cdef Py_ssize_t i, count = 0
    cdef uint64_t tail, head
    with nogil:
        for i in range(arcs.shape[0]):
            tail, head = arcs[i, 0], arcs[i, 1]
            keys[i] = min(tail, head) << 33 | max(tail, head) << 1 | (tail > head)
    sorted_keys.sort()
    found = np.empty((arcs.shape[0] // 2 + 1, 2), np.int32)
    cdef vertex_t[:, ::1] pairs = found
    with nogil:
        for i in range(1, arcs.shape[0]):
            pairs[count, 0], pairs[count, 1] = keys[i] >> 33, keys[i] >> 1 & 0x7fffffff
            count += keys[i - 1] ^ 1 == keys[i]
    return found[:count]


def has_loop(const vertex_t[:, ::1] pairs):
    cdef Py_ssize_t i
    cdef int found = 0
    cdef const vertex_t* ends = &pairs[0, 0] if pairs.shape[0] else NULL
    with nogil:
        for i in range(pairs.shape[0]):
            found |= ends[2 * i] == ends[2 * i + 1]
    return found != 0
