"""The library's messages name Python keywords. On the command line they must name flags."""

from __future__ import annotations

import re

_READING = (
    "format|header|columns|encoding|directed|at_least|at_most|score|vertices|sheet|label"
    "|absolute|max_vertices|max_edges|max_line_length"
)
_SOLVING = (
    "time_limit|max_iterations|target|cutoff|initial|containing|excluding|threads|seed"
    "|checkpoint_interval|checkpoint|min_size|limit"
)
# The first branch steps over what a message quotes from a file.
_KEYWORD = re.compile(
    rf"""(?<!\w)'[^']{{0,200}}'|(?:the )?\boption ({_READING})\b"""
    rf"|^({_READING}|{_SOLVING})(?= must | is not | holds )|(?<= and )(excluding)(?= both)"
    r"|^(containing|initial)(?= and excluding| breaks )"
)
_PHRASES = {
    "read_all takes any number": "solve and info take any number",
    "the name does not tell the format; choose": "the name does not tell the format; choose --to",
    "unknown encoding": "unknown --encoding",
    "does not take weights": "does not take --weighted",
    "min_vertex_cover does not take limits; max_independent_set does": "a cover takes no limits",
    "limits cannot go with client": "limits cannot go with --scheduler",
    "does not take priority": "does not take --priority",
    "cannot write a certificate": "cannot write a --certificate",
    "pass weight as to the solver": "the file has no vertex weights",
    "cannot use a cluster": "cannot use --scheduler",
    "cannot resume from a checkpoint": "cannot resume from a --checkpoint",
    "containing, excluding and loops": "--containing, --excluding and --loops",
    "containing, excluding or loops": "--containing, --excluding or --loops",
    'loops="conflict"': "--loops conflict",
}


def _flag(found: re.Match[str]) -> str:
    if found.lastindex is None:
        return found[0]
    keyword = found[found.lastindex]
    is_choice = keyword == "header" and not found.string.endswith("set ", 0, found.start())
    return "--header or --no-header" if is_choice else "--" + keyword.replace("_", "-")


def with_flags(message: str) -> str:
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    return _KEYWORD.sub(_flag, message)
