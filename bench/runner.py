"""Running algorithms on graphs with seeds. Each installation of maxclique has its own process."""

from __future__ import annotations

import json
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import maxclique as mc
from bench.catalogue import BenchError
from bench.context import Context, Instance, beats
from bench.report import Figure
from maxclique._system import kernels

_WORKER = Path(__file__).with_name("worker.py")
_PATIENCE = 60
"""The seconds past twice its limit after which a run is taken to hang."""


class Contender(NamedTuple):
    """An algorithm with its options, in one installation."""

    name: str
    keywords: Mapping[str, Any] = MappingProxyType({})
    """Of the call, which has one thread unless they say otherwise. `give_up_after` stops it after
    that many seconds and `stop_at` at that value, without telling it beforehand. `options` are
    those of its algorithm."""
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
    status: str
    moves_to_best: int | None
    history: list[tuple[float, float]]

    @property
    def is_proven(self) -> bool:
        return self.value == self.bound

    @property
    def time_to_proof(self) -> Figure:
        return Figure(self.seconds, "" if self.is_proven else ">")


def release(context: Context, name: str = "release", /, **keywords: Any) -> Contender:
    if "release" not in context.peers:
        raise BenchError("it needs --peer release=PYTHON")
    return Contender(name, keywords, python=context.peers["release"], isa=kernels.isa())


def _end(worker: subprocess.Popen[str]) -> None:
    with suppress(subprocess.TimeoutExpired):
        worker.communicate(timeout=1)
    worker.kill()
    worker.wait()


class Runner:
    """Makes one run at a time, and checks its answer. After a `BenchError` it can go on."""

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
        reply = self._ask(contender, request, limit)
        if "error" in reply:
            raise BenchError(f"{contender.name} failed on {instance.name}: {reply['error']}")
        value = instance.value_of(reply.pop("indices"), contender.name)
        run = Run(instance.name, contender.name, seed, **reply)
        if value != run.value or beats(instance.problem, value, run.bound):
            claim = f"{run.value} to {run.bound} with a solution of {value}"
            raise BenchError(f"{contender.name} is wrong on {instance.name}: it claims {claim}")
        instance.check(run.value, run.bound, contender.name)
        return run

    def _ask(self, contender: Contender, request: object, limit: float | None) -> Any:
        worker = self._worker(contender)
        assert worker.stdin is not None
        assert worker.stdout is not None
        patience = min(2 * (limit or math.inf) + _PATIENCE, threading.TIMEOUT_MAX)
        guard = threading.Timer(patience, worker.kill)
        started = time.monotonic()
        guard.start()
        try:
            print(json.dumps(request), file=worker.stdin, flush=True)
            return json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            has_hung = time.monotonic() - started >= patience
            _end(self._workers.pop((contender.python, contender.isa)))
            ending = "hung" if has_hung else f"ended with status {worker.returncode}"
            return {"error": f"its process {ending}"}
        finally:
            guard.cancel()
            guard.join()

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
            environment = dict(os.environ)
            if contender.isa:
                environment["MAXCLIQUE_ISA"] = contender.isa
            if contender.python != sys.executable:  # Or it might import this release.
                environment.pop("PYTHONPATH", None)
            self._workers[key] = subprocess.Popen(
                [contender.python, "-P", str(_WORKER)],
                env=environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        return self._workers[key]

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers.values():
            _end(worker)
        self._drop_file()
