from maxclique._common.types import Rows
from maxclique._core.control import SearchControl

class Ils:
    def __init__(
        self, rows: Rows, control: SearchControl, seed: int, sample: int = 4, check: bool = False, /
    ) -> None: ...
    def run(self, moves: int, iterations: int = -1, counts_long_moves: bool = False) -> int: ...
