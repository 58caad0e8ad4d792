"""The flags that `solve` and `list` share to fix vertices, and the notice about loops."""

from __future__ import annotations

from collections.abc import Callable

import click

from maxclique._cli import output

_FLAGS = (
    click.option(
        "--containing",
        metavar="VERTICES",
        help="""These must be in it, such as '1 2' or 'Ann "Mary Jo"'.""",
    ),
    click.option("--excluding", metavar="VERTICES", help="These must not."),
    click.option(
        "--loops",
        type=click.Choice(["ignore", "conflict"]),
        help="Whether a loop keeps its vertex out of independent sets. [default: ignore]",
    ),
)


def takes_constraints(command: Callable[..., None]) -> Callable[..., None]:
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def note_loops(file: str, count: int) -> None:
    if count:
        loops = "1 loop was" if count == 1 else f"{count:,} loops were"
        output.say(f"note: in {file}, {loops} ignored; --loops conflict counts them", err=True)
