import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from samples import ZERO_ONE, random_inequalities, random_problem

import facetlab as fl
from facetlab.problems import PROBLEMS
from facetlab.problems.arguments import build
from facetlab.problems.edge_lists import edge_text, read_edge_list
from facetlab.problems.options import options_text

P = fl.TwoEdgeBranchVertices(nx.complete_graph(4))
x, y = P.x, P.y


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x[0,1] + 2 x[3,2] >= 2", x[0, 1] + 2 * x[2, 3] >= 2),
        ("3/2 y[0] − 0.1*y[1] ≤ x[1,0] + 1e1", Fraction(3, 2) * y[0] - y[1] / 10 - x[0, 1] <= 10),
        ("x(δ({0,1})) ≥ 2", x[0, 2] + x[0, 3] + x[1, 2] + x[1, 3] >= 2),
        ("x(delta({0},{1},{2,3})) => 3", x(x) - x[2, 3] >= 3),
        ("x(delta({0},{1})) = 1", x[0, 1] == 1),
        ("y({0,2}) >= x(E({0,1,2})) - 2", y[0] + y[2] - x[0, 1] - x[0, 2] - x[1, 2] >= -2),
        ("x(delta(0)) - 2 <= (3 - 2)y[0]", x[0, 1] + x[0, 2] + x[0, 3] - y[0] <= 2),
        ("x(E) + y(V) + y({}) =< --4", x(x) + y(y) <= 4),
        ("x({(1,0),(2,3)}) + x[0,1] == 0", 2 * x[0, 1] + x[2, 3] == 0),
    ],
)
def test_reading(text, expected):
    assert P.parse(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x[0,9] >= 0", "unknown node 9"),
        ("x[0,0] >= 0", r"unknown variable x\[0,0\]"),
        ("w[0] >= 0", r"unknown variable w\[0\]"),
        ("x[0] >= 0", r"unknown variable x\[0\]"),
        ("y[0] > 0", "expected >=, <= or ="),
        ("0 <= y[0] <= 1", "one inequality at a time"),
        ("y[0] y[1] <= 1", "not linear"),
        ("y[0] >= 1 000", "expected the end"),
        ("y[0] >= 0,5", "expected the end"),
        ("y[0]/0 >= 1", "other than zero"),
        ("y[0] >= 1e999999999", "exponent"),
        ("y(delta({0})) >= 1", "on nodes"),
        ("y({0,0}) >= 1", "twice"),
        ("sum(y) >= 1", r"write x\[\*\] for the sum"),
        ("x(delta({0},{0,1})) >= 1", "overlap"),
        ("x(delta+({0})) >= 1", "need arcs"),
        ("(" * 999 + "y[0]" + ")" * 999 + " >= 0", "nested"),
        ("__import__('os').getcwd() >= 0", "expected a set"),
        ("", "expected a number or a variable at the end"),
    ],
)
def test_errors_name_the_cause(text, cause):
    with pytest.raises(fl.InputError, match=cause):
        P.parse(text)


def test_arcs():
    tours = fl.ATSP(nx.complete_graph(3))
    assert tours.parse("x(delta+({0})) >= x(δ⁻(0))") == tours.parse(
        "x[0,1] + x[0,2] >= x[1,0] + x[2,0]"
    )
    with pytest.raises(fl.InputError, match="ambiguous"):
        tours.parse("x(delta({0})) >= 1")


@pytest.mark.parametrize("name", ZERO_ONE)
def test_what_is_printed_parses_back(name):
    for seed in range(12):
        problem = random_problem(name, seed)
        for inequality in random_inequalities(problem, [], random.Random(seed), 3):
            assert problem.parse(str(inequality)) == inequality
        graph = None if name == "knapsack" else read_edge_list(edge_text(problem.graph))
        assert build(PROBLEMS[name], graph, options_text(problem)).count() == problem.count()


def test_mutated_text_parses_back_or_is_refused():
    rng, read = random.Random(0), 0
    for _ in range(3000):
        text = list("3/2 x[0,1] - (y({0,1}) + 1e2) >= x(delta({0},{1}))")
        text[rng.randrange(len(text))] = rng.choice([*'0123456789(){}[],"\\-*/.eEVδ²٣ \n', ""])
        try:
            inequality = P.parse("".join(text))
        except fl.InputError:
            continue
        assert P.parse(str(inequality)) == inequality
        read += 1
    assert read > 50


def test_python_numbers():
    assert (0.1 * y[0] >= np.int64(1)) == (np.float64(0.1) * y[0] >= "1") == (y[0] / 10 >= 1)
    with pytest.raises(fl.InputError, match="rounded"):
        y[0] * (1 / 3)
    with pytest.raises(fl.InputError, match="chain"):
        _ = 0 <= y[0] <= 1
    assert (y[0] / 3 >= 1).to_sympy() == (sympy.Symbol("y[0]") / 3 >= 1)
