"""The lazy listings, in batches. Each set is held to the caller's own numbers."""

from __future__ import annotations

from collections.abc import Callable
from math import fsum

import numpy as np

from maxclique._call.constraints import CLIQUE
from maxclique._call.model import Model, Scale
from maxclique._call.watching import Supervisor
from maxclique._common.types import Indices
from maxclique._graphs.weights import LARGEST_SUM
from maxclique._listing import listers, race, ranking
from maxclique._listing.listers import Batches, Found, Quest
from maxclique._solver.part import suits_lists


def maximum(
    model: Model,
    labels: Found | None,
    watch: Supervisor,
    min_size: int = 1,
    min_weight: float | None = None,
) -> Batches:
    model, optimum = model.without_weightless(), None
    tests = _tests(model, min_size, min_weight)
    if not model.units or (scale := Scale(model)).is_plain:
        optimum = ranking.optimum_of(model, watch, None)
        floor = (int(model.units.integers[optimum].sum()) if model.units else len(optimum)) - 1
    else:
        value = max(map(scale.value_of, ranking.best(model, 1, watch)), default=0)
        floor = scale.floor_below(value - scale.value_of(model.rest.fixed.tolist()))
        tests.append(lambda members: scale.value_of(members) == value)
    return _above(model, floor, tests, labels, watch, optimum)


def maximal(
    model: Model,
    labels: Found | None,
    watch: Supervisor,
    min_size: int = 1,
    min_weight: float | None = None,
) -> Batches:
    model = model.without_weightless()
    rest, units, n = model.rest, model.units, len(model.rest.ids)
    lacking = min(max(min_size - len(rest.fixed), 0), n)
    if units and min_weight is not None:
        floor = units.fewest_reaching(min_weight, model.weight_of(rest.fixed)) - 1
        if floor >= np.sort(units.integers)[:lacking].sum():  # The weight is the harder demand.
            tests = _tests(model, min_size, min_weight if units.is_float else None)
            return _above(model, floor, tests, labels, watch)
    tests = _tests(model, 1, min_weight)
    if lacking > 1 and model.problem != CLIQUE and suits_lists(n, rest.storage.n_edges):
        floor = min_size - len(rest.fixed) - 1
        return _above(model._replace(units=None), floor, tests, labels, watch)
    lister = listers.maximal(rest, model.problem, min_size, watch)
    numbers = tuple(range(model.whole.n_vertices)) if tests else labels
    batches = listers.batches(lister, numbers, watch)
    return _passing(batches, tests, labels) if tests else batches


def _tests(model: Model, min_size: int, min_weight: float | None) -> list[Callable[..., bool]]:
    tests: list[Callable[..., bool]] = [lambda members: len(members) >= min_size] * (min_size > 1)
    if min_weight is not None and (weights := model.weights) is not None:
        weight, total = weights.tolist().__getitem__, fsum if weights.dtype.kind == "f" else sum
        tests.append(lambda members: total(map(weight, members)) >= min_weight)
    return tests


def _above(
    model: Model,
    floor: int,
    tests: list[Callable[..., bool]],
    labels: Found | None,
    watch: Supervisor,
    optimum: Indices | None = None,
) -> Batches:
    integers, numbers = model.integers(), tuple(range(model.whole.n_vertices))
    sink = race.Buffers(min(max(floor, -1), LARGEST_SUM))
    quest = Quest(model.rest, model.problem, integers, sink, watch, numbers, optimum)
    return (
        _passing(race.above(quest, numbers), tests, labels) if tests else race.above(quest, labels)
    )


def _passing(batches: Batches, tests: list[Callable[..., bool]], labels: Found | None) -> Batches:
    """The batches must hold indices."""
    count = 0
    for _, batch in batches:
        for test in tests:
            batch = [*filter(test, batch)]
        count += len(batch)
        yield count, listers.labelled(batch, labels)
