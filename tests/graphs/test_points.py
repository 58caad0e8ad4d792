"""`Graph.from_points` against all pairs."""

import _thread
import itertools
import math
import pickle
import threading
from fractions import Fraction

import numpy as np
import pytest
from interrupting import default_ctrl_c

import maxclique as mc
from maxclique import _points
from maxclique._graphs import storage
from maxclique._points import search
from maxclique._system import memory

from_points = mc.Graph.from_points
DEGREE = 6371.0088 * math.pi / 180


@pytest.fixture(params=["matrix", "lists"])
def stored(request, monkeypatch):
    """Small graphs take the way of large ones too, with many batches and full buffers."""
    monkeypatch.setattr(search, "_FEWEST_BLOCKS", 1)
    if request.param == "lists":
        monkeypatch.setattr(search, "suits_matrix", lambda n, m: n < 64)
        monkeypatch.setattr(search, "_HITS_A_BUFFER", 50)


def edges(points, **options):
    return from_points(points, **options).edge_indices().tolist()


def assert_like_all_pairs(points, metric, distances, limits):
    """Each limit is tried from both sides, and with the next one."""
    choices = [(None, x) for x in limits] + [(x, None) for x in limits]
    for turn, (low, high) in enumerate([*choices, *itertools.pairwise(limits), limits[1:2] * 2]):
        graph = from_points(points, at_least=low, at_most=high, metric=metric, threads=1 + turn % 3)
        within = (distances >= (low or 0)) & (distances <= (np.inf if high is None else high))
        expected = np.argwhere(np.triu(within, 1))
        assert (graph.n_vertices, graph.n_edges) == (len(points), len(expected))
        assert np.array_equal(graph.edge_indices(), expected), (low, high)
        assert np.array_equal(graph.degrees(), np.bincount(expected.ravel(), None, len(points)))


def with_duplicates(rng, rows):
    return rows[rng.integers(len(rows), size=len(rows))]


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev"])
@pytest.mark.parametrize(("n", "axes"), [(2, 1), (64, 2), (65, 1), (400, 3), (130, 70)])
def test_norms(metric, n, axes, stored, isa):
    rng = np.random.default_rng(n)
    for points in (rng.integers(9, size=(n, axes)) / 10, rng.normal(size=(n, axes)) ** 3):
        points = with_duplicates(rng, points)
        gaps = np.abs(points[:, None] - points).T
        distances = {
            "euclidean": lambda x: np.sqrt(sum(x**2)),
            "manhattan": sum,
            "chebyshev": lambda x: x.max(axis=0),
        }[metric](gaps)
        tie = np.quantile(distances, 0.1, method="lower")
        assert_like_all_pairs(points, metric, distances, [0, np.nextafter(tie, 0), tie])


def test_haversine(stored):
    rng = np.random.default_rng(1)
    places = rng.uniform((-90, -180), (90, 360), (400, 2))
    places[:100, 0] = rng.choice([-1, 1], 100) * rng.uniform(88, 90, 100)
    places[100:200] = rng.uniform((-2, 178), (2, 180), (100, 2)) * rng.choice([-1, 1], (100, 1))
    north, east = np.radians(places := with_duplicates(rng, places)).T
    across = np.outer(np.cos(north), np.cos(north)) * np.sin((east[:, None] - east) / 2) ** 2
    distances = (
        2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((north[:, None] - north) / 2) ** 2 + across))
    )
    ties = np.quantile(distances, [0.02, 0.5], method="lower")
    assert_like_all_pairs(places, "haversine", distances, [0, *ties, 19_000, 30_000])


def test_poles_the_date_line_and_ties_on_the_sphere():
    same = [(90, 0), (90, 123), (-90, -7), (-90, 180), (10, 180), (10, -180), (5, -1), (5, 359)]
    assert edges(same, at_most=0, metric="haversine") == [[0, 1], [2, 3], [4, 5], [6, 7]]
    equator = [(0, east) for east in range(-180, 180)]
    meridian = [(north, 77) for north in range(-90, 91)]
    for places, count in ((equator, 360), (meridian, 180)):
        assert len(edges(places, at_least=DEGREE, at_most=DEGREE, metric="haversine")) == count
        assert not edges(places, at_most=DEGREE - 1e-9, metric="haversine")
    assert len(edges(equator, at_least=180 * DEGREE, metric="haversine")) == 180


def test_cosine(stored):
    rng = np.random.default_rng(2)
    whole = rng.integers(-2, 3, size=(300, 4))
    whole = whole[whole.any(axis=1)]
    dots = whole @ whole.T
    # Squares of integers keep the ties at 0, 60, 90 and 180 degrees exact.
    distances = 1 - np.sign(dots) * np.sqrt(dots**2 / np.outer(dots.diagonal(), dots.diagonal()))
    scales = 10.0 ** rng.integers(-200, 140, size=(len(whole), 1))
    assert_like_all_pairs(whole * scales, "cosine", distances, [0, 0.123, 0.5, 1, 2])


@pytest.mark.parametrize("width", [1, 10, 256, 2300])
def test_bits(width, stored, isa):
    rng = np.random.default_rng(width)
    bits = with_duplicates(rng, rng.random((200, width)) < rng.random((200, 1)) ** 2)
    bits ^= rng.random(bits.shape) < 0.01
    differing, union = (apart := 1.0 * bits @ ~bits.T) + apart.T, width - 1.0 * ~bits @ ~bits.T
    assert_like_all_pairs(bits, "jaccard", differing / np.maximum(union, 1), [0, 0.3, 0.5, 1])
    assert_like_all_pairs(bits, "hamming", differing, [0, 2.5, width // 3 + 3])


def test_a_similarity_is_met_however_its_distance_is_spelt():
    for common in range(1, 100):
        rows = [[1] * 100, [1] * common + [0] * (100 - common)]
        for limit in (1 - common / 100, (100 - common) / 100, Fraction(100 - common, 100)):
            assert edges(rows, at_least=limit, at_most=limit, metric="tanimoto")
        assert not edges(rows, at_most=limit - 1e-12, metric="tanimoto")


@pytest.mark.parametrize("length", [1, 8, 300, 700])
def test_hamming(length, stored):
    rng = np.random.default_rng(length)
    codes = np.where(
        rng.random((200, length)) < 4 / (length + 3), rng.integers(3, size=(200, 1)), 3
    )
    distances = (codes[:, None] != codes).sum(axis=2)
    words = ["".join(row) for row in np.array(list("aé語😀"))[codes]]
    for rows in (words, codes - 2, codes << 40, codes.astype(float)):
        assert_like_all_pairs(rows, "hamming", distances, [0, 2, 5.5, 1000])


def edit_distances(words):
    """The textbook table, for all pairs at once."""
    lengths = np.array(list(map(len, words)))
    codes = np.array([[*map(ord, word.ljust(lengths.max()))] for word in words])
    steps, found = np.arange(lengths.max() + 1), []
    for word in words:
        row = np.tile(steps, (len(words), 1))
        for letter in word:
            below = row + 1
            below[:, 1:] = np.minimum(below[:, 1:], row[:, :-1] + (codes != ord(letter)))
            row = np.minimum.accumulate(below - steps, axis=1) + steps
        found.append(row[np.arange(len(words)), lengths])
    return np.array(found)


@pytest.mark.parametrize(("n", "length"), [(200, 3), (200, 9), (70, 64), (24, 130), (12, 400)])
def test_levenshtein(n, length, stored):
    rng = np.random.default_rng(length)
    words = ["".join(rng.choice(list("AC語"), length)), ""]
    while len(words) < n:
        word = words[rng.integers(len(words))] or words[0]
        for _ in range(rng.choice([0, 1, 2, length // 4])):
            at = rng.integers(len(word) + 1)
            word = word[:at] + rng.choice(["", "A", "C😀"]) + word[at + rng.integers(3) :]
        words.append(word)
    limits = sorted([0, 1, 2, 3.5, length // 5, length // 2, length])
    assert_like_all_pairs(words, "levenshtein", edit_distances(words), limits)


@pytest.mark.parametrize("metric", _points.METRICS)
def test_no_rows_and_one(metric):
    for empty in ([], np.empty((0, 2))):
        assert from_points(empty, at_most=1, metric=metric).n_vertices == 0
    graph = from_points(["a"] if metric == "levenshtein" else [(1, 0)], at_most=1, metric=metric)
    assert mc.max_independent_set(graph).vertices == (0,)


def test_large_graphs_are_stored_as_suits_them_on_any_threads():
    line = np.random.default_rng(3).permutation(5000)
    for reach, kind in ((3, storage.AdjacencyLists), (300, storage.BitMatrix)):
        one, three = (from_points(line, at_most=reach, threads=t) for t in (1, 3))
        assert isinstance(one._storage, kind)
        assert pickle.dumps(one) == pickle.dumps(three)
        assert one.n_edges == 5000 * reach - reach * (reach + 1) // 2
        assert np.abs(np.diff(line[one.edge_indices()])).max() == reach


def test_tables_and_their_labels():
    pd, pl, pa = map(pytest.importorskip, ("pandas", "polars", "pyarrow"))
    columns = {"Longitude": [179.99, 20, -179.99], "town": list("abc"), "lat": [1, 1, 1]}

    class Stream:
        def __arrow_c_stream__(self, requested_schema=None):
            return pa.table(columns).__arrow_c_stream__(requested_schema)

    frame = pd.DataFrame(columns)
    for table in (frame, pl.DataFrame(columns), pa.table(columns), Stream()):
        graph = from_points(table, at_most=5, metric="haversine", labels="town")
        assert (graph.labels, graph.edge_indices().tolist()) == (("a", "b", "c"), [[0, 2]])
        assert edges(table, at_most=160, labels="town") == [[0, 1]]
        with pytest.raises(TypeError, match="the column 'town' does not hold numbers"):
            from_points(table, at_most=1)
    assert from_points(frame.set_index("town"), at_most=1).labels == ("a", "b", "c")
    assert list(from_points(frame[1:]["lat"], at_most=1).labels) == [1, 2]
    words = ["ab", "xy", "ac"]
    kinds = pd.Series, pl.Series, pa.array, np.array, iter, lambda x: pl.DataFrame({"w": x})
    for kind in (*kinds, lambda x: pa.chunked_array([x]), lambda x: list(map(str.encode, x))):
        assert edges(kind(words), at_most=1, metric="hamming") == [[0, 2]]
    assert edges(pa.table({"vector": [[0, 0], [5, 5], [0, 1]]}), at_most=1) == [[0, 2]]
    assert from_points({"p": (0, 0), "q": (1, 1)}, at_most=1).labels == ("p", "q")
    for table in (pd.DataFrame({"a": pd.array([1, None]), "b": 1}), pl.DataFrame({"a": [1, None]})):
        with pytest.raises(ValueError, match=r"row 1 \(label 'y'\) has a missing value"):
            from_points(table, at_most=1, labels=["x", "y"])
    with pytest.raises(ValueError, match="several rows have the label 0"):
        from_points(pd.concat([frame, frame]), at_most=1, metric="haversine")
    with pytest.warns(mc.GraphFormatWarning, match="x was read as the latitude"):
        from_points(pd.DataFrame({"x": [1], "y": [2]}), at_most=1, metric="haversine")


def test_rdkit_bit_vectors():
    structs = pytest.importorskip("rdkit.DataStructs")
    bits = np.random.default_rng(4).random((60, 21)) < 0.5
    for kind, size in ((structs.ExplicitBitVect, 21), (structs.SparseBitVect, 2**31 - 1)):
        vectors = [kind(size) for _ in bits]
        for vector, row in zip(vectors, bits, strict=True):
            vector.SetBitsFromList((np.flatnonzero(row) * (size // 21)).tolist())
        alike = np.array([structs.BulkTanimotoSimilarity(x, vectors) for x in vectors]) >= 0.55
        expected = np.argwhere(np.triu(alike, 1)).tolist()
        assert edges(vectors, at_most=1 - 0.55, metric="tanimoto") == expected != []
        with pytest.raises(ValueError, match="row 60 has a missing value"):
            from_points([*vectors, None], at_most=0.3, metric="tanimoto")
        with pytest.raises(ValueError, match="row 60 has 8 bits"):
            from_points([*vectors, kind(8)], at_most=0.3, metric="tanimoto")


@pytest.mark.parametrize(
    ("rows", "metric", "message"),
    [
        ([(0, 0), (1, np.nan)], "euclidean", "row 1 has a missing value"),
        ([(0, 0), (1, None)], "haversine", "row 1 has a missing value"),
        ([(0, 0), None], "manhattan", "row 1 has a missing value"),
        (np.ma.masked_equal([(0, 0), (1, 9)], 9), "euclidean", "row 1 has a missing value"),
        ([(0, 0), (1, "2")], "euclidean", "row 1 has '2', which is not a number"),
        ([(0, 0), (1, 2, 3)], "euclidean", "row 1 has 3 values, and the first has 2"),
        ([0, np.inf], "chebyshev", "row 1 has inf, which is too large"),
        ([0, 2**53 + 1], "chebyshev", "row 1 has 9007199254740993, which a float would round"),
        ([(0, 0), (90.5, 0)], "haversine", "row 1 has the latitude 90.5"),
        ([(0, 0), (0, -999)], "haversine", "row 1 has the longitude -999"),
        ([(0, 0, 0)], "haversine", "not 3 columns"),
        ([(1, 0), (0, 0)], "cosine", "row 1 is all zeros"),
        ([(1, 0), (0, 2)], "jaccard", "row 1 has 2, and bits are 0 or 1"),
        (["01", "0x"], "jaccard", "row 1 has the letter 'x'"),
        (["abc", "ab"], "hamming", "row 1 has 2 letters, and the first has 3"),
        ([(1, 2), (1, 2.5)], "hamming", "row 1 has 2.5, not an integer"),
        (["abc", np.nan], "levenshtein", "row 1 has a missing value"),
        (["abc", 7], "levenshtein", "row 1 is 7, which is not a word"),
        (["abc"], "euclidean", "the rows are words"),
        ([1j], "euclidean", "not a number|real numbers"),
        (np.zeros((2, 2, 2)), "euclidean", "must have the shape"),
        ("places.csv", "euclidean", "must be rows"),
        ([0], "cityblock", "metric must be one of euclidean"),
    ],
)
def test_bad_rows_are_named(rows, metric, message):
    with pytest.raises((ValueError, TypeError), match=message) as caught:
        from_points(rows, at_most=1, metric=metric)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs a limit"),
        ({"at_most": -1}, "at_most must be zero or more"),
        ({"at_most": 1, "at_least": 2}, "2 is above 1"),
        ({"at_most": 1, "threads": 0}, "threads must be at least 1"),
        ({"at_most": 1, "labels": ["a"]}, "one for each of the 2 rows"),
        ({"at_most": 1, "labels": ["a", None]}, "row 1 has no label"),
        ({"at_most": 1, "labels": "id"}, "points is not a table"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        from_points([0, 1], **options)


def test_a_graph_too_large_is_refused_from_a_sample(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 100 << 20)
    monkeypatch.setattr(search, "_as_lists", None)
    with pytest.raises(MemoryError, match=r"about 4,999,950,000 edges needs 1\.2 GiB"):
        from_points(np.zeros(100_000), at_most=0)
    with pytest.raises(MemoryError, match=r"100,000 vertices and about (49|50),\d+,\d+ edges"):
        from_points(np.arange(100_000), at_most=500)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("metric", ["euclidean", "jaccard", "hamming"])
def test_ctrl_c_ends_the_search_and_its_threads(metric, threads, monkeypatch):
    monkeypatch.setattr(search, "_FEWEST_BLOCKS", 1)
    rows, shares = np.random.default_rng(5).integers(2, size=(2048, 400)), []

    def interrupt(share):
        if share or threads > 1:  # Other threads might leave no work for this one.
            shares.append(share)
            _thread.interrupt_main()

    before = threading.active_count()
    with default_ctrl_c(), pytest.raises(KeyboardInterrupt):
        _points.from_points(rows, 200, None, metric, None, threads, interrupt)
    assert (len(shares), threading.active_count()) == (1, before)
