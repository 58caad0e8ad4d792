"""`maxclique solve`."""

from __future__ import annotations

import dataclasses
import json
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

import maxclique as mc
from maxclique._cli import output
from maxclique._cli.inputs import Reader, find_labels, reads_graphs, split_labels
from maxclique._keywords import Watcher
from maxclique.algorithms import REGISTRY, Algorithm

_SOLVERS: dict[str, Callable[..., mc.Result]] = {
    "clique": mc.max_clique,
    "independent-set": mc.max_independent_set,
    "vertex-cover": mc.min_vertex_cover,
}
_ENDINGS = {
    "optimal": "proven optimal",
    "time_limit": "not proven: time limit",
    "iteration_limit": "not proven: iteration limit",
    "target_reached": "not proven: target reached",
    "interrupted": "not proven: interrupted",
}


def _parse_number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--problem", type=click.Choice(list(_SOLVERS)), default="clique", show_default=True)
@click.option("--weighted", is_flag=True, help="Use the file's vertex weights.")
@click.option(
    "-a", "--algorithm", type=click.Choice(list(REGISTRY)), default="auto", show_default=True
)
@click.option(
    "-o",
    "--option",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Set an option of the algorithm.",
)
@click.option(
    "-t", "--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="For each search."
)
@click.option("--max-iterations", type=click.IntRange(min=0), metavar="N", help="Nodes plus moves.")
@click.option("--target", type=_parse_number, metavar="VALUE", help="Stop on reaching this value.")
@click.option("--initial", metavar="VERTICES", help="A known solution, such as '1 2 4'.")
@click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="[default: all usable CPUs]"
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="[default: 0]")
@click.option("--checkpoint", metavar="FILE", help="Save the search here, and resume it from here.")
@click.option(
    "--checkpoint-interval",
    type=click.FloatRange(min=0),
    default=60,
    metavar="SECONDS",
    help="[default: 60]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the search over this Dask cluster.")
@click.option("--plot", metavar="FILE", help="Save a picture of the result.")
@click.option("--progress/--no-progress", default=True, help="Draw a live line on a terminal.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a file.")
@reads_graphs
def solve(
    read: Reader,
    files: tuple[str, ...],
    algorithm: str,
    settings: tuple[str, ...],
    scheduler: str | None,
    plot: str | None,
    as_json: bool,
    **keywords: Any,
) -> None:
    """Find a maximum clique of each FILE, or an independent set or a vertex cover."""
    keywords["algorithm"] = _configure(algorithm, settings)
    if len(files) > 1 and (plot or keywords["checkpoint"]):
        raise click.UsageError("--plot and --checkpoint take one FILE at a time")
    if plot:
        from maxclique import plot as pictures

        pictures._format_of(plot)  # A mistake should show before the search, not after it.
        if not os.path.isdir(folder := os.path.dirname(plot) or "."):
            raise ValueError(f"{plot}: there is no folder {folder}")
    status = 0
    with _connection(scheduler) as client:
        for position, file in enumerate(files):
            try:
                graph = read(file)
                result, ending = _solve_one(file, graph, client=client, **keywords)
            except output.USER_ERRORS as error:
                output.complain(error)
                status = output.BAD_INPUT
                continue
            if as_json:
                output.say_json({"file": file, **result.to_dict()})
            else:
                _report(file, graph, result, keywords["weighted"], is_first=not position)
            if plot:
                pictures.save(graph, result, plot)
            if ending:
                raise click.exceptions.Exit(ending)
    if status:
        raise click.exceptions.Exit(status)


def _solve_one(
    file: str,
    graph: mc.Graph,
    problem: str,
    weighted: bool,
    initial: str | None,
    progress: bool,
    **keywords: Any,
) -> tuple[mc.Result, int]:
    """Also returns the exit status, if the search was cut short for good."""
    if weighted and graph.weights is None:
        raise ValueError(f"{file}: --weighted was given, but the file has no vertex weights")
    if not weighted and graph.weights is not None:
        output.say(f"note: {file} has vertex weights; add --weighted to use them", err=True)
    if initial is not None:
        keywords["initial"] = find_labels(graph, split_labels(initial))
    try:
        with _live_line(progress and sys.stderr.isatty()) as watcher:
            return _SOLVERS[problem](
                graph, weight=weighted or None, progress=watcher, **keywords
            ), 0
    except mc.Interrupted as interruption:
        return interruption.result, output.INTERRUPTED
    except mc.ClusterError as error:
        output.complain(error)
        return error.result, output.CLUSTER_FAILED


@contextmanager
def _connection(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask; install the extra with: pip install 'maxclique[cluster]'"
        ) from None
    # Dask logs tracebacks for failures that we report in one line.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=2)


def _configure(name: str, settings: tuple[str, ...]) -> Algorithm:
    options_class: Any = REGISTRY[name]
    known = [field.name for field in dataclasses.fields(options_class)]
    values = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        key = key.replace("-", "_")
        if not equals or key not in known:
            offer = f"NAME=VALUE with one of {', '.join(known)}" if known else "no options"
            raise click.UsageError(f"{name} takes {offer}, not {setting!r}")
        try:
            values[key] = json.loads(text.lower())
        except ValueError:
            values[key] = text
    try:
        algorithm: Algorithm = options_class(**values)
    except (TypeError, ValueError) as error:
        raise click.UsageError(str(error)) from None
    return algorithm


@contextmanager
def _live_line(wanted: bool) -> Iterator[Watcher | None]:
    if not wanted:
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    from maxclique._progress_line import describe

    spinner = Spinner("dots")
    with Live(spinner, console=Console(stderr=True), transient=True, refresh_per_second=8):
        yield lambda snapshot: spinner.update(text=Text(describe(snapshot)))


def _report(file: str, graph: mc.Graph, result: mc.Result, weighted: bool, is_first: bool) -> None:
    if not is_first:
        output.say("")
    stats, ending = result.stats, f" ({_ENDINGS[result.status]})"
    rows: dict[str, object] = {
        "graph": f"{file} ({graph.n_vertices:,} vertices, {graph.n_edges:,} edges)",
        result.problem: f"{result.size}{'' if weighted else ending}",
    }
    if weighted:
        rows["weight"] = f"{result.weight}{ending}"
    if not result.optimal:
        rows["bounds"] = f"the optimum is from {result.lower_bound} to {result.upper_bound}"
    rows["vertices"] = output.show_labels(result.vertices)
    rows["search"] = (
        f"{result.seconds:.3f} s, {stats.nodes:,} nodes, {stats.moves:,} moves "
        f"({result.algorithm}, {stats.isa})"
    )
    output.say_table(rows)
