"""Reductions for maximum-weight connected subgraphs (Rehfeldt et al. 2020, section 4)."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, Self

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.inequalities.arborescence import ArborescenceCut
from facetlab.problems import ConnectedSubgraph
from facetlab.solver.formulations.base import Formulation
from facetlab.solver.formulations.connected_subgraph import esa_plus_balanced, rsa_balanced
from facetlab.solver.heuristics.connected_subgraph import grow
from facetlab.solver.reductions.base import Reduced, Shrinking, common_denominator, reduction
from facetlab.solver.reductions.bottlenecks import edge_test, node_test
from facetlab.solver.reductions.dual_ascent import Digraph, dual_ascent
from facetlab.solver.trees import Stop

_STARTS, _TESTED_DEGREE, _STEPS = 5, 5, 20


class WeightedGraph(Shrinking):
    """Each node has a weight `p` and stands for its `members`. Costs are negated weights.

    Any step may make or destroy a single node that is optimal, so each is offered as it arises.
    """

    def __init__(self, graph: nx.Graph, p: dict[int, int], members: dict[int, Any]) -> None:
        super().__init__(graph)
        self.p, self.members = p, members
        self.offer(0, ())
        for v in graph:
            self.offer(-p[v], members[v])

    def restricted(self, nodes: list[int]) -> Self:
        kept, graph = set(nodes), nx.empty_graph(nodes)
        graph.add_edges_from((u, v) for u in nodes for v in self.graph[u] if v in kept)
        return type(self)(graph, dict(self.p), dict(self.members))

    def merge(self, u: int, v: int) -> None:
        """Contract v into its neighbour u."""
        self.graph.add_edges_from((u, w) for w in self.graph[v] if w != u)
        self.graph.remove_node(v)
        self.p[u] += self.p[v]
        self.members[u] += self.members[v]
        self.offer(-self.p[u], self.members[u])

    def simplify(self) -> None:
        size = None
        while size != (size := len(self.graph)):
            self.contract_positive()
            self.low_degrees()
            self.drop_dominated()

    def contract_positive(self) -> None:
        """Adjacent nodes that weigh at least 0 go together."""
        gaining = self.graph.subgraph(v for v in self.graph if self.p[v] >= 0)
        for part in list(nx.connected_components(gaining)):
            hub = min(part)
            for _, v in list(nx.bfs_edges(self.graph.subgraph(part), hub)) if len(part) > 1 else ():
                self.merge(hub, v)

    def low_degrees(self) -> None:
        """A leaf goes, into its neighbour if it is positive. A chain of costly nodes becomes one."""
        graph, p, pending = self.graph, self.p, list(self.graph)
        while pending:
            if (v := pending.pop()) not in graph or len(graph[v]) > 2:
                continue
            around = list(graph[v])
            links = [u for u in around if p[u] <= 0 and len(graph[u]) == 2]
            if len(around) == 1 and p[v] > 0:
                self.merge(around[0], v)
            elif len(around) <= 1:
                graph.remove_node(v)
            elif p[v] <= 0 and links:
                self.merge(links[0], v)
            else:
                continue
            pending += around

    def drop_dominated(self) -> None:
        """A costly node goes if one that is no lighter has all its other neighbours."""
        graph, p = self.graph, self.p
        near = {v: {v, *graph[v]} for v in graph}
        for v in [v for v in graph if p[v] <= 0]:
            needed = near[v] - {v}
            rivals = near[min(needed, key=lambda u: len(near[u]), default=v)]
            if any(p[u] >= p[v] and u != v and needed <= near[u] for u in rivals):
                graph.remove_node(v)
                for u in needed:
                    near[u].remove(v)

    def bottleneck_tests(self, stop: Stop) -> None:
        graph, p = self.graph, self.p
        for v in [v for v in graph if p[v] < 0 and len(graph[v]) <= _TESTED_DEGREE]:
            for w in list(graph[v]) if not stop() else ():
                few = len(graph[v]) + len(graph[w]) - 2 <= _TESTED_DEGREE
                if node_test(graph, p, v, w, _STEPS) or (few and edge_test(graph, p, v, w, _STEPS)):
                    graph.remove_edge(v, w)

    def construct(self) -> None:
        for start in sorted(self.graph, key=self.p.__getitem__, reverse=True)[:_STARTS]:
            nodes = grow(self.graph, self.p, start)
            self.offer(-sum(self.p[v] for v in nodes), chain(*(self.members[v] for v in nodes)))

    def arborescence(self, turn: int = 0) -> tuple[Digraph, int]:
        """Transformation 1. The nodes r', v0' and each t' follow, and v0' is a terminal too."""
        n, (tails, heads) = len(self.graph), self.arcs()
        p = np.array([self.p[v] for v in self.graph], float)
        t, whole = np.flatnonzero(p > 0), sum(max(self.p[v], 0) for v in self.graph)
        root, hub, twin = np.full_like(t, n), np.full_like(t, n + 1), n + 2 + np.arange(len(t))
        free = np.zeros(len(t))
        # The arcs are those of the graph, and then r' → t, t → v0', t → t' and v0' → t'.
        digraph = Digraph(
            n + 2 + len(t),
            np.concatenate([tails, root, t, t, hub]),
            np.concatenate([heads, t, hub, twin, twin]),
            np.concatenate([np.maximum(-p[heads], 0), free + float(whole), free, free, p[t]]),
            n,
            [*twin.tolist(), *hub[:1].tolist()],
        )
        return digraph, -2 * whole


@reduction(ConnectedSubgraph, chooses=True)
def presolve(problem: ConnectedSubgraph, costs: Expression, stop: Stop) -> Reduced:
    """A root gets a bonus that outweighs all other nodes. What is left is for ESA⁺ or RSA."""
    roots, scale = problem.roots, common_denominator(costs.terms.values())
    if roots and not roots <= nx.node_connected_component(problem.graph, next(iter(roots))):
        return Reduced(None, costs)

    # Shrink a copy of the graph that has whole weights, and places for its nodes.
    variables, place = problem.x.variables, problem.place
    p = {place[v]: int(-scale * costs.terms.get(x, 0)) for v, x in variables.items()}
    bonus = sum(map(abs, p.values())) + 1
    if scale > 10**100:
        return Reduced(problem, costs)
    p |= {place[root]: p[place[root]] + bonus for root in roots}
    graph = nx.empty_graph(len(place))
    graph.add_edges_from((place[u], place[v]) for u, v in problem.edges)
    work = WeightedGraph(graph, p, {place[v]: (x,) for v, x in variables.items()})
    work.shrink(stop)

    # If nothing is left, or a root is gone, no solution beats the best one that was met.
    best, wanted = frozenset(work.best or ()), {variables[root] for root in roots}
    if not graph or not wanted <= {x for v in graph for x in work.members[v]}:
        return Reduced(None, costs, best=best)

    # Otherwise the rest is a smaller problem, in which a node costs as much as its members.
    rest = ConnectedSubgraph(graph, [v for v in graph if not wanted.isdisjoint(work.members[v])])
    parts = {x: work.members[v] for v, x in rest.x.variables.items()}
    terms = {x: sum(costs.terms.get(part, 0) for part in parts[x]) for x in parts}
    left = Expression(terms, costs.constant)
    return Reduced(
        rest,
        left,
        lambda ones: frozenset(part for x in ones for part in parts[x]),
        best if wanted <= best else None,
        float(costs.constant) + (work.bound + bonus * len(roots)) / scale,
        rsa_balanced(rest, left) if roots else _unrooted(work, rest, left),
    )


def _unrooted(work: WeightedGraph, rest: ConnectedSubgraph, costs: Expression) -> Formulation:
    formulation = esa_plus_balanced(rest, costs)
    return formulation.with_rows(_first_rows(work, formulation.problem))


def _first_rows(work: WeightedGraph, arcs: Any) -> Iterator[Inequality]:
    """The tree starts at its heaviest node, which breaks symmetry; and the cuts of dual ascent."""
    entries = sorted(arcs.graph[arcs.root], key=work.p.__getitem__)
    for i, v in enumerate(entries):
        yield arcs.x[v] + arcs.y((arcs.root, lighter) for lighter in entries[:i]) <= 1
    nodes = list(work.graph)
    for _, *inside in dual_ascent(work.arborescence()[0], record=True).cuts:
        if inside and max(inside) < len(nodes):
            U = frozenset(nodes[i] for i in inside)
            yield ArborescenceCut(arcs, U, nodes[inside[0]]).inequality()
