"""Every write that fails ends with status 2 and one line."""

import os
import subprocess
import sys

import pytest

import maxclique as mc

resource = pytest.importorskip("resource")


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    "command",
    [
        "generate gnp 100 0.5",
        "convert g.clq -",
        "convert g.clq out.lp",
        "solve --json --problem vertex-cover g.clq",
        "solve --problem vertex-cover g.clq",
        "list --json --maximal g.clq",
        "--help",
    ],
)
def test_a_full_disk(tmp_path, command, unbuffered):
    mc.write([(v, v + 1) for v in range(400)], tmp_path / "g.clq")
    with open(tmp_path / "printed", "wb") as printed:
        ended = subprocess.run(
            [sys.executable, "-B", "-m", "maxclique", *command.split()],
            cwd=tmp_path,
            env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
            stdout=printed,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (256, 256)),
        )
    assert (ended.returncode, ended.stderr[:6], ended.stderr.count("\n")) == (2, "error:", 1)
    assert sorted(os.listdir(tmp_path)) == ["g.clq", "printed"]
