"""Random graphs with awkward labels, through every writer and exporter, with small buffers too."""

import random
import re
import warnings
from collections import Counter
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from support import labelled_edges
from test_other_writers import (
    ADJACENCY,
    EDGES,
    WRITERS,
    Writer,
    as_json,
    as_text,
    connected,
    numbered,
)

import maxclique as mc
from maxclique._formats import opening, source
from maxclique._formats.registry import FORMATS, WRITABLE

pa = pytest.importorskip("pyarrow")
pl = pytest.importorskip("polars")
rustworkx = pytest.importorskip("rustworkx")

HEADINGS = ["source", "target", "weight", "id", "from", "to", "u", "v", "V1", "V2", "name", "label"]
LABELS = {
    "digits as text": lambda n: list(map(str, range(n))),
    "shuffled integers": lambda n: list(range(n)),
    "marks of comments": lambda n: [f"{'#%'[v % 2]}{'abcdefghijkl'[v]}" for v in range(n)],
    "phrases like comments": lambda n: [f"{'#%n'[v % 3]} {'abcdefghijkl'[v]}" for v in range(n)],
    "our headings": lambda n: HEADINGS[:n],
    "long names": lambda n: [f"n{v}" + "x" * (40 + 45 * v) for v in range(n)],
}


def random_graph(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    names = LABELS[kind](rng.randint(3, 12))  # One edge alone can be a header.
    rng.shuffle(names)
    graph, density = nx.empty_graph(names), rng.choice([0.3, 0.6, 0.9])
    graph.add_edges_from(pair for pair in combinations(names, 2) if rng.random() < density)
    nx.add_path(graph, names[:3])
    return graph


def ours(name):
    first = FORMATS[name].first_label
    return Writer(
        lambda g, p: mc.write(g, p, name), lambda g: g if first is None else numbered(g, first)
    )


def by_rustworkx(write):
    return lambda graph, path: write(rustworkx.networkx_converter(graph), path)


def by_arrow(module, function, table=EDGES):
    def write(graph, path):
        columns = pa.Table.from_pandas(table(graph).rename(columns=str), preserve_index=False)
        getattr(pytest.importorskip(f"pyarrow.{module}"), function)(columns, path)

    return write


def by_polars(method, table=EDGES, **settings):
    return lambda g, p: getattr(pl.from_pandas(table(g).rename(columns=str)), method)(p, **settings)


def with_side(graph):
    return ADJACENCY(graph).rename_axis("").reset_index()


ALL = {name: writer for name, writer in WRITERS.items() if not name.startswith("networkit")}
ALL |= {f"our-{name}": ours(name) for name in WRITABLE}
ALL |= {
    "networkx-cytoscape": Writer(as_json(nx.cytoscape_data)),
    "pandas-parquet": Writer(lambda g, p: EDGES(g).to_parquet(p), connected),
    "pandas-parquet-index": Writer(
        lambda g, p: EDGES(g).set_index("source").to_parquet(p), connected
    ),
    "pandas-parquet-matrix": Writer(
        lambda g, p: ADJACENCY(g).rename(columns=str, index=str).to_parquet(p)
    ),
    "polars-csv": Writer(by_polars("write_csv"), connected),
    "polars-tsv": Writer(by_polars("write_csv", separator="\t"), connected),
    "polars-matrix": Writer(by_polars("write_csv", with_side)),
    "polars-parquet": Writer(by_polars("write_parquet"), connected),
    "polars-parquet-matrix": Writer(by_polars("write_parquet", ADJACENCY)),
    "pyarrow-csv": Writer(by_arrow("csv", "write_csv"), connected),
    "pyarrow-matrix": Writer(by_arrow("csv", "write_csv", ADJACENCY)),
    "pyarrow-parquet": Writer(by_arrow("parquet", "write_table"), connected),
    "rustworkx-edgelist": Writer(
        by_rustworkx(rustworkx.PyGraph.write_edge_list), lambda g: connected(g, 0)
    ),
    "rustworkx-node-link": Writer(by_rustworkx(rustworkx.node_link_json), numbered),
    "rustworkx-graphml": Writer(
        lambda g, p: rustworkx.write_graphml(as_attributes(g), p),
        lambda g: nx.relabel_nodes(g, str),
    ),
}


def as_attributes(graph):
    converted = rustworkx.PyGraph()
    places = dict(
        zip(graph, converted.add_nodes_from([{"id": str(v)} for v in graph]), strict=True)
    )
    converted.add_edges_from([(places[u], places[v], {}) for u, v in graph.edges])
    return converted


def outcome_of(writer, graph, path):
    with warnings.catch_warnings(action="ignore"):
        writer.write(graph, path)
    is_headerless = writer.truth.get("header") is False
    if is_headerless and re.match(rb"source\Wtarget\s", Path(path).read_bytes()):
        return "undecidable"  # Byte for byte, it is also a table with a header.
    with warnings.catch_warnings(record=True, action="always") as doubts:
        try:
            back = mc.read(path)
        except mc.GraphFormatError:
            return "refused"
    held = writer.held(graph)
    if as_text(back.labels, labelled_edges(back)) == as_text(held, held.edges):
        return "right"
    return "warned" if doubts else "wrong"


def outcomes(name, path, monkeypatch, seeds):
    for kind in LABELS:
        if not ALL[name].is_quoting and kind.startswith("phrases"):
            continue  # The file itself would hold another graph.
        for seed in seeds:
            head, chunk = (1 << 16, 1 << 20) if seed % 2 else (512, 200)
            monkeypatch.setattr(opening, "HEAD_BYTES", head)
            monkeypatch.setattr(source, "HEAD_BYTES", head)
            monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
            yield kind, seed, outcome_of(ALL[name], random_graph(kind, seed), path)


@pytest.mark.parametrize("name", ALL)
def test_the_same_graph_or_the_cause(tmp_path, monkeypatch, name):
    found = list(
        outcomes(name, str(tmp_path / "graph"), monkeypatch, range(2 if "excel" in name else 5))
    )
    assert [case for case in found if case[2] in ("wrong", "warned")] == []
    counts = Counter(outcome for *_, outcome in found)
    assert counts["right"] >= len(found) * (1 if name.startswith("our-") else 0.3)
