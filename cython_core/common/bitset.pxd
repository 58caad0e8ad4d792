# Vertex sets as arrays of 64-bit words. Vertex v is bit v % 64 of word v // 64.

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

ctypedef uint64_t word_t
ctypedef int vertex_t


cdef extern from "bits.h" nogil:
    const bint HAS_PEXT "MC_HAS_PEXT"
    int lowest "mc_lowest"(word_t word) noexcept
    int highest "mc_highest"(word_t word) noexcept
    word_t trailing_zeros "mc_trailing_zeros"(word_t word) noexcept
    int popcount "mc_popcount"(word_t word) noexcept
    int select_bit "mc_select"(word_t word, int rank) noexcept
    void prefetch "mc_prefetch"(const void* address) noexcept
    word_t pext "mc_pext"(word_t word, word_t mask) noexcept
    const void* if_any "mc_if_any"(word_t word, const void* then, const void* otherwise) noexcept
    # The word; or if it is zero `next`, and then `place` moves on by one.
    word_t or_next "mc_or_next"(word_t word, word_t next, size_t* place) noexcept


cdef inline int words_for(Py_ssize_t n) noexcept nogil:
    return <int>((n + 63) >> 6)


cdef inline word_t bit(int v) noexcept nogil:
    return (<word_t>1) << (v & 63)


cdef inline word_t low_bits(int count) noexcept nogil:
    return ~(<word_t>0) if count >= 64 else bit(count) - 1


cdef inline bint contains(const word_t* members, int v) noexcept nogil:
    return (members[v >> 6] >> (v & 63)) & 1


cdef inline void insert(word_t* members, int v) noexcept nogil:
    members[v >> 6] |= bit(v)


cdef inline void discard(word_t* members, int v) noexcept nogil:
    members[v >> 6] &= ~bit(v)


cdef inline void clear(word_t* members, Py_ssize_t words) noexcept nogil:
    memset(members, 0, words * sizeof(word_t))


cdef inline void copy(word_t* target, const word_t* source, Py_ssize_t words) noexcept nogil:
    memcpy(target, source, words * sizeof(word_t))


cdef inline void fill(word_t* members, int n, int words) noexcept nogil:
    """Make the set {0, ..., n - 1}."""
    cdef int w
    for w in range(words):
        members[w] = low_bits(n - 64 * w) if n > 64 * w else 0


cdef inline void intersect(word_t* out, const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] & b[w]


cdef inline void subtract(word_t* out, const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] & ~b[w]


cdef inline void unite(word_t* out, const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] | b[w]


cdef inline bint is_empty(const word_t* members, int words) noexcept nogil:
    cdef int w
    cdef word_t seen = 0
    for w in range(words):
        seen |= members[w]
    return seen == 0


cdef inline bint is_subset(const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w
    cdef word_t extra = 0
    for w in range(words):
        extra |= a[w] & ~b[w]
    return extra == 0


cdef inline bint overlaps(const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w
    cdef word_t shared = 0
    for w in range(words):
        shared |= a[w] & b[w]
    return shared != 0


cdef inline int count(const word_t* members, int words) noexcept nogil:
    cdef int w, total = 0
    for w in range(words):
        total += popcount(members[w])
    return total


cdef inline int count_common(const word_t* a, const word_t* b, int words) noexcept nogil:
    cdef int w, total = 0
    for w in range(words):
        total += popcount(a[w] & b[w])
    return total


cdef inline int first(const word_t* members, int words) noexcept nogil:
    """The lowest member, or -1."""
    cdef int w
    for w in range(words):
        if members[w]:
            return 64 * w + lowest(members[w])
    return -1


cdef inline int last(const word_t* members, int words) noexcept nogil:
    """The highest member, or -1."""
    cdef int w
    for w in range(words - 1, -1, -1):
        if members[w]:
            return 64 * w + highest(members[w])
    return -1


cdef inline int list_members(const word_t* members, int words, vertex_t* out) noexcept nogil:
    cdef int w, size = 0
    cdef word_t rest
    for w in range(words):
        rest = members[w]
        while rest:
            out[size] = 64 * w + lowest(rest)
            size += 1
            rest &= rest - 1
    return size
