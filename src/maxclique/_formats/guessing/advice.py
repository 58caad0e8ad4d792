"""A format is suggested only if the file passes that format's checks."""

from __future__ import annotations

import io

from maxclique._formats import registry
from maxclique._formats.opening import Stream
from maxclique._formats.source import Source
from maxclique._graphs.adjacency import DirectionError
from maxclique._graphs.scores import ScoreError
from maxclique.errors import GraphFormatError


def fault_as(source: Source, format: str) -> str | None:
    """Why the sample cannot be read in this format, unless a further option would mend that."""
    text = source.sample() if source.is_short else source.sample().rpartition(b"\n")[0]
    stream = Stream(source.name, io.BytesIO(text).read, True)
    trial = Source(stream, source.options._replace(format=format))
    trial.delimiter = source.delimiter
    try:
        registry.load(registry.FORMATS[format].reader)(trial)
    except (GraphFormatError, ScoreError, DirectionError) as error:
        cause = getattr(error, "cause", str(error))
        return None if "option header" in cause or isinstance(error, DirectionError) else cause
    return None


def ambiguous(source: Source, line: int, other: str, name: str) -> ValueError:
    faults = {format: fault_as(source, format) for format in ("edgelist", name)}
    parts = [f"as {format}, {fault}" for format, fault in faults.items() if fault]
    if choices := " or ".join(format for format, fault in faults.items() if not fault):
        parts.append(f"set the option format to {choices}")
    return source.error("; ".join([f"this may be an edge list or {other}", *parts]), line)
