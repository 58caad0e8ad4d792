from maxclique._common.types import Array, Indices, Offsets

class WordScan:
    order: Indices
    def __init__(
        self, order: Indices, letters: Array, lengths: Offsets, edits: bool, low: int, high: int
    ) -> None: ...
    def search(self, first: int, end: int, batch: object) -> None: ...
