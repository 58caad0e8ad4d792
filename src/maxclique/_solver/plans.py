"""The rules and engines of each kind of algorithm. A new one is a line here."""

from __future__ import annotations

from collections.abc import Callable

from maxclique._solver.engines.block_bound import BlockBound
from maxclique._solver.engines.branch_and_bound import BranchAndBound
from maxclique._solver.engines.branch_and_reduce import BranchAndReduce
from maxclique._solver.engines.chain_bound import ChainBound
from maxclique._solver.engines.clause_learning import ClauseLearning
from maxclique._solver.engines.cover_bound import CoverBound
from maxclique._solver.engines.eigenvalue_bound import EigenvalueBound
from maxclique._solver.engines.elimination import Elimination
from maxclique._solver.engines.fractional_cover import FractionalCover
from maxclique._solver.engines.heavy_end import HeavyEnd
from maxclique._solver.engines.list_search import ListSearch, StandInSearch
from maxclique._solver.engines.matrix_search import MatrixSearch
from maxclique._solver.engines.named import named_engine
from maxclique._solver.engines.region_search import RegionSearch
from maxclique._solver.part import Plan
from maxclique._solver.rules.cores import CORES
from maxclique._solver.rules.locality import LOCALITY
from maxclique._solver.rules.pieces import COMPONENTS, MODULES, TINY_COMPONENTS, WHOLE_COMPONENTS
from maxclique._solver.rules.reductions import LIST_REDUCTIONS, REDUCTIONS
from maxclique._solver.rules.strong import STRONG
from maxclique._solver.task import Task

AUTO = Plan(
    rules=(CORES, LOCALITY, REDUCTIONS, TINY_COMPONENTS, STRONG, COMPONENTS),
    engines=(MatrixSearch, CoverBound, BranchAndBound),
    later_rules=(MODULES,),
    later_engines=(
        HeavyEnd,
        ListSearch,
        RegionSearch,
        Elimination,
        ClauseLearning,
        FractionalCover,
        ChainBound,
        BranchAndReduce,
        BlockBound,
        EigenvalueBound,
    ),
)
_SEARCHES = (MatrixSearch, HeavyEnd, ListSearch, RegionSearch)
PROOF_ALONE = AUTO._replace(
    engines=tuple(kind for kind in AUTO.engines if kind not in _SEARCHES),
    later_engines=tuple(kind for kind in AUTO.later_engines if kind not in _SEARCHES),
)


def named(run: Callable[[Task], None]) -> Plan:
    """A named algorithm gets the graph as it is, but for the components of a sparse kernel."""
    return Plan((LIST_REDUCTIONS, WHOLE_COMPONENTS), (CoverBound, StandInSearch, named_engine(run)))
