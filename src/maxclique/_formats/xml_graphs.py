"""GraphML and GEXF, read as a stream. Only ids, directions, names and weights are looked at."""

from __future__ import annotations

from typing import Any
from xml.parsers import expat

from maxclique._formats.records import Records, as_number
from maxclique._formats.source import Source
from maxclique.errors import GraphFormatError
from maxclique.graph import Graph

_WHOLE_TYPES = ("int", "integer", "long", "short", "byte", "biginteger")
_NUMERIC_TYPES = {
    **dict.fromkeys(_WHOLE_TYPES, (int, float)),
    **dict.fromkeys(("float", "double", "bigdecimal"), (float,)),
}
_MOST_LEVELS = 1000


class _Reader:
    """Calls `begin` with each element. Namespaces are ignored, as writers often get them wrong."""

    kind: str

    def __init__(self, source: Source) -> None:
        self.source = source
        self.records = Records(source)
        self.is_directed = False
        self.vertex = ""
        self.weight_types: dict[str | None, tuple[type, ...]] = {}
        """By the id of each declaration of a numeric vertex attribute `weight`."""
        self.declaration: str | None = None
        self._default_weight: Any = None
        self._path = [""]
        self._n_graphs = self._skipped_lines = 0
        self._text: list[str] = []
        is_recoded = source.encoding or source.stream.is_decoded
        self._parser = expat.ParserCreate("utf-8" if is_recoded else None)
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entity

    def begin(self, parent: str, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def read(self) -> Graph:
        try:
            with self.source.blaming_the_file(f"not valid {self.kind}: "):
                for position, block in enumerate(self.source.blocks()):
                    if block.isspace():  # Expat is slow on a long run of blank lines.
                        self._skipped_lines += block.count(b"\n")
                        block = b" "
                    self._parser.Parse(block if position else block.lstrip(), False)
                self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"not valid {self.kind}: {expat.ErrorString(error.code)}"
            raise self.source.error(cause, error.lineno + self._skipped_lines) from None
        if not self._n_graphs:
            raise self.source.error(f"not valid {self.kind}: there is no graph element")
        if self._default_weight is not None:
            for key in self.records.numbers:
                self.records.weights.setdefault(key, self._default_weight)
        return self.finish()

    def finish(self) -> Graph:
        return self.records.finish()

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def error(self, cause: str) -> GraphFormatError:
        return self.source.error(cause, self._line)

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("XML entities are not expanded")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, name = self._path[-1], tag.rpartition(":")[2]
        self.source.idle.items += 1
        if len(self._path) > _MOST_LEVELS:
            raise self.error(f"elements are nested deeper than the limit of {_MOST_LEVELS:,}")
        # What an attribute's value holds is not part of the graph, whatever its elements' names.
        self._path.append(name if parent not in ("data", "value") else "value")
        if self._path[-1] == "graph":
            self._n_graphs += 1
            if self._n_graphs > 1:
                raise self.error("the file holds several graphs, or nested ones")
        if self._path[-1] != "value":
            self.begin(parent, name, attributes)

    def _end(self, _: str) -> None:
        name = self._path.pop()
        if self._parser.CharacterDataHandler is not None:
            self._parser.CharacterDataHandler = None
            weight = as_number("".join(self._text), self.weight_types[self.declaration])
            if name == "default":
                self._default_weight = weight
            else:
                self.records.weights[self.vertex] = weight

    def declare(self, key: str | None, name: str | None, kind: str) -> None:
        self.declaration = key
        if name == "weight" and kind in _NUMERIC_TYPES:
            self.weight_types[key] = _NUMERIC_TYPES[kind]

    def take_text_as_weight(self) -> None:
        if self.declaration in self.weight_types:
            self._text.clear()
            self._parser.CharacterDataHandler = self._text.append

    def add_vertex(self, attributes: dict[str, str]) -> None:
        if "id" not in attributes:
            raise self.error("a node has no id")
        self.vertex = attributes["id"]
        self.records.add_vertex(self.vertex, self._line)

    def add_link(self, attributes: dict[str, str], is_arc: bool) -> None:
        if "source" not in attributes or "target" not in attributes:
            raise self.error("an edge needs a source and a target")
        line = self._line
        self.records.add_link(attributes["source"], attributes["target"], is_arc, line)


class _GraphML(_Reader):
    kind = "GraphML"

    def begin(self, parent: str, name: str, attributes: dict[str, str]) -> None:
        match parent, name:
            case "graph", "edge":
                stated = attributes.get("directed", "").strip().lower()
                self.add_link(attributes, stated in ("true", "1") if stated else self.is_directed)
            case "graph", "node":
                self.add_vertex(attributes)
            case "node", "data":
                self.declaration = attributes.get("key")
                self.take_text_as_weight()
            case "key", "default":
                self.take_text_as_weight()
            case _, "key":
                is_for_nodes = attributes.get("for", "all") in ("node", "all")
                title = attributes.get("attr.name") if is_for_nodes else None
                self.declare(attributes.get("id"), title, attributes.get("attr.type", ""))
            case _, "graph":
                self.is_directed = attributes.get("edgedefault") == "directed"
            case "graph", "hyperedge":
                raise self.error("a hyperedge joins more than two vertices, and is not supported")


class _GEXF(_Reader):
    kind = "GEXF"
    _declares_for_nodes = False

    def begin(self, parent: str, name: str, attributes: dict[str, str]) -> None:
        match parent, name:
            case "edges", "edge":
                stated = attributes.get("type")
                self.add_link(attributes, stated == "directed" if stated else self.is_directed)
            case "nodes", "node":
                self.add_vertex(attributes)
                if "label" in attributes:
                    self.records.names[self.vertex] = attributes["label"]
            case "attvalues", "attvalue" if self._path[-3] == "node":
                key = attributes.get("for", attributes.get("id"))
                if kinds := self.weight_types.get(key):
                    weights = self.records.weights
                    weight = as_number(attributes.get("value", ""), kinds)
                    # One that changes over time is no single weight.
                    is_steady = weights.get(self.vertex, weight) == weight
                    weights[self.vertex] = weight if is_steady else None
            case _, "attributes":
                self._declares_for_nodes = attributes.get("class") == "node"
            case "attributes", "attribute":
                key = attributes.get("id") if self._declares_for_nodes else None
                self.declare(key, key and attributes.get("title"), attributes.get("type", ""))
            case "attribute", "default":
                self.take_text_as_weight()
            case _, "graph":
                self.is_directed = attributes.get("defaultedgetype") == "directed"

    def finish(self) -> Graph:
        self.records.require_declared()
        return super().finish()


def read_graphml(source: Source) -> Graph:
    return _GraphML(source).read()


def read_gexf(source: Source) -> Graph:
    return _GEXF(source).read()
