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
from facetlab.inequalities import FAMILIES, families_of
from facetlab.inequalities.base import Edges, Family, Nodes, NodeSets, OneNode, Path, Paths, require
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
from facetlab.proofs_check.claims import Counterexample, Report
from facetlab.proofs_check.classify import Classification, classify
from facetlab.proofs_check.search import audit
from facetlab.proofs_check.verdict import Verdict
from facetlab.proofs_check.verify import Verification, verify

__all__ = [
    "ATSP",
    "FAMILIES",
    "TSP",
    "Classification",
    "ConnectedSubgraph",
    "Counterexample",
    "Cut",
    "Edges",
    "Expression",
    "FacetClass",
    "FacetlabError",
    "Family",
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
    "NodeSets",
    "Nodes",
    "OneNode",
    "Path",
    "Paths",
    "PerfectMatching",
    "Polytope",
    "Problem",
    "Report",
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
    "audit",
    "certificate",
    "check",
    "classify",
    "connected",
    "exactly",
    "families_of",
    "induces_connected",
    "no_limits",
    "read_certificate",
    "read_graph",
    "read_polytope",
    "require",
    "total",
    "verify",
    "weighs_at_most",
    "within_hops",
    "write_certificate",
    "write_polytope",
]
