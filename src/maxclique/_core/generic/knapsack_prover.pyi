from maxclique._common.types import Array, Indices, Offsets, Rows, Subproblem
from maxclique._core.control import SearchControl
from maxclique._core.notebook import Notebook

class KnapsackProver:
    work: int
    injected_fault: float
    def __init__(
        self,
        graph: Rows | tuple[Offsets, Indices],
        lists_conflicts: bool,
        ties: Array,
        widest: int,
        control: SearchControl,
        notebook: Notebook | None = None,
        /,
    ) -> None: ...
    def set_prices(self, prices: Array, /) -> None: ...
    def run(
        self, subproblem: Subproblem, quota: int, by_classes: bool = False, /
    ) -> tuple[int, list[Subproblem]]: ...
    def bound(self, subproblem: Subproblem, /) -> int: ...
    def estimate(self, subproblem: Subproblem, steps: int, seed: int, /) -> float: ...
