"""Runs each algorithm on each graph with each seed, and adds the runs to a study."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

import maxclique as mc
from bench import peers
from bench.catalogue import BenchError, Entry
from bench.context import Context, Instance
from bench.report import show
from bench.runner import Contender, Runner, release
from bench.study import Row, Study, Terms
from maxclique._cli import output
from maxclique._cli.inputs import Reader
from maxclique._cli.solve import configure


class Entrant(NamedTuple):
    """One of our algorithms, or a peer."""

    name: str
    options: dict[str, Any]

    @classmethod
    def parse(cls, text: str) -> Entrant:
        """From `NAME` or `NAME:OPTION=VALUE,OPTION=VALUE`."""
        name, _, rest = text.partition(":")
        if name not in (known := mc.algorithms.REGISTRY):
            raise BenchError(f"unknown algorithm {name!r}; choose from {', '.join(known)}")
        settings = tuple(rest.split(",")) if rest else ()
        if not all("=" in setting for setting in settings):
            raise BenchError(f"write options as {name}:NAME=VALUE,NAME=VALUE, not as {text!r}")
        chosen, default = vars(configure(name, settings)), vars(known[name]())
        return cls(name, {key: value for key, value in chosen.items() if value != default[key]})

    def blank_row(self, instance: Instance, seed: int, terms: Terms) -> Row:
        options = ",".join(f"{k}={json.dumps(x)}" for k, x in self.options.items()).replace('"', "")
        row = Row(instance.name, self.name, seed, options=options, problem=instance.problem)
        return row._replace(known=instance.best, time_limit=terms.time_limit)

    def contender(self, context: Context, terms: Terms, stop_at: float | None) -> Contender:
        keywords = {"threads": terms.threads, "stop_at": stop_at}
        if self.name == "release":
            return release(context, "release", **keywords)
        return Contender(self.name, {"algorithm": self.name, "options": self.options, **keywords})

    @property
    def is_ours(self) -> bool:
        return self.name == "release" or self.name not in peers.NAMES


def read_instances(entries: Iterable[Entry], read: Reader, study: Study) -> Iterator[Instance]:
    """A bad file is reported, and the rest go on."""
    terms = study.terms
    for entry in entries:
        for given in read.each([str(entry.path)]):
            part = f"#{given.position}" if given.position else ""
            try:
                facts = Entry(entry.path, entry.file) if part else entry.checked(given.graph)
                problem = terms.problem or facts.problem or "clique"
                if terms.weighted:
                    problem = "weighted-" + problem.removeprefix("weighted-")
                instance = Instance.of(entry.name + part, given.graph, facts, problem)
                if given.graph.weights is not None and not instance.is_weighted:
                    note = f"note: {given.name} has vertex weights; add --weighted to use them"
                    output.say(note, err=True)
                yield dataclasses.replace(instance, name=study.name(instance, given.file + part))
            except BenchError as error:
                read.report(error)


def _by_us(row: Row, contender: Contender, instance: Instance, runner: Runner) -> Row:
    run = runner.run(contender, instance, row.seed, row.time_limit)
    return row._replace(
        value=run.value,
        bound=run.bound,
        seconds=round(run.seconds, 7),
        status=run.status.replace("interrupted", "target_reached"),
        cpu_seconds=round(run.cpu_seconds, 7),
        nodes=run.nodes,
        moves=run.moves,
        seconds_to_best=round(run.found_at, 7),
        moves_to_best=run.moves_to_best,
        history=[[round(seconds, 7), value] for seconds, value in run.history],
    )


def _by_peer(row: Row, instance: Instance, context: Context) -> Row:
    """A peer tells only how it ended, so its best value dates from then."""
    seconds, value, bound = peers.solve(row.algorithm, instance, context, row.time_limit, row.seed)
    row = row._replace(seconds=round(seconds, 7), status="time_limit")
    if value is None:
        return row
    return row._replace(
        value=value,
        bound=bound if math.isfinite(bound) else None,
        status="optimal" if value == bound else "time_limit",
        seconds_to_best=row.seconds,
        history=[[round(seconds, 7), value]],
    )


def _warm_up(entrants: list[Entrant], runner: Runner, context: Context, terms: Terms) -> None:
    """So that no run pays for imports, and an algorithm that cannot serve is refused at once."""
    graph = mc.generate.gnp(150, 0.8)
    problem = "weighted-" * terms.weighted + (terms.problem or "clique")
    trial = Instance("a trial graph", mc.as_graph(graph, weight=np.arange(1, 151)), problem)
    for entrant in entrants:
        if entrant.is_ours:
            runner.run(entrant.contender(context, terms, None), trial, limit=0.05)
        else:
            peers.require_suitable(entrant.name, trial)


def compare(
    study: Study,
    instances: Iterable[Instance],
    algorithms: list[Entrant],
    seeds: range,
    context: Context,
) -> None:
    """The context's peers take part too. A failed run gets a row that says why."""
    terms, entrants = study.terms, [*algorithms, *(Entrant(name, {}) for name in context.peers)]
    with Runner(context.scratch) as runner:
        _warm_up(entrants, runner, context, terms)
        for position, original in enumerate(instances, 1):
            for seed in seeds:
                instance = None
                for entrant in entrants:
                    if study.has(row := entrant.blank_row(original, seed, terms)):
                        continue
                    try:
                        if instance is None:
                            instance = original.shuffled(seed) if terms.shuffle else original
                        if entrant.is_ours:
                            stop_at = instance.best if terms.stop_at_known else None
                            contender = entrant.contender(context, terms, stop_at)
                            row = _by_us(row, contender, instance, runner)
                        else:
                            row = _by_peer(row, instance, context)
                    except (BenchError, *output.USER_ERRORS) as error:
                        row = row._replace(error=output.printable(str(error) or repr(error)))
                    study.add(row)
                    outcome = row.error or f"{row.value} in {show(row.seconds)} s ({row.status})"
                    place = f"graph {position}, seed {seed + 1}/{len(seeds)}"
                    output.say(f"[{place}] {row.graph}, {row.label}: {outcome}", err=True)
