"""The families of Mahjoub (2017), chapter 5. L is the hop limit, and k stands for k - |Z|."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations, product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, Inequality, total
from facetlab.enumeration.combinatorics import (
    Parts,
    is_series_parallel,
    layerings,
    partitions,
    quotient,
    subsets,
)
from facetlab.inequalities.base import Edges, Nodes, NodeSets, require
from facetlab.inequalities.partitions import (
    ANY,
    SOME,
    PartitionFamily,
    half_up,
    odd_remainders,
    with_first,
)
from facetlab.models.graphs import Edge, Node
from facetlab.problems import HopConstrained

PAPER = "Mahjoub 2017"


class HopFamily(PartitionFamily):
    problems = (HopConstrained,)

    def joins(self, first: Nodes, last: Nodes) -> bool:
        """Whether a demand has one end in `first` and the other in `last`."""
        return any(s in first and t in last for s, t in _both_ways(self.problem))

    def splits(self, nodes: Nodes) -> bool:
        """Whether a demand of G - Z has exactly one end in `nodes`."""
        return self.joins(nodes, self.problem.terminals - nodes - self.deleted)

    def require_layers(self, count: int) -> None:
        """Require `count` parts, with a demand from the first to the last."""
        require(len(self.parts) == count, f"{count} parts")
        require(
            self.joins(self.parts[0], self.parts[-1]), "a demand from the first part to the last"
        )

    def jumps(self, most: int) -> Expression:
        """Each edge times the number of parts that it skips, up to `most`."""
        layer = {v: i for i, part in enumerate(self.parts) for v in part}
        skips = ((min(abs(layer[u] - layer[v]) - 1, most), (u, v)) for u, v in self.crossing)
        variables = self.problem.x.variables
        return Expression({variables[edge]: skipped for skipped, edge in skips})

    def x(self, left: Nodes, right: Nodes) -> Expression:
        """x([left, right])."""
        return self.problem.x(self.problem.between(left, right))


class StCut(HopFamily):
    """x(δ(W)) ≥ k for a cut that splits a demand."""

    name, citation = "st-cut", f"{PAPER}, (5.1)"

    def validate(self) -> None:
        super().validate()
        self.require_layers(2)

    def inequality(self) -> Inequality:
        return self.problem.x(self.crossing) >= self.k

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        return _layers(problem.demands, nodes, 2)


class StNodeCut(StCut):
    """An st-cut of G - Z."""

    name, citation, deletes = "st-node-cut", f"{PAPER}, (5.3)", SOME


class PathCut(HopFamily):
    """At least k edges skip a part of (V0,…,V_{L+1}), where a demand joins V0 and V_{L+1}."""

    name, citation = "path-cut", f"{PAPER}, (5.2)"

    def validate(self) -> None:
        super().validate()
        self.require_layers(self.problem.hops + 2)

    def inequality(self) -> Inequality:
        return self.jumps(1) >= self.k

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        return _layers(problem.demands, nodes, problem.hops + 2)


class NodePathCut(PathCut):
    """A path cut of G - Z."""

    name, citation, deletes = "node-path-cut", f"{PAPER}, (5.4)", SOME


class GeneralizedPathCut(HopFamily):
    """Σ min(|i - j| - 1, r) x([Vi,Vj]) ≥ kr for the parts (V0,…,V_{L+r}) of G - Z."""

    name, citation, deletes = "generalized-path-cut", f"{PAPER}, (5.9)", ANY

    def validate(self) -> None:
        super().validate()
        self.require_layers(max(len(self.parts), self.problem.hops + 2))

    def inequality(self) -> Inequality:
        r = len(self.parts) - 1 - self.problem.hops
        return self.jumps(r) >= self.k * r

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        for count in range(problem.hops + 2, len(nodes) + 1):
            yield from _layers(problem.demands, nodes, count)


class DoubleCut(HopFamily):
    """Half the sum of a path cut and two cuts, rounded up.

    The parts are (V0,…,Vi¹,Vi²,V_{i+1},…,V_{L+1}), where i is `split` and Vi² may be empty. The
    path cut merges Vi² with V_{i+1}; the cuts are those of Vi¹ ∪ Vi² and of V_{i+1}.
    """

    name, citation, deletes = "double-cut", f"{PAPER}, (5.13), and (5.11) repaired", ANY
    split: int = 0
    F: Edges = frozenset()

    @property
    def layers(self) -> Parts[Node]:
        """The partition π of its path cut."""
        return _merged(self.parts, self.split)

    def optional_parts(self) -> Iterable[int]:
        return [self.split + 1]

    def validate(self) -> None:
        super().validate()
        L, i = self.problem.hops, self.split
        require(len(self.parts) == L + 3 and 0 <= i <= L, "L + 3 parts, split at 0 to L")
        layers, (one, two, after) = self.layers, self.parts[i : i + 3]
        outside = self.problem.terminals - one - two - self.deleted
        require(self.joins(layers[0], layers[-1]), "a demand from the first part to the last")
        require(self.joins(one, outside) and self.splits(after), "demands across the two cuts")
        require(self.F.issubset(counted_once(self.problem, layers, i)), "F among the edges Ē")
        require((self.k - len(self.F)) % 2, "different parities of |F| and k - |Z|")

    def uncounted(self) -> list[Edge]:
        """The edges next to the split that the inequality leaves out."""
        return self.problem.between(self.parts[self.split], self.parts[self.split + 1])

    def inequality(self) -> Inequality:
        layers, i, between = self.layers, self.split, self.problem.between
        steps = [j for j in range(len(layers) - 1) if abs(j - i) >= 2]
        free = self.F.union(self.uncounted(), *(between(layers[j], layers[j + 1]) for j in steps))
        lhs = self.problem.x(edge for edge in self.crossing if edge not in free)
        return lhs >= half_up(3 * self.k - len(self.F))

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        for layers in _layers(_both_ways(problem), nodes, problem.hops + 2):
            for i, layer in enumerate(layers[1:]):
                for two in subsets(problem.ordered(layer), 0, len(layer) - 1):
                    if not problem.terminals.isdisjoint(layer - two):
                        yield *layers[: i + 1], two, layer - two, *layers[i + 2 :]

    @classmethod
    def extras(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> Iterable[Any]:
        for i in range(problem.hops + 1):
            empty = [j for j, part in enumerate(parts) if not part and j != i + 1]
            if not empty and all(problem.terminals & parts[j] for j in (i, i + 2)):
                edges = counted_once(problem, _merged(parts, i), i)
                yield from (
                    (i, F) for (F,) in odd_remainders(edges, 3 * (problem.k - len(deleted)))
                )


class PrintedDoubleCut(DoubleCut):
    """(5.11) to the letter: δ(π) holds the edges [Vi¹,Vi²], and not [Vi²,V_{i+1}]."""

    name, citation, sound = "double-cut:printed", f"{PAPER}, (5.11)", False

    def uncounted(self) -> list[Edge]:
        return self.problem.between(self.parts[self.split + 1], self.parts[self.split + 2])


class TriplePathCut(HopFamily):
    """Half the sum of three path cuts on the parts (V0, V1, V2, V3, V4¹, V4², V5¹, V5²); L = 3."""

    name, citation, deletes = "triple-path-cut", f"{PAPER}, (5.15)", ANY
    F: Edges = frozenset()

    def optional_parts(self) -> Iterable[int]:
        return 4, 6

    def validate(self) -> None:
        super().validate()
        require(self.problem.hops == 3 and len(self.parts) == 8, "3 hops and 8 parts")
        require(self.deleted.isdisjoint(self.problem.terminals), "that no terminal is deleted")
        served = all(self.joins(self.parts[0], self.parts[i]) for i in (5, 7))
        require(served, "demands from V0 to V4² and to V5²")
        require(
            self.F.issubset(self.removable(self.problem, self.parts)), "F in [V2,V4²] or [V3,V4∪V5]"
        )
        require((self.k - len(self.F)) % 2, "different parities of |F| and k - |Z|")

    @staticmethod
    def removable(problem: HopConstrained, V: Parts[Node]) -> list[Edge]:
        """[V2,V4²] ∪ [V3,V4 ∪ V5]."""
        return problem.between(V[2], V[5]) + problem.between(V[3], frozenset().union(*V[4:]))

    def inequality(self) -> Inequality:
        x, (V0, V1, V2, V3, *rest) = self.x, self.parts
        V4, V5 = rest[0] | rest[1], rest[2] | rest[3]
        doubled = x(V0, V2 | V3) + x(V1, V3)
        single = x(V0 | V1 | V2 | V3, V4 | V5) + x(V4, V5) - self.problem.x(self.F)
        return 2 * doubled + single >= half_up(3 * self.k - len(self.F))

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        for (s1, t1), (s2, t2) in permutations(_both_ways(problem), 2):
            pinned = {s1: 0, s2: 0, t1: 5, t2: 7}
            apart = t1 != t2 and pinned[s1] == pinned[s2] == 0
            if problem.hops == 3 and apart and problem.terminals.issubset(nodes):
                yield from layerings(nodes, 8, pinned, optional=(4, 6))

    @classmethod
    def extras(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> Iterable[Any]:
        return odd_remainders(cls.removable(problem, parts), 3 * (problem.k - len(deleted)))


class SteinerPartition(HopFamily):
    """x(δ(V0,…,Vp)) ≥ ⌈kp/2⌉, if V0 holds no terminal and each other part splits a demand."""

    name, citation, deletes = "steiner-partition", f"{PAPER}, (5.17)", ANY

    def optional_parts(self) -> Iterable[int]:
        return [0]

    def validate(self) -> None:
        super().validate()
        first, *rest = self.parts
        require(self.problem.terminals.isdisjoint(first | self.deleted), "no terminal in V0 or Z")
        require(len(rest) >= 2 and all(map(self.splits, rest)), "parts that each split a demand")

    def inequality(self) -> Inequality:
        return self.problem.x(self.crossing) >= half_up(self.k * (len(self.parts) - 1))

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        yield from ((frozenset(), *parts) for parts in partitions(nodes))
        yield from with_first(nodes)


class SteinerSPPartition(HopFamily):
    """x(δ(V1,…,Vp)) ≥ ⌈k/2⌉ p - 1 for a Steiner-SP-partition of G - Z."""

    name, citation, deletes = "steiner-sp-partition", f"{PAPER}, (5.19)", ANY

    def validate(self) -> None:
        super().validate()
        require(self.deleted.isdisjoint(self.problem.terminals), "that no terminal is deleted")
        require(is_steiner_sp_partition(self.problem, self.parts), "a Steiner-SP-partition")

    def inequality(self) -> Inequality:
        return self.problem.x(self.crossing) >= half_up(self.k) * len(self.parts) - 1


def is_steiner_sp_partition(problem: HopConstrained, parts: Parts[Node]) -> bool:
    """The recursive definition of section 5.2.5."""
    if len(parts) < 3 or nx.number_of_isolates(quotient(problem.demands, parts)):
        return False
    contracted = quotient(problem.edges, parts)

    def merged(i: int, j: int) -> Parts[Node]:
        return (parts[i] | parts[j], *(V for h, V in enumerate(parts) if h not in (i, j)))

    return len(parts) == 3 or (
        is_series_parallel(contracted)
        and any(
            all(is_steiner_sp_partition(problem, merged(i, j)) for j in contracted[i])
            for i, degree in contracted.degree
            if degree == 2
        )
    )


class RootedPartition(HopFamily):
    """x(δ(V0,…,Vp)) ≥ ⌈(L + 1) p / L⌉ if |Z| = k - 2 and a node of V0 has a demand into each Vi."""

    name, citation, deletes = "rooted-partition", f"{PAPER}, (5.25)", ANY

    def validate(self) -> None:
        super().validate()
        first, *rest = self.parts
        require(self.k == 2 and self.problem.hops >= 2, "|Z| = k - 2 and at least 2 hops")
        rooted = any(all(self.joins(frozenset([s]), V) for V in rest) for s in first)
        require(
            len(rest) >= 2 and rooted, "a node of V0 with a demand into each of 2 or more parts"
        )

    def inequality(self) -> Inequality:
        L, p = self.problem.hops, len(self.parts) - 1
        return self.problem.x(self.crossing) >= -(-(L + 1) * p // L)

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        return with_first(nodes)


class PrintedJump(HopFamily):
    """The st-jump inequality of parts (V0,…,V4) of G - Z, with k - 1 `hubs` in V1, V2 and V3."""

    name, citation, deletes, sound = "jump:printed", f"{PAPER}, (5.26)", ANY, False
    hubs: NodeSets = ()

    def validate(self) -> None:
        super().validate()
        self.require_layers(5)
        require(self.problem.hops == 3 and len(self.hubs) == 3, "3 hops and 3 sets of hubs")
        inside = all(
            U <= V and len(U) == self.problem.k - 1 for U, V in zip(self.hubs, self.parts[1:])
        )
        require(inside, "k - 1 hubs in each of V1, V2 and V3")

    def inequality(self) -> Inequality:
        x, V, (U1, U2, U3) = self.x, self.parts, self.hubs
        around = [x(V[0], V[1] - U1), x(V[1], V[2] - U2), x(V[2] - U2, V[3]), x(V[3] - U3, V[4])]
        return self.jumps(2) + total(around) >= -(-(4 * self.problem.k + 3) // 5)

    @classmethod
    def frames(cls, problem: HopConstrained, nodes: list[Node]) -> Iterable[Parts[Node]]:
        return _layers(problem.demands, nodes, 5) if problem.hops == 3 else ()

    @classmethod
    def extras(cls, problem: Any, parts: Parts[Node], deleted: Nodes) -> Iterable[Any]:
        choices = (subsets(problem.ordered(V), problem.k - 1, problem.k - 1) for V in parts[1:4])
        return ((hubs,) for hubs in product(*choices))


class Jump(PrintedJump):
    """An st-jump inequality with no deleted nodes."""

    name, citation, deletes, sound = "jump", f"{PAPER}, (5.26), repaired", range(1), True


def _both_ways(problem: HopConstrained) -> list[Edge]:
    return problem.demands + [(t, s) for s, t in problem.demands]


def _layers(demands: Sequence[Edge], nodes: list[Node], count: int) -> Iterator[Parts[Node]]:
    for s, t in demands:
        if s in nodes and t in nodes and count <= len(nodes):
            yield from layerings(nodes, count, {s: 0, t: count - 1})


def _merged(parts: Parts[Node], i: int) -> Parts[Node]:
    """The partition π of a double cut."""
    return (*parts[: i + 1], parts[i + 1] | parts[i + 2], *parts[i + 3 :])


def counted_once(problem: HopConstrained, layers: Parts[Node], i: int) -> list[Edge]:
    """Ē: the edges that are in just one of the three cuts of a double cut."""
    layer = {v: j for j, part in enumerate(layers) for v in part}

    def once(low: int, high: int) -> bool:
        if high - low == 1:
            return high == i or low == i + 1
        return high - low > 1 and {low, high}.isdisjoint((i, i + 1))

    return [(u, v) for u, v in problem.delta(*layers) if once(*sorted((layer[u], layer[v])))]
