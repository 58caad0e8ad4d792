"""Where a refusal names an option, that option gives the right graph."""

import io
import re

import pandas as pd
import pytest
from support import FORMS, ROOT, edges, labelled_edges, read
from test_exports import workbook

import maxclique as mc

PATH, TRIANGLE = ["ab", "bc"], ["ab", "bc", "ac"]
CHAIN = [(1, 2), (2, 3)]
GML = 'graph [ node [ id 1 label "a" n "x" ] node [ id 2 label "b" n "x" ] '
GML += "edge [ source 1 target 2 ] ]"
WIDE = "".join(f"{v} {v + 1}{' 7' * 20}\n" for v in range(1, 4))
# The content, the options that are refused, those that the message leads to, and the edges.
CASES = [
    ("3 3\n2 3\n1 3\n1 2\n", {}, {"format": "metis"}, [*CHAIN, (1, 3)]),
    ("0 1 5\n1 0 2\n5 2 0\n", {}, {"format": "matrix"}, [(0, 1), (1, 2), (0, 2)]),
    ("0 1 5\n1 0 2\n5 2 0\n", {}, {"format": "edgelist"}, [(0, 1), (5, 2)]),
    (workbook(S=[[0, 1, 5], [1, 0, 2], [5, 2, 0]]), {}, {"format": "edgelist"}, [(0, 1), (5, 2)]),
    ("u,v,w\n0,2,0\n0,0,5\n0,0,0\n", {}, {"format": "matrix"}, ["uv", "vw"]),
    (WIDE, {}, {"format": "edgelist"}, [*CHAIN, (3, 4)]),
    ("a b c\nb a c\nc a b\n", {}, {"format": "adjlist"}, TRIANGLE),
    ("a b c\nb c\nc\n", {}, {"format": "adjlist"}, TRIANGLE),
    ("a b\nb c\nc\n", {}, {"format": "adjlist"}, PATH),
    ("a up x\nb up y\nc on z\nd up x\n", {}, {"format": "sif"}, ["ax", "by", "cz", "dx"]),
    ("# 0\n2 1\n3 1\n", {}, {"format": "edgelist"}, [(2, 1), (3, 1)]),
    (
        "0.25 1\n0.5 1\n0.75 1\n",
        {},
        {"format": "edgelist"},
        [(x, "1") for x in ("0.25", "0.5", "0.75")],
    ),
    ("9 2\n1 2\n2 3\n", {}, {"header": True}, CHAIN),
    ("9 2\n1 2\n2 3\n", {}, {"header": False}, [*CHAIN, (9, 2)]),
    ("9 7\n1 2 1\n2 3 1\n", {}, {"columns": (0, 1)}, [*CHAIN, (9, 7)]),
    ("2 7\n1 2 1\n2 3 1\n", {}, {"header": True}, CHAIN),
    ("a,b\nc,d\n", {}, {"header": True}, ["cd"]),
    ("a,b\nc,d\n", {}, {"header": False}, ["ab", "cd"]),
    ("head,tail\nhead,b\n", {}, {"header": True}, [("head", "b")]),
    ("1,2\n" * 500 + "a,b\n", {}, {"header": False}, ["12", "ab"]),
    ("10,a,b\n11,b,c\n12,c,a\n13,a,c\n", {}, {"columns": (1, 2)}, TRIANGLE),
    ("1 2 3\n2 3\n1 2 5 6\n", {}, {"columns": (0, 1)}, CHAIN),
    ("a,b\n1,2,3\n2,3,4\n2,1,1\n", {}, {"columns": (0, 1)}, CHAIN),
    ("% bip unweighted\n1 2\n2 3\n", {}, {"columns": (0, 1)}, CHAIN),
    ("chr1,pos1,chr2,pos2\n9,1,9,2\n9,2,9,3\n", {}, {"columns": ("pos1", "pos2")}, CHAIN),
    ("id,weight\n1,2\n2,3\n", {}, {"columns": (0, 1)}, CHAIN),
    ("1 2 3 4 5 6 7 8\n2 3 4 5 6 7 8 9\n", {}, {"columns": (0, 1)}, CHAIN),
    (",,n,m\na,b,5,6\nb,c,7,8\n", {}, {"columns": (0, 1)}, PATH),
    ("a,b\nb,c\n", {"columns": (0, 0)}, {"columns": (0, 1)}, PATH),
    (
        pd.DataFrame({"n": [1, 2], "p": [*"ab"], "q": [*"bc"]}).to_parquet(),
        {},
        {"columns": (1, 2)},
        PATH,
    ),
    ("Юлия,Иван\nИван,Юлия\n".encode("cp1251"), {}, {"encoding": "cp1251"}, [("Юлия", "Иван")]),
    ("é,a\na,é\n".encode("cp1252"), {"encoding": "utf-8"}, {"encoding": "cp1252"}, ["éa"]),
    ("1 2\n2 3\n".encode("utf-32-le"), {}, {"encoding": "utf-32-le"}, CHAIN),
    ("0 1 1\n1 0 0\n0 1 0\n", {}, {"directed": "both"}, [(0, 1)]),
    ("p sp 3 2\na 1 2 1\na 2 3 1\n", {}, {"directed": "either"}, CHAIN),
    ("u,v,p,q\na,b,1,0\nb,c,1,1\n", {"at_least": 1}, {"score": "q"}, ["bc"]),
    ("u,v,p,q\na,b,1,0\nb,c,1,1\n", {"at_least": 1, "score": "r"}, {"score": "p"}, PATH),
    (",a,b,c\na,0,1,NA\nb,1,0,1\nc,NA,1,0\n", {}, {"at_least": 1}, PATH),
    ("p edge 3 2\ne 1 2\ne 2 3\n", {"at_least": 1}, {"at_least": None}, CHAIN),
    (workbook(One=[[5, 6]], Two=[[1, 2], [2, 3]]), {}, {"sheet": "Two"}, CHAIN),
    (workbook(One=[[1, 2], [2, 3]]), {"sheet": "Two"}, {"sheet": "One"}, CHAIN),
    (workbook(One=[[1, 2], [2, 3]]), {"format": "csv"}, {"format": None}, CHAIN),
    ("1 2\n2 3\n", {"sheet": 0}, {"sheet": None}, CHAIN),
    (GML, {"label": "n"}, {"label": "label"}, ["ab"]),
    (GML, {"label": "title"}, {"label": "label"}, ["ab"]),
    ("1 2\n2 3\n", {"label": "name"}, {"vertices": "id,name\n1,a\n2,b\n3,c\n"}, PATH),
    ("1 2\n2 3\n", {"vertices": "source,target\n1,2\n"}, {"vertices": "id\n1\n"}, CHAIN),
    ("1 2\n2 3\n", {"max_vertices": 2}, {"max_vertices": 3}, CHAIN),
    ("1 2\n2 3\n", {"max_edges": 1}, {"max_edges": 2}, CHAIN),
    ("1 2\n2 3\n", {"max_line_length": 2}, {"max_line_length": 4}, CHAIN),
]


def read_with(content, options):
    table = options.get("vertices")
    return read(content, **options | {"vertices": table and io.StringIO(table)})


@pytest.mark.parametrize(("content", "given", "advised", "expected"), CASES, ids=range(len(CASES)))
def test_following_the_advice(content, given, advised, expected):
    ((name, value),) = advised.items()
    advice = f"option format to [a-z ]*{value}" if name == "format" and value else f"option {name}"
    with pytest.raises(mc.GraphFormatError, match=advice):
        read_with(content, given)
    assert labelled_edges(read_with(content, given | advised)) == edges(*expected)


@pytest.mark.parametrize(
    "content",
    [
        (ROOT / "tests" / "misreads" / "regions.gal").read_bytes(),
        (FORMS / "snap.txt").read_bytes() + b"4\n",
        "Ann Lee Bo\nBo Cy\nBo Di Ray Fox\nCy\n",
        "ash\nelm 0.1\nfir 0.2 0.3\noak 0.4 0.5 0.6\n",
        "0 1 0 1\n1 0 1 0\n0 1 0 0\n",
        workbook(S=[[*"abc"], [*"bac"], [*"cab"]]),
    ],
    ids=range(6),
)
def test_no_format_is_suggested_that_the_file_does_not_fit(content):
    with pytest.raises(mc.GraphFormatError) as refusal:
        read(content)
    assert not re.search("option format", str(refusal.value))


def test_long_adjacency_lists_are_judged_whole():
    rows = [f"{v} {v + 1} {v + 2 * (v % 2)}".removesuffix(f" {v}") for v in range(20_001)]
    text = "\n".join([*rows, "20001"])
    with pytest.raises(mc.GraphFormatError, match="format to adjlist"):
        read(text)
    assert read(text, format="adjlist").n_edges == 30_001
    with pytest.raises(mc.GraphFormatError) as refusal:
        read(text + "\n7 9")
    assert "adjlist" not in str(refusal.value)
