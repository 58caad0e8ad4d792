# The choice of vertex that McCaffrey's greedy and tabu searches share.

from libc.stdint cimport int64_t

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.matrix cimport row
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below
from cython_core.local cimport sets
from cython_core.local cimport walk as s
from cython_core.local.checks cimport check_level, check_walk


cdef struct AddDrop:
    s.Walk walk
    word_t* possible_add
    word_t* one_missing
    word_t* scratch
    vertex_t* choices
    vertex_t* listed
    int* score
    int64_t time
    int64_t time_best
    int64_t time_restart
    int best_size


cdef inline int open_add_drop(AddDrop* search, const word_t[:, ::1] rows, list memory,
                              word_t seed) except -1:
    s.open_walk(&search.walk, rows, memory, seed)
    search.possible_add = s.new_set(&search.walk, memory)
    search.one_missing = s.new_set(&search.walk, memory)
    search.scratch = s.new_set(&search.walk, memory)
    search.choices = <vertex_t*>reserve(memory, search.walk.n, sizeof(vertex_t))
    search.listed = <vertex_t*>reserve(memory, search.walk.n, sizeof(vertex_t))
    search.score = <int*>reserve(memory, search.walk.n, sizeof(int))
    return 0


cdef inline void end_move(AddDrop* search) noexcept nogil:
    """Read both lists off the counters, and note a new best size."""
    cdef s.Walk* walk = &search.walk
    s.missing(walk, 0, walk.outside, walk.outside, search.possible_add)
    s.missing(walk, 1, walk.outside, walk.outside, search.one_missing)
    if walk.size > search.best_size:
        search.best_size, search.time_best = walk.size, search.time


cdef inline int check_lists(const AddDrop* search) except -1 nogil:
    check_walk(&search.walk, 0)
    check_level(&search.walk, search.possible_add, 0)
    return check_level(&search.walk, search.one_missing, 1)


cdef inline bint lacks_progress(const AddDrop* search, int64_t factor) noexcept nogil:
    return search.time - max(search.time_best, search.time_restart) > factor * search.best_size


cdef inline int _top_choice(AddDrop* search, int size) noexcept nogil:
    cdef int i, v, top = -1, ties = 0
    for i in range(size):
        v = search.choices[i]
        if search.score[v] > top:
            top, ties = search.score[v], 0
        search.choices[ties] = v
        ties += search.score[v] == top
    return search.choices[below(&search.walk.rng, ties)]


cdef inline int best_to_add(AddDrop* search, int size) noexcept nogil:
    """Of the first `size` choices, the one with most neighbours on the add list."""
    cdef int i, v
    for i in range(size):
        v = search.choices[i]
        search.score[v] = b.count_common(
            row(&search.walk.graph, v), search.possible_add, search.walk.words)
    return _top_choice(search, size)


cdef inline int missed_member(AddDrop* search, int v) noexcept nogil:
    sets.apart_from(&search.walk, v, search.walk.inside, search.scratch)
    return sets.sole(&search.walk, search.scratch)


cdef inline int best_to_drop(AddDrop* search, int size) noexcept nogil:
    """Of the first `size` choices, the member that keeps most one-missing vertices out."""
    cdef int i
    for i in range(search.walk.size):
        search.score[search.walk.members[i]] = 0
    for i in range(sets.collect(&search.walk, search.one_missing, search.listed)):
        search.score[missed_member(search, search.listed[i])] += 1
    return _top_choice(search, size)
