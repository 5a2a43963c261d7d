"""Hulls up to symmetry, against cddlib, brute force and published classes."""

import random
import re
from fractions import Fraction
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest
from samples import ZERO_ONE, random_problem
from sympy.combinatorics import Permutation, PermutationGroup

import facetlab as fl
from facetlab.algebra import linear
from facetlab.polytopes import conversion
from facetlab.polytopes.hulls import ranks
from facetlab.polytopes.symmetry import classes, decomposition, groups
from facetlab.runtime import limits
from facetlab.runtime.workers import Workers

CUT7 = ("hull", "cut", "--graph", "K7", "--json")


def random_symmetry(rng, size):
    return fl.Symmetry(
        tuple(rng.sample(range(size), size)),
        frozenset(i for i in range(size) if rng.random() < 0.2),
    )


def closure(points, symmetries):
    points = set(points)
    while True:
        more = {tuple(p) for s in symmetries for p in s.on_points(np.array([*points])).tolist()}
        if more <= points:
            return sorted(points)
        points |= more


def random_points(rng, size):
    symmetries = [random_symmetry(rng, size) for _ in range(rng.choice((0, 1, 1, 2)))]
    seeds = [tuple(rng.choices((0, 1), k=size)) for _ in range(rng.randint(1, 7))]
    return closure(seeds, symmetries), symmetries


@pytest.fixture(params=[(18, 16, 48), (0, 1, 0), (0, 99, 0)], ids=["usual", "cones", "closing"])
def _thresholds(request, monkeypatch):
    """Small polytopes then take the paths of large ones."""
    for name, value in zip(("_SURPLUS", "_MANY_VERTICES", "_WEAK_GROUP"), request.param):
        monkeypatch.setattr(decomposition, name, value)
    monkeypatch.setattr(decomposition, "_ORBIT_LENGTH", 1)
    monkeypatch.setattr(conversion, "_LEAST_DIMENSION", 1)
    monkeypatch.setattr(conversion, "_QUICK_WORK", 0)
    monkeypatch.setattr(conversion, "_LEAST_ORDER", 1)
    monkeypatch.setattr(classes, "_MEMBERS_LISTED", 6)


def agree(make, cdd):
    reference = make(cdd)
    reference.decompose("direct")
    for method in ("auto", "adjacency"):
        polytope = make("builtin")
        polytope.decompose(method)
        assert polytope.facet_classes() == reference.facet_classes()
        assert polytope.facet_rows == reference.facet_rows


@pytest.mark.usefixtures("_thresholds")
def test_each_method_equals_cdd_on_symmetric_points(cdd):
    rng = random.Random(0)
    for _ in range(40):
        points, symmetries = random_points(rng, rng.randint(1, 6))
        agree(lambda e, p=points, s=symmetries: fl.Polytope(p, symmetries=s, engine=e), cdd)


@pytest.mark.parametrize("name", ZERO_ONE)
def test_each_method_equals_cdd_on_problems(name, cdd, monkeypatch):
    monkeypatch.setattr(conversion, "_LEAST_DIMENSION", 1)
    monkeypatch.setattr(conversion, "_QUICK_WORK", 0)
    agree(random_problem(name, 1).polytope, cdd)


def test_decomposition_in_unbounded_integers(cdd, monkeypatch):
    monkeypatch.setattr(linear, "INT64_SAFE", 4)
    monkeypatch.setattr(linear, "DOUBLE_SAFE", 4)
    monkeypatch.setattr("facetlab.polytopes.hulls.rays.INT64_SAFE", 4)
    agree(fl.Cut(nx.complete_graph(5)).polytope, cdd)


@pytest.mark.parametrize("size", [10**3, 2**22, 2**24, 2**30, 2**40])
def test_large_products_are_exact(size):
    rng = random.Random(size)
    left = np.array([[rng.randint(size - 9, size) for _ in range(40)] for _ in range(40)], object)
    small = left.astype(np.int64)
    assert linear.product(small, small).tolist() == (left @ left).tolist()


def test_detection_and_canonical_images_against_all_signed_permutations():
    rng = random.Random(1)
    everything = [
        fl.Symmetry(images, frozenset(np.flatnonzero(flips).tolist()))
        for images in permutations(range(4))
        for flips in product((0, 1), repeat=4)
    ]
    for _ in range(25):
        points = np.array(random_points(rng, 4)[0])
        constant = np.flatnonzero((points == points[0]).all(axis=0))
        expected = [
            s for s in everything if s.preserves(points) and all(s.images[j] == j for j in constant)
        ]
        if len(points) > 1:
            found = fl.Polytope(points.tolist(), symmetries="detect").symmetries
            moves = np.array([on_literals(s) for s in found], int).reshape(-1, 8)
            group, signs = groups.Group(moves, range(4)), 2 * points[:1] - 1
            assert group.order == len(expected)
            images = {tuple(s.on_points(points[:1])[0]) for s in expected}
            greatest, sizes = group.greatest_images(np.hstack([signs, -signs])[:, group.domain])
            assert (tuple((greatest[0] + 1) // 2), sizes[0]) == (max(images), len(images))


def on_literals(symmetry):
    images = [j + 4 * (i in symmetry.flipped) for i, j in enumerate(symmetry.images)]
    return images + [(j + 4) % 8 for j in images]


def test_orders_of_groups_equal_sympys():
    rng = random.Random(2)
    for _ in range(60):
        size = rng.randint(2, 12)
        moves = [
            Permutation(size - 1)(*rng.sample(range(size), rng.randint(2, min(size, 4))))
            for _ in range(4)
        ]
        moves = [moves[0] * moves[1], moves[2] * moves[3] ** rng.randint(0, 1)]
        group = groups.Group(
            np.array([move.array_form for move in moves]), rng.sample(range(size), size)
        )
        assert group.order == PermutationGroup(moves).order()


@pytest.mark.parametrize("compiled", [False, True])
def test_closing_alone_finds_what_the_walk_has_not(cdd, monkeypatch, compiled):
    """Every facet counts as large, so each missing one must show in a small face or at a ridge."""
    monkeypatch.setattr(decomposition, "_SURPLUS", -9)
    monkeypatch.setattr(ranks, "_WORDS_A_SUBSET", 10**9 if compiled else 0)
    if not compiled:
        monkeypatch.setattr(ranks, "_EXACT", 0)
    rng = random.Random(compiled)
    for _ in range(25):
        size, top = rng.randint(4, 5), rng.choice((1, 1, 2, 10**6))
        points = [[rng.randint(0, top) for _ in range(size)] for _ in range(rng.randint(7, 11))]
        points += [x[::-1] for x in points[: rng.choice((0, 11))] if size == 4]
        polytope = fl.Polytope(points, engine="builtin")
        polytope.decompose("adjacency")
        assert polytope.facet_rows == fl.Polytope(points, engine=cdd).facet_rows


@pytest.mark.usefixtures("_thresholds")
def test_rows_and_rays_are_decomposed_too(cdd):
    rng = random.Random(3)
    for _ in range(15):
        seeds = [[rng.randint(-2, 2) for _ in range(4)] for _ in range(3)]
        vectors = [x[i:] + x[:i] for x in seeds for i in range(4)]
        for given in (
            {"inequalities": [(sum(map(abs, x)) % 3, *x) for x in vectors]},
            {"points": vectors[:8], "rays": [[abs(a) for a in x] for x in vectors[8:]]},
            {
                "points": [[Fraction(a, 1 + x.count(0)) for a in x] for x in vectors],
                "lines": [[1] * 4],
            },
        ):
            ours, reference = (
                fl.Polytope(**given, engine="builtin"),
                fl.Polytope(**given, engine=cdd),
            )
            ours.decompose("adjacency")
            assert (ours.facets(), ours.extreme) == (reference.facets(), reference.extreme)


@pytest.mark.parametrize("n", [5, 6, 7])
def test_cut_classes_equal_smapo(n, shared):
    file = shared / "data" / "porta" / "smapo" / f"swcut_{n}"
    rows = re.findall(r"\( *\d+\)(.*)<= *0", file.read_text())
    sizes = re.findall(r"^ +\d+ +\d+ +\d+ +(\d+)", file.with_suffix(".stt").read_text(), re.M)
    published = [(0, *(-int(a) for a in re.findall(r"-?\d+", row))) for row in rows]
    polytope = fl.Cut(nx.complete_graph(n)).polytope()
    assert polytope.decompose("adjacency") == sorted(map(int, sizes))
    for found in polytope.facet_classes():
        assert len(set(published) & set(found.rows)) == 1


@pytest.mark.parametrize(
    ("instance", "facets", "count"),
    [
        ("tsp --graph K8", 194_187, 24),
        ("linear-ordering --graph K6", 910, 5),
        ("k-edge-connected --graph K6 --k 2", 1852, 12),
    ],
)
def test_published_counts(cli, instance, facets, count):
    hull = cli("hull", *instance.split(), "--summary", "--json").data
    assert (hull["complete"], hull["facet_count"], hull["class_count"]) == (True, facets, count)


def test_the_symmetries_of_a_file_are_detected(cli, tmp_path):
    cli("hull", "cut", "--graph", "K6", "-o", tmp_path / "c.ext")
    assert cli("hull", tmp_path / "c.ext", "--json").data["class_count"] == 3
    assert cli("hull", tmp_path / "c.ext", "--json", "--no-symmetry").data["class_count"] == 368


@pytest.mark.parametrize(
    ("symmetry", "cause"),
    [
        (fl.Symmetry([1, 0]), "onto itself"),
        (fl.Symmetry((1, 0), {-1, -2}), "outside 0..1"),
        (fl.Symmetry((1, 1)), "permute"),
    ],
)
def test_a_false_symmetry_is_refused(symmetry, cause):
    with pytest.raises(fl.InputError, match=cause):
        fl.Polytope([(0, 0), (1, 0), (1, 1)], symmetries=[symmetry]).decompose("adjacency")


def test_queued_tasks_do_not_outlive_the_deadline():
    with fl.budget(0), Workers(2) as workers, pytest.raises(limits.OutOfTime):
        list(workers.map(abs, range(9)))


def test_classes_are_printed_if_the_list_is_too_long(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "STORED_POINTS", 1000)
    result = cli(*CUT7, "-o", tmp_path / "c.ine")
    assert (result.status, result.data["class_count"]) == (3, 11)


def test_a_huge_group_gives_classes():
    assert fl.StableSet(nx.complete_graph(13)).polytope().decompose() == [1, 13]
    assert fl.Knapsack([1] * 30, 2).polytope().decompose() == [1, 30, 30]
    assert fl.StableSet(nx.complete_graph(13)).polytope().decompose("adjacency") == [1, 13]


@pytest.mark.parametrize(
    ("stop", "status"), [(KeyboardInterrupt, 130), (limits.OutOfTime, 0), (fl.LimitError, 3)]
)
def test_a_stopped_run_gives_true_facets_and_resumes(cli, monkeypatch, tmp_path, stop, status):
    calls, allowed = [], 2

    def counted(face, task):
        if len(calls) == allowed:
            raise stop
        calls.append(task)
        return decomposition.perform(face, task)

    whole = cli(*CUT7).data
    monkeypatch.setattr(conversion, "perform", counted)
    stopped = cli(*CUT7, "--store", tmp_path / "s")
    assert (stopped.status, stopped.data["complete"]) == (status, False)
    assert stopped.data["facet_count"] is None
    assert all(found in whole["classes"] for found in stopped.data["classes"])
    allowed = None
    assert cli(*CUT7, "--store", tmp_path / "s").data == whole
    assert len(calls) == len(set(calls)) > 2


def test_affine_classes_of_many_points_need_no_list_of_the_facets(cli, monkeypatch):
    monkeypatch.setattr(conversion, "_COMPARED_POINTS", 10)
    monkeypatch.setattr(
        conversion.Conversion, "dual", lambda _: pytest.fail("the facets were listed")
    )
    hull = cli(*CUT7, "--summary", "--symmetry", "affine").data
    assert (hull["facet_count"], hull["class_count"]) == (116_764, 11)


def test_a_finished_run_is_not_closed_again(cli, monkeypatch, tmp_path):
    whole = cli(*CUT7, "--store", tmp_path / "s").data
    monkeypatch.setattr(
        decomposition, "CompletenessProof", lambda *_: pytest.fail("the store has it all")
    )
    assert cli(*CUT7, "--store", tmp_path / "s").data == whole
    assert whole["facet_count"] == 116_764


def test_limits_on_time_and_memory(cli, tmp_path):
    assert cli(*CUT7, "--method", "direct", "--time-limit", 0).status == 3
    small = cli(*CUT7, "--method", "direct", "--memory-limit", 1)
    assert (small.status, "out of memory" in small.err) == (3, True)
    assert cli(*CUT7, "--time-limit", 0, "-o", tmp_path / "c.ine").status == 3
    assert not (tmp_path / "c.ine").exists()


def test_workers_and_a_cluster_give_the_same_classes(cli):
    from distributed import LocalCluster

    alone = cli(*CUT7).data
    assert cli(*CUT7, "--jobs", 2).data == alone
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert cli(*CUT7, "--scheduler", cluster.scheduler_address).data == alone


def test_a_store_is_not_shared_by_two_groups_of_one_order(monkeypatch, tmp_path):
    monkeypatch.setattr(
        conversion, "_COMPARED_POINTS", 1
    )  # so that only the given symmetries are used
    cube, store = list(product((0, 1), repeat=3)), tmp_path / "s"
    for images in [(1, 0, 2), (0, 2, 1)]:
        polytope = fl.Polytope(cube, symmetries=[fl.Symmetry(images)])
        assert polytope.decompose(method="adjacency", store=store) == [1, 1, 2, 2]
