"""The exact search of `auto`, one subproblem at a time."""

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t

from cython_core.certifying.notes cimport COLOUR_TREE, END, note, note_step, notes_of
from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport (
    NODES, Control, best_value, control_of, must_stop, offer_weighted, open_meter, settle, step,
    stopped_after, value_of, weight_of)
from cython_core.common.matrix cimport Matrix, induce_strip, invert, matrix_of, row
from cython_core.common.rng cimport Rng, below
from cython_core.exact.repack cimport Level, place_level
from cython_core.exact.search cimport (
    Frame, Search, branch, choose_pivots, explore, new_search, observe, open_root, take_notes,
    visit)
from cython_core.exact.subsearch cimport NO_ROOT, Subsearch, Visitor

import numpy as np

# Nodes that a thread keeps to itself before it shares, so that sharing never outweighs work.
cdef enum:
    PATIENCE = 512

cdef enum:
    STEPS_A_UNIT = 300

# A node with the bound of `leaders.pxd` is this many times as quick as one that splits weights.
cpdef enum:
    LEADERS_SPEEDUP = 7

# Sums over all dives, in which a node counts for all those that it stands for.
cdef struct Dives:
    double nodes
    double candidates


cdef bint suits_leaders(const Control* control, const Level* level) noexcept nogil:
    """Whether weights fall along the order, and at most four pairs in five are adjacent."""
    cdef int64_t i, n = level.apart.n, n_apart = 0
    if control.weights == NULL or n < 2 or (
            control.weights[level.ids[0]] <= control.weights[level.ids[n - 1]]):
        return False
    for i in range(1, n):
        if control.weights[level.ids[i - 1]] < control.weights[level.ids[i]]:
            return False
    for i in range(n):
        n_apart += b.count(row(&level.apart, <int>i), level.apart.words)
    return 5 * n_apart >= n * (n - 1)


cdef class Prover:
    """One thread's stack and scratch memory for a graph. It keeps no work between calls.

    A subproblem is (chosen, candidates, pivots): the cliques made of `chosen` and some
    `candidates`, at least one of which has its flag set in `pivots`. None means any clique.
    """

    cdef Search* search
    cdef Control* control
    cdef Matrix graph
    cdef list memory
    cdef Dives dives

    def __cinit__(self, const word_t[:, ::1] rows, search_control, bint use_pext, notebook=None):
        """With a notebook it serves one proof: `run` once, and then `go_on`."""
        self.memory = memory = [rows, search_control, notebook]
        self.graph = matrix_of(rows)
        self.control = control_of(search_control)
        self.search = new_search(self.graph.n, self.control, use_pext, memory)
        take_notes(self.search, notes_of(notebook))

    def report_to(self, visitor):
        """List for it from now on. See `subsearch.pxd`."""
        self.memory.append(visitor)
        self.search.visitor = <Visitor*>PyCapsule_GetPointer(visitor.capsule, "maxclique.visitor")

    cdef bint copy_level(self, const vertex_t[::1] candidates) noexcept nogil:
        """Make the top level. False if the search stops meanwhile, as it may on a huge graph."""
        cdef Level* level = &self.search.frames.level
        cdef int i
        cdef int64_t work = 0
        self.search.splitting.wide_steps += candidates.shape[0] * <int64_t>self.graph.n // 5
        level[0] = place_level(self.search.levels, candidates.shape[0])
        for i in range(candidates.shape[0]):
            level.ids[i] = candidates[i]
        for i in range(level.apart.words):
            if stopped_after(self.control, &work, 4 * self.graph.n):
                return False
            induce_strip(&self.graph, level.ids, &level.apart, i, self.search.scratch)
        invert(&level.apart)
        return True

    cdef int load(self, subproblem, int64_t quota, bint by_classes) except -1:
        """Make the subproblem the first frame. False if the search was stopped first."""
        cdef const vertex_t[::1] chosen = subproblem[0], candidates = subproblem[1]
        cdef const uint8_t[::1] pivots = subproblem[2]
        cdef Search* search = self.search
        cdef Frame* frame = search.frames
        cdef int i, n = candidates.shape[0]
        cdef bint fresh = pivots is None
        with nogil:
            search.meter = open_meter(self.control, NODES, quota)
            search.by_classes = by_classes
            frame.size = chosen.shape[0]
            for i in range(frame.size):
                search.clique[i] = chosen[i]
            frame.value = value_of(self.control, search.clique, frame.size)
            if search.visitor == NULL:
                offer_weighted(&search.meter, search.clique, frame.size, frame.value)
            if not self.copy_level(candidates):
                return False
            search.by_weight = not by_classes and search.notes == NULL and suits_leaders(
                self.control, &frame.level)
            b.fill(frame.candidates, n, search.stride)
            b.clear(frame.pivots, search.stride)
            search.depth = 0 if n else -1
            frame.best = best_value(self.control) if fresh else -1
            for i in range(0 if fresh else n):
                if pivots[i]:
                    b.insert(frame.pivots, i)
            if n and fresh and not choose_pivots(
                    search, &frame.level, frame.candidates, frame.best - frame.value, frame.pivots):
                search.depth = -1
            if fresh and search.is_observed:
                observe(search, frame, search.depth == 0)
            if not n and search.visitor != NULL and frame.value > best_value(self.control):
                visit(search, frame)
        return True

    cdef tuple export(self, int depth):
        cdef Search* search = self.search
        cdef Frame* frame = search.frames + depth
        cdef int i, n = b.list_members(frame.candidates, frame.level.apart.words, search.order)
        subproblem = (np.empty(frame.size, np.int32), np.empty(n, np.int32),
                      np.empty(n, np.uint8))
        cdef vertex_t[::1] chosen = subproblem[0], candidates = subproblem[1]
        cdef uint8_t[::1] pivots = subproblem[2]
        for i in range(chosen.shape[0]):
            chosen[i] = search.clique[i]
        for i in range(n):
            candidates[i] = frame.level.ids[search.order[i]]
            pivots[i] = b.contains(frame.pivots, search.order[i])
        return subproblem

    def run(self, subproblem, int64_t quota, bint by_classes):
        """Search at most `quota` nodes. Returns their number and what is left, deepest last."""
        return self.search_on() if self.load(subproblem, quota, by_classes) else (0, [subproblem])

    def go_on(self, int64_t quota):
        """The same, from where the last call has left its stack."""
        self.search.meter = open_meter(self.control, NODES, quota)
        return self.search_on()

    cdef tuple search_on(self):
        cdef Search* search = self.search
        cdef int64_t nodes
        with nogil:
            nodes = explore(search, PATIENCE)
            settle(&search.meter)
        return nodes, [
            self.export(depth) for depth in range(search.depth + 1)
            if not b.is_empty(search.frames[depth].pivots, search.frames[depth].level.apart.words)
        ]

    def close_stack(self, int64_t bound):
        """End the notes with a colouring of each open node. Returns the bound that they then show.

        That is at least `bound`, which must cover the closed nodes.
        """
        cdef Search* search = self.search
        search.splitting.control = NULL
        with nogil:
            if search.depth >= 0:  # The root mostly decides, and the others then need one try each.
                bound = least_bound(search, search.frames, bound, False)
            while search.depth >= 0:
                bound = least_bound(search, search.frames + search.depth, bound, True)
                note(search.notes, END)
                search.depth -= 1
        return bound

    def bound(self, subproblem, int64_t floor, int64_t ceiling):
        """An upper bound on the subproblem, by bisection between two limits.

        It is never below `floor`, is not refined past one part in 4,096, and is `ceiling`
        if nothing lower can be shown.
        """
        cdef Search* search = self.search
        cdef Frame* frame = search.frames
        cdef int64_t trial = floor
        chosen, candidates, _ = subproblem
        if not self.load((chosen, candidates, np.zeros(len(candidates), np.uint8)), 0, False):
            return ceiling
        with nogil:
            while search.depth >= 0 and ceiling - floor > ceiling >> 12 and not must_stop(
                    self.control):
                if trial < frame.value or choose_pivots(
                        search, &frame.level, frame.candidates, trial - frame.value, frame.pivots):
                    floor = trial + 1
                else:
                    ceiling = trial
                trial = floor + (ceiling - floor) // 2
        return ceiling if search.depth >= 0 else floor

    def estimate(self, subproblem, int64_t work, bint by_classes, uint64_t seed):
        """Knuth's estimate of the subproblem's nodes, from random dives of this much work."""
        cdef Search* search = self.search
        cdef Rng rng = seed
        cdef double total = 0
        cdef int64_t before, dives = 0
        if not self.load(subproblem, INT64_MAX, by_classes) or search.depth < 0:
            return 0.0
        cdef word_t[::1] top = np.empty(2 * search.stride, np.uint64)
        with nogil:
            search.frames.best = best_value(self.control)
            b.copy(&top[0], search.frames.candidates, 2 * search.stride)
            while work > 0:
                before = search.splitting.wide_steps
                total += dive(search, &rng, &work, &self.dives)
                work -= 1 + (search.splitting.wide_steps - before) // (8 * STEPS_A_UNIT)
                dives += 1
                search.depth = 0
                b.copy(search.frames.candidates, &top[0], 2 * search.stride)
            settle(&search.meter)
        return total / max(dives, 1)

    @property
    def wide_work(self):
        """The units of work that copying matrices and wide nodes with weights have taken."""
        return self.search.splitting.wide_steps // STEPS_A_UNIT

    def take_mean_candidates(self):
        """Of a node, by the estimates since the last call."""
        cdef double mean = self.dives.candidates / max(self.dives.nodes, 1)
        self.dives = Dives(0, 0)
        return mean


cdef int64_t least_bound(Search* search, Frame* frame, int64_t low, bint is_kept) noexcept nogil:
    """About the least bound from `low` on that closes the node. Its notes stay if `is_kept`."""
    cdef size_t noted = search.notes.size
    cdef int64_t trial, high = frame.value
    cdef int i, words = frame.level.apart.words
    if b.is_empty(frame.pivots, words):
        return low
    for i in range(b.list_members(frame.candidates, words, search.order)):
        high += weight_of(search.meter.control, frame.level.ids[search.order[i]])
    trial = max(low, frame.value)
    while high - trial > high >> 12 or trial == low < high:
        if choose_pivots(search, &frame.level, frame.candidates, trial - frame.value,
                         search.scratch):
            low = trial + 1
        else:
            high = trial
        search.notes.size, trial = noted, low + (high - low) // 2
    if is_kept:
        choose_pivots(search, &frame.level, frame.candidates, high - frame.value, search.scratch)
    return max(high, low)


cdef double dive(Search* search, Rng* rng, int64_t* work, Dives* sums) noexcept nogil:
    """Follow random pivots to a leaf; each stands for all the pivots of its node."""
    cdef Frame* frame
    cdef double width = 1, nodes = 0
    cdef int depth = -1, branches, taken, words, i
    while search.depth > depth and step(&search.meter):
        depth = search.depth
        frame = search.frames + depth
        branches = b.list_members(frame.pivots, frame.level.apart.words, search.order)
        if not branches:
            break
        taken = below(rng, branches)
        for i in range(branches):  # Those that the search would have taken before.
            if (i < taken) if search.by_weight else (i > taken):
                b.discard(frame.candidates, search.order[i])
        width = min(width * branches, 1e200)
        nodes += width
        # The upper nodes are large and are sorted, so they cost many times the average one.
        words = frame.level.apart.words
        work[0] -= <int64_t>b.count(frame.candidates, words) * (3 + words) // 8
        branch(search, frame, search.order[taken])
        sums.nodes += width
        words = words if search.depth == depth else (frame + 1).level.apart.words
        sums.candidates += width * b.count((frame + 1).candidates, words) / (
            LEADERS_SPEEDUP if search.by_weight else 1)
    return nodes


cdef class SmallSearch:
    """One thread's memory for matrices of up to `widest` vertices. See `subsearch.pxd`."""

    cdef Subsearch handle
    cdef list memory
    cdef readonly object capsule

    def __cinit__(self, int widest, search_control, bint use_pext, notebook=None):
        """The notebook gets an entry of PEEL for each search that ends."""
        self.memory = [search_control, notebook]
        cdef Search* search = new_search(widest, control_of(search_control), use_pext, self.memory)
        take_notes(search, notes_of(notebook))
        self.handle = Subsearch(search, &search.meter, exhaust)
        self.capsule = PyCapsule_New(&self.handle, "maxclique.subsearch", NULL)


cdef bint exhaust(void* handle, Matrix* graph, bint is_complement, const vertex_t* ids,
                  int root) noexcept nogil:
    cdef Search* search = <Search*>handle
    cdef Control* control = search.meter.control
    cdef Frame* frame = search.frames
    cdef int n = graph.n
    cdef size_t noted = 0 if search.notes == NULL else search.notes.size
    search.splitting.weights, search.clique[0] = control.weights, root
    frame.size = root != NO_ROOT
    frame.value = value_of(control, search.clique, frame.size)
    if root != NO_ROOT and not is_complement and control.weights == NULL and search.notes == NULL:
        n = keep_core(graph, <int>best_value(control) - 1, frame.candidates)
    else:
        b.fill(frame.candidates, n, graph.words)
    if not n:
        return True
    if not is_complement:
        invert(graph)
    if search.notes != NULL:
        note_step(search.notes, COLOUR_TREE, root)
    if open_root(search, graph, n, ids):
        explore(search, INT64_MAX)
    if search.notes != NULL and search.depth >= 0:
        search.notes.size = noted
    return search.depth < 0


cdef int keep_core(const Matrix* graph, int least_degree, word_t* kept) noexcept nogil:
    """The vertices that survive peeling to `least_degree`, and their number."""
    cdef int w, v, size = graph.n, before = -1
    cdef word_t rest
    b.fill(kept, graph.n, graph.words)
    while size != before and size > least_degree:
        before = size
        for w in range(graph.words):
            rest = kept[w]
            while rest:
                v = 64 * w + b.lowest(rest)
                rest &= rest - 1
                if b.count_common(row(graph, v), kept, graph.words) < least_degree:
                    b.discard(kept, v)
                    size -= 1
    return size if size > least_degree else 0
