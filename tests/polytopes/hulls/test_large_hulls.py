"""A hull that is far too large is refused before it is built, and what needs no vertices is answered."""

import random

import numpy as np
import pytest

import facetlab as fl
from facetlab.models.instances import described
from facetlab.polytopes import conversion
from facetlab.polytopes.hulls import estimates
from facetlab.polytopes.lp.tableau import Tableau
from facetlab.polytopes.mixed import generators as mixed_hulls
from facetlab.runtime import limits

UNITS = np.eye(40, dtype=int).tolist()
LOWER = [(0, *unit) for unit in UNITS]
CUBE = LOWER + [(1, *(-a for a in unit)) for unit in UNITS]
TRIANGLES = [(1, *(-(j // 2 == i) for j in range(40))) for i in range(20)]
KLEE_MINTY = [
    (5 ** (i + 1), *(-(2 ** (i - j + 1) if j < i else i == j) for j in range(40)))
    for i in range(40)
]


@pytest.fixture
def _nothing_is_built(monkeypatch):
    """Apart from the attempt that ends after a little work."""
    for owner, name in [
        (conversion.Conversion, "_list_all"),
        (conversion, "SymmetricCone"),
        (mixed_hulls, "_Split"),
    ]:
        monkeypatch.setattr(owner, name, lambda *_: pytest.fail("the hull was begun"))


@pytest.mark.usefixtures("_nothing_is_built")
@pytest.mark.parametrize(
    ("given", "size"),
    [
        ({"inequalities": CUBE}, f"{2**40:,} vertices"),
        ({"inequalities": LOWER + KLEE_MINTY}, f"{2**40:,} vertices"),
        ({"inequalities": LOWER + TRIANGLES}, f"{3**20:,} vertices"),
        ({"inequalities": [(300, *range(-1, -41, -1)), *CUBE]}, "vertices"),
        ({"points": UNITS + (-np.diag(range(1, 41))).tolist()}, f"{2**40:,} facets"),
    ],
)
def test_a_polytope_is_refused_with_its_size(given, size):
    with pytest.raises(fl.LimitError, match=f"estimated.*{size}"):
        fl.Polytope(**given).decompose()


@pytest.mark.usefixtures("_nothing_is_built")
def test_a_model_and_a_file_are_refused(cli, tmp_path):
    model = fl.Model()
    model.continuous("x", range(40), high=1)
    assert model.polytope().dimension() == 40
    with pytest.raises(fl.LimitError, match=f"{2**40:,} vertices"):
        model.polytope().vertices()
    rows = "\n".join(" ".join(map(str, row)) for row in CUBE)
    (file := tmp_path / "cube.ine").write_text(
        f"H-representation\nbegin\n80 41 integer\n{rows}\nend\n"
    )
    for options in [(), ("--symmetry", "affine"), ("--time-limit", 999), ("--method", "direct")]:
        result = cli("hull", file, *options)
        assert (result.status, f"{2**40:,} vertices" in result.err) == (3, True)
    assert cli("hull", file, "--affine").out == "dimension 40\n"


def test_a_model_beyond_the_limit_on_fibres_is_counted(monkeypatch):
    monkeypatch.setattr(limits, "FIBRE_VERTICES", 3)
    model = fl.Model()
    model.continuous("x", range(3), high=1)
    model.continuous("y")
    model.continuous("z", low=None)
    hull = model.polytope()
    assert [*map(len, (hull.vertices(), hull.rays(), hull.lines(), hull.facets()))] == [8, 1, 1, 7]
    model = fl.Model()
    model.continuous("x", range(19), high=1)
    with pytest.raises(fl.LimitError, match=f"has {2**19:,} vertices"):
        len(described(model).mixed.generators)


def test_few_vertices_in_a_high_dimension_are_listed(monkeypatch):
    monkeypatch.setattr(conversion, "_QUICK_WORK", 0)
    simplex = fl.Polytope(inequalities=[*LOWER, (1, *[-1] * 40)])
    assert (simplex.dimension(), len(simplex.vertices())) == (40, 41)
    assert fl.Polytope(inequalities=[*LOWER, (-1, *[-1] * 40)]).dimension() == -1
    assert len(fl.Polytope(inequalities=LOWER).rays()) == 40


def random_rows(rng, size):
    rows = [(rng.randint(0, 2), *rng.choices((-1, 0, 1), k=size)) for _ in range(rng.randint(2, 9))]
    return rows + [tuple(-a for a in row) for row in rows[: rng.randint(0, 2)] if not row[0]]


def test_linear_programs_find_what_the_vertices_do():
    rng = random.Random(0)
    for _ in range(60):
        rows = random_rows(rng, rng.randint(1, 5))
        listed, solved = fl.Polytope(inequalities=rows), fl.Polytope(inequalities=rows)
        solved._search.excess = 1
        assert (solved.equations(), solved.facets()) == (listed.equations(), listed.facets())
        assert solved._search.listed is None


def test_the_mean_estimate_is_at_most_the_number_of_vertices():
    rng = random.Random(1)
    for _ in range(10):
        polytope = fl.Polytope(inequalities=random_rows(rng, 3))
        whole = Tableau(3, polytope.given.rays)
        paths = [estimates._leaves(whole, polytope.given.rays, rng) for _ in range(40)]
        assert 1 <= np.mean(paths) <= 1.25 * len(polytope.vertices())
