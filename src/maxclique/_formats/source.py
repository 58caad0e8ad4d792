"""An opened input as the format readers see it: bytes or lines, options, limits and errors."""

from __future__ import annotations

import codecs
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from maxclique._formats.opening import HEAD_BYTES, Stream
from maxclique._graphs.adjacency import Directed, DirectionError
from maxclique._graphs.scores import ScoreError, Threshold
from maxclique.errors import GraphFormatError, GraphFormatWarning

if TYPE_CHECKING:
    from maxclique._formats.guessing.table import Table

Chunks: TypeAlias = Iterator[tuple[int, bytes]]

CHUNK_BYTES = 1 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DATA_FAULTS = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|\A[\x80-\xff]{3}\Z")


_IDLE_BYTES = 1 << 27
_IDLE_ITEMS = 500_000


class Idleness:
    """What has been read since the last new edge or vertex."""

    __slots__ = ("items", "size")

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.size = 0
        self.items = 0
        """Lines or elements that Python had to look at."""


class Options(NamedTuple):
    format: str | None = None
    header: bool | None = None
    columns: Sequence[int | str] | None = None
    encoding: str | None = None
    directed: Directed = None
    max_vertices: int = 200_000_000
    max_edges: int = 4_000_000_000
    max_line_length: int = 1 << 26
    threshold: Threshold | None = None
    vertices: Any = None
    sheet: str | int | None = None
    label: str | None = None

    @property
    def score(self) -> str | int | None:
        return self.threshold.score if self.threshold else None

    @property
    def headings(self) -> list[str]:
        """The columns that are asked for by name."""
        return [name for name in (*(self.columns or ()), self.score) if isinstance(name, str)]


def quote(text: bytes | str) -> str:
    """Part of a file, short and safe to print."""
    text = text.decode("utf-8", "replace") if isinstance(text, bytes) else text
    return repr(text[:40]) + ("..." if len(text) > 40 else "")


def _is_utf8(name: bytes) -> bool:
    return name.decode("utf-8", "ignore").encode() == name


def _count_lines(data: bytes) -> int:
    # Several times faster than bytes.count, which would be a tenth of the reading time.
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _unify_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # CR CR LF is what the csv module writes on Windows to a file opened as text.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class Source:
    def __init__(self, stream: Stream, options: Options) -> None:
        self.stream = stream
        self.options = options
        self.name = stream.name
        self.encoding = None if stream.is_decoded else options.encoding or self._wide_encoding()
        """What the text is recoded from. None leaves its bytes as they are."""
        self.is_short = len(stream.head) < HEAD_BYTES
        """Whether `sample` is the whole file."""
        self.delimiter: bytes | None = None
        """A table's delimiter, if it is known beforehand."""
        self.tables: dict[bytes | None, Table] = {}
        """The first rows, by the delimiter that was asked for."""
        self.families: dict[bytes, bytes] | None = None
        """By id, in a table of people. Empty if the labels hold the families."""
        self.idle = Idleness()
        self._n_vertices = self._n_edges = 0
        self._is_begun = False
        self._warnings: list[str] = []

    def with_stream(self, stream: Stream, options: Options | None = None) -> Source:
        """For converted content, or a second file. Warnings are shared."""
        converted = Source(stream, options or self.options)
        converted._warnings, converted.families = self._warnings, self.families
        return converted

    def _wide_encoding(self) -> str | None:
        head = self.stream.head[:256]
        for mark, encoding in _BYTE_ORDER_MARKS:
            if head.startswith(mark):
                return encoding
        even, odd = head[::2].count(0), head[1::2].count(0)
        if min(even, odd) * 16 <= max(even, odd) and max(even, odd) * 4 > len(head) >= 4:
            return "utf-16-le" if odd > even else "utf-16-be"
        return None

    def error(self, cause: str, line: int | None = None) -> GraphFormatError:
        return GraphFormatError(cause, self.name, line)

    @contextmanager
    def blaming_the_file(
        self, lead: str = "", faults: tuple[type[Exception], ...] = _DATA_FAULTS
    ) -> Iterator[None]:
        """For code that is not written for files, and fails in its own words on a bad one."""
        try:
            yield
        except (GraphFormatError, DirectionError, ScoreError, MemoryError):
            raise
        except faults as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
            raise self.error(lead + (ascii(cause[:200])[1:-1] or "it ends early")) from None

    def warn(self, cause: str) -> None:
        if (message := f"{self.name}: {cause}") not in self._warnings:
            self._warnings.append(message)

    def has_warned(self, ending: str) -> bool:
        return any(message.endswith(ending) for message in self._warnings)

    def issue_warnings(self) -> None:
        while self._warnings:
            warnings.warn(self._warnings.pop(0), GraphFormatWarning, stacklevel=3)

    def check_vertices(self, count: int, line: int | None = None) -> None:
        if count > self._n_vertices:
            self._check_limit(count, "vertices", self.options.max_vertices, line)
        if count != self._n_vertices:
            self._n_vertices = count
            self.idle.reset()

    def check_edges(self, count: int, line: int | None = None) -> None:
        if count > self._n_edges:
            self._check_limit(count, "edges", self.options.max_edges, line)
        if count != self._n_edges:
            self._n_edges = count
            self.idle.reset()

    def _check_idleness(self) -> None:
        """A small archive can unpack without end. A plain file costs no more than its size."""
        most_bytes = max(_IDLE_BYTES, 2 * self.options.max_line_length)
        if self.stream.is_unpacked and (
            self.idle.size > most_bytes or self.idle.items > _IDLE_ITEMS
        ):
            raise self.error(
                f"the archive passes the limit of {most_bytes >> 20:,} MiB, or {_IDLE_ITEMS:,} "
                "lines or elements, without a new edge or vertex; if it is sound, unpack it first"
            )

    def _check_limit(self, count: int, things: str, limit: int, line: int | None) -> None:
        if count > limit:
            cause = f"{count:,} {things} is above the limit of {limit:,} (option max_{things})"
            raise self.error(cause, line)

    def widen_sample(self) -> bool:
        """Doubles it, if there is more and reading has not begun."""
        size = len(self.stream.head)
        if self.is_short or self._is_begun:
            return False
        self.stream.widen_head()
        self.is_short = len(self.stream.head) < 2 * size
        return True

    def check_line(self, text: bytes, line: int) -> None:
        if len(text) > (limit := self.options.max_line_length):
            cause = f"the line is longer than {limit:,} bytes (option max_line_length)"
            raise self.error(cause, line)

    def sample(self) -> bytes:
        """The start of the text, in the form that `chunks` gives."""
        head = self.stream.head
        if self.encoding:
            head = self._recode(codecs.getincrementaldecoder(self.encoding)(), head, 1)
        return _unify_line_ends(head).removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")

    def blocks(self, size: int | None = None) -> Iterator[bytes]:
        """The text in pieces that end anywhere, without a byte-order mark."""
        decoder = codecs.getincrementaldecoder(self.encoding)() if self.encoding else None
        line, mark, self._is_begun = 1, codecs.BOM_UTF8, True
        while True:
            self._check_idleness()
            raw = self.stream.read(size or CHUNK_BYTES)
            self.idle.size += len(raw)
            if block := self._recode(decoder, raw, line) if decoder else raw:
                yield block.removeprefix(mark)
                line, mark = line + (_count_lines(block) if decoder else 0), b""
            if not raw:
                return

    def chunks(self, first_line: int = 1, size: int | None = None) -> Chunks:
        """Runs of whole lines, each ending in LF, with the number of the first line."""
        for line, chunk in self._all_chunks(size):
            if line >= first_line:
                yield line, chunk
            elif (
                len(parts := chunk.split(b"\n", first_line - line)) > first_line - line
                and parts[-1]
            ):
                yield first_line, parts[-1]

    def _all_chunks(self, size: int | None) -> Chunks:
        limit = self.options.max_line_length
        line, rest = 1, bytearray()
        for block in chain(filter(None, self.blocks(size)), [b""]):
            if block and b"\n" not in block and b"\r" not in block and len(rest) <= limit:
                rest += block  # In place, or a long line would be copied again and again.
                continue
            data = bytes(rest) + block
            if not block:
                data = data.rstrip(b"\x1a")  # The end-of-file mark of DOS.
                data += b"\n" if data and not data.endswith(b"\n") else b""
            # A CR at the very end may be the first half of a CRLF.
            held = 2 if data.endswith(b"\r\r") else int(data.endswith(b"\r"))
            data = _unify_line_ends(data[: len(data) - held])
            if len(data) > limit:
                for offset, text in enumerate(data.split(b"\n")):
                    self.check_line(text, line + offset)
            cut = data.rfind(b"\n") + 1
            rest = bytearray(data[cut:] + b"\r" * held)
            if cut:
                yield line, data[:cut]
                line += _count_lines(data)

    def _recode(self, decoder: codecs.IncrementalDecoder, block: bytes, line: int) -> bytes:
        try:
            return decoder.decode(block, not block).encode()
        except UnicodeError as error:
            line += block[: getattr(error, "start", 0)].count(b"\n")
            raise self.error(
                f"the text is not valid {self.encoding} (option encoding)", line
            ) from None

    def split_lines(self, chunks: Chunks) -> Chunks:
        """A long run of blank lines may come as one."""
        for first, chunk in chunks:
            lines = [chunk[:-1]] if chunk.isspace() else chunk[:-1].split(b"\n")
            self.idle.items += len(lines)
            yield from enumerate(lines, first)

    def take_line(self, chunks: Chunks, skip: tuple[bytes, ...] = ()) -> tuple[int, bytes, Chunks]:
        """The next line that is not blank or to be skipped, its number, and the chunks after it."""
        for line, chunk in chunks:
            position = len(chunk) if chunk.isspace() else 0
            while position < len(chunk):
                self.idle.items += 1
                end = chunk.index(b"\n", position) + 1
                text = chunk[position:end].strip()
                if text and not text.startswith(skip):
                    rest = [(line + 1, chunk[end:])] if end < len(chunk) else []
                    return line, text, chain(rest, chunks)
                position, line = end, line + 1
        raise self.error("the file ends before its header is complete")

    def decode(self, names: list[bytes]) -> list[str]:
        """Names as text: UTF-8 if all are, and otherwise Windows-1252 if that is plausible."""
        try:
            return list(map(bytes.decode, names))
        except UnicodeDecodeError as error:
            culprit = bytes(error.object)
        foreign = [name for name in names if not name.isascii()]
        # Western words are mostly ASCII; Cyrillic, Greek and Asian code pages are not.
        if not any(_is_utf8(name) or _NOT_WESTERN.search(name) for name in foreign):
            return [name.decode("cp1252") for name in names]
        raise self.error(
            f"the name {culprit[:40]!r} is not UTF-8, and the file is not plain Windows-1252; "
            "set the option encoding"
        )
