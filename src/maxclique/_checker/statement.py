"""The header of a certificate: which problem it is about, in which units, and its solution."""

from __future__ import annotations

import hashlib
import json
import math
from fractions import Fraction
from typing import Any

import numpy as np

from maxclique._checker.graphs import Lists
from maxclique._checker.reductions import require
from maxclique._common.types import Array
from maxclique.graph import Graph

FIRST_LINE = b"maxclique certificate 1\n"
END_MARK = b"\nend of certificate\n"
CONSTRAINTS = ("containing", "excluding", "loops")
_FIELDS = {
    **dict.fromkeys(("problem", "digest", "loops"), str),
    **dict.fromkeys(("weighted", "decimal"), bool),
    **dict.fromkeys(("slack", "bound"), int),
    **dict.fromkeys(("containing", "excluding", "unit", "solution"), list),
}
_OPTIONAL = {"limits": 0, "priority": [], "priority_unit": [1, 1], "factor": 0}
_FIELDS |= {name: type(value) for name, value in _OPTIONAL.items()}
_LIMIT_FIELDS = {"members": list, "costs": list, "capacity": int, "unit": list}
_FINEST_ROUNDING = 2**59
"""Floats may be rounded only to a unit that is this many times below their total."""


def digest_of(graph: Graph, weights: Array | None, problem: str, header: dict[str, Any]) -> str:
    lists, named = graph._storage.as_lists(), [problem, *(header[name] for name in CONSTRAINTS)]
    degrees, neighbours = np.diff(lists.offsets), lists.neighbours
    if lists is graph._storage:  # The lists of a matrix ascend already.
        keys = np.arange(len(degrees), dtype=np.int64).repeat(degrees) << 32 | neighbours
        neighbours = np.sort(keys).astype(np.int32)
    digest = hashlib.sha256(json.dumps([graph.n_vertices, *named], separators=(",", ":")).encode())
    looped = graph._storage.loops if header["loops"] == "conflict" else degrees[:0]
    for numbers in (degrees, neighbours, np.sort(looped)):
        digest.update(np.ascontiguousarray(numbers, "<u4").data)
    if weights is not None:
        kind = "f" if weights.dtype.kind == "f" else "i"
        digest.update(kind.encode() + weights.astype(f"<{kind}8").tobytes())
    return digest.hexdigest()


def _parse(line: bytes, what: str, fields: dict[str, type], defaults: dict[str, Any]) -> Any:
    try:
        given = json.loads(line)
    except (ValueError, RecursionError):
        raise ValueError(f"the {what} is cut short, or is not JSON") from None
    is_whole = isinstance(given, dict) and (given := defaults | given).keys() == fields.keys()
    require(is_whole, f"the {what} has other fields")
    for name, kind in fields.items():
        require(type(given[name]) is kind, f"the {what}'s {name} is not a {kind.__name__}")
        require(kind is not list or {*map(type, given[name])} <= {int}, f"{name} holds no integers")
        is_unit = not name.endswith("unit") or (len(given[name]) == 2 and min(given[name]) > 0)
        require(is_unit, "the unit is no positive fraction")
    return given


def parse_header(line: bytes) -> dict[str, Any]:
    header: dict[str, Any] = _parse(line, "header", _FIELDS, _OPTIONAL)
    require(header["problem"] in ("clique", "independent-set", "vertex-cover"), "unknown problem")
    require(header["loops"] in ("ignore", "conflict"), "unknown rule for loops")
    return header


def parse_limit(line: bytes, n_vertices: int) -> dict[str, Any]:
    limit: dict[str, Any] = _parse(line, "limit", _LIMIT_FIELDS, {})
    members, costs = limit["members"], limit["costs"]
    require(len(members) == len(set(members)) == len(costs), "a limit needs one cost a vertex")
    require(
        all(0 <= v < n_vertices for v in members), "a limit names a vertex that the graph lacks"
    )
    require(all(0 <= x < 2**63 for x in (*costs, limit["capacity"])), "a cost is out of range")
    return limit


class Statement:
    """A cover is judged by the independent set that it leaves out, which is called `chosen` too."""

    def __init__(self, graph: Graph, weights: Array | None, header: dict[str, Any]) -> None:
        self._header, self._n, self._weights = header, graph.n_vertices, weights
        self._is_cover, is_clique = (
            header["problem"] == "vertex-cover",
            header["problem"] == "clique",
        )
        lists = graph._storage.as_lists()
        whole = Lists(lists.offsets, lists.neighbours, np.ones(self._n, np.int64), not is_clique)
        self.solution, fixed, barred = map(self._flags, ("solution", *CONSTRAINTS[:2]))
        self._chosen = ~self.solution if self._is_cover else self.solution
        fixed, barred = (barred, fixed) if self._is_cover else (fixed, barred)
        if header["loops"] == "conflict" and not is_clique:
            barred[graph._storage.loops] = True
        obeys = self._chosen[fixed].all() and not self._chosen[barred].any()
        require(obeys, "the solution breaks a constraint")
        require(_fits(whole, self._chosen)[self._chosen].all(), "the solution is not valid")
        own = self._values()[self.solution]
        self.weight = math.fsum(own.tolist()) if own.dtype.kind == "f" else sum(own.tolist())
        self._is_open = _fits(whole, fixed) & ~fixed & ~barred
        """The vertices that the constraints leave to be chosen."""
        self._unit = Fraction(*header["unit"])
        free = np.flatnonzero(self._is_open & (self._values() > 0))
        units = self._units_of(self._values()[free])
        self.free = whole if len(free) == self._n else whole.subgraph(free.astype(np.int32))
        """What the proof is about."""
        self.free.weights, self._units_chosen = units, int(units[self._chosen[free]].sum())
        self._ids, self._fixed, self._numbers = free, fixed, np.full(self._n, -1, np.int32)
        self._numbers[free] = np.arange(len(free))

    def among_free(self, limit: dict[str, Any]) -> tuple[Array, list[int], int]:
        """Its members in the proof's numbers, their costs, and the capacity left to them."""
        require(not self._is_cover, "a cover has no limits")
        members, costs = np.array(limit["members"], np.int32), np.array(limit["costs"], object)
        require(
            costs[self._chosen[members]].sum() <= limit["capacity"], "the solution breaks a limit"
        )
        is_free, left = (
            self._numbers[members] >= 0,
            limit["capacity"] - costs[self._fixed[members]].sum(),
        )
        return self._numbers[members[is_free]], costs[is_free].tolist(), int(left)

    def begin_second_level(self) -> int:
        """The next proof is about weights with priorities. Returns the solution's sum of those."""
        priority, factor = np.array(self._header["priority"], object), self._header["factor"]
        require(
            len(priority) == self._n and factor > 0, "each vertex needs a priority, and a factor"
        )
        is_weightless = self._chosen & ~self._fixed & (self._numbers < 0)
        require(not is_weightless.any(), "with priorities, no weightless vertex may be chosen")
        sign = -1 if self._is_cover else 1
        combined = self.free.weights.astype(object) * factor + sign * priority[self._ids]
        require(np.maximum(combined, 1).sum() < 2**63, "the factor is too large for these weights")
        self.free.weights = np.maximum(combined, 1).astype(np.int64)
        return int(combined[self._chosen[self._ids]].sum())

    def _values(self) -> Array:
        return np.ones(self._n, np.int64) if self._weights is None else self._weights

    def _flags(self, name: str) -> Array:
        listed, flags = self._header[name], np.zeros(self._n, np.bool_)
        is_inside = 0 <= min(listed, default=0) <= max(listed, default=0) < max(self._n, 1)
        require(is_inside and len(listed) <= self._n, f"{name} names a vertex that the graph lacks")
        flags[listed] = True
        return flags

    def _value_of(self, weight: float) -> Fraction:
        """With `decimal`, a positive float stands for the shortest decimal that gives it."""
        if not self._header["decimal"] or weight <= 0:
            return Fraction(weight)
        is_short = weight > 1e-300 and float(f"{weight:.15g}") == weight
        require(is_short, f"the weight {weight!r} is no decimal of 15 digits")
        return Fraction(repr(weight))

    def _units_of(self, weights: Array) -> Array:
        """Each weight is rounded up, so a bound in units holds for the weights."""
        distinct, places, counts = np.unique(weights, return_inverse=True, return_counts=True)
        exact = [self._value_of(weight) / self._unit for weight in distinct.tolist()]
        units = list(map(math.ceil, exact))
        total = sum(unit * count for unit, count in zip(units, counts.tolist(), strict=True))
        require(total < 2**63, "the unit is too small for these weights")
        self._is_rounded = units != exact
        is_fine = weights.dtype.kind == "f" and total >= _FINEST_ROUNDING + len(weights)
        require(not self._is_rounded or is_fine, "the unit is too large for these weights")
        return np.asarray(np.array(units, np.int64)[places])

    def conclude(self, bound: int) -> tuple[float, bool, float]:
        """From the proof's bound in units: the true bound, whether it is met, and the slack."""
        require(bound <= self._header["bound"], f"the proof shows only the bound {bound:,}")
        weights, sign = self._values(), -1 if self._is_cover else 1
        # No solution is better than the given one by more than this.
        gap = bound * self._unit - _sum(weights[self._chosen & self._is_open], self._value_of)
        if gap == 0 or (gap < 1 and weights.dtype.kind != "f"):
            return self.weight, True, 0
        limit = _sum(weights[self.solution], Fraction) + sign * gap
        if weights.dtype.kind != "f":
            return self.weight + sign * int(gap), False, 0
        slack = min(self._header["slack"], self._n) * self._unit * self._is_rounded
        is_met = bound == self._units_chosen and gap <= slack
        # A decimal is within half a last place of its float.
        limit += sign * self._header["decimal"] * self._unit * (bound + self._units_chosen) / 2**53
        rounded = math.nextafter(float(limit), sign * math.inf)
        return rounded, is_met, math.nextafter(gap, math.inf) if is_met else 0


def _sum(weights: Array, value_of: Any) -> Fraction:
    distinct, counts = np.unique(weights, return_counts=True)
    pairs = zip(distinct.tolist(), counts.tolist(), strict=True)
    return Fraction(sum(value_of(weight) * count for weight, count in pairs))


def _fits(graph: Lists, members: Array) -> Array:
    """For each vertex, whether it is in conflict with none of the other members."""
    sums = np.concatenate(([0], np.cumsum(members[graph.neighbours], dtype=np.int64)))
    wanted = 0 if graph.lists_conflicts else int(members.sum()) - members
    return np.asarray(np.diff(sums[graph.offsets]) == wanted)
