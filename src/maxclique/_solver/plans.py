"""The rules and engines of each kind of algorithm. A new one is a line here."""

from __future__ import annotations

from collections.abc import Callable

from maxclique._solver.agenda import Opening, Plan
from maxclique._solver.engines.bounds.chain_bound import ChainBound
from maxclique._solver.engines.bounds.cover_bound import CoverBound
from maxclique._solver.engines.bounds.eigenvalue_bound import EigenvalueBound
from maxclique._solver.engines.bounds.fractional_cover import FractionalCover
from maxclique._solver.engines.bounds.symmetry_bound import SymmetryBound
from maxclique._solver.engines.limited.knapsack_branching import KnapsackBranching
from maxclique._solver.engines.limited.priced_search import PricedSearch
from maxclique._solver.engines.named import named_engine
from maxclique._solver.engines.packing.branch_and_cut import BranchAndCut
from maxclique._solver.engines.prover.branch_and_bound import BranchAndBound
from maxclique._solver.engines.prover.first_attempt import first_attempt
from maxclique._solver.engines.search.list_search import ListSearch, SubstituteSearch
from maxclique._solver.engines.search.matrix_search import MatrixSearch
from maxclique._solver.engines.search.near_twin_search import NearTwinSearch
from maxclique._solver.engines.search.orbit_search import OrbitSearch
from maxclique._solver.engines.search.partition_search import PartitionSearch
from maxclique._solver.engines.structure.block_bound import BlockBound
from maxclique._solver.engines.structure.clause_learning import ClauseLearning
from maxclique._solver.engines.structure.elimination import Elimination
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
        PartitionSearch,
        OrbitSearch,
        NearTwinSearch,
        ListSearch,
        BranchAndCut,
        Elimination,
        ClauseLearning,
        FractionalCover,
        ChainBound,
        BlockBound,
        SymmetryBound,
        EigenvalueBound,
    ),
    opening=Opening(BranchAndBound.name, first_attempt),
    for_limits=(PricedSearch, KnapsackBranching),
)


def without_searches(plan: Plan) -> Plan:
    return plan._replace(
        engines=tuple(kind for kind in plan.engines if not kind.is_search),
        later_engines=tuple(kind for kind in plan.later_engines if not kind.is_search),
        for_limits=tuple(kind for kind in plan.for_limits if not kind.is_search),
    )


PROOF_ALONE = without_searches(AUTO)


def named(name: str, run: Callable[[Task], None]) -> Plan:
    """A named algorithm gets the graph as it is, but for the components of a sparse kernel."""
    engines = CoverBound, SubstituteSearch, named_engine(name, run)
    return Plan((LIST_REDUCTIONS, WHOLE_COMPONENTS), engines)
