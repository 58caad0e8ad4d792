"""The entries of one graph in a checkpoint: its answer, and its work by name."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from maxclique._common.types import Array
from maxclique._core import lifting
from maxclique._core.control import SearchControl
from maxclique._solver.protocols import Entry
from maxclique.errors import CheckpointError


class Page:
    """Work says where the solutions that beat some value lie. It holds once that is matched."""

    is_closed = False

    def __init__(
        self, path: str, entries: dict[str, Entry], key: str, control: SearchControl
    ) -> None:
        self._path = path
        self._entries = entries
        self._key = key
        self._control: SearchControl | None = control
        self._n_vertices = control.n_vertices
        self._kept: dict[str, Callable[[], Entry]] = {}

    def saved_answer(self) -> Entry | None:
        return self._checked(self._key, self._is_sound_answer)

    def restore(self) -> None:
        if self._control and (answer := self.saved_answer()):
            self._control.offer(answer["solution"])
            self._control.tighten(int(answer["values"][1]))

    def recall(self, name: str) -> Entry | None:
        entry = self._checked(f"{self._key}/{name}", self._is_sound_work)
        is_matched = entry and self._control and self._control.best >= entry["beats"][0]
        return entry if is_matched else None

    def names_after(self, prefix: str) -> list[str]:
        """How the names of its entries go on that start so."""
        start = f"{self._key}/{prefix}"
        return [key.removeprefix(start) for key in self._entries if key.startswith(start)]

    def keep(self, name: str, describe: Callable[[], Entry]) -> None:
        self._kept[name] = describe

    def forget(self, name: str) -> None:
        if self._kept.pop(name, None):
            self._entries.pop(f"{self._key}/{name}", None)

    def capture(self) -> None:
        if (control := self._control) is None:
            return
        if control.proven:
            for name in list(self._kept):
                self.forget(name)
        # The open work is read first: it may rely on any incumbent found before it was read.
        work = {name: describe() for name, describe in self._kept.items()}
        values = np.array([control.best, control.bound], np.int64)
        self._entries[self._key] = {"values": values, "solution": control.solution()}
        for name, entry in work.items():
            self._entries[f"{self._key}/{name}"] = {"beats": values[:1], **entry}

    def close(self) -> None:
        self.capture()
        self.is_closed, self._control, self._kept = True, None, {}

    def _checked(self, key: str, is_sound: Callable[[Entry], bool]) -> Entry | None:
        """Kernels trust their indices, so an entry is checked although the file has a checksum."""
        entry = self._entries.get(key)
        try:
            if entry is None or is_sound(entry):
                return entry
        except (KeyError, ValueError):
            pass
        raise CheckpointError(f"{self._path}: the checkpoint is damaged (an entry is unsound)")

    def _are_vertices(self, ids: Array) -> bool:
        return ids.dtype == np.int32 and bool(((ids >= 0) & (ids < self._n_vertices)).all())

    def _are_distinct_vertices(self, ids: Array) -> bool:
        return self._are_vertices(ids) and np.bincount(ids).max(initial=0) <= 1

    def _is_sound_answer(self, entry: Entry) -> bool:
        return len(entry["values"]) == 2 and self._are_distinct_vertices(entry["solution"])

    def _is_sound_tree(self, entry: Entry) -> bool:
        sizes, limits = entry["sizes"], entry["limits"]
        are_rows = (
            sizes.dtype == limits.dtype == np.int32
            and len(sizes) == len(limits)
            and min(sizes.min(initial=1), limits.min(initial=1)) > 0
            and sizes.sum() == len(entry["members"])
            and self._are_vertices(entry["members"])
        )
        if not are_rows or "states" not in entry:
            return bool(are_rows)
        states, marks, seen = entry["states"], entry["marks"], entry["seen"]
        return bool(
            states.dtype == np.uint8
            and marks.dtype == seen.dtype == entry["histories"].dtype == np.int64
            and 2 * len(states) == len(marks) * ((self._n_vertices + 3) // 4)
            and len(marks) % 2 == 0
            and not (states & states >> 1 & 0x55).any()
            and len(seen) == len(entry["histories"])
            and seen.min(initial=0) >= 0
            and not np.isnan(marks.view(np.float64)).any()
        )

    def _is_sound_kernel(self, entry: Entry) -> bool:
        kept, log, n = entry["kept"], entry["log"], self._n_vertices
        if not kept.dtype == log.dtype == np.int32 or entry["stages"].dtype != np.int64:
            return False
        for n_input, n_ever, gained, n_kept, length in entry["stages"].reshape(-1, 5).tolist():
            own, most = kept[:n_kept], max(n_ever, n_input)
            is_sound = (
                (n_input, n_kept, length) == (n, len(own), len(log[:length]))
                and min(gained, own.min(initial=0)) >= 0
                and own.max(initial=0) < most <= n + len(log) + n_kept
                and np.bincount(own).max(initial=0) <= 1
                and lifting.is_well_formed(log[:length], most)
            )
            if not is_sound:
                return False
            n, kept, log = n_kept, kept[n_kept:], log[length:]
        weights = entry.get("weights", np.ones(n, np.int64))
        has_weights = weights.dtype == np.int64 and len(weights) == n and weights.min() > 0
        if (
            not has_weights
            or len(kept)
            or "tried" not in entry
            or "can_hide_structure" not in entry
        ):
            return False
        if "offsets" not in entry:
            return len(entry["stages"]) <= 5 and self._are_vertices(entry["kept"])
        return _are_lists(entry["offsets"], entry["neighbours"], n)

    def _is_sound_work(self, entry: Entry) -> bool:
        if len(entry["beats"]) != 1:
            return False
        if "stages" in entry:
            return self._is_sound_kernel(entry)
        if "limits" in entry:
            return self._is_sound_tree(entry)
        if "shapes" not in entry:
            return "vertices" not in entry or self._are_distinct_vertices(entry["vertices"])
        sizes = entry["shapes"].reshape(-1, 3)[:, :2]
        return bool(
            self._are_vertices(entry["vertices"])
            and ((sizes >= 0) & (sizes <= self._n_vertices)).all()
            and sizes.sum(axis=1).max(initial=0) <= self._n_vertices
            and sizes.sum() == len(entry["vertices"]) == len(entry["pivots"])
            and len(entry["counters"]) == 4
        )


def _are_lists(offsets: Array, neighbours: Array, n: int) -> bool:
    """Of a simple graph: each arc is there once, and so is its reverse."""
    if offsets.dtype != np.int64 or neighbours.dtype != np.int32 or len(offsets) != n + 1:
        return False
    degrees = np.diff(offsets)
    if offsets[0] or offsets[-1] != len(neighbours) or degrees.min() < 0:
        return False
    tails, heads = np.repeat(np.arange(n), degrees), neighbours.astype(np.int64)
    if ((heads < 0) | (heads >= n) | (heads == tails)).any():
        return False
    arcs = np.sort(tails * n + heads)
    return bool(np.diff(arcs).all()) and np.array_equal(arcs, np.sort(heads * n + tails))
