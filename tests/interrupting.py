"""Ctrl-C at a place that does not depend on the machine's load."""

import signal
import sys
import threading
from contextlib import contextmanager


@contextmanager
def default_ctrl_c():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        sys.setprofile(None)
        signal.signal(signal.SIGINT, previous)


@contextmanager
def ctrl_c_in_a_kernel(after=0.1):
    """Once, while this thread is in a call of a kernel.

    A plain timer can land before the search has begun, or in the callback of a weak reference,
    where Python drops the exception. Here the kernel cannot return while the signal is raised.
    """
    leaving, is_over, inside = threading.RLock(), threading.Event(), None

    def watch(_, event, function):
        nonlocal inside
        if event == "c_call" and inside is None:
            owner = function.__module__ or type(function.__self__).__module__
            if owner.startswith("maxclique._core.") and not owner.endswith(".control"):
                inside = function
        elif event in ("c_return", "c_exception") and function == inside:
            with leaving:
                inside = None

    def strike():
        is_over.wait(after)
        while not is_over.wait(0.001):
            with leaving:
                if inside is not None:
                    return signal.raise_signal(signal.SIGINT)

    striker = threading.Thread(target=strike)
    with default_ctrl_c():
        striker.start()
        sys.setprofile(watch)
        try:
            yield
        finally:
            is_over.set()
            striker.join()
