"""Each function on verdicts, on each kind of instance, against the hull of the instance."""

import json
import random
from fractions import Fraction
from itertools import pairwise, product

import networkx as nx
import pytest

import facetlab as fl
from facetlab.checker.certificates import digest
from facetlab.models.instances import described
from facetlab.proofs_check.verdicts.membership import with_violated_facet

ABC = ["a", "b", "c"]


def model(rows, test=None, **kinds):
    m = fl.Model()
    for name, (kind, high) in kinds.items():
        getattr(m, kind)(name, high=high)
    m.add(rows)
    if test:
        m.require(test)
    return m


def listed():
    m = fl.Model()
    m.integer("x", range(2), high=3)
    m.among([{0: 0, 1: 0}, {0: 3, 1: 1}, {0: 1, 1: 3}, {0: 1, 1: 1}])
    return m


def by_rows(*rows, equations=()):
    return fl.Polytope(inequalities=rows, equations=equations, names=ABC)


INSTANCES = {
    "points": lambda: fl.Polytope([(0, 0, 0), (2, 0, 0), (0, 3, 0), ("1/2", 1, 2)], names=ABC),
    "flat points": lambda: fl.Polytope([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, -1)], names=ABC),
    "one point": lambda: fl.Polytope([(1, 2, 3)], names=ABC),
    "no points": lambda: fl.Polytope([], names=ABC),
    "rays": lambda: fl.Polytope([(1, 0, 0), (0, 2, 0)], [(1, 0, 0), (0, 1, 1)], names=ABC),
    "a line": lambda: fl.Polytope([(1, 0, 0), (0, 2, 0)], [(1, 0, 0)], [(0, 1, 1)], names=ABC),
    "rows": lambda: by_rows((0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1), (3, -2, -2, -1)),
    "open rows": lambda: by_rows((0, 1, 0, 0), (-1, 1, 2, 0), (0, 0, 1, 0)),
    "flat rows": lambda: by_rows((0, 1, 0, 0), (0, 0, 1, 0), equations=[(1, -1, -1, -2)]),
    "empty rows": lambda: by_rows((-1, 1, 0, 0), (0, -1, 0, 0)),
    "all of space": by_rows,
    "dominant": lambda: fl.dominant(fl.SpanningTree(nx.complete_graph(3))),
    "submissive": lambda: fl.submissive(fl.SpanningTree(nx.complete_graph(3))),
    "dominant of a model": lambda: fl.dominant(INSTANCES["integers"]()),
    "integers": lambda: model(["2 a + 3 b >= 4"], a=("integer", 3), b=("integer", 2)),
    "open integers": lambda: model(["2 a + 3 b >= 4"], a=("integer", None), b=("integer", None)),
    "no integers": lambda: model(["2 a + 2 b = 3"], a=("integer", 3), b=("integer", 2)),
    "mixed": lambda: model(["2 s + 2 y >= 3"], s=("continuous", None), y=("integer", None)),
    "continuous": lambda: model(["s + 2 t >= 3"], s=("continuous", None), t=("continuous", 4)),
    "a test of integers": lambda: model(
        [], lambda a, b: a * b <= 2, a=("integer", 3), b=("integer", 3)
    ),
    "mixed with a test": lambda: model(
        ["s + y >= 2"], lambda y: y != 1, s=("continuous", None), y=("integer", 3)
    ),
    "a list": listed,
}


@pytest.fixture(params=INSTANCES)
def case(request):
    """An instance, its description, its hull, and a source of chance."""
    instance = INSTANCES[request.param]()
    space = described(instance)
    return instance, space, space.polytope(), random.Random(request.param)


def form(space, rng):
    return fl.total(rng.choice([-2, -1, 1, 2, 3]) * space.term(v) for v in space.variables)


def stored(*evidence):
    return json.loads(json.dumps(fl.certificate(*evidence)))


def forged(stated, **changes):
    return stated | changes | {"sha256": digest(stated | changes)}


def least(space, hull, costs):
    """The status and the value, from the generators of `hull`."""
    row = [costs.terms.get(v, 0) for v in space.variables]
    values = [
        (t, sum(map(Fraction.__mul__, map(Fraction, x), row))) for t, *x in hull.generators.rays
    ]
    slopes = [sum(a * c for a, c in zip(d[1:], row)) for d in hull.generators.directions]
    if min(slopes, default=0) < 0:
        return "unbounded", None
    return ("optimal", min(a / t for t, a in values if t)) if values else ("infeasible", None)


def test_verdicts_and_their_certificates(case):
    instance, space, hull, rng = case
    methods = ["auto", "enumerate", "proof", *([] if space.polyhedron else ["oracle"])]
    for method in methods:
        costs = form(space, rng)
        status, value = least(space, hull, costs)
        verdict = fl.check(instance, costs >= (value or 0), method)
        assert (verdict.dimension, verdict.best_rhs) == (hull.dimension(), value)
        assert verdict.is_valid == (status != "unbounded")
        assert fl.verify(stored(verdict), instance)
    if space.polyhedron:
        with pytest.raises(fl.InputError, match="checked exactly"):
            fl.check(instance, costs >= 0, "oracle")


def test_facets_are_proved_explained_and_classified(case):
    instance, space, hull, _ = case
    facets = hull.facets()
    assert sum(found.size for found in fl.classify(instance).classes) == len(facets)
    for facet in facets:
        verdict = fl.check(instance, facet)
        assert fl.verify(stored(verdict, fl.written_proof(verdict)), instance)
    normal = hull.modulo.normal
    for one, other in pairwise(facets):
        verdict = fl.check(instance, space.form(space.row(one)) + space.form(space.row(other)) >= 0)
        if verdict.verdict in ("face", "facet"):
            terms = [t.inequality for t in fl.explain(verdict).terms if t.inequality.sense != "=="]
            assert terms
            assert {normal(space.row(term)) for term in terms} <= set(hull.facet_rows)
        else:
            with pytest.raises(fl.InputError, match="only a face"):
                fl.explain(verdict)


def test_a_point_outside_gets_a_facet_or_an_equation(case):
    instance, space, hull, rng = case
    grid = [*product([-1, 0, Fraction(1, 2), 1, 3], repeat=len(space.variables))]
    for point in [*rng.sample(grid, 6), *hull.vertices()[:1]]:
        values = dict(zip(space.variables, point))
        found = fl.violated_facet(instance, values)
        assert (found is None) == hull.contains(point)
        if found is not None:
            assert found.violation(values) > 0
            assert fl.check(hull, found).is_facet or found.sense == "=="
        separation = with_violated_facet(fl.Separation([], {}), instance, values)
        assert [cut.violation > 0 for cut in separation.cuts] == ([] if found is None else [True])


def test_lifting_gives_a_valid_row(case):
    instance, space, hull, rng = case
    *kept, last = space.variables
    if hull.dimension() < 0:
        with pytest.raises(fl.InputError, match="no point has"):
            fl.lift(instance, space.term(kept[0]) >= 0)
        return
    status, start = least(space, hull, space.term(last))
    if status == "optimal":
        rows = [*hull.stated, ("start", space.term(last) == start)]
        costs = fl.total(rng.randint(1, 3) * space.term(v) for v in kept)
        status, value = least(space, fl.Polytope.of_rows(rows, hull.space), costs)
    if status == "optimal":
        lifted = fl.lift(instance, costs >= value, {last: start})
        assert fl.check(hull, lifted.inequality).verdict in ("face", "facet", "equation")


def test_optima_are_proved(case):
    instance, space, hull, rng = case
    for costs in (form(space, rng), fl.total(map(space.term, space.variables))):
        status, value = least(space, hull, costs)
        result = fl.solve(instance, minimize=costs, prove=True)
        assert (result.status, result.objective) == (status, value)
        assert fl.verify(stated := stored(result), instance)
        if status == "optimal":  # a further row cuts that optimum off
            later = fl.solve(instance, minimize=costs, subject_to=[costs >= value + 1], prove=True)
            assert fl.verify(restricted := stored(later), instance)
            assert not fl.verify(forged(restricted, subject_to=[]), instance)
            assert not fl.verify(forged(stated, subject_to=restricted["subject_to"]), instance)


@pytest.mark.filterwarnings("ignore::facetlab.InputNote")
def test_an_optimum_over_points_is_verified_without_them_and_against_their_file(cli, tmp_path):
    points, path = tmp_path / "points.csv", tmp_path / "c.json"
    points.write_text("a,b\n0,0\n2,0\n0,3\n")
    result = fl.solve(fl.read_polytope(points), maximize="a + b", prove=True)
    fl.write_certificate(result, path)
    assert fl.verify(stated := fl.read_certificate(path)).trusted == []
    assert cli("verify", path, "--problem", points).status == 0
    assert "no point is better" in fl.verify(forged(stated, solution=[2, 0], value=2)).failure
    assert "not feasible" in fl.verify(forged(stated, solution=[2, 2], value=4)).failure
    assert not fl.verify(forged(stated, status="infeasible", solution=None, value=None))
    assert not fl.verify(forged(stated, status="unbounded", ray=[1, 0], value=None))


def test_a_file_of_points_is_separated_by_a_facet(cli, tmp_path):
    (tmp_path / "points.csv").write_text("a,b\n0,0\n2,0\n0,3\n")
    (tmp_path / "point.txt").write_text("a = 2\nb = 2\n")
    run = cli("separate", tmp_path / "points.csv", "--point", tmp_path / "point.txt", "--json")
    assert [cut["inequality"] for cut in run.data["cuts"]] == ["3 a + 2 b <= 6"]
