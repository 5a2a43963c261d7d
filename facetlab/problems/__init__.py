"""The problems, in one file each."""

from typing import Any

from facetlab.models.front_end import FrontEnd
from facetlab.models.parts import defined_under
from facetlab.problems.arborescence import Arborescence
from facetlab.problems.atsp import ATSP
from facetlab.problems.base import Problem as Problem
from facetlab.problems.connected_subgraph import ConnectedSubgraph
from facetlab.problems.cut import Cut
from facetlab.problems.directed_connected_subgraph import DirectedConnectedSubgraph
from facetlab.problems.flow_set import FlowSet
from facetlab.problems.generalized_branch_vertices import GeneralizedBranchVertices
from facetlab.problems.hop_constrained import HopConstrained
from facetlab.problems.integer_program import IntegerProgram
from facetlab.problems.k_edge_connected import KEdgeConnected
from facetlab.problems.k_node_connected import KNodeConnected
from facetlab.problems.knapsack import Knapsack
from facetlab.problems.linear_ordering import LinearOrdering
from facetlab.problems.lot_sizing import LotSizing
from facetlab.problems.matching import Matching
from facetlab.problems.mixing import MixingSet
from facetlab.problems.perfect_matching import PerfectMatching
from facetlab.problems.spanning_tree import SpanningTree
from facetlab.problems.stable_set import StableSet
from facetlab.problems.steiner_arborescence import SteinerArborescence
from facetlab.problems.steiner_tree import SteinerTree
from facetlab.problems.tsp import TSP
from facetlab.problems.two_edge_branch_vertices import TwoEdgeBranchVertices
from facetlab.problems.vertex_separator import VertexSeparator

# These come first in lists. A problem that is not named here is found all the same, and follows them.
_FIRST: list[type[FrontEnd]] = [
    VertexSeparator,
    KEdgeConnected,
    KNodeConnected,
    HopConstrained,
    SpanningTree,
    GeneralizedBranchVertices,
    TwoEdgeBranchVertices,
    ConnectedSubgraph,
    DirectedConnectedSubgraph,
    Arborescence,
    SteinerTree,
    SteinerArborescence,
    TSP,
    ATSP,
    Cut,
    LinearOrdering,
    StableSet,
    Matching,
    PerfectMatching,
    Knapsack,
    LotSizing,
    FlowSet,
    MixingSet,
]
# Other modules import it while the folder is read
PROBLEMS: dict[str, type[Any]] = {kind.name: kind for kind in _FIRST}
PROBLEMS |= {
    kind.name: kind
    for kind in defined_under(__name__, FrontEnd)
    if kind is not IntegerProgram  # it comes from a file, and not by name
}
