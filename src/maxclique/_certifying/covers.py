"""The engines that pay for all weights with rows: each proof is one leaf by prices."""

from __future__ import annotations

import math

import numpy as np

from maxclique._certifying.drafts import Draft, encoded
from maxclique._core import clique_partition, fractional
from maxclique._core.notebook import END, PRICE_TREE, PRICES
from maxclique._solver.engines.bounds.cover_bound import CoverBound
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.engines.structure.clause_learning import ClauseLearning
from maxclique._solver.part import Part

_ENDING = encoded(0, END)


class WrittenCover(CoverBound):
    certifies = True

    def __init__(self, part: Part) -> None:
        self._draft = Draft(part, PRICE_TREE, PRICES, 0)
        super().__init__(part, self._draft.notes)

    def claim(self, bound: int) -> None:
        super().claim(bound)
        self._draft.claim(self.part, bound, _ENDING)


class WrittenFractionalCover(FractionalCover):
    certifies = True

    def claim(self, relaxation: fractional.Relaxation) -> None:
        super().claim(relaxation)
        draft = Draft(self.part, PRICE_TREE)
        if (bound := relaxation.note_prices(draft.notes)) < self.part.control.bound:
            draft.claim(self.part, math.floor(bound), _ENDING)


class WrittenPartition(ClauseLearning):
    """Its partition is a proof. A refutation is not written down, and so does not count."""

    certifies = True

    def claim(self, partition: clique_partition.Partition) -> None:
        super().claim(partition)
        sizes, draft = np.bincount(partition.owners), Draft(self.part, PRICE_TREE, PRICES, 0)
        members = np.argsort(partition.owners).astype(np.int32)
        draft.notes.add_cliques(sizes[sizes > 0].astype(np.int32), members)
        draft.claim(self.part, int(np.count_nonzero(sizes)), _ENDING)
