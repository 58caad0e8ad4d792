"""The one place that turns a part's ledger into budgets and threads.

Each round, an engine or a paused rule gets a weight times the round's length. Three steps set it:

1. Results. It has its base weight while it warms up or gains, and ever less once it has stalled.
2. The lead. If some engine expects to finish the proof, the others get only a small share of that.
3. The deadline. If no proof can end in time, all but the searches share a third of the time limit.

Only the third step reads the clock. None of the numbers can change an optimum.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from maxclique._solver.ledger import WORK_A_SECOND, Account, Ledger


class Budget(NamedTuple):
    """One turn of an engine or a split. Only the policy makes one."""

    work: int
    """For the calling thread. A step that overruns it is paid from later budgets."""
    threads: int = 1
    round: int = 0
    """The length of the part's round."""
    granted: int = 0
    """The work with what helper threads do during the other engines' turns."""
    dearest_step: int = 0
    """What a step may cost that cannot pause and may well be in vain."""
    is_alone: bool = True
    """No other part is waiting."""
    search_share: float = 0
    """The share of this round that goes to searches. A cluster's workers divide their time so."""
    meanwhile: Callable[[], None] | None = None
    """The other engines' turns. Call it on this thread once the helper threads are at work."""

    def after(self, used: int) -> Budget:
        return Budget(self.work - used, *self[1:])

    def slice(self, work: int) -> Budget:
        """For an engine that runs inside another, whose turn this is."""
        return Budget(min(work, self.work), *self[1:])


class Standing(NamedTuple):
    """Where a part stands at the start of a round."""

    round: int
    gap: int
    """From the best solution to the bound."""
    longest_turn: int
    seconds_left: float = math.inf
    """Its share of the time to the deadline. None counts if a checkpoint keeps unfinished work."""
    is_alone: bool = True


class Policy(NamedTuple):
    first_round: int = 4_000
    """All that a small graph needs. Later rounds double..."""
    longest_turn: int = 4_000_000
    """...until a turn is this long, which keeps other parts and checkpoints waiting briefly..."""
    turns_a_limit: int = 24
    """...or until a time limit holds only this many."""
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
    rule_warm_up: int = 100
    """A long rule has phases that remove nothing, so this work a vertex goes unjudged."""

    least_weight: float = 1 / 32
    """What a stalled engine keeps, in case its luck turns."""
    resting_weight: float = 1 / 2
    """The best search keeps this share of its base weight, even when stalled."""
    trailing_share: float = 1 / 8
    """A search whose solutions trail another's has this share of its warm-up and its weight. It
    keeps this share of the other's weight once that has stalled too. By a deadline, a stalled rule
    gets this share of the engines' work."""
    useful_closing: float = 0.1
    """A bound or a rule gains enough if its recent work closed this share of the gap, or
    removed this share of the vertices..."""
    swift_closing: float = 0.5
    """...and with this share a bound may well end the proof, and is not held to the side share."""

    in_sight: float = 1e5
    """A proof is in sight if it needs at most this many times the work so far."""
    trust: float = 20_000_000
    """A promise that has not come true within this much work soon counts for nothing."""
    rival_factor: float = 16
    """Estimates are rough, so a proof that needs up to this many times the lead's runs on too."""
    search_share: float = 0.02
    """Beside a proof in sight, searches get this share of it up front, to shrink its tree."""
    near_gap: int = 2
    """Within this gap a better solution would end the proof, so until that is well on..."""
    near_search_share: float = 4
    """...they get this many times the work that it has had."""
    longest_search: int = 300_000_000
    """Beyond this much, a search rarely improves, and gets only half its share of the work done."""
    side_share: float = 0.015
    """The other engines get this share together while one of them gains, and else a seventh."""

    in_time: float = 1.5
    """A proof can end in time if its estimate is at most this many times the time left."""
    proving_share: float = 1 / 6
    """If none can, rules, bounds and proofs get this share of the limit up front, in case their
    estimates are wrong, and this share again of the time that has passed."""
    proving_share_under_limits: float = 0.4
    """There the relaxation finds most of the best solutions too."""

    patience: int = 50_000_000
    """In a call without a limit, a large sparse component with no proof near gets this work..."""
    patience_a_vertex: int = 300
    """...and this much for each vertex, so that the local search can settle."""
    worth_waiting: float = 1e9
    """A proof that needs at most this much is near."""

    def elapsed(self, ledger: Ledger) -> int:
        """The work that a part has had. Searches run ahead of the rounds, and count for less."""
        return ledger.proof_work + ledger.searched // 6

    def turn_within(self, seconds: float) -> int:
        """The longest turn of a part that has this much of a time limit."""
        work = min(seconds * WORK_A_SECOND / self.turns_a_limit, self.longest_turn)
        return max(int(work), min(self.first_round, self.longest_turn))

    def work_left(self, account: Account) -> float:
        """Its estimate, or its promise if that is less. A promise fades while it stays unkept."""
        if account.promise == math.inf:
            return account.left
        promised = (account.promise + 2 * account.work) * max(account.work / self.trust, 1) ** 4
        return min(account.left, promised)

    def highest_price(self, ledger: Ledger, running: Sequence[Account], share: float) -> float:
        stake = max(min(map(self.work_left, running), default=math.inf), ledger.proof_work)
        return max(min(share * stake, self.elapsed(ledger)), self.free_price)

    def spare_work(self, ledger: Ledger, running: Sequence[Account], standing: Standing) -> float:
        """What the deadline leaves for all but the searches. It may be negative."""
        if standing.seconds_left == math.inf:
            return math.inf
        if self._seconds_needed(running) <= self.in_time * standing.seconds_left:
            return math.inf
        had, proving = ledger.seconds()
        return WORK_A_SECOND * (self.proving_share * (2 * had + standing.seconds_left) - proving)

    def fits_deadline(self, price: float, spare: float, standing: Standing) -> bool:
        """Whether a start or a rule would be paid for with half of what the deadline leaves."""
        return 2 * price <= spare + self.proving_share * standing.seconds_left * WORK_A_SECOND

    def grants(self, ledger: Ledger, running: Sequence[Account], standing: Standing) -> list[int]:
        """The work that each running engine is granted in this round."""
        weights = self.weights(ledger, running, standing)
        length = min(standing.round, standing.longest_turn / max(*weights, 1))
        return [math.ceil(weight * length) for weight in weights]

    def first_grants(self, running: Sequence[Account], standing: Standing) -> list[int]:
        """There are no results to go by, and most calls end in the first round."""
        return [1 if account.is_search else standing.round for account in running]

    def weights(
        self, ledger: Ledger, running: Sequence[Account], standing: Standing
    ) -> list[float]:
        searches = [account for account in running if account.is_search]
        weights = self._search_weights(searches, standing)
        factors = {x: self._progress_factor(x, standing.gap) for x in running if not x.is_search}
        for account, factor in factors.items():
            weights[account] = max(account.prospects.base_weight * factor, self.least_weight)
        spare = self.spare_work(ledger, running, standing)
        if spare == math.inf or self._may_end_in_time(ledger, running, standing):
            self._follow_lead(weights, factors, ledger, standing)
        _limit(weights, [*factors], spare / standing.round)
        return [weights[account] for account in running]

    def rule_grant(self, ledger: Ledger, rule: Account, standing: Standing) -> tuple[int, bool]:
        """A paused rule's work in this round, and whether the engines must wait for it."""
        if not rule.work:  # Its pace will tell whether it can end in time.
            return standing.round, True
        factor = self._progress_factor(rule, rule.vertices_left)
        spare = self.spare_work(ledger, [rule], standing)
        if factor == 1 and spare > 0:
            work = max(rule.prospects.warm_up - rule.work, rule.work / 8, standing.round)
            return int(min(work, spare, standing.longest_turn)) + 1, True
        # Without a deadline the call must wait for its end anyway.
        weight = max(factor, self.trailing_share) if standing.seconds_left < math.inf else 1
        return int(min(weight * max(ledger.last_round, standing.round), spare)), False

    def host(self, running: Sequence[Account], grants: Sequence[int]) -> int | None:
        """The engine that gets the helper threads. The others share the calling one with it."""
        able = [index for index, account in enumerate(running) if account.uses_threads]
        return max(able, key=grants.__getitem__, default=None)

    def shares_out_parts(self, last_turns: Sequence[int], threads: int) -> bool:
        """Whether each thread takes whole parts, given the work of each one's last turn.

        Otherwise they work inside one part at a time, which not every engine can use.
        """
        return len(last_turns) >= 2 * threads or sum(last_turns) >= max(last_turns) * 0.7 * threads

    def granted(self, account: Account, grant: int, standing: Standing) -> int:
        """All its grants with this one.

        A proof or a bound may overrun them while it warms up, unless its share is being held down.
        """
        if not account.work:
            most = self.proving_share * standing.seconds_left * WORK_A_SECOND
            grant = max(grant, int(min(account.prospects.first_step, most)))
        is_forgiven = not account.is_search and account.work <= account.prospects.warm_up
        is_forgiven &= 8 * grant >= standing.round
        return grant + max(account.granted, account.work * is_forgiven)

    def is_due(self, account: Account) -> bool:
        """An engine that has overrun its budgets waits until it has been granted that work."""
        return not account.work or account.granted - account.work >= self.shortest_turn

    def budget(
        self,
        ledger: Ledger,
        account: Account,
        standing: Standing,
        threads: int,
        search_share: float,
        meanwhile: Callable[[], None] | None = None,
        others: int = 0,
    ) -> Budget:
        """All that it has been granted and not used. `meanwhile` takes the work `others`."""
        granted = max(account.granted - account.work, 1)
        work = max(granted - (threads - 1) * others, 1)
        dearest = min(self.elapsed(ledger) + granted, int(granted / self.least_weight))
        terms = standing.is_alone, search_share, meanwhile
        return Budget(work, threads, standing.round, granted, dearest, *terms)

    def split_budget(self, n_vertices: int, standing: Standing, threads: int) -> Budget:
        """For a split's own small parts. Each of its turns ends with a pass over the vertices."""
        return Budget(max(standing.round, 8 * n_vertices), threads, is_alone=standing.is_alone)

    def _seconds_needed(self, running: Sequence[Account]) -> float:
        """For the quickest proof, each at its own pace."""
        paces = [x.seconds / x.work if x.work and x.seconds else 1 / WORK_A_SECOND for x in running]
        lefts = map(self.work_left, running)
        return min(map(operator.mul, lefts, paces), default=math.inf)

    def _may_end_in_time(
        self, ledger: Ledger, running: Sequence[Account], standing: Standing
    ) -> bool:
        """Early estimates are often severalfold too high, so a proof gets a share up front."""
        had, proving = ledger.seconds()
        is_early = proving <= self.proving_share * (had + standing.seconds_left)
        needed = self._seconds_needed(running)
        return is_early and self.proving_share * needed <= standing.seconds_left

    def _follow_lead(
        self,
        weights: dict[Account, float],
        factors: dict[Account, float],
        ledger: Ledger,
        standing: Standing,
    ) -> None:
        """`factors` holds the progress factors of all but the searches."""
        lefts = {account: self.work_left(account) for account in factors}
        lead = min(lefts, key=lefts.__getitem__, default=None)
        if not lead or (left := lefts[lead]) > self.in_sight * (
            ledger.proof_work + ledger.searched
        ):
            return
        # A mere promise takes no time from a bound that is closing the gap.
        sides, enough = [], self.swift_closing if left == lead.left else self.useful_closing
        for account in factors:
            if lefts[account] <= self.rival_factor * left:
                # The longer a proof has run, the less it matters that it expects to end soon.
                doubt = (lead.work + account.work) / 4 + 1
                weights[account] = (left + doubt) / (lefts[account] + doubt)
            elif account.closing(standing.gap) < enough:
                sides.append(account)
            else:  # Its pace may not last, so it only doubles its work before it is judged again.
                weights[account] = min(weights[account], account.work / standing.round)
        share = self.side_share * max([1 / 7, *[factors[account] for account in sides]])
        spent = sum([max(account.work, account.granted) for account in sides])
        _limit(weights, sides, (share * max(left, ledger.proof_work) - spent) / standing.round)
        up_front = self.search_share * (ledger.proof_work + left)
        if standing.gap <= self.near_gap and left > lead.work / 2 and lead.promise == math.inf:
            up_front = max(up_front, self.near_search_share * lead.work)
        due = min(up_front, self.longest_search) + self.search_share / 2 * ledger.proof_work
        searches = [account for account in weights if account.is_search]
        _limit(weights, searches, (due - ledger.searched) / standing.round)

    def _progress_factor(self, account: Account, gap: int) -> float:
        """From 0 for a bound, a proof or a rule that has long gained nothing, to 1."""
        if account.work <= account.prospects.warm_up or account.prospects.finds_solutions:
            return 1
        return min(account.closing(gap) / self.useful_closing, 1)

    def _search_weights(self, searches: list[Account], standing: Standing) -> dict[Account, float]:
        weights, least = {}, self.least_weight
        champion = max([account.reached or 0 for account in searches], default=0)
        for account in searches:
            base_weight, grace, *_ = account.prospects
            is_trailing = account.reached is not None and account.reached < champion
            grace *= self.trailing_share if is_trailing else 1
            # A search gains in rare steps, so it may stay idle twice as long as the last one took.
            idle = account.work - account.gained_at
            factor = min((grace + 2 * account.gained_at + 1) / (idle + 1), 1) ** 2
            if is_trailing and not account.gain_since(account.work / 2):
                factor *= self.trailing_share
            elif account.reached == champion and standing.gap <= self.near_gap:
                factor = 1
            elif account.reached == champion and factor < self.resting_weight:
                factor = self.resting_weight
                least = max(least, base_weight * factor * self.trailing_share)
            weights[account] = base_weight * factor
        return {
            account: max(weight, self.least_weight if account.reached is None else least)
            for account, weight in weights.items()
        }


def _limit(weights: dict[Account, float], pool: list[Account], most: float) -> None:
    """Scale the weights of these engines down, so that together they have at most this much."""
    wanted = sum([weights[account] for account in pool])
    for account in pool if wanted > max(most, 0) else ():
        weights[account] *= max(most, 0) / wanted
