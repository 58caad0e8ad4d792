"""The commands of `python -m bench`."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from bench import catalogue, peers, study
from bench import compare as comparing
from bench import fetch as fetching
from bench.catalogue import BenchError
from bench.context import Context
from bench.report import save, write
from bench.suites import SUITES
from bench.summary import Summary
from maxclique._cli import output
from maxclique._cli.inputs import Reader, reads_graphs

_PROFILERS = {
    "perf": ("perf.data", ["record", "-o"], "perf report -i"),
    "py-spy": ("profile.svg", ["record", "--native", "--subprocesses", "-o"], "a browser:"),
}


def _checked_pattern(text: str) -> str:
    try:
        return re.compile(text).pattern
    except re.error as error:
        raise ValueError(f"{text!r} is no regular expression: {error}") from None


def _checked_seconds(text: str) -> float:
    if not 0 < (seconds := float(text)) < float("inf"):
        raise ValueError(f"{text} is not a positive number of seconds")
    return seconds


_FOLDER = click.Path(file_okay=False, path_type=Path)
_SECONDS: dict[str, Any] = {"type": _checked_seconds, "metavar": "SECONDS"}
_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}
_only = click.option(
    "--only", type=_checked_pattern, default="", metavar="REGEX", help="Just the graphs so named."
)
_peer = click.option(
    "--peer", "rivals", multiple=True, metavar="NAME[=PATH]", help=f"{', '.join(peers.NAMES)}."
)
_out = click.option("--out", type=_FOLDER, default="bench-results", show_default=True)
_profile = click.option("--profile", type=click.Choice(list(_PROFILERS)), help="Record a profile.")
_goal = click.option(
    "--goal",
    type=click.Choice(["target", "proof"]),
    default="target",
    help="What counts as success, and ends the time. [default: target]",
)


class _Commands(click.Group):
    """Any first word that names a suite leads to `suites`. Errors take one line."""

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        return ("SUITE", suites, args) if args[0] in SUITES else super().resolve_command(ctx, args)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Suites, of which `python -m bench SUITE --help` has the options"):
            formatter.write_dl([(k, (x.__doc__ or "").splitlines()[0]) for k, x in SUITES.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with output.showing_warnings():
                return super().invoke(ctx)
        except (BenchError, OSError) as error:
            output.complain(error)
            ctx.exit(output.BAD_INPUT)
        except KeyboardInterrupt:
            ctx.exit(output.INTERRUPTED)


@click.group(cls=_Commands, context_settings={"max_content_width": 120})
def main() -> None:
    """Compare algorithms on any graphs, or run the suites behind docs/benchmarks.md."""


def _rerun_under(profiler: str | None, out: Path) -> None:
    """Returns only in the process that is to do the work."""
    if profiler is None or os.environ.get("MAXCLIQUE_BENCH_PROFILED"):
        return
    if (program := shutil.which(profiler)) is None:
        raise BenchError(f"--profile {profiler} needs the program {profiler}, which is not on PATH")
    name, flags, viewer = _PROFILERS[profiler]
    out.mkdir(parents=True, exist_ok=True)
    command = [program, *flags, str(out / name), "--", sys.executable, "-m", "bench", *sys.argv[1:]]
    status = subprocess.call(command, env={**os.environ, "MAXCLIQUE_BENCH_PROFILED": "1"})
    if status == 0:
        output.say(f"See the profile with {viewer} {out / name}", err=True)
    sys.exit(status)


def _write_report(rows: list[study.Row], goal: str, out: Path) -> None:
    summary = Summary(rows, goal)
    table = summary.table()
    forms = {"txt": table.as_text(), "md": table.as_markdown(), "tex": table.as_latex()}
    for suffix, text in forms.items():
        write(out / f"table.{suffix}", text)
    click.echo(forms["txt"])
    if has_plots := find_spec("matplotlib") is not None:
        from bench import plots

        plots.save_all(summary, out)
    pictures = "with three plots" if has_plots else "but plots need: pip install matplotlib"
    output.say(f"The runs and the tables are in {out}, {pictures}", err=True)
    if faults := summary.contradictions():
        raise BenchError(faults[0])


@main.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=Path)
@click.option(
    "-a",
    "--algorithm",
    "algorithms",
    multiple=True,
    default=["auto"],
    metavar="NAME[:OPTION=VALUE,...]",
    help="Give it once for each. [default: auto]",
)
@_peer
@click.option("--seeds", default=5, help="Seeds 0 to N - 1. [default: 5]", **_COUNT)
@click.option("-t", "--time-limit", default="10", help="For each run. [default: 10]", **_SECONDS)
@click.option(
    "--problem",
    type=click.Choice(catalogue.PROBLEMS),
    help="[default: that of a known graph, or else clique]",
)
@click.option("--weighted", is_flag=True, help="Use the files' vertex weights.")
@click.option("--threads", default=1, help="For our algorithms. [default: 1]", **_COUNT)
@click.option("--shuffle", is_flag=True, help="Renumber the vertices at random for each seed.")
@click.option("--stop-at-known", is_flag=True, help="End a run that has the best known value.")
@_goal
@_only
@_out
@_profile
@reads_graphs
def compare(
    read: Reader,
    paths: tuple[Path, ...],
    algorithms: tuple[str, ...],
    rivals: tuple[str, ...],
    seeds: int,
    goal: str,
    only: str,
    out: Path,
    profile: str | None,
    **terms: Any,
) -> None:
    """Run algorithms on files or folders of graphs, and write tables and plots.

    Each run is added to runs.csv in --out. The same command goes on where it stopped.
    """
    entrants = [comparing.Entrant.parse(text) for text in dict.fromkeys(algorithms)]
    located = peers.locate(rivals)
    entries = [x for path in paths for x in catalogue.find(path, out) if re.search(only, x.name)]
    if not entries:
        raise BenchError(
            f"no graph files in {', '.join(map(str, paths))}" + " match --only" * bool(only)
        )
    _rerun_under(profile, out)
    record = study.Study(out, study.Terms(**terms))
    counts = f"files: {len(entries)}, algorithms: {len(entrants) + len(located)}, seeds: {seeds}"
    output.say(f"{counts}; up to {record.terms.time_limit:g} s a run", err=True)
    with tempfile.TemporaryDirectory() as scratch:
        instances = comparing.read_instances(entries, read, record)
        context = Context(None, located, Path(scratch), out)
        comparing.compare(record, instances, entrants, range(seeds), context)
    if record.rows:
        _write_report(record.rows, goal, out)
    if failed := [row for row in record.rows if row.error]:
        raise BenchError(f"{len(failed)} of the runs failed, as runs.csv says: {failed[0].error}")
    read.exit_if_failed()


@main.command()
@click.argument("folder", type=_FOLDER, default="bench-results")
@_goal
@_only
def report(folder: Path, goal: str, only: str) -> None:
    """Write the tables and plots again from FOLDER/runs.csv, with no new runs."""
    if not (rows := [row for row in study.load(folder) if re.search(only, row.graph)]):
        raise BenchError(f"{folder} has no runs" + " that match --only" * bool(only))
    _write_report(rows, goal, folder)


@main.command()
@click.argument("folder", type=_FOLDER, default="bench-graphs")
@_only
@click.option("--source", default=fetching.SOURCE, metavar="URL", help="A mirror of the commit.")
def fetch(folder: Path, only: str, source: str) -> None:
    """Download the DIMACS and BHOSLIB graphs to FOLDER, by default bench-graphs."""
    fetching.fetch(folder, source, only)


@click.command()
@click.argument("names", metavar="[SUITE]...", nargs=-1, type=click.Choice(list(SUITES)))
@click.option(
    "--graphs",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of graphs, such as `python -m bench fetch` fills.",
)
@_peer
@_only
@click.option("-t", "--time-limit", help="For each run, in place of the suite's own.", **_SECONDS)
@click.option("--seeds", help="In place of the suite's own number, if it takes that.", **_COUNT)
@_out
@_profile
def suites(
    names: tuple[str, ...],
    graphs: Path | None,
    rivals: tuple[str, ...],
    only: str,
    time_limit: float | None,
    seeds: int | None,
    out: Path,
    profile: str | None,
) -> None:
    """Run suites. Each checks every answer, prints a table, and writes it as CSV and JSON."""
    located, has_failed = peers.locate(rivals), False
    _rerun_under(profile, out)
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            context = Context(graphs, located, Path(scratch), out, only or None, time_limit, seeds)
            try:
                out.mkdir(parents=True, exist_ok=True)
                if not (table := SUITES[name](context)).rows:
                    about = SUITES[name].__doc__ or ""
                    raise BenchError(
                        f"no graph{' of --only' * bool(only)} suits it. {about.splitlines()[0]}"
                    )
                table.summary += context.notes
                click.echo(save(name, table, out))
            except (BenchError, *output.USER_ERRORS) as error:
                hint = '; try: pip install ".[test]"' * isinstance(error, ImportError)
                output.say(f"error: {name}: {error}{hint}", err=True)
                has_failed = True
    sys.exit(output.BAD_INPUT if has_failed else 0)


if __name__ == "__main__":
    main(prog_name="python -m bench")
