"""The formats that NetworkX writes for us."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from maxclique.graph import Graph


def _networkx(purpose: str) -> Any:
    try:
        import networkx
    except ImportError:
        raise ImportError(
            f"{purpose} needs NetworkX; install the extra with: pip install 'maxclique[networkx]'"
        ) from None
    return networkx


def _write(graph: Graph, kind: str, function: str, named: bool) -> Iterator[bytes]:
    nx = _networkx(f"writing {kind}")
    names = [str(label) for label in graph.labels] if named else list(range(graph.n_vertices))
    if len(set(names)) < len(names):
        raise ValueError(f"two different labels have the same text, so {kind} would merge them")
    if kind != "GML" and (bad := [n for n in names if not str(n).isprintable()]):
        raise ValueError(f"{kind} cannot hold the label {bad[0]!r}; use CSV, GML or npz")
    if kind == "Pajek" and (bad := [n for n in names if re.search(r"""^$|["'\\]""", str(n))]):
        raise ValueError(f"Pajek cannot hold the label {bad[0]!r}; use CSV, GML or npz")
    converted = nx.Graph()
    converted.add_nodes_from(names)
    converted.add_edges_from(np.array(names, dtype=object)[graph.edge_indices()].tolist())
    if graph.weights is not None and kind in ("GraphML", "GML", "GEXF"):
        nx.set_node_attributes(
            converted, dict(zip(names, graph.weights.tolist(), strict=True)), "weight"
        )
    content = io.BytesIO()
    getattr(nx, function)(converted, content)
    yield content.getvalue()


def write_graphml(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "GraphML", "write_graphml", named=True)


def write_gexf(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "GEXF", "write_gexf", named=True)


def write_gml(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "GML", "write_gml", named=True)


def write_pajek(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "Pajek", "write_pajek", named=True)


def write_graph6(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "graph6", "write_graph6", named=False)


def write_sparse6(graph: Graph) -> Iterator[bytes]:
    return _write(graph, "sparse6", "write_sparse6", named=False)
