from maxclique._common.types import Indices, Rows
from maxclique._core.control import SearchControl

class Group:
    orbits: Indices
    order: int
    work: int
    n_generators: int
    def __init__(
        self,
        rows: Rows,
        colours: Indices,
        control: SearchControl,
        steps: int,
        patience: int = 0,
        generators: Indices | None = None,
        /,
    ) -> None: ...
