"""A tour in a complete graph."""

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Expression
from facetlab.enumeration.combinatorics import ring
from facetlab.models.graphs import Edge
from facetlab.problems import TSP
from facetlab.separation.base import Point
from facetlab.solver.heuristics.base import heuristic


@heuristic(TSP)
def tour(problem: TSP, costs: Expression, point: Point) -> set[Edge] | None:
    """Nearest neighbours under costs that the LP discounts, then 2-opt."""
    n, place = len(problem.nodes), problem.place
    if n <= 3 or nx.density(problem.graph) != 1:
        return None
    cost, liked = np.zeros((n, n)), np.zeros((n, n))
    for (u, v), variable in problem.x.variables.items():
        both = [place[u], place[v]], [place[v], place[u]]
        cost[both], liked[both] = float(costs.terms.get(variable, 0)), point.values[variable]
    order, left = [0], set(range(1, n))
    while left:
        order.append(min(left, key=lambda v: (-liked[order[-1], v], cost[order[-1], v])))
        left.remove(order[-1])
    tour = np.array(order)
    for _ in range(n * n):
        after = np.roll(tour, -1)
        length = cost[tour, after]
        gain = length[:, None] + length - cost[np.ix_(tour, tour)] - cost[np.ix_(after, after)]
        i, j = np.unravel_index(np.triu(gain, 2).argmax(), gain.shape)
        if j <= i + 1 or gain[i, j] <= 1e-9:
            break
        tour[i + 1 : j + 1] = tour[i + 1 : j + 1][::-1]
    nodes = [problem.nodes[i] for i in tour]
    return set(map(problem.edge, ring(nodes)))
