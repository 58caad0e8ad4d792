"""Near pairs of bit vectors, such as the fingerprints of molecules.

Two lower bounds on the number of differing bits spare most of the counting: the difference of the
vectors' counts (Swamidass and Baldi 2007), and the differing bits once both are folded to 256 by
exclusive or (Baldi, Hirschberg and Nasr 2008).
"""

cimport cython

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport word_t
from cython_core.points.sink cimport Sink, flush, open_sink, put, spend

import numpy as np

cdef enum:
    FOLDED = 4


cdef extern from "differing.h" nogil:
    int count_differing "mc_count_differing"(const word_t* x, const word_t* y,
                                             Py_ssize_t words) noexcept


@cython.final
cdef class BitScan:
    """A row's words are a multiple of 4.

    Two rows with t set bits between them are near if from `least[t]` to `most[t]` bits differ.
    """

    cdef readonly object order
    cdef const word_t[:, ::1] rows, folds
    cdef const int[::1] counts, least, most

    def __init__(self, rows, least, most):
        self.rows, self.least, self.most = rows, least, most
        counts = np.empty(len(rows), np.int32)
        folds = np.zeros((len(rows), FOLDED), np.uint64)
        cdef int[::1] count = counts
        cdef word_t[:, ::1] fold = folds
        cdef Py_ssize_t v, w
        with nogil:
            for v in range(count.shape[0]):
                count[v] = b.count(&self.rows[v, 0], <int>self.rows.shape[1])
                for w in range(self.rows.shape[1]):
                    fold[v, w % FOLDED] ^= self.rows[v, w]
        self.order = order = np.argsort(counts, kind="stable").astype(np.int32)
        self.rows, self.folds, self.counts = rows[order], folds[order], counts[order]

    cdef inline word_t near(self, Sink* sink, int v, int first, int size) except? 0 nogil:
        cdef const word_t* folds = &self.folds[first, 0]
        cdef const word_t* fold = &self.folds[v, 0]
        cdef const int* counts = &self.counts[first]
        cdef const int* least = &self.least[self.counts[v]]
        cdef const int* most = &self.most[self.counts[v]]
        cdef Py_ssize_t i, words = self.rows.shape[1]
        cdef word_t bits = 0, left = 0
        cdef int differing
        for i in range(size - 1, -1, -1):
            left = 2 * left + (count_differing(fold, folds + FOLDED * i, FOLDED) <= most[counts[i]])
        spend(sink, 64 + b.popcount(left) * words // 4)
        while left:
            i = b.lowest(left)
            left &= left - 1
            differing = count_differing(&self.rows[v, 0], &self.rows[first + i, 0], words)
            bits |= <word_t>((differing >= least[counts[i]]) & (differing <= most[counts[i]])) << i
        return bits

    def search(self, int first, int end, batch):
        """For these blocks of 64 rows."""
        cdef Sink sink = open_sink(batch, self.order)
        cdef int block, other, v, fewest, theirs
        with nogil:
            for block in range(first, end):
                fewest = self.counts[64 * block]
                for other in range(block, -1, -1):
                    theirs = self.counts[min(64 * other + 63, 64 * block)]
                    if other < block and fewest - theirs > self.most[fewest + theirs]:
                        break
                    for v in range(64 * block, min(64 * block + 64, self.counts.shape[0])):
                        put(&sink, v, other,
                            self.near(&sink, v, 64 * other, min(64, v - 64 * other)))
            flush(&sink)
