from maxclique._core.control import SearchControl
from maxclique._types import Indices, Offsets

class Partition:
    owners: Indices
    n_cliques: int
    work: int
    def __init__(
        self, offsets: Offsets, neighbours: Indices, control: SearchControl, seed: int, /
    ) -> None: ...
    def build(self, first_size: int) -> bool: ...
    def regroup(self, order: Indices) -> bool: ...
