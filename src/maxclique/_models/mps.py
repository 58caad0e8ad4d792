"""Free MPS. Fields also keep the columns of fixed MPS, while names and numbers fit them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxclique._models.program import Program
from maxclique._models.text import filled


def write(program: Program) -> Iterator[str]:
    rows, variables = program.rows, program.variables
    row_names = np.arange(1, len(rows.sizes) + 1)
    yield from program.legend("*")
    yield f"NAME          {program.problem}\n"
    yield "" if program.is_cover else "OBJSENSE\n    MAX\n"
    yield "ROWS\n N  r0\n"
    yield from filled(" G  r%d\n" if program.is_cover else " L  r%d\n", row_names)
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    # A column's entries must stand together. The objective is row 0.
    columns = np.concatenate((variables, rows.members + 1), dtype=np.int64)
    entries = np.sort(columns << 32 | np.pad(rows.row_numbers() + 1, (len(variables), 0)))
    columns, entry_rows = (entries >> 32).astype(np.int32), entries.astype(np.int32)
    values = np.ones(len(entries), object)
    values[entry_rows == 0] = program.weights
    yield from filled("    x%-7d  r%-7d  %r\n", columns, entry_rows, values)
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    yield from filled("    limit     r%-7d  %d\n", row_names, program.limits)
    yield "BOUNDS\n"
    yield from filled(" BV binary    x%d\n", variables)
    yield "ENDATA\n"
