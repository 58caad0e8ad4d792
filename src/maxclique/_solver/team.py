"""Running one round of a search on several threads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from maxclique._common.types import Indices
from maxclique._core.control import SearchControl
from maxclique._solver.knobs import Knob
from maxclique._solver.policy import Budget
from maxclique._solver.task import Task

# The work of one node of a small search, with its share of setting that search up.
_NODE_COST = 20
SOLO_SECONDS = Knob("solo_seconds", 0.004, 0.0)
"""A search shorter than this is not worth a thread."""
_LAST_CALL_SECONDS = 0.008
"""The system can hold a thread up this long, so one started any later may make the call late."""


def team_size(task: Task, threads: int) -> int:
    if threads == 1 or task.control.seconds <= SOLO_SECONDS.under(task.tuning):
        return 1
    return threads if task.control.seconds_left > _LAST_CALL_SECONDS else 1


class Batches:
    """Many small searches, which threads take a batch at a time. True while any are left."""

    def __init__(self, items: Indices, size: int) -> None:
        self._batches = [items[start : start + size] for start in range(0, len(items), size)][::-1]

    def __bool__(self) -> bool:
        return bool(self._batches)

    def work_off(self, task: Task, budget: Budget, job: Callable[[int, Indices], None]) -> int:
        """Call job(worker, batch) until the budget is used up. Returns the work used."""
        control, first_node = task.control, task.control.nodes
        last_node = first_node + budget.threads * budget.work // _NODE_COST

        def take_one(worker: int) -> bool:
            if control.nodes > last_node or control.must_stop():
                return False
            try:
                batch = self._batches.pop()  # It is atomic, so threads can share the list.
            except IndexError:
                return False
            job(worker, batch)
            return True

        def take_all(worker: int) -> None:
            while take_one(worker):
                pass

        while (size := min(team_size(task, budget.threads), len(self._batches))) == 1:
            if not take_one(0):
                break
        if size > 1:
            run_round(control, size, take_all, pause_helpers=False)
        return (control.nodes - first_node) * _NODE_COST


@contextmanager
def ctrl_c_as_a_stop(control: SearchControl) -> Iterator[None]:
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
    with ctrl_c_as_a_stop(control):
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
