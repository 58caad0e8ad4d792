"""Numbering the names of vertices: in the rows of a file, in Arrow's buffers, and as objects."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t, uintptr_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp

from cython_core.common.bitset cimport prefetch
from cython_core.text.name_table cimport BATCH, Name, Table, number_batch, record_length
from cython_core.text.table_row cimport (
    HASH, MOST_WANTED, QUOTE, Dialect, Row, is_decimal, is_same, split_row)
from cython_core.text.tokens cimport NEWLINE, cursor_t, is_digit

import os

import numpy as np

cdef extern from "Python.h":
    double PyOS_string_to_double(const char* text, char** end, PyObject* overflow) except? -1
    const char* PyUnicode_AsUTF8AndSize(PyObject* text, Py_ssize_t* size)
    long long PyLong_AsLongLongAndOverflow(PyObject* number, int* overflow)
    PyObject* PyList_GetItem(object items, Py_ssize_t index) except NULL
    bint PyUnicode_CheckExact(PyObject* item)
    bint PyLong_CheckExact(PyObject* item)

cdef enum:
    BETWEEN_SIGNALS = 1 << 17  # Names between two looks at Ctrl-C.
    LONGEST_SCORE = 63


cdef class Names:
    """Gives each distinct name a number, from 0 and in order of first appearance."""

    cdef Table table

    def __cinit__(self):
        self.table.used = 1
        self.table.seed = int.from_bytes(os.urandom(8), "little")

    def __dealloc__(self):
        free(self.table.slots)
        free(self.table.store)

    def __len__(self):
        return self.table.count

    cdef int number(self, Name* names, int count, int32_t* out) except -1 nogil:
        if not number_batch(&self.table, names, count, out):
            with gil:
                raise MemoryError(f"there is no room for more than {self.table.count:,} names")
        return 0

    def number_one(self, bytes text):
        cdef Name name = Name(text, <uint32_t>len(text), 0)
        cdef int32_t number = 0
        self.number(&name, 1, &number)
        return number

    def number_spans(self, const uint64_t[::1] addresses, const int32_t[::1] sizes):
        """For texts in memory that the caller keeps alive."""
        numbers = np.empty(sizes.shape[0], np.int32)
        cdef int32_t[::1] out = numbers
        cdef Name[BATCH] batch
        cdef Py_ssize_t i, done, count, first = 0, total = sizes.shape[0]
        for done in range(0, total, BETWEEN_SIGNALS):
            with nogil:
                while first < min(done + BETWEEN_SIGNALS, total):
                    count = min(BATCH, total - first)
                    for i in range(count):
                        batch[i] = Name(
                            <cursor_t><uintptr_t>addresses[first + i], sizes[first + i], 0)
                    self.number(batch, <int>count, &out[first])
                    first += count
            PyErr_CheckSignals()
        return numbers

    def number_strings(self, list items):
        """None unless each item is a plain `str` that UTF-8 can hold."""
        numbers = np.empty(len(items), np.int32)
        cdef int32_t[::1] out = numbers
        cdef Name[BATCH] batch
        cdef PyObject* item
        cdef Py_ssize_t i, first, count, size = 0, total = len(items)
        for first in range(0, total, BATCH):
            count = min(BATCH, total - first)
            for i in range(count):
                item = PyList_GetItem(items, first + i)
                prefetch(item)
                prefetch(<char*>item + 56)
            for i in range(count):
                item = PyList_GetItem(items, first + i)
                if not PyUnicode_CheckExact(item):
                    return None
                batch[i].text = <cursor_t>PyUnicode_AsUTF8AndSize(item, &size)
                batch[i].size = <uint32_t>size
                if batch[i].text == NULL or batch[i].size != size:
                    PyErr_Clear()
                    return None
            self.number(batch, <int>count, &out[first])
            PyErr_CheckSignals()
        return numbers

    def listed(self, bint decodes=False):
        """The names by number: as bytes, or decoded from UTF-8."""
        cdef size_t size, place = 1
        cdef const char* text
        names = []
        while place < self.table.used:
            text, size = <const char*>(self.table.store + place + 1), self.table.store[place].size
            names.append(PyUnicode_DecodeUTF8(text, size, NULL) if decodes
                         else PyBytes_FromStringAndSize(text, size))
            place += record_length(size)
        return names


cdef inline Name attribute_value(Name cell, const uint8_t* key, size_t size) noexcept nogil:
    """In attributes as NetworkX writes them, the text from `key` to the next comma or brace."""
    cdef size_t at = 0, end
    while at + size <= cell.size:
        if memcmp(cell.text + at, key, size) == 0:
            at = end = at + size
            while end < cell.size and cell.text[end] != ord(",") and cell.text[end] != ord("}"):
                end += 1
            return Name(cell.text + at, <uint32_t>(end - at), 0)
        at += 1
    return Name(NULL, 0, 0)


cdef inline bint is_missing(Name cell) noexcept nogil:
    return (not cell.size or is_same(cell, b"NA", 2) or is_same(cell, b"NaN", 3)
            or is_same(cell, b"nan", 3) or is_same(cell, b"-nan", 4))


cdef double value_of(cursor_t text, int size) except? -1:
    """Of a decimal number. Python's conversion is slow, and is needed only for long ones."""
    cdef char[LONGEST_SCORE + 1] copy
    cdef double digits = 0, scale = 1
    cdef bint is_short = size <= 15, is_past_point = False
    cdef int i
    for i in range(size):
        copy[i] = ord(".") if text[i] == ord(",") else text[i]
        if is_digit(text[i]):
            digits = 10 * digits + (text[i] - 48)
            scale *= 10 if is_past_point else 1
        is_past_point |= copy[i] == ord(".")
        is_short &= text[i] | 32 != ord("e")
    copy[size] = 0
    if is_short:  # Both numbers are exact, so their quotient is rounded correctly.
        return -digits / scale if text[0] == ord("-") else digits / scale
    return PyOS_string_to_double(copy, NULL, NULL)


cdef class RowScanner:
    """Numbers the names in some columns of each row, and reads its score.

    A scan stops at the first row that it does not fully understand, and leaves that to Python.
    """

    cdef Dialect dialect
    cdef Names names
    cdef int n_names, width
    cdef Py_ssize_t longest_row
    cdef bint has_score, has_lone, refuses_words, takes_points, takes_commas
    cdef bytes heading, score_key
    cdef object numbers, scores, spans, spare

    def __init__(self, Names names, uint8_t delimiter, columns, *, int width, bint is_numeric,
                 bint refuses_words, bytes heading, Py_ssize_t longest_row, lone, score,
                 bytes score_key):
        """A delimiter of 0 means blanks, and a width of 0 any. A row whose first name is `heading`
        is declined. One without names may have a vertex in the column `lone`."""
        wanted = [*columns, -1 if lone is None else lone, -1 if score is None else score]
        if not 4 <= len(wanted) <= MOST_WANTED:
            raise ValueError("a row must have two to four names")
        self.names, self.n_names, self.width = names, len(columns), width
        self.has_lone, self.has_score = lone is not None, score is not None
        self.refuses_words, self.longest_row = refuses_words, longest_row
        self.heading, self.score_key = heading, score_key
        self.dialect.delimiter, self.dialect.is_numeric = delimiter, is_numeric
        self.dialect.n_wanted = len(wanted) if self.has_lone or self.has_score else len(columns)
        for i, column in enumerate(wanted):
            self.dialect.wanted[i] = column
        for byte in [NEWLINE, QUOTE, HASH, 11, 12, *([delimiter] if delimiter else b" \t")]:
            self.dialect.is_special[byte] = True
        self.spare = ()

    def accept_tags(self):
        self.dialect.has_tags = True

    def accept_marks(self, bint points, bint commas):
        """Until then, a score with such a decimal mark is declined."""
        self.takes_points, self.takes_commas = points, commas

    cdef bint accepts(self, Row* row, Name heading, Name key) noexcept nogil:
        cdef Name* cells = row.cells
        cdef Name* score = cells + self.n_names + 1
        cdef int i
        if self.width and row.width != self.width:
            return False
        if self.has_lone and not cells[0].size and not cells[1].size:
            cells[0], cells[1].text, score.size = cells[self.n_names], NULL, 0
            return cells[0].size > 0
        for i in range(self.n_names):
            if not cells[i].size:
                return False
        if is_same(cells[0], heading.text, heading.size):
            return False
        if self.refuses_words and not is_decimal(cells[0], True) and not is_decimal(cells[1], True):
            return False
        if not self.has_score:
            return True
        if key.size:
            score[0] = attribute_value(score[0], key.text, key.size)
        if is_missing(score[0]):
            score.size = 0
            return True
        if not self.takes_points and memchr(score.text, ord("."), score.size) != NULL:
            return False
        return score.size <= LONGEST_SCORE and is_decimal(score[0], self.takes_commas)

    def scan(self, const uint8_t[::1] chunk, Py_ssize_t start):
        """Returns the position reached, the lines read, and each row's numbers and score.

        The next scan overwrites the two arrays.
        """
        cdef Py_ssize_t size = chunk.shape[0]
        if not 0 <= start < size or chunk[size - 1] != NEWLINE:
            raise ValueError("a chunk must hold whole lines")
        if size > len(self.spare):
            self.spare = np.empty(size + size // 8, np.uint8)
            most_rows = len(self.spare) // 2 + 1
            self.numbers = np.empty((most_rows, self.n_names), np.int32)
            self.scores = np.empty(most_rows if self.has_score else 0)
            self.spans = np.empty((len(self.scores), 2), np.uint64)
        cdef uint8_t[::1] spare = self.spare
        cdef int32_t[:, ::1] numbers = self.numbers
        cdef uint64_t[:, ::1] spans = self.spans
        cdef double[::1] scores = self.scores
        cdef Name heading = Name(self.heading, <uint32_t>len(self.heading), 0)
        cdef Name key = Name(self.score_key, <uint32_t>len(self.score_key), 0)
        cdef cursor_t begin = &chunk[0], line = begin + start, end = begin + size, after
        cdef int32_t* out = &numbers[0, 0]
        cdef Py_ssize_t i, lines = 0, n_rows = 0
        cdef Name[BATCH] batch
        cdef int waiting = 0
        cdef Row row
        row.spare = &spare[0]
        with nogil:
            while line < end:
                after = split_row(&self.dialect, line, end, &row)
                if after == NULL or after - line > self.longest_row:
                    break
                if row.is_filled:
                    if not self.accepts(&row, heading, key):
                        break
                    for i in range(self.n_names):
                        batch[waiting + i].text = row.cells[i].text
                        batch[waiting + i].size = row.cells[i].size
                    waiting += self.n_names
                    if self.has_score:
                        spans[n_rows, 0] = <uintptr_t>row.cells[self.n_names + 1].text
                        spans[n_rows, 1] = row.cells[self.n_names + 1].size
                    n_rows += 1
                    if waiting + self.n_names > BATCH:
                        self.names.number(batch, waiting, out)
                        out, waiting = out + waiting, 0
                line = after
                lines += row.n_lines
            self.names.number(batch, waiting, out)
        for i in range(n_rows if self.has_score else 0):
            scores[i] = NAN if not spans[i, 1] else value_of(
                <cursor_t><uintptr_t>spans[i, 0], <int>spans[i, 1])
        return line - begin, lines, self.numbers[:n_rows], self.scores[:n_rows]


def as_integers(list items):
    """None unless each item is a plain `int` of up to 64 bits."""
    found = np.empty(len(items), np.int64)
    cdef int64_t[::1] values = found
    cdef Py_ssize_t i, total = len(items)
    cdef PyObject* item
    cdef int overflow = 0
    for i in range(total):
        prefetch(PyList_GetItem(items, min(i + 16, total - 1)))
        item = PyList_GetItem(items, i)
        if not PyLong_CheckExact(item):
            return None
        values[i] = PyLong_AsLongLongAndOverflow(item, &overflow)
        if overflow:
            return None
    return found


def index_pairs(list edges):
    """Tuples of two vertex indices as an array. The list is emptied."""
    found = np.empty((len(edges), 2), np.int32)
    cdef int32_t[:, ::1] pairs = found
    cdef Py_ssize_t i
    # Each tuple is freed while it is in the cache.
    for i in range(len(edges) - 1, -1, -1):
        pairs[i, 0], pairs[i, 1] = <tuple?>edges.pop()
        if i % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
    return found


def renumber(int32_t[::1] ends, Py_ssize_t n):
    """Number the values from 0 to n - 1 by first appearance, in place. Returns the old numbers."""
    found = np.empty(n, np.int32)
    cdef int32_t[::1] old = found, new = np.full(n, -1, np.int32)
    cdef Py_ssize_t i
    cdef int32_t count = 0
    with nogil:
        for i in range(ends.shape[0]):
            if new[ends[i]] < 0:
                new[ends[i]], old[count] = count, ends[i]
                count += 1
            ends[i] = new[ends[i]]
    return found[:count]
