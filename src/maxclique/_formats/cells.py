"""Splitting the lines of a table into cells, and writing a label as a cell."""

from __future__ import annotations

import codecs
import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from maxclique._common.types import Label, LabelList
from maxclique._formats.source import Chunks, Source, quote

BLANKS = b""
"""The delimiter of a table whose cells are separated by spaces and tabs."""

TAG_WARNING = "# was read as part of a name, not as a comment"
UNCLOSED_QUOTE = "a quote is never closed"

_NUMBER = re.compile(rb"[-+]?(\d++([.,]\d*+)?|[.,]\d++)([eE][-+]?\d++)?")
_INTEGER = re.compile(rb"0|-?[1-9]\d{0,3999}")
_DECIMAL = re.compile(rb"-?(0|[1-9]\d{0,30})(\.\d{1,30}([eE][-+]?\d{1,3})?|[eE]\+\d\d)")
_MISSING = {b"NA", b"NaN", b"nan", b"NULL", b"None", b"#N/A", b"<NA>", b"-"}
_WORDS_FOR_SCORES = {
    **dict.fromkeys((b"", *map(bytes.lower, _MISSING)), math.nan),
    **{sign + word: float(sign + word) for sign in (b"", b"-") for word in (b"inf", b"infinity")},
    **dict.fromkeys((b"-nan", b"+nan", b"nan(ind)", b"-nan(ind)"), math.nan),  # As C prints 0/0.
    b"true": 1.0,
    b"false": 0.0,
}
_NARROWED = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # From the full-width forms.
_FORMULA = re.compile(r"'*+\s*+[=+\-@]")
_TRAILING_REMARK = re.compile(rb"(?<![ \t])[ \t]++#([ \t].*+)?$")


class UnclosedQuoteError(ValueError):
    pass


def is_number(cell: bytes) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_whole(cell: bytes) -> bool:
    """Also as NumPy writes a count: 1.000000000000000000e+00."""
    return re.fullmatch(rb"\d{1,18}(\.\d++(e\+\d\d)?)?", cell) is not None and float(cell) % 1 == 0


def as_score(cell: bytes) -> float | None:
    """NaN for a missing one, and None for anything else that is not a number."""
    if is_number(cell):
        return float(cell.replace(b",", b"."))
    return _WORDS_FOR_SCORES.get(cell.lower())


def attribute_value(cell: bytes, key: bytes) -> bytes:
    """From attributes as NetworkX writes them. `key` runs up to the value: "'weight': "."""
    value = re.split(rb"[,}]", cell.partition(key)[2], maxsplit=1)[0]
    return re.sub(rb"^np\.\w++\((.*)\)$", rb"\1", value)


def is_count(cell: bytes) -> bool:
    return cell.isdigit() and len(cell) < 19


@cache
def _cell_pattern(delimiter: bytes) -> re.Pattern[bytes]:
    quoted = rb'"((?:[^"]|"")*+)"'
    if delimiter == BLANKS:
        return re.compile(quoted + rb'(?:[ \t]+|\Z)|(\{.*|[^ \t"][^ \t]*)[ \t]*', re.DOTALL)
    pad, end = rb" *+" if delimiter == b"\t" else rb"[ \t]*+", re.escape(delimiter)
    return re.compile(pad + rb'(?:%s%s|(?!")([^%s]*+))%s' % (quoted, pad, end, end))


def split(line: bytes, delimiter: bytes) -> list[bytes]:
    """Blanks around a cell are dropped, and those inside its quotes are kept."""
    if b'"' not in line:
        if delimiter != BLANKS:
            return [cell.strip(b" \t") for cell in line.split(delimiter)]
        if b"{" not in line:
            return line.split()
    line = line + delimiter if delimiter != BLANKS else line.strip()
    cells: list[bytes] = []
    position, pattern = 0, _cell_pattern(delimiter)
    while position < len(line):
        if (match := pattern.match(line, position)) is None:
            rest = line[position:].lstrip()
            if re.fullmatch(rb'"(?:[^"]|"")*+', rest):
                raise UnclosedQuoteError(UNCLOSED_QUOTE)
            raise ValueError(f"text follows a closing quote in {quote(rest)}")
        if match[1] is not None:
            cells.append(match[1].replace(b'""', b'"'))
        elif delimiter == BLANKS and len(cells) < 2 and match[2].startswith(b"{"):
            name, *after = match[2].split(maxsplit=1)  # Not the attributes that NetworkX writes.
            cells.append(name)
            position = len(line) - len(b"".join(after))
            continue
        else:
            cells.append(match[2].rstrip(b" \t"))
        position = match.end()
    return cells


def is_remark(line: bytes, delimiter: bytes, numeric: bool) -> bool:
    """Whether a line is a comment. Among names, #tag may be a name."""
    text = line.lstrip()
    if not text.startswith((b"#", b"%")):
        return False
    if numeric or not text.lstrip(b"#%")[:1].strip():
        return True
    return delimiter not in text if delimiter != BLANKS else len(text.split()) < 2


def rows(
    source: Source,
    lines: Iterable[tuple[int, bytes]],
    delimiter: bytes,
    numeric: bool,
    warn: bool = True,
    on_remark: Callable[[int, bytes], None] | None = None,
) -> Iterator[tuple[int, list[bytes]]]:
    """The rows that are neither empty nor comments. A quoted cell may span lines."""
    remaining, top = iter(lines), None
    for number, line in remaining:
        if not line or line.isspace():
            continue
        line = line.removeprefix(codecs.BOM_UTF8)  # Left where two files were joined.
        if is_remark(line, delimiter, numeric):
            if on_remark:
                on_remark(number, line)
            # The rows of a matrix start with the names along its top.
            if on_remark or not (delimiter and top and line.partition(delimiter)[0] in top):
                continue
        if b"#" in line and b'"' not in line:
            if numeric or delimiter == BLANKS:
                line = _TRAILING_REMARK.sub(b"", line)
            if warn and re.search(rb"(^|[ \t])#", line):
                source.warn(f"line {number}: {TAG_WARNING}")
                warn = False
        while True:
            try:
                cells = split(line, delimiter)
                break
            except UnclosedQuoteError as error:
                line = _continue_quote(source, line, delimiter, remaining, number, error)
            except ValueError as error:
                raise source.error(str(error), number) from None
        if any(cells):
            source.idle.reset()
            top = top or set(cells)
            yield number, cells


def _continue_quote(
    source: Source, line: bytes, delimiter: bytes, lines: Chunks, number: int, error: Exception
) -> bytes:
    parts, size = [line], len(line)
    for _, more in lines:
        parts.append(more)
        size += len(more) + 1
        if size > source.options.max_line_length:
            break
        if b'"' in more.replace(b'""', b"") and not _is_left_open(b'"' + more, delimiter):
            return b"\n".join(parts)
    raise source.error(str(error), number)


def _is_left_open(line: bytes, delimiter: bytes) -> bool:
    try:
        split(line, delimiter)
    except ValueError as error:
        return isinstance(error, UnclosedQuoteError)
    return False


def as_labels(source: Source, cells: list[bytes]) -> list[Label]:
    """Integers if every cell is one, and otherwise the text as it was typed."""
    if all(map(_INTEGER.fullmatch, cells)):
        return list(map(int, cells))
    if all(_INTEGER.fullmatch(c) or _DECIMAL.fullmatch(c) for c in cells):
        values = [int(c) if _INTEGER.fullmatch(c) else float(c) for c in cells]
        if all(isinstance(value, int) or value.is_integer() for value in values):
            for cell, value in zip(cells, values, strict=True):
                if isinstance(value, float) and _is_rounded(cell, value):
                    raise source.error(f"the id {quote(cell)} was saved as a float and lost digits")
            return list(map(int, values))
    # Few tables need any of the three steps below, and one look at all names together tells.
    together = b"\n".join([b"", *cells, b""])
    if re.search(rb"\n-?\d++\n", together):
        _warn_of_mixed_ids(source, cells)
    texts = source.decode(cells)
    if b"\n'" in together:
        texts = list(map(_unguard, texts))
    if b"\n'" in together or not (together.isascii() or _looks_as_written(texts)):
        warn_of_lookalikes(source, texts)
    return list(texts)


def _looks_as_written(names: list[str]) -> bool:
    together = " ".join(names)
    return together.isprintable() and unicodedata.is_normalized("NFKC", together)


def warn_of_lookalikes(source: Source, labels: Sequence[Label]) -> None:
    """Names that differ only in Unicode normalisation, in width, or in blanks that do not show."""
    foreign = [label for label in labels if isinstance(label, str) and not label.isascii()]
    known = set(labels) if foreign else set()
    first_spelling: dict[str, str] = {}
    for label in foreign:
        if (looks := _as_seen(label)) == label:
            continue
        other = looks if looks in known else first_spelling.setdefault(looks, label)
        if other != label:
            source.warn(
                f"{other[:40]!a} and {label[:40]!a} look alike but differ in Unicode "
                "normalisation or an invisible blank, and were read as two names"
            )
            return


def _as_seen(name: str) -> str:
    if not name.isprintable():
        kinds = zip(name, map(unicodedata.category, name), strict=True)
        name = "".join(" " if kind == "Zs" else c for c, kind in kinds if kind != "Cf").strip()
    return unicodedata.normalize("NFC", name.translate(_NARROWED))


def _warn_of_mixed_ids(source: Source, cells: list[bytes]) -> None:
    others = [cell for cell in cells if not _INTEGER.fullmatch(cell)]
    if len(others) < len(cells) and _MISSING.issuperset(others):
        source.warn(f"{quote(others[0])} among integer ids was read as a name, not as missing")
    elif twice := {cell[:-2] for cell in others if re.fullmatch(rb"\d+\.0", cell)} & {*cells}:
        source.warn(f"{quote(min(twice))} and {quote(min(twice) + b'.0')} were read as two names")


def _is_rounded(cell: bytes, value: float) -> bool:
    digits = sum(48 <= byte <= 57 for byte in cell.lower().partition(b"e")[0])
    return abs(value) > 2**53 or (abs(value) >= 1e11 and abs(value) >= 10**digits)


def _unguard(text: str) -> str:
    if text.startswith("'\""):
        try:
            return str(json.loads(text[1:]))
        except ValueError:
            return text
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def as_cells(labels: LabelList) -> list[str]:
    """Labels as cells that no spreadsheet or terminal will act on, and that read back alike."""
    cells = [str(label) if isinstance(label, int) else _as_cell(str(label)) for label in labels]
    if len(set(cells)) < len(cells):
        raise ValueError("two different labels have the same text, so a table would merge them")
    return cells


def _as_cell(text: str) -> str:
    if not text or not text.isprintable() or text.startswith("'\""):
        text = "'" + json.dumps(text)
    elif _FORMULA.match(text):
        text = "'" + text
    if re.search(r'[ ",;|{]|^[#%]', text):
        return '"' + text.replace('"', '""') + '"'
    return text
