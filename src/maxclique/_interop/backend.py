"""What the NetworkX backend holds in place of a converted graph.

Stored pickles of NetworkX graphs can hold one in their cache, and so name this module and class.
"""

from __future__ import annotations

from typing import Any


class _Handle:
    """Refers to the live graph."""

    __networkx_backend__ = "maxclique"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())
