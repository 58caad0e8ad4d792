"""The format of the pseudo-Boolean competitions. It only minimises, and only has integers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxclique._graphs.weights import Units, to_units
from maxclique._models.program import Program
from maxclique._models.text import filled, sums


def write(program: Program) -> Iterator[str]:
    weights, sign = program.weights, 1 if program.is_cover else -1
    magnitudes = np.abs(weights)
    units = to_units(magnitudes) if weights.dtype.kind == "f" else Units(magnitudes)
    yield f"* #variable= {len(weights)} #constraint= {len(program.rows.sizes)}\n"
    yield f"* The value is the objective times {sign * units.numerator}/{units.denominator}.\n"
    if units.kind == "rounded":
        yield "* Each weight was rounded away from zero to a multiple of that.\n"
    yield from program.legend("*")
    if len(weights):
        yield "min:"
        costs = sign * np.where(weights < 0, -units.integers, units.integers)
        yield from filled(" %+d x%d", costs, program.variables)
        yield " ;\n"
    term = f"{sign:+d} x%d "
    yield from sums(*program.rows, sign * program.limits, (term, term, term, ">= %d ;\n"), 1)
