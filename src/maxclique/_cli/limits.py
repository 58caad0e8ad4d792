"""The flags for counts, budgets and quotas."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from maxclique._cli import output
from maxclique.limits import Limit

Column = Callable[[str], Any]
"""Gives the values of the column with this name, one for each vertex."""


class LimitFlags(NamedTuple):
    max_size: int | None
    budgets: list[tuple[str, float]]
    quotas: list[tuple[str, float]]

    def __bool__(self) -> bool:
        return self.max_size is not None or bool(self.budgets or self.quotas)

    def limits(self, numbers: Column, groups: Column) -> list[Limit] | None:
        limits = [] if self.max_size is None else [Limit(self.max_size)]
        limits += [Limit(capacity, cost=numbers(name)) for name, capacity in self.budgets]
        limits += [Limit(capacity, per=groups(name)) for name, capacity in self.quotas]
        return limits or None

    def named(self, error: ValueError) -> ValueError:
        """The library counts the limits, and the command line names them."""
        flags = ["--max-size"] * (self.max_size is not None)
        flags += [f"--budget {name}" for name, _ in self.budgets]
        flags += [f"--quota {name}" for name, _ in self.quotas]
        message = str(error)
        for place, flag in enumerate(flags):
            message = message.replace(f"limits[{place}]", flag)
        return error if message == str(error) else ValueError(message)


def _pairs(_: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> list[Any]:
    pairs = []
    for text in given:
        name, _equals, number = output.as_typed(text).rpartition("=")
        try:
            capacity = int(number) if number.strip().isdecimal() else float(number)
        except ValueError:
            capacity = -1
        if not (name.strip() and capacity >= 0):
            raise click.BadParameter(f"{text!r} is not {flag.metavar}, with a number of 0 or more")
        pairs.append((name.strip(), capacity))
    return pairs


_FLAGS = (
    click.option("--max-size", type=click.IntRange(min=0), metavar="K", help="Choose at most K."),
    click.option(
        "--budget",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=X",
        help="The chosen ones' numbers in this column sum to at most X.",
    ),
    click.option(
        "--quota",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=K",
        help="At most K of the chosen ones share a value of this column.",
    ),
)


def takes_limits(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags to a command, and passes them on in the `LimitFlags` named `flags`."""

    @functools.wraps(command)
    def with_limits(**arguments: Any) -> None:
        flags = LimitFlags(*map(arguments.pop, ("max_size", "budget", "quota")))
        command(flags=flags, **arguments)

    for flag in reversed(_FLAGS):
        flag(with_limits)
    return with_limits
