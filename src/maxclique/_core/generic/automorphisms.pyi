from maxclique._common.types import Indices, Offsets, Rows
from maxclique._core.control import SearchControl

class Group:
    orbits: Indices
    order: int
    work: int
    n_generators: int
    is_complete: bool
    base: int
    suborbits: Indices | None
    def __init__(
        self,
        graph: Rows | tuple[Offsets, Indices],
        colours: Indices,
        control: SearchControl,
        steps: int,
        patience: int = 0,
        generators: Indices | None = None,
        /,
    ) -> None: ...
