"""The NetworkX backend `maxclique`. NetworkX loads it on first use, never at its own import."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from maxclique._call.constraints import CLIQUE
from maxclique._call.model import model_of
from maxclique._call.watching import Supervisor
from maxclique._common.types import Label
from maxclique._interop import as_graph
from maxclique._interop.backend import _Handle
from maxclique._listing import listers
from maxclique._networkx import policy
from maxclique.counting import clique_numbers
from maxclique.listing import maximal_cliques
from maxclique.solve import max_clique, max_independent_set


class Backend:
    """Argument names, return types and exceptions are those of NetworkX."""

    can_run = staticmethod(policy.can_run)
    should_run = staticmethod(policy.should_run)

    @staticmethod
    def convert_from_nx(graph: Any, *_: Any, **__: Any) -> _Handle:
        policy.keep_out_of_cache(graph)
        return _Handle(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result.graph if isinstance(result, _Handle) else result

    @staticmethod
    def max_weight_clique(G: _Handle, weight: Any = "weight") -> tuple[list[Label], int]:
        weights = None
        if weight is not None:
            weights = []
            for node, attributes in G.graph.nodes(data=True):
                if weight not in attributes:
                    raise KeyError(f"node {node!r} has no attribute {weight!r}")
                if not isinstance(attributes[weight], int):
                    raise ValueError(f"the attribute {weight!r} of node {node!r} is not an integer")
                weights.append(attributes[weight])
        result = max_clique(G.graph, weight=weights)
        return list(result.vertices), int(result.weight)

    @staticmethod
    def find_cliques(G: _Handle, nodes: Any = None) -> Iterator[list[Label]]:
        graph, required = G.graph, None if nodes is None else list(nodes)
        if required and len(graph):
            graph = _neighbourhood(graph, required[0])
            if len(set(required)) < len(required) or not all(node in graph for node in required):
                raise ValueError(f"the nodes {nodes} do not form a clique")
        try:
            found = maximal_cliques(graph, containing=required if len(graph) else None)
        except ValueError as error:
            raise ValueError(f"the nodes {nodes} do not form a clique: {error}") from None
        if not required:
            yield from map(list, found)
            return
        given = set(required)
        for clique in found:
            yield required + [node for node in clique if node not in given]

    @staticmethod
    def enumerate_all_cliques(G: _Handle) -> Iterator[list[Label]]:
        graph = as_graph(G.graph)
        whole, labels = model_of(CLIQUE, graph).rest, tuple(graph.labels)
        watch = Supervisor()
        for size in count(1):
            lister = listers.of_size(whole, size, watch, in_order=True)
            for _, batch in listers.batches(lister, labels, watch):
                yield from map(list, batch)
            if not lister.count:
                return

    @staticmethod
    def node_clique_number(
        G: _Handle, nodes: Any = None, cliques: None = None, separate_nodes: bool = False
    ) -> Any:
        graph = G.graph
        if nodes is None:
            return defaultdict(int, clique_numbers(graph))
        if nodes in graph:
            return _clique_number_at(graph, nodes)
        return {node: _clique_number_at(graph, node) for node in nodes}

    @staticmethod
    def max_clique(G: _Handle) -> set[Label]:
        return set(_approximate(max_clique, G))

    @staticmethod
    def maximum_independent_set(G: _Handle) -> set[Label]:
        return set(_approximate(max_independent_set, G))

    @staticmethod
    def large_clique_size(G: _Handle) -> int:
        return len(_approximate(max_clique, G))


def _neighbourhood(graph: Any, node: Any) -> dict[Any, Any]:
    """With the node itself. Converting this alone keeps a local question cheap."""
    near = dict.fromkeys((node, *graph[node])) if node in graph else {}
    return {u: _common(graph[u], near) for u in near}


def _common(one: Any, other: Any) -> list[Any]:
    smaller, larger = (one, other) if len(one) < len(other) else (other, one)
    return [node for node in smaller if node in larger]


def _clique_number_at(graph: Any, node: Any) -> int:
    if node not in graph:
        from networkx import NodeNotFound

        raise NodeNotFound(f"the node {node!r} is not in the graph")
    return max_clique(_neighbourhood(graph, node)).size


def _approximate(solve: Any, handle: _Handle) -> tuple[Label, ...]:
    graph = as_graph(handle.graph)
    try:
        result = solve(graph, algorithm="local", threads=1)
    except MemoryError:  # The core is too large for a bit matrix; `auto` needs none.
        result = solve(graph, max_iterations=2_000_000, threads=1)
    return tuple(result.vertices)
