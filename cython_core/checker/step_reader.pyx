# cython: boundscheck=True
"""The steps of a certificate, as a stream of numbers."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int64_t, uint8_t

from cython_core.checker.reading cimport Cursor, below, number

import numpy as np


cdef class StepReader:
    """`read` gives the next block of the file, or no bytes at its end."""

    cdef Cursor cursor
    cdef object read
    cdef bytes block
    cdef int64_t n_fetched
    cdef readonly object capsule

    def __cinit__(self, read):
        self.read, self.cursor.reader = read, <void*>self
        self.capsule = PyCapsule_New(&self.cursor, "maxclique.cursor", NULL)

    def refill(self):
        PyErr_CheckSignals()
        self.block = self.read()
        self.cursor.at = <const uint8_t*><const char*>self.block
        self.cursor.end = self.cursor.at + len(self.block)
        self.n_fetched += len(self.block)
        if not self.block:
            raise ValueError("the file is cut short")

    @property
    def position(self):
        return self.n_fetched - (self.cursor.end - self.cursor.at)

    def number(self):
        return number(&self.cursor)

    def below(self, int64_t limit):
        return below(&self.cursor, limit)

    def vertices(self, int64_t n):
        """A list of at most n numbers below n. They may repeat."""
        listed = np.empty(below(&self.cursor, n + 1), np.int32)
        cdef int[::1] items = listed
        cdef Py_ssize_t i
        for i in range(items.shape[0]):
            items[i] = below(&self.cursor, n)
        return listed

    def rest(self):
        """What is left of the present block, and the next one."""
        left = self.cursor.end - self.cursor.at
        return (self.block[len(self.block) - left:] if left else b"") + self.read()
