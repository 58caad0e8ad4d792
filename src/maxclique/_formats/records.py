"""A graph as markup formats describe it: vertices with ids, and links that refer to them."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices, Label
from maxclique._formats.cells import as_score, warn_of_lookalikes
from maxclique._formats.decimals import DecimalMarks
from maxclique._formats.pairs import PairBuffer
from maxclique._formats.source import Source, quote
from maxclique._graphs import adjacency, outcome
from maxclique._graphs.outcome import Evidence
from maxclique._graphs.scores import Threshold
from maxclique._graphs.storage import Storage
from maxclique._interop import as_graph
from maxclique.graph import Graph

_BATCH = 1 << 16
_SAMPLE = 400
_NOT_SCORES = ("id", "key", "SUID", "source", "target", "from", "to")


class Records:
    """Collects them in any order, and checks the limits as they come."""

    def __init__(self, source: Source) -> None:
        self.numbers: dict[Label, int] = {}
        """Each id's number, in order of first mention."""
        self.names: dict[Label, Label] = {}
        self.weights: dict[Label, Any] = {}
        self.default_scores: dict[str, float] = {}
        """For the links that lack an attribute."""
        self._source = source
        self._threshold = source.options.threshold
        self._scores: dict[str, tuple[array[int], array[float]]] = {}
        """For each attribute, the links that have it and its values."""
        self._marks = DecimalMarks(source)
        self._are_arcs = bytearray()
        self._declared: dict[int, None] = {}
        self._n_links = 0
        self._recent: tuple[list[int], list[int]] = ([], [])
        self._links = (PairBuffer(source), PairBuffer(source))
        """Edges and arcs."""

    def add_vertex(self, key: Label, line: int | None = None) -> bool:
        """Returns whether this is its first declaration."""
        number = self._number(key, line)
        is_new = number not in self._declared
        self._declared[number] = None
        return is_new

    def add_link(self, tail: Label, head: Label, is_arc: bool, line: int | None = None) -> None:
        self._n_links += 1
        self._source.check_edges(self._n_links, line)
        self._are_arcs.append(is_arc)
        self._recent[is_arc].extend((self._number(tail, line), self._number(head, line)))
        if self._n_links % _BATCH == 0:
            self._store()

    @property
    def takes_scores(self) -> bool:
        """Without limits, a few are enough to judge the outcome."""
        return self._threshold is not None or self._n_links <= _SAMPLE

    def add_score(self, name: str, value: Any, line: int | None = None) -> None:
        """An attribute of the last link. Text counts where it is asked for by name."""
        wanted = self._source.options.score
        if wanted is not None and name.casefold() != str(wanted).casefold():
            return
        if isinstance(text := value, str) and wanted is not None:
            value = as_score(cell := text.strip().encode(errors="replace"))
            self._marks.see(cell, line)
            if value is None:
                raise self._source.error(f"the score {quote(text)} is not a number", line)
        if isinstance(value, int | float) and (wanted is not None or name not in _NOT_SCORES):
            links, values = self._scores.setdefault(name, (array("q"), array("d")))
            links.append(self._n_links - 1)
            values.append(value if isinstance(value, float) else float(str(int(value))))

    def _all_scores(self, threshold: Threshold) -> Array:
        name = threshold.choose([*{**self._scores, **self.default_scores}], "the file")
        scores = np.full(self._n_links, self.default_scores.get(name, math.nan))
        links, values = self._scores.get(name, ([], []))
        scores[np.asarray(links, np.intp)] = values
        return scores

    def _sample(self) -> Array:
        likeliest = self._scores.get("weight") or [([], []), *self._scores.values()][-1]
        return np.array(likeliest[1])

    def _number(self, key: Label, line: int | None) -> int:
        if (number := self.numbers.get(key)) is None:
            number = self.numbers[key] = len(self.numbers)
            self._source.check_vertices(number + 1, line)
        return number

    def _store(self) -> None:
        for recent, links in zip(self._recent, self._links, strict=True):
            links.extend(np.array(recent, np.int32).reshape(-1, 2), None)
            recent.clear()

    def undeclared(self) -> list[Label]:
        return [key for key, number in self.numbers.items() if number not in self._declared]

    def require_declared(self) -> None:
        if missing := self.undeclared():
            raise self._source.error(f"an edge ends at {quote(str(missing[0]))}, which is no node")

    def finish(self, is_directed: bool | None = None) -> Graph:
        """Declared vertices come first. Names replace the ids if each vertex has its own.

        `is_directed` overrides the kind of every link, for a file that states it late.
        """
        self._store()
        self._marks.check()
        mentioned = list(self.numbers)
        order = [*self._declared, *map(self.numbers.__getitem__, self.undeclared())]
        keys = [mentioned[number] for number in order]
        rank = np.argsort(order).astype(np.int32)
        edges, arcs = (rank[links.finish()] for links in self._links)
        evidence = Evidence(self._sample)
        if self._threshold and self._n_links:
            scores, is_arc = self._all_scores(self._threshold), np.array(self._are_arcs, np.bool_)
            edges = self._threshold.select(edges, scores[~is_arc])
            arcs = self._threshold.select(arcs, scores[is_arc])
            evidence = Evidence(lambda: scores)
        if is_directed:
            edges, arcs = edges[:0], np.concatenate((edges, arcs))
        graph = Graph._of(storage_of(self._source, len(keys), edges, arcs), self._labels(keys))
        outcome.check(graph._storage, evidence, self._threshold, self._source.warn)
        return self._weighed(graph, keys)

    def _labels(self, keys: list[Label]) -> tuple[Label, ...]:
        if self._source.options.label == "id" and not self.names:
            return tuple(keys)
        is_named = len(set(self.names.values())) == len(keys)
        if not is_named and (wanted := self._source.options.label) is not None:
            if lacking := [key for key in keys if key not in self.names]:
                subject = (
                    "no vertex has an" if not self.names else f"{quote(str(lacking[0]))} has no"
                )
                raise self._source.error(f"{subject} attribute {wanted!r} (option label)")
            twice = Counter(self.names.values()).most_common(1)[0][0]
            cause = f"two vertices have the {wanted!r} {quote(str(twice))} (option label)"
            raise self._source.error(cause)
        labels = tuple(map(self.names.__getitem__, keys)) if is_named else tuple(keys)
        warn_of_lookalikes(self._source, labels)
        return labels

    def _weighed(self, graph: Graph, keys: list[Label]) -> Graph:
        weights = [self.weights.get(key) for key in keys]
        lacking = [x for x, w in zip(graph.labels, weights, strict=True) if not _is_weight(w)]
        if len(lacking) == len(keys):
            return graph
        if not lacking:
            return as_graph(graph, weight=weights)
        self._source.warn(f"{quote(str(lacking[0]))} has no usable weight, so none are read")
        return graph


def storage_of(source: Source, n: int, edges: Indices, arcs: Indices) -> Storage:
    """The option `directed` is needed only if some arc has no way back."""
    directed = source.options.directed
    if not len(arcs):
        return adjacency.from_arcs(n, edges, "either")
    arcs = np.concatenate((arcs, edges, edges[:, ::-1]))
    storage = adjacency.from_arcs(n, arcs, directed or "both")
    if directed is None and storage.n_edges != adjacency.from_arcs(n, arcs, "either").n_edges:
        raise adjacency.DirectionError("the graph is directed")
    return storage


def _is_weight(value: Any) -> bool:
    if isinstance(value, int):
        return abs(value) < 2**63
    return isinstance(value, float) and math.isfinite(value)


def as_number(text: str, kinds: Iterable[type] = (int, float)) -> Any:
    for kind in kinds:
        try:
            return kind(text)
        except ValueError:
            pass
    return None
