"""Counts, budgets, quotas, priorities and answers that differ, on the command line."""

import json

import pytest


@pytest.fixture
def run(cli, tmp_path):
    (edges := tmp_path / "rivals.csv").write_text("source,target\nb,a\nc,d\n")
    (table := tmp_path / "bids.csv").write_text(
        "id;name;weight;Price;base;rank\ne;Eve;1;0,1;south;1\nd;Dan;2;0,1;south;9\n"
        "c;Cy;3;0,2;north;1\nb;Bo;4;0,1;north;1\na;Al;5;0,3;north;2\n"
    )

    def run(command, *flags):
        return cli(command, edges, "--vertices", table, "--problem", "independent-set", *flags)

    return run


@pytest.mark.parametrize(
    ("flags", "chosen"),
    [
        ("--weighted --max-size 2", {"a", "c"}),
        ("--weighted --budget price=0.3", {"b", "d", "e"}),
        ("--weighted --budget price=0.3 --quota base=1", {"b", "d"}),
        ("--weighted --budget weight=6 --label name --quota base=1 --priority rank", {"Bo", "Dan"}),
        ("--priority rank", {"a", "d", "e"}),
    ],
)
def test_solve_keeps_the_limits(run, flags, chosen):
    answer = json.loads(run("solve", "--json", *flags.split(), "--priority", "rank").stdout)
    assert ({*answer["vertices"]}, answer["optimal"]) == (chosen, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--budget price", "is not COLUMN=X"),
        ("--budget price=-1", "0 or more"),
        ("--budget cost=3", "there is no column 'cost'; it has 'id'"),
        ("--budget base=3", "the base 'south' of 'e' is not a number"),
        ("--quota base=1 --containing b,c", "--containing breaks --quota base in group 'north'"),
        ("--max-size 1 --problem vertex-cover", "a cover takes no limits"),
        ("--max-size 1 -a mcs", "mcs does not take limits"),
    ],
)
def test_a_bad_limit_is_named(run, flags, message):
    result = run("solve", *flags.split())
    assert result.exit_code == 2
    assert message in result.stderr


def test_verify_says_which_limits_a_proof_rests_on(run, tmp_path):
    proof = "--certificate", tmp_path / "proof"
    run("solve", "--weighted", "--budget", "price=0.3", "--priority", "rank", *proof)
    lines = run("verify", *proof).stdout.splitlines()
    assert lines[1:] == [
        "proven: 7 is optimal",
        "only if 5 vertices, of 0.1 to 0.3 each, cost 0.3 at most",
        "proven: among the optimal ones, the priority 11 is the greatest",
    ]


def test_list_gives_answers_that_differ(run):
    flags = "--weighted", "--top", 3, "--max-overlap", 0, "--max-size", 2
    assert [{*x.split()} for x in run("list", *flags).stdout.splitlines()] == [
        {"a", "c"},
        {"b", "d"},
        {"e"},
    ]
    assert "need --top and --max-overlap" in run("list", "--max-size", 2).stderr
