from maxclique._common.types import Indices, Rows
from maxclique._core.control import SearchControl

def place(sizes: Indices, starts: Indices, /) -> int: ...

class OneOfEach:
    reached: int
    def __init__(
        self,
        conflicts: Rows,
        vertex_at: Indices,
        starts: Indices,
        sizes: Indices,
        control: SearchControl,
        seed: int,
        /,
    ) -> None: ...
    def run(self, moves: int) -> None: ...
