"""The tester agrees with the solver, and catches, shrinks and replays a planted fault."""

import pytest

from bench import tester
from bench.draws import draw_graph
from maxclique._solver import plans
from maxclique._solver.engine import Engine, Report
from maxclique._solver.part import LISTS


@pytest.mark.parametrize("first", range(4))
def test_a_slice_of_the_tester(first):
    gainers = set()
    assert not list(tester.failures(tester.SEEDS_OF_THE_TESTS[first::4], seen=gainers))
    assert len(gainers & set(plans.AUTO.names)) >= 14


class ForgetsTriangles(Engine):
    name = "unsound"
    views = (LISTS,)

    @staticmethod
    def price(part):
        return 0

    def advance(self, budget):
        self.part.control.tighten(2)
        return Report(1, is_done=True)


def test_a_fault_is_shrunk_and_replayed_from_its_line():
    faulty = plans.AUTO._replace(rules=(), engines=(ForgetsTriangles, *plans.AUTO.engines))
    message, line = next(tester.failures(range(100), faulty)).splitlines()
    trial = tester.Trial.parse(line.split("'")[1])
    assert tester.fault(trial, faulty) == message
    assert tester.fault(trial) is None
    assert len(draw_graph(trial.seed).without(trial.dropped).matrix) <= 6
    assert len(trial.settings) <= 1
