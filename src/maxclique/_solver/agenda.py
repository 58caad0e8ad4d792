"""The course of one part: which rules have had their chance, and what its next turn holds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from types import GeneratorType, MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from maxclique._common.types import Indices
from maxclique._core.control import Contradiction
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.engine import Engine
from maxclique._solver.knobs import Tuning
from maxclique._solver.ledger import Account, Prospects, Reading, Totals
from maxclique._solver.part import LARGEST_PROMISED, Part
from maxclique._solver.policy import Policy, Standing
from maxclique._solver.roster import Roster, fits
from maxclique._solver.rule import USEFUL_SHRINKING, Rule, RuleSteps, Split
from maxclique._solver.saved_proof import PROOF, TREE, SavedProof

if TYPE_CHECKING:
    from maxclique._solver.log import PartLog

Need: TypeAlias = Literal["keeps_alternatives", "keeps_rows", "certifies"]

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
    oracle: Callable[[Part], Indices] | None = None
    """As in `Task`."""
    for_limits: tuple[type[Engine], ...] = ()
    """The engines that only a problem with limits has."""

    def under_limits(self) -> Plan:
        policy = self.policy._replace(proving_share=self.policy.proving_share_under_limits)
        plan = self._replace(engines=self.for_limits + self.engines, policy=policy)
        return plan.keeping("keeps_rows")

    def keeping(self, *needs: Need) -> Plan:
        """With only the steps that declare all of these."""

        def kept(steps: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(step for step in steps if all(getattr(step, need) for need in needs))

        return self._replace(
            rules=kept(self.rules),
            engines=kept(self.engines),
            later_rules=kept(self.later_rules),
            later_engines=kept(self.later_engines),
            opening=None if needs else self.opening,
        )

    @property
    def has_search(self) -> bool:
        return any(kind.is_search for kind in self.engines + self.later_engines)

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
    steps: RuleSteps
    price: float


class Agenda:
    split: Split | None = None
    is_waiting = False
    is_closed = False
    is_called_off = False
    _may_overtake = True
    turns = _n_rounds = 0
    _split_account: Account
    _long_rule: _LongRule | None = None
    share = 1.0
    """Of the time that is left. The scheduler sets it."""
    _resumed_rules: Sequence[Rule] = ()
    _resumed_width = math.inf
    _rule_at_work: str | None = None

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
        if above and above.split and part.task.has_limit:
            had, proving = above.part.ledger.seconds()
            share = part.storage.n_vertices / max(above.split.largest, part.storage.n_vertices, 1)
            part.ledger.inherited = share * had, share * proving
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
        try:
            self._take_turn(threads, is_alone)
        except Contradiction as error:  # An engine has been named by its roster.
            error.author = error.author or self._rule_at_work
            raise

    def _take_turn(self, threads: int, is_alone: bool) -> None:
        self.turns += 1
        if self.turns == 1 and self.part.task.journal:
            self._resume()
        if not self.split and not self._try_rules(is_alone):
            return
        if self._has_later_steps and (self._n_rounds or self._long_rule):
            self._has_later_steps = False
            self._rules += self._plan.later_rules
            self._roster.waiting += self._plan.later_engines
            if not self._long_rule and not self._try_rules(is_alone):
                return
        standing = self._standing(is_alone)
        self._n_rounds += 1
        self.round = min((3 if self.children else 2) * self.round, standing.longest_turn)
        if self.split and self.split.has_work:
            before, n = self.part.control.reading(), self.part.storage.n_vertices
            work = self.split.advance(self._plan.policy.split_budget(n, standing, threads))
            self._book(self._split_account, work, before)
        if self._roster.running or self._roster.waiting:
            self._run_engines(standing, threads)

    def _standing(self, is_alone: bool) -> Standing:
        control, policy = self.part.control, self._plan.policy
        longest, left = policy.longest_turn, control.seconds_left
        if left < math.inf and not self.part.task.journal and self._plan.has_search:
            longest = policy.turn_within(self.share * (control.seconds + left))
            left = self.share * max(left, 0)
        else:
            left = math.inf
        length = min(self.round, longest)
        if self.children and self._roster.running:  # Its parts may have begun with short rounds.
            length = min(length, _LONGEST_LEAD * self._longest_round_below())
        return Standing(length, control.bound - control.best, longest, left, is_alone)

    def collect(self, children: list[Part]) -> None:
        """Pass up the answers of these parts of its split."""
        assert self.split is not None
        before = self.part.control.reading()
        try:
            self.split.collect(children)
            self.part.control.check_claims(self._rule_at_work)
        except Contradiction as error:
            error.author = error.author or f"{self._rule_at_work}, or a step on its parts"
            raise
        if children:  # They have been credited with their gains.
            self._split_account.seconds += self.part.control.seconds - before[0]
        else:
            self._book(self._split_account, 0, before)

    def audit(self, child: Part) -> None:
        """With an oracle: whether a new part of its split holds all that the rule says."""
        assert self.split is not None
        optimum = child.consult_oracle()
        if self.split.pass_down_floor(child) and optimum < child.control.attained:
            raise Contradiction("it has lost the optimum", self._rule_at_work)

    def call_off_parts(self) -> None:
        """End the turns that other threads are taking on the parts of its split."""
        for child in list(self.children):
            child.is_called_off = True
            child.part.control.set_target(0)
            child.call_off_parts()

    def _longest_round_below(self) -> int:
        rounds = (x._longest_round_below() if x.children else x.round for x in self.children)
        return max(rounds)

    def _work_left(self) -> float:
        """To the end of its proof, by its own engines or by those of its parts."""
        left = self._roster.work_left
        if self.split and not self.split.has_work:
            return min(left, sum(child._work_left() for child in self.children))
        return left

    def _book(self, account: Account, work: int, before: Reading) -> None:
        self.part.control.check_claims(account.name)
        after = self.part.control.reading()
        if account.book(work, before, after) and self.log:
            self.log.credit(account.name, before, after)

    def _resume(self) -> None:
        part = self.part
        assert part.task.journal is not None
        before = part.control.reading()
        part.page = part.task.journal.page(part.storage, part.control, part.is_independent)
        self._book(part.ledger.open("checkpoint"), 0, before)
        journal, rules = part.task.journal, (*self._rules, *self._plan.later_rules)
        self._resumed_rules, is_on_record = journal.first_rules(part, rules)
        self._rules = [*self._resumed_rules, *self._rules]
        if is_on_record:
            return
        if proof := SavedProof.recall(part):
            self._resumed_width, part.resumed_nodes = proof.width, proof.nodes
        if part.recall(TREE):
            self._resumed_width = min(self._resumed_width, part.storage.n_vertices)

    def _try_rules(self, is_alone: bool) -> bool:
        """False if the turn ends there."""
        part, policy = self.part, self._plan.policy
        if self._long_rule:
            engines_wait = self._go_on(self._long_rule, is_alone)
            if self.split or self._long_rule or part.control.must_stop():
                return self.split is not None or not (engines_wait or part.control.must_stop())
        rules, self._rules = self._rules, []
        for index, rule in enumerate(rules):
            if (price := rule.price(part)) is None or rule.name in part.tried:
                continue
            if rule.views:
                price += part.price_of(rule.views)
            copying = rule.is_dear * part.n_conflicts / 4  # It cannot pause in that.
            if copying and not self._fits_deadline(copying, is_alone):
                self._rules.append(rule)
                continue
            if price and rule not in self._resumed_rules:
                running = self._roster.running
                most = policy.highest_price(part.ledger, running, policy.rule_share)
                if price > most or not self._fits_deadline(price, is_alone):
                    self._rules.append(rule)
                    continue
                if not fits(part, rule.name, rule.views, 0, self.log):
                    continue
            self._apply(rule, price)
            engines_wait = self._long_rule is not None and self._go_on(self._long_rule, is_alone)
            if self.split:
                break
            if self._long_rule or part.control.must_stop():
                self._rules += rules[index + 1 :]
                return not (engines_wait or part.control.must_stop())
        return True

    def _fits_deadline(self, price: float, is_alone: bool) -> bool:
        policy, standing = self._plan.policy, self._standing(is_alone)
        spare = policy.spare_work(self.part.ledger, self._roster.running, standing)
        return policy.fits_deadline(price, spare, standing)

    def _overtake(self) -> None:
        """A dear rule has stalled. Its pieces are better off each with a rule of its own."""
        part, self._may_overtake = self.part, False
        for rule in self._rules:
            if rule.overtakes and rule.name not in part.tried and rule.price(part) == 0:
                account, before = part.ledger.open(rule.name), part.control.reading()
                split = rule.apply(part)
                self._book(account, part.storage.n_vertices, before)
                widest = USEFUL_SHRINKING * part.storage.n_vertices
                if isinstance(split, Split) and split.largest <= widest:
                    self._long_rule = None
                    self._end_rule(rule, account, split, False)

    def _apply(self, rule: Rule, price: float) -> None:
        part, n, self._rule_at_work = self.part, self.part.storage.n_vertices, rule.name
        account, before = part.ledger.open(rule.name), part.control.reading()
        outcome = rule.apply(part) if not rule.views or part.make(rule.views) else None
        if isinstance(outcome, GeneratorType):
            account.prospects = Prospects(warm_up=self._plan.policy.rule_warm_up * (n + 10_000))
            account.vertices_left = n
            self._book(account, 0, before)
            self._long_rule = _LongRule(rule, account, outcome, price)
        else:
            assert outcome is None or isinstance(outcome, Split)
            # The short rules make a few passes over the graph, and do not count their steps.
            self._book(account, n + part.storage.n_edges // 64, before)
            self._end_rule(rule, account, outcome, bool(price))

    def _go_on(self, long_rule: _LongRule, is_alone: bool) -> bool:
        """Give the rule its turn. Returns whether the engines must wait for it."""
        (rule, account, steps, price), control = long_rule, self.part.control
        standing = self._standing(is_alone)
        grant, engines_wait = self._plan.policy.rule_grant(self.part.ledger, account, standing)
        before, last_work = control.reading(), account.work + grant
        try:
            # After a stop it winds down at once, and keeps what it has gained.
            while account.work < last_work or control.must_stop():
                account.book_removals(*next(steps))
        except StopIteration as end:
            self._long_rule, split = None, end.value
        finally:
            self._book(account, 0, before)
        if not self._long_rule:
            self._end_rule(rule, account, split, bool(price) or rule.is_dear)
        elif rule.is_dear and not engines_wait and self._may_overtake:
            self._overtake()
        return engines_wait

    def _end_rule(self, rule: Rule, account: Account, split: Split | None, is_paid: bool) -> None:
        part = self.part
        widest = USEFUL_SHRINKING * self._resumed_width
        if self._roster.has_found_structure:
            widest = min(widest, part.storage.n_vertices / 2)
        if split and split.largest > widest:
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
            if self.above and not split.reads_parent:
                part.drop_graph()
        if is_paid:
            self._limit_work()
        self.split, self._split_account, self._has_later_steps = split, account, False
        self._rule_at_work = rule.name
        if page := part.page:
            page.forget(PROOF)
            page.forget(TREE)
            page.keep(f"split by {rule.name}", split.saved.copy)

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
        if self._unreduced:
            rival.left = min(rival.left, self._unreduced._roster.work_left)
        return rival

    def _run_engines(self, standing: Standing, threads: int) -> None:
        roster, ledger = self._roster, self.part.ledger
        if self.split or self._unreduced:
            roster.elsewhere = self._engines_elsewhere()
            ledger.proof_work += standing.round * bool(self.split)
        if roster.waiting:
            if self.part.is_independent and not self._long_rule:
                self._limit_work()
            roster.start_affordable(standing)
        before = ledger.proof_work + ledger.searched
        if roster.running:
            if not (roster.has_search or self.children):  # Nothing else could use the time.
                standing = standing._replace(seconds_left=math.inf)
            roster.run_round(standing, threads)
        if ledger.proof_work + ledger.searched == before:  # Or the dear engines would never start.
            ledger.proof_work += standing.round
        ledger.last_round = ledger.proof_work + ledger.searched - before
        if self._work_limit:
            self._work_limit.work -= ledger.last_round

    def close(self, totals: Totals) -> None:
        self.is_closed, self._long_rule = True, None
        if self.above:
            self.above.children.pop(self, None)
        self._roster.close()
        self.part.ledger.close_into(totals)
        if self.part.page:
            self.part.page.close()
            self.part.page = None
