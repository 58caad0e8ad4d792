"""The keywords that the three solvers share, and their checks."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypedDict

from maxclique._call.constraints import Loops, Vertices
from maxclique._call.watching import Watcher
from maxclique._common import checks
from maxclique._common.types import Label
from maxclique.algorithms import Algorithm, Auto, Local
from maxclique.limits import Limit

_MAX_THREADS = 1024


class Keywords(TypedDict, total=False):
    """The keywords of `max_clique`, for the functions that share them."""

    algorithm: str | Algorithm
    time_limit: float | None
    max_iterations: int | None
    target: float | None
    cutoff: float | None
    initial: Iterable[Label] | None
    containing: Vertices
    excluding: Vertices
    loops: Loops
    limits: Limit | Iterable[Limit] | None
    priority: Any
    threads: int | None
    seed: int
    weight: Any
    progress: bool | Watcher | None
    checkpoint: str | os.PathLike[str] | None
    checkpoint_interval: float
    client: Any
    certificate: str | os.PathLike[str] | None


_NAMES = frozenset(Keywords.__annotations__)


def is_weighted(given: Keywords) -> bool:
    weight = given.get("weight")
    return weight is not None and weight is not False


def check_threads_and_progress(threads: object, progress: object) -> None:
    if threads is not None:
        checks.integer("threads", threads, least=1, most=_MAX_THREADS)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False, None or a callable, not {progress!r}")


def check(given: Keywords, method: Algorithm) -> None:
    if unknown := given.keys() - _NAMES:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if (time_limit := given.get("time_limit")) is not None:
        checks.real("time_limit", time_limit)
    if (max_iterations := given.get("max_iterations")) is not None:
        checks.integer("max_iterations", max_iterations)
    check_threads_and_progress(given.get("threads"), given.get("progress"))
    checks.integer("seed", given.get("seed", 0))
    if (checkpoint := given.get("checkpoint")) is not None:
        checks.path("checkpoint", checkpoint)
        checks.real("checkpoint_interval", given.get("checkpoint_interval", 60))
    for name, mark in (("target", given.get("target")), ("cutoff", given.get("cutoff"))):
        if mark is not None:
            if not is_weighted(given):
                checks.real(name, mark)
            if not isinstance(mark, Real) or not -math.inf < mark < math.inf:
                raise ValueError(f"{name} must be a finite number, not {mark!r}")
    if is_weighted(given) and not isinstance(method, Auto | Local):
        raise ValueError(f"{method.name} does not take weights; use auto or local")
    for name in ("limits", "priority"):
        if given.get(name) is not None and not isinstance(method, Auto):
            raise ValueError(f"{method.name} does not take {name}; use auto")
    if given.get("limits") is not None and given.get("client") is not None:
        raise ValueError("limits cannot go with client: a cluster's workers do not keep them")
    if checkpoint is not None and not isinstance(method, Auto):
        raise ValueError(f"{method.name} cannot resume from a checkpoint; only auto can")
    if given.get("client") is not None and not isinstance(method, Auto | Local):
        raise ValueError(f"{method.name} cannot use a cluster; use auto or local")
    if (certificate := given.get("certificate")) is not None:
        checks.path("certificate", certificate)
        if not isinstance(method, Auto):
            raise ValueError(f"{method.name} cannot write a certificate; only auto can")
        for name in ("checkpoint", "client"):
            if given.get(name) is not None:
                raise ValueError(
                    f"certificate cannot go with {name}: its proof is one unbroken run"
                )
