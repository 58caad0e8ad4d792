"""Solving the many small quotients of a decomposition in one loop."""

from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from cython_core.common cimport bitset as b
from cython_core.common.adjacency cimport Adjacency, adjacency_of, neighbours_among
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.control cimport NODES, Control, control_of, open_meter, settle, step
from cython_core.common.matrix cimport Matrix, invert, row
from cython_core.common.memory cimport reserve, reserve_raw
from cython_core.exact.repack cimport level_size, level_width
from cython_core.exact.search cimport Search, explore, new_search, open_root
from cython_core.parts.tree cimport (
    Node, Tree, assume_values, children, pick, slack_of, tree_of)


cdef class PieceSolver:
    """One thread's memory for quotients of up to `widest` vertices."""

    cdef Tree* tree
    cdef Adjacency graph
    cdef bint is_independent
    cdef int widest
    cdef Control* control  # Set afresh for each quotient.
    cdef Search* search
    cdef word_t* bits
    cdef word_t* present
    cdef int* rank
    cdef vertex_t* hits
    cdef int64_t* weights
    cdef list memory

    def __cinit__(self, decomposition, storage, bint is_independent, int widest, search_control,
                  bint use_pext):
        own_control = search_control.side_search(widest)
        own_control.forget_goal()
        self.memory = memory = [decomposition, storage, own_control]
        self.tree, self.graph = tree_of(decomposition), adjacency_of(storage)
        self.is_independent, self.widest = is_independent, widest
        self.control = control_of(own_control)
        self.search = new_search(widest, self.control, use_pext, memory)
        self.search.frames.size = self.search.frames.value = 0
        self.bits = <word_t*>reserve_raw(memory, level_size(widest), sizeof(word_t))
        self.present = <word_t*>reserve(memory, b.words_for(self.graph.n), sizeof(word_t))
        self.rank = <int*>reserve_raw(memory, self.graph.n, sizeof(int))
        self.hits = <vertex_t*>reserve_raw(memory, widest + 1, sizeof(vertex_t))
        self.weights = <int64_t*>reserve_raw(memory, widest, sizeof(int64_t))

    cdef Matrix conflicts(self, const Node* node) noexcept nogil:
        """Which children of the node exclude each other."""
        cdef const Node* child = children(self.tree, node)
        cdef Matrix apart = Matrix(self.bits, node.n_children, level_width(node.n_children))
        cdef int i, j, v
        cdef int64_t work = 0
        b.clear(apart.bits, apart.n * apart.words)
        for i in range(apart.n):
            v = self.tree.order[child[i].start]
            for j in range(neighbours_among(&self.graph, v, self.present, self.hits, &work)):
                b.insert(row(&apart, i), self.rank[self.hits[j]])
                b.insert(row(&apart, self.rank[self.hits[j]]), i)
            b.insert(self.present, v)
            self.rank[v] = i
        for i in range(apart.n):
            b.discard(self.present, self.tree.order[child[i].start])
        if not self.is_independent:
            invert(&apart)
        return apart

    cdef bint attempt(self, Node* node) noexcept nogil:
        """Whether the search of the quotient ran to its end."""
        cdef Search* search = self.search
        cdef Control* control = self.control
        cdef Matrix apart = self.conflicts(node)
        cdef int64_t common = assume_values(self.tree, node), unit = max(common, 1)
        cdef int i
        for i in range(0 if common else apart.n):
            self.weights[i] = children(self.tree, node)[i].value
        control.weights = search.splitting.weights = NULL if common else self.weights
        control.best = max(node.value, node.floor - slack_of(self.tree, node)) // unit
        control.size = control.improvements = 0
        b.fill(search.frames.candidates, apart.n, apart.words)
        if open_root(search, &apart, apart.n, NULL):
            explore(search, INT64_MAX)
        pick(self.tree, node, control.vertices, control.size)
        if search.depth < 0:
            node.cap = min(node.cap, control.best * unit)
        return search.depth < 0

    def solve(self, const int[::1] nodes, uint8_t[::1] solved, int64_t allowance):
        """Give each quotient `allowance` search nodes, and flag those for which that is enough."""
        cdef Search* search = self.search
        cdef int i
        with nogil:
            search.meter = open_meter(self.control, NODES, 0)
            for i in range(nodes.shape[0]):
                if self.tree.nodes[nodes[i]].n_children <= self.widest:
                    settle(&search.meter)
                    search.meter.quota = allowance
                    if not step(&search.meter):
                        break
                    solved[i] = self.attempt(self.tree.nodes + nodes[i])
            settle(&search.meter)
