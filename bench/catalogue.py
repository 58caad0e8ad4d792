"""The graph files under a path, and what is known of each."""

from __future__ import annotations

import csv
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import maxclique as mc

PROBLEMS = ("clique", "independent-set", "vertex-cover")
_NOT_GRAPHS = re.compile(r"\..*|known\.csv|(readme|licen[cs]e)\b.*|.*\.md", re.IGNORECASE)


class BenchError(Exception):
    """Bad input, a failed run or a wrong answer. It is shown as one line."""


class Entry(NamedTuple):
    """A graph file, or a row of a known.csv."""

    path: Path
    file: str
    """As a known.csv has it. Suites choose their graphs by its first folder."""
    problem: str | None = None
    best: float | None = None
    proven: bool = False
    vertices: int | None = None
    edges: int | None = None
    is_listed: bool = False
    """In the folder's own known.csv. Otherwise a published graph may only share its name."""

    @property
    def name(self) -> str:
        return name_of(self.path.name)

    def checked(self, graph: mc.Graph) -> Entry:
        """Itself, if it is about this graph."""
        if self.vertices in (None, graph.n_vertices) and self.edges in (None, graph.n_edges):
            return self
        if self.is_listed:
            raise BenchError(f"{self.path} is read as {graph}, but known.csv has other counts")
        return Entry(self.path, self.path.name)


def name_of(file: str) -> str:
    return re.sub(r"(\.[a-z][a-z0-9]*)+$", "", file.rpartition("/")[2])


@cache
def published(name: str) -> list[dict[str, str]]:
    with open(Path(__file__).parent / "published" / name, encoding="utf-8") as table:
        return list(csv.DictReader(line for line in table if not line.startswith("#")))


def _entry(folder: Path, row: dict[str, str]) -> Entry:
    problem, best = row.get("problem") or "clique", row["best"]
    if problem.removeprefix("weighted-") not in PROBLEMS:
        raise ValueError(f"unknown problem {problem!r}")
    value = int(best) if best.isdecimal() else float(best) if best else None
    vertices, edges = (int(row[x]) if row.get(x) else None for x in ("vertices", "edges"))
    is_proven = row.get("proven") == "yes"
    return Entry(folder / row["file"], row["file"], problem, value, is_proven, vertices, edges)


def listed_in(folder: Path) -> list[Entry]:
    """The rows of the folder's known.csv, if it has one. Their files may be missing."""
    if not (path := folder / "known.csv").is_file():
        return []
    with open(path, encoding="utf-8-sig", newline="") as table:
        rows = csv.DictReader(table, restval="")
        try:
            return [_entry(folder, row)._replace(is_listed=True) for row in rows]
        except KeyError as error:
            raise BenchError(f"{path} needs the column {error}") from None
        except (ValueError, csv.Error) as error:
            raise BenchError(f"{path}, line {rows.line_num}: {error}") from None


def shipped() -> dict[str, Entry]:
    return {name_of(row["file"]): _entry(Path(), row) for row in published("known.csv")}


def _files(path: Path, skipped: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    inside = (x for x in sorted(path.iterdir()) if not _NOT_GRAPHS.fullmatch(x.name))
    return [
        file
        for each in inside
        if each.resolve() != skipped.resolve() and not (each / "study.json").exists()
        if not path.resolve().is_relative_to(each.resolve())  # A link that leads back.
        for file in _files(each, skipped)
    ]


def find(path: Path, out: Path) -> list[Entry]:
    """The file, or those in and below the folder, apart from results. Listed ones come first."""
    files = {file.absolute(): file for file in _files(path, out)}
    found: dict[Path, Entry] = {}
    for folder in dict.fromkeys(above for file in files for above in file.parents[:2]):
        for entry in listed_in(folder):
            if entry.path in files:
                found.setdefault(entry.path, entry._replace(path=files[entry.path]))
    public = shipped()
    for absolute, file in files.items():
        bare = Entry(file, file.relative_to(path).as_posix())
        found.setdefault(absolute, public.get(bare.name, bare)._replace(path=file))
    return list(found.values())
