"""Reductions for Steiner trees and arborescences with costs that are not negative."""

from fractions import Fraction
from itertools import chain
from math import inf
from typing import Any, Self

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Expression
from facetlab.inequalities.steiner_arborescence import DirectedCut
from facetlab.problems import SteinerArborescence, SteinerTree
from facetlab.solver.formulations.steiner_arborescence import dcut_balanced
from facetlab.solver.formulations.steiner_tree import bdcut_balanced
from facetlab.solver.heuristics.steiner_tree import join_terminals
from facetlab.solver.reductions.base import Reduced, Shrinking, common_denominator, reduction
from facetlab.solver.reductions.dual_ascent import Digraph, dual_ascent
from facetlab.solver.trees import Stop

_STARTS = 5


class SteinerGraph(Shrinking):
    """Each edge or arc has a ``cost`` and stands for its ``members``. Those `fixed` cost `paid`."""

    def __init__(self, graph: nx.Graph, terminals: set[int], root: int) -> None:
        super().__init__(graph)
        self.terminals, self.root = terminals, root
        self.fixed: tuple[Any, ...] = ()
        self.paid = 0

    def restricted(self, nodes: list[int]) -> Self:
        part = type(self)(self.graph.subgraph(nodes).copy(), set(self.terminals), self.root)
        part.fixed, part.paid = self.fixed, self.paid
        return part

    def link(self, u: int, v: int, cost: int, members: tuple[Any, ...]) -> None:
        """Add an edge, unless it is a loop or a cheaper one is there."""
        if u != v and cost < self.graph[u].get(v, {"cost": inf})["cost"]:
            self.graph.add_edge(u, v, cost=cost, members=members)

    def take(self, u: int, t: int) -> None:
        """Fix the edge from u to the terminal t, and contract t into u."""
        self.paid += self.graph[u][t]["cost"]
        self.fixed += self.graph[u][t]["members"]
        for w, data in list(self.graph[t].items()):
            self.link(u, w, **data)
        self.graph.remove_node(t)
        self.terminals.remove(t)
        self.terminals.add(u)
        self.root = u if t == self.root else self.root

    def simplify(self) -> None:
        graph, size = self.graph, None
        while graph and size != (size := len(graph)):
            # Keep what the root reaches. If it misses a terminal, no solution is left.
            reached = (
                {self.root, *nx.descendants(graph, self.root)} if self.root in graph else set()
            )
            graph.remove_nodes_from(
                graph.nodes - reached if self.terminals <= reached else [*graph]
            )

            # Apply the degree tests. With one terminal left, the fixed edges are a solution.
            for v in list(graph):
                if v not in self.terminals:
                    self.bypass(v)
                elif len(self.terminals) > 1:
                    self.contract(v)
            if graph and len(self.terminals) == 1:
                self.offer(self.paid, self.fixed)
                graph.clear()

    def _entering(self, v: int) -> Any:
        return self.graph.pred[v] if self.graph.is_directed() else self.graph[v]

    def bypass(self, v: int) -> None:
        """A node that is no terminal goes if it has at most two neighbours, or leads nowhere."""
        entering, leaving = self._entering(v), self.graph[v]
        if not leaving or len({*entering, *leaving}) <= 2:
            for u, first in list(entering.items()):
                for w, last in list(leaving.items()):
                    self.link(
                        u, w, first["cost"] + last["cost"], first["members"] + last["members"]
                    )
            self.graph.remove_node(v)

    def contract(self, t: int) -> None:
        """A terminal takes its only way in or, among edges, a cheapest one to another terminal."""
        entering, directed = self._entering(t), self.graph.is_directed()
        if entering and not (directed and t == self.root):
            u = min(entering, key=lambda u: (entering[u]["cost"], u not in self.terminals))
            if len(entering) == 1 or (u in self.terminals and not directed):
                self.take(u, t)

    def bottleneck_tests(self, stop: Stop) -> None:
        """An edge goes if it costs more than each stretch between terminals on some detour.

        This is the test of Duin and Volgenant (1989), with detours by way of the nearest terminals.
        """
        if self.graph.is_directed() or not self.graph or len(self.terminals) > 2000:
            return

        # Give each node its nearest terminal as its base.
        near, paths = nx.multi_source_dijkstra(self.graph, self.terminals, weight="cost")
        place = {t: i for i, t in enumerate(self.terminals)}
        base = {v: place[path[0]] for v, path in paths.items()}
        edges = list(self.graph.edges(data="cost"))

        # Kruskal's algorithm on the links between bases gives the longest stretch between any two.
        widest, part = np.zeros((len(place),) * 2, object), np.arange(len(place))
        for length, i, j in sorted((near[u] + c + near[v], base[u], base[v]) for u, v, c in edges):
            if part[i] != part[j]:
                left, right = part == part[i], part == part[j]
                widest[np.ix_(left, right)] = widest[np.ix_(right, left)] = length
                part[right] = part[i]
        self.graph.remove_edges_from(
            (u, v) for u, v, c in edges if c > max(near[u], near[v], widest[base[u], base[v]])
        )

    def construct(self) -> None:
        starts = [self.root] if self.graph.is_directed() else sorted(self.terminals)[:_STARTS]
        for start in starts:
            if (edges := join_terminals(self.graph, self.terminals, start)) is not None:
                data = [self.graph.edges[edge] for edge in edges]
                members = chain(self.fixed, *(edge["members"] for edge in data))
                self.offer(self.paid + sum(edge["cost"] for edge in data), members)

    def arborescence(self, turn: int) -> tuple[Digraph, int]:
        """Among edges any terminal may be the root, and each gives other reduced costs."""
        (tails, heads), place = self.arcs(), {v: i for i, v in enumerate(self.graph)}
        costs = np.resize(
            np.array([c for *_, c in self.graph.edges(data="cost")], float), len(tails)
        )
        if not self.graph.is_directed():
            busiest = sorted(self.terminals, key=lambda t: (-len(self.graph[t]), t))
            self.root = busiest[turn % len(busiest)]
        terminals = [place[t] for t in self.terminals - {self.root}]
        return Digraph(len(place), tails, heads, costs, place[self.root], terminals), self.paid


@reduction(SteinerTree, SteinerArborescence, chooses=True)
def presolve(problem: SteinerTree, costs: Expression, stop: Stop) -> Reduced:
    """What is left is for directed cuts with flow balance, starting from those of dual ascent."""
    scale, place = common_denominator(costs.terms.values()), problem.place
    if scale > 10**100 or min(costs.terms.values(), default=0) < 0:
        return Reduced(problem, costs)

    # Shrink a copy of the graph that has whole costs, and places for its nodes.
    graph = nx.empty_graph(len(place), type(problem.graph))
    for (u, v), x in problem.x.variables.items():
        graph.add_edge(place[u], place[v], cost=int(scale * costs.terms.get(x, 0)), members=(x,))
    work = SteinerGraph(graph, {place[t] for t in problem.terminals}, place[problem.root])
    work.shrink(stop)
    best = None if work.best is None else frozenset(work.best)
    if not graph:
        return Reduced(None, costs, best=best)

    # The rest is a smaller problem of the same kind, and the fixed edges are a constant in it.
    nodes, cuts = list(graph), dual_ascent(work.arborescence(0)[0], record=True).cuts
    kind = SteinerArborescence if problem.directed else SteinerTree
    rest = kind(graph, work.terminals, work.root)
    data = {x: graph.edges[edge] for edge, x in rest.x.variables.items()}
    terms = {x: Fraction(data[x]["cost"], scale) for x in data}
    left = Expression(terms, costs.constant + Fraction(work.paid, scale))
    formulation = dcut_balanced(rest, left) if rest.directed else bdcut_balanced(rest, left)
    first = (DirectedCut(formulation.problem, frozenset(nodes[i] for i in cut)) for cut in cuts)
    return Reduced(
        rest,
        left,
        lambda ones: frozenset(chain(work.fixed, *(data[x]["members"] for x in ones))),
        best,
        float(costs.constant) + work.bound / scale,
        formulation.with_rows(member.inequality() for member in first),
    )
