"""The 0/1 knapsack problem."""

from collections.abc import Iterable, Mapping, Set

import networkx as nx

from facetlab.algebra.numbers import exact
from facetlab.enumeration.circuits import Table, weighs_at_most
from facetlab.enumeration.isomorphism import Mark
from facetlab.errors import InputError
from facetlab.problems.base import Problem


class Knapsack(Problem):
    """Sets of items, numbered from 0, whose weights add up to at most the capacity.

    The items are the nodes of a graph without edges.

    >>> Knapsack([2, 3, 4], capacity=5).count()
    5
    """

    name = "knapsack"
    maximizes = True

    def __init__(self, weights: Iterable[object], capacity: object) -> None:
        self.weights, self.capacity = [exact(weight) for weight in weights], exact(capacity)
        if not self.weights:
            raise InputError("a knapsack needs at least one weight")
        super().__init__(nx.empty_graph(len(self.weights)))
        self.closed = "downward" if min(self.weights) >= 0 else None
        self.x = self.node_variables("x")

    def is_feasible(self, x: Set[int]) -> bool:
        return sum(self.weights[i] for i in x) <= self.capacity

    def truth_table(self, x: Mapping[int, Table]) -> Table:
        return weighs_at_most(self.capacity, self.weights, x.values())

    def marks(self) -> Iterable[Mark]:
        return [(weight, [i]) for i, weight in enumerate(self.weights)]
