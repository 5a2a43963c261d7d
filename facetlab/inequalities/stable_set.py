"""The classical families of the stable set polytope."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import cycles
from facetlab.inequalities.base import (
    Family,
    Nodes,
    OneNode,
    Path,
    is_clique,
    require,
    require_cycle,
)
from facetlab.problems import Problem, StableSet


class Clique(Family):
    """x(K) ≤ 1 for a clique K."""

    name, citation, problems = "clique", "Padberg 1973", (StableSet,)
    nodes: Nodes

    def validate(self) -> None:
        require(len(self.nodes) >= 2 and is_clique(self.problem, self.nodes), "a clique")

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.ordered(self.nodes)) <= 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((K,) for K in nx.enumerate_all_cliques(problem.graph))


class StableEdge(Clique):
    """x_u + x_v ≤ 1 for an edge."""

    name, citation = "edge", ""

    def validate(self) -> None:
        require(len(self.nodes) == 2 and self.problem.graph.has_edge(*self.nodes), "an edge")

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((edge,) for edge in problem.edges)


class OddCycle(Family):
    """x(C) ≤ (|C| - 1)/2 for an odd cycle C."""

    name, citation, problems = "odd-cycle", "Padberg 1973", (StableSet,)
    cycle: Path

    def validate(self) -> None:
        require_cycle(self.problem, self.cycle)
        require(len(self.cycle) % 2, "an odd cycle")

    def inequality(self) -> Inequality:
        return self.problem.x(self.cycle) <= len(self.cycle) // 2

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((cycle,) for cycle in cycles(problem.graph))


class OddHole(OddCycle):
    """An odd cycle of five or more nodes without a chord."""

    name = "odd-hole"

    def validate(self) -> None:
        super().validate()
        chordless = len(self.problem.E(self.cycle)) == len(self.cycle)
        require(len(self.cycle) >= 5 and chordless, "five or more nodes and no chord")

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((cycle,) for cycle in nx.chordless_cycles(problem.graph))


class OddWheel(OddCycle):
    """x(C) + r x_h ≤ r for an odd cycle C of 2r + 1 nodes, all adjacent to the hub h."""

    name, citation = "odd-wheel", "Grötschel, Lovász and Schrijver 1988"
    hub: OneNode

    def validate(self) -> None:
        super().validate()
        require(set(self.cycle) <= self.problem.graph[self.hub].keys(), "a hub next to each node")

    def inequality(self) -> Inequality:
        rim = super().inequality()
        return rim.lhs + rim.rhs * self.problem.x[self.hub] <= rim.rhs

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        graph = problem.graph
        return ((cycle, hub) for hub in graph for cycle in cycles(graph, graph[hub]))
