from maxclique._common.types import Array, Indices, Offsets
from maxclique._core.control import SearchControl
from maxclique._core.notebook import Notebook

LOW_DEGREE: int
FOLDING: int
DOMINATION: int
ALL_RULES: int

class Reducer:
    gained: int
    work: int
    n_left: int
    weights: Array
    kernel_vertices: Indices
    kernel_weights: Array
    n_ever: int
    log: Indices
    aliases: Indices
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array | None,
        control: SearchControl,
        /,
        rules: int = ...,
        spares_hubs: bool = ...,
    ) -> None: ...
    def take_notes(self, notebook: Notebook) -> None: ...
    def begin(self, certain: Indices) -> None: ...
    def run(self, steps: int) -> bool: ...
    def kernel(self) -> tuple[Offsets, Indices] | None: ...
