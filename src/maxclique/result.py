"""What a search returns, and what it reports while it runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeAlias

import numpy as np

from maxclique._common.types import Indices, Label

__all__ = ["Progress", "Result", "Stats"]

Status: TypeAlias = Literal[
    "optimal", "time_limit", "iteration_limit", "target_reached", "interrupted", "cutoff"
]

_VERTICES_SHOWN = 20


class Effort(dict[str, Any]):
    """What one rule or engine cost and gained. Read it as `.work` or as `["work"]`."""

    __slots__ = ()

    @property
    def seconds(self) -> float:
        return float(self["seconds"])

    @property
    def work(self) -> int:
        """Its counted steps, in units of about 0.1 microseconds."""
        return int(self["work"])

    @property
    def solutions(self) -> int:
        """The times that it improved the solution of a part of the graph."""
        return int(self["solutions"])

    @property
    def bounds(self) -> int:
        """The same for the bound."""
        return int(self["bounds"])


@dataclass(frozen=True, kw_only=True)
class Stats(Mapping[str, Any]):
    """The work that a search did. Read it as `stats.nodes` or as `stats["nodes"]`.

    Attributes
    ----------
    nodes
        Branch-and-bound nodes.
    moves
        Local-search moves.
    moves_to_best
        Those that had been counted when the solution was found, at the last time in `history`.
    iterations
        Nodes plus moves: what `max_iterations` limits.
    restarts
        Those of the local searches.
    isa
        The kernel build: "generic", "avx2" or "avx512".
    history, bound_history
        (seconds, value) at each improvement of the solution, and of the proven bound.
    engines
        From the name of each rule and engine that ran to its `seconds`, its `work` in counted units
        of about 0.1 µs, and its improvements to the `solutions` and `bounds` of any part of the
        graph. "preparation" and "answer" hold the rest of the call. Parts that run on several
        threads at once each count their seconds. The names are free to change.

    Examples
    --------
    >>> import maxclique as mc
    >>> stats = mc.max_clique(mc.generate.gnp(100, 0.5)).stats
    >>> stats.nodes > 0, sorted(stats.engines["prover"])
    (True, ['bounds', 'seconds', 'solutions', 'work'])
    """

    nodes: int
    moves: int
    iterations: int
    restarts: int
    isa: str
    history: tuple[tuple[float, float], ...]
    bound_history: tuple[tuple[float, float], ...]
    engines: Mapping[str, Effort] = field(default_factory=dict, compare=False, repr=False)
    moves_to_best: int = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of earlier releases have no `engines`."""
        vars(self).update({"engines": {}, **state})

    def __getitem__(self, key: str) -> Any:
        if key not in self.__dataclass_fields__:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dataclass_fields__)

    def __len__(self) -> int:
        return len(self.__dataclass_fields__)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked solution, and bounds that hold for the optimum however the search ended.

    Attributes
    ----------
    vertices
        The solution in the caller's labels, in the order of `indices`.
    indices
        The solution as an ascending array of vertex indices from 0.
    size
        Its number of vertices.
    weight
        The correctly rounded sum of its original weights; without weights, its size.
    lower_bound, upper_bound
        The optimum is within these. The solution's value is the lower one, or for a cover the upper
        one.
    optimal
        True exactly when the bounds meet.
    status
        Why the search ended: "optimal", "time_limit", "iteration_limit" (also for an algorithm's
        own budget), "target_reached", "cutoff" or "interrupted".
    problem, algorithm, seconds
        What ran, and for how long.
    stats
        The `Stats` of the search.

    Examples
    --------
    >>> import maxclique as mc
    >>> result = mc.max_clique([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
    >>> result.vertices, result.upper_bound, result.status
    (('a', 'b', 'c'), 3, 'optimal')
    """

    vertices: tuple[Label, ...]
    indices: Indices = field(compare=False)
    size: int
    weight: float
    lower_bound: float
    upper_bound: float
    optimal: bool
    status: Status
    problem: str
    algorithm: str
    seconds: float
    stats: Stats

    def __repr__(self) -> str:
        shown = {entry.name: repr(getattr(self, entry.name)) for entry in fields(self)[2:-1]}
        vertices = repr(self.vertices[:_VERTICES_SHOWN])
        if (hidden := len(self.vertices) - _VERTICES_SHOWN) > 0:
            vertices = f"{vertices[:-1]}, ... {hidden:,} more)"
        return f"Result(vertices={vertices}, {', '.join(map('='.join, shown.items()))})"

    def to_dict(self) -> dict[str, Any]:
        """Convert the result for JSON.

        Returns
        -------
        dict
            The fields as plain lists, numbers and dictionaries.

        Examples
        --------
        >>> import maxclique as mc
        >>> mc.max_clique([("a", "b")]).to_dict()["indices"]
        [0, 1]
        """
        plain = vars(self).copy()
        plain["vertices"] = [x.item() if isinstance(x, np.generic) else x for x in self.vertices]
        plain["indices"] = self.indices.tolist()
        stats = plain["stats"] = vars(self.stats).copy()
        for name in ("history", "bound_history"):
            stats[name] = list(map(list, stats[name]))
        stats["engines"] = {name: dict(effort) for name, effort in self.stats.engines.items()}
        return plain


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A snapshot of a running search, as a `progress` callback gets it.

    Attributes
    ----------
    best
        The value of the best solution so far.
    bound
        No solution is better than this.
    seconds, nodes, moves
        The time and the work so far.
    estimated_share_done
        A rough estimate, from 0 to 1, of how much of the proof is done. It can also fall, and is
        None while there is no estimate.

    Examples
    --------
    >>> import maxclique as mc
    >>> def is_good_enough(progress):
    ...     return progress.best >= 40
    >>> mc.max_clique(mc.generate.gnp(500, 0.9), progress=is_good_enough).status
    'interrupted'
    """

    best: float
    bound: float
    seconds: float
    nodes: int
    moves: int
    estimated_share_done: float | None = None
