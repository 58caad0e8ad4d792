"""An upper bound from eigenvalues, for graphs whose proof is out of reach."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from maxclique._solver import thresholds
from maxclique._solver.engines.branch_and_bound import price_of_matrix
from maxclique._solver.part import Engine, Part, Turn
from maxclique._solver.spectrum import Spectrum

_FIRST_PACE = 0.1
_DESCENTS = 12


class EigenvalueBound(Engine):
    """It certifies a first bound, and then descends towards the Lovász number while that pays."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._steps = self._course()
        self._credit = self._spent = 0
        self._has_bound = False

    @staticmethod
    def price(part: Part) -> float | None:
        n = part.storage.n_vertices
        if part.is_independent or n > thresholds.LARGEST_SPECTRUM or price_of_matrix(part) is None:
            return None
        if not part.n_conflicts:
            return None
        price = 100_000 + 2 * part.n_conflicts + n**3 // 16_000
        factor = thresholds.SPECTRUM_PAYS // (10 if part.task.has_limit else 1)
        return price if part.outlook.left > factor * price else math.inf

    def claim(self, turn: Turn) -> int:
        outlook = self.part.outlook
        work = turn.work if self._has_bound else 20 * turn.work
        if outlook.trusts_orbits:
            work = turn.work // 2
        return min(work, outlook.side_share(self._spent, thresholds.SIDE_STEP_SHARE))

    def advance(self, work: int, turn: Turn) -> None:
        self._credit += work
        self._spent += work
        with np.errstate(all="ignore"):
            while self._credit > 0 and not self.is_done and not self.part.control.must_stop():
                cost = next(self._steps, None)
                self._credit -= cost or 0
                self.is_done = cost is None

    def _course(self) -> Generator[int, None, None]:
        spectrum, control = Spectrum(self.part), self.part.control
        yield from spectrum.start()
        yield from self._certify(spectrum)
        self._has_bound = True
        pace, lowest, certified, rounds = _FIRST_PACE, spectrum.highest, 0, 0
        while pace > _FIRST_PACE / 100 and spectrum.highest * spectrum.unit < 2 * control.bound:
            for _ in range(_DESCENTS):
                yield from spectrum.descend(pace)
            yield from spectrum.rescale(1.03)
            if spectrum.highest > lowest * (1 - pace / 20):
                pace *= 0.6
            lowest, rounds = min(lowest, spectrum.highest), rounds + 1
            if rounds > 1.3 * certified:
                certified = rounds
                yield from self._certify(spectrum)
        yield from self._certify(spectrum)

    def _certify(self, spectrum: Spectrum) -> Generator[int, None, None]:
        control = self.part.control
        for margin in (1.008, 1.03):  # Lanczos approaches the eigenvalue from below.
            weight = spectrum.highest * spectrum.unit * margin
            if not weight < control.bound:
                return
            bound = yield from spectrum.certify((math.floor(weight) + 0.99) / spectrum.unit)
            if bound is not None:
                control.tighten(min(math.floor(bound * spectrum.unit), control.bound))
                return
