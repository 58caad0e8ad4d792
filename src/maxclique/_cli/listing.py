"""`maxclique list`."""

from __future__ import annotations

import json
import sys
import time
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import click

import maxclique as mc
from maxclique._call.constraints import CLIQUE, INDEPENDENT_SET, Loops
from maxclique._call.keywords import Keywords
from maxclique._call.model import Model, model_of
from maxclique._call.watching import Supervisor
from maxclique._cli import output
from maxclique._cli.constraints import note_loops, takes_constraints
from maxclique._cli.inputs import Reader, parse_labels, reads_graphs
from maxclique._cli.limits import LimitFlags, takes_limits
from maxclique._cli.live import LiveLine
from maxclique._common import checks
from maxclique._listing import census, listers, questions, ranking
from maxclique._listing.listers import Found
from maxclique.diverse import _diverse


def _number(text: str) -> float:
    with suppress(ValueError):
        return int(text)
    return checks.finite("the weight", float(text))


class _Request(NamedTuple):
    """Which sets are wanted."""

    problem: str
    maximal: bool
    size: int | None
    min_size: int
    weighted: bool
    min_weight: float | None
    top: int | None

    def check(self) -> None:
        if self.size and (self.maximal or self.min_size > 1):
            raise click.UsageError("--size cannot go with --maximal or --min-size")
        if self.size and (self.weighted or self.top):
            raise click.UsageError("--size cannot go with --weighted or --top")
        if self.top and (self.min_size > 1 or self.min_weight is not None):
            raise click.UsageError("--top cannot go with --min-size or --min-weight")
        if self.min_weight is not None and not self.weighted:
            raise click.UsageError("--min-weight needs --weighted; for a size use --min-size")


@click.command("list")
@click.argument("file")
@click.option(
    "--problem", type=click.Choice([CLIQUE, INDEPENDENT_SET]), default=CLIQUE, show_default=True
)
@click.option("--maximal", is_flag=True, help="List every one that cannot be extended.")
@click.option(
    "--size", type=click.IntRange(min=1), metavar="K", help="List every one of K vertices."
)
@click.option(
    "--min-size", type=click.IntRange(min=1), default=1, metavar="N", help="Skip smaller ones."
)
@click.option("--weighted", is_flag=True, help="Use the file's vertex weights.")
@click.option("--min-weight", type=_number, metavar="W", help="Skip lighter ones.")
@click.option(
    "--top", type=click.IntRange(min=1), metavar="K", help="List the K best maximal ones."
)
@click.option(
    "--max-overlap",
    type=click.FloatRange(0, 1, max_open=True),
    metavar="F",
    help="With --top: each holds at most this fraction of each earlier one.",
)
@takes_limits
@click.option(
    "-t",
    "--time-limit",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="With --max-overlap.",
)
@click.option("--by-vertex", is_flag=True, help="With --size and --count: count at each vertex.")
@takes_constraints
@click.option("--limit", type=click.IntRange(0, sys.maxsize), metavar="N", help="Stop after N.")
@click.option("--count", is_flag=True, help="Print only their number.")
@click.option("--progress/--no-progress", default=True, help="Draw a live line on a terminal.")
@click.option("--json", "as_json", is_flag=True, help="Print each as a JSON array.")
@reads_graphs
def list_cliques(
    read: Reader,
    file: str,
    containing: str | None,
    excluding: str | None,
    loops: Loops | None,
    limit: int | None,
    count: bool,
    by_vertex: bool,
    progress: bool,
    as_json: bool,
    max_overlap: float | None,
    time_limit: float | None,
    flags: LimitFlags,
    **wanted: Any,
) -> None:
    """Print the maximum cliques of FILE, or its independent sets, one a line."""
    (request := _Request(**wanted)).check()
    problem, size = request.problem, request.size
    if by_vertex and (not size or not count or limit is not None):
        raise click.UsageError("--by-vertex needs --size and --count, and cannot go with --limit")
    if max_overlap is None and (flags or time_limit is not None):
        raise click.UsageError("limits and --time-limit need --top and --max-overlap")
    if max_overlap is not None and (not request.top or containing is not None):
        raise click.UsageError("--max-overlap needs --top, and cannot go with --containing")
    graph = read(file)
    if request.weighted and graph.weights is None:
        raise ValueError(f"{file}: --weighted was given, but the file has no vertex weights")
    fixed = parse_labels(graph, containing), parse_labels(graph, excluding)
    if max_overlap is not None and request.top:
        if loops is None and problem != CLIQUE:
            note_loops(file, len(graph._storage.loops))
        k = request.top if limit is None else min(request.top, limit)
        terms = max_overlap, request.weighted, read.limits(graph, flags)
        given = Keywords(time_limit=time_limit, excluding=fixed[1], loops=loops or "ignore")
        try:
            with LiveLine(progress) as line:
                results = _diverse(problem, graph, k, *terms, given | {"progress": line.watcher})
        except ValueError as error:
            raise flags.named(error) from None
        _print_diverse(results, None if count else _texts(graph, as_json), as_json)
        return
    model = model_of(problem, graph, request.weighted, *fixed, loops or "ignore")
    rest = model.rest
    if loops is None and problem != CLIQUE:
        note_loops(file, len(graph._storage.loops))
    if size and problem != CLIQUE:
        rest = listers.complemented(rest)
    texts = None if count else _texts(graph, as_json)
    with LiveLine(progress) as line, Supervisor(line.watcher) as watch:
        if size and by_vertex:
            counts = census.count_by_vertex(rest, graph.n_vertices, size, None, watch)
        elif size and count and limit is None:
            total = census.count(rest, size, None, watch)[size]
        else:
            total, started = 0, time.monotonic()
            for found, batch in _batches(model._replace(rest=rest), request, texts, watch):
                if batch and texts:
                    if sys.stdout.isatty():  # The lines themselves now show progress.
                        line.close()
                    _print(batch[: None if limit is None else limit - total], as_json)
                total = found if limit is None else min(found, limit)
                if total == limit:
                    break
                watch.watcher = None  # The count is more telling.
                line.show(f"{time.monotonic() - started:.1f} s  {total:,} found")
    # Unlike an int, a Decimal prints at any length.
    if by_vertex:
        rows = zip(_texts(graph, as_json), map(str, map(Decimal, counts)), strict=True)
        _print(list(rows), as_json)
    elif count:
        output.say(str(Decimal(total)))


def _print_diverse(results: list[mc.Result], texts: Found | None, as_json: bool) -> None:
    if texts is None:
        output.say(str(len(results)))
    else:
        _print([[texts[v] for v in result.indices.tolist()] for result in results], as_json)
    if n_open := sum(not result.optimal for result in results):
        output.say(f"note: {n_open} of the {len(results)} are not proven to be the best", err=True)


def _texts(graph: mc.Graph, as_json: bool) -> Found:
    """Each label is made printable once, and not in every clique."""
    return tuple(
        json.dumps(label, default=str) if as_json else output.encodable(output.show_label(label))
        for label in graph.labels
    )


def _print(batch: list[Any], as_json: bool) -> None:
    lines = (f"[{', '.join(words)}]\n" if as_json else " ".join(words) + "\n" for words in batch)
    sys.stdout.write("".join(lines))


def _batches(
    model: Model, request: _Request, texts: Found | None, watch: Supervisor
) -> listers.Batches:
    if request.size:
        return listers.batches(listers.of_size(model.rest, request.size, watch), texts, watch)
    if request.top:
        best = ranking.best(model, request.top, watch)
        return iter([(len(best), listers.labelled(best, texts))])
    ask = questions.maximal if request.maximal else questions.maximum
    return ask(model, texts, watch, request.min_size, request.min_weight)
