"""Near pairs of points, by a k-d tree (Bentley 1975) whose leaves are compared as vectors.

A leaf has 64 points, so that one point against one leaf gives a word. A distance is a sum or a
maximum over the axes, and has no root taken. The bounds from boxes take the same steps in the same
order, and rounding is monotonic, so a box never hides a pair that the plain formula would admit.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport fabs

from cython_core.common cimport bitset as b
from cython_core.common.bitset cimport vertex_t, word_t
from cython_core.common.rng cimport Rng, below
from cython_core.points.sink cimport Sink, flush, open_sink, put, spend

import numpy as np

cdef enum Norm:
    SQUARES, SUM, MAXIMUM

# Of the pairs between two boxes, those that may be within the limits.
cdef enum Share:
    NONE, SOME, ALL

cdef enum:
    HALF = 32  # So many running sums fit in the registers.
    AXES_A_LOOK = 32  # After these, a point that is already too far is given up.
    SAMPLE = 16  # Points that choose the axis of a split.

# A node is a run of leaves.
cdef struct Node:
    int first, end


cdef inline int middle(Node node) noexcept nogil:
    return (node.first + node.end) // 2


cdef inline Py_ssize_t number(Node node) noexcept nogil:
    return 2 * node.first if node.end - node.first == 1 else 2 * middle(node) - 1


cdef inline double add(Norm norm, double total, double gap) noexcept nogil:
    if norm == SQUARES:
        return total + gap * gap
    return total + fabs(gap) if norm == SUM else max(total, fabs(gap))


cdef inline int partition(double* keys, vertex_t* order, int first, int end, double pivot,
                          bint takes_equal) noexcept nogil:
    """Move the keys below the pivot to the front, without a branch. Returns where they end."""
    cdef int i
    cdef double key
    for i in range(first, end):
        key = keys[i]
        keys[i], keys[first] = keys[first], key
        order[i], order[first] = order[first], order[i]
        first += key <= pivot if takes_equal else key < pivot
    return first


cdef void select(double* keys, vertex_t* order, int first, int end, int cut,
                 Rng* rng) noexcept nogil:
    """Afterwards no key before `cut` is above one from there on."""
    cdef double x, y, pivot
    cdef int border
    while first < cut < end:
        x, y = keys[first + below(rng, end - first)], keys[first + below(rng, end - first)]
        pivot = max(min(x, y), min(max(x, y), keys[first + below(rng, end - first)]))
        border = partition(keys, order, first, end, pivot, False)
        if border == first:
            border = partition(keys, order, first, end, pivot, True)
            if border >= cut:
                return
        first, end = (border, end) if border <= cut else (first, border)


cdef int widest_axis(const double[:, ::1] points, const vertex_t* members, int size,
                     Rng* rng) noexcept nogil:
    cdef const double* sample[SAMPLE]
    cdef double low, high, widest = -1
    cdef int i, axis, best = 0
    for i in range(SAMPLE):
        sample[i] = &points[members[below(rng, size)], 0]
    for axis in range(points.shape[1]):
        low = high = sample[0][axis]
        for i in range(SAMPLE):
            low, high = min(low, sample[i][axis]), max(high, sample[i][axis])
        if high - low > widest:
            widest, best = high - low, axis
    return best


cdef inline word_t half_within(Norm norm, const double* leaf, const double* point, int axes,
                               double low, double high) noexcept nogil:
    """Which of 32 points of a leaf are within the limits of a point of a leaf."""
    cdef double totals[HALF]
    cdef word_t bits, is_any_near
    cdef Py_ssize_t i, axis, start = 0
    for i in range(HALF):
        totals[i] = 0
    while True:
        for axis in range(start, min(start + AXES_A_LOOK, axes)):
            for i in range(HALF):
                totals[i] = add(norm, totals[i], leaf[64 * axis + i] - point[64 * axis])
        start += AXES_A_LOOK
        if start >= axes:
            break
        is_any_near = 0
        for i in range(HALF):
            is_any_near |= <word_t>(totals[i] <= high)
        if not is_any_near:
            return 0
    bits = 0
    for i in range(HALF):
        bits |= <word_t>((totals[i] >= low) & (totals[i] <= high)) << i
    return bits


cdef inline word_t near_box(Norm norm, const double* leaf, const double* box, int axes,
                            double high) noexcept nogil:
    cdef double totals[64]
    cdef double x
    cdef word_t bits = 0
    cdef Py_ssize_t i, axis
    for i in range(64):
        totals[i] = 0
    for axis in range(axes):
        for i in range(64):
            x = leaf[64 * axis + i]
            totals[i] = add(norm, totals[i], x - min(max(x, box[2 * axis]), box[2 * axis + 1]))
    for i in range(64):
        bits |= <word_t>(totals[i] <= high) << i
    return bits


@cython.final
cdef class KdTree:
    """`norm` is 0 for the sum of squares, 1 for the sum and 2 for the maximum."""

    cdef readonly object order
    cdef double[:, :, ::1] leaves  # By leaf, axis and point.
    cdef double[:, :, ::1] boxes  # By node and axis, the least and the greatest coordinate.
    cdef int n, axes
    cdef Norm norm
    cdef double low, high

    def __init__(self, const double[:, ::1] points, int norm, double low, double high):
        self.n, self.axes = <int>points.shape[0], <int>points.shape[1]
        self.norm, self.low, self.high = <Norm>norm, low, high
        self.order = np.arange(self.n, dtype=np.int32)
        self.leaves = np.empty((b.words_for(self.n), self.axes, 64))
        self.boxes = np.empty((2 * b.words_for(self.n), self.axes, 2))
        cdef vertex_t[::1] order = self.order
        cdef double[::1] keys = np.empty(self.n)
        cdef Node stack[128]
        cdef Node node
        cdef int size = 1
        cdef Py_ssize_t work
        cdef Rng rng = 0
        stack[0] = Node(0, b.words_for(self.n))
        while size:
            work = 0
            with nogil:
                while size and work < 1 << 15:
                    size -= 1
                    node = stack[size]
                    if node.end < 0:  # Its second visit, after its halves.
                        self.join_boxes(Node(node.first, -node.end))
                    elif node.end - node.first == 1:
                        self.fill_leaf(points, &order[0], node.first)
                        work += self.axes
                    else:
                        self.split(points, &order[0], &keys[0], node, &rng)
                        stack[size].end = -node.end
                        stack[size + 1] = Node(middle(node), node.end)
                        stack[size + 2] = Node(node.first, middle(node))
                        size += 3
                        work += node.end - node.first
            PyErr_CheckSignals()

    cdef void split(self, const double[:, ::1] points, vertex_t* order, double* keys, Node node,
                    Rng* rng) noexcept nogil:
        cdef int i, first = 64 * node.first, end = <int>min(64 * <Py_ssize_t>node.end, self.n)
        cdef int axis = widest_axis(points, order + first, end - first, rng)
        for i in range(first, end):
            b.prefetch(&points[order[min(i + 32, end - 1)], axis])
            keys[i] = points[order[i], axis]
        select(keys, order, first, end, 64 * middle(node), rng)

    cdef void fill_leaf(self, const double[:, ::1] points, const vertex_t* order,
                        Py_ssize_t leaf) noexcept nogil:
        """The last leaf is filled up with copies of its last point."""
        cdef int i, axis
        cdef double x, low, high
        for axis in range(self.axes):
            low = high = points[order[64 * leaf], axis]
            for i in range(64):
                x = self.leaves[leaf, axis, i] = points[order[min(64 * leaf + i, self.n - 1)], axis]
                low, high = min(low, x), max(high, x)
            self.boxes[2 * leaf, axis, 0], self.boxes[2 * leaf, axis, 1] = low, high

    cdef inline double* box(self, Node node) noexcept nogil:
        return &self.boxes[number(node), 0, 0]

    cdef void join_boxes(self, Node node) noexcept nogil:
        cdef double* left = self.box(Node(node.first, middle(node)))
        cdef double* right = self.box(Node(middle(node), node.end))
        cdef int i
        for i in range(2 * self.axes):
            self.box(node)[i] = max(left[i], right[i]) if i & 1 else min(left[i], right[i])

    cdef inline Share share_within(self, const double* one, const double* other) noexcept nogil:
        cdef double least = 0, most = 0
        cdef int i
        for i in range(0, 2 * self.axes, 2):
            least = add(self.norm, least, max(one[i] - other[i + 1], other[i] - one[i + 1], 0.0))
            most = add(self.norm, most, max(one[i + 1] - other[i], other[i + 1] - one[i]))
        if least > self.high or most < self.low:
            return NONE
        return ALL if most <= self.high and least >= self.low else SOME

    cdef inline int compare(self, Norm norm, Sink* sink, int leaf, int other) except -1 nogil:
        cdef const double* own = &self.leaves[leaf, 0, 0]
        cdef const double* theirs = &self.leaves[other, 0, 0]
        cdef word_t bits, left = b.low_bits(self.n - 64 * leaf)
        cdef int i, count
        if other != leaf:
            left &= near_box(norm, own, &self.boxes[2 * other, 0, 0], self.axes, self.high)
        while left:
            i = b.lowest(left)
            left &= left - 1
            count = i if other == leaf else 64
            bits = half_within(norm, theirs, own + i, self.axes, self.low, self.high)
            if count > HALF:
                bits |= half_within(
                    norm, theirs + HALF, own + i, self.axes, self.low, self.high) << HALF
            put(sink, 64 * leaf + i, other, bits & b.low_bits(count))
            spend(sink, 8 * <Py_ssize_t>self.axes)
        return 0

    def search(self, int first, int end, batch):
        """For the points of these leaves."""
        cdef Sink sink = open_sink(batch, self.order)
        cdef Node stack[64]
        cdef Node node
        cdef Share share
        cdef int i, leaf, size
        with nogil:
            for leaf in range(first, end):
                stack[0], size = Node(0, b.words_for(self.n)), 1
                while size:
                    size -= 1
                    node = stack[size]
                    spend(&sink, 8 * <Py_ssize_t>self.axes)
                    if node.first > leaf:
                        continue
                    share = self.share_within(&self.boxes[2 * leaf, 0, 0], self.box(node))
                    if share == NONE:
                        continue
                    if node.end - node.first > 1:
                        stack[size] = Node(middle(node), node.end)
                        stack[size + 1] = Node(node.first, middle(node))
                        size += 2
                    elif share == ALL and node.first < leaf:
                        for i in range(min(64, self.n - 64 * leaf)):
                            put(&sink, 64 * leaf + i, node.first, b.low_bits(64))
                        spend(&sink, 256)
                    elif self.norm == SQUARES:  # A constant gives each norm its own loops.
                        self.compare(SQUARES, &sink, leaf, node.first)
                    elif self.norm == SUM:
                        self.compare(SUM, &sink, leaf, node.first)
                    else:
                        self.compare(MAXIMUM, &sink, leaf, node.first)
            flush(&sink)
