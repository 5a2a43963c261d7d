"""Classes under all affine symmetries, and the faces of a polyhedron."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from flint import fmpz_mat

import facetlab as fl
from facetlab.algebra.linear import rank
from facetlab.polytopes import conversion
from facetlab.polytopes.symmetry import affine_classes


def bell(*settings):
    local = [[(1, *s) for s in product((0, 1), repeat=m)] for m in settings]
    return [[int(all(t)) for t in product(*parts)][1:] for parts in product(*local)]


def metric_rows(n, bounded):
    pairs = list(combinations(range(n), 2))
    kinds = [(0, 1, 1, -1), (0, 1, -1, 1), (0, -1, 1, 1), *[(2, -1, -1, -1)] * bounded]
    return [
        [b, *(dict(zip(combinations(triple, 2), signs)).get(pair, 0) for pair in pairs)]
        for triple in combinations(range(n), 3)
        for b, *signs in kinds
    ]


def disguised(rng, points=(), rays=(), inequalities=None):
    """The image under a random affine map, which keeps no lattice."""
    size = len(inequalities[0]) - 1 if inequalities else len(points[0])
    while (
        rank(linear := [[rng.choice((-2, 0, 0, 1, 3)) for _ in range(size)] for _ in range(size)])
        < size
    ):
        pass
    A, shift = (
        np.array(linear, object),
        np.array([Fraction(rng.randint(-3, 3), 2) for _ in range(size)]),
    )
    if inequalities:
        return {"inequalities": [(b + shift @ a, *(a @ A)) for b, *a in inequalities]}
    return {"points": [A @ x + shift for x in points], "rays": [A @ x for x in rays]}


def sizes(**given):
    polytope = fl.Polytope(**given, symmetries="affine")
    return polytope.decompose(), sorted(c.size for c in polytope.vertex_classes())


CUTS = [[s[u] ^ s[v] for u, v in combinations(range(5), 2)] for s in product((0,), *[(0, 1)] * 4)]
SQUARE_CONE = [(1, 1, 1), (1, -1, 1), (-1, 1, 1), (-1, -1, 1)]
KNOWN = {
    "CHSH": ({"points": bell(2, 2)}, [8, 16], [16]),
    "I3322": ({"points": bell(3, 3)}, [36, 72, 576], [64]),
    "metric polytope": ({"inequalities": metric_rows(5, True)}, [40], [16, 16]),
    "metric cone": ({"inequalities": metric_rows(5, False)}, [30], [1]),
    "cut cone": ({"points": CUTS[:1], "rays": CUTS[1:]}, [10, 30], [1]),
    "cone over a square": ({"points": [(0, 0, 0)], "rays": SQUARE_CONE}, [4], [1]),
    "half a strip": ({"points": [(0, 0), (0, 1)], "rays": [(1, 0)]}, [1, 2], [2]),
    "a cut quadrant": ({"points": [(5, 0), (0, 1)], "rays": [(1, 0), (0, 1)]}, [1, 2], [2]),
    "an inner point": ({"points": [(0, 0), (9, 0), (0, 9), (1, 2)]}, [3], [3]),
    "a trapezium": (
        {"inequalities": [(0, 1, 0), (0, 0, 1), (1, 0, -1), (3, -1, -1)]},
        [1, 1, 2],
        [2, 2],
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_classes_are_those_of_any_affine_image(name):
    given, *expected = KNOWN[name]
    assert [*sizes(**given)] == expected
    assert [*sizes(**disguised(random.Random(name), **given))] == expected


def test_vertex_classes_against_all_permutations():
    rng = random.Random(0)
    for _ in range(12):
        vertices = fl.Polytope(rng.sample([*product(range(3), range(2), range(2))], 5)).vertices()
        orbits, own = nx.utils.UnionFind(vertices), rank([(1, *x) for x in vertices])
        for order in permutations(range(len(vertices))):
            if rank([(1, *x, *vertices[i]) for x, i in zip(vertices, order)]) == own:
                for x, i in zip(vertices, order):
                    orbits.union(x, vertices[i])
        assert sizes(points=vertices)[1] == sorted(map(len, orbits.to_sets()))


def stretched(rng, vectors, digits):
    """Vectors (t, t·x) under shears, which are unimodular, and perhaps very unequal scales."""
    vectors, size = np.array(vectors, object), len(vectors[0]) - 1
    for _ in range(2 * size):
        i, j = rng.sample(range(1, size + 1), 2)
        vectors[:, i] += rng.randint(-(10**digits), 10**digits) * vectors[:, rng.choice((0, j, j))]
    if rng.random() < 0.5:
        vectors[:, 1:] *= [Fraction(10) ** rng.randint(-digits, digits) for _ in range(size)]
    return {
        "points": [v[1:] for v in vectors if v[0]],
        "rays": [v[1:] for v in vectors if not v[0]],
    }


def brute_force_sizes(polytope):
    """A permutation is affine if some matrix takes each vertex to its image, and each ray to a multiple."""
    vectors = [(1, *x) for x in polytope.vertices()] + [(0, *x) for x in polytope.rays()]
    count, corners = len(vectors), len(polytope.vertices())
    facets = {frozenset(np.flatnonzero(on).tolist()) for on in polytope.incidence_matrix().T}
    kernel, nullity = fmpz_mat(vectors).transpose().nullspace()
    relations = [[int(kernel[i, j]) for i in range(count)] for j in range(nullity)]
    orbits = nx.utils.UnionFind(facets), nx.utils.UnionFind(range(corners))
    for first, second in product(permutations(range(corners)), permutations(range(corners, count))):
        order = first + second
        images = {facet: frozenset(order[i] for i in facet) for facet in facets}
        if set(images.values()) != facets:
            continue
        # Factors of at least 1, equal for all vertices, with which the images keep each relation
        units = np.eye(count, dtype=int).tolist()
        rows = [
            (0, *(a * vectors[i][k] for a, i in zip(relation, order)))
            for relation in relations
            for k in range(len(vectors[0]))
        ] + [(0, *np.subtract(units[0], unit).tolist()) for unit in units[1:corners]]
        factors = fl.Polytope(inequalities=[(-1, *unit) for unit in units], equations=rows)
        if factors.lowest((0,) * (count + 1)) is not None:
            for own, pairs in zip(orbits, (images.items(), enumerate(first))):
                for pair in pairs:
                    own.union(*pair)
    return tuple(sorted(map(len, own.to_sets())) for own in orbits)


@pytest.mark.parametrize(("corners", "rays"), [(5, 0), (3, 2), (2, 3), (1, 5)])
@pytest.mark.parametrize("prime", [2, 2**16], ids=["coincidences", "usual"])
def test_long_numbers_against_brute_force(monkeypatch, corners, rays, prime):
    monkeypatch.setattr(affine_classes, "_LEAST_PRIME", prime)
    monkeypatch.setattr(affine_classes, "_FEW_VERTICES", 0)
    rng = random.Random(corners + prime)
    for _ in range(12):
        size = rng.randint(2, 4)
        vectors = [(1, *rng.choices((-1, 0, 1), k=size)) for _ in range(corners)]
        vectors += [(0, 1, *rng.choices((-1, 0, 1), k=size - 1)) for _ in range(rays)]
        expected = brute_force_sizes(fl.Polytope(*fl.Polytope.points_and_rays(vectors)))
        for digits in (0, 10, 160):
            assert sizes(**stretched(rng, vectors, digits)) == expected, (vectors, digits)


@pytest.mark.parametrize("big", [10**10, 10**30, 10**400, 65537 * 65539])
def test_a_polygon_that_nearly_has_a_mirror(big):
    for error, classes in [(0, 3), (1, 5)]:
        points = [(0, 3 * big), (big, big), (3 * big, 0)]
        points[1:2] = [(big, big + big // 4), (big + big // 4 + error, big)]
        assert len(sizes(points=points, rays=[(1, 0), (0, 1)])[0]) == classes
        assert len(sizes(points=[*points, (4 * big, 4 * big)])[0]) == classes


def test_vertex_classes_of_a_search_in_a_subspace():
    rng = random.Random(0)
    for _ in range(10):
        points = [(0, 0), (4, 0), (1, 2), (3, 2)]
        a, b = rng.sample([Fraction(1, 2), Fraction(1, 3), Fraction(2, 5), 0], 2)
        points = [(x, y, a * x + b * y) for x, y in points]
        searched = fl.Polytope(points, symmetries="affine")
        searched.decompose("adjacency")
        assert (
            searched.vertex_classes() == fl.Polytope(points, symmetries="affine").vertex_classes()
        )


def test_three_parties_have_the_published_classes_and_print_the_released_ones(cli, tmp_path):
    file = tmp_path / "bell.ext"
    fl.write_polytope(fl.Polytope(bell(2, 2, 2)), file)
    plain = cli("hull", file, "--summary")
    assert "53,856 facets in 1,298 classes" in plain.out
    assert "--symmetry affine gives 46 classes" in plain.err


def test_each_method_prints_the_same_affine_classes(cli, monkeypatch):
    monkeypatch.setattr(conversion, "_QUICK_WORK", 0)
    command = ("hull", "linear-ordering", "--graph", "K5", "--symmetry", "affine", "--json")
    listed = cli(*command, "--method", "direct").data
    assert [c["size"] for c in listed["classes"]] == [40]
    assert cli(*command, "--method", "adjacency").data == listed


def test_lines_and_lower_dimensions():
    prism = fl.Polytope(
        [(0, 0, 0, 1), (3, 0, 1, 1), (0, 2, 7, 1)], lines=[(1, 1, 1, 0)], symmetries="affine"
    )
    assert prism.decompose() == [3]
    assert prism.f_vector() == (1, 0, 3, 3, 1)
    for points, f_vector in [([(1, 2)], (1, 1)), ([], (1,))]:
        small = fl.Polytope(points, space=2, symmetries="affine")
        assert (small.decompose(), small.f_vector()) == ([], f_vector)


@pytest.mark.parametrize(
    ("given", "f_vector"),
    [
        ({"points": [*permutations(range(4))]}, (1, 24, 36, 14, 1)),
        ({"points": [[t**k for k in range(1, 5)] for t in range(8)]}, (1, 8, 28, 40, 20, 1)),
        ({"rays": SQUARE_CONE}, (1, 1, 4, 4, 1)),
        ({"points": [(0,), (2,)]}, (1, 2, 1)),
    ],
)
def test_known_f_vectors(given, f_vector):
    assert fl.Polytope(**given).f_vector() == f_vector


def test_faces_against_all_intersections_of_facets():
    rng = random.Random(1)
    for _ in range(40):
        size = rng.randint(1, 4)
        points = [
            [Fraction(rng.randint(0, 3), rng.choice((1, 2))) for _ in range(size)] for _ in range(5)
        ]
        P = fl.Polytope(points, [rng.choices((0, 1), k=size) for _ in range(rng.randint(0, 2))])
        V, R, rows = P.vertices(), P.rays(), [*map(P.space.row, P.facets())]
        vectors = [(1, *x) for x in V] + [(0, *x) for x in R]
        slack = [[sum(a * b for a, b in zip(v, row)) for row in rows] for v in vectors]
        assert P.slack_matrix().tolist() == slack
        assert P.incidence_matrix().tolist() == [[a == 0 for a in line] for line in slack]
        sets = {frozenset(range(len(vectors)))}
        for j in range(len(rows)):
            sets |= {frozenset(i for i in S if not slack[i][j]) for S in sets}
        expected = {
            (rank([[int(2 * a) for a in vectors[i]] for i in S]) - 1, S)
            for S in sets
            if S and min(S) < len(V)
        }
        faces = [face for k in range(P.dimension() + 1) for face in P.faces(k)]
        found = [
            (f.dimension, frozenset([*f.vertices, *(len(V) + i for i in f.rays)])) for f in faces
        ]
        assert (set(found), len(found), sum(P.f_vector())) == (
            expected,
            len(expected),
            len(expected) + 1,
        )
        edges = {S for k, S in expected if k == 1 and max(S) < len(V)}
        assert {*map(frozenset, np.argwhere(P.vertex_adjacency_matrix()).tolist())} == edges
        assert P.vertex_graph().size() == len(edges)
