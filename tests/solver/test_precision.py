"""Numbers that floating point cannot tell apart."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import facetlab as fl

TINY = Fraction(1, 10**10)


@pytest.mark.parametrize("step", [1, Fraction(1, 10**19)])
@pytest.mark.parametrize("size", [10**3, 10**9, 10**11])
def test_an_optimum_is_exact_or_within_its_tolerance(size, step):
    rng = random.Random(size)
    for _ in range(15):
        graph = nx.Graph((v, hub) for v in range(4, 9) for hub in rng.sample(range(4), 2))
        for v, data in graph.nodes(data=True):
            data["weight"] = (size + rng.randint(0, 3)) * step * (-1 if v < 4 else 1)
        problem = fl.ConnectedSubgraph(graph)
        values = (dict(zip(problem.variables, x)) for x in problem.each_point())
        best = max(map(problem.objective().value, values))
        plain, chosen = fl.solve(problem), fl.solve(problem, formulation="natural")
        assert (plain.objective, plain.tolerance) == (best, 0)
        assert best - chosen.objective <= chosen.tolerance <= size * step / 10**5
        assert ("only within" in str(chosen)) == (size > 10**3)


@pytest.mark.parametrize(
    ("high", "row", "objective", "optimum"),
    [
        (5, "2 a + 3 b <= 12", f"{TINY} a + {2 * TINY} b", 8 * TINY),
        (None, f"{TINY} a + {TINY} b <= 1", "a + b", 10**10),
        (None, f"{TINY} a + {TINY} b >= 1", "-a - 2 b", -(10**10)),
        (3, "1000000 a + 1000000 b >= 1000001", "-a - b", -2),
        (3, "10000000000 a - 7173410189 b = 9999999999", "a", None),
    ],
)
def test_programs_with_extreme_coefficients(high, row, objective, optimum):
    program = fl.IntegerProgram(dict.fromkeys("ab", (0, high)), [row])
    assert fl.solve(program, maximize=objective).objective == optimum


@pytest.mark.parametrize("method", ["branch-and-cut", "cutting-planes"])
def test_tiny_costs_and_rows_count(method):
    problem = fl.StableSet(nx.path_graph(3))
    costs, row = f"{TINY} x[0] + {TINY} x[1] + {3 * TINY} x[2]", f"{TINY} x[1] >= {TINY}"
    assert fl.solve(problem, maximize=costs, method=method).objective == 4 * TINY
    assert fl.solve(problem, maximize=costs, subject_to=[row], method=method).objective == TINY
