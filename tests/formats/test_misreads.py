"""Ordinary files that once gave a wrong graph, kind by kind."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import ROOT, edges, labelled_edges, read

import maxclique as mc

MISREADS = ROOT / "tests" / "misreads"
PATH = edges("ab", "bc")


def people(text):
    return {"vertices": io.StringIO(text)}


def test_a_matrix_whose_rows_are_longer_than_the_first_sample(tmp_path):
    n = 3700
    names, matrix = list(map("GENE{:011}".format, range(n))), np.zeros((n, n), bool)
    matrix[[0, 1, n - 2], [n - 1, 2, n - 1]] = True
    graph = mc.Graph._of(mc.as_graph(matrix)._storage, tuple(names))
    mc.write(graph, tmp_path / "g.adj")
    back = mc.read(tmp_path / "g.adj")
    assert (back.labels, labelled_edges(back)) == (graph.labels, labelled_edges(graph))


@pytest.mark.parametrize("label", [int, "n{}".format])
@pytest.mark.parametrize("ends", [("source", "target"), ("u", "v")])
@pytest.mark.parametrize(
    "further",
    [{f"c{k}": 1.5 for k in range(8000)}, {"seq": "ACGT" * 20_000}, {"seq": "ACGT\n" * 16_000}],
    ids=["columns", "cell", "cell of lines"],
)
def test_tables_with_long_rows(further, ends, label):
    pairs = [(label(v + 2), label(v // 2)) for v in range(30)]
    rows = [[*ends, *further], *([*pair, *further.values()] for pair in pairs)]
    text = "".join(",".join(f'"{x}"' if "\n" in str(x) else str(x) for x in r) + "\n" for r in rows)
    assert labelled_edges(read(text)) == edges(*pairs)


@pytest.mark.parametrize("n", [15_001, 100_001])
def test_metis_that_starts_with_a_hub(n):
    graph = read(f"{n} {n - 1}\n" + " ".join(map(str, range(2, n + 1))) + "\n1" * (n - 1) + "\n")
    assert graph.degrees().tolist() == [n - 1] + [1] * (n - 1)


@pytest.mark.parametrize(
    ("content", "options", "labels", "expected"),
    [
        ("c x\np edge 4\ne 1 2\n", {}, (1, 2, 3, 4), [(1, 2)]),
        ("c x\np 4 1\nc y\ne 1 2\n", {}, (1, 2, 3, 4), [(1, 2)]),
        ("p 3 1\n1 2\n", {}, (1, 2, 3), [(1, 2)]),
        ("p sp 3 3\na 1 2 5\na 2 1 -5\na 2 3 1\n", {"directed": "both"}, (1, 2, 3), [(1, 2)]),
        ("p sp 3 2\na 1 2 5\na 2 1 5\n", {}, (1, 2, 3), [(1, 2)]),
        ("# Nodes: 4 Edges: 1\n1\t2\n", {}, (0, 1, 2, 3), [(1, 2)]),
        ("# Vertices: 3\n# Edges: 1\nu,v\n1,3\n", {}, (1, 2, 3), [(1, 3)]),
        ("# Nodes: 3 Edges: 1\n1\t3\n", {}, (1, 2, 3), [(1, 3)]),
        ("% sym unweighted\n% 1 3 3\n1 2\n", {}, (1, 2, 3), [(1, 2)]),
        ("source,target\nz,\na,b\n,y\nx\n", {}, "zabyx", ["ab"]),
        ("source,target\n1,2.0\n7,\n", {}, (1, 2, 7), [(1, 2)]),
        ("source,target,r\na,b,1\nz,,\nb,c,0\n", {"at_least": 1}, "abzc", ["ab"]),
        (
            "from,to\n% x,a\na,% x\n# y,% x\nb,# y\n",
            {},
            None,
            [("% x", "a"), ("# y", "% x"), ("b", "# y")],
        ),
        ("source,target\na,b\n# a remark\nb,c\n", {}, "abc", PATH),
        ("3\na\nb\t0\nc\tNA\t0\n", {"at_most": 1}, "abc", PATH),
        ("\t3\na\nb\t99.5\nc\t80\t97\n", {"at_least": 95}, "abc", PATH),
        ("3\na 0\nb 1 0\nc 0 1 0\n", {}, "abc", PATH),
        ("3\na 0 1 9\nb 1 0 1\nc 9 1 0\n", {"at_most": 1}, "abc", PATH),
        ("u\tv\tr\na\tb\t1,234\nb\tc\t1,5\na\tc\t2,000\n", {"at_most": 1.6}, "abc", PATH),
        ("u;v;r\na;b;1,234\nb;c;1,500\na;c;2,000\n", {"at_most": 1.6}, "abc", PATH),
        ("u,v,r\na,b,1.234\nb,c,1.500\na,c,-nan(ind)\n", {"at_most": 1.6}, "abc", PATH),
        ("fid,id1,id2\n1,a,b\n2,b,c\n", {}, "abc", PATH),
    ],
)
def test_layouts(content, options, labels, expected):
    graph = read(content, **options)
    assert labelled_edges(graph) == edges(*expected)
    assert labels is None or tuple(graph.labels) == tuple(labels)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("source,target,n\na,b,1\nTotal,,1\n", {}, "3: 'Total' has no other end"),
        ("source,target\na,b\nSource: our survey,\n", {}, "looks like a note"),
        ("```csv\nsource,target\na,b\n```\n", {}, "looks like a note"),
        ("source,target\nAl Li,Bo\n(1 row)\n", {}, "looks like a note"),
        ("u\tv\tn\na\tb\t0.5\nb\tc\t1,234\n", {"at_least": 1}, "3: the mark in '1,234'"),
        ("u;v;n\na;b;12\nb;c;1,234\n", {"at_least": 1}, "3: the mark in '1,234'"),
        ("u;v;n\na;b;1.234\nb;c;0,5\n", {"at_least": 1}, "2: the mark in '1.234'"),
        ("\ta\tb\tc\na\t0\t1,234\t5\nb\t1,234\t0\t5\nc\t5\t5\t0\n", {"at_least": 9}, "thousands"),
        ("a,b\nb,c\n", people("id\tweight\na\t1,234\nb\t7\nc\t7\n"), "thousands"),
        ("u\tv\tn\na\tb\t1,234,567\n", {"at_least": 1}, "'1,234,567' is not a number"),
        ("source,target\n% fat,a\na,b\n", {}, "2: '% fat a' may be a comment or a row; remove"),
        ("% fat,a\na,b\nb,c\n", {}, "1: '% fat a' may be a comment"),
        ("x,y\n0.5,1.5\n1.5,0.5\n", {}, "coordinates"),
        ("Latitude;Longitude\n52;13\n13;52\n", {}, "coordinates"),
        ("edge(a,b).\nedge(b,c).\n", {}, "logic facts"),
        ("4\na\nb 1\nc 1 1\n", {}, "only 3 rows"),
        (
            ',a.b,c.d,e.f\n"a b",0,1,0\n"c d",1,0,1\n"e f",0,1,0\n',
            {},
            "'a b' has the column 'a.b'$",
        ),
        (",a.b,c,d,e\na b,1,.2,.3,.4\nc,.5,1,.6,.7\nd,.8,.9,1,.1\ne,.2,.3,.4,1\n", {}, "'a.b'"),
        ("#CHROM_A\tPOS_A\tID_A\tCHROM_B\tPOS_B\tID_B\n1\t5\t.\t1\t7\trs1\n", {}, "without an id"),
        ('{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]}', {}, "no node"),
    ],
)
def test_refusals(content, options, cause):
    with pytest.raises(mc.GraphFormatError, match=cause):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("source,target\n% fat,age\na,b\nc,\n", "2: '% fat age' may be a comment or a row"),
        ("source,target\na,b\n# b,a\n", "3: '# b a' may be a comment or a row"),
        ("source,target\n1,2\n2,1\n#2,3\n", "4: '#2 3' may be a comment"),
        ("# Nodes: 3 Edges: 1\n10\t20\n", "counts 3 vertices, but rows name 2"),
        ("0.5 1.5\n1.5 0.5\n" * 5, "coordinates"),
    ],
)
def test_warnings(content, doubt):
    with pytest.warns(mc.GraphFormatWarning, match=doubt):
        assert read(content).n_edges == 1


@pytest.mark.parametrize("label", [int, str, lambda v: (v, 1)])
@pytest.mark.parametrize("has_own_ids", [False, True])
def test_cytoscape_ends_are_ids(label, has_own_ids):
    network = nx.Graph((label(u), label(v)) for u, v in [(3, 0), (1, 0), (2, 1)])
    name = "id {}".format if has_own_ids else str
    nx.set_node_attributes(network, {v: name(v) for v in network if has_own_ids}, "id")
    graph = read(json.dumps(nx.cytoscape_data(network)))
    assert labelled_edges(graph) == edges(*((name(u), name(v)) for u, v in network.edges))


def test_the_json_graph_format():
    nodes = {x: {"label": x.upper(), "metadata": {"weight": w}} for w, x in enumerate("abc")}
    links = [{"source": "a", "target": "b", "directed": False}, {"source": "b", "target": "c"}]
    text = json.dumps({"graphs": [{"nodes": nodes, "edges": links}]})
    graph = read(text, directed="both", label="label")
    assert (labelled_edges(graph), graph.weights.tolist()) == (edges("AB"), [0, 1, 2])
    assert labelled_edges(read(text, directed="either")) == PATH


@pytest.mark.parametrize("columns", [None, ("ID1", "ID2"), (2, 1)])
def test_people_of_two_families_stay_apart(columns):
    graph = mc.read(path := MISREADS / "king-within-families.kin", columns=columns)
    expected = edges(
        *((f"{f} {u}", f"{f} {v}") for f in ("F1", "F2") for u, v in ("12", "13", "23"))
    )
    assert labelled_edges(graph) == labelled_edges(mc.as_graph(pd.read_table(path))) == expected


@pytest.mark.parametrize(
    ("pairs", "table", "labels"),
    [
        ("f 1 g 1", "f 1 0 0 1 -9\nh 1 0 0 2 -9\ng 1 0 0 1 -9\n", ("f 1", "g 1", "h 1")),
        ("f 1 g 2", "#FID\tIID\nf\t1\nh\t1\ng\t2\n", ("f 1", "g 2", "h 1")),
        ("f 1 g 2", "#IID\tSEX\n1\t1\n3\t1\n2\t1\n", (1, 2, 3)),
        ("2 1 1 2", "2 1 0 0 1 -9\n2 3 0 0 2 -9\n1 2 0 0 1 -9\n", (1, 2, 3)),
    ],
)
def test_tables_of_people(pairs, table, labels):
    graph = read(f"FID1 IID1 FID2 IID2\n{pairs}\n", **people(table))
    assert (tuple(graph.labels), labelled_edges(graph)) == (labels, edges(labels[:2]))
