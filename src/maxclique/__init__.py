"""Find the largest clique of a graph, prove it when possible, and bound it when not."""

from maxclique import algorithms, generate
from maxclique._formats import read, read_all, write
from maxclique._interop import as_graph
from maxclique.errors import (
    CheckpointError,
    ClusterError,
    GraphFormatError,
    GraphFormatWarning,
    Interrupted,
)
from maxclique.graph import Graph
from maxclique.listing import count_maximal_cliques, maximal_cliques, maximum_cliques
from maxclique.matching import consistency_graph
from maxclique.result import Progress, Result, Stats
from maxclique.solve import is_clique, max_clique, max_independent_set, min_vertex_cover

__version__ = "0.1.0"

__all__ = [
    "CheckpointError",
    "ClusterError",
    "Graph",
    "GraphFormatError",
    "GraphFormatWarning",
    "Interrupted",
    "Progress",
    "Result",
    "Stats",
    "algorithms",
    "as_graph",
    "consistency_graph",
    "count_maximal_cliques",
    "generate",
    "is_clique",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
    "maximum_cliques",
    "min_vertex_cover",
    "read",
    "read_all",
    "write",
]
