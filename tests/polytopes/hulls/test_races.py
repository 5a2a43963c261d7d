"""Methods that share their work: each against cddlib or a definition, and what a wrong choice costs."""

import random
import tracemalloc
from contextlib import suppress
from itertools import product, repeat

import networkx as nx
import numpy as np
import pytest

import facetlab as fl
from facetlab.algebra.linear import as_rows, matrix, rank
from facetlab.algebra.numbers import primitive
from facetlab.polytopes import conversion
from facetlab.polytopes.hulls import builtin_engine, cdd_engine, cones, plain_edges, races
from facetlab.polytopes.hulls.dominants import by_dominant
from facetlab.polytopes.hulls.double_description import DoubleDescription
from facetlab.polytopes.symmetry import decomposition
from facetlab.runtime import limits


def steps(count, error=None):
    yield from repeat(1, count)
    if error:
        raise error
    return np.array([count])


def test_a_method_keeps_its_part_and_a_limit_counts_once_all_have_met_one():
    assert sum(races.race([races.Runner(steps(10**9)), races.Runner(steps(100), 1 / 8)])) <= 910
    stopped = races.Runner(steps(1, fl.LimitError()))
    assert races.finished(races.race([stopped, races.Runner(steps(50), 1 / 8)])) == [50]
    failing = [races.Runner(steps(1, fl.LimitError())), races.Runner(steps(9, races.Unsuitable()))]
    with pytest.raises(fl.LimitError):
        races.finished(races.race(failing))
    with pytest.raises(limits.OutOfTime):
        races.finished(
            races.race([races.Runner(steps(1, limits.OutOfTime())), races.Runner(steps(9))])
        )


def test_a_small_part_becomes_a_whole_one_after_its_lag():
    runners = [races.Runner(steps(10**9)), races.Runner(steps(1000), 1 / 8, lag=50)]
    assert 2000 <= sum(races.race(runners)) <= 2052


def rows_of(problem):
    return cones.Core.of(problem.polytope().given).rows


@pytest.mark.parametrize("seed", range(2))
def test_matchings_cost_little_more_than_one_double_description(seed):
    """Their dominant has a quarter of the points, and takes a hundred times the work."""
    rows = rows_of(fl.Matching(nx.gnm_random_graph(10, 22, seed=seed)))
    raced = sum(builtin_engine.listing(rows, 1, plain_edges.Effort()))
    assert raced < 3 * sum(builtin_engine.in_order(rows))


@pytest.mark.parametrize(
    "problem",
    [
        fl.Cut(nx.gnm_random_graph(8, 17, seed=0)),
        fl.StableSet(nx.gnp_random_graph(15, 0.4, seed=1)),
        fl.Knapsack([13, 21, 34, 35, 47, 52, 68, 79, 83, 97], 260),
        fl.Matching(nx.gnm_random_graph(8, 16, seed=0)),
        fl.StableSet(nx.gnp_random_graph(36, 0.93, seed=2)),
    ],
    ids=["cuts", "stable sets", "knapsack", "matchings", "a high dimension"],
)
def test_compiled_edges_are_those_of_the_definition(problem, monkeypatch):
    """Two rays are adjacent if no third lies on all their common rows."""
    monkeypatch.setattr(plain_edges, "LOADING_WORDS", 0)
    search, rng, checked = DoubleDescription._crossing_edges, random.Random(0), []

    def compared(cone, signs, sources):
        pairs = search(cone, signs, sources)
        if len(sources) and rng.random() < 0.2:
            sets, below = cone.incidence[:, : len(signs)].T, rng.choice(np.flatnonzero(signs < 0))
            holders = lambda ray: (~(sets[below] & sets[ray] & ~sets).any(axis=1)).sum()  # noqa: E731
            expected = [ray for ray in np.flatnonzero(signs > 0) if holders(ray) == 2]
            checked.append(sorted(pairs[1, pairs[0] == below]) == expected)
        return pairs

    monkeypatch.setattr(DoubleDescription, "_crossing_edges", compared)
    races.finished(builtin_engine.in_order(rows_of(problem)))
    assert checked
    assert all(checked)


@pytest.mark.usefixtures("cdd")
def test_the_hull_by_a_dominant_equals_cdd():
    rng, finished = random.Random(0), 0
    for _ in range(60):
        tops = [[rng.randint(0, 3) for _ in range(4)] for _ in range(rng.randint(1, 6))]
        ends = [rng.choice((0, 3, None)) for _ in range(4)]
        choices = ([[a] if end is None else [a, end] for a, end in zip(x, ends)] for x in tops)
        lead = rng.choice((1, 2))
        rows = {primitive((lead, *x)) for each in choices for x in product(*each)}
        rows = sorted(rows | {(0, 0, 0, rng.randint(-1, 1), 1) for _ in range(rng.randint(0, 1))})
        with suppress(races.Unsuitable):
            if rank(rows) == 5:
                ours = races.finished(by_dominant(matrix(rows, 5), builtin_engine.in_order))
                assert sorted(as_rows(ours)) == sorted(cdd_engine._run(rows))
                finished += 1
    assert finished > 15


@pytest.mark.parametrize("symmetries", ["detect", "affine"])
def test_the_classes_do_not_depend_on_the_winner(symmetries, monkeypatch, cdd, tmp_path):
    points = fl.Cut(nx.gnm_random_graph(7, 13, seed=3)).points().tolist()
    expected = fl.Polytope(points, symmetries=symmetries, engine=cdd).facet_classes()
    chosen, record, last = (
        decomposition.Decomposition._chosen_rivals,
        decomposition.Decomposition._record,
        [],
    )
    monkeypatch.setattr(conversion, "_QUICK_WORK", 0)
    monkeypatch.setattr(
        decomposition.Decomposition, "_record", lambda *a: (record(*a), last.append(a[2]))
    )
    for number, parts in enumerate([(0, 0), (10**6, 0), (0, 10**6), (1, 1)]):

        def weighted(search, whole, parts=parts):
            rivals = chosen(search, whole)
            for (rival, _), part in zip(rivals, parts, strict=True):
                rival.part = part
            return rivals

        monkeypatch.setattr(decomposition.Decomposition, "_chosen_rivals", weighted)
        for _ in ("fresh", "resumed"):
            polytope = fl.Polytope(points, symmetries=symmetries, engine="builtin")
            polytope.decompose(store=tmp_path / str(number))
            assert polytope.facet_classes() == expected
        assert number == 3 or (last[-1] == 0) == (number == 1)  # the cone at a vertex has won


@pytest.mark.parametrize("size", [2, 10**9, 10**200])
def test_long_lists_of_incidences_give_the_same_vertices(size, monkeypatch, cdd):
    rng = random.Random(size)
    for _ in range(20):
        width = rng.randint(2, 4)
        vectors = [
            [2 * rng.randint(-size, size) for _ in range(width)] for _ in range(rng.randint(2, 9))
        ]
        vectors += [[(a + b) // 2 for a, b in zip(*rng.sample(vectors[:3], 2))] for _ in range(3)]
        for given in ({"points": vectors}, {"inequalities": [(size, *x) for x in vectors]}):
            expected = fl.Polytope(**given, engine=cdd)
            expected = expected.vertices(), expected.facets()
            with monkeypatch.context() as patch:
                patch.setattr(cones, "_SHORT_SIDE", 1)
                ours = fl.Polytope(**given, engine="builtin")
                assert (ours.vertices(), ours.facets()) == expected


def test_the_memory_for_the_vertices_of_a_polygon_follows_their_number():
    count = 5000
    points = cones.Cone([(1, t, t * t) for t in range(count)], [], 3)
    sides = [(t * (t + 1), -2 * t - 1, 1) for t in range(count - 1)] + [(0, count - 1, -1)]
    tracemalloc.start()
    vertices = cones.irredundant(points, cones.Cone(sides, [], 3))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert vertices == points
    assert peak < 2000 * count
