"""One certificate: the plan of its run, and its file."""

from __future__ import annotations

import errno
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from maxclique._certifying import covers, rules, trees
from maxclique._certifying.drafts import Spool, Sum, best_of, written_for
from maxclique._checker.statement import END_MARK, FIRST_LINE, digest_of
from maxclique._common.types import Indices
from maxclique._solver.agenda import Plan
from maxclique._solver.part import Part
from maxclique._solver.protocols import WrittenBound
from maxclique._system.atomic import check_folder_of, replacing

if TYPE_CHECKING:
    from maxclique._call.constraints import Loops, Vertices
    from maxclique._call.limits import Rows
    from maxclique._call.model import Model

_ENGINES = (
    covers.WrittenCover,
    covers.WrittenFractionalCover,
    covers.WrittenPartition,
    trees.WrittenProver,
    trees.WrittenBranchAndCut,
    trees.WrittenKnapsackProver,
)
_WRITTEN = {step.name: step for step in (*rules.RULES, *_ENGINES)}


class Writer(Spool):
    def __init__(self, path: str, spool: IO[bytes], model: Model) -> None:
        super().__init__(spool)
        self._path, self._model = path, model
        weights = [model.integers(), *([model.priorities.combined] if model.priorities else [])]
        self._levels: list[list[list[WrittenBound]]] = [[[Sum(int(x.sum()))]] for x in weights]
        self._roots = self._levels[0]
        """The proofs of each search of the present level."""

    def begin_second_level(self) -> None:
        self._roots = self._levels[1]

    def begin(self, root: Part, plan: Plan) -> Plan:
        self._roots.append(written_for(root))
        fields = "rules", "engines", "later_rules", "later_engines"
        steps: dict[str, Any] = {
            name: tuple(_WRITTEN.get(step.name, step) for step in getattr(plan, name))
            for name in fields
        }
        return plan._replace(**steps).keeping("certifies")

    def best_proof(self, level: int) -> WrittenBound:
        return best_of([best_of(proofs) for proofs in self._levels[level]])

    def save(
        self, solution: Indices, containing: Vertices, excluding: Vertices, loops: Loops
    ) -> None:
        model, proof = self._model, self.best_proof(0)
        constraints: dict[str, Any] = {
            name: [] if labels is None else np.unique(model.whole._indices_of(labels)).tolist()
            for name, labels in (("containing", containing), ("excluding", excluding))
        }
        constraints["loops"] = loops
        weights, units = model.weights, model.units
        header = {
            "problem": model.problem,
            "weighted": weights is not None,
            **constraints,
            "digest": digest_of(model.whole, weights, model.problem, constraints),
            "unit": [units.numerator, units.denominator] if units else [1, 1],
            "decimal": bool(units and units.kind == "decimal"),
            "slack": len(model.rest.ids) if units and units.kind == "rounded" else 0,
            "bound": proof.bound,
            "solution": np.sort(solution).tolist(),
        }
        limits = _limits_of(model.rows) if model.rows else []
        if limits:
            header["limits"] = len(limits)
        if priorities := model.priorities:
            header["priority"] = priorities.integers.tolist()
            header |= {"priority_unit": [*priorities.unit], "factor": priorities.factor}
        with replacing(self._path) as stream:
            stream.write(FIRST_LINE)
            for line in (header, *limits):
                stream.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
            for level in range(len(self._levels)):
                stream.writelines(self.best_proof(level).steps())
            stream.write(END_MARK)


def _limits_of(rows: Rows) -> list[dict[str, Any]]:
    starts, members, costs = (array.tolist() for array in rows.knapsacks.by_rows)
    terms = starts, starts[1:], rows.knapsacks.capacities.tolist(), rows.units
    return [
        {"members": members[start:end], "costs": costs[start:end], "capacity": room, "unit": unit}
        for start, end, room, unit in zip(*terms, strict=False)
    ]


@contextmanager
def writing(path: str, model: Model) -> Iterator[Writer]:
    """A path that cannot be written is reported now. The spool lies beside it, on its disk."""
    if os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    is_device = os.path.exists(path) and not os.path.isfile(path)
    try:
        if not is_device:
            check_folder_of(path)
        folder = None if is_device else os.path.dirname(os.path.realpath(path))
        with tempfile.TemporaryFile(dir=folder) as spool:
            yield Writer(path, spool, model)
    except OSError as error:
        if error.errno is None or (error.filename and not str(error.filename).endswith(".tmp")):
            raise
        raise OSError(error.errno, error.strerror, path) from None
