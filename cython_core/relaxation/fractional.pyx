"""A fractional cover of the weights by cliques and odd cycles: the dual of a linear relaxation.

Any prices of zero or more give a bound, so the method need not converge to be sound. It is the
primal-dual hybrid gradient with Halpern's anchoring, restarted whenever the rows change.

That combination is Lu and Yang's (2024). We add rows as the point violates them, and work the bound
out from the prices with a margin for rounding.
"""

cimport cython
from libc.math cimport INFINITY, ldexp, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove, memset

from cython_core.certifying.notes cimport (
    PRICES, Notes, note_price, note_row, note_step, notes_of, shift_for)
from cython_core.common.control cimport Control, control_of, stopped_after
from cython_core.common.lists cimport lists_of
from cython_core.common.memory cimport reserve_raw
from cython_core.common.vector cimport release
from cython_core.relaxation.cuts cimport (
    Cuts, Row, add_row, find_clique, find_odd_cycle, open_cuts, remember)
from cython_core.relaxation.limit_rows cimport (
    LimitRows, note_limit_prices, note_limits, open_limit_rows, paid_by_limits, settle_limits,
    step_limits, sum_of_factors, use_limits)

import numpy as np

cdef struct Column:
    double weight
    double value
    double anchor
    double unpaid  # The weight less the prices of its rows.
    double pace  # One over the number of its rows.

# The passes of a round, in order. Each goes over all columns or all rows, and can pause anywhere.
cdef enum:
    MEASURE_COLUMNS, DROP_ROWS, SEPARATE, RESET_COLUMNS, RESET_ROWS, SET_PACES
    STEP_COLUMNS, STEP_ROWS  # These two repeat.
    OWE_WEIGHTS, PAY_ROWS, ADD_UNPAID, ENDED

cdef enum:
    STRETCH = 512  # The columns or rows between two looks at the budget.


@cython.final
cdef class Relaxation:
    """A round drops the slack rows, adds violated ones, iterates, and works out its bound."""

    cdef Cuts cuts
    cdef LimitRows limits
    cdef Control* control
    cdef list memory
    cdef Column* columns
    cdef double* reflected
    cdef double[::1] latest
    cdef double balance  # Between the steps of the prices and those of the values.
    cdef double moved_values, moved_prices, moved_limits, total, magnitude
    cdef int n, phase, cursor, reach, n_old_rows
    cdef int64_t iteration, n_iterations, round
    cdef readonly object point

    def __cinit__(self, offsets, neighbours, const int64_t[::1] weights, search_control,
                  uint64_t seed):
        cdef Cuts* cuts = &self.cuts
        self.memory = memory = [offsets, neighbours, search_control]
        self.control = control_of(search_control)
        cdef int v, n = weights.shape[0]
        self.n, cuts.rng, self.phase = n, seed, ENDED
        self.latest = self.point = np.full(n, 0.55)
        most_rows, most_members = room_for(n)
        open_cuts(cuts, lists_of(offsets, neighbours), self.control, &self.latest[0], most_rows,
                  most_members, memory)
        open_limit_rows(&self.limits, &self.control.knapsacks, search_control.knapsacks, memory)
        self.columns = <Column*>reserve_raw(memory, n, sizeof(Column))
        self.reflected = <double*>reserve_raw(memory, n, sizeof(double))
        with nogil:
            for v in range(n):
                self.columns[v] = Column(weights[v], 0.55, 0.55, weights[v], 1)
                self.balance += weights[v] / <double>n

    def __dealloc__(self):
        release(&self.cuts.members)

    @property
    def work(self):
        return self.cuts.work

    def add_cliques(self, const int[::1] sizes, const int[::1] members):
        """Rows to start from. Call it between rounds."""
        cdef int i, start = 0
        with nogil:
            for i in range(sizes.shape[0]):
                add_row(&self.cuts, &members[start], sizes[i], 1)
                start += sizes[i]

    def begin_round(self, int reach, int64_t n_iterations):
        """Odd cycles are sought only with a `reach`. The last round must have ended."""
        self.round += 1
        self.phase, self.reach, self.n_iterations = MEASURE_COLUMNS, reach, n_iterations
        self.iteration, self.n_old_rows = 0, self.cuts.n_rows
        self.moved_values = self.total = self.magnitude = 0
        self.moved_prices = self.moved_limits

    def run(self, int64_t steps):
        """Go on for about this many steps. True once the round has ended."""
        cdef int64_t before, unpolled = 0, pause = self.cuts.work + steps
        with nogil:
            while self.phase != ENDED and self.cuts.work < pause:
                before = self.cuts.work
                self.take_stretch()
                if stopped_after(self.control, &unpolled, self.cuts.work - before):
                    break
        return self.phase == ENDED

    def bound(self):
        """What the rows cost, plus the weight that they leave unpaid, plus all rounding errors."""
        if self.phase != ENDED or not self.round:
            return INFINITY
        cdef double terms = self.n + 2.0 * self.cuts.n_rows + 4.0 * self.limits.size + 8
        return self.total + self.magnitude * 2.3e-16 * terms

    def knapsack_prices(self):
        """Those of `bound`, for the limits as their rows are scaled."""
        return np.array([self.limits.rows[i].price for i in range(self.limits.size)])

    def note_prices(self, notebook):
        """Begin a step PRICES with those of `bound`. Returns the bound that it will show."""
        cdef Notes* notes = notes_of(notebook)
        cdef const Row* row
        cdef double highest = 0, limits = 0
        cdef int i
        for i in range(self.cuts.n_rows):
            row = self.cuts.rows + i
            highest, limits = max(highest, row.next), limits + row.limit * (row.next > 0)
        for i in range(self.limits.size):
            highest = max(highest, self.limits.rows[i].price)
            limits += self.limits.rows[i].scale
        if self.limits.size:  # The checker rounds each product.
            limits += self.limits.entries.starts[self.n]
        if not highest < 9e18:
            return INFINITY
        cdef int shift = shift_for(highest, limits)
        with nogil:
            note_limits(&self.limits, notes)
            note_step(notes, PRICES, shift)
            note_limit_prices(&self.limits, notes, shift)
            for i in range(self.cuts.n_rows):
                row = self.cuts.rows + i
                if row.next > 0:
                    note_price(notes, row.next, shift)
                    note_row(notes, self.cuts.members.items + row.start, row.size, row.limit)
        return self.bound() + ldexp(limits, -shift)

    cdef void take_stretch(self) noexcept nogil:
        cdef int phase = self.phase, first = self.cursor, length = self.n
        if phase == DROP_ROWS:
            length = self.n_old_rows
        elif phase in (RESET_ROWS, STEP_ROWS, PAY_ROWS):
            length = self.cuts.n_rows
        self.cursor += min(length - first, 1 if phase == SEPARATE else STRETCH)
        self.cuts.work += self.cursor - first + 1
        if phase == STEP_COLUMNS and self.limits.size:
            self.step_limited_columns(first, self.cursor)
        elif phase == STEP_COLUMNS:
            self.step_columns(first, self.cursor)
        elif phase == STEP_ROWS:
            self.step_rows(first, self.cursor)
        elif phase == DROP_ROWS:
            self.drop_slack_rows(first, self.cursor)
        elif phase == RESET_ROWS:
            self.reset_rows(first, self.cursor)
        elif phase == PAY_ROWS:
            self.pay_rows(first, self.cursor)
        else:
            self.visit_columns(first, self.cursor)
        if self.cursor == length:
            self.end_pass()

    cdef void end_pass(self) noexcept nogil:
        cdef double change
        if self.phase == MEASURE_COLUMNS:
            memset(self.cuts.keys, 0, (self.cuts.key_mask + 1) * sizeof(uint64_t))
            self.cuts.work += self.cuts.key_mask // 8
            self.cuts.n_rows = self.cuts.members.size = 0
        elif self.phase == DROP_ROWS and self.moved_values > 1e-12 and self.moved_prices > 1e-12:
            change = sqrt(sqrt(self.moved_prices / self.moved_values) / self.balance)
            self.balance *= min(max(change, 0.5), 2.0)
        elif self.phase == STEP_ROWS:
            step_limits(&self.limits, self.balance, 1.0 / (self.iteration + 2))
            self.iteration, self.cuts.work = self.iteration + 1, self.cuts.work + self.limits.size
            if self.iteration < self.n_iterations:
                self.phase = STEP_COLUMNS - 1
            else:
                self.moved_limits = settle_limits(&self.limits, &self.total, &self.magnitude)
        self.phase, self.cursor = self.phase + 1, 0

    cdef void visit_columns(self, int first, int end) noexcept nogil:
        cdef Column* column
        cdef double value
        cdef int v
        for v in range(first, end):
            column, value = self.columns + v, self.latest[v]
            if self.phase == MEASURE_COLUMNS:
                value -= column.anchor
                self.moved_values += value * value / column.pace
            elif self.phase == SEPARATE:
                self.separate(v)
            elif self.phase == RESET_COLUMNS:
                column[0] = Column(column.weight, value, value, column.weight, 0)
            elif self.phase == SET_PACES:
                column.pace += sum_of_factors(&self.limits, v) if self.limits.size else 0
                column.pace = 1 / max(column.pace, 1.0)
            elif self.phase == OWE_WEIGHTS:
                column.unpaid = column.weight
                column.unpaid -= paid_by_limits(&self.limits, v) if self.limits.size else 0
                self.magnitude += column.weight
            else:
                self.total += max(column.unpaid, 0.0)

    cdef void separate(self, int v) noexcept nogil:
        cdef Cuts* cuts = &self.cuts
        if cuts.point[v] > 0.01:
            if not find_clique(cuts, v, 0.02):
                find_clique(cuts, v, 0.5)
            if self.reach and cuts.point[v] < 0.99 and cuts.cycled[v] != self.round:
                find_odd_cycle(cuts, v, self.reach, self.round)

    cdef void drop_slack_rows(self, int first, int end) noexcept nogil:
        cdef Cuts* cuts = &self.cuts
        cdef Row* row
        cdef int i, j
        cdef double total, change
        for i in range(first, end):
            row, total = cuts.rows + i, 0
            change = row.next - row.anchor
            self.moved_prices += change * change * row.size
            cuts.work += row.size
            for j in range(row.start, row.start + row.size):
                total += cuts.point[cuts.members.items[j]]
            if row.next > 0 or total > row.limit - 0.1:
                memmove(cuts.members.items + cuts.members.size, cuts.members.items + row.start,
                        row.size * sizeof(int))
                row.start, cuts.members.size = cuts.members.size, cuts.members.size + row.size
                remember(cuts, row.key)
                cuts.rows[cuts.n_rows] = row[0]
                cuts.n_rows += 1

    cdef void reset_rows(self, int first, int end) noexcept nogil:
        cdef Column* column
        cdef Row* row
        cdef int i, j
        for i in range(first, end):
            row = self.cuts.rows + i
            row.price = row.anchor = row.next
            self.cuts.work += row.size // 2
            for j in range(row.start, row.start + row.size):
                column = self.columns + self.cuts.members.items[j]
                column.unpaid -= row.price
                column.pace += 1

    cdef void step_columns(self, int first, int end) noexcept nogil:
        cdef double pull = 1.0 / (self.iteration + 2), kept = 1 - pull, pace = 1 / self.balance
        cdef double value
        cdef Column* column
        cdef int i
        for i in range(first, end):
            column = self.columns + i
            value = min(max(column.value + pace * column.pace * column.unpaid, 0.0), 1.0)
            self.latest[i], self.reflected[i] = value, 2 * value - column.value
            column.value = kept * self.reflected[i] + pull * column.anchor
            column.unpaid = column.weight

    cdef void step_limited_columns(self, int first, int end) noexcept nogil:
        cdef int v
        for v in range(first, end):
            self.columns[v].unpaid -= paid_by_limits(&self.limits, v)
        self.step_columns(first, end)
        for v in range(first, end):
            use_limits(&self.limits, v, self.reflected[v])
        self.cuts.work += 2 * (self.limits.entries.starts[end] - self.limits.entries.starts[first])

    cdef void step_rows(self, int first, int end) noexcept nogil:
        cdef double pull = 1.0 / (self.iteration + 2), kept = 1 - pull, value, total
        cdef const int* members
        cdef Row* row
        cdef int i, j
        cdef int64_t entries = 0
        for i in range(first, end):
            row = self.cuts.rows + i
            members, total = self.cuts.members.items + row.start, -row.limit
            for j in range(row.size):
                total += self.reflected[members[j]]
            row.next = max(row.price + self.balance * total / row.size, 0.0)
            value = row.price = kept * (2 * row.next - row.price) + pull * row.anchor
            for j in range(row.size if value else 0):
                self.columns[members[j]].unpaid -= value
            entries += row.size
        self.cuts.work += end - first + entries // 2

    cdef void pay_rows(self, int first, int end) noexcept nogil:
        cdef Row* row
        cdef int i, j
        for i in range(first, end):
            row = self.cuts.rows + i
            self.total += row.limit * row.next
            self.magnitude += 2.0 * row.size * row.next
            self.cuts.work += row.size // 2
            for j in range(row.start, row.start + row.size):
                self.columns[self.cuts.members.items[j]].unpaid -= row.next


def room_for(n):
    """The most rows and entries. A small graph gets more for each vertex, since it can use them."""
    rows = min(8 * n + 4000, max(2 * n, 2_000_000), 2**30)
    return rows, min(64 * n + 100_000, max(24 * n, 10_000_000), 2**30)
