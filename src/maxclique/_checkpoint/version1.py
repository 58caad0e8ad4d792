"""Reading format version 1, which kept a part's answer and its open work in one entry."""

from __future__ import annotations

import numpy as np

from maxclique._checkpoint.keys import key_of
from maxclique._core import cores
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists
from maxclique._solver.protocols import Entry
from maxclique._solver.pruning import prune_lists
from maxclique._solver.rules.neighbourhoods import CLOSED
from maxclique._solver.saved_proof import PROOF
from maxclique._solver.task import Task

MARK = "migrated"
_ANSWER = ("solution", "values")


def migrate(entries: dict[str, Entry]) -> dict[str, Entry]:
    migrated = {MARK: {"version": np.ones(1, np.int32)}}
    for key, entry in entries.items():
        migrated[key] = {name: entry[name] for name in _ANSWER}
        if work := {name: array for name, array in entry.items() if name not in _ANSWER}:
            kind = CLOSED if CLOSED in work else PROOF
            migrated[f"{key}/{kind}"] = {**work, "beats": entry["values"][:1]}
    return migrated


def find_core(
    entries: dict[str, Entry], lists: AdjacencyLists, control: SearchControl
) -> Entry | None:
    """The order in which a sparse graph's neighbourhoods were scanned, which was not stored.

    It came from pruning either against the saved incumbent, or in a first call against none.
    """
    if not any(key.endswith(f"/{CLOSED}") for key in entries):
        return None
    for to_beat in (control.best, 0):
        replay = SearchControl()
        replay.open(lists.n_vertices, control.weights, None, to_beat)
        if (pruned := prune_lists(Task(lists, replay))) is None:
            continue
        task, order = pruned
        ids = order if task.control is replay else task.control.ids_in(replay)[order]
        backward = cores.subgraph(lists.offsets, lists.neighbours, ids, replay, True)
        weights = None if control.weights is None else control.weights[ids]
        if backward and f"{key_of(AdjacencyLists(*backward), weights)}/{CLOSED}" in entries:
            beats = np.array([replay.best], np.int64)
            return {"vertices": ids, "is_scanned": np.ones(1, np.uint8), "beats": beats}
    return None
