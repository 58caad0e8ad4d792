"""Branch and cut for the heaviest independent set, on rows of cliques. One tree for each thread.

A node is solved, cut and solved again, and then branches. The search follows one child for as long
as its bound stays among the best, and otherwise takes the best open node. Now and then it dives: it
takes the likeliest vertices one after another, for a good set and nothing else.
"""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from cython_core.certifying.notes cimport (
    DIVIDE, END, PRICES, Notes, note, note_list, note_step, notes_of)
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport (
    BY_BOUND, BY_FIXING, NODES, Control, Loss, Meter, best_value, control_of, must_keep_debug,
    must_stop, offer_weighted, open_meter, read, report_loss, settle, step)
from cython_core.common.lists cimport around, degree, lists_of
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport below, scramble
from cython_core.common.vector cimport release
from cython_core.packing cimport choosing, cutting, frontier, rounding, simplex, tableau
from cython_core.packing.basis cimport FREE, IN, OUT, Program, activate, forget_basis, open_program
from cython_core.packing.frontier cimport Node
from cython_core.packing.knapsack_rows cimport KnapsackRows, crowd_out, open_knapsack_rows
from cython_core.packing.safe_bound cimport (
    Priced, fix_by_prices, note_prices, price, rounded_down, take)
from cython_core.relaxation.cuts cimport Cuts, Row, add_row, factor_of, open_cuts

import numpy as np

# Why `run` has returned.
cpdef enum:
    PAUSED, EXHAUSTED, SMALL_NODE, TOO_LARGE

# How a test may spoil the relaxation's answers, or its lifted rows.
cpdef enum:
    HONEST, NOISY, SILENT, OVERCUTTING

cdef enum:
    IDLE, ENTERED, SOLVING

cdef enum:
    DIVE_RATIO = 8  # The tree's work for each step of a dive. Each that finds nothing adds one.

cdef double PLUNGE = 0.3  # A child is followed while it has this share of the widest gap.


@cython.final
cdef class Tree:
    cdef Cuts pool
    cdef Program lp
    cdef KnapsackRows knapsacks
    cdef tableau.Pivot pivot
    cdef cutting.Cutter cutter
    cdef choosing.Chooser chooser
    cdef frontier.Frontier open
    cdef Control* control
    cdef Meter meter
    cdef list memory
    cdef const int64_t[::1] weights
    cdef double unit  # The weight that a cost of 1 stands for.
    cdef Node node
    cdef int phase, n_vain_dives
    cdef int64_t pivots_left, dive_work, fixed_against
    cdef bint is_offered
    cdef readonly bint is_diving
    cdef Priced priced, root_priced
    cdef double* prices
    cdef uint8_t* scratch
    cdef uint8_t* root_fixed  # What the root was last priced under.
    cdef uint8_t* always_fixed
    cdef vertex_t* chosen
    cdef readonly bint is_at_root
    cdef readonly double share_done
    cdef readonly int64_t nodes, root_work
    cdef readonly object rounded  # Flags of the last set that a rounding has made.
    cdef uint8_t[::1] is_rounded
    cdef public int small_node  # `run` returns at a node with at most this many free vertices.
    cdef public int injected_faults
    cdef readonly bint is_listing

    def __cinit__(self, offsets, neighbours, weights, search_control, uint64_t seed, int most_rows,
                  int most_members, int most_basic, int most_ranked, notebook=None):
        """With a notebook, `most_ranked` must be 0, which makes it go depth first."""
        self.memory = memory = [offsets, neighbours, search_control, notebook]
        self.control, self.weights = control_of(search_control), weights
        cdef int v, n = self.weights.shape[0]
        open_program(&self.lp, &self.pool, n, most_rows, most_members, most_basic, memory)
        open_cuts(&self.pool, lists_of(offsets, neighbours), self.control, self.lp.now.x, most_rows,
                  most_members, memory)
        self.pool.notes = notes_of(notebook)
        open_knapsack_rows(&self.knapsacks, &self.lp, search_control.knapsacks, memory)
        tableau.open_pivot(&self.pivot, &self.lp, memory)
        cutting.open_cutter(&self.cutter, &self.lp, memory)
        choosing.open_chooser(&self.chooser, &self.lp, memory)
        frontier.open_frontier(&self.open, n, most_ranked, memory)
        self.prices = <double*>reserve(memory, 3 * <size_t>n + 1, sizeof(double))
        self.priced.unpaid, self.root_priced.unpaid = self.prices + n, self.prices + 2 * <size_t>n
        self.scratch = <uint8_t*>reserve(memory, 3, n)
        self.root_fixed, self.always_fixed = self.scratch + n, self.scratch + 2 * <size_t>n
        self.chosen = <vertex_t*>reserve(memory, n, sizeof(vertex_t))
        self.is_rounded = self.rounded = np.zeros(n, np.uint8)
        self.root_priced.bound, self.pool.rng, self.fixed_against = INFINITY, scramble(seed), -1
        self.unit = max(weights.mean(), 1.0)
        # Ties would stall the simplex. Breaking them adds well under a unit of weight to the bound.
        cdef double noise = min(max(0.1 / (n * self.unit), 1e-7), 1e-4)
        for v in range(n):
            self.lp.cost[v] = self.weights[v] / self.unit
            self.lp.cost[v] += noise * below(&self.pool.rng, 1024) / 1024

    def __dealloc__(self):
        release(&self.pool.members)

    @property
    def work(self):
        return self.lp.work

    @property
    def has_all_rows(self):
        """A solve has ended that violates no row of the pool."""
        return self.cutter.has_all_rows

    @property
    def n_open(self):
        return frontier.n_open(&self.open) + self.holds_node()

    cdef inline bint holds_node(self) noexcept nogil:
        return self.phase != IDLE and not self.is_diving

    cdef inline Notes* notes(self) noexcept nogil:
        """A dive proves nothing."""
        return NULL if self.is_diving else self.pool.notes

    cdef bint holds_debug(self, const uint8_t* fixed) noexcept nogil:
        """Whether the debug solution lies in a node, and may not be cut off."""
        cdef int v
        if not must_keep_debug(self.control):
            return False
        for v in range(self.lp.n):
            if fixed[v] == (OUT if self.control.debug[v] else IN):
                return False
        return True

    def bound(self):
        """On the sets in its open nodes; -1 if there are none."""
        cdef double highest = frontier.highest_bound(&self.open)
        return rounded_down(max(highest, self.node.bound) if self.holds_node() else highest)

    def start_listing(self):
        """Each maximal set above the value to beat then lies in exactly one small node.

        It offers no solutions, and branches only on single vertices.
        """
        self.is_listing = self.chooser.avoids_pairs = True

    def plant_root(self):
        self.node = Node(INFINITY, 1, 0, 0, -1, 0)
        self.phase, self.is_at_root = ENTERED, True

    def add_rows(self, const int[::1] sizes, const int[::1] members, const int[::1] limits):
        """They must hold for every independent set. If few, they never leave the program."""
        cdef int i, start = 0
        cdef bint are_few = (self.pool.n_rows == self.knapsacks.limits.n_rows
                             and 2 * sizes.shape[0] <= self.lp.n)
        with nogil:
            for i in range(sizes.shape[0]):
                if add_row(&self.pool, &members[start], sizes[i], limits[i]) and are_few:
                    activate(&self.lp, self.pool.n_rows - 1)
                    self.cutter.n_lasting += 1
                start += sizes[i]

    def rows(self, int first):
        """The sizes, members and limits of its rows after the knapsacks, from this one on."""
        first += self.knapsacks.limits.n_rows
        cdef const Row* row
        cdef int i, j, n_rows = max(self.pool.n_rows - first, 0)
        cdef int start = self.pool.rows[first].start if n_rows else self.pool.members.size
        cdef int[::1] sizes = np.empty(n_rows, np.int32), limits = np.empty(n_rows, np.int32)
        cdef int[::1] members = np.empty(self.pool.members.size - start, np.int32)
        cdef int[::1] times = np.empty_like(members)
        for i in range(n_rows):
            row = self.pool.rows + first + i
            sizes[i], limits[i] = 0, row.limit
            for j in range(row.size):
                times[row.start - start + j] = <int>factor_of(row, j)
                sizes[i] += <int>factor_of(row, j)
        for i in range(members.shape[0]):
            members[i] = self.pool.members.items[start + i]
        return np.asarray(sizes), np.repeat(members, times), np.asarray(limits)

    def knapsack_prices(self):
        """The relaxation's latest, for the limits as their rows are scaled."""
        cdef double[::1] prices = np.zeros(self.knapsacks.limits.n_rows)
        cdef int i
        for i in range(prices.shape[0]):
            if 0 < self.lp.now.constraints[i].price < 1e18:
                prices[i] = self.lp.now.constraints[i].price * self.unit
        return np.asarray(prices)

    def histories(self):
        """The pseudo-costs, as an array to read or to overwrite. It must not outlive the tree."""
        cdef Py_ssize_t size = 4 * (self.lp.n + choosing.PAIR_SLOTS + 2)
        return np.asarray(<double[:size]><double*>self.chooser.histories)

    def open_nodes(self):
        """The bound and the share of each, and its state in two bits for each vertex."""
        cdef int i, slot, size = frontier.n_open(&self.open)
        cdef double[:, ::1] marks = np.empty((self.n_open, 2))
        cdef uint8_t[:, ::1] states = np.empty((self.n_open, self.open.width), np.uint8)
        for i in range(size):
            slot = frontier.slot_at(&self.open, i)
            marks[i, 0], marks[i, 1] = self.open.nodes[slot].bound, self.open.nodes[slot].share
            memcpy(&states[i, 0], self.open.states + slot * self.open.width, self.open.width)
        if self.holds_node():
            marks[size, 0], marks[size, 1] = self.node.bound, self.node.share
            frontier.pack(&self.open, self.lp.now.fixed, &states[size, 0])
        return np.asarray(marks), np.asarray(states)

    def add_nodes(self, const double[:, ::1] marks, const uint8_t[:, ::1] states):
        """As many as fit, from the first on. Returns their number."""
        cdef int i, room = 0 if self.open.n_stacked else self.open.most_ranked - self.open.heap.size
        cdef int size = min(marks.shape[0], room)
        for i in range(size):
            memcpy(frontier.add_node(&self.open, Node(marks[i, 0], marks[i, 1], 0, 0, -1, 0)),
                   &states[i, 0], self.open.width)
        return size

    def give(self, Tree other, int count):
        """Move up to this many of its best nodes."""
        cdef frontier.Frontier* theirs = &other.open
        cdef Node node
        cdef int _
        if self.open.n_stacked or theirs.n_stacked:
            return
        count = min(count, self.open.heap.size, theirs.most_ranked - theirs.heap.size)
        for _ in range(count):
            node = frontier.take_node(&self.open, self.scratch)
            frontier.pack(theirs, self.scratch, frontier.add_node(theirs, node))

    def survivors(self):
        """The vertices that the root's prices leave room for in a better set."""
        self.fix_at_root()
        return np.flatnonzero(np.asarray(<uint8_t[:self.lp.n]>self.always_fixed) != OUT).astype(
            np.int32)

    def remainder(self):
        """After `SMALL_NODE`: the vertices that the node has taken, and its free ones."""
        fixed = np.asarray(<uint8_t[:self.lp.n]>self.lp.now.fixed)
        return tuple([np.flatnonzero(fixed == state).astype(np.int32) for state in (IN, FREE)])

    def close_remainder(self):
        """Once that has been searched in full."""
        self.close_node()

    def run(self, int64_t steps):
        """Go on for about this many steps."""
        cdef int64_t before, pause = self.lp.work + steps
        cdef int outcome = -1
        self.meter = open_meter(self.control, NODES, INT64_MAX)
        with nogil:
            while outcome < 0:
                before = self.lp.work
                if self.phase == IDLE and not frontier.n_open(&self.open):
                    outcome = EXHAUSTED
                elif before >= pause or must_stop(self.control) or read(&self.control.paused):
                    outcome = PAUSED
                elif self.phase == IDLE:
                    self.take_open_node()
                elif self.phase == ENTERED:
                    outcome = self.enter()
                else:
                    outcome = self.solve(pause)
                self.dive_work += (self.lp.work - before) * self.is_diving
            settle(&self.meter)
        return outcome

    cdef inline bint is_beaten(self, double bound) noexcept nogil:
        return rounded_down(bound) <= best_value(self.control)

    cdef inline double cutoff(self) noexcept nogil:
        """An objective below this is likely to close the node."""
        return (best_value(self.control) + 0.99 - 2 * self.priced.margin) / self.unit

    cdef void close_node(self) noexcept nogil:
        if self.notes() != NULL:
            note(self.notes(), END)
        self.share_done += 0 if self.is_diving else self.node.share
        self.phase, self.is_diving, self.is_at_root, self.is_offered = IDLE, False, False, False

    cdef void lose_debug(self, Loss loss) noexcept nogil:
        if must_keep_debug(self.control):  # Another thread may have matched it meanwhile.
            report_loss(self.control, loss)

    cdef void fix_at_root(self) noexcept nogil:
        cdef int64_t best = best_value(self.control)
        # A certificate has left the root's prices behind.
        if best == self.fixed_against or self.root_priced.bound == INFINITY or self.pool.notes:
            return
        self.fixed_against = best
        memcpy(self.always_fixed, self.root_fixed, self.lp.n)
        if not fix_by_prices(&self.pool.graph, &self.root_priced, best, self.always_fixed,
                             self.root_fixed, NULL):
            memset(self.always_fixed, OUT, self.lp.n)
        if self.holds_debug(self.root_fixed) and not self.holds_debug(self.always_fixed):
            self.lose_debug(BY_FIXING)

    cdef void take_open_node(self) noexcept nogil:
        cdef uint8_t* fixed = self.lp.now.fixed
        cdef int v
        cdef bint is_possible = True
        self.node, self.phase = frontier.take_node(&self.open, fixed), ENTERED
        self.lp.work += 6 * self.lp.n + 100
        self.fix_at_root()
        for v in range(self.lp.n):
            if self.always_fixed[v] == OUT:
                is_possible &= fixed[v] != IN
                fixed[v] = OUT
        if not is_possible:
            self.close_node()

    cdef int enter(self) noexcept nogil:
        cdef int v, n_free = 0
        if self.is_beaten(self.node.bound) or not self.keeps_limits():
            self.close_node()
            return -1
        for v in range(self.lp.n):
            n_free += self.lp.now.fixed[v] == FREE
        if self.is_listing and self.cannot_be_maximal():
            self.close_node()
            return -1
        if not n_free and self.is_listing:
            return SMALL_NODE
        if not n_free:
            self.round_off()
            if self.notes() != NULL:
                note_step(self.notes(), PRICES, 0)
                note(self.notes(), 0)
            self.close_node()
            return -1
        if n_free <= self.small_node and not self.is_offered:
            self.is_offered = True
            return SMALL_NODE
        if not step(&self.meter):
            return PAUSED
        self.nodes += not self.is_diving
        self.cutter.n_rounds, self.is_offered = 0, False
        self.begin_solve()
        return -1

    cdef bint keeps_limits(self) noexcept nogil:
        """Without this, a relaxation could have no feasible point."""
        cdef bint has_held = self.holds_debug(self.lp.now.fixed)
        cdef bint is_packed = crowd_out(&self.knapsacks, &self.lp, self.notes())
        if has_held and not (is_packed and self.holds_debug(self.lp.now.fixed)):
            self.lose_debug(BY_FIXING)
        return is_packed

    cdef bint cannot_be_maximal(self) noexcept nogil:
        """Whether some vertex is out with all its neighbours, and so extends every set here."""
        cdef const uint8_t* fixed = self.lp.now.fixed
        cdef int i, v
        for v in range(self.lp.n):
            if fixed[v] == OUT:
                i = degree(&self.pool.graph, v) - 1
                while i >= 0 and fixed[around(&self.pool.graph, v)[i]] == OUT:
                    i -= 1
                if i < 0:
                    return True
        return False

    cdef void begin_solve(self) noexcept nogil:
        simplex.refresh(&self.lp, &self.pivot)
        self.phase = SOLVING
        self.pivots_left = 0 if self.injected_faults == SILENT else 20 * (<int64_t>self.lp.n + 50)

    cdef int solve(self, int64_t pause) noexcept nogil:
        cdef int outcome = simplex.iterate(
            &self.lp, &self.pivot, self.cutoff(), &self.pivots_left, pause, self.control)
        if outcome == simplex.TOO_LARGE:
            return TOO_LARGE
        if outcome == simplex.UNSTABLE:
            self.pivots_left //= 2
            forget_basis(&self.lp)
            simplex.refresh(&self.lp, &self.pivot)
        elif outcome != simplex.UNFINISHED or self.pivots_left <= 0:
            self.judge(outcome == simplex.SOLVED)
        elif self.is_at_root:  # Its first solve can be long, and any prices give a bound.
            self.price_node()
        return -1

    cdef void price_node(self) noexcept nogil:
        cdef int i
        for i in range(self.lp.now.size):
            self.prices[i] = self.lp.now.constraints[self.lp.now.tight[i]].price * self.unit
            if self.injected_faults == NOISY and not below(&self.pool.rng, 4):
                self.prices[i] *= below(&self.pool.rng, 2000) / 500.0 - 1 if i % 7 else NAN
        price(&self.lp, &self.weights[0], self.prices, &self.priced)
        if self.notes() != NULL:
            note_prices(&self.lp, self.prices, &self.priced, self.notes())
        self.node.bound = min(self.node.bound, self.priced.bound)
        if self.holds_debug(self.lp.now.fixed) and (
                rounded_down(self.node.bound) < self.control.debug_value):
            self.lose_debug(BY_BOUND)

    cdef void judge(self, bint is_solved) noexcept nogil:
        """The relaxation has ended, for better or worse: close the node, cut it or branch."""
        cdef Program* lp = &self.lp
        self.price_node()
        if self.node.history >= 0:
            choosing.learn(lp, &self.chooser, self.node.history, self.node.side,
                           (self.node.parent_objective - lp.now.objective) / self.node.moved)
            self.node.history = -1
        if not self.is_beaten(self.node.bound) and (self.is_at_root or not self.is_listing):
            self.round_off()
        memcpy(self.scratch, lp.now.fixed, lp.n)
        if self.is_at_root:
            memcpy(self.root_fixed, lp.now.fixed, lp.n)
            memcpy(self.root_priced.unpaid, self.priced.unpaid, lp.n * sizeof(double))
            self.root_priced.bound, self.root_priced.margin = self.priced.bound, self.priced.margin
            self.fixed_against, self.root_work = -1, lp.work
        cdef bint is_open = not self.is_beaten(self.node.bound) and fix_by_prices(
            &self.pool.graph, &self.priced, best_value(self.control), lp.now.fixed, self.scratch,
            self.notes())
        if self.holds_debug(self.scratch) and not (is_open and self.holds_debug(lp.now.fixed)):
            self.lose_debug(BY_FIXING)
        if not (is_open and self.keeps_limits()):
            self.close_node()
        elif is_solved and self.add_cuts():
            self.begin_solve()
        elif self.is_diving:
            self.dive_on()
        elif is_solved and not self.is_listing and (
                self.dive_work * (DIVE_RATIO + self.n_vain_dives) <= lp.work - self.root_work):
            self.keep_node()
            self.is_diving, self.is_at_root = True, False
            self.dive_work, self.n_vain_dives = self.dive_work + lp.n, self.n_vain_dives + 1
            self.dive_on()
        else:
            self.is_at_root = False
            self.branch()

    cdef bint add_cuts(self) noexcept nogil:
        cdef cutting.Stage stage = cutting.Stage(
            self.is_at_root, self.is_diving, self.priced.bound, self.root_work)
        return cutting.add_cuts(&self.cutter, &self.lp, &self.knapsacks, stage,
                                self.injected_faults == OVERCUTTING)

    cdef void keep_node(self) noexcept nogil:
        frontier.pack(&self.open, self.lp.now.fixed, frontier.add_node(&self.open, self.node))
        self.lp.work += 4 * self.lp.n

    cdef void round_off(self) noexcept nogil:
        cdef int i, size = rounding.round_off(&self.lp, &self.knapsacks, self.scratch, self.chosen)
        cdef int64_t value = 0
        memset(&self.is_rounded[0], 0, self.lp.n)
        for i in range(size):
            self.is_rounded[self.chosen[i]] = True
            value += self.weights[self.chosen[i]]
        if value > best_value(self.control):
            self.n_vain_dives = 0
        if not self.is_listing:
            offer_weighted(&self.meter, self.chosen, size, value)

    cdef void dive_on(self) noexcept nogil:
        cdef int v = rounding.likeliest(&self.lp, True)
        if v < 0:
            self.close_node()
        else:
            take(&self.pool.graph, self.lp.now.fixed, v)
            self.phase = ENTERED

    cdef void branch(self) noexcept nogil:
        cdef Program* lp = &self.lp
        cdef choosing.Choice plain
        cdef double objective = lp.now.objective, best = best_value(self.control)
        if not lp.has_columns:
            simplex.refresh(lp, &self.pivot)
        self.chooser.may_try = 2 * self.chooser.trial_work <= lp.work - self.root_work
        cdef choosing.Choice* choice = NULL
        if self.injected_faults != SILENT:
            choice = choosing.choose(lp, &self.pivot, &self.chooser, self.cutoff(), self.control)
        memcpy(self.scratch, lp.now.fixed, lp.n)
        # An integral point may leave a sliver of a gap, and a failed solve leaves no point at all.
        if choice == NULL or not choosing.decide(lp, &self.chooser, choice, True):
            choice = &plain
            plain.vertex, plain.rows[0], plain.history = rounding.likeliest(lp, False), -1, -1
            plain.value = plain.falls[0] = plain.falls[1] = 0
            if plain.vertex < 0:
                self.phase = ENTERED
                return
        cdef bint meets_first = choice.falls[1] <= 4 * choice.falls[0]
        cdef int side
        self.node.share, self.node.history = self.node.share / 2, choice.history
        self.node.parent_objective, self.phase = objective, ENTERED
        if self.notes() != NULL:
            memcpy(lp.now.fixed, self.scratch, lp.n)
            note_step(self.notes(), DIVIDE, meets_first)
            note_list(self.notes(), self.pool.found,
                      choosing.list_clique(lp, choice, self.pool.found))
        for side in range(2):
            self.node.side = meets_first == side
            self.node.moved = 1 - choice.value if self.node.side else choice.value
            memcpy(lp.now.fixed, self.scratch, lp.n)
            choosing.decide(lp, &self.chooser, choice, self.node.side)
            if not side:
                self.keep_node()
        if not self.open.n_stacked and self.open.heap.size < self.open.most_ranked and (
                self.node.bound - best < PLUNGE * (frontier.highest_bound(&self.open) - best)):
            self.keep_node()
            self.phase = IDLE
