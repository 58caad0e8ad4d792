"""The suites, on folders that lack their graphs."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import maxclique as mc
from bench import mip
from bench.suites import SUITES

# The others make their own graphs, or start a cluster or another release. They take too long here.
OF_A_FOLDER = (
    *("quick", "shuffled", "threads", "hardest", "weighted", "pace", "networks", "inference"),
    *("weighted-networks", "packing", "open-packing", "certificates", "work-rates", "ablation"),
    *("regret", "quick-proofs", "short-threads", "known", "structured", "hard", "hard-weights"),
    *("bounds", "deadline", "local", "hidden", "mcs", "amts", "columns", "from-csr", "listing"),
    *("weighted-listing", "resume", "limits", "open-limits"),
)
OF_HARD_GRAPHS = ("work-rates", "ablation", "regret", "quick-proofs", "short-threads")


def rows(suite):
    return json.loads(Path("bench-results", f"{suite}.json").read_text())["rows"]


def test_an_empty_folder_is_named_with_where_to_get_graphs(bench):
    Path("empty").mkdir()
    for suite in OF_A_FOLDER:
        outcome = bench(suite, "--graphs", "empty")
        assert (outcome.exit_code, outcome.stdout) == (2, "")
        assert "empty holds no graphs" in outcome.stderr
        assert "bench fetch empty" in outcome.stderr or "contributing.md" in outcome.stderr


@pytest.mark.parametrize("suite", OF_A_FOLDER)
def test_other_graphs_stand_in(bench, suite):
    pytest.importorskip("scipy")
    Path("mine").mkdir()
    mc.write(mc.as_graph(mc.generate.gnp(20, 0.5), weight=np.arange(1, 21)), "mine/heavy.npz")
    Path("mine/bad.clq").write_text("p edge 3 1\ne 1 9\n")
    outcome = bench(suite, "--graphs", "mine", "-t", 0.1, "--seeds", 1, "--only", "bad|heavy")
    assert "Left out: " in outcome.stderr
    if suite in OF_HARD_GRAPHS and outcome.exit_code:
        assert ("suits it" in outcome.stderr, outcome.stdout) == (True, "")
    else:
        assert (outcome.exit_code, len(rows(suite)) > 0) == (0, True)


@pytest.mark.parametrize("suite", ["packing", "limits", "open-limits"])
def test_the_ratios_to_a_peer_are_summed_up(bench, monkeypatch, suite):
    pytest.importorskip("highspy")
    monkeypatch.setattr(mip, "solve", lambda *_: mip.Outcome(5.0, 0, math.inf))
    mc.write(mc.as_graph(mc.generate.gnp(20, 0.5), weight=np.arange(1, 21)), "heavy.npz")
    outcome = bench(suite, "--graphs", ".", "--peer", "highs", "--only", "heavy")
    assert "faster peer / ours: geometric mean >" in outcome.stdout


def test_a_suite_runs_on_what_it_finds_and_names_the_rest(bench):
    mc.write(mc.generate.keller(4), "keller4.clq")
    outcome = bench("amts", "--graphs", ".", "--only", "keller[46]", "--seeds", 3)
    assert "It lacks keller6, which `python -m bench fetch .` gets." in outcome.stdout
    (row,) = rows("amts")
    assert (row["k"], row["quality"], row["paper's quality"]) == (11, "3-0-0", "100-0-0")


def test_the_help_lists_every_suite_apart_from_its_text(bench):
    text = bench("--help").stdout
    assert all(f"\n  {name}  " in text for name in SUITES)


def test_a_suite_that_needs_no_files(bench):
    assert "| keller4 | 11 |" in bench("generated", "--only", "keller4").stdout
    assert json.loads(Path("bench-results/generated.json").read_text())["hardware"]["cores"]
