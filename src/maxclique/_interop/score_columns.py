"""Which columns of a table in memory hold scores, whatever their type."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from maxclique._common.types import Array
from maxclique._graphs.labels import is_missing
from maxclique._graphs.scores import ScoreError, Threshold, is_score
from maxclique._interop.headings import is_score_name

if TYPE_CHECKING:
    from maxclique._interop.tables import Table

_SAMPLE = 400
_MISSING = ("", "NA", "NULL", "None")
DRESSED_NUMBER = re.compile(r"[-+]?(\d{1,3}([,.' ]\d{3})+([.,]\d+)?|\d+,\d+|[\d.,]+ ?%)")
"""Such as 1,234,567 or 5%. They are not read, but their column is not passed over for another."""


def _as_score(value: Any) -> float | None:
    """NaN for a missing one, and None for anything else that is no number."""
    if is_missing(value) or (isinstance(value, str) and value in _MISSING):
        return math.nan
    try:
        is_numeral = isinstance(value, str) and "_" not in value
        return float(value) if is_numeral or is_score(value) else None
    except ValueError:
        return None


def holding_scores(table: Table, columns: Iterable[int]) -> list[int]:
    """A stray word does not count against a column. `scores_in` names that one."""
    found = []
    for column in columns:
        if not table.is_numeric(column):
            sample = table.values(column, _SAMPLE)
            values = [0 if DRESSED_NUMBER.fullmatch(str(x)) else _as_score(x) for x in sample]
            n_numbers = sum(value is not None and value == value for value in values)
            if n_numbers + is_score_name(str(table.headings[column])) <= values.count(None):
                continue
        found.append(column)
    return found


def scores_in(table: Table, column: int) -> Array:
    if table.is_numeric(column):
        return table.numbers(column)
    values = table.values(column, table.n_rows)
    if None in (scores := list(map(_as_score, values))):
        raise ScoreError(f"the score {repr(values[scores.index(None)])[:40]} is not a number")
    return np.array(scores, np.float64)


def choose(table: Table, columns: list[int], threshold: Threshold) -> int:
    """A number is a position, unless some column is headed by it."""
    wanted = threshold.score
    if wanted not in table.headings and wanted in columns:
        return int(wanted)
    if wanted in table.headings and holding_scores(table, [place := table.headings.index(wanted)]):
        return place
    titles = [table.headings[i] for i in columns]
    return columns[titles.index(threshold.choose(titles, "the table"))]
