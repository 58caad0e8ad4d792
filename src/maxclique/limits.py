"""Budgets, quotas and counts, for the `limits` of the solving functions."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from maxclique._common.types import Label

__all__ = ["Limit"]

_BOOLEANS = ("bool", "bool_")


@dataclass(frozen=True, eq=False)
class Limit:
    """The chosen vertices may cost at most `capacity`.

    Parameters
    ----------
    capacity
        A number of zero or more. With `per` it may be a mapping, with a number for every group;
        `math.inf` leaves a group free.
    cost
        Given as `weight` is: the name of a vertex attribute, a mapping from labels, an array by
        index, or True for the graph's own weights. None is negative. By default each is 1.
    among
        The labels that count. The others need no cost and no group.
    per
        Each vertex's group, given as `cost` is. The limit then holds in each group.

    Notes
    -----
    Integers and short decimals are summed exactly, so three costs of 0.1 fit a capacity of 0.3.
    Other floats are rounded up to multiples of at most 2^-60 of the capacity, and their sum may
    exceed it by its own last place, as a float sum can.

    Examples
    --------
    >>> import maxclique as mc
    >>> rivals = {"a": ["b"], "c": [], "d": []}
    >>> value = {"a": 5, "b": 4, "c": 3, "d": 2}
    >>> mc.max_independent_set(rivals, weight=value, limits=mc.Limit(2)).vertices
    ('a', 'c')
    >>> budget = mc.Limit(0.3, cost={"a": 0.3, "b": 0.1, "c": 0.1, "d": 0.1})
    >>> mc.max_independent_set(rivals, weight=value, limits=budget).weight
    9
    >>> quota = mc.Limit(1, per={"a": "north", "b": "south", "c": "north", "d": "south"})
    >>> mc.max_independent_set(rivals, weight=value, limits=[budget, quota]).weight
    7
    """

    capacity: Any
    _: KW_ONLY
    cost: Any = None
    among: Iterable[Label] | None = None
    per: Any = None

    def __post_init__(self) -> None:
        if hasattr(self.capacity, "keys"):
            if self.per is None:
                raise TypeError("a capacity for each group needs per, which gives the groups")
            for group, capacity in self.capacity.items():
                _check_capacity(f"the capacity of group {group!r}", capacity)
        else:
            _check_capacity("capacity", self.capacity)
        among = self.among
        if among is not None and (
            isinstance(among, str | bytes) or not isinstance(among, Iterable)
        ):
            raise TypeError(f"among must be a collection of labels, such as [{among!r}]")
        values = among.values() if isinstance(among, Mapping) else among
        if isinstance(values, Collection) and type(next(iter(values), 0)).__name__ in _BOOLEANS:
            raise TypeError("among must list the labels that count, and not mark them as True")
        if isinstance(among, Iterator):  # A limit may serve many calls.
            object.__setattr__(self, "among", tuple(among))


def _check_capacity(name: str, capacity: Any) -> None:
    if isinstance(capacity, bool) or not isinstance(capacity, Real):
        raise TypeError(f"{name} must be a number, not {capacity!r}")
    if not 0 <= capacity <= math.inf:  # type: ignore[operator]
        raise ValueError(f"{name} must be zero or more, not {capacity}")
