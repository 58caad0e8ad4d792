"""The rows of a table as spans of its bytes, so that they can be copied out unchanged.

The text ends with a line end. A quote that is not closed at the end of a cell is a plain letter.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from cython_core.text.tokens cimport NEWLINE, cursor_t, is_blank, is_digit, skip_padding

import numpy as np

cdef enum:
    RETURN = 13
    QUOTE = 34

cdef struct Cell:
    cursor_t text
    Py_ssize_t size
    bint is_quoted


cdef inline bint ends_cell(uint8_t byte, uint8_t delimiter) noexcept nogil:
    return byte == delimiter or byte == NEWLINE or byte == RETURN


cdef inline cursor_t read_cell(cursor_t at, cursor_t end, uint8_t delimiter,
                               Cell* cell) noexcept nogil:
    """Returns the place of the delimiter or the line end after it."""
    at = skip_padding(at, delimiter)
    cdef cursor_t last = at
    if at[0] == QUOTE:
        last = <cursor_t>memchr(at + 1, QUOTE, end - at - 1)
        while last != NULL and last[1] == QUOTE:
            last = <cursor_t>memchr(last + 2, QUOTE, end - last - 2)
        if last != NULL and ends_cell(skip_padding(last + 1, delimiter)[0], delimiter):
            cell[0] = Cell(at + 1, last - at - 1, True)
            return skip_padding(last + 1, delimiter)
    cell[0] = Cell(at, 0, False)
    while not ends_cell(at[0], delimiter):
        at += 1
    cell.size = at - cell.text
    while cell.size and is_blank(cell.text[cell.size - 1]):
        cell.size -= 1
    return at


def split(bytes text, uint8_t delimiter, Py_ssize_t most):
    """For each filled row: its start, its end, its cells, and its cells up to the last filled."""
    cdef cursor_t first = text, at = first, end = first + len(text), start
    spans = np.empty((most, 4), np.int64)
    cdef int64_t[:, ::1] span = spans
    cdef Py_ssize_t n = 0, width, filled
    cdef Cell cell
    with nogil:
        while at < end and n < most:
            start, width, filled = at, 0, 0
            while not width or (at - 1)[0] == delimiter:
                at = read_cell(at, end, delimiter, &cell) + 1
                width += 1
                filled = width if cell.size else filled
            # CR CR LF is what the csv module writes on Windows to a file opened as text.
            if (at - 1)[0] == RETURN:
                at += 1 if at[0] == NEWLINE else 2 * (at[0] == RETURN and at[1] == NEWLINE)
            span[n, 0], span[n, 1] = start - first, at - first
            span[n, 2], span[n, 3] = width, filled
            n += filled > 0
    return spans[:n]


def columns(bytes text, uint8_t delimiter, const int64_t[:] starts, wanted):
    """For each of these distinct columns, the cells of the rows that start there."""
    cdef cursor_t at, first = text, end = first + len(text)
    cdef list found = [None] * (max(wanted) + 1)
    cdef Py_ssize_t row, column
    cdef Cell cell
    for column in wanted:
        found[column] = [b""] * starts.shape[0]
    for row in range(starts.shape[0]):
        at = first + starts[row]
        for column in range(len(found)):
            at = read_cell(at, end, delimiter, &cell) + 1
            if found[column] is not None:
                value = PyBytes_FromStringAndSize(<const char*>cell.text, cell.size)
                found[column][row] = value.replace(b'""', b'"') if cell.is_quoted else value
            if (at - 1)[0] != delimiter:
                break
        PyErr_CheckSignals()
    return [found[column] for column in wanted]


def numbers(list cells):
    """Each cell's value or NaN, and its point or comma: negated if it may set apart thousands."""
    values, marks = np.empty(len(cells)), np.zeros(len(cells), np.int8)
    cdef double[::1] value = values
    cdef signed char[::1] mark = marks
    cdef Py_ssize_t row, i, size, start, point
    cdef double digits, scale
    cdef cursor_t text
    cdef bint is_plain
    for row in range(len(cells)):
        text, size = <bytes?>cells[row], len(cells[row])
        start, point, digits, scale = text[0] == ord("-") or text[0] == ord("+"), -1, 0, 1
        is_plain = True
        for i in range(start, size):
            if is_digit(text[i]):
                digits, scale = 10 * digits + (text[i] - 48), scale * (10 if point >= 0 else 1)
            elif point < 0 and (text[i] == ord(".") or text[i] == ord(",")):
                point, mark[row] = i, text[i]
            else:
                is_plain = False
        if is_plain and point == size - 4 and 1 <= point - start <= 3 and text[start] != ord("0"):
            mark[row] = -mark[row]
        # Up to 15 digits, both numbers are exact, and so their quotient is rounded correctly.
        if is_plain and 0 < size - start - (point >= 0) <= 15:
            value[row] = (-digits if text[0] == ord("-") else digits) / scale
            continue
        try:
            value[row] = float(
                cells[row].replace(b",", b".").replace(b"_", b"?").decode().replace("\u2212", "-"))
        except ValueError:
            value[row] = NAN
        PyErr_CheckSignals()
    return values, marks
