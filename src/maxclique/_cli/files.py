"""The commands that describe and write graph files."""

from __future__ import annotations

import sys
from collections.abc import Callable

import click

import maxclique as mc
from maxclique._cli import output
from maxclique._cli.inputs import Reader, reads_graphs
from maxclique._formats.registry import MODELS, TARGETS, encode, for_writing
from maxclique._models import PROBLEMS


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a graph.")
@reads_graphs
def info(read: Reader, files: tuple[str, ...], as_json: bool) -> None:
    """Describe the graph in each FILE."""
    for position, given in enumerate(read.each(files)):
        graph = given.graph
        degrees = graph.degrees()
        facts: dict[str, object] = {
            **given.origin(),
            "n_vertices": graph.n_vertices,
            "n_edges": graph.n_edges,
            "density": float(f"{graph.density:.6g}"),
            "min_degree": int(degrees.min()) if len(degrees) else 0,
            "max_degree": int(degrees.max(initial=0)),
            "weighted": graph.weights is not None,
        }
        if as_json:
            output.say_json(facts)
            continue
        if position:
            output.say("")
        facts["weighted"] = "yes" if facts["weighted"] else "no"
        output.say_table({k.removeprefix("n_").replace("_", " "): v for k, v in facts.items()})
    read.exit_if_failed()


def _save(
    graph: mc.Graph, file: str, format: str | None, problem: str | None = None, weight: bool = False
) -> None:
    if file == "-":
        chosen, _ = for_writing(file, format or "dimacs")
        sys.stdout.buffer.writelines(encode(chosen, graph, problem, weight))
    else:
        mc.write(graph, file, format, problem=problem, weight=weight)


@click.command()
@click.argument("file")
@click.argument("target", metavar="OUTPUT")
@click.option(
    "--to", type=click.Choice(TARGETS), metavar="NAME", help="[default: by OUTPUT's name]"
)
@click.option(
    "--problem", type=click.Choice(PROBLEMS), help="For lp, mps and opb. [default: clique]"
)
@click.option("--weighted", is_flag=True, help="For those too: use the file's vertex weights.")
@reads_graphs
def convert(
    read: Reader, file: str, target: str, to: str | None, problem: str | None, weighted: bool
) -> None:
    """Write the graph in FILE to OUTPUT in another format, or its problem for another solver."""
    chosen, _ = for_writing(target, to or ("dimacs" if target == "-" else None))
    graph = read(file)
    if weighted and graph.weights is None:
        raise ValueError(f"{file}: --weighted was given, but the file has no vertex weights")
    _save(graph, target, to, problem, weighted)
    if chosen.writer in MODELS and not weighted and graph.weights is not None:
        output.say(f"note: {file} has vertex weights; add --weighted to use them", err=True)
    first = chosen.first_label
    if first is not None and any(x != i for i, x in enumerate(graph.labels, first)):
        output.say(f"note: this format has no labels; vertices are numbered from {first}", err=True)
    if not chosen.keeps_weights and graph.weights is not None:
        output.say("note: this format has no vertex weights; they are left out", err=True)


@click.group()
def generate() -> None:
    """Make a graph, and write it to standard output or to a file."""


def _add_family(
    name: str, make: Callable[..., mc.Graph], summary: str, **arguments: type[float]
) -> None:
    def write_graph(file: str, format: str | None, **values: float) -> None:
        _save(make(**values), file, format)

    parameters: list[click.Parameter] = [
        click.Option(["--seed"], type=int, default=0, show_default=True)
        if argument == "seed"
        else click.Argument([argument], type=kind)
        for argument, kind in arguments.items()
    ]
    parameters += [
        click.Option(["-o", "--output", "file"], default="-", metavar="FILE"),
        click.Option(
            ["--to", "--format", "format"],
            metavar="NAME",
            type=click.Choice(TARGETS),
            help=f"One of {', '.join(TARGETS)}. [default: by FILE's name]",
        ),
    ]
    generate.add_command(click.Command(name, callback=write_graph, params=parameters, help=summary))


def _planted(n: int, p: float, k: int, seed: int) -> mc.Graph:
    return mc.generate.planted(n, p, k, seed=seed)[0]


_add_family(
    "gnp",
    mc.generate.gnp,
    "N vertices, each pair adjacent with probability P.",
    n=int,
    p=float,
    seed=int,
)
_add_family(
    "planted",
    _planted,
    "G(N, P) with a hidden clique of K vertices.",
    n=int,
    p=float,
    k=int,
    seed=int,
)
_add_family(
    "hamming",
    mc.generate.hamming,
    "Binary words at least DISTANCE apart.",
    length=int,
    distance=int,
)
_add_family(
    "johnson",
    mc.generate.johnson,
    "Words with WEIGHT ones, at least DISTANCE apart.",
    length=int,
    weight=int,
    distance=int,
)
_add_family("keller", mc.generate.keller, "The DIMACS Keller graph of a DIMENSION.", dimension=int)
