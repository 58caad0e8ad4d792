"""Telling formats apart by their content. A file that fits two is refused."""

from __future__ import annotations

import re

from maxclique._formats import graph6
from maxclique._formats.guessing import lists, strangers
from maxclique._formats.guessing.advice import ambiguous
from maxclique._formats.guessing.layout import is_declared_edge_list
from maxclique._formats.guessing.matrix import is_matrix
from maxclique._formats.guessing.table import sample_table
from maxclique._formats.neighbour_lists import NETWORKX_HEAD
from maxclique._formats.source import Source

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_XML_ROOT = re.compile(
    rb"(?:\s++|<!--(?:[^-]|-(?!->))*+-->|<[?!](?!--)[^<>]*+>?|\]>)*+<(?:\w++:)?(graphml|gexf)\b"
)
_SIGNATURES = (
    (rb"\A\s*+%++ ?matrixmarket", "matrix-market"),
    (rb"\A\s*+>>graph6<<", "graph6"),
    (rb"\A\s*+>>sparse6<<", "sparse6"),
    (rb'\A\s*+(\{\s*+["}]|\[\s*+[\[{\]])', "json"),
    (rb'^\W{0,3}p[ \t,;"|]++(edges?|col|cnf)[ \t,;"|]++\d++[ \t,;"|]++\d', "dimacs"),
    (
        rb"\A(?:c.*\n|[ \t]*\n)*+[ \t]*(p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d|p[ \t]+(edges?|col)\b)",
        "dimacs",
    ),
    (
        rb"\A(?:c(?:[ \t].*)?\n|[en][ \t,;]+\d+[ \t,;]+\d+[ \t]*\n|[ \t]*\n)++.{0,200}\Z(?<![^\n])",
        "dimacs",
    ),
    (rb"\A(?:c.*\n|\s)*+p([ \t]++\d++){2}\s++(?:c.*\n|\s)*+([en][ \t]++)?\d++[ \t]++\d", "dimacs"),
    (rb"^[ \t]*+\*vertices[ \t]++\d", "pajek"),
    (rb"^[ \t]*+graph\s*+\[", "gml"),
    (rb"\A% METIS$", "metis"),
    (rb"\A" + NETWORKX_HEAD, "adjlist"),
)


def detect_container(source: Source) -> str | None:
    """The binary formats."""
    head = source.stream.head
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if source.stream.is_workbook or head.startswith(_OLD_WORKBOOK):
        return "spreadsheet"
    if head.startswith(b"PK\x03\x04"):
        return "npz"
    if head.startswith(b"PAR1\x15"):
        return "parquet"
    return "dimacs-binary" if _is_binary_dimacs(head) else None


def detect(source: Source) -> str:
    if container := detect_container(source):
        return container
    strangers.refuse_binary(source)
    text = source.sample()
    if source.is_short and not text.strip():
        raise source.error("the file is empty")
    if root := _XML_ROOT.match(text):
        return root[1].decode()
    strangers.refuse_text(source, text)
    whole_lines = text + b"\n" if source.is_short else text[: text.rfind(b"\n") + 1] or text
    for pattern, name in _SIGNATURES:
        if re.search(pattern, whole_lines, re.IGNORECASE | re.MULTILINE):
            return name
    return "graph6" if graph6.fits(text, source.is_short) else detect_table(source)


def _is_binary_dimacs(head: bytes) -> bool:
    found = re.match(rb" *(\d{1,12}) *\r?\n(?=[cp])", head, re.IGNORECASE)
    if found is None:
        return False
    preamble = head[found.end() :][: int(found[1])]
    return bool(
        re.search(rb"(?im)^p[ \t]+\w+[ \t]+\d", preamble)
        or re.fullmatch(rb"(c(?: .*)?\n)+.*", preamble)
    )


def detect_table(source: Source) -> str:
    if source.options.columns or isinstance(source.options.score, int):
        return "edgelist"
    table = sample_table(source)
    if is_declared_edge_list(table):
        return "edgelist"
    if lists.fits_sif(source, table):
        return "sif"
    if lists.fits_lad(table):
        return "lad"
    if source.options.header is None and lists.fits_metis(source):
        if len(table.rows) > 1 and {len(row.cells) for row in table.rows} == {2}:
            raise ambiguous(source, table.rows[0].line, "METIS", "metis")
        return "metis"
    return "matrix" if is_matrix(source, table) else "edgelist"
