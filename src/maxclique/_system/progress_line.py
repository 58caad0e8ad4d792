"""The live progress line."""

from __future__ import annotations

import sys
from collections.abc import Callable

from maxclique.result import Progress

_REDRAW_SECONDS = 0.1


def describe(progress: Progress) -> str:
    share = progress.estimated_share_done
    estimate = "" if share is None else f"{share:.1%} done (estimate)  "
    return (
        f"{progress.seconds:.1f} s  best {progress.best}  bound {progress.bound}  "
        f"{estimate}{progress.nodes:,} nodes  {progress.moves:,} moves"
    )


class ProgressLine:
    """Redraws one line on standard error, and wipes it when the search ends."""

    def __init__(self, describe: Callable[[Progress], str] = describe) -> None:
        self._describe = describe
        self._width = 0
        self._drawn_at = 0.0

    def __call__(self, progress: Progress) -> None:
        from shutil import get_terminal_size

        if self._width and progress.seconds - self._drawn_at < _REDRAW_SECONDS:
            return
        self._drawn_at = progress.seconds
        text = self._describe(progress)[: get_terminal_size().columns - 1]
        self._write("\r" + text.ljust(self._width))
        self._width = len(text)

    def wipe(self) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r")

    @staticmethod
    def _write(text: str) -> None:
        if sys.stderr is not None:
            sys.stderr.write(text)
            sys.stderr.flush()
