"""The suites that are one call of `compare`. Each starts afresh, in a subfolder of its name."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from bench.catalogue import BenchError
from bench.compare import Entrant, compare
from bench.context import Context, Instance
from bench.report import Report
from bench.study import Study, Terms
from bench.summary import Summary

_AGAINST_NUMVC = (
    *("C1000.9", "C2000.9", "brock400_2", "brock800_4", "keller6", "MANN_a45", "MANN_a81"),
    *("san1000", "frb45-21-1", "frb53-24-1", "frb59-26-1"),
)
_SHUFFLED = Terms(shuffle=True)


def _suite(
    name: str,
    about: str,
    terms: Terms,
    goal: str = "proof",
    algorithm: str = "auto",
    n_seeds: int = 1,
    **choice: Any,
) -> Callable[[Context], Report]:
    def run(context: Context) -> Report:
        (context.out / name / "runs.csv").unlink(missing_ok=True)
        study = Study(
            context.out / name, terms._replace(time_limit=context.limit(terms.time_limit))
        )

        def instances() -> Iterator[Instance]:
            for position, instance in enumerate(context.instances(**choice), 1):
                yield replace(instance, name=study.name(instance, f"{instance.name}#{position}"))

        compare(study, instances(), [Entrant(algorithm, {})], context.seeds(n_seeds), context)
        summary = Summary(study.rows, goal)
        if faults := [row.error for row in study.rows if row.error] + summary.contradictions():
            raise BenchError(faults[0])
        return summary.table()

    run.__name__, run.__doc__ = name, about
    return run


STUDIES = (
    _suite(
        "known",
        "Every clique graph for ten seconds: no bound may contradict the known answer.",
        Terms(),
        problem="clique",
    ),
    _suite("structured", "Every graph of the folder, shuffled, for ten seconds.", _SHUFFLED),
    _suite(
        "hard",
        "Two proofs that took Maslov et al. hours, on two threads.",
        Terms(time_limit=600, threads=2),
        names=("brock800_4", "p_hat1500-2"),
    ),
    _suite(
        "hard-weights",
        "The time to the known value of weighted cliques, in five vertex orders each.",
        Terms(time_limit=30, shuffle=True, stop_at_known=True),
        goal="target",
        n_seeds=5,
        problem="weighted-clique",
    ),
    _suite(
        "bounds",
        "The upper bound after ten seconds, on shuffled graphs that are beyond proof.",
        _SHUFFLED,
        names=("brock800_1", "DSJC1000.5", "C1000.9", "C2000.9"),
    ),
    _suite(
        "deadline",
        "The best clique of each DIMACS graph in ten seconds on two threads, in three orders.",
        Terms(threads=2, shuffle=True, stop_at_known=True),
        goal="target",
        n_seeds=3,
        under="dimacs/",
    ),
    _suite(
        "local",
        "`local` for ten seconds with five seeds, against NuMVC.",
        Terms(stop_at_known=True),
        goal="target",
        algorithm="local",
        n_seeds=5,
        names=_AGAINST_NUMVC,
    ),
)
