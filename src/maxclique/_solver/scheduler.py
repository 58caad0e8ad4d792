"""The one loop that gives turns and threads to the parts, and gathers their answers."""

from __future__ import annotations

from collections import deque
from itertools import islice

from maxclique._solver.agenda import Agenda, Plan
from maxclique._solver.ledger import Totals, add
from maxclique._solver.log import Log
from maxclique._solver.part import Part
from maxclique._solver.team import run_round, team_size

_SHARED_BATCH = 100_000
"""The least work for each thread, when threads take whole parts."""


class Scheduler:
    """Parts take turns in a ring. A part that a rule has split waits for its children."""

    def __init__(self, root: Part, plan: Plan, totals: Totals, log: Log | None = None) -> None:
        """What each rule and engine has cost and gained is added to `totals`."""
        self._root = Agenda(root, plan, None, log.open_part(root, None) if log else None)
        self._totals = totals
        self._log = log
        self._plan = plan
        self._task = root.task
        self._control = root.control
        self._waiting: deque[Agenda] = deque()
        self._unclosed = {self._root: None}
        self._batch = [self._root]

    def run(self) -> None:
        """The first turn is taken even after a stop, so that there is always some answer."""
        try:
            self._root.take_turn(self._task.threads, True)
            while not self._control.proven:
                self._gather(self._batch)
                if self._task.journal:
                    started = self._control.seconds
                    self._task.journal.save_if_due()
                    add(self._totals, "checkpoint", self._control.seconds - started)
                if not self._waiting or self._control.must_stop():
                    break
                self._serve()
        except BaseException:
            self._gather(self._batch)
            raise
        finally:
            for agenda in self._unclosed:
                agenda.close(self._totals)

    def _serve(self) -> None:
        """Give a turn to the next parts: enough of them to pay for gathering their answers."""
        first, waiting = self._waiting[0], len(self._waiting)
        size = team_size(self._task, self._task.threads)
        is_across = size > 1 and waiting > 1 and not self._task.cluster
        if is_across:
            last_turns = [x.part.ledger.last_round for x in islice(self._waiting, 2 * size)]
            is_across = self._plan.policy.shares_out_parts(last_turns, size)
        work = self._task.storage.n_vertices
        if is_across:
            share = min(8 * first.round, self._plan.policy.longest_turn)
            work = max(work, size * max(share, _SHARED_BATCH))
        if self._task.has_limit:
            self._share_out_time()
        self._batch = []
        while self._waiting and work > 0:
            agenda = self._waiting.popleft()
            agenda.is_waiting = False
            self._batch.append(agenda)
            work -= agenda.round
            if not self._is_needed(agenda):
                self._close(agenda)
        ready = [agenda for agenda in reversed(self._batch) if not agenda.is_closed]
        if is_across and len(ready) > 1:
            size = min(size, len(ready))
            run_round(self._control, size, lambda _: self._take_turns(ready, 1, False), False)
        elif self._control.watchers and len(ready) == 1 and ready[0].above and not ready[0].split:
            self._take_watched_turn(ready[0])
        else:
            self._take_turns(ready, self._task.threads, not self._waiting)

    def _share_out_time(self) -> None:
        """A search needs time in proportion to its vertices. One beside its kernel has no own."""
        total = sum([x.part.storage.n_vertices for x in self._waiting if not x.children]) or 1
        for agenda in self._waiting:
            agenda.share = min(agenda.part.storage.n_vertices / total, 1)

    def _take_turns(self, ready: list[Agenda], threads: int, is_last_batch: bool) -> None:
        while not self._control.must_stop():
            try:
                agenda = ready.pop()  # It is atomic, so threads can share the list.
            except IndexError:
                return
            is_alone = is_last_batch and not ready
            agenda.take_turn(threads, is_alone)
            control = agenda.part.control
            if control.proven:
                agenda.call_off_parts()
            if control.best >= control.target and not agenda.is_called_off:
                ready.clear()  # The whole graph has met its target too, once that is gathered.

    def _take_watched_turn(self, agenda: Agenda) -> None:
        """Pass better solutions up as they are found, for the caller's progress reports."""
        control = agenda.part.control
        reported = control.best

        def report() -> None:
            nonlocal reported
            if control.best > reported and not agenda.split:
                reported, below = control.best, agenda
                while below.above and below.above.split:
                    below.above.split.collect([below.part])
                    below = below.above

        self._control.watchers.append(report)
        try:
            self._take_turns([agenda], self._task.threads, not self._waiting)
        finally:
            self._control.watchers.remove(report)

    def _is_needed(self, agenda: Agenda) -> bool:
        """Passes the value to beat down from the root on the way."""
        line = [agenda]
        while line[-1].above:
            line.append(line[-1].above)
        for below in reversed(line[:-1]):
            assert below.above is not None
            split = below.above.split
            if below.is_closed or not (split and split.pass_down_floor(below.part)):
                return False
            if below.part.control.proven:
                return False
        return True

    def _gather(self, served: list[Agenda]) -> None:
        """Pass answers up, deepest first, and queue the parts that have work."""
        levels: dict[int, dict[Agenda, list[Part]]] = {}
        for agenda in served:
            levels.setdefault(agenda.depth, {})[agenda] = []
        for depth in range(max(levels, default=0), -1, -1):
            for agenda, children in levels.get(depth, {}).items():
                if agenda.split and not agenda.is_closed:
                    agenda.collect(children)
                    self._open_children(agenda)
                if agenda.above:
                    above = levels.setdefault(depth - 1, {}).setdefault(agenda.above, [])
                    above.append(agenda.part)
                if agenda.has_work:
                    self._queue(agenda)
                elif agenda.part.control.proven or not agenda.split:
                    self._close(agenda)
        if self._log:
            self._log.show_gains(are_gathered=True)

    def _open_children(self, agenda: Agenda) -> None:
        assert agenda.split is not None
        for part in agenda.split.opened:
            if part.task.oracle:
                agenda.audit(part)
            log = self._log.open_part(part, agenda.log) if self._log else None
            child = Agenda(part, self._plan, agenda, log)
            self._unclosed[child] = agenda.children[child] = None
            self._queue(child)
        agenda.split.opened = []

    def _queue(self, agenda: Agenda) -> None:
        if not agenda.is_waiting:
            agenda.is_waiting = True
            self._waiting.append(agenda)

    def _close(self, agenda: Agenda) -> None:
        agenda.close(self._totals)
        self._unclosed.pop(agenda, None)
