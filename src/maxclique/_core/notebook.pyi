from maxclique._common.types import Indices

END: int
CROWN: int
RENUMBER: int
SUM: int
SPLIT: int
PEEL: int
PIECE: int
COLOUR_TREE: int
PRICE_TREE: int
PRICES: int
LIMIT: int

class Notebook:
    def __len__(self) -> int: ...
    def add(self, *items: int | Indices) -> None: ...
    def add_cliques(self, sizes: Indices, members: Indices) -> None: ...
    def add_crown(self, crown: Indices, payees: Indices) -> None: ...
    def take_back(self, size: int) -> None: ...
    def tear_out(self) -> bytes: ...
