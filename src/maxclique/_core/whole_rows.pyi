from collections.abc import Sequence

from maxclique._common.types import Offsets

def split(text: bytes, delimiter: int, most: int) -> Offsets: ...
def columns(
    text: bytes, delimiter: int, starts: Offsets, wanted: Sequence[int]
) -> list[list[bytes]]: ...
