"""The engines of one part: starting them when they are affordable, and running their rounds."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from maxclique._solver.engine import Budget, Engine
from maxclique._solver.ledger import Account
from maxclique._solver.part import Part, View
from maxclique._solver.policy import Policy, Standing
from maxclique._solver.team import team_size
from maxclique._system import memory

if TYPE_CHECKING:
    from maxclique._solver.log import PartLog

_WORK_A_SECOND = 10_000_000
_MEMORY_SHARE = 0.5
"""Of what is free, since other parts and engines will want some too."""


def fits(part: Part, name: str, views: tuple[View, ...], size: int, log: PartLog | None) -> bool:
    """Whether there is memory for these views and `size` more bytes. The log says if not."""
    size += part.bytes_to_make(views)
    if size <= memory.NEGLIGIBLE or (free := memory.available()) is None:
        return True
    if log and size > _MEMORY_SHARE * free:
        needs = f"it needs {memory.describe(size)} of memory, and {memory.describe(free)} is free"
        log.say(f"{name} is ruled out: {needs}")
    return size <= _MEMORY_SHARE * free


class Roster:
    elsewhere: Account | None = None
    """Engines on a kernel of this part, or on the part that this is a kernel of, as one rival."""
    _has_run = False

    def __init__(
        self, part: Part, kinds: Iterable[type[Engine]], policy: Policy, log: PartLog | None
    ) -> None:
        self._part, self._policy, self._log = part, policy, log
        self.waiting = list(kinds)
        self._engines: list[Engine] = []
        self.running: list[Account] = []
        """One for each engine, in the order of their turns: searches first."""

    @property
    def rivals(self) -> list[Account]:
        return [*self.running, self.elsewhere] if self.elsewhere else self.running

    @property
    def work_left(self) -> float:
        return min([account.left for account in self.running], default=math.inf)

    def start_affordable(self) -> None:
        part, waiting, self.waiting = self._part, self.waiting, []
        most = None
        for kind in waiting:
            if (price := kind.price(part)) is None:
                continue
            if price := price + part.price_of(kind.views):
                policy = self._policy
                most = most or policy.highest_price(part.ledger, self.rivals, policy.start_share)
                if price > most or part.control.must_stop():
                    self.waiting.append(kind)
                    continue
                if not fits(part, kind.name, kind.views, kind.memory(part), self._log):
                    continue
            self._start(kind)

    def _start(self, kind: type[Engine]) -> None:
        part, control = self._part, self._part.control
        if self._log:
            self._log.say(f"{kind.name} starts")
        account, before = (
            part.ledger.open(kind.name, kind.is_search, kind.uses_threads),
            control.reading(),
        )
        if part.make(kind.views):
            engine = kind(part)
            account.prospects = engine.prospects()
            place = len(self.running)
            if kind.is_search:
                place = sum([each.is_search for each in self.running])
            self._engines.insert(place, engine)
            self.running.insert(place, account)
        else:
            self.waiting.append(kind)
        after = control.reading()
        if account.book(0, before, after) and self._log:
            self._log.credit(account.name, before, after)

    def run_round(self, length: int, threads: int, is_alone: bool) -> None:
        part, policy, running = self._part, self._policy, self.running
        ledger, control = part.ledger, part.control
        if self._has_run:
            grants = policy.budgets(ledger, self.rivals, self._standing(length))[: len(running)]
        else:  # With no results to go by, and most calls end in this round.
            self._has_run = True
            grants = [1 if account.is_search else length for account in running]
        searching = 0
        for account, grant in zip(running, grants, strict=True):
            account.granted = policy.granted(account, grant, length)
            searching += grant * account.is_search
        terms = length, policy.elapsed(ledger), is_alone, searching / sum(grants, 1)
        turns = list(zip(self._engines, running, strict=True))
        host = None
        if threads > 1 and length >= policy.shared_round and not part.task.cluster:
            host = policy.host(running, grants) if team_size(part.task, threads) > 1 else None
        if host is not None:
            engine, account = turns.pop(host)
            meanwhile = partial(self._take_guest_turns, turns, terms, account)
            work, due = policy.host_budget(grants, host, threads), account.work + grants[host]
            self._take_turn(engine, account, Budget(work, threads, *terms, meanwhile))
            # Its helpers may have had nothing to do, as at the root of a tree.
            is_short = not account.is_search and due - account.work > grants[host] // 2
            if is_short and account in running and not control.must_stop():
                self._take_turn(engine, account, Budget(due - account.work, threads, *terms))
            account.granted = account.work
        turns.sort(key=lambda turn: turn[1].work > 0)  # A newcomer may end it all at once.
        for engine, account in turns:
            if control.must_stop() and account.work:
                return
            if policy.is_due(account):
                work = max(account.granted - account.work, 1)
                was_promising = account.is_promising
                self._take_turn(engine, account, Budget(work, threads, *terms))
                if account.is_promising and not was_promising:  # The other budgets are out of date.
                    for each in self.running:
                        each.granted = min(each.granted, each.work)
                    return

    def _take_guest_turns(
        self,
        turns: list[tuple[Engine, Account]],
        terms: tuple[int, int, bool, float],
        host: Account,
    ) -> None:
        control = self._part.control
        started = control.seconds
        control.set_guest(True)
        try:
            while turns and not control.must_stop():
                engine, account = turns.pop(0)
                if self._policy.is_due(account):
                    work = max(account.granted - account.work, 1)
                    self._take_turn(engine, account, Budget(work, 1, *terms))
        finally:
            control.set_guest(False)
            host.seconds -= control.seconds - started

    def _take_turn(self, engine: Engine, account: Account, budget: Budget) -> None:
        ledger, control = self._part.ledger, self._part.control
        before, used, is_done = control.reading(), 0, False
        try:
            used, account.left, reached, account.is_promising, is_done = engine.advance(budget)
            if reached is not None:
                account.reached = max(reached, account.reached or 0)
        finally:
            after = control.reading()
            has_gained = account.book(used, before, after)
        account.granted = min(account.granted, account.work)  # What it left unused has lapsed.
        if budget.meanwhile:  # What idle threads did meanwhile has kept nobody waiting.
            used = min(used, budget.threads * (budget.work + budget.round))
        if account.is_search:
            ledger.searched += used
        else:
            ledger.proof_work += used
        if has_gained and self._log:
            self._log.credit(account.name, before, after)
        if is_done:
            self._engines.remove(engine)
            self.running.remove(account)
            engine.close()

    def _standing(self, length: int) -> Standing:
        part, control = self._part, self._part.control
        standing = Standing(length, control.bound - control.best, part.task.has_limit)
        # Estimates can be wild, so the deadline counts only in the second half of the time.
        if not part.is_late:
            return standing
        work = _WORK_A_SECOND * part.task.threads * max(control.seconds_left, 0)
        return standing._replace(work_to_deadline=work)

    def keep_only(self, kinds: list[type[Engine]]) -> None:
        """Those of these kinds that have not had their chance may start later."""
        started = {account.name for account in self._part.ledger.accounts}
        self.waiting = [kind for kind in kinds if kind.name not in started]
        for engine, account in list(zip(self._engines, self.running, strict=True)):
            if type(engine) not in kinds:
                self._engines.remove(engine)
                self.running.remove(account)
                engine.close()

    def close(self) -> None:
        for engine in self._engines:
            engine.close()
        self._engines, self.running, self.waiting = [], [], []
