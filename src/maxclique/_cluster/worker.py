"""The code that Dask runs on its workers. It travels as bytes, which the scheduler never opens."""

from __future__ import annotations

import pickle
from pkgutil import resolve_name

from maxclique._cluster.batch import Outcome, run_batch
from maxclique.graph import Graph

# Raise the revision whenever a batch or an outcome changes its meaning.
VERSION = f"{resolve_name('maxclique:__version__')} (cluster revision 2)"


class Runner:
    """One worker's copy of the graph. As the result of a task, it goes when its client does."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def __call__(self, batch: bytes) -> Outcome:
        return run_batch(self.graph._storage, self.graph.weights, pickle.loads(batch))
