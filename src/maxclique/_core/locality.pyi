from maxclique._common.types import Indices, Offsets
from maxclique._core.control import SearchControl

class BreadthFirst:
    work: int
    def __init__(
        self, offsets: Offsets, neighbours: Indices, control: SearchControl, /
    ) -> None: ...
    def run(self, steps: int) -> bool: ...
    def outcome(self) -> tuple[Indices, Offsets, Indices] | None: ...
