from maxclique._core.control import SearchControl
from maxclique._types import Array, Indices, Offsets

def critical_set(
    offsets: Offsets, neighbours: Indices, weights: Array, control: SearchControl, steps: int, /
) -> tuple[Indices, int]: ...
