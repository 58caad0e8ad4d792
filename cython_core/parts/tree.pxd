# The decomposition tree of a graph. Each node is a module: a set of vertices that all have the
# same neighbours outside it. So a best solution uses a best solution of a module, or none of it.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint8_t

from cython_core.common.bitset cimport vertex_t

cdef enum Kind:
    LEAF
    SUM  # A solution may use all children at once.
    MAX  # A solution lies within one child.
    QUOTIENT  # The children are the weighted vertices of a smaller graph, which must be searched.

# A node's children are consecutive, and come after it.
cdef struct Node:
    int start  # Its vertices are order[start:start + size].
    int size
    int first_child
    int n_children
    uint8_t kind
    uint8_t picked  # It is part of its parent's best solution.
    uint8_t is_fresh  # The quotient has been tried on its children's present values.
    int64_t value
    int64_t bound
    int64_t floor  # A solution of this value or less is of no use to the whole graph.
    int64_t goal  # The value at which the whole graph reaches its target.
    int64_t assumed  # The weight that it had when its parent's quotient was last tried.
    int64_t cap  # A bound on the quotient with those weights.

cdef struct Tree:
    Node* nodes
    int n_nodes
    vertex_t* order


cdef inline Tree* tree_of(object decomposition) except NULL:
    return <Tree*>PyCapsule_GetPointer(decomposition.capsule, "maxclique.tree")


cdef inline Node* children(const Tree* tree, const Node* node) noexcept nogil:
    return tree.nodes + node.first_child


cdef inline int64_t assume_values(const Tree* tree, Node* node) noexcept nogil:
    """Make the children's values the weights of the quotient. Returns the weight, if all have
    the same, and otherwise 0."""
    cdef Node* child = children(tree, node)
    cdef int64_t total = 0, common = child.value
    cdef bint has_changed = False
    cdef int i
    for i in range(node.n_children):
        has_changed |= child[i].assumed != child[i].value
        child[i].assumed = child[i].value
        total += child[i].value
        common = common if child[i].value == common else 0
    if has_changed:
        node.cap = total
    node.is_fresh = True
    return common


cdef inline int64_t slack_of(const Tree* tree, const Node* node) noexcept nogil:
    """The most that the children can add to the weights that the quotient assumes."""
    cdef const Node* child = children(tree, node)
    cdef int64_t slack = 0
    cdef int i
    for i in range(node.n_children):
        slack += child[i].bound - child[i].assumed
    return slack


cdef inline void pick(const Tree* tree, Node* node, const vertex_t* chosen,
                      int size) noexcept nogil:
    """Keep this solution of the quotient, given as ranks of children, if it is the best so far."""
    cdef Node* child = children(tree, node)
    cdef int64_t value = 0
    cdef int i
    for i in range(size):
        value += child[chosen[i]].value
    if value <= node.value:
        return
    node.value = value
    for i in range(node.n_children):
        child[i].picked = False
    for i in range(size):
        child[chosen[i]].picked = True
