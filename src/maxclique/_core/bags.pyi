from maxclique._core.control import SearchControl
from maxclique._types import Indices, Offsets

LEAST_DEGREE: int
LEAST_FILL: int
SWEEP: int

def eliminate(
    offsets: Offsets,
    neighbours: Indices,
    widest: int,
    method: int,
    seed: int,
    control: SearchControl,
    /,
) -> tuple[tuple[Indices, Offsets, Indices] | None, int]: ...
