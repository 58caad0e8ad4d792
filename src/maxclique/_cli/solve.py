"""`maxclique solve`."""

from __future__ import annotations

import dataclasses
import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, cast

import click
import numpy as np

import maxclique as mc
from maxclique._call.keywords import Keywords
from maxclique._call.problems import NOUNS
from maxclique._call.run import checked_method, run_checked
from maxclique._cli import answers, output
from maxclique._cli.constraints import note_loops, takes_constraints
from maxclique._cli.inputs import Input, Reader, parse_labels, reads_graphs
from maxclique._cli.limits import takes_limits
from maxclique._cli.live import LiveLine
from maxclique._system.cgroups import usable_cpus
from maxclique.algorithms import REGISTRY, Algorithm

_ONE_AT_A_TIME = (
    "--plot, --checkpoint and --certificate take one FILE at a time, with one graph in it"
)


def _parse_number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def _only_one(_: click.Context, __: click.Parameter, names: tuple[str, ...]) -> str:
    if len(set(names)) > 1:
        flags = " ".join(f"-a {name}" for name in names)
        raise click.UsageError(
            "solve runs one algorithm; to compare several, run this in a clone of maxclique: "
            f"python -m bench compare FILE... {flags}"
        )
    return names[0] if names else "auto"


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--problem", type=click.Choice(list(NOUNS)), default="clique", show_default=True)
@click.option("--weighted", is_flag=True, help="Use the file's vertex weights.")
@click.option(
    "-a",
    "--algorithm",
    type=click.Choice(list(REGISTRY)),
    multiple=True,
    callback=_only_one,
    help="[default: auto]",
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
@click.option(
    "--cutoff", type=_parse_number, metavar="VALUE", help="Nothing worse than this matters."
)
@takes_constraints
@takes_limits
@click.option(
    "--priority",
    type=output.as_typed,
    metavar="COLUMN",
    help="Among the best, seek the greatest total of this. Columns are those of --vertices.",
)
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
@click.option("--certificate", metavar="FILE", help="Write a proof here, for verify to check.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the search over this Dask cluster.")
@click.option(
    "--output", "saved", metavar="FILE", help="Write the answers here, and not to the screen."
)
@click.option("--plot", metavar="FILE", help="Save a picture of the result.")
@click.option("--progress/--no-progress", default=True, help="Draw a live line on a terminal.")
@click.option("-v", "--verbose", is_flag=True, help="Log the search to standard error.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a graph.")
@reads_graphs
def solve(
    read: Reader,
    files: tuple[str, ...],
    algorithm: str,
    settings: tuple[str, ...],
    scheduler: str | None,
    saved: str | None,
    plot: str | None,
    verbose: bool,
    as_json: bool,
    **keywords: Any,
) -> None:
    """Find a maximum clique of each FILE, or an independent set or a vertex cover."""
    keywords["algorithm"] = configure(algorithm, settings)
    certificate = keywords["certificate"]
    keywords["threads"] = keywords["threads"] or (1 if certificate else usable_cpus())
    keywords["weight"] = keywords.pop("weighted")
    keywords["progress"] &= sys.stderr.isatty() and not verbose
    keywords["limits"] = keywords.pop("flags") or None
    keywords = {name: value for name, value in keywords.items() if value is not None}
    checkpoint, target_file = keywords.get("checkpoint"), None if saved == "-" else saved
    if len(files) > 1 and (plot or checkpoint or certificate):
        raise click.UsageError(_ONE_AT_A_TIME)
    if plot:
        from maxclique import plot as pictures

        pictures._format_of(plot)  # A mistake should show before the search, not after it.
        if not os.path.isdir(folder := os.path.dirname(plot) or "."):
            raise ValueError(f"{plot}: there is no folder {folder}")
    if checkpoint is not None:
        answers.require_writable("--checkpoint", checkpoint, ())
    if certificate is not None:
        answers.require_writable("--certificate", certificate, files)
        if checkpoint is not None or scheduler is not None:
            raise click.UsageError("--certificate cannot go with --checkpoint or --scheduler")
        if any(x and os.path.realpath(x) == os.path.realpath(certificate) for x in (saved, plot)):
            raise click.UsageError("--certificate needs a file of its own")
    if target_file is not None:
        answers.require_writable("--output", target_file, files)
    terms = {name: keywords[name] for name in ("seed", "threads")}
    terms |= {"options": dataclasses.asdict(keywords["algorithm"]), "version": mc.__version__}
    with (
        _logging() if verbose else nullcontext(),
        _connection(scheduler) as client,
        answers.collecting(target_file, as_json, keywords["weight"], terms) as collected,
    ):
        problem, keywords["client"] = keywords.pop("problem"), client
        checked_method(cast("Keywords", keywords))
        for inputs in read.in_runs(files):
            if inputs[0].position and (plot or checkpoint or certificate):
                raise click.UsageError(_ONE_AT_A_TIME)
            solved, ending = _solve_run(read, inputs, problem, keywords)
            collected.add(solved)
            if plot and solved:
                pictures.save(inputs[0].graph, solved[0][1], plot)
            if ending:
                raise click.exceptions.Exit(ending)
    read.exit_if_failed()


def _solve_run(
    read: Reader, inputs: list[Input], problem: str, keywords: dict[str, Any]
) -> tuple[list[tuple[Input, mc.Result]], int]:
    solved = []
    for given in inputs:
        try:
            result, ending = _solve_one(read, given, problem, keywords)
        except MemoryError as error:
            read.report(MemoryError(f"{given.name}: {str(error) or 'out of memory'}"))
        except output.USER_ERRORS as error:
            read.report(error)
        else:
            solved.append((given, result))
            if ending:
                return solved, ending
    return solved, 0


def _solve_one(
    read: Reader, given: Input, problem: str, keywords: dict[str, Any]
) -> tuple[mc.Result, int]:
    """Also returns the exit status, if the search was cut short for good."""
    file, graph, weighted = given.name, given.graph, keywords["weight"]
    if weighted and graph.weights is None:
        raise ValueError(
            f"{file}: --weighted was given, but the file has no vertex weights; "
            "a table for --vertices must have them in a column named weight"
        )
    if not weighted and graph.weights is not None:
        output.say(f"note: {file} has vertex weights; add --weighted to use them", err=True)
    own: Any = keywords.copy()
    for name in keywords.keys() & ("initial", "containing", "excluding"):
        own[name] = parse_labels(graph, keywords[name])
    if flags := keywords.get("limits"):
        own["limits"] = read.limits(graph, flags)
    if "priority" in keywords:
        own["priority"] = read.column(graph, keywords["priority"])
    try:
        with LiveLine(True) if keywords["progress"] else nullcontext() as line:
            own["progress"] = line and line.watcher
            result = run_checked(problem, graph, own, own["algorithm"])
    except mc.Interrupted as interruption:
        return interruption.result, output.INTERRUPTED
    except mc.ClusterError as error:
        output.complain(error)
        return error.result, output.CLUSTER_FAILED
    except ValueError as error:
        raise flags.named(error) if flags else error from None
    if "loops" not in keywords and problem != "clique" and len(looped := graph._storage.loops):
        is_held = np.isin(looped, result.indices)
        note_loops(file, int(np.count_nonzero(~is_held if problem == "vertex-cover" else is_held)))
    return result, 0


@contextmanager
def _logging() -> Iterator[None]:
    logger, handler = logging.getLogger("maxclique"), logging.StreamHandler(sys.stderr)
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)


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


def configure(name: str, settings: tuple[str, ...]) -> Algorithm:
    options_class: Any = REGISTRY[name]
    known = [field.name for field in dataclasses.fields(options_class)]
    values = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        key = key.replace("-", "_")
        if not equals and key not in known:
            raise click.UsageError(
                f"-o sets an option of the algorithm, as NAME=VALUE, not {setting!r}; "
                "to write the answer to a file, use --output"
            )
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
