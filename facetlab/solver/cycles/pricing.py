"""Cycles of positive profit, for the cycle master (Mahjoub 2017, section 4.2).

A cycle gains α for each pair of its nodes and pays β for each of its edges. Nodes are 0..n-1, both
matrices are symmetric, and β is infinite where there is no edge.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import networkx as nx
import numpy as np
import pyscipopt as scip

from facetlab.solver.trees import Stop

Cycle = list[int]
TOLERANCE = 1e-6
_PAIRS = 10


def profit(cycle: Cycle, alpha: np.ndarray, beta: np.ndarray) -> float:
    """The left-hand side of (4.13)."""
    return alpha[np.ix_(cycle, cycle)].sum() / 2 - beta[cycle, np.roll(cycle, 1)].sum()


def heuristic_cycles(alpha: np.ndarray, beta: np.ndarray) -> Iterator[Cycle]:
    """Those of two heuristics."""
    yield from _greedy(alpha, beta)
    yield from _through_pairs(alpha, beta)


def _through_pairs(alpha: np.ndarray, beta: np.ndarray) -> Iterator[Cycle]:
    """For the pairs that gain most: the cheapest cycle through both, by a flow of two units."""
    n, scale = len(alpha), 10**6 / (alpha.max() or 1)
    network = nx.DiGraph([(v, v + n, {"capacity": 1}) for v in range(n)])
    for u, v in np.argwhere(beta < np.inf).tolist():
        network.add_edge(u + n, v, capacity=1, weight=round(scale * beta[u, v]))
    pairs = sorted(np.argwhere(np.triu(alpha) > 0).tolist(), key=lambda pair: -alpha[*pair])
    for u, v in pairs[:_PAIRS]:
        nx.set_node_attributes(network, dict.fromkeys(network, 0) | {u + n: -2, v: 2}, "demand")
        with suppress(nx.NetworkXUnfeasible):
            flow = nx.min_cost_flow(network)
            used = nx.Graph([(a - n, b) for a in range(n, 2 * n) for b in flow[a] if flow[a][b]])
            yield from (c for c in nx.cycle_basis(used) if profit(c, alpha, beta) > TOLERANCE)


def _greedy(alpha: np.ndarray, beta: np.ndarray) -> Iterator[Cycle]:
    """From each node: go on to the most profitable next node, and close where that pays best."""
    for start in range(len(alpha)):
        path, gains, earned = [start], alpha[start].copy(), 0.0
        best, length = TOLERANCE, 0
        while True:
            steps = gains - beta[path[-1]]
            steps[path] = -np.inf
            if steps[v := int(steps.argmax())] == -np.inf:
                break
            path, gains, earned = [*path, v], gains + alpha[v], earned + steps[v]
            if len(path) >= 3 and earned - beta[v, start] > best:
                best, length = earned - beta[v, start], len(path)
        if length:
            yield path[:length]


def exact_cycles(
    alpha: np.ndarray, beta: np.ndarray, stop: Stop = lambda: False
) -> list[Cycle] | None:
    """Profitable cycles, if there are any, by an integer program that gets subtours cut as they arise.

    None means that `stop` came first.
    """
    if not (alpha > 0).any():
        return []
    model, nodes = scip.Model(), range(len(alpha))
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    usable = [edge for edge in combinations(nodes, 2) if beta[edge] < alpha.sum() / 2]
    on = [model.addVar(vtype="B") for _ in nodes]
    used = {edge: model.addVar(vtype="B", obj=-beta[edge]) for edge in usable}
    for v in nodes:
        model.addCons(scip.quicksum(x for edge, x in used.items() if v in edge) == 2 * on[v])
    for u, v in zip(*np.nonzero(np.triu(alpha) > 0)):
        both = model.addVar(ub=1, obj=alpha[u, v])
        model.addConss([both <= on[u], both <= on[v]])
    model.setMaximize()
    while True:
        while model.getStatus() != "optimal":
            if stop():
                return None
            model.setParam("limits/time", model.getSolvingTime() + 1)
            model.optimize()
        if model.getObjVal() <= TOLERANCE:
            return []
        cycles = nx.cycle_basis(nx.Graph([e for e, x in used.items() if model.getVal(x) > 0.5]))
        found = [cycle for cycle in cycles if profit(cycle, alpha, beta) > TOLERANCE]
        if found or len(cycles) < 2:
            return found
        model.freeTransform()
        for S in map(set, cycles):
            leaving = scip.quicksum(x for (u, v), x in used.items() if (u in S) != (v in S))
            for u in S:
                model.addConss([leaving >= 2 * (on[u] + on[v] - 1) for v in nodes if v not in S])
