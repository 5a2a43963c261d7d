"""The proof that no facet is missing, on one worker and on two, against the direct listing."""

import random
import sqlite3
from contextlib import closing, nullcontext
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import facetlab as fl
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.symmetry import completeness, decomposition
from facetlab.runtime import workers


@pytest.fixture
def _large_facets(monkeypatch):
    """Faces count as large down to polygons, and the walk leaves nearly all classes to the proof."""
    monkeypatch.setattr(decomposition, "_SURPLUS", -9)
    monkeypatch.setattr(decomposition, "_STEPS", 1)


@pytest.fixture
def _one_pool(monkeypatch):
    """All hulls share two processes, which start only once."""
    alone = workers.Workers(1)
    with workers.Workers(2) as two:
        monkeypatch.setattr(
            workers, "Workers", lambda jobs, _: nullcontext(two if jobs == 2 else alone)
        )
        yield


def cyclic_points(rng):
    size, top = rng.randint(4, 5), rng.choice((1, 1, 2, 10**6))
    seeds = [[rng.randint(0, top) for _ in range(size)] for _ in range(3)]
    return [x[i:] + x[:i] for x in seeds for i in range(size)]


def stored(path):
    with closing(sqlite3.connect(path)) as database:
        return sorted(database.execute("SELECT * FROM results"))


@pytest.mark.usefixtures("_large_facets", "_one_pool")
def test_two_workers_find_and_store_the_same_as_one(tmp_path):
    rng = random.Random(0)
    for case in range(5):
        points = cyclic_points(rng)
        direct = fl.Polytope(points)
        direct.decompose("direct")
        for jobs in (1, 2):
            polytope = fl.Polytope(points, engine="builtin")
            polytope.decompose("adjacency", jobs=jobs, store=tmp_path / f"{case}-{jobs}")
            assert polytope.facet_rows == direct.facet_rows
        assert stored(tmp_path / f"{case}-1") == stored(tmp_path / f"{case}-2")


def test_a_process_stores_the_same_with_and_without_compiled_code(monkeypatch, tmp_path):
    """Whether a worker has loaded it depends on the tasks that it has happened to get."""
    monkeypatch.setattr(decomposition, "_SURPLUS", 8)
    for plain in (True, False):
        monkeypatch.setattr(Effort, "affords", lambda *_, plain=plain: plain)
        polytope = fl.Cut(nx.complete_graph(7)).polytope()
        assert sum(polytope.decompose("adjacency", store=tmp_path / str(plain))) == 116_764
    assert stored(tmp_path / "True") == stored(tmp_path / "False")


@pytest.mark.usefixtures("_large_facets")
def test_any_one_class_that_is_left_out_turns_up(monkeypatch):
    """All others are known, so no later attempt at the proof can make up for an oversight."""
    rng, searches = random.Random(1), []
    walk = decomposition.Decomposition._walk
    monkeypatch.setattr(
        decomposition.Decomposition, "_walk", lambda s: searches.append(s) or walk(s)
    )
    for _ in range(6):
        fl.Polytope(cyclic_points(rng), engine="builtin").decompose("adjacency")
        search = searches[-1]
        classes = search.found
        for key in [*classes][:6] if len(classes) > 1 else []:
            search.found = {other: classes[other] for other in classes if other != key}
            search._done, search._kept, search._keep = set(), 0, lambda *_: None
            assert not search._prove()
            assert key in search.found


def test_only_needless_intersections_go_without_a_rank():
    rng = random.Random(2)
    cube = np.array([(1, *(i >> j & 1 for j in range(4))) for i in range(16)])
    sides = [cube[:, j] == value for j in range(1, 5) for value in (0, 1)]
    meets = (np.all(some, axis=0) for k in (1, 2, 3) for some in combinations(sides, k))
    all_faces = [face for face in meets if face.any()]
    for _ in range(40):
        faces = np.array(rng.sample(all_faces, 20))
        true = [5 - np.linalg.matrix_rank(cube[face]) for face in faces]
        facets = faces[np.equal(true, 1)]
        found = completeness._codimensions(cube, faces, Effort())[0]
        for face, ours, codimension in zip(faces, found, true):
            if codimension == 1 or (codimension == 2 and facets[:, face].all(axis=1).sum() < 2):
                assert ours == codimension
            else:
                assert ours in (0, codimension)
