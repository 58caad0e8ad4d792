"""Thresholds: a pair is an edge only if its score is within limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from maxclique._common import checks
from maxclique._common.types import Array, Indices


class ScoreError(ValueError):
    """The input has no score for the limits, or several."""

    @classmethod
    def lacking(cls, subject: str, threshold: Threshold) -> ScoreError:
        limit = "at_most" if threshold.at_least is None else "at_least"
        return cls(f"{subject} has no scores, so the option {limit} cannot apply")


class Threshold(NamedTuple):
    at_least: float | None
    at_most: float | None
    score: str | int | None = None
    """The column or the attribute that holds the scores."""
    absolute: bool = False

    def admits(self, scores: Array) -> Array:
        """NaN, which stands for a missing score, is within no limits."""
        if self.absolute:
            scores = np.abs(scores)
            if scores.dtype.kind == "i":  # The least integer has no signed opposite.
                scores = scores.view(f"u{scores.itemsize}")
        with np.errstate(all="ignore"):
            is_within = np.True_ if self.at_least is None else scores >= self.at_least
            return np.asarray(is_within & (self.at_most is None or scores <= self.at_most))

    def select(self, pairs: Indices, scores: Array) -> Indices:
        """A vertex's score with itself makes no edge and no loop."""
        kept: Indices = np.compress(self.admits(scores) & (pairs[:, 0] != pairs[:, 1]), pairs, 0)
        return kept

    def require_unnamed(self, subject: str) -> None:
        if self.score is not None:
            raise ScoreError(f"{subject} has one score for each pair; leave out the option score")

    def choose(self, numeric: Sequence[Any], subject: str) -> Any:
        """Of the columns or attributes that hold numbers, the named one or the only one."""
        listing = ", ".join(repr(name)[:40] for name in numeric[:20])
        if not numeric and self.score is None:
            raise ScoreError.lacking(subject, self)
        if self.score is None and len(numeric) > 1:
            raise ScoreError(f"{subject} has several scores ({listing}); set the option score")
        if self.score is None:
            return numeric[0]
        if self.score in numeric:
            return self.score
        alike = [name for name in numeric if str(name).casefold() == str(self.score).casefold()]
        if len(alike) != 1:
            raise ScoreError(
                f"{subject} has no scores named {self.score!r} (option score); "
                f"it has {listing or 'none'}"
            )
        return alike[0]


def threshold_of(
    at_least: Any, at_most: Any, score: Any = None, absolute: Any = False
) -> Threshold | None:
    """From a caller's arguments. None if they set no limit."""
    if not isinstance(absolute, bool | np.bool_):
        raise TypeError(f"absolute must be True or False, not {absolute!r}")
    if at_least is None and at_most is None:
        if score is not None or absolute:
            name = "absolute" if absolute else "score"
            raise ValueError(
                f"the option {name} needs a limit: the option at_least or option at_most"
            )
        return None
    low, high = _limit("at_least", at_least), _limit("at_most", at_most)
    if low is not None and high is not None and low > high:
        raise ValueError(f"at_least must be at most the option at_most, but {low} is above {high}")
    for name, limit in (("at_least", low), ("at_most", high)):
        if absolute and limit is not None and limit < 0:
            raise ValueError(f"{name} must be zero or more with the option absolute, not {limit}")
    if score is not None and not isinstance(score, str):
        score = checks.integer("score", score, 0, 2**20)
    return Threshold(low, high, score, bool(absolute))


def _limit(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if value != value:
        raise ValueError(f"{name} must be a number, not NaN")
    if isinstance(value, np.generic):  # Its type takes part in NumPy's comparison.
        return value
    return int(value) if isinstance(value, Integral) and abs(int(value)) < 2**63 else float(value)


def is_score(value: Any) -> bool:
    return isinstance(value, Real | np.bool_) or type(value).__name__ == "Decimal"


def as_scores(values: Iterable[Any]) -> Array:
    """From numbers, with None for a missing one."""
    values = list(values)
    for value in {type(value): value for value in values}.values():
        if not is_score(value) and value is not None and type(value).__name__ != "NAType":
            raise ScoreError(f"the score {repr(value)[:40]} is not a number")
        if type(value).__name__ == "NAType":
            values = [math.nan if each is value else each for each in values]
    return np.array(values, np.float64)
