"""What a suite is given: graphs with their known answers, peers, and a scratch folder."""

from __future__ import annotations

import math
import re
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import maxclique as mc
from bench import catalogue
from bench.catalogue import BenchError, Entry
from maxclique._call.constraints import is_feasible
from maxclique._cli import output
from maxclique._graphs.storage import BitMatrix
from maxclique._system import kernels

T = TypeVar("T")
_MOST_NAMED = 20
_SOURCES = "docs/contributing.md has the sources"


def beats(problem: str, value: float, other: float) -> bool:
    """Sums of floats that differ only by rounding are equal."""
    if float in (type(value), type(other)) and math.isclose(value, other, rel_tol=1e-13):
        return False
    return value < other if problem.endswith("vertex-cover") else value > other


@dataclass(frozen=True)
class Instance:
    name: str
    graph: mc.Graph
    problem: str = "clique"
    best: Any = None
    """The best known value, if any."""
    proven: bool = False

    @classmethod
    def of(cls, name: str, graph: mc.Graph, entry: Entry, problem: str) -> Instance:
        """It keeps the weights and the known value only if they belong to this problem."""
        if (is_weighted := problem.startswith("weighted-")) and graph.weights is None:
            raise BenchError(f"{entry.path} has no vertex weights")
        graph = mc.Graph._of(graph._storage, None, graph.weights if is_weighted else None)
        best = entry.best if entry.problem == problem else None
        if entry.best and entry.problem == problem.replace("vertex-cover", "independent-set"):
            best = best or cls(name, graph).weight_of(np.arange(graph.n_vertices)) - entry.best
        return cls(name, graph, problem, best, entry.proven and best is not None)

    @property
    def is_weighted(self) -> bool:
        return self.problem.startswith("weighted-")

    @property
    def is_cover(self) -> bool:
        return self.problem.endswith("vertex-cover")

    @property
    def is_independent(self) -> bool:
        """Whether edges are conflicts. What a cover leaves out is independent."""
        return not self.problem.endswith("clique")

    def solver(self) -> Callable[..., mc.Result]:
        if self.is_cover:
            return mc.min_vertex_cover
        return mc.max_independent_set if self.is_independent else mc.max_clique

    def as_clique_graph(self) -> mc.Graph:
        return self.graph.complement() if self.is_independent else self.graph

    def as_conflict_graph(self) -> mc.Graph:
        return self.graph if self.is_independent else self.graph.complement()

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

    def weight_of(self, indices: Any) -> float:
        if self.graph.weights is None:
            return len(indices)
        weights = self.graph.weights[indices].tolist()
        return math.fsum(weights) if self.graph.weights.dtype.kind == "f" else sum(weights)

    def value_of(self, indices: Any, solver: str) -> float:
        """Raises unless these vertices are a solution."""
        chosen, everyone = np.unique(indices).astype(np.int32), np.arange(self.graph.n_vertices)
        inner = np.setdiff1d(everyone, chosen).astype(np.int32) if self.is_cover else chosen
        kind = self.problem.removeprefix("weighted-")
        if not (np.isin(chosen, everyone).all() and is_feasible(self.graph._storage, kind, inner)):
            raise BenchError(f"{solver} is wrong on {self.name}: its answer is no {kind}")
        return self.weight_of(chosen) if self.is_weighted else len(chosen)

    def check(self, value: float, bound: float, solver: str) -> None:
        """Raises if a value or a bound contradicts the known answer."""
        if self.best is not None and (
            beats(self.problem, self.best, bound)
            or (self.proven and beats(self.problem, value, self.best))
        ):
            raise BenchError(
                f"{solver} is wrong on {self.name}: {value} to {bound}, not {self.best}"
            )

    def solve(self, **keywords: object) -> mc.Result:
        result = self.solver()(self.graph, **{"weight": self.is_weighted, **keywords})
        bound = result.lower_bound if self.is_cover else result.upper_bound
        self.check(result.weight, bound, result.algorithm)
        return result


def _listing(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)


@dataclass(frozen=True)
class Context:
    folder: Path | None
    peers: dict[str, str]
    scratch: Path
    out: Path
    only: str | None = None
    time_limit: float | None = None
    n_seeds: int | None = None
    notes: list[str] = field(default_factory=list)
    """What the suite lacks, or does in place of its own work."""

    def limit(self, default: float) -> float:
        return self.time_limit or default

    def seeds(self, default: int) -> range:
        return range(self.n_seeds or default)

    def wants(self, name: str) -> bool:
        return self.only is None or re.search(self.only, name) is not None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
            output.say(f"note: {text}", err=True)

    @cached_property
    def entries(self) -> list[Entry]:
        return catalogue.find(self.folder, self.out) if self.folder else []

    def holds(self, prefix: str) -> bool:
        """Whether the folder has a graph whose file starts so."""
        return any(entry.file.startswith(prefix) for entry in self.entries)

    def instances(
        self,
        names: Iterable[str] | None = None,
        *,
        under: str = "",
        problem: str | None = None,
        posed: str | None = None,
        optional: bool = False,
    ) -> Iterator[Instance]:
        """The folder's graphs of these names, subfolder and known problem.

        If it has none of them, its other graphs stand in, unless these are `optional`. Stand-ins
        and graphs of no known problem are `posed` as that problem. An empty folder is an error.
        """
        chosen = self._choose(None if names is None else list(names), under, problem)
        wanted, count = [entry for entry in chosen if self.wants(entry.name)], 0
        if are_stand_ins := not wanted and not optional:
            if not self.entries:
                where = f"{self.folder} holds no graphs" if self.folder else "it needs --graphs"
                raise BenchError(f"nothing to run: {where}")
            first = {entry.name: entry for entry in reversed(self.entries)}
            if wanted := [x for x in self.entries if first[x.name] is x and self.wants(x.name)]:
                self.note("Other graphs of the folder stand in for its own.")
        posed = posed or problem or ("independent-set" if under == "bhoslib/" else "clique")
        for entry in wanted:
            try:
                entry = entry.checked(graph := mc.read(entry.path))
                if are_stand_ins:
                    kind = posed
                elif entry.problem is None and graph.weights is not None:
                    kind = "weighted-" + posed.removeprefix("weighted-")
                else:
                    kind = entry.problem or posed
                instance = Instance.of(entry.name, graph, entry, kind)
            except (BenchError, *output.USER_ERRORS) as error:
                self.note(f"Left out: {error}")
            else:
                count += 1
                yield instance
        if wanted and not count and not optional:
            raise BenchError(f"nothing to run: no graph in {self.folder} suits it")

    def _choose(self, names: list[str] | None, under: str, problem: str | None) -> list[Entry]:
        """Also notes what is lacking, and where to get it."""

        def fits(entry: Entry) -> bool:
            return entry.file.startswith(under) and problem in (None, entry.problem)

        chosen, public = list(filter(fits, self.entries)), catalogue.shipped()
        first = {entry.name: entry for entry in reversed(chosen)}
        if names is not None:
            chosen = [first[name] for name in names if name in first]
        else:
            listed = catalogue.listed_in(self.folder) if self.folder else []
            names = [x.name for x in [*listed, *(public.values() if under else ())] if fits(x)]
        lacking = [x for x in dict.fromkeys(names) if x not in first and self.wants(x)]
        fetch = f"`python -m bench fetch {self.folder or 'FOLDER'}` gets"
        if fetched := [name for name in lacking if name in public]:
            self.note(f"It lacks {_listing(fetched)}, which {fetch}.")
        if others := [name for name in lacking if name not in public]:
            self.note(f"It lacks {_listing(others)}; {_SOURCES}.")
        if not chosen and not names:
            self.note(f"It lacks {under or problem or 'any'} graphs; {_SOURCES}.")
        return chosen

    def dimacs_file(self, graph: mc.Graph, name: str = "graph.clq") -> Path:
        mc.write(graph, self.scratch / name, "dimacs")
        return self.scratch / name


def timed(action: Callable[[], T]) -> tuple[float, T]:
    """One run if it takes a second, and otherwise the median of up to five within about one."""
    times: list[float] = []
    while not times or (len(times) < 5 and sum(times) < 1):
        started = time.perf_counter()
        outcome = action()
        times.append(time.perf_counter() - started)
    return statistics.median(times), outcome
