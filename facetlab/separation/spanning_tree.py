"""Subtours."""

from collections.abc import Iterator

import networkx as nx

from facetlab.inequalities.base import Family
from facetlab.inequalities.spanning_tree import Subtour
from facetlab.problems import Problem
from facetlab.separation.base import Point, separator
from facetlab.separation.networks import light_proper_sets


@separator(Subtour, exact=True)
def subtours(problem: Problem, point: Point) -> Iterator[Family]:
    """The components of the support, then a minimum cut for each first node (Padberg, Wolsey 1983)."""
    components = nx.connected_components(nx.Graph(list(point.x)))
    yield from Subtour.among(problem, ((S,) for S in components))
    nodes = problem.ordered({v for edge in point.x for v in edge})
    costs = dict.fromkeys([*nodes, *problem.others(nodes)[:1]], 1)  # one more keeps sets proper
    for i, v in enumerate(nodes):
        for S in light_proper_sets(costs, point.x, 1 - point.tolerance, [v], nodes[:i]):
            yield Subtour(problem, frozenset(S))
