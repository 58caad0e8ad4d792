"""A graph's problem as an integer program, for other solvers. These formats are only written."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module

from maxclique.graph import Graph

MODELS = ("lp", "mps", "opb")
PROBLEMS = ("clique", "independent-set", "vertex-cover")


def encode(format: str, graph: Graph, problem: str | None, is_weighted: bool) -> Iterator[bytes]:
    from maxclique._models.program import program_of

    if problem not in (None, *PROBLEMS):
        raise ValueError(f"problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
    program = program_of(graph, problem or "clique", is_weighted)
    return map(str.encode, import_module(f"{__name__}.{format}").write(program))
