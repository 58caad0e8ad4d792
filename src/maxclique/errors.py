"""The exceptions and warnings of maxclique."""

from __future__ import annotations

from typing import Any

from maxclique.result import Result

__all__ = [
    "CertificateError",
    "CheckpointError",
    "ClusterError",
    "GraphFormatError",
    "GraphFormatWarning",
    "Interrupted",
]


class GraphFormatError(ValueError):
    """A file cannot be read as a graph.

    Attributes
    ----------
    cause
        What is wrong, and the option that would mend it if there is one.
    file
        The file's name.
    line
        Counted from 1, or None where no line applies.

    Examples
    --------
    >>> import io, maxclique as mc
    >>> try:
    ...     mc.read(io.StringIO("p edge 2 1\\ne 1 3\\n"))
    ... except mc.GraphFormatError as error:
    ...     print(error.line)
    2
    """

    def __init__(self, cause: str, file: str, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class GraphFormatWarning(UserWarning):
    """A file or an object gave a graph, but something suggests that it is not the one meant.

    Examples
    --------
    >>> import warnings, maxclique as mc
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     graph = mc.as_graph([(1, 2), ("1", 3)])  # Is "1" the vertex 1?
    >>> caught[0].category is mc.GraphFormatWarning
    True
    """


class CertificateError(ValueError):
    """A certificate is about another problem, or does not prove what it says.

    The message names the place and the cause.

    Examples
    --------
    >>> import maxclique as mc
    >>> _ = mc.max_clique([(1, 2), (2, 3)], certificate="path.cert")
    >>> try:
    ...     mc.verify_certificate([(1, 2), (2, 3), (1, 3)], "path.cert")
    ... except mc.CertificateError as error:
    ...     print(error)
    path.cert, header: it is for another graph, other weights or constraints
    """


class CheckpointError(ValueError):
    """A checkpoint file is damaged, belongs to another search, or is not a checkpoint.

    The file is left untouched.

    Examples
    --------
    >>> import maxclique as mc
    >>> first = mc.max_clique(mc.generate.gnp(50, 0.5), checkpoint="run.ckpt")
    >>> try:
    ...     mc.max_clique(mc.generate.gnp(60, 0.5), checkpoint="run.ckpt")
    ... except mc.CheckpointError:
    ...     print("that file is of another graph")
    that file is of another graph
    """


class ClusterError(RuntimeError):
    """The Dask cluster failed in mid-search.

    Attributes
    ----------
    result
        The best answer so far, with valid bounds.

    Examples
    --------
    >>> import maxclique as mc
    >>> def solve(graph, client):
    ...     try:
    ...         return mc.max_clique(graph, client=client)
    ...     except mc.ClusterError as error:  # Go on alone, from what the cluster found.
    ...         return mc.max_clique(graph, initial=error.result.vertices)
    >>> solve([(1, 2)], client=None).size
    2
    """

    result: Result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. It is a `KeyboardInterrupt`.

    Attributes
    ----------
    result
        The best answer so far, with valid bounds.

    Examples
    --------
    >>> import signal, maxclique as mc
    >>> def press_ctrl_c(progress):
    ...     signal.raise_signal(signal.SIGINT)
    >>> try:
    ...     mc.max_clique(mc.generate.gnp(500, 0.9), progress=press_ctrl_c)
    ... except mc.Interrupted as stop:
    ...     print(stop.result.status)
    interrupted
    """

    def __init__(self, result: Result) -> None:
        super().__init__(f"search interrupted; the best value so far is {result.weight}")
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)
