"""The checker refuses what does not hold, whatever wrote it."""

import ast
import itertools
import tracemalloc
from collections import Counter

import numpy as np
import pytest
from support import ROOT

import maxclique as mc
from bench import forger
from maxclique import certificate

END, TAKE, TRANSFER, DROP, FOLD, CROWN, RENUMBER, SUM, SPLIT, PEEL, PIECE, COLOUR_TREE = range(12)
PRICE_TREE, BRANCH, COLOUR, LEAVE, JOIN, CONFLICT, SIMPLICIAL, REORDER = range(12, 20)
ROW, PRICES, FIX, DIVIDE = range(20, 24)
RING = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
PATH = RING[:-1]
ALL = (5, 0, 1, 2, 3, 4)


@pytest.fixture
def bound_of(tmp_path):
    """What these steps show about the independent sets of a graph."""

    def check(edges, *numbers, weights=None, n=5, progress=None, **fields):
        matrix = np.zeros((n, n), bool)
        for u, v in edges:
            matrix[u, v] = matrix[v, u] = True
        header = {"problem": "independent-set", "weighted": weights is not None, "loops": "ignore"}
        header |= {"containing": [], "excluding": [], "solution": [], "unit": [1, 1]}
        header |= {"decimal": False, "slack": 0, "bound": 2**63, **fields}
        weights = None if weights is None else np.array(weights)
        case = forger.Case(matrix, weights, header, list(numbers), [])
        (tmp_path / "proof").write_bytes(case.content())
        return mc.verify_certificate(
            matrix, tmp_path / "proof", weight=weights, progress=progress
        ).bound

    return check


@pytest.mark.parametrize("first", [0, 40])
def test_a_slice_of_the_forger(first):
    counts = Counter(forger.outcomes(range(first, first + 40)))
    assert counts.keys() == {"refused", "true"}
    assert min(counts.values()) > 200


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ((COLOUR_TREE, *ALL, COLOUR, 2, CONFLICT, 4, 1, 0, END), "vertex 4"),
        ((PRICE_TREE, PRICES, 0, 1, 1, *ALL, 0, END), "of a cycle are not in conflict"),
        ((FOLD, 0, 1, RENUMBER, 3, 1, 2, 3, TRANSFER, 0, SUM), "does not have these two rivals"),
        (
            (
                PRICE_TREE,
                *(x for edge in RING for x in (ROW, 0, 2, *edge)),
                PRICES,
                0,
                1,
                2,
                *ALL,
                0,
                0,
                END,
            ),
            "not in conflict with all others",
        ),
    ],
)
def test_a_proof_for_a_ring_fails_on_a_path(bound_of, steps, cause):
    assert bound_of(RING, *steps) == 2
    with pytest.raises(mc.CertificateError, match=f"byte \\d+: .*{cause}"):
        bound_of(PATH, *steps)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ((TAKE, 1, SUM), "outweigh"),
        ((TRANSFER, 1, SUM), "not all in conflict"),
        ((DROP, 0, 1, SUM), "cannot replace"),
        ((CROWN, 1, 1, 1, 0, SUM), "not paid for"),
        ((CROWN, 1, 1, 2, 0, 2, SUM), "cannot pay"),
        ((CROWN, 2, 0, 1, 1, 1, 1, 0, SUM), "twice"),
        ((RENUMBER, 4, 0, 1, 2, 3, SUM), "leaves a vertex out"),
        ((TAKE, 0, RENUMBER, 2, 2, 3, SUM), "just the vertices that are left"),
        ((SPLIT, 2, 1, 0, SUM, 1, 0, SUM), "share a vertex"),
        ((PEEL, 0, SUM, PIECE, 4, 1, 0, SUM, END), "not the lower vertices"),
        ((COLOUR_TREE, *ALL, COLOUR, 2, END), "not covered"),
        ((COLOUR_TREE, *ALL, COLOUR, 2, JOIN, 4, 1, END), "cannot join"),
        ((COLOUR_TREE, *ALL, SIMPLICIAL, 1), "not simplicial"),
        ((COLOUR_TREE, *ALL, REORDER, 2, 0, 1), "leaves a candidate out"),
        ((PRICE_TREE, FIX, 0, 0), "without prices"),
        ((PRICE_TREE, DIVIDE, 0, 0), "fixes no vertex"),
        ((PRICE_TREE, COLOUR_TREE, 1, 0), "leaves a free vertex out"),
        ((SPLIT, 1, *ALL) * 100_000, "nested"),
        ((SUM, SUM), "end mark"),
        ((COLOUR_TREE, 2**64), "63 bits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_false_step_is_refused_with_its_cause(bound_of, steps, cause):
    with pytest.raises(mc.CertificateError, match=cause):
        bound_of(PATH, *steps)


def test_groups_keep_their_slack(bound_of):
    """The ring has used its classes up, so a sixth vertex cannot use them again."""
    rings, opening = [*RING, (5, 4)], (COLOUR_TREE, 6, *range(6), COLOUR, 2, CONFLICT, 4, 1, 0)
    for step, cause in (
        ((CONFLICT, 5, 1, 0), "finds no conflict"),
        ((CONFLICT, 5, 1, 3, 0), "without all of its group"),
        ((JOIN, 5, 2), "cannot join"),
    ):
        with pytest.raises(mc.CertificateError, match=cause):
            bound_of(rings, *opening, *step, END, n=6)


def test_weights_count_in_every_step(bound_of):
    for steps in ((DROP, 1, 0, SUM), (COLOUR_TREE, *ALL, SIMPLICIAL, 0), (FOLD, 2, 1, SUM)):
        with pytest.raises(mc.CertificateError):
            bound_of(PATH, *steps, weights=[1, 2, 1, 1, 1])
    assert bound_of(PATH, TRANSFER, 0, SUM, weights=[1, 2, 1, 1, 1]) == 5


def test_a_coarse_unit_cannot_make_a_solution_optimal(bound_of):
    for weights in ([1, 9, 1, 9, 1], [0.1, 9.3, 0.1, 9.3, 0.1]):
        with pytest.raises(mc.CertificateError, match="unit is too large"):
            bound_of(PATH, SUM, weights=weights, unit=[10, 1], slack=5, solution=[0, 2, 4])


def test_subnormal_floats_are_no_decimals(bound_of):
    with pytest.raises(mc.CertificateError, match="no decimal"):
        bound_of(PATH, SUM, weights=[5e-324] * 5, unit=[5, 10**324], decimal=True)


def test_another_graph_or_other_weights(tmp_path):
    path = tmp_path / "proof"
    mc.max_clique(RING, weight=[1, 2, 3, 4, 5], certificate=path)
    for graph, weight, cause in (
        (PATH, [1, 2, 3, 4, 5], "another graph"),
        (RING, [1, 2, 3, 4, 6], "other weights"),
        (RING, None, "with weights"),
    ):
        with pytest.raises(mc.CertificateError, match=cause):
            mc.verify_certificate(graph, path, weight=weight)
    for content, cause in (
        (b"p edge 1 0\n", "not a certificate"),
        (b"maxclique certificate 9\n", "format"),
    ):
        path.write_bytes(content)
        with pytest.raises(mc.CertificateError, match=f"line 1: .*{cause}"):
            mc.verify_certificate(RING, path)


def test_a_tree_as_deep_as_the_graph(bound_of):
    n = 700
    branches = [x for v in range(n) for x in (BRANCH, v)]
    assert bound_of([], COLOUR_TREE, n, *range(n), *branches, *(COLOUR, n, END) * (n + 1), n=n) == n
    n = 5000
    divisions = [x for v in range(n) for x in (DIVIDE, 1, 1, v)]
    assert bound_of([], PRICE_TREE, *divisions, *[END] * (n + 1), n=n) == n


def test_memory_does_not_grow_with_the_file(bound_of, tmp_path):
    peaks = []
    for length in (1_000, 300_000):
        bound_of(
            RING,
            PRICE_TREE,
            *(PRICES, 0, 0) * (length // 10),
            COLOUR_TREE,
            *ALL,
            *(COLOUR, 3) * length,
            END,
            END,
        )
        tracemalloc.start()
        mc.verify_certificate(mc.Graph.from_edges(RING, 5), tmp_path / "proof")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 200_000
    with pytest.raises(mc.CertificateError, match="too many"):
        bound_of(RING, PRICE_TREE, *(ROW, 0, 0) * 40_000, END)


def test_progress_is_shown_and_can_stop_the_check(bound_of, monkeypatch, capsys):
    monkeypatch.setattr(certificate, "_REPORT_SECONDS", -1)
    steps, shares = (COLOUR_TREE, *ALL, *(COLOUR, 3) * 100_000, END), []
    bound_of(RING, *steps, progress=lambda state: shares.append(state.estimated_share_done))
    assert len(shares) > 2
    assert all(a < b <= 1 for a, b in itertools.pairwise(shares))
    with pytest.raises(InterruptedError):
        bound_of(RING, *steps, progress=lambda _: True)
    bound_of(RING, *steps, progress=True)
    assert "% checked" in capsys.readouterr().err


def test_it_shares_no_code_with_the_solver():
    allowed = (
        "_checker",
        "_common",
        "_system",
        "graph",
        "_core.step_reader",
        "_core.colour_tree",
        "_core.price_tree",
    )
    for file in (ROOT / "src/maxclique/_checker").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("maxclique"):
                assert node.module.removeprefix("maxclique.").startswith(allowed)
    for file in (ROOT / "cython_core/checker").glob("*.p[xy][dx]"):
        text = file.read_text(encoding="utf-8")
        assert text.count("cython_core") == text.count("cython_core.checker")
