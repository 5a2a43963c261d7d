"""Linear programs, projection, containment and redundancy, against vertices and rays."""

import random
from fractions import Fraction

import pytest

import facetlab as fl
from facetlab.algebra.numbers import dot
from facetlab.polytopes.lp.simplex import LinearProgram


def random_system(rng):
    size, big = rng.randint(1, 5), rng.choice([1, 2, 3, 10**12])

    def row(least):
        return (rng.randint(least, 3), *(rng.randint(-big, big) for _ in range(size)))

    signed = [row(rng.choice([0, 0, -2])) for _ in range(rng.randint(0, 12))]
    return size, signed, [row(-1) for _ in range(rng.choice([0, 0, 1, 2]))]


def random_polyhedron(rng):
    size, signed, free = random_system(rng)
    return fl.Polytope(inequalities=signed, equations=free, space=size)


def by_generators(polytope):
    return fl.Polytope(polytope.vertices(), polytope.rays(), polytope.lines(), space=polytope.space)


def canonical(polytope):
    return polytope.vertices(), polytope.rays(), polytope.lines()


def test_minima_equal_those_over_the_vertices():
    rng, outcomes = random.Random(0), set()
    for _ in range(600):
        size, signed, free = random_system(rng)
        program = LinearProgram(size, signed[::2], free)
        program.lowest((0, *range(size)))
        program.add(signed[1::2])
        hull = by_generators(fl.Polytope(inequalities=signed, equations=free, space=size))
        for _ in range(3):
            row = (0, *(rng.randint(-3, 3) for _ in range(size)))
            found, expected = program.lowest(row), hull.lowest(row)
            outcomes.add(found and bool(found[0]))
            if found is None or expected is None:
                assert found == expected
                continue
            assert all(dot(r, found) >= 0 for r in signed)
            assert not any(dot(r, found) for r in free)
            if expected[0]:
                assert dot(row, found) * expected[0] == dot(row, expected) * found[0]
                assert found[0] > 0
            else:
                assert (found[0], dot(row, found) < 0) == (0, True)
    assert outcomes == {None, True, False}


def test_projection_equals_the_shadow_of_the_generators():
    rng = random.Random(1)
    for _ in range(150):
        polytope = random_polyhedron(rng)
        variables = polytope.space.variables
        kept = rng.sample(variables, rng.randint(0, len(variables)))
        assert canonical(polytope.project(kept)) == canonical(by_generators(polytope).project(kept))


def test_a_witness_lies_in_one_and_outside_the_other():
    rng, contained = random.Random(2), 0
    for _ in range(200):
        size, signed, free = random_system(rng)
        first = fl.Polytope(inequalities=signed[1:], equations=free[1:], space=size)
        second = fl.Polytope(inequalities=signed, equations=free, space=size)
        pair = [rng.choice([p, by_generators(p)]) for p in (first, second)]
        outside = pair[0].point_outside(pair[1])
        assert pair[1].point_outside(pair[0]) is None
        assert pair[0].equals(pair[1]) == (canonical(first) == canonical(second))
        if outside is None:
            contained += 1
            continue
        values = dict(zip(first.space.variables, outside.point))
        assert all(row.violation(values) <= 0 for _, row in first.stated)
        assert outside.inequality.violation(values) > 0
        assert fl.check(second, outside.inequality).is_valid
    assert 20 < contained < 180


def test_what_is_left_without_the_redundant_rows_is_minimal():
    rng = random.Random(3)
    for _ in range(60):
        polytope = random_polyhedron(rng)
        dropped = polytope.redundant_rows()
        left = [item for item in polytope.stated if all(item[1] is not row for row in dropped)]
        assert canonical(fl.Polytope.of_rows(left, polytope.space)) == canonical(polytope)
        for i in range(len(left)):
            fewer = fl.Polytope.of_rows(left[:i] + left[i + 1 :], polytope.space)
            assert canonical(fewer) != canonical(polytope)


def test_dominant_and_integrality():
    segment = fl.Polytope([(2, 0), (0, Fraction(1, 2))])
    assert list(map(str, segment.dominant().facets())) == ["x1 >= 0", "x2 >= 0", "x1 + 4 x2 >= 2"]
    assert (segment.is_integral(), segment.project("x1").is_integral()) == (False, True)
    assert fl.Polytope(space=2).dominant().dimension() == -1
    with pytest.raises(fl.InputError, match="line"):
        fl.Polytope(lines=[(1, 1)]).is_integral()
    with pytest.raises(fl.InputError, match="x2"):
        segment.equals(segment.project(["x1"]))


@pytest.mark.parametrize("name", ["project1", "project2"])
def test_published_projections(shared, name):
    folder = shared / "data" / "cdd" / "examples"
    shadow = fl.read_polytope(folder / f"{name}.ine").project(["x1", "x2", "x3"])
    assert shadow.facets() == fl.read_polytope(folder / f"{name}res.ine").facets()
