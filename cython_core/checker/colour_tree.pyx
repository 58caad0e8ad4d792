# cython: boundscheck=True
"""Checks a colour tree: branches on vertices, with leaves by colour classes.

A node has chosen some weight, and has candidates. It may end once each candidate is covered by its
colouring or has had a branch. The tree's bound is the highest that any of its nodes shows.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from cython_core.checker cimport reading as r
from cython_core.checker.reading cimport Cursor, below, cursor_of, number, refuse

import numpy as np

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static __inline int lowest_bit(uint64_t x)
    { unsigned long i; _BitScanForward64(&i, x); return i; }
    #else
    #define lowest_bit __builtin_ctzll
    #endif
    """
    int lowest_bit(uint64_t word) noexcept

# Vertices are numbered from 0 within the latest REORDER. A set has one bit for each.
cdef struct Node:
    int n, words
    uint64_t* conflicts  # A set for each vertex.
    int64_t* weights
    uint64_t* spare  # Where the memory of the next REORDER begins.
    uint64_t* candidates
    uint64_t* covered
    int64_t chosen

# Every solution misses at least `slack` classes of a group. A plain class is a group of one.
cdef struct Class:
    int64_t share
    int group  # The class that holds the following numbers for it.
    int size, slack, n_listed, n_missed
    bint is_listed


cdef inline bint has(const uint64_t* members, int v) noexcept:
    return members[v >> 6] >> (v & 63) & 1


cdef inline void flip(uint64_t* members, int v) noexcept:
    members[v >> 6] ^= <uint64_t>1 << (v & 63)


cdef inline bint lies_in(const uint64_t* some, const uint64_t* others, int words) noexcept:
    cdef int w
    for w in range(words):
        if some[w] & ~others[w]:
            return False
    return True


cdef inline int list_of(const uint64_t* members, int words, int* out) noexcept:
    cdef int w, size = 0
    cdef uint64_t rest
    for w in range(words):
        rest = members[w]
        while rest:
            out[size], size, rest = 64 * w + lowest_bit(rest), size + 1, rest & (rest - 1)
    return size


@cython.final
cdef class ColourTree:
    """Checks any number of trees in one graph, whose lists may name a pair at only one end."""

    cdef Cursor* cursor
    cdef object reader, require_memory, memory
    cdef const int64_t[::1] offsets, weights
    cdef const int[::1] neighbours
    cdef int[::1] place  # One above a vertex's number in the tree.
    cdef bint lists_conflicts
    cdef int capacity, n_classes
    cdef Node* nodes
    cdef Class* classes
    cdef uint64_t* sets  # Two for each node, three for scratch, and one for each class.
    cdef uint64_t* scratch
    cdef uint64_t* levels
    cdef uint64_t* levels_end
    cdef int64_t* owed
    cdef int* listed
    cdef int* pending
    cdef int64_t bound

    def __cinit__(self, reader, graph, require_memory):
        self.reader, self.cursor, self.require_memory = reader, cursor_of(reader), require_memory
        self.offsets, self.neighbours, self.weights = graph.offsets, graph.neighbours, graph.weights
        self.lists_conflicts, self.capacity = graph.lists_conflicts, -1
        self.place = np.zeros(len(graph.weights), np.int32)

    cdef void* allocate(self, size_t size) except NULL:
        cdef uint64_t[::1] block = np.empty(size // 8 + 1, np.uint64)
        self.memory.append(block)
        return &block[0]

    cdef reserve(self, size_t n):
        cdef size_t words = n // 64 + 1, room = 32 * n * (words + 1) + (1 << 20)
        self.require_memory(32 * n * words, f"a colour tree on {n:,} vertices")
        self.memory, self.capacity = [], -1
        self.nodes = <Node*>self.allocate((n + 1) * sizeof(Node))
        self.classes = <Class*>self.allocate((2 * n + 1) * sizeof(Class))
        self.sets = <uint64_t*>self.allocate(8 * words * (4 * n + 6))
        self.levels = <uint64_t*>self.allocate(8 * room)
        self.owed = <int64_t*>self.allocate(8 * n)
        self.listed = <int*>self.allocate(4 * (2 * n + 1))
        self.pending = <int*>self.allocate(4 * (2 * n + 1))
        self.scratch, self.levels_end = self.sets + 2 * words * (n + 1), self.levels + room
        self.capacity = <int>n

    cdef int begin_level(self, Node* node, int n) except -1:
        """Give the node n candidates without conflicts, none of them covered."""
        cdef int v
        node.n, node.words, node.conflicts = n, (n + 63) // 64, node.spare
        if <int64_t>n * (node.words + 1) > self.levels_end - node.spare:
            refuse("too many REORDER steps lie on one path")
        if n > 4096:
            self.require_memory(8 * <int64_t>n * node.words, f"a matrix of {n:,} vertices")
        node.weights = <int64_t*>node.conflicts + <size_t>n * node.words
        node.spare = <uint64_t*>node.weights + n
        memset(node.conflicts, 0, 8 * <size_t>n * node.words)
        memset(node.candidates, 0, 8 * node.words)
        memset(node.covered, 0, 8 * node.words)
        for v in range(n):
            flip(node.candidates, v)
        return 0

    cdef load(self, const int[::1] vertices):
        cdef int i, j, w, n = vertices.shape[0]
        cdef int64_t at
        if n > self.capacity:
            self.reserve(n)
        cdef Node* root = self.nodes
        root[0] = Node(0, 0, NULL, NULL, self.levels, self.sets, self.sets + n // 64 + 1, 0)
        self.begin_level(root, n)
        for i in range(n):
            if self.place[vertices[i]]:
                refuse("a vertex is listed twice")
            self.place[vertices[i]], root.weights[i] = i + 1, self.weights[vertices[i]]
        for i in range(n):
            for at in range(self.offsets[vertices[i]], self.offsets[vertices[i] + 1]):
                j = self.place[self.neighbours[at]] - 1
                if j >= 0:
                    self.row(root, i)[j >> 6] |= <uint64_t>1 << (j & 63)
                    self.row(root, j)[i >> 6] |= <uint64_t>1 << (i & 63)
        for i in range(n):
            self.place[vertices[i]] = 0
            if not self.lists_conflicts:
                for w in range(root.words):
                    self.row(root, i)[w] ^= root.candidates[w]
                flip(self.row(root, i), i)

    cdef inline uint64_t* row(self, const Node* node, int v) noexcept:
        return node.conflicts + <size_t>v * node.words

    cdef inline uint64_t* members(self, const Node* node, int colour) noexcept:
        return self.scratch + <size_t>(3 + colour) * node.words

    cdef inline int candidate(self, const Node* node) except -1:
        cdef int v = below(self.cursor, node.n)
        return v if has(node.candidates, v) else refuse(f"vertex {v} is no candidate")

    def check(self, vertices):
        """Reads one tree. Returns its bound on the solutions among these vertices."""
        self.load(vertices)
        cdef Node* node = self.nodes
        cdef int64_t step
        self.bound = self.n_classes = 0
        while True:
            step = number(self.cursor)
            if step == r.COLOUR:
                self.colour(node, number(self.cursor))
            elif step == r.CONFLICT or step == r.JOIN:
                self.pay(node, step, self.candidate(node))
            elif step == r.LEAVE:
                self.leave(node, self.candidate(node))
            else:
                self.n_classes = 0
                if step == r.BRANCH:
                    self.branch(node, self.candidate(node))
                    node += 1
                elif step == r.SIMPLICIAL:
                    self.take_simplicial(node, self.candidate(node))
                elif step == r.REORDER:
                    self.reorder(node)
                elif step != r.END:
                    refuse(f"a colour tree has no step {step}")
                elif not lies_in(node.candidates, node.covered, node.words):
                    refuse("a node ends with a candidate that is not covered")
                else:
                    self.bound = max(self.bound, node.chosen)
                    if node == self.nodes:
                        return self.bound
                    node -= 1

    cdef void branch(self, Node* node, int v) noexcept:
        """The child holds v, and the node goes on without it."""
        cdef Node* child = node + 1
        cdef int w
        flip(node.candidates, v)
        child[0] = node[0]
        child.candidates = node.covered + node.words
        child.covered, child.chosen = child.candidates + node.words, node.chosen + node.weights[v]
        for w in range(node.words):
            child.candidates[w], child.covered[w] = node.candidates[w] & ~self.row(node, v)[w], 0

    cdef int take_simplicial(self, Node* node, int v) except -1:
        """A solution holds at most one rival of v, and loses nothing by holding v instead."""
        cdef uint64_t* rivals = self.scratch
        cdef int i, u, w
        for w in range(node.words):
            rivals[w], node.covered[w] = node.candidates[w] & self.row(node, v)[w], 0
        for i in range(list_of(rivals, node.words, self.listed)):
            u = self.listed[i]
            flip(rivals, u)
            flip(node.candidates, u)
            if (node.weights[u] > node.weights[v]
                    or not lies_in(rivals, self.row(node, u), node.words)):
                refuse(f"vertex {v} is not simplicial, or has a heavier rival")
        flip(node.candidates, v)
        node.chosen += node.weights[v]
        return 0

    cdef int reorder(self, Node* node) except -1:
        cdef Node old = node[0]
        cdef uint64_t* everyone = self.scratch
        cdef uint64_t* was_covered = everyone + old.words
        cdef uint64_t rest
        cdef int i, w, n = below(self.cursor, old.n + 1)
        cdef int64_t* new_number = self.owed
        memcpy(everyone, old.candidates, 8 * old.words)
        memcpy(was_covered, old.covered, 8 * old.words)
        for i in range(n):
            self.listed[i] = self.candidate(node)
            new_number[self.listed[i]] = i
            flip(node.candidates, self.listed[i])
        if list_of(node.candidates, old.words, self.pending):
            refuse("a new order leaves a candidate out")
        self.begin_level(node, n)
        for i in range(n):
            node.weights[i] = old.weights[self.listed[i]]
            if has(was_covered, self.listed[i]):
                flip(node.covered, i)
            for w in range(old.words):
                rest = self.row(&old, self.listed[i])[w] & everyone[w]
                while rest:
                    flip(self.row(node, i), <int>new_number[64 * w + lowest_bit(rest)])
                    rest &= rest - 1
        return 0

    cdef void colour(self, Node* node, int64_t room) noexcept:
        """Spend up to `room` on greedy classes. Each pays its share to all of its members."""
        cdef int i, v, w, later, size, words = node.words, colour = 0
        cdef uint64_t* unpaid = self.scratch
        cdef uint64_t* fitting = unpaid + words
        cdef uint64_t* members
        cdef int64_t* owed = self.owed
        cdef int* listed = self.listed
        cdef int64_t share, spent = 0
        cdef int n_unpaid = list_of(node.candidates, words, listed)
        for i in range(n_unpaid):
            owed[listed[i]] = node.weights[listed[i]]
        for w in range(words):
            unpaid[w] = node.candidates[w]
        while spent < room and n_unpaid:
            members, share, size = self.members(node, colour), room - spent, 0
            for w in range(words):
                fitting[w], members[w] = unpaid[w], 0
            for w in range(words):
                while fitting[w]:
                    v = listed[size] = 64 * w + lowest_bit(fitting[w])
                    flip(members, v)
                    size, share = size + 1, min(share, owed[v])
                    for later in range(w, words):
                        fitting[later] &= self.row(node, v)[later]
            for i in range(size):
                v = listed[i]
                owed[v] -= share
                unpaid[v >> 6] ^= <uint64_t>(owed[v] == 0) << (v & 63)
                n_unpaid -= owed[v] == 0
            self.classes[colour] = Class(share, colour, 1, 0, 0, 0, False)
            spent, colour = spent + share, colour + 1
        self.n_classes, self.bound = colour, max(self.bound, node.chosen + spent)
        for w in range(words):
            node.covered[w] = node.candidates[w] & ~unpaid[w]
        for i in range(list_of(unpaid, words, listed)):
            if owed[listed[i]] < node.weights[listed[i]]:  # What is paid in part is not paid.
                self.leave(node, listed[i])

    cdef void leave(self, Node* node, int v) noexcept:
        cdef int colour
        for colour in range(self.n_classes):
            self.members(node, colour)[v >> 6] &= ~(<uint64_t>1 << (v & 63))
        node.covered[v >> 6] &= ~(<uint64_t>1 << (v & 63))
        self.owed[v] = node.weights[v]

    cdef int pay(self, Node* node, int64_t step, int v) except -1:
        cdef int colour
        cdef int64_t amount
        if has(node.covered, v) or not self.n_classes:
            refuse(f"vertex {v} is covered already, or the node has no classes")
        if step == r.CONFLICT:
            amount = number(self.cursor)
            self.take_from_groups(node, v, amount)
        else:
            colour = below(self.cursor, self.n_classes)
            if self.classes[self.classes[colour].group].size > 1 or not lies_in(
                    self.members(node, colour), self.row(node, v), node.words):
                refuse(f"vertex {v} cannot join class {colour}")
            flip(self.members(node, colour), v)
            amount = self.classes[colour].share
        self.owed[v] -= amount
        if self.owed[v] <= 0:
            flip(node.covered, v)
        return 0

    cdef int take_from_groups(self, Node* node, int v, int64_t amount) except -1:
        """A solution with v misses one more class of these groups, so v may use their shares."""
        cdef Class* classes = self.classes
        cdef int i, colour, size = 0, slack = 1, new = self.n_classes
        cdef bint merges = new < 2 * node.n
        while (colour := below(self.cursor, new + 1) - 1) >= 0:
            if classes[colour].is_listed:
                refuse(f"class {colour} is listed twice")
            classes[colour].is_listed, self.listed[size], size = True, colour, size + 1
        if not size:
            for size in range(new):
                self.listed[size] = size
            size = new
        for i in range(size):
            classes[classes[self.listed[i]].group].n_listed += 1
        for i in range(size):
            colour = self.listed[i]
            if classes[classes[colour].group].n_listed < classes[classes[colour].group].size:
                refuse(f"class {colour} is listed without all of its group")
            if classes[colour].share < amount:
                refuse(f"class {colour} has too small a share")
            merges &= classes[colour].share == amount
            slack += classes[colour].slack if classes[colour].group == colour else 0
        if not self.propagation_fails(node, v, size):
            refuse(f"unit propagation from vertex {v} finds no conflict")
        for i in range(size):
            colour = self.listed[i]
            classes[colour].is_listed = classes[colour].n_listed = classes[colour].n_missed = 0
            if merges:
                classes[colour].group = new
            else:
                classes[colour].share -= amount
        if merges:
            classes[new] = Class(amount, new, size + 1, slack, 0, 0, False)
            memset(self.members(node, new), 0, 8 * node.words)
            flip(self.members(node, new), v)
            self.n_classes += 1
        return 0

    cdef bint propagation_fails(self, const Node* node, int v, int size) noexcept:
        """Suppose that a solution holds v, and misses no more classes than the slacks say."""
        cdef uint64_t* possible = self.scratch
        cdef uint64_t some
        cdef Class* group
        cdef int i, w, u = 0, colour, count, before = size + 1
        for w in range(node.words):
            possible[w] = ~self.row(node, v)[w]
        for i in range(size):
            self.pending[i] = self.listed[size - 1 - i]
        while size < before:
            before, size = size, 0
            for i in range(before):
                colour, count = self.pending[i], 0
                group = self.classes + self.classes[colour].group
                for w in range(node.words):
                    some = self.members(node, colour)[w] & possible[w]
                    if some:
                        count, u = count + 1 + (some & (some - 1) != 0), 64 * w + lowest_bit(some)
                if count == 0:
                    group.n_missed += 1
                    if group.n_missed > group.slack:
                        return True
                elif count == 1 and group.n_missed == group.slack:
                    for w in range(node.words):
                        possible[w] &= ~self.row(node, u)[w]
                else:
                    self.pending[size], size = colour, size + 1
        return False
