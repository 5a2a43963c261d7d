"""`Words`: the vocabulary of discovered conditions and families, as the files that are written use it."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import filterfalse
from numbers import Rational
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, total
from facetlab.discovery.language import shapes
from facetlab.discovery.language.shapes import Shape
from facetlab.enumeration.combinatorics import cycles, partitions, ring, subsets
from facetlab.inequalities.base import Family, InvalidWitness
from facetlab.models.instances import described
from facetlab.models.letters.letter import Letter
from facetlab.proofs_check.conjectures.tallies import kept_arguments

Nodes = frozenset[Hashable]
Edge = tuple[Hashable, Hashable]


class Words:
    """The vocabulary of discovered conditions: the sets, graphs, weights and sums of one instance.

    The files of `write_conjectures` are written with it, and get it by ``Words.of(problem)``. The
    graph G is that of the problem, or the first among a model's parameters, without directions.

    Parameters
    ----------
    problem
        A problem, a model or a polytope.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> w = fl.Words.of(fl.Matching(nx.cycle_graph(5)))
    >>> w.is_factor_critical(w.G), w.is_connected(w.without({0, 2}))
    (True, False)
    >>> w.edges("x", {0}, w.N({0}))
    x[0,1] + x[0,4]
    """

    def __init__(self, problem: Any) -> None:
        self.problem = problem
        self.space = own = described(problem)
        self.parameters: dict[str, Any] = own.made_with | own.parameters | kept_arguments(own)
        graphs = [value for value in self.parameters.values() if isinstance(value, nx.Graph)]
        self.graph: Any = next(iter(graphs), None)
        if own.graph is not None and (self.graph is None or own.program is None):
            self.graph = own.graph.graph
        self.labels = list(dict.fromkeys(i for variable in own.column for i in variable.indices))
        nodes = self.labels if self.graph is None else self.graph
        self.V, self._place = frozenset(nodes), {v: i for i, v in enumerate(nodes)}

    @classmethod
    def of(cls, problem: Any) -> "Words":
        """The words of `problem`, which are made once."""
        held = vars(described(problem))
        if getattr(held.get("_words"), "problem", None) is not problem:
            held["_words"] = cls(problem)
        return held["_words"]

    def __reduce__(self) -> tuple[Any, ...]:
        kept = {name: value for name, value in vars(self).items() if not callable(value)}
        return type(self).__new__, (type(self),), kept

    # Sets

    def rest(self, *sets: Iterable[Hashable]) -> Nodes:
        """V less `sets`."""
        return self.V.difference(*sets)

    def N(self, S: Collection[Hashable]) -> Nodes:
        """The nodes outside S with a neighbour in it."""
        return self._neighbours(frozenset(S))

    def closed(self, S: Collection[Hashable]) -> Nodes:
        """N[S]: S and its neighbours."""
        return self.N(S).union(S)

    def is_within(self, S: Nodes, T: Nodes) -> bool:
        """Whether S is a proper subset of T."""
        return S < T

    def E(self, S: Collection[Hashable]) -> list[Edge]:
        """The edges inside S."""
        return [(u, v) for u, v in self._edges if u in S and v in S]

    def delta(self, S: Collection[Hashable]) -> list[Edge]:
        """The edges that leave S."""
        return [(u, v) for u, v in self._edges if (u in S) != (v in S)]

    def given(self, name: str) -> Any:
        """The value of a parameter. One that lists nodes is a set."""
        value = self.parameters[name]
        return value if isinstance(value, Rational) else frozenset(value)

    # Graphs

    @cached_property
    def G(self) -> Shape:
        """The whole graph."""
        return self.spanned(self._edges)

    def induced(self, S: Iterable[Hashable]) -> Shape:
        """G[S]."""
        return self.G.on(self._bits(S))

    def without(self, S: Iterable[Hashable]) -> Shape:
        """G - S."""
        return self.G.on(~self._bits(S))

    def spanned(self, edges: Iterable[Edge]) -> Shape:
        """The graph with all nodes and only `edges`."""
        n = len(self._place)
        return Shape.of((1 << n) - 1, ((self._place[u], self._place[v]) for u, v in edges), n)

    def less(self, graph: Shape, edges: Iterable[Edge]) -> Shape:
        """`graph` without `edges`."""
        gone = self.spanned(edges).around
        return Shape(graph.nodes, tuple(a & ~b for a, b in zip(graph.around, gone)))

    def contracted(self, parts: Iterable[Collection[Hashable]]) -> Shape:
        """The simple graph in which each of `parts` is one node."""
        image = list(range(len(self._place)))
        for part in ([self._place[v] for v in S if v in self._place] for S in parts):
            for i in part:
                image[i] = min(part)
        edges = ((image[u], image[v]) for u, v in self.G.edges())
        return Shape.of(sum(1 << i for i in set(image)), edges, len(image))

    def separates(self, C: Collection[Hashable], u: Hashable, v: Hashable) -> bool:
        """Whether every path from u to v meets C."""
        return not shapes.reached(self.without(C), self._place[u]) >> self._place[v] & 1

    components = staticmethod(shapes.components)
    is_2_connected = staticmethod(shapes.is_2_connected)
    is_2_edge_connected = staticmethod(shapes.is_2_edge_connected)
    is_acyclic = staticmethod(shapes.is_acyclic)
    is_bipartite = staticmethod(shapes.is_bipartite)
    is_bridgeless = staticmethod(shapes.is_bridgeless)
    is_chordless = staticmethod(shapes.is_chordless)
    is_complete = staticmethod(shapes.is_complete)
    is_connected = staticmethod(shapes.is_connected)
    is_cycle = staticmethod(shapes.is_cycle)
    is_edge = staticmethod(shapes.is_edge)
    is_factor_critical = staticmethod(shapes.is_factor_critical)
    is_matchable = staticmethod(shapes.is_matchable)
    is_stable = staticmethod(shapes.is_stable)

    # Weights: parameters with a number for each index

    @cached_property
    def weights(self) -> dict[str, Mapping[Hashable, Any]]:
        """Those parameters, by index. A list goes with the indices in their order."""
        found = {}
        for name, value in self.parameters.items():
            if isinstance(value, list | tuple) and len(value) == len(self._place):
                value = dict(zip(self._place, value))
            is_mapping = isinstance(value, Mapping) and value.keys() >= self.V
            if is_mapping and all(isinstance(a, Rational) for a in value.values()):
                found[name] = value
        return found

    def weight(self, name: str, S: Iterable[Hashable]) -> Any:
        """The sum of a parameter over S."""
        return sum(self._values(name, S))

    def largest(self, name: str, S: Iterable[Hashable]) -> Any:
        """Its maximum there, or 0."""
        return max(self._values(name, S), default=0)

    def smallest(self, name: str, S: Iterable[Hashable]) -> Any:
        """Its minimum there, or 0."""
        return min(self._values(name, S), default=0)

    # Among the witnesses of a family

    def is_minimal(self, member: Family, field: str) -> bool:
        """Whether the set in `field` gives no witness if it loses one member."""
        S = getattr(member, field)
        return not any(_is_witness(member, field, S - {v}) for v in S)

    def is_maximal(self, member: Family, field: str) -> bool:
        """Whether it gives none if it gains one."""
        S = getattr(member, field)
        return not any(_is_witness(member, field, S | {v}) for v in self.rest(S))

    # Sums of variables

    def sum(self, letter: str, *sets: Collection[Hashable]) -> Expression:
        """The variables of `letter` with each index in its set."""
        return self._sum(letter, lambda *key: all(i in S for i, S in zip(key, sets)))

    def edges(self, letter: str, S: Collection[Hashable], T: Collection[Hashable]) -> Expression:
        """Those with one index in S and the other in T, either way round."""
        return self._sum(letter, lambda u, v: (u in S and v in T) or (u in T and v in S))

    def across(self, letter: str, parts: Iterable[Collection[Hashable]]) -> Expression:
        """Those with their indices in different `parts`."""
        part = {v: i for i, S in enumerate(parts) for v in S}
        return self._sum(letter, lambda u, v: part.get(u) != part.get(v))

    def at(self, letter: str, t: int) -> Expression:
        """The one with the index `t`."""
        return self._letters[letter][t]

    def along(self, letter: str, cycle: Sequence[Hashable]) -> Expression:
        """Those on the nodes, edges or arcs of `cycle`."""
        if not self._letters[letter].is_on_pairs:
            return self.sum(letter, cycle)
        return total(self._letters[letter][pair] for pair in self._ring(letter, cycle))

    # Witnesses

    def indices(self, *places: tuple[str, int]) -> list[Hashable]:
        """The labels that stand at some `places`, each a letter and the position of an index."""
        keys = ((v.name, i, label) for v in self.space.column for i, label in enumerate(v.indices))
        return list(dict.fromkeys(label for name, i, label in keys if (name, i) in places))

    def others(self, *sets: Iterable[Hashable]) -> Nodes:
        """The labels that are in none of `sets`."""
        return frozenset(self.labels).difference(*sets)

    def sets(self, *grounds: Sequence[Hashable], singles: int = 0) -> Iterator[tuple[Any, ...]]:
        """A member of the first `singles` of `grounds`, and a non-empty subset of each other one.

        Those of equal grounds are disjoint.
        """

        def extended(chosen: list[Nodes]) -> Iterator[tuple[Any, ...]]:
            if (i := len(chosen)) == len(grounds):
                yield (*(v for S in chosen[:singles] for v in S), *chosen[singles:])
                return
            taken = (S for S, ground in zip(chosen, grounds) if ground == grounds[i])
            left = filterfalse(frozenset().union(*taken).__contains__, grounds[i])
            for S in subsets(left, 1, 1 if i < singles else None):
                yield from extended([*chosen, S])

        return extended([])

    def starts(self, *steps: tuple[str, int]) -> Iterator[tuple[int]]:
        """Each t for which every letter of `steps` has a variable with t plus its step."""
        numbers = (t for t in self.labels if type(t) is int)
        return ((t,) for t in numbers if all(t + k in self._letters[x] for x, k in steps))

    def partitions(self) -> Iterator[tuple[Nodes, ...]]:
        """Those of the labels into two or more parts."""
        return (parts for parts in partitions(self.labels) if len(parts) > 1)

    def cycles(self, letter: str) -> Iterator[tuple[Hashable, ...]]:
        """Those that the pairs of `letter` form, or else the graph. Arcs keep their direction."""
        if not self._letters[letter].is_on_pairs:
            return cycles(nx.Graph(self._edges))
        pairs = [v.indices for v in self._letters[letter].variables.values()]
        if self.is_order(letter):
            return (way for C in cycles(nx.Graph(pairs)) for way in (C, C[::-1]))
        if self.graph is not None and self.graph.is_directed():
            return map(tuple, nx.simple_cycles(nx.DiGraph(pairs)))
        return cycles(nx.Graph(pairs))

    def is_order(self, letter: str) -> bool:
        """Whether each pair of `letter` stands, the other way round, for its complement."""
        return getattr(self._letters[letter], "reverse", None) == "complement"

    def _ring(self, letter: str, cycle: Sequence[Hashable]) -> list[Edge]:
        return [e if e in self._letters[letter] else e[::-1] for e in ring(cycle)]

    def _sum(self, letter: str, counts: Callable[..., bool]) -> Expression:
        return Expression(
            {v: 1 for v in self.space.column if v.name == letter and counts(*v.indices)}
        )

    def _values(self, name: str, S: Iterable[Hashable]) -> Iterator[Any]:
        return (self.weights[name][i] for i in S if i in self.V)

    def _bits(self, S: Iterable[Hashable]) -> int:
        return self._bit_set(frozenset(S))

    @cached_property
    def _letters(self) -> dict[str, Letter]:
        """A program or a polytope declares none, so its variables are grouped by their names."""
        keys: dict[str, list[Any]] = {}
        for v in self.space.column:
            if v.name not in self.space.letters:
                keys.setdefault(v.name, []).append(v.indices)
        made = {x: Letter(x, (k[0] if len(k) == 1 else k for k in keys[x])) for x in keys}
        return {**self.space.letters, **made}

    @cached_property
    def _bit_set(self) -> Callable[[Nodes], int]:
        return cache(lambda S: sum(1 << self._place[v] for v in S if v in self._place))

    @cached_property
    def _neighbours(self) -> Callable[[Nodes], Nodes]:
        near = nx.Graph(self._edges).adj
        return cache(lambda S: frozenset().union(*(near.get(v, ()) for v in S)) - S)

    @cached_property
    def _edges(self) -> list[Edge]:
        return [] if self.graph is None else list(nx.Graph(self.graph).edges)


def _is_witness(member: Family, field: str, value: Any) -> bool:
    try:
        replace(member, **{field: value})
    except InvalidWitness:
        return False
    return True
