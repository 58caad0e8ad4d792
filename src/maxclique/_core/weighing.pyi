from maxclique._core.control import SearchControl
from maxclique._types import Array, Indices

def heavy_vertices(
    storage: object, weights: Array, share: float, control: SearchControl, /
) -> Indices: ...
def exact_sum(values: Array) -> float: ...
