"""Which two columns of a table hold the ends of its edges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations, pairwise
from operator import eq

from maxclique._formats.cells import BLANKS, is_count, is_number
from maxclique._formats.guessing.table import Row, Table, is_numbering
from maxclique._formats.source import Source, quote
from maxclique._interop.headings import is_index, named_ends, plain, starts_with_one_end

_ATTRIBUTE_NAME = re.compile(r"weights?|w|value|score|count|times?|timestamp|date|year|type|id")
_MOST_KINDS = 12
_ARROWS = ({b"->"}, {b"--"}, {b"-"}, {b"<->"})


def find_columns(
    source: Source, table: Table, header: list[bytes] | None, body: list[Row], line: int
) -> tuple[int, int]:
    if source.options.columns is not None:
        width = len(body[0].cells) if body else 0
        return chosen_columns(source, source.options.columns, header, width, line)
    if header and body and len(header) != len(body[0].cells):
        header = None
    if header and (ends := named_ends(header)):
        return ends
    names = [plain(cell) for cell in header or []]
    start = 0
    while len(names) > start + 2 and is_index(names[start]):
        start += 1
    if names[:2] == ["", ""] and start > 1:
        cause = "the ends may be the two columns without names; name them with the option columns"
        raise source.error(cause, line)
    if (score := source.options.score) is not None and len(names) == start + 3:
        place = plain(score) if isinstance(score, str) else score
        rest = [i for i in range(start, len(names)) if place not in (i, names[i])]
        if len(rest) == 2:
            return rest[0], rest[1]
    if header and starts_with_one_end(header[start:]):
        cause = "the first two columns describe the same end; name the ends with the option columns"
        raise source.error(cause, line)
    width = min((len(row.cells) for row in body), default=0)
    values = [[row.cells[i] for row in body] for i in range(start, min(width, start + 12))]
    if len(values) > 2 and not header and {*values[1]} in _ARROWS:
        return 0, 2
    if len(values) > 2 and _is_doubtful(names[start:], values):
        cause = "the ends may not be in the first two columns; name them with the option columns"
        if table.delimiter in (BLANKS, b"\t") and not header and _may_be_sif(values):
            cause += ", or for SIF set the option format to sif"
        raise source.error(cause, line)
    return start, start + 1


def chosen_columns(
    source: Source,
    wanted: Sequence[int | str],
    header: list[bytes] | None,
    width: int,
    line: int | None,
) -> tuple[int, int]:
    names = [name.casefold() for name in source.decode(header or [])]
    places = []
    for column in wanted:
        if isinstance(column, str) and column.casefold() not in names:
            column = column.lstrip("#% ")
        if isinstance(column, str) and column.casefold() not in names:
            listing = ", ".join(map(quote, names[:20])) or "no header"
            raise source.error(f"there is no column {column!r}; the file has {listing}", line)
        places.append(names.index(column.casefold()) if isinstance(column, str) else column)
    if 0 < width <= max(places):
        raise source.error(
            f"there is no column {max(places)}: the {width} columns count from 0", line
        )
    if places[0] == places[1]:
        raise source.error("the two ends must come from different columns (option columns)", line)
    return places[0], places[1]


def overlap(one: list[bytes], other: list[bytes]) -> float:
    return len({*one} & {*other}) / len({*one, *other})


def _is_kind_column(column: list[bytes], *others: list[bytes]) -> bool:
    """A few repeated words that are nowhere else, like the kinds of interaction in SIF."""
    words = set(column)
    is_few = len(words) <= min(_MOST_KINDS, len(column) / 2)
    return is_few and not any(map(is_number, words)) and all(map(words.isdisjoint, others))


def _may_be_sif(columns: list[list[bytes]]) -> bool:
    """Further columns would be taken for further targets, so there must be none."""
    return len(columns) == 3 and not any(map(is_number, columns[1]))


def _are_alike(one: list[bytes], other: list[bytes]) -> bool:
    """Whether two columns may hold the same kind of name: both ids, or both words."""
    cells = {*one, *other}
    return all(map(is_count, cells)) or not any(not c or is_number(c) for c in cells)


def _starts_with_row_ids(ids: list[bytes], first: list[bytes], second: list[bytes]) -> bool:
    """Ascending numbers that could be an end only of a graph with loops or without a cycle."""
    if len(ids) < 4 or not all(map(is_count, ids)) or not _are_alike(first, second):
        return False
    is_ascending = all(int(a) < int(b) for a, b in pairwise(ids))
    is_odd_end = not overlap(ids, first) or any(a == b for a, b in zip(ids, first, strict=True))
    return is_ascending and is_odd_end and len(set(second)) > 1


def _has_loops_and_repeats(one: list[bytes], other: list[bytes]) -> bool:
    return 10 * sum(map(eq, one, other)) > len(one) > len({*zip(one, other, strict=True)})


def _is_doubtful(names: list[str], columns: list[list[bytes]]) -> bool:
    """The two ends draw on the same vertices, so their columns should overlap most."""
    if any(map(_ATTRIBUTE_NAME.fullmatch, names[:2])):
        return True
    if names and all(map(_ATTRIBUTE_NAME.fullmatch, names[2:])):
        return False
    one, two, three = columns[:3]
    if _starts_with_row_ids(one, two, three):
        return True
    if _is_kind_column(two, one, three) and _are_alike(one, three):
        return True
    if _is_kind_column(one, two, three) and all(map(is_count, two + three)):
        return True
    n_rows, values = len(columns[0]), [set(column) for column in columns]
    if is_numbering(one) and n_rows > 2 and len(values[2]) > 1 and values[1] & values[2]:
        return True
    first = overlap(one, two)
    if names and not first and n_rows > 1:
        return True
    for i, j in list(combinations(range(len(columns)), 2))[1:]:
        left, right = values[i], values[j]
        if not first and not all(map(is_number, left & right)):
            return True
        is_count_column = len(right) <= _MOST_KINDS and not any(map(eq, one, two))
        if is_count_column and _has_loops_and_repeats(columns[i], columns[j]):
            continue  # Small counts that happen to equal some ids.
        shared = len(left & right)
        share = shared / len(left | right)
        if shared >= 3 and (share > max(0.3, 1.3 * first) or (not first and len(values[0]) > 1)):
            return True
    return False
