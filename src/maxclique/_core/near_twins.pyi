from maxclique._common.types import Array, Flags, Indices, Offsets
from maxclique._core.control import SearchControl

def representatives(
    offsets: Offsets,
    neighbours: Indices,
    weights: Array,
    landmarks: int,
    seed: int,
    control: SearchControl,
    /,
) -> Flags | None: ...
