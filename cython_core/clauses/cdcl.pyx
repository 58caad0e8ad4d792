"""Conflict-driven clause learning, in slices of work.

It alternates between quick restarts, which suit refutations, and long runs that steer towards
the best assignment so far, which suit finding one (Biere and Fleury, 2020).
"""

cimport cython
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint8_t
from libc.stdlib cimport free

from cython_core.clauses cimport formula as c
from cython_core.clauses.learning cimport Learning, clear_marks, forget, learn, mark
from cython_core.common.control cimport NODES, Control, Meter, control_of, open_meter, settle, step
from cython_core.common.heap cimport open_heap, pop, set_key
from cython_core.common.memory cimport allocate, reserve
from cython_core.common.vector cimport Vector, release

import numpy as np

cpdef enum:
    UNDECIDED, SATISFIED, REFUTED

# Learnt clauses are dropped early once the arena holds this many integers.
cdef enum:
    FULL_ARENA = 1 << 25


@cython.final
cdef class Solver:
    cdef c.Formula formula
    cdef Learning learning
    cdef Control* control
    cdef list memory
    cdef int longest_trail
    cdef bint is_steady
    cdef int64_t next_restart, next_forgetting, next_switch, n_forgettings, n_switches
    cdef int64_t luby_count, luby_step
    cdef double recent_glue, usual_glue
    cdef readonly int64_t conflicts

    def __cinit__(self, int n_variables, search_control):
        cdef c.Formula* f = &self.formula
        cdef size_t n = n_variables + 1
        cdef int variable
        self.memory = memory = [search_control]
        self.control = control_of(search_control)
        f.variables = <c.Variable*>reserve(memory, n, sizeof(c.Variable))
        f.value = <int8_t*>reserve(memory, 2 * n, 1)
        f.watches = <Vector*>allocate(2 * n, sizeof(Vector))
        f.trail = <int*>reserve(memory, 7 * n, sizeof(int))
        f.level_starts, self.learning.stack = f.trail + n, f.trail + 3 * n
        self.learning.clause, self.learning.touched = f.trail + 5 * n, f.trail + 6 * n
        self.learning.level_stamps = <int64_t*>reserve(memory, 2 * n, sizeof(int64_t))
        open_heap(&f.heap, n, memory)
        self.learning.bump, self.next_forgetting, self.next_switch = 1, 2000, 1000
        self.luby_count = self.luby_step = 1
        f.n_variables = n_variables
        for variable in range(n_variables):
            set_key(&f.heap, variable, 0)

    def __dealloc__(self):
        cdef int i
        for i in range(2 * self.formula.n_variables):
            release(self.formula.watches + i)
        free(self.formula.watches)
        release(&self.formula.arena)

    @property
    def work(self):
        return self.formula.work

    def add_clauses(self, const int64_t[::1] starts, const int[::1] literals):
        cdef Py_ssize_t i
        with nogil:
            c.backtrack(&self.formula, 0)
            for i in range(starts.shape[0] - 1):
                self.add_clause(&literals[starts[i]], <int>(starts[i + 1] - starts[i]))

    cdef void add_clause(self, const int* literals, int size) noexcept nogil:
        cdef c.Formula* f = &self.formula
        cdef int* clause = self.learning.clause
        cdef int i, kept = 0
        cdef bint is_satisfied = False
        for i in range(size):
            if not f.value[literals[i]] and not f.variables[literals[i] >> 1].seen:
                mark(f, &self.learning, literals[i] >> 1, 1 + (literals[i] & 1))
                clause[kept] = literals[i]
                kept += 1
            is_satisfied |= (f.value[literals[i]] > 0
                             or f.variables[literals[i] >> 1].seen == 2 - (literals[i] & 1))
        clear_marks(f, &self.learning)
        if is_satisfied:
            return
        if kept > 1:
            c.attach(f, clause, kept, 0)
        elif kept:
            c.assign(f, clause[0], c.DECIDED)
        else:
            f.is_refuted = True

    def prefer(self, const uint8_t[::1] values):
        """Try these values first."""
        cdef int i
        c.backtrack(&self.formula, 0)
        for i in range(values.shape[0]):
            self.formula.variables[i].phase = self.formula.variables[i].target = not values[i]
        self.longest_trail = 0

    def run(self, int64_t steps):
        """Go on until `work` has grown by this much. Each conflict counts as a search node."""
        cdef c.Formula* f = &self.formula
        cdef Meter meter = open_meter(self.control, NODES, INT64_MAX)
        cdef int64_t last_work = f.work + steps, next_poll = 0
        cdef int conflict, outcome = UNDECIDED
        with nogil:
            while outcome == UNDECIDED and f.work < last_work and not f.lacks_memory:
                conflict = c.DECIDED if f.is_refuted else c.propagate(f)
                f.is_refuted |= conflict != c.DECIDED and not f.level
                if f.is_refuted:
                    outcome = REFUTED
                    break
                if conflict != c.DECIDED:
                    self.analyse(conflict)
                elif not self.is_interrupted():
                    outcome = self.decide()
                if outcome == UNDECIDED and (conflict != c.DECIDED or f.work > next_poll):
                    if f.work > next_poll:
                        settle(&meter)
                        next_poll = f.work + (1 << 16)
                    if not step(&meter):
                        break
            settle(&meter)
        if f.lacks_memory:
            raise MemoryError("clause learning ran out of memory")
        return outcome

    cdef void analyse(self, int conflict) noexcept nogil:
        cdef c.Formula* f = &self.formula
        cdef int i, glue
        if self.is_steady and f.level_starts[f.level - 1] > self.longest_trail:
            self.longest_trail = f.level_starts[f.level - 1]
            for i in range(self.longest_trail):
                f.variables[f.trail[i] >> 1].target = f.trail[i] & 1
        glue = learn(f, &self.learning, conflict)
        self.conflicts += 1
        self.learning.bump *= 1.05 if self.is_steady else 1.08
        self.recent_glue += (glue - self.recent_glue) / min(self.conflicts, 32)
        self.usual_glue += (glue - self.usual_glue) / min(self.conflicts, 4096)

    cdef bint is_interrupted(self) noexcept nogil:
        """Restart, forget or change the mode, if one of them is due."""
        cdef c.Formula* f = &self.formula
        if self.conflicts >= self.next_forgetting:
            c.backtrack(f, 0)
            forget(f)
            self.n_forgettings += 1
            self.next_forgetting = self.conflicts + 2000 + (
                50 * self.n_forgettings if f.arena.size < FULL_ARENA else 0)
            return True
        if self.conflicts >= self.next_switch:
            self.is_steady, self.longest_trail = not self.is_steady, 0
            self.n_switches += 1
            self.next_switch = self.conflicts + 1000 * (1 + self.n_switches // 2)
        elif self.conflicts < self.next_restart or not (
                self.is_steady or self.recent_glue > 1.1 * self.usual_glue):
            return False
        self.next_restart = self.conflicts + 2
        if self.is_steady:  # Knuth's form of Luby's sequence.
            self.next_restart = self.conflicts + 512 * self.luby_step
            if self.luby_count & -self.luby_count == self.luby_step:
                self.luby_count, self.luby_step = self.luby_count + 1, 1
            else:
                self.luby_step *= 2
        c.backtrack(f, 0)
        return True

    cdef int decide(self) noexcept nogil:
        cdef c.Formula* f = &self.formula
        cdef c.Variable* variable
        f.work += 4
        if f.n_assigned == f.n_variables:
            return SATISFIED
        while f.value[2 * f.heap.items[0]]:
            pop(&f.heap)
            f.work += 16
        variable = f.variables + f.heap.items[0]
        c.open_level(f)
        c.assign(f, 2 * f.heap.items[0] + (variable.target if self.is_steady else variable.phase),
                 c.DECIDED)
        return UNDECIDED

    def values(self):
        """Each variable's value: after SATISFIED a solution, and otherwise the last one tried."""
        cdef c.Formula* f = &self.formula
        found = np.empty(f.n_variables, np.uint8)
        cdef uint8_t[::1] is_true = found
        cdef int i
        for i in range(f.n_variables):
            is_true[i] = f.value[2 * i] > 0 if f.value[2 * i] else not f.variables[i].phase
        return found
