"""The options that every command uses to read a graph."""

from __future__ import annotations

import functools
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import click

import maxclique as mc
from maxclique._cli import output
from maxclique._cli.limits import LimitFlags
from maxclique._common.types import Array, Label
from maxclique._formats.registry import FORMATS

_Command = Callable[..., None]

_TINY = 32
_LONGEST_RUN = 200


class Input(NamedTuple):
    file: str
    graph: mc.Graph
    position: int | None = None
    """From 1, if the file holds several graphs."""

    @property
    def name(self) -> str:
        return self.file if self.position is None else f"{self.file}, graph {self.position}"

    def origin(self) -> dict[str, object]:
        """The first fields of a JSON record."""
        return {"file": self.file} | ({} if self.position is None else {"graph": self.position})


class Reader:
    """Reads files with the options that the command was given."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        self._has_failed = False

    def __call__(self, file: str) -> mc.Graph:
        return mc.read(sys.stdin.buffer if file == "-" else file, **self._options)

    def column(self, graph: mc.Graph, name: str, is_number: bool = True) -> Array:
        """A value for each vertex, from the table of vertices."""
        from maxclique._formats import vertex_table
        from maxclique._formats.source import Options

        if name == "weight" and graph.weights is not None:
            return graph.weights
        if (path := self._options.get("vertices")) is None:
            raise ValueError(f"the column {name!r} needs a table of vertices; pass --vertices")
        given = {x: self._options[x] for x in self._options.keys() & ("encoding", "label")}
        return vertex_table.column_of(graph, path, Options(**given), name, is_number)

    def limits(self, graph: mc.Graph, flags: LimitFlags) -> list[mc.Limit] | None:
        numbers = functools.partial(self.column, graph)
        return flags.limits(numbers, functools.partial(numbers, is_number=False))

    def each(self, files: Iterable[str]) -> Iterator[Input]:
        """Every graph of every file. A bad file is reported, and the rest go on."""
        for file in files:
            try:
                graphs = mc.read_all(sys.stdin.buffer if file == "-" else file, **self._options)
                yield from _numbered(file, graphs)
            except output.USER_ERRORS as error:
                self.report(error)

    def in_runs(self, files: Iterable[str]) -> Iterator[list[Input]]:
        """`each`, with tiny graphs of a stream together.

        Taking many through one step at a time keeps its code in the cache, which halves the time.
        """
        for file in files:
            run: list[Input] = []
            for given in self.each([file]):
                is_tiny = given.position and given.graph.n_vertices <= _TINY
                if run and (not is_tiny or len(run) == _LONGEST_RUN):
                    yield run
                    run = []
                if is_tiny:
                    run.append(given)
                else:
                    yield [given]
            if run:
                yield run

    def report(self, error: BaseException) -> None:
        output.complain(error)
        self._has_failed = True

    def exit_if_failed(self) -> None:
        if self._has_failed:
            raise click.exceptions.Exit(output.BAD_INPUT)


def _numbered(file: str, graphs: Iterator[mc.Graph]) -> Iterator[Input]:
    if (first := next(graphs, None)) is None:
        return
    try:
        second = next(graphs, None)
    except output.USER_ERRORS:
        yield Input(file, first, 1)
        raise
    if second is None:
        yield Input(file, first)
        return
    for position, graph in enumerate(chain((first, second), graphs), 1):
        yield Input(file, graph, position)


def _name_or_position(text: str) -> int | str:
    return int(text) if text.strip().isdecimal() else output.as_typed(text.strip())


def _parse_columns(
    _: click.Context, __: click.Parameter, text: str | None
) -> list[int | str] | None:
    return None if text is None else list(map(_name_or_position, text.split(",")))


_LIMIT = {"type": click.IntRange(min=1), "metavar": "N", "help": "Raise or lower this input limit."}
_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {
        "type": click.Choice(list(FORMATS), case_sensitive=False),
        "metavar": "NAME",
        "help": f"One of {', '.join(FORMATS)}. [default: by content]",
    },
    "header": {"help": "Whether the first row of a table is a header."},
    "columns": {
        "metavar": "A,B",
        "callback": _parse_columns,
        "help": "The ends' columns, by name or by position from 0.",
    },
    "encoding": {"metavar": "NAME", "help": "For text other than UTF-8, UTF-16 and Windows-1252."},
    "directed": {
        "type": click.Choice(["either", "both"]),
        "help": "The directions that make an edge.",
    },
    "at_least": {"type": float, "metavar": "X", "help": "An edge needs at least this score."},
    "at_most": {"type": float, "metavar": "X", "help": "An edge needs at most this score."},
    "absolute": {"is_flag": True, "help": "Compare the absolute value of the score."},
    "score": {
        "type": _name_or_position,
        "metavar": "NAME",
        "help": "The column or edge attribute with the scores, if there are several.",
    },
    "vertices": {
        "metavar": "FILE",
        "help": "A table of vertices: adds isolated ones, and weights from its column weight.",
    },
    "sheet": {"type": _name_or_position, "metavar": "NAME", "help": "The sheet of a workbook."},
    "label": {
        "type": output.as_typed,
        "metavar": "NAME",
        "help": "The vertex attribute to use for labels.",
    },
    "max_vertices": _LIMIT,
    "max_edges": _LIMIT,
    "max_line_length": _LIMIT,
}


def reads_graphs(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the reading options to a command, and passes them on in the `Reader` named `read`."""

    @functools.wraps(command)
    def with_reader(**arguments: Any) -> None:
        given = {name: value for name in _OPTIONS if (value := arguments.pop(name)) is not None}
        command(read=Reader(given), **arguments)

    for name in reversed(_OPTIONS):
        reading_option(name)(with_reader)
    return with_reader


def reading_option(name: str, flag: str = "", **changes: Any) -> Callable[[_Command], _Command]:
    usual = "--header/--no-header" if name == "header" else "--" + name.replace("_", "-")
    return click.option(flag or usual, default=None, **_OPTIONS[name] | changes)


def split_labels(text: str) -> list[str]:
    """Labels separated by blanks or commas. One that holds either is a JSON string."""
    words = re.findall(r'"(?:[^"\\]|\\.)*+"|[^\s,]+', output.as_typed(text))
    return [
        json.loads(word) if len(word) > 1 and word[0] == word[-1] == '"' else word for word in words
    ]


def find_labels(graph: mc.Graph, written: list[Any]) -> list[Label]:
    """The graph's labels that are written like these. Unknown ones stay as they are."""
    if isinstance(graph.labels, range):
        return [int(x) if isinstance(x, str) and x.isdecimal() else x for x in written]
    by_text = {str(label): label for label in graph.labels}
    return [by_text.get(str(x), x) for x in written]


def parse_labels(graph: mc.Graph, text: str | None) -> list[Label] | None:
    return None if text is None else find_labels(graph, split_labels(text))
