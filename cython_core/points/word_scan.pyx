"""Near pairs of words, by Hamming's or Levenshtein's distance.

Words are sorted by length and then by letters, so a walk along them is a walk through a trie: the
work on a prefix is shared, and a prefix that is too far rules out all words that start with it.

Edits are counted with the bit vectors of Myers (1999), in Hyyrö's form, and only in the blocks of
64 letters that meet Ukkonen's band. The score follows the diagonal that ends in the last cell. It
never falls along the way, so it is a lower bound throughout and the distance at the end.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport word_t
from cython_core.common.memory cimport reserve
from cython_core.points.sink cimport Sink, flush, open_sink, put, spend

import numpy as np

# The state after each of so many letters is kept for the next word. Later ones share one slot.
cdef enum:
    KEPT = 256

cdef enum Kind:
    HAMMING, SHORT_EDITS, LONG_EDITS

cdef struct Entry:
    int64_t start
    int length
    int shared  # Letters in common with the word before, or -1 if that has another length.
    int next  # The next word whose `shared` is lower.

# Where the cells of a column are one more, and one less, than the cell above.
cdef struct Steps:
    word_t up, down

cdef struct Query:
    const uint32_t* letters
    int length, cutoff
    Py_ssize_t blocks
    word_t* places  # By letter and block: where the query has that letter.
    Steps* columns  # By depth and block.
    int scores[KEPT + 2]


cdef inline word_t advance(Steps* column, Steps before, word_t matches,
                           Steps* carry) noexcept nogil:
    """One block of the next column. Returns the cells that equal their diagonal neighbour."""
    matches |= carry.down
    cdef word_t same = (((matches & before.up) + before.up) ^ before.up) | matches | before.down
    cdef word_t up = before.down | ~(same | before.up), down = same & before.up
    cdef Steps across = Steps(up << 1 | carry.up, down << 1 | carry.down)
    carry[0] = Steps(up >> 63, down >> 63)
    column[0] = Steps(across.down | ~(same | across.up), across.up & same)
    return same


cdef inline int edit_step(Kind kind, Query* query, uint32_t letter, int64_t depth,
                          int64_t diagonal) noexcept nogil:
    """What the letter at this depth adds to the score. `diagonal` is the query's letter on it."""
    cdef Steps carry = Steps(1, 0), fresh = Steps(~(<word_t>0), 0)
    cdef word_t same
    if kind == SHORT_EDITS:
        same = advance(query.columns + depth + 1, query.columns[depth], query.places[letter],
                       &carry)
        return not (same >> diagonal) & 1
    cdef Steps* before = query.columns + min(depth, KEPT + 1) * query.blocks
    cdef Steps* after = query.columns + min(depth + 1, KEPT + 1) * query.blocks
    cdef int64_t block, bottom = min(depth + query.cutoff, query.length - 1)
    cdef int added = 0
    for block in range(max(depth - query.cutoff, 0) >> 6, (bottom >> 6) + 1):
        same = advance(after + block,
                       before[block] if depth and 64 * block < depth + query.cutoff else fresh,
                       query.places[letter * query.blocks + block], &carry)
        if block == diagonal >> 6:
            added = not same & b.bit(<int>diagonal)
    return added


cdef inline int count_unequal(const uint32_t* x, const uint32_t* y, int size) noexcept nogil:
    cdef int i, total = 0
    for i in range(size):
        total += x[i] != y[i]
    return total


@cython.final
cdef class WordScan:
    """`letters` holds the words one after another, in `order`. With edits they count from 0.

    A pair is near if its distance is from `low` to `high`. A `high` of -1 sets no limit.
    """

    cdef readonly object order
    cdef const uint32_t[::1] letters
    cdef list memory
    cdef Entry* entries
    cdef int low, high
    cdef Py_ssize_t alphabet, blocks

    def __init__(self, order, letters, const int64_t[::1] lengths, bint edits, int low, int high):
        cdef int v, at, n = <int>lengths.shape[0]
        self.order, self.letters, self.low, self.high, self.memory = order, letters, low, high, []
        self.alphabet = int(np.max(letters, initial=0)) + 1 if edits else 0
        self.blocks = max(b.words_for(lengths[n - 1]), 1) if edits else 0
        cdef Entry* entries = <Entry*>reserve(self.memory, n + 1, sizeof(Entry))
        cdef const uint32_t* word = &self.letters[0]
        with nogil:
            for v in range(n):
                at = 0 if v and lengths[v] == lengths[v - 1] else -1
                while 0 <= at < lengths[v] and word[at] == word[at - lengths[v]]:
                    at += 1
                entries[v] = Entry(word - &self.letters[0], <int>lengths[v], at, n)
                word += lengths[v]
            entries[n].shared = -1
            for v in range(n - 1, -1, -1):
                at = v + 1
                while entries[at].shared >= entries[v].shared >= 0:
                    at = entries[at].next
                entries[v].next = at
        self.entries = entries

    cdef inline int walk(self, Kind kind, Sink* sink, Query* query, int v) except -1 nogil:
        cdef const Entry* entries = self.entries
        cdef const uint32_t* word
        cdef int depth, score, length, run, end, other = 0, pending = 0, cutoff = query.cutoff
        cdef word_t bits = 0
        while other < v:
            word, length = &self.letters[0] + entries[other].start, entries[other].length
            depth = min(max(entries[other].shared, 0), KEPT)
            score = query.scores[depth] if depth else query.length - length
            while score <= cutoff and depth < length:
                run = 1
                if kind != HAMMING:
                    score += edit_step(kind, query, word[depth], depth,
                                       depth + query.length - length)
                    if kind == LONG_EDITS:
                        spend(sink, 3 * min(query.blocks, cutoff // 32 + 2))
                elif depth < KEPT:
                    score += word[depth] != query.letters[depth]
                else:
                    run = min(length - depth, 128)
                    score += count_unequal(word + depth, query.letters + depth, run)
                depth += run
                query.scores[min(depth, KEPT + 1)] = score
            spend(sink, 16 + depth)
            # The verdict holds for all words that share the letters read.
            end = other + 1
            while entries[end].shared >= depth:
                end = entries[end].next
            if score > cutoff if self.high < 0 else self.low <= score <= cutoff:
                while other < min(end, v):
                    if other >> 6 != pending:
                        put(sink, v, pending, bits)
                        pending, bits = other >> 6, 0
                    run = min(min(end, v) - other, 64 - (other & 63))
                    bits |= b.low_bits(run) << (other & 63)
                    other += run
                    spend(sink, 4)
            other = end
        return put(sink, v, pending, bits)

    def search(self, int first, int end, batch):
        """For these blocks of 64 words."""
        cdef Sink sink = open_sink(batch, self.order)
        cdef Query query
        cdef int v, i, stop = min(64 * end, len(self.order))
        memory = []
        query.places = <word_t*>reserve(memory, self.alphabet * self.blocks, sizeof(word_t))
        query.columns = <Steps*>reserve(memory, (KEPT + 2) * self.blocks + 1, sizeof(Steps))
        query.cutoff = self.low - 1 if self.high < 0 else self.high
        query.columns[0] = Steps(~(<word_t>0), 0)
        with nogil:
            for v in range(64 * first, stop):
                query.letters = &self.letters[0] + self.entries[v].start
                query.length = self.entries[v].length
                if not self.blocks:
                    self.walk(HAMMING, &sink, &query, v)
                    continue
                query.blocks = max(b.words_for(query.length), 1)
                for i in range(query.length):
                    b.insert(query.places + query.letters[i] * query.blocks, i)
                if query.blocks == 1:
                    self.walk(SHORT_EDITS, &sink, &query, v)
                else:
                    self.walk(LONG_EDITS, &sink, &query, v)
                for i in range(query.length):
                    query.places[query.letters[i] * query.blocks + (i >> 6)] = 0
            flush(&sink)
