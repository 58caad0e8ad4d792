"""What other programs export: second tables, workbooks, and layouts that were once misread."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import ROOT, labelled_edges, read

import maxclique as mc

EXPORTS = ROOT / "tests" / "exports"
PATH = "source,target\na,b\nb,c\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("edges", "vertices", "options", "labels", "weights"),
    [
        (PATH, "id\nz\na\n", {}, "abcz", None),
        (PATH, "a\nz\n", {}, "abcz", None),
        (PATH, "Id;Weight\nz;9\nc;3\nb;2\na;1\n", {}, "abcz", [1, 2, 3, 9]),
        (PATH, "Trees\n\ngene\tweight\nc\t0,5\nb\t2\na\t1\n", {}, "abc", [1, 2, 0.5]),
        (PATH, ",id,name\n0,7,a\n1,8,z\n", {}, "abcz", None),
        (PATH, "Id,Label\nc,C\nb,B\na,A\nz,Z\n", {"label": "label"}, "ABCZ", None),
        ("1 5\n5 9\n", "id,weight\n9,4\n2,2\n1,1\n5,3\n", {}, (1, 2, 5, 9), [1, 2, 3, 4]),
        ("1 5\n5 9\n", "id\n1\nx\n", {}, "159x", None),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "id,name\n3,c\n2,b\n1,a\n", {"label": "name"}, "abc", None),
    ],
)
def test_a_table_of_vertices(edges, vertices, options, labels, weights):
    graph = read(edges, vertices=io.StringIO(vertices), **options)
    assert (graph.labels, graph.n_edges) == (tuple(labels), 2)
    assert graph.degrees().tolist() == (
        [1, 0, 2, 1] if labels[1] == 2 else [1, 2, 1, 0][: len(labels)]
    )
    assert (graph.weights if weights is None else graph.weights.tolist()) == weights


@pytest.mark.parametrize(
    ("vertices", "message"),
    [
        ("id,weight\na,1\nb,1\n", "'c' of the edges has no row"),
        ("id\na\nb\na\n", "'a' is listed twice"),
        ("id,weight\na,1\nb,\nc,1\n", "3: the weight is missing"),
        ("id,weight\na,1\nb,much\nc,1\n", "'much' of 'b' is not a number"),
        ("id,weight\na,1\nb,1\nc,1\nTotal,3\n", "looks like a sum"),
        ("tree\na\n", "may be a heading"),
        (PATH, "table of edges"),
    ],
)
def test_a_bad_table_of_vertices(vertices, message):
    with pytest.raises(mc.GraphFormatError, match=message):
        read(PATH, vertices=io.StringIO(vertices))


def test_vertices_from_a_workbook_or_parquet(cli, tmp_path):
    nodes = [["id", "weight"], ["a", 1], ["b", 3], ["c", 1], ["z", 2]]
    book = tmp_path / "book.xlsx"
    book.write_bytes(workbook(Nodes=nodes, Edges=[row.split(",") for row in PATH.split()]))
    pd.DataFrame(nodes[1:], columns=nodes[0]).to_parquet(tmp_path / "nodes.parquet")
    for file in (book, tmp_path / "nodes.parquet"):
        flags = "--json", "--weighted", "--problem", "independent-set", "--vertices", file
        solved = cli("solve", *flags, book)
        assert (json.loads(solved.stdout)["vertices"], solved.stderr) == (["b", "z"], "")


def test_sheets_and_options_that_cannot_apply():
    book = workbook(One=[[1, 2]], Two=[[1, 2], [2, 3], [3, 4]])
    assert [read(book, sheet=sheet).n_edges for sheet in ("One", "two", 0, 1)] == [1, 3, 1, 3]
    for content, options, message in [
        (book, {}, "option sheet"),
        (book, {"sheet": "Three"}, "no sheet 'Three'.*'One', 'Two'"),
        (PATH, {"sheet": "One"}, "no workbook"),
        (PATH, {"label": "name"}, "no vertex attributes"),
        ((EXPORTS / "igraph-names.graphml").read_bytes(), {"label": "title"}, "no vertex has"),
    ]:
        with pytest.raises(mc.GraphFormatError, match=message):
            read(content, **options)


def test_labels_from_an_attribute():
    assert mc.read(EXPORTS / "igraph-names.graphml", label="name").labels[:2] == ("ash", "birch")
    nodes = [{"data": {"id": "1", "name": "a"}}, {"data": {"id": "2", "name": "b", "parent": "3"}}]
    elements = [*nodes, {"data": {"id": "3"}}, {"data": {"source": "1", "target": "2"}}]
    gml = 'graph [ node [ id 1 label "x" nick "a" ] node [ id 2 label "y" nick "b" ] ]'
    assert read(json.dumps(elements), label="name").labels == ("a", "b")
    assert read(gml, label="nick").labels == ("a", "b")
    with pytest.raises(mc.GraphFormatError, match="two vertices have the 'nick' 'a'"):
        read(gml.replace('"b"', '"a"'), label="nick")


@pytest.mark.parametrize("fault", ["#DIV/0!", "=A1"])
def test_a_faulty_cell_counts_where_it_is_read(fault):
    table = [["source", "target", "score"], ["a", "b", 1], ["b", "c", fault]]
    matrix = [[None, *"abc"], ["a", fault, 1, 0], ["b", 1, 0, 1], ["c", 0, 1, 0]]
    assert read(workbook(S=table)).n_edges == read(workbook(S=matrix)).n_edges == 2
    with pytest.raises(mc.GraphFormatError, match="cell C3"):
        read(workbook(S=table), at_least=1)
    with pytest.raises(mc.GraphFormatError, match="cell A3"):
        read(workbook(S=[table[0][:2], ["a", "b"], [fault, fault]]))


def test_a_faulty_cell_in_ods():
    def cell(text):
        return f'<t:table-cell o:value-type="string"><x:p>{text}</x:p></t:table-cell>'

    rows = [cell("source") + cell("target"), cell("a") + cell("b")]
    rows.append('<t:table-cell t:formula="of:=A2"/><t:table-cell t:formula="of:=B2"/>')
    body = "".join(f"<t:table-row>{row}</t:table-row>" for row in rows)
    text = f'<o:document-content xmlns:o="o" xmlns:t="t" xmlns:x="x"><t:table t:name="S">{body}'
    text += "</t:table></o:document-content>"
    for short, prefix in (("o", "office"), ("t", "table"), ("x", "text")):
        for mark in ("<{}:", "</{}:", " {}:", "xmlns:{}="):
            text = text.replace(mark.format(short), mark.format(prefix))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", text)
    with pytest.raises(mc.GraphFormatError, match="cell A3 holds a formula"):
        read(content.getvalue())


@pytest.mark.parametrize("m", [5, 8, 17, 500, 40_000])
@pytest.mark.parametrize("number", ["%d", "%.18e"])
def test_edges_in_columns(m, number):
    np.savetxt(text := io.StringIO(), [np.arange(m) + 2, np.arange(m) // 2], number)
    with pytest.raises(mc.GraphFormatError, match="transpose"):
        read(text.getvalue())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,a,a,b\ntarget,b,c,c\n", "transpose"),
        ("chr1,pos1,chr2,pos2\n1,50,1,70\n1,70,2,50\n", "the same end"),
        ("id,weight\n1,2\n2,1\n3,1\n", "option vertices"),
        (",a,b,c\na,0,1,(2)\nb,1,0,1\nc,(2),1,0\n", r"2: .* matrix, but '\(2\)' is not a number"),
        ("a->b\nb->c\n", "an arrow"),
        (",g,h,k\na,0,1,1\nb,1,0,1\nc,0,0,1\n", "two-mode"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(mc.GraphFormatError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0 0 1\n1 2 2\n", {}, "transpose"),
        ("a,a,1\nb,b,2\na,a,3\n", {}, "every row joins a vertex to itself"),
        (PATH, {"directed": "both"}, "no edges are left"),
        ("a b 0\na c 1\na d 0\nb c 1\nb d 1\nc d 0\n", {}, "every pair became an edge"),
        (
            "".join(" ".join(f"n{(i + k) % 9}" for k in (0, 1, 3, 4, 7)) + "\n" for i in range(9)),
            {},
            "most names stand in columns that were not read",
        ),
    ],
)
def test_doubtful_outcomes_are_kept_with_a_warning(content, options, message):
    with pytest.warns(mc.GraphFormatWarning, match=message):
        assert read(content, **options).n_vertices > 1


@pytest.mark.parametrize(
    "content",
    [
        "CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2\n1 5 a 1 7 b 0.9\n1 7 b 1 9 c 0.8\n",
        "#FID1\tIID1\tFID2\tIID2\tKINSHIP\nb\ta\tb\tb\t0.2\nb\tb\ta\tc\t0.2\n",
        ",a,b,c\na,,Y,N\nb,Y,,Y\nc,N,Y,\n",
        "_id,_start,_end\na,,\n,a,b\nb,,\n,b,c\n",
    ],
)
def test_layouts_of_one_path(content):
    graph = read(content)
    assert (graph.labels, labelled_edges(graph)) == (
        tuple("abc"),
        {frozenset("ab"), frozenset("bc")},
    )


def test_parquet_columns_and_damage():
    table = pd.DataFrame({"year": [1, 2], "one": ["a", "b"], "other": ["b", "c"]})
    content = table.to_parquet()
    assert read(content, columns=["one", "other"]).labels == tuple("abc")
    for bytes_, message in ((content, "option columns"), (content[:-9], "no Parquet file")):
        with pytest.raises(mc.GraphFormatError, match=message):
            read(bytes_)
