"""Proofs in the making. They wait in one temporary file until it is known which ones count."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from typing import IO, NamedTuple

from maxclique._common.types import Indices
from maxclique._core import notebook
from maxclique._solver.part import Part
from maxclique._solver.protocols import WrittenBound


def encoded(*items: int | Indices) -> bytes:
    notes = notebook.Notebook()
    notes.add(*items)
    return notes.tear_out()


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._size, self._lock = file, 0, threading.Lock()

    def store(self, data: bytes) -> tuple[int, int]:
        with self._lock:
            self._file.write(data)
            self._size += len(data)
            return self._size - len(data), len(data)

    def fetch(self, start: int, size: int) -> bytes:
        """Only once nothing more is stored."""
        self._file.seek(start)
        return self._file.read(size)


class Draft:
    """The steps that a kernel has noted, and an ending that makes a whole proof of them."""

    ending = b""
    bound: int = 2**63
    """What it shows. Until that is set, any other proof is better."""
    notes: notebook.Notebook
    _spool: Spool
    _stored: list[tuple[int, int]]

    def __init__(self, part: Part, *opening: int | Indices) -> None:
        spool = part.task.certificate
        assert isinstance(spool, Spool)
        self._spool, self._stored = spool, []
        self.notes = notebook.Notebook()
        self.notes.add(*opening)

    def store(self, notes: notebook.Notebook | None = None) -> None:
        """Its own notes, or else those of one of several threads."""
        if data := (notes or self.notes).tear_out():
            self._stored.append(self._spool.store(data))

    def claim(self, part: Part, bound: int, ending: bytes = b"") -> None:
        """With this ending, what it has stored and noted shows this bound."""
        self.store()
        self.ending = ending
        if self.bound == 2**63:
            written_for(part).append(self)
        self.bound = min(self.bound, bound)
        part.control.tighten(self.bound, is_written=True)

    def steps(self) -> Iterator[bytes]:
        for start, size in self._stored:
            yield self._spool.fetch(start, size)
        yield self.ending


class Sum(NamedTuple):
    """The proof that every graph has: no solution outweighs all vertices together."""

    bound: int

    def steps(self) -> Iterator[bytes]:
        yield encoded(notebook.SUM)


def written_for(part: Part) -> list[WrittenBound]:
    if part.written is None:
        part.written = [Sum(int(part.weights().sum()))]
    return part.written


def best_of(proofs: list[WrittenBound]) -> WrittenBound:
    return min(proofs, key=lambda proof: proof.bound)
