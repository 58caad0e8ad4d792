"""The checkpoint file. docs/long-runs.md describes its format."""

from __future__ import annotations

import hashlib
import json
import os
import struct
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from maxclique._checkpoint import older
from maxclique._solver.protocols import Entry
from maxclique._system.atomic import replacing
from maxclique.errors import CheckpointError

MAGIC = b"maxclique checkpoint\n"
VERSION = 3
SPARE = ".new"
"""The suffix of the file that takes the progress while the checkpoint cannot be replaced."""

_SIZES = struct.Struct("<IQ")
_TYPES = ("|u1", "<i4", "<i8")
_CHECKSUM_BYTES = 32


class Checkpoint(NamedTuple):
    fingerprint: dict[str, str]
    entries: dict[str, Entry]


def save(path: str, checkpoint: Checkpoint) -> None:
    index, blocks = [], []
    for key, entry in checkpoint.entries.items():
        for name, array in entry.items():
            stored = array.astype(array.dtype.newbyteorder("<"), copy=False)
            index.append([key, name, stored.dtype.str, len(stored)])
            blocks.append(stored.tobytes())
    header = json.dumps({"fingerprint": checkpoint.fingerprint, "arrays": index}).encode()
    content = b"".join((MAGIC, _SIZES.pack(VERSION, len(header)), header, *blocks))
    with replacing(path, path + SPARE) as stream:
        stream.write(content)
        stream.write(hashlib.sha256(content).digest())
    with suppress(OSError):
        os.unlink(path + SPARE)


def load(path: str) -> Checkpoint | None:
    """None if there is no such file."""
    checkpoint = _load(path)
    with suppress(OSError, CheckpointError):
        if checkpoint and os.path.getmtime(path + SPARE) >= os.path.getmtime(path):
            newer = _load(path + SPARE)
            return newer if newer and newer.fingerprint == checkpoint.fingerprint else checkpoint
    return checkpoint


def _load(path: str) -> Checkpoint | None:
    try:
        with open(path, "rb") as stream:
            if stream.read(len(MAGIC)) != MAGIC:
                raise CheckpointError(f"{path}: this is not a checkpoint, so it was left as it is")
            content = MAGIC + stream.read()
    except FileNotFoundError:
        return None
    body, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
    if hashlib.sha256(body).digest() != checksum:
        raise CheckpointError(f"{path}: the checkpoint is damaged (its checksum does not match)")
    try:
        version, header_size = _SIZES.unpack_from(body, len(MAGIC))
        if 1 <= version <= VERSION:
            fingerprint, entries = _parse(body, len(MAGIC) + _SIZES.size, header_size)
            return Checkpoint(fingerprint, older.migrate(entries, version))
    except (ValueError, TypeError, KeyError, OverflowError, struct.error) as error:
        raise CheckpointError(f"{path}: the checkpoint is damaged ({error})") from None
    raise CheckpointError(f"{path}: format version {version} needs a newer release of maxclique")


def _parse(body: bytes, start: int, header_size: int) -> Checkpoint:
    header = json.loads(body[start : start + header_size])
    position = start + header_size
    entries: dict[str, Entry] = {}
    for key, name, kind, length in header["arrays"]:
        if kind not in _TYPES or length < 0:
            raise ValueError(f"an array of {length} values of type {kind!r}")
        array = np.frombuffer(body, kind, length, position)
        entries.setdefault(key, {})[name] = array.astype(array.dtype.newbyteorder("="))
        position += array.nbytes
    return Checkpoint(dict(header["fingerprint"]), entries)
