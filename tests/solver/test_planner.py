"""The choice of a proof's order, which a few dives can get badly wrong."""

import numpy as np
import pytest
from support import BORDERS, border_case, networkx_optimum, opened_control, random_matrix, spy, turn

import maxclique as mc
from maxclique._solver.engines.prover.planner import TRIAL_SHARE
from maxclique._solver.engines.prover.proof import Proof
from maxclique._solver.engines.prover.redrawing import Redrawer
from maxclique._solver.task import NO_VERTICES, Task


@pytest.mark.parametrize(("share", "is_misled"), [(TRIAL_SHARE.value, False), (0, True)])
def test_a_random_graph_keeps_its_order_by_degrees(share, is_misled, monkeypatch):
    """On these graphs the order by classes takes tens of times as long."""
    turn(monkeypatch, trial_share=share)
    restarts = spy(monkeypatch, Proof, "restart")
    for seed in range(15):
        mc.max_clique(mc.generate.gnp(250, 0.9, seed=seed), threads=1, max_iterations=400_000)
    assert bool(restarts) == is_misled


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("n", BORDERS)
def test_redrawn_subproblems_still_hold_the_optimum(isa, monkeypatch, n, is_weighted):
    """The proof has no search beside it, so a subproblem that was lost would show."""
    turn(monkeypatch, least_redrawn=0)
    redrawn = spy(monkeypatch, Redrawer, "_better_order")
    for seed in range(2):
        matrix = border_case(n, seed)[0]
        weights = np.random.default_rng(seed).integers(1, 50, n) if is_weighted else None
        task = Task(mc.as_graph(matrix)._storage, opened_control(n, weights), seed)
        proof = Proof(task, [(NO_VERTICES, np.arange(n, dtype=np.int32), None)], True)
        redrawer, quota = Redrawer(task), 2
        while not task.control.proven:
            proof.advance(quota := quota + quota // 4 + 1, 1)
            redrawer.redraw(proof)
        assert task.control.best == networkx_optimum(matrix, weights)
    assert any(redrawn)


def test_a_branch_that_holds_out_is_put_back(monkeypatch):
    given_up = spy(monkeypatch, Redrawer, "_gives_up_branch")
    monkeypatch.setattr(Redrawer, "_estimate", lambda *_: 0)
    for seed in range(20):
        matrix = random_matrix(60, 0.85, seed)
        task = Task(mc.as_graph(matrix)._storage, opened_control(60), seed)
        proof = Proof(task, [(NO_VERTICES, np.arange(60, dtype=np.int32), None)], True)
        redrawer = Redrawer(task)
        while not task.control.proven:
            proof.advance(12, 1)
            redrawer.redraw(proof)
        assert task.control.best == networkx_optimum(matrix)
    assert sum(given_up) > 10
