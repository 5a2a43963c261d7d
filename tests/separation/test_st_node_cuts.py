"""st-node-cuts at fractional points, against all of (5.1) and (5.3) of Mahjoub (2017)."""

import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import facetlab as fl
from facetlab.separation.hop_constrained import basic_cuts


def violations(problem, x):
    """|Z| and the violation, for each demand and each way to put the other nodes in W, Z or neither."""
    for s, t in problem.demands:
        others = [v for v in problem.nodes if v not in (s, t)]
        for sides in product("WZ-", repeat=len(others)):
            side, z = {s: "W", t: "-"} | dict(zip(others, sides)), sides.count("Z")
            weight = sum(a for (u, v), a in x.items() if {side[u], side[v]} == {"W", "-"})
            if z < problem.k:
                yield z, problem.k - z - weight


def test_the_most_violated_one_is_found():
    rng, seen = random.Random(0), set()
    for _ in range(150):
        graph = nx.complete_graph(rng.randint(3, 6))
        demands = rng.sample(list(graph.edges), rng.randint(1, 3))
        problem = fl.HopConstrained(graph, rng.randint(1, len(graph) - 1), 4, demands)
        x = {edge: Fraction(rng.choice([0, 1, 2, 3, 3, 3]), 3) for edge in problem.edges}
        values = {problem.x.variables[edge]: a for edge, a in x.items()}
        table = list(violations(problem, x))
        best = max([0, *(violation for z, violation in table if z)])
        plain = max([0, *(violation for z, violation in table if not z)])
        found = fl.separate(problem, values, "st-node-cut")
        assert found.exact == {"st-node-cut": True}
        assert max([0, *(cut.violation for cut in found.cuts)]) == best
        point = fl.Point(problem, values)
        if not point.is_integral:  # what the solver gets
            assert max([0, *(cut.violation for cut in basic_cuts(problem, point))]) >= max(
                best, plain
            )
        seen.add((best > 0, plain > best))
    assert len(seen) == 4  # also where a more violated st-cut hides it


@pytest.mark.parametrize(("k", "hops"), [(2, 3), (2, 4), (3, 3), (3, 4), (2, 5)])
def test_the_solver_keeps_its_optima(k, hops):
    rng = random.Random(10 * k + hops)
    problem = fl.HopConstrained(nx.complete_graph(6), k, hops, [*combinations(range(3), 2), (0, 4)])
    points = problem.points().astype(int)
    for families in (None, None, ["st-node-cut"]):
        costs = [rng.randint(1, 20) for _ in problem.edges]
        objective = sum(c * problem.x[edge] for c, edge in zip(costs, problem.edges))
        result = fl.solve(problem, minimize=objective, families=families)
        assert result.objective == (points @ np.array(costs)).min()
