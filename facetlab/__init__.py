"""facetlab: exact answers about the polytopes of graph problems.

The names in ``__all__`` are the public interface.
"""

__version__ = "0.1.0"

from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.enumeration.circuits import (
    all_of,
    any_of,
    at_least,
    at_most,
    connected,
    exactly,
    induces_connected,
    weighs_at_most,
    within_hops,
)
from facetlab.errors import FacetlabError, InputError, LimitError
from facetlab.formats.certificates import read_certificate, write_certificate
from facetlab.formats.graphs import read_graph
from facetlab.formats.polyhedra import read_polytope, write_polytope
from facetlab.limits import no_limits
from facetlab.polytopes.polytope import FacetClass, Polytope
from facetlab.polytopes.symmetry import Symmetry
from facetlab.problems import (
    ATSP,
    TSP,
    ConnectedSubgraph,
    Cut,
    GeneralizedBranchVertices,
    HopConstrained,
    KEdgeConnected,
    Knapsack,
    KNodeConnected,
    LinearOrdering,
    Matching,
    PerfectMatching,
    Problem,
    SpanningTree,
    StableSet,
    SteinerArborescence,
    SteinerTree,
    TwoEdgeBranchVertices,
    VertexSeparator,
)
from facetlab.proofs_check.certificates import certificate
from facetlab.proofs_check.check import check
from facetlab.proofs_check.verdict import Verdict
from facetlab.proofs_check.verify import Verification, verify

__all__ = [
    "ATSP",
    "TSP",
    "ConnectedSubgraph",
    "Cut",
    "Expression",
    "FacetClass",
    "FacetlabError",
    "GeneralizedBranchVertices",
    "HopConstrained",
    "Inequality",
    "InputError",
    "KEdgeConnected",
    "KNodeConnected",
    "Knapsack",
    "LimitError",
    "LinearOrdering",
    "Matching",
    "PerfectMatching",
    "Polytope",
    "Problem",
    "SpanningTree",
    "StableSet",
    "SteinerArborescence",
    "SteinerTree",
    "Symmetry",
    "TwoEdgeBranchVertices",
    "Variable",
    "Verdict",
    "Verification",
    "VertexSeparator",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "certificate",
    "check",
    "connected",
    "exactly",
    "induces_connected",
    "no_limits",
    "read_certificate",
    "read_graph",
    "read_polytope",
    "total",
    "verify",
    "weighs_at_most",
    "within_hops",
    "write_certificate",
    "write_polytope",
]
