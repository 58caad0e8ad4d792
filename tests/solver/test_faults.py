"""Each rule and engine that bounds is made to claim one too much, and the tester must notice."""

from contextlib import contextmanager
from types import GeneratorType

import numpy as np
import pytest
from support import opened_control

import maxclique as mc
from bench import tester
from maxclique._core.control import Contradiction
from maxclique._solver import plans
from maxclique._solver.engine import Engine, Report
from maxclique._solver.part import LISTS
from maxclique._solver.task import NO_VERTICES
from maxclique._system import kernels

AUTO = plans.AUTO
RULES = {rule.name: rule for rule in AUTO.rules + AUTO.later_rules}
ENGINES = {kind.name: kind for kind in AUTO.engines + AUTO.later_engines if not kind.is_search}
TREES = {"prover": ("prover", "Prover", 1), "branch and cut": ("tree", "Tree", 3)}


@contextmanager
def overclaiming(control):
    control.injected_fault = 1
    try:
        yield
    finally:
        control.injected_fault = 0


def faulty_engine(kind):
    class Faulty(kind):
        def advance(self, budget):
            with overclaiming(self.part.control):
                return super().advance(budget)

    return Faulty


def faulty_rule(rule):
    def spoiled(part, split):
        if split:
            collect = split.collect
            split.collect = overclaiming(part.control)(collect)
        return split

    def steps_of(part, steps):
        try:
            while True:
                with overclaiming(part.control):
                    step = next(steps)
                yield step
        except StopIteration as end:
            return spoiled(part, end.value)

    def apply(part):
        with overclaiming(part.control):
            outcome = rule.apply(part)
        is_long = isinstance(outcome, GeneratorType)
        return steps_of(part, outcome) if is_long else spoiled(part, outcome)

    return rule._replace(apply=apply)


def with_step(new):
    fields = "rules", "engines", "later_rules", "later_engines"
    steps = ([new if x.name == new.name else x for x in getattr(AUTO, name)] for name in fields)
    return AUTO._replace(**dict(zip(fields, map(tuple, steps), strict=True)))


def first_contradiction(name, plan):
    """Among the draws that test_tester.py runs, one whose error names the step."""
    for trial in map(tester.draw_trial, tester.SEEDS_OF_THE_TESTS):
        is_tried = name not in trial.without and "certified" not in dict(trial.settings)
        if is_tried and f"Contradiction: {name}" in (tester.fault(trial, plan) or ""):
            return trial
    return None


@pytest.mark.parametrize("name", sorted({*RULES, *ENGINES} - {*TREES}))
def test_a_claim_of_one_too_much_is_caught(name):
    step = faulty_rule(RULES[name]) if name in RULES else faulty_engine(ENGINES[name])
    trial = first_contradiction(name, with_step(step))
    assert trial is not None
    assert tester.fault(trial) is None


@pytest.mark.parametrize("name", TREES)
def test_a_tree_that_prunes_one_too_much_is_caught(name, monkeypatch):
    module, attribute, place = TREES[name]
    before = kernels.isa()
    for isa in kernels.RUNNABLE:
        kernels.switch(isa)
        kernel = getattr(kernels, module)
        if not isinstance(honest := getattr(kernel, attribute), type):
            continue  # Two builds share it.

        def faulty(*given, honest=honest):
            control = given[place]
            everyone = np.arange(control.n_vertices, dtype=np.int32)
            shadow = control.restrict(everyone, NO_VERTICES, False)
            shadow.raise_floor(control.best + 1)
            shadow.forget_goal()
            return honest(*given[:place], shadow, *given[place + 1 :])

        monkeypatch.setattr(kernel, attribute, faulty)
    kernels.switch(before)
    assert first_contradiction(name, AUTO) is not None


def test_a_bound_below_a_known_solution_is_an_error_that_names_the_engine():
    class Unsound(Engine):
        name, views = "guesswork", (LISTS,)

        @staticmethod
        def price(part):
            return 0

        def advance(self, budget):
            self.part.control.cap_optimum(2)
            return Report(1, is_done=True)

    plan = AUTO._replace(rules=(), engines=(Unsound,), opening=None)
    with pytest.raises(RuntimeError, match=r"guesswork: .* by 2, but 3 is attained; this is a bug"):
        mc.max_clique(
            [(1, 2), (2, 3), (1, 3), (3, 4)], initial=[1, 2, 3], algorithm=tester.Planned(plan=plan)
        )


def test_a_floor_contradicts_no_bound_and_a_later_solution_does():
    control = opened_control(5, to_beat=3)
    control.cap_optimum(1)
    control.check_claims("first")
    assert control.proven
    control.offer(np.arange(4, dtype=np.int32))
    with pytest.raises(Contradiction, match=r"first: .* by 1, but 4"):
        control.check_claims("second")


def test_a_false_cut_is_reported_when_it_is_made():
    control, lists = opened_control(4), mc.as_graph([(0, 1), (2, 3)])._storage.as_lists()
    control.set_debug_solution(np.array([0, 2], np.int32))
    graph = lists.offsets, lists.neighbours, np.ones(4, np.int64)
    tree = kernels.tree.Tree(*graph, control, 0, 10, 100, 10, 10)
    tree.add_rows(*(np.array(each, np.int32) for each in ([2], [0, 1], [1])))
    control.check_claims("rows")
    tree.add_rows(*(np.array(each, np.int32) for each in ([2], [0, 2], [1])))
    with pytest.raises(Contradiction, match="rows: a cut has cut off the debug solution"):
        control.check_claims("rows")
