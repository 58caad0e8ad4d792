"""From a path or an open file to a stream of decompressed bytes."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import IO, Any

from maxclique.errors import GraphFormatError

HEAD_BYTES = 1 << 16

_COMPRESSORS = {b"\x1f\x8b\x08": "gzip", b"\xfd7zXZ\x00": "lzma"}
_BZIP2_BLOCKS = (b"1AY&SY", b"\x17rE8P\x90")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_MOST_LAYERS = 3
_NOT_GRAPHS = ("readme", "license", "licence", "meta.", "citation", ".")
_NOT_GRAPH_SUFFIXES = (".html", ".htm", ".md", ".pdf", ".bib", ".png", ".jpg")


class Stream:
    """Bytes whose beginning can be looked at before they are read."""

    def __init__(self, name: str, read: Callable[[int], bytes], is_decoded: bool = False) -> None:
        self.name = name
        self.is_decoded = is_decoded
        """The caller's text stream has been encoded as UTF-8."""
        self.is_unpacked = False
        self.is_workbook = False
        self._read = read
        self._ahead = b""
        self.head = self.read(HEAD_BYTES)
        self._ahead = self.head + self._ahead

    def read(self, size: int = -1) -> bytes:
        """Fewer than `size` bytes come back only at the end."""
        parts, have = [self._ahead], len(self._ahead)
        while size < 0 or have < size:
            if not (part := self._read(1 << 20 if size < 0 else min(size - have, 1 << 24))):
                break
            parts.append(part)
            have += len(part)
        data = b"".join(filter(None, parts))
        self._ahead = data[size:] if size >= 0 else b""
        return data[:size] if self._ahead else data

    def widen_head(self) -> None:
        """Only before anything is read."""
        self.head = self.read(2 * len(self.head))
        self._ahead = self.head + self._ahead

    def spooled(self, stack: ExitStack) -> IO[bytes]:
        """A seekable copy, on disk if it is large."""
        import shutil
        import tempfile

        copy = stack.enter_context(tempfile.SpooledTemporaryFile(1 << 24))  # noqa: SIM115
        shutil.copyfileobj(self, copy)
        copy.seek(0)
        return copy


@contextmanager
def open_stream(file: Any) -> Iterator[Stream]:
    with ExitStack() as stack:
        if isinstance(file, str | bytes | os.PathLike):
            stream = Stream(os.fsdecode(file), stack.enter_context(open(file, "rb")).read)
        elif hasattr(file, "read"):
            stream = _from_file_object(file)
        else:
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        for _ in range(_MOST_LAYERS + 1):
            if stream.is_workbook or (inner := _unpack(stream, stack)) is None:
                yield stream
                return
            stream = inner
        raise GraphFormatError("too many archives inside each other", stream.name)


def _from_file_object(file: Any) -> Stream:
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) and name else "<stream>"
    if not isinstance(file, io.TextIOBase) and not isinstance(file.read(0), str):
        return Stream(name, file.read)

    def read_text(size: int) -> bytes:
        try:
            return str(file.read(size)).encode("utf-8", "surrogateescape")
        except UnicodeError as error:
            cause = f"the text cannot be decoded ({error}); open the file in binary mode"
            raise GraphFormatError(cause, name) from None

    return Stream(name, read_text, is_decoded=True)


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise GraphFormatError("the archive ends early", name) from None
    except (GraphFormatError, MemoryError):
        raise
    except Exception as error:  # Each decompressor has exceptions of its own.
        if isinstance(error, OSError) and error.errno not in (None, 22):
            raise
        raise GraphFormatError(f"the archive is damaged or locked: {error}", name) from None


def _unpack(stream: Stream, stack: ExitStack) -> Stream | None:
    """What is inside, or None if the stream is not compressed."""
    head, name = stream.head, stream.name
    module = next((m for magic, m in _COMPRESSORS.items() if head.startswith(magic)), None)
    if head.startswith(b"BZh") and head[4:10] in _BZIP2_BLOCKS:
        module = "bz2"
    with reporting_damage(name):
        if module:
            inner = stack.enter_context(import_module(module).open(stream))
        elif head.startswith(_ZIP) and not _is_npz(head):
            return _open_zip(stream, stack)
        else:
            return None
    return guarded_stream(name, inner)


def guarded_stream(name: str, unpacked: IO[bytes]) -> Stream:
    def read(size: int) -> bytes:
        with reporting_damage(name):
            return unpacked.read(size)

    stream = Stream(name, read)
    stream.is_unpacked = True
    return stream


def _is_npz(head: bytes) -> bool:
    first_member = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    return first_member.endswith(b".npy")


def _open_zip(stream: Stream, stack: ExitStack) -> Stream:
    import zipfile

    archive = stack.enter_context(zipfile.ZipFile(copy := stream.spooled(stack)))
    if "[Content_Types].xml" in archive.namelist() or "content.xml" in archive.namelist():
        copy.seek(0)
        workbook = Stream(stream.name, copy.read)
        workbook.is_workbook = True
        return workbook
    members = [name for name in archive.namelist() if _may_be_graph(name)]
    if len(members) != 1:
        listing = ", ".join(map(repr, members[:5])) or "none"
        cause = f"a zip archive must hold exactly one graph, and this has {listing}; unpack it"
        raise GraphFormatError(cause, stream.name)
    member = members[0] if members[0].isprintable() else ascii(members[0])
    return guarded_stream(f"{stream.name}:{member}", stack.enter_context(archive.open(members[0])))


def _may_be_graph(member: str) -> bool:
    base = member.rpartition("/")[2].lower()
    return (
        bool(base) and not base.startswith(_NOT_GRAPHS) and not base.endswith(_NOT_GRAPH_SUFFIXES)
    )
