"""The families of Mahjoub (2017), chapter 2: those of edge connectivity k - |Z|, on G - Z."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import Parts, is_series_parallel, quotient, subsets
from facetlab.inequalities.base import Edges, Nodes, require
from facetlab.inequalities.k_edge_connected import EdgeCut, FPartition, Partition, SPPartition
from facetlab.inequalities.partitions import ANY, SOME, PartitionFamily, half_up
from facetlab.models.graphs import Node
from facetlab.problems import KNodeConnected

PAPER = "Mahjoub 2017"


class NodeCut(EdgeCut):
    """x(δ(W)) ≥ k - |Z| in G - Z, for 1 ≤ |Z| < k."""

    name, citation, problems, deletes = "node-cut", f"{PAPER}, (2.4)", (KNodeConnected,), SOME


class TightestNodeCut(NodeCut):
    """The members with |Z| = k - 1, which are (2.6)."""

    def validate(self) -> None:
        require(self.k == 1, "k - 1 deleted nodes")
        super().validate()


class NodePartition(Partition):
    """The partition inequality of connectivity k - |Z| in G - Z."""

    name, citation = "node-partition", f"{PAPER}, (2.8); Baïou et al. 2000, section 8"
    problems, deletes = (KNodeConnected,), ANY


class SPNodePartition(SPPartition):
    """The SP-partition inequality of an odd connectivity k - |Z| in G - Z."""

    name, citation = "sp-node-partition", f"{PAPER}, (2.10)"
    problems, deletes = (KNodeConnected,), ANY

    def validate(self) -> None:
        require(self.k % 2, "an odd k - |Z|")
        super().validate()


class LiftedSPNodePartition(PartitionFamily):
    """An SP-node-partition but for the `added` edges, which weigh the distance of their ends."""

    name, citation = "lifted-sp-node-partition", f"{PAPER}, (2.11)"
    problems, deletes = (KNodeConnected,), ANY
    added: Edges = frozenset()

    def skeleton(self) -> nx.Graph:
        """The parts, contracted, without the added edges."""
        return quotient((edge for edge in self.crossing if edge not in self.added), self.parts)

    def validate(self) -> None:
        super().validate()
        require(self.added and self.added.issubset(self.crossing), "added edges between the parts")
        skeleton = self.skeleton()
        fits = is_series_parallel(skeleton) and nx.is_connected(skeleton)
        require(fits, "parts that contract to a connected series-parallel graph")

    def inequality(self) -> Inequality:
        distance = dict(nx.all_pairs_shortest_path_length(self.skeleton()))
        part = {v: i for i, nodes in enumerate(self.parts) for v in nodes}
        lhs = total(distance[part[u]][part[v]] * self.problem.x[u, v] for u, v in self.crossing)
        return lhs >= half_up(self.k) * len(self.parts) - 1

    @classmethod
    def extras(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> Iterable[Any]:
        """All edges between two parts are added or none is: a parallel edge weighs 1 anyway."""
        pairs, p = list(quotient(problem.edges, parts).edges), len(parts)
        for gone in subsets(pairs, max(1, len(pairs) - (2 * p - 3)), len(pairs) - (p - 1)):
            yield ([edge for i, j in gone for edge in problem.between(parts[i], parts[j])],)


class FNodePartition(FPartition):
    """x(δ(V0,…,Vp) - F) ≥ ⌈(Σ (k - |Zi|) - |F|)/2⌉ in G - Z, where Zi = Z ∩ N(Vi)."""

    name, citation = "f-node-partition", f"{PAPER}, (2.12)"
    problems, deletes = (KNodeConnected,), ANY

    @classmethod
    def most_deleted(cls, problem: Any) -> int:
        return len(problem.nodes)  # only each Zi is bounded

    def validate(self) -> None:
        super().validate()
        near = self.near(self.problem, self.parts, self.deleted)
        require(all(len(Z) < self.problem.k for Z in near), "fewer than k deleted nodes at a part")
        require(self.deleted == frozenset().union(*near), "each deleted node next to some Vi")

    @staticmethod
    def near(problem: Any, parts: Parts[Node], deleted: Nodes) -> list[frozenset[Node]]:
        """Z1,…,Zp."""
        graph = problem.graph
        return [frozenset(z for z in deleted if not V.isdisjoint(graph[z])) for V in parts[1:]]

    @classmethod
    def demand(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> int:
        return sum(problem.k - len(Z) for Z in cls.near(problem, parts, deleted))
