"""What the headings of a table's columns say, in a file or in memory."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

_KIND = "(node|vertex)?(id|name|label)?"
_THING = "(node|vertex|id|name|user|protein|gene|person)(id)?"
_END_NAMES = (
    ("(source|src)" + _KIND, "(target|dst|dest|destination|tgt)" + _KIND),
    ("from" + _KIND, "to" + _KIND),
    (_THING + "[1a]", _THING + "[2b]"),
    ("start(id|node)?", "end(id|node)?"),
    ("head", "tail"),
    ("sender", "receiver|recipient"),
    ("[ui]|v1", "[vj]|v2"),
)
_PLINK_ENDS = (("iid1", "iid2"), ("snpa", "snpb"))
_INDEX = r"|index|unnamed\d+|row|edge(id)?|indexlevel\d+"
_SCORE = r".*(score|weight|similarity|distance|correlation|kinship)|r2?|[pq]val(ue)?"
_OTHER_SIDE = {"1": "2", "a": "b"}


def plain(heading: bytes | str) -> str:
    """In lower case, without blanks and punctuation."""
    text = heading.lower().decode("latin-1") if isinstance(heading, bytes) else heading.lower()
    return re.sub(r"[^a-z0-9\x80-\U0010ffff]", "", text)


def is_index(heading: bytes | str) -> bool:
    return re.fullmatch(_INDEX, plain(heading)) is not None


def is_score_name(heading: str) -> bool:
    """Such a column counts even if its first rows are all empty."""
    return re.fullmatch(_SCORE, plain(heading)) is not None


@cache
def _end_patterns() -> list[tuple[re.Pattern[str], re.Pattern[str]]]:
    return [(re.compile(first), re.compile(second)) for first, second in _END_NAMES]


def named_ends(headings: Iterable[bytes | str]) -> tuple[int, int] | None:
    """The columns that are headed as the two ends of an edge customarily are."""
    names = list(map(plain, headings))
    for patterns in _end_patterns():
        first, second = ([i for i, x in enumerate(names) if p.fullmatch(x)] for p in patterns)
        if first and second:
            return first[0], second[0]
    if names[:2] == ["iid1", "iid2"] or starts_with_one_end(names):
        return next(filter(None, (_find(names, pair) for pair in _PLINK_ENDS)), None)
    return None


def starts_with_one_end(headings: Iterable[bytes | str]) -> bool:
    """Whether the first two columns describe the same end, as in FID1 IID1 FID2 IID2."""
    names = list(map(plain, headings))
    sides = {name[-1:] for name in names[:2]}
    if len(names) < 4 or len(sides) > 1 or (other := _OTHER_SIDE.get(sides.pop())) is None:
        return False
    return all(name[:-1] and name[:-1] + other in names for name in names[:2])


def _find(names: list[str], pair: tuple[str, str]) -> tuple[int, int] | None:
    return (names.index(pair[0]), names.index(pair[1])) if set(pair) <= set(names) else None
