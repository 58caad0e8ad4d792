"""`python -m bench compare` and `report`."""

import json
import os
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import maxclique as mc
from bench import runner
from bench.catalogue import BenchError
from bench.context import Instance
from bench.study import load

OUT = Path("bench-results")
RING = mc.Graph.from_edges([(i, (i + 1) % 7) for i in range(7)])
forks = pytest.mark.skipif(sys.platform != "linux", reason="peers run in a fork")


@pytest.fixture
def graphs(tmp_path):
    (folder := tmp_path / "graphs").mkdir()
    mc.write(mc.generate.keller(4), folder / "keller4.clq.b")
    mc.write(mc.generate.gnp(40, 0.5), folder / "random.clq.gz")
    (folder / "README.md").write_text("Two graphs.")
    return folder


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("bench.__main__.find_spec", lambda _: None)


def test_a_stopped_study_goes_on_with_each_run_once(bench, graphs):
    pytest.importorskip("matplotlib")
    command = "compare", graphs, "-a", "mcs:ils=false", "-a", "amts", "--seeds", 2, "-t", 0.05
    assert bench(*command).exit_code == 0
    keys = [row.key for row in load(OUT)]
    assert sorted(keys) == [*product(("keller4", "random"), ("amts", "mcs:ils=false"), (0, 1))]
    lines = (OUT / "runs.csv").read_bytes().splitlines(keepends=True)
    (OUT / "runs.csv").write_bytes(b"".join(lines[:4]) + lines[4][:25])
    assert "going on after the 3 runs" in bench(*command).stderr
    again = (OUT / "runs.csv").read_bytes().splitlines(keepends=True)
    assert (again[:4], len(again), [row.key for row in load(OUT)]) == (lines[:4], 9, keys)
    assert {row.graph: row.known for row in load(OUT)} == {"keller4": 11, "random": None}
    assert (
        json.loads((OUT / "study.json").read_text())["machines"][0]["maxclique"] == mc.__version__
    )

    made = [*OUT.glob("table.*"), *OUT.glob("*.png")]
    for path in made:
        path.unlink()
    assert "to a proof" in bench("report", "--goal", "proof").stdout
    assert (len(made), all(path.stat().st_size for path in made)) == (6, True)


@pytest.mark.usefixtures("no_plots")
class TestWithoutPlots:
    def test_other_terms_or_a_changed_graph_are_not_mixed_in(self, bench, graphs):
        bench("compare", graphs, "--seeds", 1)
        assert "--threads 1, and not 2" in bench("compare", graphs, "--threads", 2).stderr
        mc.write(RING, graphs / "random.clq.gz")
        outcome = bench("compare", graphs, "--seeds", 2)
        assert (outcome.exit_code, "random.clq.gz has changed" in outcome.stderr) == (2, True)
        assert [row.graph for row in load(OUT)] == ["keller4", "random", "keller4"]

    def test_bad_files_streams_and_equal_names(self, bench, graphs):
        (graphs / "bad.clq").write_text("p edge 3 1\ne 1 9\n")
        (graphs / "stream.g6").write_text("C~\nCl\n")
        mc.write(RING, graphs / "keller4.txt")
        outcome = bench("compare", "graphs", "missing.clq", "--seeds", 1)
        assert (outcome.exit_code, outcome.stderr.count("error: ")) == (2, 2)
        rows = {Path(row.graph).name: (row.value, row.known) for row in load(OUT)}
        assert rows.pop("random")[0] > 3
        assert rows == {
            "keller4": (11, 11),
            "keller4.txt": (2, None),
            "stream#1": (4, None),
            "stream#2": (2, None),
        }

    def test_a_crash_is_a_row_and_the_study_goes_on(self, bench, graphs, monkeypatch):
        run = runner.Runner.run

        def crashing(self, contender, instance, seed=0, *terms, **more):
            if (instance.name, seed) == ("keller4", 1):
                self._worker(contender).kill()
            return run(self, contender, instance, seed, *terms, **more)

        monkeypatch.setattr(runner.Runner, "run", crashing)
        outcome = bench("compare", graphs, "--seeds", 3)
        assert (outcome.exit_code, "its process ended" in outcome.stderr) == (2, True)
        assert [row.status for row in load(OUT)] == ["optimal", "failed", *["optimal"] * 4]

    def test_an_answer_that_contradicts_the_known_one_fails(self, bench, graphs):
        (graphs / "known.csv").write_text("file,best,proven\nkeller4.clq.b,10,yes\n")
        assert bench("compare", graphs, "--seeds", 1).exit_code == 2
        assert [row.error for row in load(OUT)] == [
            "auto is wrong on keller4: 11 to 11, not 10",
            "",
        ]

    @forks
    @pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
    @pytest.mark.parametrize(
        ("problem", "plain", "heavy"),
        [("clique", 2, 13), ("independent-set", 3, 15), ("vertex-cover", 4, 13)],
    )
    def test_problems_weights_and_peers(self, bench, problem, plain, heavy):
        mc.write(mc.as_graph(RING, weight=np.arange(1, 8)), "ring.npz")
        for flags, value in ((), plain), (("--weighted",), heavy):
            terms = "--problem", problem, "--shuffle", "--seeds", 2, "--out", len(flags)
            assert bench("compare", "ring.npz", "--peer", "networkx", *terms, *flags).exit_code == 0
            assert [(x.value, x.bound) for x in load(Path(str(len(flags))))] == [(value, value)] * 4

    def test_a_known_independent_set_gives_the_cover(self, bench):
        mc.write(RING, "ring.npz")
        Path("known.csv").write_text("file,problem,best\nring.npz,independent-set,3\n")
        bench("compare", "ring.npz", "--problem", "vertex-cover", "--seeds", 1)
        assert [(row.value, row.known) for row in load(OUT)] == [(4, 4)]

    def test_a_run_can_end_at_the_known_value(self, bench, graphs):
        flags = "-a", "tabu", "--stop-at-known", "--only", "kel", "--seeds", 1, "-t", 600
        bench("compare", graphs, *flags)
        (row,) = load(OUT)
        assert (row.status, row.value) == ("target_reached", 11)
        assert 0 < row.moves_to_best <= row.moves


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-a", "best"], "unknown algorithm 'best'"),
        (["-a", "amts:4k"], "write options as"),
        (["-a", "amts:deep=1"], "check, depth"),
        (["-a", "mcs", "--weighted"], "mcs failed"),
        (["--peer", "igraph", "--weighted"], "igraph"),
        (["--peer", "momc=" + os.devnull], "no executable for momc"),
        (["--only", "("], "no regular expression"),
        (["--only", "nothing"], "no graph files"),
        (["-t", "nan"], "positive number"),
    ],
)
def test_mistakes_are_named_before_any_run(bench, graphs, flags, cause):
    outcome = bench("compare", graphs, *flags)
    assert (outcome.exit_code, cause in outcome.stderr, OUT.exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("problem", "right", "wrong"),
    [
        ("clique", [0, 1], [0, 2]),
        ("independent-set", [0, 2], [0, 1]),
        ("vertex-cover", [0, 2, 4, 6], [0, 2, 4]),
    ],
)
def test_answers_are_checked_against_the_graph(problem, right, wrong):
    instance = Instance("ring", RING, problem)
    assert instance.value_of(right, "a peer") == len(right)
    for vertices in wrong, [*right, 7]:
        with pytest.raises(BenchError, match="a peer is wrong on ring"):
            instance.value_of(vertices, "a peer")
