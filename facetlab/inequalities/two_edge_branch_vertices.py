"""The families of Laureana (2019), chapter 5. Its cuts (5.2) are those of edge connectivity."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Edges, Family, Nodes, OneNode, require
from facetlab.inequalities.generalized_branch_vertices import AtEdges, AtNode
from facetlab.models.graphs import Node
from facetlab.problems import Problem, TwoEdgeBranchVertices

PAPER = "Laureana 2019"


def blocks_without(graph: nx.Graph, v: Node) -> dict[frozenset[Node], int]:
    """The components of G - v without its bridges, each with the number of bridges at it."""
    rest = nx.Graph(graph.subgraph(u for u in graph if u != v))
    bridges = list(nx.bridges(rest))
    rest.remove_edges_from(bridges)
    ends = Counter(u for bridge in bridges for u in bridge)
    return {frozenset(C): sum(ends[u] for u in C) for C in nx.connected_components(rest)}


def branching_neighbours(graph: nx.Graph, v: Node) -> set[Node]:
    """The other ends of δ_b(v): the neighbours in components with two bridges or more."""
    return {
        u
        for C, bridges in blocks_without(graph, v).items()
        if bridges >= 2
        for u in C & graph[v].keys()
    }


def always_branching(graph: nx.Graph) -> set[Node]:
    """BR(G): the cut nodes, and those without which some component has three bridges."""
    forked = {v for v in graph if max(blocks_without(graph, v).values(), default=0) >= 3}
    return forked.union(nx.articulation_points(graph))


class Branch(AtNode):
    """x(δ(v)) - 2 ≤ (d(v) - 2) y_v."""

    name, citation, problems = "branch", f"{PAPER}, (5.3)", (TwoEdgeBranchVertices,)

    def inequality(self) -> Inequality:
        S = self.counted()
        return self.problem.x(S) - 2 <= (len(S) - 2) * self.problem.y[self.node]


class BranchSubset(AtEdges, Branch):
    """x(S) - 2 ≤ (|S| - 2) y_v for three or more edges S at v."""

    name, citation = "branch-subset", f"{PAPER}, (5.7)"


class LeafComponent(AtNode):
    """x([v,C]) ≥ 1 for a component C of G - v that hangs on one bridge."""

    name, citation, problems = "leaf-component", f"{PAPER}, (5.6)", (TwoEdgeBranchVertices,)
    component: Nodes

    def validate(self) -> None:
        bridges = blocks_without(self.problem.graph, self.node).get(self.component)
        require(bridges == 1, "a 2-edge-connected component of G - v with one bridge")

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.between({self.node}, self.component)) >= 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        for v in problem.nodes:
            yield from ((v, C) for C, n in blocks_without(problem.graph, v).items() if n == 1)


class BranchingEdge(AtNode):
    """y_v ≥ x_uv for an edge of δ_b(v)."""

    name, citation = "branching-edge", f"{PAPER}, Lemma 5.2.4"
    problems = (TwoEdgeBranchVertices,)
    neighbour: OneNode

    def validate(self) -> None:
        branching = branching_neighbours(self.problem.graph, self.node)
        require(self.neighbour in branching, "a neighbour in a component of G - v with two bridges")

    def inequality(self) -> Inequality:
        return self.problem.y[self.node] >= self.problem.x[self.node, self.neighbour]

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        for v in problem.nodes:
            yield from ((v, u) for u in problem.ordered(branching_neighbours(problem.graph, v)))


class BranchSubgraph(Family):
    """y(S) ≥ x(T) - |S| + 1 for edges T that give each node of a proper subset S degree 2 or 3."""

    name, citation, problems = "branch-subgraph", f"{PAPER}, (5.8)", (TwoEdgeBranchVertices,)
    edges: Edges

    @property
    def degrees(self) -> Counter[Node]:
        return Counter(v for edge in self.edges for v in edge)

    def validate(self) -> None:
        require(self.edges and set(self.degrees.values()) <= {2, 3}, "degrees of 2 and 3")
        require(len(self.degrees) < len(self.problem.nodes), "a node outside")

    def inequality(self) -> Inequality:
        p, S = self.problem, self.problem.ordered(self.degrees)
        return p.y(S) >= p.x(edge for edge in p.edges if edge in self.edges) - len(S) + 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        for S in subsets(problem.nodes, 3, len(problem.nodes) - 1):
            for T in subsets(problem.E(S), len(S), 3 * len(S) // 2):
                degrees = Counter(v for edge in T for v in edge)
                if all(degrees[v] in (2, 3) for v in S):
                    yield (T,)


class BranchInduced(BranchSubgraph):
    """The case T = E(S), with exactly two nodes of degree 3."""

    name, citation = "branch-induced", f"{PAPER}, (5.9)"

    def validate(self) -> None:
        super().validate()
        require(self.edges == set(self.problem.E(self.degrees)), "all the edges among its nodes")
        require(len(self.edges) == len(self.degrees) + 1, "exactly two nodes of degree 3")

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        spanned = ((S, problem.E(S)) for S in subsets(problem.nodes, 4))
        return ((T,) for S, T in spanned if {v for edge in T for v in edge} == S)
