import random
from fractions import Fraction

import networkx as nx
import pytest
from samples import ZERO_ONE, listed, random_inequalities, random_problem

import facetlab as fl


def assert_explained(verdict, polytope):
    terms = fl.explain(verdict).terms
    added = fl.total(m * (row.lhs - row.rhs) for m, row, _ in terms)
    assert added.compare(verdict.inequality.sense, 0) == verdict.inequality
    for multiplier, row, members in terms:
        form = polytope.modulo.normal(polytope.space.row(row))
        assert (
            not any(form) if row.sense == "==" else multiplier > 0 and form in polytope.facet_rows
        )
        assert all(
            polytope.modulo.normal(polytope.space.row(m.inequality())) == form for m in members
        )


@pytest.mark.parametrize("name", ZERO_ONE)
def test_a_face_is_a_sum_of_facets(name):
    rng, faces = random.Random(name), 0
    for seed in range(12):
        problem = random_problem(name, seed)
        for inequality in random_inequalities(problem, listed(problem), rng, 3):
            if faces < 3 and (verdict := fl.check(problem, inequality)).verdict == "face":
                assert_explained(verdict, problem.polytope())
                faces += 1
    assert faces


def test_explaining_on_a_polyhedron_and_by_oracle(cli):
    wedge = fl.Polytope(inequalities=[(0, 1, 0, 0), (0, 0, 1, 0), (-1, 2, 4, 0)])
    assert_explained(fl.check(wedge, "2 x1 + 3 x2 >= 3/4"), wedge)
    network = fl.KEdgeConnected(nx.complete_graph(5), 2)
    assert_explained(fl.check(network, "x(delta({0,1})) >= 2", "oracle"), network.polytope())
    command = ["check", "k-edge-connected", "--graph", "K5", "--k", 2, "--explain", "--json"]
    terms = cli(*command, "--inequality", "x(delta({0,1})) >= 2").data["explanation"]["combination"]
    assert sorted((t["multiplier"], t["families"][0]) for t in terms) == [
        (1, "cut"),
        (1, "cut"),
        (2, "bound"),
    ]


@pytest.mark.parametrize("method", ["enumerate", "oracle"])
def test_each_lifted_coefficient_is_the_strongest_valid_one(method):
    rng = random.Random(0)
    for seed in range(12):
        problem = random_problem(rng.choice(["knapsack", "stable-set", "vertex-separator"]), seed)
        points = [dict(zip(problem.variables, point)) for point in listed(problem)]
        if not points:
            continue
        order = dict(rng.sample(list(rng.choice(points).items()), 2))
        lhs = fl.Expression({v: rng.randint(0, 2) for v in problem.variables if v not in order})

        def on(fixed, points=points):
            return [p for p in points if all(p[v] == a for v, a in fixed)]

        seed_row = lhs <= max((lhs <= 0).violation(p) for p in on(order.items()))
        result = fl.lift(problem, seed_row, order, method)
        assert result.verdict.is_valid
        for i, (variable, value) in enumerate(order.items()):
            moved = on([(variable, 1 - value), *list(order.items())[i + 1 :]])
            assert max(map(result.inequality.violation, moved), default=0) == 0
            assert (result.coefficients[variable] is None) == (not moved)


def test_lift_command(cli):
    wheel = ["lift", "stable-set", "--graph", "W5", "--inequality"]
    lifted = cli(*wheel, "x({1,2,3,4,5}) <= 2", "--json").data
    assert (lifted["coefficients"], lifted["verdict"]) == ({"x[0]": 2}, "facet")
    down = cli(*wheel, "x[3] + x[4] <= 1", "--order", "x[1]=1, x[2], x[5]", "--json").data
    assert down["coefficients"] == {"x[1]": 0, "x[2]": 0, "x[5]": 0}
    assert "not valid" in cli(*wheel, "x({1,2,3,4,5}) <= 1").err


@pytest.mark.parametrize("name", ZERO_ONE)
def test_a_violated_facet_is_found_exactly_outside_the_hull(name):
    rng = random.Random(name)
    for seed in range(6):
        problem = random_problem(name, seed)
        points, polytope = listed(problem), problem.polytope()
        for _ in range(4 if points else 0):
            weights = [rng.randint(-1, 3) for _ in range(3)]
            chosen = list(zip([*weights, 7 - sum(weights)], rng.choices(points, k=4)))
            values = {
                v: Fraction(sum(w * p[j] for w, p in chosen), 7) for v, j in problem.column.items()
            }
            violated = [row for row in polytope.facets() if row.violation(values) > 0]
            found = fl.violated_facet(problem, values)
            assert found in violated if violated else found is None


def test_separate_falls_back_on_a_facet(cli, tmp_path):
    (tmp_path / "p").write_text("2/3 " * 10)
    cuts = cli("separate", "cut", "--graph", "K5", "--point", tmp_path / "p", "--json").data["cuts"]
    assert [(cut["family"], cut["violation"]) for cut in cuts] == [("facet", "2/3")]
