# The state that all local searches share: a vertex set S, and for every vertex its `misses`,
# the members of S that it is not adjacent to. A member misses itself.
#
# The counters are bit-sliced: plane p holds bit p of every counter. One vector operation then
# updates 512 of them straight from a matrix row, and planes are added as S grows.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport Matrix, matrix_of, row
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport Rng, scramble
from cython_core.common.simd cimport (
    LANE, both, but, differ, either, lane_t, load, nonzero, spread, store)


cdef struct Walk:
    Matrix graph
    int n
    int words
    double density
    Rng rng
    vertex_t* members
    int* slot  # Where each member stands in `members`.
    int size
    word_t* inside
    word_t* outside
    word_t* counts  # Plane p is counts[p * words:].
    word_t* many  # Vertices that miss four or more.
    int planes
    int most_planes


cdef inline word_t* new_set(const Walk* walk, list memory) except NULL:
    return <word_t*>reserve(memory, walk.words, sizeof(word_t))


cdef inline int open_walk(Walk* walk, const word_t[:, ::1] rows, list memory,
                          word_t seed) except -1:
    cdef int v, degree, fewest = rows.shape[0]
    cdef double ends = 0
    memory.append(rows)
    walk.graph = matrix_of(rows)
    walk.n, walk.words = walk.graph.n, walk.graph.words
    with nogil:
        for v in range(walk.n):
            degree = b.count(row(&walk.graph, v), walk.words)
            fewest = min(fewest, degree)
            ends += degree
    walk.density = ends / max(1.0, walk.n * (walk.n - 1.0))
    walk.most_planes = b.highest((walk.n - fewest) | 2) + 1
    walk.rng = scramble(seed)
    walk.members = <vertex_t*>reserve(memory, walk.n, sizeof(vertex_t))
    walk.slot = <int*>reserve(memory, walk.n, sizeof(int))
    walk.inside = new_set(walk, memory)
    walk.outside = new_set(walk, memory)
    walk.many = new_set(walk, memory)
    walk.counts = <word_t*>reserve(memory, walk.most_planes * walk.words, sizeof(word_t))
    empty_walk(walk)
    return 0


cdef inline void empty_walk(Walk* walk) noexcept nogil:
    b.clear(walk.counts, walk.planes * walk.words)
    b.clear(walk.inside, walk.words)
    b.clear(walk.many, walk.words)
    b.fill(walk.outside, walk.n, walk.words)
    walk.size = 0
    walk.planes = 2


cdef inline void recount(Walk* walk, const word_t* joining, const word_t* leaving) noexcept nogil:
    """Update all counters from the rows of a vertex that joins and one that leaves, or NULL."""
    cdef int w = 0, _, words = walk.words, planes = walk.planes
    cdef word_t* counts
    cdef word_t* many_bits = walk.many
    cdef word_t* first_plane = walk.counts
    cdef lane_t carry, falling, old, new, many, ones = spread(~(<word_t>0))
    while w < words:
        falling = load(joining + w) if joining != NULL else ones
        carry = differ(falling, load(leaving + w) if leaving != NULL else ones)
        counts = first_plane + w
        for _ in range(2):
            old = load(counts)
            store(counts, differ(old, carry))
            carry = both(carry, differ(old, falling))
            counts += words
        many = spread(0)
        for _ in range(2, planes):
            old = load(counts)
            new = differ(old, carry)
            store(counts, new)
            many = either(many, new)
            carry = both(carry, differ(old, falling))
            counts += words
        store(many_bits + w, many)
        w += LANE


cdef inline void _flip(Walk* walk, int v) noexcept nogil:
    walk.inside[v >> 6] ^= b.bit(v)
    walk.outside[v >> 6] ^= b.bit(v)


cdef inline void add(Walk* walk, int v) noexcept nogil:
    walk.slot[v] = walk.size
    walk.members[walk.size] = v
    walk.size += 1
    if walk.size >> walk.planes and walk.planes < walk.most_planes:
        walk.planes += 1
    _flip(walk, v)
    recount(walk, row(&walk.graph, v), NULL)


cdef inline void drop(Walk* walk, int v) noexcept nogil:
    walk.size -= 1
    walk.members[walk.slot[v]] = walk.members[walk.size]
    walk.slot[walk.members[walk.size]] = walk.slot[v]
    _flip(walk, v)
    recount(walk, NULL, row(&walk.graph, v))


cdef inline void swap(Walk* walk, int leaving, int joining) noexcept nogil:
    walk.slot[joining] = walk.slot[leaving]
    walk.members[walk.slot[joining]] = joining
    _flip(walk, leaving)
    _flip(walk, joining)
    recount(walk, row(&walk.graph, joining), row(&walk.graph, leaving))


cdef inline int misses(const Walk* walk, int v) noexcept nogil:
    cdef int plane, total = 0
    for plane in range(walk.planes):
        total |= b.contains(walk.counts + plane * walk.words, v) << plane
    return total


cdef inline bint missing(const Walk* walk, int level, const word_t* among, const word_t* allowed,
                         word_t* out) noexcept nogil:
    """The vertices of both sets that miss exactly `level` members, 0 to 3. False if none."""
    cdef int w = 0, words = walk.words
    cdef const word_t* counts = walk.counts
    cdef const word_t* many = walk.many
    cdef lane_t wrong, found, seen = spread(0)
    cdef lane_t odd = spread(0 - <word_t>(level & 1)), upper = spread(0 - <word_t>(level >> 1))
    while w < words:
        wrong = either(differ(load(counts + w), odd), differ(load(counts + words + w), upper))
        found = but(both(load(among + w), load(allowed + w)), either(wrong, load(many + w)))
        store(out + w, found)
        seen = either(seen, found)
        w += LANE
    return nonzero(seen) != 0


cdef inline bint missing_more(const Walk* walk, int level, word_t* out) noexcept nogil:
    """The outsiders that miss more than `level` members. False if none."""
    cdef int w, plane
    cdef word_t above, counts
    if level >> walk.planes:
        return False
    for w in range(walk.words):
        above = 0
        for plane in range(walk.planes):
            counts = walk.counts[plane * walk.words + w]
            above = above & counts if (level >> plane) & 1 else above | counts
        out[w] = above & walk.outside[w]
    return not b.is_empty(out, walk.words)


cdef inline int _extreme(const Walk* walk, word_t* tied, bint largest) noexcept nogil:
    """Narrow `tied` to its vertices with the most or the fewest misses, and return that count."""
    cdef int plane, w, level = 0
    cdef const word_t* counts
    cdef lane_t seen, invert = spread(<word_t>largest - 1)
    cdef bint hit
    for plane in range(walk.planes - 1, -1, -1):
        counts = walk.counts + plane * walk.words
        seen = spread(0)
        w = 0
        while w < walk.words:
            seen = either(seen, both(load(tied + w), differ(load(counts + w), invert)))
            w += LANE
        hit = nonzero(seen) != 0
        level |= (hit == largest) << plane
        w = 0
        while hit and w < walk.words:
            store(tied + w, both(load(tied + w), differ(load(counts + w), invert)))
            w += LANE
    return level


cdef inline unsigned _levels(const Walk* walk, const word_t* among,
                             const word_t* allowed) noexcept nogil:
    """Bit i tells whether a vertex of both sets misses i members; bit 4 stands for more."""
    cdef int w = 0, words = walk.words
    cdef lane_t chosen, few, odd, upper, low, high
    cdef lane_t zero = spread(0), one = zero, two = zero, three = zero, more = zero
    while w < words:
        chosen = both(load(among + w), load(allowed + w))
        more = either(more, both(chosen, load(walk.many + w)))
        few = but(chosen, load(walk.many + w))
        odd, upper = load(walk.counts + w), load(walk.counts + words + w)
        low, high = but(few, upper), both(few, upper)
        zero, one = either(zero, but(low, odd)), either(one, both(low, odd))
        two, three = either(two, but(high, odd)), either(three, both(high, odd))
        w += LANE
    return ((nonzero(zero) != 0) | (nonzero(one) != 0) << 1 | (nonzero(two) != 0) << 2
            | (nonzero(three) != 0) << 3 | (nonzero(more) != 0) << 4)


cdef inline int _gather(const Walk* walk, const word_t* among, const word_t* allowed, word_t* out,
                        bint largest) noexcept nogil:
    cdef unsigned levels = _levels(walk, among, allowed)
    if not levels:
        return -1
    cdef int level = b.highest(levels) if largest else b.lowest(levels)
    if level < 4:
        missing(walk, level, among, allowed, out)
        return level
    b.intersect(out, among, allowed, walk.words)
    return _extreme(walk, out, largest)


cdef inline int best_outside(const Walk* walk, const word_t* allowed, word_t* out) noexcept nogil:
    """The allowed outsiders that miss fewest. Returns their misses, or -1 if there are none."""
    return _gather(walk, walk.outside, allowed, out, False)


cdef inline int worst_inside(const Walk* walk, const word_t* allowed, word_t* out) noexcept nogil:
    """The allowed members that miss most. Returns their misses, or -1 if there are none."""
    return _gather(walk, walk.inside, allowed, out, True)
