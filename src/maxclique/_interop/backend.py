"""What the NetworkX backend holds in place of a converted graph.

NetworkX caches it inside the caller's graph, so stored pickles name this module and class.
"""

from __future__ import annotations

from typing import Any


class _Handle:
    """Refers to the live graph. NetworkX caches conversions, and a copy could go stale."""

    __networkx_backend__ = "maxclique"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())
