import random
from itertools import product

import networkx as nx
import pytest
import sympy
from samples import ZERO_ONE, listed, random_inequalities, random_problem
from sympy.polys.matrices import DomainMatrix

import facetlab as fl
from facetlab.algebra.numbers import dot
from facetlab.enumeration import tables


def dimension(points):
    rows = [[1, *point] for point in points]
    return DomainMatrix.from_list(rows, sympy.QQ).rank() - 1 if rows else -1


@pytest.mark.parametrize("name", ZERO_ONE)
def test_check_agrees_with_the_hull(name, monkeypatch):
    monkeypatch.setattr(tables, "CHUNK_BITS", 4)
    monkeypatch.setattr(tables, "_FEW", 2)
    rng, seen = random.Random(name), set()
    for seed in range(6):
        problem = random_problem(name, seed)
        points, polytope = listed(problem), problem.polytope()
        facets = rng.sample(polytope.facets(), min(3, len(polytope.facet_rows)))
        sums = [
            fl.total(f.lhs * (s := 1 if f.sense == ">=" else -1) - f.rhs * s for f in facets) >= 0
        ]
        others = [*random_inequalities(problem, points, rng, 5), *polytope.equations()[:1]]
        for inequality in facets + sums + others:
            row = problem.row(inequality)
            values = [dot(row, (1, *point)) for point in points]
            tight = [point for point, value in zip(points, values) if value == 0]
            if min(values, default=0) < 0 or (inequality.sense == "==" and tight != points):
                expected = "invalid"
            elif not tight or tight == points:
                expected = "equation" if tight else "slack"
            else:
                expected = "facet" if polytope.modulo.normal(row) in polytope.facet_rows else "face"
            for instance in (problem, polytope):
                verdict = fl.check(instance, str(inequality))
                assert (verdict.verdict, verdict.dimension) == (expected, polytope.dimension())
                assert verdict.face_dimension == (dimension(tight) if verdict.is_valid else None)
                assert str(verdict).startswith(expected)
            seen.add(expected)
            assert fl.verify(fl.certificate(fl.check(problem, inequality)))
    assert {"invalid", "facet"} <= seen


def test_check_on_unbounded_polyhedra_agrees_with_the_hull():
    rng, seen = random.Random(0), set()
    for _ in range(150):
        rows = [[rng.randint(-2, 2) for _ in range(4)] for _ in range(rng.randint(1, 5))]
        by_rows = fl.Polytope(inequalities=rows)
        by_points = fl.Polytope(by_rows.vertices(), by_rows.rays(), by_rows.lines(), space=3)
        row = rng.choice([rows[0], [*map(sum, zip(*rows))], [rng.randint(-2, 2) for _ in range(4)]])
        within = fl.Polytope(inequalities=[*rows, row])
        valid = (within.equations(), within.facets()) == (by_rows.equations(), by_rows.facets())
        face = fl.Polytope(inequalities=rows, equations=[row])
        for polytope in (by_rows, by_points):
            verdict = fl.check(polytope, polytope.space.inequality(row))
            assert verdict.face_dimension == (face.dimension() if valid else None)
            assert fl.verify(fl.certificate(verdict))
            seen.add((verdict.verdict, verdict.best_rhs is None))
    assert {("invalid", True), ("invalid", False), ("face", False), ("facet", False)} <= seen


def test_many_tight_points_are_not_a_facet():
    verdict = fl.check(fl.Polytope(product((0, 1), repeat=6)), "x1 + x2 >= 0")
    assert (verdict.verdict, verdict.face_dimension) == ("face", 4)
    assert str(verdict.face_equations) == "[x1 = 0]"


def test_evidence_of_an_invalid_inequality():
    graph = fl.read_graph("0-1,0-3,0-4,1-2,1-5,2-3,2-6,3-4,4-7")
    verdict = fl.check(fl.VertexSeparator(graph, [5, 6, 7]), "x({1,2,3,4})/2 >= 1")
    assert (verdict.verdict, str(verdict.best_rhs)) == ("invalid", "1/2")
    assert "x = {0,2}" in str(verdict)


@pytest.mark.parametrize("big", [2**14, 2**15, 2**53 + 1, 2**62, 2**63, 10**40])
@pytest.mark.parametrize("kind", [fl.StableSet, fl.Matching, fl.TwoEdgeBranchVertices])
def test_large_coefficients_stay_exact(kind, big):
    problem = kind(nx.cycle_graph(6))
    a, b = (fl.Expression({problem.variables[i]: 1}) for i in (-1, -4))
    verdict = fl.check(problem, big * a + (big + 1) * b <= 2 * big)
    values = [big * p[-1] + (big + 1) * p[-4] for p in listed(problem)]
    assert verdict.best_rhs == max(values)


@pytest.mark.parametrize("size", [3, 20])
@pytest.mark.parametrize("most", [1, 3])
def test_a_wrong_truth_table_gives_no_verdict(size, most):
    class Pairs(fl.StableSet):
        def is_feasible(self, x):
            return len(x) <= 2

        def truth_table(self, x):
            return fl.at_most(most, x.values())

    with pytest.raises(fl.InputError, match="disagree"):
        fl.check(Pairs(nx.path_graph(size)), "x(V) <= 1")


def test_a_new_definition_leaves_the_old_enumerator_and_families_behind():
    class Anything(fl.Matching):
        def is_feasible(self, x):
            return True

    problem = Anything(nx.complete_graph(3))
    assert fl.check(problem, "x(E) <= 1").verdict == "invalid"
    assert [family.name for family in fl.families_of(problem)] == ["bound"]
