"""Where the answers of `solve` go, and how they look."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import click

import maxclique as mc
from maxclique._cli import output
from maxclique._cli.inputs import Input
from maxclique._system.atomic import check_folder_of, replacing

ENDINGS = {
    "optimal": "proven optimal",
    "cutoff": "proven: nothing reaches the cutoff",
    "time_limit": "not proven: time limit",
    "iteration_limit": "not proven: iteration limit",
    "target_reached": "not proven: target reached",
    "interrupted": "not proven: interrupted",
}
_MOST_CHARACTERS_ON_A_TERMINAL = 800
SHORTENED = "more; --output FILE saves them all"


def require_writable(flag: str, path: str, inputs: Iterable[str]) -> None:
    """A mistake should show before the search, not after it."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise click.UsageError(f"{flag} needs the name of a file, not {path!r}")
    if os.path.exists(path) and not os.path.isfile(path):
        return
    if os.path.exists(path) and any(
        os.path.exists(x) and os.path.samefile(x, path) for x in inputs
    ):
        raise click.UsageError(f"{flag} would overwrite the input in {path!r}")
    try:
        check_folder_of(path)
    except OSError as error:
        raise click.UsageError(f"{flag} cannot write to {path!r}: {error.strerror}") from None


class Answers:
    def __init__(
        self, as_json: bool, weighted: bool, terms: dict[str, object], saved: IO[bytes] | None
    ) -> None:
        self._terms = terms  # What a JSON record needs for its run to be repeated.
        self._as_json = as_json
        self._weighted = weighted
        self._saved = saved
        self._count = 0

    def add(self, solved: list[tuple[Input, mc.Result]]) -> None:
        if self._as_json and self._saved is None:
            output.say_json(
                *[given.origin() | result.to_dict() | self._terms for given, result in solved]
            )
            return
        output.say_lines([line for each in solved for line in self._add_one(*each)])

    def _add_one(self, given: Input, result: mc.Result) -> list[str]:
        """Returns the lines to print."""
        if self._as_json:
            lines = [output.as_json(given.origin() | result.to_dict() | self._terms)]
        else:
            labels = output.show_labels(result.vertices)
            if self._saved is None and sys.stdout.isatty():
                labels = _shortened(labels, result)
            lines = self._report(given, result, labels)
        if self._saved is not None:
            self._saved.write("".join(output.printable(line) + "\n" for line in lines).encode())
            lines = self._report(given, result, None)
        self._count += 1
        return lines

    def _report(self, given: Input, result: mc.Result, labels: str | None) -> list[str]:
        graph, stats, ending = given.graph, result.stats, f" ({ENDINGS[result.status]})"
        rows: dict[str, object] = {
            "graph": f"{given.name} ({graph.n_vertices:,} vertices, {graph.n_edges:,} edges)",
            result.problem: f"{result.size}{'' if self._weighted else ending}",
        }
        if self._weighted:
            rows["weight"] = f"{result.weight}{ending}"
        if not result.optimal:
            rows["bounds"] = f"the optimum is from {result.lower_bound} to {result.upper_bound}"
        if labels is not None:
            rows["vertices"] = labels
        rows["search"] = (
            f"{result.seconds:.3f} s, {stats.nodes:,} nodes, {stats.moves:,} moves "
            f"({result.algorithm}, {stats.isa})"
        )
        return [""] * bool(self._count) + output.table_lines(rows)


def _shortened(labels: str, result: mc.Result) -> str:
    """So that the verdict above stays on the screen."""
    if len(labels) <= _MOST_CHARACTERS_ON_A_TERMINAL:
        return labels
    shown = result.size * _MOST_CHARACTERS_ON_A_TERMINAL // (2 * len(labels))
    return (
        f"{output.show_labels(result.vertices[:shown])} ... ({result.size - shown:,} {SHORTENED})"
    )


@contextmanager
def collecting(
    path: str | None, as_json: bool, weighted: bool, terms: dict[str, object]
) -> Iterator[Answers]:
    """The file is replaced at the end, however that comes, and only if there is an answer."""
    if path is None:
        yield Answers(as_json, weighted, terms, None)
        return
    with tempfile.SpooledTemporaryFile(1 << 24) as saved:
        try:
            as_json |= path.lower().endswith((".json", ".jsonl"))
            yield Answers(as_json, weighted, terms, saved)
        finally:
            if saved.tell():
                _save(saved, path)


def _save(answers: IO[bytes], path: str) -> None:
    try:
        answers.seek(0)
        with replacing(path) as stream:
            shutil.copyfileobj(answers, stream)
    except OSError as error:
        answers.seek(0)
        for line in answers:
            output.say(line.decode().rstrip("\n"))
        cause = f"{error.strerror} (not saved, so the answers were printed)"
        raise OSError(error.errno, cause, path) from None
