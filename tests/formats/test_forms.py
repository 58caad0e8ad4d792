"""Files as people save them."""

import bz2
import csv
import gzip
import io
import json
import lzma
import sys
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support import (
    FORMS,
    GRAPHS,
    STORED,
    edges,
    known_rows,
    labelled_edges,
    needs_graphs,
    random_matrix,
    read,
)

import maxclique as mc
from maxclique._formats import source

with open(FORMS / "expected.csv", encoding="utf-8") as table:
    EXPECTED = {row["file"]: row["expected"] for row in csv.DictReader(table)}

CAUSES = {
    "short.clq": "declares 13 edges, but 11",
    "bad-range.clq": "line 15: vertex 10 is above the declared 9",
    "bad-zero-based.clq": "line 2: vertex 0 is not allowed: DIMACS counts from 1",
    "bad-token.clq": "line 2: 'x' is not a vertex",
    "bad-no-p-line.clq": "line 1: edges or weights come before any p line",
    "bad-cnf.cnf": "line 1: this is a SAT formula",
    "bad-huge.clq": "line 1: 99,999,999,999 vertices is above the limit",
    "bad-truncated.clq.b": "the bit matrix ends early",
    "bad-truncated.clq.gz": "the archive ends early",
    "bad-empty.clq": "the file is empty",
    "bad-web-page.clq": "line 1: this is a web page",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_expected_outcome(cli, name):
    outcome = cli("solve", "--json", FORMS / name)
    if EXPECTED[name] in ("error", "warning"):
        assert outcome.exit_code == (2 if EXPECTED[name] == "error" else 0)
        assert outcome.stderr.startswith(f"{EXPECTED[name]}: {FORMS / name}")
        assert CAUSES[name] in outcome.stderr
        assert outcome.stderr.count("\n") == 1
    else:
        assert (outcome.exit_code, outcome.stderr) == (0, "")
        assert "|".join(map(str, sorted(json.loads(outcome.stdout)["vertices"]))) == EXPECTED[name]
        graph = mc.read(FORMS / name)
        assert (graph.n_vertices, graph.n_edges) == (9, 13)


@needs_graphs
def test_benchmark_graphs_have_their_published_counts():
    for row in known_rows():
        graph = mc.read(GRAPHS / row["file"])
        assert (graph.n_vertices, graph.n_edges) == (int(row["vertices"]), int(row["edges"])), row


@pytest.mark.parametrize(
    "name", ["clean.clq", "people.csv", "snap.txt", "matrix.csv", "pattern.mtx", "metis.graph"]
)
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(name, encoding, ending, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 7)
    text = (FORMS / name).read_text("utf-8").replace("\n", ending)
    assert labelled_edges(read(text.encode(encoding))) == labelled_edges(mc.read(FORMS / name))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_streams_and_their_damage(pack):
    packed = pack((FORMS / "people.csv").read_bytes())
    assert read(packed).n_edges == 13
    with pytest.raises(mc.GraphFormatError, match="ends early"):
        read(packed[:-12])
    with pytest.raises(mc.GraphFormatError, match="archive"):
        read(packed[:40] + bytes(20) + packed[60:])


def test_text_streams_and_standard_input(cli):
    assert mc.read(io.StringIO("Zoë,Li\nLi,Bo\n")).labels == ("Zoë", "Li", "Bo")
    outcome = cli("info", "--json", "-", stdin=(FORMS / "no-extension").read_bytes())
    assert json.loads(outcome.stdout)["n_edges"] == 13


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("NA,007\n007,7\n7,Юля\n", edges(("NA", "007"), ("007", "7"), ("7", "Юля"))),
        ("1 2\n2 03\n", edges(("1", "2"), ("2", "03"))),
        (f"-1 {10**30}\n-1 5\n", edges((-1, 10**30), (-1, 5))),
        ("1,2.0\n2.0,3\n", edges((1, 2), (2, 3))),
        ("1.1 1.10\n1.1 2\n", edges(("1.1", "1.10"), ("1.1", "2"))),
        ('a, "b, c"\n" a","b, c"\n', edges(("a", "b, c"), (" a", "b, c"))),
        ('"a\nb",c\nc,"say ""x"""\n', edges(("a\nb", "c"), ("c", 'say "x"'))),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', edges((1, 2), (2, 3))),
        ("Node1,Node2,Node3\n0,1,0\n1,0,0\n0,0,0\n", edges(("Node1", "Node2"))),
        ("1,2,3\n0,1,0\n1,0,1\n0,1,0\n", edges((1, 2), (2, 3))),
        ("NA 1 0\n1 NA 1\n0 1 NA\n", edges((0, 1), (1, 2))),
        ("# time source target\n1000 1 2\n", edges((1, 2))),
        (",Unnamed: 0,a,b\n0,0,7,8\n", edges((7, 8))),
        ("1 -> 2\n2 -> 3\n", edges((1, 2), (2, 3))),
        ("from,to\n1e+05,2\n3,100000\n", edges((100000, 2), (3, 100000))),
        ("from,to\n1E+00,2\n1.0E+01,1\n", edges((1, 2), (10, 1))),
        ("from,to\n1E5,2\n3,100000\n", edges(("1E5", "2"), ("3", "100000"))),
        ("1 2 # first\n2 3\n", edges((1, 2), (2, 3))),
        ("a,b\nb,c\n\ufeffa,c\n", edges("ab", "bc", "ac")),
        ("% asym positive\n1 2 5\n2 3\n", edges((1, 2), (2, 3))),
        ("*Vertices 3\n*Arcs\n*Edges\n1 2\n", edges("12")),
        ("#from,to\na,b\nb,c\n", edges("ab", "bc")),
        ("a b {'x': 1, 'y': 2}\nb c {}\n", edges("ab", "bc")),
        ("1 2 0,5\n2 3 0,5\n", edges((1, 2), (2, 3))),
        ("Ann Bo 0,5\nBo Cy 1,5\n", edges(("Ann", "Bo"), ("Bo", "Cy"))),
        ("c d\nd e\ne c\n", edges("cd", "de", "ec")),
        ("u,v\nv,w\n", edges("uv", "vw")),
        ("u,v\na,b\n", edges("ab")),
        ("Weight,Target,Source\n9,a,b\n", edges("ab")),
        ("left,right\n1,2\n", edges((1, 2))),
        ("who,whom,times\na,b,3\nb,c,4\n", edges("ab", "bc")),
        ("sep=;\nFrom;To\na;b\n", edges("ab")),
        ("My list of links\n\n1 2\n2 3\n", edges((1, 2), (2, 3))),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', edges("ab", "bc")),
        ("Li Wei\tAna\nAna\tBo\n", edges(("Li Wei", "Ana"), ("Ana", "Bo"))),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", edges((1, 2), (2, 3))),
        ("0 1 0\n1 0 1\n0 1 0\n", edges((0, 1), (1, 2))),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", edges("ab", "bc")),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", edges((0, 1), (1, 2))),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', edges("ab", "bc")),
        (";a;b\na;;0,5\nb;0,5;\n", edges("ab")),
        ("3 2 11\n5 2 9\n6 1 9 3 9\n7 2 9\n", edges((1, 2), (2, 3))),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.0e7\n3 1 -1\n",
            edges((1, 3)),
        ),
        ("p edge 3 2\ne 1 2 7\ne 2 3 -1.5\n", edges((1, 2), (2, 3))),
    ],
)
def test_dialects(content, expected):
    assert labelled_edges(read(content)) == expected


@pytest.mark.parametrize(
    ("content", "option", "choices"),
    [
        ("3 3\n2 3\n1 3\n1 2\n", "format", {"metis": 3}),
        ("0 1 5\n1 0 2\n5 2 0\n", "format", {"matrix": 3, "edgelist": 2}),
        ("9 3\n1 2\n2 3\n3 4\n", "header", {True: 3, False: 4}),
        ("ann,bo\ncy,di\n", "header", {True: 1, False: 2}),
        ("0 5 6\n1 6 7\n2 7 5\n3 5 6\n", "columns", {(1, 2): 3, (0, 1): 4}),
        ("a,likes,b\nb,likes,c\nc,hates,a\n", "columns", {(0, 2): 3}),
        ("1 2 3\n2 4\n3 4 5 6\n", "columns", {(0, 1): 3}),
        ("date,caller,callee\n2020,1,2\n2021,2,3\n", "columns", {("caller", "callee"): 2}),
        ("900 1 2\n901 2 3\n902 3 1\n903 1 4\n", "columns", {(1, 2): 4}),
        ("Ann Lee Bo Ray\nBo Ray Cy Fox\n", "columns", {(0, 2): 2}),
        ("% bip unweighted\n1 1\n1 2\n", "columns", {(0, 1): 1}),
        ("Юлия,Иван\nИван,Олег\n".encode("cp1251"), "encoding", {"cp1251": 2}),
        ("0 1 1\n1 0 0\n0 1 0\n", "directed", {"either": 3, "both": 1}),
    ],
)
def test_ambiguous_files_name_the_deciding_option(content, option, choices):
    with pytest.raises(mc.GraphFormatError, match=f"option.* {option}"):
        read(content)
    for choice, n_edges in choices.items():
        assert read(content, **{option: choice}).n_edges == n_edges


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 2\n2 3\n4\n", "line 3: an edge needs two"),
        ("a,b\nb,\nc,a\n", "line 2: an edge needs two"),
        ('a,b\nb,"c\nc,a\n', "line 2: a quote is never closed"),
        ("source,target\n" + "1,2\n" * 500 + "source,target\n", "line 502: a second header"),
        ("1.23457E+17,1\n1,2\n", "lost digits"),
        ("é,a\n".encode() + "a,é\n".encode("cp1252"), "not UTF-8"),
        ("p,edge,2,1\ne,1,2\n", "line 1"),
        ("p edge 2 1\ne 1 2\np edge 2 1\n", "line 3: a second p line"),
        ("p edge 2 1\ne 1\n", "line 2: an edge needs two"),
        ("p edge 2 1\nn 1 nan\n", "line 2: expected 'n VERTEX WEIGHT'"),
        ("p max 2 1\na 1 2 3\n", "directed network"),
        ("c nothing but a comment\n", "no 'p edge"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "line 2: .* square"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "declares 2 entries"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 nan\n", "line 3"),
        ("0 1 0\n1 0 1\n", "must be square"),
        ("% METIS\n3 2\n2\n1 3\n", "ends after 2 of 3"),
        ('{"nodes": []}', "JSON"),
        ("0 1 inf 1\n1 0 1 1\ninf 1 0 1\n1 1 1 0\n", "line 1: 'inf' is not a number"),
        ("(0, 1)\n(1, 2)\n", "brackets"),
        ("source,target\na,b\nsource,target\nb,c\n", "line 3: a second header"),
        ("| a | b |\n| --- | --- |\n| 1 | 2 |\n", "Markdown"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "TGF"),
        ("# a\nb 1\nc 1\n# b\nc 1\n", "LGL"),
        ("0 2\n1 {}\n2 {}\n", "multi-line adjacency list"),
        ("A_\nA_\n", "exactly one graph"),
        (":~~~~~~~~", "above the limit"),
        ("*Vertices 2\n1 a\n2 b\n*Edgeslist\n1 3\n", "line 5"),
        ("<?xml version='1.0'?><graphml><graph>", "not valid GraphML"),
        (b"\x00\x01\x02\xff" * 9 + b"\x05", "binary data"),
    ],
)
def test_faults_name_their_cause(content, cause):
    with pytest.raises(mc.GraphFormatError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "doubt", "n_edges"),
    [
        ("#a,#b\n#b,c\n# note\nc,#a\n", "line 1: # was read as part of a name", 3),
        ("from,to\n1,2\n1,NA\n", "'NA' among integer ids", 2),
        ("source,target\n1,2.0\n2,x\n", "'2' and '2.0'", 2),
        ("0,1\n" + "".join(f"1,{v}\n" for v in range(2, 11)), "pandas", 10),
    ],
)
def test_doubtful_readings_warn(content, doubt, n_edges):
    with pytest.warns(mc.GraphFormatWarning, match=doubt):
        assert read(content).n_edges == n_edges


def test_archives_must_hold_one_graph():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("a.txt", "1 2")
        archive.writestr("b.txt", "1 2")
    with pytest.raises(mc.GraphFormatError, match="exactly one graph"):
        read(content.getvalue())


@pytest.mark.parametrize(
    "name", ["clean.clq", "snap.txt", "people.csv", "pattern.mtx", "metis.graph"]
)
@pytest.mark.parametrize(
    ("limit", "needed"), [("max_vertices", 9), ("max_edges", 13), ("max_line_length", 60)]
)
def test_limits_are_enforced_and_can_be_raised(name, limit, needed):
    with pytest.raises(mc.GraphFormatError, match=limit):
        mc.read(FORMS / name, **{limit: 4})
    assert mc.read(FORMS / name, **{limit: needed}).n_edges == 13


def test_a_graph_that_does_not_fit_gives_the_size(monkeypatch):
    monkeypatch.setattr("maxclique._system.memory.available", lambda: 1 << 20)
    with pytest.raises(MemoryError, match=r"100,000,000 vertices .* needs 1\.1 GiB"):
        read("p edge 100000000 1\ne 1 2\n")


def test_files_of_numpy_and_scipy(tmp_path):
    matrix = random_matrix(20, 0.4, 1)
    expected = labelled_edges(mc.as_graph(matrix))
    pairs = np.argwhere(matrix)
    savers = [
        lambda file: np.save(file, np.asfortranarray(matrix * 0.5)),
        lambda file: np.save(file, pairs),
        lambda file: np.save(file, pairs.T),
        lambda file: np.savez_compressed(file, matrix),
        lambda file: np.savetxt(file, matrix),
        lambda file: np.savetxt(file, matrix, fmt="%d", delimiter=","),
        lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_array(matrix)),
        lambda file: scipy.sparse.save_npz(file, scipy.sparse.coo_array(matrix)),
    ]
    for save in savers:
        content = io.BytesIO()
        save(content)
        assert labelled_edges(read(content.getvalue())) == expected
    for form in (matrix * 1.5, scipy.sparse.csr_array(matrix * 1.5), np.triu(matrix) * 2):
        scipy.io.mmwrite(tmp_path / "m.mtx", form)
        assert (mc.read(tmp_path / "m.mtx").edge_indices() == np.argwhere(np.triu(matrix))).all()


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([[1, None], [None, 1]], dtype=object))
    with pytest.raises(mc.GraphFormatError, match="pickles are never loaded"):
        mc.read(tmp_path / "objects.npy")


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gml, nx.write_pajek])
def test_files_of_networkx(tmp_path, writer, monkeypatch):
    graph = nx.les_miserables_graph()
    writer(graph, tmp_path / "graph")
    monkeypatch.setitem(sys.modules, "networkx", None)
    assert labelled_edges(mc.read(tmp_path / "graph")) == edges(*graph.edges)
    with pytest.raises(ImportError, match=r"maxclique\[networkx\]"):
        mc.write(np.ones((2, 2)), tmp_path / "graph.gml")


def test_long_files_are_detected_from_their_start(tmp_path):
    sparse, dense = mc.generate.gnp(9000, 0.001, seed=1), mc.generate.gnp(600, 0.5, seed=1)
    for graph, name in ((sparse, "metis"), (sparse, "csv"), (dense, "matrix"), (dense, "graph6")):
        mc.write(graph, tmp_path / "graph", name)
        content = (tmp_path / "graph").read_bytes().removeprefix(b"% METIS\n")
        assert (read(content).edge_indices() == graph.edge_indices()).all()
    assert read("c long remark\n" * 9000 + "p edge 2 1\ne 1 2\n").n_edges == 1
    late_name = read("".join(f"{i} {i + 1}\n" for i in range(200_000)) + "5 x\n")
    assert late_name.labels[-2:] == ("200000", "x")


@pytest.mark.parametrize("path", sorted(STORED.glob("fuzz-*")), ids=lambda path: path.name)
def test_fuzzing_findings_are_refused(path):
    with pytest.raises(mc.GraphFormatError):
        mc.read(path)
