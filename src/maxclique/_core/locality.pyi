from maxclique._core.control import SearchControl
from maxclique._types import Indices, Offsets

def breadth_first(
    offsets: Offsets, neighbours: Indices, control: SearchControl, /
) -> tuple[Indices, Offsets, Indices] | None: ...
