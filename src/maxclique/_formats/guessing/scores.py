"""Which column of an edge table holds the scores."""

from __future__ import annotations

import re
from typing import NamedTuple

from maxclique._formats.cells import BLANKS, as_score, attribute_value
from maxclique._formats.guessing.table import Row
from maxclique._formats.source import Source
from maxclique._graphs.scores import Threshold
from maxclique._interop.headings import is_index, is_score_name, plain
from maxclique._interop.score_columns import DRESSED_NUMBER

_DRESSED_NUMBER = re.compile(DRESSED_NUMBER.pattern.encode())


class ScoreColumn(NamedTuple):
    column: int
    key: bytes = b""
    """If the cell holds NetworkX's attributes: the text that comes before the score."""

    def of(self, row: list[bytes]) -> bytes:
        cell = row[self.column] if self.column < len(row) else b""
        return attribute_value(cell, self.key) if self.key else cell

    def sample(self, body: list[Row]) -> list[float | None]:
        return [as_score(self.of(row.cells)) for row in body]


def _columns(
    source: Source, delimiter: bytes, header: list[bytes] | None, body: list[Row]
) -> dict[str | int, ScoreColumn]:
    """By heading, or else by position."""
    width = max((len(row.cells) for row in body), default=len(header or []))
    names: list[str | int] = [*range(width)]
    if header and len(header) == width == len(set(header)):
        names[:] = source.decode(header)
    found = {name: ScoreColumn(column) for column, name in enumerate(names)}
    if delimiter == BLANKS and width > 2:
        attributes = b"".join(row.cells[-1] for row in body if row.cells[-1].startswith(b"{"))
        for key in re.findall(rb"'[^']++': ", attributes):
            found[source.decode([key[1:-3]])[0]] = ScoreColumn(width - 1, key)
    return found


def _holds_scores(name: str | int, score: ScoreColumn, body: list[Row]) -> bool:
    """A stray word does not count against it, nor 1,234,567 or 5%. The reader names those."""
    values = [0 if _DRESSED_NUMBER.fullmatch(x := score.of(r.cells)) else as_score(x) for r in body]
    n_numbers = sum(value is not None and value == value for value in values)
    return n_numbers + is_score_name(str(name)) > values.count(None) or not body


def _numeric(
    columns: dict[str | int, ScoreColumn], body: list[Row], taken: tuple[int, ...]
) -> list[str | int]:
    return [
        name
        for name, score in columns.items()
        if score.column not in taken
        and (isinstance(name, int) or not (is_index(name) or plain(name) == "id"))
        and _holds_scores(name, score, body)
    ]


def find_score(
    source: Source,
    threshold: Threshold,
    delimiter: bytes,
    header: list[bytes] | None,
    body: list[Row],
    taken: tuple[int, ...],
) -> ScoreColumn:
    """`taken` are the columns that name vertices."""
    columns, wanted = _columns(source, delimiter, header, body), threshold.score
    for name, score in columns.items():
        is_named = wanted == name or (wanted == score.column and not score.key)
        if is_named and score.column not in taken:
            return score
    return columns[threshold.choose(_numeric(columns, body, taken), "the table")]


def sample_scores(
    source: Source,
    delimiter: bytes,
    header: list[bytes] | None,
    body: list[Row],
    taken: tuple[int, ...],
) -> list[float]:
    """Of the likeliest column, for a table that is read without limits."""
    headings = header and [plain(cell).encode() for cell in header]
    columns = _columns(source, delimiter, headings, body)
    last = [columns[name].sample(body) for name in _numeric(columns, body, taken)[-1:]]
    return [value for values in last for value in values if value is not None]
