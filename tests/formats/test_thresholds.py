"""at_least, at_most and score, in memory and in files, against NumPy's comparison."""

import io
import json
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import rustworkx
import scipy.io
import scipy.sparse
from support import Optional, labelled_edges, read

import maxclique as mc

igraph = Optional("igraph")
pl = Optional("polars")


def random_scores(rng, n):
    upper = np.triu(rng.choice([np.nan, 0, 0, -1, -0.5, 0.25, 0.5, 2], (n, n)))
    return upper + np.triu(upper, 1).T


def saved(write):
    write(content := io.BytesIO())
    return io.BytesIO(content.getvalue())


def as_workbook(table):
    book = openpyxl.Workbook()
    for row in [list(table.columns), *table.astype(object).where(table.notna(), None).values]:
        book.active.append(list(row))
    return saved(book.save)


def forms_of(scores):
    """The same scores in each form, with vertices that `int` turns into their indices."""
    n = len(scores)
    u, v = np.triu_indices(n)
    table = pd.DataFrame({"source": u, "target": v, "r": scores[u, v]})
    known = table.dropna()
    triples = list(zip(known.source, known.target, known.r, strict=True))
    network = nx.empty_graph(n)
    network.add_edges_from(zip(u.tolist(), v.tolist(), strict=True))
    network.add_weighted_edges_from((int(a), int(b), float(r)) for a, b, r in triples)
    rust = rustworkx.networkx_converter(network)
    sparse = scipy.sparse.coo_array((scores.ravel(), np.indices((n, n)).reshape(2, -1)))
    lower = scipy.sparse.coo_array((known.r, (known.target, known.source)), shape=(n, n))
    in_memory = [scores, np.triu(scores), np.tril(scores), scores.tolist(), sparse, sparse.tocsr()]
    in_memory += [lower, np.ma.masked_invalid(scores), pd.DataFrame(scores), table, network, rust]
    in_memory += [pl.from_pandas(table), pa.Table.from_pandas(table), table.convert_dtypes()]
    in_memory += [
        igraph.Graph(n, table.values[:, :2].astype(int).tolist(), edge_attrs={"r": [*table.r]})
    ]
    in_memory += [table.values.tolist(), network.edges, nx.to_dict_of_dicts(network)]
    in_memory += [pl.DataFrame(scores, schema=[*map(str, range(n))])]
    files = [
        io.StringIO(table.to_csv()),
        io.StringIO(table.to_csv(index=False, sep=";", decimal=",", na_rep="NA")),
        io.StringIO(pd.DataFrame(scores).add_prefix("0").add_prefix("0", axis=0).to_csv()),
        io.StringIO(json.dumps(nx.node_link_data(network, edges="edges"))),
        saved(lambda file: np.save(file, scores)),
        saved(lambda file: scipy.sparse.save_npz(file, sparse)),
        saved(lambda file: scipy.io.mmwrite(file, lower)),
        saved(table.to_parquet),
    ]
    writers = (nx.write_graphml, nx.write_gml, nx.write_edgelist)
    files += [saved(lambda file, write=write: write(network, file)) for write in writers]
    return in_memory, files + [as_workbook(table)] * (n < 20)


@pytest.mark.parametrize("n", [5, 9, 63, 64, 65])
def test_thresholds_equal_the_comparison(n):
    scores = random_scores(np.random.default_rng(n), n)
    in_memory, files = forms_of(scores)
    for low, high in [(0, None), (None, 0), (-0.5, 0.25), (0.5, None), (0, 0), (-np.inf, None)]:
        within = (scores >= (-9 if low is None else low)) & (
            scores <= (9 if high is None else high)
        )
        expected = set(map(frozenset, np.argwhere(np.triu(within, 1)).tolist()))
        for index, form in enumerate(in_memory + files):
            is_file = index >= len(in_memory) and form.seek(0) == 0
            with warnings.catch_warnings(action="error" if expected else "ignore"):
                graph = (mc.read if is_file else mc.as_graph)(form, at_least=low, at_most=high)
            ids = np.array(list(map(int, graph.labels)))
            found = set(map(frozenset, (ids - ids.min())[graph.edge_indices()].tolist()))
            assert (index, graph.n_vertices, found) == (index, n, expected)
            assert not len(graph._storage.loops)


@pytest.mark.parametrize(("low", "high"), [(0.5, None), (None, 0.25), (1, 1)])
def test_absolute_scores(low, high):
    scores = random_scores(np.random.default_rng(0), 9)
    in_memory, files = forms_of(scores)
    within = (abs(scores) >= (low or 0)) & (abs(scores) <= (high or 9))
    expected = set(map(frozenset, np.argwhere(np.triu(within, 1)).tolist()))
    calls = [(mc.as_graph, form) for form in in_memory] + [(mc.read, form) for form in files]
    for convert, form in [*calls, (mc.Graph.from_adjacency, scores)]:
        graph = convert(form, at_least=low, at_most=high, absolute=True)
        ids = np.array(list(map(int, graph.labels)))
        assert set(map(frozenset, (ids - ids.min())[graph.edge_indices()].tolist())) == expected


def test_absolute_at_the_edges_of_its_use(cli):
    least = np.full((2, 2), -128, np.int8)
    assert mc.as_graph(least, at_least=128, absolute=True).n_edges == 1
    with pytest.warns(mc.GraphFormatWarning, match="absolute scores run from 128 to 128"):
        mc.as_graph(least, at_most=1, absolute=True)
    table = "a,b,r\nx,y,-0.9\ny,z,0.1\n"
    shown = cli("info", "-", "--at-least=0.8", "--absolute", "--json", stdin=table).stdout
    assert json.loads(shown)["n_edges"] == 1
    assert "--absolute needs a limit" in cli("info", "-", "--absolute", stdin=table).stderr
    refusal = cli("info", "-", "--absolute", "--at-most=-1", stdin=table).stderr
    assert "--at-most must be zero or more with --absolute" in refusal


def test_narrow_floats_compare_as_in_numpy():
    scores = np.full((2, 2), 0.1, np.float32)
    assert mc.Graph.from_adjacency(scores, at_most=0.1).n_edges == int((scores <= 0.1).all())


def test_what_a_sparse_matrix_does_not_store_is_no_edge():
    distances = scipy.sparse.csr_array(([0.0, 0.0, 5.0, 5.0], ([0, 1, 1, 2], [1, 0, 2, 1])))
    assert mc.as_graph(distances, at_most=1).edge_indices().tolist() == [[0, 1]]


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_scores_that_differ_by_direction(form):
    scores = form([[0, 9, 9], [1, 0, 1], [1, 1, 0]])
    with pytest.raises(ValueError, match="directed"):
        mc.as_graph(scores, at_least=5)
    assert mc.as_graph(scores, at_least=5, directed="either").n_edges == 2
    with pytest.warns(mc.GraphFormatWarning, match="no edges are left.* 1 to 9"):
        assert mc.as_graph(scores, at_least=5, directed="both").n_edges == 0


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("3 2 1\n2 0.5\n1 0.5 3 2\n2 2\n", {}, [(2, 3)]),
        ("*Vertices 3\n*Edges\n1 2 0.5\n2 3\n", {}, ["23"]),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n1\n0\n0\n1\n2\n1\n", {}, [(2, 3)]),
        ("3 2\n1 2 0\n2 3 4\n", {}, [(2, 3)]),
        ("a b 0 7\nb c 3 0\n", {"score": 2}, ["bc"]),
        ("x,y,n,r\na,b,5,0\nb,c,5,1\n", {"score": "R"}, ["bc"]),
        ("r,x,y\n0,a,b\n1,b,c\n", {"score": "r"}, ["bc"]),
        ("#IID1\tIID2\tNSNP\tKINSHIP\na\tb\t9\t0\nb\tc\t9\t1\n", {"score": "KINSHIP"}, ["bc"]),
        (
            '<gexf><graph><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges><edge '
            'source="a" target="b" weight="0.5"/><edge source="b" target="c"/></edges>'
            "</graph></gexf>",
            {},
            ["bc"],
        ),
        (
            '<graphml><key id="k" for="edge" attr.name="r" attr.type="int"><default>2</default>'
            '</key><graph><edge source="a" target="b"><data key="k">0</data></edge>'
            '<edge source="b" target="c"/></graph></graphml>',
            {},
            ["bc"],
        ),
    ],
)
def test_where_formats_keep_their_scores(content, options, expected):
    graph = read(content, at_least=1, **options)
    assert (graph.n_vertices, labelled_edges(graph)) == (3, set(map(frozenset, expected)))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("p edge 2 1\ne 1 2\n", {}, "no scores"),
        ("source,target\na,b\n", {}, "no scores"),
        ("source,target,kind\na,b,c\n", {}, "no scores"),
        ("C~\n", {}, "no scores"),
        ("3 2\n2\n1 3\n2\n", {}, "no scores"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", {}, "no scores"),
        ('{"nodes": [1, 2], "links": [{"source": 1, "target": 2}]}', {}, "no scores"),
        ("source,target,p,q\na,b,1,2\n", {}, r"several scores \('p', 'q'\); set the option score"),
        ("source,target,p\na,b,1\n", {"score": "q"}, "no scores named 'q'"),
        ("source,target,p\na,b,1\nb,c,2\na,c,high\n", {}, "4: the score 'high' is not a number"),
        ('source,target,p\na,b,987\nb,c,"1,234"\n', {}, "thousands"),
    ],
)
def test_a_limit_needs_one_score(content, options, message):
    with pytest.raises(mc.GraphFormatError, match=message):
        read(content, at_least=1, **options)


def test_bad_limits_and_objects_without_scores():
    path = nx.path_graph(3)
    for source in (path, mc.as_graph(path), [(1, 2)] * 3, {1: [2]}, igraph.Graph.Ring(3)):
        with pytest.raises(ValueError, match="no scores, so the option at_most"):
            mc.as_graph(source, at_most=1)
    for keywords in ({"score": "r"}, {"at_least": np.nan}, {"at_least": 2, "at_most": 1}):
        with pytest.raises(ValueError, match=next(iter(keywords))):
            mc.as_graph(np.eye(2), **keywords)
    with pytest.raises(TypeError, match="at_least must be a number"):
        mc.as_graph(np.eye(2), at_least="1")


def test_scores_without_limits_are_doubted_only_if_every_pair_is_an_edge():
    correlations = np.corrcoef(np.random.default_rng(0).random((6, 9)))
    melted = pd.DataFrame(correlations).stack().rename_axis(["u", "v"]).reset_index(name="r")
    rounded = np.where(np.add.outer(range(6), range(6)) == 1, 0, correlations)
    forms = [
        correlations,
        rounded,
        scipy.sparse.csr_array(correlations),
        pd.DataFrame(correlations),
    ]
    for form in (*forms, melted, pl.from_pandas(melted), nx.from_numpy_array(correlations)):
        with pytest.warns(mc.GraphFormatWarning, match="every pair.*at_least") as caught:
            assert mc.as_graph(form).n_edges >= 14
        assert caught[0].filename == __file__
    for form in (np.ones((6, 6)), 3 - 3 * np.eye(6), correlations * (correlations > 0)):
        assert mc.as_graph(form).n_vertices == 6


def test_the_largest_set_without_kin_is_one_command(cli, tmp_path):
    (file := tmp_path / "plink.genome").write_text(
        " FID1 IID1 FID2 IID2 RT Z0 PI_HAT\n"
        " f ann f bob FS 0.2 0.5\n f ann g cy UN 1 0.02\n f bob g cy UN 0.7 0.15\n"
    )
    solved = cli("solve", "--json", "--score", "PI_HAT", "--at-most", "0.1", file)
    assert json.loads(solved.stdout)["vertices"] == ["ann", "cy"]
    assert "set --score" in cli("solve", "--at-most", "0.1", file).stderr
