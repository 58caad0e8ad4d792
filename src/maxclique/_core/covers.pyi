from maxclique._common.types import Array, Flags, Indices, Offsets
from maxclique._core.control import SearchControl

class CliqueCover:
    payments: Array
    work: int
    def __init__(
        self, offsets: Offsets, neighbours: Indices, weights: Array, control: SearchControl, /
    ) -> None: ...
    def run(self, steps: int) -> bool: ...

def double_cover_matching(
    offsets: Offsets, neighbours: Indices, control: SearchControl, /
) -> tuple[Flags, Indices]: ...
