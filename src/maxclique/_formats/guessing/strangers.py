"""Files that we know and do not read, so that they are refused by name."""

from __future__ import annotations

import re

from maxclique._formats.source import Source

_RESAVE = ", which is not supported; save it as an edge list or as GraphML"

# Every repeat is possessive or bounded, so that matching takes linear time.
_BINARY = (
    (rb"(?s).{257}ustar", "a tar archive; unpack it"),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it"),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive; unpack it"),
    (rb"\x80[\x02-\x05]", "a pickle, and pickles are never loaded"),
    (rb"%PDF-", "a PDF document"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file; save the matrix as Matrix Market"),
    (
        rb"\x89HDF\r|ARROW1\0|SQLite format 3\0|<stata_dta>",
        "a binary table; save it as CSV",
    ),
    (rb"nkbg\d{3}\0", "NetworKit's binary format" + _RESAVE),
    (rb"\xe2\x9b\xbe gt", "graph-tool's binary format" + _RESAVE),
)
_TEXT = (
    (rb"\s*+<(!doctype html|html|head[\s>]|body[\s>])", "a web page; download the raw file"),
    (rb"\s*+<table[\s>][^<]*+<t[rhb]", "an HTML table; save it as CSV"),
    (rb"\s*+<(\?xml|svg\s)", "XML, but not GraphML or GEXF"),
    (
        rb"(.*+\n)??(?=[|: ]*+-{3})(?=[: -]*+\|)[|: -]*+\n",
        "a Markdown table; save it as CSV",
    ),
    (rb"\s*+\\(documentclass|begin)[{\[]", "LaTeX source"),
    (rb"\xe2\x95[\x99\x9f]\xe2\x94\x80|\xe2\x95\x99\n|\+-- ", "a drawing of a graph in text"),
    (rb"(\d++ ++[^\d\s].*+\n)++#\s*+(?<=\n)", "TGF" + _RESAVE),
    (rb"(# \S++\n)++([^#\s]\S*+( \S++)?\n)++# \S++\n([^#\s]\S*+( \S++)?\n)", "LGL" + _RESAVE),
    (
        rb"(\\.*+\n)*+m(ax|in)imize\n|(\*.*+\n)*+name .*+\n(objsense|rows)\s"
        rb"|\* #variable=|[\\*] maxclique model",
        "a model for a MIP or pseudo-Boolean solver, which is only written; read its graph",
    ),
    (rb"(\s++|[%#].*+)*+[a-z]\w*+\(.*\) ?\.(?!\S)", "a list of logic facts" + _RESAVE),
    (rb"nodedef>", "GDF" + _RESAVE),
    (rb"(\d++:( ++\d++)*+ *+\n){2}", "an adjacency list with colons" + _RESAVE),
    (
        rb"(\s++|/\*([^*]|\*(?!/))*+\*/|(//|#).*+)*+"
        rb'(strict\s++)?(di)?graph(\s++("[^"]*+"|[^\s{]++))?\s*+\{(?!\x27|\}\n.)',
        "DOT" + _RESAVE,
    ),
    (rb"\s*+dl[\s,]++(n[rcm]?(\s*+=|\s++\d)|format\s*+=)", "UCINET DL" + _RESAVE),
    (rb"(#.*+\n|\n)*+LEDA\.GRAPH", "LEDA" + _RESAVE),
    (rb"\s*+\*(node|tie) (data|properties)", "VNA" + _RESAVE),
    (
        rb".*+\n[ \d]++\n[rcpiq][suhzr][ae]( ++\d++){3,4} *+\n *+\(",
        "a Rutherford-Boeing or Harwell-Boeing matrix; save it as Matrix Market",
    ),
    (
        rb"\s*+(>>digraph6<<|&[?-~]++(\n|\Z))",
        "digraph6; convert it to graph6 with nauty-underlyingg",
    ),
    (rb"\s*+\(tlp\s", "Tulip" + _RESAVE),
    (rb"version https://git-lfs", "a Git LFS pointer; fetch the file that it stands for"),
)


def refuse_binary(source: Source) -> None:
    _refuse(source, source.stream.head, _BINARY, re.NOFLAG)


def refuse_text(source: Source, text: bytes) -> None:
    _refuse(source, text, _TEXT, re.IGNORECASE)
    if b"\0" in text:
        line = text.count(b"\n", 0, text.index(b"\0")) + 1
        cause = "this is binary data of no known format, or needs the option encoding"
        raise source.error(cause, line)


def _refuse(
    source: Source, content: bytes, known: tuple[tuple[bytes, str], ...], flags: re.RegexFlag
) -> None:
    for pattern, description in known:
        if re.match(pattern, content, flags):
            raise source.error(f"this is {description}", 1)
