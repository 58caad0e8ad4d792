"""One call from a graph of up to 32 vertices to its checked answer.

There the search takes about a microsecond, and all the rest is the cost of a call. So this has
its own small search, Tomita's MCQ with each class counted at its heaviest vertex, and builds the
`Result` itself.
"""

from libc.math cimport ceil, frexp, ldexp
from libc.stdint cimport int64_t, uint8_t

from cython_core.common.bitset cimport bit, low_bits, lowest, word_t
from cython_core.common.control cimport now

from math import fsum

import numpy as np

from maxclique.result import Effort, Result, Stats

cpdef enum:
    MOST_VERTICES = 32

cdef struct Node:
    word_t clique, candidates
    int64_t weight
    int n_branches
    uint8_t[MOST_VERTICES] branches
    int64_t[MOST_VERTICES] bounds  # On the candidates up to each branch.

cdef struct Search:
    word_t[MOST_VERTICES] adjacent
    int64_t[MOST_VERTICES] weights
    Node[MOST_VERTICES + 1] stack
    word_t best
    int64_t best_weight, nodes

cdef object new_object = object.__new__, set_attribute = object.__setattr__
cdef object index_type = np.dtype(np.int32), from_buffer = np.frombuffer


cdef void colour(const Search* search, Node* node) noexcept nogil:
    cdef word_t free, left = node.candidates
    cdef int64_t heaviest, total = node.weight
    cdef int v
    node.n_branches = 0
    while left:
        free, heaviest = left, 0
        while free:
            v = lowest(free)
            left ^= bit(v)
            free &= left & ~search.adjacent[v]
            heaviest = max(heaviest, search.weights[v])
            node.branches[node.n_branches], node.bounds[node.n_branches] = v, total + heaviest
            node.n_branches += total + heaviest > search.best_weight
        total += heaviest


cdef void explore(Search* search, word_t candidates) noexcept nogil:
    cdef Node* node = search.stack
    cdef Node* child
    cdef int v
    search.best = search.best_weight = search.nodes = node.clique = node.weight = 0
    node.candidates = candidates
    colour(search, node)
    while True:
        if not node.n_branches or node.bounds[node.n_branches - 1] <= search.best_weight:
            if node == search.stack:
                return
            node -= 1
            continue
        node.n_branches -= 1
        v, child = node.branches[node.n_branches], node + 1
        node.candidates ^= bit(v)
        child.clique, child.weight = node.clique | bit(v), node.weight + search.weights[v]
        child.candidates = node.candidates & search.adjacent[v]
        search.nodes += 1
        if child.weight > search.best_weight:
            search.best, search.best_weight = child.clique, child.weight
        colour(search, child)
        node = child


cdef bint load_weights(Search* search, weights, int n) except -1:
    """As `_graphs/weights.py` makes integers of them. False for any that need its care."""
    cdef const int64_t[::1] whole
    cdef const double[::1] real
    cdef double total = 0
    cdef int v, exponent = 0
    if weights.dtype.kind != "f":
        whole = weights
        for v in range(n):
            if not -1e17 < whole[v] < 1e17:
                return False
            search.weights[v] = max(whole[v], 0)
        return True
    real = weights
    for v in range(n):
        if real[v] and not 1e-100 < abs(real[v]) < 1e100:
            return False
        total += max(real[v], 0.0)
    frexp(total, &exponent)
    for v in range(n):
        search.weights[v] = <int64_t>ceil(ldexp(max(real[v], 0.0), 61 - exponent))
    return True


def solve(const word_t[:, ::1] rows, labels, weights, str problem, str isa, double spent):
    """The `Result`, or None if the weights are unusual. `spent` is the call's time so far."""
    cdef double started = now() - spent
    cdef Search search
    cdef int[MOST_VERTICES] members
    cdef int v, size = 0, n = <int>rows.shape[0]
    cdef bint is_cover = problem == "vertex-cover", is_clique = problem == "clique"
    cdef word_t candidates = 0, everything = low_bits(n)
    if n > MOST_VERTICES or (is_cover and weights is not None and weights.dtype.kind == "f"):
        return None
    for v in range(n):
        search.adjacent[v] = rows[v, 0] if is_clique else everything & ~rows[v, 0] & ~bit(v)
        search.weights[v] = 1
    if weights is not None and not load_weights(&search, weights, n):
        return None
    for v in range(n):
        candidates |= <word_t>(search.weights[v] > 0) << v
    explore(&search, candidates)
    for v in range(n):
        if search.best & bit(v) and rows[v, 0] & search.best != (search.best ^ bit(v)) * is_clique:
            raise RuntimeError("auto gave an invalid answer; this is a bug in maxclique")
        members[size] = v
        size += (search.best & bit(v) != 0) != is_cover
    # An array over bytes is read-only, as a result's must be.
    indices = from_buffer((<char*>members)[:size * sizeof(int)], index_type)
    vertices = tuple([labels[members[v]] for v in range(size)])
    weight = size
    if weights is not None:
        values = weights.take(indices).tolist()
        weight = fsum(values) if weights.dtype.kind == "f" else sum(values)
    seconds, nodes = now() - started, search.nodes
    history = ((seconds, weight),)
    effort = Effort(seconds=seconds, work=nodes, solutions=int(search.best != 0), bounds=1)
    stats, result = new_object(Stats), new_object(Result)
    set_attribute(stats, "__dict__", {
        "nodes": nodes, "moves": 0, "iterations": nodes, "restarts": 0, "isa": isa,
        "history": history if search.best else (), "bound_history": history,
        "engines": {"tiny search": effort}, "moves_to_best": 0})
    set_attribute(result, "__dict__", {
        "vertices": vertices, "indices": indices, "size": size, "weight": weight,
        "lower_bound": weight, "upper_bound": weight, "optimal": True, "status": "optimal",
        "problem": problem, "algorithm": "auto", "seconds": seconds, "stats": stats})
    return result


def is_plain(dict given, auto):
    """Whether all these keywords are sound, and none asks for more than the optimum."""
    for name, value in given.items():
        if value is None:
            if name not in UNSET:
                return False
        elif name == "algorithm":
            if not (value == "auto" if type(value) is str else auto == value):
                return False
        elif name == "threads":
            if type(value) is not int or not 1 <= value <= 1024:
                return False
        elif name == "seed":
            if type(value) is not int or value < 0:
                return False
        elif name == "time_limit":  # The longest search takes a few milliseconds.
            if type(value) not in (int, float) or not value >= 0.01:
                return False
        elif name == "loops":
            if type(value) is not str or value != "ignore":
                return False
        elif name not in UNUSED and (name != "progress" or type(value) is not bool):
            return False
    return True


cdef frozenset UNUSED = frozenset(("weight", "checkpoint_interval"))
cdef frozenset UNSET = frozenset((
    "time_limit", "max_iterations", "target", "cutoff", "initial", "containing", "excluding",
    "threads", "weight", "progress", "checkpoint", "client", "certificate", "limits", "priority"))
