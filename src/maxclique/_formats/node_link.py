"""Node-link JSON, as NetworkX, D3, vis and Cytoscape write it, and the JSON Graph Format."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from maxclique._common.types import Label
from maxclique._formats.arrays import as_hashable, as_plain
from maxclique._formats.records import Records
from maxclique._formats.source import Source, quote
from maxclique._system import memory
from maxclique.graph import Graph

_BYTES_A_CHARACTER = 30
_END_FIELDS = (("source", "target"), ("from", "to"))


def _load(source: Source) -> Any:
    content = bytearray()
    for block in source.blocks():
        content += block
        if b'"source"' in block or b'"from"' in block or b'"id"' in block:
            source.idle.reset()
        memory.require(_BYTES_A_CHARACTER * len(content), "parsing this JSON")
    try:
        with source.blaming_the_file("not valid JSON: ", (RecursionError, UnicodeError)):
            return json.loads(content)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", error.lineno) from None


def _key(source: Source, value: Any) -> Label:
    if isinstance(value, dict) and "id" in value:  # D3 puts the nodes themselves into its links.
        value = value["id"]
    if value is None or value != value or isinstance(value, dict):
        raise source.error(f"{quote(json.dumps(value))} cannot be a node, or an end of a link")
    return as_hashable(value)


def _ids(source: Source, nodes: list[Any]) -> list[Label]:
    if not any(isinstance(node, dict) for node in nodes):
        return [_key(source, node) for node in nodes]
    for field in ("id", "key", "name"):
        if all(isinstance(node, dict) and field in node for node in nodes):
            ids = [_key(source, node[field]) for node in nodes]
            if field == "id" or len(set(ids)) == len(ids):
                return ids
    return list(range(len(nodes)))


def _as_ids(ends: list[Any], ids: list[Label], has_ids: bool) -> list[Label]:
    """A number stands for the id of the same text. It is a position only if no id is a number."""
    by_text = {str(key): key for key in ids}
    are_positions = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    if are_positions and not (has_ids and any(map(str.isdigit, by_text))):
        return [ids[end] for end in ends]
    return [by_text.get(str(end), end) for end in ends] if len(by_text) == len(ids) else ends


def _from_document(source: Source, document: dict[str, Any], links: list[Any]) -> Graph:
    records, nodes = Records(source), document["nodes"]
    ids = _ids(source, nodes)
    for key, node in zip(ids, nodes, strict=True):
        if not records.add_vertex(key):
            raise source.error(f"two nodes have the id {quote(str(key))}")
        if isinstance(node, dict):
            records.weights[key] = node.get("weight")
            if (name := node.get(source.options.label or ())) is not None:
                records.names[key] = _key(source, name)
    for fields in _END_FIELDS:
        if all(isinstance(link, dict) and all(end in link for end in fields) for link in links):
            break
    else:
        raise source.error("each link in node-link JSON needs a source and a target")
    ends = [_key(source, link[end]) for link in links for end in fields]
    if not all(end in records.numbers for end in ends):
        has_ids = any(isinstance(node, dict) and {"id", "key"} & node.keys() for node in nodes)
        ends = _as_ids(ends, ids, has_ids)
    for tail, head, link in zip(ends[::2], ends[1::2], links, strict=True):
        records.add_link(tail, head, False)
        for field in link.items() if records.takes_scores else ():
            records.add_score(*field)
    records.require_declared()
    return records.finish(bool(document.get("directed")))


def _from_cytoscape(document: Any) -> Any:
    """As node-link JSON, if it is Cytoscape's. A node that only groups others is no vertex."""
    elements = document
    if isinstance(document, dict):
        is_bare = isinstance(document.get("nodes"), list) and bool(document.get("edges"))
        elements = document if is_bare else document.get("elements")
    if isinstance(elements, dict):
        groups = [elements.get("nodes", []), elements.get("edges", [])]
    elif isinstance(elements, list):
        groups = [elements]
    else:
        return document
    if not all(isinstance(group, list) for group in groups) or not any(groups):
        return document
    if not all(isinstance(x, dict) and _is_element(x) for group in groups for x in group):
        return document
    nodes, edges = ([x["data"] for x in group] for group in (groups[0], groups[-1]))
    if len(groups) == 1:
        nodes = [data for data in nodes if not {"source", "target"} <= data.keys()]
        edges = [data for data in edges if {"source", "target"} <= data.keys()]
    ends = {str(edge.get(end)) for edge in edges for end in ("source", "target")}
    boxes = {str(node["parent"]) for node in nodes if "parent" in node} - ends
    nodes = [node for node in nodes if str(node.get("id")) not in boxes]
    if all("value" in node and "id" in node for node in nodes):  # NetworkX's links give that.
        ids = {str(node["value"]): node["id"] for node in nodes}
        if ends <= ids.keys() and not ends <= set(map(str, ids.values())):
            edges = [x | {end: ids[str(x[end])] for end in ("source", "target")} for x in edges]
    is_directed = isinstance(document, dict) and document.get("directed")
    return {"nodes": nodes, "edges": edges, "directed": is_directed}


def _from_graph_format(document: Any) -> Any:
    """As node-link JSON, if it is the JSON Graph Format, where edges are directed by default."""
    if not isinstance(document, dict) or "nodes" in document:
        return document
    graph, *others = document.get("graphs") or [document.get("graph")]
    if others or not isinstance(graph, dict) or "nodes" not in graph or "hyperedges" in graph:
        return document
    if isinstance(nodes := graph["nodes"], dict):
        nodes = [node | {"id": key} for key, node in nodes.items()]
    edges = graph.get("edges") or graph.get("links") or []
    both_ways = [x for x in edges if not x.pop("directed", graph.get("directed", True))]
    edges += [x | {"source": x["target"], "target": x["source"]} for x in both_ways]
    nodes, edges = ([x.get("metadata", {}) | x for x in items] for items in (nodes, edges))
    return {"nodes": nodes, "edges": edges, "directed": True}


def _is_element(item: dict[str, Any]) -> bool:
    return isinstance(item.get("data"), dict) and item.keys().isdisjoint(("source", "from"))


def read(source: Source) -> Graph:
    with source.blaming_the_file("not valid node-link JSON: "):
        document = _from_graph_format(_from_cytoscape(_load(source)))
        if isinstance(document, dict) and isinstance(document.get("nodes"), list):
            lists = [document[k] for k in ("links", "edges") if isinstance(document.get(k), list)]
            if lists:
                return _from_document(source, document, [link for part in lists for link in part])
    raise source.error(
        'this is JSON, but not node-link JSON, which has lists of "nodes" and of "edges" or '
        '"links"; save it in that form or as an edge list'
    )


def write(graph: Graph) -> Iterator[bytes]:
    labels = graph.labels
    nodes: list[dict[str, Any]] = [{"id": label} for label in labels]
    if graph.weights is not None:
        for node, weight in zip(nodes, graph.weights.tolist(), strict=True):
            node["weight"] = weight
    edges = [{"source": labels[u], "target": labels[v]} for u, v in graph.edge_indices().tolist()]
    document = {"directed": False, "multigraph": False, "graph": {}, "nodes": nodes, "edges": edges}
    yield json.dumps(document, default=as_plain).encode() + b"\n"
