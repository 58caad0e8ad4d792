from maxclique._common.types import Array, Indices, Offsets
from maxclique._core.control import SearchControl
from maxclique._core.notebook import Notebook

class CliqueCover:
    payments: Array
    work: int
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        control: SearchControl,
        notebook: Notebook | None = None,
        /,
    ) -> None: ...
    def run(self, steps: int) -> bool: ...

def double_cover_matching(
    offsets: Offsets, neighbours: Indices, control: SearchControl, /
) -> tuple[Indices, Indices]: ...
