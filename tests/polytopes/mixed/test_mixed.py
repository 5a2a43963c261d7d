"""Sets with continuous and unbounded variables, held to constructions that use pycddlib alone."""

import json
import random
from fractions import Fraction
from itertools import product
from math import ceil, floor, lcm

import networkx as nx
import pytest

import facetlab as fl
from facetlab.checker.certificates import digest
from facetlab.models.instances import described
from facetlab.polytopes.mixed import generators as mixed_hulls
from facetlab.runtime import limits


def generators(rows, size):
    """The points and the directions of ``b + a·x >= 0``."""
    import cdd.gmp

    rows = cdd.gmp.matrix_from_array([*rows, [1] + [0] * size], rep_type=cdd.RepType.INEQUALITY)
    found = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(rows))
    both = [*found.array, *([-a for a in found.array[i]] for i in found.lin_set)]
    return [v[1:] for v in both if v[0]], [v[1:] for v in both if not v[0]]


def reference_hull(rows, size, integers):
    """Each fibre from scratch, in a box that is wider than Meyer's theorem asks for."""
    points, rays = generators(rows, size)
    rays = [[a * lcm(*(b.denominator for b in ray)) for a in ray] for ray in rays]
    reach = [sum(abs(ray[j]) for ray in rays) for j in range(integers)]
    box = [
        range(floor(min(values) - more), ceil(max(values) + more) + 1)
        for values, more in zip(zip(*points), reach)
    ]
    if len(cells := list(product(*(values[:2001] for values in box)))) > 2000:
        return None
    found = []
    for y in cells if points else ():
        fibre = [[b + sum(c * v for c, v in zip(a, y)), *a[integers:]] for b, *a in rows]
        if size > integers:
            found += [[*y, *x] for x in generators(fibre, size - integers)[0]]
        elif all(b >= 0 for (b,) in fibre):
            found.append(y)
    return fl.Polytope(found, rays if found else (), space=size, engine="cdd")


def random_program(seed):
    rng = random.Random(seed)
    integers, size = (k := rng.choice([1, 2, 2])), k + rng.choice([0, 1, 1, 2])
    ends = [(0, 1), (0, 3), (-2, 2), (0, None), (0, None), (None, 2), (None, None)]
    bounds = {f"x{j + 1}": rng.choice(ends) for j in range(size)}
    rows = []
    for _ in range(rng.randint(1, 3)):
        terms = " ".join(f"{rng.randint(-3, 3):+} {name}" for name in bounds)
        rows.append(f"{terms} {rng.choice(['<=', '<=', '>=', '>=', '='])} {rng.randint(-3, 9)}/2")
    program = fl.IntegerProgram(bounds, rows, [*bounds][integers:])
    halves = [program.row(half) for _, row in described(program).stated for half in row.halves()]
    return program, reference_hull(halves, size, integers), rng


def shape(hull):
    return hull.equations(), hull.facets(), hull.vertices(), hull.rays(), hull.lines()


def forged(stated, **changes):
    changed = stated | changes
    return changed | {"sha256": digest(changed)}


@pytest.mark.usefixtures("cdd")
@pytest.mark.parametrize("from_minima", [False, True])
def test_hulls_equal_the_union_of_the_fibres(from_minima, monkeypatch):
    if from_minima:
        monkeypatch.setattr(mixed_hulls, "_listed", lambda _: limits.require(1, 0, "all"))
    kinds = set()
    for program, expected, _ in map(random_program, range(120)):
        if expected is not None:
            assert shape(program.polytope()) == shape(expected), described(program).stated
            kinds.add((expected.dimension() >= 0, bool(expected.rays()), bool(expected.lines())))
    assert len(kinds) >= 4


@pytest.mark.usefixtures("cdd")
def test_verdicts_equal_those_of_the_hull():
    seen = set()
    for program, hull, rng in map(random_program, range(200, 280)):
        if hull is None:
            continue
        rows = [*hull.facets()[-2:], *hull.equations()[:1]]
        costs = fl.total(rng.randint(-2, 2) * program.term(v) for v in program.column)
        best = fl.check(hull, costs >= 0).best_rhs or 0
        for row in [*rows, costs >= best, costs >= best - 1, costs >= best + Fraction(1, 7)]:
            found, expected = fl.check(program, row), fl.check(hull, row)
            keys = ("verdict", "dimension", "face_dimension", "best_rhs", "proof")
            assert [getattr(found, k) for k in keys] == [getattr(expected, k) for k in keys]
            assert all(map(program.contains, [*found.spanning_points, *found.tight_points]))
            if found.verdict not in seen or found.ray:
                assert fl.verify(json.loads(json.dumps(fl.certificate(found))))
            seen |= {found.verdict, bool(found.ray)}
    assert seen == {"invalid", "slack", "face", "facet", "equation", True, False}


@pytest.mark.usefixtures("cdd")
def test_auxiliary_variables_and_predicates_equal_a_filtered_projection():
    for seed in range(12):
        rng, m = random.Random(seed), fl.Model()
        n, s = m.integer("n", high=3), m.continuous("s", high=4)
        k, z = m.integer("k", high=2, auxiliary=True), m.continuous("z", high=2, auxiliary=True)
        for _ in range(2):
            m.add(fl.total(rng.randint(-3, 3) * x for x in (n, s, k, z)) <= rng.randint(0, 5))
        if seed % 2:
            m.require(lambda n, k: (n + k) % 3 != 1)
        program, points = m.outer_program(), []
        rows = [program.row(row) for _, row in described(program).stated]
        for a, b in product(range(4), range(3)):
            if seed % 2 == 0 or (a + b) % 3 != 1:
                fibre = [[c + cn * a + ck * b, cs, cz] for c, cn, cs, ck, cz in rows]
                points += [(a, x) for x, _ in generators(fibre, 2)[0]]
        expected = fl.Polytope(points, names=["n", "s"], engine="cdd")
        assert shape(m.polytope()) == shape(expected)
        if expected.dimension() < 1:
            continue
        assert fl.solve(m, maximize="n + 2 s").objective == max(a + 2 * x for a, x in points)
        verdict = fl.check(m, expected.facets()[-1])
        assert verdict.is_facet
        assert fl.verify(fl.certificate(verdict), m if seed % 2 else None)


def lot_sizing(demands):
    m, periods = fl.Model(), range(len(demands))
    x, y = m.continuous("x", periods), m.binary("y", periods)
    m.add(x(range(t + 1)) >= sum(demands[: t + 1]) for t in periods)
    m.add([fl.total(x) == sum(demands), *(x[t] <= sum(demands[t:]) * y[t] for t in periods)])
    return m


def rounding():
    m = fl.Model()
    m.add(2 * m.continuous("s") + 2 * m.integer("y", low=None) >= 3)
    return m


def corner(order):
    m = fl.Model()
    t, k = m.integer("t", range(1, order)), m.integer("k", auxiliary=True)
    m.add(fl.total(i * t[i] for i in t) == order - 1 + order * k)
    return m


def test_published_hulls():
    assert len(lot_sizing([3, 5, 2, 7, 4, 6, 8]).polytope().facets()) == 75
    # Gomory (1969) lists 4 and 7 faces for these groups, beside the bounds.
    assert [len(corner(n).polytope().facets()) - (n - 1) for n in (7, 8)] == [4, 7]
    assert [*map(str, rounding().polytope().facets())] == [
        "s >= 0",
        "2 s + y >= 2",
        "2 s + 2 y >= 3",
    ]


@pytest.mark.usefixtures("cdd")
def test_a_hull_by_way_of_a_dominant_equals_the_reference():
    for seed in range(4):
        rng = random.Random(seed)
        some = [[rng.randint(0, 2) for _ in range(8)] for _ in range(14)]
        ends = {0: 2, 1: 0, 2: 2, 3: 2, 4: 0}
        points = [
            [
                ends[j] if j < 5 and moved[j] else a
                for j, a in enumerate([*x[:7], x[5] * seed % 4 + x[6]])
            ]
            for x in some
            for moved in product((0, 1), repeat=5)
        ]
        rays = [[0] * 7 + [1]] * (seed % 3 == 1)
        assert shape(fl.Polytope(points, rays, engine="builtin")) == shape(
            fl.Polytope(points, rays, engine="cdd")
        )


def test_a_search_among_free_integers_ends():
    bounds = dict.fromkeys("abc", (None, None))
    for rows in (["2 a - 2 b = 1"], ["3 a - 3 b + c >= 1", "3 a - 3 b + c <= 2", "c = 0"]):
        assert fl.check(fl.IntegerProgram(bounds, rows), "a >= 0").dimension == -1
    odd = fl.IntegerProgram(bounds, ["a + b - 2 c = 0"])
    assert fl.check(odd, "a + b - 2 c >= 0").verdict == "equation"


def test_a_ray_is_evidence_that_is_verified():
    verdict = fl.check(rounding(), "y >= -5")
    assert (verdict.verdict, verdict.best_rhs, verdict.ray) == ("invalid", None, (1, -1))
    assert "along this ray:\n  s = 1, y = -1" in str(verdict)
    stated = fl.certificate(verdict)
    assert fl.verify(stated)
    for ray in ([0, -1], [1, 1], None):
        assert not fl.verify(forged(stated, ray=ray))
    assert not fl.verify(forged(stated, instance=stated["instance"] | {"rows": ["y >= 0"]}))
    facet = fl.certificate(fl.check(rounding(), "2 s + y >= 2"))
    relaxed = facet["instance"] | {"continuous": ["s", "y"]}
    assert not fl.verify(forged(facet, instance=relaxed))


def test_time_that_runs_out_gives_no_verdict():
    verdict = fl.check(lot_sizing([3, 5, 2]), "x[0] + 5 y[1] >= 8", time_limit=0)
    assert (verdict.verdict, verdict.bounds["valid"]) == ("unknown", None)


def test_explain_classify_and_separate():
    m = lot_sizing([2, 3, 4])
    facets = {m.polytope().modulo.normal(m.row(row)) for row in m.polytope().facets()}
    terms = fl.explain(fl.check(m, "x[0] + 7 y[1] + 4 y[2] + x[1] >= 9")).terms
    rows = [t.inequality for t in terms if t.inequality.sense != "=="]
    assert len(rows) > 1
    assert {m.polytope().modulo.normal(m.row(row)) for row in rows} <= facets
    assert "x[0] + 3 y[1] >= 5" in map(str, fl.classify(m).missing)
    point = {"x[0]": 2, "x[1]": 3, "x[2]": 4, "y[0]": 1, "y[1]": "3/7", "y[2]": 1}
    assert str(fl.violated_facet(m, point)) == "x[0] + 3 y[1] >= 5"
    assert fl.violated_facet(m, point | {"y[1]": 1}) is None
    assert str(fl.violated_facet(rounding(), {"s": 0, "y": "3/2"})) == "2 s + y >= 2"
    assert fl.violated_facet(rounding(), {"s": 100, "y": -7}) is None


def test_lifting_integer_and_continuous_variables():
    assert str(fl.lift(rounding(), "y >= 2").inequality) == "y + 2 s >= 2"
    sack = fl.IntegerProgram(dict.fromkeys("abc", (0, None)), ["3 a + 5 b + 7 c <= 17"])
    lifted = fl.lift(sack, "a <= 5")
    assert (str(lifted.inequality), lifted.verdict.verdict) == ("a + b + 2 c <= 5", "facet")
    # From y = 2 the coefficient that is tight above is not valid below.
    with pytest.raises(fl.InputError, match="both above and below 1"):
        fl.lift(
            fl.IntegerProgram({"a": (0, 9), "b": (0, 9)}, ["2 a + 3 b <= 6"]), "a <= 1", {"b": 1}
        )
    for seed in range(10):
        rng = random.Random(seed)
        row = " + ".join(f"{rng.randint(2, 7)} {name}" for name in "abs") + " <= 19"
        p = fl.IntegerProgram({"a": (0, None), "b": (0, 2), "s": (0, "3/2")}, [row], "s")
        order = {"b": seed % 2 * 2, "s": 0}
        most = fl.solve(p, maximize="a", subject_to=[f"b = {order['b']}", "s = 0"]).objective
        found = fl.lift(p, f"a <= {most}", order)
        assert fl.check(p.polytope(), found.inequality).is_facet


def test_claims_on_mixed_sets():
    def rows(m):
        return [m.s >= 0, m.s + m.y >= Fraction(3, 2)]

    def status(assertion):
        return fl.search(fl.Claim("", lambda _: rounding(), assertion, over=[0]), jobs=1).status

    assert status(fl.formulates(rows)) == "no-counterexample"
    assert status(fl.formulates(lambda m: rows(m)[:1])) == "refuted"
    assert status(fl.describes(rows)) == "refuted"
    assert status(fl.describes(rows, lambda m: [2 * m.s + m.y >= 2])) == "no-counterexample"
    assert status(fl.facet_if(rows)) == status(fl.dimension_is(lambda m: 2)) == "no-counterexample"
    assert status(fl.facet_if(lambda m: [3 * m.s + m.y >= 2])) == "refuted"
    assert status(fl.valid(lambda m: [m.y >= -9])) == "refuted"


def test_enumerate_says_what_it_lists(cli, tmp_path):
    path = tmp_path / "p.lp"
    head, tail = "Minimize\n obj: a\nSubject To\n", "Generals\n a b\nEnd\n"
    for rows in ("2 a + 3 b <= 7", "2 a + 3 b + gap = 7", "2 a + 3 b + 3 gap = 7.5"):
        path.write_text(f"{head} {rows}\n{tail}")
        shown = cli("enumerate", path, "--json").data
        assert (shown["count"], shown.get("listed")) == (8, None)
        assert cli("enumerate", path, "--count").out == "8\n"
    path.write_text(f"{head} 2 a + 2 b >= 3\n{tail}")
    result = cli("enumerate", path)
    assert "infinitely many" in result.err
    assert result.out.endswith("ray: b = 1\nray: a = 1\n2 vertices, 2 rays\n")
    shown = cli("enumerate", path, "--json").data
    assert (shown["listed"], shown["points"], shown["rays"]) == (
        "vertices",
        [[0, 2], [2, 0]],
        [[0, 1], [1, 0]],
    )
    with pytest.raises(fl.InputError, match="cannot be listed"):
        rounding().count()


def test_a_bounded_program_with_too_many_points_gets_its_hull_from_minima():
    wide = fl.IntegerProgram(dict.fromkeys("abc", (0, None)), ["2 a + 2 b + 2 c <= 2000001"])
    assert str(wide.polytope().facets()[-1]) == "a + b + c <= 1000000"


def test_the_symmetries_of_the_rows_group_the_facets():
    m = fl.Model()
    x, y = m.continuous("x", range(3)), m.binary("y", range(3))
    m.add([fl.total(x) <= 3, *(x[i] <= 2 * y[i] for i in x)])
    assert sorted(c.size for c in m.polytope().facet_classes()) == [1, 1, 3, 3, 3, 3]
    m.require(lambda y: 0 not in y or 1 in y)
    assert {c.size for c in m.polytope().facet_classes()} == {1}


@pytest.mark.usefixtures("cdd")
def test_dominants_and_submissives_equal_their_definitions():
    for seed in range(15):
        rng = random.Random(seed)
        points = [[rng.randint(-(seed % 2), 3) for _ in range(3)] for _ in range(4)]
        base = fl.Polytope(points, [[1, 0, seed % 3 - 1]] * (seed > 9))
        rows = [base.space.row(half) for _, row in base.stated for half in row.halves()]
        units = [[int(i == j) for j in range(3)] for i in range(3)]
        for sign, made in ((1, fl.dominant(base)), (-1, fl.submissive(base))):
            # In (x, y): y is in the polyhedron, and x lies above it, or between it and 0.
            system = [[b, 0, 0, 0, *a] for b, *a in rows]
            system += [[0, *(sign * a for a in e), *(-sign * a for a in e)] for e in units]
            system += [[0, *e, 0, 0, 0] for e in units if sign < 0]
            corners, rays = ([v[:3] for v in some] for some in generators(system, 6))
            assert shape(made) == shape(fl.Polytope(corners, rays if corners else (), space=3))


def test_a_dominant_keeps_symmetries_families_and_certificates(cli):
    trees = fl.dominant(fl.SpanningTree(nx.complete_graph(4)))
    # Fulkerson (1971): bounds, and one inequality for each of the 14 proper partitions.
    classes = fl.classify(trees).classes
    assert sorted(c.size for c in classes if "partition" in c.families) == [1, 3, 4, 6]
    assert [c.size for c in classes if "partition" not in c.families] == [6]
    stated = fl.certificate(fl.check(trees, "x(delta({0})) >= 1"))
    assert fl.verify(stated)
    assert not fl.verify(forged(stated, instance=stated["instance"] | {"kind": "submissive"}))
    cuts = fl.submissive(fl.Cut(nx.complete_graph(4)))
    assert sorted(c.size for c in cuts.facet_classes()) == [4, 6, 6]
    shown = cli(
        "check", "tsp", "--graph", "K5", "--dominant", "--inequality", "x(E) <= 5", "--json"
    )
    assert sum(shown.data["ray"]) == 1
    assert cli("hull", "tsp", "--graph", "K5", "--dominant", "--submissive").status == 2
