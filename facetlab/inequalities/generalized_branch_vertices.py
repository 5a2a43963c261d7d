"""The families of Laureana (2019), chapter 4."""

from collections.abc import Iterable
from itertools import product
from typing import Any, ClassVar

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Edges, Family, Nodes, OneNode, Problems, require
from facetlab.problems import GeneralizedBranchVertices, Problem

PAPER = "Laureana 2019"


class GeneralizedSubtour(Family):
    """x(E(S)) ≤ y(S) - 1 for a proper subset S that holds a cluster."""

    name, citation = "generalized-subtour", f"{PAPER}, (4.4)"
    problems = (GeneralizedBranchVertices,)
    nodes: Nodes

    def validate(self) -> None:
        require(2 <= len(self.nodes) < len(self.problem.nodes), "two or more nodes, but not all")
        require(any(cluster <= self.nodes for cluster in self.problem.clusters), "a whole cluster")

    def inequality(self) -> Inequality:
        p = self.problem
        return p.x(p.E(self.nodes)) <= p.y(p.ordered(self.nodes)) - 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((S,) for S in subsets(problem.nodes, 2))


class AtNode(Family):
    """A family whose witness starts with a node."""

    problems: ClassVar[Problems] = (GeneralizedBranchVertices,)
    node: OneNode

    @property
    def star(self) -> list[Any]:
        """δ(v)."""
        return [self.problem.edge((self.node, u)) for u in self.problem.graph[self.node]]

    def counted(self) -> list[Any]:
        """The edges on the left."""
        return self.star

    @classmethod
    def candidates(cls, problem: Any) -> Iterable[Any]:
        return ((v,) for v in problem.nodes)


class AtEdges(AtNode):
    """A family that counts only three or more `edges` at its node."""

    edges: Edges

    def counted(self) -> list[Any]:
        return [edge for edge in self.star if edge in self.edges]

    def validate(self) -> None:
        require(len(self.counted()) == len(self.edges) >= 3, "three or more edges at the node")

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((v, H) for v in problem.nodes for H in subsets(problem.delta({v}), 3))


class NodeToCluster(AtNode):
    """x(E(v : Vi)) ≤ y_v for a node outside Vi that is not alone in its cluster."""

    name, citation = "node-to-cluster", f"{PAPER}, (4.10)"
    cluster: Nodes

    def validate(self) -> None:
        clusters = self.problem.clusters
        require(self.cluster in clusters and self.node not in self.cluster, "another cluster")
        require({self.node} not in clusters, "a node that is not alone in its cluster")

    def inequality(self) -> Inequality:
        p = self.problem
        return p.x(p.between({self.node}, self.cluster)) <= p.y[self.node]

    @classmethod
    def candidates(cls, problem: GeneralizedBranchVertices) -> Iterable[Any]:
        return product(problem.nodes, problem.clusters)


class SelectedDegree(AtNode):
    """x(δ(v)) ≥ y_v, if there are two clusters or more."""

    name, citation = "selected-degree", f"{PAPER}, (4.11)"

    def validate(self) -> None:
        require(len(self.problem.clusters) >= 2, "two or more clusters")

    def inequality(self) -> Inequality:
        return self.problem.x(self.star) >= self.problem.y[self.node]


class GeneralizedBranch(AtNode):
    """x(δ(v)) - 2 y_v ≤ (d(v) - 2) z_v, for a node of degree at least 2."""

    name, citation = "generalized-branch", f"{PAPER}, (4.5)"

    def validate(self) -> None:
        require(len(self.star) >= 2, "a node of degree at least 2")

    def inequality(self) -> Inequality:
        p, v, H = self.problem, self.node, self.counted()
        return p.x(H) - 2 * p.y[v] <= (len(H) - 2) * p.z[v]


class GeneralizedBranchSubset(AtEdges, GeneralizedBranch):
    """x(H) - 2 y_v ≤ (|H| - 2) z_v for three or more edges H at v."""

    name, citation = "generalized-branch-subset", f"{PAPER}, (4.13)"


class TrueBranch(AtNode):
    """2 z_v ≤ x(δ(v)) - y_v. It is not valid: it removes the points that flag v without need."""

    name, citation, sound = "true-branch", f"{PAPER}, (4.9)", False

    def inequality(self) -> Inequality:
        p, v = self.problem, self.node
        return 2 * p.z[v] <= p.x(self.star) - p.y[v]
