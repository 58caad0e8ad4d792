"""The live line that a command draws on a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

# Starting the display costs more than most small searches.
_QUIET_SECONDS = 0.05


@contextmanager
def live_line(wanted: bool) -> Iterator[Callable[[str], None] | None]:
    """Gives the function that sets the line's text, or None if no line is drawn."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    started, spinner = time.monotonic(), None

    def show(text: str) -> None:
        nonlocal spinner
        if spinner is None and time.monotonic() - started >= _QUIET_SECONDS:
            spinner = _start_spinner(stack, text)
        elif spinner is not None:
            spinner.update(text=type(spinner.text)(text))

    with ExitStack() as stack:
        yield show


def _start_spinner(stack: ExitStack, text: str) -> Any:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    class VisibleCursor(Console):
        def show_cursor(self, show: bool = True) -> bool:
            return False  # A signal that ends the process would leave it hidden.

    spinner, console = Spinner("dots", Text(text)), VisibleCursor(stderr=True)
    stack.enter_context(
        Live(spinner, console=console, transient=True, refresh_per_second=8, redirect_stdout=False)
    )
    return spinner
