from maxclique._core.control import SearchControl
from maxclique._types import Array, Indices, Offsets

WIDEST: int

class Tables:
    steps: float
    peak_bytes: float
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        bags: tuple[Indices, Offsets, Indices],
        control: SearchControl,
        /,
    ) -> None: ...
    def run(self, steps: int) -> int: ...
    def solution(self) -> Indices | None: ...
