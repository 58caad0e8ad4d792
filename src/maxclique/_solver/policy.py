"""The one place that turns a part's ledger into budgets and threads.

Each round, an engine gets a weight times the round's length. The weight follows its results: its
full appetite while it warms up or gains, and ever less once it has stalled, but never nothing.
The engine that expects to finish the proof soonest is the lead. If that end is in sight, all the
others together get only a small share of the work at stake, and the lead gets the rest.

Everything here is a function of counts. None of the numbers can change an optimum.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from maxclique._solver.ledger import Account, Ledger


class Standing(NamedTuple):
    """Where a part stands at the start of a round."""

    round: int
    gap: int
    """From the best solution to the bound."""
    has_limit: bool = False
    work_to_deadline: float = math.inf
    """Finite only in the second half of a time limit, when no checkpoint keeps the work."""


class Policy(NamedTuple):
    first_round: int = 4_000
    """All that a small graph needs. Later rounds double..."""
    longest_turn: int = 4_000_000
    """...until a turn is this long, which keeps other parts and checkpoints waiting briefly."""
    shortest_turn: int = 1_000
    """Smaller budgets are saved up."""
    shared_round: int = 30_000
    """From this length, engines take their turns beside the helper threads of another."""

    rule_share: float = 0.05
    """A rule may cost this share of the work that it could save..."""
    start_share: float = 0.01
    """...and starting an engine this share. Neither may cost more than the part has had."""
    free_price: float = 0
    """What costs no more than this starts at once."""
    rule_start: int = 10_000_000
    """A long rule runs alone for this much work..."""
    rule_lead: int = 4
    """...and then gets this many times the work of all engines."""
    late_rule_share: float = 1 / 4
    """In the second half of a time limit it gets this share of a round, so that searches run."""

    least_weight: float = 1 / 32
    """What a stalled engine keeps, in case its luck turns."""
    resting_search: float = 1 / 2
    """The search with the best solutions keeps this share of its appetite, even when stalled."""
    trailing_search: float = 1 / 8
    """A search whose solutions trail another's has this share of its warm-up and its weight. It
    keeps this share of the other's weight once that has stalled too."""
    useful_closing: float = 0.1
    """A bound gains enough if the last third of its work closed this share of the gap..."""
    swift_closing: float = 0.5
    """...and with this share it may well end the proof, and is not held to the side share."""

    in_sight: float = 1e12
    """A proof is in sight if it needs at most this much work, which is about a day..."""
    in_sight_factor: float = 1e5
    """...or this many times the work so far."""
    hopeless_factor: float = 10
    """It is not if it needs this many times the work to the deadline."""
    rival_factor: float = 16
    """Estimates are rough, so a proof that needs up to this many times the lead's runs on too."""
    search_share: float = 0.02
    """Beside a proof in sight, searches get this share of it up front, to shrink its tree..."""
    limited_search_share: float = 0.05
    """...or this in a call with a limit, whose answer may be no more than the solution."""
    near_gap: int = 2
    """Within this gap a better solution would end the proof, so until that is well on..."""
    near_search_share: float = 4
    """...they get this many times the work that it has had."""
    longest_search: int = 300_000_000
    """Beyond this much, a search rarely improves, and gets only..."""
    lasting_search_share: float = 0.01
    """...this share of the work done on the proof."""
    side_share: float = 0.02
    """The other engines get this share together while one of them gains..."""
    stalled_side_share: float = 0.003
    """...and this share otherwise."""

    searches_beside_promise: float = 0.12
    """Beside a proof that has reason to beat its estimate, the searches get this weight..."""
    sides_beside_promise: float = 0.08
    """...and the other engines this."""
    promised_factor: float = 4
    """For prices, such a proof is taken to need this many times the work that it has had."""

    patience: int = 50_000_000
    """In a call without a limit, a large sparse component with no proof near gets this work..."""
    patience_a_vertex: int = 300
    """...and this much for each vertex, so that the local search can settle."""
    worth_waiting: float = 1e9
    """A proof that needs at most this much is near."""

    def elapsed(self, ledger: Ledger) -> int:
        """The work that a part has had. Searches run ahead of the rounds, and count for less."""
        return ledger.proof_work + ledger.searched // 8

    def highest_price(self, ledger: Ledger, running: Sequence[Account], share: float) -> float:
        left = math.inf
        for each in running:
            left = min(left, self.promised_factor * each.work if each.is_promising else each.left)
        stake = max(left, ledger.proof_work)
        return max(min(share * stake, self.elapsed(ledger)), self.free_price)

    def budgets(self, ledger: Ledger, running: Sequence[Account], standing: Standing) -> list[int]:
        """The work that each running engine is granted in this round."""
        weights = self.weights(ledger, running, standing)
        length = min(standing.round, self.longest_turn / max(*weights, 1))
        return [math.ceil(weight * length) for weight in weights]

    def weights(
        self, ledger: Ledger, running: Sequence[Account], standing: Standing
    ) -> list[float]:
        searches = [account for account in running if account.is_search]
        champion = max([account.reached or 0 for account in running])
        weights = self._search_weights(searches, champion, standing)
        vigours = {each: self._vigour(each, standing) for each in running if not each.is_search}
        for account, vigour in vigours.items():
            weights[account] = max(account.prospects.appetite * vigour, self.least_weight)
        lead = min(running, key=lambda account: account.left)
        is_in_sight = self._is_in_sight(lead, ledger, standing)
        sides, has_promise = [], any(account.is_promising for account in vigours)
        for account in vigours:
            if account.is_promising:
                weights[account] = 1
            elif is_in_sight and account.left <= self.rival_factor * lead.left:
                weights[account] = (lead.left + 1) / (account.left + 1)
            elif has_promise or self._closing(account, standing) < self.swift_closing:
                sides.append(account)
            else:  # Its pace may not last, so it only doubles its work before it is judged again.
                weights[account] = min(weights[account], account.work / standing.round)
        vigour = max([vigours[account] for account in sides], default=0)
        if is_in_sight:
            _limit(weights, searches, self._search_due(ledger, lead, standing) / standing.round)
            share = max(self.side_share * vigour, self.stalled_side_share)
            spent = sum([max(account.work, account.granted) for account in sides])
            due = share * max(lead.left, ledger.proof_work) - spent
            _limit(weights, sides, due / standing.round)
        if has_promise:
            _limit(weights, searches, self.searches_beside_promise)
            _limit(weights, sides, self.sides_beside_promise)
        return [weights[account] for account in running]

    def host(self, running: Sequence[Account], budgets: Sequence[int]) -> int | None:
        """The engine that gets the helper threads. The others share the calling one with it."""
        able = [index for index, account in enumerate(running) if account.uses_threads]
        return max(able, key=budgets.__getitem__, default=None)

    def host_budget(self, budgets: Sequence[int], host: int, threads: int) -> int:
        """For the calling thread. The helpers have done some while the others took their turns."""
        return max(budgets[host] - (threads - 1) * (sum(budgets) - budgets[host]), 1)

    def shares_out_parts(self, last_turns: Sequence[int], threads: int) -> bool:
        """Whether each thread takes whole parts, given the work of each one's last turn.

        Otherwise they work inside one part at a time, which not every engine can use.
        """
        return len(last_turns) >= 2 * threads or sum(last_turns) >= max(last_turns) * 0.7 * threads

    def granted(self, account: Account, budget: int, length: int) -> int:
        """All its budgets with this one.

        A proof or a bound may overrun them while it warms up, unless its share is being held down.
        """
        is_forgiven = not account.is_search and account.work <= account.prospects.warm_up
        is_forgiven &= 8 * budget >= length
        return budget + max(account.granted, account.work * is_forgiven)

    def is_due(self, account: Account) -> bool:
        """An engine that has overrun its budgets waits until it has been granted that work."""
        return not account.work or account.granted - account.work >= self.shortest_turn

    def _is_in_sight(self, lead: Account, ledger: Ledger, standing: Standing) -> bool:
        reach = max(self.in_sight, self.in_sight_factor * (ledger.proof_work + ledger.searched))
        return lead.left <= min(reach, self.hopeless_factor * standing.work_to_deadline)

    def _closing(self, account: Account, standing: Standing) -> float:
        gain = account.gain_since(2 * account.work / 3)
        return gain / max(gain + standing.gap, 1)

    def _vigour(self, account: Account, standing: Standing) -> float:
        """From 0 for a bound or a proof that has long gained nothing, to 1."""
        if account.work <= account.prospects.warm_up:
            return 1
        return min(self._closing(account, standing) / self.useful_closing, 1)

    def _search_weights(
        self, searches: list[Account], champion: int, standing: Standing
    ) -> dict[Account, float]:
        weights, least = {}, self.least_weight
        for account in searches:
            appetite, grace = account.prospects
            is_trailing = account.reached is not None and account.reached < champion
            grace *= self.trailing_search if is_trailing else 1
            # A search gains in rare steps, so it may stay idle twice as long as the last one took.
            idle = account.work - account.gained_at
            vigour = min((grace + 2 * account.gained_at + 1) / (idle + 1), 1) ** 2
            if is_trailing and not account.gain_since(account.work / 2):
                vigour *= self.trailing_search
            elif account.reached == champion and standing.gap <= self.near_gap:
                vigour = 1
            elif account.reached == champion and vigour < self.resting_search:
                vigour = self.resting_search
                least = max(least, appetite * vigour * self.trailing_search)
            weights[account] = appetite * vigour
        return {
            account: max(weight, self.least_weight if account.reached is None else least)
            for account, weight in weights.items()
        }

    def _search_due(self, ledger: Ledger, lead: Account, standing: Standing) -> float:
        share = self.limited_search_share if standing.has_limit else self.search_share
        up_front = share * (ledger.proof_work + lead.left)
        if standing.gap <= self.near_gap and lead.left > lead.work / 2:
            up_front = max(up_front, self.near_search_share * lead.work)
        lasting = self.lasting_search_share * ledger.proof_work
        return min(up_front, self.longest_search) + lasting - ledger.searched


def _limit(weights: dict[Account, float], pool: list[Account], most: float) -> None:
    """Scale the weights of these engines down, so that together they have at most this much."""
    wanted = sum([weights[account] for account in pool])
    for account in pool if wanted > max(most, 0) else ():
        weights[account] *= max(most, 0) / wanted
