"""The `maxclique` command."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any, NoReturn

import click

import maxclique
from maxclique._cli import output
from maxclique._cli.files import convert, generate, info
from maxclique._cli.listing import list_cliques
from maxclique._cli.solve import solve
from maxclique._cli.thin import thin
from maxclique._cli.verify import verify


class _Commands(click.Group):
    """Turns every failure that a user can cause into one line and an exit status."""

    def main(self, *args: Any, **keywords: Any) -> Any:
        output.use_utf8()
        try:
            output.write_in_full()
            return super().main(*args, **keywords)
        except OSError as error:  # From --help or --version.
            _fail(error)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                with output.showing_warnings():
                    return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            ctx.exit(output.INTERRUPTED)
        except output.USER_ERRORS as error:
            _fail(error)


def _fail(error: BaseException) -> NoReturn:
    """A reader who has closed the pipe has all that was wanted."""
    if not (is_closed := output.is_closed_pipe(error)):
        with suppress(OSError):
            output.complain(error)
    output.drop_unwritten()
    sys.exit(0 if is_closed else output.BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(maxclique.__version__, prog_name="maxclique")
def main() -> None:
    """Find the largest clique of a graph. A FILE of - is standard input."""


for _command in (solve, list_cliques, thin, info, convert, generate, verify):
    main.add_command(_command)
