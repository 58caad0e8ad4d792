"""The columns of a pandas table."""

from __future__ import annotations

from typing import Any

import numpy as np

from maxclique._common.types import Array
from maxclique._core.names import Names
from maxclique._graphs import matrices
from maxclique._graphs.adjacency import Directed
from maxclique._graphs.scores import Threshold
from maxclique._interop import headings, tables
from maxclique._interop.tables import Coded, Column
from maxclique.graph import Graph

_SAMPLE = 400


class PandasTable:
    def __init__(self, table: Any) -> None:
        self._table = table
        self.headings = table.columns.tolist()
        self.n_rows = len(table)

    def is_numeric(self, column: int) -> bool:
        return bool(self._table.iloc[:, column].infer_objects().dtype.kind in "biuf")

    def numbers(self, column: int) -> Array:
        values = self._table.iloc[:, column].infer_objects()
        is_plain = isinstance(values.dtype, np.dtype) or not values.hasnans
        return np.asarray(
            values.to_numpy() if is_plain else values.to_numpy(float, na_value=np.nan)
        )

    def values(self, column: int, most: int) -> list[Any]:
        return list(self._table.iloc[:most, column].tolist())

    def labels(self, column: int, names: Names) -> Column:
        values = self._table.iloc[:, column]
        if values.dtype.kind in "iu" and not values.hasnans:
            return self.numbers(column)
        if str(getattr(values.dtype, "storage", "")).startswith("pyarrow") and (
            values.dtype.type is str and hasattr(self._table, "__arrow_c_stream__")
        ):
            from maxclique._interop import arrow

            with arrow.opened(values.reset_index(drop=True).to_frame("end")) as table:
                return table.labels(0, names)
        if values.dtype == "category":
            words = names.number_strings(values.cat.categories.tolist())
            if words is not None:
                return Coded(np.append(words, np.int32(-1))[values.cat.codes.to_numpy()])
        items = np.asarray(values).tolist() if values.dtype.type is str else values.tolist()
        codes = names.number_strings(items)
        return items if codes is None else Coded(codes)


def _is_adjacency_table(table: Any) -> bool:
    names = list(map(str, table.columns))
    if len(table) != len(names) or list(map(str, table.index)) != names:
        return False
    if names != ["0", "1"]:
        return True
    # Without labels, two edges look like a matrix of two vertices.
    cells = [] if table.isna().any(axis=None) else table.to_numpy().ravel().tolist()
    if cells in ([0, 0, 0, 0], [0, 1, 1, 0], [1, 1, 1, 1]):
        return True
    if cells and cells[0] == cells[3] == 0 and cells[1] == cells[2]:
        raise ValueError(
            "this table can be two edges or a matrix; name its columns source and target, "
            "or pass table.to_numpy() to Graph.from_adjacency"
        )
    return False


def _with_ends_of_index(table: Any) -> Any:
    """As `groupby`, `stack` and `set_index` leave them."""
    index, levels = table.index, table.index.names
    columns = list(map(str, table.columns))
    if headings.named_ends(columns) or any(name in table.columns for name in levels if name):
        return table
    titles = [*("" if name is None else str(name) for name in levels), *columns]
    if headings.named_ends(titles):
        return table.reset_index()
    is_numeric = list(map(PandasTable(table).is_numeric, range(min(len(columns), 3))))
    if len(levels) == 2 and len(columns) < 2:
        return table.rename_axis(["source", "target"]).reset_index()
    if len(levels) == 2 and all(is_numeric):
        first, second = index.levels
        is_doubtful = None not in levels or (first.dtype.kind == "O" and first.isin(second).any())
    else:
        has_names = len(levels) == 1 and is_numeric == [False, True]
        is_doubtful = has_names and table.iloc[:_SAMPLE, 0].isin(index).any()
    if is_doubtful:
        raise ValueError(
            "the ends of the edges may be in the index; head them source and target, "
            "or pass table.reset_index(drop=True) if they are not"
        )
    return table


def _refuse_unlike_labels(table: Any) -> None:
    """Of a square of numbers with names on both sides, as after R turns blanks into dots."""
    if not 2 < len(table) == len(table.columns) or not isinstance(table.index[0], str):
        return
    if all(dtype.kind in "biuf" for dtype in table.dtypes):
        pairs = zip(map(str, table.index), map(str, table.columns), strict=True)
        row, column = next((x, y) for x, y in pairs if x != y)
        if not headings.named_ends(map(str, table.columns)):
            raise ValueError(
                "a matrix needs the same labels on both sides, in the same order, "
                f"but the row {row!r} has the column {column!r}"
            )


def convert(table: Any, directed: Directed, threshold: Threshold | None) -> Graph:
    if not _is_adjacency_table(table):
        if threshold is None or threshold.score is None:
            _refuse_unlike_labels(table)
        table = _with_ends_of_index(table)
        return tables.from_edge_table(
            PandasTable(table), directed, threshold, row_name=lambda row: table.index.tolist()[row]
        )
    if not table.index.is_unique:
        raise ValueError("the labels of an adjacency table must be different for each vertex")
    matrix = table.to_numpy()
    if matrix.dtype == object and all(dtype.kind in "biuf" for dtype in table.dtypes):
        matrix = table.to_numpy(float, na_value=np.nan)  # Nullable or mixed types.
    storage = matrices.from_matrix(matrix, directed, threshold)
    return Graph._of(storage, tuple(table.index.tolist()))
