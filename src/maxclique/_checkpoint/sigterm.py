"""Holding SIGTERM back until the checkpoint is saved."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from maxclique._core.control import SearchControl


@contextmanager
def deferred(control: SearchControl) -> Iterator[None]:
    """SIGTERM stops the search, and after the block takes the course that it would have taken."""
    previous = signal.getsignal(signal.SIGTERM)
    if threading.current_thread() is not threading.main_thread() or previous in (
        None,
        signal.SIG_IGN,
    ):
        yield
        return
    received = []

    def stop(_: int, frame: FrameType | None) -> None:
        received.append(frame)
        control.fail(None)

    signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
        # An event loop has heard of the signal through its wake-up pipe, and must not hear twice.
        if received and callable(previous):
            previous(signal.SIGTERM, received[0])
        elif received:
            signal.raise_signal(signal.SIGTERM)
