"""The LP format of CPLEX."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxclique._models.program import Program
from maxclique._models.text import filled, sums

_TERMS_A_LINE = 12


def write(program: Program) -> Iterator[str]:
    yield from program.legend("\\")
    yield f"{'Minimize' if program.is_cover else 'Maximize'}\n value:\n"
    signs = np.where(program.weights < 0, "-", "+")
    yield from filled(" %s %r x%d\n", signs, np.abs(program.weights), program.variables)
    yield "Subject To\n"
    terms = " x%d", " + x%d", "\n  + x%d", " >= %d\n" if program.is_cover else " <= %d\n"
    yield from sums(*program.rows, program.limits, terms, _TERMS_A_LINE)
    yield "Binary\n"
    yield from filled(" x%d\n", program.variables)
    yield "End\n"
