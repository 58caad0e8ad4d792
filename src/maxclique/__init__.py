"""Find the largest clique of a graph, prove it when possible, and bound it when not."""

from importlib import import_module
from typing import TYPE_CHECKING

from maxclique import algorithms, generate
from maxclique._formats import read, read_all, write
from maxclique._interop import as_graph
from maxclique.certificate import Verdict, verify_certificate
from maxclique.counting import clique_numbers, count_cliques, vertex_clique_counts
from maxclique.diverse import diverse_cliques, diverse_independent_sets
from maxclique.errors import (
    CertificateError,
    CheckpointError,
    ClusterError,
    GraphFormatError,
    GraphFormatWarning,
    Interrupted,
)
from maxclique.graph import Graph
from maxclique.limits import Limit
from maxclique.listing import (
    cliques,
    count_maximal_cliques,
    maximal_cliques,
    maximal_independent_sets,
    maximum_cliques,
    maximum_independent_sets,
    top_cliques,
    top_independent_sets,
)
from maxclique.matching import consistency_graph
from maxclique.result import Progress, Result, Stats
from maxclique.solve import is_clique, max_clique, max_independent_set, min_vertex_cover

__version__ = "0.1.0"

__all__ = [
    "CertificateError",
    "CheckpointError",
    "ClusterError",
    "Graph",
    "GraphFormatError",
    "GraphFormatWarning",
    "Interrupted",
    "Limit",
    "Progress",
    "Result",
    "Stats",
    "Verdict",
    "algorithms",
    "as_graph",
    "clique_numbers",
    "cliques",
    "consistency_graph",
    "count_cliques",
    "count_maximal_cliques",
    "diverse_cliques",
    "diverse_independent_sets",
    "generate",
    "is_clique",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
    "maximal_independent_sets",
    "maximum_cliques",
    "maximum_independent_sets",
    "min_vertex_cover",
    "read",
    "read_all",
    "top_cliques",
    "top_independent_sets",
    "verify_certificate",
    "vertex_clique_counts",
    "write",
]

if TYPE_CHECKING:
    from maxclique import plot as plot
else:

    def __getattr__(name: str) -> object:
        """`plot` needs Matplotlib, and so is imported on first use."""
        if name != "plot":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module("maxclique.plot")
