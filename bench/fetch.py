"""Downloads the DIMACS and BHOSLIB graphs, from one commit of a public repository."""

from __future__ import annotations

import hashlib
import re
import urllib.error
import urllib.request
from http.client import HTTPException
from pathlib import Path

from bench.catalogue import BenchError, name_of, published
from maxclique._cli import output
from maxclique._system.atomic import replacing

_COMMIT = "837023066364ed95f27cc08c2589fa0c212a2671"
SOURCE = f"https://raw.githubusercontent.com/dynaroars/npbench/{_COMMIT}"
_MOST_BYTES = 1 << 28


def git_digest(content: bytes) -> str:
    """The name that Git gives a file, so that `git ls-tree` of the commit confirms our list."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


def _download(address: str) -> bytes:
    """A fault of one file is a `BenchError`. Any other would recur, and is an `OSError`."""
    try:
        with urllib.request.urlopen(address, timeout=60) as response:
            return bytes(response.read(_MOST_BYTES))
    except urllib.error.HTTPError as error:
        error.close()
        raise BenchError(f"{address}: {error}") from None
    except (OSError, ValueError, HTTPException) as error:
        raise OSError(f"cannot get {address}: {getattr(error, 'reason', error)}") from None


def fetch(folder: Path, source: str, only: str) -> None:
    """Files that are already there with the right digest are kept."""
    rows = [row for row in published("known.csv") if re.search(only, name_of(row["file"]))]
    if not rows:
        raise BenchError(f"no DIMACS or BHOSLIB graph matches {only!r}")
    n_failed = 0
    for position, row in enumerate(rows, 1):
        path = folder / row["file"]
        if path.is_file() and git_digest(path.read_bytes()) == row["blob"]:
            continue
        try:
            address = f"{source.rstrip('/')}/instances/{row['folder']}/{path.name}"
            if git_digest(content := _download(address)) != row["blob"]:
                raise BenchError(f"{address} has the wrong digest, and was not saved")
        except BenchError as error:
            output.complain(error)
            n_failed += 1
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(content)
        output.say(f"[{position}/{len(rows)}] {path}", err=True)
    if n_failed:
        raise BenchError(f"{n_failed} of {len(rows)} graphs were not fetched")
    output.say(f"{folder} holds the {len(rows)} graphs, each with the right digest")
