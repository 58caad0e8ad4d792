# cython: boundscheck=True
"""Checks a price tree: rows that every solution obeys, prices on them, and branches.

Each node has a ceiling on its solutions, which prices lower. The tree's bound is the highest
ceiling of all that is set aside. Sums of prices are Python's integers, which cannot overflow.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from cython_core.checker cimport reading as r
from cython_core.checker.reading cimport Cursor, below, cursor_of, number, refuse

import numpy as np

cdef enum:
    FREE, OUT, IN

cdef enum:
    CLIQUE_ROW, CYCLE_ROW, HALF_SUM_ROW, STORED_ROW


@cython.final
cdef class Row:
    """The members of a solution, each times its factor, add up to at most the limit."""

    cdef int[::1] members
    cdef list factors  # None if all are 1.
    cdef object limit
    cdef object divisor  # Of the factors, unless it is None.


@cython.final
cdef class PriceTree:
    cdef Cursor* cursor
    cdef object reader, colour_tree
    cdef const int64_t[::1] offsets, weights
    cdef const int[::1] conflicts
    cdef int64_t[::1] mark
    cdef int[::1] count, trail  # The latter has the vertices that are fixed, in that order.
    cdef uint8_t[::1] state
    cdef int n, n_fixed
    cdef int64_t stamp, room
    cdef list rows, limits
    cdef object ceiling, bound
    # The latest prices of this node: their bound and each vertex's unpaid weight, both shifted.
    cdef object priced
    cdef list unpaid
    cdef int shift

    def __cinit__(self, reader, graph, colour_tree, list limits):
        """The graph must list its conflicts, at both ends.

        A limit is its members, a list of their costs, and its capacity.
        """
        self.reader, self.cursor, self.colour_tree = reader, cursor_of(reader), colour_tree
        self.offsets, self.conflicts, self.weights = graph.offsets, graph.neighbours, graph.weights
        self.n = n = len(graph.weights)
        self.mark, self.state = np.zeros(n, np.int64), np.zeros(n, np.uint8)
        self.count, self.trail = np.zeros((2, n), np.int32)
        self.rows, self.limits = [], limits
        self.room = 512 * n + 500_000 + sum([len(limit[0]) + 16 for limit in limits])
        self.ceiling, self.bound = int(graph.weights.sum()), 0

    def check(self):
        """Reads the tree. Returns its bound."""
        cdef int64_t step
        cdef Row row
        waiting = []  # For each DIVIDE on the path, the state before it and the side to come.
        while True:
            step = number(self.cursor)
            if step == r.ROW or step == r.LIMIT or step == r.COVER or step == r.LIFT:
                row = (self.read_row() if step == r.ROW else self.read_limit() if step == r.LIMIT
                       else self.read_cover() if step == r.COVER else self.read_lifted_row())
                self.rows.append(row)
                self.room -= row.members.shape[0] + 16
                if self.room < 0:
                    refuse("the stored rows are too many for a graph of this size")
            elif step == r.PRICES:
                self.price()
            elif step == r.FIX:
                self.fix_by_prices()
            elif step == r.CROWD:
                self.crowd_out()
            elif step == r.COLOUR_TREE:
                self.hand_over()
            elif step == r.DIVIDE:
                meets, vertices = below(self.cursor, 2), self.free_vertices()
                waiting.append((self.n_fixed, self.ceiling, not meets, vertices))
                self.decide(meets, vertices)
                if self.n_fixed == waiting[len(waiting) - 1][0]:
                    refuse("a branch fixes no vertex")
            elif step != r.END:
                refuse(f"a price tree has no step {step}")
            else:
                self.bound, self.priced = max(self.bound, self.ceiling), None
                if not waiting:
                    return self.bound
                n_fixed, self.ceiling, meets, vertices = waiting.pop()
                while self.n_fixed > n_fixed:
                    self.n_fixed -= 1
                    self.state[self.trail[self.n_fixed]] = FREE
                self.decide(meets, vertices)

    cdef distinct_vertices(self):
        """They get the new stamp."""
        listed = self.reader.vertices(self.n)
        cdef int[::1] vertices = listed
        cdef int v
        self.stamp += 1
        for v in vertices:
            if self.mark[v] == self.stamp:
                refuse(f"vertex {v} is listed twice")
            self.mark[v] = self.stamp
        return listed

    cdef free_vertices(self):
        listed = self.distinct_vertices()
        if np.asarray(self.state)[listed].any():
            refuse("a listed vertex is fixed already")
        return listed

    cdef int degree(self, int v) except -1:
        return <int>(self.offsets[v + 1] - self.offsets[v])

    cdef int count_stamped(self, int v) except -1:
        cdef int64_t at
        cdef int count = 0
        for at in range(self.offsets[v], self.offsets[v + 1]):
            count += self.mark[self.conflicts[at]] == self.stamp
        return count

    cdef check_clique(self, const int[::1] members):
        """They must have the stamp. The longest list's pairs are seen from their other ends."""
        cdef int v, longest = -1
        for v in members:
            longest = v if longest < 0 or self.degree(v) > self.degree(longest) else longest
        for v in members:
            if v != longest and self.count_stamped(v) != members.shape[0] - 1:
                refuse(f"vertex {v} is not in conflict with all others of its clique")

    cdef check_cycle(self, const int[::1] members):
        cdef int i, u, v
        for i in range(members.shape[0]):
            u, v = members[i], members[(i + 1) % members.shape[0]]
            if self.degree(u) > self.degree(v):
                u, v = v, u
            self.stamp += 1
            self.mark[v] = self.stamp
            if not self.count_stamped(u):
                refuse(f"vertices {u} and {v} of a cycle are not in conflict")

    cdef Row read_row(self):
        cdef int kind = below(self.cursor, STORED_ROW + len(self.rows))
        if kind >= STORED_ROW:
            return self.rows[kind - STORED_ROW]
        cdef Row row = Row()
        if kind == HALF_SUM_ROW:
            self.read_half_sum(row)
            return row
        row.members = self.distinct_vertices()
        if kind == CLIQUE_ROW:
            self.check_clique(row.members)
        else:
            self.check_cycle(row.members)
        row.limit = 1 if kind == CLIQUE_ROW else row.members.shape[0] // 2
        return row

    cdef Row read_limit(self):
        """Scaled, so that its prices need no more bits than those of the other rows."""
        cdef Row row = Row()
        row.members, costs, capacity = self.limits[below(self.cursor, len(self.limits))]
        row.limit = scale = <object>number(self.cursor)
        row.factors = costs if scale == capacity else [scale * cost for cost in costs]
        row.divisor = None if scale == capacity else max(capacity, 1)
        return row

    cdef Row read_cover(self):
        """A set with as many of its vertices as it has groups costs at least their cheapest."""
        cdef Row row = Row()
        members, costs, capacity = self.limits[below(self.cursor, len(self.limits))]
        cost_of, cheapest, listed = dict(zip(members.tolist(), costs)), [], []
        for _ in range(below(self.cursor, self.n + 1)):
            self.check_clique(group := self.distinct_vertices())
            listed += group.tolist()
            cheapest.append(min([cost_of.get(v, 0) for v in group.tolist()], default=0))
            if len(listed) > self.n:
                refuse("a cover has a vertex twice")
        others = self.distinct_vertices().tolist()
        if sum(cheapest) <= capacity:
            refuse("the groups of a cover fit into its limit")
        if min([cost_of.get(v, 0) for v in others], default=capacity + 1) < max(cheapest):
            refuse("a vertex is too cheap to extend its cover")
        if len({*listed, *others}) < len(listed) + len(others):
            refuse("a cover has a vertex twice")
        row.members, row.limit = np.array(listed + others, np.int32), len(cheapest) - 1
        return row

    cdef Row read_lifted_row(self):
        """No choice of at most one vertex from each group both fits and exceeds the row's limit."""
        cdef Row row = Row()
        cdef Py_ssize_t total, factor, too_much
        members, costs, capacity = self.limits[below(self.cursor, len(self.limits))]
        cost_of, factor_of = dict(zip(members.tolist(), costs)), {}
        too_much = below(self.cursor, 256) + 1
        cdef list before, cheapest = [0] + [capacity + 1] * too_much  # For at least each total.
        for _ in range(below(self.cursor, self.n + 1)):
            self.check_clique(group := self.distinct_vertices())
            before = cheapest.copy()
            for v in group.tolist():
                if v in factor_of:
                    refuse("a lifted row has a vertex twice")
                factor, cost = below(self.cursor, 256), cost_of.get(v, 0)
                factor_of[v] = factor
                for total in range(too_much + 1 if factor else 0):
                    cheapest[total] = min(cheapest[total], before[max(total - factor, 0)] + cost)
        if cheapest[too_much] <= capacity:
            refuse("a set that fits exceeds a lifted row")
        kept = [v for v in factor_of if factor_of[v]]
        row.members, row.factors = np.array(kept, np.int32), [factor_of[v] for v in kept]
        row.limit = too_much - 1
        return row

    cdef crowd_out(self):
        cdef int[::1] members
        cdef list costs
        cdef Py_ssize_t i
        for members, costs, left in self.limits:
            for i in range(members.shape[0]):
                if self.state[members[i]] == IN:
                    left -= costs[i]
            if left < 0:
                self.ceiling = 0
            for i in range(members.shape[0]):
                if self.state[members[i]] == FREE and costs[i] > left:
                    self.fix(members[i], OUT)

    cdef read_half_sum(self, Row result):
        """Of stored rows, and of the rows that say that a vertex counts at most once."""
        cdef Row row
        cdef Py_ssize_t i
        sums, limit = {}, 0
        for _ in range(below(self.cursor, len(self.rows) + 1)):
            row = self.rows[below(self.cursor, len(self.rows))]
            if row.divisor is not None:
                refuse("a half sum has a scaled row")
            limit += row.limit
            for i in range(row.members.shape[0]):
                v = row.members[i]
                sums[v] = sums.get(v, 0) + (1 if row.factors is None else row.factors[i])
        for v in self.distinct_vertices().tolist():
            sums[v], limit = sums.get(v, 0) + 1, limit + 1
        kept = [v for v in sums if sums[v] > 1]
        result.members, result.factors = np.array(kept, np.int32), [sums[v] // 2 for v in kept]
        result.limit = limit // 2
        if max(result.factors + [limit]) >> 80:
            refuse("a derived row has numbers of more than 80 bits")

    cdef price(self):
        """A solution weighs at most what the limits cost, plus what is unpaid on its vertices."""
        cdef Row row
        cdef Py_ssize_t i
        cdef int v
        self.shift = below(self.cursor, 64)
        cdef list unpaid = [0] * self.n
        for v in range(self.n):
            if self.state[v] != OUT:
                unpaid[v] = <object>self.weights[v] << self.shift
        total = 0
        while price := <object>number(self.cursor):
            row = self.read_row()
            total += price * row.limit
            for i in range(row.members.shape[0]):
                v = row.members[i]
                if self.state[v] != OUT and row.divisor is not None:
                    unpaid[v] -= price * row.factors[i] // row.divisor
                elif self.state[v] != OUT:
                    unpaid[v] -= price if row.factors is None else price * row.factors[i]
        for v in range(self.n):
            if self.state[v] == IN:
                total, unpaid[v] = total + unpaid[v], 0
            elif self.state[v] == FREE and unpaid[v] > 0:
                total += unpaid[v]
        self.priced, self.unpaid = total, unpaid
        self.ceiling = min(self.ceiling, total >> self.shift)

    cdef fix_by_prices(self):
        """Set aside the solutions that choose otherwise, which lose the vertex's unpaid weight."""
        cdef int v = below(self.cursor, self.n)
        cdef int side = IN if below(self.cursor, 2) else OUT
        if self.priced is None:
            refuse("a vertex is fixed without prices")
        loss = max(self.unpaid[v] if side == IN else -self.unpaid[v], 0)
        otherwise = min(self.ceiling, (self.priced - loss) >> self.shift)
        if self.state[v] == FREE:
            self.bound = max(self.bound, otherwise)
            self.fix(v, side)
        elif self.state[v] != side:
            self.ceiling = otherwise

    cdef int fix(self, int v, int side) except -1:
        cdef int64_t at
        if self.state[v] == FREE:
            self.state[v], self.trail[self.n_fixed] = side, v
            self.n_fixed += 1
            for at in range(self.offsets[v], self.offsets[v + 1] if side == IN else 0):
                self.fix(self.conflicts[at], OUT)
        return 0

    cdef decide(self, bint meets, const int[::1] vertices):
        """A solution avoids these vertices, or meets them and so avoids their common conflicts."""
        cdef int v, u
        if not meets or vertices.shape[0] == 1:
            for v in vertices:
                self.fix(v, IN if meets else OUT)
            return
        for v in vertices:
            for u in self.conflicts[self.offsets[v]:self.offsets[v + 1]]:
                self.count[u] += 1
        for v in vertices:
            for u in self.conflicts[self.offsets[v]:self.offsets[v + 1]]:
                if self.count[u] == vertices.shape[0]:
                    self.fix(u, OUT)
                self.count[u] = 0

    cdef hand_over(self):
        vertices, state = self.free_vertices(), np.asarray(self.state)
        if len(vertices) != self.n - self.n_fixed:
            refuse("a colour tree leaves a free vertex out")
        chosen = int(np.asarray(self.weights)[state == IN].sum())
        self.ceiling = min(self.ceiling, chosen + self.colour_tree.check(vertices))
