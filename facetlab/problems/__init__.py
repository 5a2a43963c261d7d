"""The problems, in one file each."""

from facetlab.problems.arborescence import Arborescence
from facetlab.problems.atsp import ATSP
from facetlab.problems.base import Problem
from facetlab.problems.connected_subgraph import ConnectedSubgraph
from facetlab.problems.cut import Cut
from facetlab.problems.directed_connected_subgraph import DirectedConnectedSubgraph
from facetlab.problems.generalized_branch_vertices import GeneralizedBranchVertices
from facetlab.problems.hop_constrained import HopConstrained
from facetlab.problems.integer_program import IntegerProgram as IntegerProgram
from facetlab.problems.k_edge_connected import KEdgeConnected
from facetlab.problems.k_node_connected import KNodeConnected
from facetlab.problems.knapsack import Knapsack
from facetlab.problems.linear_ordering import LinearOrdering
from facetlab.problems.matching import Matching
from facetlab.problems.perfect_matching import PerfectMatching
from facetlab.problems.spanning_tree import SpanningTree
from facetlab.problems.stable_set import StableSet
from facetlab.problems.steiner_arborescence import SteinerArborescence
from facetlab.problems.steiner_tree import SteinerTree
from facetlab.problems.tsp import TSP
from facetlab.problems.two_edge_branch_vertices import TwoEdgeBranchVertices
from facetlab.problems.vertex_separator import VertexSeparator

_ALL: list[type[Problem]] = [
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
]
PROBLEMS = {kind.name: kind for kind in _ALL}
