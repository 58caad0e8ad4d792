"""Building graphs: from edges, matrices, other libraries, points and generators."""

import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from support import (
    BORDERS,
    GRAPHS,
    STORED,
    complement,
    labelled_edges,
    needs_graphs,
    padded,
    random_matrix,
)

import maxclique as mc

NAMED = [("Zoë", "Li"), ("Li", "NA"), ("NA", "Zoë"), ("NA", "007")]
NAMED_EDGES = set(map(frozenset, NAMED))


@pytest.mark.parametrize("n", BORDERS)
def test_every_source_gives_the_same_graph(isa, n):
    matrix = random_matrix(n, 0.3, 0)
    pairs = np.argwhere(np.triu(matrix))
    for source in (
        matrix,
        np.tril(matrix) * 2.5 + np.eye(n),
        scipy.sparse.csr_array(matrix),
        scipy.sparse.coo_matrix(np.triu(matrix)),
        nx.from_numpy_array(matrix),
        mc.Graph.from_edges([*pairs.tolist(), *pairs[:, ::-1].tolist(), (3, 3)], n),
    ):
        assert np.array_equal(mc.as_graph(source).edge_indices(), pairs)
    graph = mc.as_graph(matrix)
    assert (graph.n_edges, graph.density) == (len(pairs), pytest.approx(matrix.sum() / n / (n - 1)))
    assert np.array_equal(
        graph.complement().edge_indices(), np.argwhere(np.triu(complement(matrix)))
    )
    listed = mc.Graph.from_edges(np.vstack((pairs[::-1], pairs[:, ::-1], [[5, 5]])), 9000)
    assert np.array_equal(listed.edge_indices(), pairs)


@pytest.mark.parametrize("n", [2049, 4096, 70_000, 1 << 21])
def test_lists_are_built_across_buckets(n):
    pairs = np.random.default_rng(n).integers(n, size=(9000, 2))
    pairs[:3] = (0, n - 1), (1023, 1024), (n - 1, n - 1)
    expected = {frozenset(pair) for pair in pairs.tolist() if pair[0] != pair[1]}
    for graph in (
        mc.Graph.from_edges(pairs, n),
        mc.Graph.from_edges(np.vstack((pairs, pairs[:, ::-1]))),
    ):
        assert (labelled_edges(graph), graph.n_edges) == (expected, len(expected))


def test_labels():
    assert mc.Graph.from_edges(NAMED).labels == ("Zoë", "Li", "NA", "007")
    assert mc.Graph.from_edges([(10**30, -4), (7, 7)]).labels == (-4, 7, 10**30)
    assert mc.Graph.from_edges(np.array([[2**63 + 1, 5]], np.uint64)).labels == (5, 2**63 + 1)
    assert list(mc.Graph.from_edges(np.array([[-128, 127]], np.int8)).labels) == [-128, 127]
    assert mc.max_clique(nx.MultiGraph([*NAMED, *NAMED, ("Li", "Li")])).vertices == (
        "Zoë",
        "Li",
        "NA",
    )
    graph = mc.Graph.from_edges(NAMED)
    assert (mc.is_clique(graph, ["NA", "Li", "Li"]), mc.is_clique(graph, ["007", "Li"])) == (
        True,
        False,
    )


def test_direction_must_be_explained():
    arcs = np.array([[0, 1, 1], [1, 0, 0], [0, 1, 0]])
    for source in (arcs, scipy.sparse.csr_array(arcs), nx.DiGraph(arcs)):
        with pytest.raises(ValueError, match=r'as_graph\(\.\.\., directed="either"\)'):
            mc.max_clique(source)
        assert [mc.as_graph(source, directed=way).n_edges for way in ("either", "both")] == [3, 1]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: mc.Graph.from_edges([(0, 3)], 3), "vertex 3 is out of range"),
        (lambda: mc.Graph.from_edges([(0, -1)], 3), "vertex -1 is out of range"),
        (lambda: mc.Graph.from_edges([(0, 1, 2)]), "edge 0 is not a pair"),
        (lambda: mc.Graph.from_edges([(0, None)]), "missing end"),
        (lambda: mc.Graph.from_edges(np.array([[0, 1.5]])), "not an exact integer"),
        (lambda: mc.as_graph(np.ones((2, 3))), "must be square"),
        (lambda: mc.as_graph(np.array([[0, np.nan], [0, 0]])), "NaN in row 0, column 1"),
        (lambda: mc.as_graph("graph.clq"), "read"),
        (lambda: mc.as_graph(3), "from_edges"),
        (lambda: mc.consistency_graph([[0, np.nan]], [[0, 0]], 1), "points_a has NaN in row 0"),
        (lambda: mc.consistency_graph([[0, 0]], [[0, 0, 0]], 1), "same shape"),
        (lambda: mc.consistency_graph([[0]], [[0]], -1), "tolerance"),
        (lambda: mc.generate.gnp(5, 1.5), "p must be from 0 to 1"),
        (lambda: mc.generate.planted(5, 0.5, 6), "k must be at most 5"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises((TypeError, ValueError), match=message):
        build()


def test_graphs_are_immutable_and_picklable():
    matrix = random_matrix(70, 0.5, 0)
    for graph in (
        mc.as_graph(matrix, weight=np.arange(70)),
        padded(matrix),
        mc.Graph.from_edges([]),
    ):
        copy = pickle.loads(pickle.dumps(graph))
        assert (copy.labels, labelled_edges(copy)) == (graph.labels, labelled_edges(graph))
        assert np.array_equal(copy.weights, graph.weights)
        with pytest.raises(AttributeError):
            graph.n_edges = 0


def test_version_1_pickles_still_open():
    dense, sparse, result = pickle.loads((STORED / "objects-v1.pickle").read_bytes())
    assert (labelled_edges(dense), sparse.n_vertices, sparse.n_edges) == (NAMED_EDGES, 2100, 1)
    assert result.vertices == mc.max_clique(dense).vertices
    assert (result.optimal, result.stats.nodes) == (True, 0)


def test_igraph():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.TupleList(NAMED)
    graph.vs["w"] = [1, 1, 1, 9]
    assert labelled_edges(mc.as_graph(graph)) == NAMED_EDGES
    assert mc.max_clique(graph, weight="w").vertices == ("NA", "007")
    assert (
        mc.as_graph(igraph.Graph([(0, 1), (1, 0), (1, 2)], directed=True), directed="both").n_edges
        == 1
    )


def test_rustworkx():
    rustworkx = pytest.importorskip("rustworkx")
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(["gone", "Zoë", "Li", "NA", "007"])
    graph.add_edges_from_no_data([(1, 2), (2, 3), (3, 1), (3, 4)])
    graph.remove_node(0)
    assert labelled_edges(mc.as_graph(graph)) == NAMED_EDGES
    for index in graph.node_indices():
        graph[index] = {"w": index**2}
    assert mc.max_clique(graph, weight="w").vertices == (3, 4)
    with pytest.raises(ValueError, match="directed"):
        mc.as_graph(graph.to_directed())


@pytest.mark.filterwarnings("ignore")
def test_networkit():
    networkit = pytest.importorskip("networkit")
    graph = networkit.Graph(5)
    for edge in ((1, 2), (2, 4), (4, 1), (3, 4)):
        graph.addEdge(*edge)
    graph.removeNode(0)
    assert mc.max_clique(graph).vertices == (1, 2, 4)
    with pytest.raises(ValueError, match="directed"):
        mc.as_graph(networkit.Graph(2, directed=True))


def test_pandas():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame(NAMED, columns=["Source", "Target"])
    for source in (
        table,
        table.assign(w=1)[["w", "Target", "Source"]],
        nx.to_pandas_adjacency(nx.Graph(NAMED)),
    ):
        assert labelled_edges(mc.as_graph(source)) == NAMED_EDGES
    assert mc.as_graph(
        pandas.DataFrame({"a": [2**60 + 1], "b": np.array([3], np.uint64)})
    ).labels == (3, 2**60 + 1)
    with pytest.raises(ValueError, match="which columns"):
        mc.as_graph(pandas.DataFrame([[1, 2, 3]]))
    with pytest.raises(ValueError, match=r"row 1 .* missing end"):
        mc.as_graph(pandas.DataFrame([[1, 2], [3, None]]))


@pytest.mark.parametrize("n", [0, 1, *BORDERS])
@pytest.mark.parametrize("dimension", [1, 3, 7])
def test_consistency_graph(isa, n, dimension):
    points = np.random.default_rng(n).random((2, n, dimension))
    distances = np.linalg.norm(points[:, :, None] - points[:, None], axis=3)
    expected = np.argwhere(np.triu(np.abs(distances[0] - distances[1]) <= 0.1, 1))
    assert np.array_equal(mc.consistency_graph(*points, 0.1).edge_indices(), expected)


def test_random_generators():
    for n, p in ((400, 0.3), (30_001, 0.0002), (30_000, 0.0002)):
        graph, clique = mc.generate.planted(n, p, 15, seed=1)
        assert graph.n_edges == pytest.approx(p * n * (n - 1) / 2, rel=0.03)
        assert mc.max_clique(graph).vertices == clique
        assert np.array_equal(
            graph.edge_indices(), mc.generate.planted(n, p, 15, seed=1)[0].edge_indices()
        )
        assert mc.generate.gnp(n, p, seed=2).n_edges != mc.generate.gnp(n, p, seed=3).n_edges


@pytest.mark.parametrize(
    ("graph", "facts"),
    [
        (mc.generate.hamming(6, 4), (64, 704, 4)),
        (mc.generate.hamming(8, 4), (256, 20864, 16)),
        (mc.generate.johnson(8, 4, 4), (70, 1855, 14)),
        (mc.generate.johnson(16, 2, 4), (120, 5460, 8)),
        (mc.generate.keller(4), (171, 9435, 11)),
    ],
)
def test_classic_families_match_dimacs(graph, facts):
    assert (graph.n_vertices, graph.n_edges, mc.max_clique(graph).size) == facts


@needs_graphs
def test_keller_5_has_the_published_degrees():
    published = mc.read(GRAPHS / "dimacs/keller5.clq.b")
    assert sorted(mc.generate.keller(5).degrees()) == sorted(published.degrees())


@pytest.mark.parametrize("labels", ["", "a", "ab", (0,), (0, 1), (1, 0)], ids=str)
@pytest.mark.parametrize("make", [nx.empty_graph, nx.complete_graph])
def test_the_smallest_adjacency_tables(labels, make):
    pytest.importorskip("pandas")
    graph = mc.as_graph(nx.to_pandas_adjacency(original := make(labels)))
    assert (graph.labels, graph.n_edges) == (tuple(labels), original.number_of_edges())


def test_tables_and_records_are_not_misread_as_pairs():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame([[1, 2], [2, 3]])
    assert mc.as_graph(table).labels == range(1, 4)
    with pytest.raises(ValueError, match="two edges or a matrix"):
        mc.as_graph(pandas.DataFrame([[0, 5], [5, 0]]))
    for edges, message in (
        (table, "use as_graph"),
        (table.to_dict("records"), "not a pair"),
        ([(1, pandas.NA)], "missing end"),
    ):
        with pytest.raises((TypeError, ValueError), match=message):
            mc.Graph.from_edges(edges)


def test_networkx_views_loops_and_parallel_edges():
    whole = nx.MultiGraph([*nx.gnp_random_graph(40, 0.4, 0).edges, (3, 3), (5, 9), (9, 5)])
    plain = nx.Graph(whole)
    for graph in (
        whole,
        whole.edge_subgraph([*whole.edges][::2]),
        plain,
        plain.subgraph([30, 9, 3, 5, 17, 22]),
        plain.edge_subgraph([*plain.edges][::2]),
    ):
        expected = {frozenset(edge) for edge in graph.edges() if edge[0] != edge[1]}
        assert labelled_edges(mc.as_graph(graph)) == expected
        assert labelled_edges(mc.as_graph(graph.to_directed(), directed="both")) == expected
