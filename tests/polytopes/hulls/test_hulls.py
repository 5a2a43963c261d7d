import json
import math
import random
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest
import sympy
from samples import ZERO_ONE, random_problem

import facetlab as fl
from facetlab.algebra.numbers import dot
from facetlab.polytopes.hulls import builtin_engine, double_description, plain_edges


def description(polytope):
    parts = (polytope.equations, polytope.facets, polytope.vertices, polytope.rays, polytope.lines)
    return [str(part()) for part in parts]


def test_reference_polytopes(cli, engine, shared):
    for case in json.loads((shared / "reference" / "small_polytopes.json").read_text()):
        hull = cli("hull", *case.pop("instance"), "--engine", engine, "--json").data
        assert {key: hull[key] for key in case} == case


@pytest.mark.parametrize(
    ("instance", "points", "facets", "classes"),
    [
        ("tsp --graph K5", 12, 20, 2),
        ("tsp --graph K6", 60, 100, 4),
        ("atsp --graph K5", 24, 390, 6),
        ("cut --graph K4", 8, 16, 1),
        ("cut --graph K5", 16, 56, 2),
        ("cut --graph K6", 32, 368, 3),
        ("linear-ordering --graph K4", 24, 20, 2),
        ("linear-ordering --graph K5", 120, 40, 2),
        ("perfect-matching --graph K6", 15, 25, 2),
        ("stable-set --graph C5", 11, 11, 3),
        ("stable-set --graph petersen", 76, 37, 3),
        ("k-edge-connected --graph K5 --k 2", 253, 45, None),
        ("connected-subgraph --graph petersen", 569, 450, None),
    ],
)
def test_published_counts(cli, engine, instance, points, facets, classes):
    hull = cli("hull", *instance.split(), "--engine", engine, "--json").data
    assert (hull["vertex_count"], hull["facet_count"]) == (points, facets)
    assert sum(c["size"] for c in hull["classes"]) == facets
    assert classes in (None, hull["class_count"])


def test_tours_on_seven_nodes_with_two_threads():
    classes = fl.TSP(nx.complete_graph(7)).polytope(threads=2).facet_classes()
    assert (len(classes), sum(c.size for c in classes)) == (6, 3437)


def test_public_cdd_file(cli, shared):
    hull = cli("hull", shared / "data/cdd/examples-ext/ccp6.ext", "--summary", "--json").data
    assert hull["facet_count"] == 368
    assert "classes" not in hull


@pytest.mark.parametrize("name", ZERO_ONE)
def test_engines_agree_on_problems(name, cdd):
    for seed in range(4):
        problem = random_problem(name, seed)
        assert description(problem.polytope("builtin")) == description(problem.polytope(cdd))


def random_vectors(rng, count, width, size):
    return [[rng.randint(-size, size) for _ in range(width)] for _ in range(count)]


@pytest.mark.parametrize("size", [1, 3, 10**4, 10**9, 2**62, 10**30])
def test_engines_agree_and_round_trip(size, cdd, monkeypatch):
    monkeypatch.setattr(double_description, "_PAIRS_A_CALL", 20)
    monkeypatch.setattr(double_description, "_PAIRS_FOR_THREADS", 10)
    monkeypatch.setattr(plain_edges, "LOADING_WORDS", 0)
    monkeypatch.setattr(builtin_engine, "_ROWS_AT_ONCE", 2)
    rng = random.Random(size)
    for _ in range(30):
        n = rng.randint(1, 4)
        if rng.random() < 0.5:
            counts = {"points": rng.randint(0, 9), "rays": rng.randint(0, 2)}
            counts["lines"] = rng.random() < 0.2
        else:
            counts, n = {"inequalities": rng.randint(1, 8), "equations": rng.random() < 0.3}, n + 1
        given = {key: random_vectors(rng, count, n, size) for key, count in counts.items()}
        polytope = fl.Polytope(**given, engine="builtin", threads=2)
        shuffled = {key: rng.sample(rows * 2, 2 * len(rows)) for key, rows in given.items()}
        space = polytope.space
        rows = {
            "inequalities": map(space.row, polytope.facets()),
            "equations": map(space.row, polytope.equations()),
        }
        others = [
            fl.Polytope(**shuffled, engine=cdd),
            fl.Polytope(**rows, space=space, engine="builtin"),
            fl.Polytope(polytope.vertices(), polytope.rays(), polytope.lines(), space=space),
        ]
        assert all(description(other) == description(polytope) for other in others)


def test_facets_against_all_hyperplanes_through_points(engine):
    rng = random.Random(1)
    for _ in range(8):
        points = [(1, *p) for p in random_vectors(rng, 8, 3, 2)]
        expected = set()
        for triple in combinations(points, 3):
            if len(kernel := sympy.Matrix(triple).nullspace()) == 1:
                for row in (kernel[0], -kernel[0]):
                    if all(dot(row, point) >= 0 for point in points):
                        whole = row * math.lcm(*(entry.q for entry in row))
                        expected.add(tuple(whole / math.gcd(*whole)))
        polytope = fl.Polytope([p[1:] for p in points], engine=engine)
        assert set(map(polytope.space.row, polytope.facets())) == expected


DECIMAL_RAYS = [(0.5, 1, -0.45), (-0.5, 1, -0.52), (0.47, 0.94, 0.49), (-0.47, 0.94, 0.43)]
SLAB = [(-2, 1, 0, 0), (-2, 0, 1, 0), (-2, 0, 0, 1), (5, 0, -1, 0)]


@pytest.mark.parametrize(
    ("given", "expected"),  # dimension, facets, vertices, rays, lines
    [
        ({"points": [(-6, -17), (3, 4), (-5, 3), (-2, 6)]}, (2, 4, 4, 0, 0)),
        ({"rays": DECIMAL_RAYS}, (3, 4, 1, 4, 0)),
        ({"equations": [(0, 1, 1), (-2, 1, 1)]}, (-1, 0, 0, 0, 0)),
        ({"lines": [(1, 2, 1), (1, 0, 1), (2, 1, 0)]}, (3, 0, 1, 0, 3)),
        ({"inequalities": [(0, -1, 0, 0), (0, 0, -1, 0)]}, (3, 2, 1, 2, 1)),
        ({"inequalities": SLAB, "equations": [(-3, 1, 0, 0)]}, (2, 3, 2, 1, 0)),
        ({"points": [(1, "1/2")] * 2}, (0, 0, 1, 0, 0)),
        ({"points": [], "space": 3}, (-1, 0, 0, 0, 0)),
        ({"points": [()]}, (0, 0, 1, 0, 0)),
        ({"inequalities": [(-1, 1, 0), (0, -1, 0)]}, (-1, 0, 0, 0, 0)),
        ({"points": [(1, 1)], "rays": [(1, 2)]}, (1, 1, 1, 1, 0)),
        ({"points": list(product((0, 1, 2), repeat=3))}, (3, 6, 8, 0, 0)),
    ],
)
def test_degenerate_polyhedra(given, expected, engine):
    p = fl.Polytope(**given, engine=engine)
    assert (p.dimension(), *map(len, (p.facets(), p.vertices(), p.rays(), p.lines()))) == expected


def test_facets_read_as_a_researcher_writes_them():
    tours = fl.TSP(nx.complete_graph(6))
    polytope = tours.polytope()
    assert set(polytope.equations()) == {tours.x(tours.delta({v})) == 2 for v in range(6)}
    bounds = {row for e in tours.edges for row in (tours.x[e] >= 0, tours.x[e] <= 1)}
    assert bounds <= set(polytope.facets())
    assert polytope.facet_classes()[2].inequality == (tours.x(tours.E({0, 1, 2})) <= 2)
    segment = fl.Polytope([(Fraction(1, 2), 1), (2, 4)])
    assert description(segment)[:2] == ["[2 x1 - x2 = 0]", "[x1 <= 2, 2 x1 >= 1]"]


@pytest.mark.parametrize("points", [[(0, 0), (2, 0), (0, 1)], [(0, 1)]])
def test_a_false_symmetry_is_refused(points):
    with pytest.raises(fl.InputError, match="onto itself"):
        fl.Polytope(points, symmetries=[fl.Symmetry((1, 0))]).facet_classes()
