"""The course of one part: which rules and engines have had their chance, and which comes next."""

from __future__ import annotations

import math

from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver import thresholds
from maxclique._solver.part import Engine, Part, Patience, Plan, Split, Turn
from maxclique._solver.saved_proof import PROOF, SavedProof


class Agenda:
    split: Split | None = None
    is_waiting = False
    is_closed = False
    turns = 0
    _resumed_rule: str | None = None
    _resumed_width = math.inf

    def __init__(self, part: Part, plan: Plan, above: Agenda | None = None) -> None:
        self.part = part
        self.above = above
        self.depth: int = above.depth + 1 if above else 0
        self.round = thresholds.FIRST_ROUND
        if isinstance(part.storage, AdjacencyLists):  # Each turn ends with a pass over it.
            self.round = max(self.round, part.storage.n_vertices)
        self._plan = plan
        self._rules = list(plan.rules)
        self._unstarted = list(plan.engines)
        self._engines: list[Engine] = []
        self._has_later_steps = bool(plan.later_rules or plan.later_engines)
        if above:
            part.patience = above.part.patience

    @property
    def has_work(self) -> bool:
        if self.is_closed or self.part.control.proven:
            return False
        if self.split and self.split.has_work:
            return True
        patience = self.part.patience
        if self.turns and patience and patience.work < 0:
            outlook = self.part.outlook
            is_in_sight = outlook.is_sure or outlook.left < thresholds.PROOF_IN_SIGHT
            return bool(self._engines) and is_in_sight
        return bool(self._engines or self._unstarted or self._has_later_steps)

    def take_turn(self, threads: int, is_alone: bool) -> None:
        self.turns += 1
        if self.turns == 1 and self.part.task.journal:
            self._resume()
        elif self.turns == 2 and self._has_later_steps:
            self._has_later_steps = False
            self._rules += self._plan.later_rules
            self._unstarted += self._plan.later_engines
        turn = Turn(self.round, threads, is_alone)
        if self.round < thresholds.LONGEST_ROUND:
            self.round = min(2 * self.round, thresholds.LONGEST_ROUND)
        if not self.split and not self._try_rules():
            return
        if self.split:
            self.split.advance(turn)
        if self._engines or self._unstarted:
            self._run_engines(turn)

    def _resume(self) -> None:
        part = self.part
        assert part.task.journal is not None
        part.page = part.task.journal.page(part.storage, part.control, part.is_independent)
        for rule in (*self._rules, *self._plan.later_rules):
            # A part and its child can be the same graph, and then share their entries.
            is_marked = part.recall(f"split by {rule.name}") is not None
            if is_marked and rule.name not in part.tried and rule.price(part) is not None:
                self._resumed_rule, self._rules = rule.name, [rule, *self._rules]
                return
        if proof := SavedProof.recall(part):
            self._resumed_width = proof.width

    def _try_rules(self) -> bool:
        """False if the search ended in one of them."""
        part, rules, self._rules = self.part, self._rules, []
        for rule in rules:
            price = 0 if rule.name == self._resumed_rule else rule.price(part)
            if price is None or rule.name in part.tried:
                continue
            if price and not part.outlook.can_afford(price):
                self._rules.append(rule)
                continue
            self._resumed_rule = None
            split = rule.apply(part)
            if split and split.largest <= thresholds.USEFUL_SHRINKING * self._resumed_width:
                self._adopt(split, rule.name, bool(price))
                break
            part.tried += (rule.name,)
            if part.control.must_stop():
                return False
        return True

    def _adopt(self, split: Split, name: str, rule_is_paid: bool) -> None:
        kinds = (*self._plan.engines, *self._plan.later_engines) if split.may_obscure else ()
        self._close_engines()
        if split.may_obscure or rule_is_paid:
            self._grow_impatient()
        self._unstarted = [kind for kind in kinds if kind.outlasts_reductions]
        self.split, self._has_later_steps, self.part.is_split = split, False, True
        if page := self.part.page:
            page.forget(PROOF)
            page.keep(f"split by {name}", dict)

    def _grow_impatient(self) -> None:
        """Call it only once the cheap reductions are through."""
        part = self.part
        is_large = part.is_independent and part.widest_component > thresholds.LARGEST_PROMISED
        if is_large and not part.task.has_limit and not part.patience:
            part.patience = Patience(part.storage.n_vertices)

    def _run_engines(self, turn: Turn) -> None:
        part, outlook = self.part, self.part.outlook
        if self._unstarted:
            self._start_engines()
        before = outlook.proved + outlook.searched
        for engine in self._engines:
            if (work := engine.claim(turn)) > 0:
                engine.advance(work, turn)
                if part.control.must_stop():
                    return
        self._engines = [engine for engine in self._engines if not engine.is_done]
        if outlook.proved + outlook.searched == before:  # Or the costly engines would never start.
            outlook.proved += turn.work
        if part.patience:
            part.patience.work -= outlook.proved + outlook.searched - before

    def _start_engines(self) -> None:
        part, waiting, had_engines = self.part, [], bool(self._engines)
        if part.is_independent:
            self._grow_impatient()
        for kind in self._unstarted:
            if (price := kind.price(part)) is None:
                continue
            if price and not part.outlook.can_afford(price):
                waiting.append(kind)
            else:
                self._engines.append(kind(part))
        if had_engines:
            kinds = self._plan.engines + self._plan.later_engines
            self._engines.sort(key=lambda engine: kinds.index(type(engine)))
        self._unstarted = waiting

    def _close_engines(self) -> None:
        for engine in self._engines:
            engine.close()
        self._engines, self._unstarted = [], []

    def close(self) -> None:
        self.is_closed = True
        self._close_engines()
        if self.part.page:
            self.part.page.close()
            self.part.page = None
