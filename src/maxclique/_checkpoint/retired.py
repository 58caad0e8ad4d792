"""Rules that no plan has, but that a stored checkpoint may name. They only repeat what it holds."""

from __future__ import annotations

from maxclique._graphs.storage import induced
from maxclique._solver.part import LISTS, Part
from maxclique._solver.rule import Rule, Split
from maxclique._solver.rules.subgraph import Subgraph

_SURVIVORS = "survivors"
"""The vertices that the reduced costs of branch and cut had left, on which the proof went on."""


def _keep_survivors(part: Part) -> Split | None:
    saved = part.recall(_SURVIVORS)
    assert saved is not None
    assert part.page is not None
    if (inside := induced(part.conflicts(), saved["vertices"], part.control)) is None:
        return None
    part.page.keep(_SURVIVORS, saved.copy)
    task = part.task.restrict(inside, saved["vertices"], covers=True)
    return Subgraph(part, Part(task, is_independent=True))


def _price(part: Part) -> float | None:
    return 0 if part.recall(_SURVIVORS) else None


RETIRED_RULES: tuple[Rule, ...] = (Rule("reduced costs", _price, _keep_survivors, (LISTS,)),)
