import json
import os
import signal
import subprocess
import sys

import pytest
from support import FORMS, GRAPHS, needs_graphs

import maxclique as mc
from maxclique._system import kernels

CLEAN = FORMS / "clean.clq"
COMMAND = [sys.executable, "-m", "maxclique"]
WEIGHTED = "p edge 3 2\nn 1 1\nn 2 2\nn 3 5\ne 1 2\ne 2 3\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and signals")


def test_solve(cli):
    lines = cli("solve", CLEAN).stdout.splitlines()
    assert lines[1:3] == ["clique:   4 (proven optimal)", "vertices: 1 2 4 5"]


def test_json_has_one_result_a_line_and_goes_on_after_a_bad_file(cli):
    outcome = cli("solve", "--json", CLEAN, FORMS / "missing", FORMS / "snap.txt")
    first, second = map(json.loads, outcome.stdout.splitlines())
    assert (outcome.exit_code, "No such file" in outcome.stderr) == (2, True)
    terms = {"seed", "options", "threads", "version"}
    assert first.keys() == {"file", *mc.Result.__dataclass_fields__, *terms}
    assert (first["indices"], second["vertices"]) == ([0, 1, 3, 4],) * 2
    assert first["stats"]["isa"] == kernels.isa()


def test_json_says_how_to_repeat_the_run(cli):
    flags = "-a", "amts", "-o", "depth=4k", "--seed", 7, "--threads", 3
    record = json.loads(cli("solve", "--json", *flags, CLEAN).stdout)
    assert (record["seed"], record["threads"], record["version"]) == (7, 3, mc.__version__)
    assert mc.algorithms.Amts(**record["options"]) == mc.algorithms.Amts(depth="4k")


def test_two_algorithms_are_refused(cli):
    outcome = cli("solve", CLEAN, "-a", "amts", "-a", "mcs")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "python -m bench compare FILE... -a amts -a mcs" in outcome.stderr


def test_flags_reach_the_solver(cli):
    graph = cli("generate", "gnp", 300, 0.9, "--seed", 4).stdout

    def solve(*flags):
        return json.loads(cli("solve", "--json", *flags, "-", stdin=graph).stdout)

    assert solve("--time-limit", 0.01)["status"] == "time_limit"
    assert solve("--target", 30, "--threads", 2)["status"] == "target_reached"
    expected = mc.max_clique(
        mc.generate.gnp(300, 0.9, seed=4),
        algorithm=mc.algorithms.Amts(depth="4k"),
        seed=5,
        max_iterations=3000,
    )
    flags = (
        "-a",
        "amts",
        "-o",
        "depth=4k",
        "-o",
        "check=True",
        "--seed",
        5,
        "--max-iterations",
        3000,
    )
    assert solve(*flags)["indices"] == expected.indices.tolist()
    initial = " ".join(str(index + 1) for index in expected.indices)
    assert solve("--initial", initial, "-a", "mcp", "--max-iterations", 0)["size"] == expected.size


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-a", "tabu", "-o", "depth=3"], "restart_factor"),
        (["-a", "amts", "-o", "depth=soon"], "depth must be"),
        (["--initial", "1 3"], "not a clique"),
        (["--weighted"], "no vertex weights"),
        (["--time-limit", "nan"], "--time-limit must"),
        (["-a", "mcs", "--checkpoint", "x"], "cannot resume"),
    ],
)
def test_bad_usage(cli, flags, message):
    outcome = cli("solve", CLEAN, *flags)
    assert (outcome.exit_code, outcome.stdout, message in outcome.stderr) == (2, "", True)


def test_weights_need_their_flag(cli):
    assert "add --weighted" in cli("solve", "-", stdin=WEIGHTED).stderr
    assert "weight:   7 (proven optimal)" in cli("solve", "--weighted", "-", stdin=WEIGHTED).stdout


@pytest.mark.parametrize("problem", ["clique", "independent-set", "vertex-cover"])
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_verify_accepts_what_solve_prints(cli, problem, flags):
    answer = cli("solve", FORMS / "people.csv", "--problem", problem, *flags).stdout
    outcome = cli("verify", FORMS / "people.csv", "-", stdin=answer)
    assert (outcome.exit_code, problem.replace("-", " ") in outcome.stdout) == (0, True)


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        ("1, 2, 4", 0, "valid: a clique of 3"),
        ("[1, 2, 4, 7]", 1, "1 and 7 are not adjacent"),
        ("1 2 10", 1, "10 is not a vertex"),
        ("1 1", 1, "twice"),
        ('{"vertices": [1, 2], "size": 3}', 1, "claims size 3"),
        ('{"vertices": [1, 2], "weight": 9}', 1, "claims weight 9"),
        ('{"vertices": [1, 3, 5], "problem": "independent-set"}', 1, "1 and 5 are adjacent"),
        ('{"vertices": [5], "problem": "vertex-cover"}', 1, "between 1 and 2 is not covered"),
        ('{"vertices": ', 2, "cannot read the answer"),
        ("", 2, "exactly one answer"),
    ],
)
def test_verify(cli, answer, status, message):
    outcome = cli("verify", CLEAN, "-", stdin=answer)
    assert (outcome.exit_code, message in outcome.output) == (status, True)


def test_info_and_generate(cli, tmp_path):
    for arguments, n in (
        (["keller", 4], 171),
        (["hamming", 6, 2], 64),
        (["johnson", 8, 2, 4], 28),
        (["planted", 50, 0.1, 9], 50),
    ):
        cli("generate", *arguments, "-o", tmp_path / "g.clq.b.gz")
        assert json.loads(cli("info", "--json", tmp_path / "g.clq.b.gz").stdout)["n_vertices"] == n
    assert "edges:      13" in cli("info", CLEAN).stdout


def test_list(cli):
    assert cli("list", FORMS / "people.csv").stdout == 'Zoë José Müller "Li Wei"\n'
    assert cli("list", "--maximal", "--count", CLEAN).stdout == "6\n"
    lines = cli("list", "--maximal", "--min-size", 3, "--json", CLEAN).stdout.splitlines()
    assert sorted(map(json.loads, lines)) == [[1, 2, 4, 5], [3, 5, 6]]
    assert cli("list", "--maximal", "--limit", 2, CLEAN).stdout.count("\n") == 2


@pytest.mark.parametrize("command", [["solve"], ["solve", "--json"], ["list"]])
def test_labels_are_only_text(cli, command):
    printed = cli(*command, "-", stdin="source,target\n\x1b[2J\x7f\x9b,[bold]x[/bold]\n").stdout
    assert r"\u001b[2J" in printed
    assert "[bold]x[/bold]" in printed
    assert printed.replace("\n", "").isprintable()


def test_plots(cli, tmp_path):
    image = pytest.importorskip("matplotlib.image")
    large = cli("generate", "planted", 3000, 0.002, 20).stdout
    for file, stdin, problem in (
        (FORMS / "people.csv", None, "vertex-cover"),
        ("-", large, "clique"),
        ("-", "a,$\\bad{$\n", "clique"),
        ("-", "p edge 0 0", "clique"),
    ):
        assert (
            cli(
                "solve", file, "--problem", problem, "--plot", tmp_path / "p.png", stdin=stdin
            ).exit_code
            == 0
        )
        red, _, blue = image.imread(tmp_path / "p.png")[..., :3].transpose(2, 0, 1)
        assert ((red > 0.8) & (blue < 0.1)).any()
    assert "must end in" in cli("solve", CLEAN, "--plot", tmp_path / "p.doc").stderr


def test_an_unusable_kernel_build_is_an_error():
    environment = {**os.environ, "MAXCLIQUE_ISA": "sse9"}
    done = subprocess.run(
        [*COMMAND, "solve", CLEAN], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.startswith("error: MAXCLIQUE_ISA=sse9")) == (2, True)


@posix
def test_a_closed_pipe_ends_quietly(tmp_path):
    mc.write(mc.generate.gnp(200, 0.9), tmp_path / "g.clq")
    command = [*COMMAND, "list", "--maximal", tmp_path / "g.clq"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 0)


@posix
def test_live_line_and_ctrl_c(tmp_path):
    import pty

    mc.write(mc.generate.gnp(500, 0.9), tmp_path / "g.clq")
    terminal, far_end = pty.openpty()
    command = [*COMMAND, "solve", "--time-limit", "60", tmp_path / "g.clq"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=far_end,
        env=environment,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(far_end)
        shown = b""
        while b"bound" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert "not proven: interrupted" in process.communicate(timeout=60)[0]
    os.close(terminal)
    assert process.returncode == 130


@needs_graphs
def test_brock200_1(cli):
    assert "21 (proven optimal)" in cli("solve", GRAPHS / "dimacs/brock200_1.clq.b").stdout


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_verify_finds_its_answer_among_several(cli, flags):
    answers = cli("solve", *flags, FORMS / "people.csv", CLEAN).stdout
    for file in (FORMS / "people.csv", FORMS / ".." / "forms" / CLEAN.name):
        assert cli("verify", file, "-", stdin=answers).stdout.startswith("valid")


def test_a_plot_needs_its_folder_and_its_graph(cli, tmp_path):
    plot = pytest.importorskip("maxclique.plot")
    outcome = cli("solve", CLEAN, "--plot", tmp_path / "missing" / "p.png")
    assert (outcome.stdout, "no folder" in outcome.stderr) == ("", True)
    with pytest.raises(ValueError, match="another graph"):
        plot.draw(mc.generate.gnp(2, 1), mc.max_clique(mc.read(CLEAN)))
