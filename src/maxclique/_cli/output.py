"""What the commands print. Labels and file names are data, so they are made harmless first."""

from __future__ import annotations

import errno
import io
import json
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from maxclique._cli.wording import with_flags
from maxclique._common.types import Label

CHECK_FAILED = 1
BAD_INPUT = 2
CLUSTER_FAILED = 3
INTERRUPTED = 130

USER_ERRORS = (ValueError, OSError, MemoryError, ImportError, OverflowError)

_ENCODER = json.JSONEncoder(default=str, check_circular=False)


def use_utf8() -> None:
    """Files and pipes get UTF-8 whatever the locale. A terminal keeps what it can show."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def write_in_full() -> None:
    """Under PYTHONUNBUFFERED, text goes to a raw file, which may take half of it in silence."""
    stream = sys.stdout
    if stream is None:
        raise OSError(errno.EBADF, "standard output is closed")
    if isinstance(raw := getattr(stream, "buffer", None), io.FileIO):
        buffered = io.BufferedWriter(io.FileIO(raw.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffered, stream.encoding, stream.errors, line_buffering=True)


def drop_unwritten() -> None:
    """Python flushes again at exit, and would complain and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


def as_typed(argument: str) -> str:
    """In the C locale, Python keeps the bytes of an argument that are not ASCII undecoded."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode()
    except UnicodeError:
        return argument


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports it as an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.filename is None:
        return error.errno in (errno.EINVAL, errno.EPIPE)
    return isinstance(error, BrokenPipeError)


def printable(text: str) -> str:
    """`text` with control characters, terminal escapes among them, spelled out."""
    if text.isprintable():
        return text
    text = as_typed(text)
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)


def show_label(label: Label) -> str:
    """The label as typed, or as a JSON string if blanks would not delimit it."""
    text = str(label)
    if text and text.isprintable() and not any(c in text for c in ' ",'):
        return text
    return printable(json.dumps(text, ensure_ascii=False))


def show_labels(labels: Iterable[Label]) -> str:
    return " ".join(map(show_label, labels))


def encodable(text: str, err: bool = False) -> str:
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(line: str, err: bool = False) -> None:
    click.echo(encodable(printable(line), err), err=err)


def say_lines(lines: list[str]) -> None:
    if lines:
        click.echo(encodable("\n".join(map(printable, lines))))


def as_json(record: Any) -> str:
    """In printable ASCII."""
    return _ENCODER.encode(record)


def say_json(*records: Any) -> None:
    sys.stdout.write("".join([as_json(record) + "\n" for record in records]))
    sys.stdout.flush()


def table_lines(rows: dict[str, object]) -> list[str]:
    width = max(map(len, rows)) + 2
    return [f"{name + ':':<{width}}{value}".rstrip() for name, value in rows.items()]


def say_table(rows: dict[str, object]) -> None:
    for line in table_lines(rows):
        say(line)


def complain(error: BaseException) -> None:
    if isinstance(error, OSError) and error.filename is not None:
        say(f"error: {error.filename}: {error.strerror}", err=True)
    else:
        say(f"error: {with_flags(str(error)) or 'out of memory'}", err=True)


def _warn(message: object, *_: object, **__: object) -> None:
    say(f"warning: {with_flags(str(message))}", err=True)


@contextmanager
def showing_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("always", RuntimeWarning)
        warnings.showwarning = _warn
        yield
