"""Checking the vertex weights that a caller gives."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices, LabelList
from maxclique._graphs.weights import LARGEST_SUM
from maxclique.graph import Graph


def as_array(graph: Graph, weight: Any, noun: str = "weight", only: Indices | None = None) -> Array:
    """One int64 or float64 for each vertex, or for `only` these, from a mapping or a sequence."""
    labels = graph.labels if only is None else graph._labels_of(only)
    weight = by_vertex(graph, weight, noun, only)
    if type(weight) is np.ndarray and weight.dtype.kind in "bif":
        values = weight.astype(np.float64 if weight.dtype.kind == "f" else np.int64)
    else:
        numbers = weight.tolist() if hasattr(weight, "tolist") else list(weight)
        values = _from_numbers(labels, numbers, noun)
    if (faulty := np.flatnonzero(~np.isfinite(values))).size:
        fault = "NaN" if np.isnan(values[faulty[0]]) else "infinite"
        raise ValueError(f"the {noun} of vertex {labels[faulty[0]]!r} is {fault}")
    return values


def by_vertex(graph: Graph, given: Any, noun: str, only: Indices | None = None) -> Any:
    """A sequence. It has None where a mapping lacks the label."""
    if hasattr(given, "keys"):
        labels = graph.labels if only is None else graph._labels_of(only)
        return [given[x] if x in given else None for x in labels]  # noqa: SIM401
    if not hasattr(given, "__len__") or isinstance(given, set | frozenset):
        raise TypeError(f"{noun} must be True, a name, a mapping or an array, not {given!r}")
    if getattr(given, "ndim", 1) != 1 or len(given) != graph.n_vertices:
        raise ValueError(f"{noun} must have one value for each of the {graph.n_vertices} vertices")
    if only is None:
        return given
    if type(given) is np.ndarray:
        return given[only]
    listed = given.tolist() if hasattr(given, "tolist") else list(given)
    return list(map(listed.__getitem__, only.tolist()))


def _from_numbers(labels: LabelList, numbers: list[Any], noun: str) -> Array:
    for label, number in zip(labels, numbers, strict=True):
        if number is None:
            raise ValueError(f"vertex {label!r} has no {noun}")
        if not isinstance(number, Real):
            raise TypeError(f"the {noun} of vertex {label!r} is not a number: {number!r}")
        if isinstance(number, Integral) and abs(int(number)) > LARGEST_SUM:
            raise ValueError(f"the {noun} of vertex {label!r} overflows 64 bits")
    is_whole = all(isinstance(number, Integral) for number in numbers)
    return np.array(numbers, np.int64 if is_whole else np.float64)
