"""An upper bound from eigenvalues, for graphs whose proof is out of reach."""

from __future__ import annotations

import math

import numpy as np

from maxclique._solver.engine import Report, SteppedEngine, Steps
from maxclique._solver.engines.bounds.spectrum import Spectrum
from maxclique._solver.ledger import Prospects
from maxclique._solver.part import LISTS, Part
from maxclique._solver.policy import Budget

_FIRST_PACE = 0.1
_DESCENTS = 12


def _first_bound(part: Part) -> int:
    """The work that it takes."""
    return 50_000 + 6 * part.n_conflicts + part.storage.n_vertices**3 // 3_000


class EigenvalueBound(SteppedEngine):
    """It certifies a first bound, and then descends towards the Lovász number while that pays."""

    name = "eigenvalues"
    views = (LISTS,)

    @staticmethod
    def price(part: Part) -> float | None:
        if not part.n_conflicts or part.has_lovasz_bound:
            return None
        # It holds a dense matrix of floats, which a short call should not.
        return _first_bound(part) * (1 + (part.storage.n_vertices / 4096) ** 2)

    @staticmethod
    def memory(part: Part) -> int:
        return 8 * part.storage.n_vertices**2 + 32 * part.n_conflicts

    def prospects(self) -> Prospects:
        return Prospects(2, 2 * _first_bound(self.part))

    def advance(self, budget: Budget) -> Report:
        if self.part.has_lovasz_bound:
            return Report(0, is_done=True)
        with np.errstate(all="ignore"):
            return super().advance(budget)

    def course(self) -> Steps[None]:
        spectrum, control = Spectrum(self.part), self.part.control
        yield from spectrum.start()
        yield from self._certify(spectrum)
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

    def _certify(self, spectrum: Spectrum) -> Steps[None]:
        control = self.part.control
        for margin in (1.008, 1.03):  # Lanczos approaches the eigenvalue from below.
            weight = spectrum.highest * spectrum.unit * margin
            if not weight < control.bound:
                return
            bound = yield from spectrum.certify((math.floor(weight) + 0.99) / spectrum.unit)
            if bound is not None:
                control.cap_optimum(min(math.floor(bound * spectrum.unit), control.bound))
                return
