from maxclique._core.control import SearchControl
from maxclique._types import Indices, Rows

class Group:
    orbits: Indices
    order: int
    work: int
    def __init__(
        self, rows: Rows, colours: Indices, control: SearchControl, steps: int, /
    ) -> None: ...
