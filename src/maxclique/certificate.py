"""Checking a certificate: a proof of the bound, which needs no trust in the solver."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from maxclique._common import checks
from maxclique._common.types import Label
from maxclique._interop import as_graph
from maxclique._system.progress_line import ProgressLine
from maxclique.errors import CertificateError
from maxclique.graph import Graph
from maxclique.limits import Limit
from maxclique.result import Progress

__all__ = ["Verdict", "verify_certificate"]

_BLOCK = 1 << 16
_REPORT_SECONDS = 0.025


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What a certificate proves.

    Attributes
    ----------
    problem
        "clique", "independent-set" or "vertex-cover".
    vertices, weight
        A valid solution, and its value: without weights, its size.
    bound
        No solution is heavier than this; for a cover, none is lighter.
    optimal
        Whether no solution is better by more than `slack`.
    slack
        0, unless float weights were rounded. It is then below 2^-59 of their positive total for
        each vertex.
    weighted, decimal
        Whether weights count, and whether floats count as the short decimals that they print as, so
        that 0.1 and 0.2 together tie with 0.3.
    containing, excluding, loops, limits
        The constraints under which all this holds. There is a `Limit` for each group, with its
        costs by label. Those that all vertices together keep are left out, and a vertex that
        breaks one by itself has any cost that does.
    priority
        Each label's, or None. With these, `optimal` covers both levels.

    Examples
    --------
    >>> import maxclique as mc
    >>> _ = mc.min_vertex_cover([(1, 2), (2, 3)], excluding=[2], certificate="cover.cert")
    >>> verdict = mc.verify_certificate([(1, 2), (2, 3)], "cover.cert")
    >>> verdict.vertices, verdict.optimal, verdict.excluding
    ((1, 3), True, (2,))
    """

    problem: str
    vertices: tuple[Label, ...]
    weight: float
    bound: float
    optimal: bool
    slack: float
    weighted: bool
    decimal: bool
    containing: tuple[Label, ...]
    excluding: tuple[Label, ...]
    loops: str
    limits: tuple[Limit, ...]
    priority: dict[Label, float] | None


def verify_certificate(
    graph: Any,
    path: str | os.PathLike[str],
    *,
    weight: Any = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Verdict:
    """Check the file that a solving function wrote for `certificate=`.

    The checker uses exact integers, does no search and shares no code with the solver. Its memory
    depends on the graph alone. docs/certificates.md specifies the format.

    Parameters
    ----------
    graph
        The one that was solved, with its vertices in the same order.
    path
        The certificate.
    weight
        As it was given to the solving function.
    progress
        As in `max_clique`. Its `estimated_share_done` is the share of the file that has been read.

    Returns
    -------
    Verdict
        What is proven. A run that was stopped proves a bound, and need not be `optimal`.

    Raises
    ------
    CertificateError
        If the file is about something else, or does not prove what it says. It names the place.
    InterruptedError
        If `progress` returns True.

    Examples
    --------
    >>> import maxclique as mc
    >>> graph = mc.generate.gnp(100, 0.5)
    >>> result = mc.max_clique(graph, certificate="proof.cert")
    >>> verdict = mc.verify_certificate(graph, "proof.cert")
    >>> verdict.optimal, verdict.bound == result.size
    (True, True)
    """
    checks.path("path", path)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False, None or a callable, not {progress!r}")
    is_weighted = weight is not None and weight is not False
    return _verify(as_graph(graph, weight=weight), path, is_weighted, progress)


def _describe(state: Progress) -> str:
    return f"{state.seconds:.1f} s  {state.estimated_share_done or 0:.1%} checked"


def _verify(
    graph: Graph, path: str | os.PathLike[str], is_weighted: bool | None, progress: Any
) -> Verdict:
    """If `is_weighted` is None, the certificate says whether to use the graph's weights."""
    from maxclique._checker import proofs, statement
    from maxclique._checker.reductions import require
    from maxclique._core.step_reader import StepReader

    line, place = ProgressLine(_describe) if progress is True else None, "line 1"
    with open(path, "rb") as file:
        blocks = _Blocks(file, line or progress)
        reader, start = StepReader(blocks.read), 0
        try:
            first = file.readline(100)
            require(first.startswith(statement.FIRST_LINE[:-2]), "this is not a certificate")
            require(first == statement.FIRST_LINE, "its format is not the one of this release")
            place, text = "header", file.readline(longest := 64 * graph.n_vertices + 10_000)
            header = statement.parse_header(text)
            wants = header["weighted"]
            weights = graph.weights if (wants if is_weighted is None else is_weighted) else None
            given = f"it is for a problem with{'' if wants else 'out'} weights"
            require((weights is not None) == wants, f"{given}; pass weight as to the solver")
            digest = statement.digest_of(graph, weights, header["problem"], header)
            require(
                digest == header["digest"], "it is for another graph, other weights or constraints"
            )
            stated = statement.Statement(graph, weights, header)
            start, limits = len(first) + len(text), []
            for number in range(header["limits"]):
                place, text = f"line {number + 3}", file.readline(longest)
                limits.append(statement.parse_limit(text, graph.n_vertices))
                start += len(text)
            rows, place = list(map(stated.among_free, limits)), ""
            blocks.best = stated.weight
            bound = proofs.bound_of(stated.free, reader, limits=rows)
            is_settled = True
            if has_priority := bool(header["priority"] or header["factor"]):
                value = stated.begin_second_level()
                is_settled = proofs.bound_of(stated.free, reader, limits=rows) <= value
            require(reader.rest() == statement.END_MARK, "the end mark is missing or misplaced")
            best_possible, optimal, slack = stated.conclude(bound)
            stated_limits = tuple(_as_limit(graph, limit) for limit in limits)
            priority = _values(header["priority"], header["priority_unit"])
        except (ValueError, OverflowError) as error:
            if blocks.is_reporting:  # The caller's own exception.
                raise
            place = place or f"byte {start + reader.position:,}"
            raise CertificateError(f"{os.fsdecode(path)}, {place}: {error}") from None
        finally:
            if line:
                line.wipe()

    def labels(indices: Any) -> tuple[Label, ...]:
        return graph._labels_of(np.unique(np.array(indices, np.int32)))

    return Verdict(
        problem=header["problem"],
        vertices=labels(header["solution"]),
        weight=stated.weight,
        bound=best_possible,
        optimal=optimal and is_settled,
        slack=slack,
        weighted=wants,
        decimal=header["decimal"],
        containing=labels(header["containing"]),
        excluding=labels(header["excluding"]),
        loops=header["loops"],
        limits=stated_limits,
        priority=dict(zip(graph.labels, priority, strict=True)) if has_priority else None,
    )


def _values(integers: list[int], unit: list[int]) -> list[float]:
    return [x * unit[0] if unit[1] == 1 else x * unit[0] / unit[1] for x in integers]


def _as_limit(graph: Graph, limit: dict[str, Any]) -> Limit:
    labels = graph._labels_of(np.array(limit["members"], np.int32))
    # As a float, a cost that is one unit too high could equal the capacity.
    room = limit["capacity"]
    integers = [cost if cost <= room else 2 * room + 1 for cost in limit["costs"]]
    capacity, *costs = _values([room, *integers], limit["unit"])
    return Limit(capacity, cost=dict(zip(labels, costs, strict=True)), among=labels)


class _Blocks:
    best: float = 0
    is_reporting = False

    def __init__(self, file: IO[bytes], watcher: Any) -> None:
        self._file, self._watcher, self._size = file, watcher, os.fstat(file.fileno()).st_size
        self._started = self._reported = time.monotonic()

    def read(self) -> bytes:
        if self._watcher and (now := time.monotonic()) > self._reported + _REPORT_SECONDS:
            share = self._file.tell() / self._size if self._size else None
            counts = {"seconds": now - self._started, "nodes": 0, "moves": 0}
            state = Progress(best=self.best, bound=math.inf, estimated_share_done=share, **counts)  # type: ignore[arg-type]
            self._reported, self.is_reporting = now, True
            if (reply := self._watcher(state)) is True or reply is np.True_:
                raise InterruptedError("the progress callback stopped the check before its end")
            self.is_reporting = False
        return self._file.read(_BLOCK)
