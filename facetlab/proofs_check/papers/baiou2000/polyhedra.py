"""Baïou, Barahona and Mahjoub (2000), sections 2 and 8."""

from collections.abc import Callable, Iterator
from itertools import product

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import is_series_parallel
from facetlab.inequalities.k_edge_connected import EdgeCut, FPartition, Partition, SPPartition
from facetlab.inequalities.k_node_connected import NodePartition
from facetlab.inequalities.partitions import half_up
from facetlab.models.instances import described
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import TSP, KEdgeConnected, SpanningTree
from facetlab.proofs_check.conjectures.assertions import describes, valid
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, complete_graphs
from facetlab.proofs_check.papers.baiou2000 import CITATION
from facetlab.proofs_check.papers.constructions import connectivities
from facetlab.proofs_check.papers.paper import lower_bounds
from facetlab.solver.relaxation import Relaxation

PAPER = CITATION.continued()
claim = PAPER.claim


def with_copies(problem: KEdgeConnected) -> Polytope:
    """P_k(G), in which an edge may be used several times. More than k copies never help."""
    k = problem.k
    cuts = np.array(
        [described(problem).row(cut.inequality())[1:] for cut in EdgeCut.members(problem)]
    )
    points = np.array(list(product(range(k + 1), repeat=len(problem.edges))))
    slack = points @ cuts.T - k
    minimal = (((slack == 0) @ cuts > 0) | (points == 0)).all(axis=1)
    return Polytope(points[(slack >= 0).all(axis=1) & minimal].tolist(), space=problem).dominant()


def connected_partitions(problem: KEdgeConnected) -> Iterator[SPPartition | Inequality]:
    """(8.10): each part induces a connected graph. The family stops at series-parallel quotients."""
    for member in Partition.members(problem):
        if all(nx.is_connected(problem.graph.subgraph(part)) for part in member.parts):
            row = problem.x(member.crossing) >= half_up(problem.k) * len(member.parts) - 1
            yield next(SPPartition.among(problem, [(member.parts,)]), row)


def for_k(*values: int) -> Callable[[nx.Graph], list[KEdgeConnected]]:
    return lambda graph: [KEdgeConnected(graph, k) for k in values]


claim(
    "eq-2.1",
    "The partition inequalities and x >= 0 describe the dominant of the spanning tree polytope.",
    describes(Partition, lower_bounds, polyhedron=lambda p: p.polytope(symmetry=False).dominant()),
    instances=SpanningTree,
    graphs=Graphs(6, min_nodes=2, connected=True, max_edges=11),
    quoted="Nash-Williams (1961) and Tutte (1961)",
)
claim(
    "eq-2.3-2.6",
    "The extended formulation of Jünger and Pulleyblank projects onto (2.1) and (2.2).",
    describes(
        Partition,
        lower_bounds,
        polyhedron=lambda p: Relaxation(p, "junger-pulleyblank").projection(),
    ),
    instances=SpanningTree,
    graphs=Graphs(6, min_nodes=2, connected=True, max_edges=9),
    quoted="Jünger and Pulleyblank (1995)",
)
claim(
    "eq-8.3",
    "F-partition inequalities are valid for 2-edge-connected subgraphs and for tours.",
    valid(FPartition.representatives),
    instances=lambda graph: [KEdgeConnected(graph, 2), TSP(graph)],
    graphs=complete_graphs(7),
    reading="Complete graphs suffice: a subgraph's polytope is a face of theirs.",
    quoted="Mahjoub (1994)",
)
claim(
    "eq-8.7",
    "x(δ(V1,...,Vp)) >= ⌈kp/2⌉ is valid for k-edge-connected subgraphs, k > 1.",
    valid(Partition.representatives),
    instances=lambda graph: for_k(*range(1, len(graph)))(graph),
    assumes={"k > 1": lambda p: p.k > 1},
    superfluous={"k > 1": "For k = 1 it follows from (2.1), since p - 1 >= ⌈p/2⌉."},
    graphs=complete_graphs(7),
    quoted="Grötschel et al. (1992)",
)
claim(
    "eq-8.10",
    "On series-parallel graphs, (8.8)-(8.10) describe the k-edge-connected polyhedron, for all k.",
    describes(EdgeCut, lower_bounds, connected_partitions, polyhedron=with_copies),
    instances=lambda graph: for_k(*range(1, 6 if graph.size() < 7 else 4))(graph),
    graphs=Graphs(6, min_nodes=2, connected=True, max_edges=7),
    assumes={"G is series-parallel": lambda p: is_series_parallel(p.graph)},
    quoted="Didi Biha and Mahjoub (1996)",
    reading="An edge may be used several times, as in the paragraph's opening, since no upper bound "
    "is listed. k runs from 1 to 5, or to 3 from 7 edges on.",
)
claim(
    "sec-8:node-partition",
    "The partition inequalities of G - Z are valid for k-node-connected subgraphs.",
    valid(NodePartition.representatives),
    instances=connectivities,
    graphs=complete_graphs(7),
    quoted="Grötschel et al. (1992b)",
)
