"""Tables of results, as text, Markdown, LaTeX, CSV, and JSON with the hardware."""

from __future__ import annotations

import csv
import io
import json
import os
import platform
import re
import statistics
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import maxclique as mc
from maxclique._system import kernels
from maxclique._system.atomic import replacing

_LATEX = str.maketrans(
    {c: "\\" + c for c in "&%$#_{}"}
    | {c: f"${c}$" for c in "<>|"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "[": "{[}"}
)


class Exact(float):
    """A value, which is shown with more digits than a measurement is."""


@dataclass(frozen=True)
class Figure:
    """A measurement. After a time-out it is only a bound, and `mark` says from which side."""

    value: float
    mark: str = ""

    def __str__(self) -> str:
        return self.mark + show(self.value)

    def over(self, ours: Figure) -> Figure:
        mark = "?" if self.mark and ours.mark else "<" if ours.mark else self.mark
        return Figure(self.value / ours.value, mark)


def geometric_mean(figures: list[Figure]) -> Figure:
    marks = {figure.mark for figure in figures} - {""}
    mean = statistics.geometric_mean(figure.value for figure in figures)
    return Figure(mean, "?" if len(marks) > 1 else "".join(marks))


@dataclass
class Report:
    rows: list[dict[str, Any]] = field(default_factory=list)
    summary: list[str] = field(default_factory=list)

    def add(self, row: dict[str, Any]) -> None:
        self.rows.append(row)
        print(*(f"{name}: {show(value)}" for name, value in row.items()), sep="; ", file=sys.stderr)

    def summarise(self, column: str, names: tuple[str, ...] | None = None, scope: str = "") -> None:
        """The geometric mean and the worst case of a column of ratios."""
        rows = [
            row
            for row in self.rows
            if isinstance(row.get(column), Figure) and (names is None or row["graph"] in names)
        ]
        if rows:
            mean = geometric_mean([row[column] for row in rows])
            worst = min(rows, key=lambda row: row[column].value)
            self.summary.append(
                f"{column}{scope}: geometric mean {mean}, worst {worst[column]} ({worst['graph']})."
            )

    def cells(self) -> list[list[str]]:
        """The headings, and then the rows."""
        columns = list(dict.fromkeys(name for row in self.rows for name in row))
        return [columns, *([show(row.get(c)) for c in columns] for row in self.rows)]

    def _alignments(self) -> str:
        firsts = (next(x[c] for x in self.rows if c in x) for c in self.cells()[0])
        return "".join("l" if isinstance(first, str) else "r" for first in firsts)

    def as_text(self) -> str:
        cells, sides = self.cells(), [{"l": "<", "r": ">"}[x] for x in self._alignments()]
        forms = [f"{sides[i]}{max(map(len, x))}" for i, x in enumerate(zip(*cells, strict=True))]
        lines = ["  ".join(map(format, row, forms)).rstrip() for row in cells]
        return "\n".join([*lines, "", *self.summary]) + "\n"

    def as_markdown(self) -> str:
        head, *body = ([cell.replace("|", r"\|") for cell in row] for row in self.cells())
        rule = ["---:" if side == "r" else "---" for side in self._alignments()]
        lines = [f"| {' | '.join(row)} |" for row in (head, rule, *body)]
        return "\n".join([*lines, "", *(f"- {line}" for line in self.summary)]) + "\n"

    def as_latex(self) -> str:
        head, *body = (
            " & ".join(x.translate(_LATEX) for x in row) + r" \\" for row in self.cells()
        )
        table = [rf"\begin{{tabular}}{{{self._alignments()}}}", r"\hline", head, r"\hline", *body]
        table += [r"\hline", r"\end{tabular}"]
        return "\n".join([*table, *(f"% {line}" for line in self.summary)]) + "\n"


def show(value: object) -> str:
    if isinstance(value, Exact):
        rounded = round(value, 2 if abs(value) >= 1000 else 4 if abs(value) >= 1 else 8)
        return show(int(rounded)) if rounded.is_integer() else f"{rounded:,}"
    if isinstance(value, float):
        return (
            f"{value:,.0f}"
            if abs(value) >= 100
            else f"{value:.3g}"
            if abs(value) >= 1e-4 or not value
            else f"{value:.6f}"
        )
    return (
        f"{value:,}"
        if isinstance(value, int) and abs(value) >= 10_000
        else ""
        if value is None
        else str(value)
    )


def hardware() -> dict[str, object]:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model, speed = (re.search(rf"{key}\s*: (.*)", text) for key in ("model name", "cpu MHz"))
    return {
        "cpu": model[1] if model else platform.processor(),
        "mhz": round(float(speed[1])) if speed else None,
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "maxclique": mc.__version__,
        "isa": kernels.isa(),
    }


def write(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


def save(suite: str, report: Report, out: Path) -> str:
    machine, table = hardware(), io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(report.cells())
    write(out / f"{suite}.csv", table.getvalue())
    record = {"suite": suite, "hardware": machine, **asdict(report)}
    write(out / f"{suite}.json", json.dumps(record, indent=1))
    described = ", ".join(f"{name}: {value}" for name, value in machine.items())
    return f"## {suite}\n\n{report.as_markdown().rstrip()}\n\n{described}\n"
