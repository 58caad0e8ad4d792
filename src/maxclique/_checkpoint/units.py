"""A search's units in a checkpoint, so that a later release may convert weights otherwise."""

from __future__ import annotations

import json
from typing import get_args

import numpy as np

from maxclique._graphs.weights import LARGEST_SUM, Kind, Units, exact_sum
from maxclique._solver.protocols import Entry


def as_entry(units: Units) -> Entry:
    # The value of a unit can have a thousand bits.
    terms = json.dumps([units.kind, units.numerator, units.denominator, units.are_ones])
    entry: Entry = {"integers": units.integers, "terms": np.frombuffer(terms.encode(), np.uint8)}
    if units.is_capped is not None:
        entry["is_capped"] = units.is_capped.view(np.uint8)
    return entry


def from_entry(entry: Entry, n_vertices: int) -> Units | None:
    """None if it is unsound."""
    try:
        integers, is_capped = entry["integers"], entry.get("is_capped")
        kind, numerator, denominator, are_ones = json.loads(entry["terms"].tobytes())
    except (KeyError, ValueError, TypeError):
        return None
    is_sound = (
        kind in get_args(Kind)
        and all(type(term) is int and term > 0 for term in (numerator, denominator))
        and integers.dtype == np.int64
        and len(integers) == n_vertices
        and integers.min(initial=0) >= 0
        and exact_sum(integers) <= LARGEST_SUM
        and (is_capped is None or len(is_capped) == n_vertices)
    )
    flags = None if is_capped is None else is_capped > 0
    units = Units(integers, kind, numerator, denominator, bool(are_ones), flags)
    return units if is_sound else None
