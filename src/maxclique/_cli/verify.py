"""`maxclique verify`."""

from __future__ import annotations

import json
import os
import re
import sys
from contextlib import suppress
from typing import Any

import click
import numpy as np

import maxclique as mc
from maxclique._call.constraints import CLIQUE, VERTEX_COVER, find_conflict, is_feasible
from maxclique._call.model import model_of
from maxclique._call.problems import NOUNS, Problem
from maxclique._cli import output
from maxclique._cli.answers import SHORTENED
from maxclique._cli.inputs import Reader, find_labels, reads_graphs, split_labels
from maxclique._formats.opening import open_stream
from maxclique._formats.source import Options, Source
from maxclique._graphs.weights import exact_sum

_VISIBLE = re.compile(r"\S")
_CODE_PAGES = (437, 850, 852, 866, 737, 775, 855, 857, 862, 1250, 1251, 1252)


@click.command()
@click.argument("file")
@click.argument("answer")
@click.option(
    "--problem", type=click.Choice(list(NOUNS)), help="[default: as ANSWER says, or clique]"
)
@reads_graphs
def verify(read: Reader, file: str, answer: str, problem: str | None) -> None:
    """Check that ANSWER is a valid solution for the graph in FILE.

    ANSWER holds the output of solve, with or without --json, or just the vertices.
    Optimality is not checked: that takes a new search.
    """
    if file == answer == "-":
        raise click.UsageError("only one of FILE and ANSWER can be standard input")
    claims, errors = [], []
    for text in _read_texts(answer):
        try:
            claims.append(_read_claim(text, answer, file))
        except ValueError as error:
            errors.append(error)
    if not claims:
        raise errors[0]
    claim = claims[0]
    problem = problem or claim.get("problem", CLIQUE)
    if not isinstance(problem, str) or problem not in NOUNS:
        raise ValueError(f"{answer}: unknown problem {problem!r}")
    graph = read(file)
    if len(claims) > 1:
        known = set(map(str, graph.labels))
        claim = next((x for x in claims if known.issuperset(map(str, x["vertices"]))), claim)
    if fault := _find_fault(graph, claim, problem):
        output.say(f"invalid: {fault}")
        raise click.exceptions.Exit(output.CHECK_FAILED)
    output.say(f"valid: {NOUNS[problem]} of {len(claim['vertices'])} vertices")


def _read_texts(answer: str) -> list[str]:
    """As it stands, and as it was before any code page that can have garbled it.

    Windows PowerShell decodes a program's output by the console's code page before it saves it.
    """
    with open_stream(sys.stdin.buffer if answer == "-" else answer) as stream:
        source = Source(stream, Options())
        texts = source.decode([b"".join(chunk for _, chunk in source.chunks())])
    for page in () if texts[0].isascii() else _CODE_PAGES:
        with suppress(UnicodeError):
            texts.append(texts[0].encode(f"cp{page}").decode())
    return list(dict.fromkeys(texts))


def _read_claim(text: str, answer: str, file: str) -> dict[str, Any]:
    try:
        claims = _parse_claims(text.strip())
    except ValueError as error:
        raise ValueError(f"{answer}: cannot read the answer: {error}") from None
    if len(claims) > 1:
        claims = [claim for claim in claims if _is_same_file(claim.get("file"), file)]
    if len(claims) != 1:
        raise ValueError(f"{answer}: expected exactly one answer for {file}")
    return claims[0]


def _is_same_file(named: object, file: str) -> bool:
    return isinstance(named, str) and _full_name(named) == _full_name(file)


def _full_name(file: str) -> str:
    return output.as_typed(os.path.normcase(os.path.abspath(file)))


def _parse_report(text: str) -> list[dict[str, Any]]:
    """What `solve` prints for one file."""
    found = re.search(r"^(clique|independent-set|vertex-cover): +(\d+)", text, re.MULTILINE)
    stated: dict[str, Any] = {"problem": found[1], "size": int(found[2])} if found else {}
    if weight := re.search(r"^weight: +(\S+)", text, re.MULTILINE):
        stated["weight"] = json.loads(weight[1])
    if file := re.search(r"^graph: ++(.*) \(", text, re.MULTILINE):
        stated["file"] = file[1]
    listed = re.findall(r"^vertices:(.*)$", text, re.MULTILINE)
    if any(vertices.endswith(f"{SHORTENED})") for vertices in listed):
        raise ValueError("its vertices were shortened for a terminal; save them with --output")
    return [{**stated, "vertices": split_labels(vertices)} for vertices in listed]


def _parse_claims(text: str) -> list[dict[str, Any]]:
    if text and not text.startswith(("{", "[")):
        reports = re.split(r"\n(?=graph: )", text)
        reported = [claim for report in reports for claim in _parse_report(report)]
        return reported or [{"vertices": split_labels(text)}]
    claims, end = [], 0
    while following := _VISIBLE.search(text, end):
        value, end = json.JSONDecoder().raw_decode(text, following.start())
        claims.append(value if isinstance(value, dict) else {"vertices": value})
        if not isinstance(claims[-1].get("vertices"), list):
            raise ValueError("it has no list of vertices")
    return claims


def _find_fault(graph: mc.Graph, claim: dict[str, Any], name: str) -> str | None:
    try:
        indices = graph._indices_of(find_labels(graph, claim["vertices"]))
    except ValueError as error:
        return str(error)
    size = len(indices)
    if len(np.unique(indices)) < size:
        return "a vertex is listed twice"
    if claim.get("size", size) != size:
        return f"the answer claims size {claim['size']} but lists {size} vertices"
    weight = size if graph.weights is None else exact_sum(graph.weights[indices])
    if claim.get("weight", size) not in (size, weight):
        return f"the answer claims weight {claim['weight']} but its vertices weigh {weight}"
    found = Problem(model_of(name, graph)).found_in(indices)
    assert found is not None
    if is_feasible(graph._storage, name, found):
        return None
    u, v = map(output.show_label, graph._labels_of(find_conflict(graph._storage, name, found)))
    if name == VERTEX_COVER:
        return f"the edge between {u} and {v} is not covered"
    return f"{u} and {v} are {'not ' * (name == CLIQUE)}adjacent"
