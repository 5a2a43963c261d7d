"""Verdicts on rows need no vertices, and explanations and liftings beyond enumeration are exact."""

import random

import networkx as nx
import pytest

import facetlab as fl
from facetlab.models import routes
from facetlab.polytopes.conversion import Conversion


@pytest.fixture
def no_hulls(monkeypatch):
    monkeypatch.setattr(Conversion, "run", lambda *_, **__: pytest.fail("a hull was computed"))


def cube(size, *more):
    return fl.Polytope(inequalities=[*(f"0 <= x{j} <= 1" for j in range(1, size + 1)), *more])


def test_verdicts_on_rows_equal_those_on_their_vertices():
    rng, seen = random.Random(0), set()
    for _ in range(120):
        size = rng.randint(1, 4)
        rows = [
            (rng.randint(-1, 3), *(rng.randint(-2, 2) for _ in range(size)))
            for _ in range(rng.randint(2, 9))
        ]
        given = {"inequalities": rows[2:], "equations": rows[: rng.randint(0, 1)], "space": size}
        listed = fl.Polytope(**given)
        hull = fl.Polytope(listed.vertices(), listed.rays(), listed.lines(), space=size)
        assert str(fl.Polytope(**given).equations()) == str(hull.equations())
        for row in [*rows[:3], tuple(a + b for a, b in zip(*rows[-2:]))]:
            inequality = hull.space.inequality(row)
            found, expected = (fl.check(p, inequality).to_json() for p in (listed, hull))
            keys = "verdict", "dimension", "face_dimension", "best_rhs", "equations"
            assert [found[key] for key in keys] == [expected[key] for key in keys]
            seen.add(found["verdict"])
    assert seen == {"invalid", "slack", "face", "facet", "equation"}


@pytest.mark.usefixtures("no_hulls")
def test_a_large_cube_is_checked_explained_lifted_and_certified():
    box = cube(30)
    verdict = fl.check(box, "x1 + x2 <= 2")
    assert (box.dimension(), verdict.verdict, verdict.face_dimension) == (30, "face", 28)
    assert sorted(str(t.inequality) for t in fl.explain(verdict).terms) == ["x1 <= 1", "x2 <= 1"]
    assert fl.verify(fl.certificate(verdict))
    assert fl.written_proof(fl.check(cube(14), "x1 <= 1")).steps
    lifted = fl.lift(cube(30, "x1 + 3 x2 <= 1"), "x1 <= 1", {"x2": 0})
    assert (str(lifted.inequality), lifted.verdict.verdict) == ("x1 + 3 x2 <= 1", "facet")


@pytest.mark.usefixtures("no_hulls")
def test_the_dimension_of_an_assignment_needs_no_vertices():
    m = fl.Model()
    x = m.continuous("x", range(7), range(7))
    m.add(fl.total(x[i, j] for j in range(7)) == 1 for i in range(7))
    m.add(fl.total(x[i, j] for i in range(7)) <= 1 for j in range(7))  # which are equations too
    assert m.dimension() == m.polytope().dimension() == 36
    assert fl.check(m.polytope(), "x[0,0] >= 0").is_facet


def test_rows_without_a_point_have_an_empty_hull_at_once():
    empty = cube(40, "x1 + x40 >= 3")
    assert (empty.vertices(), empty.facets(), empty.dimension()) == ([], [], -1)


def test_the_tree_lifts_and_explains_as_enumeration_does(monkeypatch):
    wheel, rim = fl.StableSet(nx.wheel_graph(8)), "x({1,2,3,4,5,6,7}) <= 3"
    cover = fl.Knapsack([11, 6, 6, 5, 5, 4, 1], 19), "x[2] + x[3] + x[4] + x[5] <= 3"
    down = cover[0], "x[3] + x[4] + x[5] <= 2", {"x[0]": 0, "x[2]": 1, "x[1]": 0, "x[6]": 1}
    cases = [(wheel, rim), cover, down]
    expected = [fl.lift(*case).coefficients for case in cases]
    monkeypatch.setattr(routes, "is_listable", lambda points: False)
    found = [fl.lift(*case) for case in cases]
    assert [(one.coefficients, one.proof) for one in found] == [(c, "exact") for c in expected]
    why = fl.explain(fl.check(wheel, rim))
    assert why.proof == "exact"
    assert all(fl.check(wheel, term.inequality, "enumerate").is_facet for term in why.terms)

    # Where the tree gives up, the answers say so.
    verdict = fl.check(wheel, rim)
    monkeypatch.setattr(routes, "PROOF_WORK", 0)
    found = [fl.lift(*case) for case in cases]
    assert [(one.coefficients, one.proof) for one in found] == [(c, "solver") for c in expected]
    assert fl.explain(verdict).proof == "solver"


@pytest.mark.parametrize(("size", "asked"), [(2500, None), (500, False)])
def test_the_optimum_is_left_out_on_request_or_for_very_large_bounds_alone(size, asked):
    m = fl.Model()
    x, y = m.continuous("x", range(size)), m.binary("y")
    m.add([fl.total(x) <= y, 2 * y <= 1])
    m.maximize(fl.total(x))
    quick = fl.compare(m, bounds_only=True, with_optimum=asked)
    assert (str(*quick.bounds.values()), quick.optimum) == ("1/2", None)
    assert "Left out: the optimum" in str(quick)
    assert "no optimum" not in str(quick)
    assert fl.compare(m, bounds_only=True, with_optimum=size == 2500 or None).optimum == 0
