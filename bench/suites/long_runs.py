"""Checkpoints and the cluster."""

from __future__ import annotations

import json
import logging
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import maxclique as mc
from bench.context import Context
from bench.local_cluster import LocalProcesses
from bench.report import Report


def _kill_repeatedly(file: Path, checkpoint: Path, span: float) -> tuple[int, dict[str, Any]]:
    command = [
        sys.executable,
        "-m",
        "maxclique",
        "solve",
        "--json",
        "--threads=1",
        str(file),
        f"--checkpoint={checkpoint}",
        "--checkpoint-interval=0.05",
    ]
    rng, kills = random.Random(0), 0
    while True:
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            try:
                output = process.communicate(
                    timeout=0.2 + rng.uniform(0, span) if kills < 20 else None
                )[0]
                return kills, json.loads(output)
            except subprocess.TimeoutExpired:
                process.kill()
                kills += 1


def resume(context: Context) -> Report:
    """One proof whole, in ten slices, and killed at twenty random moments."""
    report = Report()
    for instance in context.instances(["sanr400_0.7"]):
        whole, folder = instance.solve(threads=1), Path(tempfile.mkdtemp(dir=context.scratch))
        slices: list[mc.Result] = []
        while not slices or not slices[-1].optimal:
            limit = whole.seconds / 10 if len(slices) < 9 else None
            slices.append(instance.solve(threads=1, time_limit=limit, checkpoint=folder / "sliced"))
        kills, answer = _kill_repeatedly(
            context.dimacs_file(instance.graph), folder / "killed", whole.seconds / 12
        )
        instance.check(answer["size"], answer["upper_bound"], "the killed search")
        nodes = sum(part.stats.nodes for part in slices)
        report.add(
            {
                "graph": instance.name,
                "nodes": whole.stats.nodes,
                "slices": len(slices),
                "their nodes": nodes,
                "extra, %": 100 * nodes / whole.stats.nodes - 100,
                "kills": kills,
                "value after them": answer["size"],
                "status": answer["status"],
                "nodes of the last run": answer["stats"]["nodes"],
            }
        )
    return report


def cluster(context: Context) -> Report:
    """A real scheduler and two one-thread worker processes, against one thread."""
    report = Report()
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with LocalProcesses(workers=2) as processes:
        for instance in context.instances(["C250.9", "p_hat700-3"]):
            alone, spread = (
                instance.solve(threads=1),
                instance.solve(threads=1, client=processes.client),
            )
            report.add(
                {
                    "graph": instance.name,
                    "value": spread.size,
                    "status": spread.status,
                    "one thread": alone.seconds,
                    "two workers": spread.seconds,
                    "one / two": alone.seconds / spread.seconds,
                }
            )
    return report
