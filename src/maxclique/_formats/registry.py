"""The formats by name. Their modules are imported on first use."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from maxclique import _models
from maxclique._interop import as_graph


class Format(NamedTuple):
    reader: str
    """As module.function, like `writer` and `streamer`."""
    writer: str | None = None
    suffixes: tuple[str, ...] = ()
    first_label: int | None = None
    """Where a format without labels starts to number its vertices."""
    keeps_weights: bool = False
    streamer: str | None = None
    """Yields each graph, if a file can hold several."""


def load(function: str) -> Any:
    module, name = function.split(".")
    return getattr(import_module(f"maxclique._formats.{module}"), name)


_DIMACS_SUFFIXES = (".clq", ".col", ".dimacs", ".mis", ".wclq")

FORMATS = {
    "dimacs": Format("dimacs.read_text", "dimacs.write_text", _DIMACS_SUFFIXES, 1, True),
    "dimacs-binary": Format("dimacs.read_binary", "dimacs.write_binary", (".b",), 1, True),
    "edgelist": Format("edge_list.read", "edge_list.write_blanks", (".txt", ".edges", ".edgelist")),
    "csv": Format("edge_list.read_csv", "edge_list.write_csv", (".csv",)),
    "tsv": Format("edge_list.read_tsv", "edge_list.write_tsv", (".tsv",)),
    "matrix": Format("matrix_text.read", "matrix_text.write", (".adj",)),
    "matrix-market": Format("matrix_market.read", "matrix_market.write", (".mtx",), 1),
    "metis": Format("metis.read", "metis.write", (".graph", ".metis"), 1, True),
    "npy": Format("arrays.read_npy", "arrays.write_npy", (".npy",), 0),
    "npz": Format("arrays.read_npz", "arrays.write_npz", (".npz",), None, True),
    "graphml": Format(
        "xml_graphs.read_graphml", "through_networkx.write_graphml", (".graphml",), None, True
    ),
    "gexf": Format("xml_graphs.read_gexf", "through_networkx.write_gexf", (".gexf",), None, True),
    "gml": Format("gml.read", "through_networkx.write_gml", (".gml",), None, True),
    "pajek": Format("pajek.read", "through_networkx.write_pajek", (".net",)),
    "json": Format("node_link.read", "node_link.write", (".json",), None, True),
    "graph6": Format(
        "graph6.read", "through_networkx.write_graph6", (".g6",), 0, streamer="graph6.read_each"
    ),
    "sparse6": Format(
        "graph6.read", "through_networkx.write_sparse6", (".s6",), 0, streamer="graph6.read_each"
    ),
    "adjlist": Format("neighbour_lists.read_adjlist"),
    "sif": Format("neighbour_lists.read_sif"),
    "lad": Format("neighbour_lists.read_lad"),
    "spreadsheet": Format("spreadsheet.read"),
    "parquet": Format("parquet.read"),
}
WITHOUT_SCORES = ("dimacs", "dimacs-binary", "graph6", "sparse6", "adjlist", "sif", "lad")
WITH_VERTEX_ATTRIBUTES = ("graphml", "gexf", "gml", "json")
WRITABLE = [name for name, format in FORMATS.items() if format.writer]
MODELS = {name: Format("", name, (f".{name}",), None, True) for name in _models.MODELS}
TARGETS = [*WRITABLE, *MODELS]

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def by_name(name: str) -> Format:
    if name in MODELS:
        raise ValueError(f"{name} can only be written")
    if name not in FORMATS:
        raise ValueError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def for_writing(path: str, name: str | None) -> tuple[Format, str | None]:
    """The format, by name or else by suffix, and the module that compresses it, if any."""
    stem, compressor = path.lower(), None
    for suffix, module in COMPRESSORS.items():
        if stem.endswith(suffix):
            stem, compressor = stem.removesuffix(suffix), module
            break
    if name is not None:
        if name not in TARGETS:
            fault = f"{name} can only be read" if name in FORMATS else f"unknown format {name!r}"
            raise ValueError(f"{fault}; choose from {', '.join(TARGETS)}")
        return (FORMATS | MODELS)[name], compressor
    for candidate in (FORMATS | MODELS).values():
        if stem.endswith(candidate.suffixes):
            return candidate, compressor
    raise ValueError(f"{path}: the name does not tell the format; choose from {', '.join(TARGETS)}")


def encode(format: Format, source: Any, problem: str | None, weight: Any) -> Iterator[bytes]:
    graph, is_weighted = as_graph(source, weight=weight), weight is not None and weight is not False
    if format.writer in MODELS:
        return _models.encode(format.writer, graph, problem, is_weighted)
    if problem is not None:
        raise ValueError(f"only the formats {', '.join(MODELS)} state a problem")
    if is_weighted and not format.keeps_weights:
        raise ValueError("this format has no vertex weights; choose another, such as npz")
    blocks: Iterator[bytes] = load(format.writer or "")(graph)
    return blocks
