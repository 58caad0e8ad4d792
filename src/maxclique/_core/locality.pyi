from maxclique._core.control import SearchControl
from maxclique._types import Flags, Indices, Offsets

def breadth_first(
    offsets: Offsets, neighbours: Indices, control: SearchControl, /
) -> tuple[Indices, Offsets, Indices] | None: ...
def free_region(
    offsets: Offsets, neighbours: Indices, chosen: Flags, centre: int, size: int, /
) -> Indices: ...
