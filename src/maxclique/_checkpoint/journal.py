"""The progress of a whole search, kept as one page for each of its parts."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from maxclique._checkpoint import file, older, units
from maxclique._checkpoint.file import Checkpoint
from maxclique._checkpoint.keys import WHOLE, digest, key_of
from maxclique._checkpoint.page import Page
from maxclique._common.types import Array, Indices
from maxclique._core.control import SearchControl
from maxclique._graphs.knapsacks import Knapsacks
from maxclique._graphs.storage import AdjacencyLists, Storage
from maxclique._graphs.weights import Units
from maxclique._solver.part import LISTS, Part
from maxclique._solver.protocols import Entry
from maxclique._solver.rule import Rule
from maxclique._solver.rules.cores import CORE
from maxclique._solver.rules.kernel import Kernel
from maxclique._system.atomic import KeptElsewhereError
from maxclique.errors import CheckpointError
from maxclique.graph import Graph

_UNITS = "units"
_SPLIT = "split by "


class Journal:
    """`units_for` and then `open` must be called before a search can use it."""

    def __init__(self, path: str, interval: float, storage: Storage, problem: str) -> None:
        self._path, self._interval = path, interval
        self._saved_at = 0.0
        self._has_warned = self._has_root = False
        size, edges = np.array([storage.n_vertices], np.int64), Graph._of(storage).edge_indices()
        self._fingerprint = {"graph": digest(size, edges), "problem": problem}
        self._saved = file.load(path)
        self._entries: dict[str, Entry] = dict(self._saved.entries) if self._saved else {}
        for name, expected in self._fingerprint.items():
            self._check(name, expected)

    def _check(self, name: str, expected: str | None) -> None:
        if self._saved and self._saved.fingerprint.get(name) != expected:
            other = f"other {name}" if name.endswith("s") else f"another {name}"
            if name != "problem":
                other += ", or for other containing, excluding or loops"
            raise CheckpointError(f"{self._path}: the checkpoint is for {other}")

    def units_for(
        self, weights: Array | None, own: Units | None, covered: Storage | None
    ) -> Units | None:
        """Those that the saved work is in. `own` are for a new search."""
        self._fingerprint["weights"] = expected = digest(weights)
        if weights is None or own is None:
            self._check("weights", expected)
            return None
        if _UNITS in self._entries:
            self._check("weights", expected)
            if (saved := units.from_entry(self._entries[_UNITS], len(weights))) is None:
                raise CheckpointError(f"{self._path}: the checkpoint is damaged (its units)")
            return saved
        if self._saved:
            own = older.units_of(weights, covered)
            self._check("weights", digest(own.integers))
        self._entries[_UNITS] = units.as_entry(own)
        return own

    def require_terms(self, knapsacks: Knapsacks | None, priorities: Array | None) -> None:
        if knapsacks:
            self._fingerprint["limits"] = digest(*knapsacks.arrays)
        if priorities is not None:
            self._fingerprint["priorities"] = digest(priorities)
        for name in ("limits", "priorities"):
            self._check(name, self._fingerprint.get(name))

    def open(self, control: SearchControl, is_solution: Callable[[Indices], bool]) -> None:
        """Restores the solution and the bound into `control`."""
        self._control = control
        self._pages = [Page(self._path, self._entries, WHOLE, control)]
        if self._saved:
            answer = self._pages[0].saved_answer()
            if answer is None or not is_solution(answer["solution"]):
                raise CheckpointError(f"{self._path}: the checkpoint's solution is not valid")
            self._pages[0].restore()
        self._saved = None

    def first_rules(self, part: Part, rules: Sequence[Rule]) -> tuple[list[Rule], bool]:
        page = part.page
        assert isinstance(page, Page)
        known = {rule.name: rule for rule in (*rules, *older.rules_of(self._entries))}
        for name in page.names_after(_SPLIT):
            # A part and its child can be the same graph, and then share their entries.
            if name in part.tried or (entry := page.recall(_SPLIT + name)) is None:
                continue
            if "stages" in entry:
                restore = partial(Kernel.restore, entry=entry)
                is_dear = name in known and known[name].is_dear
                return [Rule(name, lambda _: 0, restore, (LISTS,), is_dear)], True
            if name in known and known[name].price(part) is not None:
                return [known[name]], True
        return older.unrecorded_rules(self._entries, part), False

    def page(self, storage: Storage, control: SearchControl, is_independent: bool = False) -> Page:
        key = key_of(storage, control.weights, is_independent)
        if control.knapsacks:
            key = digest(np.frombuffer(key.encode(), np.uint8), *control.knapsacks.arrays)
        page = Page(self._path, self._entries, key, control)
        page.restore()
        is_root, self._has_root = not self._has_root, True
        if is_root and isinstance(storage, AdjacencyLists) and not is_independent:
            core = page.recall(CORE) or older.find_core(self._entries, storage, control)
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
        entries = self._entries
        if self._control.proven and "priorities" not in self._fingerprint:
            entries = {name: entries[name] for name in (WHOLE, _UNITS) if name in entries}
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
