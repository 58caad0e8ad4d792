from maxclique._common.types import Array, Indices, Offsets
from maxclique._core.control import SearchControl

class PricedAnnealing:
    prices: Array
    work: int
    value: int
    reached: int
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        prices: Array,
        luck: Array,
        control: SearchControl,
        seed: int,
        /,
    ) -> None: ...
    def start_from(self, vertices: Indices, /) -> None: ...
    def mean_excess(self) -> tuple[float, float]: ...
    def heat(self, temperature: float, cooling: float, steps: int, /) -> None: ...
    def run(self, steps: int, /) -> bool: ...
