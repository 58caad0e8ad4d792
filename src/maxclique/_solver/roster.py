"""The engines of one part: starting them when they are affordable, and running their rounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from maxclique._core.control import Contradiction
from maxclique._solver.engine import Engine
from maxclique._solver.ledger import Account
from maxclique._solver.part import Part, View
from maxclique._solver.policy import Policy, Standing
from maxclique._solver.team import team_size
from maxclique._system import memory

if TYPE_CHECKING:
    from maxclique._solver.log import PartLog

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
    _standing: Standing
    _search_share: float
    """Both are those of the present round."""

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
        return min(map(self._policy.work_left, self.running), default=math.inf)

    @property
    def has_search(self) -> bool:
        return any(account.is_search for account in self.running)

    @property
    def has_found_structure(self) -> bool:
        return any(engine.has_found_structure for engine in self._engines)

    def start_affordable(self, standing: Standing) -> None:
        part, policy, waiting, self.waiting = self._part, self._policy, self.waiting, []
        most = spare = 0.0
        for kind in waiting:
            if (price := kind.price(part)) is None:
                continue
            if price := price + part.price_of(kind.views):
                if not most:
                    most = policy.highest_price(part.ledger, self.rivals, policy.start_share)
                    spare = policy.spare_work(part.ledger, self.rivals, standing)
                is_late = not (kind.is_search or policy.fits_deadline(price, spare, standing))
                if price > most or (is_late and self.has_search) or part.control.must_stop():
                    self.waiting.append(kind)
                    continue
                if not fits(part, kind.name, kind.views, kind.memory(part), self._log):
                    continue
            try:
                self._start(kind)
                part.control.check_claims(kind.name)
            except Contradiction as error:
                error.author = error.author or kind.name
                raise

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
            part.ledger.proof_work += engine.resumed_work[0]
            part.ledger.searched += engine.resumed_work[1]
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

    def run_round(self, standing: Standing, threads: int) -> None:
        part, policy, running = self._part, self._policy, self.running
        ledger, control = part.ledger, part.control
        if self._has_run:
            grants = policy.grants(ledger, self.rivals, standing)[: len(running)]
        else:
            self._has_run, grants = True, policy.first_grants(running, standing)
        searching = 0
        for account, grant in zip(running, grants, strict=True):
            account.granted = policy.granted(account, grant, standing)
            searching += grant * account.is_search
        self._standing, self._search_share = standing, searching / sum(grants, 1)
        turns = list(zip(self._engines, running, strict=True))
        if threads > 1 and standing.round >= policy.shared_round and not part.task.cluster:
            host = policy.host(running, grants) if team_size(part.task, threads) > 1 else None
            if host is not None:
                self._host_round(*turns.pop(host), turns, threads, sum(grants) - grants[host])
        turns.sort(key=lambda turn: turn[1].work > 0)  # A newcomer may end it all at once.
        for engine, account in turns:
            if control.must_stop() and (account.work or control.proven):
                return
            if policy.is_due(account):
                promise = account.promise
                self._take_turn(engine, account, threads)
                if account.promise < promise:  # The other budgets are out of date.
                    for each in self.running:
                        each.granted = min(each.granted, each.work)
                    return

    def _host_round(
        self,
        engine: Engine,
        account: Account,
        guests: list[tuple[Engine, Account]],
        threads: int,
        guest_work: int,
    ) -> None:
        """Its helper threads work while the calling one takes the guests' turns."""
        granted, work = account.granted, account.work
        meanwhile = partial(self._take_guest_turns, guests, account)
        self._take_turn(engine, account, threads, meanwhile, guest_work)
        # Its helpers may have had nothing to do, as at the root of a tree.
        is_short = not account.is_search and granted - account.work > (granted - work) // 2
        if is_short and account in self.running and not self._part.control.must_stop():
            account.granted = granted
            self._take_turn(engine, account, threads)
        account.granted = account.work

    def _take_guest_turns(self, turns: list[tuple[Engine, Account]], host: Account) -> None:
        control = self._part.control
        started = control.seconds
        control.set_guest(True)
        try:
            while turns and not control.must_stop():
                engine, account = turns.pop(0)
                if self._policy.is_due(account):
                    self._take_turn(engine, account, 1)
        finally:
            control.set_guest(False)
            host.seconds -= control.seconds - started

    def _take_turn(
        self,
        engine: Engine,
        account: Account,
        threads: int,
        meanwhile: Callable[[], None] | None = None,
        guest_work: int = 0,
    ) -> None:
        ledger, control = self._part.ledger, self._part.control
        terms = self._standing, threads, self._search_share, meanwhile, guest_work
        budget = self._policy.budget(ledger, account, *terms)
        before, used, is_done = control.reading(), 0, False
        try:
            used, account.left, reached, account.promise, is_done, searched = engine.advance(budget)
            if reached is not None:
                account.reached = max(reached, account.reached or 0)
            control.check_claims(account.name)
        except Contradiction as error:
            error.author = error.author or account.name
            raise
        finally:
            after = control.reading()
            has_gained = account.book(used, before, after)
        account.granted = min(account.granted, account.work)  # What it left unused has lapsed.
        if meanwhile:  # What idle threads did meanwhile has kept nobody waiting.
            used = min(used, threads * (budget.work + budget.round))
        ledger.searched += searched + used * account.is_search
        ledger.proof_work += used * (not account.is_search)
        if has_gained and self._log:
            self._log.credit(account.name, before, after)
        if is_done:
            self._engines.remove(engine)
            self.running.remove(account)
            engine.close()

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
