"""Every call to Dask. None of them waits, since any worker and the scheduler itself may hang."""

from __future__ import annotations

import asyncio
import os
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from maxclique.errors import ClusterError

_POLL_SECONDS = 0.02
_CENSUS_SECONDS = 0.25
_SCHEDULER_PATIENCE = 30
_LOST = "lost the Dask scheduler"


class LostError(Exception):
    """A task's worker has gone, and its result with it."""


class Call:
    """A task on one worker."""

    def __init__(self, task: Any, reply: Future[Any], due: float) -> None:
        self.task = task
        self.reply = reply
        self.due = due

    def release(self) -> None:
        self.reply.cancel()
        with suppress(Exception):
            self.task.release()


class Link:
    """All that it leaves on the cluster is tasks, which Dask drops when their client goes."""

    def __init__(self, client: Any) -> None:
        self.threads: dict[str, int] = {}
        """Of each worker, at the last census."""
        self.waited = 0.0
        """The clock for patience. It stands still while this process is busy or suspended."""
        self._client = client
        self._token = os.urandom(8).hex()
        self._n_keys = 0
        self._placeholders: list[Any] = []
        self._has_news = threading.Event()
        self._census: Future[dict[str, int]] | None = None
        self._asked_at = -_CENSUS_SECONDS
        self._polled_at = time.monotonic()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        if self._client.status != "running":
            raise ClusterError(f"{_LOST}: the client is {self._client.status}")
        try:
            yield
        except (Exception, asyncio.CancelledError) as error:
            raise ClusterError(f"{_LOST}: {type(error).__name__}: {error}") from error

    def _begin(self, work: Coroutine[Any, Any, Any]) -> Future[Any]:
        reply = asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)
        reply.add_done_callback(lambda _: self._has_news.set())
        return reply

    def _key(self, kind: str) -> str:
        self._n_keys += 1
        return f"maxclique-{kind}-{self._token}-{self._n_keys}"

    def call(
        self,
        worker: str,
        kind: str,
        function: Callable[..., Any],
        *arguments: Any,
        patience: float,
        fetch: bool = True,
    ) -> Call:
        import dask.config

        quiet = {"distributed.admin.large-graph-warning-threshold": 2**62}
        with self._talking(), dask.config.set(quiet):
            task = self._client.submit(function, *arguments, key=self._key(kind), workers=[worker])
            return Call(task, self._begin(self._result(task, fetch)), self.waited + patience)

    async def _result(self, task: Any, fetch: bool) -> Any:
        error = await task.exception(asynchronous=True)
        if type(error).__name__ == "KilledWorker" or task.cancelled():
            raise LostError
        if error is not None:
            # The loop would stop at a SystemExit, and take a cancellation for its own.
            raise RuntimeError(f"{type(error).__name__}: {error}")
        if not fetch:
            return None
        # The client's own gather joins requests, so one frozen worker would hold up all the others.
        with suppress(OSError, KeyError):
            return (await self._client.scheduler.gather(keys=[task.key]))["data"][task.key]
        raise LostError

    def declare_backlog(self, n_tasks: int) -> None:
        """An adaptive cluster sizes itself by its waiting tasks, but our work waits on the client.

        So tasks for a worker that does not exist stand for it.
        """
        keys = [self._key("backlog") for _ in range(n_tasks - len(self._placeholders))]
        if keys:
            with self._talking():
                self._placeholders += self._client.map(
                    bool, range(len(keys)), key=keys, workers=["maxclique-backlog"]
                )

    def poll(self) -> None:
        """Sleep until some reply is in, though only for a moment, and keep the census fresh."""
        self._has_news.wait(_POLL_SECONDS)
        self._has_news.clear()
        before, self._polled_at = self._polled_at, time.monotonic()
        self.waited += min(self._polled_at - before, 10 * _POLL_SECONDS)
        with self._talking():
            if self._census is None and self.waited - self._asked_at >= _CENSUS_SECONDS:
                self._census, self._asked_at = self._begin(self._count_threads()), self.waited
            elif self._census and self._census.done():
                self.threads, self._census = self._census.result(), None
        if self.waited - self._asked_at > _SCHEDULER_PATIENCE:
            raise ClusterError(f"{_LOST}: it has not answered for {_SCHEDULER_PATIENCE} s")

    async def _count_threads(self) -> Any:
        return await self._client.scheduler.ncores()

    def close(self) -> None:
        if self._census:
            self._census.cancel()
        with suppress(Exception):
            for task in self._placeholders:
                task.release()
