from typing import Any

from maxclique._core.colour_tree import ColourTree
from maxclique._core.step_reader import StepReader

class PriceTree:
    def __init__(
        self, reader: StepReader, graph: object, colour_tree: ColourTree, limits: list[Any], /
    ) -> None: ...
    def check(self) -> int: ...
