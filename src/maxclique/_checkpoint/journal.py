"""The progress of a whole search, kept as one page for each of its parts."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np

from maxclique._checkpoint import file, version1
from maxclique._checkpoint.file import Checkpoint
from maxclique._checkpoint.keys import WHOLE, digest, key_of
from maxclique._checkpoint.page import Page
from maxclique._checkpoint.retired import RETIRED_RULES
from maxclique._common.types import Indices
from maxclique._core.control import SearchControl
from maxclique._graphs.storage import AdjacencyLists, Storage
from maxclique._solver.protocols import Entry
from maxclique._solver.rules.cores import CORE
from maxclique._system.atomic import KeptElsewhereError
from maxclique.errors import CheckpointError
from maxclique.graph import Graph

# A search that began with this entry knows its parts by the reductions that spare hubs.
_SPARES_HUBS = "spares hubs"


class Journal:
    is_migrated = False
    retired_rules = RETIRED_RULES

    def __init__(
        self,
        path: str,
        interval: float,
        graph: Graph,
        problem: str,
        control: SearchControl,
        is_solution: Callable[[Indices], bool],
    ) -> None:
        self._path = path
        self._interval = interval
        self._control = control
        self._saved_at = 0.0
        self._has_warned = self._has_root = False
        self._fingerprint = {
            "graph": digest(np.array([graph.n_vertices], np.int64), graph.edge_indices()),
            "problem": problem,
            "weights": digest(control.weights),
        }
        self._entries: dict[str, Entry] = {}
        self._pages = [Page(path, self._entries, WHOLE, control)]
        if (saved := file.load(path)) is not None:
            self._adopt(saved, is_solution)
        else:
            self._entries[_SPARES_HUBS] = {"is_set": np.ones(1, np.uint8)}
        self.spares_hubs = _SPARES_HUBS in self._entries

    def _adopt(self, saved: Checkpoint, is_solution: Callable[[Indices], bool]) -> None:
        for name, expected in self._fingerprint.items():
            if saved.fingerprint.get(name) != expected:
                other = "other weights" if name == "weights" else f"another {name}"
                if name != "problem":
                    other += ", or for other containing, excluding or loops"
                raise CheckpointError(f"{self._path}: the checkpoint is for {other}")
        self._entries.update(saved.entries)
        self.is_migrated = version1.MARK in self._entries
        answer = self._pages[0].saved_answer()
        if answer is None or not is_solution(answer["solution"]):
            raise CheckpointError(f"{self._path}: the checkpoint's solution is not valid")
        self._pages[0].restore()

    def page(self, storage: Storage, control: SearchControl, is_independent: bool = False) -> Page:
        key = key_of(storage, control.weights, is_independent)
        page = Page(self._path, self._entries, key, control)
        page.restore()
        is_root, self._has_root = not self._has_root, True
        if is_root and isinstance(storage, AdjacencyLists) and not is_independent:
            core = page.recall(CORE) or version1.find_core(self._entries, storage, control)
            if core:
                self._entries[f"{key}/{CORE}"] = core
        self._pages.append(page)
        return page

    def save_if_due(self) -> None:
        if self._control.seconds - self._saved_at >= self._interval:
            self.save()

    def save(self) -> None:
        self._pages = [page for page in self._pages if not page.is_closed]
        for page in self._pages:
            page.capture()
        entries = {WHOLE: self._entries[WHOLE]} if self._control.proven else self._entries
        try:
            file.save(self._path, Checkpoint(self._fingerprint, entries))
            self._has_warned = False
        except OSError as error:
            if not self._has_warned:
                message = f"could not save the checkpoint {self._path}: {error.strerror or error}"
                if isinstance(error, KeptElsewhereError):
                    message += f" (the progress is kept in {self._path}{file.SPARE})"
                warnings.warn(message, RuntimeWarning, stacklevel=2)
            self._has_warned = True
        self._saved_at = self._control.seconds
