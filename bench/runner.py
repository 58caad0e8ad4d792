"""Running algorithms on graphs with seeds. Each installation of maxclique has its own process."""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import maxclique as mc
from bench.context import Context, Instance
from bench.report import Figure
from maxclique._system import kernels

_WORKER = Path(__file__).with_name("worker.py")


class Contender(NamedTuple):
    """An algorithm with its options, in one installation."""

    name: str
    keywords: Mapping[str, Any] = MappingProxyType({})
    """Of the call, which has one thread unless they say otherwise. `give_up_after` stops it after
    that many seconds, without telling it beforehand."""
    without: tuple[str, ...] = ()
    """The rules and engines that its plan goes without."""
    python: str = sys.executable
    isa: str = ""


class Run(NamedTuple):
    graph: str
    algorithm: str
    seed: int
    value: float
    bound: float
    seconds: float
    cpu_seconds: float
    nodes: int
    moves: int
    found_at: float
    """The seconds to its best value."""
    efforts: dict[str, dict[str, float]]
    """`Stats.engines`, if that release has it."""

    @property
    def is_proven(self) -> bool:
        return self.value == self.bound

    @property
    def time_to_proof(self) -> Figure:
        return Figure(self.seconds, "" if self.is_proven else ">")


def release(context: Context, name: str = "release", **keywords: Any) -> Contender:
    if "release" not in context.peers:
        raise SystemExit("this suite needs --peer release=PYTHON")
    return Contender(name, keywords, python=context.peers["release"], isa=kernels.isa())


class Runner:
    """Makes one run at a time, and checks its answer against the known one."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._workers: dict[tuple[str, str], subprocess.Popen[str]] = {}
        self._saved: tuple[Instance, Path] | None = None
        self._n_saved = 0

    def run(
        self,
        contender: Contender,
        instance: Instance,
        seed: int = 0,
        limit: float | None = None,
        *,
        extension: str = "pickle",
        calls: int = 1,
    ) -> Run:
        """With another extension, the time includes reading such a file. It is that of one call."""
        keywords = {"threads": 1, "weight": instance.is_weighted, "time_limit": limit, "seed": seed}
        request = {
            "file": str(self._file_of(instance, extension)),
            "function": instance.solver().__name__,
            "keywords": {**keywords, **contender.keywords},
            "without": contender.without,
            "calls": calls,
        }
        worker = self._worker(contender)
        assert worker.stdin is not None
        assert worker.stdout is not None
        print(json.dumps(request), file=worker.stdin, flush=True)
        if not (reply := worker.stdout.readline()):
            raise SystemExit(f"{contender.name} failed on {instance.name}; its error is above")
        run = Run(instance.name, contender.name, seed, **json.loads(reply))
        instance.check(run.value, run.bound, contender.name)
        return run

    def _file_of(self, instance: Instance, extension: str) -> Path:
        if self._saved and self._saved[0] is instance and self._saved[1].suffix[1:] == extension:
            return self._saved[1]
        self._drop_file()
        self._n_saved += 1  # A worker knows the graph that it holds by the file's name.
        file = self._scratch / f"run-{self._n_saved}.{extension}"
        if extension == "pickle":
            file.write_bytes(pickle.dumps(instance.graph))
        else:
            mc.write(instance.graph, file)
        self._saved = instance, file
        return file

    def _drop_file(self) -> None:
        if self._saved:
            self._saved[1].unlink()
        self._saved = None

    def _worker(self, contender: Contender) -> subprocess.Popen[str]:
        if (key := (contender.python, contender.isa)) not in self._workers:
            self._workers[key] = subprocess.Popen(
                [contender.python, "-P", str(_WORKER)],
                env={**os.environ, "MAXCLIQUE_ISA": contender.isa} if contender.isa else None,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        return self._workers[key]

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers.values():
            worker.communicate()
        self._drop_file()
