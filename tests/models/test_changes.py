"""An instance that is copied, or changed after a first question, answers for what it now is."""

import copy

import networkx as nx
import pytest

import facetlab as fl


def test_a_copy_of_a_model_grows_on_its_own():
    def pairs(size):
        m = fl.Model()
        m.binary("x", range(size))
        return m

    m = pairs(2)
    twin = copy.copy(m)
    twin.add(twin.x[0] + twin.binary("y") <= 1)
    twin.parameters["extra"] = 1
    m.stated_rows().append(("stray", m.x[0] <= 0))
    assert (m.count(), m.stated_rows(), m.parameters) == (4, [], {"size": 2})
    assert (twin.count(), len(twin.column), twin.parameters["size"]) == (6, 3, 2)


def test_a_copy_of_a_program_has_rows_of_its_own():
    p = fl.IntegerProgram({"a": (0, 2)})
    twin = copy.copy(p)
    twin.rows = [("one", p.parse("a <= 1"))]
    assert (p.count(), twin.count()) == (3, 2)


def test_text_goes_through_the_parse_of_a_subclass():
    class Renamed(fl.StableSet):
        def parse(self, inequality):
            return super().parse(inequality.replace("z", "x"))

    assert fl.check(Renamed(nx.cycle_graph(5)), "z(V) <= 2").is_facet


def test_the_letters_of_a_problem_can_be_told_apart():
    p = fl.Problem(nx.path_graph(3))
    x, y = p.edge_variables("x"), p.node_variables("y")
    assert ([None, "y", x, y].index(y), x != y, x == x, len({x, y})) == (3, True, True, 2)


def test_a_program_answers_for_its_present_rows_and_bounds():
    p = fl.IntegerProgram({"a": (0, 1), "b": (0, 1)}, objective="a + b", maximizes=True)

    def answers():
        return p.count(), fl.solve(p).objective, p.contains([1, 1]), len(p.polytope().vertices())

    assert answers() == (4, 2, True, 4)
    p.rows.append(("one", p.parse("a + b <= 1")))
    assert answers() == (3, 1, False, 3)
    p.rows = []
    p.bounds[p.variable("a")] = (0, 3)
    assert answers() == (8, 4, True, 4)


def test_a_letter_over_a_changed_graph_does_not_lie_on_the_earlier_one():
    graph, m = nx.Graph([(2, 1), (1, 0)]), fl.Model()
    x = m.binary("x", graph.edges)
    graph.add_edges_from([(0, 2), (0, 3)])
    y = m.binary("y", graph.edges)
    assert (x.kind, y.kind) == ("edge", None)
    assert m.parse("y(delta({3})) >= 1") == (y[0, 3] >= 1)


def test_a_search_over_ready_models_names_no_sizes():
    m = fl.Model()
    m.binary("x")
    claim = fl.Claim("", lambda m: m, fl.dimension_is(lambda _: 1), [m])
    assert "They have" not in str(fl.search(claim, jobs=1))


def test_the_arguments_of_a_program_as_text():
    bounds = {"a": (0, float("inf")), "b": (0, 1), "ab": (0, 1)}
    p = fl.IntegerProgram(bounds, "a <= 2\nb <= ab", continuous="ab")
    assert ([*map(str, p.continuous)], fl.solve(p, maximize="a + b").objective) == (["ab"], 3)


@pytest.mark.parametrize("name", ["rows", "bounds", "continuous"])
def test_a_subclass_of_a_program_may_set_an_attribute_first(name):
    class Early(fl.IntegerProgram):
        def __init__(self):
            setattr(self, name, [])
            super().__init__({"a": (0, 2)})

    assert Early().count() == 3


def test_a_subclass_of_a_model_may_set_its_parameters_first():
    class Early(fl.Model):
        def __init__(self):
            self.parameters = {}
            super().__init__()
            self.binary("x")

    assert Early().count() == 2


def test_a_built_in_model_with_a_predicate_is_not_certified_under_its_name():
    plans = fl.LotSizing([1, 2])
    plans.require(lambda y: 2 not in y)
    assert fl.certificate(fl.check(plans, "y[2] <= 0"))["instance"]["kind"] == "user"
