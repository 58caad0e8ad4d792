"""`maxclique verify`."""

from __future__ import annotations

import json
import os
import re
import sys
from contextlib import suppress
from typing import Any, NoReturn

import click
import numpy as np

import maxclique as mc
from maxclique._call.constraints import CLIQUE, VERTEX_COVER, find_conflict, is_feasible
from maxclique._call.model import model_of
from maxclique._call.problems import NOUNS, Problem
from maxclique._cli import output
from maxclique._cli.answers import SHORTENED
from maxclique._cli.inputs import Reader, find_labels, reads_graphs, split_labels
from maxclique._cli.live import LiveLine
from maxclique._cli.wording import with_flags
from maxclique._formats.opening import open_stream
from maxclique._formats.source import Options, Source
from maxclique._graphs.weights import exact_sum
from maxclique.certificate import _describe, _verify

_SHOWN_LIMITS = 5
_VISIBLE = re.compile(r"\S")
_CODE_PAGES = (437, 850, 852, 866, 737, 775, 855, 857, 862, 1250, 1251, 1252)


@click.command()
@click.argument("file")
@click.argument("answer", required=False)
@click.option(
    "--problem", type=click.Choice(list(NOUNS)), help="[default: as ANSWER says, or clique]"
)
@click.option("--certificate", metavar="FILE", help="Check this proof, from solve --certificate.")
@click.option("--progress/--no-progress", default=True, help="Draw a live line on a terminal.")
@reads_graphs
def verify(
    read: Reader,
    file: str,
    answer: str | None,
    problem: str | None,
    certificate: str | None,
    progress: bool,
) -> None:
    """Check that ANSWER is a valid solution for the graph in FILE.

    ANSWER holds the output of solve, with or without --json, or just the vertices.
    Optimality is checked only with --certificate, and ANSWER may then be left out.
    """
    if answer is None and certificate is None:
        raise click.UsageError("Missing argument 'ANSWER'.")
    claims = [] if answer is None else _read_claims(file, answer)
    problem = problem or (claims[0].get("problem") if claims else None)
    if problem is not None and (not isinstance(problem, str) or problem not in NOUNS):
        raise ValueError(f"{answer}: unknown problem {problem!r}")
    graph, claim = read(file), claims[0] if claims else None
    if len(claims) > 1:
        known = set(map(str, graph.labels))
        claim = next((x for x in claims if known.issuperset(map(str, x["vertices"]))), claim)
    verdict = None if certificate is None else _check_certificate(graph, certificate, progress)
    problem = problem or (verdict.problem if verdict else CLIQUE)
    if claim is not None and (fault := _find_fault(graph, claim, problem)):
        _reject(fault)
    if verdict and (fault := _find_unproven(graph, claim, problem, verdict)):
        _reject(fault)
    size = len(claim["vertices"] if claim else verdict.vertices if verdict else ())
    output.say(f"valid: {NOUNS[problem]} of {size} vertices")
    if verdict:
        _say_what_is_proven(verdict)
        if graph.weights is not None and not verdict.weighted:
            output.say("only if the vertex weights are ignored")
    else:
        output.say("note: optimality was not checked; that takes a --certificate", err=True)


def _reject(fault: object) -> NoReturn:
    output.say(f"invalid: {with_flags(str(fault))}")
    raise click.exceptions.Exit(output.CHECK_FAILED)


def _check_certificate(graph: mc.Graph, path: str, progress: bool) -> mc.Verdict:
    with LiveLine(progress) as line:
        try:
            return _verify(graph, path, None, lambda state: line.show(_describe(state)))
        except mc.CertificateError as error:
            line.close()
            _reject(error)


def _find_unproven(
    graph: mc.Graph, claim: dict[str, Any] | None, problem: str, verdict: mc.Verdict
) -> str | None:
    """What the answer says, and the certificate does not show."""
    if problem != verdict.problem:
        return f"the certificate is for {NOUNS[verdict.problem]}, not {NOUNS[problem]}"
    if claim is None:
        return None
    if set(find_labels(graph, claim["vertices"])) != set(verdict.vertices):
        return "the certificate is for another solution than the answer's"
    if claim.get("weight", verdict.weight) != verdict.weight:
        return f"the certificate is for the value {verdict.weight}, not {claim['weight']}"
    if (claim.get("optimal") or claim.get("status") == "optimal") and not verdict.optimal:
        return f"the answer claims to be optimal, but the certificate's bound is {verdict.bound}"
    sign, name = (-1, "lower_bound") if problem == VERTEX_COVER else (1, "upper_bound")
    if not verdict.optimal and isinstance(bound := claim.get(name), int | float):
        rounding = 1e-12 * abs(verdict.bound) * isinstance(verdict.bound, float)
        if sign * (verdict.bound - bound) > rounding:
            return f"the answer claims the bound {bound}, but the certificate's is {verdict.bound}"
    return None


def _say_what_is_proven(verdict: mc.Verdict) -> None:
    low, high = sorted((verdict.weight, verdict.bound))
    proven = (
        f"{verdict.weight} is optimal"
        if verdict.optimal
        else f"the optimum is from {low} to {high}"
    )
    output.say(f"proven: {proven}" + f", to within {verdict.slack:.2g}" * bool(verdict.slack))
    for name, labels in (("containing", verdict.containing), ("excluding", verdict.excluding)):
        if labels:
            output.say(f"only if {name}: {output.show_labels(labels)}")
    if verdict.loops == "conflict":
        output.say("only if loops count as conflicts")
    for limit in verdict.limits[:_SHOWN_LIMITS]:
        costs = (
            f"{min(limit.cost.values()):g} to {max(limit.cost.values()):g}" if limit.cost else "0"
        )
        output.say(
            f"only if {len(limit.cost):,} vertices, of {costs} each, cost {limit.capacity} at most"
        )
    if len(verdict.limits) > _SHOWN_LIMITS:
        output.say(f"only if {len(verdict.limits) - _SHOWN_LIMITS:,} more limits hold")
    if verdict.priority is not None and verdict.optimal:
        total = sum(map(verdict.priority.__getitem__, verdict.vertices))
        output.say(f"proven: among the optimal ones, the priority {total:.15g} is the greatest")


def _read_claims(file: str, answer: str) -> list[dict[str, Any]]:
    """One for each way in which the answer's text can be read."""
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
    return claims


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
    stated["optimal"] = bool(
        re.search(
            r"^(clique|independent-set|vertex-cover|weight): +\S+ \(proven optimal",
            text,
            re.MULTILINE,
        )
    )
    if bounds := re.search(r"^bounds: +the optimum is from (\S+) to (\S+)", text, re.MULTILINE):
        stated["lower_bound"], stated["upper_bound"] = map(json.loads, bounds.groups())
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
