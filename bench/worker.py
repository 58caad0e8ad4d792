"""Answers the runner's requests, one line of JSON each, in any release of maxclique.

It is run as a script by that release's interpreter, so it imports nothing from `bench`.
"""

from __future__ import annotations

import json
import pickle
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import maxclique as mc

_STEPS = ("rules", "engines", "later_rules", "later_engines")


def _lacking(algorithm: str, names: list[str]) -> mc.algorithms.Algorithm:
    """The algorithm without these rules and engines."""
    whole = mc.algorithms.REGISTRY[algorithm]
    plan = whole()._plan()
    kept: dict[str, Any] = {
        field: tuple(step for step in getattr(plan, field) if step.name not in names)
        for field in _STEPS
    }
    if plan.opening and plan.opening.name in names:
        kept["opening"] = None
    kind = type(whole.__name__, (whole,), {"_plan": lambda _: plan._replace(**kept)})
    made: mc.algorithms.Algorithm = kind()
    return made


def _describe(result: mc.Result) -> dict[str, Any]:
    stats = result.stats
    efforts = getattr(stats, "engines", {})
    return {
        "value": result.weight,
        "bound": result.lower_bound if result.problem == "vertex-cover" else result.upper_bound,
        "nodes": stats.nodes,
        "moves": stats.moves,
        "found_at": stats.history[-1][0] if stats.history else 0.0,
        "status": result.status,
        "moves_to_best": getattr(stats, "moves_to_best", None),
        "history": stats.history,
        "indices": result.indices.tolist(),
        "efforts": {name: dict(effort) for name, effort in efforts.items()},
    }


def _answer(request: dict[str, Any], kept: dict[str, mc.Graph]) -> dict[str, Any]:
    file, keywords, calls = request["file"], request["keywords"], request["calls"]
    if seconds := keywords.pop("give_up_after", None):
        keywords["progress"] = lambda progress: progress.seconds > seconds
    if (enough := keywords.pop("stop_at", None)) is not None:
        sign = -1 if request["function"] == "min_vertex_cover" else 1
        keywords["progress"] = lambda progress: sign * progress.best >= sign * enough
    if options := keywords.pop("options", None):
        keywords["algorithm"] = mc.algorithms.REGISTRY[keywords["algorithm"]](**options)
    if request["without"]:
        keywords["algorithm"] = _lacking(keywords.get("algorithm", "auto"), request["without"])
    if (is_pickled := file.endswith(".pickle")) and file not in kept:
        kept.clear()
        kept[file] = pickle.loads(Path(file).read_bytes())
    solve = getattr(mc, request["function"])
    started, cpu_started = time.perf_counter(), time.process_time()
    for _ in range(calls):
        result = solve(kept[file] if is_pickled else mc.read(file), **keywords)
    times = {
        "seconds": (time.perf_counter() - started) / calls,
        "cpu_seconds": (time.process_time() - cpu_started) / calls,
    }
    return times | _describe(result)


def main() -> None:
    kept: dict[str, mc.Graph] = {}
    for line in sys.stdin:
        try:
            reply = _answer(json.loads(line), kept)
        except Exception as error:
            reply = {"error": str(error) or type(error).__name__}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):  # The runner was stopped.
        main()
