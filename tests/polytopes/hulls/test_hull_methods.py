"""Each method of the built-in engine against cddlib, and the exact signs that they rest on."""

import random
import sys
from itertools import permutations, product

import numpy as np
import pytest

import facetlab as fl
from facetlab.algebra.linear import as_rows, matrix, rank
from facetlab.algebra.numbers import primitive
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls import (
    builtin_engine as engine,
    cdd_engine,
    cones,
    plain_edges,
    primal_dual,
    races,
)

METHODS = {
    "in order": engine.in_order,
    "farthest first": lambda rows: engine.farthest_first(engine.DoubleDescription, rows),
    "simplicial": lambda rows: engine.farthest_first(engine.Triangulation, rows),
    "primal-dual": lambda rows: primal_dual.primal_dual(rows, 1),
    "race": lambda rows: engine.listing(rows, 1, plain_edges.Effort()),
}


def random_rows(rng, size, leads):
    while True:
        width = rng.randint(3, 6)
        vectors = (
            [rng.randint(-size, size) for _ in range(width - 1)] for _ in range(rng.randint(7, 22))
        )
        rows = sorted({primitive([rng.choice(leads), *x]) for x in vectors if any(x)})
        if rank(rows) == width:
            return matrix(rows, width)


@pytest.mark.usefixtures("cdd")
@pytest.mark.parametrize("size", [1, 2, 30, 10**7, 10**25, 10**200])
@pytest.mark.parametrize("name", METHODS)
def test_each_method_equals_cdd(name, size, monkeypatch):
    if name == "primal-dual":
        monkeypatch.setattr(primal_dual, "_NOISE", 0.5 if size > 2 else 1e-7)  # floats then mislead
        size = min(size, 3)
    rng, finished = random.Random(size), 0
    for _ in range(12):
        leads = (1, 1, 2) if name == "primal-dual" else rng.choice([(1,), (0, 1), (-1, size, size)])
        rows = random_rows(rng, size, leads)
        try:
            ours = races.finished(METHODS[name](rows))
        except races.Unsuitable:
            continue
        finished += 1
        assert sorted(as_rows(ours)) == sorted(cdd_engine._run(rows.tolist()))
    assert finished >= 4


@pytest.mark.usefixtures("cdd")
def test_the_search_for_edges_without_numba_equals_cdd(monkeypatch):
    monkeypatch.delitem(sys.modules, "facetlab.polytopes.hulls.kernels", raising=False)
    monkeypatch.setattr(plain_edges, "LOADING_WORDS", 10**12)
    rng = random.Random(0)
    for _ in range(40):
        monkeypatch.setattr(plain_edges, "_WORTH_TABLES", rng.choice((1, 64)))
        rows = random_rows(rng, 1, (0, 1, 1))
        assert sorted(as_rows(races.finished(engine.in_order(rows)))) == sorted(
            cdd_engine._run(rows.tolist())
        )
    assert "facetlab.polytopes.hulls.kernels" not in sys.modules


@pytest.mark.parametrize("size", [10**8, 2**40, 2**61, 10**40, 10**400])
def test_signs_of_products_that_nearly_cancel(size):
    rng = random.Random(0)
    left = [[rng.randint(size // 2, size), rng.randint(1, size), 1] for _ in range(9)]
    right = [[b, -a, error] for a, b, _ in left for error in (-1, 0, 1)]
    exact = np.array(left, object) @ np.array(right, object).T
    assert signs(matrix(left, 3), matrix(right, 3)).tolist() == np.sign(exact).tolist()


def test_many_points_with_few_facets():
    orders = fl.Polytope([*permutations(range(6))], engine="builtin")
    assert len(orders.facets()) == 2**6 - 2
    ball = [x for x in product(range(-4, 5), repeat=4) if sum(map(abs, x)) <= 4]
    cross = fl.Polytope(ball, engine="builtin")
    assert (len(cross.vertices()), len(cross.facets())) == (8, 16)
    assignments = [
        [int(p[i] == j) for i in range(6) for j in range(6)] for p in permutations(range(6))
    ]
    assert fl.Polytope(assignments, symmetries="affine").decompose() == [36]


def test_a_cyclic_polytope_has_the_most_facets():
    points = [[(10**6 * t + 1) ** k for k in range(1, 7)] for t in range(16)]
    assert len(cones.dual(fl.Polytope(points).given, "builtin").rays) == 352  # 16/13 · C(13, 3)
