"""Building a graph's decomposition tree, and passing values and bounds along it."""

cimport cython
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.string cimport memcpy

from cython_core.common.adjacency cimport adjacency_of
from cython_core.common.bitset cimport vertex_t
from cython_core.common.control cimport control_of, stopped_after, weight_of
from cython_core.common.memory cimport reserve_raw
from cython_core.parts.grouping cimport Grouping, co_components, components, reserve_grouping
from cython_core.parts.modules cimport Refinement, maximal_modules, reserve_refinement
from cython_core.parts.tree cimport (
    LEAF, MAX, QUOTIENT, SUM, Kind, Node, Tree, assume_values, children, pick, slack_of)

import numpy as np


@cython.final
cdef class Decomposition:
    """The best known value and a bound for each module of a graph. Weights must be positive."""

    cdef Tree tree
    cdef list memory
    cdef int* stack
    cdef bint is_dense  # A matrix whose complement has the shorter lists.
    cdef readonly object capsule, order

    def build(self, storage, bint is_independent, bint finds_modules, search_control):
        """Without `finds_modules`, the root's children are the components, each left whole.

        False if the search was stopped first.
        """
        cdef Grouping graph
        cdef Refinement refinement
        cdef int index = 0
        cdef Kind apart = SUM if is_independent else MAX
        cdef list scratch = []
        graph.graph, graph.control = adjacency_of(storage), control_of(search_control)
        graph.work, graph.is_stopped = 0, False
        reserve_grouping(&graph, scratch)
        reserve_refinement(&refinement, graph.graph.n if finds_modules else 0, scratch)
        self.allot(graph.graph.n)
        self.is_dense = graph.graph.is_matrix and 4 * storage.n_edges > storage.n_vertices ** 2
        with nogil:
            while index < self.tree.n_nodes and not graph.is_stopped:
                graph.is_stopped = stopped_after(graph.control, &graph.work, 8)
                self.expand(self.tree.nodes + index, &graph, &refinement, apart, finds_modules)
                index += 1
        return not graph.is_stopped

    cdef int allot(self, int n) except -1:
        self.memory = []
        self.order = np.arange(n, dtype=np.int32)
        cdef vertex_t[::1] order = self.order
        self.tree.order = &order[0]
        self.tree.nodes = <Node*>reserve_raw(self.memory, 2 * <size_t>n, sizeof(Node))
        self.stack = <int*>reserve_raw(self.memory, n, sizeof(int))
        self.add_node(0, n, LEAF)
        self.capsule = PyCapsule_New(&self.tree, "maxclique.tree", NULL)
        return 0

    cdef inline void add_node(self, int start, int size, Kind parent_kind) noexcept nogil:
        """Until it is expanded, a node carries its parent's kind."""
        self.tree.nodes[self.tree.n_nodes] = Node(
            start, size, 0, 0, parent_kind, False, False, 0, INT64_MAX, 0, INT64_MAX, 0, 0)
        self.tree.n_nodes += 1

    cdef void expand(self, Node* node, Grouping* graph, Refinement* refinement, Kind apart,
                     bint finds_modules) noexcept nogil:
        cdef vertex_t* vertices = self.tree.order + node.start
        cdef Kind above = <Kind>node.kind, together = MAX if apart == SUM else SUM
        cdef int i, count = 1
        if node.size == 1:
            node.kind = LEAF
            node.value = node.bound = weight_of(graph.control, vertices[0])
            return
        if above != apart:
            node.kind, count = apart, components(graph, vertices, node.size)
        if finds_modules and count == 1 and above != together and not graph.is_stopped:
            if not self.is_surely_co_connected(graph, vertices, node.size):
                node.kind, count = together, co_components(graph, vertices, node.size)
        if finds_modules and count == 1 and not graph.is_stopped:
            graph.graph.is_inverted = self.is_dense  # A graph has the modules of its complement.
            node.kind, count = QUOTIENT, maximal_modules(graph, refinement, vertices, node.size)
            graph.graph.is_inverted = False
        if graph.is_stopped:
            return
        node.first_child = self.tree.n_nodes
        if not finds_modules and above == apart:
            node.kind, node.n_children = QUOTIENT, node.size
            for i in range(node.size):
                self.add_node(node.start + i, 1, QUOTIENT)
            return
        node.n_children = count
        memcpy(vertices, graph.grouped, node.size * sizeof(vertex_t))
        for i in range(count):
            self.add_node(node.start + graph.cuts[i], graph.cuts[i + 1] - graph.cuts[i],
                          <Kind>node.kind)

    cdef bint is_surely_co_connected(self, Grouping* graph, const vertex_t* vertices,
                                     int size) noexcept nogil:
        """A quick test on a dense matrix. It groups in another order than checkpoints know."""
        graph.graph.is_inverted = self.is_dense
        cdef bint is_connected = self.is_dense and components(graph, vertices, size) == 1
        graph.graph.is_inverted = False
        return is_connected

    @property
    def n_nodes(self):
        return self.tree.n_nodes

    def start_from(self, const vertex_t[::1] solution):
        """Give each module its share of a solution of the graph, or else a single vertex."""
        cdef uint8_t[::1] is_chosen = np.zeros(self.tree.nodes.size, np.uint8)
        cdef Node* node
        cdef int i, index
        with nogil:
            for i in range(solution.shape[0]):
                is_chosen[solution[i]] = True
            for index in range(self.tree.n_nodes - 1, -1, -1):
                node = self.tree.nodes + index
                node.picked = node.kind == LEAF and is_chosen[self.tree.order[node.start]]
                for i in range(node.n_children):
                    node.picked |= children(&self.tree, node)[i].picked
                if node.n_children and not node.picked:
                    children(&self.tree, node).picked = True

    def evaluate(self, int64_t to_beat, int64_t target):
        """Pass values and bounds up, and floors and goals down. Returns the root's first two."""
        cdef Node* root = self.tree.nodes
        cdef int index
        with nogil:
            for index in range(self.tree.n_nodes - 1, -1, -1):
                if root[index].n_children:
                    combine(root + index, children(&self.tree, root + index))
            root.floor, root.goal = to_beat, target
            for index in range(self.tree.n_nodes):
                if root[index].n_children:
                    share_out(root + index, children(&self.tree, root + index))
        return root.value, root.bound

    def untried(self):
        """The open quotients whose weights are new, but for those above another such one."""
        found = np.empty(self.tree.nodes.size, np.int32)
        cdef int[::1] listed = found
        cdef uint8_t[::1] waits = np.zeros(self.tree.n_nodes, np.uint8)
        cdef Node* node
        cdef int i, index, count = 0
        with nogil:
            for index in range(self.tree.n_nodes - 1, -1, -1):
                node = self.tree.nodes + index
                for i in range(node.first_child, node.first_child + node.n_children):
                    waits[index] |= waits[i]
                if (node.kind == QUOTIENT and not node.is_fresh and node.bound > node.floor
                        and not waits[index]):
                    listed[count], waits[index] = index, True
                    count += 1
        return found[:count][::-1].copy()

    def width(self, int index):
        return self.tree.nodes[index].n_children

    def widest_quotient(self):
        cdef int index, widest = 0
        for index in range(self.tree.n_nodes):
            if self.tree.nodes[index].kind == QUOTIENT:
                widest = max(widest, self.tree.nodes[index].n_children)
        return widest

    def quotient(self, int index):
        """One vertex of each child, and the children's values, which it now assumes."""
        cdef Node* node = self.tree.nodes + index
        cdef Node* child = children(&self.tree, node)
        outcome = np.empty(node.n_children, np.int32), np.empty(node.n_children, np.int64)
        cdef vertex_t[::1] vertices = outcome[0]
        cdef int64_t[::1] weights = outcome[1]
        cdef int i
        assume_values(&self.tree, node)
        for i in range(node.n_children):
            vertices[i], weights[i] = self.tree.order[child[i].start], child[i].value
        return outcome

    def terms(self, int index):
        """The value that a quotient must beat and the one that it aims for, and its bound.

        None if there is nothing left to find with the weights that it assumes.
        """
        cdef Node* node = self.tree.nodes + index
        if node.bound <= node.floor or not node.is_fresh:
            return None
        return max(node.floor - slack_of(&self.tree, node), 0), node.goal, node.cap

    def picks(self, int index):
        """The ranks of the children in a node's best solution."""
        cdef Node* node = self.tree.nodes + index
        found = np.empty(node.n_children + 1, np.int32)
        cdef int[::1] ranks = found
        cdef int i, count = 0
        for i in range(node.n_children):
            ranks[count] = i
            count += children(&self.tree, node)[i].picked
        return found[:count]

    def record(self, int index, const vertex_t[::1] ranks, int64_t bound):
        """Take a solution of a quotient, and a bound that holds for the weights that it assumes.

        Returns whether either is news.
        """
        cdef Node* node = self.tree.nodes + index
        cdef int64_t value = node.value, cap = node.cap
        if ranks.shape[0]:
            pick(&self.tree, node, &ranks[0], ranks.shape[0])
        node.cap = min(cap, bound)
        return node.value > value or node.cap < cap

    def solution(self, int index=0, bint of_each_child=False):
        """The vertices of a node's best solution, or of its children's one after another."""
        cdef Node* node = self.tree.nodes + index
        found = np.empty(node.size, np.int32)
        cdef vertex_t[::1] vertices = found
        cdef int i, size = 0, height = 1
        with nogil:
            self.stack[0] = index
            while height:
                height -= 1
                node = self.tree.nodes + self.stack[height]
                if node.kind == LEAF:
                    vertices[size] = self.tree.order[node.start]
                    size += 1
                for i in range(node.first_child + node.n_children - 1, node.first_child - 1, -1):
                    if of_each_child or self.tree.nodes[i].picked:
                        self.stack[height] = i
                        height += 1
                of_each_child = False
        return found[:size]

    def state(self):
        """Each node's number of children, whether it is picked, and its bound."""
        cdef int index, n = self.tree.n_nodes
        outcome = np.empty(n, np.int32), np.empty(n, np.uint8), np.empty(n, np.int64)
        cdef int[::1] n_children = outcome[0]
        cdef uint8_t[::1] picked = outcome[1]
        cdef int64_t[::1] bounds = outcome[2]
        for index in range(n):
            n_children[index] = self.tree.nodes[index].n_children
            picked[index] = self.tree.nodes[index].picked
            bounds[index] = self.tree.nodes[index].bound
        return outcome

    def restore(self, const uint8_t[::1] picked, const int64_t[::1] bounds):
        """Take over the `state` of a tree of the same shape."""
        cdef int index
        for index in range(self.tree.n_nodes):
            self.tree.nodes[index].picked = picked[index]
            self.tree.nodes[index].bound = bounds[index]


cdef inline void combine(Node* node, Node* child) noexcept nogil:
    cdef int64_t value = 0, bound = 0
    cdef int i, best = 0
    if node.kind == SUM:
        for i in range(node.n_children):
            child[i].picked = True
            value += child[i].value
            bound += child[i].bound
    elif node.kind == MAX:
        for i in range(node.n_children):
            child[i].picked = False
            best = i if child[i].value > child[best].value else best
            bound = max(bound, child[i].bound)
        child[best].picked, value = True, child[best].value
    else:
        bound = node.cap
        for i in range(node.n_children):
            value += child[i].value if child[i].picked else 0
            bound += child[i].bound - child[i].assumed
            node.is_fresh &= child[i].assumed == child[i].value
    node.value, node.bound = value, max(value, min(node.bound, bound))


cdef inline void share_out(Node* node, Node* child) noexcept nogil:
    cdef int64_t total = 0
    cdef int i
    node.floor = max(node.floor, node.value)
    for i in range(node.n_children):
        total += child[i].bound
    for i in range(node.n_children):
        if node.bound <= node.floor:
            child[i].floor = child[i].bound
        elif node.kind == SUM:
            child[i].floor = node.floor - (total - child[i].bound)
            child[i].goal = node.goal - (node.value - child[i].value)
        elif node.kind == MAX:
            child[i].floor, child[i].goal = node.floor, node.goal
