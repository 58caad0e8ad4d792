# An ordered partition, refined until the vertices of a cell have equally many neighbours in each.
#
# No step looks at a vertex's number. So if an automorphism maps one sequence of singled-out
# vertices to another, it maps the cells onto each other, and both leave the same trace.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport Control, stopped_after
from cython_core.common.lists cimport Lists, around, degree
from cython_core.common.matrix cimport Matrix, row
from cython_core.common.memory cimport reserve
from cython_core.common.rng cimport scramble

cdef enum:
    NEVER = 2147483647
    MILESTONES = 16
    # On a larger graph, refining ends after so many splitters in a row that split nothing. Most of
    # its time would go into making sure, and coarser cells are mapped onto each other just as well.
    THOROUGH_VERTICES = 4096
    IDLE_SPLITTERS = 12

# The trace of one refinement after 1, 2, 4, ... splitters. Another can give up where it differs.
cdef struct Course:
    uint64_t traces[MILESTONES]
    bint is_known

cdef struct Cells:
    Matrix graph  # Its bits are NULL if the graph is given by `lists`.
    Lists lists
    Control* control
    vertex_t* members
    int* opened  # For each position, the depth at which a cell came to start there.
    int* end  # For each start of a cell.
    int n_cells
    int* start_of  # Of each vertex's cell.
    word_t flip  # All ones if most pairs are edges: then the missing ones are followed.
    int rare_degree  # The mean degree in edges or in missing ones, whichever are fewer.
    int* counts
    word_t* touched  # Starts of cells.
    uint64_t trace
    int* waiting
    int n_waiting
    uint8_t* is_waiting
    int* keys
    int* tally
    vertex_t* spare
    word_t* splitter
    int64_t steps_left, unpolled


cdef inline int degree_in(const Cells* cells, int v) noexcept nogil:
    if cells.graph.bits == NULL:
        return degree(&cells.lists, v)
    return b.count(row(&cells.graph, v), cells.graph.words)


cdef inline int open_cells(Cells* cells, list memory) except -1:
    cdef int i, n = cells.graph.n, room = n + 2
    cdef int64_t ends = 0
    cells.members = <vertex_t*>reserve(memory, 9 * <size_t>room, sizeof(vertex_t))
    cells.opened, cells.end = cells.members + room, cells.members + 2 * room
    cells.waiting, cells.keys = cells.members + 3 * room, cells.members + 4 * room
    cells.tally, cells.spare = cells.members + 5 * room, cells.members + 6 * room
    cells.start_of, cells.counts = cells.members + 7 * room, cells.members + 8 * room
    cells.touched = <word_t*>reserve(memory, cells.graph.words, sizeof(word_t))
    cells.is_waiting = <uint8_t*>reserve(memory, room, 1)
    cells.splitter = <word_t*>reserve(memory, cells.graph.words, sizeof(word_t))
    for i in range(n):
        cells.members[i], cells.opened[i] = i, NEVER
        ends += degree_in(cells, i)
    cdef int mean = <int>(ends // max(n, 1))
    cells.flip, cells.rare_degree = (~<word_t>0 if 2 * mean > n else 0), min(mean, n - mean)
    cells.opened[0], cells.end[0], cells.n_cells = 0, n, 1
    cells.n_waiting = cells.unpolled = cells.trace = 0
    return 0


cdef inline bint pay(Cells* cells, int64_t steps) noexcept nogil:
    """False once the steps have run out or the search has stopped."""
    cells.steps_left -= steps
    if stopped_after(cells.control, &cells.unpolled, steps):
        cells.steps_left = -1
    return cells.steps_left >= 0


cdef inline void wait(Cells* cells, int start) noexcept nogil:
    if not cells.is_waiting[start]:
        cells.is_waiting[start], cells.waiting[cells.n_waiting] = True, start
        cells.n_waiting += 1


cdef inline void split_cell(Cells* cells, int start, int depth) noexcept nogil:
    """Sort the cell by `keys`, which run from 0 to n, and make a cell of each key."""
    cdef int i, size, end = cells.end[start], low = cells.keys[start], high = low, at = start
    cdef int largest = start, largest_size = 0
    cdef bint was_waiting = cells.is_waiting[start]
    for i in range(start, end):
        low, high = min(low, cells.keys[i]), max(high, cells.keys[i])
    cells.trace = scramble(cells.trace + low + (<uint64_t>start << 32))
    if low == high:
        return
    memset(cells.tally + low, 0, (high - low + 1) * sizeof(int))
    for i in range(start, end):
        cells.tally[cells.keys[i]] += 1
    for i in range(low, high + 1):
        size, cells.tally[i] = cells.tally[i], at
        if size:
            cells.n_cells += at > start
            cells.opened[at], cells.end[at] = min(cells.opened[at], depth), at + size
            cells.trace = scramble(cells.trace + i + (<uint64_t>size << 32))
            if size > largest_size:
                largest, largest_size = at, size
            at += size
    for i in range(start, end):
        cells.spare[cells.tally[cells.keys[i]]] = cells.members[i]
        cells.tally[cells.keys[i]] += 1
    memcpy(cells.members + start, cells.spare + start, (end - start) * sizeof(vertex_t))
    at = start
    while at < end:
        for i in range(at, cells.end[at]):
            cells.start_of[cells.members[i]] = at
        if was_waiting or at != largest:
            wait(cells, at)
        at = cells.end[at]


cdef inline void split_all(Cells* cells, int by, int depth) noexcept nogil:
    cdef int i, end, start = 0, words = b.words_for(cells.graph.n)
    cdef bint is_single = cells.end[by] == by + 1
    cdef const word_t* near = row(&cells.graph, cells.members[by])
    b.clear(cells.splitter, words)
    for i in range(by, cells.end[by]):
        b.insert(cells.splitter, cells.members[i])
    while start < cells.graph.n:
        end = cells.end[start]
        if end > start + 1:
            for i in range(start, end):
                if is_single:
                    cells.keys[i] = b.contains(near, cells.members[i])
                else:
                    cells.keys[i] = b.count_common(
                        row(&cells.graph, cells.members[i]), cells.splitter, words)
            pay(cells, <int64_t>(end - start) * (4 if is_single else 4 + words))
            split_cell(cells, start, depth)
        start = end


cdef inline void split_touched(Cells* cells, int by, int depth) noexcept nogil:
    """Like `split_all`, but it follows the splitter's few edges, or its few missing ones."""
    cdef int i, j, v, start, n = cells.graph.n, words = b.words_for(n)
    cdef const word_t* near
    cdef word_t bits
    cdef const vertex_t* listed
    cdef bint is_whole = cells.n_cells == 1
    for i in range(by, cells.end[by]):
        if cells.graph.bits == NULL:
            listed = around(&cells.lists, cells.members[i])
            v = degree(&cells.lists, cells.members[i])
            if not pay(cells, 4 if is_whole else 2 * v):
                break
            if is_whole:
                cells.counts[cells.members[i]], cells.touched[0] = v, 1
            for j in range(0 if is_whole else v):
                cells.counts[listed[j]] += 1
                if cells.counts[listed[j]] == 1:
                    b.insert(cells.touched, cells.start_of[listed[j]])
            continue
        cells.steps_left -= 4 * (words + cells.rare_degree)
        near = row(&cells.graph, cells.members[i])
        for j in range(words):
            bits = (near[j] ^ cells.flip) & b.low_bits(min(n - 64 * j, 64))
            while bits:
                v, bits = 64 * j + b.lowest(bits), bits & (bits - 1)
                cells.counts[v] += 1
                b.insert(cells.touched, cells.start_of[v])
    for j in range(words):
        bits, cells.touched[j] = cells.touched[j], 0
        while bits:
            start, bits = 64 * j + b.lowest(bits), bits & (bits - 1)
            for i in range(start, cells.end[start]):
                v = cells.members[i]
                cells.keys[i], cells.counts[v] = cells.counts[v], 0
            cells.steps_left -= 4 * (cells.end[start] - start)
            if cells.end[start] > start + 1:
                split_cell(cells, start, depth)


cdef inline bint refine(Cells* cells, int depth, Course* course) noexcept nogil:
    """Records the course, or if that is known, returns False as soon as it strays from it."""
    cdef int by, before, done = 0, passed = 0, idle = 0, n = cells.graph.n
    cdef int64_t ends
    cdef bint is_on_course = True
    while cells.n_waiting:
        cells.n_waiting -= 1
        by = cells.waiting[cells.n_waiting]
        cells.is_waiting[by] = False
        if not is_on_course or cells.n_cells == n or idle == IDLE_SPLITTERS:
            continue
        if not pay(cells, 4 * cells.graph.words):
            continue
        ends, before = <int64_t>(cells.end[by] - by) * cells.rare_degree, cells.n_cells
        if cells.graph.bits == NULL or 4 * ends < n or (
                n > THOROUGH_VERTICES and 4 * ends < <int64_t>n * cells.graph.words):
            split_touched(cells, by, depth)
        elif pay(cells, cells.graph.n):
            split_all(cells, by, depth)
        done += 1
        idle = idle + 1 if cells.n_cells == before and n > THOROUGH_VERTICES else 0
        if done == 1 << passed and passed < MILESTONES:
            if not course.is_known:
                course.traces[passed] = cells.trace
            is_on_course = course.traces[passed] == cells.trace
            passed += 1
    course.is_known = True
    return is_on_course


cdef inline bint single_out(Cells* cells, int start, int v, int depth,
                            Course* course) noexcept nogil:
    """Go back to the partition of this depth, give v a cell of its own, and refine."""
    cdef int i, end = cells.graph.n
    cells.n_cells = cells.trace = 0
    for i in range(end - 1, -1, -1):
        if cells.opened[i] > depth:
            cells.opened[i] = NEVER
        else:
            cells.end[i], end = end, i
            cells.n_cells += 1
    for i in range(cells.graph.n):
        end = i if cells.opened[i] <= depth else end
        cells.start_of[cells.members[i]] = end
    for i in range(start, cells.end[start]):
        cells.keys[i] = cells.members[i] != v
    pay(cells, cells.graph.n)
    split_cell(cells, start, depth + 1)
    return refine(cells, depth + 1, course)
