from maxclique._common.types import Array, Indices, Offsets
from maxclique._core.control import SearchControl

RULES: dict[str, int]

class StrongReducer:
    gained: int
    work: int
    n_left: int
    edges_left: int
    kernel_weights: Array
    kernel_vertices: Indices
    n_ever: int
    log: Indices
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        control: SearchControl,
        keeps_units: bool,
        edges_a_vertex: int,
        /,
        rules: int = ...,
        spares_hubs: bool = ...,
    ) -> None: ...
    def begin_rules(self, certain: Indices, work: int) -> None: ...
    def begin_trials(self, growth: int, patience: int) -> None: ...
    def run(self, steps: int) -> bool: ...
    def kernel(self) -> tuple[Offsets, Indices] | None: ...
