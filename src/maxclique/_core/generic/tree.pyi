from maxclique._common.types import Array, Flags, Indices, Offsets
from maxclique._core.control import SearchControl
from maxclique._core.notebook import Notebook

PAUSED: int
EXHAUSTED: int
SMALL_NODE: int
TOO_LARGE: int
HONEST: int
NOISY: int
SILENT: int
OVERCUTTING: int

class Tree:
    work: int
    root_work: int
    nodes: int
    n_open: int
    share_done: float
    is_at_root: bool
    is_diving: bool
    has_all_rows: bool
    rounded: Flags
    small_node: int
    injected_faults: int
    def __init__(
        self,
        offsets: Offsets,
        neighbours: Indices,
        weights: Array,
        control: SearchControl,
        seed: int,
        most_rows: int,
        most_members: int,
        most_basic: int,
        most_ranked: int,
        notebook: Notebook | None = None,
        /,
    ) -> None: ...
    def bound(self) -> int: ...
    def start_listing(self) -> None: ...
    def plant_root(self) -> None: ...
    def add_rows(self, sizes: Indices, members: Indices, limits: Indices) -> None: ...
    def rows(self, first: int) -> tuple[Indices, Indices, Indices]: ...
    def knapsack_prices(self) -> Array: ...
    def histories(self) -> Array: ...
    def open_nodes(self) -> tuple[Array, Flags]: ...
    def add_nodes(self, marks: Array, states: Flags) -> int: ...
    def give(self, other: Tree, count: int) -> None: ...
    def survivors(self) -> Indices: ...
    def remainder(self) -> tuple[Indices, Indices]: ...
    def close_remainder(self) -> None: ...
    def run(self, steps: int) -> int: ...
