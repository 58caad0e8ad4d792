"""What differs between platforms: encodings, open files, pipes, free memory and the GIL."""

import errno
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Barrier

import networkx as nx
import pytest

import maxclique as mc
from maxclique._checkpoint import file as checkpoint_file
from maxclique._system import atomic, cgroups, memory

COMMAND = [sys.executable, "-m", "maxclique"]
C_LOCALE = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture
def friends(tmp_path):
    (path := tmp_path / "friends.csv").write_text("source,target\nZoë,Юля\nЮля,Al\n", "utf-8")
    return path


def run(*arguments, **keywords):
    return subprocess.run([*COMMAND, *arguments], env=C_LOCALE, check=True, **keywords).stdout


def test_answers_are_utf8_whatever_the_locale(friends, tmp_path):
    with open(answer := tmp_path / "answer", "wb") as redirected:
        run("solve", friends, "--containing", "Zoë", stdout=redirected)
    assert "Zoë Юля" in answer.read_text("utf-8")
    assert run("verify", friends, answer, capture_output=True).startswith(b"valid")
    assert "Zoë Юля" in run("list", friends, capture_output=True).decode()


@pytest.mark.parametrize("page", ["utf-8", "cp437", "cp850", "cp866"])
def test_an_answer_as_powershell_redirects_it(cli, friends, tmp_path, page):
    printed = cli("solve", friends, "--containing", "Zoë").stdout_bytes
    (answer := tmp_path / "answer").write_text(printed.decode(page), "utf-16")
    assert cli("verify", friends, answer).stdout.startswith("valid")


@pytest.mark.parametrize("command", [["list", "--maximal"], ["convert", "-"], ["solve", "--json"]])
def test_a_closed_pipe_ends_quietly(tmp_path, command):
    mc.write(mc.generate.gnp(300, 0.5), path := tmp_path / "g.clq")
    arguments = [*COMMAND, command[0], path, *command[1:]]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, env=C_LOCALE, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(120)) == (b"", 0)


@contextmanager
def held_open(path):
    """By another process on Windows. Elsewhere an open file can be replaced, so that is faked."""
    if sys.platform == "win32":
        code = "import sys; file = open(sys.argv[1]); print(flush=True); sys.stdin.read()"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-c", code, path], **pipes) as holder:
            holder.stdout.readline()
            yield
        return
    replace = os.replace

    def refuse(source, target):
        if os.path.realpath(target) == os.path.realpath(path):
            raise PermissionError(errno.EACCES, "Access is denied", source)
        replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", refuse)
        yield


def test_an_answer_that_cannot_be_saved_is_printed(cli, friends, tmp_path):
    (saved := tmp_path / "answer").write_text("old")
    with held_open(saved):
        outcome = cli("solve", friends, "--containing", "Zoë", "--output", saved)
    assert (outcome.exit_code, "Zoë Юля" in outcome.stdout) == (2, True)
    assert "open in another program? (not saved" in outcome.stderr
    assert (saved.read_text(), len(os.listdir(tmp_path))) == ("old", 2)


def test_a_file_that_is_let_go_in_time_is_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "g.clq").write_text("old")
    (holder := held_open(path)).__enter__()
    monkeypatch.setattr(atomic.time, "sleep", lambda _: holder.__exit__(None, None, None))
    mc.write([(1, 2)] * 3, path)
    assert mc.read(path).n_edges == 1


def test_a_checkpoint_that_is_held_open_keeps_its_progress(tmp_path):
    graph, path = mc.generate.gnp(150, 0.8), tmp_path / "c"
    assert not mc.max_clique(graph, checkpoint=path, max_iterations=1).optimal
    with held_open(path), pytest.warns(RuntimeWarning, match=r"progress is kept in .*c\.new"):
        whole = mc.max_clique(graph, checkpoint=path)
    resumed = mc.max_clique(graph, checkpoint=path, max_iterations=1)
    assert (resumed.size, resumed.optimal, os.listdir(tmp_path)) == (whole.size, True, ["c"])
    os.replace(path, f"{path}{checkpoint_file.SPARE}")
    assert not mc.max_clique(graph, checkpoint=path, max_iterations=1).optimal


def test_free_memory_is_known_without_proc(monkeypatch, tmp_path):
    """Wine shows the /proc of Linux, which Windows and macOS do not have."""
    monkeypatch.setattr(memory, "_stated_bytes", lambda *_: None)
    monkeypatch.setattr(cgroups, "_MEMBERSHIP", str(tmp_path / "none"))
    assert 1 << 26 < memory.available() < 1 << 47
    with pytest.raises(MemoryError, match="is available"):
        memory.require(1 << 50, "a test")


def test_every_module_leaves_the_gil_as_it_is():
    code = """if True:
        import importlib, pkgutil, sys, maxclique._core as core
        from maxclique._system.kernels import BUILDS, RUNNABLE
        names = [found.name for found in pkgutil.walk_packages(core.__path__, "maxclique._core.")]
        for name in names:
            if name.split(".")[2] not in set(BUILDS) - set(RUNNABLE):
                importlib.import_module(name)
        print(len(names) > 50, getattr(sys, "_is_gil_enabled", lambda: True)())
    """
    printed = subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True)
    assert printed.split() == ["True", str(not sysconfig.get_config_var("Py_GIL_DISABLED"))]


def test_eight_threads_share_one_graph():
    network = nx.relabel_nodes(nx.gnp_random_graph(70, 0.4, 1), str)
    maximal = set(map(frozenset, nx.find_cliques(network)))
    with_first = max(len(clique) for clique in maximal if "0" in clique)
    apart = max(map(len, nx.find_cliques(nx.complement(network))))
    together = Barrier(8)

    def work(graph):
        together.wait(60)
        found = mc.max_clique(graph, containing=["0"], threads=2).size
        listed = set(map(frozenset, mc.maximal_cliques(graph)))
        return found, listed, mc.max_independent_set(graph).size, mc.count_cliques(graph, 2)

    with ThreadPoolExecutor(8) as pool:
        for _ in range(10):  # A new graph has nothing cached.
            answers = list(pool.map(work, [mc.as_graph(network)] * 8))
            assert answers == [(with_first, maximal, apart, network.size())] * 8
