"""The workers of one search: each is checked for our version, and then gets the graph."""

from __future__ import annotations

import pickle
import pkgutil
import warnings

from maxclique._cluster import worker
from maxclique._cluster.link import Call, Link, LostError
from maxclique.errors import ClusterError
from maxclique.graph import Graph

MOST_DEATHS = 8
"""A step that so many workers in a row do not survive is taken to be what kills them."""

_FIRST_PATIENCE = 3.0
# Dask takes each to need half a second, and wants a thread for every five seconds of work.
_BACKLOG_A_THREAD = 12


class Member:
    def __init__(self, address: str, threads: int, check: Call) -> None:
        self.address = address
        self.threads = threads
        self.check = check
        self.graph: Call | None = None
        self.is_ready = False
        self.fault: str | None = None
        self.n_running = 0
        self.overdue: Call | None = None
        """It gets no more work until it has answered this."""
        self.patience = _FIRST_PATIENCE
        """The seconds that a task may be late. They double, so that slow workers still count."""

    def release(self) -> None:
        self.is_ready = False
        for call in filter(None, (self.check, self.graph, self.overdue)):
            call.release()


class Crew:
    def __init__(self, link: Link, graph: Graph) -> None:
        self._link = link
        self._runner = pickle.dumps(worker.Runner(graph))
        self._members: dict[str, Member] = {}
        self._deaths = 0
        self._has_had_one = False

    def available(self) -> list[Member]:
        return [each for each in self._members.values() if each.is_ready and not each.overdue]

    def review(self) -> None:
        threads = self._link.threads
        gone = [member for address, member in self._members.items() if address not in threads]
        self._deaths += any(each.graph and not each.is_ready and not each.fault for each in gone)
        for member in gone:
            self.dismiss(member)
        if self._deaths >= MOST_DEATHS:
            raise ClusterError(f"{MOST_DEATHS} Dask workers in a row died on loading the graph")
        for address in threads.keys() - self._members.keys():
            name = f"{worker.__name__}:VERSION"
            check = self._link.call(address, "version", pkgutil.resolve_name, name, patience=0)
            self._members[address] = Member(address, threads[address], check)
        for member in list(self._members.values()):
            if member.overdue and member.overdue.reply.done():
                member.overdue.release()
                member.overdue = None
            elif not member.is_ready and not member.fault:
                self._prepare(member)
        self._link.declare_backlog(_BACKLOG_A_THREAD * max(sum(threads.values()), 1))

    def dismiss(self, member: Member) -> None:
        """If its address is still listed, the worker there starts afresh."""
        member.release()
        if self._members.get(member.address) is member:
            del self._members[member.address]

    def _prepare(self, member: Member) -> None:
        if not (reply := (member.graph or member.check).reply).done():
            return
        if isinstance(error := reply.exception(), LostError):
            self._deaths += member.graph is not None
            self.dismiss(member)
        elif member.graph and error:
            self._reject(member, f"cannot load the graph ({error})")
        elif member.graph:
            member.is_ready = self._has_had_one = True
            self._deaths = 0
        elif error:
            self._reject(member, f"has no maxclique, or an older version ({error})")
        elif reply.result() != worker.VERSION:
            self._reject(member, f"has maxclique {reply.result()}")
        else:
            member.graph = self._link.call(
                member.address, "graph", pickle.loads, self._runner, patience=0, fetch=False
            )

    def _reject(self, member: Member, fault: str) -> None:
        member.fault = f"the Dask worker {member.address} {fault}"
        message = f"{member.fault}; this client has version {worker.VERSION}"
        if not self._has_had_one and all(each.fault for each in self._members.values()):
            raise ClusterError(message)
        warnings.warn(f"{message}, and leaves that worker out", RuntimeWarning, stacklevel=2)

    def close(self) -> None:
        for member in self._members.values():
            member.release()
