"""What the three formats share: a binary variable for each vertex, and rows of conflicts."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maxclique._common.types import Array, LabelList
from maxclique._graphs.weights import check_sum
from maxclique._models.rows import Rows, rows_of
from maxclique._models.text import filled
from maxclique._system import memory
from maxclique.graph import Graph

_BYTES_A_CONFLICT = 64
_WIDEST_LABEL = 200
"""Some solvers refuse longer lines, even comments."""
_WIDE_LINE = re.compile(rf"^(\S x\d+ )(.{{{_WIDEST_LABEL + 1},}})$", re.MULTILINE)


class Program(NamedTuple):
    """A set takes at most one vertex of each row, and a cover leaves out at most one."""

    problem: str
    labels: LabelList
    weights: Array
    rows: Rows

    @property
    def is_cover(self) -> bool:
        return self.problem == "vertex-cover"

    @property
    def variables(self) -> Array:
        return np.arange(1, len(self.labels) + 1)

    @property
    def limits(self) -> Array:
        """The most vertices of each row, or for a cover the fewest."""
        return self.rows.sizes - 1 if self.is_cover else np.ones_like(self.rows.sizes)

    def legend(self, mark: str) -> Iterator[str]:
        """Labels stand only in comments, and in ASCII, so that none can change the model."""
        yield f"{mark} maxclique model: {self.problem}. A variable is 1 if its vertex is chosen.\n"
        yield f"{mark} The labels follow as JSON. A long one takes several lines.\n"
        if isinstance(labels := self.labels, range):
            texts = np.arange(labels.start, labels.stop, labels.step)
        else:
            texts = np.array(list(map(json.JSONEncoder(default=_plain).encode, labels)), object)
        for block in filled(f"{mark} x%d %s\n", self.variables, texts):
            yield _WIDE_LINE.sub(_folded, block)


def _plain(label: object) -> object:
    return label.item() if isinstance(label, np.number | np.bool_) else str(label)


def _folded(line: re.Match[str]) -> str:
    return "\n".join(line[1] + piece for piece in re.findall(f".{{1,{_WIDEST_LABEL}}}", line[2]))


def program_of(graph: Graph, problem: str, is_weighted: bool) -> Program:
    n, weights = graph.n_vertices, graph.weights
    if not is_weighted or weights is None:
        weights = np.ones(n, np.int64)
    check_sum(weights)
    n_conflicts = n * (n - 1) // 2 - graph.n_edges if problem == "clique" else graph.n_edges
    purpose = f"a model of the {n_conflicts:,} pairs in conflict for the problem {problem}"
    memory.require(_BYTES_A_CONFLICT * n_conflicts, purpose)
    rows = rows_of(graph.complement() if problem == "clique" else graph)
    return Program(problem, graph.labels, weights, rows)
