"""Counting cliques, and the largest one at each vertex."""

from __future__ import annotations

from typing import Any, TypedDict, Unpack, overload

from maxclique._call.constraints import CLIQUE, Vertices
from maxclique._call.keywords import check_threads_and_progress
from maxclique._call.model import model_of
from maxclique._call.watching import Supervisor, Watcher
from maxclique._common import checks
from maxclique._common.types import Label
from maxclique._interop import as_graph
from maxclique._listing import census

__all__ = ["clique_numbers", "count_cliques", "vertex_clique_counts"]


class _Keywords(TypedDict, total=False):
    containing: Vertices
    excluding: Vertices
    threads: int | None
    progress: bool | Watcher | None


@overload
def count_cliques(graph: Any, size: int, **keywords: Unpack[_Keywords]) -> int: ...
@overload
def count_cliques(
    graph: Any, size: None = None, **keywords: Unpack[_Keywords]
) -> dict[int, int]: ...
def count_cliques(
    graph: Any,
    size: int | None = None,
    *,
    containing: Vertices = None,
    excluding: Vertices = None,
    threads: int | None = None,
    progress: bool | Watcher | None = None,
) -> int | dict[int, int]:
    """Count cliques exactly, maximal or not.

    The time grows with the number of maximal cliques, and not with the count.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    size
        The number of vertices. By default, every size is counted.
    containing, excluding
        As in `maximal_cliques`.
    threads, progress
        As in `max_clique`.

    Returns
    -------
    int or dict
        The count; without `size`, a dictionary from each size to its count.

    Raises
    ------
    InterruptedError
        If `progress` returns True. Ctrl-C raises `KeyboardInterrupt`: there is no partial answer.

    References
    ----------
    Jain and Seshadhri, "The power of pivoting for exact clique counting" (2020).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.count_cliques([(1, 2), (2, 3), (1, 3), (3, 4)])
    {1: 4, 2: 4, 3: 1}
    >>> mc.count_cliques(mc.generate.gnp(100, 1), 50)
    100891344545564193334812497256
    """
    size = None if size is None else checks.integer("size", size, least=1)
    rest = model_of(CLIQUE, as_graph(graph), False, containing, excluding).rest
    with _supervisor(threads, progress) as watch:
        counts = census.count(rest, size, threads, watch)
    return dict(counts) if size is None else counts[size]


def vertex_clique_counts(
    graph: Any,
    size: int,
    *,
    containing: Vertices = None,
    excluding: Vertices = None,
    threads: int | None = None,
    progress: bool | Watcher | None = None,
) -> dict[Label, int]:
    """Count exactly, for each vertex, the cliques of one size that hold it.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    size
        The number of vertices.
    containing, excluding
        As in `maximal_cliques`.
    threads, progress
        As in `max_clique`.

    Returns
    -------
    dict
        From every label to its count, which may be 0.

    Raises
    ------
    InterruptedError
        If `progress` returns True. Ctrl-C raises `KeyboardInterrupt`: there is no partial answer.

    References
    ----------
    Jain and Seshadhri, "The power of pivoting for exact clique counting" (2020).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.vertex_clique_counts([(1, 2), (2, 3), (1, 3), (3, 4)], 3)
    {1: 1, 2: 1, 3: 1, 4: 0}
    """
    graph, size = as_graph(graph), checks.integer("size", size, least=1)
    rest = model_of(CLIQUE, graph, False, containing, excluding).rest
    with _supervisor(threads, progress) as watch:
        counts = census.count_by_vertex(rest, graph.n_vertices, size, threads, watch)
    return dict(zip(graph.labels, counts, strict=True))


def clique_numbers(
    graph: Any, *, threads: int | None = None, progress: bool | Watcher | None = None
) -> dict[Label, int]:
    """Find, for each vertex, the size of the largest clique that holds it.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    threads, progress
        As in `max_clique`.

    Returns
    -------
    dict
        From every label to that size.

    Raises
    ------
    InterruptedError
        If `progress` returns True. Ctrl-C raises `KeyboardInterrupt`: there is no partial answer.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.clique_numbers([(1, 2), (2, 3), (1, 3), (3, 4)])
    {1: 3, 2: 3, 3: 3, 4: 2}
    """
    graph = as_graph(graph)
    with _supervisor(threads, progress) as watch:
        numbers = census.numbers(model_of(CLIQUE, graph).rest, threads, watch)
    return dict(zip(graph.labels, numbers.tolist(), strict=True))


def _supervisor(threads: int | None, progress: bool | Watcher | None) -> Supervisor:
    check_threads_and_progress(threads, progress)
    return Supervisor(progress)
