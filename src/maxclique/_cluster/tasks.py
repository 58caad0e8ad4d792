"""Sending batches to Dask workers, and sending them again until their outcomes are in."""

from __future__ import annotations

import operator
import pickle
from collections.abc import Callable

from maxclique._cluster.backlog import SHORTEST_BATCH, Stack, batch_seconds
from maxclique._cluster.batch import Batch, Outcome
from maxclique._cluster.crew import MOST_DEATHS, Crew, Member
from maxclique._cluster.link import Call, Link, LostError
from maxclique._solver.task import Task
from maxclique.errors import ClusterError
from maxclique.graph import Graph

# So that no thread waits for the client.
_TASKS_A_THREAD = 2
_MOST_FAILURES = 3
_SUSPECT_AFTER_DEATHS = 2


class _Job:
    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.placed: tuple[Member, Call] | None = None
        self.deaths = self.failures = 0

    def withdraw(self, release: bool = True) -> None:
        if self.placed:
            (member, call), self.placed = self.placed, None
            member.n_running -= 1
            if release:
                call.release()


class Tasks:
    """The unfinished batches of one matrix."""

    def __init__(self, client: object, task: Task) -> None:
        weights = task.control.weights
        graph = Graph._of(task.storage, None, None if weights is None else weights.copy())
        self._task = task
        self._link = Link(client)
        self._crew = Crew(self._link, graph)
        self._jobs: dict[_Job, None] = {}
        self._submitted = self._slots = self._reserved_iterations = 0

    def __len__(self) -> int:
        return len(self._jobs)

    def batches(self) -> list[Batch]:
        return [job.batch for job in self._jobs]

    @property
    def wanted(self) -> int:
        return _TASKS_A_THREAD * max(self._slots, 1)

    def _unreserved_iterations(self) -> int | None:
        left = self._task.control.iterations_left
        return None if left > 2**60 else left - self._reserved_iterations

    def has_room(self) -> bool:
        left = self._unreserved_iterations()
        return len(self) < self.wanted and (left is None or left > 0 or not self)

    def submit(self, stack: Stack, by_classes: bool, search_share: float) -> None:
        """The next `collect` sends it."""
        control, left = self._task.control, self._unreserved_iterations()
        self._submitted += 1
        seconds = batch_seconds(self._slots, self._submitted)
        seconds = max(SHORTEST_BATCH, min(seconds, control.seconds_left / 4))
        share = 2**60 if left is None else max(left // max(self.wanted - len(self), 1), 1)
        batch = Batch(
            subproblems=stack,
            by_classes=by_classes,
            best=control.best,
            goal=min(control.target, control.bound),
            seconds=seconds,
            search_seconds=search_share * seconds,
            max_iterations=share,
            seed=(self._task.seed + (self._submitted << 20)) % 2**64,
        )
        self._jobs[_Job(batch)] = None
        self._reserved_iterations += share

    def collect(self, accept: Callable[[Outcome], None]) -> None:
        """Wait briefly. A batch stays among `batches` until its outcome is accepted."""
        self._place_waiting()
        self._link.poll()
        self._crew.review()
        for job in list(self._jobs):
            if job.placed and (outcome := self._follow(job, *job.placed)):
                self._task.control.offer(outcome.solution.copy())
                accept(outcome)
                del self._jobs[job]
                self._reserved_iterations -= job.batch.max_iterations
                self._task.control.charge(outcome.nodes, outcome.moves)
        self._slots = sum(member.threads for member in self._crew.available())

    def _place_waiting(self) -> None:
        """A suspect runs briefly and alone, so that another cause of death is unlikely."""
        waiting = [job for job in self._jobs if not job.placed]
        members = self._crew.available() if waiting else []
        for job in sorted(waiting, key=lambda job: -job.deaths):
            if not members:
                return
            member = min(members, key=lambda each: each.n_running / each.threads)
            if job.deaths >= _SUSPECT_AFTER_DEATHS:
                members.remove(member)
                if not member.n_running:
                    self._place(job, member, SHORTEST_BATCH)
            elif member.n_running < _TASKS_A_THREAD * member.threads:
                self._place(job, member, job.batch.seconds)

    def _place(self, job: _Job, member: Member, seconds: float) -> None:
        assert member.graph is not None
        batch = job.batch._replace(
            best=self._task.control.best,
            seconds=seconds,
            search_seconds=job.batch.search_seconds * seconds / job.batch.seconds,
        )
        arguments = member.graph.task, pickle.dumps(batch)
        patience = _TASKS_A_THREAD * job.batch.seconds + member.patience
        call = self._link.call(
            member.address, "batch", operator.call, *arguments, patience=patience
        )
        job.placed = member, call
        member.n_running += 1

    def _follow(self, job: _Job, member: Member, call: Call) -> Outcome | None:
        """The outcome, if it is in. A job that has gone wrong is put back to wait."""
        is_done = call.reply.done()
        error = call.reply.exception() if is_done else None
        if is_done and error is None:
            outcome: Outcome = call.reply.result()
            job.withdraw()
            return outcome
        if isinstance(error, LostError) or not member.is_ready:
            self._crew.dismiss(member)
            job.withdraw()
            job.deaths += 1
        elif error:
            job.withdraw()
            job.failures += 1
        elif self._link.waited > call.due:
            job.withdraw(release=member.overdue is not None)
            if member.overdue is None:
                member.overdue, member.patience = call, 2 * member.patience
        if job.deaths >= MOST_DEATHS:
            raise ClusterError(f"one Dask task has killed its worker {job.deaths} times in a row")
        if job.failures >= _MOST_FAILURES:
            raise ClusterError(f"a Dask task failed: {error}") from error
        return None

    def close(self) -> None:
        for job in self._jobs:
            job.withdraw()
        self._crew.close()
        self._link.close()
