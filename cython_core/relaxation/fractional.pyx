"""A fractional cover of the weights by cliques and odd cycles: the dual of a linear relaxation.

Any prices of zero or more give a bound, so the method need not converge to be sound. It is the
primal-dual hybrid gradient with Halpern's anchoring, restarted whenever the rows change.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove, memset

from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport Control, control_of, must_stop
from cython_core.common.heap cimport open_heap
from cython_core.common.lists cimport lists_of
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.common.vector cimport release
from cython_core.relaxation.cuts cimport Cuts, Row, find_clique, find_odd_cycle, remember

import numpy as np

cdef struct Column:
    double weight
    double value
    double anchor
    double unpaid  # The weight less the prices of its rows.
    double pace  # One over the number of its rows.


@cython.final
cdef class Relaxation:
    cdef Cuts cuts
    cdef Control* control
    cdef list memory
    cdef Column* columns
    cdef double* reflected
    cdef double[::1] latest
    cdef double balance  # Between the steps of the prices and those of the values.
    cdef int n
    cdef int64_t iteration, round, next_poll
    cdef bint is_stopped
    cdef readonly object point

    def __cinit__(self, offsets, neighbours, const int64_t[::1] weights, search_control,
                  uint64_t seed):
        cdef Cuts* cuts = &self.cuts
        self.memory = memory = [offsets, neighbours, search_control]
        cuts.graph, self.control = lists_of(offsets, neighbours), control_of(search_control)
        cdef int v, n = cuts.graph.n
        self.n, cuts.rng = n, seed
        self.latest = self.point = np.full(n, 0.55)
        cuts.point, cuts.most_rows = &self.latest[0], min(8 * <int64_t>n + 4000, 2000000)
        cuts.most_members = min(64 * <int64_t>n + 100000, 10000000)
        cuts.rows = <Row*>reserve_raw(memory, cuts.most_rows, sizeof(Row))
        cuts.key_mask = (1 << (2 * <object>cuts.most_rows).bit_length()) - 1
        cuts.keys = <uint64_t*>reserve(memory, cuts.key_mask + 1, sizeof(uint64_t))
        cuts.mark = <int64_t*>reserve(memory, 2 * <size_t>n, sizeof(int64_t))
        cuts.found = <vertex_t*>reserve(memory, 4 * <size_t>n, sizeof(vertex_t))
        cuts.cycled, cuts.candidates = cuts.mark + n, cuts.found + n
        cuts.parent, cuts.depth = cuts.candidates + n, cuts.candidates + 2 * <size_t>n
        open_heap(&cuts.heap, n, memory)
        self.columns = <Column*>reserve_raw(memory, n, sizeof(Column))
        self.reflected = <double*>reserve_raw(memory, n, sizeof(double))
        for v in range(n):
            self.columns[v] = Column(weights[v], 0.55, 0.55, weights[v], 1)
            self.balance += weights[v] / <double>n

    def __dealloc__(self):
        release(&self.cuts.members)

    @property
    def work(self):
        return self.cuts.work

    cdef inline bint has_stopped(self) noexcept nogil:
        if self.cuts.work >= self.next_poll:
            self.next_poll, self.is_stopped = self.cuts.work + (1 << 16), must_stop(self.control)
        return self.is_stopped

    def renew_rows(self, int reach):
        """Drop the slack rows and add violated ones; cycles only with a `reach`. Restarts."""
        cdef Cuts* cuts = &self.cuts
        cdef int v, kept
        self.round += 1
        with nogil:
            self.rebalance()
            self.drop_slack_rows()
            kept = cuts.n_rows
            for v in range(self.n):
                if self.has_stopped():
                    break
                if cuts.point[v] > 0.01:
                    if not find_clique(cuts, v, 0.02):
                        find_clique(cuts, v, 0.5)
                    if reach and cuts.point[v] < 0.99 and cuts.cycled[v] != self.round:
                        find_odd_cycle(cuts, v, reach, self.round)
            self.restart()
        return cuts.n_rows - kept

    cdef void rebalance(self) noexcept nogil:
        cdef double moved_values = 0, moved_prices = 0, change
        cdef int i
        for i in range(self.n):
            change = self.latest[i] - self.columns[i].anchor
            moved_values += change * change / self.columns[i].pace
        for i in range(self.cuts.n_rows):
            change = self.cuts.rows[i].next - self.cuts.rows[i].anchor
            moved_prices += change * change * self.cuts.rows[i].size
        if moved_values > 1e-12 and moved_prices > 1e-12:
            change = sqrt(sqrt(moved_prices / moved_values) / self.balance)
            self.balance *= min(max(change, 0.5), 2.0)

    cdef void drop_slack_rows(self) noexcept nogil:
        cdef Cuts* cuts = &self.cuts
        cdef Row* row
        cdef int i, j, kept = 0
        cdef double total
        memset(cuts.keys, 0, (cuts.key_mask + 1) * sizeof(uint64_t))
        cuts.work += cuts.members.size + cuts.key_mask // 8
        cuts.members.size = 0
        for i in range(cuts.n_rows):
            row, total = cuts.rows + i, 0
            for j in range(row.start, row.start + row.size):
                total += cuts.point[cuts.members.items[j]]
            if row.next > 0 or total > row.limit - 0.1:
                memmove(cuts.members.items + cuts.members.size, cuts.members.items + row.start,
                        row.size * sizeof(int))
                row.start, cuts.members.size = cuts.members.size, cuts.members.size + row.size
                remember(cuts, row.key)
                cuts.rows[kept] = row[0]
                kept += 1
        cuts.n_rows = kept

    cdef void restart(self) noexcept nogil:
        cdef Column* column
        cdef Row* row
        cdef int i, j
        self.iteration = 0
        for i in range(self.n):
            column = self.columns + i
            column[0] = Column(column.weight, self.latest[i], self.latest[i], column.weight, 0)
        for i in range(self.cuts.n_rows):
            row = self.cuts.rows + i
            row.price = row.anchor = row.next
            for j in range(row.start, row.start + row.size):
                column = self.columns + self.cuts.members.items[j]
                column.unpaid -= row.price
                column.pace += 1
        for i in range(self.n):
            self.columns[i].pace = 1 / max(self.columns[i].pace, 1.0)

    cdef void iterate_once(self) noexcept nogil:
        cdef double pull = 1.0 / (self.iteration + 2), kept = 1 - pull, pace = 1 / self.balance
        cdef double value, total
        cdef const int* members
        cdef Column* column
        cdef Row* row
        cdef int i, j
        for i in range(self.n):
            column = self.columns + i
            value = min(max(column.value + pace * column.pace * column.unpaid, 0.0), 1.0)
            self.latest[i], self.reflected[i] = value, 2 * value - column.value
            column.value = kept * self.reflected[i] + pull * column.anchor
            column.unpaid = column.weight
        for i in range(self.cuts.n_rows):
            row = self.cuts.rows + i
            members, total = self.cuts.members.items + row.start, -row.limit
            for j in range(row.size):
                total += self.reflected[members[j]]
            row.next = max(row.price + self.balance * total / row.size, 0.0)
            value = row.price = kept * (2 * row.next - row.price) + pull * row.anchor
            for j in range(row.size if value else 0):
                self.columns[members[j]].unpaid -= value
        self.iteration += 1
        self.cuts.work += self.n + 2 * self.cuts.n_rows + self.cuts.members.size // 2

    def iterate(self, int64_t most, int64_t steps):
        """Returns the iterations made within this many steps of work."""
        cdef int64_t done = 0, last_work = self.cuts.work + steps
        with nogil:
            while done < most and self.cuts.work < last_work and not self.has_stopped():
                self.iterate_once()
                done += 1
        return done

    def bound(self):
        """What the rows cost, plus the weight that they leave unpaid, plus all rounding errors."""
        cdef double* unpaid = self.reflected
        cdef double total = 0, magnitude = 0
        cdef Row* row
        cdef int i, j
        with nogil:
            for i in range(self.n):
                unpaid[i] = self.columns[i].weight
                magnitude += unpaid[i]
            for i in range(self.cuts.n_rows):
                row = self.cuts.rows + i
                total += row.limit * row.next
                magnitude += 2 * row.size * row.next
                for j in range(row.start, row.start + row.size):
                    unpaid[self.cuts.members.items[j]] -= row.next
            for i in range(self.n):
                total += max(unpaid[i], 0.0)
        return total + magnitude * 2.3e-16 * (self.n + 2.0 * self.cuts.n_rows + 8)
