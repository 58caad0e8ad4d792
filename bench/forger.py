"""Seeded changes to the certificates of small graphs. The checker must never accept a false bound.

    python -m bench.forger 0:2000

A seed draws a graph and a plan, and makes 50 changes. The digest is worked out again after each, so
that the steps themselves are tested. The truth comes from enumeration.
"""

from __future__ import annotations

import argparse
import copy
import json
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import maxclique as mc
from bench.nested import heaviest_clique, random_matrix
from bench.tester import HURRIED, Planned
from maxclique._checker.statement import END_MARK, FIRST_LINE, digest_of
from maxclique._common.types import Array

CHANGES_A_SEED = 50
_PROVERS = ("prover", "branch and cut", "fractional cover", "reductions", "knapsack prover")
_HUGE = (2**31 - 1, 2**31, 2**32 + 1, 2**62, 2**63 - 1, 2**64, 10**30)
_SOLVERS = (mc.max_clique, mc.max_independent_set, mc.min_vertex_cover)


class Case(NamedTuple):
    matrix: Array
    weights: Array | None
    header: dict[str, Any]
    numbers: list[int]
    limits: list[dict[str, Any]]
    cut: int = 0
    """The bytes that are cut off its end."""

    def graph(self) -> mc.Graph:
        return mc.as_graph(self.matrix, weight=self.weights)

    def content(self) -> bytes:
        digest = digest_of(self.graph(), self.weights, self.header["problem"], self.header)
        lines = map(json.dumps, (self.header | {"digest": digest}, *self.limits))
        whole = FIRST_LINE + "\n".join(lines).encode() + b"\n" + encode(self.numbers) + END_MARK
        return whole[: len(whole) - self.cut]

    def optimum(self) -> int:
        n, problem = len(self.matrix), self.header["problem"]
        weights = np.ones(n, np.int64) if self.weights is None else self.weights
        fits = self.matrix if problem == "clique" else ~self.matrix & ~np.eye(n, dtype=np.bool_)
        best = heaviest_clique(fits, weights.tolist())
        if self.limits:
            sets = np.arange(2**n)[:, None] >> np.arange(n) & 1
            is_valid = (sets @ fits * sets).sum(1) == sets.sum(1) * (sets.sum(1) - 1)
            for limit in self.limits:
                is_valid &= sets[:, limit["members"]] @ limit["costs"] <= limit["capacity"]
            best = int((sets[is_valid] @ weights).max())
        return int(weights.sum()) - best if problem == "vertex-cover" else best


def encode(numbers: list[int]) -> bytes:
    data = bytearray()
    for number in numbers:
        while number >= 128:
            data.append(number & 127 | 128)
            number >>= 7
        data.append(number)
    return bytes(data)


def decode(data: bytes) -> list[int]:
    groups = re.findall(rb"[\x80-\xff]*[\x00-\x7f]", data)
    return [sum((byte & 127) << 7 * i for i, byte in enumerate(group)) for group in groups]


def _honest(rng: np.random.Generator, path: Path) -> Case:
    n, prover = int(rng.integers(4, 19)), _PROVERS[rng.integers(len(_PROVERS))]
    is_limited = prover == "knapsack prover" or (prover == "branch and cut" and rng.random() < 0.5)
    n, problem = min(n, 12 if is_limited else n), int(rng.integers(3 - is_limited))
    conflicts = random_matrix(
        rng, n, rng.uniform(2, 4) / n if prover == "reductions" else rng.uniform(0.2, 0.6)
    )
    matrix = conflicts if problem else ~conflicts & ~np.eye(n, dtype=np.bool_)
    weights = rng.integers(1, rng.choice([4, 60]), n) if rng.random() < 0.5 else None
    graph, is_peeled = mc.as_graph(matrix, weight=weights), not problem and rng.random() < 0.4
    if is_peeled:
        graph = mc.Graph._of(graph._storage.as_lists(), None, weights)
    names = {prover, "components", *["cores"] * is_peeled, *["prover"] * (prover == "reductions")}
    fields = "rules", "engines", "later_rules", "later_engines"
    steps: Any = {x: tuple(y for y in getattr(HURRIED, x) if y.name in names) for x in fields}
    tuning = {"small_node": int(rng.choice([0, 4])), "head": 4, "neighbourhood_nodes": 2}
    plan = HURRIED._replace(tuning=tuning, **steps)
    if is_limited:  # The first search, without the limits, needs a prover too.
        plan = plan._replace(
            engines=HURRIED.engines,
            for_limits=HURRIED.for_limits[1:2] * (prover != "branch and cut"),
        )
    terms: dict[str, Any] = {"algorithm": Planned(plan=plan), "weight": weights is not None}
    terms["progress"] = lambda progress: prover == "fractional cover"
    costs = rng.integers(1, 20, (rng.integers(1, 3), n))[: 2 * is_limited]
    terms["limits"] = [mc.Limit(int(rng.integers(15, 40)), cost=each) for each in costs] or None
    _SOLVERS[problem](graph, certificate=path, **terms)
    _, line, rest = path.read_bytes().split(b"\n", 2)
    *limits, rest = rest.split(b"\n", (header := json.loads(line)).get("limits", 0))
    return Case(matrix, weights, header, decode(rest[: -len(END_MARK)]), [*map(json.loads, limits)])


def _changed(case: Case, rng: np.random.Generator) -> Case:
    """Most changes go with a graph whose optimum is better, so that the old bound is false."""
    matrix, numbers, header = case.matrix.copy(), case.numbers.copy(), dict(case.header)
    weights, n, cut = None if case.weights is None else case.weights.copy(), len(matrix), 0
    header["bound"], limits = 2**63, copy.deepcopy(case.limits)
    for _ in range(rng.choice(4, p=[0.3, 0.4, 0.2, 0.1])):
        u, v = rng.choice(n, 2, replace=False)
        if limits and rng.random() < 0.6:
            limit = limits[u % len(limits)]
            limit["capacity"] += int(rng.choice([0, 1, 5]))
            limit["costs"][v] = int(rng.integers(limit["costs"][v] + 1))
        elif weights is not None and rng.random() < 0.4:
            weights[u] += rng.integers(1, 5)
        else:
            matrix[u, v] = matrix[v, u] = header["problem"] == "clique"
    for _ in range(rng.choice(3, p=[0.25, 0.55, 0.2]) if numbers else 0):
        i, j = sorted(rng.integers(max(len(numbers), 1), size=2).tolist())
        length, kind = int(rng.integers(1, 6)), rng.integers(9)
        if kind == 0:
            del numbers[i : i + length]
        elif kind == 1 and i + length <= j:
            first, second = numbers[i : i + length], numbers[j : j + length]
            numbers[j : j + length], numbers[i : i + length] = first, second
        elif kind == 2:
            numbers[i:i] = numbers[j : j + length]
        elif kind == 3:
            numbers[i : i + 1] = [_HUGE[rng.integers(len(_HUGE))]]
        elif kind == 4:
            cut = int(rng.integers(1, len(numbers) + 60))
        elif kind == 5:
            header |= _changed_header(header, rng)
        else:
            near = max(sum(numbers[i : i + 1]) + int(rng.choice([-1, 1])), 0)
            numbers[i : i + 1] = [near if rng.random() < 0.6 else int(rng.integers(28))]
    return Case(matrix, weights, header, numbers, limits, cut)


def _changed_header(header: dict[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    changes: tuple[dict[str, Any], ...] = (
        {"unit": [int(rng.integers(1, 100)), int(rng.integers(1, 4))], "slack": 100},
        {"unit": [_HUGE[rng.integers(len(_HUGE))], 1][:: rng.choice([1, -1])]},
        {"solution": [*header["solution"], int(rng.integers(-1, 20))]},
        {"solution": header["solution"][1:]},
        {"problem": ("clique", "independent-set", "vertex-cover")[rng.integers(3)]},
        {"decimal": True},
    )
    return changes[rng.integers(len(changes))]


def _outcome(case: Case, path: Path) -> str:
    path.write_bytes(case.content())
    try:
        verdict = mc.verify_certificate(case.graph(), path, weight=case.weights is not None)
    except mc.CertificateError as error:
        return (
            "refused"
            if re.search(r", (line \d|header|byte [\d,]+): \w", str(error))
            else f"FAULT {error}"
        )
    low, high = sorted((verdict.weight, verdict.bound))
    is_ordered = (
        (verdict.weight == high) if verdict.problem == "vertex-cover" else verdict.weight == low
    )
    is_true = is_ordered and low <= case.optimum() <= high and verdict.optimal == (low == high)
    return "true" if is_true else f"FAULT {verdict}"


def outcomes(seeds: range) -> Iterator[str]:
    """ "refused", "true" or a fault, for each change."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        for seed in seeds:
            rng = np.random.default_rng(seed)
            case = _honest(rng, path)
            if _outcome(case, path) != "true":
                yield f"FAULT in the unchanged certificate of seed {seed}"
            for _ in range(CHANGES_A_SEED):
                outcome = _outcome(_changed(case, rng), path)
                yield f"{outcome} (seed {seed})" if outcome.startswith("FAULT") else outcome


def main() -> None:
    parser = argparse.ArgumentParser("python -m bench.forger", description=__doc__)
    parser.add_argument("seeds", metavar="FIRST:END")
    counts = Counter(outcomes(range(*map(int, parser.parse_args().seeds.split(":")))))
    for outcome, count in counts.most_common():
        print(f"{count:,} {outcome}")
    sys.exit(not counts.keys() <= {"refused", "true"})


if __name__ == "__main__":
    main()
