"""The NetworkX backend `maxclique`. NetworkX loads it on first use, never at its own import."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from maxclique._interop import as_graph
from maxclique._interop.backend import _Handle
from maxclique._types import Label
from maxclique.listing import maximal_cliques
from maxclique.solve import max_clique, max_independent_set


class Backend:
    """Argument names, return types and exceptions are those of NetworkX."""

    @staticmethod
    def convert_from_nx(graph: Any, *_: Any, **__: Any) -> _Handle:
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
        graph = G.graph
        if not len(graph):
            return
        required = [] if nodes is None else list(nodes)
        if required:
            common = set(graph)
            for node in required:
                if node not in common:
                    raise ValueError(f"the nodes {nodes} do not form a clique")
                common = (common & set(graph[node])) - {node}
            if not common:
                yield required
                return
            graph = graph.subgraph(common)
        for clique in maximal_cliques(as_graph(graph)):
            yield [*required, *clique]

    @staticmethod
    def max_clique(G: _Handle) -> set[Label]:
        return set(_approximate(max_clique, G))

    @staticmethod
    def maximum_independent_set(G: _Handle) -> set[Label]:
        return set(_approximate(max_independent_set, G))

    @staticmethod
    def large_clique_size(G: _Handle) -> int:
        return len(_approximate(max_clique, G))


def _approximate(solve: Any, handle: _Handle) -> tuple[Label, ...]:
    graph = as_graph(handle.graph)
    try:
        result = solve(graph, algorithm="local", threads=1)
    except MemoryError:  # The core is too large for a bit matrix; `auto` needs none.
        result = solve(graph, max_iterations=2_000_000, threads=1)
    return tuple(result.vertices)
