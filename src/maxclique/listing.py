"""Listing cliques and independent sets.

The iterators are lazy and may be abandoned. Their memory does not grow with the output.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from maxclique._call import keywords
from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET, Loops, Vertices
from maxclique._call.model import Model, model_of
from maxclique._call.watching import Supervisor, Watcher
from maxclique._common import checks
from maxclique._interop import as_graph
from maxclique._listing import listers, questions, ranking
from maxclique._listing.listers import Batches, Found
from maxclique.graph import Graph

__all__ = [
    "cliques",
    "count_maximal_cliques",
    "maximal_cliques",
    "maximal_independent_sets",
    "maximum_cliques",
    "maximum_independent_sets",
    "top_cliques",
    "top_independent_sets",
]


def cliques(
    graph: Any,
    size: int,
    *,
    containing: Vertices = None,
    excluding: Vertices = None,
    progress: bool | Watcher | None = None,
) -> Iterator[Found]:
    """Yield each clique of one size, maximal or not.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    size
        The number of vertices.
    containing, excluding, progress
        As in `maximal_cliques`.

    Yields
    ------
    tuple
        The labels of one clique.

    Examples
    --------
    >>> import maxclique as mc
    >>> sorted(mc.cliques([(1, 2), (2, 3), (1, 3), (3, 4)], 2, containing=[3]))
    [(1, 3), (2, 3), (3, 4)]
    """
    graph, size = as_graph(graph), checks.integer("size", size, least=1)
    rest = model_of(CLIQUE, graph, False, containing, excluding).rest

    def start(labels: Found, watch: Supervisor) -> Batches:
        return listers.batches(listers.of_size(rest, size, watch), labels, watch)

    return _lazily(graph, progress, start)


def maximal_cliques(
    graph: Any,
    min_size: int = 1,
    *,
    weight: Any = None,
    min_weight: float | None = None,
    containing: Vertices = None,
    excluding: Vertices = None,
    progress: bool | Watcher | None = None,
) -> Iterator[Found]:
    """Yield each clique that no other vertex can extend.

    There can be exponentially many, but memory does not grow with their number. An isolated vertex
    is a maximal clique.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    min_size
        Skip those with fewer vertices.
    weight
        Vertex weights, in any form that `max_clique` takes. Without it, the graph's own are
        ignored. A vertex of weight zero or less counts as excluded, unless it is in `containing`.
    min_weight
        Skip those that weigh less. A set's weight is its correctly rounded sum, so 0.1 and 0.2
        together outweigh 0.3.
    containing
        Labels that every set must hold.
    excluding
        Labels that leave the graph first. So a set is maximal if only they could extend it.
    progress
        As in `max_clique`. It is called while the next set is sought, on the thread that asks.

    Yields
    ------
    tuple
        The labels of one clique.

    Raises
    ------
    ValueError
        For `min_weight` without `weight`, or if no set can meet the constraints.
    InterruptedError
        From the iterator, if `progress` returns True. So a listing that ends by itself is whole.

    References
    ----------
    Bron and Kerbosch, "Algorithm 457: finding all cliques of an undirected graph" (1973), with the
    pivot of Tomita, Tanaka and Takahashi (2006) and the degeneracy order of Eppstein, Löffler and
    Strash (2010).

    Examples
    --------
    >>> import maxclique as mc
    >>> edges = [(1, 2), (2, 3), (1, 3), (3, 4)]
    >>> sorted(mc.maximal_cliques(edges))
    [(1, 2, 3), (3, 4)]
    >>> list(mc.maximal_cliques(edges, weight=[1, 1, 1, 5], min_weight=4))
    [(3, 4)]
    """
    model = _model(graph, CLIQUE, weight, containing, excluding)
    return _maximal(model, min_size, min_weight, progress)


def maximum_cliques(
    graph: Any,
    *,
    weight: Any = None,
    containing: Vertices = None,
    excluding: Vertices = None,
    progress: bool | Watcher | None = None,
) -> Iterator[Found]:
    """Yield every largest or heaviest clique. The first comes once the optimum is proven.

    Weights are compared by their exact sums. If each has at most 15 digits, they count as those
    decimals, so 0.1 and 0.2 together tie with 0.3.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    weight, containing, excluding, progress
        As in `maximal_cliques`.

    Yields
    ------
    tuple
        The labels of one clique.

    Examples
    --------
    >>> import maxclique as mc
    >>> sorted(mc.maximum_cliques([(1, 2), (2, 3)]))
    [(1, 2), (2, 3)]
    >>> list(mc.maximum_cliques([(1, 2), (2, 3)], weight=[1, 1, 2]))
    [(2, 3)]
    """
    model = _model(graph, CLIQUE, weight, containing, excluding)
    return _lazily(model.whole, progress, partial(questions.maximum, model))


def maximal_independent_sets(
    graph: Any,
    min_size: int = 1,
    *,
    weight: Any = None,
    min_weight: float | None = None,
    containing: Vertices = None,
    excluding: Vertices = None,
    loops: Loops = "ignore",
    progress: bool | Watcher | None = None,
) -> Iterator[Found]:
    """Yield each independent set that no other vertex can extend.

    The complement of a sparse graph is not built.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    min_size, weight, min_weight, containing, excluding, progress
        As in `maximal_cliques`.
    loops
        As in `max_clique`.

    Yields
    ------
    tuple
        The labels of one set.

    Examples
    --------
    >>> import maxclique as mc
    >>> sorted(mc.maximal_independent_sets([(1, 2), (2, 3), (3, 4)]))
    [(1, 3), (1, 4), (2, 4)]
    """
    model = _model(graph, INDEPENDENT_SET, weight, containing, excluding, loops)
    return _maximal(model, min_size, min_weight, progress)


def maximum_independent_sets(
    graph: Any,
    *,
    weight: Any = None,
    containing: Vertices = None,
    excluding: Vertices = None,
    loops: Loops = "ignore",
    progress: bool | Watcher | None = None,
) -> Iterator[Found]:
    """Yield every largest or heaviest independent set, once the optimum is proven.

    Ties are as in `maximum_cliques`. On a sparse graph of over 64 vertices, each further set may
    take a search of its own, and two bits a vertex until it is dealt with.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    weight, containing, excluding, progress
        As in `maximal_cliques`.
    loops
        As in `max_clique`.

    Yields
    ------
    tuple
        The labels of one set.

    Examples
    --------
    >>> import maxclique as mc
    >>> list(mc.maximum_independent_sets([(1, 2), (2, 3), (3, 4), (4, 5)]))
    [(1, 3, 5)]
    """
    model = _model(graph, INDEPENDENT_SET, weight, containing, excluding, loops)
    return _lazily(model.whole, progress, partial(questions.maximum, model))


def top_cliques(
    graph: Any,
    k: int,
    weight: Any = None,
    *,
    containing: Vertices = None,
    excluding: Vertices = None,
    progress: bool | Watcher | None = None,
) -> list[Found]:
    """Find the `k` largest or heaviest maximal cliques, without listing the rest.

    It runs on one thread, and the same call gives the same list. Weights are compared as in
    `maximum_cliques`.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    k
        How many. If there are fewer, all are returned.
    weight, containing, excluding, progress
        As in `maximal_cliques`.

    Returns
    -------
    list of tuples
        The labels of each, best first. Ties are in the order of their vertex indices, but of those
        that tie for the last place, any may be left out.

    Raises
    ------
    InterruptedError
        If `progress` returns True. Ctrl-C raises `KeyboardInterrupt`: there is no partial answer.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.top_cliques([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)], 2, weight=[2, 1, 1, 2, 5])
    [(4, 5), (1, 2, 3)]
    """
    return _top(_model(graph, CLIQUE, weight, containing, excluding), k, progress)


def top_independent_sets(
    graph: Any,
    k: int,
    weight: Any = None,
    *,
    containing: Vertices = None,
    excluding: Vertices = None,
    loops: Loops = "ignore",
    progress: bool | Watcher | None = None,
) -> list[Found]:
    """Find the `k` largest or heaviest maximal independent sets, without listing the rest.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    k, weight, containing, excluding, progress
        As in `top_cliques`.
    loops
        As in `max_clique`.

    Returns
    -------
    list of tuples
        The labels of each, best first.

    Raises
    ------
    InterruptedError
        If `progress` returns True. Ctrl-C raises `KeyboardInterrupt`: there is no partial answer.

    References
    ----------
    Sparse graphs are ranked by Lawler's partition of the solutions (1972).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.top_independent_sets([(1, 2), (2, 3), (3, 4)], 2, weight=[1, 5, 2, 1])
    [(2, 4), (1, 3)]
    """
    return _top(_model(graph, INDEPENDENT_SET, weight, containing, excluding, loops), k, progress)


def count_maximal_cliques(
    graph: Any,
    min_size: int = 1,
    *,
    limit: int | None = None,
    containing: Vertices = None,
    excluding: Vertices = None,
    progress: bool | Watcher | None = None,
) -> int:
    """Count what `maximal_cliques` would yield, much faster, since no tuple is built.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    min_size, containing, excluding, progress
        As in `maximal_cliques`.
    limit
        Stop at this count.

    Returns
    -------
    int
        The count, or `limit` if that is less.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.count_maximal_cliques([(1, 2), (2, 3), (1, 3), (3, 4)])
    2
    """
    most = float("inf") if limit is None else checks.integer("limit", limit)
    rest = _model(graph, CLIQUE, None, containing, excluding).rest
    keywords.check_threads_and_progress(None, progress)
    with Supervisor(progress) as watch:
        lister = listers.maximal(rest, CLIQUE, checks.integer("min_size", min_size), watch)
        for _ in listers.batches(lister, None, watch):
            if lister.count >= most:
                break
    return int(min(lister.count, most))


def _model(
    source: Any,
    problem: str,
    weight: Any,
    containing: Vertices,
    excluding: Vertices,
    loops: Loops = "ignore",
) -> Model:
    graph, is_weighted = as_graph(source, weight=weight), weight is not None and weight is not False
    return model_of(problem, graph, is_weighted, containing, excluding, loops)


def _maximal(
    model: Model, min_size: int, min_weight: float | None, progress: bool | Watcher | None
) -> Iterator[Found]:
    min_size = checks.integer("min_size", min_size)
    if min_weight is not None:
        min_weight = checks.finite("min_weight", min_weight)
        if model.weights is None:
            raise ValueError("min_weight needs weights; pass weight, or for a size use min_size")
    start = partial(questions.maximal, model, min_size=min_size, min_weight=min_weight)
    return _lazily(model.whole, progress, start)


def _top(model: Model, k: int, progress: bool | Watcher | None) -> list[Found]:
    keywords.check_threads_and_progress(None, progress)
    with Supervisor(progress) as watch:
        sets = ranking.best(model, checks.integer("k", k, least=1), watch)
    return [tuple(map(model.whole.labels.__getitem__, members)) for members in sets]


def _lazily(
    graph: Graph, progress: bool | Watcher | None, start: Callable[[Found, Supervisor], Batches]
) -> Iterator[Found]:
    keywords.check_threads_and_progress(None, progress)

    def generate() -> Iterator[Found]:
        with Supervisor(progress) as watch:
            for _, batch in start(tuple(graph.labels), watch):
                yield from batch

    return generate()
