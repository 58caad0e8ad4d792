"""The course of one part: which rules have had their chance, and what its next turn holds."""

from __future__ import annotations

import math
from collections.abc import Callable
from types import GeneratorType, MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.engine import Budget, Engine, Steps
from maxclique._solver.knobs import Tuning
from maxclique._solver.ledger import Account, Reading, Totals
from maxclique._solver.part import LARGEST_PROMISED, Part
from maxclique._solver.policy import Policy
from maxclique._solver.roster import Roster, fits
from maxclique._solver.rule import USEFUL_SHRINKING, Rule, Split
from maxclique._solver.saved_proof import PROOF, TREE, SavedProof

if TYPE_CHECKING:
    from maxclique._solver.log import PartLog

_DOUBT = 10
"""An estimate for a kernel counts this many times, since the part itself may be far easier."""
_KERNEL_LEAD = 6
"""Beside a kernel of under one in this many of its vertices, a part's own rounds are shorter."""
_LONGEST_LEAD = 16
"""They then triple, in case the kernel is the harder after all, up to this many times its own."""


class Opening(NamedTuple):
    """A step on the whole graph before any part is scheduled."""

    name: str
    run: Callable[[Part], int | None]
    """Returns its work, or None if it does not apply."""


class Plan(NamedTuple):
    """Rules are tried, and engines are started, in this order."""

    rules: tuple[Rule, ...]
    engines: tuple[type[Engine], ...]
    later_rules: tuple[Rule, ...] = ()
    """Not even priced in a part's first turn, which is all that most calls take."""
    later_engines: tuple[type[Engine], ...] = ()
    policy: Policy = Policy()
    tuning: Tuning = MappingProxyType({})
    opening: Opening | None = None

    @property
    def names(self) -> list[str]:
        rules = [rule.name for rule in self.rules + self.later_rules]
        return rules + [kind.name for kind in self.engines + self.later_engines]


class _WorkLimit:
    """The work left for a large sparse component and all its parts, in a call without a limit."""

    def __init__(self, work: int) -> None:
        self.work = work


class _LongRule(NamedTuple):
    """A rule that has begun, and may have paused."""

    rule: Rule
    account: Account
    steps: Steps[Split | None]


class Agenda:
    split: Split | None = None
    is_waiting = False
    is_closed = False
    is_called_off = False
    turns = 0
    _split_account: Account
    _long_rule: _LongRule | None = None
    last_work = 0
    """That of its engines in the last turn."""
    _resumed_rule: str | None = None
    _resumed_width = math.inf

    def __init__(
        self, part: Part, plan: Plan, above: Agenda | None = None, log: PartLog | None = None
    ) -> None:
        self.part = part
        self.above = above
        self.log = log
        self.children: dict[Agenda, None] = {}
        """Those that are still open."""
        self.depth: int = above.depth + 1 if above else 0
        self.round = plan.policy.first_round
        if isinstance(part.storage, AdjacencyLists):  # Each turn ends with a pass over it.
            self.round = max(self.round, part.storage.n_vertices)
        self._plan = plan
        self._rules = list(plan.rules)
        self._roster = Roster(part, plan.engines, plan.policy, log)
        self._has_later_steps = bool(plan.later_rules or plan.later_engines)
        self._work_limit: _WorkLimit | None = above._work_limit if above else None
        self._unreduced: Agenda | None = None
        """The nearest part above it whose own engines may run on."""
        if above and above.split:
            self._unreduced = above if above.split.can_hide_structure else above._unreduced

    @property
    def has_work(self) -> bool:
        if self.is_closed or self.part.control.proven:
            return False
        if self._long_rule or (self.split and self.split.has_work):
            return True
        roster = self._roster
        if self.turns and self._work_limit and self._work_limit.work < 0:
            return roster.work_left < self._plan.policy.worth_waiting
        return bool(roster.running or roster.waiting or self._has_later_steps)

    def take_turn(self, threads: int, is_alone: bool) -> None:
        self.turns += 1
        if self.turns == 1 and self.part.task.journal:
            self._resume()
        elif self.turns == 2 and self._has_later_steps:
            self._has_later_steps = False
            self._rules += self._plan.later_rules
            self._roster.waiting += self._plan.later_engines
        length, longest = self.round, self._plan.policy.longest_turn
        if (
            self.children and self._roster.running
        ):  # Its parts may have started again with short rounds.
            length = min(length, _LONGEST_LEAD * self._longest_round_below())
        if self.round < longest:
            self.round = min((3 if self.children else 2) * self.round, longest)
        if not self.split and not self._try_rules():
            return
        if self.split and self.split.has_work:
            before = self.part.control.reading()
            work = self.split.advance(Budget(length, threads, is_alone=is_alone))
            self._book(self._split_account, work, before)
        if self._roster.running or self._roster.waiting:
            self._run_engines(length, threads, is_alone)

    def collect(self, children: list[Part]) -> None:
        """Pass up the answers of these parts of its split."""
        assert self.split is not None
        before = self.part.control.reading()
        self.split.collect(children)
        if children:  # They have been credited with their gains.
            self._split_account.seconds += self.part.control.seconds - before[0]
        else:
            self._book(self._split_account, 0, before)

    def call_off_parts(self) -> None:
        """End the turns that other threads are taking on the parts of its split."""
        for child in list(self.children):
            child.is_called_off = True
            child.part.control.set_target(0)
            child.call_off_parts()

    def _longest_round_below(self) -> int:
        rounds = (x._longest_round_below() if x.children else x.round for x in self.children)
        return max(rounds)

    def _promising_work(self) -> int:
        """What the engines have had that expect to beat their estimates, here or on its parts."""
        own = sum([account.work for account in self._roster.running if account.is_promising])
        return own + sum([child._promising_work() for child in self.children])

    def _work_left(self) -> float:
        """To the end of its proof, by its own engines or by those of its parts."""
        left = self._roster.work_left
        if self.split and not self.split.has_work:
            return min(left, sum(child._work_left() for child in self.children))
        return left

    def _book(self, account: Account, work: int, before: Reading) -> None:
        after = self.part.control.reading()
        if account.book(work, before, after) and self.log:
            self.log.credit(account.name, before, after)

    def _resume(self) -> None:
        part = self.part
        assert part.task.journal is not None
        before = part.control.reading()
        part.page = part.task.journal.page(part.storage, part.control, part.is_independent)
        self._book(part.ledger.open("checkpoint"), 0, before)
        for rule in (*self._rules, *self._plan.later_rules):
            # A part and its child can be the same graph, and then share their entries.
            is_marked = part.recall(f"split by {rule.name}") is not None
            if is_marked and rule.name not in part.tried and rule.price(part) is not None:
                self._resumed_rule, self._rules = rule.name, [rule, *self._rules]
                return
        if proof := SavedProof.recall(part):
            self._resumed_width, part.resumed_nodes = proof.width, proof.nodes
        if part.recall(TREE):
            self._resumed_width = min(self._resumed_width, part.storage.n_vertices)

    def _try_rules(self) -> bool:
        """False if the search ended in one of them."""
        part, policy = self.part, self._plan.policy
        if self._long_rule:
            self._go_on(self._long_rule, policy.rule_lead * max(self.last_work, self.round))
            if self.split or self._long_rule or part.control.must_stop():
                return self.split is not None or not part.control.must_stop()
        rules, self._rules = self._rules, []
        for index, rule in enumerate(rules):
            if (price := rule.price(part)) is None or rule.name in part.tried:
                continue
            if rule.views:
                price += part.price_of(rule.views)
            if price and rule.name != self._resumed_rule:
                running = self._roster.running
                if price > policy.highest_price(part.ledger, running, policy.rule_share):
                    self._rules.append(rule)
                    continue
                if not fits(part, rule.name, rule.views, 0, self.log):
                    continue
            self._resumed_rule = None
            self._apply(rule, price)
            if self.split:
                break
            if self._long_rule or part.control.must_stop():
                self._rules += rules[index + 1 :]
                return not part.control.must_stop()
        return True

    def _apply(self, rule: Rule, price: float) -> None:
        part = self.part
        account, before = part.ledger.open(rule.name), part.control.reading()
        outcome = rule.apply(part) if not rule.views or part.make(rule.views) else None
        if isinstance(outcome, GeneratorType):
            self._book(account, 0, before)
            self._go_on(_LongRule(rule, account, outcome), self._plan.policy.rule_start)
        else:
            assert outcome is None or isinstance(outcome, Split)
            # The short rules make a few passes over the graph, and do not count their steps.
            self._book(account, part.storage.n_vertices + part.storage.n_edges // 64, before)
            self._end_rule(rule, account, outcome, bool(price))

    def _go_on(self, long_rule: _LongRule, budget: int) -> None:
        rule, account, steps = self._long_rule = long_rule
        before, used = self.part.control.reading(), 0
        late_budget = self._plan.policy.late_rule_share * self.round
        try:
            # After a stop it winds down at once, and keeps what it has gained.
            while used < budget or self.part.control.must_stop():
                used += next(steps)
                if used > late_budget and self.part.is_late:
                    budget = 0
        except StopIteration as end:
            self._long_rule, split = None, end.value
        finally:
            self._book(account, used, before)
        if not self._long_rule:
            self._end_rule(rule, account, split, True)

    def _end_rule(self, rule: Rule, account: Account, split: Split | None, is_paid: bool) -> None:
        part = self.part
        if split and split.largest > USEFUL_SHRINKING * self._resumed_width:
            split = None
        if self.log:
            outcome = "solved it" if part.control.proven else "changed nothing"
            self.log.say(f"{rule.name} {split.describe() if split else outcome}")
        if not split:
            part.tried += (rule.name,)
            return
        if split.can_hide_structure:
            kinds = (*self._plan.engines, *self._plan.later_engines)
            self._roster.keep_only([kind for kind in kinds if kind.outlasts_reductions])
            # The more the reductions have removed, the likelier that the kernel is the easier.
            share = min(_KERNEL_LEAD * split.largest / part.storage.n_vertices, 1)
            self.round = int(share * self.round) + 1
        else:
            self._roster.close()
        if is_paid:
            self._limit_work()
        self.split, self._split_account, self._has_later_steps = split, account, False
        if page := part.page:
            page.forget(PROOF)
            page.forget(TREE)
            page.keep(f"split by {rule.name}", dict)

    def _limit_work(self) -> None:
        """Call it only once the cheap reductions are through."""
        part, policy = self.part, self._plan.policy
        is_large = part.is_independent and part.widest_component > LARGEST_PROMISED
        if is_large and not part.task.has_limit and not self._work_limit:
            work = policy.patience + policy.patience_a_vertex * part.storage.n_vertices
            self._work_limit = _WorkLimit(work)

    def _engines_elsewhere(self) -> Account:
        rival = Account("elsewhere")
        if self.split:
            below = sum(child._work_left() for child in self.children) or math.inf
            rival.left = _DOUBT * below
            rival.work = self._promising_work()
            rival.is_promising = rival.work > 0
        if self._unreduced:
            rival.left = min(rival.left, self._unreduced._roster.work_left)
        return rival

    def _run_engines(self, length: int, threads: int, is_alone: bool) -> None:
        roster, ledger = self._roster, self.part.ledger
        if self.split or self._unreduced:
            roster.elsewhere = self._engines_elsewhere()
            ledger.proof_work += length * bool(self.split)
        if roster.waiting:
            if self.part.is_independent and not self._long_rule:
                self._limit_work()
            roster.start_affordable()
        before = ledger.proof_work + ledger.searched
        if roster.running:
            roster.run_round(length, threads, is_alone)
        if ledger.proof_work + ledger.searched == before:  # Or the dear engines would never start.
            ledger.proof_work += length
        self.last_work = ledger.proof_work + ledger.searched - before
        if self._work_limit:
            self._work_limit.work -= self.last_work

    def close(self, totals: Totals) -> None:
        self.is_closed, self._long_rule = True, None
        if self.above:
            self.above.children.pop(self, None)
        self._roster.close()
        self.part.ledger.close_into(totals)
        if self.part.page:
            self.part.page.close()
            self.part.page = None
