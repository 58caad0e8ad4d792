"""Problems written for other solvers: HiGHS must find our value, and OPB is tried in full."""

import json
import re
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from support import FORMS, SHARED, Optional, random_matrix, rows_of, small_matrices

import maxclique as mc
from maxclique._models import rows as covering

highspy = Optional("highspy")

SOLVERS = {
    "clique": mc.max_clique,
    "independent-set": mc.max_independent_set,
    "vertex-cover": mc.min_vertex_cover,
}
AWKWARD = ["a b", "-x1", "+ 3 x2 <= 0", "one\nEnd\n", "cr\rENDATA", "\\", "/* c", "*", "%d", ";"]
AWKWARD += ["Юля\u2028", "", "long " * 30_000, 7, (1, "x"), -2.5]


def by_highs(path):
    model = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk
    model.run()
    assert model.getModelStatus().name in ("kOptimal", "kModelEmpty")
    values = zip(model.getLp().col_names_, model.getSolution().col_value, strict=True)
    return model.getObjectiveValue(), [int(name[1:]) - 1 for name, x in values if x > 0.5]


def by_trying_all(path):
    text = path.read_text("ascii")
    n, n_rows = map(int, re.match(r"\* #variable= (\d+) #constraint= (\d+)\n", text).groups())
    points = np.array(list(product((0, 1), repeat=n)), np.int64)
    costs, is_allowed = np.zeros(len(points), np.int64), np.ones(len(points), bool)
    for line in (line for line in text.splitlines() if not line.startswith("*")):
        found = re.fullmatch(r"(min: )?((?:[-+]\d+ x\d+ )+)(?:>= (-?\d+) )?;", line)
        total = sum(
            int(c) * points[:, int(v) - 1] for c, v in re.findall(r"(\S+) x(\d+)", found[2])
        )
        if found[1]:
            costs = total
        else:
            is_allowed &= total >= int(found[3])
            n_rows -= 1
    assert n_rows == 0
    best = np.flatnonzero(is_allowed)[costs[is_allowed].argmin()]
    factor = Fraction(re.search(r"times (\S+)\.\n", text)[1])
    return float(int(costs[best]) * factor), np.flatnonzero(points[best]).tolist()


@pytest.mark.parametrize("problem", SOLVERS)
@pytest.mark.parametrize("format", ["lp", "mps", "opb"])
def test_another_solver_finds_our_value(tmp_path, format, problem):
    rng, path = np.random.default_rng(0), tmp_path / f"model.{format}"
    larger = [random_matrix(30, p, 0) for p in (0.1, 0.5, 0.9)] * (format != "opb")
    for index, matrix in enumerate([*small_matrices(16, 10), *larger]):
        n = len(matrix)
        kinds = [None, rng.integers(-3, 90, n), rng.normal(2, 2, n).round(2), rng.normal(1, 1, n)]
        mc.write(matrix, path, problem=problem, weight=(weight := kinds[index % 4]))
        value, chosen = (by_trying_all if format == "opb" else by_highs)(path)
        assert value == pytest.approx(SOLVERS[problem](matrix, weight=weight).weight)
        inside = sorted({*range(n)} - {*chosen}) if problem == "vertex-cover" else chosen
        assert all(matrix[pair] == (problem == "clique") for pair in combinations(inside, 2))


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("row", rows_of("applications", "tracks-30."), ids=lambda row: row["file"])
def test_a_packing_problem(tmp_path, format, row):
    graph = mc.read(SHARED / "applications" / row["file"])
    mc.write(graph, path := tmp_path / f"model.{format}", problem="independent-set", weight=True)
    assert round(by_highs(path)[0]) == int(row["best"])


@pytest.mark.parametrize("format", ["lp", "mps", "opb"])
def test_labels_are_recoverable_and_leave_the_model_alone(tmp_path, format):
    matrix = random_matrix(len(AWKWARD), 0.5, 0)
    rows = zip(AWKWARD, matrix, strict=True)
    named = mc.as_graph({x: [AWKWARD[v] for v in np.flatnonzero(row)] for x, row in rows})
    mc.write(matrix, plain := tmp_path / f"plain.{format}")
    mc.write(named, path := tmp_path / f"named.{format}")
    texts, pieces = [file.read_text("ascii") for file in (plain, path)], defaultdict(str)
    for variable, piece in re.findall(r"(?m)^[*\\] (x\d+) (.*)", texts[1]):
        pieces[variable] += piece
    assert list(map(json.loads, pieces.values())) == json.loads(json.dumps(AWKWARD))
    assert max(map(len, texts[1].splitlines())) < 255
    assert len({re.sub(r"(?m)^[*\\] x.*\n", "", text) for text in texts}) == 1
    if format != "opb":
        assert by_highs(path)[0] == pytest.approx(mc.max_clique(matrix).size)


def pairs_in(rows):
    lists = np.split(rows.members, np.cumsum(rows.sizes))
    return {pair for row in lists for pair in combinations(row.tolist(), 2)}


@pytest.mark.parametrize("steps", [0, 3000, 10**9])
def test_rows_hold_every_conflict_and_nothing_else(monkeypatch, steps):
    monkeypatch.setattr(covering, "_FREE_STEPS", steps)
    monkeypatch.setattr(covering, "_STEPS_A_CONFLICT", 0)
    for matrix in [*small_matrices(40), *(random_matrix(200, p, 0) for p in (0.05, 0.5, 0.98))]:
        graph = mc.as_graph(matrix)
        assert pairs_in(covering.rows_of(graph)) == set(map(tuple, graph.edge_indices().tolist()))


def test_a_resource_of_hubs_is_one_row():
    resource = np.random.default_rng(0).permutation(50_000)[:700]
    graph = mc.Graph.from_groups([resource, *([resource[0], v] for v in range(50_000))])
    rows = covering.rows_of(graph)
    assert np.bincount(rows.sizes)[[2, 700]].tolist() == [len(rows.sizes) - 1, 1] == [49_300, 1]


def test_rows_that_cross_the_blocks_of_text(tmp_path, monkeypatch):
    matrix, texts = random_matrix(40, 0.9, 0), set()
    for block in (5, 64, 1 << 16):
        monkeypatch.setattr("maxclique._models.text._BLOCK", block)
        mc.write(matrix, tmp_path / "model.lp", problem="vertex-cover")
        texts.add((tmp_path / "model.lp").read_text())
    assert len(texts) == 1


def test_convert(cli, tmp_path):
    text, path = "p edge 3 2\nn 2 5\ne 1 2\ne 2 3\n", tmp_path / "model.lp"
    flags = "--problem", "independent-set"
    assert "add --weighted" in cli("convert", *flags, "-", path, stdin=text).stderr
    assert by_highs(path) == (2, [0, 2])
    printed = cli("convert", *flags, "--weighted", "--to", "lp", "-", "-", stdin=text)
    path.write_text(printed.stdout)
    assert (by_highs(path), printed.stderr) == ((5, [1]), "")
    assert "no vertex weights" in cli("convert", "--weighted", FORMS / "clean.clq", path).stderr


@pytest.mark.parametrize("format", ["lp", "mps", "opb"])
def test_models_are_only_written(tmp_path, format):
    mc.write(np.ones((3, 3)), path := tmp_path / f"model.{format}.gz")
    for options in ({}, {"format": format}):
        with pytest.raises(ValueError, match=r"only (be )?written"):
            mc.read(path, **options)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("g.lp", {"problem": "colouring"}, "problem must be one of"),
        ("g.lp", {"weight": True}, "no weights"),
        ("g.clq", {"problem": "clique"}, "state a problem"),
        ("g.csv", {"weight": [1, 2]}, "no vertex weights"),
    ],
)
def test_options_that_cannot_apply(tmp_path, name, options, message):
    with pytest.raises(ValueError, match=message):
        mc.write(np.ones((2, 2)), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_cliques_of_a_huge_sparse_graph_are_refused_with_the_size(tmp_path):
    with pytest.raises(MemoryError, match="pairs in conflict"):
        mc.write(mc.Graph.from_edges([(0, 1)], 3_000_000), tmp_path / "g.lp")
