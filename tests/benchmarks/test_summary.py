"""The statistics of a study, on cases that are worked out by hand."""

from math import inf

import pytest

from bench.report import Figure, Report
from bench.study import Row
from bench.summary import Summary, mean_and_median, profile, value_at


def run(graph, algorithm, seed, value, found_at, proven_at=None, **more):
    """With a limit of 10 s."""
    status = "time_limit" if proven_at is None else "optimal"
    times = {"seconds": proven_at or 10, "seconds_to_best": found_at}
    return Row(graph, algorithm, seed, value, status=status, **times, **more)


def lines(rows, goal="target"):
    return {(x["graph"], x["algorithm"]): x for x in Summary(rows, goal).table().rows}


@pytest.mark.parametrize(
    ("times", "mean", "median"),
    [
        ([1, 2, 6], "3", "2"),
        ([2, 2, 2, 2], "2", "2"),
        ([1, 4, inf], ">5", "4"),  # However long the third takes, the median stays.
        ([1, 3, inf, inf], ">6", ">6.5"),
        ([inf, inf], ">10", ">10"),
    ],
)
def test_a_time_out_counts_as_the_limit(times, mean, median):
    assert list(map(str, mean_and_median(times, 10))) == [mean, median]


def test_the_table_counts_every_run():
    rows = [run("g", "a", 0, 7, 1), run("g", "a", 1, 7, 3, proven_at=5), run("g", "a", 2, 6, 0.1)]
    rows += [run("g", "a", 3, 7, 2), run("g", "b", 0, 6, 1), Row("g", "b", 1, error="a crash")]
    a, b = lines(rows).values()
    assert (a["target"], a["success, %"], a["best"], a["mean"]) == (7, 75, 7, 6.75)
    assert (a["mean s"], a["median s"]) == (Figure(4, ">"), Figure(2.5))
    assert (a["timed out"], a["failed"], a["proven"]) == (1, 0, 1)
    assert (b["success, %"], b["best"], b["mean"], b["timed out"], b["failed"]) == (
        0,
        6,
        None,
        1,
        1,
    )
    a = lines(rows, "proof")["g", "a"]
    assert (a["success, %"], a["mean s"], a["timed out"]) == (25, Figure(8.75, ">"), 3)


def test_the_target_is_the_best_value_known_or_found():
    cover = {"problem": "vertex-cover"}
    rows = [run("short", "a", 0, 7, 1, known=8), run("record", "a", 0, 9, 1, known=8)]
    rows += [run("cover", "a", 0, 5, 1, **cover), run("cover", "a", 1, 4, 2, **cover)]
    rows += [run("floats", "a", 0, 0.1 + 0.2, 1), run("floats", "a", 1, 0.3, 1)]
    found = [(x["target"], x["success, %"]) for x in lines(rows).values()]
    assert found == [(8, 0), (9, 100), (4, 50), (0.1 + 0.2, 100)]


def test_the_profile_with_ties_and_time_outs():
    times = {"tie": (2, 2, 8), "plain": (3, 1, 2), "one misses": (None, 4, 1), "all": (None,) * 3}
    rows = [
        run(graph, name, 0, 5 if time else 4, time or 0.01, known=5)
        for graph, each in times.items()
        for name, time in zip("abc", each, strict=True)
    ]
    rows.append(run("not yet run by b and c", "a", 0, 5, 1))
    ratios = Summary(rows, "target").ratios()
    assert ratios == {"a": [1, 3, inf, inf], "b": [1, 1, 4, inf], "c": [4, 2, 1, inf]}
    shares = {name: [4 * profile(ratios[name], x) for x in (1, 2, 3, 4, 1e9)] for name in "abc"}
    assert shares == {"a": [1, 1, 2, 2, 2], "b": [2, 2, 2, 3, 3], "c": [1, 2, 2, 3, 3]}


def test_the_curves_are_those_of_the_rows():
    plots = pytest.importorskip("bench.plots")
    histories = [(1, 6), (2, 7)], [(0.5, 5), (4, 7)], [(3, 6)]
    rows = [run("g", "a", i, x[-1][1], x[-1][0], history=x) for i, x in enumerate(histories)]
    assert [value_at(rows[0], t) for t in (0.9, 1, 1.9, 2)] == [None, 6, 6, 7]
    summary = Summary(rows, "target")
    curve = plots.time_to_target(summary).axes[0].lines[0].get_xydata().tolist()
    assert curve == [[1, 0], [2, 1 / 3], [4, 2 / 3], [10, 2 / 3]]
    for seconds, median in plots.value_against_time(summary).axes[0].lines[0].get_xydata():
        assert str(median) == ("nan" if seconds < 1 else str(5.0 + (seconds >= 3) + (seconds >= 4)))


def test_a_bound_below_another_runs_value_is_named():
    rows = [run("g", "a", 0, 7, 1, bound=9), run("g", "b", 3, 6, 1, proven_at=2, bound=6)]
    assert Summary(rows, "target").contradictions() == [
        "b bounds g by 6 with seed 3, but 7 is attained"
    ]


def test_each_form_of_a_table_escapes_its_cells():
    report = Report([{"graph": "p_hat|1", "success, %": 50.0, "s": Figure(10.0, ">")}])
    assert report.as_text().splitlines()[:2] == [
        "graph    success, %    s",
        "p_hat|1          50  >10",
    ]
    assert report.as_markdown().splitlines()[2] == r"| p_hat\|1 | 50 | >10 |"
    assert report.as_latex().splitlines()[:5:2] == [
        r"\begin{tabular}{lrr}",
        r"graph & success, \% & s \\",
        r"p\_hat$|$1 & 50 & $>$10 \\",
    ]
