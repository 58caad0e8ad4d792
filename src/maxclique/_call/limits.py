"""From the caller's limits to rows of integers. Names, groups and floats are settled here."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from maxclique._common.types import Array, Indices, Label
from maxclique._graphs.knapsacks import LARGEST_CAPACITY, Knapsacks
from maxclique._graphs.labels import is_missing, number_column
from maxclique._graphs.weights import as_decimals
from maxclique._interop import _library_of
from maxclique._interop.weights import as_array, by_vertex
from maxclique.graph import Graph
from maxclique.limits import Limit


class Rows(NamedTuple):
    """Over all of the caller's vertices."""

    knapsacks: Knapsacks
    names: list[tuple[int, Label]]
    """Each row's place among the limits, and its group or None."""
    units: list[tuple[int, int]]
    """The value of each row's unit, as a fraction."""

    def require(self, vertices: Indices, keyword: str) -> None:
        if len(broken := np.flatnonzero(self.knapsacks.left_by(vertices) < 0)):
            place, group = self.names[broken[0]]
            where = "" if group is None else f" in group {group!r}"
            raise ValueError(f"{keyword} breaks limits[{place}]{where}")


def resolved(source: Any, graph: Graph, given: Any, noun: str) -> Any:
    """A mapping or a sequence, also for True and for the name of an attribute of `source`."""
    library = None if isinstance(source, Graph) else _library_of(source)
    if given is True and not library and (own := getattr(source, "weights", None)) is not None:
        return own
    if given is True and not library and graph.weights is not None:
        return graph.weights
    if given is not True and not isinstance(given, str):
        return given
    name = "weight" if given is True else given
    values = library.attribute(source, name) if library else [None]
    if values and all(value is None for value in values):
        raise ValueError(f"no vertex has the attribute {name!r}; pass {noun} as a mapping or array")
    return values


def listed(limits: Any) -> list[Limit]:
    each = [] if limits is None else list(limits) if isinstance(limits, Iterable) else [limits]
    if odd := [limit for limit in each if not isinstance(limit, Limit)]:
        raise TypeError(f"limits must be a Limit or a list of them, not {odd[0]!r}")
    return each


def rows_of(source: Any, graph: Graph, limits: Any) -> Rows | None:
    each = []
    for place, limit in enumerate(listed(limits)):
        try:
            each.append(_rows_of_one(source, graph, limit, place))
        except (TypeError, ValueError) as error:
            raise type(error)(f"limits[{place}]: {error}") from None
    if not each:
        return None
    capacities, members, rows, costs, names, units = zip(*each, strict=True)
    firsts = np.cumsum([0, *map(len, capacities)])[:-1].repeat([*map(len, rows)])
    entries = np.concatenate(members), np.concatenate(rows) + firsts, np.concatenate(costs)
    knapsacks = Knapsacks(graph.n_vertices, np.concatenate(capacities), *entries)
    return Rows(knapsacks, [*chain(*names)], [*chain(*units)])


def _rows_of_one(source: Any, graph: Graph, limit: Limit, place: int) -> tuple[Any, ...]:
    """The capacities; each entry's vertex, row and cost; and the names and units."""
    only = None if limit.among is None else np.unique(graph._indices_of(limit.among))
    members = np.arange(graph.n_vertices, dtype=np.int32) if only is None else only
    costs = np.ones(len(members), np.int64)
    if limit.cost is not None:
        costs = as_array(graph, resolved(source, graph, limit.cost, "cost"), "cost", only)
        if getattr(limit.cost, "dtype", None) == np.float32:  # Its 0.1 stands for 0.1 too.
            costs = costs.astype(np.float32).astype(str).astype(float)
        if len(negative := members[costs < 0]):
            raise ValueError(
                f"the cost of vertex {graph._labels_of(negative[:1])[0]!r} is negative"
            )
    rows, groups = np.zeros(len(members), np.int32), list[Label]([None])
    if limit.per is not None:
        given = by_vertex(graph, resolved(source, graph, limit.per, "per"), "per", only)
        rows, groups = number_column(given.tolist() if hasattr(given, "tolist") else list(given))
        if missing := [number for number, group in enumerate(groups) if is_missing(group)]:
            label = graph._labels_of(members[rows == missing[0]][:1])[0]
            raise ValueError(f"vertex {label!r} has no group; among can leave it out")
    capacities = [limit.capacity] * len(groups)
    if hasattr(limit.capacity, "keys"):
        if missing_groups := [group for group in groups if group not in limit.capacity]:
            raise ValueError(f"group {missing_groups[0]!r} has no capacity; math.inf is no limit")
        capacities = [limit.capacity[group] for group in groups]
    capacities = [float(str(x)) if isinstance(x, np.float32) else x for x in capacities]
    members, rows, costs = members[costs > 0], rows[costs > 0], costs[costs > 0]
    totals = np.bincount(rows, costs, len(groups)) * (1 + 1e-6)
    binding = np.flatnonzero(
        totals > np.array([x if x < 1.7e308 else math.inf for x in capacities])
    )
    numbers = np.full(len(groups), -1, np.int32)
    numbers[binding] = np.arange(len(binding))
    kept = (rows := numbers[rows]) >= 0
    members, rows = members[kept], rows[kept]
    costs, room, denominators = _as_integers(costs[kept], rows, [capacities[i] for i in binding])
    divisors = np.zeros(len(binding), np.int64)
    np.gcd.at(divisors, rows, costs)
    pairs = zip(divisors.tolist(), denominators, strict=True)
    units = [(divisor * each.denominator, each.numerator) for divisor, each in pairs]
    names = [(place, groups[i]) for i in binding]
    return room // divisors, members, rows, costs // divisors[rows], names, units


def _as_integers(
    costs: Array, rows: Indices, capacities: list[Any]
) -> tuple[Array, Array, list[Fraction]]:
    """The costs, the capacities, and each row's units in a cost of 1."""
    scale, blur = 1, 1
    if costs.dtype.kind == "f":
        if (decimals := as_decimals(costs)) is None:
            return _rounded(costs, rows, np.array(capacities, float))
        costs, scale = decimals.integers, decimals.denominator
        blur += Fraction(scale > 1, 2**51)  # type: ignore[assignment]
    room = {x: math.floor(_exactly(x) * scale * blur) for x in set(capacities)}
    if max(room.values(), default=0) > LARGEST_CAPACITY:
        raise ValueError("a capacity is above 2^61; use smaller costs, or floats")
    return (
        costs,
        np.array([room[x] for x in capacities], np.int64),
        [Fraction(scale)] * len(capacities),
    )


def _exactly(number: Any) -> Fraction:
    return Fraction(number.item() if isinstance(number, np.generic) else number)


def _rounded(costs: Array, rows: Indices, capacities: Array) -> tuple[Array, Array, list[Fraction]]:
    """The margin is for the last places of floats that stand for decimals."""
    shifts = 61 - np.frexp(capacities)[1]
    room = np.ldexp(capacities, shifts).astype(np.int64)
    with np.errstate(over="ignore"):
        scaled = np.clip(np.ceil(np.ldexp(costs, shifts[rows])), 1, 2.0**62).astype(np.int64)
    powers = {shift: Fraction(2) ** shift for shift in set(shifts.tolist())}
    return scaled, room + (room >> 52), [powers[shift] for shift in shifts.tolist()]


def binding(rows: Rows, ids: Indices, fixed: Indices) -> tuple[Rows, Knapsacks | None]:
    """The same rows with those first that can bind in a subgraph, and these for that subgraph."""
    rows.require(fixed, "containing")
    inside = rows.knapsacks.among(ids, fixed)
    is_binding = inside.left_by(np.arange(len(ids), dtype=np.int32)) < 0
    if not is_binding.all():
        order = np.argsort(~is_binding, kind="stable").tolist()
        names, units = [rows.names[i] for i in order], [rows.units[i] for i in order]
        rows = Rows(rows.knapsacks.with_rows(np.array(order)), names, units)
        inside = inside.with_rows(np.flatnonzero(is_binding))
    return rows, inside if len(inside) else None
