"""The body of a table: the names in some columns of each row, and its score.

The compiled scanner takes the ordinary rows. Any other is split in Python, which also words the
errors and warnings, and then the scanner goes on.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from maxclique._common.types import Array, Indices
from maxclique._core.names import Names, RowScanner
from maxclique._formats import cells
from maxclique._formats.decimals import DecimalMarks
from maxclique._formats.guessing.layout import Layout
from maxclique._formats.guessing.table import safe_split
from maxclique._formats.pairs import PairBuffer
from maxclique._formats.source import Chunks, Source, quote

_MOST_REMARKS = 100_000


class _Cursor:
    """A place in the text, which the scanner and Python move in turn."""

    def __init__(self, source: Source, chunks: Chunks) -> None:
        self._source, self._chunks = source, chunks
        self.chunk, self.position, self.line = b"", 0, 0

    def has_more(self) -> bool:
        if self.position == len(self.chunk):
            self.position = 0
            self.line, self.chunk = next(self._chunks, (self.line, b""))
        return bool(self.chunk)

    def lines(self) -> Chunks:
        """A long run of blank lines may come as one."""
        while self.has_more():
            start, line = self.position, self.line
            is_blank = not start and self.chunk.isspace()
            self.position = len(self.chunk) if is_blank else self.chunk.index(b"\n", start) + 1
            self.line += 1
            self._source.idle.items += 1
            yield line, self.chunk[start : self.position - 1]


class Body:
    def __init__(self, source: Source, delimiter: bytes, layout: Layout) -> None:
        self.names = Names()
        self._source, self._delimiter, self._layout = source, delimiter, layout
        self._columns = (*layout.columns, *(layout.further or ()))
        self._pairs_a_row = len(self._columns) // 2
        self._numbers = PairBuffer(source, self._pairs_a_row)
        self._scores: list[Array] = []
        self._marks = DecimalMarks(source)
        self._remarks: list[tuple[int, list[bytes]]] = []
        """The comments that have the shape of a row."""
        self.lone_names: dict[bytes, int] = {}
        """With the line of each."""

    def add(self, numbers: Indices, line: int) -> None:
        self._numbers.extend(numbers.reshape(-1, 2), line)
        self._source.check_vertices(len(self.names) // self._pairs_a_row, line)

    def read(self, chunks: Chunks, check: Callable[[int, list[bytes]], None]) -> None:
        """`check` raises for a row that lacks one of its names, or is otherwise at fault."""
        source, layout = self._source, self._layout
        cursor, scanner = _Cursor(source, chunks), self._scanner()
        dialect, marks = (self._delimiter, layout.is_numeric), self._marks
        plain_rows = cells.rows(source, cursor.lines(), *dialect, on_remark=self.keep_remark)
        while cursor.has_more():
            cursor.position, lines, numbers, scores = scanner.scan(cursor.chunk, cursor.position)
            cursor.line += lines
            if len(numbers):
                self.add(numbers, cursor.line - 1)
            if len(scores):
                self._scores.append(scores.copy())
            if cursor.position < len(cursor.chunk) and (row := next(plain_rows, None)):
                self._add_plain(*row, check)
                if source.has_warned(cells.TAG_WARNING):
                    scanner.accept_tags()
                scanner.accept_marks(b"." in {*marks.sure, *marks.doubtful}, b"," in marks.sure)
        self._settle_remarks(check)
        # Semicolons delimit where commas mark decimals, and then every score may have three.
        n_scores = sum(np.count_nonzero(x == x) for x in self._scores) if marks.n_doubtful else 0
        if self._delimiter != b";" or marks.n_doubtful < n_scores or b"," in marks.sure:
            marks.check()

    def keep_remark(self, line: int, text: bytes) -> None:
        row, layout = safe_split(text, self._delimiter), self._layout
        is_shaped = len(row) == (layout.width or len(layout.headings or ())) > max(self._columns)
        if is_shaped and all(row[i] for i in self._columns) and len(self._remarks) < _MOST_REMARKS:
            self._remarks.append((line, row))

    def _settle_remarks(self, check: Callable[[int, list[bytes]], None]) -> None:
        """One is a row if it starts with a name that other rows have, such as "% fat"."""
        known, doubts = set(self.names.listed() if self._remarks else ()), []
        for line, row in self._remarks:
            if row[0] in known and len(self._remarks) < _MOST_REMARKS:
                self._add_plain(line, row, check)
                known.update(row[column] for column in self._columns)
            elif self._delimiter or row[0].strip(b"#%"):
                doubts.append((line, row))
        for line, row in doubts:
            bare, doubt = (
                row[0].lstrip(b"#% "),
                f"{quote(b' '.join(row))} may be a comment or a row",
            )
            is_struck_out = bare in known or cells.is_number(bare) or 0 not in self._columns
            is_alone = len(known) <= 2 and line >= self._layout.first_line
            if self._delimiter and not is_struck_out and (is_alone or not known.isdisjoint(row)):
                raise self._source.error(f"{doubt}; remove it, or quote its first cell", line)
            if self._layout.headings and line == doubts[0][0]:
                self._source.warn(
                    f"line {line}: {doubt}, and was skipped; quote a row's first cell"
                )

    def finish(self) -> tuple[Indices, Array]:
        """Each row's numbers and its score. A lone vertex is followed by -1."""
        numbers = self._numbers.finish().reshape(-1, len(self._columns))
        return numbers, np.concatenate([np.empty(0), *self._scores])

    def _scanner(self) -> RowScanner:
        layout, options = self._layout, self._source.options
        headings = (layout.header or [])[layout.columns[0] :]
        return RowScanner(
            self.names,
            ord(self._delimiter or b"\0"),
            self._columns,
            width=layout.width,
            is_numeric=layout.is_numeric,
            refuses_words=layout.is_numeric and options.header is None,
            heading=headings[0] if headings else b"",
            longest_row=min(options.max_line_length, 2**31 - 1),
            lone=layout.lone,
            score=layout.score and layout.score.column,
            score_key=layout.score.key if layout.score else b"",
        )

    def _add_plain(
        self, line: int, row: list[bytes], check: Callable[[int, list[bytes]], None]
    ) -> None:
        if lone := self._layout.lone_vertex(row):
            numbers = [self.names.number_one(lone), -1]
            self.lone_names.setdefault(lone, line)
        else:
            check(line, row)
            numbers = [self.names.number_one(row[column]) for column in self._columns]
        self.add(np.array(numbers, np.int32), line)
        if score := self._layout.score:
            self._scores.append(np.array([math.nan if lone else self._score(score.of(row), line)]))

    def _score(self, cell: bytes, line: int) -> float:
        self._marks.see(cell, line)
        if (score := cells.as_score(cell)) is None:
            raise self._source.error(f"the score {quote(cell)} is not a number", line)
        return score
