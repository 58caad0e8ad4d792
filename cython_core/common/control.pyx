"""The Python face of the search control."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.string cimport memcpy

from cython_core.common cimport control as c
from cython_core.common.bitset cimport vertex_t
from cython_core.common.knapsacks cimport empty_all, knapsacks_of
from cython_core.common.memory cimport reserve_raw

import numpy as np

cdef double TICK_SECONDS = 0.025
cdef tuple REASONS = (None, "time_limit", "iteration_limit", "interrupted")
cdef tuple LOSSES = (None, "a bound", "a cut", "a fixing")


class Contradiction(RuntimeError):
    """A claim cannot be true, so no proof may be given. `author` names the rule or engine."""

    def __init__(self, claim, author=None):
        super().__init__(claim)
        self.claim, self.author = claim, author

    def __str__(self):
        return f"{self.author or 'the solver'}: {self.claim}; this is a bug in maxclique"


cdef void tick(void* owner) noexcept nogil:
    with gil:
        (<SearchControl>owner).attend()


cdef class SearchControl:
    """Limits, counters, the incumbent and the proven upper bound of one search."""

    cdef c.Control control
    cdef c.Limits limits
    cdef list memory
    cdef SearchControl root, covered
    cdef const int64_t[::1] weight_of
    cdef readonly int64_t n_vertices, target, bound
    cdef readonly object capsule, weights, knapsacks
    cdef readonly object ids
    cdef object _share_done, _error  # Any thread may set these.
    cdef readonly list watchers  # Called on each tick, last first. True stops the search.
    cdef readonly list bounds  # (seconds, bound) at each change.
    cdef int64_t ceiling  # The lowest claim about the optimum. A floor does not raise it.
    cdef object claimant  # Who made it. None until `check_claims` is told.
    cdef public int64_t injected_fault  # For tests: each claim is this much too strong.
    cdef public bint is_certified  # Only the bounds that are written down count.

    def __init__(self, time_limit=None, max_iterations=None):
        """Start the clock. `open` must follow, once the graph is known."""
        self.watchers = []
        self.control.limits = &self.limits
        self.limits.started = c.now()
        self.limits.deadline = INFINITY if time_limit is None else self.limits.started + time_limit
        self.limits.iterations_left = (
            INT64_MAX if max_iterations is None else min(max_iterations, INT64_MAX))
        self.limits.caller = c.PyThread_get_thread_ident()
        self.limits.next_tick = self.limits.started + TICK_SECONDS
        self.limits.tick = tick
        self.limits.owner = <void*>self

    def open(self, int64_t n_vertices, weights=None, target=None, int64_t to_beat=0):
        """Weights must not be negative, with a sum that fits in 64 bits."""
        self.memory, self.bounds = [], []
        self.n_vertices = n_vertices
        self.weights = weights
        self.weight_of = weights
        if weights is not None and n_vertices:
            self.control.weights = &self.weight_of[0]
        self.bound = self.ceiling = n_vertices if weights is None else weights.sum()
        self.control.best = to_beat
        self.set_target(target)
        self.control.vertices = <vertex_t*>reserve_raw(self.memory, n_vertices, sizeof(vertex_t))
        self.control.history_seconds = <double*>reserve_raw(self.memory, c.HISTORY, 16)
        self.control.history_values = <int64_t*>(self.control.history_seconds + c.HISTORY)
        self.capsule = PyCapsule_New(&self.control, "maxclique.control", NULL)

    def limit(self, knapsacks):
        """Only sets that fit into these are solutions. Call it before any kernel is made."""
        self.knapsacks, self.control.knapsacks = knapsacks, knapsacks_of(knapsacks)
        self.control.capacities_left = <int64_t*>reserve_raw(
            self.memory, self.control.knapsacks.n_rows, sizeof(int64_t))
        empty_all(&self.control.knapsacks, self.control.capacities_left)

    cpdef set_target(self, target):
        cdef int64_t value = INT64_MAX if target is None else max(0, min(target, INT64_MAX))
        c.acquire(&self.control)
        self.target = value
        c.exchange(&self.control.goal, 0 if self.control.has_overrun else min(value, self.bound))
        c.release(&self.control)

    def side_search(self, n_vertices, weights=None, target=None, to_beat=0):
        """The control for another graph. It shares only the limits and the counters."""
        cdef SearchControl side = SearchControl.__new__(SearchControl)
        side.root = self.root or self
        side.watchers, side.is_certified = self.watchers, self.is_certified
        side.control.limits = self.control.limits
        side.open(n_vertices, weights, target, max(to_beat, 0))
        return side

    def restrict(self, ids, chosen, bint covers, bint is_relaxed=False):
        """The control for the subgraph `ids`, whose cliques all extend the clique `chosen`.

        Its cliques count here at once. So do its bounds if it `covers` every better clique.
        If it `is_relaxed` it has no knapsacks, and stops at its first clique that does not fit.
        """
        cdef const vertex_t[::1] id_view = ids, chosen_view = chosen
        cdef int64_t base = self.offer(chosen)
        cdef SearchControl part = self.side_search(
            len(ids), None if self.weights is None else self.weights[ids],
            self.target - base, self.best - base)
        part.memory += [self, id_view, chosen_view]
        part.ids = ids
        if self.knapsacks is not None and not is_relaxed:
            part.limit(self.knapsacks.among(ids, chosen))
        part.control.parent = &self.control
        part.control.ids = &id_view[0] if id_view.shape[0] else NULL
        part.control.chosen = &chosen_view[0] if chosen_view.shape[0] else NULL
        part.control.n_chosen = chosen_view.shape[0]
        part.control.chosen_value = base
        part.covered = self if covers else None
        if not is_relaxed:
            part.tighten(self.bound - base)
        if self.control.debug != NULL:
            self.hand_debug_solution(part, ids, chosen, covers)
        return part

    cdef hand_debug_solution(self, SearchControl part, ids, chosen, bint covers):
        flags = np.asarray(<const uint8_t[:self.n_vertices + 1]>self.control.debug)
        inside = np.flatnonzero(flags[ids]).astype(np.int32)
        if flags[chosen].all() and len(inside) + len(chosen) == self.control.debug_size:
            part.set_debug_solution(inside)
        elif covers and c.must_keep_debug(&self.control):
            raise Contradiction("a subgraph lacks the debug solution")

    def set_debug_solution(self, const vertex_t[::1] vertices):
        """Check every claim against this solution. Call it before any kernel is made."""
        cdef uint8_t[::1] flags = np.zeros(self.n_vertices + 1, np.uint8)
        cdef int i
        self.memory.append(flags)
        self.control.debug, self.control.debug_size = &flags[0], vertices.shape[0]
        self.control.debug_value = 0
        for i in range(vertices.shape[0]):
            flags[vertices[i]] = True
            self.control.debug_value += c.weight_of(&self.control, vertices[i])
        self.expect(self.control.debug_value)

    cpdef expect(self, int64_t value):
        """Record that the optimum is at least this."""
        c.acquire(&self.control)
        c.exchange(&self.control.attained, max(c.read(&self.control.attained), value))
        c.release(&self.control)

    cpdef raise_floor(self, int64_t to_beat):
        """Only solutions above this value matter from now on, though none of it may be known."""
        c.acquire(&self.control)
        c.exchange(&self.control.best, max(to_beat, c.best_value(&self.control)))
        c.release(&self.control)

    def inherit(self, SearchControl parent, int64_t gained):
        """Take over the terms of a search whose values are `gained` above those of this one."""
        self.raise_floor(c.best_value(&parent.control) - gained)
        self.set_target(parent.target - gained)
        self.tighten(parent.bound - gained)

    def ids_in(self, SearchControl ancestor):
        """The numbers of a restricted search's vertices in a search that it covers."""
        if self.covered is ancestor:
            return self.ids
        return self.covered.ids_in(ancestor)[self.ids]

    cdef void attend(self) noexcept:
        # An exception cannot cross a kernel, so it is kept until the search has wound down.
        self.limits.next_tick = INFINITY
        try:
            PyErr_CheckSignals()
            for watcher in self.watchers[::-1]:
                if watcher():
                    c.halt(&self.limits, c.INTERRUPTED)
        except BaseException as error:
            self.fail(error)
        self.limits.next_tick = c.now() + TICK_SECONDS

    def fail(self, error):
        """Stop every thread, and keep the first error, if any, for the caller."""
        cdef SearchControl root = self.root or self
        with cython.critical_section(root):
            if root._error is None:
                root._error = error
        c.exchange(&self.control.limits.reason, c.INTERRUPTED)

    def forget_goal(self):
        """For work that must go on whatever cliques turn up."""
        c.exchange(&self.control.goal, INT64_MAX)

    def hold_back(self, double seconds):
        """Bring the deadline forward, to leave time for work that follows the search."""
        self.control.limits.deadline -= seconds

    def give_back(self, double seconds):
        """Undo that, even if the earlier deadline has stopped the search. No kernel may run."""
        self.control.limits.deadline += seconds
        if self.control.limits.reason == c.TIME_LIMIT:
            self.control.limits.reason = c.RUNNING

    def charge(self, int64_t nodes, int64_t moves):
        """Count work that was done elsewhere."""
        cdef c.Limits* limits = self.control.limits
        c.fetch_add(&limits.counts[<int>c.NODES], nodes)
        c.fetch_add(&limits.counts[<int>c.MOVES], moves)
        if c.fetch_add(&limits.iterations_left, -(nodes + moves)) <= nodes + moves:
            c.halt(limits, c.ITERATION_LIMIT)

    def must_stop(self):
        return c.must_stop(&self.control)

    def offer(self, const vertex_t[::1] vertices):
        """Keep this clique if it beats the incumbent. Returns its value."""
        cdef int size = vertices.shape[0]
        if size > self.n_vertices:
            raise ValueError("a clique cannot be larger than its graph")
        cdef int64_t value = c.value_of(&self.control, &vertices[0], size) if size else 0
        if value:
            c.record(&self.control, &vertices[0], size, value)
        return value

    def tighten(self, int64_t bound, bint is_written=False):
        """Record that no clique beats both the incumbent and `bound`.

        It says nothing about the cliques up to the incumbent, so a lower bound is no contradiction.
        """
        self.claim(max(bound - self.injected_fault, c.best_value(&self.control)), is_written)

    def cap_optimum(self, int64_t bound, bint is_written=False):
        """Record that no clique at all exceeds `bound`."""
        self.claim(bound - self.injected_fault, is_written)

    cdef claim(self, int64_t bound, bint is_written):
        cdef c.Tally* tally
        cdef bint has_changed
        with cython.critical_section(self):
            if bound < self.ceiling:
                self.ceiling, self.claimant = bound, None
        self.check_claims(None)
        if self.is_certified and not is_written:
            return
        c.acquire(&self.control)
        bound = max(min(self.bound, bound), c.best_value(&self.control))
        if bound < self.bound:
            tally = c.own_tally(&self.control)
            tally.bounds += 1
            tally.fall += self.bound - bound
        has_changed = c.exchange(&self.bound, bound) != bound
        c.exchange(&self.control.goal, 0 if self.control.has_overrun else min(self.target, bound))
        c.release(&self.control)
        if has_changed:
            self.bounds[c.HISTORY - 1:] = [(self.seconds, bound)]
        if self.covered is not None:
            self.covered.tighten(bound + self.control.chosen_value, is_written)

    cpdef check_claims(self, author):
        """Raises `Contradiction`. A claim that is new since the last author was named is theirs."""
        cdef int64_t attained = c.read(&self.control.attained), loss = c.read(&self.control.lost_by)
        with cython.critical_section(self):
            claimant = self.claimant = self.claimant or author
        if loss == c.BY_OVERLOAD:
            raise Contradiction("a solution breaks a limit", author)
        if loss:
            raise Contradiction(f"{LOSSES[loss]} has cut off the debug solution", author)
        if attained > self.ceiling:
            raise Contradiction(f"it bounds the optimum of a part by {self.ceiling:,}, "
                                f"but {attained:,} is attained", claimant)

    def mark_optimal(self):
        """Record that no clique beats the incumbent."""
        self.tighten(0)

    def set_guest(self, bint is_present):
        """While so, what the calling thread gains is tallied apart from the other threads."""
        c.acquire(&self.control)
        self.control.guest = c.PyThread_get_thread_ident() if is_present else 0
        c.release(&self.control)

    def reading(self):
        """The seconds, and the tally that the calling thread counts towards.

        That is (solutions, rise of the incumbent, bounds, fall of the bound).
        """
        c.acquire(&self.control)
        cdef c.Tally tally = c.own_tally(&self.control)[0]
        c.release(&self.control)
        return (c.now() - self.control.limits.started, tally.solutions, tally.rise, tally.bounds,
                tally.fall)

    def estimate_share_done(self, share):
        with cython.critical_section(self):
            self._share_done = share
        if self.covered is not None:
            self.covered.estimate_share_done(share)

    def set_paused(self, bint paused):
        c.exchange(&self.control.paused, paused)

    def set_hungry(self, bint hungry):
        c.exchange(&self.control.hungry, hungry)

    def solution(self):
        found = np.empty(self.n_vertices + 1, np.int32)
        cdef vertex_t[::1] view = found
        c.acquire(&self.control)
        cdef int size = self.control.size
        memcpy(&view[0], self.control.vertices, size * sizeof(vertex_t))
        c.release(&self.control)
        return found[:size].copy()

    def history(self):
        """(seconds, value) of each improvement. Call it once the threads have ended."""
        return [(self.control.history_seconds[i], self.control.history_values[i])
                for i in range(self.control.improvements)]

    @property
    def error(self):
        with cython.critical_section(self):
            return self._error

    @error.setter
    def error(self, error):
        with cython.critical_section(self):
            self._error = error

    @property
    def share_done(self):
        with cython.critical_section(self):
            return self._share_done

    @property
    def best(self):
        return c.best_value(&self.control)

    @property
    def attained(self):
        return c.read(&self.control.attained)

    @property
    def size(self):
        """The number of vertices in the solution."""
        c.acquire(&self.control)
        cdef int size = self.control.size
        c.release(&self.control)
        return size

    @property
    def chosen_value(self):
        return self.control.chosen_value

    @property
    def proven(self):
        return c.best_value(&self.control) >= self.bound

    @property
    def has_overrun(self):
        return self.control.has_overrun

    @property
    def paused(self):
        return c.read(&self.control.paused) != 0

    @property
    def reason(self):
        return REASONS[c.read(&self.control.limits.reason)]

    @property
    def seconds(self):
        return c.now() - self.control.limits.started

    @property
    def seconds_left(self):
        return self.control.limits.deadline - c.now()

    @property
    def iterations_left(self):
        return c.read(&self.control.limits.iterations_left)

    @property
    def nodes(self):
        return c.read(&self.control.limits.counts[<int>c.NODES])

    @property
    def moves(self):
        return c.read(&self.control.limits.counts[<int>c.MOVES])

    @property
    def moves_to_best(self):
        return self.control.moves_to_best

    @property
    def restarts(self):
        return c.read(&self.control.limits.counts[<int>c.RESTARTS])
