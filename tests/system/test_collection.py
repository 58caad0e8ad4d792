"""A traceback can keep a kernel in a cycle, which the collector then takes apart in any order."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import gc
import numpy as np
import maxclique as mc
from maxclique._core import bags, cdcl, tables
from maxclique._core.control import SearchControl

n, control = 300, SearchControl()
control.open(n)
lists = mc.as_graph([(v, v + 1) for v in range(n - 1)])._storage.as_lists()
graph = lists.offsets, lists.neighbours
ordering = bags.Ordering(*graph, tables.WIDEST, bags.LEAST_DEGREE, 0, control)
assert ordering.run(10**9)
gc.collect()
cycle = [{kernel}]
cycle.append(cycle)
del cycle
assert gc.collect()
"""


@pytest.mark.parametrize(
    "kernel",
    [
        "cdcl.Solver(n, control)",
        "bags.Ordering(*graph, tables.WIDEST, bags.LEAST_DEGREE, 0, control)",
        "tables.Tables(*graph, np.ones(n, np.int64), ordering.bags(), control)",
    ],
    ids=["clauses", "bags", "tables"],
)
def test_a_kernel_in_a_cycle_reads_no_freed_memory(kernel):
    scribbling = os.environ | {"MALLOC_PERTURB_": "85"}  # The GNU C library then overwrites it.
    command = [sys.executable, "-c", SCRIPT.format(kernel=kernel)]
    assert subprocess.run(command, env=scribbling, check=False).returncode == 0
