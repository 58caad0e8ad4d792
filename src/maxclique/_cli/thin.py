"""`maxclique thin`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click
import numpy as np

import maxclique as mc
from maxclique._cli import answers, output
from maxclique._cli.inputs import reading_option
from maxclique._cli.limits import LimitFlags, takes_limits
from maxclique._cli.live import LiveLine
from maxclique._common.types import Array, Indices
from maxclique._formats import checked_options
from maxclique._formats.source import Options
from maxclique._points import from_points
from maxclique._points.containers import latitude_first, place_columns
from maxclique._points.metrics import METRICS
from maxclique._points.values import RowError
from maxclique._system.atomic import replacing

if TYPE_CHECKING:
    from maxclique._tables.table import Table

_OF_WORDS = ("hamming", "levenshtein", "jaccard", "tanimoto")
_CONTROL_CHARACTERS = re.compile(r"(?:(?!\r+\n)[\0-\x08\x0b-\x1f\x7f-\x9f])+")


@click.command()
@click.argument("file", metavar="TABLE")
@click.option(
    "--distance",
    type=click.FloatRange(min=0),
    required=True,
    metavar="X",
    help="Kept rows are more than this apart. For places it is in kilometres.",
)
@reading_option(
    "columns",
    "--coordinates",
    help="The columns to measure, by name or by position from 0. [default: latitude, longitude]",
)
@click.option(
    "--metric",
    type=click.Choice(list(METRICS)),
    help="[default: haversine for latitude and longitude, and otherwise euclidean]",
)
@click.option(
    "--weight",
    type=output.as_typed,
    metavar="COLUMN",
    help="Keep the greatest total, not the most rows.",
)
@click.option(
    "--priority",
    type=output.as_typed,
    metavar="COLUMN",
    help="Among the best, keep the greatest total of this.",
)
@takes_limits
@click.option("-t", "--time-limit", type=click.FloatRange(min=0), metavar="SECONDS")
@click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="[default: all usable CPUs]"
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="[default: 0]")
@click.option(
    "-o",
    "--output",
    "saved",
    default="-",
    metavar="FILE",
    help="Write the rows here: .csv, .tsv, .parquet or .xlsx. [default: standard output]",
)
@click.option("--progress/--no-progress", default=True, help="Draw a live line on a terminal.")
@reading_option("header")
@reading_option("encoding")
@reading_option("sheet")
def thin(
    file: str,
    distance: float,
    metric: str | None,
    weight: str | None,
    priority: str | None,
    flags: LimitFlags,
    saved: str,
    progress: bool,
    **keywords: Any,
) -> None:
    """Keep as many rows of a TABLE as possible, all more than a distance apart."""
    from maxclique._tables import load, saving

    if distance != distance:
        raise click.UsageError("--distance must be a number")
    if saved != "-":
        answers.require_writable("--output", saved, [file])
    encode = saving.encoder(saved)
    reading = {name: keywords.pop(name) for name in ("header", "encoding", "sheet")}
    options = checked_options(Options(**reading))._replace(columns=keywords.pop("coordinates"))
    with LiveLine(progress) as line:
        table = load(sys.stdin.buffer if file == "-" else file, options)
        table.source.issue_warnings()
        metric, columns = _choose_columns(table, metric)
        points = _read_points(table, metric, columns)
        keywords["weight"] = None if weight is None else _read_weights(table, weight)
        keywords["priority"] = None if priority is None else table.values(priority)
        keywords["limits"] = flags.limits(table.values, partial(table.values, are_numbers=False))
        graph = _conflicts(table, points, metric, distance, keywords["threads"], line)
        try:
            result = mc.max_independent_set(graph, progress=line.watcher, **keywords)
        except mc.Interrupted as interruption:
            result = interruption.result
        except ValueError as error:
            raise flags.named(error) from None
        line.show(f"writing {result.size:,} rows")
        failure = None if saved == "-" else _save(table, np.sort(result.indices), saved, encode)
    if failure or saved == "-":
        _print(table, np.sort(result.indices))
    if failure:
        raise ValueError(f"{saved}: {failure} (not saved, so the rows were printed)")
    table.source.issue_warnings()
    names = " and ".join(output.show_label(table.headings[i]) for i in columns[:2])
    names += ", ..." * (len(columns) > 2)
    apart = f"more than {distance:.15g}{' km' * (metric == 'haversine')} ({metric}, by {names})"
    for text in output.table_lines(_summary(table, apart, result, keywords)):
        output.say(text, err=saved == "-")
    if result.status == "interrupted":
        raise click.exceptions.Exit(output.INTERRUPTED)


def _choose_columns(table: Table, metric: str | None) -> tuple[str, list[int]]:
    wanted, headings = table.source.options.columns, table.headings
    if wanted:
        columns = list(map(table.find, wanted))
        if len(set(columns)) < len(columns):
            raise click.UsageError("--coordinates names a column twice")
        names = [headings[column] for column in columns]
        if metric == "haversine" or (not metric and len(names) == 2 and all(place_columns(names))):
            return "haversine", [columns[i] for i in latitude_first(names)]
        if not metric and any(place_columns(names)):
            raise click.UsageError("set --metric: a latitude or a longitude is among the columns")
        if len(columns) > 1 and metric == "levenshtein":
            raise click.UsageError("--metric levenshtein takes one column of words")
        is_named = not table.has_header or table.source.options.header or len(columns) > 1
        if metric in _OF_WORDS and isinstance(wanted[0], int) and not is_named:
            raise table.source.error(f"is {names[0][:40]!r} a heading? Set the option header")
        return metric or "euclidean", columns
    north, east = place_columns(headings)
    if len(north) != 1 or len(east) != 1:
        raise table.source.error(
            f"{'several' if north and east else 'no'} columns are named as latitude and "
            f"longitude; set --coordinates to choose among {table.listing()}"
        )
    return metric or "haversine", north + east


def _read_points(table: Table, metric: str, columns: list[int]) -> Array:
    if len(columns) == 1 and metric in _OF_WORDS:
        return table.words(columns[0])
    numbers = table.numbers(columns, are_degrees=metric == "haversine")
    return numbers[0] if len(numbers) == 1 else np.column_stack(numbers)


def _read_weights(table: Table, name: str) -> Array:
    weights = table.values(name)
    if count := np.count_nonzero(weights <= 0):
        output.say(f"note: a weight of zero or less rules out {count:,} of the rows", err=True)
    return weights


def _conflicts(
    table: Table, points: Array, metric: str, distance: float, threads: int | None, line: LiveLine
) -> mc.Graph:
    def report(share: float) -> None:
        line.show(f"finding the near pairs of {table.n_rows:,} rows: {share:.0%}")

    try:
        return mc.Graph._of(*from_points(points, distance, None, metric, None, threads, report))
    except RowError as error:
        raise table.error(error.row, error.fault) from None
    except TypeError as error:
        raise table.source.error(str(error)) from None


def _save(
    table: Table, kept: Indices, path: str, encode: Callable[[Table, Indices], bytes]
) -> str | None:
    """Returns why it failed, since the search must not be lost."""
    try:
        content = encode(table, kept)
        with replacing(path) as stream:
            stream.write(content)
    except (OSError, ValueError) as error:
        return str(getattr(error, "strerror", None) or error)
    return None


def _print(table: Table, kept: Indices) -> None:
    from maxclique._tables.saving import as_delimited

    content = as_delimited(table, kept)
    if sys.stdout.isatty():
        text = content.decode(errors="backslashreplace")
        text = _CONTROL_CHARACTERS.sub(lambda found: output.printable(found[0]), text)
        click.echo(output.encodable(text), nl=False)
    else:
        click.echo(content, nl=False)


def _summary(
    table: Table, apart: str, result: mc.Result, keywords: dict[str, Any]
) -> dict[str, object]:
    is_weighted = keywords["weight"] is not None
    rows: dict[str, object] = {"table": table.source.name, "apart": apart}
    rows["kept"] = f"{result.size:,} of {table.n_rows:,} rows"
    if is_weighted:
        rows["weight"] = f"{result.weight:,}"
    last = "weight" if is_weighted else "kept"
    rows[last] = f"{rows[last]} ({answers.ENDINGS[result.status]})"
    gap = result.upper_bound - (result.weight if is_weighted else result.size)
    rows["possible"] = f"at most {gap:,} more" if gap else "no more"
    if keywords["priority"] is not None:
        rows["priority"] = f"{sum(keywords['priority'][result.indices].tolist()):,.15g}"
    return rows | {"search": f"{result.seconds:.3f} s"}
