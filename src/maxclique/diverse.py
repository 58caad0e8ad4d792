"""A few good answers that differ from each other."""

from __future__ import annotations

import dataclasses
import math
import time
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET
from maxclique._call.keywords import Keywords
from maxclique._call.run import checked_method, run
from maxclique._call.watching import Watcher
from maxclique._common import checks
from maxclique._common.types import Label
from maxclique._interop import as_graph
from maxclique.limits import Limit
from maxclique.result import Result

__all__ = ["diverse_cliques", "diverse_independent_sets"]


def diverse_cliques(
    graph: Any,
    k: int,
    *,
    max_overlap: float = 0.5,
    weight: Any = None,
    limits: Limit | Iterable[Limit] | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: bool | Watcher | None = None,
) -> list[Result]:
    """Find up to k cliques, each the best that shares little with all earlier ones.

    The cliques of `top_cliques` are mostly near-copies of the best one. These are not.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    k
        The most answers.
    max_overlap
        An answer holds at most this fraction, rounded down, of each earlier one's vertices. With 0
        they are disjoint. It must be below 1.
    time_limit
        For all answers together. Each gets an equal share of the time that is left.
    weight, limits, threads, seed, progress
        As in `max_clique`. A search that `progress` stops is the last.

    Returns
    -------
    list of Result
        The bounds and `optimal` of each hold given the earlier ones. The list ends early when time
        is up, or when the best that is left is empty or lies inside an earlier answer.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the result of the search that it struck.

    Examples
    --------
    >>> import maxclique as mc
    >>> graph = mc.Graph.from_groups([[*"abcd"], [*"abce"], [*"xyz"]])
    >>> [found.size for found in mc.diverse_cliques(graph, 2, max_overlap=0.25)]
    [4, 3]
    """
    given = Keywords(time_limit=time_limit, threads=threads, seed=seed, progress=progress)
    return _diverse(CLIQUE, graph, k, max_overlap, weight, limits, given)


def diverse_independent_sets(
    graph: Any,
    k: int,
    *,
    max_overlap: float = 0.5,
    weight: Any = None,
    limits: Limit | Iterable[Limit] | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: bool | Watcher | None = None,
) -> list[Result]:
    """Find up to k independent sets, each the best that shares little with all earlier ones.

    Parameters
    ----------
    graph, k, max_overlap, weight, limits, time_limit, threads, seed, progress
        As in `diverse_cliques`.

    Returns
    -------
    list of Result
        As from `diverse_cliques`.

    Examples
    --------
    >>> import maxclique as mc
    >>> path = [(1, 2), (2, 3), (3, 4), (4, 5)]
    >>> [found.vertices for found in mc.diverse_independent_sets(path, 3, max_overlap=0)]
    [(1, 3, 5), (2, 4)]
    """
    given = Keywords(time_limit=time_limit, threads=threads, seed=seed, progress=progress)
    return _diverse(INDEPENDENT_SET, graph, k, max_overlap, weight, limits, given)


def _diverse(
    problem: str, source: Any, k: int, overlap: float, weight: Any, limits: Any, given: Keywords
) -> list[Result]:
    from maxclique._call.limits import listed, resolved

    started, time_limit = time.monotonic(), given.get("time_limit")
    k, share = checks.integer("k", k), checks.real("max_overlap", overlap, most=1)
    if share == 1:
        raise ValueError("max_overlap must be below 1; top_cliques lists answers that may overlap")
    checked_method(given)
    graph, results = as_graph(source, weight=weight), list[Result]()
    rows = [
        dataclasses.replace(
            limit, **{x: resolved(source, graph, getattr(limit, x), x) for x in ("cost", "per")}
        )
        for limit in listed(limits)
    ]
    excluded: list[Label] = list(given.get("excluding") or ())
    given["weight"] = weight is not None and weight is not False
    while len(results) < k:
        if time_limit is not None:
            if (left := time_limit - (time.monotonic() - started)) <= 0 and results:
                break
            given["time_limit"] = max(left, 0) / (k - len(results))
        result = run(
            problem, graph, given | {"limits": rows or None, "excluding": excluded or None}
        )
        if not result.size or any({*result.vertices} <= {*each.vertices} for each in results):
            break
        results.append(result)
        if result.status == "interrupted":
            break
        # 0.29 of 100 is 29, and a third of 3 is 1, although the floats' products are less.
        if most := math.floor(Fraction(share).limit_denominator(10**9) * result.size):
            rows.append(Limit(min(most, result.size - 1), among=result.vertices))
        else:
            excluded += result.vertices
    return results
