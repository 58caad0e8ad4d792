from maxclique._core.control import SearchControl
from maxclique._types import Flags, Indices, Offsets

class Walk:
    values: Flags
    n_false: int
    work: int
    def __init__(
        self,
        starts: Offsets,
        literals: Indices,
        values: Flags,
        control: SearchControl,
        seed: int,
        /,
    ) -> None: ...
    def run(self, steps: int) -> None: ...
