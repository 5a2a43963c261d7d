"""Named formulations and their comparison, against the solutions and against plain row lists."""

import random
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest
from samples import ZERO_ONE, listed, random_problem

import facetlab as fl
from facetlab.algebra.numbers import dot
from facetlab.solver import relaxation as relaxations

K = nx.complete_graph


@pytest.mark.parametrize("name", ZERO_ONE)
def test_a_bound_never_cuts_off_the_optimum_and_equals_the_floating_one(name):
    rng = random.Random(name)
    for seed in range(4):
        problem = random_problem(name, seed)
        costs = [rng.randint(-2 * (seed % 2), 5) for _ in problem.column]
        objective = fl.Expression(dict(zip(problem.variables, costs)))
        best = min((dot(costs, point) for point in listed(problem)), default=None)
        for formulation in fl.formulations(problem):
            bound = fl.Relaxation(problem, formulation, minimize=objective).bound()
            if formulation != "junger-pulleyblank" or min(costs) >= 0:
                assert best is None or bound <= best
            if formulation in ("esa", "rsa", "df", "mtz", "ncut-indegree", "bdcut-fb", "tncut"):
                options = {"formulation": formulation, "method": "cutting-planes"}
                assert fl.solve(problem, minimize=objective, **options).bound == pytest.approx(
                    bound
                )


@pytest.mark.parametrize(
    ("problem", "name"),
    [
        (fl.ConnectedSubgraph(nx.star_graph(4)), "ncut"),
        (fl.ConnectedSubgraph(nx.cycle_graph(5)), "ncut-indegree"),
        (fl.ConnectedSubgraph(nx.cycle_graph(4)), "esa"),
        (fl.ConnectedSubgraph(nx.cycle_graph(6), [0, 2]), "rncut"),
        (fl.ConnectedSubgraph(nx.cycle_graph(6), [0, 2, 4]), "tncut"),
        (fl.DirectedConnectedSubgraph(nx.gnm_random_graph(7, 14, 1, True), 0), "rncut"),
        (fl.KNodeConnected(nx.wheel_graph(6), 2), "q"),
        (fl.SpanningTree(nx.wheel_graph(5)), "cut"),
    ],
)
def test_separating_gives_the_polyhedron_of_the_listed_rows(problem, name, monkeypatch):
    whole = fl.Relaxation(problem, name).extended().project(problem.variables)
    monkeypatch.setattr(relaxations, "_FEW_MEMBERS", -1)
    monkeypatch.setattr(relaxations, "_LISTED_MEMBERS", -1)
    assert fl.Relaxation(problem, name).projection().vertices() == whole.vertices()


@pytest.mark.parametrize(
    ("problem", "first", "second", "relation"),
    [
        (fl.SteinerArborescence(nx.cycle_graph(4), [1, 2], 0), "dcut", "df", "equal"),
        (fl.ConnectedSubgraph(nx.star_graph(3)), "esa", "esa-flow", "equal"),
        (fl.ConnectedSubgraph(nx.star_graph(3)), "ncut", "esa", "weaker"),
        (fl.ConnectedSubgraph(nx.cycle_graph(6), [0]), "rsa", "rncut", "stronger"),
        (fl.ConnectedSubgraph(nx.star_graph(3), [1, 2]), "tncut", "rncut", "equal"),
        (fl.ATSP(K(4)), "subtour", "mtz", "stronger"),
        (fl.KNodeConnected(K(4), 2), "p", "cycle", "stronger"),
    ],
)
def test_known_relations_with_their_witnesses(problem, first, second, relation):
    (pair,) = fl.compare(problem, [first, second]).pairs
    assert pair.relation == relation
    for difference in pair.differences:
        row = difference.inequality
        sense = {"maximize" if row.sense == "<=" else "minimize": row.lhs}
        weak, strong = (fl.Relaxation(problem, n, **sense).bound() for n in difference[:2])
        assert sorted([weak, difference.value, row.rhs, strong], reverse=row.sense == "<=") == [
            weak,
            difference.value,
            row.rhs,
            strong,
        ]
        assert difference.value != row.rhs


def test_compare_finds_a_point_in_ncut_with_indegree_and_outside_esa(cli):
    pairs = cli(
        "compare", "connected-subgraph", "--formulation", "ncut-indegree,esa", "--json"
    ).data["pairs"]
    (found,) = pairs[0]["differences"]
    problem = fl.ConnectedSubgraph(fl.read_graph(found["instance"].split()[-1]))
    x = problem.assignment(found["point"])
    assert (found["inside"], len(problem.nodes)) == ("ncut-indegree", 5)
    for family in ("node-separator", "indegree"):
        assert all(m.inequality().violation(x) <= 0 for m in fl.FAMILIES[family].members(problem))
    flows = fl.Relaxation(problem, "esa-flow").extended()
    fixed = [("", fl.Expression({v: 1}) == x.get(v, 0)) for v in problem.variables]
    assert (
        fl.Polytope.of_rows([*flows.stated, *fixed], flows.space).lowest((0,) * flows.given.width)
        is None
    )


def test_bounds_and_gaps_of_the_published_example(cli):
    """Figure 2 of Rehfeldt et al. (2020): the optimum is 1, and NCut gives 3/2."""
    graph, weights = "0-1,1-2,0-2,3-0,3-1,4-1,4-2,5-0,5-2", "x({3,4,5}) - x({0,1,2})"
    data = cli(
        "compare",
        "connected-subgraph",
        "--graph",
        graph,
        "--maximize",
        weights,
        "--bounds-only",
        "--json",
    ).data
    assert (data["optimum"], data["bounds"]["ncut"], data["gaps"]["ncut"]) == (1, "3/2", "1/2")
    assert {data["bounds"][name] for name in ("esa", "esa+", "esa+fb", "esa-flow")} == {1}


def test_fractional_vertices_come_in_classes(cli):
    """The subtour polytope on 6 nodes has the 60 tours and 60 half-integral points."""
    data = cli("hull", "tsp", "--graph", "K6", "--formulation", "subtour", "--json").data
    (only,) = data["fractional_classes"]
    assert (data["vertex_count"], data["integral"], only["size"]) == (120, False, 60)
    assert {*map(Fraction, only["point"].values())} == {1, Fraction(1, 2)}


def test_mtz_holds_every_tour():
    relaxation = fl.Relaxation(fl.ATSP(K(4)), "mtz").projection()
    for order in permutations(range(1, 4)):
        tour = fl.ATSP(K(4)).point(set(nx.utils.pairwise((0, *order), cyclic=True)))
        assert tour in relaxation.vertices()


def test_polyhedra_that_are_incomparable(cli, tmp_path):
    for name, points in {"a.csv": "0,0\n2,0\n0,1", "b.csv": "0,0\n1,0\n0,2"}.items():
        (tmp_path / name).write_text(points)
    (pair,) = cli("compare", tmp_path / "a.csv", tmp_path / "b.csv", "--json").data["pairs"]
    assert [pair["relation"], *(d["point"] for d in pair["differences"])] == [
        "incomparable",
        {"x1": 2},
        {"x2": 2},
    ]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("compare connected-subgraph --graph P3 --formulation rsa", "needs --roots"),
        ("compare connected-subgraph --formulation esa+,esa --jobs 1", "depends on the weights"),
        ("compare stable-set --jobs 1", "no two formulations"),
        ("compare k-node-connected --jobs 1", "needs --k"),
        ("solve k-node-connected --k 3 --graph K5 --formulation cycle", "k = 2"),
        ("project examples/wedge.ine", "--onto"),
        ("project examples/wedge.ine --onto x3", "unknown variable x3"),
    ],
)
def test_refusals(cli, command, cause):
    result = cli(*command.split())
    assert (result.status, cause in result.err) == (2, True), result.err


def test_an_objective_dependent_formulation_takes_no_further_rows():
    with pytest.raises(fl.InputError, match="no further rows"):
        fl.solve(fl.ConnectedSubgraph(K(3)), formulation="esa+", subject_to=["x[0] = 1"])
