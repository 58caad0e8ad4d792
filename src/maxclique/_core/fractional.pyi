from maxclique._core.control import SearchControl
from maxclique._types import Array, Indices, Offsets

class Relaxation:
    point: Array
    work: int
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        control: SearchControl,
        seed: int,
        /,
    ) -> None: ...
    def renew_rows(self, reach: int) -> int: ...
    def iterate(self, most: int, steps: int) -> int: ...
    def bound(self) -> float: ...
