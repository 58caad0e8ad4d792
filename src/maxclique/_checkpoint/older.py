"""All that it takes to go on with a checkpoint of format version 1 or 2.

Those hold neither their units nor their kernels, and know each part by a digest of both. So the
weights are converted, and the graph is reduced, as the release that wrote them did. The outcome is
then saved in today's format.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from maxclique._checkpoint.keys import key_of
from maxclique._common.types import Array
from maxclique._core import cores, reductions, strong
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, Storage, induced
from maxclique._graphs.weights import Units, rounded_units, to_cover_units
from maxclique._solver.part import LISTS, Part
from maxclique._solver.protocols import Entry
from maxclique._solver.pruning import prune_lists
from maxclique._solver.rule import Rule, Split
from maxclique._solver.rules import pieces
from maxclique._solver.rules import reductions as cheap_rules
from maxclique._solver.rules import strong as strong_rules
from maxclique._solver.rules.neighbourhoods import CLOSED
from maxclique._solver.rules.subgraph import Subgraph
from maxclique._solver.saved_proof import PROOF
from maxclique._solver.task import Task

_FROM_VERSION_1 = "migrated"
_SPARES_HUBS = "spares hubs"
"""In version 2, this entry said that the reductions never read a hub's list for each neighbour."""
_READS_HUBS = "reads hubs"
_SURVIVORS = "survivors"
"""The vertices that the reduced costs of branch and cut had left, on which the proof went on."""
_ANSWER = ("solution", "values")


def migrate(entries: dict[str, Entry], version: int) -> dict[str, Entry]:
    if version == 1:
        entries = _split_off_work(entries)
    if version <= 2 and entries.pop(_SPARES_HUBS, None) is None:
        entries[_READS_HUBS] = {"is_set": np.ones(1, np.uint8)}
    return entries


def _split_off_work(entries: dict[str, Entry]) -> dict[str, Entry]:
    """Version 1 kept a part's answer and its open work in one entry."""
    migrated = {_FROM_VERSION_1: {"version": np.ones(1, np.int32)}}
    for key, entry in entries.items():
        migrated[key] = {name: entry[name] for name in _ANSWER}
        if work := {name: array for name, array in entry.items() if name not in _ANSWER}:
            kind = CLOSED if CLOSED in work else PROOF
            migrated[f"{key}/{kind}"] = {**work, "beats": entry["values"][:1]}
    return migrated


def units_of(weights: Array, covered: Storage | None) -> Units:
    """Integers stayed as they were, and all floats were rounded."""
    if weights.dtype.kind != "f":
        return Units(np.maximum(weights, 0))
    return rounded_units(weights) if covered is None else to_cover_units(covered, weights, None)


def _keep_survivors(part: Part) -> Split | None:
    saved = part.recall(_SURVIVORS)
    assert saved is not None
    assert part.page is not None
    if (inside := induced(part.conflicts(), saved["vertices"], part.control)) is None:
        return None
    part.page.keep(_SURVIVORS, saved.copy)
    task = part.task.restrict(inside, saved["vertices"], covers=True)
    return Subgraph(part, Part(task, is_independent=True))


class _KernelWithHubs(cheap_rules.CheapKernel):
    make = staticmethod(partial(reductions.Reducer, spares_hubs=False))


_REDUCED_COSTS = Rule(
    "reduced costs", lambda part: 0 if part.recall(_SURVIVORS) else None, _keep_survivors, (LISTS,)
)
_CHEAP_WITH_HUBS = cheap_rules.REDUCTIONS._replace(
    apply=partial(cheap_rules.reduce, kind=_KernelWithHubs)
)
_STRONG_WITH_HUBS = strong_rules.STRONG._replace(
    apply=partial(strong_rules.reduce, make=partial(strong.StrongReducer, spares_hubs=False))
)
_COMPONENTS_AS_PARTS = pieces.COMPONENTS._replace(
    apply=partial(pieces.split_components, widest=pieces.TINY_PIECE)
)


def rules_of(entries: dict[str, Entry]) -> list[Rule]:
    """Those that a part may have been split by, and that differ from today's of the same name."""
    return [_REDUCED_COSTS, *[_CHEAP_WITH_HUBS, _STRONG_WITH_HUBS] * (_READS_HUBS in entries)]


def unrecorded_rules(entries: dict[str, Entry], part: Part) -> list[Rule]:
    """Version 1 named no rule. Each component of the cheap reductions' kernel had a page."""
    is_split = pieces.COMPONENTS.name in part.tried
    if _FROM_VERSION_1 not in entries or not part.is_independent or is_split:
        return []
    return [_CHEAP_WITH_HUBS, _COMPONENTS_AS_PARTS]


def find_core(
    entries: dict[str, Entry], lists: AdjacencyLists, control: SearchControl
) -> Entry | None:
    """The order in which a sparse graph's neighbourhoods were scanned, which version 1 lacks.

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
