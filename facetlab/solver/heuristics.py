"""Feasible solutions from the costs and, once there is one, from the LP's point."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.enumeration.combinatorics import ring
from facetlab.problems import TSP, VertexSeparator
from facetlab.solver.model import Model, Ones
from facetlab.solver.vertex_separator import improved_isolating_heuristic

Values = Mapping[Variable, float]
Stop = Callable[[], bool]


def heuristic(model: Model, values: Values, stop: Stop) -> Ones | None:
    """A solution guided by `values`, if there is a heuristic for the problem and it succeeds."""
    problem = model.problem
    if type(problem) is VertexSeparator:
        return _isolate(model, problem, values)
    if type(problem) is TSP and len(problem.nodes) > 3 and nx.density(problem.graph) == 1:
        return _tour(model, problem, values)
    if problem.closed == "upward" and model.formulation.defining:
        return _repair_and_prune(model, values, stop)
    return None


def _isolate(model: Model, problem: VertexSeparator, values: Values) -> Ones:
    variables = problem.x.variables
    weights: Any = {
        v: float(max(model.costs.get(x, 0), 0)) * (1 - values.get(x, 0))
        for v, x in variables.items()
    }
    return frozenset(variables[v] for v in improved_isolating_heuristic(problem, weights))


def _repair_and_prune(model: Model, values: Values, stop: Stop) -> Ones | None:
    """After Mahjoub (2017), section 3.1.3: round, add to each violated cut, then drop what can go."""

    def appeal(variable: Variable) -> tuple[float, Any]:
        return -values.get(variable, 0), model.costs.get(variable, 0)

    ones = {v for v in model.problem.column if values.get(v, 0) > 0.5 or model.costs.get(v, 0) < 0}

    def lack(row: Inequality) -> Any:
        return row.violation({variable: 1 for variable in ones if variable in row.terms})

    violated = model.rows
    while violated:
        for row in violated:
            while lack(row) > 0:
                helpful = [v for v, c in row.terms.items() if c > 0 and v not in ones]
                if not helpful or row.sense != ">=" or stop():
                    return None
                ones.add(min(helpful, key=appeal))
        violated = [cut.inequality for cut in model.enforce(frozenset(ones), 5)]
    rows_at = defaultdict(list)
    for row in model.rows:
        for variable in ones.intersection(row.terms):
            rows_at[variable].append(row)
    for variable in sorted((v for v in model.costs if v in ones), key=appeal, reverse=True):
        if model.costs[variable] > 0 and not stop():
            ones.remove(variable)
            if any(lack(row) > 0 for row in rows_at[variable]) or not model.accepts(
                frozenset(ones)
            ):
                ones.add(variable)
    return frozenset(ones)


def _tour(model: Model, problem: TSP, values: Values) -> Ones:
    """Nearest neighbours under costs that the LP discounts, then 2-opt."""
    n, place = len(problem.nodes), problem.place
    cost, liked = np.zeros((n, n)), np.zeros((n, n))
    for (u, v), variable in problem.x.variables.items():
        both = [place[u], place[v]], [place[v], place[u]]
        cost[both], liked[both] = float(model.costs.get(variable, 0)), values.get(variable, 0)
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
    return frozenset(problem.x.variables[problem.edge(edge)] for edge in ring(nodes))
