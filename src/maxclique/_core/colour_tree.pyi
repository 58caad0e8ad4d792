from collections.abc import Callable

from maxclique._common.types import Indices
from maxclique._core.step_reader import StepReader

class ColourTree:
    def __init__(
        self, reader: StepReader, graph: object, require_memory: Callable[[int, str], None], /
    ) -> None: ...
    def check(self, vertices: Indices) -> int: ...
