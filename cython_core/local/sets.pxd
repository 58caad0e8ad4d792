# The steps that local searches take on sets of a walk's vertices.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport row
from cython_core.common.rng cimport below
from cython_core.common.simd cimport LANE, both, but, either, lane_t, load, nonzero, spread, store
from cython_core.local.walk cimport Walk, add, drop, swap


cdef inline bint apart_from(const Walk* walk, int v, const word_t* among,
                            word_t* out) noexcept nogil:
    """The vertices of `among` that are not adjacent to v. False if none."""
    cdef int w = 0, words = walk.words
    cdef const word_t* near = row(&walk.graph, v)
    cdef lane_t found, seen = spread(0)
    while w < words:
        found = but(load(among + w), load(near + w))
        store(out + w, found)
        seen = either(seen, found)
        w += LANE
    return nonzero(seen) != 0


cdef inline bint common(const Walk* walk, const word_t* some, const word_t* others,
                        word_t* out) noexcept nogil:
    """The intersection of two sets. False if it is empty."""
    cdef int w = 0, words = walk.words
    cdef lane_t found, seen = spread(0)
    while w < words:
        found = both(load(some + w), load(others + w))
        store(out + w, found)
        seen = either(seen, found)
        w += LANE
    return nonzero(seen) != 0


cdef inline word_t _occupied(const word_t* members, int words) noexcept nogil:
    """One bit for each non-zero word among the first 64."""
    cdef int w = 0
    cdef word_t occupied = 0
    while w < min(words, 64):
        occupied |= <word_t>nonzero(load(members + w)) << w
        w += LANE
    return occupied


cdef inline int collect(const Walk* walk, const word_t* members, vertex_t* out) noexcept nogil:
    """List a set in ascending order; quick when it is small."""
    cdef int base = 0, w, size = 0
    cdef word_t occupied, rest
    while base < walk.words:
        occupied = _occupied(members + base, walk.words - base)
        while occupied:
            w = base + b.lowest(occupied)
            occupied &= occupied - 1
            rest = members[w]
            while rest:
                out[size] = 64 * w + b.lowest(rest)
                size += 1
                rest &= rest - 1
        base += 64
    return size


cdef inline int sole(const Walk* walk, const word_t* members) noexcept nogil:
    """The lowest vertex of a set that is not empty."""
    if walk.words > 64:
        return b.first(members, walk.words)
    cdef int w = b.lowest(_occupied(members, walk.words))
    return 64 * w + b.lowest(members[w])


cdef inline int pick(Walk* walk, const word_t* members) noexcept nogil:
    """A uniformly random vertex of a set that is not empty."""
    cdef int w, rank, total = 0, chosen = 0, skipped = 0
    cdef word_t occupied
    cdef int before[65]
    cdef int places[64]
    if walk.words > 64:
        rank = below(&walk.rng, b.count(members, walk.words))
        while rank >= b.popcount(members[chosen]):
            rank -= b.popcount(members[chosen])
            chosen += 1
        return 64 * chosen + b.select_bit(members[chosen], rank)
    occupied = _occupied(members, walk.words)
    while occupied:
        places[skipped] = b.lowest(occupied)
        before[skipped] = total
        total += b.popcount(members[places[skipped]])
        skipped += 1
        occupied &= occupied - 1
    rank = below(&walk.rng, total)
    for w in range(1, skipped):
        chosen += before[w] <= rank
    return 64 * places[chosen] + b.select_bit(members[places[chosen]], rank - before[chosen])


cdef inline int force_in(Walk* walk, int v, word_t* scratch, vertex_t* evicted) noexcept nogil:
    """Add v to a clique and drop the members that it misses. Returns how many left."""
    cdef int i, count = 0
    if apart_from(walk, v, walk.inside, scratch):
        count = collect(walk, scratch, evicted)
        for i in range(1, count):
            drop(walk, evicted[i])
        swap(walk, evicted[0], v)
    else:
        add(walk, v)
    return count
