# One move of a tabu search over cliques: add if possible, else swap, else force a vertex in.

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below
from cython_core.local cimport sets
from cython_core.local cimport walk as s
from cython_core.local.tenure cimport TabuList, forbid, open_tabu, pardon_all, tick

cdef enum:
    TENURE_SPREAD = 8
    EVICTION_TENURE = 7

cdef struct Plateau:
    s.Walk walk
    TabuList tabu
    word_t* found
    vertex_t* evicted
    int least_tenure
    int kick_odds  # One move in this many forces in any vertex at all.


cdef inline int open_plateau(Plateau* search, const word_t[:, ::1] rows, list memory, word_t seed,
                             int least_tenure, int kick_odds) except -1:
    s.open_walk(&search.walk, rows, memory, seed)
    open_tabu(&search.tabu, search.walk.n, search.walk.words, least_tenure + TENURE_SPREAD, 4,
              memory)
    search.found = s.new_set(&search.walk, memory)
    search.evicted = <vertex_t*>reserve(memory, search.walk.n, sizeof(vertex_t))
    search.least_tenure, search.kick_odds = least_tenure, kick_odds
    return 0


cdef inline void confine(Plateau* search, const word_t* vertices) noexcept nogil:
    """Start afresh on a subgraph."""
    s.empty_walk(&search.walk)
    b.copy(search.walk.outside, vertices, search.walk.words)
    pardon_all(&search.tabu, search.walk.n, search.walk.words)


cdef inline void _force(Plateau* search, const word_t* among, int tenure) noexcept nogil:
    cdef int i, v = sets.pick(&search.walk, among)
    for i in range(min(sets.force_in(&search.walk, v, search.found, search.evicted), 4)):
        forbid(&search.tabu, search.evicted[i], tenure)


cdef inline void plateau_move(Plateau* search) noexcept nogil:
    cdef s.Walk* walk = &search.walk
    cdef bint kick = not below(&walk.rng, search.kick_odds)
    if s.missing(walk, 0, walk.outside, search.tabu.free, search.found):
        s.add(walk, sets.pick(walk, search.found))
    elif not kick and s.missing(walk, 1, walk.outside, search.tabu.free, search.found):
        _force(search, search.found, search.least_tenure + below(&walk.rng, TENURE_SPREAD))
    elif not kick and s.best_outside(walk, search.tabu.free, search.found) >= 0:
        _force(search, search.found, EVICTION_TENURE)
    elif not b.is_empty(walk.outside, walk.words):
        _force(search, walk.outside, EVICTION_TENURE)
    tick(&search.tabu)
