"""Things that people try first, and expect to work."""

import inspect
import json
import os
import pydoc
import signal
import subprocess
import sys
import typing

import numpy as np
import pytest
from support import FORMS, edges, labelled_edges

import maxclique as mc

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and signals")


@pytest.mark.parametrize(
    ("source", "n_vertices", "expected"),
    [
        ({"a": ["b", "c"], "b": {"a"}, "d": ()}, 4, ["ab", "ac"]),
        ({1: {2: {"weight": 0}}, 2: {1: {}}}, 2, [(1, 2)]),
        ([("a", "b"), ("b", "c")], 3, ["ab", "bc"]),
        ({(1, 2), (2, 3), (3, 4)}, 4, [(1, 2), (2, 3), (3, 4)]),
        ([[0, 1], [1, 2]], 3, [(0, 1), (1, 2)]),
        ([[0, 1], [1, 0]], 2, [(0, 1)]),
        ([[0, 0, 2.5], [0, 0, 0], [2.5, 0, 0]], 3, [(0, 2)]),
        ([], 0, []),
    ],
)
def test_plain_containers_are_graphs(source, n_vertices, expected):
    graph = mc.as_graph(source)
    assert (graph.n_vertices, labelled_edges(graph)) == (n_vertices, edges(*expected))
    assert mc.min_vertex_cover(source, loops="conflict").size == (len(expected) + 1) // 2


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"a": "bc"}, "must be a list or a set"),
        ({"source": [1, 2], "target": [2, 3]}, "columns of an edge table"),
        ({"a": {"a": 0, "b": 1}}, "a zero among"),
        ([[0, 5], [5, 0]], "a matrix or two edges"),
        ([(1, 2, 7), (2, 3, 7), (1, 3, 7)], "three edges with weights"),
        ([(1, 2, 7), (2, 3, 7)], "not a pair"),
    ],
)
def test_ambiguous_containers_are_refused(source, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        mc.as_graph(source)


def test_a_result_is_a_clique_and_has_a_short_repr():
    graph = mc.generate.gnp(500, 1)
    result = mc.max_clique(graph)
    assert (mc.is_clique(graph, result), mc.is_clique(graph.complement(), result)) == (True, False)
    assert "18, 19, ... 480 more), size=500, weight=500" in repr(result)
    assert repr(mc.max_clique([(1, 1)])).startswith("Result(vertices=(1,), size=1,")


def test_type_hints_and_help():
    pytest.importorskip("matplotlib")
    for module in (mc, mc.algorithms, mc.generate, mc.plot):
        for value in filter(callable, (getattr(module, name) for name in module.__all__)):
            methods = [
                m for name, m in inspect.getmembers(value, inspect.isfunction) if name[0] != "_"
            ]
            assert all(isinstance(typing.get_type_hints(x), dict) for x in (value, *methods))
    for solve in (mc.max_clique, mc.max_independent_set, mc.min_vertex_cover):
        shown = pydoc.render_doc(solve, renderer=pydoc.plaintext)
        assert "checkpoint_interval: float = 60" in shown.replace("'", "")


def test_plot_is_imported_on_first_use():
    pytest.importorskip("matplotlib")
    code = "import sys, maxclique as mc; assert 'matplotlib' not in sys.modules; mc.plot.draw"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_plots_stay_readable(tmp_path):
    pytest.importorskip("matplotlib")
    graph, _ = mc.generate.planted(1400, 0.3, 20)
    assert mc.plot.draw(graph, mc.max_clique(graph)).axes[1].get_ylim()[1] < 45
    named = [("北京", "Αθήνα"), ("Αθήνα", "\U00013000")]
    mc.plot.save(named, mc.max_clique(named), tmp_path / "p.png")  # A box would give a warning.


def test_output_and_mistaken_paths(cli, tmp_path):
    file, saved = FORMS / "clean.clq", tmp_path / "answer.json"
    assert "use --output" in cli("solve", file, "-o", "out.txt").stderr
    assert "proven optimal" in cli("solve", file, "--output", saved).stdout
    assert json.loads(saved.read_text())["vertices"] == [1, 2, 4, 5]
    for flag in ("--checkpoint", "--output"):
        outcome = cli("solve", file, flag, tmp_path / "missing" / "x")
        assert (outcome.exit_code, outcome.stdout) == (2, "")
        assert f"{flag} cannot write" in outcome.stderr
    assert "would overwrite" in cli("solve", saved, "--output", saved).stderr


def on_a_terminal(arguments, until):
    """What a command shows there. It gets SIGTERM once it has shown `until`."""
    terminal, far_end = os.openpty()
    command, shown = [sys.executable, "-m", "maxclique", *arguments], b""
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=far_end, stderr=far_end, env=environment) as process:
        os.close(far_end)
        while until not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGTERM)
    os.close(terminal)
    return shown


@posix
def test_on_a_terminal(tmp_path):
    mc.write(mc.generate.gnp(500, 0.9), hard := tmp_path / "hard.clq")
    for command, sign in ((["solve"], b"bound"), (["list", "--maximal", "--count"], b"found")):
        assert b"\x1b[?25l" not in on_a_terminal([*command, hard], sign)
    mc.write(mc.Graph.from_edges(np.empty((0, 2), int), 50_000), wide := tmp_path / "wide.clq")
    shown = on_a_terminal(["solve", "--problem", "independent-set", wide], b"search:")
    assert (len(shown) < 1500, b"--output FILE saves them all" in shown) == (True, True)


@posix
def test_one_sigterm_reaches_an_event_loop_once(tmp_path):
    code = """if True:
        import asyncio, signal, sys, maxclique as mc
        async def main():
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, print, "handled")
            sent = []
            def send(_):
                sent or sent.append(signal.raise_signal(signal.SIGTERM))
            graph = mc.generate.gnp(500, 0.9)
            print(mc.max_clique(graph, checkpoint=sys.argv[1], progress=send).status)
            await asyncio.sleep(0.2)
        asyncio.run(main())
    """
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path / "c"], text=True)
    assert printed.split() == ["interrupted", "handled"]


def test_an_error_about_weights_names_the_cure():
    graph = mc.generate.gnp(3, 1)
    with pytest.raises(ValueError, match="a column named weight"):
        mc.max_clique(graph, weight=True)
    with pytest.raises(ValueError, match="weight=True uses"):
        mc.max_clique(mc.as_graph(graph, weight=[1, 2, 3]), weight="weight")
