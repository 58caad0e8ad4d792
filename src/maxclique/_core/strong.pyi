from maxclique._core.control import SearchControl
from maxclique._types import Array, Indices, Offsets

RULES: dict[str, int]

class StrongReducer:
    gained: int
    work: int
    n_left: int
    edges_left: int
    kernel_weights: Array
    kernel_vertices: Indices
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        control: SearchControl,
        keeps_units: bool,
        edges_a_vertex: int,
        rules: int = ...,
        /,
    ) -> None: ...
    def reduce(self, certain: Indices, work: int) -> bool: ...
    def blow_up(self, growth: int, patience: int) -> bool: ...
    def kernel(self) -> tuple[Offsets, Indices] | None: ...
    def lift(self, kernel_solution: Indices) -> Indices: ...
