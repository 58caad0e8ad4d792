"""Tables and matrices in memory whose ends or scores are not where they first seem to be."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rustworkx
import scipy.sparse
from support import Optional, edges, labelled_edges, random_matrix, read

import maxclique as mc

pl = Optional("polars")

ENDS = {"source": [*"abac"], "target": [*"bccd"]}
DECIMALS = [Decimal("0.123"), Decimal("0.9"), Decimal("-0.7"), None]
FLOATS = [0.123, 0.9, -0.7, None]
PATH = edges("ab", "bc")


@pytest.mark.parametrize(
    "table",
    [
        lambda: pd.DataFrame(ENDS | {"r": DECIMALS}),
        lambda: pd.DataFrame(ENDS | {"r": pd.Categorical(FLOATS)}),
        lambda: pd.DataFrame(ENDS | {"r": [*FLOATS[:3], pd.NA]}),
        lambda: pd.DataFrame(ENDS | {"r": pd.array(DECIMALS, pd.ArrowDtype(pa.decimal128(9, 4)))}),
        lambda: pa.table(ENDS | {"r": pa.array(DECIMALS, pa.decimal128(38, 30))}),
        lambda: pa.table(ENDS | {"r": pa.array([0, *DECIMALS], pa.decimal256(50, 3))[1:]}),
        lambda: pa.table(ENDS | {"r": pa.array(FLOATS).dictionary_encode()}),
        lambda: pl.DataFrame(ENDS | {"r": DECIMALS}),
        lambda: pl.DataFrame(ENDS | {"r": FLOATS}).cast({"r": str}).cast({"r": pl.Categorical}),
    ],
)
def test_scores_of_every_type(table):
    table = table()
    assert labelled_edges(mc.as_graph(table, at_least=0.123)) == PATH
    if isinstance(table, pd.DataFrame):
        table["year"] = 2020
    else:
        table = pa.table(table).append_column("year", [[2020] * 4])
    with pytest.raises(ValueError, match=r"several scores \('r', 'year'\)"):
        mc.as_graph(table, at_least=0.123)
    assert labelled_edges(mc.as_graph(table, at_least=0.123, score="r")) == PATH


@pytest.mark.parametrize("names", [["source", "target"], ["gene_a", "gene_b"], [None, None]])
def test_ends_in_the_index(names):
    table = pd.DataFrame(ENDS | {"r": FLOATS}).set_index([*ENDS]).rename_axis(names)
    assert labelled_edges(mc.as_graph(table, at_least=0)) == PATH
    table["year"] = [1, 2, 3, 4]
    if names[0]:
        assert mc.as_graph(table).labels == mc.as_graph(table.reset_index(0)).labels == (*"abcd",)
        return
    with pytest.raises(ValueError, match="may be in the index"):
        mc.as_graph(table)
    for saved in (table.to_csv(), table.to_parquet()):
        with pytest.raises(mc.GraphFormatError, match="option columns"):
            read(saved)


def test_an_index_that_holds_no_ends_is_left_alone():
    table = pd.DataFrame({"left": [1, 2], "right": [2, 3]})
    assert mc.as_graph(pd.concat([table, table + 2], keys=[0, 1])).n_edges == 4
    with pytest.raises(ValueError, match="may be in the index"):
        mc.as_graph(pd.DataFrame({"friend": [*"bc"], "calls": [5, 6]}, index=[*"ab"]))


@pytest.mark.parametrize("names", [["V1", "V2", "V3", "V4", "V5"], [*"uvwxy"]])
def test_a_square_table_under_the_names_of_ends(names):
    matrix = random_matrix(5, 0.5, 1) * 3
    expected = edges(*np.array(names)[np.argwhere(matrix)].tolist())
    columns = dict(zip(names, matrix, strict=True))
    for table in (pa.table(columns), pa.table({"name": names} | columns)):
        assert labelled_edges(mc.as_graph(table)) == expected
    for table in (pd.DataFrame(columns), pa.table(dict(zip(names, np.triu(matrix), strict=True)))):
        with pytest.raises(ValueError, match="may be a matrix"):
            mc.as_graph(table)
    triangle = pd.DataFrame({"V1": [1, 2, 3], "V2": [2, 3, 1], "V3": [0.5, 0.5, 0.25]})
    assert mc.as_graph(triangle).n_edges == read(triangle.to_csv(index=False)).n_edges == 3


def test_a_matrix_whose_labels_differ_shows_a_pair():
    with pytest.raises(ValueError, match=r"the row 'b c' has the column 'b\.c'"):
        mc.as_graph(pd.DataFrame(np.eye(3), ["a", "b c", "d"], ["a", "b.c", "d"]))


@pytest.mark.parametrize("names", [["lon", "lat"], ["x", "y"], [0, 1]])
def test_coordinates(names):
    table = pd.DataFrame(np.random.default_rng(0).uniform(-40, 40, (12, 2)), columns=names)
    with pytest.raises(ValueError, match=r"coordinates.*head them source and target"):
        mc.as_graph(table)
    assert mc.as_graph(table.set_axis(["source", "target"], axis=1)).n_edges == 12


def test_numpy_integers_as_payloads():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(list(np.array([2, 0, 1])))
    graph.add_edge(0, 1, None)
    assert labelled_edges(mc.as_graph(graph)) == edges((2, 0))


def test_zeros_that_pad_a_block():
    matrix = random_matrix(6, 0.4, 0)
    blocks = scipy.sparse.csr_array(matrix * 0.01).tobsr((3, 3))
    stored = blocks.data.copy()
    assert labelled_edges(mc.as_graph(blocks, at_most=0.05)) == labelled_edges(mc.as_graph(matrix))
    assert np.array_equal(blocks.data, stored)


def test_a_lazy_frame_is_told_to_collect():
    with pytest.raises(TypeError, match=r"\.collect\(\)"):
        mc.as_graph(pl.LazyFrame(ENDS))
    assert mc.as_graph(pl.LazyFrame(ENDS).collect()).n_edges == 4
