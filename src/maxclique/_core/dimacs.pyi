from maxclique._common.types import Indices

def scan(
    chunk: bytes, start: int, n_vertices: int, bare_pairs: bool, letter: int, pairs: Indices
) -> tuple[int, int, int]: ...
