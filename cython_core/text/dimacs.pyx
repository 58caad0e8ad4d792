"""The bulk of a DIMACS file: edge lines and comments. Rarer lines go back to Python."""

from libc.stdint cimport int64_t, uint8_t

from cython_core.common.bitset cimport vertex_t
from cython_core.text.tokens cimport (
    NEWLINE, cursor_t, is_blank, is_digit, line_end, read_count, skip_blanks)


def scan(const uint8_t[::1] chunk, Py_ssize_t start, int64_t n_vertices, bint bare_pairs,
         uint8_t letter, vertex_t[:, ::1] pairs):
    """Read lines from `start` until one is neither a comment nor a sound edge, or `pairs` is full.

    An edge's line starts with `letter`.
    Returns the position reached, the lines read and the 0-based pairs written.
    """
    if start >= chunk.shape[0] or chunk[chunk.shape[0] - 1] != NEWLINE:
        raise ValueError("a chunk must hold whole lines")
    cdef cursor_t begin = &chunk[0], line = begin + start, end = begin + chunk.shape[0], at
    cdef Py_ssize_t lines = 0, written = 0
    cdef int64_t u, v
    with nogil:
        while line < end:
            at = skip_blanks(line)
            if at[0] | 32 == ord("c") or at[0] == NEWLINE:
                at = line_end(at)
            else:
                if at[0] | 32 == letter and is_blank(at[1]):
                    at += 1
                elif not (bare_pairs and is_digit(at[0])):
                    break
                u = read_count(&at)
                v = read_count(&at)
                at = skip_blanks(at)
                if is_digit(at[0]) and not bare_pairs:  # An edge weight.
                    while is_digit(at[0]) or at[0] == ord("."):
                        at += 1
                    at = skip_blanks(at)
                if not (0 < u <= n_vertices and 0 < v <= n_vertices and at[0] == NEWLINE
                        and written < pairs.shape[0]):
                    break
                pairs[written, 0] = <vertex_t>(u - 1)
                pairs[written, 1] = <vertex_t>(v - 1)
                written += 1
            line = at + 1
            lines += 1
    return line - begin, lines, written
