"""The way back from a kernel, in the one form that all reductions give and checkpoints store."""

from libc.stdint cimport int64_t, uint8_t

from cython_core.common.bitset cimport vertex_t
from cython_core.reduce.editable cimport IMPLIES, UNLESS, lift_steps

import numpy as np


def lift(const int[::1] log, int n_input, int n_ever, const vertex_t[::1] chosen):
    """The set of the input that these vertices stand for. The steps may have added vertices."""
    flags = np.zeros(n_ever + 1, np.uint8)
    flags[np.asarray(chosen)] = 1
    cdef uint8_t[::1] is_chosen = flags
    if log.shape[0]:
        with nogil:
            lift_steps(&log[0], 0, log.shape[0], &is_chosen[0])
    return np.flatnonzero(flags[:n_input]).astype(np.int32)


def is_well_formed(const int[::1] log, int n_ever):
    """Whether `lift` can follow it. A step is: other vertices, their count, a vertex, a kind."""
    cdef int64_t i, end = log.shape[0]
    cdef int size
    while end >= 3:
        size = log[end - 3]
        if not 0 <= size <= end - 3 or not 0 <= log[end - 2] < n_ever:
            return False
        if log[end - 1] != UNLESS and log[end - 1] != IMPLIES:
            return False
        end -= size + 3
        for i in range(end, end + size):
            if not 0 <= log[i] < n_ever:
                return False
    return end == 0
