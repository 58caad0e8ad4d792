from maxclique._core.control import SearchControl
from maxclique._listing.core import Core
from maxclique._types import Array

class Raiser:
    largest: int
    def __init__(self, core: Core, control: SearchControl, numbers: Array, /) -> None: ...
    def run(self, roots_taken: Array, quota: int) -> bool: ...
