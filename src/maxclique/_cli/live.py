"""The live line that a command draws on a terminal."""

from __future__ import annotations

import sys
import time
from contextlib import ExitStack
from typing import Any

from maxclique._call.watching import Watcher
from maxclique._system.progress_line import describe

# Starting the display costs more than most small searches.
_QUIET_SECONDS = 0.05


class LiveLine(ExitStack):
    """It appears once there has been something to show for a moment, and goes when closed."""

    def __init__(self, wanted: bool) -> None:
        super().__init__()
        self.is_wanted = wanted and sys.stderr.isatty()
        self._started = time.monotonic()
        self._spinner: Any = None
        self.callback(setattr, self, "is_wanted", False)

    def show(self, text: str) -> None:
        if self.is_wanted and self._spinner is not None:
            self._spinner.update(text=type(self._spinner.text)(text))
        elif self.is_wanted and time.monotonic() - self._started >= _QUIET_SECONDS:
            self._spinner = _start_spinner(self, text)

    @property
    def watcher(self) -> Watcher | None:
        return (lambda state: self.show(describe(state))) if self.is_wanted else None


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
