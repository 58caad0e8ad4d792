"""The code that Dask runs on its workers."""

from __future__ import annotations

from distributed import WorkerPlugin, get_worker

from maxclique._cluster.batch import Batch, Outcome, run_batch
from maxclique._solver.task import NO_VERTICES
from maxclique.graph import Graph


class GraphHolder(WorkerPlugin):
    """Dask hands a plugin to each worker once, including those that join later."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph


def work(plugin: str, batch: Batch) -> Outcome:
    holder = get_worker().plugins.get(plugin)
    if holder is None:  # The search ended while this task was on its way.
        return Outcome(batch.subproblems, NO_VERTICES, 0, 0, 0.0)
    assert isinstance(holder, GraphHolder)
    return run_batch(holder.graph._storage, holder.graph.weights, batch)
