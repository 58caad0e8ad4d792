"""What a host program can rely on."""

import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from interrupting import ctrl_c_in_a_kernel, default_ctrl_c
from support import turn

import maxclique as mc
from maxclique.algorithms import REGISTRY, Auto, Mcs

HARD = mc.generate.gnp(600, 0.9)
MEDIUM = mc.generate.gnp(200, 0.7)


def helpers():
    return [thread for thread in threading.enumerate() if thread.name == "maxclique"]


@pytest.mark.parametrize("n", [0, 1, 100, 5000])
def test_64_threads_on_an_edgeless_graph(n, monkeypatch):
    turn(monkeypatch, solo_seconds=0)
    graph = mc.Graph.from_edges([], n)
    assert mc.max_clique(graph, threads=64).size == min(n, 1)
    assert mc.max_independent_set(graph, threads=64).size == n


def test_64_threads_on_a_real_proof_leave_none_behind():
    assert mc.max_clique(MEDIUM, threads=64).size == mc.max_clique(MEDIUM, threads=1).size
    assert not helpers()


def test_a_small_call_starts_no_thread(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("started a thread"))
    turn(monkeypatch, solo_seconds=60)
    assert mc.max_clique(mc.generate.gnp(50, 0.5), threads=8).optimal


def test_no_thread_starts_just_before_the_deadline(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("started a thread"))
    assert mc.max_clique(HARD, threads=8, time_limit=0.01).status == "time_limit"


def test_a_search_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    turn(monkeypatch, solo_seconds=0)
    assert mc.max_clique(MEDIUM, threads=4).optimal


def test_eight_callers_share_one_graph():
    def solve(seed):
        return mc.max_clique(MEDIUM, threads=1, seed=seed).vertices

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(solve, range(16))) == list(map(solve, range(16)))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_a_call_in_another_process(method):
    expected = mc.max_clique(MEDIUM, threads=2).size
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert pool.submit(mc.max_clique, MEDIUM, threads=2).result().size == expected


def test_1500_levels_on_a_small_stack():
    from maxclique._core.control import SearchControl
    from maxclique._system import kernels

    parts = np.arange(3000) // 2
    graph, sizes = mc.as_graph(parts[:, None] != parts), []

    def search():
        for algorithm in (Auto(local_search=False), Mcs(ils=False), "carraghan-pardalos", "dcl"):
            sizes.append(mc.max_clique(graph, algorithm=algorithm, target=1500).size)
        sizes.append(len(next(mc.maximal_cliques(graph))))
        # `auto` never needs to branch here, so its prover is driven directly.
        control = SearchControl()
        control.open(3000, target=1500)
        root = np.empty(0, np.int32), np.arange(3000, dtype=np.int32), None
        kernels.prover.Prover(graph._storage.rows, control, False).run(root, 10**6, False)
        sizes.append(control.best)

    previous = threading.stack_size(256 * 1024)
    try:
        thread = threading.Thread(target=search)
        thread.start()
    finally:
        threading.stack_size(previous)
    thread.join()
    assert sizes == [1500] * 6


@pytest.mark.parametrize("threads", [1, 4])
def test_a_callback_that_raises(threads):
    with pytest.raises(ZeroDivisionError):
        mc.max_clique(HARD, threads=threads, progress=lambda _: 1 / 0)
    assert not helpers()


@pytest.mark.parametrize("algorithm", [*REGISTRY, Auto(local_search=False)], ids=str)
def test_ctrl_c_in_local_search_and_proof(algorithm):
    with ctrl_c_in_a_kernel(), pytest.raises(mc.Interrupted) as caught:
        mc.max_clique(HARD, algorithm=algorithm, time_limit=60, threads=3)
    result = caught.value.result
    assert (result.status, mc.is_clique(HARD, result.vertices)) == ("interrupted", True)
    assert result.size < result.upper_bound
    assert not helpers()


@pytest.mark.parametrize("function", ["_acquire_restore", "_release_save", "notify_all", "start"])
def test_ctrl_c_inside_the_threading_module(function):
    def strike(frame, event, _):
        if event == "call" and frame.f_code.co_name == function:
            sys.setprofile(None)
            signal.raise_signal(signal.SIGINT)

    with default_ctrl_c():
        sys.setprofile(strike)
        with pytest.raises(mc.Interrupted):
            mc.max_clique(HARD, threads=3, time_limit=30)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert not helpers()


def test_ctrl_c_in_ordering():
    graph = mc.generate.hamming(13, 6)
    with default_ctrl_c(), pytest.raises(mc.Interrupted) as caught:
        # The first snapshot comes while MCS is still ordering.
        mc.max_clique(
            graph, algorithm=Mcs(ils=False), progress=lambda _: signal.raise_signal(signal.SIGINT)
        )
    assert caught.value.result.stats.iterations == 0


def test_ctrl_c_in_reading():
    class Endless(io.RawIOBase):
        def read(self, size):
            if next(reads) == 5:
                signal.raise_signal(signal.SIGINT)
            return b"1 2\n" * (size // 4)

    reads = iter(range(6))
    with default_ctrl_c(), pytest.raises(KeyboardInterrupt):
        mc.read(Endless(), max_edges=200_000_000)


def test_ctrl_c_in_listing():
    with ctrl_c_in_a_kernel(), pytest.raises(KeyboardInterrupt):
        mc.count_maximal_cliques(HARD)
    with ctrl_c_in_a_kernel(), pytest.raises(KeyboardInterrupt):
        next(mc.maximal_cliques(HARD, min_size=70))


def test_import_and_solve_load_no_optional_library():
    code = (
        "import sys, numpy, maxclique; maxclique.max_clique(numpy.ones((3, 3)));"
        "print({'click', 'rich', 'networkx', 'scipy', 'matplotlib', 'dask'} & {*sys.modules})"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True, env=os.environ).strip()
        == "set()"
    )
