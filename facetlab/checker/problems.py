"""The built-in problems once more, as plainly as possible, each with rows that hold at all its points."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

from .graphs import OnGraph, Pair, both_ways, has_paths, reached
from .programs import Definition, Point, at_least, signed
from .rows import Row, index, number, require
from .shapes import require_shape

Edges = set[Pair]
Nodes = set[int]


def degrees(x: Edges) -> Counter[int]:
    """How many edges meet each node."""
    return Counter(v for edge in x for v in edge)


# Connectivity


class KEdgeConnected(OnGraph):
    """Any two nodes are joined by k paths that share no edge."""

    upward, takes = True, "k"

    @property
    def k(self) -> int:
        return self.options["k"]

    def feasible(self, x: Edges) -> bool:
        return all(has_paths(self.k, 0, v, both_ways(x)) for v in range(1, self.n))

    def by_cut(self, W: list[int]) -> Row:
        """x(δ(W)) ≥ k."""
        require(set() < self.node_set(W) < self.nodes, "a cut needs two sides")
        return at_least(self.k, self.entering(self.x, set(W)))


class KNodeConnected(KEdgeConnected):
    """The paths share no inner node. A cut of fewer nodes misses one of the first k (Even 1975)."""

    def feasible(self, x: Edges) -> bool:
        arcs = [
            *(((v, 0), (v, 1)) for v in self.nodes),
            *(((u, 1), (v, 0)) for u, v in both_ways(x)),
        ]
        pairs = (pair for pair in combinations(range(self.n), 2) if pair[0] < self.k)
        return all(has_paths(self.k, (s, 1), (t, 0), arcs) for s, t in pairs)

    def by_node_cut(self, W: list[int], Z: list[int]) -> Row:
        """x(δ(W)) ≥ k - |Z| in G - Z."""
        require(set() < self.node_set(W) < self.nodes - self.node_set(Z), "a cut needs two sides")
        return at_least(self.k - len(set(Z)), self.entering(self.x, set(W), set(Z)))


class TwoEdgeBranchVertices(KEdgeConnected):
    """x is 2-edge-connected, and y holds the nodes of degree above 2."""

    k, upward, takes = 2, False, ""

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": self.edges, "y": range(self.n)}

    def feasible(self, x: Edges, y: Nodes) -> bool:  # type: ignore[override]
        return super().feasible(x) and all(d <= 2 or v in y for v, d in degrees(x).items())

    def by_branch(self, v: int, neighbours: list[int]) -> Row:
        """x(H) - 2 ≤ (|H| - 2) y_v for edges H at v."""
        H = {self.x[self.edge(v, u)] for u in neighbours}
        return at_least(-2, [self.y[v]] * (len(H) - 2), H)


class HopConstrained(OnGraph):
    """Each demand has k paths of at most `hops` edges that share no inner node."""

    upward, takes = True, "k hops demands"

    def require_instance(self) -> None:
        self.demands: list[Pair] = self.options["demands"]
        ends = both_ways(self.demands)
        require(len(set(ends)) == len(ends), "a demand is listed twice, or has only one end")

    def feasible(self, x: Edges) -> bool:
        arcs = both_ways(x)

        def paths(start: list[int], t: int) -> Iterator[Nodes]:
            for v in (v for u, v in arcs if u == start[-1] and v not in start):
                if v == t:
                    yield set(start[1:])
                elif len(start) < self.options["hops"]:
                    yield from paths([*start, v], t)

        def has_disjoint(k: int, sets: list[Nodes]) -> bool:
            apart = ([T for T in sets[i + 1 :] if not S & T] for i, S in enumerate(sets))
            return k == 0 or any(has_disjoint(k - 1, rest) for rest in apart)

        return all(has_disjoint(self.options["k"], [*paths([s], t)]) for s, t in self.demands)

    def by_path_cut(self, levels: list[int], Z: list[int]) -> Row:
        """If a demand's levels differ by more than `hops`, each of its paths meets Z or skips a level."""
        require(len(levels) == self.n and {*map(type, levels)} == {int}, "each node needs a level")
        far = ({s, t} for s, t in self.demands if abs(levels[s] - levels[t]) > self.options["hops"])
        require(
            any(ends.isdisjoint(self.node_set(Z)) for ends in far), "no demand is that far apart"
        )
        skips = (
            j
            for (u, v), j in self.x.items()
            if abs(levels[u] - levels[v]) > 1 and {u, v}.isdisjoint(Z)
        )
        return at_least(self.options["k"] - len(set(Z)), skips)


# Trees and tours


class SteinerTree(OnGraph):
    """A tree that holds the terminals."""

    takes = "terminals root"

    @property
    def terminals(self) -> Nodes:
        return {*self.options["terminals"], self.root}

    def feasible(self, x: Edges) -> bool:
        return self.is_tree(self.terminals.union(*x), x)

    def by_subtour(self, S: list[int]) -> Row:
        """x(E(S)) ≤ |S| - 1."""
        require(self.node_set(S), "a subtour needs a node")
        return at_least(1 - len(set(S)), [], self.inside(self.x, set(S)))

    def by_cut(self, W: list[int], *edge: int) -> Row:
        """An edge enters W, which lacks a terminal, if W holds a terminal or both ends of a chosen edge."""
        require(self.terminals - self.node_set(W), "a cut needs a terminal outside")
        require(set(edge) <= set(W) if edge else self.terminals & set(W), "a cut needs a reason")
        entering = self.entering(self.x, set(W))
        return at_least(0, entering, [self.x[self.edge(*edge)]]) if edge else at_least(1, entering)


class SpanningTree(SteinerTree):
    """All nodes are terminals."""

    takes = ""

    @property
    def terminals(self) -> Nodes:
        return self.nodes

    def by_size(self, sign: int) -> Row:
        """x(E) = n - 1."""
        return signed(at_least(self.n - 1, self.x.values()), sign)


class SteinerArborescence(SteinerTree):
    """A Steiner tree whose arcs lead away from the root."""

    directed = True

    def feasible(self, x: Edges) -> bool:
        return super().feasible(x) and len(reached([self.root], x)) > len(x)

    def by_cut(self, W: list[int], *edge: int) -> Row:
        """The same for arcs, with the root outside."""
        require(self.root not in W, "a cut needs the root outside")
        return super().by_cut(W, *edge)

    def by_degree(self, v: int) -> Row:
        """At most one arc enters v, and none enters the root."""
        return at_least(-(v != self.root), [], self.entering(self.x, {self.node(v)}))


class Arborescence(OnGraph):
    """y is a tree on the nodes x, directed away from the root."""

    directed, takes = True, "root"

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": range(self.n), "y": self.edges}

    def feasible(self, x: Nodes, y: Edges) -> bool:
        return self.is_tree(x, y) and reached([self.root], y) == x

    def by_root(self) -> Row:
        """The root is chosen."""
        return at_least(1, [self.x[self.root]])

    def by_degree(self, v: int, sign: int) -> Row:
        """y(δ⁻(v)) = x_v, or 0 at the root."""
        own = [self.x[self.node(v)]] * (v != self.root)
        return signed(at_least(0, self.entering(self.y, {v}), own), sign)

    def by_cut(self, W: list[int], v: int) -> Row:
        """y(δ⁻(W)) ≥ x_v."""
        require(
            v in self.node_set(W) and self.root not in W, "a cut needs v inside, the root outside"
        )
        return at_least(0, self.entering(self.y, set(W)), [self.x[v]])


class GeneralizedBranchVertices(OnGraph):
    """x is a tree on the nodes y, one of each cluster, and z holds those of degree above 2."""

    takes = "clusters"

    def require_instance(self) -> None:
        self.clusters: list[list[int]] = self.options["clusters"]
        require(sum(map(len, self.clusters)) == self.n, "a node is in no cluster")

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": self.edges, "y": range(self.n), "z": range(self.n)}

    def feasible(self, x: Edges, y: Nodes, z: Nodes) -> bool:
        is_flagged = all(d <= 2 or v in z for v, d in degrees(x).items())
        return (
            all(len(y & set(S)) == 1 for S in self.clusters) and self.is_tree(y, x) and is_flagged
        )

    def by_cluster(self, i: int, sign: int) -> Row:
        """y(V_i) = 1."""
        cluster = self.clusters[index(i, len(self.clusters))]
        return signed(at_least(1, (self.y[v] for v in cluster)), sign)

    def by_size(self, sign: int) -> Row:
        """x(E) is one less than the number of clusters."""
        return signed(at_least(len(self.clusters) - 1, self.x.values()), sign)

    def by_subtour(self, S: list[int], T: list[int]) -> Row:
        """x(E(S)) ≤ y(S - T), for the part T of S in one cluster."""
        require(any(self.node_set(T) <= set(cluster) for cluster in self.clusters), "T is too wide")
        rest = (self.y[v] for v in self.node_set(S) - set(T))
        return at_least(0, rest, self.inside(self.x, set(S)))

    def by_branch(self, v: int, neighbours: list[int]) -> Row:
        """x(H) - 2 y_v ≤ (|H| - 2) z_v for edges H at v."""
        H = {self.x[self.edge(v, u)] for u in neighbours}
        return at_least(0, [self.y[v]] * 2 + [self.z[v]] * (len(H) - 2), H)


class TSP(OnGraph):
    """A cycle through all nodes."""

    def feasible(self, x: Edges) -> bool:
        arcs, met = x if self.directed else both_ways(x), degrees(x)
        return all(met[v] == 2 for v in self.nodes) and reached([0], arcs) == self.nodes

    def by_degree(self, v: int, sign: int) -> Row:
        """x(δ(v)) = 2."""
        return signed(at_least(2, self.entering(self.x, {self.node(v)})), sign)

    def by_subtour(self, S: list[int]) -> Row:
        """x(E(S)) ≤ |S| - 1."""
        require(set() < self.node_set(S) < self.nodes, "a subtour needs some nodes, and not all")
        return at_least(1 - len(set(S)), [], self.inside(self.x, set(S)))


class ATSP(TSP):
    """A directed one."""

    directed = True

    def feasible(self, x: Edges) -> bool:
        return super().feasible(x) and {v for _, v in x} == self.nodes

    def by_degree(self, v: int, sign: int, is_head: int = 0) -> Row:
        """One arc leaves v, and one enters it."""
        star = (j for arc, j in self.x.items() if arc[index(is_head, 2)] == self.node(v))
        return signed(at_least(1, star), sign)


# Sets of nodes


class ConnectedSubgraph(OnGraph):
    """A connected set of nodes that holds the roots, or no node."""

    takes = "roots?"

    @property
    def required(self) -> list[int]:
        return self.options.get("roots", [])

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": range(self.n)}

    def feasible(self, x: Nodes) -> bool:
        start = [*self.required, *x][:1]
        return (
            x >= set(self.required) and reached(start, (a for a in self.arcs if x >= set(a))) == x
        )

    def by_root(self, v: int) -> Row:
        """A required node is chosen."""
        require(v in self.required, "the node is not required")
        return at_least(1, [self.x[v]])

    def by_separator(self, v: int, w: int, C: list[int]) -> Row:
        """x_v + x_w - x(C) ≤ 1, if each path from v to w meets C. With arcs, v is the root."""
        gone = self.node_set(C) - {v, w}
        side = reached([self.node(v)], (arc for arc in self.arcs if gone.isdisjoint(arc)))
        require(self.node(w) not in side, "the set does not separate")
        require(not self.directed or v == self.required[0], "a path starts at the root")
        return at_least(-1, (self.x[u] for u in gone), [self.x[v], self.x[w]])


class DirectedConnectedSubgraph(ConnectedSubgraph):
    """The root reaches all chosen nodes, and the terminals are chosen."""

    directed, takes = True, "root terminals?"

    @property
    def required(self) -> list[int]:
        return [self.root, *self.options.get("terminals", [])]


class VertexSeparator(OnGraph):
    """Nodes without which no terminal reaches another."""

    upward, takes = True, "terminals"

    def require_instance(self) -> None:
        self.terminals = set(self.options["terminals"])
        require(len(self.terminals) > 1, "it needs two terminals")
        require(not any(self.terminals >= set(e) for e in self.edges), "two terminals are adjacent")

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": sorted(self.nodes - self.terminals)}

    def feasible(self, x: Nodes) -> bool:
        rest = [arc for arc in self.arcs if x.isdisjoint(arc)]
        return all(reached([t], rest) & self.terminals == {t} for t in self.terminals)

    def by_path(self, path: list[int]) -> Row:
        """One inner node of a path between two terminals is chosen."""
        edges = [self.edge(u, v) for u, v in pairwise(path)]
        require(
            edges and len({path[0], path[-1]} & self.terminals) == 2, "it joins no two terminals"
        )
        return at_least(1, (self.x[v] for v in set(path) - self.terminals))


class StableSet(OnGraph):
    """No two chosen nodes are adjacent."""

    def letters(self) -> Mapping[str, Sequence[Any]]:
        return {"x": range(self.n)}

    def feasible(self, x: Nodes) -> bool:
        return not any(x >= set(edge) for edge in self.edges)

    def by_clique(self, K: list[int]) -> Row:
        """x(K) ≤ 1."""
        for u, v in combinations(self.node_set(K), 2):
            self.edge(u, v)
        return at_least(-1, [], (self.x[v] for v in set(K)))


# Others


class Matching(OnGraph):
    """No two chosen edges meet."""

    def feasible(self, x: Edges) -> bool:
        return all(d == 1 for d in degrees(x).values())

    def by_degree(self, v: int) -> Row:
        """x(δ(v)) ≤ 1."""
        return at_least(-1, [], self.entering(self.x, {self.node(v)}))


class PerfectMatching(Matching):
    """They also cover all nodes."""

    def feasible(self, x: Edges) -> bool:
        return super().feasible(x) and 2 * len(x) == self.n

    def by_covered(self, v: int) -> Row:
        """x(δ(v)) ≥ 1."""
        return -self.by_degree(v)


class Cut(OnGraph):
    """The edges between two sides: no walk returns to its start over an odd number of them."""

    def feasible(self, x: Edges) -> bool:
        n = self.n  # the node v + n is v on the other side
        steps = [(u + s, v + (n - s if (u, v) in x else s)) for u, v in self.edges for s in (0, n)]
        return all(v + n not in reached([v], both_ways(steps)) for v in self.nodes)

    def by_cycle(self, cycle: list[int], F: list[list[int]]) -> Row:
        """x(F) - x(C - F) ≤ |F| - 1 for an odd number of edges F of a cycle C."""
        C = {self.x[self.edge(u, v)] for u, v in pairwise([*cycle, cycle[0]])}
        odd = {self.x[self.edge(u, v)] for u, v in F}
        require(len(C) == len(cycle) and odd <= C and len(odd) % 2, "F is no odd part of a cycle")
        return at_least(1 - len(odd), C - odd, odd)


class LinearOrdering(OnGraph):
    """x[u,v] says that u comes before v. In an order, no two nodes come before equally many."""

    def require_instance(self) -> None:
        require(len(self.arcs) == self.n * (self.n - 1), "the graph is not complete")

    def feasible(self, x: Edges) -> bool:
        wins = Counter(u if (u, v) in x else v for u, v in self.edges)
        return len({wins[v] for v in self.nodes}) == self.n

    def by_triangle(self, u: int, v: int, w: int) -> Row:
        """Not all of: u before v, v before w, and w before u."""
        arcs = [(u, v), (v, w), (w, u)]
        along = [self.x[arc] for arc in arcs if self.edge(*arc) == arc]
        against = [self.x[arc[::-1]] for arc in arcs if self.edge(*arc) != arc]
        return at_least(1 - len(along), against, along)


class Knapsack(Definition):
    """The weights of the chosen items fit."""

    kind, name = "problem", "knapsack"

    def __init__(self, data: Mapping[str, Any]) -> None:
        require(data["graph"] is None, "a knapsack has no graph")
        require_shape(data["options"], {"weights": str, "capacity": str}, "options")
        weights = [*map(number, data["options"]["weights"].split(","))]
        capacity = number(data["options"]["capacity"])
        self.options = {"weights": weights, "capacity": capacity}
        self.title = f"knapsack weights={','.join(map(str, weights))} capacity={capacity}"
        self.variables = [("x", (j,)) for j in range(len(weights))]
        self.names, self.bounds = [f"x[{j}]" for j in range(len(weights))], [[0, 1]] * len(weights)
        self.integers = set(range(len(weights)))
        self.room = Row.of(capacity, ((j, -w) for j, w in enumerate(weights)))

    def accepts(self, point: Point) -> bool:
        return self.room.at(point) >= 0

    def by_capacity(self) -> Row:
        """w·x ≤ c."""
        return self.room


PROBLEMS: dict[str, Any] = {
    "arborescence": Arborescence,
    "atsp": ATSP,
    "connected-subgraph": ConnectedSubgraph,
    "cut": Cut,
    "directed-connected-subgraph": DirectedConnectedSubgraph,
    "generalized-branch-vertices": GeneralizedBranchVertices,
    "hop-constrained": HopConstrained,
    "k-edge-connected": KEdgeConnected,
    "k-node-connected": KNodeConnected,
    "knapsack": Knapsack,
    "linear-ordering": LinearOrdering,
    "matching": Matching,
    "perfect-matching": PerfectMatching,
    "spanning-tree": SpanningTree,
    "stable-set": StableSet,
    "steiner-arborescence": SteinerArborescence,
    "steiner-tree": SteinerTree,
    "tsp": TSP,
    "two-edge-branch-vertices": TwoEdgeBranchVertices,
    "vertex-separator": VertexSeparator,
}
