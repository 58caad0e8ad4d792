"""From a table in memory to a graph, a column at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from maxclique._common.types import Array, Indices, Labels
from maxclique._core.names import Names, renumber
from maxclique._graphs import adjacency, matrices, outcome
from maxclique._graphs.adjacency import Directed
from maxclique._graphs.labels import in_order, is_missing, number_column, number_integers
from maxclique._graphs.outcome import Evidence, Warn
from maxclique._graphs.scores import Threshold
from maxclique._interop import headings, lookalikes, people, score_columns
from maxclique.graph import Graph

END_COLUMNS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"))
_SAMPLE = 400


class Coded(NamedTuple):
    """Texts by their numbers among some `Names`, with -1 for a missing one."""

    numbers: Indices


Column: TypeAlias = Array | Coded | list[Any]


class Table(Protocol):
    headings: list[Any]
    n_rows: int

    def is_numeric(self, column: int) -> bool: ...
    def numbers(self, column: int) -> Array: ...
    def labels(self, column: int, names: Names) -> Column: ...
    def values(self, column: int, most: int) -> list[Any]: ...


class EndsError(ValueError):
    """The headings do not tell which columns hold the ends."""

    def __init__(self, doubt: str, advice: str = "") -> None:
        super().__init__(doubt + advice)
        self.doubt = doubt


def from_any_table(
    table: Table, directed: Directed, threshold: Threshold | None, report: Warn = outcome.warn
) -> Graph:
    """For a table without an index. A square of numbers under its vertices' names is a matrix."""
    numeric = [i for i in range(len(table.headings)) if table.is_numeric(i)]
    labels, n = tuple(table.headings[i] for i in numeric), len(numeric)
    side = [i for i in range(len(table.headings)) if i not in numeric]
    is_square = table.n_rows == n == len(set(labels)) > (1 if side else 2)
    if not is_square or len(side) > 1 or (not side and threshold and threshold.score is not None):
        return from_edge_table(table, directed, threshold, report)
    if side and tuple(table.values(side[0], n)) != labels:
        return from_edge_table(table, directed, threshold, report)
    matrix = np.column_stack([table.numbers(i) for i in numeric])
    is_named, is_mirrored = (
        headings.named_ends(labels),
        np.allclose(matrix, matrix.T, equal_nan=True),
    )
    if not side and ((n == 3 and is_named) or ((n == 3 or is_named) and not is_mirrored)):
        return from_edge_table(table, directed, threshold, report)
    return Graph._of(matrices.from_matrix(matrix, directed, threshold, report), labels)


def from_edge_table(
    table: Table,
    directed: Directed,
    threshold: Threshold | None,
    report: Warn = outcome.warn,
    ends: Sequence[int] | None = None,
    row_name: Callable[[int], object] = int,
) -> Graph:
    titles = list(map(str, table.headings))
    are_chosen = ends is not None
    if ends is None:
        _refuse_lookalikes(table, titles, ends := _find_ends(table, titles, threshold))
    pairs, labels = _number_ends(table, ends, row_name)
    if people.are_variants(titles, ends) and isinstance(labels, tuple) and "." in labels:
        raise ValueError(people.UNNAMED_VARIANTS)
    if families := people.family_columns(titles, ends, are_chosen):
        pairs, labels = _as_people(pairs, labels, *_number_ends(table, families, row_name))
    taken = (*ends, *(families or ()))
    others = [i for i, x in enumerate(titles) if i not in taken and not headings.is_index(x)]
    n_rows, score = len(pairs), next(filter(table.is_numeric, others[::-1]), None)
    if threshold is not None:
        score = score_columns.choose(table, score_columns.holding_scores(table, others), threshold)
        pairs = threshold.select(pairs, score_columns.scores_in(table, score))
    storage = adjacency.from_arcs(len(labels), pairs, directed or "either")
    evidence = Evidence(None if score is None else lambda: score_columns.scores_in(table, score))
    if not storage.n_edges and threshold is None:
        n_loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
        if n_loops < n_rows or len(titles) > 2:
            evidence = evidence._replace(n_rows=n_rows, n_loops=n_loops)
    outcome.check(storage, evidence, threshold, report)
    return Graph._of(storage, labels)


def _as_people(
    pairs: Indices, labels: Labels, families: Indices, family_labels: Labels
) -> tuple[Indices, Labels]:
    """They go by their ids, or by family and id if some id is in two families."""
    if people.family_of_each(pairs, families) is not None:
        return pairs, labels
    pairs, ids, owners = people.number_people(pairs, families)
    return pairs, tuple(f"{family_labels[f]} {labels[i]}" for f, i in zip(owners, ids, strict=True))


def _refuse_lookalikes(table: Table, titles: list[str], ends: Sequence[int]) -> None:
    names = [titles[end] for end in ends]
    if not all(map(table.is_numeric, ends)):
        return
    if _may_be_matrix(table, names, ends):
        raise EndsError(
            f"this square table may be a matrix, or edges between {names[0]} and {names[1]}",
            "; pass its numbers to Graph.from_adjacency, or just the ends, as source and target",
        )
    if headings.named_ends(names):
        return
    first, second = (np.array(table.values(end, _SAMPLE), np.float64) for end in ends)
    has_fractions = any(
        (np.abs(x - np.trunc(x)) > 0).any() for x in (first, second) if np.isfinite(x).all()
    )
    are_apart = has_fractions and len(first) > 2 and not np.isin(first, second).any()
    if are_apart or lookalikes.are_coordinates(names, has_fractions):
        raise EndsError(
            f"the columns {names[0]} and {names[1]} look like coordinates or measurements",
            "; if they do hold the ends of edges, head them source and target",
        )


def _may_be_matrix(table: Table, names: list[str], ends: Sequence[int]) -> bool:
    """One more column may hold the labels."""
    n, is_named = table.n_rows, headings.named_ends(names)
    if len(table.headings) - n not in (0, 1) or n < (3 if is_named else 2):
        return False
    numeric = list(filter(table.is_numeric, range(len(table.headings))))[-n:]
    if len(numeric) < n or not {*ends} <= {*numeric}:
        return False
    square = np.column_stack([table.numbers(i) for i in numeric])
    if is_named and max(map(len, names)) < 3:
        return lookalikes.may_be_matrix(square)
    return np.array_equal(square, square.T) and not square.diagonal().any()


def _find_ends(table: Table, titles: list[str], threshold: Threshold | None) -> Sequence[int]:
    lowered = [title.lower() for title in titles]
    for pair in END_COLUMNS:
        if set(pair) <= set(lowered):
            return [lowered.index(title) for title in pair]
    if len(titles) == 2:
        return 0, 1
    if named := headings.named_ends(titles):
        return named
    rest = [i for i, title in enumerate(titles) if not headings.is_index(title)]
    if threshold is not None and len(rest) == 3:
        numeric = list(filter(table.is_numeric, rest)) or score_columns.holding_scores(table, rest)
        if threshold.score is not None or len(numeric) == 1:
            rest.remove(score_columns.choose(table, numeric, threshold))
    # Parquet keeps the levels of an index under such names, and the ends may be those.
    if len(rest) != 2 or ("__index_level_1__" in titles and all(map(table.is_numeric, rest))):
        raise EndsError(
            "cannot tell which columns hold the ends of the edges",
            "; head them source and target, "
            f"or pass table[[first, second]] with two of {table.headings[:20]}",
        )
    return rest


def _number_ends(
    table: Table, ends: Sequence[int], row_name: Callable[[int], object]
) -> tuple[Indices, Labels]:
    names = Names()
    first, second = (table.labels(column, names) for column in ends)
    # One array of both columns would round large integers to floats if their types differ.
    if (
        isinstance(first, np.ndarray)
        and isinstance(second, np.ndarray)
        and first.dtype == second.dtype
        and first.dtype.kind in "iu"
    ):
        return number_integers(np.column_stack((first, second)), overwrite=True)
    if isinstance(first, Coded) and isinstance(second, Coded):
        pairs = np.column_stack((first.numbers, second.numbers))
        if pairs.min(initial=0) >= 0:
            order = renumber(pairs.reshape(-1), len(names))
            return pairs, tuple(np.array(names.listed(True), object).take(order).tolist())
    items: list[Any] = [None] * (2 * table.n_rows)
    items[::2], items[1::2] = as_objects(first, names), as_objects(second, names)
    numbers, labels = number_column(items)
    if (missing := next((i for i, x in enumerate(labels) if is_missing(x)), None)) is not None:
        row = row_name(int(np.argmax(numbers == missing)) // 2)
        raise ValueError(f"row {row!r} of the edge table has a missing end")
    return in_order(numbers.reshape(-1, 2), labels)


def as_objects(column: Column, names: Names) -> list[Any]:
    if isinstance(column, Coded):
        column = np.array([*names.listed(True), None], object)[column.numbers]
    return column if isinstance(column, list) else list(column.tolist())
