"""The solving functions."""

from __future__ import annotations

import inspect
import os
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np

from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET, VERTEX_COVER, Loops, is_feasible
from maxclique._call.keywords import Keywords
from maxclique._call.run import run
from maxclique._call.watching import Watcher
from maxclique._common.types import Label
from maxclique._interop import as_graph
from maxclique.algorithms import Algorithm
from maxclique.limits import Limit
from maxclique.result import Result

__all__ = ["is_clique", "max_clique", "max_independent_set", "min_vertex_cover"]


def max_clique(
    graph: Any,
    *,
    algorithm: str | Algorithm = "auto",
    time_limit: float | None = None,
    max_iterations: int | None = None,
    target: float | None = None,
    cutoff: float | None = None,
    initial: Iterable[Label] | None = None,
    containing: Iterable[Label] | None = None,
    excluding: Iterable[Label] | None = None,
    loops: Loops = "ignore",
    limits: Limit | Iterable[Limit] | None = None,
    priority: Any = None,
    threads: int | None = None,
    seed: int = 0,
    weight: Any = None,
    progress: bool | Watcher | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    client: Any = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Find a maximum clique: a largest set of vertices that are all adjacent to each other.

    The problem is NP-hard, so a proof can take very long. A search that is stopped returns its best
    clique and a valid upper bound. It prints nothing unasked, and releases the GIL.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    algorithm
        A name in `algorithms.REGISTRY`, or an options object. "auto" is exact.
    time_limit
        Wall seconds from the start of the call. Converting another library's graph and checking
        weights count, but are not cut short.
    max_iterations
        Search nodes plus local-search moves, over all threads.
    target
        Stop on reaching this value. One that is worse than `cutoff` is raised to it.
    cutoff
        Only solutions of this value or better matter, so the search prunes against it. If there is
        none, the status is "cutoff" and the bound says so. Until it is reached, the answer is
        `initial` or a trivial one.
    initial
        The labels of a known solution to start from. It is checked.
    containing, excluding
        Labels that the solution must hold, or must not, whatever their weights.
    loops
        With "conflict", a vertex with a loop is in no independent set and in every cover. A
        non-zero on a matrix's diagonal is a loop. Cliques are not affected.
    limits
        A `Limit` or a list of them: counts, budgets and quotas that the solution must keep. They
        need the algorithm "auto", and cannot go with `client` or with a vertex cover.
    priority
        Given as `weight` is. Among the best solutions, seek the one with the greatest total. It
        never lowers the size or weight, and gets at least the last fifth of a time limit. The
        bounds stay those of the size or weight, and "optimal" covers both. Floats other than whole
        ones and short decimals are rounded; see docs/limits.md. It needs "auto".
    threads
        Up to 1,024. By default, the CPUs that this process may use, within its quota. They start
        after 4 ms, never within 8 ms of the deadline, and end with the call.
    seed
        With one thread and no time limit, a seed gives the same vertices on every CPU.
    weight
        Seek the heaviest clique. True takes the graph's own vertex weights; the other forms are
        those of `as_graph`. Only the algorithms "auto" and "local" take weights.
    progress
        True draws a live line on standard error. A callable gets a `Progress` up to 40 times a
        second and at the end, on the calling thread. If it returns True, the search ends with the
        status "interrupted". If it raises, all threads stop and the exception is passed on.
    checkpoint
        A file that the search saves to, and resumes from if it exists.
    checkpoint_interval
        Seconds between saves.
    client
        A Dask `Client` to spread the search over.
    certificate
        A file that gets a proof of the bound, for `verify_certificate`, also after a stop. Only the
        steps that can be written down are used, so a proof can take longer; see
        docs/certificates.md. `threads` is then 1 by default, and further ones only seek solutions.
        It needs the algorithm "auto", and cannot go with `checkpoint` or `client`.

    Returns
    -------
    Result
        The best clique found, and bounds on the optimum.

    Raises
    ------
    Interrupted
        On Ctrl-C. Its `result` is the best so far.
    ValueError
        If no solution can meet `containing` and `excluding`. It names two vertices in conflict,
        or the limit that they break.
    MemoryError
        With the size needed, if that is not free under the machine's memory, `ulimit` and control
        groups.
    CheckpointError, ClusterError
        If the checkpoint cannot be used, or the cluster fails.

    Notes
    -----
    A vertex of weight zero or less is never chosen, so the answer may be empty. Integer weights are
    exact, and are refused if their absolute values sum past 2^63 - 1. Floats that are whole or
    short decimals, such as prices, are exact too. Others are rounded up to multiples of at most
    2^-60 of their positive total, so an "optimal" set can fall short of the optimum by that much
    for each of its vertices.

    References
    ----------
    The search of dense graphs follows Tomita and others' MCS (2010), and Li, Jiang and Manyà's MoMC
    (2017). docs/algorithms.md has all methods.

    Examples
    --------
    >>> import maxclique as mc
    >>> edges = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
    >>> result = mc.max_clique(edges, time_limit=10)
    >>> result.vertices, result.optimal
    (('a', 'b', 'c'), True)
    >>> mc.max_clique(edges, weight={"a": 1, "b": 1, "c": 1, "d": 5}).vertices
    ('c', 'd')
    >>> answer = mc.max_clique(edges, cutoff=4, target=4)  # Is there a clique of four?
    >>> answer.status, answer.upper_bound
    ('cutoff', 3)
    """
    given = Keywords(
        algorithm=algorithm,
        time_limit=time_limit,
        max_iterations=max_iterations,
        target=target,
        cutoff=cutoff,
        initial=initial,
        containing=containing,
        excluding=excluding,
        loops=loops,
        limits=limits,
        priority=priority,
        threads=threads,
        seed=seed,
        weight=weight,
        progress=progress,
        checkpoint=checkpoint,
        checkpoint_interval=checkpoint_interval,
        client=client,
        certificate=certificate,
    )
    return run(CLIQUE, graph, given)


def max_independent_set(graph: Any, **keywords: Unpack[Keywords]) -> Result:
    """Find a largest or heaviest set of vertices of which no two are adjacent.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    **keywords
        Those of `max_clique`.

    Returns
    -------
    Result
        The best set found, and bounds on the optimum.

    Raises
    ------
    Interrupted
        On Ctrl-C. The other exceptions are also those of `max_clique`.

    Notes
    -----
    A large sparse graph is reduced and split, and its complement is never built. A call with no
    limit still returns if a component of over 4,096 vertices resists: it gives that about five
    seconds of work, and more for a larger one, and goes on only while a proof is in sight. The
    status is then "iteration_limit". Set a long `time_limit` to search on. The other algorithms
    leave such a component to the local search of "auto".

    References
    ----------
    The reductions include those of Akiba and Iwata (2016), and of Gellner, Lamm, Schulz, Strash and
    Zaválnij (2021).

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.max_independent_set([(1, 2), (2, 3)]).vertices
    (1, 3)
    >>> mc.max_independent_set([(1, 2), (2, 3)], weight={1: 2, 2: 5, 3: 2}).vertices
    (2,)
    """
    return run(INDEPENDENT_SET, graph, keywords)


def min_vertex_cover(graph: Any, **keywords: Unpack[Keywords]) -> Result:
    """Find a smallest or lightest set of vertices that touches every edge.

    It is what `max_independent_set` leaves out, and that function's notes apply.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    **keywords
        Those of `max_clique`. `target` and `cutoff` mean that value or less, and a vertex of weight
        zero or less is always in the cover.

    Returns
    -------
    Result
        The best cover found. Its value is the `upper_bound`.

    Raises
    ------
    Interrupted
        On Ctrl-C. The other exceptions are also those of `max_clique`.

    Notes
    -----
    Before float weights are rounded, each is capped at twice that of the vertex's neighbours, which
    changes no optimum. That is not done for a `certificate`.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.min_vertex_cover([(1, 2), (2, 3)]).vertices
    (2,)
    >>> mc.min_vertex_cover([(1, 2), (2, 3), (3, 3)], loops="conflict").size
    2
    """
    return run(VERTEX_COVER, graph, keywords)


def _show_keywords(function: Any) -> None:
    """So that `help` and editors list what `**keywords` stands for."""
    own = inspect.signature(function)
    shared = inspect.signature(max_clique).parameters.values()
    function.__signature__ = own.replace(parameters=[*shared, own.parameters["keywords"]])


_show_keywords(max_independent_set)
_show_keywords(min_vertex_cover)


def is_clique(graph: Any, vertices: Iterable[Label] | Result) -> bool:
    """Test whether some vertices are all adjacent to each other.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    vertices
        Labels, or a `Result`. Repeats count once.

    Returns
    -------
    bool
        True also for one vertex or none.

    Raises
    ------
    ValueError
        If a label is not in the graph.

    Examples
    --------
    >>> import maxclique as mc
    >>> mc.is_clique([(1, 2), (2, 3)], [1, 2]), mc.is_clique([(1, 2), (2, 3)], [1, 3])
    (True, False)
    """
    converted = as_graph(graph)
    indices = converted._indices_of(vertices.vertices if isinstance(vertices, Result) else vertices)
    return is_feasible(converted._storage, CLIQUE, np.unique(indices))
