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
from facetlab.problems.random_instances import (
    random_clustered,
    random_demands,
    random_non_hamiltonian,
    random_separator,
)
from facetlab.proofs_check.certificates import certificate
from facetlab.proofs_check.check import check
from facetlab.proofs_check.claims import Counterexample, Report
from facetlab.proofs_check.classify import Classification, classify
from facetlab.proofs_check.search import audit
from facetlab.proofs_check.verdict import Verdict
from facetlab.proofs_check.verify import Verification, verify
from facetlab.separation import Separation, separate
from facetlab.separation.base import Point, Separator, Violated, separator
from facetlab.separation.k_edge_connected import f_partitions_for
from facetlab.separation.partitions import (
    k_cut_bound,
    partition_ratio,
    strength,
    violated_partition,
)
from facetlab.solver.results import Result
from facetlab.solver.solve import solve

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
    "Point",
    "Polytope",
    "Problem",
    "Report",
    "Result",
    "Separation",
    "Separator",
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
    "Violated",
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
    "f_partitions_for",
    "families_of",
    "induces_connected",
    "k_cut_bound",
    "no_limits",
    "partition_ratio",
    "random_clustered",
    "random_demands",
    "random_non_hamiltonian",
    "random_separator",
    "read_certificate",
    "read_graph",
    "read_polytope",
    "require",
    "separate",
    "separator",
    "solve",
    "strength",
    "total",
    "verify",
    "violated_partition",
    "weighs_at_most",
    "within_hops",
    "write_certificate",
    "write_polytope",
]
