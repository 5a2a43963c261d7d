"""`Layout`: which indices of a problem's letters run over the same things, on all instances of a range."""

from collections.abc import Sequence
from itertools import combinations, product

import networkx as nx
import numpy as np

from facetlab.algebra.labels import holds_sets
from facetlab.discovery.language.terms import Term, call, constant, word
from facetlab.discovery.language.words import Words
from facetlab.errors import InputError
from facetlab.problems.variables import Variables

_ROLES = 4  # with the role of the indices that have none
Place = tuple[str, int]


class Layout:
    """`sorts` gives each index of each letter a number, which is the same for indices over the same things.

    `on_pairs` are the letters on pairs of different things of one sort, and `undirected` those among
    them whose order means nothing. `on_nodes` are those on the nodes of a graph.
    `blocks` numbers each letter with each choice of roles.
    """

    def __init__(self, instances: Sequence[Words]) -> None:
        keys: dict[str, list[set[tuple[object, ...]]]] = {}
        for i, words in enumerate(instances):
            for variable in words.space.column:
                keys.setdefault(variable.name, [set() for _ in instances])[i].add(variable.indices)
        arity = {}
        for letter, some in keys.items():
            arity[letter], *others = {len(key) for own in some for key in own}
            if others:
                raise InputError(
                    f"discovery needs every {letter} to have the same number of indices"
                )
        labels = {
            (letter, i): [{key[i] for key in own} for own in keys[letter]]
            for letter in keys
            for i in range(arity[letter])
        }

        # Two places are of one sort if a letter pairs them off, or if their labels are the same throughout.
        self.on_pairs = [x for x in keys if arity[x] == 2 and _is_on_pairs(keys[x], instances)]
        same = nx.utils.UnionFind(labels)
        for letter in self.on_pairs:
            same.union((letter, 0), (letter, 1))
            labels[letter, 0] = labels[letter, 1] = [
                *map(set.union, labels[letter, 0], labels[letter, 1])
            ]
        for a, b in combinations(labels, 2):
            on_graph = all(
                isinstance(w.space.letters.get(x), Variables) for w in instances for x, _ in (a, b)
            )
            if on_graph or (labels[a] == labels[b] and a[0] != b[0] and not _clash(same, a, b)):
                same.union(a, b)
        self._places: list[list[Place]] = sorted(map(sorted, same.to_sets()))
        sort = {place: i for i, places in enumerate(self._places) for place in places}
        self.sorts = {
            letter: tuple(sort[letter, i] for i in range(arity[letter])) for letter in keys
        }
        self.sort_count = len(self._places)

        self.on_nodes = [
            letter
            for letter in keys
            if arity[letter] == 1
            and all(
                w.graph is not None and own == w.V for w, own in zip(instances, labels[letter, 0])
            )
        ]
        is_directed = any(w.graph is not None and w.graph.is_directed() for w in instances)
        both = {x for x in self.on_pairs if any(key[::-1] in own for own in keys[x] for key in own)}
        self.undirected = set() if is_directed else set(self.on_pairs) - both
        self.blocks: dict[tuple[str, tuple[int, ...]], int] = {}
        self.numbers = {letter: np.zeros((_ROLES,) * arity[letter], np.int16) for letter in keys}
        for letter in keys:
            for roles in product(range(_ROLES), repeat=arity[letter]):
                block = self.standard(letter, roles)
                self.numbers[letter][roles] = self.blocks.setdefault(block, len(self.blocks))
        self.idle = [i for (_, roles), i in self.blocks.items() if roles and not any(roles)]

    def standard(self, letter: str, roles: tuple[int, ...]) -> tuple[str, tuple[int, ...]]:
        """The one way to write a block."""
        return letter, tuple(sorted(roles)) if letter in self.undirected else roles

    def ground(self, sort: int) -> Term:
        """The labels of one sort."""
        if self.sort_count == 1:
            return word("labels")
        return call("indices", "indices", *map(constant, self._places[sort]))

    def __repr__(self) -> str:
        return f"<Layout {self.sorts}>"


def _is_on_pairs(keys: Sequence[set[tuple[object, ...]]], instances: Sequence[Words]) -> bool:
    """Its keys are edges, or else different labels of which some come first and second."""
    pairs = [(key, words.graph) for own, words in zip(keys, instances) for key in own]
    if all(graph is not None and graph.has_edge(*key) for key, graph in pairs):
        return True
    firsts, seconds = (set(labels) for labels in zip(*(key for key, _ in pairs)))
    if holds_sets(firsts | seconds):
        return False
    return all(u != v for (u, v), _ in pairs) and not firsts.isdisjoint(seconds)


def _clash(same: nx.utils.UnionFind, a: Place, b: Place) -> bool:
    """Whether uniting their sorts would put two indices of one letter together."""
    first, second = ({place for place in same if same[place] == same[end]} for end in (a, b))
    return any(p[0] == q[0] for p in first - second for q in second - first)
