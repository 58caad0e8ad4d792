"""Published layouts of tables and markup, streams, and the messages for those that we refuse."""

import csv
import io
import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from support import FORMS, ROOT, edges, labelled_edges, read

import maxclique as mc

INPUTS = ROOT / "tests" / "inputs"


def expected_in(folder):
    with open(folder / "expected.csv", encoding="utf-8") as table:
        return [
            pytest.param(folder / row["file"], row, id=f"{row['file']} {row['flags']}".strip())
            for row in csv.DictReader(table)
        ]


@pytest.mark.parametrize(
    ("path", "row"),
    [
        case
        for name in ("inputs", "exports", "misreads")
        for case in expected_in(INPUTS.parent / name)
    ],
)
def test_expected_outcome(cli, path, row, monkeypatch):
    monkeypatch.chdir(path.parent)
    arguments = ("--json", *row["flags"].split(), path)
    solved = cli("solve", *arguments)
    message = solved.stderr.replace(str(path), "")
    if row["outcome"] == "warn":
        assert (solved.exit_code, message[:8], row["word"] in message) == (0, "warning:", True)
    elif solved.exit_code and row["outcome"] == "no advice":
        assert (solved.exit_code, row["word"] in message, "--" in message) == (2, False, False)
    elif solved.exit_code:
        assert ("name" in row["outcome"], solved.exit_code, solved.stdout) == (True, 2, "")
        assert row["word"] in message
    else:
        facts = json.loads(cli("info", *arguments).stdout)
        found = facts["n_vertices"], facts["n_edges"], json.loads(solved.stdout)["size"]
        assert "read" in row["outcome"] or row["outcome"] == "no advice"
        assert path.parent == INPUTS or "warning" not in message
        assert found == (int(row["vertices"]), int(row["edges"]), int(row["clique"]))


def graphml(body, keys=""):
    return f'<graphml xmlns="urn:other">{keys}<graph>{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("content", "options", "n_vertices", "expected"),
    [
        ("source,target\nash,elm,9\nelm,oak,3\n", {}, 3, [("ash", "elm"), ("elm", "oak")]),
        ('"from" "to"\n"1" 7 8\n"2" 8 9\n', {}, 3, [(7, 8), (8, 9)]),
        ("#id\tone\ttwo\n1\ta\tb\n2\tb\tc\n", {"columns": ["one", "two"]}, 3, ["ab", "bc"]),
        ("6 2\n1 2 1\n2 3 -1\n", {}, 6, [(1, 2), (2, 3)]),
        ("5 5 2\n2 1\n3 2\n", {}, 5, [(1, 2), (2, 3)]),
        ("a pp b c\nd\n", {}, 4, ["ab", "ac"]),
        ("a\tbinds\tb c\n", {"format": "sif"}, 2, [("a", "b c")]),
        ("a b c\nb c\nd\n", {"format": "adjlist"}, 4, ["ab", "ac", "bc"]),
        ("4\n2 1 2\n1 0\n1 0\n0\n", {}, 4, [(0, 1), (0, 2)]),
        ('*Vertices 4\n1 "a"\n*Edges :1\n1 2\n*Edgeslist :2\n3 1 2\n', {}, 4, ["a2", "3a", "32"]),
        ("*Vertices 3\n*Arcslist\n1 2 3\n2 1\n", {"directed": "both"}, 3, ["12"]),
        ("*Vertices 3 1\n*Matrix\n0 1\n", {}, 3, ["13"]),
        (
            '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}',
            {},
            2,
            ["ab"],
        ),
        (
            graphml(
                '<node id="a"><data key="x"><graph/></data></node><edge source="a" target="b"/>'
            ),
            {},
            2,
            ["ab"],
        ),
        (
            "graph [ x NAN node [ id 1 y -inf ] node [ id 2 ] edge [ source 1 target 2 ] ]",
            {},
            2,
            [(1, 2)],
        ),
    ],
)
def test_layouts(content, options, n_vertices, expected):
    graph = read(content, **options)
    assert (graph.n_vertices, labelled_edges(graph)) == (n_vertices, edges(*expected))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("10,a,b\n11,b,c\n12,c,a\n13,c,d\n", "option columns"),
        ("a up x\nb up y\nc down z\nd up x\n", "for SIF set the option format"),
        ("a,b\n1,2,3\n2,3,4\n2,4,1\n", "the header has 2 names but the rows have 3"),
        ("9 7\n1 2 1\n2 3 1\n", "do not match the 2 edges"),
        ("0.25 1.75\n0.5 2.5\n0.75 9.25\n", "measurements"),
        ("a b c\nb a c\nc a b\n", "adjlist"),
        ("graph G {\n a -- b;\n}\n", "DOT"),
        ('{"a": ["b"]}', "not node-link JSON"),
        ("C~\nC~\n", "read_all"),
        ("*Vertices 2\n*Edges\n1 3\n", "'3' is not one of the 2 vertices"),
        (graphml("<hyperedge/>"), "hyperedge"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml(""), "entities"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(mc.GraphFormatError, match=cause):
        read(content)


@pytest.mark.parametrize("twin", ["Zoe\u0308", "Zo\u200bë", "Zoë\u00a0", "\uff3aoë"])
def test_names_that_look_alike_stay_apart(twin):
    with pytest.warns(mc.GraphFormatWarning, match=re.escape(f"{'Zoë'!a} and {twin!a}")):
        assert read(f"source,target\nZoë,Li\n{twin},Li\n").labels == ("Zoë", "Li", twin)


def test_a_default_weight_counts():
    key = '<key id="w" for="node" attr.name="weight" attr.type="int"><default>3</default></key>'
    graph = read(graphml('<node id="a"/><node id="b"><data key="w">5</data></node>', key))
    assert graph.weights.tolist() == [3, 5]


@pytest.mark.parametrize("kind", ["integer", "real"])
def test_repeated_entries_are_summed_in_files_and_in_memory(kind):
    entries = [(2, 1, 4), (2, 1, -4), (3, 1, 1), (3, 1, 1)]
    text = f"%%MatrixMarket matrix coordinate {kind} general\n3 3 4\n"
    rows, columns, values = np.array(entries).T
    matrix = scipy.sparse.coo_array((values, (rows - 1, columns - 1)), shape=(3, 3))
    for graph in read(text + "".join(f"{r} {c} {x}\n" for r, c, x in entries)), mc.as_graph(matrix):
        assert graph.edge_indices().tolist() == [[0, 2]]


def test_unsigned_entries_nullable_types_and_networkit_attributes():
    banner = "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n"
    assert read(banner + "2 2 1\n2 1 7\n").n_edges == 1
    for kind in ("Int64", "boolean", "Float64"):
        matrix = pd.DataFrame([[0, 1], [1, 0]], list("ab"), list("ab")).astype(kind)
        assert labelled_edges(mc.as_graph(matrix)) == edges("ab")
    pairs = pd.DataFrame({"source": [5, 6], "target": [6, 7]}, dtype="Int64")
    assert labelled_edges(mc.as_graph(pairs)) == edges((5, 6), (6, 7))
    graph = pytest.importorskip("networkit").Graph(2)
    prices = graph.attachNodeAttribute("price", float)
    prices[0], prices[1] = 1.5, 2.5
    assert mc.max_clique(graph, weight="price").vertices == (1,)


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_streams(cli, encode):
    graphs = [nx.gnp_random_graph(n, 0.4, seed=n) for n in (1, 2, 4, 8, 16, 62, 63, 64, 130)]
    stream = b"".join(encode(graph, header=False) for graph in graphs)
    for back, graph in zip(mc.read_all(io.BytesIO(stream)), graphs, strict=True):
        assert (back.n_vertices, labelled_edges(back)) == (len(graph), edges(*graph.edges))
    answers = map(json.loads, cli("solve", "--json", "-", stdin=stream).stdout.splitlines())
    sizes = [nx.max_weight_clique(graph, None)[1] for graph in graphs]
    assert [(each["graph"], each["size"]) for each in answers] == list(enumerate(sizes, 1))


def test_a_stream_is_lazy_and_names_its_bad_line():
    graphs = mc.read_all(io.StringIO("C~\nC~~\n"))
    assert next(graphs).n_edges == 6
    with pytest.raises(mc.GraphFormatError, match="line 2"):
        next(graphs)


def test_info_goes_on_after_a_bad_file(cli):
    outcome = cli("info", "--json", FORMS / "bad-token.clq", FORMS / "clean.clq")
    assert (outcome.exit_code, json.loads(outcome.stdout)["n_edges"]) == (2, 13)


@pytest.mark.parametrize(
    ("flags", "content", "flag"),
    [
        ([], "a,b\nc,d\n", "--header or --no-header"),
        ([], "a b c\nb a c\nc a b\n", "set --format to adjlist"),
        ([], "10,a,b\n11,b,c\n12,c,a\n13,c,d\n", "with --columns"),
        (["--max-edges", 1], "1 2\n2 3\n", "(--max-edges)"),
        (["--columns", "1"], "1 2\n", "--columns must"),
        (["--encoding", "runes"], "1 2\n", "--encoding"),
    ],
)
def test_messages_name_flags(cli, flags, content, flag):
    message = cli("info", *flags, "-", stdin=content).stderr
    assert (flag in message, "option " in message) == (True, False), message
