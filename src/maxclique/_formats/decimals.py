"""1,234 is a thousand or little more than one. Only the other numbers of a file can tell."""

from __future__ import annotations

import re

from maxclique._formats.source import Source, quote

_GROUPED = re.compile(rb"[-+]?[1-9]\d{0,2}[,.]\d{3}")


class DecimalMarks:
    def __init__(self, source: Source) -> None:
        self.sure: set[bytes] = set()
        """The marks that were seen where they cannot set thousands apart."""
        self.doubtful: dict[bytes, tuple[bytes, int | None]] = {}
        self.n_doubtful = 0
        self._source = source

    def see(self, number: bytes, line: int | None) -> None:
        mark = b"," if b"," in number else b"."
        if _GROUPED.fullmatch(number):
            self.doubtful.setdefault(mark, (number, line))
            self.n_doubtful += mark == b","
        elif mark in number:
            self.sure.add(mark)

    def check(self) -> None:
        """A point marks decimals, unless commas do."""
        mark = b"." if b"," in self.sure else b","
        if mark in self.doubtful and mark not in self.sure:
            number, line = self.doubtful[mark]
            cause = f"the mark in {quote(number)} may set apart thousands or decimals"
            raise self._source.error(f"{cause}; save the numbers without separators", line)
