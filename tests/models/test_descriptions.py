"""The one description behind problems, models and polytopes, and what it leaves to their users."""

import copy
import pickle
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import facetlab as fl
from facetlab.models.instances import described

RING = nx.cycle_graph(5)
# All that a problem had in a release without the manual naming it, and words that engines might want
FREE_NAMES = """arc_bits as_program assignment between bit blocks bounds bounds_of closure column continuous
    continuous_variables deciding_blocks declare description direct_listing domains equation expression form
    generator groups index_labels inequality is_binary is_built_in is_finite is_polyhedron known_label
    known_labels least_vector letters likely_symmetries listing made_by made_from made_with mixed mixed_set
    named neighbour_masks outer_program parameters polyhedron program require_enumerable row rows search
    shorthand source space spelled stated stated_rows stream subject symmetry system term terms_of title
    unknown _call _circuit _description _once _passed _search _space _stored _words"""


def answers(problem):
    hole = fl.check(problem, "x(V) <= 2", method="proof")
    halves = dict.fromkeys(problem.variables, Fraction(1, 2))
    return [
        problem.count(),
        hole.verdict,
        fl.verify(fl.certificate(hole), problem).verified,
        str(fl.written_proof(hole)).count("λ") > 0,
        fl.check(problem, "x[0] + x[2] <= 1", method="oracle").verdict,
        [c.size for c in fl.classify(problem).classes],
        str(fl.lift(problem, "x[0] <= 1", {"x[1]": 0}).inequality),
        len(fl.explain(fl.check(problem, "x[0] <= 1")).terms),
        str(fl.violated_facet(problem, halves)),
        [cut.family for cut in fl.separate(problem, halves).cuts],
        fl.solve(problem, maximize="x(V)").objective,
        fl.Relaxation(problem, maximize="x(V)").bound(),
        fl.dominant(problem).dimension(),
        fl.latex(hole.inequality, on=problem),
        fl.readable(problem, hole.inequality).text,
        fl.Words.of(problem).N({0}),
    ]


class Own(fl.Problem):
    def __init__(self, graph):
        super().__init__(graph)
        self.x = self.node_variables("x")

    def is_feasible(self, x):
        return not any(u in x and v in x for u, v in self.edges)


@pytest.mark.parametrize("base", [Own, fl.StableSet])
def test_a_subclass_may_use_any_name_that_the_manual_leaves_free(base):
    class Crowded(base):
        def __init__(self, graph):
            super().__init__(graph)
            vars(self).update(dict.fromkeys(FREE_NAMES.split(), "mine"))

    crowded = Crowded(RING)
    assert answers(crowded) == answers(base(RING))
    assert {getattr(crowded, name) for name in FREE_NAMES.split()} == {"mine"}


def test_members_of_a_release_keep_working():
    stable, m = fl.StableSet(RING), fl.LotSizing([2, 3])
    assert stable.inequality(stable.row(stable.x[0] <= 1)) == (stable.x[0] <= 1)
    assert (stable.closure, stable.as_program(), stable.is_finite()) == ("downward", None, True)
    assert m.bounds_of(m.variable("y[1]")) == (0, 1)
    assert stable.polytope().space.x is stable.x
    assert not fl.IntegerProgram({"a": (0, 1)}).is_linear
    assert fl.Knapsack([1, 2], 2).nodes == [0, 1]
    assert described(fl.IntegerProgram({"a": (0, 1)})).graph is None


def test_a_subclass_may_make_its_own_hull():
    class Apart(fl.StableSet):
        def polytope(self, engine="auto", threads=1, symmetry=True):
            return super().polytope(engine, threads, symmetry=False)

    assert [c.size for c in fl.classify(Apart(RING)).classes] == [1] * 11


def test_a_subclass_that_only_adds_keeps_the_proofs():
    class Mine(fl.TSP):
        label = "mine"

        def objective(self):
            return self.x[0, 1]

    verdict = fl.check(Mine(nx.complete_graph(9)), "x(delta({0,1,2})) >= 2", method="proof")
    stated = fl.certificate(verdict)
    assert (verdict.verdict, stated["instance"]["name"]) == ("facet", "tsp")
    assert fl.verify(stated).trusted == []


def test_a_subclass_that_changes_what_the_definition_uses_is_not_the_built_in_problem():
    class Loose(fl.StableSet):
        def __init__(self, graph):
            super().__init__(graph)
            self.edges = self.edges[1:]

    class Longer(fl.TSP):
        def __init__(self, graph):
            super().__init__(graph)
            self.y = self.node_variables("y", [0])

    from facetlab.problems.built_in import built_in_twin

    assert [built_in_twin(kind(RING)) for kind in (Loose, Longer)] == [None, None]


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
def test_a_copy_has_a_description_of_its_own(twin):
    first = fl.Knapsack([2, 3, 4], 5)
    second = twin(first)
    second.capacity = 9
    assert (first.count(), second.count()) == (5, 8)
    assert twin(stable_sets(RING)).count() == 11


# Models on graphs


def stable_sets(graph, index=lambda graph: graph.nodes):
    m = fl.Model()
    x = m.binary("x", index(graph))
    m.add(x[u] + x[v] <= 1 for u, v in graph.edges)
    return m


class EdgeRow(fl.Family):
    name, problems = "my-edge", (stable_sets,)
    P: fl.Path

    def inequality(self):
        return self.problem.x(self.P) <= 1

    @classmethod
    def candidates(cls, m):
        return [(pair,) for pair in combinations(m.nodes, 2)]


@pytest.mark.parametrize("graph", [RING, nx.grid_2d_graph(2, 2)], ids=["ring", "grid"])
@pytest.mark.parametrize("index", [lambda graph: graph.nodes, lambda graph: graph])
def test_a_model_that_is_indexed_by_a_graph_has_that_graph(graph, index):
    m, stable = stable_sets(graph, index), fl.StableSet(graph)
    assert nx.utils.graphs_equal(m.graph, graph)
    assert m.parameters == {"graph": graph}
    assert len(list(EdgeRow.members(m))) == graph.size()
    assert m.delta([next(iter(graph))]) == stable.delta([next(iter(graph))])
    row = next(EdgeRow.members(m)).inequality()
    assert described(m).is_on_graph
    assert fl.latex(row, on=m).count("circle") >= len(graph)


def test_the_notation_of_a_graph_in_the_text_of_a_model():
    graph = nx.star_graph(3)
    graph.add_node(7)
    m = fl.Model()
    x, y = m.binary("x", graph.nodes), m.binary("y", graph.edges)
    assert m.parse("x(N[1]) + y(delta({1,7})) >= 1") == (x[0] + x[1] + y[0, 1] >= 1)
    colours = fl.Model()
    colours.binary("w", range(len(graph)))
    with pytest.raises(fl.InputError, match="indexed by a graph"):
        type("P", (fl.Family,), {"__annotations__": {"P": fl.Path}})(colours, [0])


def test_a_helper_model_does_not_get_the_families_of_the_function_that_builds_it():
    seen = []

    def part():
        m = fl.Model()
        m.binary("x", range(2))
        return m

    def problem():
        inline = fl.Model()
        inline.binary("x", range(2))
        m = part()
        m.helpers = [inline, part()]
        seen.extend(fl.families_of(m.helpers[0]))
        m.add(member.inequality() for member in Pair.members(m))
        return m

    class Pair(fl.Family):
        name, problems = "pair", (problem,)

        def inequality(self):
            return self.problem.x.sum() <= 1

        @classmethod
        def candidates(cls, m):
            return [()]

    m = problem()
    assert (m.count(), Pair in fl.families_of(m), Pair in seen) == (3, True, False)
    assert [Pair in fl.families_of(helper) for helper in m.helpers] == [False, False]


# Polytopes


@pytest.mark.parametrize("seed", range(15))
def test_a_polytope_contains_what_its_facets_allow(seed):
    rng = random.Random(seed)
    points, rays = (
        [[rng.randint(-2, 2) for _ in range(3)] for _ in range(n)] for n in (4, seed % 3)
    )
    hull = fl.Polytope(points, rays, lines=[[1, 0, 1]] if seed % 5 == 0 else [])
    rows = [*hull.facets(), *hull.equations()]
    written = fl.Polytope(inequalities=[*map(str, rows)], names=["x1", "x2", "x3"])
    for point in [
        *points,
        *([Fraction(rng.randint(-4, 4), 2) for _ in range(3)] for _ in range(20)),
    ]:
        inside = all(row.violation(dict(zip(hull.variables, point))) <= 0 for row in rows)
        assert hull.contains(point) == written.contains(point) == inside


def test_a_polytope_takes_rows_as_text():
    wedge = fl.Polytope(inequalities="0 <= x10 <= 1\nx2 >= x10", equations=["y[1,a] = 2 x2"])
    assert [*map(str, wedge.variables)] == ["x2", "x10", "y[1,a]"]
    assert (wedge.vertices(), wedge.rays()) == ([(0, 0, 0), (1, 1, 2)], [(1, 0, 2)])
    assert not fl.Polytope([], space=2).contains([0, 0])
    for rows, cause in [
        ({"inequalities": ["a <= 1", (1, 1)]}, "all rows as numbers"),
        ({"equations": ["a <= 1"]}, "is none"),
        ({"inequalities": ["b <= 1"], "names": ["a"]}, "unknown variable b"),
    ]:
        with pytest.raises(fl.InputError, match=cause):
            fl.Polytope(**rows)
    with pytest.raises(fl.InputError, match="2 values for 3 variables"):
        wedge.contains([0, 0])
