"""Which calls of NetworkX the backend can serve, and which it would make slower."""

from __future__ import annotations

from typing import Any

from maxclique._graphs.weights import LARGEST_SUM
from maxclique._interop.backend import _Handle

# On fewer edges, NetworkX is done before a call of ours has paid for itself.
_FEWEST_EDGES = {
    "max_weight_clique": 100,
    "find_cliques": 100,
    "enumerate_all_cliques": 100,
    "node_clique_number": 100,
    "max_clique": 30,
    "maximum_independent_set": 30,
}


def keep_out_of_cache(graph: Any) -> None:
    """A handle costs nothing. In the cache it would cause a warning, and get into pickles.

    NetworkX stores it in a dictionary that it has looked up beforehand, which this detaches.
    """
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("maxclique", None)


def _argument(args: Any, kwargs: Any, position: int, name: str, default: Any = None) -> Any:
    value = args[position] if len(args) > position else kwargs.get(name, default)
    return value.graph if isinstance(value, _Handle) else value


def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """True, or the reason."""
    graph = _argument(args, kwargs, 0, "G")
    keep_out_of_cache(graph)
    if name == "node_clique_number":
        if _argument(args, kwargs, 2, "cliques") is not None:
            return "the cliques are given"
        if graph.is_directed():
            return "the graph is directed"
    return True


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    if name == "large_clique_size":
        return "our search finds more, but takes longer than NetworkX's greedy pass"
    graph = _argument(args, kwargs, 0, "G")
    is_local = name in ("find_cliques", "node_clique_number")
    if is_local and _argument(args, kwargs, 1, "nodes") is not None:
        return "converting a neighbourhood mostly takes as long as searching it"
    # Not in `can_run`, because a caller who names the backend is promised our ValueError.
    weight = _argument(args, kwargs, 1, "weight", "weight")
    if name == "max_weight_clique" and weight is not None:
        weights = (value for _, value in graph.nodes(data=weight) if isinstance(value, int))
        if sum(map(abs, weights)) > LARGEST_SUM:
            return "the weights sum past 64 bits"
    ends = 0
    for _, degree in graph.degree:
        if (ends := ends + degree) >= 2 * _FEWEST_EDGES[name]:
            return True
    return "the graph is too small to gain"
