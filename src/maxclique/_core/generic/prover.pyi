from maxclique._common.types import Rows, Subproblem
from maxclique._core.control import SearchControl
from maxclique._core.notebook import Notebook

LEADERS_SPEEDUP: int

class Prover:
    wide_work: int
    def __init__(
        self,
        rows: Rows,
        control: SearchControl,
        use_pext: bool,
        notebook: Notebook | None = None,
        /,
    ) -> None: ...
    def run(
        self, subproblem: Subproblem, quota: int, by_classes: bool
    ) -> tuple[int, list[Subproblem]]: ...
    def go_on(self, quota: int) -> tuple[int, list[Subproblem]]: ...
    def close_stack(self, bound: int) -> int: ...
    def bound(self, subproblem: Subproblem, floor: int, ceiling: int) -> int: ...
    def estimate(self, subproblem: Subproblem, work: int, by_classes: bool, seed: int) -> float: ...
    def report_to(self, visitor: object) -> None: ...
    def take_mean_candidates(self) -> float: ...

class SmallSearch:
    def __init__(
        self,
        widest: int,
        control: SearchControl,
        use_pext: bool,
        notebook: Notebook | None = None,
        /,
    ) -> None: ...
