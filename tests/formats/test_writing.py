import csv
import os

import numpy as np
import pytest
from support import FORMS, STORED, labelled_edges, random_matrix, small_matrices

import maxclique as mc
from maxclique._formats.registry import FORMATS, WRITABLE

AWKWARD = [
    *("=1+1", "+x", "-y", "@z", "'=q", "\x1b[31mred", "a,b", 'say "x"', " pad ", "", "#tag", "%"),
    *("line\nbreak", "cr\r", "007", "NA", "Юля", "[bold]", "{", '\'"x"', "a;b", "a|b", "source"),
]


@pytest.mark.parametrize("name", WRITABLE)
def test_round_trip(tmp_path, name):
    chosen = FORMATS[name]
    matrices = [*small_matrices(40), *(random_matrix(n, 0.3, 0) for n in (63, 64, 65, 129))]
    for index, matrix in enumerate(matrices):
        if name == "matrix" and not len(matrix):
            continue
        graph = mc.as_graph(matrix)
        path = tmp_path / f"g{chosen.suffixes[0]}{('', '.gz', '.bz2', '.xz')[index % 4]}"
        mc.write(graph, path)
        for back in (mc.read(path), mc.read(path, name)):
            assert back.n_vertices == graph.n_vertices
            assert np.array_equal(back.edge_indices(), graph.edge_indices())


@pytest.mark.parametrize("name", [name for name in FORMATS if FORMATS[name].keeps_weights])
def test_weights_survive(tmp_path, name):
    for weights in ([3, 2**40 + 1, 0], [0.1, -2.5, 1e-30])[: 1 if name == "metis" else 2]:
        mc.write(mc.as_graph(np.ones((3, 3)), weight=weights), tmp_path / "g", name)
        assert mc.read(tmp_path / "g").weights.tolist() == weights


@pytest.mark.parametrize("name", ["csv", "tsv", "edgelist", "matrix", "npz", "gml", "json"])
def test_awkward_labels_survive(tmp_path, name):
    for seed in range(20):
        pairs = np.random.default_rng(seed).integers(len(AWKWARD), size=(seed + 1, 2))
        graph = mc.Graph.from_edges([(AWKWARD[u], AWKWARD[v]) for u, v in pairs])
        mc.write(graph, tmp_path / "g", name)
        back = mc.read(tmp_path / "g")
        assert (set(back.labels), labelled_edges(back)) == (
            set(graph.labels),
            labelled_edges(graph),
        )


def test_csv_holds_no_formula_or_escape(tmp_path):
    mc.write(mc.Graph.from_edges([("hub", label) for label in AWKWARD]), tmp_path / "g.csv")
    with open(tmp_path / "g.csv", encoding="utf-8", newline="") as table:
        cells = [cell for row in csv.reader(table) for cell in row]
    assert len(cells) == 2 * len(AWKWARD) + 2
    assert all(cell.isprintable() and cell[0] not in "=+-@" for cell in cells)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("old")
    with pytest.raises(ValueError, match="same text"):
        mc.write(mc.Graph.from_edges([(1, "1")]), path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["g.csv"])


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")
def test_replacing_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link.clq").symlink_to("real")
    mc.write(np.ones((2, 2)), tmp_path / "link.clq")
    assert (tmp_path / "real").read_text() == "p edge 2 1\ne 1 2\n"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_convert_says_what_a_format_drops(cli, tmp_path):
    assert "no labels" in cli("convert", FORMS / "people.csv", tmp_path / "g.clq").stderr
    assert cli("convert", tmp_path / "g.clq", tmp_path / "g.mtx").stderr == ""
    assert mc.read(tmp_path / "g.mtx").n_edges == 13
    assert "does not tell the format" in cli("convert", tmp_path / "g.clq", tmp_path / "g.x").stderr


def test_version_1_npz_still_opens():
    graph = mc.read(STORED / "graph-v1.npz")
    assert (graph.labels, graph.weights.tolist()) == (("a", 7, (1, "x")), [1.5, 2.0, 3.0])
    assert graph.edge_indices().tolist() == [[0, 1], [1, 2]]
