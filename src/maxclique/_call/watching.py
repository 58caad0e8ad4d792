"""Running a search under the caller's `progress`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from maxclique._common.types import Array
from maxclique._core.control import SearchControl
from maxclique._system.progress_line import ProgressLine
from maxclique.result import Progress

Watcher: TypeAlias = Callable[[Progress], object]

_REPORT_SECONDS = 0.02


def watch(
    search: Callable[[], None],
    control: SearchControl,
    snapshot: Callable[[], Progress],
    progress: bool | Watcher | None,
) -> BaseException | None:
    """Returns the exception that ended the search, if one did."""
    line = ProgressLine() if progress is True else None
    watcher = progress if callable(progress) else line
    if watcher is not None:
        control.watchers.append(lambda: asks_to_stop(watcher(snapshot())))
    try:
        search()
        if callable(progress) and control.reason != "interrupted":
            progress(snapshot())
    except BaseException as error:
        control.fail(error)
    finally:
        control.watchers.clear()
        if line is not None:
            line.wipe()
    failure, control.error = control.error, None
    return failure


def asks_to_stop(reply: object) -> bool:
    # Not any truthy value: a callback that ends in file.write(...) returns a count.
    return reply is True or reply is np.True_


class Supervisor:
    """Lets `progress` and Ctrl-C end a listing or a count, on whichever thread that runs.

    A part of either would pass for the whole, so a stop is an exception. Kernels obey it through
    its controls, and Python code calls `check`.
    """

    best: float = 0
    bound: float = math.inf

    def __init__(self, progress: bool | Watcher | None = None) -> None:
        self._line = ProgressLine() if progress is True else None
        self.watcher = progress if callable(progress) else self._line
        self.control = SearchControl()
        """It holds only the limits. Each kernel gets a `side`."""
        self.snapshot: Callable[[], Progress] = self._plain_snapshot
        self._reported_at = 0.0
        if self.watcher is not None:
            self.control.watchers.append(self.report)

    def _plain_snapshot(self) -> Progress:
        seconds, nodes, moves = self.control.seconds, self.control.nodes, self.control.moves
        return Progress(best=self.best, bound=self.bound, seconds=seconds, nodes=nodes, moves=moves)

    def side(self, n_vertices: int, weights: Array | None = None, floor: int = 0) -> SearchControl:
        """For work that must go on whatever it finds."""
        control = self.control.side_search(n_vertices, weights, None, floor)
        control.forget_goal()
        return control

    def report(self, _: object = None) -> bool:
        """True once it must stop."""
        if self.watcher and self.control.seconds >= self._reported_at + _REPORT_SECONDS:
            self._reported_at = self.control.seconds
            if not self.control.reason and asks_to_stop(self.watcher(self.snapshot())):
                self.control.fail(None)
        return self.control.reason is not None

    def check(self) -> None:
        if self.report():
            stop = InterruptedError("the progress callback stopped the search before its end")
            raise self.control.error or stop

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self.control.watchers.clear()
        snapshot = self.snapshot
        del self.snapshot  # It refers back to this.
        if self._line is not None:
            self._line.wipe()
        elif self.watcher and kind is None:
            self.watcher(snapshot())
