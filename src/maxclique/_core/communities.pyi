from maxclique._core.control import SearchControl
from maxclique._types import Indices, Offsets

def find(
    offsets: Offsets, neighbours: Indices, density: float, seed: int, control: SearchControl, /
) -> Indices: ...
