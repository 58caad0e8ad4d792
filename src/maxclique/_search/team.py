"""Running one round of a search on several threads."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from maxclique._core.control import SearchControl

# A search shorter than this is not worth a thread.
SOLO_SECONDS = 0.004
# The system can hold a thread up this long, so one started any later may make the call late.
_LAST_CALL_SECONDS = 0.008


def usable_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def team_size(control: SearchControl, threads: int) -> int:
    is_worthwhile = control.seconds > SOLO_SECONDS and control.seconds_left > _LAST_CALL_SECONDS
    return threads if is_worthwhile else 1


@contextmanager
def _ctrl_c_as_a_stop(control: SearchControl) -> Iterator[None]:
    """The locks of `threading` are not safe from an exception between two of their statements."""
    import signal

    previous = signal.getsignal(signal.SIGINT)
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            control.fail(error)

    try:
        signal.signal(signal.SIGINT, handle)
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def run_round(
    control: SearchControl, size: int, job: Callable[[int], object], pause_helpers: bool = True
) -> None:
    """Call job(0) here and job(1), job(2), ... on helper threads. No thread outlives the call.

    Once job(0) returns, the helpers' kernels are paused, or else waited for.
    """
    if size == 1:
        job(0)
        return
    with _ctrl_c_as_a_stop(control):
        _run_with_helpers(control, size, job, pause_helpers)


def _run_with_helpers(
    control: SearchControl, size: int, job: Callable[[int], object], pause_helpers: bool
) -> None:
    def help_out(worker: int, finished: threading.Event) -> None:
        try:
            job(worker)
        except BaseException as error:
            control.fail(error)
        finally:
            finished.set()

    helpers: list[tuple[threading.Thread, threading.Event]] = []
    try:
        for worker in range(1, size):
            finished = threading.Event()
            thread = threading.Thread(target=help_out, args=(worker, finished), name="maxclique")
            try:
                thread.start()
            except RuntimeError:
                if thread in threading.enumerate():  # It did start: another signal struck.
                    raise
                break  # The system allows no more threads: go on with those we have.
            helpers.append((thread, finished))
        job(0)
        control.set_paused(pause_helpers)
        for _, finished in helpers:
            while not finished.wait(0.02):
                control.must_stop()
    except BaseException as error:
        control.fail(error)
        raise
    finally:
        for thread, _ in helpers:
            thread.join()
        control.set_paused(False)
