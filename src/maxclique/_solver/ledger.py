"""The record of what each rule and engine has cost and gained. It has no opinions.

Work is counted in units of about 0.1 microseconds. It comes from counts and never from the clock,
so one thread without a time limit always takes the same steps. Seconds count only under one.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from typing import NamedTuple, TypeAlias

from maxclique.result import Effort

WORK_A_SECOND = 10_000_000
_WINDOW = 1 / 3
"""This share of an engine's work counts as recent..."""
_RULE_WINDOW = 3 / 4
"""...and this of a rule's, since what that removes is of no use until it ends."""

Reading: TypeAlias = tuple[float, int, int, int, int]
"""What `SearchControl.reading` returns."""
Totals: TypeAlias = dict[str, Effort]


class Prospects(NamedTuple):
    """What the policy goes by until an engine has results."""

    base_weight: float = 1
    """Its budget while it does well, in rounds."""
    warm_up: float = 0
    """The work that it needs before any gain can be expected."""
    first_step: int = 0
    """The work that is of little use if it is cut up."""
    finds_solutions: bool = False
    """A proof that finds solutions as well as the searches do. It never counts as stalled."""


class Account:
    """One rule or engine on one part."""

    granted = work = solutions = bounds = 0
    seconds = 0.0
    gain = 0
    """How far it has raised the solution and lowered the bound, or the vertices it has removed."""
    gained_at = 0
    """Its work at the latest gain."""
    left = math.inf
    """Its own estimate of the work that it needs to finish the proof."""
    promise = math.inf
    """The work in which such proofs tend to end, if it has reason to doubt that estimate."""
    vertices_left = 0
    """Those that a rule has not removed."""
    reached: int | None = None
    """The best value that a search has found by itself, be it a record or not."""
    prospects = Prospects()
    _gains: list[tuple[int, int]] | None = None

    def __init__(self, name: str, is_search: bool = False, uses_threads: bool = False) -> None:
        self.name = name
        self.is_search = is_search
        self.uses_threads = uses_threads

    def book(self, work: int, before: Reading, after: Reading) -> bool:
        """Whether it has improved the solution or the bound."""
        self.work += work
        self.seconds += after[0] - before[0]
        if gain := after[2] - before[2] + after[4] - before[4]:
            self.solutions += after[1] - before[1]
            self.bounds += after[3] - before[3]
            if not self.vertices_left:
                self._add_gain(gain)
        return gain > 0

    def book_removals(self, work: int, vertices_left: int) -> None:
        """A rule is judged by these. Its estimate is for all the rest, at its recent pace."""
        self.work += work
        if vertices_left < self.vertices_left:
            self._add_gain(self.vertices_left - vertices_left)
            self.vertices_left = vertices_left
        closing = self.closing(self.vertices_left)
        self.left = _RULE_WINDOW * self.work * (1 - closing) / closing if closing else math.inf

    def _add_gain(self, gain: int) -> None:
        self._gains = self._gains or []
        self._gains.append((self.work, self.gain))
        self.gain += gain
        self.gained_at = self.work

    def closing(self, gap: int) -> float:
        """The share of the gap that its recent work has closed."""
        gain = self.gain_since(self.work * (1 - (_RULE_WINDOW if self.vertices_left else _WINDOW)))
        return gain / max(gain + gap, 1)

    def gain_since(self, work: float) -> int:
        """What it has gained in the turns that ended after it had done this much work."""
        gains = self._gains or []
        first = bisect_right(gains, (work, math.inf))
        return self.gain - gains[first][1] if first < len(gains) else 0


class Ledger:
    """The accounts of one part."""

    searched = 0
    """The work of all searches, with that of earlier calls and of a cluster."""
    proof_work = 0
    """The same for all other engines, and for rounds in which nothing could run."""
    last_round = 0
    """The work of all engines in the last round."""
    inherited = (0.0, 0.0)
    """Its share of `seconds` in the part that it came from."""

    def __init__(self) -> None:
        self.accounts: list[Account] = []

    def open(self, name: str, is_search: bool = False, uses_threads: bool = False) -> Account:
        self.accounts.append(account := Account(name, is_search, uses_threads))
        return account

    def seconds(self) -> tuple[float, float]:
        """Those of all accounts, and of all but the searches."""
        had, proving = self.inherited
        for each in self.accounts:
            had, proving = had + each.seconds, proving + each.seconds * (not each.is_search)
        return had, proving

    def close_into(self, totals: Totals) -> None:
        for each in self.accounts:
            add(totals, each.name, each.seconds, each.work, each.solutions, each.bounds)
        self.accounts = []


def add(
    totals: Totals, name: str, seconds: float, work: int = 0, solutions: int = 0, bounds: int = 0
) -> None:
    if name in totals:
        so_far = totals[name]
        seconds, work = seconds + so_far.seconds, work + so_far.work
        solutions, bounds = solutions + so_far.solutions, bounds + so_far.bounds
    totals[name] = Effort(seconds=seconds, work=work, solutions=solutions, bounds=bounds)
