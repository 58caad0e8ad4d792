"""Delimited text. Its rows are kept as the bytes that they came in."""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from maxclique._common.types import Array, Indices, Offsets
from maxclique._core import whole_rows
from maxclique._formats.guessing.strangers import refuse_binary, refuse_text
from maxclique._formats.opening import HEAD_BYTES
from maxclique._formats.source import Source
from maxclique._system import memory
from maxclique._tables.table import SAMPLE_ROWS, Table, find_top
from maxclique.errors import GraphFormatError

_DELIMITERS = b"\t;,|"
# Nothing is lost when these become numbers, unlike 007, 1E5 or an id of 20 digits.
_NUMBERS = re.compile(rb"((-?(0|[1-9]\d{0,14})(\.\d{1,20}+)?(e[-+]\d\d)?)?\n)*+")


def _content(source: Source) -> bytes:
    refuse_binary(source)
    refuse_text(source, source.sample())
    blocks: list[bytes] = []
    for block in source.blocks(1 << 24):
        blocks.append(block)
        source.idle.reset()  # An archive that unpacks without end meets the next line instead.
        memory.require(len(blocks) << 25, f"{source.name}: the table")
    text = b"".join(blocks).rstrip(b"\x1a")  # The end-of-file mark of DOS.
    if text.endswith((b"\n", b"\r")):
        return text
    return text + (b"\r\n" if b"\r\n" in text else b"\n")


class TextTable(Table):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._text = text = _content(source)
        choices = [(*find_top(source, rows), x) for x in _DELIMITERS if (rows := self._sample(x))]
        if not choices:
            raise source.error("the file is empty")
        _, top, self.delimiter = max(choices, key=lambda choice: choice[0])
        self.has_semicolons = self.delimiter == ord(";")
        spans = whole_rows.split(text, self.delimiter, text.count(b"\n") + text.count(b"\r"))[top:]
        if not len(spans):
            raise source.error("the file is empty")
        width = int(spans[0, 2])
        first = self._read(spans[:1], range(width))
        self._take_headings([source.decode(column)[0] for column in first])
        self._header, spans = spans[: self.has_header], spans[self.has_header :]
        is_marked = np.frombuffer(text, np.uint8)[spans[:, 0]] == ord("#")
        self._spans = spans = spans[~(is_marked & (spans[:, 3] == 1) & (width > 1))]
        self.n_rows = len(spans)
        # With a cell too many or too few, the coordinates may be in the wrong columns.
        for row in np.flatnonzero(spans[:, 3] > width)[:1]:
            fault = f"has {spans[row, 3]} cells, and the first has {width}"
            raise self.error(row, f"{fault}; does a cell with {chr(self.delimiter)!r} lack quotes?")
        for row in np.flatnonzero(spans[:, 2] < self._header[:, 3].sum())[:1]:
            fault = f"has only {spans[row, 2]} of {width} cells; the last ones were taken as empty"
            source.warn(f"line {self.error(row, '').line}: the row {fault}")

    def _sample(self, delimiter: int) -> list[list[str]]:
        spans, rows = whole_rows.split(self._text, delimiter, SAMPLE_ROWS), []
        n_rows = max(np.searchsorted(spans[:, 1], HEAD_BYTES), 3)  # Of long rows, a few will do.
        for i, width in enumerate(spans[:n_rows, 2].tolist()):
            row = whole_rows.columns(self._text, delimiter, spans[i : i + 1, 0], range(width))
            rows.append([_as_heading(cell) for (cell,) in row])
        return rows

    def _read(self, spans: Offsets, columns: Sequence[int]) -> list[list[bytes]]:
        return whole_rows.columns(self._text, self.delimiter, spans[:, 0], columns)

    def _cells(self, columns: Sequence[int]) -> list[Array | list[bytes]]:
        return list(self._read(self._spans, columns))

    def error(self, row: int, fault: str) -> GraphFormatError:
        before = self._text[: self._spans[row, 0]]
        line = 1 + (before.count(b"\n") or before.count(b"\r"))
        return self.source.error(f"the row {fault}", line)

    def columns(self, kept: Indices, are_typed: bool) -> list[list[Any]]:
        found: list[list[Any]] = []
        for texts in self._read(self._spans, range(len(self.headings))):
            together, chosen = b"\n".join([*texts, b""]), list(map(texts.__getitem__, kept))
            if are_typed and together.count(b"\n") == len(texts) and _NUMBERS.fullmatch(together):
                kind = float if b"." in together or b"e" in together else int
                found.append([kind(text) if text else None for text in chosen])
            else:
                found.append(self.source.decode(chosen))
        return found

    def copied(self, kept: Indices) -> bytes:
        """The header and these rows. Text that had to be recoded is in UTF-8."""
        borders = np.concatenate((self._header, self._spans[kept]))[:, :2].ravel()
        is_kept = np.repeat(np.arange(len(borders)) % 2 == 1, np.diff(borders, prepend=0))
        return bytes(np.frombuffer(self._text, np.uint8, len(is_kept))[is_kept])

    def in_own_encoding(self, text: bytes) -> bytes:
        if self.source.encoding not in (None, "utf-8"):
            return text.decode().encode(self.source.encoding or "")
        return codecs.BOM_UTF8 * self.source.stream.head.startswith(codecs.BOM_UTF8) + text


def _as_heading(cell: bytes) -> str:
    try:
        return cell.decode()
    except UnicodeDecodeError:
        return cell.decode("cp1252", "replace")
