"""Formulations: the rows to start from, and the families that complete them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import networkx as nx

from facetlab import problems as kinds
from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.enumeration.combinatorics import subsets
from facetlab.errors import InputError
from facetlab.inequalities import FAMILIES
from facetlab.problems import Problem
from facetlab.separation import hop_constrained
from facetlab.solver import reductions


@dataclass(frozen=True)
class Formulation:
    """0/1 points of `problem` and `extra` variables that satisfy `rows` and the `defining` families.

    If it is not `exact`, the solver also asks ``is_feasible``. `cutting` names the families that
    are separated by default to strengthen it. Where `problem` stands in for another, `image` writes
    each variable of that one in this one's. `extend` gives a solution its extra variables.
    """

    problem: Problem
    rows: list[Inequality] = field(default_factory=list)
    defining: tuple[str, ...] = ()
    cutting: tuple[str, ...] = ()
    exact: bool = True
    extra: list[Variable] = field(default_factory=list)
    image: Mapping[Variable, Expression] | None = None
    extend: Callable[[frozenset[Variable]], frozenset[Variable]] = frozenset

    @property
    def variables(self) -> list[Variable]:
        """Those of the problem, then the extra ones."""
        return [*self.problem.column, *self.extra]

    def embed(self, expression: Expression) -> Expression:
        """An expression in the original variables, in those of the formulation."""
        if self.image is None:
            return expression
        return total(
            [expression.constant, *(c * self.image[v] for v, c in expression.terms.items())]
        )

    def project(self, values: Mapping[Variable, Any]) -> dict[Variable, Any]:
        """The non-zero values of the original variables."""
        if self.image is None:
            return {v: a for v, a in values.items() if a and v in self.problem.column}
        sums = (
            (v, sum(c * values.get(u, 0) for u, c in e.terms.items()))
            for v, e in self.image.items()
        )
        return {variable: value for variable, value in sums if value}


def _members(p: Problem, *names: str) -> Iterator[Inequality]:
    return (member.inequality() for name in names for member in FAMILIES[name].members(p))


def _degree(p: Any, v: Any) -> Expression:
    return p.x(p.graph.edges(v))


def _least_degrees(p: Any, nodes: Any) -> list[Inequality]:
    return [_degree(p, v) >= p.k for v in p.ordered(nodes) if len(p.nodes) > 1]


def terminal_paths(p: kinds.VertexSeparator) -> Formulation:
    """F² of Cornaz et al. (2019)."""
    cutting = ("star-tree", "clique-star", "terminal-tree", "extended-terminal-cycle")
    return Formulation(p, defining=("terminal-path",), cutting=cutting)


def double_index(p: kinds.VertexSeparator) -> Formulation:
    """F¹ of Cornaz et al. (2019): a node is in the separator or on the side of one terminal.

    With that, row (1) reads side[u,t] ≤ side[v,t] + x[v].
    """
    terminals = p.ordered(p.terminals)
    extra = {(v, t): Variable("side", (v, t)) for v, t in product(p.x, terminals)}
    side = {key: Expression({variable: 1}) for key, variable in extra.items()}
    rows = [p.x[v] + total(side[v, t] for t in terminals) == 1 for v in p.x]
    for u, v in (ends for edge in p.edges for ends in (edge, edge[::-1]) if ends[1] in p.x):
        if u in p.terminals:
            rows.append(side[v, u] + p.x[v] >= 1)
        else:
            rows += [side[u, t] <= side[v, t] + p.x[v] for t in terminals]

    def extend(ones: frozenset[Variable]) -> frozenset[Variable]:
        rest = p.graph.subgraph(v for v in p.nodes if p.x.variables.get(v) not in ones)
        sides = (
            (part, part & p.terminals or terminals[:1]) for part in nx.connected_components(rest)
        )
        return ones.union(extra[v, t] for part, (t,) in sides for v in part - p.terminals)

    return Formulation(p, rows, extra=list(extra.values()), extend=extend)


def edge_cuts(p: kinds.KEdgeConnected) -> Formulation:
    """Degrees and cuts."""
    cutting = ("f-partition", "partition", "sp-partition")
    return Formulation(p, _least_degrees(p, p.nodes), ("cut",), cutting)


def node_cuts(p: kinds.KNodeConnected) -> Formulation:
    """(2.5) of Mahjoub (2017)."""
    cutting = ("f-partition", "partition", "lifted-sp-node-partition")
    return Formulation(p, _least_degrees(p, p.nodes), ("cut", "node-cut"), cutting)


def path_cuts(p: kinds.HopConstrained) -> Formulation:
    """(5.7) of Mahjoub (2017), which is exact for few hops only."""
    cutting = ("double-cut", "steiner-partition", "steiner-sp-partition", "rooted-partition")
    rows = _least_degrees(p, p.terminals)
    return Formulation(p, rows, ("node-path-cut",), cutting, exact=hop_constrained.covered(p))


def tree_subtours(p: kinds.SpanningTree) -> Formulation:
    """Edmonds' description."""
    return Formulation(
        p, [p.x(p.edges) == len(p.nodes) - 1, *_least_degrees(p, p.nodes)], ("subtour",)
    )


def generalized_subtours(p: kinds.GeneralizedBranchVertices) -> Formulation:
    """(4.2)-(4.8) of Laureana (2019), with (4.10), (4.11), and without the useless nodes."""
    rows = [p.x(p.edges) == len(p.clusters) - 1, *(p.y(cluster) == 1 for cluster in p.clusters)]
    touching = {(v, V): None for V in p.clusters for u in p.ordered(V) for v in p.graph[u]}
    rows += [member.inequality() for member in FAMILIES["node-to-cluster"].among(p, touching)]
    rows += [p.x[u, v] == 0 for cluster in p.clusters for u, v in p.E(cluster)]
    rows += [p.y[v] == 0 for v in reductions.not_v_connected(p)]
    rows += _members(p, "selected-degree", "generalized-branch")
    return Formulation(p, rows, ("generalized-subtour",), ("generalized-branch-subset",))


def cluster_arborescence(p: kinds.GeneralizedBranchVertices) -> Formulation:
    """The tree, directed from a new root through the first cluster to a new terminal behind each.

    Directed cuts imply the generalized subtours, and far fewer of them are needed. Outside the first
    cluster, a node branches if two arcs leave it, which gives (4.13) on those arcs.
    """
    n, place, first = len(p.nodes), p.place, p.clusters[0]
    useless = set(reductions.not_v_connected(p))
    behind = {v: n + 1 + i for i, cluster in enumerate(p.clusters) for v in cluster}
    arcs = [
        (u, v) for u in p.nodes for v in p.graph[u] if behind[u] != behind[v] and v not in first
    ]
    arcs = [arc for arc in arcs if useless.isdisjoint(arc)]
    graph = nx.empty_graph(n + 1 + len(p.clusters), nx.DiGraph)
    graph.add_edges_from((place[u], place[v]) for u, v in arcs)
    graph.add_edges_from(
        [*((n, place[v]) for v in first), *((place[v], behind[v]) for v in p.nodes)]
    )
    lifted = kinds.SteinerArborescence(graph, behind.values(), n)
    image = {z: Expression({z: 1}) for z in p.z.variables.values()}
    image |= {y: lifted.x[place[v], behind[v]] for v, y in p.y.variables.items()}
    for (u, v), x in p.x.variables.items():
        image[x] = lifted.x(
            arc for arc in [(place[u], place[v]), (place[v], place[u])] if arc in lifted.x
        )
    formulation = Formulation(
        lifted, [], ("directed-cut",), extra=[*p.z.variables.values()], image=image
    )

    rows = [formulation.embed(p.y(cluster)) == 1 for cluster in p.clusters]
    for v in p.nodes:
        y, z, spare = formulation.embed(p.y[v]), p.z[v], 1 + (v in first)
        rows.append(lifted.x(graph.in_edges(place[v])) == y)
        for cluster in dict.fromkeys(behind[u] for u in p.graph[v]):
            star = ((v, u) for u in p.graph[v] if behind[u] == cluster)
            rows.append(formulation.embed(p.x(star)) <= y)
        out = [arc for arc in graph.out_edges(place[v]) if arc[1] < n]
        stars = subsets(out, spare + 1, None if len(out) <= 6 else spare + 1)
        rows += [lifted.x(H) - spare * y <= (len(H) - spare) * z for H in stars]
    return replace(formulation, rows=rows)


def branch_cuts(p: kinds.TwoEdgeBranchVertices) -> Formulation:
    """(5.2)-(5.5) of Laureana (2019), with the essential edges and the forced branch vertices."""
    rows = [*_least_degrees(p, p.nodes), *(_members(p, "branch") if len(p.nodes) > 1 else ())]
    rows += [p.x[edge] == 1 for edge in reductions.essential_edges(p.graph)]
    rows += [p.y[v] == 1 for v in reductions.forced_branches(p)]
    return Formulation(p, rows, ("cut",), ("branch-subset", "branch-subgraph"))


def node_separators(p: kinds.ConnectedSubgraph) -> Formulation:
    """NCut, or RNCut if there are roots (Rehfeldt et al. 2020)."""
    rows = [p.x[root] == 1 for root in p.ordered(p.roots)]
    return Formulation(p, rows, ("rooted-separator" if rows else "node-separator",), ("indegree",))


def directed_cuts(p: kinds.SteinerArborescence) -> Formulation:
    """DCut, with the rows and subtours that make every solution an arborescence."""
    into = {v: p.x(p.graph.in_edges(v)) for v in p.nodes}
    rows = [into[v] == int(v != p.root) if v in p.terminals else into[v] <= 1 for v in p.nodes]
    for u, v in p.edges:
        if u != p.root:
            rows.append(p.x([(u, v), (v, u)] if (v, u) in p.x else [(u, v)]) <= into[u])
    return Formulation(p, rows, ("directed-cut", "subtour"))


def bidirected_cuts(p: kinds.SteinerTree) -> Formulation:
    """BDCut: an edge is the sum of two arcs."""
    arcs = kinds.SteinerArborescence(p.graph, p.terminals, p.root)
    image = {variable: arcs.x([(u, v), (v, u)]) for (u, v), variable in p.x.variables.items()}
    directed = directed_cuts(arcs)
    return Formulation(arcs, directed.rows, directed.defining, image=image)


def tour_subtours(p: kinds.TSP) -> Formulation:
    """Dantzig, Fulkerson and Johnson (1954)."""
    if not p.directed:
        return Formulation(p, [_degree(p, v) == 2 for v in p.nodes], ("subtour",), ("f-partition",))
    stars = (edges(v) for v in p.nodes for edges in (p.graph.in_edges, p.graph.out_edges))
    return Formulation(p, [p.x(star) == 1 for star in stars], ("subtour",))


_Build = Callable[[Any], Formulation]
FORMULATIONS: dict[type[Problem], dict[str, _Build]] = {
    kinds.VertexSeparator: {"double-index": double_index, "natural": terminal_paths},
    kinds.KEdgeConnected: {"natural": edge_cuts},
    kinds.KNodeConnected: {"natural": node_cuts},
    kinds.HopConstrained: {"natural": path_cuts},
    kinds.SpanningTree: {"natural": tree_subtours},
    kinds.GeneralizedBranchVertices: {
        "directed": cluster_arborescence,
        "natural": generalized_subtours,
    },
    kinds.TwoEdgeBranchVertices: {"natural": branch_cuts},
    kinds.ConnectedSubgraph: {"natural": node_separators},
    kinds.SteinerTree: {"bidirected": bidirected_cuts},
    kinds.SteinerArborescence: {"natural": directed_cuts},
    kinds.TSP: {"natural": tour_subtours},
    kinds.ATSP: {"natural": tour_subtours},
    kinds.Cut: {"natural": lambda p: Formulation(p, defining=("cycle",))},
    kinds.LinearOrdering: {"natural": lambda p: Formulation(p, defining=("3-dicycle",))},
    kinds.StableSet: {
        "natural": lambda p: Formulation(p, [*_members(p, "edge")], cutting=("clique", "odd-cycle"))
    },
    kinds.Matching: {
        "natural": lambda p: Formulation(p, [*_members(p, "degree")], cutting=("blossom",))
    },
    kinds.PerfectMatching: {
        "natural": lambda p: Formulation(
            p, [_degree(p, v) == 1 for v in p.nodes], cutting=("blossom",)
        )
    },
    kinds.Knapsack: {
        "natural": lambda p: Formulation(p, [*_members(p, "capacity")], cutting=("cover",))
    },
}


def formulation(problem: Problem, name: str | None = None) -> Formulation:
    """The formulation `name` of `problem`, by default its first.

    A user's problem starts from no rows, even if it is a subclass: it may have changed anything.
    """
    named = FORMULATIONS.get(type(problem), {"natural": lambda p: Formulation(p, exact=False)})
    if name is not None and name not in named:
        raise InputError(f"no formulation {name!r} here; there are: {', '.join(named)}")
    return named[name or next(iter(named))](problem)
