"""The formats that NetworkX writes for us."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import partial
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


def _write(kind: str, named: bool, graph: Graph) -> Iterator[bytes]:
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
    getattr(nx, f"write_{kind.lower()}")(converted, content)
    yield content.getvalue()


write_graphml = partial(_write, "GraphML", True)
write_gexf = partial(_write, "GEXF", True)
write_gml = partial(_write, "GML", True)
write_pajek = partial(_write, "Pajek", True)
write_graph6 = partial(_write, "graph6", False)
write_sparse6 = partial(_write, "sparse6", False)
