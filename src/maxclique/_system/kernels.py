"""Chooses the kernel build. Its modules are attributes of this one, each loaded on first use."""

from __future__ import annotations

import os
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from maxclique._core import cpu

if TYPE_CHECKING:
    from maxclique._core.generic import amts as amts
    from maxclique._core.generic import automorphisms as automorphisms
    from maxclique._core.generic import balas_yu as balas_yu
    from maxclique._core.generic import bit_scan as bit_scan
    from maxclique._core.generic import block_search as block_search
    from maxclique._core.generic import by_size as by_size
    from maxclique._core.generic import clique_numbers as clique_numbers
    from maxclique._core.generic import consistency as consistency
    from maxclique._core.generic import edge_cover as edge_cover
    from maxclique._core.generic import enumeration as enumeration
    from maxclique._core.generic import greedy as greedy
    from maxclique._core.generic import hits as hits
    from maxclique._core.generic import ils as ils
    from maxclique._core.generic import kd_tree as kd_tree
    from maxclique._core.generic import knapsack_prover as knapsack_prover
    from maxclique._core.generic import lexicographic as lexicographic
    from maxclique._core.generic import matrix as matrix
    from maxclique._core.generic import maximality as maximality
    from maxclique._core.generic import mcs as mcs
    from maxclique._core.generic import one_of_each as one_of_each
    from maxclique._core.generic import ordering as ordering
    from maxclique._core.generic import partition as partition
    from maxclique._core.generic import penalties as penalties
    from maxclique._core.generic import pivoter as pivoter
    from maxclique._core.generic import prover as prover
    from maxclique._core.generic import reactive as reactive
    from maxclique._core.generic import spectral as spectral
    from maxclique._core.generic import swaps as swaps
    from maxclique._core.generic import tabaris as tabaris
    from maxclique._core.generic import tree as tree
    from maxclique._core.generic import weighted as weighted
    from maxclique._core.generic import word_scan as word_scan

BUILDS = ("generic", "avx2", "avx512")
# A universal macOS build has only the generic kernels, whatever the CPU.
RUNNABLE = tuple(
    name for name in cpu.runnable_builds() if find_spec(f"maxclique._core.{name}.prover")
)
FAST_PEXT = cpu.has_fast_pext()
FASTEST = "avx2" if "avx2" in RUNNABLE and not cpu.has_fast_avx512() else RUNNABLE[-1]

_isa = os.environ.get("MAXCLIQUE_ISA", "").strip().lower() or FASTEST
_loaded: set[str] = set()


def isa() -> str:
    """The chosen build. A bad choice fails here, not at import, so that it can be reported."""
    if _isa not in RUNNABLE:
        fault = "is not supported by this CPU" if _isa in BUILDS else "is not a kernel build"
        if _isa in cpu.runnable_builds():
            fault = "was not built in this installation"
        raise ValueError(f"MAXCLIQUE_ISA={_isa} {fault}; choose from {', '.join(RUNNABLE)}")
    return _isa


def switch(name: str) -> None:
    """Change the build for later searches. For tests and benchmarks."""
    global _isa
    _isa = name
    while _loaded:
        del globals()[_loaded.pop()]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        path = f"maxclique._core.{isa()}.{name}"
        if isa() == "avx512" and not find_spec(path):  # It would gain nothing from that width.
            path = f"maxclique._core.avx2.{name}"
        module = globals()[name] = import_module(path)
        _loaded.add(name)
        return module
