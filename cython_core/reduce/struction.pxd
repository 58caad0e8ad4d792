# The extended struction of Gellner, Lamm, Schulz, Strash and Zaválnij (2021).
#
# Some optimum holds the centre, or else an independent set of its neighbours that outweighs it.
# So the centre is counted, and it and its neighbours give way to a clique with one vertex for each
# such set. With no set, that is neighbourhood removal; with one, folding; and on unit weights it
# includes the funnel rule.

from libc.stdint cimport INT64_MAX, int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.reduce.editable cimport (
    IMPLIES, UNLESS, Editable, Vertex, create, growth_of, has_room, join, log_step, new_stamp,
    remove, tidied, touch)
from cython_core.reduce.surroundings cimport WIDEST, Surroundings, weight_in

cdef enum:
    MOST_SETS = 256
    MOST_OUTSIDE = 2048

cdef struct Struction:
    int n_sets
    word_t sets[MOST_SETS + 1]
    int64_t surplus[MOST_SETS + 1]
    # The vertices two steps from the centre, and the neighbours that each is adjacent to.
    int n_outside
    vertex_t outside[MOST_OUTSIDE]
    word_t contacts[MOST_OUTSIDE]


cdef inline bint find_heavy_sets(Editable* g, const Surroundings* s, Struction* plan,
                                 int most) noexcept nogil:
    """False if there are more than `most`, or if listing them takes too long."""
    cdef word_t chosen[WIDEST + 2]
    cdef word_t fitting[WIDEST + 2]
    cdef int64_t value[WIDEST + 2]
    cdef int i, depth = 0, steps = 16 * most + 64
    plan.n_sets, chosen[0], fitting[0], value[0] = 0, 0, b.low_bits(s.size), 0
    while depth >= 0:
        if not fitting[depth] or (value[depth] <= s.own
                                  and value[depth] + weight_in(s, fitting[depth]) <= s.own):
            depth -= 1
            continue
        i = b.lowest(fitting[depth])
        fitting[depth] ^= b.bit(i)
        chosen[depth + 1], value[depth + 1] = chosen[depth] | b.bit(i), value[depth] + s.weight[i]
        fitting[depth + 1] = fitting[depth] & ~s.adjacent[i]
        depth += 1
        steps -= 1
        g.work += 4
        if value[depth] > s.own:
            plan.sets[plan.n_sets], plan.surplus[plan.n_sets] = chosen[depth], value[depth] - s.own
            plan.n_sets += 1
        if plan.n_sets > most or not steps:
            return False
    return True


cdef inline bint find_outside(Editable* g, const Surroundings* s, Struction* plan) noexcept nogil:
    cdef int i, j, stamp = new_stamp(g)
    cdef word_t used = 0
    cdef Vertex* vertex
    cdef Vertex* other
    for i in range(plan.n_sets):
        used |= plan.sets[i]
    for i in range(-1, s.size):
        vertex = g.vertices + (s.centre if i < 0 else s.near[i])
        vertex.mark, vertex.slot = stamp, -1
    plan.n_outside = 0
    while used:
        i = b.lowest(used)
        used &= used - 1
        if g.vertices[s.near[i]].degree > MOST_OUTSIDE:
            return False
        vertex = tidied(g, s.near[i])
        for j in range(vertex.length):
            other = g.vertices + vertex.listed[j]
            if not other.is_alive:
                continue
            if other.mark != stamp:
                if plan.n_outside == MOST_OUTSIDE:
                    return False
                other.mark, other.slot = stamp, plan.n_outside
                plan.outside[other.slot], plan.contacts[other.slot] = vertex.listed[j], 0
                plan.n_outside += 1
            if other.slot >= 0:
                plan.contacts[other.slot] |= b.bit(i)
    return True


cdef inline bint apply_struction(Editable* g, const Surroundings* s, Struction* plan,
                                 int64_t most_edges) noexcept nogil:
    """False, with nothing changed, if it adds too many edges or there is no room."""
    cdef int degrees[MOST_SETS]
    cdef vertex_t members[MOST_SETS]
    cdef int i, j, size, k = plan.n_sets, first = g.n
    cdef int64_t edges = k * (k - 1) // 2, pool = 0
    cdef int64_t allowed = INT64_MAX - (g.gained + g.total_weight - s.total)
    cdef word_t rest
    if not find_outside(g, s, plan):
        return False
    for i in range(k):
        degrees[i] = k - 1
        for j in range(plan.n_outside):
            degrees[i] += plan.contacts[j] & plan.sets[i] != 0
        edges += degrees[i] - (k - 1)
        pool += degrees[i] + 4
        allowed -= plan.surplus[i]
        if allowed <= 0:  # The sum of the weights would overflow.
            return False
    g.work += k * plan.n_outside
    for j in range(plan.n_outside):
        pool += growth_of(g.vertices + plan.outside[j], k)
    if (edges > most_edges or g.pool_used + pool > g.pool_size
            or not has_room(g, k, 4 * edges + k * (s.size + 5) + 3)):
        return False
    g.gained += s.own
    remove(g, s.centre)
    for i in range(s.size):
        remove(g, s.near[i])
    for i in range(k):
        members[i] = create(g, plan.surplus[i], degrees[i] + 4)
    log_step(g, UNLESS, s.centre, members, k)
    for i in range(k):
        size, rest = 0, plan.sets[i]
        while rest:
            members[size] = s.near[b.lowest(rest)]
            size += 1
            rest &= rest - 1
        log_step(g, IMPLIES, first + i, members, size)
        for j in range(i):
            join(g, first + i, first + j)
        for j in range(plan.n_outside):
            if plan.contacts[j] & plan.sets[i]:
                join(g, first + i, plan.outside[j])
    for i in range(k):
        touch(g, first + i)
    return True
