"""One converter for each graph library. It also gives the attributes of vertices and edges."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from maxclique._common.types import Indices, LabelList
from maxclique._core.names import index_pairs
from maxclique._graphs import adjacency, outcome
from maxclique._graphs.adjacency import Directed
from maxclique._graphs.labels import positions_in
from maxclique._graphs.outcome import Evidence
from maxclique._graphs.scores import Threshold
from maxclique._interop.edge_data import sample_scores, scores_of
from maxclique.graph import Graph

_SAMPLE = 400


class Links(NamedTuple):
    pairs: Indices
    labels: LabelList
    is_directed: bool


class Library(NamedTuple):
    module: str
    classes: tuple[str, ...]
    links: Callable[[Any], Links]
    attribute: Callable[[Any, str], list[Any]]
    """In vertex order, with None where a vertex lacks it."""
    edge_data: Callable[[Any], Iterable[Any]]
    """For each edge, a mapping of its attributes or a bare score."""
    scored_links: Callable[[Any], Links] | None = None
    """In the order of `edge_data`, where `links` has another."""

    def convert(self, source: Any, directed: Directed, threshold: Threshold | None) -> Graph:
        pairs, labels, is_directed = ((threshold and self.scored_links) or self.links)(source)
        evidence = Evidence(lambda: sample_scores(islice(self.edge_data(source), _SAMPLE)))
        if threshold is not None and len(pairs):
            scores = scores_of(list(self.edge_data(source)), threshold)
            pairs, evidence = threshold.select(pairs, scores), Evidence(lambda: scores)
        storage = adjacency.from_arcs(len(labels), pairs, directed if is_directed else "either")
        outcome.check(storage, evidence, threshold)
        return Graph._of(storage, labels)


def _numbered(edges: Iterable[Any], keys: Iterable[Any]) -> Indices:
    return positions_in(list(keys), list(chain.from_iterable(edges))).reshape(-1, 2)


def _networkx_edges(graph: Any) -> Links:
    return Links(_numbered(graph.edges(), graph), tuple(graph), graph.is_directed())


def _networkx_links(graph: Any) -> Links:
    """Its adjacency dictionaries can be walked in C, which is far faster than `edges()`."""
    if graph.is_multigraph():  # In its views, the length of a row can be wrong.
        return _networkx_edges(graph)
    labels, rows = list(graph), dict(graph.adjacency())
    degrees, ends = [], list(rows)
    for row in rows.values():
        degrees.append(len(row))
        ends += row
    numbers = positions_in(labels, ends)
    tails, heads = numbers[: len(rows)].repeat(degrees), numbers[len(rows) :]
    if not graph.is_directed():
        kept = np.flatnonzero(tails <= heads)
        tails, heads = tails.take(kept), heads.take(kept)
    return Links(np.column_stack((tails, heads)), tuple(labels), graph.is_directed())


def _igraph_links(graph: Any) -> Links:
    labels: LabelList = range(graph.vcount())
    if "name" in graph.vs.attributes():
        labels = tuple(graph.vs["name"])
        if len(set(labels)) < len(labels):
            raise ValueError("the igraph vertex attribute 'name' must be different for each vertex")
    return Links(index_pairs(graph.get_edgelist()), labels, graph.is_directed())


def _igraph_attribute(graph: Any, name: str) -> list[Any]:
    return list(graph.vs[name]) if name in graph.vs.attributes() else [None] * graph.vcount()


def _rustworkx_links(graph: Any) -> Links:
    """Payloads are the labels if they can be: distinct strings or numbers. Otherwise indices."""
    indices, payloads = tuple(graph.node_indices()), tuple(graph.nodes())
    if any(issubclass(kind, np.integer) for kind in set(map(type, payloads))):
        payloads = tuple(int(p) if isinstance(p, np.integer) else p for p in payloads)
    is_named = all(isinstance(p, str | int | tuple) for p in payloads)
    try:
        labels = payloads if is_named and len(set(payloads)) == len(payloads) else indices
    except TypeError:
        labels = indices
    return Links(_numbered(graph.edge_list(), indices), labels, hasattr(graph, "predecessors"))


def _rustworkx_attribute(graph: Any, name: str) -> list[Any]:
    return [p.get(name) if isinstance(p, dict) else getattr(p, name, None) for p in graph.nodes()]


def _networkit_links(graph: Any) -> Links:
    labels = tuple(graph.iterNodes())
    return Links(_numbered(graph.iterEdges(), labels), labels, graph.isDirected())


def _networkit_attribute(graph: Any, name: str) -> list[Any]:
    """NetworKit finds an attribute only by its type, and raises where a vertex lacks it."""

    def value(attribute: Any, vertex: int) -> Any:
        with suppress(ValueError, RuntimeError, IndexError):
            return attribute[vertex]

    for kind in (int, float, str):
        with suppress(RuntimeError):
            attribute = graph.getNodeAttribute(name, kind)
            return [value(attribute, vertex) for vertex in graph.iterNodes()]
    return [None] * graph.numberOfNodes()


def _networkit_weights(graph: Any) -> Iterable[float]:
    return (weight for *_, weight in graph.iterEdgesWeights()) if graph.isWeighted() else ()


LIBRARIES = (
    Library(
        "networkx",
        ("Graph",),
        _networkx_links,
        lambda graph, name: [value for _, value in graph.nodes(data=name)],
        lambda graph: (data for *_, data in graph.edges(data=True)),
        _networkx_edges,
    ),
    Library(
        "igraph",
        ("Graph",),
        _igraph_links,
        _igraph_attribute,
        lambda graph: (edge.attributes() for edge in graph.es),
    ),
    Library(
        "rustworkx",
        ("PyGraph", "PyDiGraph"),
        _rustworkx_links,
        _rustworkx_attribute,
        lambda graph: graph.edges(),
    ),
    Library("networkit", ("Graph",), _networkit_links, _networkit_attribute, _networkit_weights),
)
