"""What a suite is given: graphs with their known answers, peers, and a scratch folder."""

from __future__ import annotations

import csv
import re
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

import maxclique as mc
from maxclique._graphs.storage import BitMatrix
from maxclique._system import kernels

T = TypeVar("T")


@dataclass(frozen=True)
class Instance:
    name: str
    graph: mc.Graph
    problem: str = "clique"
    best: int | None = None
    proven: bool = False

    @property
    def is_weighted(self) -> bool:
        return self.problem.startswith("weighted-")

    @property
    def is_independent(self) -> bool:
        return self.problem.endswith("independent-set")

    def solver(self) -> Callable[..., mc.Result]:
        return mc.max_independent_set if self.is_independent else mc.max_clique

    def as_clique_graph(self) -> mc.Graph:
        return self.graph.complement() if self.is_independent else self.graph

    def shuffled(self, seed: int = 1) -> Instance:
        n = self.graph.n_vertices
        places = np.random.default_rng(seed).permutation(n)
        if isinstance(storage := self.graph._storage, BitMatrix):  # Its edges may be billions.
            order = np.argsort(places).astype(np.int32)
            graph = mc.Graph._of(BitMatrix(kernels.matrix.subgraph(storage.rows, order)))
        else:
            graph = mc.Graph.from_edges(places[self.graph.edge_indices()], n)
        if self.graph.weights is not None:
            graph = mc.as_graph(graph, weight=self.graph.weights[np.argsort(places)])
        return Instance(self.name, graph, self.problem, self.best, self.proven)

    def check(self, lower: float, upper: float, solver: str) -> None:
        """Stop the benchmark if bounds contradict the known answer."""
        if self.best is not None and (upper < self.best or (self.proven and lower > self.best)):
            raise SystemExit(
                f"{solver} is wrong on {self.name}: {lower} to {upper}, not {self.best}"
            )

    def solve(self, **keywords: object) -> mc.Result:
        result = self.solver()(self.graph, **{"weight": self.is_weighted, **keywords})
        self.check(result.lower_bound, result.upper_bound, result.algorithm)
        return result


@dataclass(frozen=True)
class Context:
    folder: Path | None
    peers: dict[str, str]
    scratch: Path
    out: Path
    only: str | None = None
    time_limit: float | None = None

    def limit(self, default: float) -> float:
        return self.time_limit or default

    def wants(self, name: str) -> bool:
        return self.only is None or re.search(self.only, name) is not None

    def holds(self, prefix: str) -> bool:
        """Whether the folder has a graph whose file starts so."""
        return any(row["file"].startswith(prefix) for row in self._known())

    def _known(self) -> list[dict[str, str]]:
        if self.folder is None:
            raise SystemExit("this suite needs --graphs")
        with open(self.folder / "known.csv") as table:
            return list(csv.DictReader(table))

    def instances(
        self, names: Iterable[str] | None = None, *, under: str = "", problem: str | None = None
    ) -> Iterable[Instance]:
        """In a folder without a known.csv, each file is a clique problem."""
        if self.folder and not (self.folder / "known.csv").exists() and names is None:
            for file in sorted(self.folder.iterdir()):
                if self.wants(name := _name_of(file)):
                    yield Instance(name, mc.read(file))
            return
        rows = [
            row
            for row in self._known()
            if row["file"].startswith(under) and problem in (None, row["problem"])
        ]
        assert self.folder is not None
        named = [(_name_of(Path(row["file"])), row) for row in rows]
        if names is not None:
            first = dict(reversed(named))
            named = [(name, first[name]) for name in names]
        for name, row in named:
            if self.wants(name):
                graph = mc.read(self.folder / row["file"])
                if (graph.n_vertices, graph.n_edges) != (int(row["vertices"]), int(row["edges"])):
                    raise SystemExit(f"{row['file']} was misread as {graph}")
                yield Instance(
                    name, graph, row["problem"], int(row["best"]), row["proven"] == "yes"
                )

    def dimacs_file(self, graph: mc.Graph, name: str = "graph.clq") -> Path:
        mc.write(graph, self.scratch / name, "dimacs")
        return self.scratch / name


def _name_of(file: Path) -> str:
    return re.sub(r"(\.[a-z]+)+$", "", file.name)


def timed(action: Callable[[], T]) -> tuple[float, T]:
    """One run if it takes a second, and otherwise the median of up to five within about one."""
    times: list[float] = []
    while not times or (len(times) < 5 and sum(times) < 1):
        started = time.perf_counter()
        outcome = action()
        times.append(time.perf_counter() - started)
    return statistics.median(times), outcome


def published(name: str) -> list[dict[str, str]]:
    with open(Path(__file__).parent / "published" / name, encoding="utf-8") as table:
        return list(csv.DictReader(line for line in table if not line.startswith("#")))
