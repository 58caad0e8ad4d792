"""The DIMACS text and binary formats, and the PACE dialect."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from maxclique._common.types import Array
from maxclique._core import dimacs as scanner
from maxclique._formats.pairs import PairBuffer, format_rows
from maxclique._formats.records import storage_of
from maxclique._formats.source import Source, quote
from maxclique._graphs.storage import Storage, from_rows
from maxclique._system import kernels, memory
from maxclique.graph import Graph

_COMMENTS = re.compile(rb"(?:[#%].*+\n)++")
_DIMACS_KINDS = {b"edge", b"edges", b"col", b"clq", b"clique", b"graph", b"band"}
_PACE_KINDS = {b"td", b"tw", b"tdp", b"tww", b"cep", b"ds", b"vc"}
_OTHER_KINDS = {
    **dict.fromkeys((b"cnf", b"wcnf", b"sat"), "a SAT formula"),
    **dict.fromkeys((b"max", b"min", b"asn"), "a directed network"),
    **dict.fromkeys((b"hs", b"htd"), "a hypergraph"),
}


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.n_vertices = -1
        self.declared_edges: int | None = None
        self.letter = b"e"
        """What an edge's line starts with. Arcs of a shortest-path file have another."""
        self.bare_pairs = False
        self.has_coordinates = False
        self.weights: dict[int, float] = {}
        self.pairs = PairBuffer(source)

    def feed(self, line: int, chunk: bytes) -> None:
        position = 0
        while position < len(chunk):
            if chunk[position] in b"#%":
                comments = _COMMENTS.match(chunk, position)
                end = comments.end() if comments else position
                line, position = line + chunk.count(b"\n", position, end), end
                continue
            room = self.pairs.room((len(chunk) - position) // 4 + 1)
            position, lines, written = scanner.scan(
                chunk, position, self.n_vertices, self.bare_pairs, ord(self.letter), room
            )
            del room
            line += lines
            self.pairs.commit(written, line - 1)
            if position < len(chunk):
                end = chunk.index(b"\n", position)
                self._other_line(chunk[position:end].split(), line)
                position, line = end + 1, line + 1

    def _other_line(self, words: list[bytes], line: int) -> None:
        kind = words[0].lower() if words else b"#"
        self.source.idle.items += 1
        if kind.startswith((b"#", b"%")) or kind in (b"x", b"\x1a"):
            return
        if kind == b"p":
            self._problem(words, line)
        elif kind == b"d":
            self.has_coordinates = True
        elif kind not in (self.letter, b"n", b"v") and not kind.isdigit():
            raise self.source.error(f"{quote(b' '.join(words))} is not a DIMACS line", line)
        elif self.n_vertices < 0:
            raise self.source.error("edges or weights come before any p line", line)
        elif kind == self.letter or kind.isdigit():
            self._edge(words, line)
        elif kind == b"n" or not self.has_coordinates:
            self._weight(words, line)

    def _problem(self, words: list[bytes], line: int) -> None:
        kind = words[1].lower() if len(words) > 1 else b""
        if self.n_vertices >= 0:
            raise self.source.error("a second p line; a file must hold one graph", line)
        if kind in _OTHER_KINDS:
            raise self.source.error(f"this is {_OTHER_KINDS[kind]}, not a graph to search", line)
        kind, counts = (b"edge", words[1:]) if kind.isdigit() else (kind, words[2:])
        is_sound = len(counts) in (1, 2) and all(x.isdigit() and len(x) < 40 for x in counts)
        if not is_sound or kind not in {*_DIMACS_KINDS, *_PACE_KINDS, b"sp"}:
            cause = f"expected 'p edge VERTICES EDGES', not {quote(b' '.join(words))}"
            raise self.source.error(cause, line)
        self.n_vertices = int(counts[0])
        self.declared_edges = int(counts[1]) if counts[1:] else None
        self.source.check_vertices(self.n_vertices, line)
        self.source.check_edges(self.declared_edges or 0, line)
        self.bare_pairs, self.letter = kind in _PACE_KINDS, b"a" if kind == b"sp" else b"e"

    def _vertex(self, word: bytes, line: int) -> int:
        if not word.isdigit() or len(word) > 40:
            raise self.source.error(f"{quote(word)} is not a vertex number", line)
        if (vertex := int(word)) == 0:
            raise self.source.error("vertex 0 is not allowed: DIMACS counts from 1", line)
        if vertex > self.n_vertices:
            raise self.source.error(
                f"vertex {vertex} is above the declared {self.n_vertices}", line
            )
        return vertex - 1

    def _edge(self, words: list[bytes], line: int) -> None:
        """An edge that the scanner declined: a fault, or a rare spelling."""
        is_bare = words[0].isdigit()
        ends = words if is_bare else words[1:]
        if len(ends) != 2 and (is_bare or len(ends) != 3 or _number(ends[2]) is None):
            raise self.source.error(f"an edge needs two vertices: {quote(b' '.join(words))}", line)
        pair = [self._vertex(word, line) for word in ends[:2]]
        self.bare_pairs |= is_bare
        self.pairs.extend(np.array([pair], np.int32), line)

    def _weight(self, words: list[bytes], line: int) -> None:
        weight = _number(words[2]) if len(words) == 3 else None
        if weight is None:
            raise self.source.error(
                f"expected 'n VERTEX WEIGHT', not {quote(b' '.join(words))}", line
            )
        if isinstance(weight, int) and not -(2**63) <= weight < 2**63:
            raise self.source.error(f"the weight {quote(words[2])} does not fit in 64 bits", line)
        vertex = self._vertex(words[1], line)
        if vertex not in self.weights:
            self.source.idle.reset()
        if self.weights.setdefault(vertex, weight) != weight:
            raise self.source.error(f"vertex {vertex + 1} has two different weights", line)

    def require_problem_line(self) -> None:
        if self.n_vertices < 0:
            raise self.source.error("there is no 'p edge VERTICES EDGES' line")

    def finish(self, storage: Storage, listed: int) -> Graph:
        # Published files count an edge once or twice, however often they list it.
        declared = self.declared_edges
        if declared not in (None, listed, storage.n_edges, 2 * storage.n_edges, 2 * listed):
            self.source.warn(f"the p line declares {declared} edges, but {listed} follow")
        return Graph._of(storage, range(1, self.n_vertices + 1), self._weight_array())

    def _weight_array(self) -> Array | None:
        if not self.weights:
            return None
        values = np.array(list(self.weights.values()))
        weights = np.ones(self.n_vertices, values.dtype)  # DIMACS makes 1 the default.
        weights[list(self.weights)] = values
        return weights


def _number(word: bytes) -> float | None:
    if b"_" in word or len(word) > 400:
        return None
    try:
        return int(word) if word.lstrip(b"+-").isdigit() else _finite(float(word))
    except ValueError:
        return None


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def read_text(source: Source) -> Graph:
    parser = _Parser(source)
    for line, chunk in source.chunks():
        parser.feed(line, chunk)
    parser.require_problem_line()
    pairs = parser.pairs.finish()
    links = (pairs[:0], pairs) if parser.letter == b"a" else (pairs, pairs[:0])
    return parser.finish(storage_of(source, parser.n_vertices, *links), len(pairs))


def read_binary(source: Source) -> Graph:
    first_line = source.stream.head.partition(b"\n")[0]
    if not first_line.strip().isdigit() or len(first_line) > 20:
        raise source.error("binary DIMACS must start with the length of its preamble", 1)
    if (length := int(first_line)) > source.options.max_line_length:
        raise source.error(
            f"a preamble of {length:,} bytes is too long (option max_line_length)", 1
        )
    source.stream.read(len(first_line) + 1)
    if len(preamble := source.stream.read(length)) < length:
        raise source.error("the preamble ends early")
    parser = _Parser(source)
    parser.feed(2, preamble.replace(b"\r", b" ").rstrip(b"\0") + b"\n")
    parser.require_problem_line()
    if parser.pairs.count:
        raise source.error("the preamble of a binary DIMACS file must not list edges")
    n = parser.n_vertices
    groups, extra = divmod(n, 8)
    expected = 4 * groups * (groups + 1) + extra * (groups + 1)
    memory.require(3 * expected, f"a bit matrix of {n:,} vertices")
    packed = source.stream.read(expected + 1)
    if len(packed) < expected:
        raise source.error(f"the bit matrix ends early, after {len(packed)} of {expected} bytes")
    if len(packed) > expected:
        raise source.error(
            f"more than the {expected} bytes of a bit matrix of {n} vertices follow the preamble; "
            "was the file transferred as text?"
        )
    rows, loops = kernels.matrix.from_triangle(n, packed)
    storage = from_rows(rows, loops)
    return parser.finish(storage, storage.n_edges + len(loops))


def _preamble(graph: Graph) -> bytes:
    lines = [f"p edge {graph.n_vertices} {graph.n_edges}\n"]
    if graph.weights is not None:
        lines += [f"n {v} {weight!r}\n" for v, weight in enumerate(graph.weights.tolist(), 1)]
    return "".join(lines).encode()


def write_text(graph: Graph) -> Iterator[bytes]:
    yield _preamble(graph)
    yield from format_rows("e %d %d\n", graph.edge_indices() + 1)


def write_binary(graph: Graph) -> Iterator[bytes]:
    rows = graph._storage.as_rows().view(np.uint8)
    preamble = _preamble(graph)
    yield b"%d\n%s" % (len(preamble), preamble)
    for v, row in enumerate(rows):
        yield np.packbits(np.unpackbits(row, count=v + 1, bitorder="little")).tobytes()
