"""The limits of the machine, and inputs that are made to stall or swamp a reader."""

import gzip
import os
import runpy
import subprocess
import sys

import pytest
from support import read

import maxclique as mc
from maxclique._system import cgroups, kernels, memory
from maxclique._system.cgroups import usable_cpus

MIB = 1 << 20


@pytest.fixture
def groups(tmp_path, monkeypatch):
    def lay_out(membership, files):
        for name, content in {"cgroup": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(content))
        cgroups.cpu_quota.cache_clear()

    monkeypatch.setattr(cgroups, "_ROOT", str(tmp_path))
    monkeypatch.setattr(cgroups, "_MEMBERSHIP", str(tmp_path / "cgroup"))
    yield lay_out
    cgroups.cpu_quota.cache_clear()


def test_nested_groups_of_version_2(groups):
    files = {
        "job/memory.max": 100 * MIB,
        "job/memory.current": 70 * MIB,
        "job/memory.stat": f"anon 1\nactive_file {4 * MIB}\ninactive_file {6 * MIB}\n",
        "job/cpu.max": "50000 100000",
        "job/step/memory.max": "max",
        "job/step/cpu.max": "max 100000",
    }
    groups("0::/job/step\n", files)
    assert (memory.available(), usable_cpus()) == (40 * MIB, 1)


def test_groups_of_version_1_in_a_container(groups):
    files = {
        "memory/memory.limit_in_bytes": 100 * MIB,
        "memory/memory.usage_in_bytes": 70 * MIB,
        "memory/memory.stat": "total_active_file 0\ntotal_inactive_file 0\n",
        "cpu/cpu.cfs_quota_us": 250_000,
        "cpu/cpu.cfs_period_us": 100_000,
    }
    groups("4:memory:/host/box\n3:cpu,cpuacct:/host/box\n", files)
    assert (memory.available(), cgroups.cpu_quota()) == (30 * MIB, 3)


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address limit that is enforced")
@pytest.mark.parametrize(
    ("arguments", "stdin"),
    [
        (["generate", "planted", "2000000000", "0", "1000000000"], b""),
        (["generate", "planted", "2000000", "0", "100000"], b""),
        (["info", "-"], b"p edge 199000000 0\n"),
    ],
)
def test_an_address_limit_gives_the_size(arguments, stdin):
    limited = ["sh", "-c", 'ulimit -v 2000000 && OPENBLAS_NUM_THREADS=1 exec "$@"', "sh"]
    if "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("AddressSanitizer reserves terabytes of addresses")
    command = [*limited, sys.executable, "-m", "maxclique", *arguments]
    done = subprocess.run(command, input=stdin, capture_output=True)
    assert (done.returncode, b"is available" in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    "unit", ["---|", " ", "\t", "1", "#", '"', "<!", "c\n", "\n", "{", "|", "/*"]
)
def test_repetition_cannot_stall_detection(unit):
    """With backtracking, these would take hours."""
    with pytest.raises(mc.GraphFormatError):
        read(unit * (60_000 // len(unit)) + 'x\n"never closed')


@pytest.mark.parametrize("head", [b"p edge 2 1\n", b"a b\nb c\n", b"<graphml>", b"graph [\n"])
def test_an_archive_must_yield_edges(head):
    with pytest.raises(mc.GraphFormatError, match="passes the limit of 128 MiB"):
        read(gzip.compress(head) + gzip.compress(b"\n" * MIB) * 200)


@pytest.mark.parametrize(
    ("start", "item"),
    [
        ("<graphml><graph>", '<node id="{}"/>'),
        ("graph [\n", "node [ id {} ]\n"),
        (":~~?@????\n", ""),
    ],
)
def test_limits_hold_before_the_end_is_parsed(start, item):
    with pytest.raises(mc.GraphFormatError, match="above the limit of 5"):
        read(start + "".join(map(item.format, range(9))), max_vertices=5)


@pytest.mark.parametrize("is_fast", [False, True])
def test_avx512_is_chosen_only_where_it_keeps_the_clock(monkeypatch, is_fast):
    monkeypatch.delenv("MAXCLIQUE_ISA", raising=False)
    monkeypatch.setattr(kernels.cpu, "has_fast_avx512", lambda: is_fast)
    chosen = runpy.run_path(kernels.__file__)["isa"]()
    assert (chosen == "avx512") == (is_fast and "avx512" in kernels.RUNNABLE)
