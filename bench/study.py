"""A study's folder: a row for each run in runs.csv, and their terms and machines in study.json."""

from __future__ import annotations

import csv
import io
import json
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bench.catalogue import BenchError
from bench.context import Instance
from bench.report import hardware, write
from maxclique._cli import output


class Terms(NamedTuple):
    """What all runs of a study share. Each is named as its flag."""

    time_limit: float = 10
    threads: int = 1
    shuffle: bool = False
    stop_at_known: bool = False
    problem: str | None = None
    weighted: bool = False


class Row(NamedTuple):
    graph: str
    algorithm: str
    seed: int
    value: float | None = None
    bound: float | None = None
    seconds: float | None = None
    options: str = ""
    status: str = "failed"
    cpu_seconds: float | None = None
    nodes: int | None = None
    moves: int | None = None
    seconds_to_best: float | None = None
    moves_to_best: int | None = None
    problem: str = "clique"
    known: float | None = None
    time_limit: float = 10
    history: Sequence[Sequence[float]] = ()
    error: str = ""

    @property
    def label(self) -> str:
        return f"{self.algorithm}:{self.options}" if self.options else self.algorithm

    @property
    def key(self) -> tuple[str, str, int]:
        return self.graph, self.label, self.seed


_TEXTS = ("graph", "algorithm", "options", "status", "problem", "error")


def _line(cells: Sequence[Any]) -> bytes:
    texts = (
        x if x is None or isinstance(x, str) else json.dumps(x, separators=(",", ":"))
        for x in cells
    )
    csv.writer(line := io.StringIO(), lineterminator="\n").writerow(texts)
    return line.getvalue().encode()


def _whole_lines(path: Path) -> bytes:
    """A kill can leave half of the last line."""
    content = path.read_bytes()
    return content[: content.rfind(b"\n") + 1]


def load(folder: Path) -> list[Row]:
    if not (path := folder / "runs.csv").is_file():
        raise BenchError(f"{folder} has no runs.csv; `python -m bench compare` writes one")
    rows: dict[object, Row] = {}
    lines = csv.reader(io.StringIO(_whole_lines(path).decode(errors="replace")))
    if next(lines, None) != list(Row._fields):
        raise BenchError(f"{path} does not have the columns of a study")
    try:
        for cells in lines:
            pairs = zip(Row._fields, cells, strict=True)
            fields: list[Any] = [x if k in _TEXTS else json.loads(x or "null") for k, x in pairs]
            rows.setdefault(Row(*fields).key, Row(*fields))
    except (ValueError, csv.Error):
        raise BenchError(f"{path}, line {lines.line_num}: this is not the row of a run") from None
    return list(rows.values())


class Study:
    """It goes on from the folder's rows, if they were made on the same terms."""

    def __init__(self, folder: Path, terms: Terms) -> None:
        self.terms, self._folder, self._runs = terms, folder, folder / "runs.csv"
        self.rows = load(folder) if self._runs.exists() else []
        self._done = {row.key for row in self.rows}
        self._record: dict[str, Any] = {"terms": terms._asdict(), "machines": [], "graphs": {}}
        self._is_saved = False
        if self.rows:
            self._resume()
        machines, machine = self._record["machines"], hardware()
        unsteady = {"mhz": None, "first_row": None}
        if not machines or machines[-1] | unsteady != machine | unsteady:
            if machines:
                output.say("warning: earlier runs had another machine or version", err=True)
            machines.append(machine | {"first_row": len(self.rows) + 1})

    def _resume(self) -> None:
        try:
            self._record = json.loads((self._folder / "study.json").read_bytes())
            earlier = Terms(**self._record["terms"])
        except (OSError, ValueError, KeyError, TypeError):
            raise BenchError(f"{self._runs} lacks its study.json; give another --out") from None
        for name, old, new in zip(Terms._fields, earlier, self.terms, strict=True):
            if old != new:
                raise BenchError(
                    f"the runs in {self._folder} have --{name.replace('_', '-')} {old}, and not "
                    f"{new}; give another --out"
                )
        os.truncate(self._runs, len(_whole_lines(self._runs)))
        output.say(f"going on after the {len(self.rows):,} runs in {self._runs}", err=True)

    def name(self, instance: Instance, file: str) -> str:
        """Its name in the rows. That is its file, if another graph has taken the plain name."""
        graph, graphs = instance.graph, self._record["graphs"]
        digest = zlib.crc32(graph.degrees().astype("<i8").tobytes())
        digest = zlib.crc32(b"" if graph.weights is None else graph.weights.tobytes(), digest)
        facts = [instance.problem, graph.n_vertices, graph.n_edges, digest]
        for name in map(output.printable, (instance.name, file)):
            if name not in graphs:
                graphs[name], self._is_saved = {"file": file, "facts": facts}, False
            if graphs[name]["facts"] == facts:
                return name
            if graphs[name]["file"] == file:
                break
        raise BenchError(f"{file} has changed since its runs in {self._folder}")

    def has(self, row: Row) -> bool:
        return row.key in self._done

    def add(self, row: Row) -> None:
        if not self._is_saved:
            self._folder.mkdir(parents=True, exist_ok=True)
            write(self._folder / "study.json", json.dumps(self._record, indent=1) + "\n")
            self._is_saved = True
        if not self.rows:
            write(self._runs, _line(Row._fields).decode())
        with open(self._runs, "ab") as file:
            file.write(_line(row))
        self.rows.append(row)
        self._done.add(row.key)
